"""An awkward season on a phone, from the unit's story through its questions to submission."""

from datetime import date

from axe_playwright_python.sync_playwright import Axe

from .conftest import PHONE, fill, follow, shows, unfold


def test_an_answer_that_is_not_saved_holds_the_submission(office, visit):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000, dated=date(2026, 8, 4))
    page = visit("adjuster", PHONE)
    page.goto(unit.get_absolute_url())
    follow(page, "Finish the claim")
    submit = page.get_by_role("button", name="Submit for review")
    assert submit.is_enabled()
    page.get_by_label("Still in the field").check()
    shows(page, "Save the answers above first.")
    assert submit.is_disabled()


def test_the_questions_are_answered_in_place_and_the_claim_is_submitted(office, visit):
    unit = office.unit("canola", {"planted_on": None})
    office.notice(unit, causes={"11": 100})
    office.harvest(unit, 36000, dated=date(2026, 8, 4))
    page = visit("adjuster", PHONE)
    page.goto(unit.get_absolute_url())
    unfold(page, "The story of the season")
    follow(page, "Destroyed by the insured")
    unfold(page, "Only part of the field")
    fill(page, {"On": "2026-07-20", "Acres": "10"}, "Save")

    follow(page, "Finish the claim")
    shows(page, "Estimate $10,800.00")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert Axe().run(page).response["violations"] == []
    page.get_by_role("group", name="When was field A planted?").get_by_label("Date").fill(
        "2026-05-10"
    )
    page.get_by_label("It was done without consent").check()
    page.get_by_label("Harvest finished").check()
    fill(page, {}, "Save the answers")

    shows(page, "Amount due $10,800.00")
    fill(page, {}, "Submit for review")
    shows(page, "The claim is with a supervisor.")
    assert office.approve(unit).approved == 10_800
    assert unit.field_events.get(kind="harvested").on == date(2026, 8, 4)
