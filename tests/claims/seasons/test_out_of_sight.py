"""Nothing drops out of sight, and nothing is called done that was not."""

import pytest
from django.urls import reverse

from appraisals import signatures, tables
from appraisals.models import Signature
from appraisals.records import FieldRecords
from claims.upkeep.sweep import sweep
from policies.book.records import load_file
from tests.office import words
from tests.pages import refusal, send

pytestmark = pytest.mark.slow


def panel(client, title):
    """The words of one panel of the first page."""
    page = client.get("/")
    panels = page.content.replace(b"<details", b"<section").split(b"<section")
    page.content = next((each for each in panels if title.encode() in each), b"")
    return words(page)


def test_a_notice_on_a_unit_that_is_then_combined_keeps_its_deadline(farm):
    lead = farm("cabbage", structure="optional")
    other = farm("cabbage", policy=lead.unit.policy, structure="optional")
    other.notice()
    lead.send("combine", units=[other.unit.pk])
    assert lead.deadline("claim") == ("12-14", "Open")
    assert panel(lead.client, "Claims in hand").count("Test Farm") == 1
    send(lead.client, lead.url("claim-withdraw"), reason="It recovered.")
    assert (lead.claim().state, other.claim().state) == ("withdrawn", "withdrawn")


def test_a_notice_on_a_combined_unit_keeps_its_deadline_when_they_are_parted(farm):
    lead = farm("cabbage", structure="optional")
    other = farm("cabbage", policy=lead.unit.policy, structure="optional")
    lead.send("combine", units=[other.unit.pk])
    other.notice()
    lead.send("combine", units=[])
    assert other.deadline("claim") == ("12-14", "Open")


def test_what_a_fall_in_price_adds_stays_on_the_desk_after_a_second_notice(office, farm):
    desk = farm("canola", at_75=True, plan="RP")
    desk.notice()
    desk.ticket(100000)
    assert desk.settle() == 10_000
    desk.on("09-10")
    office.terms("canola", harvest_price="0.15", harvest_price_released="2026-09-10")
    desk.notice("Wind")
    assert "$5,000.00" in panel(desk.supervisor, "now owing more or less")
    assert "New notice on a settled claim: back on Sep 20" in panel(desk.supervisor, "Set aside")
    send(desk.client, desk.url("claim-stop-waiting"), reason="The wind did no harm.")
    assert not panel(desk.supervisor, "Set aside")


def test_a_settled_claim_that_can_no_longer_be_worked_out_is_listed(office, farm):
    desk = farm("canola")
    desk.notice()
    desk.ticket(40000)
    desk.settle()
    desk.send("production-strike", desk.unit.production.get().pk, reason="Another farm's.")
    for client in (desk.client, desk.supervisor):
        assert "Field A has no production record" in panel(client, "now in doubt")


def test_a_harvest_date_learned_after_payment_is_for_a_supervisor(farm):
    desk = farm("canola")
    desk.notice()
    desk.appraise(400)
    assert desk.on("12-01").settle() == 12_000
    desk.event("destroyed", "08-05")
    assert "was due on Oct 4, 2026" in panel(desk.supervisor, "now in doubt")
    assert desk.due() == 0
    desk.answer("timely", "forfeited", client=desk.supervisor)
    assert desk.due() == -12_000


def test_rapeseed_has_a_claim_deadline_with_no_release_of_its_price(office, farm):
    desk = farm("canola", {"row": office.terms("canola", "288")}, plan="RP")
    desk.notice()
    desk.appraise(400)
    assert desk.deadline("claim") == ("12-14", "Open")
    assert "it pays nothing" in desk.on("12-20").refused()


def test_canola_shows_its_soonest_deadline_but_is_not_late_before_the_price(farm):
    desk = farm("canola", plan="RP")
    desk.notice()
    desk.appraise(400)
    assert desk.deadline("claim") == ("12-14", "Open")
    assert desk.on("12-20").settle() == 12_000
    assert desk.deadline("claim")[1] == "Met"


def test_a_withdrawn_summer_notice_leaves_the_revenue_notice_to_give(office, farm):
    desk = farm("canola", plan="RP")
    desk.notice()
    send(desk.client, desk.url("claim-withdraw"), reason="It recovered.")
    desk.on("10-20")
    office.terms("canola", harvest_price="0.1", harvest_price_released="2026-10-20")
    assert desk.deadline("revenue_notice") == ("12-04", "Ahead")
    assert desk.deadline("claim") == ("12-19", "Ahead")
    desk.on("11-30")
    sweep()
    assert office.adjuster.reminders.filter(subject__endswith="Notice of revenue loss").exists()


def test_money_held_for_a_second_crop_has_an_owner_and_a_date(office, farm):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(30000)
    desk.find(second_crop="pending")
    assert desk.settle(returns_on="2026-11-20") == 17_500
    assert "Held for a second crop: back on Nov 20, 2026" in panel(desk.client, "Set aside")
    assert (
        "still held" in refusal(desk.client, desk.url("claim-stop-waiting"), reason="X")["__all__"]
    )
    desk.on("11-21")
    sweep()
    assert office.supervisor.reminders.filter(subject="Missed: Money held for a second crop")

    desk.find(second_crop="no_loss")
    send(desk.client, desk.url("claim-reopen"), reason="The corn had no loss.")
    assert desk.settle() == 50_000
    assert not panel(desk.client, "Set aside")


def test_an_unpaid_payment_stays_on_the_desk_while_its_claim_is_corrected(farm):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(30000)
    desk.settle()
    send(desk.client, desk.url("claim-reopen"), reason="Another ticket.")
    listed = panel(desk.supervisor, "to be paid")
    assert "still unpaid" in listed
    assert "$50,000.00" in listed
    assert desk.deadline("payment") == ("09-04", "Open")


def test_a_deferred_claim_leaves_the_adjusters_hands_and_comes_back_by_itself(farm):
    desk = farm("cabbage")
    desk.notice()
    desk.appraise(200, inspection="preliminary")
    assert "reason" in refusal(desk.client, desk.url("claim-defer"), returns_on="2026-09-15")
    send(desk.client, desk.url("claim-defer"), returns_on="2026-09-15", reason="Until harvest.")
    assert "Test Farm" not in panel(desk.client, "Claims in hand")
    assert "Deferred: back on Sep 15, 2026. Until harvest." in panel(desk.client, "Set aside")
    assert desk.deadline("claim") == ("12-14", "Open")
    desk.on("09-15")
    assert "only a preliminary appraisal" in panel(desk.client, "Claims in hand")
    assert "Deferred claim" in panel(desk.client, "Due within a week")


@pytest.mark.parametrize(("decision", "due"), [("in_time", 50_000), ("forfeited", 0)])
def test_a_claim_due_on_a_sunday_and_signed_on_the_monday(farm, decision, due):
    desk = farm("cabbage").on("07-01")
    desk.notice()
    desk.on("08-05").event("harvested", "08-05")  # 60 days on is Sunday, October 4
    desk.ticket(30000)
    desk.on("10-05").submit()
    assert not desk.is_approvable()
    key = desk.question("timely").key
    assert key not in desk.client.get(desk.url("claim-finish")).context["form"].fields
    desk.answer("timely", decision, client=desk.supervisor)
    assert desk.due() == due
    assert desk.is_approvable() == bool(due)
    if due:
        assert "it is taken as made in time" in desk.report()
        assert desk.deadline("claim") == ("10-04", "Met")


def test_a_field_with_a_penalty_cannot_be_removed_and_entered_again(office, farm):
    desk = farm("cabbage")
    desk.notice(discovered_on="2026-07-01")
    late = office.deadlines(desk.unit)["damage_notice"]
    send(desk.client, reverse("late-finding", args=[late.pk]), can_adjust="False", reason="Plowed.")
    remove = reverse("line-remove", args=[desk.unit.pk, office.field(desk.unit).pk])
    assert "so it stays" in refusal(desk.client, remove, ground="our_error")["__all__"]
    desk.shows("0", "§12(a)")


def test_a_claim_signed_with_no_inspection_or_contact_does_not_meet_them(farm):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(30000)
    desk.submit()
    assert [desk.deadline(duty)[1] for duty in ("first_contact", "inspection")] == ["Overtaken"] * 2
    assert not desk.unit.deadlines.filter(needs_attention=True).exists()
    desk.send("inspection-new")
    assert desk.deadline("inspection")[1] == "Met"


@pytest.mark.parametrize("digest_of", ["the figures", "the tables"])
def test_rewording_a_heading_leaves_a_signature_good(office, farm, monkeypatch, digest_of):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(30000)
    if digest_of == "the figures":
        desk.send("sign", on_paper="on")
    else:
        file = load_file(desk.unit.policy_id)
        figures = signatures.figures_of(file, FieldRecords([file]), desk.unit)
        digest = signatures.digest_of(figures)
        Signature.objects.create(
            unit=desk.unit, figures=figures, digest=digest, witness=office.adjuster
        )

    def is_current():
        file = load_file(desk.unit.policy_id)
        return signatures.latest_signature(file, FieldRecords([file]), desk.unit)[1]

    table = tables.documents.table
    monkeypatch.setattr(
        tables.documents,
        "table",
        lambda title, head, *rest, **more: table("New", [e.upper() for e in head], *rest, **more),
    )
    assert is_current()
    desk.on("08-06").send("production-strike", desk.unit.production.get().pk, reason="Its grade.")
    desk.ticket(30000, grade="below")
    assert not is_current()


def test_today_names_the_finding_that_a_late_notice_needs(farm):
    desk = farm("cabbage")
    desk.notice(discovered_on="2026-07-01")
    desk.ticket(30000)
    assert "Can the loss still be adjusted" in panel(desk.client, "Claims in hand")
    desk.answer("late_notice", "can_adjust", "The crop still stood.")
    assert "Ready to check and submit" in panel(desk.client, "Claims in hand")


def test_today_names_a_notice_that_the_clock_has_made_late(farm):
    desk = farm("cabbage")
    desk.notice(method="telephone")
    desk.ticket(30000)
    assert "Ready to check and submit" in panel(desk.client, "Claims in hand")
    desk.on("08-25")
    sweep()
    assert "The written confirmation was late" in panel(desk.client, "Claims in hand")


def test_there_is_one_account_of_how_a_claim_was_signed(farm):
    desk = farm("cabbage")
    desk.notice()
    desk.ticket(30000)
    page = words(desk.submit(signed_on="2026-08-05"))
    account = "The insured signed the claim outside Windrow on Aug 5, 2026, by the adjuster's word."
    assert "Signed claim: met" in page
    assert "has not signed" not in page
    assert account in page
    assert account in desk.report()
