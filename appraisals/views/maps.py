"""A unit's map, and measuring an area on it."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify

from appraisals import measuring, slips
from appraisals.forms.measuring import WHOLE, MeasurementForm
from appraisals.land import FieldLand, Land, about_boundary
from appraisals.records import FieldRecords
from policies.book.records import PolicyFile, load_file
from policies.formats.shape_writing import CONTENT_TYPES, shapes_download, written
from policies.models import FieldPart, Office, Unit
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_read, unit_to_work
from policies.provisions.wording import trimmed
from policies.web.maps import allowing_tiles, map_settings
from policies.web.outbox import sending
from policies.web.pages import posted, question

from .visit import figures_page


def _land_of(file: PolicyFile, unit: Unit) -> Land:
    return Land(file, FieldRecords([file]), [file.unit(unit.pk)])


def _areas(land: Land) -> Iterator[dict[str, Any]]:
    for field in land.fields:
        if field.boundary:
            geometry = field.boundary.outline.geometry
            yield {
                "style": "field",
                "name": field.name,
                "line": field.line.pk,
                "geometry": geometry,
            }
    for field in land.fields:
        for area in field.measured:
            style = "part" if area.part else "whole"
            yield {"style": style, "name": area.name, "geometry": area.measurement.outline.geometry}


def _for_the_map(land: Land, office: Office) -> dict[str, Any]:
    pins = [
        {"name": pin.name, "is_sample": bool(pin.line), "at": [pin.point.y, pin.point.x]}
        for pin in land.pins
    ]
    return {
        **map_settings(office, land.file.policy.county),
        "areas": list(_areas(land)),
        "pins": pins,
    }


def _row(land: Land, field: FieldLand) -> dict[str, Any]:
    """What is listed of a field beneath the map."""
    about = about_boundary(field.boundary) if field.boundary else ""
    middle = field.shape.representative_point() if field.shape else None
    return {
        "field": field,
        "determined": land.records.determined_acres(field.line),
        "about": about,
        "middle": middle,
        "measured": [(area, land.how_measured(area)) for area in field.measured],
    }


@allow(*FIELD_STAFF)
def unit_map(request: Request, pk: int) -> HttpResponseBase:
    unit = unit_to_read(request, pk)
    land = _land_of(load_file(unit.policy_id), unit)
    kind = request.GET.get("export", "")
    if kind in CONTENT_TYPES:
        name = slugify(f"{unit.policy} {unit}")
        return shapes_download(written(land.features(), kind), name, kind)
    rows = [_row(land, field) for field in land.fields]
    context = {
        "unit": unit,
        "may_work": may_work(request.user, unit),
        "rows": rows,
        "land": land,
        "map": _for_the_map(land, request.office),
    }
    return allowing_tiles(render(request, "appraisals/map.html", context), request.office)


@allow(*FIELD_STAFF)
def measure(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    land = _land_of(file, unit)

    def save(form: MeasurementForm) -> None:
        data = form.cleaned_data
        line, part = form.places[data["line"]]
        who: dict[str, Any] = {"by": request.user, "at": sending(request).made_at}
        if data["from_boundary"]:
            measurement = measuring.measured_from_its_boundary(line)
        else:
            measurement = measuring.measured_from(data["outline"])
        if data["use"] == WHOLE:
            finding = land.records.findings.get(line.pk)
            before = finding.acres if finding else None
            measuring.determine_acres(line, measurement, **who)
            question(request, slips.about(unit, line))
        else:
            before = part.acres if part else None
            part = part or FieldPart(line=line, name=data["name"])
            measuring.measure_part(part, measurement, **who)
        form.reply["done"] = f"It measures {trimmed(measurement.acres)} acres."
        if before not in (None, measurement.acres):
            form.tell(f"That takes the place of the {trimmed(before)} acres that were on file.")

    page = figures_page(
        request,
        file,
        unit,
        MeasurementForm(file, unit, initial={"line": request.GET.get("line")}, **posted(request)),
        save,
        records=land.records,
        title="Measure an area",
        back=f"{unit.get_absolute_url()}#acreage",
        template="appraisals/measure.html",
        map=_for_the_map(land, request.office),
        offline="measurement",
    )
    return allowing_tiles(page, request.office)
