"""Each role's first page: today's work, in order of urgency."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from claims import agenda
from claims.models import Claim, Letter, Notice, UnmatchedNotice
from claims.upkeep import next_steps
from claims.upkeep.rates import missing_rates
from claims.visibility import catch_up, claims_of, claims_supervised
from claims.weather import call_lists
from policies.models import CountyTerms, Office, Policy, RefusedEntry, Role, User
from policies.models.compiled import Batch
from policies.office.access import EVERYONE, Request, allow, team_of
from policies.web.outbox import refused_entries

from .review import workloads

MOST_DRAFTS = 15


def queue(user: User) -> QuerySet[Claim]:
    return agenda.in_queue_order(claims_of(user), timezone.now() - agenda.LONG_WAIT)


def _unmatched(team: list[int]) -> QuerySet[UnmatchedNotice]:
    waiting = UnmatchedNotice.objects.filter(closed_by=None, taken_by__in=team)
    return waiting.select_related("taken_by").order_by("received_at")


def _refused(team: list[int]) -> QuerySet[RefusedEntry]:
    return refused_entries().filter(user__in=team).select_related("policy__policyholder", "unit")


def _drafts(user_id: int) -> QuerySet[Notice]:
    drafts = Notice.objects.filter(entered_by=user_id, received_at=None)
    named = drafts.select_related("unit__policy__policyholder")
    return named.order_by("filing").distinct("filing")[:MOST_DRAFTS]


def _letters_to_post(team: list[int]) -> QuerySet[Letter, Any]:
    letters = Letter.objects.filter(is_to_post=True, claim__in=claims_supervised(team))
    return letters.order_by().values_list("pk")


@allow(*EVERYONE)
def home(request: Request) -> HttpResponse:
    user = request.user
    if user.is_administrator:
        office = {"steps": _first_steps(request.office), "missing_rates": missing_rates()}
        return render(request, "claims/home_administrator.html", office)
    catch_up(user)
    context: dict[str, Any] = {**agenda.lists_for(user)}
    with Batch() as batch:
        # What has reached the office, and is not yet on any unit's file.
        context["unmatched"] = batch.rows(_unmatched, team_of(user))
        context["refused"] = batch.rows(_refused, team_of(user))
        if user.is_supervisor:
            letters = batch.rows(_letters_to_post, team_of(user))
        else:
            context["drafts"] = batch.rows(_drafts, user.pk)
    if not user.is_supervisor:
        for claim in context["working"]["rows"]:
            claim.next_page = next_steps.address(claim)
        context["storms"] = call_lists.for_today(user)
        return render(request, "claims/home_adjuster.html", context)
    context["to_post"] = len(letters)
    context["workloads"] = workloads(user)
    context["storms"] = call_lists.for_the_desk(user)
    return render(request, "claims/home_supervisor.html", context)


@allow(Role.SUPERVISOR)
def next_in_queue(request: Request) -> HttpResponse:
    """For clearing the queue by keyboard. It passes over those that the user cannot decide."""
    mine = queue(request.user).exclude(unit__workers=request.user)
    mine = mine.exclude(
        state=Claim.State.SECOND_REVIEW, settlements__reviews__reviewer=request.user
    )
    after = request.GET.get("after", "")
    if after.isdecimal():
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
