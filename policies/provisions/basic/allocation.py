"""The production of a unit whose liability was denied counts against the rest (BP 6(f))."""

from decimal import Decimal

from ..wording import dollars, figure, percent
from .case import Allocation
from .numbers import CENT, apportion, cents, rounded, total
from .rules import AnyAcreage, AnyRules, Loss
from .worksheet import DOLLARS, Part

CLAUSE = "BP 6(f)"
AS_ITS_OWN = (
    "Allocated production counts as this unit's own does: at its price and share, and as its "
    "first type if it has none of the same."
)


def count_allocated(rules: AnyRules, acreages: list[AnyAcreage], loss: Loss) -> None:
    if not acreages or not rules.case.allocated:
        return
    sheet = rules.sheet
    types = [acreage.type for acreage in acreages]
    sheet.rely_on(AS_ITS_OWN)
    values = []
    for allocation in rules.case.allocated:
        type_name = allocation.type if allocation.type in types else types[0]
        value = _value(rules, allocation, type_name)
        loss.pooled_values[type_name] = loss.pooled_values.get(type_name, Decimal(0)) + value
        values.append(value)
    sheet.production_value += total(values)
    loss.amount = sheet.step(
        Part.SETTLEMENT,
        CLAUSE,
        "Loss, less the production allocated to this unit",
        " − ".join(map(dollars, [loss.amount, *values])),
        loss.amount - total(values),
    )


def _value(rules: AnyRules, allocation: Allocation, type_name: str) -> Decimal:
    if allocation.quantity is None:
        return _own_part(rules, allocation, allocation.value or Decimal(0), CENT, DOLLARS)
    measure = rules.measure
    price = rules.production_price(type_name)
    part = _own_part(rules, allocation, allocation.quantity, measure.lot_precision, measure.symbol)
    return rules.sheet.step(
        Part.SETTLEMENT,
        CLAUSE,
        f"{type_name}: value of what is allocated from unit {allocation.unit}",
        f"{measure.of(part)} × {dollars(price)}",
        cents(part * price),
    )


def _own_part(
    rules: AnyRules, allocation: Allocation, whole: Decimal, precision: Decimal, unit: str
) -> Decimal:
    """This unit's part of what the denied unit produced: by the share, and then by liability."""

    def shown(amount: Decimal) -> str:
        if unit == DOLLARS:
            return dollars(amount)
        return f"{figure(amount)} {unit}"

    insureds = rules.sheet.step(
        Part.PRODUCTION,
        CLAUSE,
        f"Unit {allocation.unit}, on which liability was denied: the insured's share of its "
        "production",
        f"{shown(whole)} × {percent(allocation.share)}",
        rounded(whole * allocation.share, precision),
        unit,
    )
    own = allocation.to.unit
    liabilities = allocation.to.liabilities
    return rules.sheet.step(
        Part.PRODUCTION,
        CLAUSE,
        f"This unit's part of it, by the liability of units {', '.join(sorted(liabilities))}",
        f"{shown(insureds)} × {dollars(liabilities[own])} ÷ {dollars(total(liabilities.values()))}",
        apportion(insureds, liabilities, precision)[own],
        unit,
    )
