"""Recovering an overpayment: its notice, its costs and its receipts (BP 24)."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals.entries import not_in_future
from claims.models import Claim, Letter, Posting
from policies.models import User
from policies.provisions.basic.debts import FREE_OF_INTEREST, MONTHLY_RATE, PART_OF_A_MONTH, Debt
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import day, dollars, percent
from policies.web import documents

from . import letters
from .entries import Account
from .positions import Party
from .posting import locked_account, refresh, store
from .vouchers import Act, Item, Voucher


def _in_debt(claim: Claim, on: date) -> tuple[Account, Claim, dict[Party, Debt]]:
    """The locked account, its copy of the claim, and what each debtor owed on that day."""
    account, claim = locked_account(claim)
    debts = account.debts(claim, on)
    if not debts:
        raise ValidationError("Nothing is owed to us on this claim.")
    not_in_future(claim.unit, on=on)
    then = account.debts(claim, on, as_of=on)
    if not then:
        arose_on = min(each.arose_on or on for each in debts.values())
        raise ValidationError({"on": f"The debt arose later, on {day(arose_on)}."})
    return account, claim, then


@transaction.atomic
def give_notice(claim: Claim, *, on: date, reason: str, by: User) -> Letter:
    """Write to each debtor. That starts the 30 days, for whatever no earlier notice asked for."""
    account, claim, debts = _in_debt(claim, on)
    asked = {party: debt for party, debt in debts.items() if debt.without_notice}
    if not asked or not any(each.without_notice for each in account.debts(claim, on).values()):
        raise ValidationError(f"A notice has already asked for all that was owed on {day(on)}.")
    voucher = account.add(Voucher.of(claim, Act.NOTICE, on, remark=reason))
    touched = store(account, [voucher], by=by)
    written = [_write(claim, party, debt, on, reason, by) for party, debt in asked.items()]
    refresh(touched, "A notice of overpayment was issued")
    return written[0]


def _write(claim: Claim, party: Party, debt: Debt, on: date, reason: str, by: User) -> Letter:
    earlier = debt.owed - debt.without_notice
    besides = ""
    if earlier > 0:
        besides = f"This is besides {dollars(earlier)} that is owed already."
    asked = documents.amount(
        f"Please repay by {day(on + FREE_OF_INTEREST)}", dollars(debt.without_notice), besides
    )
    terms = documents.text(
        "If it is not repaid by then",
        [
            f"It is delinquent, and bears simple interest of {percent(MONTHLY_RATE)} a calendar "
            f"month from the day of this notice (BP 24(a) and (b)). {PART_OF_A_MONTH}",
            "What you pay goes first to any costs of collection, then to interest, and then to "
            "the debt itself (BP 24(c)).",
            "We take what you owe from any indemnity or prevented planting payment due to you "
            "(BP 2(e)). A delinquent debt can make you ineligible for crop insurance (BP 2(f)).",
        ],
    )
    subject = Letter.Subject.OVERPAYMENT
    reasons = [Cited("BP 24(b)", reason)]
    to = (party.name, party.address) if party.transfer_id else None
    return letters.write(claim, subject, reasons, asked, terms, by=by, dated=on, to=to)


@transaction.atomic
def record_repayment(
    claim: Claim,
    *,
    paid_on: date,
    reference: str,
    by: User,
    amount: Decimal | None = None,
    transfer_id: int | None = None,
) -> Posting:
    """With no amount, all that was owed on that day. Any excess is owed back to whoever sent it.

    `transfer_id` says that it came from a transferee.
    """
    account, claim = locked_account(claim)
    not_in_future(claim.unit, paid_on=paid_on)
    positions = account.positions(claim, paid_on)
    then = {party.transfer_id: position for party, position in positions.items()}
    if not account.sum(claim, Item.PAID, Item.OFFSET) or transfer_id not in then:
        raise ValidationError("Nothing had been paid on this claim, so nothing can come back.")
    first = min(each.posting.on for each in account.standing(claim))
    if paid_on < first:
        raise ValidationError({"paid_on": f"That is before anything was paid, {day(first)}."})
    position = then[transfer_id]
    if amount is None:
        amount = position.accrued_to(paid_on).owed
    if amount <= 0:
        raise ValidationError({"amount": "Give the amount that was received."})
    columns = {"reference": reference, "transfer_id": transfer_id, "payee": position.party.name}
    voucher = Voucher.of(claim, Act.REPAYMENT, paid_on, **columns)
    words = f"Repaid by {position.party.name or 'the insured'} (BP 24)"
    account.add(voucher.enter(Item.REPAID, amount, words))
    refresh(store(account, [voucher], by=by), "A repayment was recorded")
    return voucher.posting


def slips_in(repayment: Posting) -> Iterator[str]:
    claim = repayment.claim
    for party, position in Account.of(claim).positions(claim).items():
        if party.transfer_id == repayment.transfer_id and position.debt.credit:
            yield f"That is more than is owed. We would owe {dollars(position.debt.credit)}."


@transaction.atomic
def add_costs(claim: Claim, *, on: date, amount: Decimal, reason: str, by: User) -> Posting:
    """Add the costs of a collection agency or an attorney to a debt (BP 24(d))."""
    account, claim, _ = _in_debt(claim, on)
    if amount <= 0:
        raise ValidationError({"amount": "Give more than nothing."})
    voucher = Voucher.of(claim, Act.COSTS, on)
    voucher.enter(Item.COSTS, -amount, f"Costs of collection (BP 24(d)): {reason}")
    refresh(store(account, [account.add(voucher)], by=by), "Costs of collection were added")
    return voucher.posting
