"""The claims and deadlines that a person's lists hold."""

from django.db.models import Q, QuerySet

from policies.models import Unit, User
from policies.office.access import worked_by_team

from .models import Claim, Deadline
from .upkeep.refresh import refresh_changed

# A page catches up with this many of its user's changed units, and leaves the rest to the worker.
REFRESHED_BY_A_PAGE = 25


def claims_of(user: User) -> QuerySet[Claim]:
    found = worked_by_team(user) | (Q(open_to_all=True) if user.is_supervisor else Q(pk__in=[]))
    return Claim.objects.filter(found)


def deadlines_of(user: User) -> QuerySet[Deadline]:
    return Deadline.objects.filter(worked_by_team(user))


def with_names(rows: QuerySet[Claim] | QuerySet[Deadline]) -> QuerySet:
    named = rows.select_related("unit__policy__policyholder", "unit__policy__county", "adjuster")
    return named.defer("unit__policy__words", "unit__policy__search")


def catch_up(user: User) -> None:
    own = Unit.objects.filter(worked_by_team(user), changed=True)
    if own.exists():
        refresh_changed(own, most=REFRESHED_BY_A_PAGE)
