from policies.imports import jobs
from policies.models import CountyTerms
from tests.policies.imports.files import ROOT

from .conftest import fill, shows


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
