"""Denial, voiding, and the letters that tell of those and of every other shortfall."""

from decimal import Decimal

from django.core import mail
from django.urls import reverse

from claims.deadlines.mailing import send_waiting
from claims.models import Letter, Settlement
from policies.models import Policyholder
from tests.office import pdf_words, words
from tests.pages import refusal, send

NO_RECORDS = {"clause": "BP 14(e)(5)", "reason": "We asked twice for your records."}
FRAUD = {"clause": "BP 27", "reason": "Production was concealed."}


def test_a_claim_is_denied_with_no_signature_and_its_arbitration_is_tracked(till):
    desk = till().on("11-10")
    page = desk.act("claim-deny", **NO_RECORDS)
    claim = desk.claim()
    assert (claim.state, claim.signed_on, Settlement.objects.count()) == ("denied", None, 0)
    assert "We asked twice for your records." in words(page)
    assert "(BP 14(e)(5))" in desk.letter("denial")
    assert "begin arbitration by Nov 10, 2027" in desk.letter("denial")
    deadlines = desk.office.deadlines(desk.unit)
    assert (deadlines["arbitration"].due.year, desk.deadline("arbitration")[0]) == (2027, "11-10")
    assert deadlines["claim"].state == "void"
    form = reverse("letter-follow-up", args=[claim.pk, claim.letters.get().pk])
    send(desk.client, form, arbitration_begun_on="2026-11-10")
    assert desk.deadline("arbitration")[1] == "Met"


def test_a_denial_in_review_gives_the_same_day(till):
    desk = till()
    desk.ticket(30000)
    desk.submit()
    desk.on("11-10").act("claim-deny", **NO_RECORDS)
    address = reverse("letter-pdf", args=[desk.claim().pk, Letter.objects.get().pk])
    assert "by Nov 10, 2027" in pdf_words(desk.client.get(address).content)


def test_one_who_worked_the_unit_cannot_deny_it(till):
    desk = till()
    send(desk.supervisor, desk.unit_url("production-new"), quantity="30000")
    assert "You worked" in refusal(desk.supervisor, desk.url("claim-deny"), **NO_RECORDS)["__all__"]


def test_voiding_cancels_what_is_unpaid_and_recovers_what_was_paid(till):
    paid = till(premium_owed=Decimal(4000)).worth(50_000)
    paid.pay()
    unpaid = till(paid.unit.policy).worth(30_000)
    unpaid.act("claim-void", **FRAUD)
    claims = [each.claim() for each in (paid, unpaid)]
    assert [(e.state, e.approved, e.balance) for e in claims] == [
        ("voided", 0, -46_000),
        ("voided", 0, 0),
    ]
    assert "Nothing is payable" in refusal(unpaid.supervisor, unpaid.payment_url)["__all__"]
    assert "$4,000.00 of it had gone to your premium" in paid.letter("voiding")
    assert "Amount due $50,000.00" in paid.report()
    page = words(paid.supervisor.get(paid.claim().get_absolute_url()))
    assert f"Voided by Supervisor. {FRAUD['reason']}" in page
    paid.act("debt-notice")
    paid.act("debt-repayment", reference="9")
    assert (paid.claim().state, paid.claim().paid) == ("voided", 0)


def test_a_voided_claim_stays_void_until_it_is_approved_afresh_with_a_reason(till):
    desk = till().worth(50_000)
    desk.pay()
    desk.act("claim-void", **FRAUD)
    send(desk.client, desk.url("claim-reopen"), reason="An award")
    send(desk.client, desk.url("claim-withdraw"), reason="Not yet")
    assert desk.claim().state == "voided"
    send(desk.client, desk.url("claim-reopen"), reason="An award")
    assert "was voided on Aug 5" in desk.checks("Explain")
    assert desk.settle(note="The arbitrator found no fraud.") == 50_000
    assert (desk.claim().state, desk.claim().balance) == ("paid", 0)


def test_no_indemnity_due(till):
    desk = till().worth(0)
    said = desk.letter("nothing_due")
    assert "worth $200,000.00, which is no less than your guarantee of $200,000.00" in said
    assert "arbitration by Aug 5, 2027" in said


def test_a_late_claim_is_told_why_it_pays_nothing(till):
    desk = till()
    desk.ticket(30000)
    desk.event("harvested", "08-05")
    desk.on("11-03").office.submit(desk.unit, accepts_lateness=True)
    desk.act("claim-approve", note="Late.")
    assert "late and with no extension" in desk.letter("nothing_due")


def test_a_payment_held_down_by_a_finding_has_a_letter_and_a_full_one_has_none(till):
    assert not till().worth(50_000).claim().letters.exists()
    desk = till()
    desk.find(share="50%")
    desk.ticket(30000)
    assert desk.settle() == 25_000
    assert "determined to be 50%. The lower one applies. (BP 6(g)(2))" in desk.letter("reduced")


def test_a_withdrawal_is_confirmed(till):
    desk = till()
    send(desk.client, desk.url("claim-withdraw"), reason="You told us that the crop recovered.")
    assert "the crop recovered. (BP 14(e))" in desk.letter("withdrawal")


def test_a_delay_is_told_only_of_what_is_unpaid(till):
    desk = till().worth(50_000)
    desk.act("claim-delay", reason="USDA is investigating.", expected_on="2026-10-01")
    assert "pay the $50,000.00 that was approved by Oct 1, 2026" in desk.letter("delay")
    desk.pay()
    assert refusal(desk.supervisor, desk.url("claim-delay"), reason="X")


def test_a_letter_is_emailed_to_one_who_asked_and_waits_to_be_posted_otherwise(till):
    emailed = till()
    posted = till()
    Policyholder.objects.filter(pk=emailed.holder.pk).update(
        wants_reminders=True, email="farm@example.com"
    )
    for desk in (emailed, posted):
        desk.act("claim-deny", clause="BP 12", reason="<b>No</b> & never")
    send_waiting()
    (message,) = [each for each in mail.outbox if each.to == ["farm@example.com"]]
    assert "<b>No</b> & never (BP 12)" in message.body
    assert "<b>No</b> & never" in pdf_words(message.attachments[0].content)
    assert "1 letter to post" in words(posted.supervisor.get("/"))
    claim = posted.claim()
    send(posted.client, reverse("letter-follow-up", args=[claim.pk, claim.letters.get().pk]))
    assert "to post" not in words(posted.supervisor.get("/"))


def test_the_companys_statements_are_on_the_report_and_the_signing_page(till, office):
    desk = till()
    assert "Certification" not in words(desk.client.get(desk.unit_url("sign")))
    own = {
        "certification": "One.",
        "privacy_statement": "Two.",
        "nondiscrimination_statement": "Three.",
    }
    send(office.client(office.administrator), reverse("office-edit"), **own)
    printed = "Certification One. Privacy Two. Nondiscrimination Three."
    assert printed in words(desk.client.get(desk.unit_url("sign")))
    assert printed in desk.worth(50_000).report()


def test_the_denial_of_a_correction_says_that_the_approval_stands(till):
    desk = till().worth(50_000)
    send(desk.client, desk.url("claim-reopen"), reason="The insured asks for more.")
    desk.submit()
    desk.act("claim-deny", **NO_RECORDS)
    assert "What we approved before stands" in desk.letter("denial")


def test_a_note_on_deferring_a_correction_is_not_told_to_the_insured(till):
    desk = till().worth(50_000)
    send(desk.client, desk.url("claim-reopen"), reason="A further ticket came in.")
    send(desk.client, desk.url("claim-defer"), returns_on="2026-09-01", reason="Ask the fraud unit")
    desk.ticket(2000)
    desk.settle()
    for told in (desk.letter("reduced"), desk.report()):
        assert ("A further ticket" in told, "fraud" in told) == (True, False)


def test_a_claim_that_had_no_loss_so_far_can_be_denied_unsigned(till):
    desk = till()
    desk.appraise(500)
    desk.settle(outcome="so_far")
    desk.on("08-20").notice("Wind")
    desk.act("claim-deny", **NO_RECORDS)
    assert (desk.claim().state, desk.claim().returns_on) == ("denied", None)
