"""A posting with its entries, whether stored or only planned."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from claims.models import Claim, Entry, Posting
from policies.provisions.basic.numbers import cents, total

Act = Posting.Act
Item = Entry.Item


@dataclass
class Voucher:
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
        """The sum of those items, or of all, on its own claim or another."""
        claim_id = claim_id or self.posting.claim_id
        own = [entry for entry in self.entries if entry.claim_id == claim_id]
        return cents(total(each.amount for each in own if not items or each.item in items))

    @property
    def cash(self) -> Decimal:
        return abs(self.sum(Item.PAID, Item.REPAID))

    @property
    def claim_ids(self) -> set[int]:
        return {self.posting.claim_id, *(each.claim_id for each in self.entries)}

    def date_for(self, claim: Claim) -> date:
        """Its day on that claim. An offset reaches the debt that it pays as of an earlier day."""
        is_the_debt = claim.pk != self.posting.claim_id
        if is_the_debt and self.posting.counts_from:
            return self.posting.counts_from
        return self.posting.on
