"""Outlines in longitude and latitude: mending them, measuring them, and laying them flat."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy
import shapely
from pyproj import Geod
from shapely import MultiPolygon, Polygon
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

ELLIPSOID = Geod(ellps="WGS84")
SQUARE_METRES_PER_ACRE = Decimal("4046.8564224")
METRES_PER_FOOT = 0.3048
METRES_PER_MILE = 1609.344
# With fewer, the rounding shows in a county's total.
DEGREE_PLACES = 9
MOST_POINTS = 50_000
MOST_ACRES = 10**8
# Nothing grows further south. An eastern field lands there if its two numbers are swapped.
ANTARCTIC = -60
# An outline this many times as long as it is wide can cross itself too often to be mended.
SCRIBBLE = 100

Ring = Sequence[Sequence[float]]
# A shell, and then its holes.
Rings = Sequence[Ring]


class OutlineError(ValueError):
    pass


class Mended(NamedTuple):
    shape: MultiPolygon
    # Blank if it needed none.
    repair: str


def mend(polygons: Sequence[Rings]) -> Mended:
    check_points(sum(len(ring) for rings in polygons for ring in rings))
    pieces = list(filter(None, map(_polygon, polygons)))
    shape = MultiPolygon(pieces)
    repair = ""
    if not shape.is_valid:
        west, south, east, north = shape.bounds
        if shape.length > SCRIBBLE * math.hypot(east - west, north - south):
            raise OutlineError("Its outline is too tangled to be mended.")
        shape = areas_of(shapely.make_valid(shape, method="structure", keep_collapsed=False))
        repair = "Its outline crossed or touched itself, and was mended."
    acres = acres_of(shape)
    if not acres:
        raise OutlineError("Its outline encloses no land.")
    if acres >= MOST_ACRES:
        raise OutlineError(f"It encloses {acres:,.0f} acres, which is no field.")
    return Mended(shapely.orient_polygons(shape), repair)


def check_points(count: int) -> None:
    if count > MOST_POINTS:
        raise OutlineError(f"It has {count:,} points. The limit is {MOST_POINTS:,} for one shape.")


def _polygon(rings: Rings) -> Polygon | None:
    """A ring of fewer than three points has no area, and is left out."""
    points = [_degrees(ring) for ring in rings if len(ring)]
    if not points or len(points[0]) < 3:
        return None
    return Polygon(points[0], [hole for hole in points[1:] if len(hole) >= 3])


def _degrees(ring: Ring) -> Any:
    points = numpy.array(ring, dtype=float)
    longitudes = points[:, 0]
    latitudes = points[:, 1]
    if not numpy.isfinite(points).all():
        raise OutlineError("It has a point that is nowhere on Earth.")
    if abs(points).max() > 180:
        raise OutlineError(
            "Its points are not longitudes and latitudes, and nothing names their projection. "
            "Export it in WGS 84, or as a zipped shapefile with its .prj."
        )
    if latitudes.max() > 90 or latitudes.min() < ANTARCTIC:
        raise OutlineError("Its latitudes cannot be right. Each point gives its longitude first.")
    if longitudes.max() - longitudes.min() > 180:
        raise OutlineError("It reaches more than half way round the Earth.")
    return points.round(DEGREE_PLACES)


def areas_of(shape: BaseGeometry) -> MultiPolygon:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return MultiPolygon([part for part in parts if isinstance(part, Polygon) and not part.is_empty])


def nested(rings: Sequence[Ring]) -> list[Rings]:
    """Shells with their holes, by what lies within what. Files wind their rings either way."""
    usable = [ring for ring in rings if len(ring) >= 3]
    if len(usable) < 2:
        return [usable]
    areas = [mend_quietly(ring) for ring in usable]
    tree = shapely.STRtree(areas)
    shells: dict[int, list[Ring]] = {}
    for place in sorted(range(len(usable)), key=lambda each: -areas[each].area):
        own = areas[place]
        around = [
            other
            for other in map(int, tree.query(own))
            if areas[other].area > own.area and (areas[other] & own).area > 0.99 * own.area
        ]
        nearest = min(around, key=lambda other: areas[other].area, default=None)
        if nearest in shells:
            shells[nearest].append(usable[place])
        else:
            shells[place] = [usable[place]]
    return list(shells.values())


def mend_quietly(ring: Ring) -> MultiPolygon:
    """Empty, if nothing can be made of it. Mending the whole shape then says why."""
    try:
        return mend([[ring]]).shape
    except OutlineError:
        return MultiPolygon()


def acres_of(shape: BaseGeometry) -> Decimal:
    """On the ellipsoid, to four places. The area is signed, so the rings are wound alike first."""
    areas = shapely.orient_polygons(areas_of(shape))
    square_metres = 0.0
    if areas.geoms:
        square_metres = ELLIPSOID.geometry_area_perimeter(areas)[0]
    return round(Decimal(abs(square_metres)) / SQUARE_METRES_PER_ACRE, 4)


def as_geojson(shape: BaseGeometry) -> dict[str, Any]:
    polygons = [
        [shapely.get_coordinates(ring).tolist() for ring in (each.exterior, *each.interiors)]
        for each in areas_of(shape).geoms
    ]
    return {"type": "MultiPolygon", "coordinates": polygons}


def from_geojson(stored: dict[str, Any]) -> MultiPolygon:
    """The shape that `as_geojson` wrote."""
    return MultiPolygon([Polygon(rings[0], rings[1:]) for rings in stored["coordinates"]])


class Flat:
    """Metres east and north of a point. It is good for the few miles around it."""

    def __init__(self, around: BaseGeometry) -> None:
        west, south, east, north = around.bounds
        longitude = (west + east) / 2
        latitude = (south + north) / 2
        step = 0.01
        eastward = ELLIPSOID.inv(longitude, latitude, longitude + step, latitude)[2] / step
        northward = ELLIPSOID.inv(longitude, latitude - step, longitude, latitude)[2] / step
        self.metres_per_degree = (eastward, northward)
        self._matrix = [eastward, 0, 0, northward, -longitude * eastward, -latitude * northward]

    def __call__(self, shape: BaseGeometry) -> Any:
        return affine_transform(shape, self._matrix)


def metres_between(first: BaseGeometry, second: BaseGeometry) -> float:
    """0 if they touch."""
    flat = Flat(first)
    distance: float = flat(first).distance(flat(second))
    return distance


def distance_in_words(metres: float) -> str:
    if metres < METRES_PER_MILE / 2:
        return f"{metres / METRES_PER_FOOT:,.0f} ft"
    return f"{metres / METRES_PER_MILE:,.1f} miles"
