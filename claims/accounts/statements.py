"""An account as a document: what is owed each way, and every entry."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from claims.models import Claim
from policies.models import Office, Policy
from policies.provisions.basic.debts import PART_OF_A_MONTH, Debt
from policies.provisions.basic.numbers import NO_DOLLARS, cents, total
from policies.provisions.wording import day, dollars
from policies.web import documents
from policies.web.documents import Block, Document

from .entries import Account
from .vouchers import Act, Item


class Owing(NamedTuple):
    """One reason for which money is owed."""

    subject: Claim | Policy
    why: str
    by_us: Decimal = NO_DOLLARS
    to_us: Decimal = NO_DOLLARS

    @property
    def policy(self) -> Policy:
        if isinstance(self.subject, Claim):
            return self.subject.unit.policy
        return self.subject

    @property
    def about(self) -> str:
        policy = f"Policy {self.policy}, {self.policy.crop_year}"
        if isinstance(self.subject, Claim):
            return f"{policy}, unit {self.subject.unit.number}, claim {self.subject.pk}"
        return policy


def debt_in_words(debt: Debt) -> str:
    amounts = {"principal": debt.principal, "interest": debt.interest, "costs": debt.costs}
    parts = ", ".join(f"{name} {dollars(amount)}" for name, amount in amounts.items() if amount)
    words = f"Overpaid: {parts}."
    if debt.noticed_on:
        words += f" Notice of {day(debt.noticed_on)}."
    if debt.without_notice:
        words += f" {dollars(debt.without_notice)} has had no notice."
    return words


def owing_on(account: Account, claim: Claim, on: date) -> Iterator[Owing]:
    if payable := account.payable(claim):
        yield Owing(claim, "Not yet paid.", by_us=payable)
    for policy, excess in account.offset_in_excess(claim).items():
        yield Owing(claim, f"More premium was offset than policy {policy} owed.", by_us=excess)
    for party, debt in account.debts(claim, on).items():
        if party.transfer_id:
            why = f"{party.name}, as transferee, owes {dollars(debt.owed)}. {debt_in_words(debt)}"
            yield Owing(claim, why)
        else:
            yield Owing(claim, debt_in_words(debt), to_us=debt.owed)


def owing(account: Account, on: date) -> Iterator[Owing]:
    for claim in account.claims.values():
        yield from owing_on(account, claim, on)
    for policy in account.policies.values():
        premium = account.premium_owed(policy)
        if premium > 0:
            yield Owing(policy, "Premium and fees, after any offset.", to_us=premium)


def net_of(items: Iterable[Owing]) -> Decimal:
    return cents(total(each.by_us - each.to_us for each in items))


def summary(account: Account, on: date) -> list[Block | None]:
    items = list(owing(account, on))
    net = net_of(items)
    if net > 0:
        label = "We owe"
    elif net < 0:
        label = "The insured owes"
    elif any(item.by_us for item in items):
        label = "What is owed each way cancels out"
    else:
        label = "Nothing is owed"
    remarks = []
    if any(item.by_us for item in items):
        remarks.append("Interest on what we owe is added when it is paid.")
    if any(item.to_us and isinstance(item.subject, Claim) for item in items):
        remarks.append(f"A debt has its interest to {day(on)}. {PART_OF_A_MONTH}")
    rows = [[item.about, item.why, _cell(item.by_us), _cell(item.to_us)] for item in items]
    head = ["On", "Why", "We owe", "The insured owes"]
    return [
        documents.amount(label, dollars(abs(net)), " ".join(remarks)),
        documents.table("What is owed each way", head, rows, numbers=[2, 3]),
    ]


def _cell(amount: Decimal) -> str:
    if not amount:
        return ""
    return dollars(amount)


class Line(NamedTuple):
    on: date
    claim_id: int
    text: str
    amount: Decimal | None
    balance: Decimal
    # On the last line of a posting that can still be reversed.
    reversible_id: int | None


def lines(account: Account, claim: Claim | None = None) -> Iterator[Line]:
    """The entries of one claim or of all, in the order entered, each with the balance after it."""
    balance = NO_DOLLARS
    undone = {each.posting.reverses_id for each in account.vouchers}
    for voucher in account.vouchers:
        posting = voucher.posting
        entries = [each for each in voucher.entries if not claim or each.claim_id == claim.pk]
        can_reverse = posting.act in posting.REVERSIBLE and posting.pk not in undone
        if not voucher.entries and (not claim or posting.claim_id == claim.pk):
            text = str(posting)
            if posting.reverses_id:
                text = f"A notice is taken back. {posting.remark}"
            reversible_id = posting.pk if can_reverse else None
            yield Line(posting.on, posting.claim_id, text, None, balance, reversible_id)
        for entry in entries:
            balance += entry.amount
            is_last = entry is entries[-1]
            text = entry.text
            if entry.item in (Item.PAID, Item.REPAID) and posting.reference:
                text += f", number {posting.reference}"
            if is_last and posting.act in (Act.REVERSAL, Act.VOIDING):
                text += f". {posting.remark}"
            reversible_id = posting.pk if is_last and can_reverse else None
            yield Line(posting.on, entry.claim_id, text, entry.amount, balance, reversible_id)


def statement(account: Account, office: Office, on: date) -> Document:
    holder = account.holder
    rows = []
    for line in lines(account):
        amount = dollars(line.amount) if line.amount else None
        rows.append([day(line.on), line.claim_id, line.text, amount, dollars(line.balance)])
    footnote = ""
    if rows:
        footnote = "A positive balance is owed to the insured."
    head = ["Date", "Claim", "Entry", "Amount", "Balance"]
    return documents.document(
        "Statement of account",
        day(on),
        office,
        documents.facts("", [("Insured", holder.name), ("Address", holder.address)]),
        *summary(account, on),
        documents.table("Entries", head, rows, numbers=[3, 4]),
        documents.text("", [footnote]),
    )
