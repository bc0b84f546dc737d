"""The prevented planting page: the acres as they fall away, beside all that decides them."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from appraisals.entries import finish
from claims.forms.prevented import PreventedForm
from claims.settling.cases import reckon
from claims.settling.missing import needs
from claims.upkeep.refresh import current_dossier
from policies.book import determining, underwriting
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import NEEDING_PROOF
from policies.provisions.basic.worksheet import AcresLeft
from policies.web.pages import form_page, posted


def _falling_away(steps: list[AcresLeft]) -> Iterator[dict[str, Any]]:
    most = max((step.acres for step in steps), default=0) or Decimal(1)
    for before, step in zip([*steps[:1], *steps], steps, strict=False):
        yield {
            **step._asdict(),
            "change": abs(step.acres - before.acres),
            "is_added": step.acres > before.acres,
            "width": round(step.acres * 100 / most),
        }


@allow(*FIELD_STAFF)
def prevented(request: Request, pk: int) -> HttpResponse:
    found = unit_to_work(request, pk)
    dossiers = current_dossier(found.policy_id)
    file = dossiers.file(found)
    unit = dossiers.own(found)
    pieces = [piece for piece in dossiers.pieces([unit], divided=False) if piece.line.prevented]
    if not pieces:
        messages.error(request, "No field of this unit is reported as prevented from planting.")
        return redirect(unit)
    claim = dossiers.claim_on(unit, ClaimKind.PREVENTED)
    reckoning = reckon(dossiers, claim, timezone.now())
    causes = dossiers.causes(claim)
    sheet = reckoning.sheet

    def save(form: PreventedForm) -> None:
        underwriting.save_elections(file.policy, form.elections())
        for line in form.asked:
            try:
                determining.save_determination(line, form.answers_of(line), by=request.user)
            except ValidationError as error:
                raise ValidationError([f"{line}: {text}" for text in error.messages]) from None
        finish(unit, by=request.user, reason="The prevented acres were worked out")

    needs_proof = any(cause.code in NEEDING_PROOF for cause in causes)
    steps = []
    if sheet:
        steps = list(_falling_away(sheet.acres_left))
    stored_claim = claim if claim.pk else None
    assumptions = reckoning.assumptions if stored_claim else []
    return form_page(
        request,
        PreventedForm(file, pieces, needs_proof=needs_proof, **posted(request)),
        save,
        title="Prevented planting",
        subject=unit,
        back=request.path,
        button="Save, and work it out",
        done="It is saved, and worked out again.",
        template="claims/prevented.html",
        edits=True,
        asks_why=True,
        unit=unit,
        claim=stored_claim,
        causes=causes,
        sheet=sheet,
        steps=steps,
        needs=needs(dossiers, claim, reckoning),
        assumptions=assumptions,
    )
