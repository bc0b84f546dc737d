"""Checks of a claim against the map: its acres, its pins, and other claims on the same land."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from functools import reduce
from itertools import combinations
from operator import or_

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from shapely.geometry.base import BaseGeometry

from appraisals.land import FieldLand, Land, Pin
from claims.models import Claim
from policies.book.boundaries import is_on_the_same_land
from policies.formats.geometry import Flat, acres_of, distance_in_words, metres_between
from policies.models import Boundary, Office
from policies.models.boundaries import reaches_into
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


def _shown(acres: Decimal) -> str:
    return trimmed(round(acres, 2))


def _overlap(first: BaseGeometry, second: BaseGeometry) -> Decimal:
    if not first.intersects(second):
        return Decimal(0)
    acres = acres_of(first & second)
    smaller = min(acres_of(first), acres_of(second))
    return acres if acres >= max(LEAST_OVERLAP_ACRES, smaller * LEAST_OVERLAP_PART) else Decimal(0)


class LandChecks:
    def __init__(self, land: Land, office: Office, *, companions: Collection[int]) -> None:
        """`companions` are units that have a share of this very crop, linked or not."""
        self.land = land
        self.tolerance = office.acreage_tolerance_percent
        self.companions = companions
        self.outlined = [(field, field.shape) for field in land.fields if field.shape]

    def checks(self) -> Iterator[Check]:
        if self.land.is_mapped:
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

    def _acres(self) -> Iterator[Check]:
        """Lines that share a boundary, such as 1 and 1b, are taken together."""
        by_outline = defaultdict(list)
        for field in self.land.fields:
            if field.whole:
                yield from self._compare([field], field.whole.measurement.acres, "was measured at")
            elif field.boundary:
                by_outline[field.boundary.outline].append(field)
        for outline, fields in by_outline.items():
            yield from self._compare(fields, outline.acres, "has a boundary of")

    def _compare(self, fields: list[FieldLand], measured: Decimal, verb: str) -> Iterator[Check]:
        reported = total(each.line.acres for each in fields)
        determined = total(self.land.records.determined_acres(each.line) for each in fields)
        is_settled_on_it = not self._differ(measured, determined)
        if is_settled_on_it and not self._differ(measured, reported):
            return
        names = " with ".join(each.name for each in fields)
        text = (
            f"Field {names} {verb} {_shown(measured)} acres, and {_shown(reported)} were reported"
        )
        text += f" and {_shown(determined)} determined." if determined != reported else "."
        text += f" The office's tolerance is {trimmed(self.tolerance)}%."
        weight = Weight.NOTE if is_settled_on_it else Weight.NEEDS_EXPLAINING
        yield self._check(text, fields[0], weight)

    def _distance(self, pin: Pin) -> float:
        """0 if it may be in a field whose boundary is not known."""
        fields = [e for e in self.land.fields if not pin.line or e.line.pk == pin.line.pk]
        shapes = [each.shape for each in fields if each.shape]
        if len(shapes) < len(fields):
            return 0
        return min(metres_between(shape, pin.point) for shape in shapes)

    def _pins(self) -> Iterator[Check]:
        outside = defaultdict(list)
        for pin in self.land.pins:
            if (metres := self._distance(pin)) > WELL_OUTSIDE + pin.accuracy:
                outside[pin.anchor].append((metres, pin))
        for pins in outside.values():
            metres, pin = max(pins, key=lambda pair: pair[0])
            where = "the field" if pin.line else "every field"
            text = f"{pin.name} was taken {distance_in_words(metres)} outside {where}."
            if pins[1:]:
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
                    yield self._check(
                        text, field, Weight.NEEDS_EXPLAINING if is_far_off else Weight.NOTE
                    )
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

    def _own_overlaps(self) -> Iterator[Check]:
        for (first, one), (second, other) in combinations(self.outlined, 2):
            shares_a_boundary = one == other and not (first.whole or second.whole)
            if not shares_a_boundary and (acres := _overlap(_grown_on(first), _grown_on(second))):
                text = (
                    f"Fields {first.name} and {second.name} have {_shown(acres)} acres in common."
                )
                yield self._check(text, first)

    def _neighbours(self) -> list[Boundary]:
        """The fields of other claims of the crop year, whose boxes meet those of this one's."""
        if not self.outlined:
            return []
        boxes = [Q(reaches_into(shape.bounds, "outline__")) for _, shape in self.outlined]
        on_its_unit = Q(unit=OuterRef("line__unit")) | Q(unit=OuterRef("line__unit__combined_with"))
        claimed = Claim.objects.filter(on_its_unit).exclude(state=Claim.State.WITHDRAWN)
        near = Boundary.objects.filter(
            reduce(or_, boxes),
            Exists(claimed),
            line__unit__policy__crop_year=self.land.file.policy.crop_year,
        )
        own = [*(unit.pk for unit in self.land.units), *self.companions]
        others = near.exclude(line__unit__in=own).select_related("outline", "line__unit__policy")
        return list(others.order_by("pk"))

    def _other_claims(self) -> Iterator[Check]:
        found = []
        for other in self._neighbours():
            unit = other.line.unit
            for field, shape in self.outlined:
                is_companion = is_on_the_same_land(field.line, other.line)
                if not is_companion and (acres := _overlap(shape, other.outline.shape)):
                    text = (
                        f"{_shown(acres)} acres of field {field.name} are also in a claim on "
                        f"policy {unit.policy}, unit {unit.number}, which is not a companion."
                    )
                    found.append(self._check(text, field))
        yield from found[:MOST_SHOWN]


def _grown_on(field: FieldLand) -> BaseGeometry:
    shape = field.whole.measurement.shape if field.whole else field.shape
    assert shape
    return shape


def _strays(measured: BaseGeometry, field: BaseGeometry) -> bool:
    flat = Flat(field)
    area = flat(measured)
    return bool(area.difference(flat(field).buffer(STRAYING)).area > area.area / 10)
