"""Recording what happened to a field, and dividing a field whose parts fared differently."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError

from policies.book import season
from policies.formats.facts import checked
from policies.models import AcreageLine, FieldEvent, FieldPart, Unit, User
from policies.provisions.basic.numbers import total
from policies.provisions.basic.story import OF_A_CUTTING, Act, EventKind
from policies.provisions.wording import day, trimmed

from .entries import finish, not_in_future
from .models import Finding
from .summaries import EVENT_OF_ACT, summarize

# What can be said of a unit as a whole. Anything else is said of each field.
OF_A_UNIT = (
    EventKind.HARVESTED,
    EventKind.HARVEST_BEGUN,
    *OF_A_CUTTING,
    EventKind.DISCONTINUED,
    EventKind.SOLD_DIRECT,
)


def _check(event: FieldEvent) -> None:
    unit = event.unit
    line = event.line
    kind = event.kind
    crop = unit.policy.provisions
    if kind not in crop.event_labels:
        offered = ", ".join(crop.event_labels)
        raise ValidationError({"kind": f"An event of this crop is one of: {offered}."})
    if not line and kind not in OF_A_UNIT:
        raise ValidationError({"line": "Say which field."})
    if line and line.prevented and kind != EventKind.SECOND_CROP:
        raise ValidationError({"line": f"{line} was never planted."})
    of_the_field = FieldEvent.objects.filter(line=line, part=None, kind=kind)
    if event.part and kind == EventKind.REPLANTED and not of_the_field.exists():
        message = "Record the replanting on the field, and give its acres in the findings."
        raise ValidationError({"line": message})
    _check_date(event)
    if kind == EventKind.REPLANTED:
        finding = Finding.objects.filter(line=line).first()
        if finding and finding.facts.get("not_replanted"):
            raise ValidationError({"kind": "Its findings say that it was not replanted."})
    if kind in OF_A_CUTTING:
        _check_cutting(event)


def _check_date(event: FieldEvent) -> None:
    unit = event.unit
    crop_year = unit.policy.crop_year
    not_in_future(unit, on=event.on)
    if abs(event.on.year - crop_year) > 1:
        raise ValidationError({"on": f"That date is not in crop year {crop_year}."})
    if event.line:
        lines = [event.line]
    else:
        lines = list(unit.lines.select_related("type", "practice", "misreport"))
    sown = [line.determined.planted_on for line in lines]
    first_sown = min(filter(None, sown), default=None)
    if first_sown and event.on < first_sown:
        raise ValidationError({"on": f"That is before it was planted, {day(first_sown)}."})


def _order_in_the_season(event: FieldEvent) -> tuple[int | None, bool]:
    """By cutting, and within one, the cut before anything else."""
    return event.cutting, event.kind != EventKind.CUT


def _check_cutting(event: FieldEvent) -> None:
    if not event.cutting:
        if event.kind != EventKind.CUT:
            raise ValidationError({"cutting": "Say which cutting."})
        return
    here = event.unit.field_events.filter(line=event.line, part=event.part, kind__in=OF_A_CUTTING)
    for other in here.exclude(cutting=None).exclude(cutting=event.cutting, kind=event.kind):
        assert other.cutting
        said = f"“{other.get_kind_display()}” is on file for cutting {other.cutting}"
        kinds = {event.kind, other.kind}
        if other.cutting == event.cutting and EventKind.CUTTING_SKIPPED in kinds:
            raise ValidationError({"kind": f"{said}. Remove that first."})
        if other.cutting != event.cutting and EventKind.CUTTING_REMOVED in kinds:
            continue  # hay can lie in the field until after the next cutting
        first, second = sorted([event, other], key=_order_in_the_season)
        if first.on > second.on:
            raise ValidationError({"on": f"{said} on {day(other.on)}, which is out of order."})


@transaction.atomic
def record_event(event: FieldEvent, *, by: User) -> FieldEvent:
    """Store an event. One that can happen only once replaces any earlier record of it."""
    if event.part:
        event.line = event.part.line
    if event.kind not in OF_A_CUTTING:
        event.cutting = None
    _check(event)
    same = event.unit.field_events.filter(
        line=event.line, part=event.part, kind=event.kind, cutting=event.cutting
    )
    if EventKind(event.kind).recurs and not event.cutting:
        same = same.filter(on=event.on)
    event.pk = same.values_list("pk", flat=True).first()
    same.exclude(pk=event.pk).delete()
    event.save()
    _after_a_change(event, by=by)
    return event


@transaction.atomic
def remove_event(event: FieldEvent, *, by: User) -> None:
    if event.kind == EventKind.REPLANTED and not event.part:
        finding = Finding.objects.filter(line=event.line).first()
        if finding and ("replant" in finding.facts or finding.replanted_type_id):
            raise ValidationError("The field's findings describe this replanting. Clear it there.")
    event.delete()
    _after_a_change(event, by=by)


@transaction.atomic
def agree_on_date(events: Sequence[FieldEvent], on: date, *, by: User) -> None:
    """Settle records of one thing that disagree."""
    wrong = [event for event in events if event.on != on]
    right = next((event for event in events if event.on == on), None)
    for event in wrong:
        if not right or event.line_id != right.line_id:
            event.on = on
            event.save()
        else:
            event.delete()
        _after_a_change(event, by=by)


@transaction.atomic
def change_kind(event: FieldEvent, kind: EventKind, *, by: User) -> None:
    event.kind = kind.value
    _check(event)
    event.save()
    _after_a_change(event, by=by)


def _after_a_change(event: FieldEvent, *, by: User) -> None:
    if not event.line:
        season.summarize_unit(event.unit, EventKind(event.kind))
    elif not event.part:
        summarize(event.line)
    finish(event.unit, by=by, reason="What happened in the season was changed")


def events_shown_by(line: AcreageLine, finding: Finding | None) -> set[season.Statement]:
    """The events that the summary columns of a line, and of its finding, stand for."""
    shown = season.events_shown_by(line)
    if finding and finding.action and finding.acted_on:
        kind = EVENT_OF_ACT.get(Act(finding.action), EventKind.REPLANTED)
        shown.add((kind, finding.acted_on))
    return shown


def determined_acres(line: AcreageLine) -> Decimal:
    finding = Finding.objects.filter(line=line, acres__isnull=False).first()
    acres: Decimal = finding.acres if finding else line.acres
    return acres


@transaction.atomic
def save_part(part: FieldPart, *, by: User, moved: Sequence[FieldEvent] = ()) -> FieldPart:
    """`moved` are events of the whole field that were true of this part alone."""
    line = part.line
    others = list(line.parts.exclude(pk=part.pk))
    taken = {each.name.casefold() for each in others}
    if not part.name:
        numbered = (f"part {number}" for number in range(1, 999))
        part.name = next(name for name in numbered if name not in taken)
    if line.prevented and part.facts.keys() - {"second_crop"}:
        raise ValidationError({"acres": f"{line} was never planted, so it has no such finding."})
    if part.name.casefold() in taken:
        raise ValidationError({"name": f"{line} already has a part of that name."})
    left = determined_acres(line) - total(each.acres for each in others)
    if not 0 < part.acres <= left:
        raise ValidationError({"acres": f"Give more than 0, up to the {trimmed(left)} acres left."})
    checked(line.unit.policy.provisions.line, {**part.facts, "id": "A", "type": "A", "acres": 1})
    is_new = not part.pk
    part.save()
    if is_new:
        _adopt_appraisals(part)
    if moved:
        line.field_events.filter(pk__in=[event.pk for event in moved]).update(part=part)
        summarize(line)
    finish(line.unit, by=by, reason=f"Field {line.label} was divided")
    return part


def _adopt_appraisals(part: FieldPart) -> None:
    """Give a new part the appraisals already made of it, found by its name or its acres."""
    loose = part.line.appraisals.filter(part=None, struck_at=None)
    named = loose.filter(subfield__iexact=part.name)
    same_size = loose.filter(acres=part.acres)
    is_the_only_one = len({each.subfield for each in same_size}) == 1
    is_unlike_the_rest = 2 * part.acres != determined_acres(part.line)
    if named.exists():
        named.update(part=part)
    elif is_the_only_one and is_unlike_the_rest:
        same_size.update(part=part)


@transaction.atomic
def remove_part(part: FieldPart, *, by: User) -> None:
    """Its events go with it, and its appraisals go back to the field."""
    unit: Unit = part.line.unit
    part.field_events.all().delete()
    part.appraisals.update(part=None)
    try:
        part.delete()
    except ProtectedError:
        raise ValidationError(f"{part} has records of its own, so it stays.") from None
    finish(unit, by=by, reason=f"A part of field {part.line.label} was removed")
