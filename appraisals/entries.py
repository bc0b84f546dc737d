"""What appraisals and production records share: checking them as lots, and striking them out."""

import json
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from policies.book.dates import refuse_future
from policies.book.records import PolicyFile
from policies.formats.facts import as_validation_error, given
from policies.models import AcreageLine, Unit, User
from policies.models.locks import mark_policy_changed
from policies.office.staff import note_work
from policies.provisions import CaseError, settle
from policies.provisions.basic.errors import Problem
from policies.provisions.basic.sampling import Input

from . import mirroring
from .models import Adjustment, Appraisal, ProductionRecord

FIRST_LOT = "production[0]."


def finish(unit: Unit, *, by: User | None, reason: str) -> None:
    """The last step of every piece of field work."""
    if by:
        note_work(unit=unit, by=by)
    mark_policy_changed(unit.policy_id, reason)
    mirroring.share(unit, by=by)


def not_in_future(unit: Unit, **dates: Any) -> None:
    refuse_future(unit.policy.county.today(), **dates)


def why_unusable(wanted: Input, value: Decimal | None) -> str:
    """For a measurement that is blank or out of range. It is shown beside its field."""
    if value is None:
        return f"{wanted.label}: this is needed."
    return f"{wanted.label}: give more than 0, up to {wanted.most:,}."


def check_as_lot(file: PolicyFile, line: AcreageLine, entry: Appraisal | ProductionRecord) -> None:
    """Try the entry under the rules now, so that what it lacks is said beside its field."""
    if line.prevented:
        raise ValidationError({"line": f"{line} was never planted."})
    # Most of a file's tickets are alike but for their fields and weights, and share one trial.
    if _passes(json.dumps(_trial(file, line, entry, "A"), default=str)):
        return
    if error := _objection(_trial(file, line, entry, line.label)):
        raise as_validation_error(error)


def _trial(
    file: PolicyFile, line: AcreageLine, entry: Appraisal | ProductionRecord, name: str
) -> dict[str, Any]:
    """A case of one acre whose only lot is like this entry."""
    terms = file.terms(line)
    # A yield that is missing, or 0, stays so.
    approved_yield = 1 if line.approved_yield else line.approved_yield
    field = {"id": name, "type": terms.name, "acres": 1, "approved_yield": approved_yield}
    return {
        **file.header(),
        "coverage_level": "0.5",
        "share": 1,
        "types": {terms.name: terms.for_case},
        "lines": [given(field)],
        "production": [{"line": name, "kind": entry.kind, "quantity": 1, **entry.facts}],
    }


@lru_cache(maxsize=2000)
def _passes(trial: str) -> bool:
    return not _objection(json.loads(trial, parse_float=Decimal))


def _objection(trial: dict[str, Any]) -> CaseError | None:
    """What the rules find wrong with a trial's lot. The rest is not the entry's concern."""
    try:
        settle(trial)
    except CaseError as error:
        error.problems = [
            Problem(problem.field.removeprefix(FIRST_LOT), problem.words)
            for problem in error.problems
            if problem.field.startswith(FIRST_LOT)
        ]
        if error.problems:
            return error
    return None


@transaction.atomic
def strike(
    entry: Appraisal | ProductionRecord | Adjustment, *, by: User | None, reason: str
) -> None:
    if entry.struck_at:
        raise ValidationError("This has already been struck out.")
    entry.struck_at = timezone.now()
    entry.struck_by = by
    entry.struck_because = reason
    entry.save(update_fields=["struck_at", "struck_by", "struck_because"])
    finish(entry.unit, by=by, reason="A record was struck out")


def why_struck_since(unit: Unit, moment: datetime) -> str:
    reasons: list[str] = []
    for rows in (unit.appraisals, unit.production):
        reasons += rows.filter(struck_at__gte=moment).values_list("struck_because", flat=True)
    return " ".join(dict.fromkeys(reasons))
