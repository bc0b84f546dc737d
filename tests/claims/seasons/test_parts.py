"""What holds for a unit or a field, and what its parts keep of their own."""

from datetime import date
from decimal import Decimal

import pytest

pytestmark = pytest.mark.slow


def no_second_crops(desk):
    while "second_crop" in desk.questions():
        desk.answer("second_crop", "none")


@pytest.mark.parametrize("acres", ["", "100"])
def test_a_later_appraisal_leaves_a_part_that_had_gone_to_another_use(farm, acres):
    desk = farm("cabbage", at_75=True).on("07-10")
    desk.notice()
    desk.appraise(250, acres="40", subfield="north")
    desk.consent("other_use")
    desk.event("other_use", "07-10", acres="40", name="north")
    desk.on("08-20").notice("Flood")
    desk.appraise(0, "A:", acres=acres)
    no_second_crops(desk)
    assert desk.settle() == (30_000 - 40 * 250) * 5


def test_blank_acres_on_a_divided_field_are_the_rest_of_it(farm):
    desk = farm("cabbage", at_75=True)
    desk.notice()
    desk.send("part-new", desk.office.field(desk.unit).pk, acres="40", name="north")
    desk.appraise(0, "A, north")
    desk.on("08-20").appraise(200, "A: the rest")
    assert desk.due() == (30_000 - 60 * 200) * 5


def test_the_harvest_of_a_field_puts_no_ticket_under_the_floor_of_a_part(farm):
    desk = farm("canola")
    desk.notice("Drought")
    desk.ticket(36000)
    desk.send("part-new", desk.office.field(desk.unit).pk, acres="10", floor="abandoned")
    desk.event("harvested", "08-05", "A:")
    assert desk.settle() == (100_000 - 36_000 - 10 * 1000) * Decimal("0.20")


@pytest.mark.parametrize(
    ("answer", "typed", "due"), [("confirmed", None, 10_800), ("harvested", "2026-08-01", 12_800)]
)
def test_a_part_torn_out_after_its_fields_harvest_is_asked_about(farm, answer, typed, due):
    desk = farm("canola")
    desk.notice("Drought")
    desk.ticket(36000)
    desk.event("harvested", "08-01")
    desk.event("torn_out", "08-03", acres="10")
    desk.answer("no_consent", answer, typed)
    assert desk.settle() == due


@pytest.mark.parametrize(
    ("answer", "typed", "due"), [("confirmed", None, 10_800), ("replanted", "2026-05-25", 12_800)]
)
def test_a_replanting_does_not_excuse_every_part_that_was_torn_out(farm, answer, typed, due):
    desk = farm("canola").on("05-26")
    desk.notice("Freeze")
    desk.event("torn_out", "05-20", acres="10", name="north")
    desk.event("replanted", "05-25", "A:")
    desk.on("08-05").ticket(36000, "A:")
    desk.answer("no_consent", answer, typed)
    assert desk.due() == due


@pytest.mark.parametrize(("answer", "due"), [("confirmed", 6000), ("covered", 14_000)])
def test_consent_is_not_taken_to_cover_acres_that_had_not_been_appraised(farm, answer, due):
    desk = farm("canola").on("06-20")
    desk.notice()
    desk.appraise(0, acres="10", subfield="north")
    desk.consent("destroy")
    desk.event("torn_out", "06-20", acres="10", name="north")
    desk.on("07-20").event("abandoned", "07-20", "A:", acres="40", name="south")
    desk.on("08-05").appraise(0, "A, south")
    desk.ticket(30000, "A:")
    desk.answer("no_consent", answer, field="A (south)")
    no_second_crops(desk)
    assert desk.settle() == due


def test_the_units_harvest_gives_a_released_field_no_share_of_a_commingled_lot(farm):
    half = {"share": Decimal("0.5")}
    first = farm("cabbage", at_75=True)
    second = farm("cabbage", half, half, at_75=True, policy=first.unit.policy)
    first.notice()
    second.notice()
    second.appraise(0, "B")
    second.consent("destroy", "B")
    first.ticket(30000, commingled_with=[second.unit.pk])
    second.send("season", harvest_completed="2026-08-05")
    assert (first.due(), second.due()) == (50_000, 125_000)


def test_the_units_harvest_does_not_show_that_each_field_had_tasseled(office, farm):
    office.terms("sweet_corn", allowable_cost="0")
    sown = [{"acres": 50, "planted_on": day} for day in (date(2026, 4, 20), date(2026, 5, 31))]
    desk = farm("sweet_corn", *sown).on("06-25")
    desk.notice("Flood", occurred_on="2026-06-25")
    desk.on("07-11").ticket(10000, "Several", gross_price="6")
    desk.event("harvested", "07-10", "Every")
    desk.answer("stage", "1", field="B")
    assert desk.due() == 39_000


def test_a_pooled_ticket_does_not_stand_for_a_field_that_was_not_harvested(farm):
    desk = farm("cabbage", {"acres": 20}, {"acres": 20})
    desk.notice()
    desk.notice(kind="no_harvest", harvest_should_start="2026-08-25")
    desk.on("08-26").ticket(8000, "Several")
    desk.event("harvested", "08-26", "A")
    desk.event("not_harvested", "08-26", "B")
    assert desk.questions() == ["not_appraised"]
    desk.appraise(150, "B")
    assert desk.settle() == (40 * 400 - 8000 - 20 * 150) * 5
