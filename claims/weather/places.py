"""Counties by their FIPS codes, and distances in miles."""

import math
from collections import defaultdict
from functools import cache

from shapely import Point

from policies.formats.states import STATES, find_state
from policies.models import County
from policies.models.boundaries import Bounds
from policies.terms import county_outlines
from policies.terms.county_outlines import Area

# Good to half a percent anywhere in the States. A report's place is known to about half a mile.
MILES_PER_DEGREE = 69.05


def fips_of(county: County) -> str:
    """The county's five-digit code, or blank if it is not known."""
    if area := county_outlines.outline_of(county):
        return area.code
    if not county.code:
        return ""
    return STATES[county.state].code + county.code


@cache
def area_of(fips: str) -> Area | None:
    state = find_state(fips[:2])
    if not state:
        return None
    areas = county_outlines.counties_of(state.abbreviation)
    return next((area for area in areas if area.code == fips), None)


def locate(state: str, name: str, point: Point) -> Area | None:
    """The county of a report. The outlines are coarse, so the name that it gives comes first."""
    if state not in STATES:
        return None
    if named := county_outlines.named(state, name):
        return named
    areas = county_outlines.counties_of(state)
    return next((area for area in areas if area.shape.contains(point)), None)


class CountiesByFips:
    """Counties' ids by FIPS code. RMA divides a few counties, so one code can stand for two."""

    def __init__(self) -> None:
        self._ids: dict[str, list[int]] = defaultdict(list)
        self._states_read: set[str] = set()

    def ids(self, fips: str) -> list[int]:
        state = find_state(fips[:2])
        if state and state.abbreviation not in self._states_read:
            self._states_read.add(state.abbreviation)
            for county in County.objects.filter(state=state.abbreviation):
                self._ids[fips_of(county)].append(county.pk)
        if fips:
            return self._ids[fips]
        return []


def miles_between(first: Bounds, second: Bounds) -> float:
    """The distance between two boxes, which is 0 if they meet."""
    across = max(first[0] - second[2], second[0] - first[2], 0)
    up = max(first[1] - second[3], second[1] - first[3], 0)
    latitude = (first[1] + first[3] + second[1] + second[3]) / 4
    return math.hypot(across * math.cos(math.radians(latitude)), up) * MILES_PER_DEGREE


def widened(bounds: Bounds, miles: float) -> Bounds:
    west, south, east, north = bounds
    up = miles / MILES_PER_DEGREE
    across = up / math.cos(math.radians(min(max(abs(south), abs(north)) + up, 85)))
    return west - across, south - up, east + across, north + up


def around(boxes: list[Bounds]) -> Bounds:
    wests, souths, easts, norths = zip(*boxes, strict=True)
    return min(wests), min(souths), max(easts), max(norths)
