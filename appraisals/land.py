"""All that is known of where some units' fields lie: boundaries, measured areas and pins."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet
from shapely import MultiPolygon, Point

from policies.book import boundaries
from policies.book.records import PolicyFile, line_id
from policies.formats.shape_writing import Feature, feature
from policies.models import AcreageLine, Boundary, FieldPart, Unit
from policies.models.compiled import Batch
from policies.provisions.wording import day, trimmed

from .models import Evidence, Measurement
from .records import FieldRecords


class Measured(NamedTuple):
    """The last measurement of a field or a part, beside the acres that count now."""

    measurement: Measurement
    acres_on_file: Decimal
    part: FieldPart | None = None

    @property
    def name(self) -> str:
        if self.part:
            return self.part.name
        return "determined acres"

    @property
    def still_counts(self) -> bool:
        return bool(self.measurement.acres == self.acres_on_file)


@dataclass
class FieldLand:
    line: AcreageLine
    name: str
    boundary: Boundary | None
    whole: Measured | None
    parts: list[Measured]

    @property
    def shape(self) -> MultiPolygon | None:
        if self.boundary:
            return self.boundary.outline.shape
        if not self.whole:
            return None
        return self.whole.measurement.shape

    @property
    def measured(self) -> list[Measured]:
        if self.whole:
            return [self.whole, *self.parts]
        return self.parts


class Pin(NamedTuple):
    name: str
    point: Point
    # The part of the unit's page that has its record.
    anchor: str
    # None for a photograph, which is of the unit.
    line: AcreageLine | None = None
    accuracy: float = 0


def _measurements_on(line_ids: list[int]) -> QuerySet[Measurement]:
    made = Measurement.objects.filter(line__in=line_ids).defer("points")
    return made.select_related("line", "part", "outline", "measured_by").order_by("pk")


def _placed_photographs(unit_ids: list[int]) -> QuerySet[Evidence]:
    return Evidence.objects.filter(unit__in=unit_ids).exclude(latitude=None).order_by("pk")


class Land:
    def __init__(self, file: PolicyFile, records: FieldRecords, units: list[Unit]) -> None:
        self.file = file
        self.records = records
        self.units = units
        lines = [line for unit in units for line in file.lines[unit.pk]]
        line_ids = boundaries.with_companions(lines)
        with Batch() as batch:
            stored = batch.rows(boundaries.boundaries_on, line_ids)
            self._measurements = batch.rows(_measurements_on, line_ids)
            self._placed = batch.rows(_placed_photographs, units)
        outlined = boundaries.by_field(lines, stored)
        self.fields = [self._field(line, outlined.get(line.pk)) for line in lines]

    def _field(self, line: AcreageLine, boundary: Boundary | None) -> FieldLand:
        # A companion has parts of the same names, and the same determined acres.
        last: dict[str | None, Measurement] = {}
        for measurement in self._measurements:
            if boundaries.is_on_the_same_land(line, measurement.line):
                part_name = measurement.part.name if measurement.part else None
                last[part_name] = measurement
        whole = None
        if None in last:
            whole = Measured(last[None], self.records.determined_acres(line))
        return FieldLand(
            line=line,
            name=line_id(line, several=len(self.units) > 1),
            boundary=boundary,
            whole=whole,
            parts=[
                Measured(last[part.name], part.acres, part)
                for part in self.file.parts[line.pk]
                if part.name in last
            ],
        )

    @property
    def is_mapped(self) -> bool:
        return any(field.shape or field.parts for field in self.fields)

    @cached_property
    def pins(self) -> list[Pin]:
        return [*self._samples(), *self._photographs()]

    def _samples(self) -> Iterator[Pin]:
        appraisals = [each for unit in self.units for each in self.records.appraisals[unit.pk]]
        for appraisal in appraisals:
            if appraisal.struck_at:
                continue
            for number, pin in enumerate(appraisal.pins, start=1):
                if pin:
                    latitude, longitude, accuracy = pin
                    name = f"Sample {number} of field {appraisal.line.label}"
                    anchor = f"appraisal-{appraisal.pk}"
                    yield Pin(name, Point(longitude, latitude), anchor, appraisal.line, accuracy)

    def _photographs(self) -> Iterator[Pin]:
        for photograph in self._placed:
            name = "A photograph"
            if photograph.caption:
                name = f"Photograph “{photograph.caption}”"
            yield Pin(
                name, Point(float(photograph.longitude), float(photograph.latitude)), "evidence"
            )

    def features(self) -> Iterator[Feature]:
        """Each boundary, and then each measured area, which alone has a `how_measured`."""
        for field in self.fields:
            if field.boundary:
                yield boundaries.as_feature(field.line, field.boundary.outline)
        for field in self.fields:
            for area in field.measured:
                yield feature(
                    area.measurement.outline.geometry,
                    name=f"{field.name}, {area.name}",
                    measured_acres=area.measurement.acres,
                    how_measured=self.how_measured(area),
                )

    def how_measured(self, measured: Measured) -> str:
        made = measured.measurement
        on = day(made.measured_at.astimezone(self.file.policy.county.zone))
        words = f"{made.get_method_display()} by {made.measured_by}, {on}. {made.quality}"
        if measured.still_counts:
            return words
        return f"{words} It no longer counts: {trimmed(measured.acres_on_file)} acres are on file."


def about_boundary(boundary: Boundary) -> str:
    outline = boundary.outline
    words = [f"From {outline.source}."]
    if boundary.basis not in (Boundary.Basis.GIVEN, Boundary.Basis.MEASURED):
        words.append(f"{boundary.get_basis_display()}.")
    if outline.file_acres is not None:
        words.append(f"The file gives {trimmed(round(outline.file_acres, 2))} acres.")
    return " ".join(filter(None, [*words, outline.repair]))
