"""Finishing a claim: its open questions, what is missing, and then its submission."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from appraisals.forms.places import Place
from appraisals.models import Answer
from appraisals.pieces import Piece
from claims import answers, lifecycle
from claims.dossier import Dossiers
from claims.forms.claims import DeferForm
from claims.forms.questions import QuestionsForm
from claims.models import Claim
from claims.settling.cases import Reckoning, reckon
from claims.settling.missing import needs, unrecorded
from claims.settling.questions import Question
from claims.settling.reports import headline
from claims.settling.signing import how_signed
from claims.upkeep.refresh import current_dossier
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_read
from policies.provisions.basic.questions.unknowns import Errand, Who
from policies.web.forms import ConfirmForm, ReasonForm
from policies.web.pages import form_page, posted

from .claims import ends_insurance, find_claim, submit_form


def _address(errand: Errand, claim: Claim, question: Question, piece: Piece | None) -> str:
    """The page on which an errand is done, with the question's field chosen if it has one."""
    unit = claim.unit
    where = None
    line = [unit.pk, 0]
    if piece:
        unit = piece.line.unit
        where = {"line": Place(piece.line, piece.part).value}
        line = [unit.pk, piece.line.pk]
    finishing = reverse("claim-finish", args=[claim.pk])
    if errand is Errand.LATE_NOTICE:
        return reverse("late-finding", args=question.unknown.options[0].keep.records)
    if errand is Errand.POLICY:
        return unit.policy.get_absolute_url()
    if errand is Errand.PRODUCTION:
        return f"{unit.get_absolute_url()}#production"
    routes: dict[Errand, tuple[str, list[int], Any]] = {
        Errand.ADJUSTMENT: ("adjustment-new", [unit.pk], {"claim_kind": claim.kind}),
        Errand.APPRAISAL: ("appraisal-new", [unit.pk], where),
        Errand.CAUSES: ("causes", [unit.pk], None),
        Errand.CONSENT: ("consent-new", [unit.pk], None),
        Errand.DEFER: ("claim-defer", [claim.pk], None),
        Errand.DIVIDE: ("part-new", line, None),
        Errand.DOUBLE_CROPPING: ("double-cropping", [unit.policy_id], {"next": finishing}),
        Errand.EVENT: ("event-new", [unit.pk], where),
        Errand.MISREPORT: ("misreport", line, None),
        Errand.NOTICE: ("notice-new", [unit.policy_id], {"unit": unit.pk}),
        Errand.PREVENTED: ("prevented", [unit.pk], None),
        Errand.WEATHER: ("claim-weather", [claim.pk], None),
    }
    route, args, query = routes[errand]
    return reverse(route, args=args, query=query)


def _rows(
    claim: Claim, questions: list[Question], pieces: list[Piece], form: QuestionsForm
) -> Iterator[dict[str, Any]]:
    by_key = {piece.field.key: piece for piece in pieces}
    for question in sorted(questions, key=lambda each: each.can_wait):
        unknown = question.unknown
        key = question.key
        piece = by_key[unknown.field.key] if unknown.field else None
        choice = form[key] if key in form.fields else None
        typed = form[f"{key}-typed"] if f"{key}-typed" in form.fields else None
        yield {
            "question": question,
            "unknown": unknown,
            "options": [(option, question.amounts.get(option.value)) for option in unknown.options],
            "errands": [
                (errand.label, _address(errand, claim, question, piece))
                for errand in unknown.errands
            ],
            "choice": choice,
            "typed": typed,
        }


def _submission(dossiers: Dossiers, claim: Claim, reckoning: Reckoning) -> dict[str, Any]:
    signed = how_signed(dossiers, claim, claim.signed_on)
    return {"submit_form": submit_form(dossiers, claim, reckoning, signed), "signed": signed}


@allow(*FIELD_STAFF)
def finish(request: Request, pk: int) -> HttpResponse:
    found = find_claim(request, pk)
    dossiers = current_dossier(found.unit.policy_id)
    claim = dossiers.claim(found)
    reckoning = reckon(dossiers, claim, timezone.now())
    may_answer = may_work(request.user, found.unit)
    # A supervisor to whom the claim was referred decides, but does not work it.
    offered = [
        each for each in reckoning.questions if may_answer or each.unknown.who is Who.SUPERVISOR
    ]
    form = QuestionsForm(offered, request.user, **posted(request))
    missing = needs(dossiers, claim, reckoning)
    sheet = reckoning.sheet
    stopping = [each for each in reckoning.questions if each.stops_submission]
    panels: dict[str, Any] = {
        "headline": None,
        "estimate": None,
        "submit_form": None,
        "signed": None,
    }
    if sheet:
        panels["estimate"] = sheet.amount_due
        if not sheet.open_questions:
            panels["headline"] = headline(
                sheet.as_json(), unpaid=claim.balance, approved=claim.approved
            )
    if may_answer and claim.is_being_worked and not missing and not stopping:
        panels |= _submission(dossiers, claim, reckoning)
    fields = {each.text: each for each in unrecorded(reckoning)}
    title = "Finish the claim" if claim.is_being_worked else "Questions on the claim"
    return form_page(
        request,
        form,
        lambda form: answers.answer(claim, form.replies(), by=request.user),
        title=title,
        subject=claim,
        back=request.path,
        done="The answers are saved.",
        template="claims/finish.html",
        claim=claim,
        zone=claim.unit.policy.county.zone,
        may_work=may_answer,
        assumptions=reckoning.assumptions,
        needs=[(check, fields.get(check.text)) for check in missing],
        rows=list(_rows(claim, reckoning.questions, reckoning.pieces, form)),
        answered=reckoning.asked.answered,
        ends_insurance=ends_insurance(claim, reckoning),
        **panels,
    )


@allow(*FIELD_STAFF)
def take_back(request: Request, pk: int, answer_id: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    given = get_object_or_404(Answer, pk=answer_id, unit__policy=claim.unit.policy_id)
    unit_to_read(request, given.unit_id)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: answers.take_back(given, by=request.user),
        title="Take the answer back",
        lead=f"{given.question} The answer was “{given}”. It will be asked again.",
        subject=claim,
        back=reverse("claim-finish", args=[pk]),
        button="Take it back",
    )


@allow(*FIELD_STAFF)
def defer(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    title = "Defer the claim"
    initial: dict[str, Any] = {"returns_on": None, "reason": ""}
    if claim.returns_on:
        title = "Change the day that it comes back"
        initial = {"returns_on": claim.returns_on, "reason": claim.remark}
    return form_page(
        request,
        DeferForm(initial=initial, **posted(request)),
        lambda form: lifecycle.defer(claim, **form.cleaned_data),
        title=title,
        lead="It comes back to its adjuster on that day, with reminders before. The insured's "
        "deadlines do not move, and the crop must still be cared for (BP 14(h)).",
        subject=claim,
        back=claim,
        done="The claim will come back on that day.",
    )


@allow(*FIELD_STAFF)
def stop_waiting(request: Request, pk: int) -> HttpResponse:
    claim = find_claim(request, pk, to_work=True)
    title = "Take the claim up again"
    lead = ""
    if claim.is_settled:
        title = "Nothing more is needed"
        lead = "What was approved stands. A new notice still brings it back."
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: lifecycle.stop_waiting(claim, reason=form.cleaned_data["reason"]),
        title=title,
        lead=lead,
        subject=claim,
        back=claim,
    )
