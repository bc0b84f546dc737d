"""Acres that were walked or marked in the field, made a finding or a part of the field."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from shapely import MultiPolygon

from policies.book import boundaries
from policies.formats import geometry
from policies.formats.geometry import distance_in_words
from policies.models import AcreageLine, Boundary, FieldPart, Outline, User
from policies.provisions.basic.numbers import CENT, rounded, total
from policies.provisions.wording import plural, trimmed

from .entries import finish
from .events import save_part
from .models import Finding, Measurement

Method = Measurement.Method
MOST_POINTS = 5000
MOST_ACRES = 100_000
# A walk that ends further than this from its start, or skips as far, did not go all the way round.
LONG_LEG = 50
SLIVER = 0.01


class Fix(NamedTuple):
    latitude: float
    longitude: float
    # In metres. None for a point that was marked on the map.
    accuracy: float | None = None


def measured_from(fixes: Sequence[Fix]) -> Measurement:
    """A measurement of the area within these points. It is not yet stored, or of any field."""
    if not 3 <= len(fixes) <= MOST_POINTS:
        raise ValidationError({"outline": f"An outline needs from 3 to {MOST_POINTS:,} points."})
    try:
        shape, repair = geometry.mend([[[(fix.longitude, fix.latitude) for fix in fixes]]])
    except geometry.OutlineError as error:
        raise ValidationError({"outline": str(error)}) from None
    accuracies = [fix.accuracy for fix in fixes if fix.accuracy is not None]
    if repair and (not accuracies or _has_corners_out_of_order(fixes, shape)):
        message = "The outline crosses itself. Take the corners in order, going round."
        raise ValidationError({"outline": message})
    if len(accuracies) == len(fixes):
        method = Method.WALKED
    elif accuracies:
        method = Method.MIXED
    else:
        method = Method.TAPPED
    remarks = [f"{plural(len(fixes), 'point')}."]
    if accuracies:
        remarks.append(_margin(shape, median(accuracies)))
        longest = _longest_leg(fixes)
        if longest > LONG_LEG:
            side = distance_in_words(longest)
            remarks.append(f"Its longest straight side, with no point between, is {side}.")
    if repair:
        remarks.append("The track crossed itself, and was mended.")
    outline = boundaries.new_outline(shape, source="a measurement in the field")
    points = list(map(list, fixes))
    return _measurement(outline, method=method, points=points, quality=" ".join(remarks))


def _has_corners_out_of_order(fixes: Sequence[Fix], mended: MultiPolygon) -> bool:
    """A wandering GPS leaves slivers. Long sides that cross leave a second piece of some size."""
    largest = max(piece.area for piece in mended.geoms)
    return largest < (1 - SLIVER) * mended.area and _longest_leg(fixes) > LONG_LEG


def _measurement(outline: Outline, **columns: object) -> Measurement:
    acres = rounded(outline.acres, CENT)
    if not 0 < acres < MOST_ACRES:
        raise ValidationError({"outline": f"The outline encloses {trimmed(acres)} acres."})
    return Measurement(outline=outline, acres=acres, **columns)


def _margin(shape: MultiPolygon, accuracy: float) -> str:
    """How far the area could be out, if every point were off by as much and all outward."""
    strip = geometry.ELLIPSOID.geometry_length(shape) * accuracy
    acres = rounded(Decimal(strip) / geometry.SQUARE_METRES_PER_ACRE, CENT)
    return (
        f"The GPS was good to about {distance_in_words(accuracy)}, which could move the area by "
        f"{trimmed(acres)} acres."
    )


def _longest_leg(fixes: Sequence[Fix]) -> float:
    return max(
        geometry.ELLIPSOID.inv(start.longitude, start.latitude, end.longitude, end.latitude)[2]
        for start, end in pairwise([*fixes, fixes[0]])
    )


def measured_from_its_boundary(line: AcreageLine) -> Measurement:
    boundary = boundaries.boundaries_of([line]).get(line.pk)
    if not boundary:
        raise ValidationError({"from_boundary": f"{line} has no boundary."})
    outline = boundary.outline
    return _measurement(outline, method=Method.BOUNDARY, quality=f"From {outline.source}.")


def _keep(measurement: Measurement, *, by: User, at: datetime | None) -> None:
    if not measurement.outline.pk:
        measurement.outline.save()
    measurement.measured_by = by
    measurement.measured_at = at or timezone.now()
    measurement.save()


@transaction.atomic
def determine_acres(
    line: AcreageLine, measurement: Measurement, *, by: User, at: datetime | None = None
) -> None:
    """The outline also serves as the field's boundary, until it has one from elsewhere."""
    divided = total(part.acres for part in line.parts.all())
    if measurement.acres < divided:
        message = (
            f"It comes to {trimmed(measurement.acres)} acres, and its parts alone have "
            f"{trimmed(divided)}."
        )
        raise ValidationError({"outline": message})
    measurement.line = line
    _keep(measurement, by=by, at=at)
    Finding.objects.update_or_create(line=line, defaults={"acres": measurement.acres})
    boundary = boundaries.boundaries_of([line]).get(line.pk)
    if not boundary or boundary.basis == Boundary.Basis.MEASURED:
        boundaries.set_boundary(line, measurement.outline, Boundary.Basis.MEASURED)
    finish(line.unit, by=by, reason=f"Field {line.label} was measured")


@transaction.atomic
def measure_part(
    part: FieldPart, measurement: Measurement, *, by: User, at: datetime | None = None
) -> FieldPart:
    part.acres = measurement.acres
    try:
        save_part(part, by=by)
    except ValidationError as error:
        if "acres" not in error.message_dict:
            raise
        said = f"It comes to {trimmed(part.acres)} acres. {error.message_dict['acres'][0]}"
        raise ValidationError({"outline": said}) from None
    measurement.line = part.line
    measurement.part = part
    _keep(measurement, by=by, at=at)
    return part
