"""The office's settings, calendar and staff."""

from decimal import Decimal
from typing import Any

import django_filters
import django_tables2 as tables
from axes.utils import reset as unlock
from django.conf import settings
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from policies.formats.states import STATE_CHOICES
from policies.forms import office as forms
from policies.models import ClosingDay, County, EditionPin, InterestRate, Office, Role, User
from policies.office import settings as office_settings
from policies.office import staff
from policies.office.access import Request, allow
from policies.provisions import CROPS
from policies.provisions.basic.treasury_rates import PUBLISHED
from policies.provisions.wording import dollars
from policies.terms.counties import zone_name
from policies.terms.county_terms import set_traits
from policies.web.forms import ConfirmForm
from policies.web.history import history, history_page
from policies.web.lists import Filters, MoneyColumn, list_page
from policies.web.pages import editable, form_page, posted

ENTRIES: dict[str, Any] = {
    "closing-days": (forms.ClosingDayForm, "Add a closing day"),
    "editions": (forms.EditionPinForm, "Pin an edition"),
    "interest-rates": (forms.InterestRateForm, "Add an interest rate"),
}
CODED: dict[str, Any] = {
    "types": (forms.CropTypeForm, "Add a type"),
    "practices": (forms.PracticeForm, "Add a practice"),
}


@allow(Role.ADMINISTRATOR)
def office_page(request: Request) -> HttpResponse:
    context = {
        "lists": [
            (
                "closing-days",
                "Closing days",
                "A notice due on one of these is timely on the next business day. Weekends and "
                "federal holidays are known already.",
                ClosingDay.objects.all(),
            ),
            (
                "interest-rates",
                "Interest rates",
                "For a claim that is paid after its 60th day (BP 26). One entered here replaces "
                "Windrow's for that half-year.",
                InterestRate.objects.all(),
            ),
            (
                "editions",
                "Pinned editions",
                "Without a pin, a policy takes the newest edition in force for its crop year.",
                EditionPin.objects.all(),
            ),
        ],
        "published": sorted(PUBLISHED.items(), reverse=True),
    }
    return render(request, "policies/office.html", context)


@allow(Role.ADMINISTRATOR)
def office_history(request: Request) -> HttpResponse:
    models = (Office, ClosingDay, EditionPin, InterestRate, User)
    changes = history(*[(model, {}) for model in models])
    return history_page(request, changes, title="History of the office")


@allow(Role.ADMINISTRATOR)
def edit_office(request: Request) -> HttpResponse:
    return form_page(
        request,
        forms.OfficeForm(instance=editable(request, Office.objects.all(), 1), **posted(request)),
        lambda form: office_settings.save_office(form.instance),
        title="Office settings",
        back="office",
        done="The settings are saved.",
        edits=True,
    )


@allow(Role.ADMINISTRATOR)
def add_entry(request: Request, kind: str) -> HttpResponse:
    form_class, title = ENTRIES[kind]
    return form_page(
        request,
        form_class(**posted(request)),
        lambda form: office_settings.add_entry(form.instance),
        title=title,
        back="office",
    )


@allow(Role.ADMINISTRATOR)
def remove_entry(request: Request, kind: str, pk: int) -> HttpResponse:
    form_class, _ = ENTRIES[kind]
    entry = get_object_or_404(form_class.Meta.model, pk=pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: office_settings.remove_entry(entry),
        title=f"Remove “{entry}”",
        back="office",
        button="Remove",
    )


@allow(Role.ADMINISTRATOR)
def add_coded(request: Request, kind: str) -> HttpResponse:
    form_class, title = CODED[kind]

    def save(form: forms.CodedForm) -> str:
        row = form.save()
        return reverse(f"{kind}-edit", args=[row.pk])

    return form_page(
        request,
        form_class(**posted(request)),
        save,
        title=title,
        back="office",
        done="It can now be chosen in county terms and acreage reports.",
    )


@allow(Role.ADMINISTRATOR)
def coded_list(request: Request) -> HttpResponse:
    crops = []
    for key, crop in CROPS.items():
        rows = [
            (row, reverse(f"{kind}-edit", args=[row.pk]))
            for kind, (form_class, _) in CODED.items()
            for row in form_class.Meta.model.objects.filter(crop=key)
        ]
        crops.append((crop, rows))
    return render(request, "policies/coded.html", {"crops": crops})


@allow(Role.ADMINISTRATOR)
def edit_traits(request: Request, kind: str, pk: int) -> HttpResponse:
    form_class, _ = CODED[kind]
    row = editable(request, form_class.Meta.model.objects.all(), pk)
    guessed = "" if row.traits_checked else "This is a guess from its name. "
    return form_page(
        request,
        forms.TraitsForm(row, **posted(request)),
        lambda form: set_traits(row, form.traits()),
        title=f"What the {row.holder} “{row}” is",
        lead=f"{guessed}The rules go by what is saved here, in every county and crop year.",
        back="coded",
        done="It is saved.",
        edits=True,
    )


class YesNoColumn(tables.Column):
    def render(self, value: bool) -> str:
        if value:
            return "Yes"
        return "No"


class CountyFilters(Filters):
    q = django_filters.CharFilter("name", "icontains", label="Name")
    state = django_filters.ChoiceFilter(choices=STATE_CHOICES, label="State", empty_label="Any")


class CountyTable(tables.Table):
    name = tables.Column(linkify=("county-edit", [tables.A("pk")]))
    state = tables.Column()
    code = tables.Column()
    time_zone = tables.Column()
    is_split = YesNoColumn("Zone needs checking")

    def render_time_zone(self, value: str) -> str:
        return zone_name(value)


@allow(Role.ADMINISTRATOR)
def counties(request: Request) -> HttpResponseBase:
    return list_page(
        request, County.objects.all(), CountyTable, CountyFilters, title="Counties", empty=""
    )


@allow(Role.ADMINISTRATOR)
def edit_county(request: Request, pk: int) -> HttpResponse:
    county = editable(request, County.objects.all(), pk)
    return form_page(
        request,
        forms.CountyForm(instance=county, **posted(request)),
        lambda form: office_settings.save_county(county),
        title=f"Time zone of {county}",
        back="counties",
        edits=True,
    )


class StaffFilters(Filters):
    q = django_filters.CharFilter("name", "icontains", label="Name")
    role = django_filters.ChoiceFilter(choices=Role.choices, label="Role", empty_label="Any")


class StaffTable(tables.Table):
    name = tables.Column()
    username = tables.Column(linkify=("staff-edit", [tables.A("pk")]))
    role = tables.Column()
    supervisor = tables.Column(order_by="supervisor__name")
    email = tables.Column()
    is_active = YesNoColumn()
    approval_limit = MoneyColumn("Approves up to")

    def value_approval_limit(self, record: User) -> Decimal | None:
        if record.is_supervisor:
            return record.approval_limit
        return None

    def render_approval_limit(self, record: User) -> str:
        if record.is_supervisor:
            return dollars(record.approval_limit)
        return "—"


@allow(Role.ADMINISTRATOR)
def staff_list(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        User.objects.select_related("supervisor"),
        StaffTable,
        StaffFilters,
        title="Staff",
        empty="",
        actions=[("Add a member of staff", reverse("staff-new"))],
    )


@allow(Role.ADMINISTRATOR)
def edit_staff(request: Request, pk: int | None = None) -> HttpResponse:
    if pk:
        member = editable(request, User.objects.all(), pk)
        title = f"Edit {member}"
        lead = "Saving also lifts a lockout."
    else:
        member = User(is_demo=settings.DEMO)
        if not User.objects.filter(role=Role.SUPERVISOR, is_active=True).exists():
            member.role = Role.SUPERVISOR  # the first step of setting up
        title = "Add a member of staff"
        lead = ""

    def save(form: forms.StaffForm) -> None:
        staff.save_user(member)
        unlock(username=member.username.lower())

    return form_page(
        request,
        forms.StaffForm(instance=member, **posted(request)),
        save,
        title=title,
        lead=lead,
        back="staff",
        done="The account is saved.",
        edits=bool(pk),
    )
