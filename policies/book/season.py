"""Keeping the one record of what happened, whichever form or column a fact arrives by.

A line's `ending`, `ended_on` and `replanted_on`, and two of a unit's season dates, are older ways
to say the same things. Writing one of them writes the events, and they are rewritten to match.
"""

from collections.abc import Mapping
from datetime import date, datetime

from policies.formats.facts import as_json, given
from policies.models import AcreageLine, FieldEvent, Unit
from policies.provisions.basic.insurability import Ending
from policies.provisions.basic.story import ENDS_INSURANCE, EventKind

Statement = tuple[EventKind, date]

UNIT_DATES = {
    "harvest_completed": EventKind.HARVESTED,
    "harvest_discontinued": EventKind.DISCONTINUED,
}


def events_shown_by(line: AcreageLine | None) -> set[Statement]:
    shown = set()
    if line and line.replanted_on:
        shown.add((EventKind.REPLANTED, line.replanted_on))
    if line and line.ending and line.ended_on:
        shown.add((Ending(line.ending).event, line.ended_on))
    return shown


def restate(line: AcreageLine, before: set[Statement], after: set[Statement]) -> None:
    """Bring a line's events from one set of statements to another, leaving the rest alone."""
    own = line.field_events.filter(part=None)
    for kind, on in before - after:
        own.filter(kind=kind, on=on).delete()
    for kind, on in sorted(after - before):
        if not own.filter(kind=kind, on=on).exists():
            FieldEvent.objects.create(unit_id=line.unit_id, line=line, kind=kind, on=on)


def summarize_line(line: AcreageLine) -> None:
    """Rewrite a line's older columns to match its events."""
    events = [each.as_event() for each in line.field_events.filter(part=None).order_by("on", "pk")]
    replanted = [event.on for event in events if event.kind is EventKind.REPLANTED]
    # The insured's own destruction of a crop is an act, which the findings show apart.
    endings = [
        event
        for event in events
        if event.kind in ENDS_INSURANCE and event.kind is not EventKind.TORN_OUT
    ]
    line.replanted_on = replanted[0] if replanted else None
    line.ending = ""
    line.ended_on = None
    if endings:
        first = endings[0]
        if ending := line.unit.policy.provisions.insurability.ending_of(first.kind):
            line.ending = ending.value
            line.ended_on = first.on
    line.save(update_fields=["replanted_on", "ending", "ended_on"])


def restate_units(seasons: Mapping[Unit, Mapping[str, object]]) -> None:
    """Write the events that new season dates stand for. One still to come is only a plan."""
    for name, kind in UNIT_DATES.items():
        units = [unit for unit, new in seasons.items() if new.get(name) != unit.season.get(name)]
        if not units:
            continue
        FieldEvent.objects.filter(unit__in=units, line=None, kind=kind).delete()
        dated = [unit for unit in units if name in seasons[unit]]
        events = [_event_of(unit, kind, str(seasons[unit][name])) for unit in dated]
        past = [event for event in events if event.on <= event.unit.policy.county.today()]
        FieldEvent.objects.bulk_create(past)


def _event_of(unit: Unit, kind: EventKind, when: str) -> FieldEvent:
    moment = datetime.fromisoformat(when)
    if moment.tzinfo:
        moment = moment.astimezone(unit.policy.county.zone)
    at = moment.time() if when[10:] else None
    return FieldEvent(unit=unit, kind=kind, on=moment.date(), at=at)


def summarize_unit(unit: Unit, kind: EventKind) -> None:
    """Rewrite a unit's season date, after its own event of this kind was recorded or removed."""
    for name in unit.policy.provisions.duties.season_dates():
        if UNIT_DATES.get(name) is not kind:
            continue
        event = unit.field_events.filter(line=None, kind=kind).first()
        when = as_json(event.as_event().moment) if event else None
        unit.refresh_from_db(fields=["season"])
        unit.season = given({**unit.season, name: when})
        unit.save(update_fields=["season"])
