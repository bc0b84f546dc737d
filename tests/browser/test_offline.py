import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from appraisals.models import Appraisal, Evidence
from claims.models import Notice
from policies.models import Role, Unit
from tests.appraisals.test_evidence import photograph

from .conftest import PHONE, fill, follow, shows, sign_in

HAIL = {"Cause": "Hail", "Damage discovered on": "2026-08-04"}


@pytest.fixture
def unit(office):
    return office.unit("cabbage", {"acres": 10})


@pytest.fixture
def page(visit, unit):
    """An adjuster's phone that has kept the unit, and then lost its signal."""
    page = visit("adjuster", PHONE, offline_work=True)
    page.clock.set_fixed_time(timezone.now())
    page.goto("/device/")
    shows(page, "Test Farm 1, T-0001 unit 1")
    page.context.set_offline(True)
    follow(page, "Test Farm 1")
    shows(page, "No signal")
    return page


def file_a_notice(page, typed=HAIL):
    follow(page, "File a notice")
    fill(page, typed, "File the notice")
    shows(page, "1 waiting to be sent")


def test_work_done_with_no_signal_survives_a_reload_and_arrives_once(page, unit):
    file_a_notice(page)
    follow(page, "Test Farm 1")
    follow(page, "Appraise")
    picture = {"name": "field.jpg", "mimeType": "image/jpeg", "buffer": photograph()}
    page.get_by_label("Photographs").set_input_files(picture)
    fill(page, {"Marketable heads in": "24 25 26", "Average weight": "4"}, "Save")
    page.reload()
    shows(page, "2 waiting to be sent")
    assert not Notice.objects.exists()

    # The first answer is lost on its way back, so the phone must send that entry again.
    page.evaluate("""() => {
        const real = window.fetch;
        window.fetch = async (...request) => {
            if (request[1]?.method !== "POST") return real(...request);
            window.fetch = real;
            await real(...request);
            throw new TypeError("The answer was lost");
        };
    }""")
    page.context.set_offline(False)
    shows(page, "1 waiting to be sent")
    page.clock.run_for(20_000)  # to its next try
    shows(page, "Nothing is waiting")
    assert (Notice.objects.count(), Appraisal.objects.count(), Evidence.objects.count()) == (
        1,
        1,
        1,
    )
    assert Appraisal.objects.get().per_acre == 100


def test_an_expired_sign_in_loses_nothing(page):
    file_a_notice(page)
    Session.objects.all().delete()
    page.context.set_offline(False)
    follow(page, "Sign in to send it")
    sign_in(page, "adjuster")
    shows(page, "Nothing is waiting")
    assert Notice.objects.count() == 1


def test_a_refused_entry_is_kept_and_opens_as_it_was_typed(page):
    file_a_notice(page, {"Cause": "Hail", "Damage discovered on": "2026-08-09"})
    page.context.set_offline(False)
    shows(page, "That date is in the future")
    follow(page, "Correct it")
    expect(page.get_by_label("Damage discovered on")).to_have_value("2026-08-09")
    fill(page, {"Damage discovered on": "2026-08-04"}, "File the notice")
    shows(page, "Timely")
    page.goto("/device/")
    shows(page, "Nothing is waiting")
    assert Notice.objects.get().causes == {"21": 100}


def test_a_unit_reassigned_meanwhile_is_shown_as_a_conflict(office, page):
    follow(page, "Record production")
    fill(page, {"Quantity": "500"}, "Save")
    Unit.objects.update(adjuster=office.user("other", Role.ADJUSTER))
    page.context.set_offline(False)
    shows(page, "This unit is assigned to Other")


def test_signing_out_warns_of_unsent_work_and_clears_the_kept_pages(page):
    file_a_notice(page, {"Damage discovered on": "2026-08-04"})
    page.context.set_offline(False)
    shows(page, "Choose the cause")
    page.goto("/claims/")
    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.message), dialog.accept()))
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    shows(page, "Forgot your password")
    assert "1 of your entries have not been sent" in warnings[0]
    assert page.evaluate("caches.keys()") == ["windrow-assets"]


def test_an_error_with_a_signal_keeps_the_chosen_photograph(visit, unit):
    page = visit("adjuster", PHONE, offline_work=True)
    page.goto(f"{unit.get_absolute_url()}appraisals/new/")
    page.get_by_label("Photographs").set_input_files(
        {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": photograph()}
    )
    fill(page, {"Marketable heads in": "24 25 26"})
    page.get_by_role("button", name="Save", exact=True).click()
    shows(page, "give more than 0")
    fill(page, {"Average weight": "4"}, "Save")
    assert Evidence.objects.count() == 1
