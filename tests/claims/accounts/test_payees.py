from decimal import Decimal

import pytest
from django.urls import reverse

from tests.office import words
from tests.pages import attempt, filled, refusal, send

FARM = "Test Farm 1"
SON = {"name": "A Son", "part": "40%", "transferred_on": "2026-07-01"}


def test_an_assignment_filed_after_the_approval_is_on_the_check(till):
    desk = till().worth(12_000)
    desk.file("assignments", name="A Bank", received_on="2026-08-05")
    assert "The payee has changed since the approval" in desk.preview()
    assert desk.pay() == [(f"{FARM} and A Bank", 12_000)]


def test_one_check_names_every_assignee_on_file_that_day(till):
    desk = till(assignee="First Bank")
    desk.file("assignments", name="Seed Co", received_on="2026-03-01")
    desk.file("assignments", name="Old Bank", received_on="2026-03-01", released_on="2026-08-01")
    desk.worth(12_000)
    assert "Assigned to First Bank; Seed Co" in desk.report()
    assert desk.pay() == [(f"{FARM} and First Bank and Seed Co", 12_000)]


def test_the_assignee_named_on_the_policy_can_be_released(till):
    desk = till(assignee="First Bank").worth(12_000)
    desk.file("assignments", name="first bank", received_on="2026-03-01", released_on="2026-08-05")
    assert desk.pay() == [(FARM, 12_000)]


def test_all_can_agree_on_one_payee(till):
    desk = till(assignee="First Bank").worth(12_000)
    page = attempt(desk.supervisor, desk.payment_url, reference="1", sole_payee="First Bank")
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [("First Bank", 12_000)]


def test_whoever_names_a_payee_after_the_loss_cannot_approve(till):
    desk = till()
    desk.ticket(30000)
    desk.submit()
    form = reverse("assignments-new", args=[desk.unit.policy_id])
    send(desk.supervisor, form, name="My Cousin", received_on="2026-08-05")
    assert desk.changes()[0][2] == "Altered the payee."
    assert "another supervisor" in desk.not_approved(note="Fine")


@pytest.fixture
def lapsed(till):
    """Harvest ended on August 20, and by November 3 the insured has made no claim."""
    desk = till(assignee="A Bank").on("08-20")
    desk.ticket(37600)
    desk.event("harvested", "08-20")
    assert (desk.deadline("claim")[0], desk.deadline("assignee_claim")[0]) == ("10-19", "11-18")
    return desk.on("11-03")


def test_an_assignee_claims_within_30_days_more(lapsed):
    assert "An assignee who signs has 30 days more" in lapsed.refused()
    assert lapsed.settle(signed_by="A Bank") == 12_000
    assert lapsed.deadline("claim") == ("11-18", "Met")
    assert "Signed by the assignee A Bank" in lapsed.report()
    assert lapsed.pay() == [(f"{FARM} and A Bank", 12_000)]


def test_an_assignee_can_be_late_too(lapsed):
    assert "due by Nov 18, 2026" in lapsed.on("11-20").refused(signed_by="A Bank")


def test_an_assignment_that_came_after_the_signature_gives_no_time(lapsed):
    lapsed.file("assignments", name="Late Bank", received_on="2026-11-03")
    assert "was on file on Nov 2" in lapsed.refused(signed_by="Late Bank", signed_on="2026-11-02")


def test_a_transfer_before_the_loss_divides_the_payment(till):
    desk = till()
    desk.file("transfers", approved_on="2026-07-10", **SON)
    number = f"reference{desk.unit.policy.transfers.get().pk}"
    assert "Transferred 40% to A Son" in desk.worth(12_000).report()
    assert refusal(desk.supervisor, desk.payment_url, reference="1") == {number: "Give its number."}
    assert desk.pay(**{number: "2"}) == [(FARM, 7200), ("A Son", 4800)]
    desk.reverse()
    assert desk.pay(**{number: "3"}) == [("A Son", 4800)]


@pytest.mark.parametrize("approved_on", ["", "2026-08-06"])
def test_a_transfer_not_approved_before_the_loss_counts_for_nothing(till, approved_on):
    desk = till().worth(12_000).on("08-06")
    desk.file("transfers", approved_on=approved_on, **SON)
    assert desk.pay() == [(FARM, 12_000)]


def test_a_transfer_between_two_losses_is_asked_about(till):
    desk = till().on("08-10")
    desk.file("transfers", approved_on="2026-08-10", **SON)
    desk.on("08-20").notice("Wind")
    desk.worth(12_000)
    pk = desk.unit.policy.transfers.get().pk
    assert "only some of this loss" in refusal(desk.supervisor, desk.payment_url)[f"transfer{pk}"]
    typed = {"reference": "1", f"reference{pk}": "2", f"transfer{pk}": "10%"}
    page = attempt(desk.supervisor, desk.payment_url, **typed)
    desk.supervisor.post(desk.payment_url, filled(page))
    assert desk.checks_written() == [(FARM, 10_800), ("A Son", 1200)]


def test_the_insureds_debt_does_not_come_off_the_transferees_part(till):
    debtor = till().worth(80_000)
    debtor.pay()
    debtor.worth(50_000)
    desk = till(debtor.unit.policy)
    desk.file("transfers", unit=str(desk.unit.pk), approved_on="2026-07-10", **SON)
    number = f"reference{desk.unit.policy.transfers.get().pk}"
    assert desk.worth(12_000).pay(**{number: "2"}) == [("A Son", 4800)]
    assert debtor.claim().balance == Decimal(-22_800)


def test_transfers_cannot_come_to_more_than_the_whole(till):
    desk = till()
    desk.file("transfers", approved_on="2026-07-10", **SON)
    form = reverse("transfers-new", args=[desk.unit.policy_id])
    assert "110%" in refusal(desk.client, form, **{**SON, "part": "70%"})["part"]


def test_after_a_death_nothing_is_paid_until_the_successor_is_named(till):
    desk = till(assignee="A Bank").worth(12_000)
    form = reverse("succession", args=[desk.holder.pk])
    send(desk.client, form, ended_on="2026-08-05")
    assert (
        "no successor yet" in refusal(desk.supervisor, desk.payment_url, reference="1")["__all__"]
    )
    send(desk.client, form, name="A Widow", ground="spouse", address="1 Elm St")
    desk.act("claim-delay", reason="The estate is being opened.")
    assert "To A Widow" in desk.letter("delay")
    assert desk.pay() == [("A Widow and A Bank", 12_000)]


@pytest.fixture
def divided(till):
    """$100,000, paid as $60,000 and $40,000."""
    desk = till()
    desk.file("transfers", unit=str(desk.unit.pk), approved_on="2026-07-10", **SON)
    desk.number = {f"reference{desk.unit.policy.transfers.get().pk}": "T"}
    desk.worth(100_000).pay(**desk.number)
    return desk


def test_a_transferee_owes_their_own_part_of_an_overpayment(divided, till):
    divided.worth(50_000).act("debt-notice")
    letters = divided.claim().letters.filter(subject="overpayment").order_by("pk")
    asked = [words(divided.client.get(each.get_absolute_url())) for each in letters]
    assert "$30,000.00" in asked[0]
    assert ("To A Son" in asked[1], "$20,000.00" in asked[1]) == (True, True)
    assert till(divided.unit.policy).worth(80_000).pay() == [(FARM, 50_000)]
    divided.act("debt-repayment", reference="9", transfer_id="A Son")
    assert divided.claim().balance == 0


def test_the_insured_is_not_short_by_what_the_transferee_owes(divided):
    claim = divided.claim()
    own = claim.postings.get(act="payment", transfer=None)
    send(divided.supervisor, reverse("posting-reverse", args=[claim.pk, own.pk]), reason="Lost")
    assert divided.deadline("payment")[1] == "Open"
    assert divided.worth(50_000).pay() == [(FARM, 30_000)]
    assert "A Son, as transferee, owes $20,000.00" in divided.statement()


def test_a_raise_is_divided_as_the_first_payment_was(divided):
    checks = divided.worth(110_000).pay(**divided.number)
    assert checks == [(FARM, 6000), ("A Son", 4000)]
