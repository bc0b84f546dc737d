"""A unit's land for a report: drawings to scale, and how each area was measured."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any

import shapely
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

from policies.formats import geometry
from policies.provisions.wording import trimmed
from policies.web import documents
from policies.web.documents import Block

from .land import FieldLand, Land, about_boundary

WIDTH = 500
TALLEST = 300
MARGIN = 26
LABEL_ROOM = 8
# Fields that lie further apart than this are drawn apart, or each would be a speck.
APART = 1200
SCALE_FEET = (10, 20, 50, 100, 200, 500, 1000, 2000, 5280, 10560, 26400, 52800, 264000)
FEET_PER_MILE = 5280


def _shapes_of(field: FieldLand) -> list[BaseGeometry]:
    measured = [each.measurement.shape for each in field.measured]
    return [*filter(None, [field.shape]), *measured]


def _neighbourhoods(fields: list[FieldLand]) -> list[list[FieldLand]]:
    groups: list[tuple[BaseGeometry, list[FieldLand]]] = []
    for field in fields:
        if not (shapes := _shapes_of(field)):
            continue
        box = shapely.GeometryCollection(shapes).envelope
        members = [field]
        for group in [each for each in groups if geometry.metres_between(box, each[0]) < APART]:
            groups.remove(group)
            box = box.union(group[0]).envelope
            members = group[1] + members
        groups.append((box, members))
    return [members for _, members in groups]


class _Sheet:
    """One drawing, in points from its top left corner, with north at the top."""

    def __init__(self, shapes: list[BaseGeometry]) -> None:
        everything = shapely.GeometryCollection(shapes)
        self.flat = geometry.Flat(everything)
        west, south, east, north = self.flat(everything).bounds
        self.scale = min(
            (WIDTH - 4 * MARGIN) / (east - west), (TALLEST - 2 * MARGIN) / (north - south)
        )
        self.height = round((north - south) * self.scale + 2 * MARGIN)

    def placed(self, shape: BaseGeometry) -> Any:
        matrix = [self.scale, 0, 0, -self.scale, WIDTH / 2, self.height / 2 - MARGIN / 4]
        return affine_transform(self.flat(shape), matrix)

    def area(self, shape: BaseGeometry, style: str) -> dict[str, Any]:
        polygons = geometry.as_geojson(self.placed(shape).simplify(0.25))["coordinates"]
        rings = [[[round(x, 1), round(y, 1)] for x, y in ring] for e in polygons for ring in e]
        return {"style": style, "rings": rings}

    def spot(self, shape: BaseGeometry, clear_of: Sequence[BaseGeometry] = ()) -> list[float]:
        """A point within the shape, where there is most room."""
        whole = self.placed(shape)
        taken = shapely.union_all([self.placed(each).buffer(LABEL_ROOM) for each in clear_of])
        room = whole.difference(taken) or whole
        x, y = room.coords[0] if shape.area == 0 else _middle_of(room)
        return [round(x, 1), round(y, 1)]

    def scale_bar(self) -> dict[str, Any]:
        per_foot = self.scale * geometry.METRES_PER_FOOT
        fitting = [feet for feet in SCALE_FEET if feet * per_foot <= WIDTH / 4]
        feet = max(fitting, default=SCALE_FEET[0])
        words = f"{feet:,} ft" if feet < FEET_PER_MILE else f"{feet // FEET_PER_MILE} mi"
        return {"length": round(feet * per_foot, 1), "words": words}


def _middle_of(area: BaseGeometry) -> tuple[float, ...]:
    if area.contains(area.centroid.buffer(LABEL_ROOM)):
        return area.centroid.coords[0]
    return shapely.maximum_inscribed_circle(geometry.areas_of(area), 1).coords[0]


def _letters(land: Land) -> dict[int, str]:
    """By the part's id, since its name seldom fits within it."""
    parts = [each.part for field in land.fields for each in field.parts if each.part]
    return {
        part.pk: ascii_lowercase[place % 26] * (place // 26 + 1) for place, part in enumerate(parts)
    }


def _drawing(land: Land, fields: list[FieldLand], title: str) -> Block:
    sheet = _Sheet([shape for field in fields for shape in _shapes_of(field)])
    letters = _letters(land)
    points = [pin.point for pin in land.pins]
    areas = []
    labels = []
    named = []
    for field in fields:
        parts = [each.measurement.shape for each in field.parts]
        if field.shape:
            areas.append(sheet.area(field.shape, "field"))
            labels.append({"text": field.name, "at": sheet.spot(field.shape, [*parts, *points])})
        if field.whole and field.whole.measurement.shape != field.shape:
            areas.append(sheet.area(field.whole.measurement.shape, "whole"))
    for field in fields:
        for each in field.parts:
            assert each.part
            letter = letters[each.part.pk]
            areas.append(sheet.area(each.measurement.shape, "part"))
            labels.append({"text": letter, "at": sheet.spot(each.measurement.shape, points)})
            named.append(f"{letter}: {each.part.name}, of field {field.name}.")
    pins: list[dict[str, Any]] = [
        {"is_sample": bool(pin.line), "at": sheet.spot(pin.point)} for pin in land.pins
    ]
    pins = [e for e in pins if 0 <= e["at"][0] <= WIDTH and 0 <= e["at"][1] <= sheet.height]
    drawn = {
        "Dashed: the acres as measured.": any(each["style"] == "whole" for each in areas),
        "Dots: samples.": any(each["is_sample"] for each in pins),
        "Squares: photographs.": not all(each["is_sample"] for each in pins),
    }
    return documents.drawing(
        title,
        " ".join([*named, *(words for words, is_drawn in drawn.items() if is_drawn)]),
        width=WIDTH,
        height=sheet.height,
        areas=areas,
        labels=labels,
        pins=pins,
        scale=sheet.scale_bar(),
    )


def drawings(land: Land) -> list[Block]:
    groups = _neighbourhoods(land.fields)
    return [_drawing(land, each, "" if place else "The land") for place, each in enumerate(groups)]


def _measured_rows(land: Land) -> Iterator[list[object]]:
    for field in land.fields:
        if field.boundary:
            acres = trimmed(round(field.boundary.outline.acres, 2))
            yield [f"{field.name}, its boundary", about_boundary(field.boundary), acres]
        for each in field.measured:
            yield [
                f"{field.name}, {each.name}",
                land.how_measured(each),
                trimmed(each.measurement.acres),
            ]


def how_measured(land: Land) -> Block | None:
    head = ["Area", "How it was measured", "Acres"]
    return documents.table("Measurements", head, _measured_rows(land), numbers=[2])
