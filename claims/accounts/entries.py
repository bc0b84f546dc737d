"""A policyholder's account in memory: what is on it, and what is about to be."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from claims.models import Claim, Entry, Posting
from policies.book.records import grouped
from policies.models import Policy, Policyholder
from policies.provisions.basic.debts import Debt
from policies.provisions.basic.interest import Accrual
from policies.provisions.basic.numbers import cents, total
from policies.provisions.wording import dollars

Act, Item = Posting.Act, Entry.Item
RECEIPTS = (Item.REPAID, Item.RECOVERED)
OF_A_DEBT = (*RECEIPTS, Item.CHARGED, Item.COSTS)


@dataclass
class Voucher:
    """A posting with its entries."""

    posting: Posting
    entries: list[Entry] = field(default_factory=list)

    @classmethod
    def of(cls, claim: Claim, act: str, on: date, **columns: Any) -> "Voucher":
        holder = claim.unit.policy.policyholder_id
        return cls(Posting(policyholder_id=holder, claim=claim, act=act, on=on, **columns))

    def enter(self, item: str, amount: Decimal, text: str, **columns: Any) -> "Voucher":
        if amount:
            columns = {"claim_id": self.posting.claim_id, **columns}
            self.entries.append(Entry(item=item, amount=cents(amount), text=text, **columns))
        return self

    def sum(self, *items: str, claim_id: int | None = None) -> Decimal:
        """Of those items, or of all, on its own claim or another."""
        own = [e for e in self.entries if e.claim_id == (claim_id or self.posting.claim_id)]
        return cents(total(each.amount for each in own if not items or each.item in items))

    @property
    def cash(self) -> Decimal:
        return abs(self.sum(Item.PAID, Item.REPAID))

    @property
    def claim_ids(self) -> set[int]:
        return {self.posting.claim_id, *(each.claim_id for each in self.entries)}


def arithmetic(accruals: Iterable[Accrual]) -> str:
    return "; ".join(f"{e.text}: {e.arithmetic} = {dollars(e.amount)}" for e in accruals)


@dataclass
class Account:
    holder: Policyholder
    policies: dict[int, Policy]
    claims: dict[int, Claim]
    vouchers: list[Voucher]

    @classmethod
    def of(cls, claim: Claim) -> "Account":
        """The account that a claim is on. It holds that very object."""
        holder_id = claim.unit.policy.policyholder_id
        account = load_accounts([holder_id])[holder_id]
        account.claims[claim.pk] = claim
        return account

    def entries(self) -> Iterator[Entry]:
        for voucher in self.vouchers:
            yield from voucher.entries

    def sum(self, claim: Claim, *items: str) -> Decimal:
        return cents(total(each.sum(*items, claim_id=claim.pk) for each in self.vouchers))

    def balance(self, claim: Claim | None = None) -> Decimal:
        """What we owe on one claim or on all. It is negative where the insured owes us."""
        return self.sum(claim) if claim else cents(total(each.amount for each in self.entries()))

    def standing(self, claim: Claim) -> list[Voucher]:
        """Those that touch a claim, but for reversals and what they reversed."""
        undone = {each.posting.reverses_id for each in self.vouchers} - {None}
        return [
            each
            for each in self.vouchers
            if claim.pk in each.claim_ids
            and each.posting.pk not in undone
            and each.posting.act != Act.REVERSAL
        ]

    def debt(self, claim: Claim, on: date | None = None) -> Debt:
        """With its interest to a day, or else to its last receipt."""
        debt = Debt()
        for voucher in sorted(self.standing(claim), key=lambda each: each.posting.on):
            when = voucher.posting.on
            whole = voucher.sum(claim_id=claim.pk)
            if moved := whole - voucher.sum(*OF_A_DEBT, claim_id=claim.pk):
                debt.move(when, moved)
            if costs := voucher.sum(Item.COSTS, claim_id=claim.pk):
                debt.add_costs(-costs)
            if received := voucher.sum(*RECEIPTS, claim_id=claim.pk):
                debt.receive(when, received)
            if voucher.posting.act == Act.NOTICE:
                debt.give_notice(when)
        if on:
            debt.accrue(on)
        return debt

    def debtors(self) -> list[Claim]:
        """The claims on which the insured owes us, the oldest debt first."""
        owing = [claim for claim in self.claims.values() if self.balance(claim) < 0]
        return sorted(owing, key=lambda claim: (self.debt(claim).arose_on or date.min, claim.pk))

    def premium_offset(self, policy: Policy, claim: Claim | None = None) -> Decimal:
        taken = [each for each in self.entries() if each.policy_id == policy.pk]
        return cents(-total(e.amount for e in taken if not claim or e.claim_id == claim.pk))

    def premium_owed(self, policy: Policy) -> Decimal:
        owed: Decimal = policy.premium_owed - self.premium_offset(policy)
        return owed

    def add(self, voucher: Voucher) -> Voucher:
        """It also brings the interest entered on each debt that it touches to what is due."""
        self.vouchers.append(voucher)
        for claim in (self.claims[pk] for pk in sorted(voucher.claim_ids)):
            accruals, entered = self.debt(claim).accruals, -self.sum(claim, Item.CHARGED)
            if more := total(each.amount for each in accruals) - entered:
                text = f"Interest on the debt (BP 24). {arithmetic(accruals) or 'None is due'}"
                text += f", less {dollars(entered)} entered before" if entered else ""
                charge = Entry(claim_id=claim.pk, item=Item.CHARGED, amount=-more, text=text)
                voucher.entries.insert(0, charge)
        return voucher


def load_accounts(holder_ids: Collection[int]) -> dict[int, Account]:
    holders = Policyholder.objects.select_related("succession").in_bulk(holder_ids)
    of_holders = Policy.objects.filter(policyholder__in=holder_ids).select_related("county")
    policies = of_holders.defer("words", "search").order_by("crop_year", "pk").in_bulk()
    for policy in policies.values():
        policy.policyholder = holders[policy.policyholder_id]
    accounts = {pk: Account(holder, {}, {}, []) for pk, holder in holders.items()}
    for policy in policies.values():
        accounts[policy.policyholder_id].policies[policy.pk] = policy
    approved = Claim.objects.filter(unit__policy__in=policies, days_to_settle__isnull=False)
    for claim in approved.select_related("unit").order_by("pk"):
        claim.unit.policy = policies[claim.unit.policy_id]
        accounts[claim.unit.policy.policyholder_id].claims[claim.pk] = claim
    postings = Posting.objects.filter(policyholder__in=holder_ids).select_related("made_by")
    of_postings = Entry.objects.filter(posting__policyholder__in=holder_ids).order_by("pk")
    in_order = list(postings.order_by("pk"))
    entries = grouped(of_postings, "posting_id")
    for posting in in_order:
        accounts[posting.policyholder_id].vouchers.append(Voucher(posting, entries[posting.pk]))
    return accounts
