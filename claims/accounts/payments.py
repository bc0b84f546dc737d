"""Recording that an approved amount was paid, with any interest (BP 26)."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals.entries import not_in_future
from claims.models import Claim, Payment, Settlement
from claims.states import Move, make
from claims.upkeep.refresh import refresh_policy
from policies.models import User
from policies.models.locks import lock_policy
from policies.office.settings import interest_rates
from policies.provisions.basic.interest import MissingRateError, accruals
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day, dollars


def _unpaid(payment: Payment) -> Payment:
    lock_policy(payment.claim.unit.policy_id)
    payment = Payment.objects.select_related("claim__unit__policy__county").get(pk=payment.pk)
    if payment.paid_on:
        raise ValidationError(f"This was already recorded as paid on {day(payment.paid_on)}.")
    return payment


@transaction.atomic
def record_payment(
    payment: Payment, *, paid_on: date, reference: str, by: User, insured_caused_delay: bool = False
) -> Payment:
    payment = _unpaid(payment)
    claim = payment.claim
    not_in_future(claim.unit, paid_on=paid_on)
    if paid_on < payment.agreed_on:
        raise ValidationError(
            {"paid_on": f"The amount was agreed later, on {day(payment.agreed_on)}."}
        )
    if insured_caused_delay:
        payment.interest_arithmetic = "None: the insured's missing information caused the delay."
    else:
        signed = Settlement.objects.values_list("signed_on", flat=True).get(
            approval=payment.approval_id
        )
        try:
            periods = accruals(payment.amount, claimed=signed, paid=paid_on, rates=interest_rates())
        except MissingRateError as error:
            raise ValidationError({"paid_on": f"Interest is due. {error}"}) from None
        payment.interest = total(period.amount for period in periods)
        payment.interest_arithmetic = "; ".join(
            f"{each.text}: {each.arithmetic} = {dollars(each.amount)}" for each in periods
        )
    payment.paid_on, payment.reference, payment.recorded_by = paid_on, reference, by
    payment.save()
    claim.paid += payment.total
    if claim.state == Claim.State.APPROVED:
        make(claim, Move.PAY)
    else:
        claim.save(update_fields=["paid"])
    refresh_policy(claim.unit.policy_id, "The payment was recorded")
    return payment


@transaction.atomic
def postpone(payment: Payment, *, award_on: date | None) -> None:
    """The 30 days run from a later award, investigation or judgment (BP 14(f))."""
    payment = _unpaid(payment)
    not_in_future(payment.claim.unit, award_on=award_on)
    payment.award_on = award_on
    payment.save()
    refresh_policy(payment.claim.unit.policy_id, "An award, investigation or judgment was recorded")


def slips_in(payment: Payment) -> Iterator[str]:
    """One check can pay several of an insured's claims, but not two payees."""
    same = Payment.objects.filter(reference__iexact=payment.reference, recorded_by__isnull=False)
    holder = payment.claim.unit.policy.policyholder_id
    others = same.exclude(payee=payment.payee, claim__unit__policy__policyholder=holder)
    if other := others.order_by("-paid_on").first():
        yield (
            f"Number {payment.reference} is already on a payment to another payee, on claim "
            f"{other.claim_id}."
        )
