"""`manage.py measure`, and so the reading of boundary files."""

import csv
import io
import math
import random
import struct
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from geographiclib.geodesic import Geodesic
from pyproj import CRS, Transformer

from policies.formats import shape_files
from tests.land import SQUARE_METRES_PER_ACRE, geojson, shapefile_parts, square, zipped

REAL = Path(__file__).parents[3] / "shared/maps"
FORTY = square(40)
FIVE = square(5, 100, 100)
BOW_TIE = [FORTY[0], FORTY[2], FORTY[1], FORTY[3], FORTY[0]]


@pytest.fixture
def measure(tmp_path):
    def run(content):
        (path := tmp_path / "fields").write_bytes(content)
        call_command("measure", path, stdout=(out := io.StringIO()), stderr=io.StringIO())
        return list(csv.DictReader(io.StringIO(out.getvalue())))

    return run


def acres(rows):
    return [round(Decimal(row["acres"]), 2) for row in rows]


def projected(ring, code):
    transformer = Transformer.from_crs(4326, code, always_xy=True)
    return [list(transformer.transform(*point)) for point in ring]


def in_a_zip(*shapes, code=4326, name="fields", without="", **options):
    shapes = [([projected(ring, code) for ring in rings], about) for rings, about in shapes]
    parts = shapefile_parts(*shapes, prj=CRS(code).to_wkt("WKT1_ESRI"), **options)
    return zipped({f"{name}.{suffix}": part for suffix, part in parts.items() if suffix != without})


def kml(*rings, between=",", top=""):
    sides = ["outer", *["inner"] * len(rings)]
    boundaries = "".join(
        f"<{side}BoundaryIs><LinearRing><coordinates>\n"
        + "\n".join(f"{x}{between}{y}{between}0" for x, y in ring)
        + f"</coordinates></LinearRing></{side}BoundaryIs>"
        for side, ring in zip(sides, rings, strict=False)
    )
    about = '<ExtendedData><Data name="farm"><value>Muñoz</value></Data></ExtendedData>'
    placemark = f"<Placemark><name>North</name>{about}<Polygon>{boundaries}</Polygon></Placemark>"
    return f'{top}<kml xmlns="http://earth.google.com/kml/2.1"><Folder>{placemark}</Folder></kml>'


# Degrees, Albers, UTM, State Plane in survey feet, and Web Mercator.
@pytest.mark.parametrize("code", [4326, 5070, 26917, 2262, 3857])
@pytest.mark.parametrize("hole", [FIVE, FIVE[::-1]], ids=["wound alike", "wound against"])
def test_a_shapefile_in_any_projection_with_a_hole(measure, code, hole):
    assert acres(measure(in_a_zip(([FORTY, hole], {"FIELD": "1"}), code=code))) == [35]


def test_an_island_in_a_pond_and_a_second_piece_both_count(measure):
    rings = [square(1, 120, 120), FIVE, square(10, 1000), FORTY]
    assert acres(measure(in_a_zip((rings, {"FIELD": "1"})))) == [46]


@pytest.mark.parametrize(
    "content",
    [
        geojson(([FORTY, FIVE], {"farm": "Muñoz"})),
        geojson(([FORTY[:-1], FIVE[::-1]], {"farm": "Muñoz"})).decode().encode("utf-16"),
        geojson(
            ([projected(FORTY, 5070), projected(FIVE, 5070)], {"farm": "Muñoz"}),
            crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::5070"}},
        ),
        kml(FORTY, FIVE).encode(),
        kml(FORTY, FIVE, between=", ", top="\ufeff\n").encode(),
        kml(FORTY, FIVE, top='<?xml version="1.0" encoding="macintosh"?>').encode("mac-roman"),
        zipped({"files/doc.KML": kml(FORTY, FIVE), "__MACOSX/._doc.kml": "\0"}),
        in_a_zip(([FORTY, FIVE], {"farm": "Muñoz"}), name="A folder/FIELDS", encoding="cp1252"),
        in_a_zip(([FORTY, FIVE], {"farm": "Muñoz"}), without="shx"),
    ],
    ids=range(9),
)
def test_each_format_gives_the_acres_and_the_attributes(measure, content):
    rows = measure(content)
    assert (acres(rows), rows[0]["farm"], rows[0]["remark"]) == ([35], "Muñoz", "")


def test_kml_as_arcgis_writes_it(measure):
    table = "<description><![CDATA[<tr><td>CLUNBR</td>\n<td>3</td></tr>]]></description>"
    content = kml(FORTY).replace("<Folder>", '<Folder xsi:schemaLocation="a b">')
    (row,) = measure(content.replace("<name>", f"{table}<name>").encode())
    assert (row["CLUNBR"], acres([row])) == ("3", [40])


def test_a_shapefile_that_was_edited_in_place_is_read_by_its_index(measure):
    parts = shapefile_parts(([FIVE], {"F": "1"}), ([FIVE], {"F": "2"}), prj=CRS(4326).to_wkt())
    edited = shapefile_parts(([FORTY], {"F": "1"}), prj="")["shp"][100:]
    place = struct.pack(">2i", len(parts["shp"]) // 2, len(edited) // 2 - 4)
    whole = parts["shp"] + edited
    parts["shp"] = whole[:24] + struct.pack(">i", len(whole) // 2) + whole[28:]
    parts["shx"] = parts["shx"][:100] + place + parts["shx"][108:]
    file = zipped({f"a.{suffix}": part for suffix, part in parts.items()})
    assert acres(measure(file)) == [40, 5]


def test_any_outline_agrees_with_another_library(measure):
    dice = random.Random(1)
    shapes = []
    expected = []
    for _ in range(50):
        middle = dice.uniform(18, 65), dice.uniform(-160, -66)
        reference = Geodesic.WGS84.Polygon()
        ring = []
        for bearing in range(0, 360, 20):
            corner = Geodesic.WGS84.Direct(*middle, bearing, dice.uniform(100, 900))
            reference.AddPoint(corner["lat2"], corner["lon2"])
            ring.append([corner["lon2"], corner["lat2"]])
        shapes.append(([ring], {}))
        expected.append(abs(reference.Compute()[2]) / SQUARE_METRES_PER_ACRE)
    measured = [float(row["acres"]) for row in measure(geojson(*shapes))]
    assert measured == pytest.approx(expected, abs=0.01)


def test_a_bow_tie_is_mended_and_says_so(measure):
    (row,) = measure(geojson(([BOW_TIE], {})))
    assert (acres([row]), "was mended" in row["remark"]) == ([20], True)


def test_the_files_own_acres_and_formulas_stay_apart_from_ours(measure):
    (row,) = measure(geojson(([FORTY], {"acres": 41, "name": "=1+1", "offset": -2})))
    assert (row["file_acres"], row["name"], row["offset"]) == ("41", "'=1+1", "-2")
    assert acres([row]) == [40]


def test_a_shape_that_cannot_be_measured_has_its_row_and_fails_the_command(tmp_path):
    (path := tmp_path / "f").write_bytes(geojson(([FORTY], {}), ([FORTY[:2]], {})))
    with pytest.raises(CommandError, match="1 shape could not be measured"):
        call_command("measure", path, stdout=(out := io.StringIO()), stderr=io.StringIO())
    assert out.getvalue().splitlines()[2] == ",Its outline encloses no land."


def scribble():
    dice = random.Random(1)
    return [[-78 + dice.random() / 100, 43 + dice.random() / 100] for _ in range(20_000)]


def circle(points):
    angles = [2 * math.pi * step / points for step in range(points)]
    return [[-78 + math.cos(each) / 100, 43 + math.sin(each) / 100] for each in angles]


ENTITIES = '<!DOCTYPE kml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>'
REFUSED = {
    "has no .prj": lambda: in_a_zip(([FORTY], {"F": "1"}), without="prj"),
    "nothing names their projection": lambda: geojson(([projected(FORTY, 5070)], {})),
    "longitude first": lambda: geojson(([[point[::-1] for point in FORTY]], {})),
    "projection that is not known": lambda: zipped({"a.shp": "", "a.prj": "Nowhere"}),
    "are degrees, and they are not": lambda: geojson(
        ([projected(FORTY, 5070)], {}), crs={"properties": {"name": "EPSG:4326"}}
    ),
    "is damaged": lambda: zipped({"a.shp": "x" * 200, "a.prj": CRS(4326).to_wkt()}),
    "zip is damaged": lambda: in_a_zip(([FORTY], {"F": "1"}))[:300],
    "Zip it with": lambda: shapefile_parts(([FORTY], {"F": "1"}), prj="")["shp"],
    "another zip, north.kmz": lambda: zipped({"a.kml": kml(FORTY), "North.kmz": ""}),
    "holds no .shp": lambda: zipped({"a.txt": ""}),
    "entities": lambda: kml(FORTY, top=ENTITIES).encode(),
    "not whole KML": lambda: kml(FORTY).encode()[:-20],
    "not whole GeoJSON": lambda: geojson(([FORTY], {}))[:-20],
    "not GeoJSON": lambda: b'{"a": ' + b"[" * 100_000,
    "no outline of an area": lambda: b'{"type": "Point", "coordinates": [-78, 43]}',
    "not lists of points": lambda: b'{"type": "Polygon", "coordinates": [[-78, 43]]}',
    "nowhere on Earth": lambda: geojson(([[[math.nan, 43], *FORTY]], {})),
    "The limit is 50,000": lambda: geojson(([circle(50_001)], {})),
    "too tangled": lambda: geojson(([scribble()], {})),
    "It is empty": lambda: b" ",
    "not a zipped shapefile": lambda: b"farm,field",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_file_that_cannot_be_measured_is_refused_with_its_cause(measure, cause):
    with pytest.raises(CommandError, match=cause):
        measure(REFUSED[cause]())


def test_a_small_zip_of_a_huge_file_is_not_unpacked(measure, monkeypatch):
    monkeypatch.setattr(shape_files, "LARGEST_FILE", 2**20)
    with pytest.raises(CommandError, match=r"It holds 3 MB\. The limit is 1 MB"):
        measure(zipped({"doc.kml": " " * 3 * 2**20}))


@pytest.mark.skipif(not REAL.is_dir(), reason="the public files are not here")
@pytest.mark.parametrize(
    ("name", "own_column", "count", "total"),
    [
        ("csb_nm_albers.zip", "CSBACRES", 100, "1672.773"),
        ("csb_nm.geojson", "CSBACRES", 100, "1672.773"),
        ("csb_nm.kml", "CSBACRES", 100, "1672.773"),
        ("csb_nm.kmz", "CSBACRES", 100, "1672.773"),
        ("dwr_ca_nad83_z.zip", "ACRES", 100, "755.574"),
        ("clu_public_a_co095.zip", None, 5603, "487176.93"),
        ("clu_iowa_one_field.geojson", None, 1, "44.66"),
    ],
)
def test_public_files_agree_with_their_known_acres(measure, name, own_column, count, total):
    rows = measure((REAL / name).read_bytes())
    assert len(rows) == count
    assert abs(sum(Decimal(row["acres"]) for row in rows) - Decimal(total)) <= Decimal("0.01")
    for row in rows if own_column else []:
        assert abs(Decimal(row["acres"]) - Decimal(row[own_column])) <= Decimal("0.01")
