"""Rounding and dividing exact numbers, and what each crop is counted in."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import Any

from ..wording import figure

ZERO = Decimal(0)
ONE = Decimal(1)
WHOLE = Decimal(1)
TENTH = Decimal("0.1")
CENT = Decimal("0.01")
THREE_PLACES = Decimal("0.001")
FOUR_PLACES = Decimal("0.0001")
NO_DOLLARS = Decimal("0.00")


@dataclass(frozen=True)
class Measure:
    """What a crop is counted in, and how finely."""

    symbol: str
    singular: str
    lot_precision: Decimal
    acre_precision: Decimal

    def of(self, quantity: Decimal) -> str:
        return f"{figure(quantity)} {self.symbol}"

    def worded(self, label: str) -> str:
        """A fact's label with this measure in it."""
        return label.replace("{measures}", self.symbol).replace("{measure}", self.singular)


HUNDREDWEIGHT = Measure("cwt", "cwt", TENTH, TENTH)
POUNDS = Measure("lb", "lb", WHOLE, WHOLE)
TONS = Measure("tons", "ton", TENTH, CENT)
CONTAINERS = Measure("containers", "container", WHOLE, WHOLE)


def rounded(value: Decimal, precision: Decimal) -> Decimal:
    # Adding zero turns a negative zero into a plain one.
    return value.quantize(precision, ROUND_HALF_UP) + 0


def cents(value: Decimal) -> Decimal:
    return rounded(value, CENT)


def total(values: Iterable[Decimal]) -> Decimal:
    return sum(values, ZERO)


def apportion(
    whole: Decimal, weights: Mapping[str, Decimal], precision: Decimal
) -> dict[str, Decimal]:
    """Divide by largest remainder, so that the parts add up to the whole in any order."""
    while whole % precision:
        precision = precision.scaleb(-1)
    if not any(weights.values()):
        weights = dict.fromkeys(weights, ONE)
    weight = total(weights.values())
    exact = {name: whole * share / weight for name, share in weights.items()}
    parts = {name: part.quantize(precision, ROUND_DOWN) for name, part in exact.items()}
    left_over = int((whole - total(parts.values())) / precision)
    for name in sorted(exact, key=lambda name: (parts[name] - exact[name], name))[:left_over]:
        parts[name] += precision
    return parts


def plain(value: Any) -> Any:
    """A number without the zeros that pad it. Anything else is left as it is."""
    if isinstance(value, Decimal):
        return Decimal(f"{value.normalize():f}")
    return value
