"""Recording, replacing and striking out appraisals and production."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.http import urlencode

from appraisals import entries, inspections, production, slips, tables
from appraisals.forms.appraisals import AppraisalForm
from appraisals.forms.production import ManyRecordsForm, ProductionForm
from appraisals.models import Appraisal
from appraisals.records import FieldRecords
from policies.book.records import PolicyFile, load_file
from policies.models import Unit
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_read, unit_to_work
from policies.provisions.basic.sampling import row_length
from policies.web.documents import pdf_response, render_pdf
from policies.web.forms import ReasonForm
from policies.web.pages import form_page, posted, question

from .visit import figures_page

ROW_SPACINGS = (15, 20, 24, 30, 32, 36, 38, 40)
# What the next entry starts with. Measurements are never among them.
CARRIED_OVER = ("inspection", "method", "evidence", "buyer")
ADD_ANOTHER = ("another", "Save and add another")


def _to_replace(request: Request, rows: Any) -> Any:
    wanted = request.GET.get("replaces", "")
    if wanted.isdecimal():
        return get_object_or_404(rows, pk=wanted)
    return None


def _strike_replaced(request: Request, old: Any, form: Any) -> None:
    if old:
        entries.strike(old, by=request.user, reason=form.cleaned_data["reason"])


def _carried_over(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: values[name] for name in CARRIED_OVER if values.get(name)}


def _to_start_with(request: Request) -> dict[str, Any]:
    return {**_carried_over(request.GET), "line": request.GET.get("line")}


def _next_page(request: Request, unit: Unit, section: str) -> str:
    if "another" in request.POST:
        return f"{request.path}?{urlencode(_carried_over(request.POST))}"
    return f"{unit.get_absolute_url()}#{section}"


@allow(*FIELD_STAFF)
def new_appraisal(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    old = _to_replace(request, unit.appraisals)

    def save(form: AppraisalForm) -> str:
        _strike_replaced(request, old, form)
        data = form.cleaned_data
        appraisal = inspections.record_appraisal(
            file,
            form.appraisal(),
            kind=data["inspection"],
            inspected_on=data["inspected_on"],
            by=request.user,
        )
        question(request, slips.about(unit, appraisal))
        form.keep_files(appraisal.unit, by=request.user, caption=str(appraisal))
        return _next_page(request, unit, "appraisals")

    lines = [line for line in file.lines[unit.pk] if not line.prevented]
    records = FieldRecords([file])
    acres = records.determined_acres
    needed = {line.pk: inspections.samples_needed(request.office, acres(line)) for line in lines}
    if old:
        title = "Replace an appraisal"
        other_button = None
    else:
        title = "Record an appraisal"
        other_button = ADD_ANOTHER
    return figures_page(
        request,
        file,
        unit,
        AppraisalForm(file, unit, old, initial=_to_start_with(request), **posted(request)),
        save,
        records=records,
        title=title,
        back=unit,
        done="The appraisal is recorded.",
        template="appraisals/appraisal_form.html",
        other_button=other_button,
        suggestions=[(line, acres(line), needed[line.pk]) for line in lines],
        row_lengths=[(inches, row_length(Decimal(inches))) for inches in ROW_SPACINGS],
        offline="appraisal",
    )


@allow(*FIELD_STAFF)
def preview_appraisal(request: Request, pk: int) -> HttpResponse:
    """The arithmetic so far, as the samples are typed."""
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    form = AppraisalForm(file, unit, data=request.GET)
    context = {}
    if appraisal := _worked_out(file, form):
        context = {"appraisal": appraisal, "warnings": inspections.warnings_about(appraisal)}
    return render(request, "appraisals/appraisal_preview.html", context)


def _worked_out(file: PolicyFile, form: AppraisalForm) -> Appraisal | None:
    """None until the form has samples, and all else that their arithmetic needs."""
    if not form.is_valid():
        return None
    appraisal = form.appraisal()
    if not appraisal.method:
        return None
    try:
        inspections.work_out(file, appraisal)
    except ValidationError:
        return None
    return appraisal


@allow(*FIELD_STAFF)
def new_production(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    old = _to_replace(request, unit.production)

    def save(form: ProductionForm) -> str:
        _strike_replaced(request, old, form)
        record = production.record_production(file, form.record(), by=request.user)
        question(request, slips.about(unit, record))
        return _next_page(request, unit, "production")

    if old:
        title = "Replace a production record"
        other_button = None
        link = None
    else:
        title = "Record production"
        other_button = ADD_ANOTHER
        link = ("Enter many tickets at once", reverse("production-many", args=[pk]))
    return figures_page(
        request,
        file,
        unit,
        ProductionForm(file, unit, old, initial=_to_start_with(request), **posted(request)),
        save,
        title=title,
        back=unit,
        done="The production is recorded.",
        other_button=other_button,
        link=link,
        offline="production",
    )


@allow(*FIELD_STAFF)
def many_records(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)

    def save(form: ManyRecordsForm) -> str:
        errors = {}
        records = form.records()
        for row, record in records.items():
            try:
                production.record_production(file, record, by=request.user)
            except ValidationError as error:
                for name, messages in error.message_dict.items():
                    errors[form.field_name(row, name)] = messages
        if errors:
            raise ValidationError(errors)
        question(request, slips.about(unit, *records.values()))
        return _next_page(request, unit, "production")

    return figures_page(
        request,
        file,
        unit,
        ManyRecordsForm(file, unit, initial=_carried_over(request.GET), **posted(request)),
        save,
        title="Record many tickets or bales",
        back=unit,
        done="The production is recorded.",
        template="appraisals/many_records.html",
        other_button=("another", "Save and enter more"),
        offline="production",
    )


@allow(*FIELD_STAFF)
def strike(request: Request, pk: int, records: str, entry_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    entry = get_object_or_404(getattr(unit, records), pk=entry_id)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda form: entries.strike(entry, by=request.user, reason=form.cleaned_data["reason"]),
        title=f"Strike out: {entry}",
        lead="It stays on file, marked as struck out, and no longer counts.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#{records}",
        button="Strike out",
    )


@allow(*FIELD_STAFF)
def appraisal_worksheet(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_read(request, pk)
    file = load_file(unit.policy_id)
    worksheet = tables.appraisal_worksheet(file, FieldRecords([file]), file.unit(pk))
    return pdf_response(render_pdf(worksheet), f"appraisal {file.policy.number} {unit.number}")
