"""Field boundaries. Every shape is kept, so that one which matches no field can be chosen later."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet
from django.db.models.functions import Lower
from django.db.models.lookups import In
from django.utils import timezone

from policies.book import boundaries
from policies.formats.geometry import MOST_ACRES
from policies.formats.parsing import fold, read_points
from policies.formats.shape_files import Shape, read_shapes
from policies.formats.shape_writing import CONTENT_TYPES, written
from policies.formats.spreadsheets import as_text
from policies.models import AcreageLine, Boundary, Outline, Role, Unit, User, bulk
from policies.models.locks import lock_policies, mark_changed
from policies.office.access import may_edit, worked_by_team
from policies.provisions.wording import trimmed

from .base import Importer
from .identifiers import is_among, spellings
from .layouts import IGNORE

Basis = Boundary.Basis
# The headings of FSA, John Deere, USDA NASS and others, without their case or punctuation.
HEADINGS = {
    "farm": "farmnbr farmnumber farmnum farmno fsn fsafarm farm farmname",
    "tract": "tractnbr tractnumber tractnum tractno fsatract tract",
    "field": "clunbr clunumber clunum fieldnbr fieldnumber fieldnum fieldno field fieldname name",
    "acres": "fileacres calcacres clucalculatedacreage csbacres acres acreage gisacres",
}
# Windrow's own export names each field in full.
OF_A_LINE = ("policy_number", "crop_year", "crop", "unit_number", "farm", "tract", "field")
SAMPLES_SHOWN = 3


class BoundariesImporter(Importer):
    kind = "boundaries"
    title = "Field boundaries"
    description = (
        "A zipped shapefile with its .prj, GeoJSON, KML or KMZ. Shapes are matched to fields by "
        "farm, tract and field. The rest can be chosen on a field's map."
    )
    roles = tuple(Role)
    writes = (Boundary, Outline)
    shape_formats = tuple(CONTENT_TYPES)

    def load(self) -> None:
        shapes = read_shapes(self.sources[0].path)
        self.watcher.progress(0.5)
        self.entered_at = timezone.now()
        self.read_from = self._choose_columns(shapes)
        for shape in shapes:
            if shape.remark:
                left_out = "" if shape.outline else " It is left out."
                self.note(f"Shape {shape.number}: {shape.remark}{left_out}")
        # In a unit's export, the areas that were measured in the field follow its boundaries.
        usable = [
            shape for shape in shapes if shape.outline and "how_measured" not in shape.attributes
        ]
        outlines = self._stored([self._outline(shape) for shape in usable])
        self.count("shapes left out", len(shapes) - len(usable))
        self.count("shapes mended", sum(bool(shape.remark) for shape in usable))
        wanted = {**self._by_number(outlines), **self._by_policy(usable, outlines)}
        self._attach(wanted)
        self._show(usable, outlines, wanted)

    def _choose_columns(self, shapes: list[Shape]) -> dict[str, str]:
        """The file's heading for each of our columns."""
        headings = list(dict.fromkeys(name for shape in shapes for name in shape.attributes))
        for heading in self.matches.keys() - set(headings):
            self.fault(0, heading, "The file has no attribute of that name.")
        free = {fold(each).replace(" ", ""): each for each in headings if each not in self.matches}
        chosen = {}
        for column, names in HEADINGS.items():
            if present := [free[name] for name in names.split() if name in free]:
                chosen[column] = present[0]
        chosen |= {column: heading for heading, column in self.matches.items() if column != IGNORE}
        read_as = {heading: column for column, heading in chosen.items()}
        self.outcome.columns = [
            {
                "heading": heading,
                "column": read_as.get(heading, IGNORE),
                "samples": [
                    as_text(shape.attributes.get(heading)) for shape in shapes[:SAMPLES_SHOWN]
                ],
                "is_in_doubt": False,
                "is_chosen": heading in self.matches,
            }
            for heading in headings
        ]
        return chosen

    def _text(self, shape: Shape, column: str) -> str:
        value = shape.attributes.get(self.read_from.get(column, ""), "")
        if isinstance(value, Decimal):
            value = f"{value.normalize():f}"  # a .dbf gives field 7 as 7.0
        return value[:100]

    def _file_acres(self, shape: Shape) -> Decimal | None:
        text = self._text(shape, "acres")
        if not text:
            return None
        with suppress(ValueError):
            acres = read_points(text)
            if 0 <= acres < MOST_ACRES:
                return round(acres, 4)
        self.note(f"Shape {shape.number}: its own acres, “{text}”, cannot be read.")
        return None

    def _outline(self, shape: Shape) -> Outline:
        assert shape.outline
        return boundaries.new_outline(
            shape.outline,
            source=self.file_name,
            is_from_a_file=True,
            farm=self._text(shape, "farm"),
            tract=self._text(shape, "tract"),
            field=self._text(shape, "field"),
            file_acres=self._file_acres(shape),
            attributes=shape.attributes,
            repair=shape.remark,
            entered_at=self.entered_at,
        )

    def _stored(self, outlines: list[Outline]) -> list[Outline]:
        """The stored row of each outline. One that an earlier file gave is not stored again."""
        digests = is_among("digest", (each.digest for each in outlines))
        on_file = Outline.objects.filter(digests, is_from_a_file=True).defer("attributes")
        known = {each.digest: each for each in on_file}
        new = {each.digest: each for each in outlines if each.digest not in known}
        bulk.insert(list(new.values()))
        self.count("new shapes", len(new))
        self.count("unchanged shapes", len(outlines) - len(new))
        known |= new
        return [known[each.digest] for each in outlines]

    def _lines(self, *conditions: Any) -> list[AcreageLine]:
        lines = AcreageLine.objects.filter(*conditions).order_by("pk")
        named = lines.select_related("unit__policy__county", "unit__adjuster")
        return [line for line in named if not self.by or may_edit(self.by, line.unit)]

    def _by_number(self, outlines: list[Outline]) -> dict[AcreageLine, Outline]:
        """Match outlines to fields by their farm, tract and field numbers."""
        farms = {each.farm for each in outlines if each.key}
        wanted = Q(is_among("farm", spellings(farms)))
        if names := [farm.lower() for farm in farms if not farm.isdigit()]:
            wanted |= Q(In(Lower("farm"), names))
        lines = self._lines(wanted, ~Q(farm="")) if farms else []
        matched = {}
        for line, near in boundaries.matches(lines, dict.fromkeys(outlines)):
            about = _named(line)
            if len(near) == 1:
                matched[line] = near[0]
            elif near:
                self.note(f"{about}: {len(near)} shapes have its numbers. Choose on its map.")
            else:
                self.note(
                    f"{about}: the shape with its numbers is far from {line.unit.policy.county}."
                )
        return matched

    def _by_policy(
        self, shapes: list[Shape], outlines: list[Outline]
    ) -> dict[AcreageLine, Outline]:
        """Match the outlines of Windrow's own export, which names each field's policy and unit."""

        def named(attributes: dict[str, Any]) -> tuple[str, ...]:
            return tuple(str(attributes.get(name, "")) for name in OF_A_LINE)

        given = {
            named(shape.attributes): outline
            for shape, outline in zip(shapes, outlines, strict=True)
        }
        numbers = {number for number, *_ in given if number}
        if not numbers:
            return {}
        matched = {}
        for line in self._lines(is_among("unit__policy__number", numbers)):
            policy = line.unit.policy
            own = (policy.number, str(policy.crop_year), policy.crop, line.unit.number)
            if outline := given.get((*own, line.farm, line.tract, line.field)):
                matched[line] = outline
        return matched

    def _attach(self, wanted: dict[AcreageLine, Outline]) -> None:
        lock_policies({line.unit.policy_id for line in wanted})
        stored = Boundary.objects.filter(line__in=list(wanted)).select_related("outline")
        by_line = {each.line_id: each for each in stored}
        new = []
        changed = []
        for line, outline in wanted.items():
            boundary = by_line.get(line.pk)
            if not boundary:
                new.append(Boundary(line=line, outline=outline, basis=Basis.MATCHED))
            elif _is_the_same(boundary.outline, outline):
                self.count("unchanged fields")
            elif why := _why_it_stays(line, boundary, outline):
                self.note(f"{_named(line)} keeps its boundary: {why}.")
            else:
                self.note(f"{_named(line)}: {outline} takes the place of {boundary.outline}.")
                boundary.outline = outline
                boundary.basis = Basis.MATCHED
                changed.append(boundary)
        bulk.insert(new)
        bulk.update(changed, ["outline_id", "basis"])
        touched = Unit.objects.filter(lines__in=[each.line_id for each in (*new, *changed)])
        mark_changed(Unit.objects.filter(pk__in=touched), "Boundaries were imported")
        self.count("fields given a boundary", len(new))
        self.count("fields given another boundary", len(changed))

    def _show(
        self, shapes: list[Shape], outlines: list[Outline], wanted: dict[AcreageLine, Outline]
    ) -> None:
        fields: dict[int, list[str]] = {}
        for line, outline in wanted.items():
            policy = line.unit.policy
            about = (
                f"{policy.number}, {policy.crop_year}: {line.label}, {trimmed(line.acres)} acres"
            )
            fields.setdefault(outline.pk, []).append(about)
        self.count("shapes that match no field", sum(each.pk not in fields for each in outlines))
        self.show(["shape", "farm", "tract", "field", "acres", "file_acres", "matched_to"])
        for shape, outline in zip(shapes, outlines, strict=True):
            file_acres = outline.file_acres
            if file_acres:
                file_acres = round(file_acres, 2)
            names = [shape.number, outline.farm, outline.tract, outline.field]
            matched_to = "; ".join(fields.get(outline.pk, []))
            self.show([*names, round(outline.acres, 2), file_acres, matched_to])

    @classmethod
    def readable_columns(cls) -> list[str]:
        return list(HEADINGS)

    @classmethod
    def export_shapes(cls, kind: str, by: User | None = None) -> Iterator[str]:
        visible = Boundary.objects.all()
        if by and not by.is_administrator:
            visible = visible.filter(worked_by_team(by, "line__unit__adjuster"))
        return written(boundaries.features_of(visible), kind)

    @classmethod
    def units_resting_on(cls, records: QuerySet[Any]) -> QuerySet[Unit]:
        if records.model is not Boundary:
            return Unit.objects.none()
        return Unit.objects.filter(pk__in=records.values("line__unit"))


def _is_the_same(first: Outline, second: Outline) -> bool:
    return (first.geometry, first.file_acres) == (second.geometry, second.file_acres)


def _named(line: AcreageLine) -> str:
    policy = line.unit.policy
    return f"{line} of policy {policy.number}, {policy.crop_year}"


def _why_it_stays(line: AcreageLine, boundary: Boundary, offered: Outline) -> str:
    own = boundaries.key_of(line.farm, line.field)
    if boundary.basis in (Basis.CHOSEN, Basis.GIVEN):
        return "a person chose it"
    if line.unit.finally_adjusted_on:
        return "the unit has been finally adjusted"
    if boundary.outline.key == own and offered.key != own:
        return "it has a shape of its own"
    if not boundaries.is_mostly_the_same_land(boundary.outline, offered):
        return "this file's shape is other land. If that is right, choose it on the map"
    return ""
