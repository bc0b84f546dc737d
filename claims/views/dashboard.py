"""A team's claims and deadlines as charts. Every bar leads to its rows."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, Sum
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim, Deadline
from claims.visibility import UNSETTLED, claims_of, deadlines_of
from policies.models import County, Role
from policies.office.access import Request, allow
from policies.provisions import CROPS
from policies.provisions.basic.causes import CAUSES
from policies.provisions.wording import dollars

from .lists import BANDS, aged, took

MOST_BARS = 10
Bar = tuple[str, int | Decimal, dict[str, Any]]


def _chart(title: str, route: str, bars: Iterable[Bar], scope: dict[str, Any]) -> dict[str, Any]:
    rows = list(bars)
    longest = max((value for _, value, _ in rows), default=0)
    return {
        "title": title,
        "bars": [
            {
                "label": label,
                "value": dollars(value) if isinstance(value, Decimal) else f"{value:,}",
                "width": round(float(max(value, 0) / longest) * 100, 1),
                "url": reverse(route, query={**scope, **query}),
            }
            for label, value, query in rows
            if longest > 0
        ],
    }


@allow(Role.SUPERVISOR)
def dashboard(request: Request) -> HttpResponse:
    claims = claims_of(request.user)
    wanted = request.GET.get("crop_year", "")
    scope = {"crop_year": int(wanted)} if wanted.isdecimal() and len(wanted) == 4 else {}
    claims = claims.filter(**scope)
    unsettled = Q(state__in=UNSETTLED)
    settled = Q(state__in=Claim.SETTLED)
    counts = claims.aggregate(
        **{state: Count("pk", filter=Q(state=state)) for state in UNSETTLED},
        **{f"age{key}": Count("pk", filter=unsettled & aged(key)) for key, *_ in BANDS},
        **{f"days{key}": Count("pk", filter=took(key)) for key, *_ in BANDS},
    )
    sums: dict[str, Counter[Any]] = defaultdict(Counter)
    groups = (
        claims.filter(settled).values_list("crop", "county", "main_cause").annotate(Sum("approved"))
    )
    for *keys, approved in groups.order_by():
        for name, key in zip(("crop", "county", "cause"), keys, strict=True):
            sums[name][key] += approved
    counties = County.objects.in_bulk([pk for pk, _ in sums["county"].most_common(MOST_BARS)])
    names = {
        "crop": lambda key: CROPS[key].name,
        "county": lambda key: str(counties[key]),
        "cause": lambda key: CAUSES[key].name if key else "No cause",
    }
    since = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(
        days=365
    )
    recent = deadlines_of(request.user).filter(binding=True, due__gte=since)
    outcomes = dict(recent.values_list("state").annotate(Count("pk")).order_by())
    states = (Deadline.State.MET, Deadline.State.LATE, Deadline.State.MISSED)
    charts = [
        _chart(
            "Unsettled claims by state",
            "claims",
            ((Claim.State(e).label, counts[e], {"state": e}) for e in UNSETTLED),
            scope,
        ),
        _chart(
            "Unsettled claims by age",
            "claims",
            (
                (words, counts[f"age{key}"], {"state": "unsettled", "age": key})
                for key, words, *_ in BANDS
            ),
            scope,
        ),
        _chart(
            "Deadlines since a year ago",
            "deadlines",
            ((e.label, outcomes.get(e, 0), {"state": e.value}) for e in states),
            {"binding": True, "since": since.date()},
        ),
        _chart(
            "Days from notice to approval",
            "claims",
            ((words, counts[f"days{key}"], {"days": key}) for key, words, *_ in BANDS),
            scope,
        ),
    ]
    for name, label in names.items():
        bars = (
            (label(key), Decimal(value), {name: key})
            for key, value in sums[name].most_common(MOST_BARS)
        )
        charts.append(_chart(f"Approved by {name}", "claims", bars, {**scope, "state": "settled"}))
    charts = charts if any(chart["bars"] for chart in charts) else []
    return render(
        request, "claims/dashboard.html", {"charts": charts, "year": scope.get("crop_year", "")}
    )
