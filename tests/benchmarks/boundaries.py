"""A county's worth of boundaries, each of which is a field's."""

from itertools import pairwise
from time import perf_counter

from pyproj import CRS

from policies.models import AcreageLine, Boundary
from tests.land import shapefile_parts, square, zipped

ACROSS = 75
POINTS_ON_A_SIDE = 6


def _with_more_points(ring):
    """FSA's fields have two dozen each."""
    steps = [step / POINTS_ON_A_SIDE for step in range(POINTS_ON_A_SIDE)]
    return [
        [x + (next_x - x) * step, y + (next_y - y) * step]
        for (x, y), (next_x, next_y) in pairwise(ring)
        for step in steps
    ]


def importing(site, count):
    """The seconds that the whole command takes, and how many fields it matched."""
    lines = AcreageLine.objects.filter(unit__policy__crop="cabbage").order_by("pk")[:count]
    shapes = []
    for place, line in enumerate(lines):
        north, east = (410 * (each - ACROSS // 2) for each in divmod(place, ACROSS))
        ring = _with_more_points(square(40, east, north))
        shapes.append(([ring], {"FARMNBR": line.farm, "CLUNBR": line.field}))
    Boundary.objects.filter(line__in=lines).delete()
    parts = shapefile_parts(*shapes, prj=CRS(4326).to_wkt("WKT1_ESRI"))
    path = site.folder / "county.zip"
    path.write_bytes(zipped({f"county.{suffix}": part for suffix, part in parts.items()}))
    start = perf_counter()
    site.manage("import_data", "boundaries", path)
    return perf_counter() - start, Boundary.objects.filter(basis="matched").count()
