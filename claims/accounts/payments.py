"""Recording that a claim's balance was paid."""

from collections.abc import Iterator, Mapping
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals.entries import not_in_future
from claims.models import Claim, Letter, Payment, PaymentRun, Posting
from claims.upkeep.refresh import refresh_policy
from policies.models import User
from policies.models.locks import lock_policy
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import day, dollars
from policies.web import documents

from . import debts, letters
from .plans import Order, Plan
from .posting import OFFSET_REASON, locked_account, refresh, store
from .vouchers import Act


class NotAsShownError(ValidationError):
    def __init__(self) -> None:
        super().__init__(
            "Nothing was recorded, since the figures are not those that you were shown. Check "
            "them as they now stand, and record again."
        )


# The number of each check, by the id of the transfer that it pays. The insured's is under None.
References = Mapping[int | None, str]


def reference_field(transfer_id: int | None) -> str:
    return f"reference{transfer_id or ''}"


@transaction.atomic
def pay(claim: Claim, order: Order, *, references: References, by: User, shown: str = "") -> Plan:
    """`shown` is the plan's digest when the payer last saw it."""
    account, claim = locked_account(claim)
    plan = Plan(account, claim, order)
    check(plan)
    if shown and not plan.was_shown_as(shown):
        raise NotAsShownError
    carry_out(plan, references=references, by=by)
    return plan


def check(plan: Plan) -> None:
    if not plan.vouchers:
        raise ValidationError(_why_nothing_is_payable(plan.claim))
    not_in_future(plan.claim.unit, paid_on=plan.order.paid_on)
    if plan.problems:
        raise ValidationError(plan.problems)


def _why_nothing_is_payable(claim: Claim) -> str:
    last = claim.payments.exclude(recorded_by=None).order_by("paid_on").last()
    if last and last.paid_on:
        return f"This was already recorded as paid on {day(last.paid_on)}."
    return "Nothing is payable on this claim."


def carry_out(
    plan: Plan, *, references: References, by: User, run: PaymentRun | None = None
) -> None:
    for voucher in plan.checks:
        posting = voucher.posting
        posting.reference = references.get(posting.transfer_id, "")
        if not posting.reference:
            raise ValidationError({reference_field(posting.transfer_id): "Give its number."})
    for voucher in plan.vouchers:
        voucher.posting.run = run
    touched = store(plan.account, plan.vouchers, by=by, covers=plan.covers)
    _write_of_offsets(plan, by=by)
    refresh(touched, "The payment was recorded")


def _write_of_offsets(plan: Plan, *, by: User) -> None:
    entries = [entry for voucher in plan.offsets for entry in voucher.entries]
    taken = [entry for entry in entries if entry.claim_id == plan.claim.pk and entry.amount < 0]
    if not taken:
        return
    rows = [("To be paid on the claim", plan.balance)]
    rows += [(entry.text, entry.amount) for entry in taken]
    if plan.interest:
        rows.append(("Interest (BP 26)", plan.interest))
    rows.append((f"Paid on {day(plan.order.paid_on)}", plan.cash))
    in_dollars = [(what, dollars(amount)) for what, amount in rows]
    figures = documents.table("The figures", ["What", "Amount"], in_dollars, numbers=[1])
    why = Cited("BP 2(e)", OFFSET_REASON)
    letters.write(plan.claim, Letter.Subject.REDUCED, [why], figures, by=by)


@transaction.atomic
def record_payment(
    payment: Payment, *, paid_on: date, reference: str, by: User, insured_caused_delay: bool = False
) -> Payment:
    """Pay one approval's part of the balance, or record that an overpayment was repaid in full."""
    account, claim = locked_account(payment.claim)
    payment = _unpaid(payment)
    if claim.balance < 0:
        debts.record_repayment(claim, paid_on=paid_on, reference=reference, by=by)
        return Payment.objects.get(pk=payment.pk)
    plan = Plan(account, claim, Order(paid_on, insured_caused_delay, only=payment))
    check(plan)
    carry_out(plan, references={each.posting.transfer_id: reference for each in plan.checks}, by=by)
    return Payment.objects.get(pk=payment.pk)


def _unpaid(payment: Payment) -> Payment:
    payment = Payment.objects.select_related("claim__unit__policy__county").get(pk=payment.pk)
    if payment.paid_on:
        raise ValidationError(f"This was already recorded as paid on {day(payment.paid_on)}.")
    return payment


@transaction.atomic
def postpone(payment: Payment, *, award_on: date | None) -> None:
    """The 30 days run from a later award, investigation or judgment (BP 14(f))."""
    lock_policy(payment.claim.unit.policy_id)
    payment = _unpaid(payment)
    not_in_future(payment.claim.unit, award_on=award_on)
    payment.award_on = award_on
    payment.save()
    refresh_policy(payment.claim.unit.policy_id, "An award, investigation or judgment was recorded")


def slips_in(plan: Plan) -> Iterator[str]:
    """One check can pay several of an insured's claims, but not two payees."""
    for voucher in plan.checks:
        posting = voucher.posting
        same = Posting.objects.filter(
            act=Act.PAYMENT, reference__iexact=posting.reference, reversal=None
        )
        others = same.exclude(payee=posting.payee, policyholder=posting.policyholder_id)
        if other := others.order_by("-on").first():
            yield (
                f"Number {posting.reference} is already on a payment to another payee, on claim "
                f"{other.claim_id}."
            )
