"""Outlines with their attributes, as GeoJSON or KML, a piece at a time."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.core.serializers.json import DjangoJSONEncoder
from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

CONTENT_TYPES = {"geojson": "application/geo+json", "kml": "application/vnd.google-earth.kml+xml"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")

# As GeoJSON has it. A `name` among its properties is a placemark's.
Feature = dict[str, Any]


def feature(geometry: dict[str, Any], **properties: Any) -> Feature:
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def written(features: Iterable[Feature], kind: str) -> Iterator[str]:
    if kind == "kml":
        return _kml(features)
    return _geojson(features)


def shapes_download(pieces: Iterable[str], name: str, kind: str) -> StreamingHttpResponse:
    disposition = content_disposition_header(True, f"{name}.{kind}") or ""
    return StreamingHttpResponse(
        pieces, content_type=CONTENT_TYPES[kind], headers={"Content-Disposition": disposition}
    )


def _geojson(features: Iterable[Feature]) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    separator = "\n"
    for each in features:
        yield separator
        yield json.dumps(each, cls=DjangoJSONEncoder, ensure_ascii=False)
        separator = ",\n"
    yield "\n]}\n"


def _kml(features: Iterable[Feature]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>\n'
    for each in features:
        yield _NOT_XML.sub("", tostring(_placemark(each), encoding="unicode")) + "\n"
    yield "</Document></kml>\n"


def _placemark(each: Feature) -> Element:
    placemark = Element("Placemark")
    SubElement(placemark, "name").text = each["properties"].get("name", "")
    attributes = SubElement(placemark, "ExtendedData")
    for name, value in each["properties"].items():
        if name != "name" and value is not None:
            SubElement(SubElement(attributes, "Data", name=name), "value").text = str(value)
    polygons = SubElement(placemark, "MultiGeometry")
    for rings in each["geometry"]["coordinates"]:
        polygon = SubElement(polygons, "Polygon")
        for place, ring in enumerate(rings):
            tag = "innerBoundaryIs" if place else "outerBoundaryIs"
            side = SubElement(polygon, tag)
            points = SubElement(SubElement(side, "LinearRing"), "coordinates")
            points.text = " ".join(f"{longitude},{latitude}" for longitude, latitude in ring)
    return placemark
