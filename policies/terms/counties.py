"""The directory of US counties, and finding one by the name that someone typed."""

import re
from collections import Counter, defaultdict
from datetime import datetime
from difflib import get_close_matches
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django.db.models import QuerySet

from policies.formats.parsing import fold
from policies.formats.states import STATES, State, find_state
from policies.models import County

_KIND = re.compile(r" (county|co|parish|city and borough|borough|census area|municip\w+)$")
_SAINT = re.compile(r"^(sainte?|ste?) ")
_HALF = re.compile(r"^(East|West) ", re.IGNORECASE)
# Codes from 500 up are independent cities, but in these states only.
STATES_WITH_CITIES = ("MD", "MO", "NV", "VA")
# A ZIP code that crosses a state line lists its county under the wrong state.
ACROSS_THE_LINE = {
    "GA": "cleburne",
    "ND": "mcpherson",
    "NE": "todd",
    "OR": "modoc",
    "PA": "monongalia",
    "VA": "mcdowell",
    "WV": "washington",
}
ZONE_NAMES = {
    "America/New_York": "Eastern time",
    "America/Chicago": "Central time",
    "America/Denver": "Mountain time",
    "America/Phoenix": "Arizona time",
    "America/Los_Angeles": "Pacific time",
    "America/Anchorage": "Alaska time",
    "Pacific/Honolulu": "Hawaii time",
}


def county_key(name: str) -> str:
    words = re.sub(r" cty$", " city", _KIND.sub("", fold(name)))
    return _SAINT.sub("st", words).replace(" the ", "").replace(" ", "")


def without_its_half(name: str) -> str:
    return _HALF.sub("", name)


@cache
def _directory() -> list[dict[str, object]]:
    """Each county with the time zone of most of its ZIP codes."""
    import zipcodes

    known_zones = available_timezones()
    names: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    zones: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    key_of = cache(county_key)
    for place in zipcodes.list_all():
        if place["state"] in STATES and place["county"] and place["timezone"] in known_zones:
            county = place["state"], key_of(place["county"])
            names[county][place["county"]] += 1
            zones[county][place["timezone"]] += 1
    return [
        {
            "state": state,
            "key": key,
            "name": names[state, key].most_common(1)[0][0],
            "time_zone": counted.most_common(1)[0][0],
            "is_split": len({_offsets(zone) for zone in counted}) > 1,
        }
        for (state, key), counted in zones.items()
        if ACROSS_THE_LINE.get(state) != key
    ]


def _offsets(zone: str) -> tuple[object, ...]:
    return tuple(datetime(2025, month, 1, tzinfo=ZoneInfo(zone)).utcoffset() for month in (1, 7))


def seed_counties() -> None:
    if not County.objects.exists():
        County.objects.bulk_create(County(**county) for county in _directory())


def is_in_the_directory(county: County) -> bool:
    return any(
        (entry["state"], entry["key"]) == (county.state, county.key) for entry in _directory()
    )


def zone_name(zone: str) -> str:
    """As people say it, such as “Central time”, where the zone is one of the usual ones."""
    return ZONE_NAMES.get(zone, zone)


def us_time_zones() -> list[str]:
    return sorted(set(County.objects.values_list("time_zone", flat=True)))


class Counties:
    """The directory in memory, a state at a time, for imports that look up many."""

    def __init__(self) -> None:
        self._states: dict[str, list[County]] = {}

    def of(self, state: str) -> list[County]:
        if state not in self._states:
            self._states[state] = list(County.objects.filter(state=state))
        return self._states[state]

    def loaded(self) -> list[County]:
        return [county for state in self._states.values() for county in state]

    def by_code(self, state: str, code: str) -> County | None:
        return next((county for county in self.of(state) if county.code == code), None)

    def by_name(self, state: str, name: str) -> County | None:
        key = county_key(name)
        by_key = {county.key or county_key(county.name): county for county in self.of(state)}
        return by_key.get(key) or by_key.get(f"{key}city")

    def named(self, state: State, name: str) -> County:
        if county := self.by_name(state.abbreviation, name):
            return county
        # RMA's code for half a county can pass to the whole of it.
        whole = self.by_name(state.abbreviation, without_its_half(name))
        if whole and whole.code:
            return whole
        names = {county.key: county.name for county in self.of(state.abbreviation)}
        guesses = [names[key] for key in get_close_matches(county_key(name), names, n=2)]
        hint = f" Did you mean {' or '.join(guesses)}?" if guesses else ""
        raise ValueError(f"{state.name} has no county named “{name}”.{hint}")

    def add(self, state: str, code: str, name: str = "") -> County:
        """A county of RMA's that the directory lacks, or of which only the code is known yet."""
        neighbours = self.of(state)
        parent = None
        if name:
            parent = self.by_name(state, without_its_half(name))
        alike = [parent] if parent else neighbours
        zones = Counter(county.time_zone for county in alike)
        county = County.objects.create(
            state=state,
            code=code,
            name=name or f"County {code}",
            key=county_key(name),
            time_zone=zones.most_common(1)[0][0],
            is_split=len({_offsets(zone) for zone in zones}) > 1,
        )
        neighbours.append(county)
        return county


def find_county(text: str) -> County:
    """From “Orleans, NY” or “Saint Lawrence County New York”; the state may go if it is plain."""
    words = text.replace(",", " ").split()
    for length in (3, 2, 1):
        state = find_state(" ".join(words[-length:]))
        if state and len(words) > length:
            name = " ".join(words[:-length])
            if length > 1 or Counties().by_name(state.abbreviation, name) or "," in text:
                return Counties().named(state, name)
    counties = list(County.objects.filter(key=county_key(text)).exclude(key=""))
    if len(counties) > 1:
        states = ", ".join(county.state for county in counties)
        raise ValueError(f"“{text}” could be in any of {states}. Add the state.")
    if not counties:
        raise ValueError(f"No county is named “{text}”. Write it like Orleans, NY.")
    return counties[0]


def suggest_counties(text: str) -> QuerySet[County]:
    name, _, state = text.partition(",")
    counties = County.objects.filter(key__startswith=county_key(name)).exclude(key="")
    for wrong_state, key in ACROSS_THE_LINE.items():  # an older office has them on file
        counties = counties.exclude(state=wrong_state, key=key)
    if len(state.strip()) <= 2:
        counties = counties.filter(state__startswith=state.strip().upper())
    return counties.order_by("name", "state")[:40]
