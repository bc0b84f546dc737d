"""Reasoned adjustments, and findings that acreage is not insurable."""

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.models import User
from policies.provisions.wording import trimmed

from .entries import finish
from .events import determined_acres
from .models import Adjustment

Kind = Adjustment.Kind


def _errors(adjustment: Adjustment) -> dict[str, str]:
    unit = adjustment.unit
    line = adjustment.line
    kind = adjustment.kind
    errors = {}
    if not adjustment.clause:
        errors["clause"] = "Name the clause."
    if not adjustment.reason:
        errors["reason"] = "Give the reason."
    if not adjustment.evidence and not adjustment.exhibit:
        errors["evidence"] = "Say what shows it, or give a photograph or a document."
    if adjustment.exhibit and adjustment.exhibit.unit_id != unit.pk:
        errors["exhibit"] = "That is another unit's."
    if kind != Kind.AMOUNT and not line:
        errors["line"] = "Say which field."
    if kind != Kind.UNINSURABLE and (
        adjustment.claim_kind not in unit.policy.provisions.rules.claim_kinds
    ):
        errors["claim_kind"] = "Say which claim it is for."
    if kind == Kind.AMOUNT and not adjustment.amount:
        errors["amount"] = "Give the dollars."
    if kind == Kind.ACRES and not adjustment.acres:
        errors["acres"] = "Give the acres."
    elif kind == Kind.ACRES and line:
        acres = adjustment.part.acres if adjustment.part else determined_acres(line)
        if -adjustment.acres > acres:
            errors["acres"] = f"It has only {trimmed(acres)} acres."
    return errors


@transaction.atomic
def record_adjustment(adjustment: Adjustment, *, by: User) -> Adjustment:
    if adjustment.part:
        adjustment.line = adjustment.part.line
    if adjustment.kind != Kind.AMOUNT:
        adjustment.amount = None
    if adjustment.kind != Kind.ACRES:
        adjustment.acres = None
    if adjustment.kind == Kind.UNINSURABLE:
        adjustment.claim_kind = ""
    if errors := _errors(adjustment):
        raise ValidationError(errors)
    adjustment.entered_by = by
    adjustment.save()
    finish(adjustment.unit, by=by, reason="A reasoned adjustment was made")
    return adjustment
