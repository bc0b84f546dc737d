"""Entries made with no signal that are changed, discarded, or made in another order."""

from decimal import Decimal

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from appraisals import events
from appraisals.models import Appraisal, Consent, Evidence
from policies.book import underwriting
from policies.models import FieldPart, Role
from policies.provisions.basic.case import Combining
from tests.appraisals.test_evidence import photograph
from tests.office import words
from tests.pages import send

from .conftest import fill, follow, shows, sign_in, unfold
from .link import BAD_GATEWAY
from .phone import attach
from .test_offline import HAIL, HEADS, enter, sign, signing

TOO_FEW = {**HEADS, "Marketable heads in": "24 25"}


@pytest.fixture
def unit(office):
    unit = office.unit("cabbage", {"acres": 10})
    office.notice(unit)
    return unit


@pytest.fixture
def page(phone, unit):
    return out_of_range(phone, unit)


def out_of_range(phone, unit):
    page = phone.carry(unit)
    phone.lose_signal()
    shows(page, "No signal")
    return page


def lose_every_answer(phone, link):
    link.lose_the_answer = lambda request: request["REQUEST_METHOD"] == "POST" and BAD_GATEWAY
    phone.find_signal()


def is_signed(unit):
    return "signed the figures" in signing(unit).words


def quantities(unit):
    return list(unit.production.order_by("pk").values_list("quantity", flat=True))


def test_a_companions_waiting_work_is_shown_and_signed_for(office, phone):
    half = {"acres": 10, "share": Decimal("0.5"), "farm": "1", "tract": "2"}
    tenants = office.unit("cabbage", half)
    landlords = office.unit("cabbage", half)
    send(office.client(office.adjuster), reverse("companion-link", args=[tenants.pk]))
    office.notice(tenants)
    page = out_of_range(phone, tenants)
    enter(page, "Record production", {"Quantity": "500"})
    page.goto(landlords.get_absolute_url())
    phone.waiting_in("production").to_contain_text("From the companion policy")
    sign(page)
    phone.find_signal()
    phone.await_sent()
    assert (quantities(tenants), quantities(landlords)) == ([500], [500])
    assert is_signed(landlords)


def test_discarding_an_entry_that_arrived_unheard_says_that_it_is_on_file(phone, page, link, unit):
    lose_every_answer(phone, link)
    enter(page, "Record production", {"Quantity": "500"})
    phone.lose_signal()
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").click()
    phone.waiting_in("production").to_have_count(0)
    link.reset()
    phone.find_signal()
    phone.await_sent()
    shows(page, "It had reached the office before you discarded it")
    assert quantities(unit) == [500]


def test_a_change_that_comes_too_late_still_sends_the_photographs(phone, page, link):
    lose_every_answer(phone, link)
    follow(page, "Appraise")
    attach(page, photograph())
    fill(page, HEADS, "Save")
    phone.lose_signal()
    enter(page, "Change it", {"Average weight": "5"})
    link.reset()
    phone.find_signal()
    shows(page, "is on file as you first entered it")
    assert (Appraisal.objects.count(), Evidence.objects.count()) == (1, 1)


def test_later_findings_let_a_refused_appraisal_in_and_the_signature_holds(phone, page, unit):
    follow(page, "Appraise")
    unfold(page, "Only part")
    fill(page, {**HEADS, "Marketable heads in": "24 25 26 25", "Acres": "12"}, "Save")
    enter(page, "Findings", {"Determined acres": "12"})
    sign(page)
    phone.find_signal()
    phone.await_sent()
    assert Appraisal.objects.get().acres == 12
    assert is_signed(unit)


def test_consent_given_before_its_appraisal_follows_it(phone, page):
    enter(page, "Give consent", {"Consent to": "Destroy", "Is it practical": "No"}, "Give")
    enter(page, "Appraise", HEADS)
    phone.find_signal()
    phone.await_sent()
    assert Consent.objects.count() == 1


def test_a_signature_waits_for_a_combined_units_entry_that_others_overtake(office, phone):
    lead = office.unit("cabbage", {"acres": 10}, structure="optional")
    other = office.unit("cabbage", {"acres": 10}, policy=lead.policy, structure="optional")
    underwriting.combine_units(lead=lead, others=[other], because=Combining.NO_RECORDS)
    office.notice(lead)
    page = out_of_range(phone, other)
    enter(page, "Appraise", TOO_FEW)
    page.goto(lead.get_absolute_url())
    enter(page, "Record production", {"Quantity": "500"})
    sign(page)
    page.goto("/device/")
    page.mouse.click(5, 5)
    phone.find_signal()
    shows(page, "1 waiting to be sent. 1 refused")
    follow(page, "Correct it")
    unfold(page, "Fewer samples")
    fill(page, {"Why": "Under water"}, "Save")
    phone.await_sent()
    assert is_signed(lead)


def test_naming_other_land_afterwards_undoes_the_signature(office, phone, unit):
    north = FieldPart(line=office.field(unit), name="north", acres=Decimal(4))
    events.save_part(north, by=office.adjuster)
    page = out_of_range(phone, unit)
    enter(page, "Appraise", {"Field": "A: the rest", **HEADS})
    sign(page)
    follow(page, "Change it")
    unfold(page, "Only part")
    fill(page, {"Subfield": "north"}, "Save")
    phone.find_signal()
    phone.await_sent()
    assert Appraisal.objects.get().acres == 4
    assert "The figures changed" in signing(unit).words


def test_an_empty_pad_is_refused_while_the_insured_is_there(page):
    follow(page, "Insured's signature")
    page.get_by_role("button", name="Sign these figures").click()
    shows(page, "Draw a signature in the box")


def test_a_field_divided_on_the_phone_offers_its_part_and_the_rest(page):
    follow(page, "What happened")
    unfold(page, "Only part")
    part = {"Acres": "4", "Name of the part": "north"}
    fill(page, {"What happened": "Abandoned", "On": "2026-08-05", **part}, "Save")
    follow(page, "Appraise")
    offered = ["A: the rest, outside its parts", "A, north (not sent yet)"]
    expect(page.locator("[name=line] option")).to_have_text(offered)


def test_a_changed_entry_that_is_changed_again_by_back_is_one_entry(phone, page, unit):
    enter(page, "Record production", {"Quantity": "500"})
    address = page.get_by_role("link", name="Change it").get_attribute("href")
    enter(page, "Change it", {"Quantity": "6000"})
    page.go_back(wait_until="commit")
    fill(page, {"Quantity": "600"}, "Save")
    phone.find_signal()
    phone.await_sent()
    assert quantities(unit) == [600]
    page.goto(address)
    shows(page, "That entry has been sent or discarded")


def test_a_refused_notice_with_no_policy_is_on_the_desk(office, phone, page):
    page.goto(reverse("unmatched-new"))
    fill(page, {"Name of the insured": "Far Acres", **HAIL}, "Take the notice")
    phone.find_signal()
    shows(page, "1 refused")
    assert "Far Acres" in words(office.client(office.supervisor).get("/"))


def test_back_does_not_show_a_page_to_the_next_person(office, phone, unit):
    page = phone.carry(unit)
    page.evaluate("window.wasLeft = true")
    page.goto("/claims/")
    page.get_by_text("More", exact=True).click()
    page.get_by_role("button", name="Sign out").click()
    shows(page, "Forgot your password")
    office.user("other", Role.ADJUSTER)
    sign_in(page, "other")
    phone.await_kept()
    page.evaluate("history.go(-3)")
    shows(page, "This unit is assigned to")
