"""Recovering an overpayment: its notice, its costs and its receipts (BP 24)."""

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
from .entries import Account, Act, Item, Voucher
from .posting import locked_account, refresh, store


def _in_debt(claim: Claim, **dated: date) -> tuple[Account, Claim]:
    account, claim = locked_account(claim)
    if claim.balance >= 0:
        raise ValidationError("The insured owes nothing on this claim.")
    not_in_future(claim.unit, **dated)
    return account, claim


def in_parts(debt: Debt) -> list[tuple[str, str]]:
    parts = {"Principal": debt.principal, "Interest": debt.interest, "Costs": debt.costs}
    return [(name, dollars(amount)) for name, amount in parts.items() if amount]


@transaction.atomic
def give_notice(claim: Claim, *, on: date, reason: str, by: User) -> Letter:
    """It starts the 30 days, for whatever no earlier notice asked for."""
    account, claim = _in_debt(claim, on=on)
    debt = account.debt(claim)
    if not debt.without_notice or not debt.last_arose_on:
        raise ValidationError("A notice has already asked for all of this debt.")
    if on < debt.last_arose_on:
        raise ValidationError({"on": f"The debt arose later, on {day(debt.last_arose_on)}."})
    voucher = account.add(Voucher.of(claim, Act.NOTICE, on, remark=reason))
    touched = store(account, [voucher], by=by)
    earlier = account.debt(claim, on).owed - debt.without_notice
    asked = documents.amount(
        f"Please repay by {day(on + FREE_OF_INTEREST)}",
        dollars(debt.without_notice),
        f"This is besides {dollars(earlier)} that is owed already." if earlier > 0 else "",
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
    subject, reasons = Letter.Subject.OVERPAYMENT, [Cited("BP 24(b)", reason)]
    letter = letters.write(claim, subject, reasons, asked, terms, by=by, dated=on)
    refresh(touched, "A notice of overpayment was issued")
    return letter


@transaction.atomic
def record_repayment(
    claim: Claim, *, paid_on: date, reference: str, by: User, amount: Decimal | None = None
) -> Posting:
    """With no amount, all that was owed on that day."""
    account, claim = _in_debt(claim, paid_on=paid_on)
    first = min(each.posting.on for each in account.standing(claim))
    if paid_on < first:
        raise ValidationError({"paid_on": f"That is before anything was paid, {day(first)}."})
    if amount is not None and amount <= 0:
        raise ValidationError({"amount": "Give more than nothing."})
    amount = amount or account.debt(claim, paid_on).owed
    voucher = Voucher.of(claim, Act.REPAYMENT, paid_on, reference=reference)
    account.add(voucher.enter(Item.REPAID, amount, "Repaid by the insured (BP 24)"))
    if (excess := account.balance(claim)) > 0:
        message = f"That is {dollars(excess)} more than was owed on {day(paid_on)}."
        raise ValidationError({"amount": message})
    refresh(store(account, [voucher], by=by), "A repayment was recorded")
    return voucher.posting


@transaction.atomic
def add_costs(claim: Claim, *, on: date, amount: Decimal, reason: str, by: User) -> Posting:
    """Those of a collection agency or an attorney (BP 24(d))."""
    account, claim = _in_debt(claim, on=on)
    if amount <= 0:
        raise ValidationError({"amount": "Give more than nothing."})
    voucher = Voucher.of(claim, Act.COSTS, on)
    voucher.enter(Item.COSTS, -amount, f"Costs of collection (BP 24(d)): {reason}")
    refresh(store(account, [account.add(voucher)], by=by), "Costs of collection were added")
    return voucher.posting
