"""The dates from which a unit's duties run. A plan stands in until the thing has happened."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta

from .field import Field
from .story import Event, EventKind, Story, Ticket

# Dates as close as this are of one cutting, since a stand needs longer to grow back.
ONE_CUTTING = timedelta(days=14)
FIRST_OF = {
    "harvest_should_start": EventKind.NOT_HARVESTED,
    "grazing_start": EventKind.GRAZED,
}


def season_dates(plans: Mapping[str, object], fields: Sequence[Field]) -> dict[str, object]:
    """The `events` of a deadline case: what has happened, and the plans for what has not."""
    stories = [field.story for field in fields if field.is_planted]
    happened: dict[str, object] = {
        name: _first(_days(stories, kind)) for name, kind in FIRST_OF.items()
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
    grazed = _days(stories, EventKind.GRAZED_DORMANT)
    return bool(plan and any(abs(when - plan) <= ONE_CUTTING for when in grazed))


def _cuttings_skipped(stories: Sequence[Story]) -> list[date]:
    """For each cutting that was skipped, the first day on which it was due on any field."""
    first: dict[int | None, date] = {}
    for event in _events(stories, EventKind.CUTTING_SKIPPED):
        first[event.cutting] = min(event.on, first.get(event.cutting, event.on))
    return sorted(first.values())


def _events(stories: Sequence[Story], *kinds: EventKind) -> list[Event]:
    return [event for story in stories for event in story.all(*kinds)]


def _days(stories: Sequence[Story], *kinds: EventKind) -> list[date]:
    return [event.on for event in _events(stories, *kinds)]


def _tickets(stories: Sequence[Story]) -> list[Ticket]:
    return [ticket for story in stories for ticket in story.tickets]


def _first(dates: Iterable[date | None]) -> date | None:
    return min(filter(None, dates), default=None)


def _harvest_start(plan: date | None, stories: Sequence[Story]) -> date | None:
    """A ticket shows only that harvest had begun by its date, so an earlier plan stands."""
    begun = _days(stories, EventKind.HARVEST_BEGUN, EventKind.CUT)
    over = _days(stories, EventKind.HARVESTED, EventKind.DISCONTINUED)
    tickets = [ticket.dated for ticket in _tickets(stories)]
    return _first([_first(begun) or plan, *over, *tickets])


def _harvest_completed(stories: Sequence[Story]) -> date | None:
    if not all(story.ending for story in stories):
        return None
    finished = [story.harvest_finished for story in stories]
    return max((event.on for event in finished if event), default=None)


def _harvest_discontinued(stories: Sequence[Story]) -> date | None:
    """When harvest first stopped on any field. To finish a field counts as stopping."""
    stops = _events(stories, EventKind.DISCONTINUED, EventKind.HARVESTED)
    # A stop with no time of day stands for the end of its day.
    first = min(stops, key=lambda event: (event.on, event.at is None, event.at), default=None)
    if not first:
        return None
    return first.moment


def first_direct_sale(stories: Sequence[Story]) -> date | None:
    events = _days(stories, EventKind.SOLD_DIRECT)
    tickets = [ticket.dated for ticket in _tickets(stories) if ticket.kind == "direct"]
    return _first([*events, *tickets])


def _days_of_cutting(stories: Sequence[Story], damaged: date | None) -> list[date]:
    """The first day of each numbered cutting, and the days of the records that have no number."""
    numbered: dict[int, list[date]] = {}
    days: list[date] = []
    for event in _events(stories, EventKind.CUT, EventKind.CUTTING_REMOVED, EventKind.HARVESTED):
        if event.cutting:
            numbered.setdefault(event.cutting, []).append(event.on)
        else:
            days.append(event.on)
    unnumbered_tickets = []
    for ticket in _tickets(stories):
        if ticket.dated and ticket.cutting:
            numbered.setdefault(ticket.cutting, []).append(ticket.dated)
        elif ticket.dated and ticket.dated >= (damaged or date.min):
            unnumbered_tickets.append(ticket.dated)
    days += map(min, numbered.values())
    if unnumbered_tickets:
        # Hay is sold from the barn for months, so such tickets stand for one cutting at the most.
        days.append(min(unnumbered_tickets))
    return days


def cuttings(plan: date | None, fields: Sequence[Field], *, damaged: date | None) -> list[date]:
    """The day on which each of a unit's cuttings began, and then the one that is expected."""
    stories = [field.story for field in fields if field.is_planted]
    starts: list[date] = []
    for when in sorted(_days_of_cutting(stories, damaged)):
        if not starts or when - starts[-1] > ONE_CUTTING:
            starts.append(when)
    is_over = bool(stories) and all(story.ending for story in stories)
    if plan and (not starts or (plan - starts[-1] > ONE_CUTTING and not is_over)):
        starts.append(plan)
    return starts
