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
    """One for each set of counties in which it was in force at the same times. None is stored."""
    for event in _events(messages):
        counties_by_span = defaultdict(list)
        for county, span in sorted(_spans_by_county(event).items()):
            counties_by_span[span].append(county)
        sent = _time(event[0]["sent"])
        for span, counties in (counties_by_span or {Span(sent, sent): []}).items():
            yield _warning(event, span, counties)


def _time(text: str) -> datetime:
    return datetime.fromisoformat(text)


def _events(messages: Iterable[Message]) -> list[list[Message]]:
    """Numbers start anew on January 1, so one can come round again within weeks."""
    events: list[list[Message]] = []
    for message in sorted(messages, key=lambda each: (each["sent"], each["id"])):
        ended = max(_time(each["ends"]) for each in events[-1]) if events else None
        grace = timedelta(0) if message["is_first"] else LAST_WORD_WITHIN
        if not ended or _time(message["sent"]) > ended + grace:
            events.append([])
        events[-1].append(message)
    return events


def _spans_by_county(messages: list[Message]) -> dict[str, Span]:
    """A county is under it for as long as any of its zones is."""
    spans: dict[str, Span] = {}
    counties: dict[str, set[str]] = {}
    for message in messages:
        for area in message["zones"] or message["counties"]:
            spans[area] = _after(message, spans.get(area))
            # Nothing says which of a message's counties a zone is in, but it is in each message's.
            named = set(message["counties"]) if message["zones"] else {area}
            counties[area] = counties.get(area, named) & named or named
    found: dict[str, Span] = {}
    for area, span in spans.items():
        for county in counties[area] if span.begins < span.ends else ():
            begins, ends = found.get(county, span)
            found[county] = Span(min(begins, span.begins), max(ends, span.ends))
    return found


def _after(message: Message, before: Span | None) -> Span:
    sent = _time(message["sent"])
    stated = Span(_time(message["begins"]), _time(message["ends"]))
    begins, ends = before or stated
    if message["cancels"]:
        return Span(begins, min(ends, sent))
    # Its start can be moved only until it has come.
    if begins > sent:
        return stated
    return Span(begins, stated.ends)


def _warning(messages: list[Message], span: Span, counties: list[str]) -> StormWarning:
    standing = [each for each in messages if not each["cancels"]] or messages
    gravest = max(standing, key=lambda e: (e["kind"] == Hazard.HAIL, Decimal(e["size"] or 0)))
    shapes = [from_geojson(each["geometry"]) for each in standing if each["geometry"]]
    return StormWarning(
        number=gravest["number"],
        title=gravest["title"],
        kind=gravest["kind"],
        size=Decimal(gravest["size"]) if gravest["size"] else None,
        occurred_at=span.begins,
        ends_at=span.ends,
        counties=counties,
        geometry=as_geojson(shapely.union_all(shapes)) if shapes else {},
        messages={each["id"]: each for each in messages},
    )
