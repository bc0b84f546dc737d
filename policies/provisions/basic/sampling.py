"""Field appraisal by plain geometry. Every crop factor is an input, and no RMA chart is used."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from statistics import median
from typing import NamedTuple

from ..wording import figure, trimmed
from .numbers import CENT, TENTH, Measure, rounded, total

SQUARE_FEET_PER_ACRE = Decimal(43560)
GRAMS_PER_POUND = Decimal("453.59237")
INCHES_PER_FOOT = 12
OUTLIER_PART = Decimal("0.5")

Inputs = Mapping[str, Decimal]


class Input(NamedTuple):
    name: str
    label: str
    most: Decimal = Decimal(10**6)
    # The key of a county term or an acreage line that supplies it, if one does.
    known_as: str = ""


class Formula(NamedTuple):
    value: Decimal
    arithmetic: str


@dataclass(frozen=True)
class Method:
    key: str
    name: str
    sample_label: str
    inputs: tuple[Input, ...]
    per_acre: Callable[[Decimal, Inputs], Formula]
    # The part of an acre that one sample covers, if it is a length of row.
    plot: Callable[[Inputs], Decimal] | None = None


class Appraised(NamedTuple):
    per_acre: Decimal
    average: Decimal
    arithmetic: str


def appraise(
    method: Method, samples: Sequence[Decimal], inputs: Inputs, measure: Measure
) -> Appraised:
    average = rounded(total(samples) / len(samples), CENT / 100).normalize() + 0
    formula = method.per_acre(average, inputs)
    return Appraised(rounded(formula.value, measure.acre_precision), average, formula.arithmetic)


def samples_needed(acres: Decimal, *, least: int, first_acres: Decimal, step_acres: Decimal) -> int:
    further = max(acres - first_acres, Decimal(0)) / step_acres
    return least + int(further.to_integral_value(ROUND_CEILING))


def row_length(row_inches: Decimal, plot: Decimal = CENT) -> Decimal:
    """The feet of row that make up a part of an acre."""
    return rounded(SQUARE_FEET_PER_ACRE * plot * INCHES_PER_FOOT / row_inches, TENTH)


def sample_warnings(samples: Sequence[Decimal]) -> list[str]:
    if len(samples) < 3:
        return []
    if len(set(samples)) == 1:
        if samples[0]:
            return [f"All {len(samples)} samples are the same."]
        return []
    middle = median(samples)
    return [
        f"Sample {place} ({trimmed(sample)}) is far from the middle value, {trimmed(middle)}."
        for place, sample in enumerate(samples, start=1)
        if abs(sample - middle) > middle * OUTLIER_PART
    ]


def hundredth_acre(inputs: Inputs) -> Decimal:
    return CENT


def part_of_stand(count: Decimal, full: Decimal, potential: Decimal) -> Formula:
    return Formula(
        min(count, full) / full * potential,
        f"{figure(min(count, full))} ÷ {figure(full)} × {figure(potential)}",
    )


FULL_STAND_YIELD = Input("potential", "Yield of a full stand, per acre", known_as="approved_yield")
STAND = Method(
    "stand",
    "Surviving stand",
    "Live plants in each sample",
    (Input("original", "Plants in a sample of the original stand"), FULL_STAND_YIELD),
    lambda live, given: part_of_stand(live, given["original"], given["potential"]),
    hundredth_acre,
)


def stand_remaining(
    method: str, samples: Sequence[str], inputs: Mapping[str, str]
) -> Decimal | None:
    """The percent of its stand that a count of surviving plants shows."""
    if method != STAND.key:
        return None
    live = total(map(Decimal, samples)) / len(samples)
    return min(live / Decimal(inputs["original"]) * 100, Decimal(100)).quantize(CENT, ROUND_FLOOR)
