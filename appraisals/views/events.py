"""Adding to a unit's story, and dividing its fields."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from appraisals import events, tables
from appraisals.forms.events import EventForm, PartForm
from policies.book.records import load_file
from policies.models import FieldPart
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_work
from policies.provisions.wording import day
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted

from .visit import figures_page


@allow(*FIELD_STAFF)
def new_event(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    file = load_file(unit.policy_id)

    def save(form: EventForm) -> None:
        if part := form.new_part():
            events.save_part(part, by=request.user)
        for event in form.events(part):
            events.record_event(event, by=request.user)

    initial = {name: request.GET.get(name) for name in ("kind", "line")}
    return figures_page(
        request,
        file,
        unit,
        EventForm(file, unit, initial=initial, **posted(request)),
        save,
        title="Record what happened",
        lead="To correct a date, record the same thing again.",
        back=f"{unit.get_absolute_url()}#story",
        done="It is recorded.",
        offline="event",
    )


@allow(*FIELD_STAFF)
def remove_event(request: Request, pk: int, event_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    event = get_object_or_404(unit.field_events, pk=event_id)
    file = load_file(unit.policy_id)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: events.remove_event(event, by=request.user),
        title=f"Remove “{tables.event_words(file, event)}”",
        lead=f"{tables.event_place(file, event)}, {day(event.on)}. The history keeps it.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#story",
        button="Remove",
    )


@allow(*FIELD_STAFF)
def edit_part(request: Request, pk: int, line_id: int, part_id: int | None = None) -> HttpResponse:
    unit = unit_to_work(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    if part_id:
        part = get_object_or_404(line.parts, pk=part_id)
        title = str(part)
        link = ("Remove this part", reverse("part-remove", args=[pk, line_id, part_id]))
    else:
        part = FieldPart(line=line)
        title = f"Divide field {line.label}"
        link = None

    def save(form: PartForm) -> None:
        events.save_part(part, by=request.user, moved=list(form.cleaned_data.get("moved", [])))

    return form_page(
        request,
        PartForm(load_file(unit.policy_id), instance=part, **posted(request)),
        save,
        title=title,
        lead="A part has its own events, appraisals and floor. What is on file for the whole field "
        "holds for it too. The acreage report is not changed.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#acreage",
        done="The part is saved.",
        link=link,
        edits=bool(part_id),
    )


@allow(*FIELD_STAFF)
def remove_part(request: Request, pk: int, line_id: int, part_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    part = get_object_or_404(FieldPart, pk=part_id, line=line_id, line__unit=unit)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: events.remove_part(part, by=request.user),
        title=f"Remove the part “{part.name}”",
        lead="Its acres and appraisals go back to the field. Its events and findings go with it.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#acreage",
        button="Remove",
    )
