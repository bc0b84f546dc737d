"""The figures that a crop can plausibly have, for questioning a slip in typing.

They are Windrow's own and are set wide. None is USDA's, and none ever refuses a figure.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple


class Range(NamedTuple):
    least: Decimal
    most: Decimal

    def holds(self, value: Decimal) -> bool:
        return self.least <= value <= self.most


def between(least: str, most: str) -> Range:
    return Range(Decimal(least), Decimal(most))


class BesideTerm(NamedTuple):
    """A lot's price lies within these multiples of one of the county's values."""

    term: str
    multiples: Range


def no_yield(terms: Mapping[str, Any]) -> Decimal | None:
    return None


@dataclass(frozen=True)
class Plausible:
    # What an acre yields in a season that has no loss.
    per_acre: Range | None = None
    # By the name of a county value, and by the flat name of a lot's fact.
    terms: Mapping[str, Range] = field(default_factory=dict)
    readings: Mapping[str, Range] = field(default_factory=dict)
    prices: Mapping[str, BesideTerm] = field(default_factory=dict)
    # For a crop with no approved yield: the yield that its county's terms put at full value.
    yield_of_terms: Callable[[Mapping[str, Any]], Decimal | None] = no_yield
