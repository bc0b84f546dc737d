"""Made-up boundaries near the middle of each county, and an area that was walked."""

import math

from shapely import MultiPolygon, Point, box

from appraisals import measuring
from policies.book import boundaries
from policies.formats.geometry import SQUARE_METRES_PER_ACRE, Flat
from policies.models import AcreageLine, FieldPart, Unit, User
from policies.terms.county_outlines import outline_of

SOURCE = "the demo, which made it up"
# In metres: a quarter of a mile, a farm lane, and from one unit to the next.
DEPTH = 402
LANE = 20
SPACING = 2600
GPS_ACCURACY = 3.0


def outline_fields(unit: Unit, lines: list[AcreageLine], *, units_across: int) -> None:
    """Side by side, and a quarter of a mile deep unless they are small."""
    area = outline_of(unit.policy.county)
    assert area
    middle = area.shape.centroid
    eastward, northward = Flat(middle).metres_per_degree
    row, column = divmod(unit.pk % units_across**2, units_across)
    west = middle.x + (column - units_across // 2) * SPACING / eastward
    north = middle.y + (row - units_across // 2) * SPACING / northward
    eastward, northward = Flat(Point(west, north)).metres_per_degree
    for line in lines:
        square_metres = float(line.acres * SQUARE_METRES_PER_ACRE)
        depth = min(DEPTH * (1 if line.acres < 100 else 2), math.sqrt(square_metres) * 1.3)
        east = west + square_metres / depth / eastward
        shape = MultiPolygon([box(west, north - depth / northward, east, north)])
        boundaries.set_boundary(line, boundaries.new_outline(shape, source=SOURCE))
        west = east + LANE / eastward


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
