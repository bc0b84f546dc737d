"""What is entered with no signal, and what becomes of it when there is one again."""

import base64
import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from appraisals.models import Appraisal, Consent, Evidence, Finding
from claims.models import Notice
from claims.settling.signing import how_signed
from claims.upkeep.refresh import current_dossier
from policies.models import RefusedEntry, Role, Unit
from tests.appraisals.test_evidence import photograph
from tests.office import words

from .conftest import PHONE, fill, follow, shows, unfold
from .link import BAD_GATEWAY
from .phone import attach, draw_signature

HAIL = {"Cause": "Hail", "Damage discovered on": "2026-08-04"}
HEADS = {"Marketable heads in": "24 25 26", "Average weight": "4"}


@pytest.fixture
def unit(office):
    return office.unit("cabbage", {"acres": 10})


@pytest.fixture
def page(phone, unit):
    """The unit's page, on a phone that has kept it and then lost its signal."""
    page = phone.carry(unit)
    phone.lose_signal()
    shows(page, "No signal")
    return page


def enter(page, link, typed, button="Save"):
    follow(page, link)
    fill(page, typed, button)


def sign(page):
    follow(page, "Insured's signature")
    draw_signature(page)
    fill(page, {}, "Sign these figures")


def signing(unit):
    dossiers = current_dossier(unit.policy_id)
    return how_signed(dossiers, dossiers.claim(unit.claims.get()), None)


def test_an_entry_whose_answer_is_lost_is_stored_once(phone, page, link):
    enter(page, "File a notice", HAIL, "File the notice")
    follow(page, "Appraise")
    attach(page, photograph())
    fill(page, HEADS, "Save")
    page.reload()
    shows(page, "2 waiting to be sent")
    link.lose_the_answer = lambda request: request["REQUEST_METHOD"] == "POST" and BAD_GATEWAY
    phone.find_signal()
    while not Notice.objects.exists():
        page.wait_for_timeout(50)
    link.reset()
    phone.await_sent()
    assert [model.objects.count() for model in (Notice, Appraisal, Evidence)] == [1, 1, 1]


def test_an_entry_changed_after_it_arrived_unheard_is_not_stored_again(phone, page, link, unit):
    link.lose_the_answer = lambda request: request["REQUEST_METHOD"] == "POST" and BAD_GATEWAY
    phone.find_signal()
    enter(page, "Record production", {"Quantity": "500"})
    phone.lose_signal()
    enter(page, "Change it", {"Quantity": "600"})
    link.reset()
    phone.find_signal()
    shows(page, "is on file as you first entered it")
    assert unit.production.get().quantity == 500


def test_a_blank_is_told_at_once_and_a_waiting_entry_can_be_changed(phone, page):
    enter(page, "File a notice", {"Damage discovered on": "2026-08-04"}, "File the notice")
    shows(page, "Left blank, and needed: Cause.")
    enter(page, "Change it", {"Cause": "Hail"}, "File the notice")
    shows(page, "1 waiting to be sent")
    phone.find_signal()
    phone.await_sent()
    assert Notice.objects.get().causes == {"21": 100}


def test_a_refused_entry_holds_what_depends_on_it_and_opens_as_it_was_typed(phone, page):
    enter(page, "File a notice", {**HAIL, "Damage discovered on": "2026-08-09"}, "File the notice")
    enter(page, "Log the call", {})
    phone.find_signal()
    shows(page, "That date is in the future")
    shows(page, "It waits for an earlier entry: notice")
    assert RefusedEntry.objects.get().title == "File a notice"
    follow(page, "Correct it")
    expect(page.get_by_label("Damage discovered on")).to_have_value("2026-08-09")
    fill(page, {"Damage discovered on": "2026-08-04", "Given": "In writing"}, "File the notice")
    phone.await_sent()
    assert Notice.objects.get().contacted_at
    assert not RefusedEntry.objects.exists()


def test_a_unit_reassigned_meanwhile_keeps_its_entry_until_it_is_given_back(
    office, phone, page, unit
):
    enter(page, "Record production", {"Quantity": "500"})
    page.goto("/device/")
    Unit.objects.update(adjuster=office.user("other", Role.ADJUSTER))
    page.mouse.click(5, 5)
    phone.find_signal()
    shows(page, "This unit is assigned to Other")
    new_adjusters = office.client(Unit.objects.get().adjuster).get(unit.get_absolute_url())
    assert "Production: refused, and not on file" in words(new_adjusters)
    Unit.objects.update(adjuster=office.adjuster)
    page.get_by_role("button", name="Try again").click()
    shows(page, "Nothing is waiting")
    assert not RefusedEntry.objects.exists()


def test_a_field_changed_on_both_sides_shows_both_and_keeps_the_offices_others(
    office, phone, page, unit
):
    enter(page, "Findings", {"Determined acres": "9"})
    office.find(unit, acres=8, share="0.5")
    phone.find_signal()
    shows(page, "Determined acres: You entered 9. On file now: 8.")
    phone.send_now()
    follow(page, "Correct it")
    fill(page, {}, "Save")
    phone.await_sent()
    assert Finding.objects.values_list("acres", "share").get() == (9, 0.5)


def test_consent_that_cannot_be_given_is_flagged_to_the_office(office, phone, page, unit):
    office.notice(unit)
    enter(page, "Give consent", {"Consent to": "Destroy", "Is it practical": "No"}, "Give")
    phone.find_signal()
    phone.waiting_in("consents").to_contain_text("had not been appraised by then")
    supervisor = office.client(office.supervisor)
    for address in ("/", unit.get_absolute_url(), unit.claims.get().get_absolute_url()):
        assert "had not been appraised by then" in words(supervisor.get(address))
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").click()
    expect(page.locator("#consents .on-device")).to_have_count(0)
    phone.await_sent()
    assert "had not been appraised" not in words(supervisor.get("/"))
    assert not Consent.objects.exists()


def test_a_signature_is_flagged_if_the_office_changed_the_figures(office, phone, page, unit):
    office.notice(unit)
    enter(page, "Appraise", HEADS)
    sign(page)
    office.harvest(unit, 50)
    phone.find_signal()
    shows(page, "1 sent, with a note for you to read")
    phone.await_sent()
    shows(page, "Have them signed again")
    assert signing(unit).is_outdated
    assert "24, 25, 26" in unit.signatures.get().as_entered["rows"][0][1]


@pytest.mark.parametrize(
    ("correction", "still_holds"),
    [({"Why": "The rest was under water."}, True), ({"Marketable heads in": "26"}, False)],
)
def test_a_signature_outlasts_a_correction_only_of_words(
    office, phone, page, unit, correction, still_holds
):
    office.notice(unit)
    follow(page, "Appraise")
    fill(page, {**HEADS, "Marketable heads in": "24 25"})
    shows(page, "Take 1 more, or say why below")
    fill(page, {}, "Save")
    sign(page)
    phone.find_signal()
    follow(page, "Correct it")
    unfold(page, "Fewer samples")
    fill(page, correction, "Save")
    phone.await_sent()
    assert signing(unit).is_on_file is still_holds


def test_a_signature_covers_what_was_sent_after_its_page_was_kept(office, phone, page, link, unit):
    office.notice(unit)
    link.refuse = lambda request: request["REQUEST_METHOD"] == "GET" and BAD_GATEWAY
    phone.find_signal()
    enter(page, "Record production", {"Quantity": "500"})
    phone.waiting_in("production").to_contain_text("Sent")
    follow(page, "Insured's signature")
    shows(page, "Quantity (cwt): 500")
    draw_signature(page)
    fill(page, {}, "Sign these figures")
    phone.await_sent()
    assert signing(unit).is_on_file


def test_a_notice_for_a_policy_not_on_the_phone_keeps_its_time(office, clock, phone, page):
    other = office.unit("canola", policy=office.policy("canola", "Far Acres"), adjuster=None)
    page.goto("/policies/?q=far")
    told = {"Name of the insured": "Far Acres", "Crop, county": "Canola, Cavalier", **HAIL}
    enter(page, "Take a notice without its policy", told, "Take the notice")
    shows(page, "Name of the insured: Far Acres")
    clock.shift(5 * 86400)
    phone.find_signal()
    phone.await_sent()
    page.goto("/?fresh")
    follow(page, "Far Acres")
    enter(page, "File it here", {}, "File the notice")
    phone.await_sent()
    assert other.notices.get().received_at == datetime(2026, 8, 5, 16, tzinfo=UTC)
    assert office.deadlines(other)["damage_notice"].state == "met"


def test_the_adjuster_chooses_the_units_that_open(office, phone, unit):
    nobodys = office.unit(policy=office.policy(name="Hill Farm"), adjuster=None)
    page = phone.carry(unit)
    page.goto(reverse("carry"))
    fill(page, {}, "Leave behind")
    fill(page, {"Name or policy number": "hill"}, "Find a unit")
    fill(page, {}, "Carry")
    page.goto("/device/")
    expect(page.locator("[data-kept-list] a")).to_have_text(["Hill Farm, T-0002 unit 1"])
    while page.evaluate("(page) => caches.match(page).then(Boolean)", unit.get_absolute_url()):
        page.wait_for_timeout(50)
    phone.lose_signal()
    page.goto(nobodys.get_absolute_url())
    shows(page, "Hill Farm")
    page.goto(unit.get_absolute_url())
    shows(page, "it is not kept on this device")


def test_entries_left_by_the_first_release_are_shown_and_sent(phone, page, unit):
    released = json.loads((Path(__file__).parents[1] / "release/format-1/office.json").read_text())
    entry = next(each for each in released["outbox"] if "appraisals" in each["url"])
    here = {"line": str(unit.lines.get().pk), "inspected_on": "2026-08-05"}
    entry["fields"] = [[name, here.get(name, value)] for name, value in entry["fields"]]
    entry |= {"user": str(unit.adjuster_id), "url": reverse("appraisal-new", args=[unit.pk])}
    page.evaluate(
        """async (entry) => {
            const upload = entry.fields.find(([name]) => name === "uploads");
            const bytes = Uint8Array.from(atob(upload[1].base64), (each) => each.charCodeAt(0));
            upload[1] = new File([bytes], upload[1].name);
            const device = document.querySelector("[href$='/device.js']").href;
            await (await import(device)).keep(entry);
        }""",
        entry,
    )
    page.reload()
    phone.waiting_in("appraisals").to_contain_text("24 25 26 25")
    phone.find_signal()
    phone.await_sent()
    assert Appraisal.objects.get().per_acre == 100
    assert Evidence.objects.get().file.read() == base64.b64decode(
        dict(entry["fields"])["uploads"]["base64"]
    )


def test_signing_out_warns_of_unsent_work_and_clears_the_kept_pages(phone, page):
    enter(page, "File a notice", {"Damage discovered on": "2026-08-04"}, "File the notice")
    phone.find_signal()
    shows(page, "Choose the cause")
    page.goto("/claims/")
    shows(page, "1 refused")
    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.message), dialog.accept()))
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    shows(page, "Forgot your password")
    assert "1 of your entries have not been sent" in warnings[0]
    assert page.evaluate("caches.keys()") == ["windrow-assets"]


def test_an_error_with_a_signal_keeps_the_chosen_photograph_and_the_samples(visit, unit):
    page = visit("adjuster", PHONE)
    page.goto(reverse("appraisal-new", args=[unit.pk]))
    attach(page, photograph())
    fill(page, {"Marketable heads in": "24 99 25 26"})
    page.get_by_role("button", name="Save", exact=True).click()
    shows(page, "this is needed")
    page.get_by_role("button", name="Remove sample 2, 99").click()
    shows(page, "3 samples, average 25.")
    fill(page, {"Average weight": "4"}, "Save")
    assert (Evidence.objects.count(), Appraisal.objects.get().samples) == (1, ["24", "25", "26"])
