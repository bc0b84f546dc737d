"""Made-up boundaries near the middle of each county, and an area that was walked."""

import math

from shapely import MultiPolygon, Point, box

from appraisals import measuring
from policies.book import boundaries
from policies.formats.geometry import SQUARE_METRES_PER_ACRE, Flat
from policies.models import AcreageLine, FieldPart, Unit, User
from policies.terms.county_outlines import outline_of

SOURCE = "the demo, which made it up"
# All in metres.
QUARTER_MILE = 402
LANE = 20
SPACING = 2600  # from one unit to the next
GPS_ACCURACY = 3.0


def outline_fields(unit: Unit, *, place: int, units_across: int = 7) -> None:
    """Lay a unit's fields side by side, at one place on a square grid of units."""
    area = outline_of(unit.policy.county)
    assert area
    middle = area.shape.centroid
    eastward, northward = Flat(middle).metres_per_degree
    row, column = divmod(place % units_across**2, units_across)
    west = middle.x + (column - units_across // 2) * SPACING / eastward
    north = middle.y + (row - units_across // 2) * SPACING / northward
    eastward, northward = Flat(Point(west, north)).metres_per_degree
    for line in unit.lines.order_by("pk"):
        square_metres = float(line.acres * SQUARE_METRES_PER_ACRE)
        depth = _depth(square_metres)
        east = west + square_metres / depth / eastward
        shape = MultiPolygon([box(west, north - depth / northward, east, north)])
        boundaries.set_boundary(line, boundaries.new_outline(shape, source=SOURCE))
        west = east + LANE / eastward


def _depth(square_metres: float) -> float:
    """Surveyed land comes in quarter miles, and a smaller field is nearly square."""
    side = math.sqrt(square_metres)
    if side < QUARTER_MILE:
        return min(side * 1.3, QUARTER_MILE)
    return QUARTER_MILE * round(side / QUARTER_MILE)


def walk_a_part(part: FieldPart, *, by: User) -> None:
    """A wedge at the south end of its field, of the acres that the part has."""
    west, south, east, north = part.line.boundary.outline.bounds
    rise = (north - south) * float(part.acres / part.line.acres)
    corners = [(south, west), (south, east), (south + 0.6 * rise, east), (south + 1.4 * rise, west)]
    steps = 12
    track = [
        measuring.Fix(
            start[0] + (end[0] - start[0]) * step / steps,
            start[1] + (end[1] - start[1]) * step / steps,
            GPS_ACCURACY,
        )
        for start, end in zip(corners, [*corners[1:], corners[0]], strict=True)
        for step in range(steps)
    ]
    measuring.measure_part(part, measuring.measured_from(track), by=by)


def sample_pins(line: AcreageLine, count: int) -> list[list[float]]:
    """Along a diagonal, as samples are taken."""
    west, south, east, north = line.boundary.outline.bounds
    parts = [(place + 1) / (count + 1) for place in range(count)]
    return [[south + (north - south) * e, west + (east - west) * e, GPS_ACCURACY] for e in parts]
