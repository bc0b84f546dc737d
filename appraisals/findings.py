"""The adjuster's findings on acreage, and on what caused the loss."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.book.records import grouped
from policies.book.season import restate
from policies.formats.facts import checked
from policies.models import AcreageLine, Unit, User, compiled
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day, trimmed

from . import events
from .entries import finish, not_in_future
from .models import CauseOfLoss, Finding


def _half_given(row: AcreageLine | Finding, what: str, when: str, message: str) -> dict[str, str]:
    """An error for the blank one of two columns that go together."""
    if getattr(row, what) and not getattr(row, when):
        return {when: message}
    if getattr(row, when) and not getattr(row, what):
        return {what: message}
    return {}


@transaction.atomic
def save_finding(finding: Finding, *, by: User) -> None:
    """Its act, and its line's replanting and ending, are kept as the field's events."""
    line = finding.line
    unit = line.unit
    dates = {
        "replanted_on": line.replanted_on,
        "ended_on": line.ended_on,
        "acted_on": finding.acted_on,
    }
    not_in_future(unit, **dates)
    planted = line.determined.planted_on
    errors = {
        name: f"That is before it was planted, {day(planted)}."
        for name, when in dates.items()
        if when and planted and when < planted
    }
    errors |= _half_given(line, "ending", "ended_on", "Give both the event and its date.")
    errors |= _half_given(finding, "action", "acted_on", "Give both what was done and when.")
    if ("replant" in finding.facts or finding.replanted_type) and not line.replanted_on:
        errors["replanted_on"] = "Give the date of replanting."
    if line.replanted_on and (line.prevented or finding.facts.get("not_replanted")):
        errors["replanted_on"] = "It is also recorded as never planted, or as not replanted."
    acres = line.acres if finding.acres is None else finding.acres
    if Decimal(finding.facts.get("replant", {}).get("acres", 0)) > acres:
        errors["replant__acres"] = f"The field has only {trimmed(acres)} acres."
    divided = total(part.acres for part in line.parts.all())
    if acres < divided:
        errors["acres"] = f"Its parts alone have {trimmed(divided)} acres."
    if errors:
        raise ValidationError(errors)
    checked(unit.policy.provisions.line, {**finding.facts, "id": "A", "type": "A", "acres": 1})
    stored_line = AcreageLine.objects.get(pk=line.pk)
    stored_finding = Finding.objects.filter(line=line).first()
    shown_before = events.events_shown_by(stored_line, stored_finding)
    restate(line, shown_before, events.events_shown_by(line, finding))
    line.save(update_fields=["replanted_on", "ending", "ended_on"])
    finding.save()
    finish(unit, by=by, reason=f"The findings on field {line.label} were changed")


@transaction.atomic
def set_causes(
    unit: Unit,
    causes: Sequence[CauseOfLoss],
    *,
    by: User,
    fields: Mapping[int, Sequence[AcreageLine]] | None = None,
) -> None:
    """`fields` gives, by a cause's place in the list, those that it damaged. None means all."""
    if not causes:
        raise ValidationError("Give at least one cause.")
    for kind in {cause.claim_kind for cause in causes}:
        own = [cause for cause in causes if cause.claim_kind == kind]
        if kind is ClaimKind.REPLANT and len(own) == 1 and len(causes) > 1:
            # Whatever its part in the season's loss, it is all of this claim's.
            own[0].percent = 100
        _check_percents(own)
    kept_ids = [cause.pk for cause in causes if cause.pk]
    unmatched = list(unit.causes.exclude(pk__in=kept_ids).order_by("pk"))
    for place, cause in enumerate(causes):
        check_period(unit, cause)
        cause.unit = unit
        if not cause.pk:
            _take_the_place_of_its_like(cause, unmatched)
        cause.save()
        if fields is not None and place in fields:
            cause.lines.set(fields[place])
    unit.causes.filter(pk__in=[cause.pk for cause in unmatched]).delete()
    finish(unit, by=by, reason="The causes of loss were changed")


def _take_the_place_of_its_like(cause: CauseOfLoss, unmatched: list[CauseOfLoss]) -> None:
    """A new cause takes over a stored row of the same code, which then leaves `unmatched`."""
    same = next((stored for stored in unmatched if stored.code == cause.code), None)
    if same:
        unmatched.remove(same)
        cause.pk = same.pk
        cause.discovered_on = cause.discovered_on or same.discovered_on


def check_period(unit: Unit, cause: CauseOfLoss) -> None:
    not_in_future(unit, occurred_on=cause.occurred_on, ended_on=cause.ended_on)
    if cause.ended_on and (not cause.occurred_on or cause.ended_on < cause.occurred_on):
        message = f"{cause} needs the day that it began, no later than {day(cause.ended_on)}."
        raise ValidationError({"occurred_on": message})


def _check_percents(causes: Sequence[CauseOfLoss]) -> None:
    """A claim's percents make 100. A sole blank takes the rest, and several may stay blank."""
    blank = [cause for cause in causes if cause.percent is None]
    whole = sum(cause.percent or 0 for cause in causes)
    if len(blank) == 1 and whole < 100:
        blank[0].percent = 100 - whole
    elif whole > 100 or (whole < 100 and not blank):
        subject = "prevented planting" if causes[0].prevented_planting else "damage"
        raise ValidationError(
            f"The causes of {subject} add up to {whole}%, and must add up to 100%."
        )


def _is_the_same_loss(reported: CauseOfLoss, stored: CauseOfLoss) -> bool:
    if (reported.code, reported.prevented_planting) != (stored.code, stored.prevented_planting):
        return False
    if reported.occurred_on and stored.occurred_on:
        return reported.occurred_on == stored.occurred_on
    # With no date at all, as on a notice of replanting, it is the same loss told again.
    return not reported.known_by or reported.known_by in (stored.discovered_on, stored.occurred_on)


def add_reported_causes(unit: Unit, reported: Sequence[CauseOfLoss]) -> None:
    add_causes_of_notices({unit: reported})


def add_causes_of_notices(reported: Mapping[Unit, Sequence[CauseOfLoss]]) -> None:
    """A first notice sets a claim's causes. A later one adds its own, with no percent."""
    on_file = compiled.rows(lambda ids: CauseOfLoss.objects.filter(unit__in=ids), list(reported))
    stored = grouped(on_file, "unit_id")
    new = []
    for unit, causes in reported.items():
        for cause in causes:
            if any(_is_the_same_loss(cause, each) for each in stored[unit.pk]):
                continue
            cause.unit = unit
            if any(each.claim_kind == cause.claim_kind for each in stored[unit.pk]):
                cause.percent = None
            new.append(cause)
    CauseOfLoss.objects.bulk_create(new)


def replace_reported_causes(
    unit: Unit,
    wrong: Sequence[CauseOfLoss],
    right: Sequence[CauseOfLoss],
    *,
    on_other_notices: Sequence[CauseOfLoss] = (),
) -> None:
    """For a corrected notice. What was found of a cause that it still names stays as found."""
    stored = [
        cause
        for cause in unit.causes.all()
        if not any(_is_the_same_loss(other, cause) for other in on_other_notices if other.known_by)
    ]
    unplaced = {cause.code: cause for cause in right}
    percents = {cause.code: cause.percent for cause in right}
    for said in wrong:
        candidates = [each for each in stored if _came_from(said, each)]
        if not candidates:
            continue
        kept = candidates[0]
        corrected = unplaced.pop(said.code, None)
        if not corrected:
            kept.delete()
            continue
        if corrected.occurred_on != said.occurred_on:
            kept.occurred_on = corrected.occurred_on
            kept.ended_on = None
        if corrected.led_to_replanting != said.led_to_replanting:
            kept.led_to_replanting = corrected.led_to_replanting
        kept.discovered_on = corrected.discovered_on
        kept.save()
    add_reported_causes(unit, list(unplaced.values()))
    is_reapportioned = percents != {cause.code: cause.percent for cause in wrong}
    if is_reapportioned and unit.causes.count() == len(percents):
        for code, percent in percents.items():
            unit.causes.filter(code=code).update(percent=percent)


def _came_from(said: CauseOfLoss, stored: CauseOfLoss) -> bool:
    """Whether a stored cause is the one that a notice gave, though it may have been edited."""
    is_found_together = bool(said.discovered_on) and said.discovered_on == stored.discovered_on
    if said.code == stored.code and is_found_together:
        return True
    return _is_the_same_loss(said, stored)
