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
    stated = set()
    if line and line.replanted_on:
        stated.add((EventKind.REPLANTED, line.replanted_on))
    if line and line.ending and line.ended_on:
        stated.add((Ending(line.ending).event, line.ended_on))
    return stated


def restate(line: AcreageLine, before: set[Statement], after: set[Statement]) -> None:
    """Change only the events of which the two differ."""
    own = line.field_events.filter(part=None)
    for kind, on in before - after:
        own.filter(kind=kind, on=on).delete()
    for kind, on in sorted(after - before):
        if not own.filter(kind=kind, on=on).exists():
            FieldEvent.objects.create(unit_id=line.unit_id, line=line, kind=kind, on=on)


def summarize_line(line: AcreageLine) -> None:
    events = [each.as_event() for each in line.field_events.filter(part=None).order_by("on", "pk")]
    replanted = [event.on for event in events if event.kind is EventKind.REPLANTED]
    # The insured's own destruction of a crop is an act, which the findings show apart.
    endings = [e for e in events if e.kind in ENDS_INSURANCE and e.kind is not EventKind.TORN_OUT]
    ending = (
        line.unit.policy.provisions.insurability.ending_of(endings[0].kind) if endings else None
    )
    line.replanted_on = replanted[0] if replanted else None
    line.ending = ending.value if ending else ""
    line.ended_on = endings[0].on if ending else None
    line.save(update_fields=["replanted_on", "ending", "ended_on"])


def restate_units(seasons: Mapping[Unit, Mapping[str, object]]) -> None:
    """A date that is still to come is only a plan."""
    for name, kind in UNIT_DATES.items():
        units = [unit for unit, new in seasons.items() if new.get(name) != unit.season.get(name)]
        if not units:
            continue
        FieldEvent.objects.filter(unit__in=units, line=None, kind=kind).delete()
        stated = [unit for unit in units if name in seasons[unit]]
        events = [_event_of(unit, kind, str(seasons[unit][name])) for unit in stated]
        past = [event for event in events if event.on <= event.unit.policy.county.today()]
        FieldEvent.objects.bulk_create(past)


def _event_of(unit: Unit, kind: EventKind, when: str) -> FieldEvent:
    moment = datetime.fromisoformat(when)
    if moment.tzinfo:
        moment = moment.astimezone(unit.policy.county.zone)
    at = moment.time() if when[10:] else None
    return FieldEvent(unit=unit, kind=kind, on=moment.date(), at=at)


def summarize_unit(unit: Unit, kind: EventKind) -> None:
    """After the unit's own event of this kind has been recorded or removed."""
    asked = unit.policy.provisions.duties.season_dates()
    for name in (name for name in asked if UNIT_DATES.get(name) is kind):
        event = unit.field_events.filter(line=None, kind=kind).first()
        unit.refresh_from_db(fields=["season"])
        unit.season = given({**unit.season, name: event and as_json(event.as_event().moment)})
        unit.save(update_fields=["season"])
