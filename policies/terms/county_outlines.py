"""The Census Bureau's outlines of states and counties, simplified for a national map."""

import gzip
import json
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import shapely
from shapely import MultiPolygon, Polygon

from policies.formats.geometry import areas_of
from policies.formats.states import STATES
from policies.models import County

from .counties import STATES_WITH_CITIES, county_key, without_its_half

PLACES = 4


class Area(NamedTuple):
    # FIPS: a state's two digits, and a county's three more.
    code: str
    name: str
    shape: MultiPolygon


@cache
def _topology() -> dict[str, Any]:
    content = gzip.decompress(Path(__file__).with_suffix(".json.gz").read_bytes())
    topology: dict[str, Any] = json.loads(content)
    return topology


def _arc(index: int) -> list[tuple[float, float]]:
    """TopoJSON keeps each border once, as steps on a grid. A negative index runs it backwards."""
    topology = _topology()
    width, height = topology["transform"]["scale"]
    west, south = topology["transform"]["translate"]
    place = index if index >= 0 else ~index
    steps = topology["arcs"][place]
    columns = accumulate(step[0] for step in steps)
    rows = accumulate(step[1] for step in steps)
    points = [
        (round(west + column * width, PLACES), round(south + row * height, PLACES))
        for column, row in zip(columns, rows, strict=True)
    ]
    if index >= 0:
        return points
    return points[::-1]


def _ring(arcs: list[int]) -> list[tuple[float, float]]:
    return [point for index in arcs for point in _arc(index)]


def _area(geometry: dict[str, Any]) -> Area:
    polygons = []
    if geometry["type"] == "MultiPolygon":
        pieces = geometry["arcs"]
    else:
        pieces = [geometry["arcs"]]
    for rings in pieces:
        shell, *holes = map(_ring, rings)
        if len(shell) > 3:  # simplifying has left some islands and cities with no area
            polygons.append(Polygon(shell, [hole for hole in holes if len(hole) > 3]))
    shape = areas_of(shapely.make_valid(MultiPolygon(polygons), method="structure"))
    return Area(geometry["id"], geometry["properties"]["name"], shape)


@cache
def states() -> list[Area]:
    return [_area(each) for each in _topology()["objects"]["states"]["geometries"]]


@cache
def counties_of(state: str) -> list[Area]:
    geometries = _topology()["objects"]["counties"]["geometries"]
    areas = (_area(each) for each in geometries if each["id"].startswith(STATES[state].code))
    return [area for area in areas if not area.shape.is_empty]


@cache
def _by_key(state: str) -> dict[str, Area]:
    areas = {}
    for area in counties_of(state):
        is_city = state in STATES_WITH_CITIES and area.code[2:] >= "500"
        name = f"{area.name} city" if is_city else area.name
        areas[county_key(name)] = area
        areas[area.code[2:]] = area
    return areas


def outline_of(county: County) -> Area | None:
    """By name first, since the code may be blank, or RMA's own for half a county."""
    known = _by_key(county.state)
    keys = (county.key, f"{county.key}city", county_key(without_its_half(county.name)), county.code)
    return next(filter(None, map(known.get, keys)), None)


def named(state: str, name: str) -> Area | None:
    return _by_key(state).get(county_key(name))
