"""A cause has a period, fields and a claim. Its discovery starts the notice's clock and no more."""

from datetime import date

import pytest
from django.urls import reverse

from tests.office import words
from tests.pages import refusal, send

pytestmark = pytest.mark.slow


def test_a_drought_reported_the_day_after_harvest_is_paid(farm):
    desk = farm("canola").on("08-04")
    desk.find(ending="harvested", ended_on="2026-08-03")
    desk.notice("Drought")
    desk.ticket(40000)
    assert desk.questions() == []
    assert desk.settle() == 12_000  # (100,000 - 40,000) lb x $0.20


@pytest.mark.parametrize(("fell", "due"), [("2026-08-01", 12_000), ("2026-08-04", 0)])
def test_hail_reported_the_day_after_harvest_is_asked_its_date(farm, fell, due):
    desk = farm("canola").on("08-04")
    desk.event("harvested", "08-03")
    desk.notice()
    desk.ticket(40000)
    assert desk.question("cause_date").stake == "The amount lies between $0.00 and $12,000.00."
    desk.answer("cause_date", "day", fell)
    if not due:
        assert "outside the insurance period" in desk.refused()
        desk.answer("outside_period", "confirmed")
    assert desk.settle() == due


def test_a_cause_cannot_be_dated_after_its_discovery(farm):
    desk = farm("canola").on("08-04")
    desk.event("harvested", "08-03")
    desk.notice()
    key = desk.on("08-09").question("cause_date").key
    errors = refusal(desk.client, desk.url("claim-finish"), **{f"{key}-typed": "2026-08-06"})
    assert errors == {key: "It had been discovered by Aug 4, 2026."}


def test_a_drought_that_began_before_planting_goes_on(farm):
    desk = farm("canola", at_75=True)
    desk.notice("Drought", occurred_on="2026-05-01")
    desk.ticket(60000)
    assert desk.settle() == 18_000  # (150,000 - 60,000) lb x $0.20


def test_a_drought_that_was_over_before_planting_is_questioned(farm):
    desk = farm("canola", at_75=True)
    desk.notice("Drought", occurred_on="2026-04-01")
    desk.ticket(60000)
    desk.send("causes", ended_on0="2026-05-01")
    assert desk.questions() == ["outside_period"]


@pytest.mark.parametrize("tickets", [{"Several": 180000}, {"A": 160000, "B": 20000}])
def test_a_field_cut_before_the_hail_is_counted_once(farm, tickets):
    desk = farm("canola", {}, {}, at_75=True).on("08-20")
    desk.find(ending="harvested", ended_on="2026-08-15")
    desk.notice(occurred_on="2026-08-20")
    desk.on("09-05").find("B", ending="harvested", ended_on="2026-09-05")
    for field, pounds in tickets.items():
        desk.ticket(pounds, field)
    assert desk.settle() == 24_000  # (300,000 - 180,000) lb x $0.20


def test_a_short_field_that_no_cause_met_must_be_explained(farm):
    desk = farm("canola", {}, {}, at_75=True)
    desk.notice()
    desk.send("causes", lines0=[desk.office.field(desk.unit, "B").pk])
    for field in "AB":
        desk.ticket(90000, field)
    assert "Field A made less than its guarantee, and no cause" in words(desk.submit())
    assert not desk.is_approvable()


def test_a_freeze_does_not_touch_a_field_sown_after_it(office, farm):
    office.terms("sweet_corn", allowable_cost="0")
    sown = [{"acres": 50, "planted_on": date(2026, *day)} for day in ((4, 20), (5, 25))]
    desk = farm("sweet_corn", *sown).on("05-11")
    desk.notice("Freeze", occurred_on="2026-05-10")
    desk.on("08-05").find(stage="1")
    desk.ticket(10000, "Several", gross_price="6")
    assert desk.settle() == 39_000  # 50 x $1,200 x 65% + 50 x $1,200 - $60,000


def test_hail_on_one_field_and_later_wind_on_another_ask_nothing(farm):
    desk = farm("canola", {}, {}).on("07-10")
    desk.notice(occurred_on="2026-07-10")
    desk.event("destroyed", "07-10")
    desk.appraise(0)
    desk.on("08-01").notice("Wind", occurred_on="2026-08-01")
    desk.on("08-20").ticket(70000, "B")
    assert desk.questions() == []
    assert desk.settle() == 26_000  # (200,000 - 70,000) lb x $0.20


def test_an_uninsured_cause_does_not_floor_a_field_by_the_dates_of_the_rest(farm):
    desk = farm("canola", {}, {})
    desk.event("harvested", "08-01")
    desk.notice(occurred_on="2026-08-04")
    desk.send("causes", percent0="90", code1="U1")
    desk.appraise(0, "B", kind="uninsured")
    for field in "AB":
        desk.ticket(50000, field)
    assert desk.questions() == ["only_uninsured"]
    desk.send("causes", lines1=[desk.office.field(desk.unit, "B").pk])
    assert (desk.questions(), desk.due()) == ([], 20_000)


@pytest.mark.parametrize("intention", ["replant", "harvest"])
def test_a_late_notice_in_august_leaves_mays_replanting_alone(office, farm, intention):
    desk = farm("canola", at_75=True).on("05-20")
    desk.notice("Freeze", intention=intention)
    if intention != "replant":
        desk.send("claim-new", kind="replant")
    desk.appraise(100, inspection="replanting")
    desk.consent("replant")
    desk.on("05-25").event("replanted", "05-25")
    assert desk.settle("replant") == 3_500  # 175 lb x $0.20 x 100 acres

    desk.on("08-20").notice(discovered_on="2026-08-03")
    late = desk.unit.deadlines.get(state="late")
    send(desk.client, reverse("late-finding", args=[late.pk]), can_adjust="False", reason="Gone.")
    desk.ticket(10000)
    assert (desk.due("replant"), desk.due()) == (0, 0)
    desk.find(floor="uninsured_cause")
    assert desk.due("replant") == 0  # neither more nor less than was paid


def test_a_late_notice_in_may_leaves_augusts_loss_alone(farm):
    desk = farm("canola").on("05-24")
    desk.notice("Freeze", discovered_on="2026-05-15", intention="replant")
    late = desk.unit.deadlines.get(state="late")
    send(desk.client, reverse("late-finding", args=[late.pk]), can_adjust="False", reason="Disked.")
    desk.on("08-05").notice()
    desk.ticket(40000)
    assert desk.settle() == 12_000


def test_irrigation_failure_on_a_dry_field_is_questioned(farm):
    desk = farm("canola")
    desk.notice("Failure of irrigation supply")
    desk.ticket(40000)
    assert "not insured under an irrigated practice" in desk.refused()
    desk.send("causes", code0="Drought")
    assert desk.settle() == 12_000


@pytest.mark.parametrize(("pounds", "asked"), [(10000, ["revenue_only"]), (100000, [])])
def test_a_revenue_notice_does_not_cover_a_loss_of_production(office, farm, pounds, asked):
    office.terms("canola", harvest_price="0.15", harvest_price_released="2026-08-01")
    desk = farm("canola", plan="RP")
    desk.notice(kind="revenue", cause="")
    desk.ticket(pounds)
    assert desk.questions() == asked
    desk.notice("Drought")
    assert desk.questions() == []


def test_what_an_inspection_saw_of_uninsured_causes_is_followed_up(farm):
    desk = farm("canola")
    desk.notice()
    desk.send("inspection-new", uninsured_causes="Heavy kochia")
    desk.ticket(40000)
    assert "“Heavy kochia”. Did that cost any production?" in desk.refused()
    desk.appraise(100, kind="uninsured")
    assert desk.settle() == 10_000  # (100,000 - 40,000 - 10,000) lb x $0.20


def test_correcting_a_notice_keeps_what_was_found_of_its_cause(farm):
    desk = farm("canola", {}, {})
    receipt = desk.notice("Drought", occurred_on="2026-06-01").request["PATH_INFO"]
    field = desk.office.field(desk.unit, "B")
    desk.send("causes", ended_on0="2026-07-20", lines0=[field.pk])
    send(desk.client, f"{receipt}edit/", discovered_on="2026-08-04")
    cause = desk.unit.causes.get()
    assert (cause.ended_on, list(cause.lines.all())) == (date(2026, 7, 20), [field])
    assert cause.discovered_on == date(2026, 8, 4)


def test_a_corrected_notice_leaves_the_cause_that_another_still_reports(farm):
    desk = farm("canola").on("07-01")
    desk.notice(occurred_on="2026-07-01")
    second = desk.on("07-20").notice(occurred_on="2026-07-01").request["PATH_INFO"]
    send(desk.client, f"{second}edit/", cause="Act of a person", occurred_on="2026-07-19")
    assert sorted(desk.unit.causes.values_list("code", flat=True)) == ["21", "U1"]
