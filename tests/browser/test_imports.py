from axe_playwright_python.sync_playwright import Axe

from policies.imports import jobs
from policies.models import CountyTerms
from tests.policies.imports.files import ROOT

from .conftest import PHONE, fill, follow, shows


def test_an_imports_page_follows_the_work_to_its_end_through_a_lost_answer(visit, console):
    page = visit("administrator")
    page.goto("/imports/county-dates/new/")
    page.locator("[type=file]").set_input_files(ROOT / "docs/samples/county-dates.csv")
    fill(page, {}, "Upload and check")
    shows(page, "You can leave this page")
    with page.expect_event("requestfailed"):
        page.route(page.url, lambda route: route.abort(), times=1)

    jobs.run_waiting()
    shows(page, "The first rows, as they were understood")
    fill(page, {}, "Import it")
    jobs.run_waiting()
    shows(page, "Imported")
    assert CountyTerms.objects.count() == 5
    console.remove("Failed to load resource: net::ERR_FAILED")


def test_a_load_sheet_is_pasted_on_a_phone_asked_about_and_undone(office, visit):
    unit = office.unit("canola")
    office.notice(unit)
    page = visit("adjuster", PHONE)
    page.goto(unit.get_absolute_url())
    follow(page, "Upload a load sheet")
    fill(page, {"Or paste rows": "Ticket\tNet Bu\tH2O\n7\t800\t8.5\nTotal\t800\t"}, "Check it")
    jobs.run_waiting()
    shows(page, "Is this moisture?")
    assert Axe().run(page).response["violations"] == []
    answers = {"Canola and rapeseed: how many pounds": "50", "“H2O” holds": "moisture"}
    fill(page, answers, "Check again")
    jobs.run_waiting()
    shows(page, "−$8,000.00")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    assert Axe().run(page).response["violations"] == []
    fill(page, {}, "Import it")
    jobs.run_waiting()
    follow(page, "Undo the import")
    assert office.due(unit) == 12000
    fill(page, {}, "Undo it")
    jobs.run_waiting()
    shows(page, "Undone")
    assert office.due(unit) == 20000
