"""The lists of claims, units, deadlines and reminders."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.db.models import Case, Q, QuerySet, When
from django.db.models.functions import TruncWeek
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from appraisals.models import cause_choices
from claims import trends
from claims.models import Claim, Deadline, Reminder
from claims.visibility import GROUPS, catch_up, claims_of, deadlines_of, with_names
from policies.book.underwriting import search
from policies.models import County, Policy, Unit, User
from policies.models.columns import crop_choices
from policies.office.access import EVERYONE, FIELD_STAFF, Request, allow, team_of, worked_by_team
from policies.provisions.basic.case import ClaimKind
from policies.provisions.wording import clause, day
from policies.templatetags.windrow import moment, status
from policies.web.fields import DayField
from policies.web.lists import (
    MINOR,
    DayColumn,
    Filters,
    MoneyColumn,
    PickColumn,
    YearFilter,
    list_page,
)

# Each band of days: its key, its words, and its first and last day.
BANDS = (
    ("0", "Up to 7 days", 0, 7),
    ("8", "8 to 30 days", 8, 30),
    ("31", "31 to 60 days", 31, 60),
    ("61", "Over 60 days", 61, 36500),
)
BAND_CHOICES = [(key, words) for key, words, _, _ in BANDS]
NO_CAUSE = "none"
# For a policy's, a unit's or a check's number, which must not break at its hyphen.
UNBROKEN = {"td": {"class": "text-nowrap"}}
MINOR_UNBROKEN = {"td": {"class": "minor text-nowrap"}}
GROUP_CHOICES = [(key, words) for key, (words, _) in GROUPS.items()]


def aged(key: str) -> Q:
    _, _, first, last = next(band for band in BANDS if band[0] == key)
    now = timezone.now()
    return Q(
        opened_at__lte=now - timedelta(days=first), opened_at__gt=now - timedelta(days=last + 1)
    )


def took(key: str) -> Q:
    return Q(days_to_settle__range=next(band[2:] for band in BANDS if band[0] == key))


def choice_filter(
    label: str, choices: Any, *field: str, **options: Any
) -> django_filters.ChoiceFilter:
    return django_filters.ChoiceFilter(
        *field, label=label, choices=choices, empty_label="Any", **options
    )


class OfUnits(Filters):
    policy_path = "unit__policy"
    q = django_filters.CharFilter(label="Name or policy number", method="named")

    def named(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return rows.filter(**{f"{self.policy_path}__in": search(Policy.objects.all(), text)})


class ByAdjuster(OfUnits):
    adjuster = django_filters.ModelChoiceFilter(
        queryset=lambda request: User.objects.filter(pk__in=team_of(request.user)),
        label="Adjuster",
        empty_label="Anyone",
        null_label="Nobody yet",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.request.user.is_supervisor:
            del self.filters["adjuster"], self.form.fields["adjuster"]


class ClaimFilters(ByAdjuster):
    state = choice_filter("State", [*GROUP_CHOICES, *Claim.State.choices], method="in_state")
    crop = choice_filter("Crop", crop_choices)
    crop_year = YearFilter(label="Crop year")
    kind = choice_filter("Kind", ClaimKind.options())
    cause = choice_filter(
        "Main cause", lambda: [*cause_choices(), (NO_CAUSE, "No cause")], method="of_cause"
    )
    age = choice_filter("Age", BAND_CHOICES, method="of_age")
    days = choice_filter("Days to settle", BAND_CHOICES, method="settled_in")
    county = django_filters.NumberFilter("county_id", label="County", widget=forms.HiddenInput)
    # The charts lead here, with any day of a week.
    opened_on = django_filters.DateFilter(method="in_week", widget=forms.HiddenInput)
    closed_on = django_filters.DateFilter(method="in_week", widget=forms.HiddenInput)

    def in_week(self, rows: QuerySet[Claim], name: str, any_day: date) -> QuerySet[Claim]:
        in_it = (
            trends.with_days(rows)
            .alias(monday=TruncWeek(name))
            .filter(monday=trends.monday_of(any_day))
        )
        return rows.filter(pk__in=in_it.values("pk"))

    def in_state(self, rows: QuerySet[Claim], name: str, state: str) -> QuerySet[Claim]:
        if state in GROUPS:
            return rows.filter(GROUPS[state][1])
        return rows.filter(state=state)

    def of_cause(self, rows: QuerySet[Claim], name: str, code: str) -> QuerySet[Claim]:
        return rows.filter(main_cause="" if code == NO_CAUSE else code)

    def of_age(self, rows: QuerySet[Claim], name: str, key: str) -> QuerySet[Claim]:
        return rows.filter(aged(key))

    def settled_in(self, rows: QuerySet[Claim], name: str, key: str) -> QuerySet[Claim]:
        return rows.filter(took(key))


class TeamTable(tables.Table):
    def before_render(self, request: Request) -> None:
        for name in ("pick", "adjuster"):
            if not request.user.is_supervisor and name in self.base_columns:
                self.columns.hide(name)


def _insured(path: str, *, linkify: Any = False) -> tables.Column:
    return tables.Column("Insured", accessor=f"{path}__policyholder__name", linkify=linkify)


class ClaimTable(TeamTable):
    pick = PickColumn("unit_id")
    insured = _insured("unit__policy", linkify=lambda record: record.get_absolute_url())
    id = tables.Column("Claim", attrs=MINOR)
    policy = tables.Column("Policy", accessor="unit__policy__number", attrs=MINOR_UNBROKEN)
    unit = tables.Column("Unit", accessor="unit__number", attrs=UNBROKEN)
    crop = tables.Column()
    kind = tables.Column(attrs=MINOR)
    state = tables.Column()
    adjuster = tables.Column(order_by="adjuster__name")
    opened_at = DayColumn(attrs=MINOR)
    approved = MoneyColumn()
    estimate = MoneyColumn("Still to settle", accessor="to_settle")
    balance = MoneyColumn()

    def before_render(self, request: Request) -> None:
        """There is room for one of the last two columns. An export has both."""
        super().before_render(request)
        is_of_money_owed = request.GET.get("state") in ("unpaid", "overpaid")
        self.columns.hide("estimate" if is_of_money_owed else "balance")

    def render_state(self, record: Claim) -> str:
        return status(*record.status)

    def render_opened_at(self, record: Claim) -> str:
        return DayColumn().render(timezone.localdate(record.opened_at))


@allow(*FIELD_STAFF)
def claims(request: Request) -> HttpResponseBase:
    catch_up(request.user)
    # An ended claim keeps an estimate of what it would have come to, which nobody owes.
    to_settle = Case(When(~Q(state__in=Claim.ENDED), then="estimate"))
    return list_page(
        request,
        with_names(claims_of(request.user)).annotate(to_settle=to_settle).order_by("-pk"),
        ClaimTable,
        ClaimFilters,
        title="Claims",
        empty="No claims yet. Find a policy and file a notice, and its claim opens here.",
        template="claims/assignable_list.html",
        lead=" ".join(_unseen_filters(request)),
    )


def _unseen_filters(request: Request) -> Iterator[str]:
    """What a chart's link has narrowed the list to, since the form has no place for it."""
    if not {"county", "opened_on", "closed_on"} & set(request.GET):
        return
    form = ClaimFilters(request.GET, Claim.objects.none(), request=request).form
    if not form.is_valid():
        return
    asked = form.cleaned_data
    if asked["county"]:
        yield from (f"In {county}." for county in County.objects.filter(pk=asked["county"]))
    for name, verb in (("opened_on", "Opened"), ("closed_on", "Closed")):
        if asked[name]:
            yield f"{verb} in the week of {day(trends.monday_of(asked[name]))}."


class UnitFilters(ByAdjuster):
    policy_path = "policy"
    crop = choice_filter("Crop", crop_choices, "policy__crop")
    crop_year = YearFilter("policy__crop_year", label="Crop year")


class UnitTable(TeamTable):
    pick = PickColumn()
    insured = _insured("policy", linkify=lambda record: record.get_absolute_url())
    policy = tables.Column("Policy", accessor="policy__number", attrs=UNBROKEN)
    number = tables.Column("Unit", attrs=UNBROKEN)
    crop = tables.Column("Crop", accessor="policy__crop")
    crop_year = tables.Column("Year", accessor="policy__crop_year")
    county = tables.Column("County", accessor="policy__county", order_by="policy__county__name")
    adjuster = tables.Column(order_by="adjuster__name")


@allow(*FIELD_STAFF)
def units(request: Request) -> HttpResponseBase:
    rows = Unit.objects.filter(worked_by_team(request.user))
    return list_page(
        request,
        rows.select_related("policy__policyholder", "policy__county", "adjuster").order_by("-pk"),
        UnitTable,
        UnitFilters,
        title="Units",
        empty="No units are assigned here yet. Filing a notice on a unit assigns it.",
        template="claims/assignable_list.html",
    )


class DayFilter(django_filters.Filter):
    field_class = DayField


class DeadlineFilters(ByAdjuster):
    state = choice_filter("State", Deadline.State.choices)
    binding = choice_filter(
        "Unit has a loss", [("True", "Yes"), ("False", "No, or only a date to know")]
    )
    since = DayFilter("due", "date__gte", label="Due from")
    until = DayFilter("due", "date__lte", label="Due until")


class DeadlineTable(TeamTable):
    due = tables.Column()
    title = tables.Column(
        "What", linkify=lambda record: f"{record.unit.get_absolute_url()}#deadlines"
    )
    clause = tables.Column(orderable=False)
    state = tables.Column()
    insured = _insured("unit__policy")
    policy = tables.Column("Policy", accessor="unit__policy__number", attrs=UNBROKEN)
    unit = tables.Column("Unit", accessor="unit__number", attrs=UNBROKEN)
    adjuster = tables.Column(order_by="adjuster__name")

    def render_due(self, record: Deadline) -> str:
        return moment(record.due, record.unit.policy.county.zone)

    def value_due(self, record: Deadline) -> Any:
        return record.due.astimezone(record.unit.policy.county.zone)

    def render_clause(self, value: str) -> str:
        return clause(value)

    def render_state(self, record: Deadline) -> str:
        return status(*record.status)

    def value_state(self, record: Deadline) -> str:
        return record.status[1]


@allow(*FIELD_STAFF)
def deadlines(request: Request) -> HttpResponseBase:
    catch_up(request.user)
    rows = deadlines_of(request.user)
    if not any(request.GET.get(name) for name in ("state", "since", "until", "q")):
        ahead = Q(state__in=Deadline.PENDING, due__gte=timezone.now())
        rows = rows.filter(Q(needs_attention=True) | ahead)
    return list_page(
        request,
        with_names(rows).order_by("due", "pk"),
        DeadlineTable,
        DeadlineFilters,
        title="Deadlines",
        empty=(
            "Nothing is ahead. Deadlines follow from the acreage reports and notices of your units."
        ),
    )


class ReminderTable(tables.Table):
    created_at = DayColumn("Sent")
    subject = tables.Column(linkify=lambda record: record.get_absolute_url(), orderable=False)
    text = tables.Column("Details", orderable=False)
    read_at = tables.Column("New", empty_values=(), orderable=False, exclude_from_export=True)

    def render_read_at(self, value: Any) -> str:
        if value:
            return ""
        return status("busy", "New")


@allow(*EVERYONE)
def reminders(request: Request) -> HttpResponseBase:
    return list_page(
        request,
        Reminder.objects.filter(user=request.user).order_by("-pk"),
        ReminderTable,
        title="Reminders",
        empty="No reminders yet. They arrive here, and by email, as deadlines come near.",
        template="claims/reminders.html",
    )


@allow(*EVERYONE)
@require_POST
def mark_read(request: Request) -> HttpResponse:
    Reminder.objects.filter(user=request.user, read_at=None).update(read_at=timezone.now())
    return redirect("reminders")
