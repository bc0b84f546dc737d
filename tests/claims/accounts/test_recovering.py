from decimal import Decimal

import pytest
from django.urls import reverse

from tests.office import words
from tests.pages import attempt, questioned, refusal, send


def repaid(desk):
    return [each.amount for each in desk.claim().entries.filter(item="repaid").order_by("pk")]


@pytest.mark.parametrize(("month", "day", "owed"), [(3, 31, 6000), (6, 1, 6225)])
def test_repaid_in_full(overpaid, month, day, owed):
    overpaid.at(2027, month, day)
    assert f"${owed:,}.00" in words(overpaid.supervisor.get(overpaid.url("debt-repayment")))
    overpaid.act("debt-repayment", reference="9")
    assert (repaid(overpaid), overpaid.claim().state) == ([owed], "paid")


def test_a_part_payment_goes_to_interest_first(overpaid):
    overpaid.at(2027, 6, 1).act("debt-repayment", reference="9", amount="2000")
    assert overpaid.claim().balance == -4225
    assert "Overpaid: principal $4,225.00." in overpaid.statement()


def test_an_indemnity_within_the_30_days_is_netted_with_no_interest(till):
    debtor = till().worth(56_000)
    debtor.pay()
    other = till(debtor.unit.policy).worth(10_000)
    debtor.at(2027, 3, 1).worth(50_000).act("debt-notice")
    other.at(2027, 3, 20)
    form = other.payment_url
    page = attempt(other.supervisor, form, reference="2", insured_caused_delay="on")
    assert (page.status_code, other.checks_written()) == (302, [("Test Farm 1", 4000)])


def test_receipts_entered_out_of_order_come_to_the_same(overpaid):
    overpaid.at(2027, 6, 1).act("debt-repayment", reference="9", amount="1000")
    overpaid.act("debt-repayment", reference="8", amount="2000", paid_on="2027-03-15")
    assert overpaid.claim().balance == -3150  # 3 months on $4,000


def test_a_receipt_that_bounced_is_reversed_with_its_interest(overpaid):
    overpaid.at(2027, 6, 1).act("debt-repayment", reference="9")
    overpaid.reverse("repayment")
    assert (overpaid.claim().balance, overpaid.claim().status[1]) == (-6000, "Overpaid")
    assert "The insured owes $6,300.00" in overpaid.at(2027, 7, 1).statement()


def test_costs_of_collection_are_paid_first(overpaid):
    overpaid.at(2027, 6, 1).act("debt-costs", amount="500", reason="The agency's fee")
    overpaid.act("debt-repayment", reference="9", amount="600")
    assert "principal $6,000.00, interest $125.00." in overpaid.statement()


def test_more_than_is_owed_is_questioned_and_then_given_back_with_no_interest(overpaid):
    typed = {"reference": "9", "amount": "6500"}
    assert "We would owe $500.00" in questioned(
        overpaid.supervisor, overpaid.url("debt-repayment"), **typed
    )
    assert overpaid.deadline("payment")[1] == "Met"
    assert overpaid.pay() == [("Test Farm 1", 500)]


def test_a_receipt_that_crosses_an_offset_in_the_mail_is_owed_back(overpaid, till):
    overpaid.at(2026, 8, 5)
    other = till(overpaid.unit.policy).worth(10_000).at(2027, 3, 20)
    page = attempt(other.supervisor, other.payment_url, reference="2", insured_caused_delay="on")
    assert page.status_code == 302
    typed = {"reference": "9", "amount": "6000"}
    questioned(other.supervisor, overpaid.url("debt-repayment"), **typed)
    assert overpaid.claim().balance == 6000


def test_what_is_dated_earlier_goes_by_the_debt_of_that_day(overpaid):
    overpaid.at(2027, 6, 1).worth(40_000)
    overpaid.act("debt-repayment", reference="9", paid_on="2027-03-15")
    assert (repaid(overpaid), overpaid.claim().balance) == ([6000], -10_000)


def test_interest_on_a_debt_that_was_never_due_is_given_back(overpaid):
    overpaid.at(2027, 6, 1).act("debt-repayment", reference="9")
    assert overpaid.worth(56_000).pay() == [("Test Farm 1", 6225)]


@pytest.mark.parametrize(("corrected_to", "debt"), [(14_600, 21_930), (0, 36_550)])
def test_interest_that_we_paid_on_what_was_not_due_is_recovered(till, rates, corrected_to, debt):
    desk = till().worth(36_500).at(2026, 10, 14)
    assert desk.pay() == [("Test Farm 1", 36_550)]
    desk.event("harvested", "08-05")
    assert desk.worth(corrected_to).claim().balance == -debt
    assert desk.worth(36_500).claim().balance == 0


def test_an_offset_charges_no_interest_for_our_own_delay(till):
    debtor = till().worth(56_000)
    debtor.pay()
    other = till(debtor.unit.policy).worth(10_000)
    debtor.on("08-10").worth(50_000).act("debt-notice")
    assert other.on("09-25").pay() == [("Test Farm 1", 4000)]


def test_a_notice_with_a_wrong_day_is_taken_back(overpaid):
    overpaid.at(2027, 6, 1).reverse("notice")
    assert "The insured owes $6,000.00" in overpaid.statement()


def test_a_raise_that_goes_to_the_debt_is_not_said_to_be_paid(overpaid):
    overpaid.worth(52_000)
    assert "$2,000.00 of it is set against what was overpaid" in overpaid.report()
    assert "$4,000.00 is to be repaid" in overpaid.letter("reduced")


def test_no_interest_runs_without_a_notice_and_one_notice_is_enough(till):
    desk = till().worth(56_000)
    desk.pay()
    desk.worth(50_000).at(2027, 6, 1)
    assert "The insured owes $6,000.00" in desk.statement()
    form = desk.url("debt-notice")
    assert "arose later" in refusal(desk.supervisor, form, on="2026-08-04")["on"]
    assert "borne interest" in questioned(desk.supervisor, form, on="2027-03-01")
    assert "The insured owes $6,225.00" in desk.statement()
    assert "already asked" in refusal(desk.supervisor, form)["__all__"]


def test_the_notice_gives_the_amount_the_day_and_the_terms(overpaid):
    said = overpaid.letter("overpayment")
    for part in ("Please repay by Mar 31, 2027 $6,000.00", "1.25%", "arbitration by Mar 1, 2028"):
        assert part in said
    assert overpaid.deadline("repayment")[0] == "03-31"


def test_overpayments_are_listed_by_age(overpaid, office):
    def listed(**query):
        return overpaid.supervisor.get(reverse("overpayments"), query)

    assert "Within 30 days of the notice $6,000.00" in words(listed())
    assert "Overpaid, to be recovered" in words(overpaid.supervisor.get("/"))
    overpaid.at(2027, 6, 1)
    assert "Over 90 days $6,225.00" in words(listed())
    assert b"92,6000.00,225.00,0.00,6225.00" in listed(export="csv").getvalue()


def test_the_released_form_of_an_overpayment_records_its_repayment(overpaid):
    row = overpaid.claim().payments.get(amount=Decimal(-6000))
    send(overpaid.supervisor, reverse("payment", args=[row.claim_id, row.pk]), reference="9")
    row.refresh_from_db()
    assert (row.reference, overpaid.claim().paid) == ("9", 50_000)


def test_an_offset_from_a_refund_takes_back_no_interest(till, rates):
    first = till().worth(36_500)
    second = till(first.unit.policy).worth(10_000)
    second.pay()
    for desk in (first, second):
        desk.event("harvested", "08-05")
    first.at(2026, 10, 14).pay()
    first.worth(29_200).act("debt-repayment", reference="9")  # $7,300, and its $10 of interest
    second.at(2026, 10, 14).worth(9000)
    assert first.worth(36_500).pay() == [("Test Farm 1", 6310)]
    assert first.claim().balance == 0
