"""Made-up land. Its corners are placed by geographiclib, which Windrow itself does not use."""

import io
import json
import math
import zipfile

import shapefile
from geographiclib.geodesic import Geodesic

from policies.book import boundaries
from policies.formats.geometry import mend

SQUARE_METRES_PER_ACRE = 4046.8564224
IN_ORLEANS = (43.24, -78.22)
IN_CAVALIER = (48.77, -98.46)


def moved(start, east=0, north=0):
    """A latitude and longitude, some metres from another."""
    bearing = math.degrees(math.atan2(east, north))
    end = Geodesic.WGS84.Direct(*start, bearing, math.hypot(east, north))
    return end["lat2"], end["lon2"]


def side_of(acres):
    return math.sqrt(acres * SQUARE_METRES_PER_ACRE)


def square(acres, east=0, north=0, at=IN_ORLEANS):
    """A closed ring of longitudes and latitudes, from its south-west corner."""
    side = side_of(acres)
    steps = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    return [list(moved(at, east + x, north + y))[::-1] for x, y in steps]


def typed(ring, accuracy=None):
    """As the measuring form holds it."""
    more = "" if accuracy is None else f", {accuracy}"
    return "\n".join(f"{latitude}, {longitude}{more}" for longitude, latitude in ring[:-1])


def give_boundary(line, ring):
    boundaries.set_boundary(line, boundaries.new_outline(mend([[ring]]).shape, source="a test"))


def geojson(*shapes, **members):
    """Each shape is its rings, and its attributes."""
    features = [
        {
            "type": "Feature",
            "properties": attributes,
            "geometry": {"type": "Polygon", "coordinates": rings},
        }
        for rings, attributes in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **members}).encode()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def shapefile_parts(*shapes, prj, encoding="utf-8"):
    """By suffix. The rings are written as they are given, however they wind."""
    parts = {"shp": io.BytesIO(), "shx": io.BytesIO(), "dbf": io.BytesIO()}
    with shapefile.Writer(**parts, encoding=encoding) as writer:
        for name, value in shapes[0][1].items():
            writer.field(name, *(("C", 50) if isinstance(value, str) else ("N", 18, 5)))
        for rings, attributes in shapes:
            writer.poly(rings)
            writer.record(*attributes.values())
    return {**{suffix: part.getvalue() for suffix, part in parts.items()}, "prj": prj}
