"""Interest on a late payment (BP 26)."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from ..wording import day, dollars, percent, plural
from .numbers import cents

FIRST_DAY_OF_INTEREST = 61
DAYS_IN_YEAR = 365


class MissingRateError(LookupError):
    def __init__(self, half_year: date) -> None:
        super().__init__(
            f"The Treasury's interest rate for the half-year from {day(half_year)} is missing. "
            "An administrator enters it under Office."
        )


class Accrual(NamedTuple):
    text: str
    arithmetic: str
    amount: Decimal


def half_year_of(when: date) -> date:
    month = 1 if when.month < 7 else 7
    return date(when.year, month, 1)


def half_year_after(when: date) -> date:
    return half_year_of(half_year_of(when) + timedelta(days=190))


def first_day_of_interest(claimed: date) -> date:
    return claimed + timedelta(days=FIRST_DAY_OF_INTEREST)


def accruals(
    amount: Decimal, *, claimed: date, paid: date, rates: Mapping[date, Decimal]
) -> list[Accrual]:
    """Simple interest from the 61st day through the day of payment, at each half-year's rate."""
    accrued = []
    first = first_day_of_interest(claimed)
    while amount > 0 and first <= paid:
        start = half_year_of(first)
        if start not in rates:
            raise MissingRateError(start)
        last = min(paid, half_year_after(start) - timedelta(days=1))
        days = (last - first).days + 1
        accrued.append(
            Accrual(
                f"{day(first)} to {day(last)}",
                f"{dollars(amount)} × {percent(rates[start])} × {plural(days, 'day')} "
                f"÷ {DAYS_IN_YEAR}",
                cents(amount * rates[start] * days / DAYS_IN_YEAR),
            )
        )
        first = last + timedelta(days=1)
    return accrued
