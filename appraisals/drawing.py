"""A unit's land for a report: drawings to scale, and how each area was measured."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import Any, NamedTuple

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
    shapes: list[BaseGeometry] = [area.measurement.shape for area in field.measured]
    if field.shape:
        shapes.insert(0, field.shape)
    return shapes


class _Group(NamedTuple):
    box: BaseGeometry
    members: list[FieldLand]


def _neighbourhoods(fields: list[FieldLand]) -> list[list[FieldLand]]:
    """The fields that can be drawn, in groups that lie near enough to share a drawing."""
    groups: list[_Group] = []
    for field in fields:
        shapes = _shapes_of(field)
        if not shapes:
            continue
        box = shapely.GeometryCollection(shapes).envelope
        members = [field]
        near = [group for group in groups if geometry.metres_between(box, group.box) < APART]
        for group in near:
            groups.remove(group)
            box = box.union(group.box).envelope
            members = group.members + members
        groups.append(_Group(box, members))
    return [group.members for group in groups]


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
        rings = []
        for polygon in polygons:
            for ring in polygon:
                rings.append([[round(x, 1), round(y, 1)] for x, y in ring])
        return {"style": style, "rings": rings}

    def spot(self, shape: BaseGeometry, clear_of: Sequence[BaseGeometry] = ()) -> list[float]:
        """A point within the shape, where there is most room."""
        whole = self.placed(shape)
        taken = shapely.union_all([self.placed(each).buffer(LABEL_ROOM) for each in clear_of])
        room = whole.difference(taken)
        if room.is_empty:
            room = whole
        x, y = room.coords[0] if shape.area == 0 else _middle_of(room)
        return [round(x, 1), round(y, 1)]

    def shows(self, spot: list[float]) -> bool:
        x, y = spot
        return 0 <= x <= WIDTH and 0 <= y <= self.height

    def scale_bar(self) -> dict[str, Any]:
        per_foot = self.scale * geometry.METRES_PER_FOOT
        fitting = [feet for feet in SCALE_FEET if feet * per_foot <= WIDTH / 4]
        feet = max(fitting, default=SCALE_FEET[0])
        if feet < FEET_PER_MILE:
            words = f"{feet:,} ft"
        else:
            words = f"{feet // FEET_PER_MILE} mi"
        return {"length": round(feet * per_foot, 1), "words": words}


def _middle_of(area: BaseGeometry) -> tuple[float, ...]:
    if area.contains(area.centroid.buffer(LABEL_ROOM)):
        return area.centroid.coords[0]
    return shapely.maximum_inscribed_circle(geometry.areas_of(area), 1).coords[0]


def _letters(land: Land) -> dict[int, str]:
    """A letter for each part, by its id, since its name seldom fits within it. After z comes aa."""
    letters: dict[int, str] = {}
    for field in land.fields:
        for area in field.parts:
            assert area.part
            rounds, place = divmod(len(letters), len(ascii_lowercase))
            letters[area.part.pk] = ascii_lowercase[place] * (rounds + 1)
    return letters


def _drawing(land: Land, fields: list[FieldLand], title: str) -> Block:
    sheet = _Sheet([shape for field in fields for shape in _shapes_of(field)])
    letters = _letters(land)
    points = [pin.point for pin in land.pins]
    areas = []
    labels = []
    named = []
    for field in fields:
        parts = [area.measurement.shape for area in field.parts]
        if field.shape:
            areas.append(sheet.area(field.shape, "field"))
            labels.append({"text": field.name, "at": sheet.spot(field.shape, [*parts, *points])})
        if field.whole and field.whole.measurement.shape != field.shape:
            areas.append(sheet.area(field.whole.measurement.shape, "whole"))
    for field in fields:
        for area in field.parts:
            assert area.part
            letter = letters[area.part.pk]
            areas.append(sheet.area(area.measurement.shape, "part"))
            labels.append({"text": letter, "at": sheet.spot(area.measurement.shape, points)})
            named.append(f"{letter}: {area.part.name}, of field {field.name}.")
    pins: list[dict[str, Any]] = [
        {"is_sample": bool(pin.line), "at": sheet.spot(pin.point)} for pin in land.pins
    ]
    pins = [pin for pin in pins if sheet.shows(pin["at"])]
    drawn = {
        "Dashed: the acres as measured.": any(area["style"] == "whole" for area in areas),
        "Dots: samples.": any(area["is_sample"] for area in pins),
        "Squares: photographs.": not all(area["is_sample"] for area in pins),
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
    blocks: list[Block] = []
    for fields in _neighbourhoods(land.fields):
        title = "" if blocks else "The land"
        blocks.append(_drawing(land, fields, title))
    return blocks


def _measured_rows(land: Land) -> Iterator[list[object]]:
    for field in land.fields:
        if field.boundary:
            acres = trimmed(round(field.boundary.outline.acres, 2))
            yield [f"{field.name}, its boundary", about_boundary(field.boundary), acres]
        for area in field.measured:
            yield [
                f"{field.name}, {area.name}",
                land.how_measured(area),
                trimmed(area.measurement.acres),
            ]


def how_measured(land: Land) -> Block | None:
    head = ["Area", "How it was measured", "Acres"]
    return documents.table("Measurements", head, _measured_rows(land), numbers=[2])
