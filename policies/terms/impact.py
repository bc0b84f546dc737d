"""What a change of county terms would do. Claims knows, and registers itself here."""

from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from django.db import transaction
from django.db.models import QuerySet

from policies.models import CountyTerms, Unit

from .county_terms import save_terms, units_under


@dataclass
class Impact:
    units: int = 0
    # Each is the unit, what moves, what it was, and what it would be.
    moves: list[tuple[str, str, str, str]] = field(default_factory=list)
    units_not_shown: int = 0
    # For each move, the dollars by which it goes, if it is of an amount.
    differences: list[Decimal | None] = field(default_factory=list)


Forecast = Callable[[QuerySet[Unit], Callable[[], None]], Impact]
forecasts: list[Forecast] = []


def impact_of(rows: list[CountyTerms]) -> Impact:
    """Try the change and undo it. Raises what saving would raise."""
    new = [row for row in rows if row.pk is None]
    with transaction.atomic():
        (forecast,) = forecasts
        impact = forecast(units_under(rows), lambda: save_terms(rows))
        transaction.set_rollback(True)
    for row in new:
        row.pk = None
        row._state.adding = True
    return impact
