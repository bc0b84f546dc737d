"""A supervisor's open claims on a map of counties."""

from collections import Counter, defaultdict
from datetime import timedelta
from typing import Any

from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, When
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import cache_control

from claims.models import Claim, Deadline
from claims.visibility import UNSETTLED, catch_up
from policies.formats.geometry import as_geojson
from policies.formats.states import STATES
from policies.models import Boundary, County, Role, User
from policies.office.access import Request, allow, worked_by_team
from policies.terms import county_outlines
from policies.web.maps import allowing_tiles, map_settings

MOST_LISTED = 200
SOON = timedelta(days=3)
# From the most urgent: a tone, and its words.
URGENCIES = (("bad", "Missed or late"), ("warn", "Due within 3 days"), ("busy", "In hand"))
STATE_DETAIL = 0.04


def _open_claims(user: User) -> QuerySet[Claim]:
    """The team's unsettled claims, annotated with `urgency`, an index into URGENCIES."""
    now = timezone.now()
    to_work = Deadline.objects.filter(unit=OuterRef("unit"), needs_attention=True)
    breached = to_work.filter(~Q(state__in=Deadline.PENDING) | Q(latest__lt=now))
    urgency = Case(
        When(Exists(breached), then=0),
        When(Exists(to_work.filter(due__lte=now + SOON)), then=1),
        default=2,
    )
    return Claim.objects.filter(worked_by_team(user), state__in=UNSETTLED).annotate(urgency=urgency)


def _listed(claims: QuerySet[Any]) -> list[dict[str, Any]]:
    columns = ("pk", "unit_id", "county_id", "urgency", "unit__number", "adjuster__name")
    rows = claims.order_by("urgency", "pk").values(*columns, "unit__policy__policyholder__name")
    listed = list(rows[:MOST_LISTED])
    placed = Boundary.objects.filter(line__unit__in=[each["unit_id"] for each in listed])
    sides = (f"outline__{side}" for side in ("west", "south", "east", "north"))
    middles = {
        unit_id: f"{(south + north) / 2:.5f},{(west + east) / 2:.5f}"
        for unit_id, west, south, east, north in placed.values_list("line__unit", *sides)
    }
    for each in listed:
        each["at"] = middles.get(each["unit_id"], "")
        each["tone"], each["words"] = URGENCIES[each["urgency"]]
    return listed


@allow(Role.SUPERVISOR)
def claims_map(request: Request) -> HttpResponse:
    catch_up(request.user)
    claims: QuerySet[Any] = _open_claims(request.user)
    wanted = request.GET.get("county", "")
    is_narrowed = wanted.isdecimal() and len(wanted) < 10
    if is_narrowed:
        claims = claims.filter(county=wanted)
    counts: dict[int, Counter[int]] = defaultdict(Counter)
    for county_id, urgency, count in claims.values_list("county", "urgency").annotate(Count("pk")):
        counts[county_id][urgency] = count
    listed = defaultdict(list)
    for claim in _listed(claims):
        listed[claim["county_id"]].append(claim)
    rows: list[dict[str, Any]] = []
    for county in County.objects.filter(pk__in=list(counts)):
        area = county_outlines.outline_of(county)
        code = area.code if area else ""
        own = counts[county.pk]
        rows.append(
            {
                "county": county,
                "code": code,
                "urgency": min(own),
                "tone": URGENCIES[min(own)][0],
                "counts": [(*URGENCIES[place], own[place]) for place in sorted(own)],
                "total": own.total(),
                "claims": listed[county.pk],
                "unlisted": own.total() - len(listed[county.pk]),
            }
        )
    context = {
        "rows": sorted(rows, key=lambda row: row["urgency"]),
        "states": ",".join(sorted({row["county"].state for row in rows})),
        "is_narrowed": is_narrowed,
        "urgencies": URGENCIES,
        "map": map_settings(request.office),
    }
    return allowing_tiles(render(request, "claims/county_map.html", context), request.office)


@allow(Role.SUPERVISOR)
@cache_control(private=True, max_age=7 * 24 * 3600)
def county_shapes(request: Request) -> HttpResponse:
    """Every state's outline, and the counties of those that are named."""
    named = STATES.keys() & request.GET.get("states", "").split(",")
    counties = [area for state in sorted(named) for area in county_outlines.counties_of(state)]
    return JsonResponse(
        {
            "states": [
                as_geojson(state.shape.simplify(STATE_DETAIL)) for state in county_outlines.states()
            ],
            "counties": {each.code: as_geojson(each.shape) for each in counties},
        }
    )
