"""A figure that may be a slip is asked about where it is typed, and again in review."""

from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from policies.book import underwriting
from policies.models import CountyTerms
from tests.office import words
from tests.pages import attempt, filled, questioned, refusal, send


def asked_again(desk, said):
    desk.submit()
    assert said in desk.checks("Explain")
    assert "Say why it can be paid" in desk.not_approved()


@pytest.fixture
def forage(farm):
    """90 acres at 4 tons and 50%. With 150 tons it is owed $3,000."""
    return farm("forage", {"acres": 90, "approved_yield": 4})


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"approved_yield": "40"}, "approved yield of 40 tons an acre"),
        ({"approved_yield": "0.4"}, "approved yield of 0.4 tons an acre"),
        ({"acres": "900"}, "900 acres, which is more than a square mile"),
    ],
)
def test_on_the_acreage_report(forage, typed, said):
    assert said in questioned(
        forage.client, forage.line_url("line-edit"), ground="our_error", **typed
    )
    forage.on("08-06").notice()
    forage.office.harvest(forage.unit, 15 if "0.4" in said else 150)
    asked_again(forage, said)


def test_nothing_is_stored_until_it_is_confirmed_and_a_confirmation_is_for_that_figure(forage):
    form = forage.line_url("line-edit")
    page = attempt(forage.client, form, approved_yield="40", ground="our_error")
    assert forage.office.field(forage.unit).approved_yield == 4
    other = filled(page, approved_yield="400", as_typed=page.context["doubt"].token)
    assert "approved yield of 400" in words(forage.client.post(form, other))
    assert forage.client.post(form, filled(page, approved_yield="4.4")).status_code == 302


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"quantity": "1500"}, "far more production than the 360 tons"),
        ({"moisture": "95"}, "gives “Moisture (%)” as 95"),
        ({"moisture": "0.125"}, "gives “Moisture (%)” as 0.125"),
        ({"dated": "2015-07-01"}, "is dated Jul 1, 2015"),
        ({"dated": "2025-07-01"}, "before crop year 2026 began"),
    ],
)
def test_on_a_ticket(forage, typed, said):
    forage.notice()
    typed = {"quantity": "150", **typed}
    assert said in questioned(forage.client, forage.unit_url("production-new"), **typed)
    assert said in forage.checks("Explain")


def test_silage_is_not_taken_for_a_bumper_crop(forage):
    forage.ticket(600, moisture="65")
    assert forage.unit.production.count() == 1


def test_a_harvest_far_under_the_guarantee_is_asked_about_once_it_is_all_in(farm):
    desk = farm("forage", {"acres": 500, "approved_yield": 4})  # for 50
    desk.notice()
    desk.ticket(85)
    asked_again(desk, "made only 85 tons on 500 acres")


def test_on_many_tickets_at_once(forage):
    typed = {"row0-quantity": "70", "row1-quantity": "800"}
    assert "far more" in questioned(forage.client, forage.unit_url("production-many"), **typed)
    assert forage.unit.production.count() == 2


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ({"reference": "88", "buyer": "CHS"}, {"reference": "88"}, "Ticket 88 is on file twice"),
        (
            {"reference": "T-88", "buyer": "CHS"},
            {"reference": "t 88", "buyer": "C.H.S. Inc"},
            "is on file twice",
        ),
        ({"reference": "88", "dated": "2026-08-01"}, {"dated": "2026-08-01"}, "2 loads of 20,000"),
    ],
)
def test_one_ticket_entered_twice(farm, first, second, said):
    desk = farm("canola")
    desk.notice()
    desk.ticket(20000, **first)
    form = desk.unit_url("production-new")
    assert said in questioned(desk.client, form, quantity="20000", **second)
    asked_again(desk, said)


def test_one_ticket_can_be_split_between_fields(farm):
    desk = farm("canola", {}, {})
    desk.notice()
    desk.ticket(20000, reference="88")
    desk.ticket(30000, "B", reference="88")
    assert desk.settle() == 30_000


def test_an_appraisal_determined_acres_and_a_price(farm):
    desk = farm("cabbage")
    source = {"method": "elsewhere", "source": "A test"}
    said = questioned(desk.client, desk.unit_url("appraisal-new"), per_acre="4000", **source)
    assert "far above the 800" in said
    sale = {"kind": "sold", "quantity": "100", "damaged": "on", "price_received": "250"}
    assert "far from the county's $5.00" in questioned(
        desk.client, desk.unit_url("production-new"), **sale
    )
    assert "far from the 100 reported" in questioned(
        desk.client, desk.line_url("finding"), acres="1000"
    )


def test_against_last_year(farm, office):
    desk = farm("canola")
    renewed = underwriting.renew(desk.unit.policy)
    typed = {"field": "A", "type": "Spring Oleic", "practice": "Non-Irrigated"}
    form = reverse("line-new", args=[renewed.units.get().pk])
    said = questioned(desk.client, form, acres="10", approved_yield="600", **typed)
    assert "far from the insured's 2,000 last year" in said
    assert "10 acres, and had 100 last year" in said


def test_against_the_countys_other_fields(farm):
    for approved in (1900, 2000, 2100):
        desk = farm("canola", {"approved_yield": approved})
    typed = {"field": "B", "acres": "10", "approved_yield": "600"}
    said = questioned(desk.client, desk.unit_url("line-new"), **typed)
    assert "far from the middle of the county's other fields, 2,000" in said


def test_a_countys_price(farm, office):
    desk = farm("canola")
    form = reverse("terms-edit", args=[office.terms("canola").pk])
    assert "is $2.00" in questioned(office.client(office.administrator), form, price="2")
    desk.on("08-06").notice()
    desk.ticket(40000)
    asked_again(desk, "“Projected price ($ per lb)” is $2.00")


def test_a_price_is_confirmed_once_though_its_effects_are_shown_next(hailed, office):
    administrator = office.client(office.administrator)
    office.terms("canola", None, "002", price="0.21")
    form = reverse("terms-edit", args=[office.terms("canola").pk])
    doubted = attempt(administrator, form, price="0.8")
    assert "far from $0.21 in the state's other terms" in words(doubted)
    effects = administrator.post(form, filled(doubted, as_typed=doubted.context["doubt"].token))
    assert "$12,000.00 → $48,000.00" in words(effects)
    administrator.post(form, {**filled(effects), "accept": "1"})
    assert Decimal(CountyTerms.objects.get(practice__code="003").values["price"]) == Decimal("0.8")


def test_an_entry_that_a_phone_sends_by_itself_is_kept_and_asked_about_in_review(forage):
    forage.notice()
    form = forage.unit_url("production-new")
    typed = filled(forage.client.get(form), quantity="1500")
    assert (
        forage.client.post(form, typed, headers={"X-Windrow-Outbox": "foreground"}).status_code
        == 422
    )
    assert (
        forage.client.post(form, typed, headers={"X-Windrow-Outbox": "background"}).status_code
        == 200
    )
    assert "far more production" in forage.checks("Explain")


def test_a_notice_of_damage_before_planting(farm):
    desk = farm("canola")
    form = reverse("notice-new", args=[desk.unit.policy_id])
    said = questioned(desk.client, form, cause="Hail", discovered_on="2025-08-04")
    assert "before the crop was planted" in said


@pytest.mark.parametrize("form", ["claim-submit", "claim-dates"])
def test_a_signature_before_planting_is_refused_and_one_before_the_loss_is_asked(hailed, form):
    errors = refusal(hailed.client, hailed.url(form), signed_on="2025-05-10")
    assert "before the crop was planted" in errors["signed_on"]
    said = questioned(hailed.client, hailed.url(form), signed_on="2026-06-01")
    assert "before its first cause of loss" in said
    assert said in hailed.checks("Explain")


def test_one_check_for_two_payees(office):
    first = office.submitted()
    claims = [office.approve(each) for each in (first, office.submitted(policy=first.policy))]
    claims.append(office.approve(office.submitted()))
    forms = [reverse("payment", args=[each.pk, each.payments.get().pk]) for each in claims]
    supervisor = office.client(office.supervisor)
    for form in forms[:2]:
        send(supervisor, form, reference="1001")
    assert "another payee" in questioned(supervisor, forms[2], reference="1001")
    assert claims[2].payments.get().paid_on == date(2026, 8, 5)
