"""Uploading a file, seeing what was understood, and confirming it."""

from collections.abc import Callable
from itertools import chain
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from policies.formats.shape_writing import shapes_download
from policies.formats.spreadsheets import download
from policies.forms.imports import DecisionForm, FileOrRowsForm, UploadForm
from policies.imports import KINDS, jobs
from policies.imports.base import MOST_UNITS_TOTALLED, SETTLE_IT, Importer
from policies.imports.columns import Dimension
from policies.imports.sheets import SheetImporter
from policies.models import ImportJob
from policies.office.access import EVERYONE, FIELD_STAFF, Request, allow, unit_to_work
from policies.web.forms import Form
from policies.web.pages import editable, form_page, posted

# On a unit's own page these are known, or the same on every row.
OF_THE_UNIT = {"policy_number", "crop_year", "state", "county", "crop", "unit_number"}
OF_THE_UNIT |= {"type", "practice", "evidence"}


def _importer(request: Request, kind: str, *, with_columns: bool = False) -> type[Importer]:
    if kind not in KINDS or (with_columns and not KINDS[kind].headings()):
        raise Http404
    if request.user.role not in KINDS[kind].roles:
        raise PermissionDenied(f"This kind of file is not for {request.user.role}s.")
    return KINDS[kind]


@allow(*EVERYONE)
def imports(request: Request) -> HttpResponse:
    kinds = [kind for kind in KINDS.values() if request.user.role in kind.roles]
    recent = ImportJob.objects.filter(started_by=request.user).prefetch_related("files")
    context = {
        "kinds": [
            {
                "kind": importer.kind,
                "title": importer.title,
                "about": importer.description,
                "has_columns": bool(importer.headings()),
                "has_shapes": bool(importer.shape_formats),
            }
            for importer in kinds
        ],
        "jobs": recent.defer("outcome")[:20],
    }
    return render(request, "policies/imports.html", context)


@allow(*EVERYONE)
def upload(request: Request, kind: str) -> HttpResponse:
    importer = _importer(request, kind)
    return form_page(
        request,
        UploadForm(importer, **posted(request)),
        lambda form: jobs.start(kind=kind, files=form.cleaned_data["files"], by=request.user),
        title=f"Import: {importer.title}",
        lead=importer.description,
        back="imports",
        button="Upload and check",
    )


@allow(*EVERYONE)
def job_page(request: Request, pk: int) -> HttpResponse:
    job = editable(request, ImportJob.objects.filter(started_by=request.user), pk)

    def save(form: DecisionForm) -> ImportJob:
        matches = form.new_matches()
        answers = form.new_answers()
        if job.state == job.State.REFUSED or matches or answers:
            jobs.check_again(job, matches=matches, answers=answers)
        else:
            jobs.confirm(job, overwrite_edits=form.cleaned_data.get("overwrite_edits", False))
        return job

    return form_page(
        request,
        DecisionForm(job, **posted(request)),
        save,
        title=_importer(request, job.kind).title,
        back=job.unit or "imports",
        template="policies/import.html",
        job=job,
        faults=_faults(job),
        preview=_preview(job),
        most_totals=MOST_UNITS_TOTALLED,
    )


def _faults(job: ImportJob) -> list[list[Any]]:
    """The faults to list, without a command's flags and without those asked as questions."""
    return [
        [*place, cause.partition(" Settle it with --")[0]]
        for *place, cause in job.outcome.get("faults", [])
        if SETTLE_IT not in cause
    ]


def _preview(job: ImportJob) -> list[list[str]]:
    """The headings and first rows of what was read, without columns that would tell nothing."""
    if not job.outcome.get("preview"):
        return []
    headings, *rows = job.outcome["preview"]
    measures = job.outcome.get("measures", [])[1:]
    if any(measures):
        prices = _prices_of(KINDS[job.kind])
        rows = [
            _with_units(headings, row, measure, prices)
            for row, measure in zip(rows, measures, strict=True)
        ]
    known = OF_THE_UNIT if job.unit_id else set()
    used = [
        place
        for place, name in enumerate(headings)
        if name not in known and any(row[place] for row in rows)
    ]
    if not used:
        return []
    headings = [name.replace("__", ": ").replace("_", " ").capitalize() for name in headings]
    return [[row[place] for place in used] for row in (headings, *rows)]


def _prices_of(importer: type[Importer]) -> list[str]:
    if not issubclass(importer, SheetImporter):
        return []
    return [column.name for column in importer.columns() if column.dimension is Dimension.PRICE]


def _with_units(headings: list[str], row: list[str], measure: str, prices: list[str]) -> list[str]:
    singular = measure.removesuffix("s")
    units = {"quantity": f" {measure}", "approved_yield": f" {measure}/acre", "moisture": "%"}
    units |= dict.fromkeys(prices, f" $/{singular}")
    cells = []
    for name, cell in zip(headings, row, strict=True):
        if cell:
            cell += units.get(name, "")
        cells.append(cell)
    return cells


def _act(request: Request, pk: int, act: Callable[[ImportJob], None], **page: Any) -> HttpResponse:
    job = editable(request, ImportJob.objects.filter(started_by=request.user), pk)
    _importer(request, job.kind)
    return form_page(request, Form(**posted(request)), lambda form: act(job), back=job, **page)


@allow(*EVERYONE)
def cancel(request: Request, pk: int) -> HttpResponse:
    lead = "Nothing from the file is stored."
    return _act(request, pk, jobs.cancel, title="Cancel the import", lead=lead, button="Cancel it")


@allow(*EVERYONE)
def undo(request: Request, pk: int) -> HttpResponse:
    lead = (
        "What it added is removed, or struck out, and what it changed is put back. It is refused "
        "if a claim has been submitted on it, or one of its records has been changed or used."
    )
    return _act(
        request, pk, jobs.start_undoing, title="Undo the import", lead=lead, button="Undo it"
    )


@allow(*FIELD_STAFF)
def upload_for_a_unit(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    importer = _importer(request, "production")
    return form_page(
        request,
        FileOrRowsForm(importer, **posted(request)),
        lambda form: jobs.start(
            kind=importer.kind, files=form.uploads(), by=request.user, unit=unit
        ),
        title="Upload a load sheet",
        lead="A grower's loads, an elevator's tickets or a gin's bale list, as it came: CSV or "
        "Excel. It needs no policy or unit number.",
        subject=unit,
        back=unit,
        button="Check it",
    )


def _format(request: Request) -> str:
    if request.GET.get("export") == "xlsx":
        return "xlsx"
    return "csv"


@allow(*EVERYONE)
def template(request: Request, kind: str) -> HttpResponseBase:
    headings = _importer(request, kind, with_columns=True).headings()
    return download([headings], f"{kind}-template", _format(request))


@allow(*EVERYONE)
def export(request: Request, kind: str) -> HttpResponseBase:
    importer = _importer(request, kind)
    if importer.shape_formats:
        wanted = "kml" if request.GET.get("export") == "kml" else "geojson"
        return shapes_download(importer.export_shapes(wanted, request.user), kind, wanted)
    importer = _importer(request, kind, with_columns=True)
    rows = chain([importer.headings()], importer.export(request.user))
    return download(rows, kind, _format(request))
