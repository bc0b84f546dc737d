"""Findings that an acreage report was wrong, and the decision on one that was late (BP 6)."""

import copy
from datetime import date
from enum import Enum, auto
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from policies.models import AcreageLine, LateReport, Misreport, Unit, User
from policies.models.acreage import Grown
from policies.models.attribution import attributed
from policies.models.locks import mark_policy_changed
from policies.office.access import has_conflict
from policies.office.settings import clock_of
from policies.office.staff import note_work
from policies.provisions.basic.clock import Clock
from policies.provisions.wording import day

from . import acreage
from .acreage import check_line, reporting_date, save_line
from .records import PolicyFile, load_file


class Timeliness(Enum):
    IN_TIME = auto()
    LATE = auto()
    # No day of receipt is on file, and the reporting date has passed.
    UNKNOWN = auto()
    # Every field of the unit was found by us.
    NEVER_REPORTED = auto()


def timeliness(file: PolicyFile, unit: Unit, clock: Clock) -> tuple[Timeliness, date | None]:
    """How a unit's acreage report stands to its reporting date, and that date."""
    lines = file.lines[unit.pk]
    due = reporting_date(file, unit)
    reported = [line for line in lines if not line.unreported]
    if lines and not reported:
        return Timeliness.NEVER_REPORTED, due
    if not due:
        return Timeliness.IN_TIME, None
    last = clock.last_timely(clock.instant(due)).date()
    if unit.acreage_reported_on:
        if unit.acreage_reported_on > last:
            return Timeliness.LATE, due
        return Timeliness.IN_TIME, due
    # What was in Windrow by the reporting date had been received by then.
    if any(clock.day_of(line.entered_at) <= last for line in reported):
        return Timeliness.IN_TIME, due
    return Timeliness.UNKNOWN, due


@transaction.atomic
def decide_late_report(unit: Unit, *, is_accepted: bool, reason: str, by: User) -> LateReport:
    if not by.is_supervisor or has_conflict(by, unit.policy):
        raise ValidationError("A supervisor with no conflict of interest decides this.")
    if not reason:
        raise ValidationError({"reason": "Give the reason."})
    file = load_file(unit.policy_id)
    unit = file.unit(unit.pk)
    verdict, _ = timeliness(file, unit, clock_of(file.policy.county))
    earlier = unit.report_decision
    if verdict is Timeliness.IN_TIME and not (earlier and is_accepted):
        raise ValidationError("This unit's acreage report is not late, so it needs no decision.")
    if not is_accepted and len(file.settled_together(unit)) > 1 and not file.policy.catastrophic:
        raise ValidationError("It is combined with another unit. Part them before denying one.")
    if earlier and earlier.is_accepted != is_accepted:
        note_work(unit=unit, by=by)  # to decide is not to work the claim, but to overturn is
    decided = {"is_accepted": is_accepted, "reason": reason, "made_by": by}
    decision, _ = LateReport.objects.update_or_create(
        unit=unit, defaults={**decided, "made_at": timezone.now()}
    )
    mark_policy_changed(unit.policy_id, "A late acreage report was decided on")
    return decision


def _check_misreport(found: Misreport) -> None:
    """Blank whatever agrees with the report, and refuse a finding that cannot stand."""
    line = found.line
    for name in Grown._fields:
        if getattr(found, name) == getattr(line, name):
            setattr(found, name, None)
    differing = {name for name in Grown._fields if getattr(found, name) is not None}
    if not found.reason:
        raise ValidationError({"reason": "Say what shows it."})
    others = differing - {"approved_yield"}
    if line.prevented and others:
        message = "Only the yield of prevented acreage can be found otherwise (BP 6(d)(2))."
        raise ValidationError(dict.fromkeys(others, message))
    if found.whose == Misreport.Whose.INADVERTENT and differing != {"approved_yield"}:
        raise ValidationError({"whose": "That is for a yield alone (BP 3(g)(2))."})
    if not (differing or line.unreported or found.corrects_acres_and_share):
        raise ValidationError("Give at least one thing that differs from the report.")
    for name in {"type", "practice"} & differing:
        if getattr(found, name).crop != line.unit.policy.crop:
            raise ValidationError({name: "That is another crop's."})
    first = line.field_events.order_by("on").first()
    if found.planted_on and first and found.planted_on > first.on:
        message = f"That is after “{first.get_kind_display()}”, {day(first.on)}."
        raise ValidationError({"planted_on": message})
    as_found = copy.copy(line)
    for name in differing:
        setattr(as_found, name, getattr(found, name))
    check_line(as_found)


@transaction.atomic
def save_misreport(found: Misreport, *, by: User) -> Misreport:
    _check_misreport(found)
    with attributed(by, reason=found.reason):
        found.save()
    _after_a_finding(found.line, by=by)
    return found


@transaction.atomic
def remove_misreport(found: Misreport, *, by: User) -> None:
    with attributed(by):
        found.delete()
    _after_a_finding(found.line, by=by)


@transaction.atomic
def add_unreported(line: AcreageLine, *, whose: str, reason: str, by: User) -> AcreageLine:
    """A field that belongs in the unit and is not on its report."""
    line.unreported = True
    with attributed(by, reason=reason):
        save_line(line, by=by)
    save_misreport(Misreport(line=line, whose=whose, reason=reason), by=by)
    return line


def _after_a_finding(line: AcreageLine, *, by: User) -> None:
    note_work(unit=line.unit, by=by)
    mark_policy_changed(line.unit.policy_id, f"What was misreported of field {line.label} changed")


@transaction.atomic
def save_determination(line: AcreageLine, answers: dict[str, Any], *, by: User) -> None:
    """Store answers that differ only in what we determine. That needs no ground for revision."""
    if answers == line.answers:
        return
    line.answers = answers
    acreage.check_line(line)
    if answers.get("unproved") and "proof" in answers:
        raise ValidationError({"unproved": "There is proof on file. Clear one or the other."})
    terms = load_file(line.unit.policy_id).terms(line)
    known = {condition["name"] for condition in terms.values.get("conditions", ())}
    stored = AcreageLine.objects.values_list("answers", flat=True).get(pk=line.pk)
    for answer in answers.get("conditions", ()):
        name = answer["name"]
        if name not in known and answer not in stored.get("conditions", ()):
            raise ValidationError({"conditions": f"The county has no condition “{name}”."})
    with attributed(by):
        line.save(update_fields=["answers"])
    mark_policy_changed(line.unit.policy_id, f"Something was determined of field {line.label}")
