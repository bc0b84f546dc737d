from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from claims.models import Reminder
from tests.office import words
from tests.pages import refusal, send


def finding_form(office, unit, duty):
    return reverse("late-finding", args=[office.deadlines(unit)[duty].pk])


@pytest.fixture
def late(office):
    """Two fields of 100 acres, each insured for $200,000, and each with $150,000 harvested."""
    unit = office.unit("cabbage", {}, {})
    office.notice(unit, discovered=date(2026, 7, 1))
    for field in "AB":
        office.harvest(unit, 30000, field)
    office.submit(unit)
    return unit


def test_a_late_notice_goes_to_the_supervisor_and_blocks_approval_until_a_finding(office, late):
    assert Reminder.objects.get(user=office.supervisor).subject == "Late: Notice of damage"
    with pytest.raises(ValidationError, match="notice of damage was late"):
        office.approve(late)
    supervisor = office.client(office.supervisor)
    send(
        supervisor,
        finding_form(office, late, "damage_notice"),
        can_adjust="True",
        reason="The crop still stood.",
    )
    claim = office.approve(late)
    assert claim.approved == 100_000
    report = words(supervisor.get(reverse("report", args=[claim.pk, 1])))
    assert "Late. The loss can still be adjusted accurately: The crop still stood." in report


def test_a_loss_that_cannot_be_adjusted_counts_at_its_guarantee(office, late):
    typed = {"can_adjust": "False", "reason": "Plowed under.", "lines": [office.field(late).pk]}
    page = send(
        office.client(office.adjuster), finding_form(office, late, "damage_notice"), **typed
    )
    assert "It must be submitted again" in words(page)
    reckoning = office.reckoning(late)
    assert reckoning.sheet.amount_due == 50_000
    assert "12(a)" in [step.clause for step in reckoning.sheet.steps]


def test_late_notice_of_grazing_gives_the_floor_with_no_finding(office):
    unit = office.unit("forage", {}, {})
    office.notice(unit, discovered=date(2026, 7, 1), received_at=datetime(2026, 7, 2, tzinfo=UTC))
    office.notice(unit, "grazing", stated={"grazing_start": date(2026, 8, 4)})
    office.find(unit, "B", ending="grazed", ended_on=date(2026, 8, 4))
    office.harvest(unit, 100)
    office.submit(unit)
    assert office.approve(unit).approved == 20_000  # only field A: (300 - 100) tons x $100


def test_forage_harvested_without_notice_counts_as_undamaged(office):
    unit = office.unit("forage")
    adjuster = office.client(office.adjuster)
    reported = {"discovered": date(2026, 7, 1), "received_at": datetime(2026, 7, 2, tzinfo=UTC)}
    office.notice(unit, stated={"harvest_start": date(2026, 7, 30)}, **reported)
    office.harvest(unit, 100)
    url = finding_form(office, unit, "pre_harvest_notice")
    typed = {"can_adjust": "False", "reason": "Fed out."}
    assert "undamaged" in refusal(adjuster, url, **typed)
    send(adjuster, url, undamaged="60", **typed)
    assert office.due(unit) == 14_000  # (300 - 100 - 60) tons x $100


def test_prevented_acreage_loses_its_coverage(office):
    unit = office.unit(policy=office.policy("canola", elections={"eligible_acres": "500"}))
    office.line(unit, field="B", acres=50, prevented=True)
    office.notice(unit, "prevented")
    assert office.due(unit, "prevented") == 6000  # 1,000 lb x $0.20 x 60% x 50 acres
    url = finding_form(office, unit, "prevented_notice")
    send(office.client(office.adjuster), url, can_adjust="False", reason="Nothing is left to see.")
    assert office.due(unit, "prevented") == 0
