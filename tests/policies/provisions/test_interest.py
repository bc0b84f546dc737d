from datetime import date
from decimal import Decimal

import pytest

from policies.provisions.basic.interest import MissingRateError, accruals

# On $36,500 these are $5 and $4 a day.
RATES = {date(2026, 1, 1): Decimal("0.05"), date(2026, 7, 1): Decimal("0.04")}


def interest(paid, amount=36_500):
    found = accruals(Decimal(amount), claimed=date(2026, 4, 1), paid=paid, rates=RATES)
    return [each.amount for each in found]


@pytest.mark.parametrize(
    ("paid", "amounts"),
    [
        (date(2026, 5, 31), []),  # the 60th day
        (date(2026, 6, 1), [5]),
        (date(2026, 6, 30), [150]),
        (date(2026, 7, 1), [150, 4]),
        (date(2026, 12, 31), [150, 736]),
    ],
)
def test_interest_runs_from_the_61st_day_at_each_half_years_rate(paid, amounts):
    assert interest(paid) == amounts


def test_an_overpayment_earns_nothing():
    assert interest(date(2026, 7, 1), amount=-100) == []


def test_a_missing_rate_is_named():
    with pytest.raises(MissingRateError, match="Jan 1, 2027"):
        interest(date(2027, 1, 1))
