"""What appraisals are to one another and to the harvest. Each unit is insured for 30,000 cwt."""

import pytest
from django.urls import reverse

from tests.office import words
from tests.pages import filled, send

pytestmark = pytest.mark.slow


@pytest.fixture
def desk(farm):
    desk = farm("cabbage", at_75=True).on("07-10")
    desk.notice()
    return desk


def test_a_crop_reappraised_as_unmarketable_counts_nothing(desk):
    desk.appraise(280, inspection="preliminary")
    desk.on("08-20").notice("Flood")
    desk.appraise(280, inspection="reappraisal", kind="unmarketable")
    assert desk.settle() == 150_000


@pytest.mark.parametrize(("relation", "due"), [("later_look", 150_000), ("further", 10_000)])
def test_unmarketable_at_a_later_inspection_is_asked_what_it_is(desk, relation, due):
    desk.appraise(280)
    desk.on("07-12").appraise(60, kind="unmarketable")
    assert desk.question("relation").amounts == {"later_look": 150_000, "further": 10_000}
    desk.answer("relation", relation)
    assert desk.settle() == due


@pytest.mark.parametrize(("relation", "due"), [("further", 55_000), ("later_look", 85_000)])
@pytest.mark.parametrize("said", ["on the form", "when asked"])
def test_two_appraisals_of_uninsured_loss(desk, said, relation, due):
    desk.appraise(60, kind="uninsured")
    desk.on("09-01").appraise(
        30, kind="uninsured", relation=relation if said == "on the form" else ""
    )
    desk.ticket(10000)
    if said == "when asked":
        assert (desk.questions(), desk.due()) == (["relation"], 55_000)
        desk.answer("relation", relation)
    assert desk.settle() == due  # (30,000 - 10,000 - 3,000, and 6,000 more if it is further) x $5


@pytest.mark.parametrize(("harvested", "due"), [(18000, 60_000), (25000, 25_000)])
def test_a_harvest_takes_the_place_of_a_preliminary_appraisal(desk, harvested, due):
    desk.appraise(200, inspection="preliminary")
    desk.on("09-01").ticket(harvested)
    assert desk.settle() == due
    assert "BP 15(b)(2) and (3)(ii)" in desk.report()


@pytest.mark.parametrize(
    ("answer", "due"), [("in_period", 110_000), ("after_period", 90_000), ("both_count", 50_000)]
)
def test_a_harvest_after_a_final_appraisal_is_asked_about(desk, answer, due):
    desk.appraise(120)
    desk.on("09-01").ticket(8000)
    assert desk.question("harvested_later").amounts[answer] == due
    desk.answer("harvested_later", answer)
    assert desk.settle() == due


def test_a_preliminary_appraisal_and_a_harvest_that_names_no_field(farm):
    desk = farm("cabbage", {}, {}, at_75=True).on("07-10")
    desk.notice()
    desk.appraise(200, inspection="preliminary")
    desk.on("09-01").ticket(48000, "Several")
    desk.answer("harvested_later", "in_period")
    assert desk.settle() == 60_000


def test_a_standing_crop_is_not_paid_on_a_first_look(desk):
    desk.appraise(200, inspection="preliminary")
    assert "Is the crop still being cared for?" in desk.refused()
    desk.answer("still_standing", "agreed")
    assert desk.settle() == 50_000


def flood(desk):
    desk.on("08-20").notice("Flood", occurred_on="2026-08-20")
    desk.appraise(0, inspection="reappraisal")


def test_no_loss_so_far_leaves_the_crop_insured_and_comes_back_with_a_new_notice(desk):
    desk.appraise(350, inspection="preliminary")
    assert filled(desk.client.get(desk.url("claim-submit")))["outcome"] == ["so_far"]
    assert desk.settle() == 0
    assert "No loss so far: cover goes on. We look again by Oct 15, 2026" in desk.report()
    assert desk.deadline("return") == ("10-15", "Open")
    assert "No loss so far: back on Oct 15" in words(desk.client.get("/"))
    flood(desk)
    assert (desk.claim().state, desk.deadline("claim")[1]) == ("open", "Open")
    assert desk.settle() == 150_000
    assert desk.deadline("return")[1] == "No longer applies"


def test_an_adjustment_called_final_can_be_taken_back(desk):
    desk.appraise(350, inspection="preliminary")
    desk.settle(outcome="final")
    flood(desk)
    assert "New notice on a settled claim" in words(desk.supervisor.get("/"))
    send(desk.client, desk.url("claim-reopen"), reason="The flood.")
    assert desk.question("outside_period").amounts == {"not_final": 150_000}
    desk.answer("outside_period", "not_final")
    assert desk.settle() == 150_000


def test_a_claim_with_something_due_is_not_no_loss_so_far(desk):
    desk.appraise(100)
    assert "comes to nothing" in desk.refused(outcome="so_far")


def test_an_appraisal_of_a_whole_field_is_of_each_of_its_parts(desk):
    desk.appraise(100)
    line = desk.office.field(desk.unit)
    desk.send("part-new", line.pk, acres="20", floor="abandoned")
    assert desk.due() == 80_000  # 80 acres x 200 cwt x $5
    send(desk.client, reverse("part-remove", args=[desk.unit.pk, line.pk, line.parts.get().pk]))
    assert desk.due() == 100_000


def test_a_ticket_of_a_divided_field_is_shared_among_the_parts_that_were_harvested(desk):
    line = desk.office.field(desk.unit)
    desk.send("part-new", line.pk, acres="25", name="east", second_crop="pending")
    desk.ticket(10000)
    # $100,000 in all, of which the part's quarter is paid at 35%.
    desk.shows("83750", "10,000 cwt × 25 ÷ 100")


@pytest.mark.parametrize("event", ["standing", "harvest_begun"])
def test_a_first_load_is_not_taken_for_the_whole_harvest(desk, event):
    desk.appraise(250, inspection="preliminary")
    desk.on("07-20").ticket(500, dated="2026-07-19")
    desk.event(event, "07-20")
    assert desk.questions() == ["harvest_over"]
    desk.on("07-24").ticket(19500, dated="2026-07-24")
    desk.event("harvested", "07-24")
    assert desk.settle() == 50_000


def test_an_answer_about_one_appraisal_is_not_taken_for_a_later_one(desk):
    desk.appraise(100, acres="20", inspection="preliminary")
    desk.on("08-01").ticket(2000)
    desk.answer("harvested_later", "both_count")
    desk.on("08-05").appraise(150, inspection="preliminary")
    desk.on("09-01").ticket(14000)
    assert desk.due() == (30_000 - 16_000) * 5


def test_each_appraised_area_is_asked_whether_it_was_harvested(desk):
    desk.appraise(100, acres="20", subfield="north")
    desk.appraise(200, acres="80", subfield="south", inspection="preliminary")
    desk.on("09-01").ticket(14000)
    desk.answer("harvested_later", "harvest_counts")  # the preliminary look comes first
    desk.answer("harvested_later", "both_count")
    assert desk.settle() == (30_000 - 20 * 100 - 14_000) * 5


@pytest.mark.parametrize(("relation", "due"), [("further", 65_000), ("later_look", 85_000)])
def test_two_unnamed_areas_are_asked_whether_they_are_the_same(desk, relation, due):
    desk.ticket(10000, dated="2026-07-10")
    desk.on("07-11").appraise(200, acres="20")
    desk.on("07-13").appraise(100, acres="30")
    desk.answer("relation", relation)
    assert desk.settle() == due


class TestCuttings:
    """Each unit is insured for 300 tons at $100."""

    @pytest.fixture
    def desk(self, farm):
        desk = farm("forage").on("06-10")
        desk.notice("Drought")
        return desk

    def test_numbered_cuttings_replace_an_appraisal_of_the_whole_season(self, desk):
        desk.appraise(2, inspection="preliminary")
        desk.on("10-16")
        for cutting, tons in ((1, 80), (2, 50), (3, 20)):
            desk.ticket(tons, cutting=str(cutting))
        assert sorted(desk.questions()) == ["end", "harvested_later"]
        desk.answer("harvested_later", "in_period")
        desk.answer("end", "harvested", "2026-09-20")
        assert desk.due() == 15_000

    def test_an_unnumbered_ticket_does_not_silently_replace_one_cutting(self, desk):
        desk.on("08-01").ticket(100)
        desk.on("08-05").appraise(1, inspection="preliminary", cutting="3")
        desk.answer("harvested_later", "both_count")
        assert desk.due() == 10_000

    def test_one_cut_in_june_is_not_the_years(self, desk):
        desk.on("06-21").event("cut", "06-20", cutting="1")
        desk.ticket(60)
        assert desk.questions() == ["end"]
