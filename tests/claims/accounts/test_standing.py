"""What a claim's page and the lists say of money that has moved since the approval."""

from decimal import Decimal

import pytest
from django.urls import reverse

from claims.accounts import posting
from tests.office import words
from tests.pages import refusal, send


def listed(desk, **query):
    return desk.supervisor.get(reverse("claims"), query)


def test_a_paid_claim_no_longer_says_that_its_amount_is_due(till):
    desk = till().worth(50_000)
    assert "Amount due $50,000.00" in words(desk.review_page())
    desk.pay()
    page = words(desk.review_page())
    assert "Settled for $50,000.00" in page
    assert "Amount due" not in page


def test_a_debt_is_shown_as_it_stands_after_each_repayment(overpaid):
    overpaid.act("debt-repayment", reference="7", amount="2000")
    page = words(overpaid.review_page())
    assert "Overpayment to be repaid $4,000.00" in page
    assert "The claim comes to $50,000.00 in all." in page
    assert "−$4,000.00" in words(listed(overpaid, state="overpaid"))
    overpaid.act("debt-repayment", reference="8")
    assert "Settled for $50,000.00" in words(overpaid.review_page())


def test_a_correction_that_changes_nothing_does_not_say_that_nothing_is_due(till):
    desk = till().worth(50_000)
    send(desk.client, desk.url("claim-reopen"), reason="A ticket is in doubt.")
    page = words(desk.review_page())
    assert "Nothing more is due $0.00" in page
    assert "$50,000.00 was approved before." in page


def test_a_voided_claim_shows_its_debt_and_has_nothing_still_to_settle(till):
    desk = till().worth(50_000)
    desk.pay()
    desk.act("claim-void", clause="bp27", reason="Loads were concealed.")
    page = words(desk.review_page())
    assert "Overpayment to be repaid $50,000.00" in page
    assert "Loads were concealed. (BP 27)" in page
    assert "50,000" not in words(listed(desk))


@pytest.mark.parametrize("typed", ["27", "§27(a)"])
def test_a_letter_cannot_cite_a_section_that_no_crop_provisions_have(till, typed):
    desk = till().worth(50_000)
    errors = refusal(desk.supervisor, desk.url("claim-void"), clause=typed, reason="Fraud.")
    assert "write BP 27" in errors["clause"]


def test_a_notice_that_was_reversed_is_not_left_to_be_posted(overpaid):
    overpaid.reverse("notice")
    overpaid.act("debt-notice")
    demands = overpaid.claim().letters.filter(subject="overpayment").order_by("pk")
    assert [each.is_to_post for each in demands] == [False, True]


def test_a_list_says_what_a_chart_narrowed_it_to(till):
    desk = till()
    county = desk.unit.policy.county
    page = words(listed(desk, county=county.pk, opened_on="2026-08-05"))
    assert f"In {county}. Opened in the week of Aug 3, 2026." in page
    assert "Nothing matches" in words(listed(desk, cause="none"))


def test_a_correction_in_review_compares_whole_amounts(till):
    desk = till().worth(50_000)
    send(desk.client, desk.url("claim-reopen"), reason="A ticket came late.")
    desk.office.harvest(desk.unit, 200)
    desk.submit()
    assert "The amount went from $50,000.00 to $49,000.00" in words(desk.review_page())


def test_the_register_keeps_a_check_whose_offset_was_made_again(overpaid, till):
    overpaid.at(2026, 8, 5)
    desk = till(overpaid.unit.policy).worth(20_000).at(2027, 3, 2)
    desk.pay(reference="1001", insured_caused_delay="on")
    desk.reverse("offset")
    assert desk.pay(insured_caused_delay="on") == []
    assert desk.claim().payments.get().reference == "1001"


def test_the_letter_of_an_offset_that_was_reversed_is_not_left_to_be_posted(overpaid, till):
    overpaid.at(2026, 8, 5)
    desk = till(overpaid.unit.policy).worth(20_000).at(2027, 3, 2)
    desk.pay(insured_caused_delay="on")
    assert desk.claim().letters.get().is_to_post
    desk.reverse("offset")
    assert not desk.claim().letters.get().is_to_post


def test_the_letter_is_still_posted_while_another_offset_stands(overpaid, till, office):
    overpaid.at(2026, 8, 5)
    other = office.policy("canola", holder=overpaid.holder, premium_owed=Decimal(500))
    desk = till(overpaid.unit.policy).worth(20_000).at(2027, 3, 2)
    desk.pay(insured_caused_delay="on", **{f"premium{other.pk}": "yes"})
    last = desk.claim().postings.filter(act="offset").order_by("pk")[1]
    posting.reverse(last, reason="It was not yet billed.", by=office.supervisor)
    assert desk.claim().letters.get().is_to_post


def test_a_lowered_claim_that_was_never_paid_is_not_called_overpaid(till):
    desk = till().worth(50_000)
    send(desk.client, desk.url("claim-reopen"), reason="A ticket came late.")
    desk.office.harvest(desk.unit, 200)
    page = words(desk.client.get(desk.url("claim-finish")))
    assert "$49,000.00" in page
    assert "Overpayment" not in page
