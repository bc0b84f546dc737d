"""A county's own conditions, for the administrator."""

from django.http import Http404, HttpResponse
from django.urls import reverse

from policies.forms.conditions import ConditionForm
from policies.models import CountyTerms, Role
from policies.office.access import Request, allow
from policies.terms import conditions
from policies.web.forms import ConfirmForm
from policies.web.pages import editable, posted

from .terms import ROWS, change_terms


def _stored(row: CountyTerms, name: str) -> dict[str, str]:
    for each in row.values.get(conditions.KEY, ()):
        if each["name"] == name:
            return dict(each)
    raise Http404


def _with(row: CountyTerms, name: str, condition: dict[str, str] | None) -> CountyTerms:
    row.set_value(conditions.KEY, conditions.with_condition(row.values, name, condition))
    return row


@allow(Role.ADMINISTRATOR)
def edit_condition(request: Request, pk: int, name: str = "") -> HttpResponse:
    row = editable(request, ROWS, pk)
    form = ConditionForm(row, _stored(row, name) if name else None, **posted(request))

    def changed_rows() -> list[CountyTerms]:
        rows = [row]
        condition = form.condition()
        if form.cleaned_data["everywhere"]:
            alike = ROWS.filter(county=row.county, crop=row.crop, crop_year=row.crop_year)
            rows += alike.exclude(pk=pk).select_for_update(no_key=True, of=["self"]).order_by("pk")
        return [_with(each, condition["name"], condition) for each in rows]

    return change_terms(
        request,
        form,
        changed_rows,
        title="Edit a condition" if name else "Add a condition",
        lead="It is asked of each field on a claim wherever its answer could matter, and printed "
        "on the report.",
        subject=row,
        back=row,
        edits=bool(name),
        asks_why=True,
        link=name and ("Remove this condition", reverse("condition-remove", args=[pk, name])),
    )


@allow(Role.ADMINISTRATOR)
def remove_condition(request: Request, pk: int, name: str) -> HttpResponse:
    row = editable(request, ROWS, pk)
    return change_terms(
        request,
        ConfirmForm(**posted(request)),
        lambda: [_with(row, name, None)],
        title="Remove the condition",
        lead=_stored(row, name)["question"],
        subject=row,
        back=row,
        button="Remove",
        asks_why=True,
    )
