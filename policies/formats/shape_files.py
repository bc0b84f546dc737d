"""Reading field boundaries from zipped shapefiles, GeoJSON, KML and KMZ, told apart by content."""

import codecs
import html
import io
import json
import math
import re
import struct
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import shapefile
from defusedxml import DefusedXmlException, ElementTree
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely import MultiPolygon

from .geometry import OutlineError, Ring, Rings, acres_of, check_points, mend, nested
from .unreadable import DAMAGED_ZIP, UnreadableError

MEGABYTE = 1024 * 1024
LARGEST_FILE = 60 * MEGABYTE
MOST_SHAPES = 100_000
MOST_ATTRIBUTES = 255
LONGEST_VALUE = 500
SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
SHAPEFILE_HEADER = 100
POLYGON_TYPES = (shapefile.POLYGON, shapefile.POLYGONM, shapefile.POLYGONZ)
NOT_AN_AREA = "It is a point or a line, or has no outline, and so has no acres."
UNKNOWN = "It is not a zipped shapefile, GeoJSON, KML or KMZ."
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
# ArcGIS gives a placemark's attributes only as a table in its description.
_TWO_CELLS = re.compile(r"<td>([^<]{1,100})</td>\s{0,20}<td>([^<]{0,500})</td>", re.IGNORECASE)
_UNSTORABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Value = str | Decimal
# Its attributes, and how to get its polygons. That may raise OutlineError.
Feature = tuple[Mapping[Any, Any], Callable[[], list[Rings]]]
Projection = Callable[[Ring], Ring]


@dataclass(frozen=True)
class Shape:
    # Its place in the file, from 1.
    number: int
    attributes: dict[str, Value]
    outline: MultiPolygon | None = None
    acres: Decimal | None = None
    # How it was mended, or why it has no outline.
    remark: str = ""
    is_broken: bool = False


def read_shapes(path: Path) -> list[Shape]:
    """Raises UnreadableError if no shape in it can be measured."""
    size = path.stat().st_size
    if size > LARGEST_FILE:
        raise UnreadableError(_too_large(size))
    shapes = []
    for number, feature in enumerate(_features(path.read_bytes(), may_be_zip=True), start=1):
        if number > MOST_SHAPES:
            raise UnreadableError(f"It has over {MOST_SHAPES:,} shapes. Divide it.")
        shapes.append(_shape(number, *feature))
    if not any(shape.outline for shape in shapes):
        for shape in shapes:
            if shape.is_broken:
                raise UnreadableError(shape.remark)
        raise UnreadableError("It holds no outline of an area.")
    return shapes


def _too_large(size: int) -> str:
    return f"It holds {size / MEGABYTE:,.0f} MB. The limit is {LARGEST_FILE // MEGABYTE} MB."


def _shape(number: int, given: Mapping[Any, Any], polygons: Callable[[], list[Rings]]) -> Shape:
    pairs = list(given.items())[:MOST_ATTRIBUTES]
    attributes = {str(_value(name)): _value(value) for name, value in pairs}
    try:
        rings = polygons()
        if not rings:
            return Shape(number, attributes, remark=NOT_AN_AREA)
        outline, repair = mend(rings)
    except OutlineError as error:
        return Shape(number, attributes, remark=str(error), is_broken=True)
    return Shape(number, attributes, outline, acres_of(outline), repair)


def _value(value: Any) -> Value:
    if isinstance(value, bool):
        if value:
            return "yes"
        return "no"
    if isinstance(value, int | float) and abs(value) < 1e30:
        return Decimal(str(value))
    if isinstance(value, date):
        return value.isoformat()
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return _UNSTORABLE.sub("", str(value)).strip()[:LONGEST_VALUE]


def _features(content: bytes, *, may_be_zip: bool = False) -> Iterator[Feature]:
    if may_be_zip and content.startswith(b"PK"):
        return _in_zip(content)
    if content.startswith(SHAPEFILE_MARK):
        raise UnreadableError("A .shp is only part of a shapefile. Zip it with its .prj and .dbf.")
    text = _text(content).lstrip()
    if text.startswith("{"):
        return _in_geojson(text)
    if text.startswith("<"):
        return _in_kml(text)
    if not text:
        raise UnreadableError("It is empty.")
    raise UnreadableError(UNKNOWN)


def _text(content: bytes) -> str:
    """In UTF-8 or 16, or else as its XML declaration says, or else in Windows's usual code page."""
    encodings: list[str] = [json.detect_encoding(content)]
    if declared := _DECLARED_ENCODING.match(content):
        encodings.append(declared[1].decode())
    for encoding in encodings:
        with suppress(ValueError, LookupError):
            return content.decode(encoding)
    return content.decode("cp1252", "replace")


def _projection(named: str, where: str) -> Projection:
    try:
        crs = CRS.from_user_input(named)
        if not (crs.is_geographic or crs.is_projected):
            raise ProjError("it is tied to no place")
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (ProjError, ValueError, TypeError):
        raise UnreadableError(f"{where} names a projection that is not known.") from None

    def to_degrees(ring: Ring) -> Ring:
        if not ring:
            return ring
        eastings = [each[0] for each in ring]
        northings = [each[1] for each in ring]
        if crs.is_geographic and max(map(abs, eastings + northings)) > 360:
            raise OutlineError(f"{where} says that its points are degrees, and they are not.")
        return list(zip(*transformer.transform(eastings, northings), strict=True))

    return to_degrees


# Zips and shapefiles


def _in_zip(content: bytes) -> Iterator[Feature]:
    members = _unzipped(content)
    has_shapes = False
    for path, member in members.items():
        if path.suffix == ".shp":
            has_shapes = True
            yield from _in_shapefile(path, members)
        elif path.suffix in (".kml", ".geojson") or b'"FeatureCollection"' in member[:1000]:
            has_shapes = True
            yield from _features(member)
    if not has_shapes:
        raise UnreadableError("The zip holds no .shp, .kml or .geojson file.")


def _unzipped(content: bytes) -> dict[PurePosixPath, bytes]:
    """In memory, so that no name in it is ever a path. No more is read than each declares."""
    wanted = (".shp", ".dbf", ".prj", ".shx", ".cpg", ".kml", ".geojson", ".json")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            named = {PurePosixPath(each.filename.lower()): each for each in archive.infolist()}
            members = {
                path: each
                for path, each in named.items()
                if path.suffix in wanted and not path.name.startswith("._")
            }
            for path in named:
                if path.suffix in (".zip", ".kmz") and not path.name.startswith("._"):
                    raise UnreadableError(
                        f"It holds another zip, {path.name}. Give each by itself."
                    )
            size = sum(member.file_size for member in members.values())
            if size > LARGEST_FILE:
                raise UnreadableError(_too_large(size))
            if any(each.compress_type > zipfile.ZIP_DEFLATED for each in members.values()):
                raise UnreadableError("The zip is packed in an unusual way. Zip it again.")
            return {
                path: archive.open(member).read(member.file_size)
                for path, member in members.items()
            }
    except (*DAMAGED_ZIP, ValueError, OSError):
        raise UnreadableError("The zip is damaged, or has a password.") from None


def _in_shapefile(path: PurePosixPath, members: Mapping[PurePosixPath, bytes]) -> Iterator[Feature]:
    prj = path.with_suffix(".prj")
    named = _text(members.get(prj, b"")).strip()
    if not named:
        raise UnreadableError(
            f"{path.name} has no .prj to name its projection, so its acres cannot be known. "
            "Ask for the file again with its .prj."
        )
    to_degrees = _projection(named, prj.name)
    try:
        with warnings.catch_warnings(action="ignore"):
            shapes = _stored_shapes(members[path], members.get(path.with_suffix(".shx")))
            rows = _rows(path, members) or [{}] * len(shapes)
    except Exception:  # pyshp raises whatever the damaged bytes lead to
        raise UnreadableError(f"{path.name}, or its .dbf, is damaged.") from None
    if len(rows) != len(shapes):
        raise UnreadableError(
            f"{path.name} has {len(shapes):,} shapes, and its .dbf has {len(rows):,} rows."
        )
    for row, shape in zip(rows, shapes, strict=True):
        if row is not None:  # else it was deleted
            yield row, partial(_shapefile_polygons, shape, to_degrees)


def _stored_shapes(content: bytes, index: bytes | None) -> list[Any]:
    """A file that was edited in place has dead bytes between its shapes, which the index skips."""
    if not index:
        return list(shapefile.Reader(shp=io.BytesIO(content)).iterShapes())
    records = list(struct.iter_unpack(">2i", index[SHAPEFILE_HEADER:]))
    if 2 * sum(abs(words) for _, words in records) > len(content):
        raise ValueError("the index names more than the file holds")
    # A shape that grew was moved to the end, and pyshp takes an index only in the file's order.
    in_order = sorted(records)
    index = index[:SHAPEFILE_HEADER] + b"".join(struct.pack(">2i", *each) for each in in_order)
    reader = shapefile.Reader(shp=io.BytesIO(content), shx=io.BytesIO(index))
    shapes = {record: reader.shape(place) for place, record in enumerate(in_order)}
    return [shapes[record] for record in records]


def _rows(path: PurePosixPath, members: Mapping[PurePosixPath, bytes]) -> list[Any]:
    """The attributes of each shape from the .dbf, with None for a row that was deleted."""
    table = members.get(path.with_suffix(".dbf"))
    if not table:
        return []

    def read(encoding: str, errors: str) -> list[Any]:
        reader = shapefile.Reader(dbf=io.BytesIO(table), encoding=encoding, encodingErrors=errors)
        rows = reader.iterRecords(deleted_as_None=True)
        return list(map(_as_dict_unless_deleted, rows))

    named = _text(members.get(path.with_suffix(".cpg"), b"")).split()
    encoding = named[-1] if named else "utf-8"
    try:
        return read(codecs.lookup(encoding).name, "strict")
    except (LookupError, ValueError, shapefile.ShapefileException):
        return read("cp1252", "replace")


def _as_dict_unless_deleted(row: Any) -> Any:
    if row is None:
        return None
    return row.as_dict()


def _shapefile_polygons(shape: Any, to_degrees: Projection) -> list[Rings]:
    if shape.shapeType not in POLYGON_TYPES:
        return []
    check_points(len(shape.points))
    starts = list(shape.parts)
    ends = [*starts[1:], len(shape.points)]
    rings = [shape.points[start:end] for start, end in zip(starts, ends, strict=False)]
    return nested([to_degrees(ring) for ring in rings])


# GeoJSON


def _in_geojson(text: str) -> Iterator[Feature]:
    try:
        whole = json.loads(text)
    except json.JSONDecodeError as error:
        raise UnreadableError(f"It is not whole GeoJSON: {error.msg}.", error.lineno) from None
    except (RecursionError, ValueError):
        raise UnreadableError("It is not GeoJSON that can be read.") from None
    kind = whole.get("type")
    to_degrees = _geojson_projection(whole)
    if kind == "FeatureCollection":
        features = whole.get("features")
    else:
        features = [whole]
    if not kind or not isinstance(features, list):
        raise UnreadableError("It is JSON, but not GeoJSON.")
    for feature in features:
        geometry = feature  # unless it is wrapped in a feature
        attributes = {}
        if isinstance(feature, dict) and "geometry" in feature:
            geometry = feature["geometry"]
            if isinstance(feature.get("properties"), dict):
                attributes = feature["properties"]
        yield attributes, partial(geojson_polygons, geometry, to_degrees)


def _geojson_projection(whole: dict[str, Any]) -> Projection | None:
    """Before RFC 7946 a file could name one, and some programs still do."""
    match whole.get("crs"):
        case None:
            return None
        case {"properties": {"name": str(name)}}:
            return _projection(name, "Its “crs”")
        case {"properties": {"code": int(code)}}:
            return _projection(f"EPSG:{code}", "Its “crs”")
    raise UnreadableError("Its “crs” names a projection that is not known.")


def geojson_polygons(geometry: Any, to_degrees: Projection | None = None) -> list[Rings]:
    try:
        polygons = [[_points(ring) for ring in rings] for rings in _coordinates(geometry)]
    except (TypeError, ValueError, KeyError, OverflowError, RecursionError):
        raise OutlineError("Its coordinates are not lists of points.") from None
    if not to_degrees:
        return list(polygons)
    return [[to_degrees(ring) for ring in rings] for rings in polygons]


def _coordinates(geometry: Any) -> list[Any]:
    match geometry:
        case {"type": "Polygon"}:
            return [geometry["coordinates"]]
        case {"type": "MultiPolygon"}:
            return list(geometry["coordinates"])
        case {"type": "GeometryCollection"}:
            return [rings for each in geometry["geometries"] for rings in _coordinates(each)]
    return []


def _points(ring: Any) -> Ring:
    if not all(isinstance(point, list) for point in ring):
        raise TypeError
    return [(float(longitude), float(latitude)) for longitude, latitude, *_ in ring]


# KML


def _in_kml(text: str) -> Iterator[Feature]:
    if "xmlns:xsi" not in text:  # ArcGIS uses the prefix, and does not declare it
        text = text.replace("xsi:schemaLocation", "schemaLocation")
    try:
        root = ElementTree.fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise UnreadableError(
            "It declares a document type or entities, which KML does not."
        ) from None
    except ParseError as error:
        raise UnreadableError("It is not whole KML.", error.position[0]) from None
    except ValueError:
        raise UnreadableError("It is not KML that can be read.") from None
    for placemark in _placemarks(root):
        yield _kml_attributes(placemark), partial(_kml_polygons, placemark)


def _placemarks(root: Element) -> Iterator[Element]:
    """One within another is part of it, so that nothing is read twice."""
    waiting = [root]
    while waiting:
        element = waiting.pop()
        if element.tag.rpartition("}")[2] == "Placemark":
            yield element
        else:
            waiting.extend(reversed(element))


def _kml_attributes(placemark: Element) -> dict[str, str]:
    attributes = {}
    if name := placemark.findtext("{*}name"):
        attributes["name"] = name
    for name, value in _TWO_CELLS.findall(placemark.findtext("{*}description") or ""):
        attributes[html.unescape(name).strip()] = html.unescape(value).replace("<Null>", "")
    for element in placemark.iterfind(".//{*}SimpleData"):
        attributes[element.get("name", "")] = element.text or ""
    for element in placemark.iterfind(".//{*}Data"):
        attributes[element.get("name", "")] = element.findtext("{*}value") or ""
    return attributes


def _kml_polygons(placemark: Element) -> list[Rings]:
    polygons: list[Rings] = []
    for polygon in placemark.iterfind(".//{*}Polygon"):
        shell = polygon.findall("{*}outerBoundaryIs/{*}LinearRing/{*}coordinates")
        holes = polygon.findall("{*}innerBoundaryIs/{*}LinearRing/{*}coordinates")
        if len(shell) != 1:
            raise OutlineError("One of its polygons does not have one outer boundary.")
        polygons.append([_kml_ring(each.text or "") for each in (*shell, *holes)])
    return polygons


def _kml_ring(text: str) -> Ring:
    points = " ".join(text.split()).replace(" ,", ",").replace(", ", ",").split()
    numbers = [point.split(",") for point in points]
    try:
        if any(len(each) > 3 for each in numbers):
            raise ValueError
        return _points(numbers)
    except ValueError:
        raise OutlineError("Its coordinates are not lists of points.") from None
