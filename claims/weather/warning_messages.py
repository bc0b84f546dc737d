"""What all the messages with one event number come to, in whatever order they arrived."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

import shapely

from claims.models import Hazard, StormWarning
from policies.formats.geometry import as_geojson, from_geojson

from .contents import Message

# An update may follow the end of its warning, to say that it has expired.
LAST_WORD_WITHIN = timedelta(days=1)


class Span(NamedTuple):
    begins: datetime
    ends: datetime


def warnings_from(messages: Iterable[Message]) -> Iterator[StormWarning]:
    """Unsaved warnings: one for each set of counties that were under it at the same times."""
    for event in _events(messages):
        counties_by_span = defaultdict(list)
        for county, span in sorted(_spans_by_county(event).items()):
            counties_by_span[span].append(county)
        if not counties_by_span:  # it was cancelled before it began, but its messages are kept
            sent = _time(event[0]["sent"])
            counties_by_span[Span(sent, sent)] = []
        for span, counties in counties_by_span.items():
            yield _warning(event, span, counties)


def _time(text: str) -> datetime:
    return datetime.fromisoformat(text)


def _events(messages: Iterable[Message]) -> list[list[Message]]:
    """The messages, sorted into the events that shared their number.

    Numbers start anew on January 1, so one can come round again within weeks.
    """
    events: list[list[Message]] = []
    for message in sorted(messages, key=lambda each: (each["sent"], each["id"])):
        if not events or _is_too_late(message, events[-1]):
            events.append([])
        events[-1].append(message)
    return events


def _is_too_late(message: Message, event: list[Message]) -> bool:
    """Whether it came too long after the event's end to belong to it."""
    ended = max(_time(earlier["ends"]) for earlier in event)
    grace = timedelta(0) if message["is_first"] else LAST_WORD_WITHIN
    return _time(message["sent"]) > ended + grace


def _spans_by_county(messages: list[Message]) -> dict[str, Span]:
    """When each county was under the warning, which is for as long as any of its zones was."""
    spans: dict[str, Span] = {}
    counties: dict[str, set[str]] = {}
    for message in messages:
        for area in message["zones"] or message["counties"]:
            spans[area] = _after(message, spans.get(area))
            # Nothing says which of a message's counties a zone is in, but it is in each message's.
            named = set(message["counties"]) if message["zones"] else {area}
            in_every_message = counties.get(area, named) & named
            counties[area] = in_every_message or named
    by_county: dict[str, Span] = {}
    for area, span in spans.items():
        if span.begins >= span.ends:
            continue
        for county in counties[area]:
            begins, ends = by_county.get(county, span)
            by_county[county] = Span(min(begins, span.begins), max(ends, span.ends))
    return by_county


def _after(message: Message, before: Span | None) -> Span:
    """An area's span once this message is taken into account."""
    sent = _time(message["sent"])
    announced = Span(_time(message["begins"]), _time(message["ends"]))
    begins, ends = before or announced
    if message["cancels"]:
        return Span(begins, min(ends, sent))
    # Its start can be moved only until it has come.
    if begins > sent:
        return announced
    return Span(begins, announced.ends)


def _gravity(message: Message) -> tuple[bool, Decimal]:
    return message["kind"] == Hazard.HAIL, Decimal(message["size"] or 0)


def _warning(messages: list[Message], span: Span, counties: list[str]) -> StormWarning:
    standing = [each for each in messages if not each["cancels"]] or messages
    gravest = max(standing, key=_gravity)
    shapes = [from_geojson(each["geometry"]) for each in standing if each["geometry"]]
    geometry = as_geojson(shapely.union_all(shapes)) if shapes else {}
    size = Decimal(gravest["size"]) if gravest["size"] else None
    return StormWarning(
        number=gravest["number"],
        title=gravest["title"],
        kind=gravest["kind"],
        size=size,
        occurred_at=span.begins,
        ends_at=span.ends,
        counties=counties,
        geometry=geometry,
        messages={each["id"]: each for each in messages},
    )
