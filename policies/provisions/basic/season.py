"""The dates from which a unit's duties run. A plan stands in until the thing has happened."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from .field import Field
from .story import EventKind, Story

# Dates as close as this are of one cutting, since a stand needs longer to grow back.
ONE_CUTTING = timedelta(days=14)
FIRST_OF = {
    "harvest_should_start": EventKind.NOT_HARVESTED,
    "grazing_start": EventKind.GRAZED,
}


def season_dates(plans: Mapping[str, object], fields: Sequence[Field]) -> dict[str, object]:
    """As the `events` of a deadline case."""
    stories = [field.story for field in fields if field.is_planted]
    happened: dict[str, object] = {
        name: _first(event.on for story in stories for event in story.all(kind))
        for name, kind in FIRST_OF.items()
    }
    happened["harvest_start"] = _harvest_start(planned(plans, "harvest_start"), stories)
    happened["harvest_completed"] = _harvest_completed(stories)
    happened["harvest_discontinued"] = _harvest_discontinued(stories)
    happened["direct_sale_start"] = first_direct_sale(stories)
    happened["cuttings_skipped"] = _cuttings_skipped(stories)
    grazing = planned(plans, "grazing_start")
    if _is_after_insurance(grazing, fields) or _was_in_dormancy(grazing, stories):
        plans = {name: when for name, when in plans.items() if name != "grazing_start"}
    return {**plans, **{name: when for name, when in happened.items() if when}}


def planned(plans: Mapping[str, object], name: str) -> date | None:
    if name in plans:
        return date.fromisoformat(str(plans[name])[:10])
    return None


def _is_after_insurance(when: date | None, fields: Sequence[Field]) -> bool:
    ends = [field.standing.ends for field in fields if field.is_planted]
    return bool(when and ends and all(end and end.date < when for end in ends))


def _was_in_dormancy(plan: date | None, stories: Sequence[Story]) -> bool:
    grazed = [event.on for story in stories for event in story.all(EventKind.GRAZED_DORMANT)]
    return bool(plan and any(abs(when - plan) <= ONE_CUTTING for when in grazed))


def _cuttings_skipped(stories: Sequence[Story]) -> list[date]:
    """The first day on which each should have started, on any field."""
    first: dict[int | None, date] = {}
    for event in (each for story in stories for each in story.all(EventKind.CUTTING_SKIPPED)):
        first[event.cutting] = min(event.on, first.get(event.cutting, event.on))
    return sorted(first.values())


def _first(dates: Iterable[date | None]) -> date | None:
    return min(filter(None, dates), default=None)


def _harvest_start(plan: date | None, stories: Sequence[Story]) -> date | None:
    """A ticket shows only that harvest had begun by its date, so an earlier plan stands."""
    begun = [e.on for story in stories for e in story.all(EventKind.HARVEST_BEGUN, EventKind.CUT)]
    over = [e.on for s in stories for e in s.all(EventKind.HARVESTED, EventKind.DISCONTINUED)]
    tickets = [ticket.dated for story in stories for ticket in story.tickets]
    return _first([_first(begun) or plan, *over, *tickets])


def _harvest_completed(stories: Sequence[Story]) -> date | None:
    if not all(story.ending for story in stories):
        return None
    finished = [story.harvest_finished for story in stories]
    return max((event.on for event in finished if event), default=None)


def _harvest_discontinued(stories: Sequence[Story]) -> date | None:
    """To finish a field is to discontinue its harvest."""
    stops = [e for story in stories for e in story.all(EventKind.DISCONTINUED, EventKind.HARVESTED)]
    first = min(stops, key=lambda event: (event.on, event.at is None, event.at), default=None)
    if not first:
        return None
    return first.moment


def first_direct_sale(stories: Sequence[Story]) -> date | None:
    events = [event.on for story in stories for event in story.all(EventKind.SOLD_DIRECT)]
    tickets = [each.dated for story in stories for each in story.tickets if each.kind == "direct"]
    return _first([*events, *tickets])


def cuttings(plan: date | None, fields: Sequence[Field], *, damaged: date | None) -> list[date]:
    """The day on which each of a unit's cuttings began, and then the one that is expected."""
    stories = [field.story for field in fields if field.is_planted]
    numbered: dict[int, list[date]] = {}
    days: list[date] = []
    unnumbered_tickets = []
    for story in stories:
        for event in story.all(EventKind.CUT, EventKind.CUTTING_REMOVED, EventKind.HARVESTED):
            (numbered.setdefault(event.cutting, []) if event.cutting else days).append(event.on)
        for ticket in story.tickets:
            if ticket.dated and ticket.cutting:
                numbered.setdefault(ticket.cutting, []).append(ticket.dated)
            elif ticket.dated and ticket.dated >= (damaged or date.min):
                unnumbered_tickets.append(ticket.dated)
    days += map(min, numbered.values())
    # Hay is sold from the barn for months, so such tickets stand for one cutting at the most.
    days += sorted(unnumbered_tickets)[:1]

    starts: list[date] = []
    for when in sorted(days):
        if not starts or when - starts[-1] > ONE_CUTTING:
            starts.append(when)
    is_over = bool(stories) and all(story.ending for story in stories)
    if plan and (not starts or (plan - starts[-1] > ONE_CUTTING and not is_over)):
        starts.append(plan)
    return starts
