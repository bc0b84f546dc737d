"""The lists on an adjuster's Today and a supervisor's Desk.

Each list's ids are found by index alone, so that only the rows shown are joined to their names.
"""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple, TypedDict

from django.db.models import Case, F, Q, QuerySet, When
from django.db.models.functions import Trunc
from django.utils import timezone

from policies.models import User
from policies.models.compiled import Batch
from policies.office.access import supervised, team_of

from .models import Claim, Deadline
from .visibility import CARRIED, GROUPS, claims_supervised, with_names

State = Claim.State
SOON = timedelta(days=7)
DAYS_AHEAD = timedelta(days=21)
# A claim that has waited this long goes before larger ones.
LONG_WAIT = timedelta(days=5)

# Only a supervisor can pay, so the Desk has these.
PAYMENTS = Q(key__startswith="payment:")
# These are listed with their claims, under "Set aside".
RETURNS = Q(key__startswith="return:")
# Every unit has one, and it asks nothing of anyone.
ENDS_OF_INSURANCE = Q(key="insurance_ends")


class Asked(NamedTuple):
    """Whose lists are wanted, and when. The queries are compiled, so they read no clock."""

    team: list[int]
    today: date
    now: datetime
    soon: datetime
    ahead: datetime
    long_ago: datetime


class Shortlist(TypedDict):
    rows: list[Any]
    more: bool


class Section:
    """One list: how to find its rows, and how many to show."""

    def __init__(
        self, model: type[Claim | Deadline], most: int, find: Callable[[Asked], QuerySet[Any]]
    ) -> None:
        self.model = model
        self.most = most
        self.find = find

    def __call__(self, *values: Any) -> QuerySet[Any, int]:
        """The ids, and one more than is shown, which tells whether there are others."""
        return self.find(Asked(*values)).values_list("pk", flat=True)[: self.most + 1]


def in_queue_order(claims: QuerySet[Claim], long_ago: datetime) -> QuerySet[Claim]:
    overdue = When(state_since__lt=long_ago, then=Trunc("state_since", "day"))
    return claims.filter(state__in=Claim.IN_REVIEW).order_by(
        Case(overdue).asc(nulls_last=True), F("estimate").desc(nulls_last=True), "pk"
    )


def _is_in_time(asked: Asked) -> Q:
    return Q(state__in=Deadline.PENDING, latest__gte=asked.now)


# An adjuster's. What can still be saved is listed apart, so that old misses never hide it.


def _own_deadlines(asked: Asked) -> QuerySet[Deadline]:
    own = Deadline.objects.filter(adjuster__in=asked.team, needs_attention=True)
    return own.exclude(PAYMENTS).order_by("due")


def _soon(asked: Asked) -> QuerySet[Deadline]:
    return _own_deadlines(asked).filter(_is_in_time(asked), due__lte=asked.soon)


def _later(asked: Asked) -> QuerySet[Deadline]:
    return _own_deadlines(asked).filter(_is_in_time(asked), due__gt=asked.soon).exclude(RETURNS)


def _overdue(asked: Asked) -> QuerySet[Deadline]:
    return _own_deadlines(asked).exclude(_is_in_time(asked)).order_by("-due")


def _ahead(asked: Asked) -> QuerySet[Deadline]:
    own = Deadline.objects.filter(adjuster__in=asked.team, state__in=Deadline.PENDING)
    ahead = own.filter(binding=False, due__range=(asked.now, asked.ahead))
    return ahead.exclude(ENDS_OF_INSURANCE).order_by("due")


def _own_claims(asked: Asked) -> QuerySet[Claim]:
    return Claim.objects.filter(adjuster__in=asked.team).exclude(CARRIED).order_by("state_since")


def _in_hand(asked: Asked) -> QuerySet[Claim]:
    return _own_claims(asked).filter(Q(returns_on=None) | Q(returns_on__lte=asked.today))


def _set_aside(asked: Asked) -> QuerySet[Claim]:
    is_not_in_hand = Q(returns_on__gt=asked.today) | Q(state__in=Claim.SETTLED)
    return _own_claims(asked).filter(GROUPS["waiting"][1], is_not_in_hand).order_by("returns_on")


TODAY = {
    "soon": Section(Deadline, 25, _soon),
    "overdue": Section(Deadline, 10, _overdue),
    "later": Section(Deadline, 8, _later),
    "ahead": Section(Deadline, 8, _ahead),
    "returned": Section(Claim, 15, lambda asked: _in_hand(asked).filter(state=State.RETURNED)),
    "working": Section(Claim, 15, lambda asked: _in_hand(asked).filter(state=State.OPEN)),
    "doubtful": Section(Claim, 8, lambda asked: _own_claims(asked).filter(GROUPS["doubtful"][1])),
    "coming_back": Section(Claim, 8, _set_aside),
}


# A supervisor's


def _queue(asked: Asked) -> QuerySet[Claim]:
    return in_queue_order(claims_supervised(asked.team), asked.long_ago)


def _escalated(asked: Asked) -> QuerySet[Deadline]:
    to_work = Deadline.objects.filter(supervised(asked.team), needs_attention=True)
    return to_work.exclude(_is_in_time(asked)).order_by("-due")


def _unassigned(asked: Asked) -> QuerySet[Claim]:
    return Claim.objects.filter(adjuster=None, state__in=Claim.BEING_WORKED).order_by("state_since")


def _of_the_team(group: str, order: str = "state_since") -> Section:
    def find(asked: Asked) -> QuerySet[Claim]:
        claims = claims_supervised(asked.team).exclude(CARRIED)
        return claims.filter(GROUPS[group][1]).order_by(order)

    return Section(Claim, 10, find)


DESK = {
    "queue": Section(Claim, 25, _queue),
    "escalated": Section(Deadline, 10, _escalated),
    "to_pay": _of_the_team("unpaid"),
    "overpaid": _of_the_team("overpaid"),
    "doubtful": _of_the_team("doubtful"),
    "coming_back": _of_the_team("waiting", "returns_on"),
    "differing": _of_the_team("differs"),
    "unassigned": Section(Claim, 10, _unassigned),
}


def lists_for(user: User) -> dict[str, Shortlist]:
    sections = DESK if user.is_supervisor else TODAY
    now = timezone.now().replace(microsecond=0)
    asked = Asked(
        team=team_of(user),
        today=timezone.localdate(),
        now=now,
        soon=now + SOON,
        ahead=now + DAYS_AHEAD,
        long_ago=now - LONG_WAIT,
    )
    with Batch() as batch:
        ids = {name: batch.rows(section, *asked) for name, section in sections.items()}

    wanted: dict[type, list[int]] = {Claim: [], Deadline: []}
    for name, section in sections.items():
        wanted[section.model] += ids[name][: section.most]
    with Batch() as batch:
        claims = batch.rows(lambda pks: with_names(Claim.objects.filter(pk__in=pks)), wanted[Claim])
        deadlines = batch.rows(
            lambda pks: with_names(Deadline.objects.filter(pk__in=pks)), wanted[Deadline]
        )
    named = {(type(row), row.pk): row for row in (*claims, *deadlines)}

    lists = {}
    for name, section in sections.items():
        keys = [(section.model, pk) for pk in ids[name][: section.most]]
        rows = [named[key] for key in keys if key in named]
        lists[name] = Shortlist(rows=rows, more=len(ids[name]) > section.most)
    return lists
