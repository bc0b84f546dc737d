"""What happened to a field is one record, and the deadlines and floors follow from it."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from tests.office import words
from tests.pages import filled, refusal, send

pytestmark = pytest.mark.slow

WAYS_TO_SAY_HARVESTED = {
    "season": lambda desk: desk.send("season", harvest_completed="2026-08-20"),
    "finding": lambda desk: desk.find(ending="harvested", ended_on="2026-08-20"),
    "story": lambda desk: desk.event("harvested", "08-20"),
}


def harvested_on_august_20(farm):
    desk = farm("canola")
    desk.notice()
    desk.on("08-21").ticket(40000, dated="2026-08-20")
    return desk


@pytest.mark.parametrize("way", WAYS_TO_SAY_HARVESTED)
def test_a_finished_harvest_starts_the_claims_60_days(farm, way):
    desk = harvested_on_august_20(farm)
    WAYS_TO_SAY_HARVESTED[way](desk)
    assert desk.deadline("claim") == ("10-19", "Open")
    assert "due by Oct 19, 2026" in desk.on("12-01").refused()
    assert desk.settle(signed_on="2026-10-19") == 12_000


@pytest.mark.parametrize(("finished", "is_late"), [("2026-08-20", True), ("2026-10-05", False)])
def test_tickets_alone_give_the_soonest_day_and_forfeit_nothing(farm, finished, is_late):
    desk = harvested_on_august_20(farm)
    assert desk.deadline("claim") == ("10-19", "Open")
    assert desk.questions() == []
    question = desk.on("12-01").question("end")
    assert question.stake.startswith("The claim is due between Oct 19, 2026 and Dec 14, 2026.")
    assert desk.due() == 12_000
    assert "When did insurance end on field A?" in desk.refused()
    desk.answer("end", "harvested", finished)
    if is_late:
        assert "it pays nothing" in desk.refused()
    else:
        assert desk.settle() == 12_000


def test_a_ticket_with_no_date_is_no_way_round_the_deadline(farm):
    desk = farm("canola")
    desk.notice()
    desk.ticket(40000)
    assert desk.on("12-01").questions() == ["end"]


def test_every_form_reads_the_one_record(farm):
    desk = farm("canola", {}, {})
    desk.event("abandoned", "07-01")
    desk.event("torn_out", "07-09", "B")
    desk.event("harvested", "08-03", "Every")
    for field, said in {"A": ("abandoned", ""), "B": ("", "destroy")}.items():
        line = desk.office.field(desk.unit, field)
        shown = filled(desk.client.get(reverse("finding", args=[desk.unit.pk, line.pk])))
        assert (shown["ending"], shown["action"]) == said
    season = reverse("season", args=[desk.unit.pk])
    assert filled(desk.client.get(season))["harvest_completed"] == "2026-08-03"

    desk.find(ending="", ended_on="")
    desk.find("B", acted_on="2026-07-10")
    desk.send("season", harvest_completed="")
    assert list(desk.unit.field_events.values_list("kind", "on")) == [
        ("torn_out", date(2026, 7, 10))
    ]
    page = desk.send("event-remove", desk.unit.field_events.get().pk)
    assert "Jul 10" not in words(page).partition("Acreage Field A")[0]
    assert desk.office.field(desk.unit, "B").finding.action == ""


@pytest.mark.parametrize(("right", "due"), [("2026-08-01", "09-30"), ("2026-08-04", "10-03")])
@pytest.mark.parametrize("days", [("08-01", "08-04"), ("08-04", "08-01")])
def test_two_dates_for_one_harvest_are_a_question(farm, days, right, due):
    desk = farm("canola")
    desk.notice("Drought")
    desk.ticket(40000)
    desk.event("harvested", days[0])
    desk.send("season", harvest_completed=f"2026-{days[1]}")
    assert desk.deadline("claim")[0] == "09-30"
    desk.answer("two_dates", right)
    assert (desk.questions(), desk.deadline("claim")[0]) == ([], due)


@pytest.mark.parametrize(
    ("typed", "field", "words_of_it"),
    [
        ({"on": "2026-08-06"}, "on", "in the future"),
        ({"on": "2026-05-09"}, "on", "before it was planted, May 10, 2026"),
        ({"acres": "101"}, "acres", "up to the 100 acres left"),
        ({"name": "north"}, "acres", "Give the part's acres"),
    ],
)
def test_an_impossible_event_is_an_error_beside_its_field(farm, typed, field, words_of_it):
    desk = farm("canola")
    sent = {"kind": "abandoned", "on": "2026-07-01", **typed}
    assert (
        words_of_it
        in refusal(desk.client, reverse("event-new", args=[desk.unit.pk]), **sent)[field]
    )
    assert not desk.unit.field_events.exists()


def test_grazing_with_no_notice_counts_at_the_guarantee(farm):
    desk = farm("forage").on("07-01")
    desk.notice("Drought")
    desk.on("08-05").find(ending="grazed", ended_on="2026-07-20")
    desk.ticket(100)
    desk.shows("0", "§9(d)")


def test_only_the_acreage_grazed_without_notice_bears_the_floor(farm):
    desk = farm("forage", {}, {}).on("07-01")
    desk.notice("Drought")
    desk.on("07-25").event("grazed", "07-20", acres="30")
    desk.notice(kind="grazing", grazing_start="2026-08-03")
    desk.on("08-05").event("grazed", "08-03", "B")
    desk.ticket(100)
    desk.appraise(1, "B")
    assert desk.due() == 31_000  # (600 - 30 acres x 3 - 100 - 100) tons x $100


@pytest.mark.parametrize(("grazed", "due"), [(None, 40_000), ("B", 20_000)])
def test_a_plan_to_graze_floors_nothing_until_someone_says_what_was_grazed(farm, grazed, due):
    desk = farm("forage", {}, {})
    desk.notice("Drought")
    desk.send("season", grazing_start="2026-08-01")
    for field in "AB":
        desk.ticket(100, field)
    assert "no field is on file as grazed" in desk.refused()
    chosen = f"line{desk.office.field(desk.unit, grazed).pk}" if grazed else "none"
    desk.answer("grazed", chosen)
    assert desk.settle() == due


def test_sweet_corn_sold_directly_with_no_notice(office, farm):
    desk = farm("sweet_corn")
    desk.notice()
    desk.ticket(1000, kind="direct", amount_received="9000")
    assert desk.questions() == ["first_direct_sale", "direct_marketed"]
    desk.answer("first_direct_sale", "sold_direct", "2026-08-05")
    assert desk.deadline("direct_marketing_notice") == ("07-21", "Missed")
    assert desk.question("direct_marketed").amounts == {"yes": 0, "no": 111_000}
    desk.answer("direct_marketed", "no")
    desk.submit()
    assert not desk.is_approvable()
    late = office.deadlines(desk.unit)["direct_marketing_notice"]
    send(desk.client, reverse("late-finding", args=[late.pk]), can_adjust="False", reason="Sold.")
    desk.shows("0")
    assert "13(c)" in [step.clause for step in office.reckoning(desk.unit).sheet.steps]


def test_sweet_corn_grown_for_direct_marketing_is_not_insured(farm):
    desk = farm("sweet_corn")
    desk.notice()
    desk.ticket(1000, kind="direct", amount_received="9000", dated="2026-08-05")
    desk.answer("direct_marketed", "yes")
    desk.shows("0", "§8(c)(3)")


@pytest.mark.parametrize(("answer", "due"), [("appraisable", 170_000), ("duty_breached", 0)])
def test_damaged_cabbage_sold_with_no_consent(farm, answer, due):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(15000, kind="sold", damaged="on", price_received="2")
    assert "before we had appraised it and given written consent" in desk.refused()
    desk.answer("sold_without_consent", answer)
    assert desk.settle(outcome="final") == due  # (40,000 - 15,000 x 2/5) cwt x $5


def test_damaged_cabbage_sold_with_consent_asks_nothing(farm):
    desk = farm("cabbage")
    desk.notice()
    desk.appraise(150, inspection="preliminary")
    desk.consent("sell_or_store")
    desk.ticket(15000, kind="sold", damaged="on", price_received="2", dated="2026-08-05")
    assert desk.settle() == 170_000


@pytest.mark.parametrize(
    ("crop", "duty", "due"),
    [("cabbage", "no_harvest_notice", "07-17"), ("sweet_corn", "harvest_end_notice", "08-04")],
)
def test_a_harvest_that_should_have_taken_place_brings_its_notice(farm, crop, duty, due):
    desk = farm(crop).on("07-01")
    desk.notice()
    desk.on("08-10").find(ending="not_harvested", ended_on="2026-08-01")
    assert desk.deadline(duty) == (due, "Missed")


def notices_before_harvest(desk):
    desk.office.deadlines(desk.unit)
    rows = desk.unit.deadlines.exclude(state="void")
    zone = desk.unit.policy.county.zone
    own = rows.filter(key__startswith="pre_harvest_notice").order_by("due")
    return [(f"{row.due.astimezone(zone):%m-%d}", row.status[1]) for row in own]


def test_each_cutting_after_damage_needs_its_own_notice(farm):
    desk = farm("forage").on("06-01")
    desk.ticket(60, cutting="1", dated="2026-05-28")
    desk.notice("Drought")
    desk.on("06-10").notice(kind="pre_harvest", harvest_start="2026-07-01")
    desk.on("07-06").ticket(30, cutting="2", dated="2026-07-03")
    assert notices_before_harvest(desk) == [("06-18", "Met")]
    desk.on("08-12").event("cut", "08-10", cutting="3")
    desk.send("season", harvest_start="2026-09-20")
    assert notices_before_harvest(desk) == [
        ("06-18", "Met"),
        ("07-26", "Missed"),
        ("09-05", "Open"),
    ]


def test_to_destroy_a_crop_for_the_use_that_was_consented_to_is_no_breach(farm):
    desk = farm("cabbage", at_75=True)
    desk.notice()
    desk.appraise(20)
    desk.consent("other_use")
    desk.find(action="destroy", acted_on="2026-08-05")
    desk.answer("second_crop", "none")
    assert desk.settle() == 140_000  # (30,000 - 2,000) cwt x $5


def test_a_destroyed_field_takes_no_share_of_commingled_production(farm):
    first = farm("cabbage", at_75=True)
    half = {"share": Decimal("0.5")}
    second = farm("cabbage", half, half, at_75=True, policy=first.unit.policy)
    for desk in (first, second):
        desk.notice()
    second.appraise(0, "B")
    second.consent("destroy", "B")
    second.find("B", action="destroy", acted_on="2026-08-05")
    first.ticket(30000, commingled_with=[second.unit.pk])
    # Liabilities of $150,000 and $75,000 take 20,000 and 10,000 cwt.
    assert (first.due(), second.due()) == (50_000, 125_000)


@pytest.mark.parametrize("divided", ["with the event", "from the question"])
def test_ten_acres_destroyed_without_consent_floor_ten_acres(farm, divided):
    desk = farm("canola")
    desk.notice("Drought")
    desk.ticket(36000)
    if divided == "with the event":
        desk.event("torn_out", "07-20", acres="10", name="north")
    else:
        desk.find(action="destroy", acted_on="2026-07-20")
        assert desk.question("no_consent").stake == "The amount lies between $0.00 and $12,800.00."
        moved = [desk.unit.field_events.get().pk]
        desk.send(
            "part-new", desk.office.field(desk.unit).pk, acres="10", name="north", moved=moved
        )
    assert desk.questions() == ["no_consent"]
    desk.answer("no_consent", "confirmed")
    assert desk.settle() == 10_800  # (100,000 - 10,000 - 36,000) lb x $0.20
    for printed in ("Field A, north (10 acres) Destroyed by the insured", "done without consent"):
        assert printed in desk.report()
    assert not desk.unit.revisions.exists()


@pytest.mark.parametrize(("second_crop", "due"), [("pending", 8_750), ("none", 25_000)])
def test_a_release_asks_about_a_second_crop(farm, second_crop, due):
    desk = farm("forage").on("04-20")
    desk.notice("Cold winter")
    desk.appraise("0.5")
    desk.consent("other_use")
    assert "Is a second crop planted on it?" in desk.refused()
    desk.answer("second_crop", second_crop)
    assert desk.settle() == due  # 250 tons x $100, and 35% of that


def test_a_second_crop_on_part_of_a_field_holds_back_only_that_part(farm):
    desk = farm("forage").on("04-20")
    desk.notice("Cold winter")
    desk.appraise("0.5", acres="40")
    desk.consent("other_use")
    desk.event("other_use", "04-20", acres="40")
    desk.on("08-05").ticket(150)
    desk.event("harvested", "08-05")
    desk.answer("second_crop", "pending", field="A (part 1)")
    assert "second_crop" not in desk.questions()
    desk.shows("6500", "$6,500.00 more if the second crop has no loss")


def test_a_stand_that_is_lost_and_replanted_stays_insured(farm):
    desk = farm("canola").on("05-20")
    desk.notice("Freeze", intention="replant")
    desk.event("destroyed", "05-19")
    desk.on("05-25").event("replanted", "05-25")
    desk.on("08-05").notice(occurred_on="2026-08-05")
    desk.ticket(40000)
    assert desk.deadline("claim")[0] == "12-14"
    assert desk.settle() == 12_000


def test_the_units_page_tells_the_season_in_order(farm):
    desk = farm("canola", {}, {}).on("07-01")
    desk.notice(occurred_on="2026-06-30", harvest_start="2026-08-15")
    desk.appraise(0, "B")
    page = desk.event("destroyed", "06-30", "B")
    assert [(f"{e.on:%m-%d}", e.text, e.place) for e in page.context["story"]] == [
        ("05-10", "Planted", "Fields A, B"),
        ("06-30", "Hail", ""),
        ("06-30", "Totally destroyed", "Field B"),
        ("07-01", "Appraised", "Field B"),
        ("08-15", "Harvest expected to start", ""),
        ("10-15", "Insurance ends", "Field A"),
    ]
