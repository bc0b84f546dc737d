"""What an import would do to units and claims. Claims knows, and registers itself here."""

from collections.abc import Callable, Collection
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, Protocol

from django.db.models import QuerySet

from policies.models import Unit
from policies.office.access import may_edit
from policies.provisions.wording import dollars
from policies.terms import impact

from .base import Importer

MOST_UNITS_FORESEEN = 150


class Worth(NamedTuple):
    name: str
    # None while the unit's claim cannot be worked out.
    production: Decimal | None
    guarantee: Decimal | None


class Claims(Protocol):
    def worth(self, units: Collection[Unit]) -> dict[int, Worth]: ...

    def with_a_claim(self, units: QuerySet[Unit]) -> QuerySet[Unit]: ...

    def relied_on_since(self, units: QuerySet[Unit], moment: datetime) -> str:
        """What has rested on these units' records since then, in words, or else blank."""

    def forget(self, unit_ids: Collection[int]) -> None:
        """Remove what was only worked out from these units, which are about to go."""


registered: list[Claims] = []


def foresee(importer: Importer, began: datetime, take_back: Callable[[], None]) -> None:
    """Add totals and moves to the outcome of an import that is still in the database."""
    (claims,) = registered
    (forecast,) = impact.forecasts
    _add_totals(importer, claims)
    touched = claims.with_a_claim(Unit.objects.filter(changed=True, updated_at__gte=began))
    first = touched.select_related("adjuster", "policy").order_by("pk")[:MOST_UNITS_FORESEEN]
    shown = [unit.pk for unit in first if not importer.by or may_edit(importer.by, unit)]
    importer.outcome.units_not_foreseen = touched.count() - len(shown)
    # It is worked backwards, since only the finished import knows which units it touches.
    undone = forecast(Unit.objects.filter(pk__in=shown), take_back)
    for (unit, what, after, before), undoing in zip(undone.moves, undone.differences, strict=True):
        importer.outcome.moves.append([unit, what, before, after, _reversed_difference(undoing)])


def _reversed_difference(undoing: Decimal | None) -> str:
    """What the import does to an amount, given what undoing it does."""
    if undoing is None:
        return ""
    sign = "+" if undoing < 0 else "−"
    return f"{sign}{dollars(abs(undoing))}"


def _dollars_or_blank(amount: Decimal | None) -> str:
    if amount is None:
        return ""
    return dollars(amount)


def _add_totals(importer: Importer, claims: Claims) -> None:
    units = Unit.objects.select_related("policy").in_bulk(importer.given_to_units)
    worths = claims.worth(units.values())
    for pk, amount in importer.given_to_units.items():
        name, *figures = worths[pk]
        shown = map(_dollars_or_blank, figures)
        importer.outcome.totals.append([name, importer.in_words(units[pk], amount), *shown])
