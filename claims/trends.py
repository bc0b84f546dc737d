"""The figures behind a supervisor's charts: the flow of claims, their pace, and what is owed."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from django.db.models import Aggregate, Case, Count, F, OuterRef, Q, QuerySet, Subquery, Sum, When
from django.db.models.functions import Coalesce, TruncDate

from appraisals.models import Inspection

from .models import Approval, Claim, Posting, Settlement
from .visibility import CARRIED, GROUPS

WEEK = timedelta(weeks=1)
STAGES = (
    "From notice to the first inspection",
    "From then until it is submitted",
    "In review",
    "From approval to the check",
)
# Each is one of the claims list's groups, with the column that holds its dollars.
OWED_BY_US = (
    ("unpaid", "Approved, and to be paid", "balance"),
    ("in_review", "In review", "estimate"),
    ("being_worked", "Being adjusted, as it stands", "estimate"),
    ("owing_more", "Settled, and now owing more", "estimate"),
)


def _first(rows: QuerySet[Any], column: str) -> Subquery:
    return Subquery(rows.order_by(column).values(column)[:1])


def _approvals() -> QuerySet[Approval]:
    return Approval.objects.filter(settlement__claim=OuterRef("pk"))


def with_days(claims: QuerySet[Claim]) -> QuerySet[Any]:
    """Adds `opened_on` and `closed_on`.

    A claim closes when it is first approved, or else when it is denied or withdrawn. So a payment
    or a correction does not move it to another week.
    """
    ended_at = Case(When(state__in=Claim.ENDED, then=F("state_since")))
    closed_at = Coalesce(_first(_approvals(), "approved_at"), ended_at)
    return claims.annotate(opened_on=TruncDate("opened_at"), closed_on=TruncDate(closed_at))


def monday_of(day: date) -> date:
    return day - timedelta(days=day.weekday())


class Week(NamedTuple):
    monday: date
    opened: int
    closed: int


def by_week(claims: QuerySet[Claim], *, last_day: date, count: int) -> list[Week]:
    mondays = [monday_of(last_day) - back * WEEK for back in reversed(range(count))]
    # Opening and closing both move `state_since`, which spares a look at older claims.
    recent = claims.filter(state_since__date__gte=mondays[0])
    opened: Counter[date] = Counter()
    closed: Counter[date] = Counter()
    for opened_on, closed_on in with_days(recent).values_list("opened_on", "closed_on"):
        opened[monday_of(opened_on)] += 1
        if closed_on:
            closed[monday_of(closed_on)] += 1
    return [Week(monday, opened[monday], closed[monday]) for monday in mondays]


class Stage(NamedTuple):
    name: str
    mean_days: Decimal
    most_days: int
    slowest_claim: int


class Pace(NamedTuple):
    """Means, unlike medians, add up to the whole."""

    claims: int
    mean_days: Decimal
    stages: list[Stage]


def pace(claims: QuerySet[Claim], *, paid_since: date | None) -> Pace | None:
    """Where the days went between the notice and the first check. None if nothing was paid."""
    days_by_claim = {
        pk: _days_between(milestones) for pk, *milestones in _milestones(claims, paid_since)
    }
    if not days_by_claim:
        return None
    count = len(days_by_claim)
    stages = []
    for place, name in enumerate(STAGES):
        days = {pk: spent[place] for pk, spent in days_by_claim.items()}
        slowest = max(days, key=days.__getitem__)
        stages.append(Stage(name, Decimal(sum(days.values())) / count, days[slowest], slowest))
    return Pace(count, sum((stage.mean_days for stage in stages), Decimal(0)), stages)


def _milestones(claims: QuerySet[Claim], paid_since: date | None) -> QuerySet[Any, Any]:
    """A finding of no loss so far is no step towards a check, so only dollars count."""
    checks = Posting.objects.filter(claim=OuterRef("pk"), act=Posting.Act.PAYMENT, reversal=None)
    inspections = Inspection.objects.filter(
        unit=OuterRef("unit"), inspected_on__gte=OuterRef("noticed")
    )
    submissions = Settlement.objects.filter(claim=OuterRef("pk"), amount_due__gt=0)
    paid = claims.filter(days_to_settle__isnull=False).annotate(
        noticed=TruncDate("opened_at"),
        inspected=_first(inspections, "inspected_on"),
        submitted=TruncDate(_first(submissions, "submitted_at")),
        approved_on=TruncDate(_first(_approvals().filter(amount_due__gt=0), "approved_at")),
        first_check=_first(checks, "on"),
    )
    return (
        paid.filter(first_check__gte=paid_since or date.min)
        .order_by("pk")
        .values_list("pk", "noticed", "inspected", "submitted", "approved_on", "first_check")
    )


def _days_between(milestones: list[Any]) -> list[int]:
    """A step that is missing takes no days, and none goes past the check or back in time."""
    noticed, inspected, submitted, approved, paid = milestones
    if not inspected or inspected > submitted:
        inspected = noticed
    days = [noticed, inspected, submitted, approved, paid]
    in_order = accumulate((min(day, paid) for day in days), max)
    return [(later - earlier).days for earlier, later in pairwise(in_order)]


class Owed(NamedTuple):
    group: str
    name: str
    dollars: Decimal
    claims: int
    # Those that cannot be worked out yet. They add nothing to the dollars.
    unknown: int


def owed(claims: QuerySet[Claim]) -> tuple[list[Owed], Owed]:
    """What the office owes, by stage, and what is owed to it.

    A claim under correction may be in two stages, but no dollar is: its estimate leaves out what
    has been approved.
    """
    wanted: dict[str, Aggregate] = {}
    for group, _, column in OWED_BY_US:
        rows = GROUPS[group][1]
        wanted[f"{group}_dollars"] = Sum(column, filter=rows & Q(**{f"{column}__gt": 0}), default=0)
        wanted[f"{group}_claims"] = Count("pk", filter=rows)
        # A combined unit's dollars are known: they are in the claim of the unit that carries it.
        wanted[f"{group}_unknown"] = Count("pk", filter=rows & Q(**{column: None}) & ~CARRIED)
    overpaid = GROUPS["overpaid"][1]
    found = claims.aggregate(
        debt=Sum(-F("balance"), filter=overpaid, default=0),
        debtors=Count("pk", filter=overpaid),
        **wanted,
    )
    ours = [
        Owed(
            group,
            name,
            dollars=found[f"{group}_dollars"],
            claims=found[f"{group}_claims"],
            unknown=found[f"{group}_unknown"],
        )
        for group, name, _ in OWED_BY_US
    ]
    theirs = Owed("overpaid", "Overpaid, and owed to us", found["debt"], found["debtors"], 0)
    return ours, theirs
