"""BP 24: $6,000 is overpaid, and its notice is of March 1."""

from datetime import date
from decimal import Decimal

import pytest

from policies.provisions import deadlines, settle
from policies.provisions.basic.debts import Debt, Months
from policies.provisions.basic.duties import arbitration_by


def on(month, day):
    return date(2027, month, day)


@pytest.fixture
def debt():
    debt = Debt()
    debt.move(on(2, 1), Decimal(-6000))
    debt.give_notice(on(3, 1))
    return debt


@pytest.mark.parametrize(
    ("day", "owed"),
    [
        (on(3, 31), "6000"),
        (on(4, 1), "6075"),
        (on(4, 16), "6112.50"),  # a month and 15 days of 30
        (on(6, 1), "6225"),
    ],
)
def test_interest_runs_from_the_notice_once_30_days_have_passed(debt, day, owed):
    debt.accrue(day)
    assert debt.owed == Decimal(owed)


def test_a_receipt_goes_to_costs_then_interest_then_principal(debt):
    debt.add_costs(Decimal(100))
    debt.receive(on(6, 1), Decimal(200))
    assert (debt.costs, debt.interest, debt.principal) == (0, 125, 6000)
    debt.receive(on(6, 1), Decimal(2125))
    debt.accrue(on(8, 1))
    assert (debt.interest, debt.principal) == (100, 4000)
    assert debt.accruals[-1].arithmetic == "$4,000.00 × 1.25% × (5 months − 3 months)"


def test_what_is_repaid_within_the_30_days_bears_nothing(debt):
    debt.receive(on(3, 20), Decimal(2000))
    debt.accrue(on(6, 1))
    assert debt.owed == 4150


def test_a_further_overpayment_waits_for_a_notice_of_its_own(debt):
    debt.move(on(4, 1), Decimal(-2000))
    assert (debt.without_notice, debt.arose_on) == (2000, on(2, 1))
    debt.give_notice(on(5, 20))
    debt.accrue(on(6, 1))
    assert (debt.owed, debt.noticed_on) == (8225, on(3, 1))


def test_principal_that_a_correction_cancels_bears_nothing(debt):
    debt.move(on(5, 1), Decimal(2000))
    debt.accrue(on(6, 1))
    assert debt.owed == 4150
    debt.move(on(6, 1), Decimal(5000))
    assert (debt.owed, debt.credit) == (0, 850)


def test_a_month_from_the_31st_ends_with_february():
    assert str(Months.between(on(1, 31), on(3, 3))) == "1 3/31 months"


def test_a_year_from_a_leap_day():
    assert arbitration_by(date(2028, 2, 29)) == date(2029, 2, 28)


def test_an_assignee_has_30_days_more():
    events = {"insurance_ended": "2026-08-20", "assigned": True}
    case = {"crop": "cabbage", "crop_year": 2026, "time_zone": "America/New_York", "events": events}
    due = {each.duty.name: each.due.date() for each in deadlines(case).deadlines}
    assert (due["claim"], due["assignee_claim"]) == (date(2026, 10, 19), date(2026, 11, 18))


@pytest.mark.parametrize(
    ("harvested", "restored", "cash"),
    [(40000, 27000, 73000), (36000, 7000, 73000), (32000, 0, 60000)],
)
def test_premium_that_a_lowered_claim_no_longer_covers_is_owed_again(harvested, restored, cash):
    sheet = settle(
        {
            "crop": "cabbage",
            "crop_year": 2026,
            "coverage_level": "0.5",
            "share": "1",
            "types": {"fresh": {"price": "5"}},
            "lines": [{"id": "A", "type": "fresh", "acres": "100", "approved_yield": "800"}],
            "production": [{"line": "A", "kind": "harvested", "quantity": harvested}],
            "claim": "indemnity",
            "previously_paid": "100000",
            "previously_offset": "27000",
        }
    )
    assert (sheet.premium_offset, sheet.net_payment) == (-restored, -cash)
