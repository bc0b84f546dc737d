"""Fields' boundaries, and the areas that were measured on them, as GeoJSON."""

from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status

from appraisals.land import Land
from appraisals.records import FieldRecords
from policies.book import boundaries
from policies.book.records import load_file
from policies.formats.geometry import OutlineError, mend
from policies.formats.shape_files import geojson_polygons
from policies.models import Unit
from policies.office.access import EVERYONE, Request, unit_to_edit, unit_to_read
from policies.office.staff import note_work

from .access import writing
from .schemas import Amount, Id, In, answers

router = Router(tags=["Boundaries"])


class Features(Schema):
    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: list[dict[str, Any]]


class BoundaryIn(In):
    geometry: dict[str, Any] = Field(description="A GeoJSON Polygon or MultiPolygon, in WGS 84.")
    file_acres: Amount | None = Field(None, description="The acres that your own system has.")


class BoundaryOut(Schema):
    acres: str
    repair: str = Field(description="Blank if its outline needed none.")


def _features(unit: Unit) -> dict[str, Any]:
    file = load_file(unit.policy_id)
    return {"features": list(Land(file, FieldRecords([file]), [file.unit(unit.pk)]).features())}


@router.get("/units/{unit_id}/boundaries", response=answers(200, Features))
def list_boundaries(request: Request, unit_id: Id) -> Any:
    """A feature with `how_measured` is an area that was measured in the field."""
    if request.user.is_administrator:
        return _features(unit_to_edit(request, unit_id))
    return _features(unit_to_read(request, unit_id))


@router.put("/units/{unit_id}/lines/{line_id}/boundary", response=answers(200, BoundaryOut))
def put_boundary(request: Request, unit_id: Id, line_id: Id, sent: BoundaryIn) -> Any:
    with writing(request, *EVERYONE):
        unit = unit_to_edit(request, unit_id)
        line = get_object_or_404(unit.lines, pk=line_id)
        try:
            shape, repair = mend(geojson_polygons(sent.geometry))
        except OutlineError as error:
            raise ValidationError({"geometry": str(error)}) from None
        outline = boundaries.new_outline(
            shape, source="the API", file_acres=sent.file_acres, repair=repair
        )
        boundaries.set_boundary(line, outline)
        note_work(unit=unit, by=request.user)
        return {"acres": str(round(outline.acres, 2)), "repair": repair}


@router.delete("/units/{unit_id}/lines/{line_id}/boundary", response=answers(204, None))
def remove_boundary(request: Request, unit_id: Id, line_id: Id) -> Any:
    with writing(request, *EVERYONE):
        unit = unit_to_edit(request, unit_id)
        boundaries.set_boundary(get_object_or_404(unit.lines, pk=line_id), None)
        note_work(unit=unit, by=request.user)
        return Status(204, None)
