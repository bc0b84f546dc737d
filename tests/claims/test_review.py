import threading
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.urls import reverse

from appraisals import entries
from claims import lifecycle
from claims.models import Approval, Payment, Reminder
from policies.models import Office, Role, User
from policies.office import staff
from tests.desk import Desk
from tests.office import TestOffice, pdf_words, words
from tests.pages import attempt, filled, refusal, send


def url(name, unit):
    return reverse(name, args=[unit.claims.get().pk])


def test_nothing_due_closes_the_claim_with_a_report_and_no_payment(office):
    claim = office.approve(office.submitted(40000))
    assert (claim.state, claim.payments.count()) == ("closed", 0)
    assert "Nothing is due" in pdf_words(bytes(Approval.objects.get().pdf))


def test_the_submitter_cannot_approve(office):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000)
    office.submit(unit, by=office.supervisor)
    assert (
        "You submitted"
        in refusal(office.client(office.supervisor), url("claim-approve", unit))["__all__"]
    )
    outsider = office.user("outsider", Role.SUPERVISOR)
    assert "Test Farm" in words(office.client(outsider).get("/"))
    assert office.approve(unit, by=outsider).state == "approved"


def test_a_supervisor_who_did_field_work_cannot_approve(office):
    unit = office.unit()
    office.notice(unit)
    send(
        office.client(office.supervisor), reverse("production-new", args=[unit.pk]), quantity="100"
    )
    office.submit(unit)
    with pytest.raises(ValidationError, match="You worked on this unit"):
        office.approve(unit)


def test_an_administrator_cannot_approve(office):
    with pytest.raises(ValidationError, match="Only a supervisor"):
        office.approve(office.submitted(), by=office.administrator)


def test_a_supervisor_approves_up_to_their_limit(office):
    unit = office.submitted(30000)
    office.supervisor.approval_limit = Decimal("49999.99")
    with pytest.raises(ValidationError, match="above your limit"):
        office.approve(unit)
    office.supervisor.approval_limit = Decimal(50000)
    assert office.approve(unit).approved == 50000


def test_a_correction_is_held_to_the_limit_with_what_was_approved_before(office):
    unit = office.submitted(30000)
    lifecycle.reopen(office.approve(unit), reason="A ticket was misread.")
    entries.strike(unit.production.get(), by=office.adjuster, reason="Misread")
    office.harvest(unit, 28000)
    assert office.submit(unit).amount_due == 10000
    office.supervisor.approval_limit = Decimal("59999.99")
    with pytest.raises(ValidationError, match=r"\$60,000\.00 is above your limit"):
        office.approve(unit)
    office.supervisor.approval_limit = Decimal(60000)
    assert office.approve(unit).approved == 60000


@pytest.mark.parametrize(("harvested", "state"), [(20001, "approved"), (20000, "second_review")])
def test_an_insureds_other_claim_in_review_counts_toward_the_second_review(
    office, harvested, state
):
    """$100,000 is decided first, while another $99,995 or $100,000 waits."""
    first = office.submitted(20000)
    office.submitted(harvested, policy=first.policy)
    assert office.approve(first).state == state


@pytest.mark.parametrize(("harvested", "state"), [(20001, "approved"), (20000, "second_review")])
def test_an_insureds_claims_together_reach_the_second_review(office, harvested, state):
    first = office.submitted(20000)
    office.approve(first)
    assert office.approve(office.submitted(harvested, policy=first.policy)).state == state


def test_the_second_review_is_another_supervisors(office):
    unit = office.submitted(0)
    second = office.user("second", Role.SUPERVISOR)
    assert office.client(second).get(url("claim", unit)).status_code == 403
    office.approve(unit)
    assert not Approval.objects.exists()
    with pytest.raises(ValidationError, match="You made the first review"):
        office.approve(unit)
    send(office.client(second), url("claim-approve", unit))
    assert "Approved by Supervisor and Second" in pdf_words(bytes(Approval.objects.get().pdf))


def test_prevented_planting_is_counted_apart(office):
    Office.objects.update(second_review_amount=21000)
    policy = office.policy("canola", elections={"eligible_acres": "500"})
    unit = office.unit("canola", {}, {"acres": 50, "prevented": True}, policy=policy)
    received = policy.county.now().replace(month=6, day=1)
    office.notice(unit, "prevented", received_at=received, occurred_on=date(2026, 5, 1))
    office.notice(unit)
    office.harvest(unit, 0)
    office.find(unit, "B", facts={"second_crop": "none"})
    Desk(office, unit).answer("bars", "none", kind="prevented")
    for kind, amount in (("prevented", 6000), ("indemnity", 20000)):
        office.submit(unit, kind)
        assert office.approve(unit, kind).approved == amount


def test_the_random_sample(office):
    unit = office.submitted()
    Office.objects.update(second_review_percent=100)
    assert office.approve(unit).state == "second_review"


def test_a_declared_conflict_unassigns_bars_assignment_and_needs_a_second_review(office):
    unit = office.submitted()
    adjuster = office.client(office.adjuster)
    send(adjuster, reverse("conflict", args=[unit.policy.policyholder_id]), reason="A cousin")
    assert adjuster.get(unit.get_absolute_url()).status_code == 403
    errors = refusal(
        office.client(office.supervisor), f"{reverse('assign')}?pick={unit.pk}", adjuster="Adjuster"
    )
    assert "conflict of interest" in errors["__all__"]
    assert office.approve(unit).state == "second_review"


def test_a_changed_fact_makes_the_submission_stale(office):
    unit = office.submitted(30000)
    office.terms("cabbage", price="6")
    page = words(office.client(office.supervisor).get(url("claim", unit)))
    assert "Amount due $50,000.00" in page
    assert "it now comes to $60,000.00" in page
    with pytest.raises(ValidationError, match="A fact changed"):
        office.approve(unit)


def test_a_resubmission_shows_what_changed_and_an_old_page_cannot_approve_it(office):
    unit = office.submitted(30000)
    supervisor = office.client(office.supervisor)
    old_page = filled(supervisor.get(url("claim-approve", unit)))
    record = unit.production.get()
    assert "reason" in refusal(supervisor, url("claim-return", unit))
    send(
        supervisor,
        url("claim-return", unit),
        reason="A ticket is wrong.",
        **{f"production-{record.pk}": "It says 31,000."},
    )
    assert "Field A, harvested: It says 31,000." in words(
        office.client(office.adjuster).get(url("claim", unit))
    )
    assert Reminder.objects.get(user=office.adjuster).subject.startswith("Returned")

    entries.strike(record, by=office.adjuster, reason="Misread")
    office.harvest(unit, 31000)
    office.submit(unit)
    page = words(supervisor.get(url("claim", unit)))
    assert "The amount went from $50,000.00 to $45,000.00" in page
    assert "Field A, harvested Was: 30,000 cwt Now: 31,000 cwt" in page
    assert "submitted again" in words(supervisor.post(url("claim-approve", unit), old_page))


def test_a_denial_has_a_clause_and_a_letter(office):
    unit = office.submitted()
    supervisor = office.client(office.supervisor)
    page = send(
        supervisor, url("claim-deny", unit), clause="BP 14(e)(5)", reason="No records were given."
    )
    letter = pdf_words(
        supervisor.get(
            reverse("denial", args=[unit.claims.get().pk, page.context["reviews"][0].pk])
        ).content
    )
    assert "No records were given. (BP 14(e)(5))" in letter
    assert (unit.claims.get().state, Payment.objects.count()) == ("denied", 0)


def test_the_queue_puts_long_waits_first_and_then_large_amounts(office, clock):
    oldest = office.submitted(39000)
    clock.shift(6 * 86400)
    small = office.submitted(38000)
    large = office.submitted(10000)
    queue = office.client(office.supervisor).get("/").context["queue"]["rows"]
    assert [claim.unit for claim in queue] == [oldest, large, small]


def test_assigning_many_moves_their_claims_and_deadlines(office):
    units = [office.submitted(), office.submitted()]
    other = office.user("other", Role.ADJUSTER)
    address = f"{reverse('assign')}?pick={units[0].pk}&pick={units[1].pk}"
    send(office.client(office.supervisor), address, adjuster="Other")
    assert len(office.client(other).get(reverse("claims")).context["table"].rows) == 2
    assert office.client(office.adjuster).get(url("claim", units[0])).status_code == 403


def test_someone_who_leaves_gives_up_their_units(office):
    unit = office.submitted()
    office.adjuster.is_active = False
    staff.save_user(office.adjuster)
    unit.refresh_from_db()
    assert unit.adjuster is None


def test_an_exception_must_be_explained_before_approval(office):
    first = office.unit()
    office.harvest(first, 30000, reference="88")
    second = office.unit(policy=first.policy)
    office.notice(second)
    office.harvest(second, 30000, reference="88")
    office.submit(second)
    supervisor = office.client(office.supervisor)
    assert "Ticket or bale 88 is also on policy T-0001, unit 1" in words(
        supervisor.get(url("claim", second))
    )
    assert "note" in refusal(supervisor, url("claim-approve", second))
    assert attempt(supervisor, url("claim-approve", second), note="Two scales.").status_code == 302


def test_the_same_land_paid_under_another_unit_is_flagged(office):
    units = []
    policy = office.policy()
    for _ in range(2):
        units.append(unit := office.unit("cabbage", {"farm": "12", "tract": "7"}, policy=policy))
        office.notice(unit)
        office.harvest(unit, 30000)
        office.submit(unit)
    adjuster = office.client(office.adjuster)
    assert "also been paid" not in words(adjuster.get(url("claim", units[1])))
    office.approve(units[0])
    assert "Field 12-7-A has also been paid on under policy T-0001" in words(
        adjuster.get(url("claim", units[1]))
    )


@pytest.mark.parametrize(("harvested", "flagged"), [(15000, False), (14900, True)])
def test_a_yield_far_from_the_countys_other_claims(office, harvested, flagged):
    for usual in (29000, 30000, 31000):
        office.submitted(usual)
    page = words(office.client(office.adjuster).get(url("claim", office.submitted(harvested))))
    assert ("far from the middle of the county's 3 other claims, 300" in page) is flagged


@pytest.mark.django_db(transaction=True)
def test_two_supervisors_approving_at_once_make_one_approval_and_one_payment(clock):
    office = TestOffice()
    unit = office.submitted()
    both_ready = threading.Barrier(2)
    refused = []
    office.user("second", Role.SUPERVISOR)

    def approve(supervisor):
        both_ready.wait()
        try:
            office.approve(unit, by=supervisor)
        except ValidationError as error:
            refused.extend(error.messages)
        finally:
            connection.close()

    threads = [
        threading.Thread(target=approve, args=[each])
        for each in User.objects.filter(role=Role.SUPERVISOR)
    ]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    assert (Approval.objects.count(), Payment.objects.get().amount) == (1, 50000)
    assert refused == ["This claim is now approved, so nothing was done."]


def test_the_first_reviewers_date_of_agreement_starts_the_30_days(office, clock):
    unit = office.submitted(0)
    office.approve(unit, agreed_on=date(2026, 8, 5))
    clock.shift(timedelta(days=15))
    office.approve(unit, by=office.user("second", Role.SUPERVISOR))
    assert Payment.objects.get().agreed_on == date(2026, 8, 5)


def test_a_payment_can_be_recorded_while_its_claim_is_corrected(office):
    unit = office.submitted()
    office.approve(unit)
    send(office.client(office.adjuster), url("claim-reopen", unit), reason="A late ticket.")
    page = office.client(office.supervisor).get(url("claim", unit))
    assert "Pay what was approved before" in words(page)


def test_a_new_loss_reopens_a_denied_claim_and_its_deadline(office):
    unit = office.submitted()
    denial = {"clause": "BP 12", "reason": "Not insured."}
    send(office.client(office.supervisor), url("claim-deny", unit), **denial)
    assert office.deadlines(unit)["claim"].state == "met"
    office.notice(unit)
    assert (unit.claims.get().state, office.deadlines(unit)["claim"].state) == ("open", "open")


def test_a_new_loss_on_a_settled_claim_points_to_a_correction(office, clock):
    unit = office.submitted()
    office.approve(unit)
    adjuster = office.client(office.adjuster)
    first = unit.notices.get()
    clock.shift(timedelta(hours=1))
    receipts = [adjuster.get(each.get_absolute_url()) for each in (first, office.notice(unit))]
    assert ["is already settled" in words(page) for page in receipts] == [False, True]
