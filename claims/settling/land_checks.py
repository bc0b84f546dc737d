"""Checks of a claim against the map: its acres, its pins, and other claims on the same land."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import chain, combinations
from typing import Any

import shapely
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from appraisals.land import FieldLand, Land, Pin
from appraisals.models import Measurement
from claims.models import Claim
from policies.book.boundaries import NEAR_ITS_COUNTY, is_on_the_same_land, metres_from
from policies.formats.geometry import Flat, acres_of, areas_of, distance_in_words, metres_between
from policies.models import AcreageLine, Boundary, Office, Outline
from policies.models.boundaries import reaches_into
from policies.models.compiled import Batch
from policies.provisions.basic.numbers import total
from policies.provisions.wording import plural, trimmed

from .weights import Check, Weight

# In metres. A photograph is often taken from the road.
WELL_OUTSIDE = 100
# How far a walked edge may stray over a boundary.
STRAYING = 15
# Less than both of these is only two files' idea of one fence.
LEAST_OVERLAP_ACRES = Decimal("0.25")
LEAST_OVERLAP_PART = Decimal("0.02")
MOST_SHOWN = 20
# Over a mile.
CLUSTER_DEGREES = 0.02


def _shown(acres: Decimal) -> str:
    return trimmed(round(acres, 2))


def _overlap(first: BaseGeometry, second: BaseGeometry) -> Decimal:
    if not first.intersects(second):
        return Decimal(0)
    acres = acres_of(first & second)
    smaller = min(acres_of(first), acres_of(second))
    if acres >= max(LEAST_OVERLAP_ACRES, smaller * LEAST_OVERLAP_PART):
        return acres
    return Decimal(0)


class LandChecks:
    def __init__(self, land: Land, office: Office, *, companions: Collection[int]) -> None:
        """`companions` are units that have a share of this very crop, linked or not."""
        self.land = land
        self.tolerance = office.acreage_tolerance_percent
        self.companions = companions
        self.policy = land.file.policy
        grounds = [(field, _ground_of(field)) for field in land.fields]
        self.outlined = [(field, ground) for field, ground in grounds if ground]

    def checks(self) -> Iterator[Check]:
        if self.land.is_mapped:
            yield from self._far_from_the_county()
            yield from self._acres()
            yield from self._pins()
            yield from self._measured_areas()
            yield from self._own_overlaps()
            yield from self._other_claims()

    def _check(
        self, text: str, field: FieldLand, weight: Weight = Weight.NEEDS_EXPLAINING
    ) -> Check:
        return Check(weight, text, reverse("unit-map", args=[field.line.unit_id]))

    def _differ(self, measured: Decimal, other: Decimal) -> bool:
        return abs(measured - other) * 100 > self.tolerance * other

    def _far_from_the_county(self) -> Iterator[Check]:
        for field, ground in self.outlined:
            metres = metres_from(ground, self.policy.county)
            if metres > NEAR_ITS_COUNTY:
                distance = distance_in_words(metres)
                text = f"Field {field.name} lies {distance} from {self.policy.county}."
                yield self._check(text, field)

    def _acres(self) -> Iterator[Check]:
        unmeasured = {}
        for field in self.land.fields:
            if field.whole:
                acres = field.whole.measurement.acres
                yield from self._compare(field, [field.line], acres, "was measured at")
            elif field.boundary:
                unmeasured[field.boundary.outline] = field
        for outline, field in unmeasured.items():
            lines = self._lines_within(outline) or [field.line]
            yield from self._compare(field, lines, outline.acres, "has a boundary of")

    @cached_property
    def _outline_ids(self) -> dict[int, int]:
        """The outline of each line's boundary, by the line's id, for the whole policy."""
        if len(self.land.file.units) == len(self.land.units):
            return {
                each.line.pk: each.boundary.outline_id for each in self.land.fields if each.boundary
            }
        own = Boundary.objects.filter(line__unit__policy=self.policy)
        return dict(own.values_list("line", "outline"))

    def _lines_within(self, outline: Outline) -> list[AcreageLine]:
        """Lines that share a boundary, such as 1 and 1b, divide it among them."""
        return [
            each
            for each in self.land.file.all_lines
            if self._outline_ids.get(each.pk) == outline.pk
        ]

    def _compare(
        self, field: FieldLand, lines: list[AcreageLine], measured: Decimal, verb: str
    ) -> Iterator[Check]:
        reported = total(line.acres for line in lines)
        determined = total(map(self.land.records.determined_acres, lines))
        is_settled_on_it = not self._differ(measured, determined)
        if is_settled_on_it and not self._differ(measured, reported):
            return
        names = field.name
        if len(lines) > 1:
            names = " with ".join(line.label for line in lines)
        text = (
            f"Field {names} {verb} {_shown(measured)} acres, and {_shown(reported)} were reported"
        )
        if determined != reported:
            text += f" and {_shown(determined)} determined"
        text += f". The office's tolerance is {trimmed(self.tolerance)}%."
        weight = Weight.NOTE if is_settled_on_it else Weight.NEEDS_EXPLAINING
        yield self._check(text, field, weight)

    def _distance(self, pin: Pin) -> float:
        """Metres from a pin to its field, or 0 if it may be in a field that has no boundary."""
        fields = [each for each in self.land.fields if not pin.line or each.line.pk == pin.line.pk]
        shapes = [each.shape for each in fields if each.shape]
        if len(shapes) < len(fields):
            return 0
        return min(metres_between(shape, pin.point) for shape in shapes)

    def _pins(self) -> Iterator[Check]:
        outside = defaultdict(list)
        for pin in self.land.pins:
            metres = self._distance(pin)
            if metres > WELL_OUTSIDE + pin.accuracy:
                outside[pin.anchor].append((metres, pin))
        for pins in outside.values():
            metres, pin = max(pins, key=lambda pair: pair[0])
            where = "the field" if pin.line else "every field"
            text = f"{pin.name} was taken {distance_in_words(metres)} outside {where}."
            if len(pins) > 1:
                text += f" {plural(len(pins) - 1, 'other')} lay outside too."
            unit_id = pin.line.unit_id if pin.line else self.land.units[0].pk
            yield Check(Weight.NEEDS_EXPLAINING, text, reverse("unit-map", args=[unit_id]))

    def _measured_areas(self) -> Iterator[Check]:
        for field in self.land.fields:
            for each in field.measured:
                about = f"Field {field.name}, {each.name}:"
                if each.part and not each.still_counts:
                    acres = each.measurement.acres
                    is_far_off = self._differ(acres, each.acres_on_file)
                    text = (
                        f"{about} {_shown(acres)} acres were measured, and "
                        f"{_shown(each.acres_on_file)} are on file."
                    )
                    weight = Weight.NEEDS_EXPLAINING if is_far_off else Weight.NOTE
                    yield self._check(text, field, weight)
                if field.shape and _strays(each.measurement.shape, field.shape):
                    yield self._check(
                        f"{about} much of what was measured lies outside the field.", field
                    )
            for first, second in combinations(field.parts, 2):
                if acres := _overlap(first.measurement.shape, second.measurement.shape):
                    text = (
                        f"Field {field.name}: its parts “{first.name}” and "
                        f"“{second.name}” have {_shown(acres)} acres in common."
                    )
                    yield self._check(text, field)

    def _divide_a_boundary(self, first: AcreageLine, second: AcreageLine) -> bool:
        outline_id = self._outline_ids.get(first.pk)
        return bool(outline_id and outline_id == self._outline_ids.get(second.pk))

    def _own_overlaps(self) -> Iterator[Check]:
        for (first, one), (second, other) in combinations(self.outlined, 2):
            are_both_measured = first.whole and second.whole
            if self._divide_a_boundary(first.line, second.line) and not are_both_measured:
                continue
            if acres := _overlap(one, other):
                text = (
                    f"Fields {first.name} and {second.name} have {_shown(acres)} acres in common."
                )
                yield self._check(text, first)

    def _neighbours(self) -> dict[AcreageLine, BaseGeometry]:
        """The ground of other claims of the crop year, where its box meets one of this claim's."""
        own_units = [*self.land.units, *self.companions]
        found: list[list[Any]] = []
        with Batch() as batch:
            for box in _boxes_around([ground for _, ground in self.outlined]):
                for claimed in (_claimed_boundaries, _claimed_parts):
                    found.append(batch.rows(claimed, self.policy.crop_year, own_units, *box))
        shapes = defaultdict(list)
        for each in sorted(dict.fromkeys(chain(*found)), key=lambda each: each.line_id):
            shapes[each.line].append(each.outline.shape)
        return {line: shapely.union_all(own) for line, own in shapes.items()}

    def _other_claims(self) -> Iterator[Check]:
        found = []
        for other, theirs in self._neighbours().items():
            for field, ground in self.outlined:
                if is_on_the_same_land(field.line, other):
                    continue
                if self._divide_a_boundary(field.line, other):
                    continue
                if acres := _overlap(ground, theirs):
                    text = (
                        f"{_shown(acres)} acres of field {field.name} are also in a claim on "
                        f"policy {other.unit.policy}, unit {other.unit.number}, which is not a "
                        "companion."
                    )
                    found.append(self._check(text, field))
        yield from found[:MOST_SHOWN]


def _boxes_around(shapes: list[MultiPolygon]) -> list[list[float]]:
    """One box for each cluster, so that scattered fields do not take in all that lies between."""
    clusters = defaultdict(list)
    for shape in shapes:
        west, south, _, _ = shape.bounds
        clusters[west // CLUSTER_DEGREES, south // CLUSTER_DEGREES].append(shape)
    return [shapely.total_bounds(cluster).tolist() for cluster in clusters.values()]


def _is_claimed_nearby(year: int, own_units: list[int], box: Any) -> Q:
    on_its_unit = Q(unit=OuterRef("line__unit")) | Q(unit=OuterRef("line__unit__combined_with"))
    claimed = Claim.objects.filter(on_its_unit).exclude(state=Claim.State.WITHDRAWN)
    is_near = Q(reaches_into(box, "outline__"), Exists(claimed), line__unit__policy__crop_year=year)
    return is_near & ~Q(line__unit__in=own_units)


def _claimed_boundaries(year: int, own_units: list[int], *box: float) -> QuerySet[Boundary]:
    near = Boundary.objects.filter(_is_claimed_nearby(year, own_units, box))
    return near.select_related("outline", "line__unit__policy")


def _claimed_parts(year: int, own_units: list[int], *box: float) -> QuerySet[Measurement]:
    """The measured areas of nearby claimed fields that have no boundary."""
    near = Measurement.objects.filter(_is_claimed_nearby(year, own_units, box), line__boundary=None)
    return near.select_related("outline", "line__unit__policy").defer("points")


def _ground_of(field: FieldLand) -> MultiPolygon:
    """The best that is known of where it was grown. Empty if nothing is."""
    if field.whole:
        return field.whole.measurement.shape
    if field.shape:
        return field.shape
    return areas_of(shapely.union_all([part.measurement.shape for part in field.parts]))


def _strays(measured: BaseGeometry, field: BaseGeometry) -> bool:
    flat = Flat(field)
    area = flat(measured)
    return bool(area.difference(flat(field).buffer(STRAYING)).area > area.area / 10)
