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
    for condition in row.values.get(conditions.KEY, ()):
        if condition["name"] == name:
            return dict(condition)
    raise Http404


def _set_condition(row: CountyTerms, name: str, condition: dict[str, str] | None) -> CountyTerms:
    """Change the row in memory, and return it. None removes the condition."""
    row.set_value(conditions.KEY, conditions.with_condition(row.values, name, condition))
    return row


@allow(Role.ADMINISTRATOR)
def edit_condition(request: Request, pk: int, name: str = "") -> HttpResponse:
    row = editable(request, ROWS, pk)
    if name:
        stored = _stored(row, name)
        title = "Edit a condition"
        link = ("Remove this condition", reverse("condition-remove", args=[pk, name]))
    else:
        stored = None
        title = "Add a condition"
        link = None
    form = ConditionForm(row, stored, **posted(request))

    def changed_rows() -> list[CountyTerms]:
        rows = [row]
        condition = form.condition()
        if form.cleaned_data["everywhere"]:
            alike = ROWS.filter(county=row.county, crop=row.crop, crop_year=row.crop_year)
            rows += alike.exclude(pk=pk).select_for_update(no_key=True, of=["self"]).order_by("pk")
        return [_set_condition(each, condition["name"], condition) for each in rows]

    return change_terms(
        request,
        form,
        changed_rows,
        title=title,
        lead="It is asked of each field on a claim wherever its answer could matter, and printed "
        "on the report.",
        subject=row,
        back=row,
        edits=bool(name),
        asks_why=True,
        link=link,
    )


@allow(Role.ADMINISTRATOR)
def remove_condition(request: Request, pk: int, name: str) -> HttpResponse:
    row = editable(request, ROWS, pk)
    return change_terms(
        request,
        ConfirmForm(**posted(request)),
        lambda: [_set_condition(row, name, None)],
        title="Remove the condition",
        lead=_stored(row, name)["question"],
        subject=row,
        back=row,
        button="Remove",
        asks_why=True,
    )
