"""Written consent (BP 14(d)), and what follows from acting without it."""

import copy
from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.models import AcreageLine, Office, User
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.crop import Crop
from policies.provisions.wording import clause, day, trimmed
from policies.web import documents

from .entries import finish, not_in_future
from .mirroring import companions_of
from .models import Action, Appraisal, Consent
from .pieces import pieces_of
from .records import FieldRecords


def actions_for(crop: Crop) -> list[tuple[str, str]]:
    unused = set()
    if not crop.duties.consent_to_sell_or_store:
        unused.add(Action.SELL_OR_STORE)
    if "final_planting_date" not in crop.date_names:
        unused.add(Action.REPLANT)
    return [(value, str(label)) for value, label in Action.choices if value not in unused]


def acts_without_consent(records: FieldRecords, line: AcreageLine) -> Iterator[tuple[Action, date]]:
    for piece in pieces_of(records.file_of(line), records, [line.unit]):
        if piece.line == line:
            for act, event in piece.field.story.acts_without_consent():
                yield Action(act.value), event.on


@transaction.atomic
def give_consent(consent: Consent, *, practical_to_replant: bool, by: User) -> Consent:
    line = consent.line
    not_in_future(line.unit, given_on=consent.given_on)
    appraisal = _appraisal_before(consent)
    if not appraisal:
        message = f"{line} had not been appraised by then. Consent waits for that (BP 14(d)(2))."
        raise ValidationError({"line": message})
    is_to_replant = consent.action == Action.REPLANT
    if practical_to_replant and not is_to_replant:
        message = "No consent is given while it is practical to replant (BP 14(d)(2))."
        raise ValidationError({"practical_to_replant": message})
    if is_to_replant and not practical_to_replant:
        message = "Consent to replant is given only where it is practical (BP 13(d))."
        raise ValidationError({"practical_to_replant": message})
    consent.given_by = by
    consent.letter = _letter(consent, appraisal)
    consent.save()
    share_consents(line)
    finish(line.unit, by=by, reason="Consent was given")
    return consent


def _appraisal_before(consent: Consent) -> Appraisal | None:
    made = consent.line.appraisals.filter(
        struck_at=None, inspection__inspected_on__lte=consent.given_on
    )
    return made.order_by("inspection__inspected_on", "pk").last()


def share_consents(line: AcreageLine) -> None:
    """Each companion is given the same consent, in a letter of its own."""
    for companion in companions_of(line):
        given = set(companion.consents.values_list("action", "given_on"))
        for consent in line.consents.order_by("pk"):
            if (consent.action, consent.given_on) in given:
                continue
            if appraisal := _appraisal_before(consent):
                twin = copy.copy(consent)
                twin.pk = None
                twin.line = companion
                twin.letter = _letter(twin, appraisal)
                twin.save(force_insert=True)


def _letter(consent: Consent, appraisal: Appraisal) -> documents.Document:
    line = consent.line
    crop = line.unit.policy.provisions
    if consent.action != Action.REPLANT:
        basis = f", under {clause(crop.duties.consent_clause)}"
    elif ClaimKind.REPLANT in crop.rules.claim_kinds:
        basis = ", under BP 13(a)"
    else:
        basis = ""
    return documents.document(
        "Written consent",
        day(consent.given_on),
        Office.current(),
        documents.facts("", documents.about_unit(line.unit)),
        documents.text(
            f"You may: {consent.get_action_display().lower()}",
            [
                f"This consent is for field {line.label} only{basis}.",
                f"On {day(appraisal.inspection.inspected_on)} we appraised "
                f"{trimmed(appraisal.acres)} "
                f"acres of it at {trimmed(appraisal.per_acre)} {crop.measure.symbol} an acre.",
                consent.conditions,
                "Tell us when you have acted on it. Consent is not a promise of payment.",
            ],
        ),
        documents.signatures(("For the insurer", str(consent.given_by), []), ("Insured", "", [])),
    )
