"""Clauses of each crop's own, second crops, and terms that a policy has of its own."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from appraisals.models import Consent
from policies.book import underwriting
from policies.models import CountyTerms, ProcessorContract
from tests.office import pdf_words, words
from tests.pages import refusal, rows, send

SPRING = date(2026, 3, 1)


# Second crops


@pytest.mark.parametrize(
    ("answer", "paid", "held"), [("pending", 6500, 6500), ("not_insured", 13000, 0)]
)
def test_forty_acres_of_forage_released_to_corn(farm, answer, paid, held):
    desk = farm("forage").on("05-20")
    desk.notice("Cold winter")
    desk.send("part-new", desk.office.field(desk.unit).pk, acres="40", name="north")
    desk.appraise("0.5", field="A, north")
    desk.consent("other_use")
    desk.event("other_use", "05-20", field="A, north")
    desk.on("09-01").ticket(150)
    desk.answer("second_crop", answer, field="A (north)")
    sheet = desk.office.reckoning(desk.unit).sheet
    assert (sheet.indemnity, sheet.withheld) == (paid, held)
    assert [e.clause for e in sheet.steps if e.text == "Field A (north), appraisal"] == [
        "10(c)(1)(iv)"
    ]


def test_ten_acres_of_canola_destroyed_without_consent(farm):
    desk = farm("canola").on("08-20")
    desk.notice()
    desk.event("torn_out", "08-20", acres="10")
    desk.ticket(36000)
    assert desk.due() == 10800


@pytest.mark.parametrize(("added_land", "paid"), [("on", 22200), (False, 15050)])
def test_double_cropping_is_paid_in_full_only_on_the_acres_that_records_prove(
    farm, added_land, paid
):
    desk = farm("forage", {"acres": 300}).on("07-01")
    desk.notice()
    desk.ticket(600)
    desk.find(second_crop="double_cropped")
    assert desk.question("double_cropping").amounts == {"pending": 10500}
    typed = dict.fromkeys(("recognized", "customary", "both_insurable"), "yes")
    typed |= {"years-0-crop_year": "2024", "years-0-acres": "100", "years-0-double_cropped": "50"}
    typed |= {"years-1-crop_year": "2025", "years-1-acres": "100", "years-1-double_cropped": "70"}
    typed = {f"double_cropping__{k}": v for k, v in {**typed, "added_land": added_land}.items()}
    send(desk.client, reverse("double-cropping", args=[desk.unit.policy_id]), **typed)
    desk.shows(paid, "BP 15(i)")
    assert "double_cropping" not in desk.questions()


# Sweet corn


@pytest.mark.parametrize(("received", "due"), [(80000, 40000), (20000, 80000)])
def test_direct_sales_count_at_their_receipts_or_their_appraisal(farm, office, received, due):
    office.terms("sweet_corn", direct_marketing_allowed=True)
    desk = farm("sweet_corn").on("07-20")
    desk.notice()
    desk.appraise(100, inspection="preliminary")
    desk.on("08-10").ticket(8000, kind="direct", amount_received=str(received), dated="2026-08-10")
    desk.answer("harvested_later", "appraisal_required")
    desk.shows(due, "14(c)(4)")


def test_an_uninsured_appraisal_that_cat_pays_on_must_be_explained(farm, office):
    desk = farm("sweet_corn", policy=office.policy("sweet_corn", catastrophic=True)).on("07-20")
    desk.notice()
    desk.appraise(0)
    desk.appraise(165, kind="uninsured")
    assert desk.due() == 29700
    assert "under CAT only 55% of this counts" in desk.checks("Explain")
    desk.find(floor="uninsured_cause")
    assert (desk.due(), desk.checks("Explain")) == (0, "")


# Cabbage


@pytest.fixture
def kraut(office):
    return {"row": office.terms("cabbage", "993", price="2", replant_cwt="30")}


def contract(policy, **amounts):
    dates = {"signed_on": SPRING, "received_on": SPRING}
    paper = ProcessorContract(policy=policy, processor="P", price=2, **dates, **amounts)
    underwriting.save_paper(paper, copy=None)


@pytest.mark.parametrize("is_appraised", [True, False])
def test_production_of_acres_beyond_the_contract_does_not_count(farm, kraut, is_appraised):
    desk = farm("cabbage", kraut).on("08-20")
    contract(desk.unit.policy, acres=60)
    desk.notice()
    if is_appraised:
        desk.appraise(250)
    else:
        desk.ticket(25000)
    desk.shows(18000, "8(c) and 13(d)")


@pytest.mark.parametrize(
    ("elsewhere", "due"),
    [
        (81000, 0),
        # Only the one acre's 800 cwt, of the 80,800 contracted, bears its part of 20,200 cwt.
        (80000, 200 * 2),
    ],
)
def test_a_second_contract_of_one_acre_does_not_undo_a_filled_one(farm, kraut, elsewhere, due):
    lost = farm("cabbage", kraut).on("08-20")
    sound = farm("cabbage", kraut, policy=lost.unit.policy).on("08-20")
    contract(lost.unit.policy, production=80000)
    contract(lost.unit.policy, acres=1)
    lost.notice()
    lost.appraise(0)
    sound.ticket(elsewhere)
    assert lost.due() == due


def replanted(desk, **found):
    desk.on("05-20").notice("Freeze")
    desk.appraise(100, inspection="replanting")
    desk.find(replanted_on="2026-05-20", **found)
    return desk


def test_processing_cabbage_is_replanted_at_the_countys_fresh_price(farm, office, kraut):
    desk = farm("cabbage", kraut)
    contract(desk.unit.policy, acres=100)
    replanted(desk, replant__cost_per_acre="500").notice("Freeze", kind="replant")
    assert desk.due("replant") == 15000
    office.terms("cabbage", "992", price="7")
    (problem,) = office.reckoning(desk.unit, "replant").problems
    assert "Fresh price for replanting" in problem.message
    office.terms("cabbage", "993", replant_price="7")
    assert desk.due("replant") == 21000


@pytest.mark.parametrize(("harvested", "due"), [(4000, 18000), (30000, 14000)])
def test_a_crop_replanted_though_that_was_not_practical_counts_its_first_appraisal(
    farm, harvested, due
):
    desk = replanted(farm("canola"), replant__not_practical="on")
    desk.on("09-01").ticket(harvested)
    desk.shows(due, "replanted crop")


def test_a_field_replanted_after_its_release_is_asked_whether_that_was_practical(farm):
    desk = farm("els_cotton").on("05-20")
    desk.notice()
    desk.appraise(300, inspection="replanting")
    desk.consent("destroy")
    desk.on("05-25").event("replanted", "05-25")
    desk.on("10-10").ticket(10000)
    assert desk.question("not_practical").amounts == {"yes": 45000, "no": 75000}
    desk.answer("not_practical", "yes")
    assert desk.due() == 45000


def test_cabbage_sold_without_consent_cites_its_own_provisions(farm):
    desk = farm("cabbage").on("08-20")
    desk.notice()
    desk.ticket(10000)
    desk.event("sold_or_stored", "08-20")
    assert desk.question("no_consent").unknown.clause == "12(d)(1) and 13(d)(1)(i)(B)"


def test_consent_to_replant_cotton_cites_no_replanting_payment(farm):
    desk = farm("els_cotton").on("05-20")
    desk.notice()
    desk.appraise(100, inspection="replanting")
    desk.send("consent-new", line=desk.office.field(desk.unit).pk, action="replant")
    letter = desk.client.get(
        reverse("consent-letter", args=[desk.unit.pk, Consent.objects.get().pk])
    )
    assert "is for field A only." in pdf_words(letter.getvalue())


# Elections


def elect(policy):
    policy.coverage_level = Decimal("0.75")
    return underwriting.save_policy(policy)


def test_sales_closing_on_a_sunday_before_a_holiday_runs_to_the_tuesday(farm, office):
    desk = farm("canola")
    CountyTerms.objects.update(sales_closing_date=date(2025, 8, 31))
    desk.on("2025-09-03")
    with pytest.raises(ValidationError, match="closed on Sep 2, 2025"):
        elect(desk.unit.policy)
    desk.on("2025-09-02")
    assert elect(desk.unit.policy).coverage_level == Decimal("0.75")


def test_elections_close_on_a_policy_with_no_field_yet(office):
    with pytest.raises(ValidationError, match="Elections closed on Mar 16, 2026"):
        elect(office.policy("canola"))


# A policy's own terms


def test_irrigated_acreage_takes_its_own_level_which_closes_with_the_rest(farm, office):
    office.terms("forage", separate_levels=True)
    wet = {"row": office.terms("forage", practice_code="002", separate_levels=True)}
    desk = farm("forage", {}, wet).on("07-01")
    address = reverse("policy-edit", args=[desk.unit.policy_id])
    assert "corrects_an_error" in refusal(desk.client, address, irrigated_coverage_level="75")
    send(desk.client, address, irrigated_coverage_level="75", corrects_an_error="on")
    desk.notice()
    desk.shows(30000 + 45000, "BP 3(b)(2)(iii)")


def test_processing_cabbage_takes_its_own_price_election_where_the_county_offers_one(farm, office):
    kraut = office.terms("cabbage", "993", price="2")
    desk = farm("cabbage", {}, {"row": kraut}).on("07-01")
    contract = {"processor": "A", "price": "2", "acres": "100"}
    dates = {"signed_on": "2026-03-01", "received_on": "2026-03-01"}
    send(desk.client, reverse("contracts-new", args=[desk.unit.policy_id]), **contract, **dates)
    address = reverse("policy-edit", args=[desk.unit.policy_id])
    send(desk.client, address, processing_price_percent="80", corrects_an_error="on")
    desk.notice()
    assert "do not say that the county offers one" in desk.refused()
    office.terms("cabbage", "993", price="2", separate_prices=True)
    desk.shows(40000 * 5 + 40000 * 2 * 8 // 10, "a price election of its own")


def test_one_field_has_a_contracts_price_and_another_the_countys(farm, office):
    office.terms("canola", most_contract_price="0.3")
    desk = farm("canola", {}, {}).on("07-01")
    desk.revise("B", contract_price="0.25")
    desk.notice()
    desk.ticket(50000)
    desk.ticket(60000, "B")
    desk.shows(10000 + 10000, "at $0.25 by contract")


def test_a_guarantee_by_agreement_needs_the_agreement_on_file(farm):
    desk = farm("forage").on("07-01")
    desk.revise(agreed_guarantee="2")
    desk.notice()
    desk.ticket(100)
    desk.shows(10000, "BP 18(c)")
    assert "no agreement is on file" in desk.refused()


def test_seed_that_an_insured_cause_left_on_top_of_the_soil_is_insured(farm):
    desk = farm("canola", {"answers": {"not_incorporated": True}}).on("08-20")
    desk.notice()
    desk.ticket(10000)
    assert desk.due() == 0
    desk.answer("planting_unfinished", "yes")
    desk.shows((60000 - 10000) // 5, "BP 16(d)")


# What Windrow does not work out


@pytest.mark.parametrize(
    ("crop", "elections", "answers", "cause", "asked"),
    [
        ("els_cotton", {"cottonseed_endorsement": True}, {}, "Hail", ["cottonseed"]),
        ("canola", {"hail_and_fire_excluded": True}, {}, "Hail", ["hail_and_fire"]),
        ("canola", {"hail_and_fire_excluded": True}, {}, "Wind", []),
        ("canola", {"whole_farm_unit": True}, {}, "Wind", ["whole_farm"]),
        (
            "canola",
            {},
            {"new_breaking": True, "high_risk": True},
            "Wind",
            ["new_breaking", "high_risk"],
        ),
        ("canola", {}, {}, "Fire", ["other_insurance"]),
        ("canola", {}, {}, "Mycotoxin", ["ordered_destroyed"]),
    ],
)
def test_a_sign_of_a_rule_that_is_left_out_is_asked_about(
    farm, office, crop, elections, answers, cause, asked
):
    policy = office.policy(crop, elections=elections)
    desk = farm(crop, {"answers": answers}, policy=policy).on("08-20")
    desk.notice(cause)
    desk.ticket(30000)
    names = [name for name in desk.questions() if name.startswith("unhandled_")]
    assert names == [f"unhandled_{name}" for name in asked]
    page = words(desk.client.get(desk.url("claim-finish")))
    assert ("Make a reasoned adjustment" in page) is bool(asked)


def test_uninsured_loss_counts_only_on_the_contracted_acres(farm, kraut):
    desk = farm("cabbage", kraut).on("08-20")
    contract(desk.unit.policy, acres=60)
    desk.notice()
    desk.appraise(250, acres="60")
    desk.appraise(50, kind="uninsured")
    assert desk.due() == (24000 - 15000 - 3000) * 2


def test_this_year_is_no_record_of_double_cropping(farm):
    desk = farm("forage")
    years = rows("double_cropping__years", {"crop_year": 2026, "acres": 100, "double_cropped": 100})
    conditions = ("recognized", "customary", "both_insurable")
    typed = years | {f"double_cropping__{name}": "yes" for name in conditions}
    errors = refusal(desk.client, reverse("double-cropping", args=[desk.unit.policy_id]), **typed)
    assert "must be of crop years before 2026" in " ".join(errors.values())
