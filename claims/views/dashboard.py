"""A team's claims and deadlines as charts. Every bar leads to its rows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Max, Q, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from claims import trends
from claims.models import Claim, Deadline
from claims.visibility import GROUPS, UNSETTLED, catch_up, claims_of, deadlines_of
from policies.models import County, Role, User
from policies.office.access import Request, allow
from policies.provisions import CROPS
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.numbers import total
from policies.provisions.wording import dollars

from .lists import BANDS, NO_CAUSE, aged, took

MOST_BARS = 10
WEEKS = 26
WEEKS_TO_A_LABEL = 5
A_YEAR = timedelta(days=365)

Query = dict[str, Any]
Chart = dict[str, Any]


class Bar(NamedTuple):
    label: str
    value: int | Decimal
    query: Query


@allow(Role.SUPERVISOR)
def dashboard(request: Request) -> HttpResponse:
    catch_up(request.user)
    year = request.GET.get("crop_year", "")
    scope = {}
    if year.isdecimal() and len(year) == 4:
        scope["crop_year"] = int(year)
    claims = claims_of(request.user).filter(**scope)
    charts = [
        *_counts(claims, scope),
        _deadlines(request.user),
        *_approved(claims, scope),
    ]
    context: dict[str, Any] = {"year": scope.get("crop_year", ""), "charts": []}
    last_moved = claims.aggregate(last=Max("state_since"))["last"]
    has_only_deadlines = not scope and any(chart["bars"] for chart in charts)
    if last_moved or has_only_deadlines:
        # A chosen year is shown whole, and its weeks end with the last in which anything moved.
        last_day = timezone.localdate()
        paid_since: date | None = last_day - A_YEAR
        if scope:
            last_day = timezone.localdate(last_moved)
            paid_since = None
        context["charts"] = charts
        context["owed"] = _owed(claims, scope)
        context["flow"] = _flow(claims, scope, last_day)
        context["pace"] = _pace(claims, paid_since)
    return render(request, "claims/dashboard.html", context)


def _percent(value: int | Decimal, whole: int | Decimal) -> float:
    if not whole:
        return 0
    return round(float(max(value, 0) / whole) * 100, 1)


def _owed(claims: QuerySet[Claim], scope: Query) -> Chart:
    ours, theirs = trends.owed(claims)
    longest = max(row.dollars for row in [*ours, theirs])

    def bar(row: trends.Owed) -> Chart:
        url = reverse("claims", query={**scope, "state": row.group})
        return {**row._asdict(), "url": url, "width": _percent(row.dollars, longest)}

    return {
        "total": total(row.dollars for row in ours),
        "unknown": sum(row.unknown for row in ours),
        "bars": [bar(row) for row in [*ours, theirs]],
    }


def _flow(claims: QuerySet[Claim], scope: Query, last_day: date) -> Chart:
    """Two columns for each week, placed in percentages so that they fit any screen."""
    weeks = trends.by_week(claims, last_day=last_day, count=WEEKS)
    tallest = max(max(week.opened, week.closed) for week in weeks)
    top = max(tallest + tallest % 2, 2)  # even, so that the middle line is a whole number
    slot = 100 / WEEKS

    def column(count: int, left: float, query: Query) -> Chart:
        height = _percent(count, top)
        return {
            "count": count,
            "left": round(left, 2),
            "top": round(100 - height, 1),
            "height": height,
            "url": reverse("claims", query={**scope, **query}),
        }

    rows = []
    for place, week in enumerate(weeks):
        rows.append(
            {
                "monday": week.monday,
                "is_labelled": place % WEEKS_TO_A_LABEL == 0 and place < WEEKS - 1,
                "opened": column(week.opened, slot * place, {"opened_on": week.monday}),
                "closed": column(week.closed, slot * (place + 0.4), {"closed_on": week.monday}),
            }
        )
    return {
        "weeks": rows,
        "top": top,
        "middle": top // 2,
        "column_width": round(slot * 0.4, 2),
        "opened": sum(week.opened for week in weeks),
        "closed": sum(week.closed for week in weeks),
    }


def _pace(claims: QuerySet[Claim], paid_since: date | None) -> Chart | None:
    """Each stage's bar begins where the one before it ends."""
    pace = trends.pace(claims, paid_since=paid_since)
    if not pace:
        return None
    stages = []
    elapsed = Decimal(0)
    for stage in pace.stages:
        left = _percent(elapsed, pace.mean_days)
        width = _percent(stage.mean_days, pace.mean_days)
        stages.append({**stage._asdict(), "left": left, "width": width})
        elapsed += stage.mean_days
    return {**pace._asdict(), "stages": stages}


def _chart(title: str, route: str, bars: Sequence[Bar], scope: Query) -> Chart:
    longest = max((bar.value for bar in bars), default=0)
    if longest <= 0:
        return {"title": title, "bars": []}
    drawn = [
        {
            "label": bar.label,
            "value": _shown(bar.value),
            "width": _percent(bar.value, longest),
            "url": reverse(route, query={**scope, **bar.query}),
        }
        for bar in bars
    ]
    return {"title": title, "bars": drawn}


def _shown(value: int | Decimal) -> str:
    if isinstance(value, Decimal):
        return dollars(value)
    return f"{value:,}"


def _counts(claims: QuerySet[Claim], scope: Query) -> list[Chart]:
    wanted = {str(state): Count("pk", filter=Q(state=state)) for state in UNSETTLED}
    for key, *_ in BANDS:
        wanted[f"age{key}"] = Count("pk", filter=Q(state__in=UNSETTLED) & aged(key))
        wanted[f"days{key}"] = Count("pk", filter=took(key))
    counts = claims.aggregate(**wanted)

    by_state = [Bar(str(state.label), counts[state], {"state": state.value}) for state in UNSETTLED]
    by_age = []
    by_days = []
    for key, words, *_ in BANDS:
        by_age.append(Bar(words, counts[f"age{key}"], {"state": "unsettled", "age": key}))
        by_days.append(Bar(words, counts[f"days{key}"], {"days": key}))
    return [
        _chart("Unsettled claims by state", "claims", by_state, scope),
        _chart("Unsettled claims by age", "claims", by_age, scope),
        _chart("Days from notice to approval", "claims", by_days, scope),
    ]


def _deadlines(user: User) -> Chart:
    since = timezone.localdate() - A_YEAR
    midnight = timezone.make_aware(datetime.combine(since, time.min))
    recent = deadlines_of(user).filter(binding=True, due__gte=midnight)
    counts = dict(recent.values_list("state").annotate(Count("pk")).order_by())
    bars = [
        Bar(str(state.label), counts.get(state, 0), {"state": state.value})
        for state in (Deadline.State.MET, Deadline.State.LATE, Deadline.State.MISSED)
    ]
    return _chart(
        "Deadlines since a year ago", "deadlines", bars, {"binding": True, "since": since}
    )


def _approved(claims: QuerySet[Claim], scope: Query) -> list[Chart]:
    settled = claims.filter(GROUPS["was_approved"][1])
    groups = settled.values_list("crop", "county", "main_cause").annotate(Sum("approved"))
    sums: dict[str, Counter[Any]] = defaultdict(Counter)
    for crop, county, cause, approved in groups.order_by():
        sums["crop"][crop] += approved
        sums["county"][county] += approved
        sums["cause"][cause or NO_CAUSE] += approved
    counties = County.objects.in_bulk([pk for pk, _ in sums["county"].most_common(MOST_BARS)])

    def chart(name: str, label: Callable[[Any], str]) -> Chart:
        largest = sums[name].most_common(MOST_BARS)
        bars = [Bar(label(key), Decimal(value), {name: key}) for key, value in largest]
        return _chart(f"Approved by {name}", "claims", bars, {**scope, "state": "was_approved"})

    return [
        chart("crop", lambda key: CROPS[key].name),
        chart("county", lambda pk: str(counties[pk])),
        chart("cause", _cause_name),
    ]


def _cause_name(code: str) -> str:
    if code == NO_CAUSE:
        return "No cause"
    return CAUSES[code].name
