"""Each role's first page: today's work, in order of urgency."""

from datetime import timedelta
from typing import Any

from django.db.models import Case, F, Q, QuerySet, When
from django.db.models.functions import Trunc
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from claims.models import Claim, Deadline, Letter, Notice, UnmatchedNotice
from claims.upkeep.rates import missing_rates
from claims.visibility import catch_up, claims_of, deadlines_of, with_names
from claims.weather import call_lists
from policies.models import CountyTerms, Office, Policy, Role, User
from policies.office.access import EVERYONE, Request, allow, team_of
from policies.provisions.basic.case import ClaimKind
from policies.web.outbox import refused_entries

from .lists import GROUPS
from .review import workloads

SHOWN = 15
SOON = timedelta(days=7)
DAYS_AHEAD = timedelta(days=21)
# A claim that has waited this long goes before larger ones.
LONG_WAIT = timedelta(days=5)


def _first(rows: QuerySet[Any], how_many: int = SHOWN) -> dict[str, Any]:
    """The ids are found by index alone, so that only the rows shown are joined to their names."""
    ids = list(rows.values_list("pk", flat=True)[: how_many + 1])
    found = with_names(rows.model.objects.all()).in_bulk(ids[:how_many])
    return {"rows": [found[pk] for pk in ids if pk in found], "more": len(ids) > how_many}


def queue(user: User) -> QuerySet[Claim]:
    waiting = claims_of(user).filter(state__in=Claim.IN_REVIEW)
    overdue = When(state_since__lt=timezone.now() - LONG_WAIT, then=Trunc("state_since", "day"))
    return waiting.order_by(
        Case(overdue).asc(nulls_last=True), F("estimate").desc(nulls_last=True), "pk"
    )


def _from_the_field(user: User) -> dict[str, Any]:
    """What has reached the office, and is not yet on any unit's file."""
    team = team_of(user)
    unmatched = UnmatchedNotice.objects.filter(closed_by=None, taken_by__in=team)
    refused = refused_entries().filter(user__in=team)
    return {
        "unmatched": unmatched.select_related("taken_by").order_by("received_at"),
        "refused": refused.select_related("policy__policyholder", "unit"),
    }


@allow(*EVERYONE)
def home(request: Request) -> HttpResponse:
    user = request.user
    if user.is_administrator:
        office = {"steps": _first_steps(request.office), "missing_rates": missing_rates()}
        return render(request, "claims/home_administrator.html", office)
    catch_up(user)
    # The claim of a combined unit is settled on the unit that carries it.
    carried = Q(kind=ClaimKind.INDEMNITY, unit__combined_with__isnull=False, approved=0)
    now, claims = timezone.now(), claims_of(user).exclude(carried)
    to_work = deadlines_of(user).filter(needs_attention=True).order_by("due")
    # What can still be saved is listed apart, so that old misses never push it out of sight.
    in_time = Q(state__in=Deadline.PENDING, latest__gte=now.replace(microsecond=0))
    overdue = to_work.exclude(in_time).order_by("-due")
    if user.is_supervisor:
        context: dict[str, Any] = {
            "queue": _first(queue(user), 25),
            "escalated": _first(overdue, 10),
            "to_pay": _first(claims.filter(GROUPS["unpaid"][1]).order_by("state_since"), 10),
            "overpaid": _first(claims.filter(GROUPS["overpaid"][1]).order_by("state_since"), 10),
            "to_post": Letter.objects.filter(is_to_post=True, claim__in=claims_of(user)).count(),
            "doubtful": _first(claims.filter(GROUPS["doubtful"][1]).order_by("state_since"), 10),
            "coming_back": _first(claims.filter(GROUPS["waiting"][1]).order_by("returns_on"), 10),
            "differing": _first(claims.filter(GROUPS["differs"][1]).order_by("state_since"), 10),
            "unassigned": _first(
                Claim.objects.filter(adjuster=None, state__in=Claim.BEING_WORKED).order_by(
                    "state_since"
                ),
                10,
            ),
            "workloads": workloads(user),
            "storms": call_lists.for_the_desk(user),
            **_from_the_field(user),
        }
        return render(request, "claims/home_supervisor.html", context)
    ahead = Deadline.objects.filter(adjuster=user, binding=False, state__in=Deadline.PENDING)
    deferred = Q(returns_on__gt=timezone.localdate())
    in_hand = claims.exclude(deferred).order_by("state_since")
    waiting = GROUPS["waiting"][1] & (deferred | Q(state__in=Claim.SETTLED))
    drafts = Notice.objects.filter(entered_by=user, received_at=None)
    context = {
        "storms": call_lists.for_today(user),
        "soon": _first(to_work.filter(in_time, due__lte=now + SOON), 25),
        "overdue": _first(overdue, 10),
        "later": _first(to_work.filter(in_time, due__gt=now + SOON), 8),
        "drafts": drafts.select_related("unit__policy__policyholder")
        .order_by("filing")
        .distinct("filing")[:SHOWN],
        "returned": _first(in_hand.filter(state=Claim.State.RETURNED)),
        "working": _first(in_hand.filter(state=Claim.State.OPEN)),
        "doubtful": _first(claims.filter(GROUPS["doubtful"][1]).order_by("state_since"), 8),
        "coming_back": _first(claims.filter(waiting).order_by("returns_on"), 8),
        "ahead": _first(ahead.filter(due__range=(now, now + DAYS_AHEAD)).order_by("due"), 8),
        **_from_the_field(user),
    }
    return render(request, "claims/home_adjuster.html", context)


@allow(Role.SUPERVISOR)
def next_in_queue(request: Request) -> HttpResponse:
    """For clearing the queue by keyboard. It passes over those that the user cannot decide."""
    mine = queue(request.user).exclude(unit__workers=request.user)
    mine = mine.exclude(
        state=Claim.State.SECOND_REVIEW, settlements__reviews__reviewer=request.user
    )
    if (after := request.GET.get("after", "")).isdecimal():
        mine = mine.exclude(pk=after)
    return redirect(mine.first() or "home")


def _first_steps(office: Office) -> list[tuple[bool, str, str]]:
    active = User.objects.filter(is_active=True)
    return [
        (active.filter(role=Role.SUPERVISOR).exists(), "Add a supervisor", reverse("staff-new")),
        (active.filter(role=Role.ADJUSTER).exists(), "Add an adjuster", reverse("staff-new")),
        (CountyTerms.objects.exists(), "Enter a county's dates and prices", reverse("terms-list")),
        (Policy.objects.exists(), "Enter a policyholder and a policy", reverse("policyholder-new")),
        (bool(office.certification), "Paste in the company's statements", reverse("office-edit")),
    ]
