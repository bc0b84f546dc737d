"""Units and their acreage reports."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from policies.book import acreage, underwriting
from policies.book.records import load_file
from policies.book.slips import slips_in
from policies.forms import book as forms
from policies.models import AcreageLine, Unit
from policies.office.access import EVERYONE, Request, allow, policy_to_edit, unit_to_edit
from policies.web.pages import form_page, posted, question


@allow(*EVERYONE)
def new_unit(request: Request, pk: int) -> HttpResponse:
    policy = policy_to_edit(request, pk)
    unit = Unit(policy=policy, number=f"{policy.units.count() + 1:04}-0000")

    def save(form: forms.UnitForm) -> str:
        saved = underwriting.save_unit(form.instance)
        return reverse("line-new", args=[saved.pk])

    return form_page(
        request,
        forms.UnitForm(instance=unit, **posted(request)),
        save,
        title="Add a unit",
        subject=policy,
        back=policy,
        done="The unit is saved. Now enter its acreage, a field at a time.",
    )


@allow(*EVERYONE)
def edit_unit(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_edit(request, pk)

    def save(form: forms.UnitForm) -> None:
        underwriting.save_unit(form.instance)

    return form_page(
        request,
        forms.UnitForm(instance=unit, **posted(request)),
        save,
        title=f"Edit unit {unit.number}",
        subject=unit.policy,
        back=unit.policy,
        edits=True,
        asks_why=True,
    )


@allow(*EVERYONE)
def edit_line(request: Request, pk: int, line_id: int | None = None) -> HttpResponse:
    unit = unit_to_edit(request, pk)
    if line_id:
        line = get_object_or_404(unit.lines, pk=line_id)
        title = f"Revise field {line.label}"
        other_button = None
        link = ("Remove this field", reverse("line-remove", args=[pk, line_id]))
    else:
        line = AcreageLine(unit=unit)
        title = f"Add a field to unit {unit.number}"
        other_button = ("another", "Save and add another")
        link = None

    def save(form: forms.LineForm) -> str | None:
        acreage.save_line(line, by=request.user, ground=form.cleaned_data.get("ground", ""))
        question(request, slips_in(line))
        if "another" in request.POST:
            return request.path
        return None

    return form_page(
        request,
        forms.LineForm(load_file(unit.policy_id), instance=line, **posted(request)),
        save,
        title=title,
        subject=unit.policy,
        back=unit.policy,
        done="The field is on the acreage report.",
        edits=bool(line_id),
        asks_why=bool(line_id) or acreage.adding_is_a_revision(unit),
        other_button=other_button,
        link=link,
    )


@allow(*EVERYONE)
def remove_line(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_edit(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    return form_page(
        request,
        forms.GroundForm(**posted(request)),
        lambda form: acreage.remove_line(line, by=request.user, ground=form.cleaned_data["ground"]),
        title=f"Remove field {line.label}",
        subject=unit.policy,
        back=unit.policy,
        button="Remove",
        asks_why=True,
    )
