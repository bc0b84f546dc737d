"""Who has been reached after a storm, and recording a call."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, ExpressionWrapper, OuterRef, Q, QuerySet
from django.db.models.fields import BooleanField
from django.db.models.functions import Coalesce
from django.utils import timezone

from claims.models import Exposure, Hazard, Notice, StormCall
from policies.book.records import grouped
from policies.models import Unit, User
from policies.provisions.basic.duties import NoticeKind

# For this long a storm is on people's lists, and follows changes to the book.
WATCHED_FOR = timedelta(days=14)
# The cause that a notice starts with, by RMA's code.
CAUSE_OF: dict[str, str] = {
    Hazard.HAIL: "21",
    Hazard.WIND: "61",
    Hazard.TORNADO: "64",
    Hazard.FLOOD: "51",
    Hazard.FREEZE: "42",
}
# The causes that a notice of such weather may give.
OF_COLD = ["41", "42", "43", "44"]
OF_A_STORM = ["21", "31", "51", "61", "63", "64", "67", "92", "99"]
# A button pressed twice.
SAME_CALL = timedelta(minutes=1)
# A report's time is often an estimate.
REPORTS_TIME_IS_GOOD_TO = timedelta(hours=1)


def _damage_notices() -> QuerySet[Any]:
    damaged = Coalesce("occurred_on", "discovered_on")
    return Notice.objects.filter(kind=NoticeKind.DAMAGE).annotate(damaged=damaged)


def drafts_about(exposures: Sequence[Exposure]) -> dict[Exposure, Notice]:
    """The draft notice that is about each exposure, where there is one. It may lack a cause."""
    unit_ids = [exposure.unit_id for exposure in exposures]
    drafts = _damage_notices().filter(unit__in=unit_ids, received_at=None)
    by_unit = grouped(drafts, "unit_id")
    by_exposure = {}
    for exposure in exposures:
        codes = OF_COLD if exposure.kind == Hazard.FREEZE else OF_A_STORM
        for draft in by_unit[exposure.unit_id]:
            is_such_weather = not draft.causes or draft.causes.keys() & codes
            if is_such_weather and draft.damaged >= exposure.first_day:
                by_exposure[exposure] = draft
    return by_exposure


def with_contact(exposures: QuerySet[Exposure], now: datetime | None = None) -> QuerySet[Any]:
    """Adds `has_notice` and `is_cleared`, which are read from the records every time."""
    now = now or timezone.now()
    # A notice that was given before the gravest weather cannot be about that weather.
    notices = _damage_notices().filter(
        unit=OuterRef("unit"),
        damaged__gte=OuterRef("first_day"),
        received_at__gte=OuterRef("occurred_at") - REPORTS_TIME_IS_GOOD_TO,
    )
    of_cold = Q(Exists(notices.filter(causes__has_any_keys=OF_COLD)), kind=Hazard.FREEZE)
    of_a_storm = Q(Exists(notices.filter(causes__has_any_keys=OF_A_STORM))) & ~Q(kind=Hazard.FREEZE)

    calls = StormCall.objects.filter(unit=OuterRef("unit"), result=StormCall.Result.NO_DAMAGE)
    after_it = Q(Exists(calls.filter(called_at__gte=OuterRef("last_at"))))
    # A call made under a warning holds only until the warning is over.
    during_it = Q(Exists(calls.filter(called_at__gte=OuterRef("first_at"))), last_at__gt=now)
    return exposures.annotate(
        has_notice=ExpressionWrapper(of_cold | of_a_storm, BooleanField()),
        is_cleared=ExpressionWrapper(after_it | during_it, BooleanField()),
    )


def not_reached(exposures: QuerySet[Exposure]) -> QuerySet[Exposure]:
    return with_contact(exposures).filter(has_notice=False, is_cleared=False)


def watched_since() -> datetime:
    return timezone.now() - WATCHED_FOR


def named(exposures: QuerySet[Any]) -> QuerySet[Any]:
    """Loads what a list of calls shows with them: the policyholder, county and adjuster."""
    related = exposures.select_related(
        "unit__policy__policyholder", "unit__policy__county", "unit__adjuster"
    )
    return related.defer("unit__policy__words", "unit__policy__search")


@transaction.atomic
def record_call(units: Sequence[Unit], result: StormCall.Result, *, by: User) -> None:
    """A call is no notice and no finding. The insured can still give notice of damage."""
    if not units:
        raise ValidationError("Choose the units that the call was about.")
    StormCall.objects.bulk_create(
        StormCall(unit=unit, result=result, called_by=by) for unit in units
    )


def _calls_about(exposure: Exposure) -> QuerySet[StormCall]:
    """The calls that found no damage, up to the first after the weather was over.

    A later one is about later weather.
    """
    made = exposure.unit.storm_calls.filter(
        result=StormCall.Result.NO_DAMAGE, called_at__gte=exposure.first_at
    )
    call = made.filter(called_at__gte=exposure.last_at).order_by("called_at").first()
    if call:
        return made.filter(called_at__lte=call.called_at + SAME_CALL)
    return made


@transaction.atomic
def take_back_calls(exposures: Sequence[Exposure]) -> None:
    """Deletes the calls that cleared these exposures. The history keeps them."""
    for exposure in exposures:
        _calls_about(exposure).delete()
