from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.urls import reverse

from claims import lifecycle, review
from claims.accounts import payments, posting
from claims.models import Posting
from policies.book import underwriting
from tests.office import words

# The clock starts on Wednesday, August 5, 2026.


def charts(office, **query):
    return office.client(office.supervisor).get(reverse("dashboard"), query)


def rows_of(office, url):
    table = office.client(office.supervisor).get(url).context["table"]
    return [row.record.unit_id for row in table.page.object_list]


def pay(office, unit):
    payment = unit.claims.get().payments.get(paid_on=None)
    today = unit.policy.county.today()
    number = f"C-{Posting.objects.count()}"
    payments.record_payment(payment, paid_on=today, reference=number, by=office.supervisor)


def reported(office):
    unit = office.unit()
    office.notice(unit)
    return unit


def test_claims_are_counted_in_the_weeks_of_their_opening_and_first_closing(office, clock):
    approved = office.submitted()
    withdrawn = reported(office)
    clock.shift(timedelta(days=5))
    office.approve(approved)
    still_open = reported(office)
    clock.shift(timedelta(days=7))
    pay(office, approved)
    lifecycle.reopen(approved.claims.get(), reason="A ticket was missed.")
    lifecycle.withdraw(withdrawn.claims.get(), reason="The crop recovered.")

    flow = charts(office).context["flow"]
    weeks = {
        week["monday"]: [rows_of(office, week[what]["url"]) for what in ("opened", "closed")]
        for week in flow["weeks"][-3:]
    }
    assert weeks == {
        date(2026, 8, 3): [[withdrawn.pk, approved.pk], []],
        date(2026, 8, 10): [[still_open.pk], [approved.pk]],
        date(2026, 8, 17): [[], [withdrawn.pk]],
    }
    counts = [(week["opened"]["count"], week["closed"]["count"]) for week in flow["weeks"]]
    assert counts == [(0, 0)] * 23 + [(2, 0), (1, 1), (0, 1)]


def test_a_past_crop_year_shows_its_own_weeks(office, clock):
    office.approve(unit := office.submitted())
    pay(office, unit)
    clock.shift(timedelta(days=400))
    assert "0 opened and 0 closed" in words(charts(office))
    assert "This appears once a claim has been paid" in words(charts(office))
    assert "1 opened and 1 closed" in words(charts(office, crop_year=2026))
    assert "for the 1 claim of 2026" in words(charts(office, crop_year=2026))
    assert "no claims of crop year 2019" in words(charts(office, crop_year=2019))


def test_the_days_from_notice_to_check_are_divided_among_the_stages(office, clock):
    inspected = reported(office)
    uninspected = reported(office)
    clock.shift(timedelta(days=4))
    office.appraise(inspected, 300)
    clock.shift(timedelta(days=6))
    office.harvest(uninspected, 30000)
    office.submit(inspected)
    office.submit(uninspected)
    clock.shift(timedelta(days=1))
    office.approve(inspected)
    claim = uninspected.claims.get()
    review.send_back(claim, version=1, by=office.supervisor, reason="Check the ticket.")
    clock.shift(timedelta(days=2))
    office.submit(uninspected)
    office.approve(uninspected)
    pay(office, inspected)
    pay(office, uninspected)
    lost = claim.postings.get(act=Posting.Act.PAYMENT)
    posting.reverse(lost, reason="The check was lost.", by=office.supervisor)
    clock.shift(timedelta(days=9))
    pay(office, uninspected)
    office.approve(office.submitted())  # it has no check, and is left out

    # One took 4, 6, 1 and 2 days, and the other 0, 10, 3 and 9.
    pace = charts(office).context["pace"]
    assert (pace["claims"], pace["mean_days"]) == (2, Decimal("17.5"))
    assert [stage["mean_days"] for stage in pace["stages"]] == [2, 8, 2, Decimal("5.5")]
    assert [stage["most_days"] for stage in pace["stages"]] == [4, 10, 3, 9]
    assert [stage["slowest_claim"] for stage in pace["stages"]][1:] == [claim.pk] * 3


def test_what_is_still_owed_counts_each_dollar_once_and_says_what_it_leaves_out(office):
    """Each unit is owed $200,000, less $5 for each hundredweight harvested."""
    unpaid = office.submitted(30000)
    office.approve(unpaid)
    in_review = office.submitted(36000)
    unknown = reported(office)
    adjusted = reported(office)
    office.harvest(adjusted, 39000)
    overpaid = office.submitted(32000)
    office.approve(overpaid)
    pay(office, overpaid)
    lifecycle.reopen(overpaid.claims.get(), reason="A ticket was missed.")
    office.harvest(overpaid, 600)
    office.submit(overpaid)
    office.approve(overpaid, note="The ticket is the buyer's own.")

    page = charts(office)
    bars = page.context["owed"]["bars"]
    assert [(bar["dollars"], rows_of(office, bar["url"])) for bar in bars] == [
        (50000, [unpaid.pk]),
        (20000, [in_review.pk]),
        (5000, [adjusted.pk, unknown.pk]),
        (0, []),
        (3000, [overpaid.pk]),
    ]
    assert "$75,000.00 to insureds, on today's facts. That leaves out 1 claim" in words(page)

    # A dollar more for each of the 10,000 hundredweight that were lost.
    office.terms("cabbage", price="6")
    more = charts(office).context["owed"]["bars"][3]
    assert more["dollars"] == 10000 + 7400
    assert rows_of(office, more["url"]) == [overpaid.pk, unpaid.pk]


@pytest.mark.parametrize("day", ["0001-01-01", "9999-12-31", "soon"])
def test_a_week_that_has_no_claims_lists_none(office, day):
    reported(office)
    assert rows_of(office, f"{reverse('claims')}?closed_on={day}") == []


def test_units_that_are_combined_are_owed_for_once(office):
    lead = office.unit(structure="optional")
    other = office.unit(policy=lead.policy, structure="optional")
    for unit in (lead, other):
        office.notice(unit)
        office.harvest(unit, 30000)
    underwriting.combine_units(lead=lead, others=[other])
    owed = charts(office).context["owed"]
    assert (owed["total"], owed["unknown"]) == (2 * 50_000, 0)


def test_an_approval_is_counted_while_it_is_being_corrected(office):
    unit = office.submitted(30000)
    lifecycle.reopen(office.approve(unit), reason="A ticket was missed.")
    (by_crop,) = (each for each in charts(office).context["charts"] if "by crop" in each["title"])
    (bar,) = by_crop["bars"]
    assert (bar["value"], rows_of(office, bar["url"])) == ("$50,000.00", [unit.pk])
