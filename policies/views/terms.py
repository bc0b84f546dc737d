"""County terms, for the administrator. Everyone may read them."""

from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from policies.book.coverage import missing_terms
from policies.formats.states import STATE_CHOICES
from policies.forms.terms import ManyTermsForm, TermsForm
from policies.models import CountyTerms, Role
from policies.models.columns import crop_choices
from policies.models.terms import describe
from policies.office.access import EVERYONE, Request, allow
from policies.provisions import CROPS
from policies.provisions.basic.case import Plan
from policies.provisions.basic.conditions import Condition
from policies.provisions.basic.dates import DATE_NAMES
from policies.provisions.wording import day, dollars, plural
from policies.terms import conditions, county_terms, slips
from policies.terms.counties import county_key, suggest_counties
from policies.terms.impact import impact_of
from policies.web.forms import ConfirmForm
from policies.web.history import history
from policies.web.lists import DayColumn, Filters, PickColumn, YearFilter, list_page
from policies.web.pages import NotYetSavedError, editable, form_page, posted, question
from policies.web.season_chart import Span, lay_out

MOST_EDITED_AT_ONCE = 2000
ROWS = CountyTerms.objects.select_related("county", "type", "practice")


def _place_of(row: CountyTerms) -> county_terms.Place:
    return row.county, row.crop, row.crop_year


class TermsFilters(Filters):
    crop_year = YearFilter(label="Crop year")
    crop = django_filters.ChoiceFilter(choices=crop_choices, label="Crop", empty_label="Any")
    state = django_filters.ChoiceFilter(
        "county__state", choices=STATE_CHOICES, label="State", empty_label="Any"
    )
    county = django_filters.CharFilter(label="County", method="in_county")
    type = django_filters.CharFilter("type__name", "icontains", label="Type")
    practice = django_filters.CharFilter("practice__name", "icontains", label="Practice")
    confirmed = django_filters.ChoiceFilter(
        choices=[("True", "Yes"), ("False", "No")], label="Confirmed", empty_label="Any"
    )

    def in_county(self, rows: QuerySet[CountyTerms], name: str, text: str) -> QuerySet[CountyTerms]:
        return rows.filter(county__key__startswith=county_key(text.partition(",")[0]))


class TermsTable(tables.Table):
    pick = PickColumn()
    county = tables.Column(
        order_by=("county__state", "county__name"), linkify=lambda record: record.get_absolute_url()
    )
    crop_year = tables.Column("Year")
    crop = tables.Column()
    plan = tables.Column(default="Every plan")
    type = tables.Column(order_by="type__name")
    practice = tables.Column(order_by="practice__name")
    final_planting_date = DayColumn("Final planting")
    end_of_insurance_date = DayColumn("End of insurance", empty_values=())
    price = tables.Column(empty_values=(), orderable=False, attrs={"td": {"class": "number"}})
    confirmed = tables.Column("Confirmed")

    def before_render(self, request: Request) -> None:
        if not request.user.is_administrator:
            self.columns.hide("pick")
        shown = [row.record for row in self.paginated_rows]
        self.book = county_terms.TermsBook(map(_place_of, shown))

    def render_end_of_insurance_date(self, record: CountyTerms) -> str:
        """The one that applies, since most rows leave it to the Crop Provisions."""
        terms = self.book.terms(_place_of(record), record.plan, record.type, record.practice)
        if ends := terms.date("end_of_insurance_date"):
            return day(ends)
        return "—"

    def value_price(self, record: CountyTerms) -> Any:
        crop = record.provisions
        name = crop.rules.needed_terms(crop.editions[0].year)[0]
        if name in record.values:
            return county_terms.value_facts(crop)[name].read(record.values[name])
        return None

    def render_price(self, record: CountyTerms) -> str:
        if price := self.value_price(record):
            return dollars(price)
        return "—"

    def render_plan(self, record: CountyTerms) -> str:
        return Plan(record.plan).short_label

    def render_confirmed(self, value: bool) -> str:
        if value:
            return "Yes"
        return "Not yet"


@allow(*EVERYONE)
def terms_list(request: Request) -> HttpResponseBase:
    order = ("-crop_year", "crop", "county__state", "county__name", "type__name", "practice__name")
    return list_page(
        request,
        ROWS.filter(withdrawn=False).order_by(*order, "plan"),
        TermsTable,
        TermsFilters,
        title="County terms",
        empty="No county has dates or prices yet. An administrator adds them here, or imports "
        "RMA's files.",
        template="policies/terms_list.html",
        crops=CROPS.values(),
    )


@allow(*EVERYONE)
def terms_page(request: Request, pk: int) -> HttpResponse:
    row = get_object_or_404(ROWS, pk=pk)
    resolved = county_terms.terms_of(row)
    facts = county_terms.value_facts(row.provisions)
    on_file = [
        (fact, resolved.values[name]) for name, fact in facts.items() if name in resolved.values
    ]
    context = {
        "row": row,
        "terms": resolved,
        "missing": missing_terms(resolved),
        "dates": resolved.known_dates,
        "values": [
            (resolved.crop.worded(fact.label), fact.shown(value), row.source_of(fact.name))
            for fact, value in on_file
            if not fact.is_table
        ],
        "tables": [
            (fact, fact.shown_rows(value), row.source_of(fact.name))
            for fact, value in on_file
            if fact.is_table
        ],
        "conditions": _conditions(row, resolved),
        "picture": lay_out(_spans(resolved), row.county.today()),
        "changes": history((CountyTerms, {"pgh_obj": pk})),
    }
    return render(request, "policies/terms.html", context)


def _conditions(
    row: CountyTerms, resolved: county_terms.ResolvedTerms
) -> list[tuple[Condition, list[str], bool]]:
    """The conditions in force, each with its details and whether it is this row's own."""
    own_names = {stored["name"] for stored in row.values.get("conditions", ())}
    in_force = [Condition(**stored) for stored in resolved.values.get("conditions", ())]
    return [
        (each, conditions.detail_in_words(resolved.crop, each), each.name in own_names)
        for each in in_force
    ]


def _spans(resolved: county_terms.ResolvedTerms) -> Iterator[Span]:
    dates = {name: dated.date for name, dated in resolved.dates.items()}
    final = dates.get("final_planting_date")
    if final and resolved.late_period:
        dates.pop("late_planting_end_date", None)
        last_day = final + timedelta(days=resolved.late_period)
        yield Span("Late planting", final + timedelta(days=1), last_day, "good")
    periods = (
        ("Planting", "earliest_planting_date", "final_planting_date"),
        ("Insured", "attachment_date", "end_of_insurance_date"),
    )
    drawn = set()
    for label, first, last in periods:
        if first in dates and last in dates:
            drawn |= {first, last}
            yield Span(label, dates[first], dates[last], "good")
    for name, when in dates.items():
        if name not in drawn:
            yield Span(DATE_NAMES[name], when, tone="busy")


def change_terms(
    request: Request, form: Any, changed_rows: Callable[[], list[CountyTerms]], **page: Any
) -> HttpResponse:
    """Before a change that moves anything is saved, the administrator sees what it moves."""

    def save(form: Any) -> Any:
        rows = changed_rows()
        impact = None
        if "accept" not in request.POST:
            impact = impact_of(rows)
        question(request, slips.of_rows(rows))
        if impact and impact.moves:
            raise NotYetSavedError(preview={"impact": impact})
        county_terms.save_terms(rows)
        if len(rows) == 1:
            return rows[0]
        return None

    return form_page(
        request,
        form,
        save,
        template="policies/terms_form.html",
        done="The county terms are saved.",
        **page,
    )


@allow(Role.ADMINISTRATOR)
def new_terms(request: Request, crop: str) -> HttpResponse:
    if crop not in CROPS:
        raise Http404
    row = CountyTerms(crop=crop, crop_year=timezone.localdate().year)
    known = ("crop_year", "county", "type", "practice")
    initial = {name: request.GET[name] for name in known if name in request.GET}
    lead = ""
    like = request.GET.get("like", "")
    if like.isdecimal():
        model = get_object_or_404(ROWS, pk=like, crop=crop)
        row = county_terms.modelled_on(model)
        initial["county"] = str(model.county)
        initial["crop_year"] = str(model.crop_year)
        lead = (
            "The dates, prices and conditions are those of "
            f"{describe(model.type, model.practice)}. Change any that differ."
        )
    form = TermsForm(instance=row, initial=initial, **posted(request))
    # Another year's terms are copied forward, which has them checked before they are used.
    form.fields["crop_year"].disabled = like.isdecimal()
    return change_terms(
        request,
        form,
        lambda: [row],
        lead=lead,
        title=f"Add county terms: {CROPS[crop].name}",
        back="terms-list",
    )


@allow(Role.ADMINISTRATOR)
def edit_terms(request: Request, pk: int) -> HttpResponse:
    row = editable(request, ROWS, pk)
    return change_terms(
        request,
        TermsForm(instance=row, **posted(request)),
        lambda: [row],
        title=f"Edit the terms for {row.type}, {row.practice}",
        subject=row,
        back=row,
        edits=True,
        asks_why=True,
        link=("Remove these terms", reverse("terms-remove", args=[pk])),
    )


@allow(Role.ADMINISTRATOR)
def remove_terms(request: Request, pk: int) -> HttpResponse:
    row = editable(request, ROWS, pk)

    def save(form: ConfirmForm) -> str:
        county_terms.remove_terms(row)
        return reverse("terms-list")

    return form_page(
        request,
        ConfirmForm(**posted(request)),
        save,
        title=f"Remove the terms for {describe(row.type, row.practice)}",
        lead="This is for terms that were entered under the wrong county, year, type or practice.",
        subject=row,
        back=row,
        button="Remove",
        done="The county terms are removed.",
    )


def _picked(request: Request) -> QuerySet[CountyTerms]:
    """The rows that were ticked. If none was, all that the list's filters match."""
    if picks := [pick for pick in request.GET.getlist("pick") if pick.isdecimal()]:
        return ROWS.filter(pk__in=picks)
    filters = TermsFilters(request.GET, ROWS.filter(withdrawn=False))
    if filters.is_valid():
        return filters.qs
    return ROWS.none()


@allow(Role.ADMINISTRATOR)
def edit_many(request: Request) -> HttpResponse:
    rows = _picked(request)
    crops_and_years = set(rows.values_list("crop", "crop_year").distinct())
    count = rows.count()
    if len(crops_and_years) != 1 or count > MOST_EDITED_AT_ONCE:
        messages.error(
            request, f"Tick or filter rows of one crop and year, {MOST_EDITED_AT_ONCE:,} at most."
        )
        return redirect("terms-list")
    crop, year = crops_and_years.pop()
    form = ManyTermsForm(CROPS[crop], **posted(request))

    def changed_rows() -> list[CountyTerms]:
        locked = list(rows.select_for_update(no_key=True, of=["self"]).order_by("pk"))
        for row in locked:
            form.apply_to(row)
        return locked

    return change_terms(
        request,
        form,
        changed_rows,
        title=f"Edit {plural(count, 'row')}: {CROPS[crop].name} {year}",
        lead="What you fill in goes to every row. What you leave blank stays as it is.",
        back=reverse("terms-list", query={"crop": crop, "crop_year": year}),
        asks_why=True,
    )


@allow(Role.ADMINISTRATOR)
def copy_forward(request: Request) -> HttpResponse:
    rows = _picked(request)
    count = rows.count()
    if not count:
        messages.error(request, "Tick or filter the rows to copy.")
        return redirect("terms-list")

    def save(form: ConfirmForm) -> str:
        copied = county_terms.copy_forward(rows)
        if not copied:
            raise ValidationError("The next crop year has all of these already.")
        messages.success(
            request,
            f"Copied {plural(copied, 'row')}. Check each against the new year's documents, and "
            "then confirm it. “Edit together” confirms many at once.",
        )
        return reverse("terms-list", query={"confirmed": "False"})

    return form_page(
        request,
        ConfirmForm(**posted(request)),
        save,
        title=f"Copy {plural(count, 'row')} to the next crop year",
        lead="Dates move on by a year and prices are kept, but for harvest prices. No claim can be "
        "submitted on the copies until you confirm them. Rows that the next year already has are "
        "left alone.",
        back="terms-list",
        button="Copy",
    )


@allow(*EVERYONE)
def county_suggestions(request: Request) -> HttpResponse:
    text = request.GET.get("q", "").replace("\x00", "")
    return JsonResponse({"names": [str(county) for county in suggest_counties(text)]})
