"""Storing what is added to an account, and what follows from it for its claims."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from claims.models import Approval, Claim, Entry, Letter, Payment, Posting
from claims.states import Move, make, settled_state
from claims.upkeep.refresh import refresh_policy
from policies.models import User
from policies.models.locks import lock_accounts
from policies.provisions.basic.numbers import total
from policies.provisions.wording import day

from .entries import DERIVED, Account, load_accounts
from .vouchers import Act, Item, Voucher

OFFSET_REASON = (
    "What you owe us on any policy is taken from an indemnity or a prevented planting payment."
)
NO_CHECK: dict[str, str] = {
    Act.APPROVAL: "Set against a correction",
    Act.VOIDING: "Voided",
    Act.OFFSET: "Offset in full",
    Act.REVERSAL: "Ended by a reversal",
}


def locked_account(claim: Claim) -> tuple[Account, Claim]:
    """The account and the claim, as they are once nobody else can post to them."""
    holder_id = claim.unit.policy.policyholder_id
    lock_accounts([holder_id])
    account = load_accounts([holder_id])[holder_id]
    if claim.pk not in account.claims:
        raise ValidationError("Nothing has been approved on this claim.")
    return account, account.claims[claim.pk]


def store(
    account: Account, vouchers: Sequence[Voucher], *, by: User, covers: Collection[Payment] = ()
) -> list[Claim]:
    """Save vouchers that have been added to the account. Returns the claims that they touch.

    `covers` are the payments that they end, even if a balance is left.
    """
    for voucher in vouchers:
        voucher.posting.made_by = by
        voucher.posting.save()
        for entry in voucher.entries:
            entry.posting = voucher.posting
        Entry.objects.bulk_create(voucher.entries)
    claim_ids = {pk for voucher in vouchers for pk in voucher.claim_ids}
    touched = [account.claims[pk] for pk in sorted(claim_ids)]
    for claim in touched:
        claim.balance = account.balance(claim)
        claim.paid = -account.sum(claim, Item.PAID, Item.REPAID)
        claim.updated_at = timezone.now()
        claim.save(update_fields=["balance", "paid", "updated_at"])
        own = [each for each in vouchers if claim.pk in each.claim_ids]
        for row in claim.payments.filter(paid_on=None).order_by("pk"):
            is_still_owed = row.amount * claim.balance > 0  # the balance is on its side
            if row in covers or not is_still_owed:
                _close(account, row, own)
        if claim.is_settled and claim.state != settled_state(claim):
            make(claim, Move.PAY)
    return touched


def refresh(claims: Sequence[Claim], reason: str) -> None:
    """Refresh the claims' policies, and any other whose premium they have paid."""
    policies = {claim.unit.policy_id for claim in claims}
    premiums = Entry.objects.filter(claim__in=claims).exclude(policy=None)
    for policy_id in sorted(policies.union(premiums.values_list("policy", flat=True))):
        refresh_policy(policy_id, reason)


def _reopen(claim: Claim, wrong: Posting) -> None:
    """Reopen the payments that a reversed posting had ended, or else the last on that side."""
    same_side = [row for row in claim.payments.order_by("pk") if row.amount * claim.balance > 0]
    ended = [row for row in same_side if row.paid_on == wrong.on]
    if not ended and all(row.paid_on for row in same_side):
        ended = same_side[-1:]
    for row in ended:
        row.paid_on = row.recorded_by = None
        row.reference = ""
        row.interest = Decimal(0)
        row.interest_arithmetic = ""
        row.save()


def _close(account: Account, row: Payment, new: list[Voucher]) -> None:
    last = new[-1].posting
    row.paid_on = last.on
    row.reference = last.reference or NO_CHECK.get(last.act, "")
    if last.act in (Act.PAYMENT, Act.REPAYMENT):
        row.recorded_by = last.made_by
    checks = [each for each in new if each.posting.act == Act.PAYMENT]
    if not checks and last.act == Act.OFFSET and row.claim.payments.count() == 1:
        # An offset that was reversed and made again leaves the check that went out with it.
        checks = [each for each in account.standing(row.claim) if each.posting.act == Act.PAYMENT]
        if checks:
            row.reference = checks[-1].posting.reference
    if checks and row.amount > 0:
        others = row.claim.payments.exclude(pk=row.pk).values_list("interest", flat=True)
        row.payee = "; ".join(each.posting.payee for each in checks)
        row.interest = account.sum(row.claim, Item.INTEREST) - total(others)
        row.interest_arithmetic = "; ".join(
            filter(None, (check.posting.remark for check in checks))
        )
    row.save()


def post_approval(approval: Approval, *, payee: str) -> None:
    settlement = approval.settlement
    claim = settlement.claim
    offset = approval.premium_offset
    if not approval.amount_due:
        return
    net = approval.amount_due - offset
    payment = Payment(
        approval=approval,
        claim=claim,
        payee=payee,
        amount=net,
        premium_offset=offset,
        agreed_on=approval.agreed_on,
    )
    if not net:
        payment.paid_on = approval.agreed_on
        payment.reference = NO_CHECK[Act.OFFSET]
    payment.save()
    account = Account.of(claim)
    policy = claim.unit.policy
    # What is added can be paid from the day of agreement. A debt arises only on approval.
    if approval.amount_due > 0:
        on = approval.agreed_on
    else:
        on = policy.county.today()
    voucher = Voucher.of(claim, Act.APPROVAL, on, payee=payee)
    what = "Corrected" if claim.was_approved else "Approved"
    voucher.enter(Item.APPROVED, approval.amount_due, f"{what}, in version {settlement.version}")
    if offset > 0:
        voucher.enter(Item.PREMIUM, -offset, premium_words(offset, policy.number), policy=policy)
    else:
        restore_premium(account, voucher, -offset)
    store(account, [account.add(voucher)], by=approval.approved_by)


def restore_premium(account: Account, voucher: Voucher, amount: Decimal) -> None:
    for policy, borne in account.premiums_borne(voucher.posting.claim).items():
        part = min(amount, borne)
        voucher.enter(Item.PREMIUM, part, premium_words(-part, policy.number), policy=policy)
        amount -= part


def premium_words(offset: Decimal, policy_number: str) -> str:
    what = "offset" if offset > 0 else "that was offset, given back"
    return f"Premium on policy {policy_number}, {what} (BP 2(e))"


@transaction.atomic
def reverse(posting: Posting, *, reason: str, by: User) -> Posting:
    """For one recorded wrongly, or a check that was lost or stopped. It can then be made afresh."""
    account, claim = locked_account(posting.claim)
    if posting.act not in Posting.REVERSIBLE:
        raise ValidationError("That cannot be reversed. Correct the claim, or void it.")
    if not reason:
        raise ValidationError({"reason": "Say why."})
    wrong = next((each for each in account.standing(claim) if each.posting == posting), None)
    if not wrong:
        raise ValidationError("It has already been reversed.")
    today = claim.unit.policy.county.today()
    voucher = Voucher.of(claim, Act.REVERSAL, today, reverses=posting, remark=reason)
    for entry in wrong.entries:
        if entry.item in DERIVED:
            continue
        voucher.enter(
            entry.item,
            -entry.amount,
            f"Reversal of the entry of {day(posting.on)}: {entry.text}",
            claim_id=entry.claim_id,
            policy_id=entry.policy_id,
        )
    account.add(voucher)
    if any(borne < 0 for borne in account.premiums_borne(claim).values()):
        raise ValidationError("That premium has since been given back, so the offset stays.")
    touched = store(account, [voucher], by=by)
    for each in touched:
        _reopen(each, posting)
    _hold_back_letters(account, posting)
    refresh(touched, "An entry was reversed")
    return voucher.posting


def _hold_back_letters(account: Account, taken_back: Posting) -> None:
    """The letter of a demand or an offset that was reversed must not go out with the next post."""
    waiting = taken_back.claim.letters.filter(is_to_post=True)
    if taken_back.act == Act.NOTICE:
        written = waiting.filter(
            subject=Letter.Subject.OVERPAYMENT, dated=taken_back.on, reason=taken_back.remark
        )
    elif taken_back.act == Act.OFFSET and not _has_an_offset(account, taken_back.claim):
        # One letter tells of all a payment's offsets, so it is owed while any of them stands.
        written = waiting.filter(subject=Letter.Subject.REDUCED, reason=OFFSET_REASON)
    else:
        return
    written.update(is_to_post=False)


def _has_an_offset(account: Account, claim: Claim) -> bool:
    return any(voucher.posting.act == Act.OFFSET for voucher in account.standing(claim))
