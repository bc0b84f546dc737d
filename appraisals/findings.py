"""The adjuster's findings on acreage, and on what caused the loss."""

from collections.abc import Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from policies.formats.facts import checked
from policies.models import Unit, User
from policies.provisions.wording import day, trimmed

from .entries import finish, not_in_future
from .models import CauseOfLoss, Finding


@transaction.atomic
def save_finding(finding: Finding, *, by: User) -> None:
    """Also saves the dates of replanting and of the end of insurance on its line."""
    line, unit = finding.line, finding.line.unit
    dates = {
        "replanted_on": line.replanted_on,
        "ended_on": line.ended_on,
        "acted_on": finding.acted_on,
    }
    not_in_future(unit, **dates)
    errors = {
        name: f"That is before it was planted, {day(line.planted_on)}."
        for name, when in dates.items()
        if when and line.planted_on and when < line.planted_on
    }
    if bool(line.ending) != bool(line.ended_on):
        errors["ended_on" if line.ending else "ending"] = "Give both the event and its date."
    if bool(finding.action) != bool(finding.acted_on):
        errors["acted_on" if finding.action else "action"] = "Give both what was done and when."
    if ("replant" in finding.facts or finding.replanted_type) and not line.replanted_on:
        errors["replanted_on"] = "Give the date of replanting."
    if line.replanted_on and (line.prevented or finding.facts.get("not_replanted")):
        errors["replanted_on"] = "It is also recorded as never planted, or as not replanted."
    acres = line.acres if finding.acres is None else finding.acres
    if Decimal(finding.facts.get("replant", {}).get("acres", 0)) > acres:
        errors["replant__acres"] = f"The field has only {trimmed(acres)} acres."
    if errors:
        raise ValidationError(errors)
    checked(unit.policy.provisions.line, {**finding.facts, "id": "A", "type": "A", "acres": 1})
    line.save(update_fields=["replanted_on", "ending", "ended_on"])
    finding.save()
    finish(unit, by=by, reason=f"The findings on field {line.label} were changed")


@transaction.atomic
def set_causes(unit: Unit, causes: Sequence[CauseOfLoss], *, by: User) -> None:
    if not causes:
        raise ValidationError("Give at least one cause.")
    for prevented in {cause.prevented_planting for cause in causes}:
        _check_percents([cause for cause in causes if cause.prevented_planting == prevented])
    for cause in causes:
        not_in_future(unit, occurred_on=cause.occurred_on)
        cause.unit = unit
    unit.causes.all().delete()
    CauseOfLoss.objects.bulk_create(causes)
    finish(unit, by=by, reason="The causes of loss were changed")


def _check_percents(causes: Sequence[CauseOfLoss]) -> None:
    blank = [cause for cause in causes if cause.percent is None]
    rest = 100 - sum(cause.percent or 0 for cause in causes)
    if len(blank) == 1 and rest > 0:
        blank[0].percent = rest
    if any(cause.percent is None for cause in causes):
        raise ValidationError("Give each cause its percent of the damage.")
    if (whole := sum(cause.percent or 0 for cause in causes)) != 100:
        of = "prevented planting" if causes[0].prevented_planting else "damage"
        raise ValidationError(f"The causes of {of} add up to {whole}%, and must add up to 100%.")


def add_reported_causes(unit: Unit, reported: Sequence[CauseOfLoss]) -> None:
    """A first notice sets the causes. A later one adds its own, for the adjuster to apportion."""
    stored = list(unit.causes.all())
    for cause in reported:
        known = [each for each in stored if each.prevented_planting == cause.prevented_planting]
        # With no date of its own, as on a notice of replanting, it is the same loss told again.
        dates = {each.occurred_on for each in known if each.code == cause.code}
        if not dates or (cause.occurred_on and cause.occurred_on not in dates):
            cause.unit, cause.percent = unit, None if known else cause.percent
            cause.save()


def replace_reported_causes(
    unit: Unit, wrong: Sequence[CauseOfLoss], right: Sequence[CauseOfLoss]
) -> None:
    """For a corrected notice. A cause that was found to be avoidable stays so."""
    avoidable = set(unit.causes.filter(avoidable=True).values_list("code", flat=True))
    for cause in wrong:
        same = ("code", "occurred_on", "prevented_planting")
        unit.causes.filter(**{name: getattr(cause, name) for name in same}).delete()
    for cause in right:
        cause.avoidable = cause.code in avoidable
    add_reported_causes(unit, right)
