"""Each crop on a phone: a replanting, a late notice, wrong acres, a quality loss and a correction.

Field A is reported as 100 acres and determined as 90. Field B has 25, so 115 are insured.
"""

from datetime import UTC, date, datetime
from typing import NamedTuple

import pytest

from tests.conftest import NOW
from tests.office import pdf_words

from .conftest import PHONE, fill, follow, shows, unfold

SPRING = datetime(2026, 5, 25, 16, tzinfo=UTC)


class Story(NamedTuple):
    terms: dict
    replanting: str | None  # paid on 20 of field B's acres
    poor: list  # field A's production; a string is a button or a fold
    sound: dict  # field B's
    indemnity: str
    corrected: str  # field B's true quantity
    difference: str
    clause: str


ANOTHER = "Save and add another"
DISCOUNTS = [
    {"deficiency": "sample_grade", "low": "0", "high": "0", "discount": "0.1"},
    {"deficiency": "kernel_damage", "low": "20.01", "high": "30", "discount": "0.2"},
]
GRADED = {
    "Grades U.S. Sample": True,
    "Kernel damage": "25",
    "Price of the damaged": "0.12",
    "Local market price": "0.2",
    "Sampled by": "Us",
    "Grader": "Licensed under",
}
STORIES = {
    # 30 cwt x $5 an acre. 46,000 cwt less 20,000 x 2.50 / 5 and 6,000, at $5.
    "cabbage": Story(
        {"replant_cwt": "30"},
        "$3,000.00",
        [{"Kind": "Sold", "Quantity (": "20000", "Grade": "Below", "Price received": "2.50"}],
        {"Quantity (": "6000"},
        "$150,000.00",
        "5000",
        "$5,000.00",
        "§13(e)(2)",
    ),
    # $120 an acre. $138,000 less 10,000 x (9 - 3) and 2,000 x $4; 3,000 below grade count nothing.
    "sweet_corn": Story(
        {"replant_amount": "120", "allowable_cost": "3"},
        "$2,400.00",
        [
            {"Quantity (": "10000", "Gross price": "9"},
            ANOTHER,
            {"From": "A", "Kind": "Harvested", "Quantity (": "3000", "Grade": "Below"},
        ],
        {"Kind": "Harvested", "Quantity (": "2000"},
        "$70,000.00",
        "1000",
        "$4,000.00",
        "§14(c)(3)(ii)",
    ),
    # 175 lb x $0.20 an acre. 115,000 lb less 50,000 x 0.988 x 0.7 and 15,000, at $0.20.
    "canola": Story(
        {"quality_table": DISCOUNTS},
        "$700.00",
        [{"Quantity (": "50000", "Moisture": "9.5"}, "Quality deficiencies", GRADED],
        {"Quantity (": "15000"},
        "$13,084.00",
        "14000",
        "$200.00",
        "§12(d)(4)",
    ),
    # 345 tons less 174 x 43.5 / 87 and 40, at $100.
    "forage": Story(
        {},
        None,
        [{"Quantity (": "174", "Moisture": "56.5"}],
        {"Quantity (": "40"},
        "$21,800.00",
        "30",
        "$1,000.00",
        "§10(d)",
    ),
    # 69,000 lb less 30,000 x 0.51 / 0.68 and 10,000 of upland x 0.52 / 0.80, at $1.50.
    "els_cotton": Story(
        {},
        None,
        [{"Quantity (": "30000", "Loan value": "0.51"}],
        {"Quantity (": "10000", "Upland cotton": True},
        "$60,000.00",
        "8000",
        "$1,950.00",
        "§10(f)",
    ),
}


def start_a_notice(page):
    fill(page, {"Name or policy number": "test"}, "Find a policy")
    follow(page, "File a notice")


def submit(page, amount):
    shows(page, amount)
    follow(page, "Submit for review")
    fill(page, {}, "Submit")
    shows(page, "The claim is with a supervisor.")


def findings_on(page, field):
    follow(page, f"Findings on Field {field}")


def replant(page, crop, amount):
    start_a_notice(page)
    told = {"Cause": "Hail", "Damage discovered on": "2026-05-24", "The insured means": "Replant"}
    fill(page, {**told, "Given*": "In writing"}, "File the notice")
    follow(page, "Open unit")
    follow(page, "Appraise")
    unfold(page, "Only part of the field")
    stand = {"Live plants": "9 10 11 10"}
    if crop == "sweet_corn":
        stand["Yield of a full"] = "300"
    fill(page, {"Field": "B", "Acres": "20", **stand, "Plants in a sample": "40"}, "Save")
    follow(page, "Give consent")
    fill(page, {}, "Give consent")
    findings_on(page, "B")
    cost = {"Cost of replanting": "200"} if crop in ("cabbage", "sweet_corn") else {}
    fill(page, {"Replanted on": "2026-05-25", **cost}, "Save")
    if amount:
        page.locator(".claim-card", has_text="Replanting").get_by_role("link").click()
        submit(page, amount)


@pytest.mark.parametrize("crop", STORIES)
def test_an_awkward_claim(office, visit, clock, crop):
    story = STORIES[crop]
    clock.move_to(SPRING)
    office.terms(crop, **story.terms)
    unit = office.unit(crop, {}, {"acres": 25}, acreage_reported_on=date(2026, 5, 15))
    if crop != "forage":
        replant(visit("adjuster", PHONE), crop, story.replanting)
    if story.replanting:
        office.approve(unit, "replant")

    clock.move_to(NOW)
    page = visit("adjuster", PHONE)
    start_a_notice(page)
    fill(page, {"Cause": "Hail", "Damage discovered on": "2026-07-27"}, "File the notice")
    follow(page, "Record whether the loss")
    fill(page, {"Yes": True, "Reason": "The crop still stands."}, "Save")
    findings_on(page, "A")
    fill(page, {"Determined acres": "90"}, "Save")
    follow(page, "Record production")
    for step in [{"From": "A"}, *story.poor]:
        if step == ANOTHER:
            fill(page, {}, ANOTHER)
        else:
            (unfold if isinstance(step, str) else fill)(page, step)
    fill(page, {}, ANOTHER)
    if crop == "els_cotton":
        unfold(page, "Condition")
    fill(page, {"From": "B", **story.sound}, "Save")
    if crop != "forage":
        follow(page, "Edit the causes")
        fill(page, {"Percent of damage": "20"}, "Save")
    page.locator(".claim-card", has_text="Indemnity").get_by_role("link").click()
    if crop == "cabbage":  # it was sold damaged, with no consent
        follow(page, "Finish the claim")
        page.get_by_role("radio", name="Yes").check()
        fill(page, {}, "Save the answers")
        page.goto(unit.claims.get(kind="indemnity").get_absolute_url())
    submit(page, story.indemnity)
    office.approve(unit)

    page.goto(f"{unit.get_absolute_url()}#production")
    page.locator("#production li").last.get_by_role("link", name="Replace").click()
    fill(page, {"What was wrong": "A misread ticket.", "Quantity (": story.corrected}, "Save")
    page.locator(".claim-card", has_text="Indemnity").get_by_role("link").click()
    follow(page, "Start a correction")
    fill(page, {}, "Reopen")
    submit(page, story.difference)
    report = page.request.get(page.get_by_role("link", name="PDF").get_attribute("href"))
    for expected in (
        story.indemnity,
        story.difference,
        story.clause,
        "BP 6(g)",
        "A misread ticket.",
    ):
        assert expected in pdf_words(report.body())
