import csv
import io
import threading
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction
from django.urls import reverse

from claims.accounts import endings, payments
from claims.models import Entry, Payment, Posting, Reminder
from claims.upkeep.sweep import sweep
from policies.models import InterestRate
from policies.office.settings import interest_rates
from tests.office import TestOffice, pdf_words, words
from tests.pages import attempt, filled, here, refusal, send

FARM = "Test Farm 1"


def test_a_correction_before_the_check_makes_one_payment_with_interest_on_that(till, rates):
    desk = till().worth(100_000).worth(40_000)
    assert "to be repaid" not in desk.report()
    assert "Overpaid" not in words(desk.supervisor.get("/"))
    desk.at(2026, 10, 14)
    # Day 61 is October 5: $40,000 x 5% x 10 / 365.
    assert desk.pay() == [(FARM, Decimal("40054.79"))]
    claim = desk.claim()
    assert (claim.state, claim.balance, claim.paid) == ("paid", 0, Decimal("40054.79"))
    assert not Payment.objects.filter(paid_on=None)


def test_a_claim_corrected_to_nothing_before_the_check_is_closed(till):
    desk = till().worth(100_000).worth(0)
    assert (desk.claim().state, desk.deadline("payment")[1]) == ("closed", "Met")
    assert refusal(desk.supervisor, desk.payment_url, reference="1") == {
        "__all__": "Nothing is payable on this claim."
    }


def test_a_check_that_went_out_before_the_correction_becomes_a_debt(till):
    desk = till().worth(100_000).worth(40_000)
    said = refusal(desk.supervisor, desk.payment_url, reference="1", written_for="100001")
    assert "more than was ever approved" in said["written_for"]
    page = attempt(desk.supervisor, desk.payment_url, reference="1", written_for="100000")
    desk.supervisor.post(desk.payment_url, filled(page))
    assert (desk.checks_written(), desk.claim().balance) == ([(FARM, 100_000)], -60_000)
    again = refusal(desk.supervisor, desk.payment_url, reference="1", written_for="100000")
    assert "more than was ever approved" in again["written_for"]


def test_a_check_that_went_out_had_its_interest_and_no_offset(till, rates):
    debtor = till().worth(80_000)
    debtor.pay()
    debtor.worth(50_000)
    desk = till(debtor.unit.policy).worth(73_000).worth(36_500).at(2026, 10, 14)
    page = attempt(desk.supervisor, desk.payment_url, reference="2", written_for="73100")
    desk.supervisor.post(desk.payment_url, filled(page))
    assert (debtor.claim().balance, desk.claim().balance) == (-30_000, -36_550)


def test_a_check_pays_nothing_that_was_agreed_after_its_day(till, rates):
    desk = till().worth(50_000).at(2026, 10, 14)
    desk.event("harvested", "08-05")
    desk.worth(86_500)
    page = attempt(desk.supervisor, desk.payment_url, reference="1", paid_on="2026-08-10")
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.pay() == [(FARM, 36_550)]
    days = [each.paid_on for each in Payment.objects.order_by("pk")]
    assert days == [date(2026, 8, 10), date(2026, 10, 14)]


def test_another_policys_premium_is_owed_again_too(till, office):
    desk = till().worth(100_000)
    office.policy("canola", holder=desk.holder, premium_owed=Decimal(27_000))
    assert "Premium is owed on policy T-0002" in words(desk.supervisor.get(run_form(desk)[1]))
    assert desk.pay() == [(FARM, 73_000)]
    assert desk.worth(0).claim().balance == -73_000
    assert "Premium and fees, after any offset. $27,000.00" in desk.statement()
    again = refusal(desk.supervisor, desk.reversal_url("offset"), reason="Not billed")
    assert "has since been given back" in again["__all__"]


def test_premium_found_to_be_paid_after_the_check_is_given_back(till):
    desk = till(premium_owed=Decimal(4000)).worth(50_000)
    desk.pay()
    send(desk.client, reverse("policy-edit", args=[desk.unit.policy_id]), premium_owed="0")
    assert "We owe $4,000.00" in desk.statement()
    typed = {f"premium{desk.unit.policy_id}": "yes", "reference": "2"}
    page = attempt(desk.supervisor, desk.payment_url, **typed)
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [(FARM, 46_000), (FARM, 4000)]


@pytest.mark.parametrize("crop", ["cabbage", "canola"])
def test_a_debt_on_another_unit_or_policy_is_offset(till, office, crop):
    first = till().worth(80_000)
    first.pay()
    first.worth(50_000)
    if crop == "cabbage":
        second = till(first.unit.policy).worth(50_000)
    else:
        unit = office.unit(crop, {"acres": 500}, policy=office.policy(crop, holder=first.holder))
        second = type(first)(office, unit, first.clock)
        second.notice()
        second.ticket(250_000)
        assert second.settle() == 50_000
    assert "−$30,000.00" in second.preview()
    assert second.pay() == [(FARM, 20_000)]
    assert [(e.claim().state, e.claim().balance) for e in (first, second)] == [("paid", 0)] * 2
    assert "Paid on Aug 5, 2026 $20,000.00" in second.letter("reduced")


def test_a_payment_that_is_all_offset_needs_no_number(till):
    first = till().worth(80_000)
    first.pay()
    first.worth(50_000)
    second = till(first.unit.policy).worth(10_000)
    assert second.pay(reference="") == []
    assert (first.claim().balance, second.claim().state) == (-20_000, "paid")


def test_a_claim_that_all_went_to_premium_has_its_page(till):
    desk = till(premium_owed=Decimal(60_000)).worth(50_000)
    page = words(desk.review_page())
    assert "Nothing is owed either way." in page
    assert "A check had already gone out" not in page


def test_a_replanting_payment_is_not_offset(till, office, farm):
    first = till().worth(80_000)
    first.pay()
    first.worth(50_000)
    policy = office.policy("canola", holder=first.holder, coverage_level=Decimal("0.75"))
    desk = farm("canola", policy=policy)
    desk.notice("Freeze", intention="replant", discovered_on="2026-08-04")
    desk.appraise(100, inspection="replanting")
    desk.consent("replant")
    desk.event("replanted", "08-05")
    due = desk.settle("replant", note="Seen.")
    row = desk.claim("replant").payments.get()
    send(desk.supervisor, reverse("payment", args=[row.claim_id, row.pk]), reference="R")
    assert (desk.claim("replant").paid, first.claim().balance) == (due, -30_000)
    assert due == 3500  # 100 acres x 175 lb x $0.20


def test_premium_that_was_offset_is_owed_again_and_not_demanded_in_cash(till):
    desk = till(premium_owed=Decimal(27_000)).worth(100_000)
    assert desk.pay() == [(FARM, 73_000)]
    desk.worth(0)
    assert "Overpayment to be repaid $73,000.00" in desk.report()
    assert desk.claim().balance == -73_000
    assert "Premium and fees, after any offset. $27,000.00" in desk.statement()
    assert till(desk.unit.policy).worth(110_000).pay() == [(FARM, 10_000)]


@pytest.mark.parametrize(("answer", "check"), [("yes", 45_000), ("no", 50_000)])
def test_premium_on_another_policy_is_offset_unless_it_is_not_yet_billed(
    till, office, answer, check
):
    desk = till().worth(50_000)
    other = office.policy("canola", holder=desk.holder, premium_owed=Decimal(5000))
    typed = {f"premium{other.pk}": answer, "reference": "1"}
    page = attempt(desk.supervisor, desk.payment_url, preview="1", **typed)
    assert f"Pay {FARM} ${check:,}.00" in words(page)
    assert not desk.checks_written()
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [(FARM, check)]


def test_premium_that_changes_between_the_approval_and_the_check(till):
    desk = till(premium_owed=Decimal(4000)).worth(50_000)
    form = reverse("policy-edit", args=[desk.unit.policy_id])
    send(desk.client, form, premium_owed="5000")
    assert f"Pay {FARM} $45,000.00" in desk.preview()
    send(desk.client, form, premium_owed="0")
    assert "$4,000.00 more premium was offset" in desk.preview()
    typed = {f"premium{desk.unit.policy_id}": "yes", "reference": "1"}
    page = attempt(desk.supervisor, desk.payment_url, **typed)
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [(FARM, 50_000)]


def test_interest_on_a_correction_runs_from_the_first_signature(till, rates):
    desk = till().at(2026, 9, 1).worth(50_000)
    desk.pay()
    desk.at(2027, 3, 1).worth(100_000)
    assert "$746.58" in desk.preview()  # 61 days at 5% and 60 at 4%
    assert desk.pay() == [(FARM, Decimal("50746.58"))]


def test_interest_runs_from_the_first_signature_of_a_claim_that_was_returned(till, rates):
    desk = till()
    desk.ticket(32700)
    desk.event("harvested", "08-05")
    desk.submit()
    desk.act("claim-return", reason="Add the photographs.")
    desk.at(2026, 9, 14).settle(signed_on="2026-09-14")
    assert desk.at(2026, 10, 14).pay() == [(FARM, 36_550)]  # $5 a day, for 10 days


def test_interest_that_was_not_shown_is_not_recorded(till, rates):
    desk = till().worth(36_500).at(2026, 10, 24)
    page = attempt(desk.supervisor, desk.payment_url, reference="1", paid_on="2026-10-14")
    assert "not those that you were shown" in words(page)
    assert f"Pay {FARM} $36,550.00" in words(page)
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [(FARM, 36_550)]


def test_a_lost_check_is_reversed_and_issued_again(till, rates):
    desk = till().worth(36_500)
    desk.pay()
    form = desk.at(2026, 10, 14).reversal_url("payment")
    assert "It was lost in the mail." in words(desk.reverse())
    claim = desk.claim()
    assert (claim.state, claim.paid, desk.deadline("payment")[1]) == ("approved", 0, "Missed")
    assert "already been reversed" in refusal(desk.supervisor, form, reason="Again")["__all__"]
    assert desk.pay() == [(FARM, 36_550)]
    assert (desk.claim().paid, claim.payments.get().interest) == (36_550, 50)


def test_reversing_a_check_that_was_never_cashed_ends_the_debt_on_it(overpaid):
    overpaid.at(2027, 6, 1).act("debt-repayment", reference="9", amount="2000")
    overpaid.reverse()
    assert overpaid.claim().balance == 52_000


def test_the_database_lets_no_entry_change(till):
    till().worth(50_000).pay()
    for rows, change in ((Entry.objects, {"amount": 1}), (Posting.objects, {"payee": "Me"})):
        with pytest.raises(DatabaseError), transaction.atomic():
            rows.update(**change)
    with pytest.raises(DatabaseError), transaction.atomic():
        Entry.objects.all().delete()


def test_a_program_can_still_pay_each_approval_by_itself(till, office):
    desk = till().worth(50_000).worth(60_000)
    for number, row in enumerate(Payment.objects.order_by("pk")):
        paid = {"paid_on": date(2026, 8, 5), "reference": str(number)}
        assert payments.record_payment(row, by=office.supervisor, **paid).reference == str(number)
    assert desk.checks_written() == [(FARM, 50_000), (FARM, 10_000)]


@pytest.mark.django_db(transaction=True)
def test_two_people_paying_at_once_pay_once_and_offset_once(clock):
    office = TestOffice()
    debtor = office.submitted(24000)
    policy = debtor.policy
    paid = {"paid_on": date(2026, 8, 5), "reference": "1"}
    payments.record_payment(office.approve(debtor).payments.get(), by=office.supervisor, **paid)
    endings.void(debtor.claims.get(), clause="BP 27", reason="No.", by=office.supervisor)
    units = [office.submitted(30000, policy=policy) for _ in range(2)]
    rows = [office.approve(unit, note="Seen.").payments.get() for unit in units]
    all_ready = threading.Barrier(4)
    refused = []

    def pay(row):
        all_ready.wait()
        try:
            payments.record_payment(row, by=office.supervisor, **paid)
        except ValidationError as error:
            refused.extend(error.messages)
        finally:
            connection.close()

    threads = [threading.Thread(target=pay, args=[row]) for row in rows * 2]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    assert len(refused) == 2
    assert sorted(e.amount for e in Entry.objects.filter(item="paid")) == [-80_000, -20_000]


# Runs


def run_form(desk):
    return desk.supervisor, reverse("payment-run-new")


def test_a_run_pays_many_offsets_a_debt_once_and_exports_its_checks(till):
    debtor = till(name="=Ash & Co").worth(80_000)
    debtor.pay()
    debtor.worth(50_000)
    for desk in (till(debtor.unit.policy), till(debtor.unit.policy), till()):
        desk.worth(40_000)
    page = send(*run_form(debtor), first_number="A0099")
    assert "3 checks of Aug 5, 2026, for $90,000.00 in all" in words(page)
    text = debtor.supervisor.get(here(page), {"export": "csv"}).getvalue().decode("utf-8-sig")
    rows = [(e["Number"], e["Payee"], e["Amount"]) for e in csv.DictReader(io.StringIO(text))]
    assert rows == [
        ("A0099", "'=Ash & Co", "10000.00"),
        ("A0100", "'=Ash & Co", "40000.00"),
        ("A0101", "Test Farm 2", "40000.00"),
    ]


def test_a_run_whose_figures_have_changed_pays_nothing(till):
    first = till().worth(40_000)
    second = till().worth(50_000)
    client, form = run_form(first)
    typed = filled(client.get(form), first_number="1")
    second.pay()
    assert "already recorded as paid" in words(client.post(form, typed))
    assert not first.checks_written()


def test_an_offset_that_moves_to_another_claim_of_a_run_is_shown_first(till):
    debtor = till().worth(80_000)
    debtor.pay()
    debtor.worth(50_000)
    _, second = (till(debtor.unit.policy).worth(40_000) for _ in range(2))
    client, form = run_form(debtor)
    page = attempt(client, form, first_number="1", pick=[second.claim().pk])
    assert "not those that you were shown" in words(page)
    client.post(form, filled(page))
    assert second.checks_written() == [(FARM, 10_000)]


def test_a_claim_with_a_warning_is_left_out_of_a_run(till):
    plain = till().worth(40_000)
    changed = till().worth(50_000)
    changed.file("assignments", name="A Bank", received_on="2026-08-05")
    client, form = run_form(plain)
    assert "The payee has changed since the approval" in words(client.get(form))
    send(client, form, first_number="1")
    assert (len(plain.checks_written()), changed.checks_written()) == (1, [])


# The statement and the rates


def test_the_statement_prints(overpaid):
    form = reverse("statement-pdf", args=[overpaid.holder.pk])
    printed = pdf_words(overpaid.at(2027, 6, 1).supervisor.get(form).content)
    assert "principal $6,000.00, interest $225.00" in printed
    assert "Notice of Mar 1, 2027" in printed


def test_an_offices_own_rate_comes_before_the_one_that_is_shipped(office):
    assert interest_rates()[date(2026, 1, 1)] == Decimal("0.04125")
    InterestRate.objects.create(starts=date(2026, 1, 1), percent=3)
    assert interest_rates()[date(2026, 1, 1)] == Decimal("0.03")
    assert "FR Doc. 2026-02176" in words(office.client(office.administrator).get("/office/"))


def test_the_administrator_is_warned_a_month_before_a_rate_is_needed(till, office):
    desk = till().worth(50_000)
    told = Reminder.objects.filter(user=office.administrator)
    for day, count in ((4, 0), (5, 1), (6, 1)):
        desk.at(2026, 9, day)
        sweep()
        assert told.count() == count
    administrator = office.client(office.administrator)
    assert "interest rate from Jul 1, 2026" in words(administrator.get("/"))
    assert administrator.get(told.get().get_absolute_url()).status_code == 200
