"""The claims and deadlines that a person's lists hold."""

from typing import Any

from django.db.models import Q, QuerySet

from policies.models import Unit, User, compiled
from policies.office.access import supervised, team_of, worked_by_team
from policies.provisions.basic.case import ClaimKind

from .models import Claim, Deadline
from .upkeep.refresh import refresh_changed

# A page catches up with this many of its user's changed units, and leaves the rest to the worker.
REFRESHED_BY_A_PAGE = 25
UNSETTLED = (*Claim.BEING_WORKED, *Claim.IN_REVIEW)
# The claim of a combined unit is settled on the unit that carries it.
CARRIED = Q(kind=ClaimKind.INDEMNITY, unit__combined_with__isnull=False, approved=0)
GROUPS = {
    "unsettled": ("Any that is unsettled", Q(state__in=UNSETTLED)),
    "being_worked": ("Any that is being adjusted", Q(state__in=Claim.BEING_WORKED)),
    "in_review": ("Any that is in review", Q(state__in=Claim.IN_REVIEW)),
    "settled": ("Any that is settled", Q(state__in=Claim.SETTLED)),
    "was_approved": (
        "Settled, or being corrected",
        Q(state__in=Claim.SETTLED) | Q(approved__gt=0),
    ),
    "differs": (
        "Settled, and now owing more or less",
        Q(state__in=Claim.SETTLED) & (Q(estimate__gt=0) | Q(estimate__lt=0)),
    ),
    "owing_more": ("Settled, and now owing more", Q(state__in=Claim.SETTLED, estimate__gt=0)),
    "doubtful": ("Settled, and now in doubt", Q(state__in=Claim.SETTLED) & ~Q(problem="")),
    "waiting": ("Set aside, and coming back", Q(returns_on__isnull=False)),
    "unpaid": ("With a payment still to record", Q(balance__gt=0)),
    "overpaid": ("With an overpayment to recover", Q(balance__lt=0)),
}


def claims_of(user: User) -> QuerySet[Claim]:
    if user.is_supervisor:
        return claims_supervised(team_of(user))
    return Claim.objects.filter(worked_by_team(user))


def claims_supervised(team: list[int]) -> QuerySet[Claim]:
    return Claim.objects.filter(supervised(team) | Q(open_to_all=True))


def deadlines_of(user: User) -> QuerySet[Deadline]:
    return Deadline.objects.filter(worked_by_team(user))


def with_names(rows: QuerySet[Claim] | QuerySet[Deadline]) -> QuerySet:
    named = rows.select_related("unit__policy__policyholder", "unit__policy__county", "adjuster")
    return named.defer("unit__policy__words", "unit__policy__search")


def _any_changed(team: list[int]) -> QuerySet[Unit, Any]:
    return Unit.objects.filter(supervised(team), changed=True).order_by().values_list("pk")[:1]


def catch_up(user: User) -> None:
    if compiled.rows(_any_changed, team_of(user)):
        refresh_changed(Unit.objects.filter(worked_by_team(user)), most=REFRESHED_BY_A_PAGE)
