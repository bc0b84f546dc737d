"""Clauses that are entered in the browser, and what the claim's page then shows."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.urls import reverse

from policies import provisions
from tests.desk import Desk
from tests.office import words
from tests.pages import refusal, rows, send

IN_MAY = {"discovered": date(2026, 5, 20), "received_at": datetime(2026, 5, 21, tzinfo=UTC)}


@pytest.fixture
def loss(office):
    def make(crop="cabbage", *lines, notice=None, **fields):
        unit = office.unit(crop, *lines, **fields)
        office.notice(unit, **(notice or {}))
        return Desk(office, unit)

    return make


def test_misreported_acres_and_share(loss):
    desk = loss("cabbage", {"acres": 80, "share": Decimal("0.75")})
    desk.find(acres="100", share="100%")
    desk.send("production-new", quantity="20000")
    desk.shows("45000", "BP 6(g)(1)(i)", "BP 6(g)(2)", "reported as 80 acres and determined as 100")


def test_catastrophic_coverage(office, loss):
    desk = loss(policy=office.policy(catastrophic=True))
    desk.send("production-new", quantity="30000")
    desk.shows("27500", "CAT 4(a)(1)")  # 10,000 cwt x $2.75


def test_a_missing_price_is_named_with_who_supplies_it(office, loss):
    office.terms("cabbage", price=None)
    desk = loss()
    desk.send("production-new", quantity="100")
    errors = refusal(desk.client, reverse("claim-submit", args=[desk.unit.claims.get().pk]))
    assert "Published price ($ per cwt)” is missing" in errors["__all__"]
    assert "An administrator enters it" in errors["__all__"]


def test_a_field_with_no_record_is_not_taken_for_a_total_loss(loss):
    desk = loss()
    errors = refusal(desk.client, reverse("claim-submit", args=[desk.unit.claims.get().pk]))
    assert "Field A has no production record and no appraisal" in errors["__all__"]


def test_damage_after_insurance_ended_is_uninsured(loss):
    desk = loss(notice={"occurred_on": date(2026, 8, 5)})
    desk.send("production-new", quantity="30000")
    desk.find(ending="harvested", ended_on="2026-08-01")
    desk.shows("0", "came after insurance ended", "outside the insurance period")


def test_a_partly_excluded_cause_needs_its_own_appraisal(office, loss):
    desk = loss()
    desk.send("production-new", quantity="30000")
    desk.send("causes", percent0="80", code1="U1", percent1="20")
    assert "uninsured cause" in office.reckoning(desk.unit).problems[0].message
    desk.send(
        "appraisal-new", kind="uninsured", method="elsewhere", per_acre="20", source="Drift strip"
    )
    desk.shows("40000", "BP 12(a)", "§13(d)(1)(ii)")  # (40,000 - 30,000 - 2,000) cwt x $5


def test_optional_units_without_separate_records_are_combined(office, loss):
    desk = loss(structure="optional")
    other = office.unit(policy=desk.unit.policy, structure="optional")
    office.harvest(desk.unit, 30000)
    office.harvest(other, 46000)
    desk.shows("50000")
    desk.send("combine", units=[other.pk])
    desk.shows("20000", "§13(a)(1)(i)")  # the other unit's surplus of 6,000 cwt offsets


def test_commingled_production_is_allocated_by_liability(office, loss):
    desk = loss("cabbage", {"acres": 30})
    other = Desk(office, office.unit("cabbage", {"acres": 15}, policy=desk.unit.policy))
    office.notice(other.unit)
    desk.send("production-new", quantity="900", commingled_with=[other.unit.pk])
    desk.shows("57000", "900 cwt × $60,000.00 ÷ $90,000.00 600.0 cwt")
    other.shows("28500", "900 cwt × $30,000.00 ÷ $90,000.00 300.0 cwt")


def test_a_processor_contract_caps_acres_and_is_filled_across_units(office, loss):
    kraut = {"row": office.terms("cabbage", "993", price="2"), "acres": 75, "approved_yield": 500}
    desk = loss("cabbage", kraut)
    desk.send("production-new", quantity="10000")
    desk.shows("0", "no processor contract")
    contract = {
        "processor": "A packer",
        "price": "2",
        "signed_on": "2026-03-01",
        "received_on": "2026-07-15",
    }
    send(
        desk.client,
        reverse("contracts-new", args=[desk.unit.policy_id]),
        production="30,000",
        **contract,
    )
    desk.shows("14000", "§8(c)(2)", "60.0 acres")  # (60 x 250 cwt - 10,000 x 60 / 75) x $2
    other = office.unit("cabbage", kraut, policy=desk.unit.policy)
    office.harvest(other, 25000, facts={"grade": "below"})
    desk.shows("7000", "produced 10,000 cwt")  # (30 x 250 cwt - 10,000 x 30 / 75) x $2
    office.harvest(other, 20000)
    desk.shows("0", "§13(a)(2)", "produced 30,000 cwt")


@pytest.mark.parametrize(
    ("typed", "due", "clause"),
    [
        ({"kind": "sold", "damaged": "on", "price_received": "1.75"}, "182500", "§13(e)(1)"),
        ({"kind": "harvested", "grade": "below"}, "200000", "counts nothing"),
        (
            {"grade": "below", "graded_on": "8/3/2026", "stored_or_delivered_on": "8/2/2026"},
            "150000",
            "§13(b)",
        ),
        ({"unacceptable": "on"}, "0", "§13(d)(1)(i)(E)"),
    ],
)
def test_cabbage_quality_and_records(loss, typed, due, clause):
    desk = loss()
    desk.send("production-new", quantity="10000", **typed)
    desk.shows(due, clause)


@pytest.mark.parametrize(
    ("typed", "due", "clause"),
    [
        ({}, "100000", "both count"),
        ({"later_harvest": "in_period"}, "160000", "BP 15(b)(3)(ii)"),
        ({"later_harvest": "after_period"}, "140000", "BP 15(b)(3)(i)"),
        ({"potential": "care_continued"}, "160000", "§13(d)(1)(iv)"),
    ],
)
def test_a_harvest_after_an_appraisal(office, loss, typed, due, clause):
    desk = loss()
    office.appraise(desk.unit, 120)
    office.harvest(desk.unit, 8000)
    desk.find(**typed)
    desk.shows(due, clause)


def test_a_later_inspection_replaces_an_earlier_appraisal(office, loss):
    desk = loss()
    office.appraise(desk.unit, 300, inspection="preliminary", on=date(2026, 8, 1))
    office.appraise(desk.unit, 100, inspection="reappraisal")
    desk.shows("150000", "set aside")
    desk.find(potential="samples_lost")
    desk.shows("50000", "What counts is the original appraisal")


def test_a_second_crop_holds_back_65_percent_until_it_has_no_loss(office, loss):
    desk = loss()
    office.harvest(desk.unit, 30000)
    desk.find(second_crop="pending")
    desk.shows("17500", "BP 15(e)(2)", "$32,500.00 more if the second crop has no loss")
    office.submit(desk.unit)
    office.approve(desk.unit)
    desk.find(second_crop="no_loss")
    desk.shows("32500", "$32,500.00 more is owed")


def test_cabbage_replanting(office, loss):
    office.terms("cabbage", replant_cwt="40")
    desk = loss(notice={"intention": "replant", **IN_MAY})
    office.appraise(desk.unit, 100, inspection="replanting", on=date(2026, 5, 22))
    desk.find(
        replanted_on="2026-05-25", replant__cost_per_acre="450", replant__uninsurable_practice="on"
    )
    desk.shows("20000", "§11(c)", "no written consent", kind="replant")  # 40 cwt x $5 x 100 acres
    office.harvest(desk.unit, 30000)
    desk.shows("30000", "§11(d)")


def test_sweet_corn_replanting_takes_the_stand_from_its_inspection(office, loss):
    office.terms("sweet_corn", replant_amount="120")
    desk = loss("sweet_corn", {"acres": 10}, notice={"intention": "replant", **IN_MAY})
    counted = {"samples": "148 150 151", "input_original": "200", "input_potential": "300"}
    desk.send("appraisal-new", inspection="replanting", method="stand", **counted)
    desk.find(replanted_on="2026-05-25", replant__cost_per_acre="95")
    desk.shows("950", "§12(b)", kind="replant")  # 74.83% of the stand is left


def test_the_minimum_value_option(office, loss):
    office.terms("sweet_corn", allowable_cost="3.5", option_amount="1.5")
    desk = loss("sweet_corn")
    desk.send("production-new", quantity="10000", gross_price="6")
    desk.shows("80000", "§14(c)(3)(i)")
    send(
        desk.client,
        reverse("policy-edit", args=[desk.unit.policy_id]),
        minimum_value_option="on",
        corrects_an_error="on",
    )
    desk.shows("95000", "§16(b)(1)")  # $120,000 - 10,000 x $2.50


def test_canola_quality_from_the_countys_table(office, loss):
    table = rows(
        "quality_table",
        deficiency=["U.S. Sample grade", "Kernel damage"],
        low=["0", "20.01"],
        high=["0", "21"],
        discount=["0.05", "0.477"],
    )
    desk = loss("canola")
    send(
        office.client(office.administrator),
        reverse("terms-edit", args=[office.terms("canola").pk]),
        **table,
    )
    grading = {
        "sample_grade": "on",
        "kernel_damage": "20.5",
        "net_price": "0.1",
        "local_market_price": "0.2",
        "sampled_by": "insurer",
    }
    typed = {
        "quantity": "60000",
        "moisture": "11",
        **{f"grading__{k}": v for k, v in grading.items()},
    }
    assert "grading__grader" in refusal(
        desk.client, reverse("production-new", args=[desk.unit.pk]), **typed
    )
    desk.send("production-new", grading__grader="federal", **typed)
    desk.shows("14494.20", "§12(d)(1)", "§12(d)(4)")  # 60,000 x 0.970 x 0.473 = 27,529 lb


def test_canola_replanted_to_another_type(office, loss):
    office.terms("canola", "288", price="0.3")
    desk = loss("canola", notice={"intention": "replant", **IN_MAY})
    replanted = {"replanted_on": "2026-05-25", "replant__appraised_per_acre": "100"}
    desk.find(replanted_type="Spring High Erucic", replant__approved_yield="1200", **replanted)
    desk.shows("3600", "§10(d)", kind="replant")  # 20% of 600 lb x $0.30 x 100 acres


def test_late_planting_ends_where_the_county_says(office, loss):
    desk = loss("canola", {"planted_on": date(2026, 6, 10)})
    office.harvest(desk.unit, 0)
    desk.shows("18000", "§13")  # 10 days at 1%
    office.terms("canola", late_planting_end_date="2026-06-09")
    desk.shows("0", "not insured")
    assert "Not insured" in words(desk.client.get(desk.unit.policy.get_absolute_url()))


def test_prevented_planting_bought_up_and_capped(office):
    unit = office.unit("canola", {}, {"acres": 50, "prevented": True})
    office.notice(unit, "prevented", received_at=datetime(2026, 6, 1, tzinfo=UTC))
    desk = Desk(office, unit)
    send(
        desk.client,
        reverse("policy-edit", args=[unit.policy_id]),
        eligible_acres="130",
        corrects_an_error="on",
        prevented_buy_up="0.05",
    )
    desk.shows("3900", "BP 17(e)", kind="prevented")  # 1,000 lb x $0.20 x 65% x 30 acres


def test_the_harvest_price_exclusion_waits_for_the_price(office, loss):
    desk = loss(policy=office.policy("canola", plan="RP-HPE"))
    office.harvest(desk.unit, 60000)
    assert (
        "BP 14(j)"
        in refusal(desk.client, reverse("claim-submit", args=[desk.unit.claims.get().pk]))[
            "__all__"
        ]
    )


def test_every_cutting_of_forage_must_be_accounted_for(office, loss):
    office.terms("forage", cuttings=3)
    desk = loss("forage")
    desk.send("production-new", quantity="100", cutting="1", moisture="65")
    desk.send("production-new", quantity="30", cutting="3", other_plants="on")
    desk.shows("22980", "§10(d)", "§10(e)", "no appraisal for cutting 2")  # 40.2 + 30 tons


def test_cotton_bale_by_bale_and_stalks(office, loss):
    desk = loss("els_cotton")
    bales = {
        "row0-reference": "1",
        "row0-quantity": "500",
        "row0-price_a": ".51",
        "row1-reference": "2",
        "row1-quantity": "500",
        "row1-price_a": ".68",
    }
    desk.send("production-many", **bales)
    desk.shows("88687.50", "§10(d)(3)")  # (60,000 - 375 - 500) lb x $1.50
    desk.find(stalks_destroyed="on")
    desk.shows("88687.50", "not required")
    desk.send("season", stalks_required="on")
    desk.shows("0", "§10(c)(1)(i)(E)")


def test_the_downloaded_case_settles_to_the_same_amount(office, loss):
    desk = loss()
    office.harvest(desk.unit, 12345)
    case = desk.client.get(reverse("case", args=[desk.unit.claims.get().pk])).content
    assert provisions.settle(provisions.read_case(case)).indemnity == (40000 - 12345) * 5


def test_a_field_appraised_in_parts_is_asked_for_its_replanted_acres(office, loss):
    office.terms("cabbage", replant_cwt="30")
    desk = loss()
    office.notice(desk.unit, "replant")
    for subfield in ("north", "south"):
        office.appraise(desk.unit, 50, inspection="replanting", subfield=subfield, acres=15)
    replanted = {"replant__appraised_per_acre": "50", "replant__cost_per_acre": "200"}
    desk.find(replanted_on="2026-05-25", **replanted)
    assert "Give the acres replanted" in office.reckoning(desk.unit, "replant").problems[0].message
    desk.find(replant__acres="30")
    assert office.due(desk.unit, "replant") == 4_500  # 30 acres x 30 cwt x $5
    form = reverse("finding", args=[desk.unit.pk, office.field(desk.unit).pk])
    assert list(refusal(desk.client, form, replant__acres="101")) == ["replant__acres"]


def test_a_harvest_price_with_no_release_date_is_named_as_missing(office):
    row = office.terms("canola")
    row.values["harvest_price"] = "0.25"  # as RMA's file may give it
    row.save()
    unit = office.unit(policy=office.policy("canola", plan="RP"))
    office.notice(unit)
    page = office.client(office.adjuster).get(unit.claims.get().get_absolute_url())
    assert "harvest price's release is missing" in words(page)
    missing = office.client(office.administrator).get(reverse("terms-missing"))
    assert "Harvest price released on" in words(missing)
