"""Inspections, findings, causes and the season's dates."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from appraisals import findings, inspections, slips
from appraisals.entries import finish
from appraisals.forms import findings as forms
from appraisals.models import Finding, Inspection
from appraisals.records import FieldRecords
from policies.book import acreage, underwriting
from policies.book.records import load_file
from policies.office.access import FIELD_STAFF, Request, allow, may_work, unit_to_work
from policies.office.staff import note_work
from policies.provisions.basic.case import Combining
from policies.web.pages import form_page, posted, question

from .visit import figures_page


@allow(*FIELD_STAFF)
def edit_inspection(request: Request, pk: int, inspection_id: int | None = None) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)
    records = FieldRecords([file])
    if inspection_id:
        inspection = get_object_or_404(unit.inspections, pk=inspection_id)
    else:
        inspection = Inspection(unit=unit)

    def save(form: forms.InspectionForm) -> None:
        inspections.save_inspection(inspection, determined=form.determined(), by=request.user)
        question(request, slips.about(unit, *form.newly_determined()))

    return figures_page(
        request,
        file,
        unit,
        forms.InspectionForm(file.lines[pk], records, instance=inspection, **posted(request)),
        save,
        records=records,
        title="Inspection",
        back=f"{unit.get_absolute_url()}#appraisals",
        done="The inspection is recorded.",
        edits=True,
        offline="inspection",
    )


@allow(*FIELD_STAFF)
def edit_finding(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    file = load_file(unit.policy_id)
    finding = Finding.objects.filter(line=line).first() or Finding()
    finding.line = line

    def save(form: forms.FindingForm) -> None:
        findings.save_finding(finding, by=request.user)
        if "acres" in form.changed_data:
            question(request, slips.about(unit, line))

    return figures_page(
        request,
        file,
        unit,
        forms.FindingForm(file, instance=finding, **posted(request)),
        save,
        title=f"Findings on field {line.label}",
        back=f"{unit.get_absolute_url()}#acreage",
        done="The findings are saved.",
        edits=True,
        offline="finding",
        line_id=line.pk,
    )


@allow(*FIELD_STAFF)
def edit_causes(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    return form_page(
        request,
        forms.CausesForm(unit, **posted(request)),
        lambda form: findings.set_causes(
            unit, form.causes(), by=request.user, fields=form.damaged_fields()
        ),
        title="Causes of loss",
        lead="A claim's percentages add up to 100, and one left blank takes the rest. To remove "
        "a cause, blank its name. Codes that start with U are never insured.",
        subject=unit,
        back=unit,
        edits=True,
    )


@allow(*FIELD_STAFF)
def edit_season(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)

    def save(form: forms.SeasonForm) -> None:
        reason = "The season's dates were changed"
        acreage.set_season(unit, form.answers(form.facts), reason=reason)
        finish(unit, by=request.user, reason=reason)

    return form_page(
        request,
        forms.SeasonForm(unit, **posted(request)),
        save,
        title="Season dates",
        lead="Deadlines count from what is expected here, until what happened is recorded.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#deadlines",
        edits=True,
        offline="season",
    )


@allow(*FIELD_STAFF)
def combine(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)

    def save(form: forms.CombineForm) -> None:
        others = list(form.cleaned_data["units"])
        for other in others:
            if not may_work(request.user, other):
                raise ValidationError(f"{other} is assigned to {other.adjuster}.")
        because = Combining(form.cleaned_data["because"] or Combining.NO_RECORDS)
        underwriting.combine_units(lead=unit, others=others, because=because)
        note_work(unit=unit, by=request.user)

    return form_page(
        request,
        forms.CombineForm(unit, **posted(request)),
        save,
        title="Combine optional units",
        lead="Optional units that lack separate production records, or do not qualify, are "
        "settled as one, even after payment. This unit's claim carries them, unless another has "
        "been paid more. Once that is done they stay combined.",
        subject=unit,
        back=unit,
        edits=True,
        asks_why=True,
    )
