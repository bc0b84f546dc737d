"""Forage by cutting. The office's is guaranteed 300 tons at $100."""

import pytest

from tests.office import words
from tests.pages import refusal


@pytest.fixture
def hay(farm):
    desk = farm("forage").on("05-01")
    desk.notice("Freeze")
    return desk


def test_each_cutting_has_its_dates_its_tons_and_its_own_end_of_insurance(hay):
    hay.notice(kind="pre_harvest", harvest_start="2026-06-01")
    hay.on("07-21").notice(kind="no_harvest", harvest_should_start="2026-07-20")
    hay.event("cut", "06-01", cutting=1)
    hay.event("cutting_removed", "06-05", cutting=1)
    hay.event("cutting_skipped", "07-20", cutting=2)
    hay.ticket(120, cutting=1)
    assert "no appraisal for cutting 2" in hay.refused()
    page = hay.appraise("0.3", cutting=2)
    assert "A 1 Jun 1, 2026 Jun 5, 2026, on removal 120 tons" in words(page)
    assert "A 2 Not cut; due Jul 20, 2026 0.3 tons an acre" in words(page)
    hay.shows(15000, "removed on Jun 5, 2026, when insurance on it ended")
    assert hay.deadline("insurance_ends")[0] == "10-15"


def test_an_appraisal_cannot_stand_for_a_cutting_that_was_removed(hay):
    hay.on("06-10").appraise(1, cutting=1)
    hay.event("cutting_removed", "06-09", cutting=1)
    assert "Cutting 1 was removed from field A, and has no production record" in hay.refused()


def test_each_cutting_that_is_skipped_needs_its_own_notice(hay, office):
    hay.on("06-02").notice(kind="no_harvest", harvest_should_start="2026-06-01")
    hay.event("cutting_skipped", "06-01", cutting=1)
    hay.on("07-30").event("cutting_skipped", "07-20", cutting=2)
    office.deadlines(hay.unit)
    owed = [each for each in hay.unit.deadlines.order_by("due") if each.duty == "no_harvest_notice"]
    assert [each.status[1] for each in owed] == ["Met", "Missed"]


@pytest.mark.parametrize(("cause", "due"), [("Hail", "06-20"), ("Drought", "07-13")])
def test_damage_to_a_cutting_is_reported_within_fifteen_days_of_its_removal(farm, cause, due):
    desk = farm("forage").on("07-10")
    desk.event("cutting_removed", "06-05", cutting=1)
    desk.notice(cause, occurred_on="2026-05-28")
    assert desk.deadline("damage_notice")[0] == due


def test_a_fire_after_a_cutting_was_removed_asks_about_the_stack(farm):
    desk = farm("forage").on("07-01")
    desk.event("cutting_removed", "06-05", cutting=1)
    desk.ticket(100, cutting=1)
    desk.notice("Fire", occurred_on="2026-07-01")
    assert {"after_removal", "unhandled_other_insurance"} <= set(desk.questions())


def test_the_removal_of_the_countys_last_cutting_is_the_soonest_end_of_insurance(hay, office):
    office.terms("forage", cuttings=2)
    hay.on("08-01").event("cutting_removed", "07-25", cutting=2)
    assert hay.deadline("claim")[0] == "09-23"


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"kind": "cutting_removed", "on": "2026-06-05"}, "cutting"),
        ({"kind": "cutting_removed", "on": "2026-05-30", "cutting": 1}, "on"),
        ({"kind": "cut", "on": "2026-05-20", "cutting": 2}, "on"),
        ({"kind": "cutting_skipped", "on": "2026-06-01", "cutting": 1}, "kind"),
    ],
)
def test_a_cuttings_events_must_be_possible(hay, typed, field):
    hay.on("06-10").event("cut", "06-01", cutting=1)
    assert field in refusal(hay.client, hay.unit_url("event-new"), line="A", **typed)


def grazed_in_winter(farm, kind):
    desk = farm("forage").on("07-01")
    desk.event(kind, "01-10")
    desk.notice("Drought", occurred_on="2026-06-15")
    desk.ticket(100)
    return desk


def test_cover_goes_on_after_grazing_in_dormancy_where_the_county_says_so(farm, office):
    desk = grazed_in_winter(farm, "grazed_dormant")
    assert desk.due() == 0
    office.terms("forage", dormant_grazing_allowed=True)
    assert desk.due() == 20000


def test_grazing_in_such_a_county_is_asked_whether_it_was_in_dormancy(farm, office):
    office.terms("forage", dormant_grazing_allowed=True)
    desk = grazed_in_winter(farm, "grazed")
    desk.answer("dormant", "yes")
    assert desk.due() == 20000


def test_a_skipped_cutting_needs_its_appraisal_beside_an_unnumbered_ticket(farm):
    desk = farm("forage").on("09-10")
    desk.notice("Drought")
    desk.event("cutting_removed", "06-05", cutting=1)
    desk.event("cutting_removed", "07-15", cutting=2)
    desk.event("cutting_skipped", "09-09", cutting=3)
    desk.notice(kind="no_harvest", harvest_should_start="2026-09-09")
    desk.ticket(150)
    desk.event("harvested", "09-10")
    assert "Cutting 3 was not harvested on field A, and has no appraisal" in desk.refused()


def test_a_skipped_cutting_needs_its_appraisal_beside_a_ticket_of_several_fields(farm, office):
    office.terms("forage", cuttings=2)
    desk = farm("forage", {}, {}).on("07-20")
    desk.notice("Drought")
    desk.event("cutting_removed", "06-05", field="Every", cutting=1)
    desk.event("cutting_removed", "07-15", field="A", cutting=2)
    desk.event("cutting_skipped", "07-19", field="B", cutting=2)
    desk.notice(kind="no_harvest", harvest_should_start="2026-07-19")
    desk.ticket(100, field="Several", cutting=1)
    desk.ticket(40, field="Several", cutting=2)
    assert "Cutting 2 was not harvested on field B, and has no appraisal" in desk.refused()


def test_a_removed_cutting_needs_its_tons_beside_an_unnumbered_appraisal(farm):
    desk = farm("forage").on("07-20")
    desk.notice("Drought")
    desk.event("cutting_removed", "06-05", cutting=1)
    desk.event("cutting_removed", "07-15", cutting=2)
    desk.ticket(100, cutting=1)
    desk.appraise("0.1")
    assert "Cutting 2 was removed from field A, and has no production record" in desk.refused()
