"""Acreage reports: their lines, their revisions, and the season's dates."""

import copy
from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError

from policies.formats.facts import checked, in_words
from policies.models import AcreageLine, AcreageRevision, Unit, User
from policies.models.attribution import attributed
from policies.models.locks import mark_policy_changed
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.dates import acreage_report_due
from policies.provisions.basic.events import Events
from policies.provisions.basic.insurability import declared_values
from policies.provisions.basic.numbers import plain
from policies.provisions.wording import day

from . import boundaries, structure
from .grounds import Revision, objection
from .records import PolicyFile, load_file
from .season import UNIT_DATES, events_shown_by, restate, restate_units

Ground = AcreageRevision.Ground
Change = tuple[AcreageLine, str]
REPORTED = (
    "field",
    "farm",
    "tract",
    "type",
    "practice",
    "acres",
    "share",
    "planted_on",
    "approved_yield",
    "prevented",
    "planting_was_prevented",
    "unreported",
)
NEVER_CHOSEN = (Ground.IMPORTED, Ground.ANSWERED)
DETERMINED = ("bars", "proof", "unproved", "conditions")
PREVENTED_GROUNDS = (Ground.IN_TIME, Ground.OUR_ERROR, Ground.TRANSPOSED)
OLDEST_STAND_YEARS = 40
PREVENTED_TYPE_STAYS = (
    "The type that was reported as prevented cannot be revised (BP 6(d)(2)(iii)). If we mistyped "
    "it, remove the field on that ground and enter it again."
)


def check_line(line: AcreageLine) -> None:
    policy = line.unit.policy
    crop = policy.provisions
    errors = {}
    if line.planted_on and line.planted_on > policy.county.today():
        errors["planted_on"] = "That date is in the future."
    if line.acres <= 0:
        errors["acres"] = "Acres must be more than 0."
    if not 0 < line.share <= 1:
        errors["share"] = "A share is more than 0 and at most 100%."
    if crop.insures_a_yield and line.approved_yield is None:
        errors["approved_yield"] = "The approved yield is needed for the guarantee."
    if not crop.insures_a_yield and line.approved_yield is not None:
        errors["approved_yield"] = f"{crop.name} is insured in dollars, and has no approved yield."
    if line.approved_yield is not None and not 0 <= line.approved_yield <= 10**6:
        errors["approved_yield"] = "That is not a possible yield."
    if line.prevented:
        errors |= _prevented_errors(line)
    if "final_planting_date" in crop.date_names:
        years = 1
    else:
        years = OLDEST_STAND_YEARS
    if line.planted_on and not 0 <= policy.crop_year - line.planted_on.year <= years:
        errors["planted_on"] = f"{day(line.planted_on)} is not in crop year {policy.crop_year}."
    if errors:
        raise ValidationError(errors)
    if line.answers:
        _check_own_terms(line)
        questions = crop.insurability.questions
        checked(questions, declared_values(questions, line.answers))
        checked(
            crop.line,
            {**declared_values(crop.line, line.answers), "id": "A", "type": "A", "acres": 1},
        )


def _check_own_terms(line: AcreageLine) -> None:
    answers = line.answers
    errors: dict[str, str] = {}
    if line.unit.policy.catastrophic:
        own = ("agreed_price", "agreed_guarantee", "contract_price")
        message = "CAT coverage has only the county's terms (CAT 11(a))."
        errors |= {name: message for name in own if name in answers}
    if "agreed_price" in answers and "contract_price" in answers:
        errors["contract_price"] = "Give the agreement's price or the contract's, not both."
    if line.prevented and "planting_unfinished" in answers:
        errors["planting_unfinished"] = "Acreage that was prevented was never begun."
    if errors:
        raise ValidationError(errors)


def check_prevented_type(before: AcreageLine, after: AcreageLine) -> None:
    if before.prevented and before.type_id != after.type_id:
        raise ValidationError({"type": PREVENTED_TYPE_STAYS})


def check_type_once_prevented(line: AcreageLine) -> None:
    """A prevented field's type cannot be changed by removing it, or unmarking it for a while."""
    place = {"unit": line.unit_id, "farm": line.farm, "tract": line.tract, "field": line.field}
    versions = AcreageLine.pgh_event_model.objects.filter(prevented=True, **place)  # type: ignore[attr-defined]
    last = versions.order_by("pgh_id").last()
    if not last or last.type_id == line.type_id:
        return
    ground = (last.pgh_context or {}).get("ground")
    if not (last.pgh_label == "delete" and ground == Ground.OUR_ERROR):
        raise ValidationError({"type": PREVENTED_TYPE_STAYS})


def _prevented_errors(line: AcreageLine) -> dict[str, str]:
    crop = line.unit.policy.provisions
    errors = {}
    if ClaimKind.PREVENTED not in crop.rules.claim_kinds:
        errors["prevented"] = f"{crop.name} has no prevented planting coverage."
    elif line.unreported:
        errors["prevented"] = "Prevented acreage that was not reported has no cover (BP 6(d)(2))."
    if line.planted_on:
        errors["planted_on"] = "Acreage that was prevented from being planted has no planting date."
    return errors


def check_lines_of(unit: Unit, lines: list[AcreageLine]) -> None:
    """What the lines of one unit must have in common."""
    if len(lines) < 2:
        return
    division = unit.policy.provisions.units
    periods = {line.practice.period for line in lines}
    if division.basic_by_planting_period and len(periods) > 1 and not unit.policy.catastrophic:
        message = f"Each planting period is a unit of its own (section {division.clause})."
        raise ValidationError({"practice": message})
    if unit.structure != Unit.Structure.ENTERPRISE and len({line.share for line in lines}) > 1:
        message = "Acreage with a different share is a different basic unit (BP 1)."
        raise ValidationError({"share": message})
    if unit.divided_by == Unit.Division.TYPE and len({line.type_id for line in lines}) > 1:
        raise ValidationError({"type": "This optional unit is for one type."})
    if len({line.label for line in lines}) < len(lines):
        raise ValidationError(
            {"field": "The unit already has that field. Name a part of it, such as 1b."}
        )


def reporting_date(file: PolicyFile, unit: Unit, *added: AcreageLine) -> date | None:
    """The last day to report a unit's acreage: the latest of its lines', with any being added."""
    dates = []
    for line in (*file.lines[unit.pk], *added):
        terms = file.terms(line)
        if reporting := terms.date("acreage_reporting_date"):
            due = acreage_report_due(
                reporting,
                final_planting=terms.date("final_planting_date"),
                late_days=terms.late_period,
                planted=line.planted_on,
                prevented=line.prevented,
            )
            dates.append(due)
    return max(dates, default=None)


def as_reported(line: AcreageLine) -> dict[str, Any]:
    """Its answers without those that we determine, which are no part of the acreage report."""
    return {name: value for name, value in line.answers.items() if name not in DETERMINED}


def describe_revision(before: AcreageLine, after: AcreageLine) -> str:
    def shown(value: Any) -> str:
        if value in (None, ""):
            return "none"
        return str(plain(value))

    changes = [
        f"{name.replace('_', ' ')} from {shown(getattr(before, name))} to "
        f"{shown(getattr(after, name))}"
        for name in REPORTED
        if getattr(before, name) != getattr(after, name)
    ]
    if as_reported(before) != as_reported(after):
        crop = after.unit.policy.provisions
        models = (crop.insurability.questions, crop.line)
        answers = [phrase for model in models for phrase in in_words(model, as_reported(after))]
        changes.append(f"answers now: {crop.worded('; '.join(answers)) or 'none'}")
    return "; ".join(changes)


def follow_share(
    before: AcreageLine, revised: AcreageLine, others: list[AcreageLine]
) -> list[Change]:
    """A unit has one share, so revising one field's revises the rest. Returns what changed."""
    if before.share == revised.share or revised.unit.structure == Unit.Structure.ENTERPRISE:
        return []
    changes = []
    for other in others:
        was = copy.copy(other)
        other.share = revised.share
        changes.append((other, describe_revision(was, other)))
    return changes


def adding_is_a_revision(unit: Unit) -> bool:
    """Lines typed in on the day of the first one are the original report."""
    midnight = unit.policy.county.now().replace(hour=0, minute=0, second=0, microsecond=0)
    return unit.lines.filter(entered_at__lt=midnight).exists()


@transaction.atomic
def save_line(line: AcreageLine, *, by: User, ground: str = "") -> AcreageLine:
    unit = line.unit
    check_line(line)
    others = list(unit.lines.exclude(pk=line.pk).select_related("type", "practice"))
    before = AcreageLine.objects.filter(pk=line.pk).first()
    followers = follow_share(before, line, others) if before else []
    check_lines_of(unit, [*others, line])
    if before:
        check_prevented_type(before, line)
    if line.prevented:
        check_type_once_prevented(line)
    if not before or before.practice_id != line.practice_id:
        structure.check_no_twin(unit, [line], structure.stored_enterprise_units(unit))
    if before:
        if change := describe_revision(before, line):
            _revise(before, line, [(line, change), *followers], by=by, ground=ground)
    elif not line.unreported and adding_is_a_revision(unit):
        added = f"added, with {plain(line.acres)} acres"
        _revise(None, line, [(line, added)], by=by, ground=ground)
    with attributed(by, ground=ground):
        line.save()
        following = AcreageLine.objects.filter(pk__in=[other.pk for other, _ in followers])
        following.update(share=line.share)
    if not before or before.label != line.label:
        boundaries.follow_renaming([line])
    restate(line, events_shown_by(before), events_shown_by(line))
    mark_policy_changed(unit.policy_id, "The acreage report was changed")
    return line


@transaction.atomic
def remove_line(line: AcreageLine, *, by: User, ground: str) -> None:
    change = f"removed, with its {plain(line.acres)} acres"
    _revise(line, None, [(line, change)], by=by, ground=ground)
    try:
        with attributed(by, ground=ground):
            line.delete()
    except ProtectedError:
        raise ValidationError(
            f"{line} has field records, so it stays. The adjuster can determine it to be 0 acres."
        ) from None
    companions = AcreageLine.objects.filter(shared_land=line.shared_land_id)
    if line.shared_land_id and companions.count() == 1:
        companions.update(shared_land=None)
    mark_policy_changed(line.unit.policy_id, "The acreage report was changed")


def _revise(
    before: AcreageLine | None,
    after: AcreageLine | None,
    changes: list[Change],
    *,
    by: User,
    ground: str,
) -> None:
    lines = [line for line, _ in changes]
    unit = lines[0].unit
    added = [line for line in lines if not line.pk]
    file = load_file(unit.policy_id)
    due = reporting_date(file, unit, *added)
    is_late = bool(due and unit.policy.county.today() > due)
    if due and is_late and ground in ("", Ground.IN_TIME):
        message = f"The acreage reporting date was {day(due)}. A revision now needs a ground."
        raise ValidationError({"ground": message})
    is_allowed = ground in (*PREVENTED_GROUNDS, Ground.ANSWERED)
    if is_late and any(line.prevented for line in lines) and not is_allowed:
        message = "Prevented acreage can be revised only for an error (BP 6(d)(2)(ii))."
        raise ValidationError({"ground": message})
    if message := objection(ground, Revision(file, before, after)):
        raise ValidationError({"ground": f"That ground does not hold. {message}"})
    for line, change in changes:
        AcreageRevision.objects.create(
            unit=unit, field=line.label, change=change, ground=ground or Ground.IN_TIME, made_by=by
        )


def set_season(unit: Unit, season: dict[str, Any], *, reason: str) -> None:
    set_seasons({unit: season}, reason=reason)


def set_seasons(seasons: Mapping[Unit, dict[str, Any]], *, reason: str) -> None:
    """Store what is expected of the season, for several units of one policy."""
    for unit, season in seasons.items():
        _check_season(unit, season)
    changed = {unit: season for unit, season in seasons.items() if season != unit.season}
    if not changed:
        return
    with transaction.atomic():
        restate_units(changed)
        for unit, season in changed.items():
            unit.season = season
        Unit.objects.bulk_update(changed, ["season"])
        mark_policy_changed(unit.policy_id, reason)


def _check_season(unit: Unit, season: dict[str, Any]) -> None:
    checked(Events, season)
    crop_year = unit.policy.crop_year
    errors = {}
    for name, value in season.items():
        if isinstance(value, str) and abs(int(value[:4]) - crop_year) > 1:
            errors[name] = f"That date is not in crop year {crop_year}."
    start = season.get("harvest_start", "")
    for name in UNIT_DATES:
        # A start that was only expected gives way to an end that has since been recorded.
        is_news = season.get(name) != unit.season.get(name)
        is_restated = start != unit.season.get("harvest_start")
        if season.get(name, start) < start and is_news and is_restated:
            errors[name] = "Harvest cannot end before it starts."
    if errors:
        raise ValidationError(errors)
