import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from claims import lifecycle, tasks
from claims.models import Claim, Payment
from policies.book.records import load_file
from policies.models import InterestRate
from tests.office import words
from tests.pages import refusal, send


def form_of(payment):
    return reverse("payment", args=[payment.claim_id, payment.pk])


def insured_until(unit):
    file = load_file(unit.policy_id)
    return file.standing(file.lines[unit.pk][0]).ends.date


def test_premium_is_offset_once_across_a_policys_claims(office):
    policy = office.policy(premium_owed=Decimal(60000), assignee="A Bank")
    for _ in range(2):
        office.approve(office.submitted(30000, policy=policy))
    assert list(
        Payment.objects.order_by("pk").values_list("premium_offset", "amount", "claim__state")
    ) == [
        (50000, 0, "paid"),
        (10000, 40000, "approved"),
    ]
    assert Payment.objects.last().payee == "Test Farm 1 and A Bank"


def test_paying_meets_the_30_day_clock(office):
    unit = office.submitted()
    payment = office.approve(unit).payments.get()
    assert office.deadlines(unit)["payment"].due == datetime(2026, 9, 5, 3, 59, 59, tzinfo=UTC)
    supervisor = office.client(office.supervisor)
    send(supervisor, form_of(payment), reference="1001")
    assert (office.deadlines(unit)["payment"].state, unit.claims.get().paid) == ("met", 50000)
    assert "already recorded" in refusal(supervisor, form_of(payment), reference="1002")["__all__"]


def test_a_later_award_restarts_the_30_days(office, clock):
    unit = office.submitted()
    payment = office.approve(unit).payments.get()
    clock.shift(10 * 86400)
    send(office.client(office.supervisor), f"{form_of(payment)}postpone/", award_on="2026-08-15")
    assert office.deadlines(unit)["payment"].due == datetime(2026, 9, 15, 3, 59, 59, tzinfo=UTC)


def test_interest_runs_from_the_61st_day_at_the_administrators_rate(office, clock):
    payment = office.approve(office.submitted(30000)).payments.get()
    clock.move_to(datetime(2026, 10, 14, 16, tzinfo=UTC))
    supervisor = office.client(office.supervisor)
    assert (
        "An administrator enters it"
        in refusal(supervisor, form_of(payment), reference="1")["paid_on"]
    )
    send(
        office.client(office.administrator),
        reverse("interest-rates-new"),
        starts="7/1/2026",
        percent="3.65",
    )
    page = send(supervisor, form_of(payment), reference="1")
    # Signed August 5, so day 61 is October 5: 10 days x $50,000 x 3.65% / 365.
    assert Payment.objects.get().interest == 50
    assert "−$50,050.00" in words(page)


def test_interest_runs_from_the_signature_and_not_from_the_agreement(office, clock):
    unit = office.submitted(30000)
    clock.move_to(datetime(2026, 8, 25, 16, tzinfo=UTC))
    payment = office.approve(unit).payments.get()
    assert payment.agreed_on == date(2026, 8, 25)
    InterestRate.objects.create(starts=date(2026, 7, 1), percent=Decimal("3.65"))
    clock.move_to(datetime(2026, 11, 3, 16, tzinfo=UTC))
    send(office.client(office.supervisor), form_of(payment), reference="1")
    # BP 26. Signed August 5, so from October 5: 30 days at $5. From the agreement it would be 10.
    assert Payment.objects.get().interest == 150


@pytest.mark.parametrize("is_being_corrected", [False, True])
def test_what_a_claim_has_paid_includes_the_interest(office, clock, is_being_corrected):
    claim = office.approve(office.submitted(30000))
    InterestRate.objects.create(starts=date(2026, 7, 1), percent=Decimal("3.65"))
    clock.move_to(datetime(2026, 10, 14, 16, tzinfo=UTC))
    if is_being_corrected:
        lifecycle.reopen(claim, reason="Another ticket came in.")
    send(office.client(office.supervisor), form_of(claim.payments.get()), reference="1")
    claim.refresh_from_db()
    assert (claim.approved, claim.paid) == (50000, 50050)  # 10 days at $5


def test_no_interest_on_the_60th_day_or_where_the_insured_caused_the_delay(office, clock):
    first, second = (office.approve(office.submitted()).payments.get() for _ in range(2))
    InterestRate.objects.create(starts=date(2026, 7, 1), percent=5)
    clock.move_to(datetime(2026, 12, 1, 16, tzinfo=UTC))
    supervisor = office.client(office.supervisor)
    send(supervisor, form_of(first), reference="1", paid_on="2026-10-04")
    send(supervisor, form_of(second), reference="2", insured_caused_delay="on")
    assert [payment.interest for payment in Payment.objects.all()] == [0, 0]


def test_a_correction_nets_off_what_was_approved(office, clock):
    unit = office.submitted(30000)
    claim = office.approve(unit)
    clock.move_to(datetime(2027, 3, 1, 16, tzinfo=UTC))  # long after the claim was due
    office.harvest(unit, 2000)
    lifecycle.reopen(claim, reason="Another ticket came in.")
    office.submit(unit)
    claim = office.approve(unit)
    assert (claim.approved, [e.amount for e in claim.payments.order_by("pk")]) == (
        40000,
        [50000, -10000],
    )
    adjuster = office.client(office.adjuster)
    assert "Amount due $50,000.00" in words(adjuster.get(reverse("report", args=[claim.pk, 1])))
    assert "The claim is lowered by $10,000.00 $40,000.00 is left to pay." in words(
        adjuster.get(reverse("report", args=[claim.pk, 2]))
    )


def test_a_harvest_price_reworks_open_claims_and_lists_the_paid_ones(office):
    paid, still_open = (office.unit(policy=office.policy("canola", plan="RP")) for _ in range(2))
    for unit in (paid, still_open):
        office.notice(unit)
        office.harvest(unit, 60000)
    office.submit(paid)
    assert office.approve(paid).approved == 8000  # 40,000 lb at the projected $0.20
    office.terms("canola", harvest_price="0.25", harvest_price_released="2026-08-05")
    tasks.refresh_changed_units()
    assert dict(Claim.objects.values_list("unit", "estimate")) == {
        paid.pk: 2000,
        still_open.pk: 10000,
    }
    desk = office.client(office.supervisor).get("/")
    assert [claim.unit for claim in desk.context["differing"]["rows"]] == [paid]


def test_a_preliminary_payment_is_no_final_adjustment_and_cover_goes_on(office):
    unit = office.unit(policy=office.policy("canola", plan="RP"))
    office.notice(unit)
    office.harvest(unit, 60000)
    office.submit(unit)
    claim = office.approve(unit)
    assert claim.settlements.get().worksheet["preliminary"]
    assert insured_until(unit) == date(2026, 10, 15)

    office.terms("canola", harvest_price="0.25", harvest_price_released="2026-08-05")
    lifecycle.reopen(claim, reason="The harvest price is out.")
    office.submit(unit)
    office.approve(unit)
    assert insured_until(unit) == date(2026, 8, 5)  # final adjustment, BP 11(b)(3)


def test_the_register_exports_real_numbers_and_dates(office):
    office.approve(office.submitted(30000))
    supervisor = office.client(office.supervisor)
    text = supervisor.get(reverse("payments"), {"export": "csv"}).getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["Amount"], row["Agreed on"], row["Paid on"]) == ("50000.00", "2026-08-05", "")
    book = load_workbook(
        io.BytesIO(supervisor.get(reverse("payments"), {"export": "xlsx"}).getvalue())
    )
    cells = dict(zip(*book.active.values, strict=True))
    assert (cells["Amount"], cells["Agreed on"].date()) == (50000, date(2026, 8, 5))
