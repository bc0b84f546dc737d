"""A storm as the people who must make its calls see it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Count, Min, Q, QuerySet, Sum, Value
from django.db.models.functions import Concat
from django.urls import reverse
from django.utils import timezone

from claims.models import Exposure, Hazard, Notice, StormCall
from policies.models import Policy, User, compiled
from policies.office.access import worked_by_team
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day

from . import calls, wording

# From the most urgent: a tone, and its words.
NOT_REACHED = ("warn", "Not reached")
HAS_NOTICE = ("busy", "Notice on file")
CLEARED = ("good", "Called, no damage")
STATES = (NOT_REACHED, HAS_NOTICE, CLEARED)
IS_OPEN = Q(has_notice=False, is_cleared=False)
SHOWN_ON_TODAY = 5


def exposures_of(user: User) -> QuerySet[Any]:
    return calls.with_contact(Exposure.objects.filter(worked_by_team(user, "unit__adjuster")))


def state_of(exposure: Any) -> tuple[str, str]:
    if exposure.has_notice:
        return HAS_NOTICE
    if exposure.is_cleared:
        return CLEARED
    return NOT_REACHED


@dataclass
class Call:
    """The units of one policy that are in the same state, and so need one call and notice."""

    policy: Policy
    state: tuple[str, str]
    exposures: list[Exposure]
    last_call: StormCall | None = None
    draft: Notice | None = None

    @property
    def lead(self) -> Exposure:
        return wording.gravest(self.exposures)

    @property
    def words(self) -> str:
        return wording.briefly(self.lead)

    @property
    def is_unreported(self) -> bool:
        return not any(each.fields for each in self.exposures)

    @property
    def is_open(self) -> bool:
        return self.state == NOT_REACHED

    @property
    def is_cleared(self) -> bool:
        return self.state == CLEARED

    @property
    def has_its_answer(self) -> bool:
        """Whether `last_call` cleared it. Any call after that one is about later weather."""
        if not self.last_call or self.last_call.result != StormCall.Result.NO_DAMAGE:
            return False
        return self.last_call.called_at >= max(exposure.last_at for exposure in self.exposures)

    @property
    def liability(self) -> Decimal | None:
        amounts = [each.liability for each in self.exposures]
        if None in amounts:
            return None
        return total(amounts)

    @property
    def adjusters(self) -> list[str]:
        return sorted({str(each.unit.adjuster or "no adjuster") for each in self.exposures})

    @property
    def notice_address(self) -> str:
        """The notice form, filled in but for the day of discovery: only the insured knows that."""
        lead = self.lead
        query = {
            "unit": [each.unit_id for each in self.exposures],
            "cause": calls.CAUSE_OF[lead.kind],
            "occurred_on": lead.occurred_at.astimezone(self.policy.county.zone).date(),
        }
        return reverse("notice-new", args=[self.policy.pk], query=query)


def call_list(exposures: Iterable[Any]) -> list[Call]:
    """Those not reached first, and then the gravest and the nearest."""
    groups = defaultdict(list)
    for exposure in exposures:
        groups[exposure.unit.policy, state_of(exposure)].append(exposure)
    for own in groups.values():
        own.sort(key=lambda each: each.unit.number)
    listed = [Call(policy, state, own) for (policy, state), own in groups.items()]
    listed.sort(key=lambda call: call.policy.policyholder.name)
    listed.sort(key=lambda call: wording.gravity_of(call.lead), reverse=True)
    listed.sort(key=lambda call: STATES.index(call.state))
    return listed


def add_what_was_tried(shown: list[Call]) -> None:
    """Give each call to be made the latest attempt at it, and its draft notice if any."""
    by_unit = defaultdict(list)
    for call in shown:
        for exposure in call.exposures:
            by_unit[exposure.unit_id].append((call, exposure.first_at))
    attempts = StormCall.objects.filter(unit__in=list(by_unit)).select_related("called_by")
    for attempt in attempts.order_by("called_at", "pk"):
        for call, since in by_unit[attempt.unit_id]:
            if attempt.called_at >= since and not call.has_its_answer:
                call.last_call = attempt
    drafts = calls.drafts_about([each for call in shown for each in call.exposures])
    for call in shown:
        if all(each in drafts for each in call.exposures):
            call.draft = drafts[call.lead]


@dataclass
class Item:
    """One storm on an adjuster's Today."""

    storm_id: int
    headline: str
    calls: list[Call]
    more: int


def _not_reached(adjuster_id: int, since: datetime, now: datetime) -> QuerySet[Any]:
    recent = Exposure.objects.filter(unit__adjuster=adjuster_id, last_at__gte=since)
    return calls.named(calls.with_contact(recent, now).filter(IS_OPEN)).order_by("-occurred_at")


def _is_quiet() -> bool:
    """On most days no storm has come near anyone, and nothing more need be asked."""
    return not compiled.rows(
        lambda since: Exposure.objects.filter(last_at__gte=since).values_list("pk")[:1],
        calls.watched_since(),
    )


def for_today(adjuster: User) -> list[Item]:
    waiting = compiled.rows(_not_reached, adjuster.pk, calls.watched_since(), timezone.now())
    if not waiting:
        return []
    by_storm = defaultdict(list)
    for exposure in waiting:
        by_storm[exposure.storm_id].append(exposure)
    items = []
    for storm_id, exposures in by_storm.items():
        to_call = call_list(exposures)
        words = headline(exposures, whose="your")
        items.append(Item(storm_id, words, to_call[:SHOWN_ON_TODAY], len(to_call[SHOWN_ON_TODAY:])))
    add_what_was_tried([call for item in items for call in item.calls])
    return items


def headline(exposures: list[Exposure], *, whose: str) -> str:
    lead = wording.gravest(exposures)
    local = lead.occurred_at.astimezone(lead.unit.policy.county.zone)
    return wording.headline(exposures, whose=whose, when=wording.lately(local, timezone.now()))


def tallies(user: User) -> QuerySet[Any]:
    """A row for each storm that came near the user's units, the latest first."""
    county = Concat("unit__policy__county__name", Value(", "), "unit__policy__county__state")
    rows = exposures_of(user).values("storm")
    return rows.annotate(
        began=Min("first_at"),
        kinds=ArrayAgg("kind", distinct=True),
        counties=ArrayAgg(county, distinct=True),
        units=Count("pk"),
        unreached=Count("pk", filter=IS_OPEN),
        insured_for=Sum("liability"),
        unpriced=Count("pk", filter=Q(liability=None)),
    ).order_by("-began", "storm")


def titled(rows: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{**row, "title": title(row["kinds"], row["began"])} for row in rows]


def for_the_desk(supervisor: User) -> list[dict[str, Any]]:
    if _is_quiet():
        return []
    recent = Exposure.objects.filter(last_at__gte=calls.watched_since()).values("storm")
    return titled(tallies(supervisor).filter(storm__in=recent, unreached__gt=0))


def title(kinds: Iterable[str], began: datetime) -> str:
    """“Hail and wind, Jul 9, 2016”, by the office's clock."""
    *others, names = [kind.value for kind in Hazard if kind in kinds] or ["weather"]
    if others:
        names = f"{', '.join(others)} and {names}"
    return f"{wording.sentence_case(names)}, {day(timezone.localtime(began))}"
