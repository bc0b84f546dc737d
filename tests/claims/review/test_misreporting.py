"""BP 6(f) and (g), on canola that is guaranteed 1,000 lb an acre at $0.20."""

from datetime import date
from decimal import Decimal

import pytest

from tests.office import words
from tests.pages import refusal, send

WHY = {"whose": ["insured"], "reason": "The elevator's records"}
FIELD_B = {"field": "B", "acres": "20", "approved_yield": "2000", "planted_on": "2026-05-10"}
LATE = date(2026, 8, 5)


def find(desk, field="A", **typed):
    return send(desk.client, desk.line_url("misreport", field), **{**WHY, **typed})


@pytest.mark.parametrize(
    ("typed", "due"),
    [
        ({"approved_yield": "1600"}, 8000),
        ({"approved_yield": "2400"}, 12_000),
        ({"planted_on": "2026-06-20"}, 8000),
        ({"approved_yield": "1600", "whose": ["usda"]}, 8000),
    ],
)
def test_what_was_misreported_is_a_finding_and_the_report_stays(hailed, typed, due):
    find(hailed, **typed)
    assert hailed.settle() == due
    line = hailed.office.field(hailed.unit)
    assert (line.approved_yield, line.planted_on) == (2000, date(2026, 5, 10))
    assert "What was misreported" in hailed.report()
    assert "The elevator's records" in hailed.report()


@pytest.mark.parametrize("whose", ["ours", "usda", "inadvertent"])
def test_an_error_of_ours_is_corrected_and_the_approver_says_why(hailed, whose):
    find(hailed, approved_yield="2400", whose=[whose])
    hailed.submit()
    assert hailed.changes()[0][2] == "Raised the amount by $4,000.00."
    assert "Say why" in hailed.not_approved()
    send(hailed.supervisor, hailed.url("claim-approve"), note="We misread the form.")
    assert hailed.claim().approved == 16_000


@pytest.mark.parametrize(("whose", "due"), [("insured", 12_000), ("ours", 14_000)])
def test_whose_error_it_was_decides_the_acres_too(hailed, whose, due):
    hailed.find(acres="110")
    if whose == "ours":
        find(hailed, whose=[whose])
    assert hailed.due() == due


def test_a_paid_claims_yield_proves_too_high(hailed):
    assert hailed.settle() == 12_000
    find(hailed, approved_yield="1600")
    assert "now owing more or less" in words(hailed.supervisor.get("/"))
    send(hailed.client, hailed.url("claim-reopen"), reason="The yield was too high.")
    assert hailed.settle() == 8000
    assert hailed.claim().payments.latest("pk").amount == -4000
    assert "BP 6(g)(1)(ii)" in hailed.report()


def test_a_finding_can_be_removed(hailed):
    find(hailed, approved_yield="1600")
    send(hailed.client, hailed.line_url("misreport-remove"))
    assert hailed.due() == 12_000
    assert [effect[:7] for _, _, effect in hailed.changes()] == ["Lowered", "Raised "]


@pytest.mark.parametrize(("price", "due"), [("0.16", 9600), ("0.25", 10_000)])
def test_another_practice_brings_its_own_terms(hailed, office, price, due):
    """At $0.25 the $20,000 that was reported is 80,000 lb, of which 40,000 were lost."""
    office.terms("canola", None, "002", price=price)
    find(hailed, practice="Irrigated")
    assert hailed.due() == due


@pytest.mark.parametrize(("whose", "due"), [("insured", 9000), ("ours", 13_000)])
def test_a_field_that_was_never_reported(hailed, whose, due):
    hailed.on("08-06").send("line-unreported", **FIELD_B, **{**WHY, "whose": [whose]})
    assert "Field B has no production record" in hailed.refused()
    hailed.ticket(15000, "B")
    assert hailed.settle(note="Ours." if whose == "ours" else "") == due
    assert "It was never reported." in hailed.report()


def test_a_finding_must_find_something(hailed):
    said = refusal(hailed.client, hailed.line_url("misreport"), approved_yield="2000", **WHY)
    assert "at least one thing that differs" in said["__all__"]


@pytest.fixture
def late(farm):
    desk = farm("canola", acreage_reported_on=LATE)
    desk.notice()
    desk.ticket(40000)
    desk.submit()
    return desk


def test_a_late_report_stops_approval_until_a_supervisor_accepts_it(late):
    assert "was reported on Aug 5, 2026, and was due on Jul 15" in late.not_approved(note="Fine")
    assert late.question("late_report").amounts == {"deny": 0}
    late.answer("late_report", "accept", "FSA has the same acres.", client=late.supervisor)
    assert late.is_approvable()
    assert "Accepted as determined: FSA has the same acres." in late.report()


def test_liability_on_a_late_unit_can_be_denied(late):
    late.answer("late_report", "deny", "It came with the loss.", client=late.supervisor)
    assert "A fact changed" in late.not_approved()
    send(late.client, late.url("claim-recall"))
    assert late.settle() == 0
    assert "liability on it was denied" in late.report()


def test_a_late_report_that_is_redated_is_a_change_since_the_loss(late):
    send(late.client, late.unit_url("unit-edit"), acreage_reported_on="2026-07-01")
    assert "A fact changed" in late.not_approved()
    assert late.changes()[0][2] == "Made timely what had been late."


def test_a_report_with_no_day_of_receipt_is_asked_about(farm):
    desk = farm("canola", acreage_reported_on=None)
    desk.notice()
    desk.ticket(40000)
    desk.submit()
    assert "When was the acreage report for unit 1 received?" in desk.not_approved()
    desk.answer("report_received", "day", "2026-07-10")
    assert desk.is_approvable()


def test_one_that_was_entered_by_the_reporting_date_is_not(farm, clock):
    clock.shift(-30 * 86400)
    desk = farm("canola", acreage_reported_on=None).on("08-05")
    desk.notice()
    desk.ticket(40000)
    assert desk.settle() == 12_000


def test_a_report_that_never_came_goes_to_a_supervisor(farm):
    desk = farm("canola", acreage_reported_on=None)
    desk.notice()
    desk.ticket(40000)
    desk.answer("report_received", "never")
    assert desk.questions() == ["late_report"]


def test_a_denied_units_production_counts_against_the_others(hailed, farm):
    """Their liabilities are $20,000 and $10,000, so the first takes 20,000 of its 30,000 lb."""
    policy = hailed.unit.policy
    farm("canola", {"acres": 50}, policy=policy)
    denied = farm("canola", {"share": Decimal("0.5")}, policy=policy, acreage_reported_on=LATE)
    hailed.submit()
    assert "Unit 3 was reported on Aug 5" in hailed.not_approved()
    decision = {"is_accepted": ["False"], "reason": "It was never mentioned."}
    send(denied.supervisor, denied.unit_url("late-report"), **decision)
    send(hailed.client, hailed.url("claim-recall"))
    assert "Liability on unit 3 was denied, so its production counts" in hailed.refused()
    denied.ticket(60000)
    assert hailed.settle() == 8000
    assert "30,000 lb × $20,000.00 ÷ $30,000.00" in hailed.report()


def test_a_timely_unit_needs_no_decision(hailed):
    decision = {"is_accepted": ["False"], "reason": "No reason"}
    said = refusal(hailed.supervisor, hailed.unit_url("late-report"), **decision)
    assert "is not late" in said["__all__"]
