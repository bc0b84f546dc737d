"""Where one payee stands on a claim, found by playing its postings in the order of their dates."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from claims.models import Claim
from policies.provisions.basic.debts import Debt
from policies.provisions.basic.numbers import NO_DOLLARS, ZERO, cents, total

from .vouchers import Act, Item, Voucher


class Party(NamedTuple):
    """The insured, or a transferee who has been paid a part of the claim."""

    transfer_id: int | None = None
    name: str = ""
    address: str = ""
    part: Decimal = ZERO


INSURED = Party()


def transferees(vouchers: Sequence[Voucher]) -> list[Party]:
    checks = [each.posting for each in vouchers if each.posting.act == Act.PAYMENT]
    parties = {
        check.transfer_id: Party(check.transfer_id, check.payee, check.address, check.part)
        for check in checks
        if check.transfer_id
    }
    return list(parties.values())


def shared(voucher: Voucher, claim: Claim) -> Decimal:
    """What a voucher adds to the amount that the insured and any transferees divide."""
    own = [each for each in voucher.entries if each.claim_id == claim.pk]
    return total(
        each.amount
        for each in own
        if each.item in (Item.APPROVED, Item.VOIDED) or each.policy_id == claim.unit.policy_id
    )


class Position:
    """`vouchers` are the claim's that stand, in the order in which they were entered."""

    def __init__(self, claim: Claim, vouchers: Sequence[Voucher], party: Party = INSURED) -> None:
        self.claim = claim
        self.vouchers = vouchers
        self.party = party
        self.debt = Debt()
        # All that was ever to be paid to this party by check, interest aside.
        self.due = NO_DOLLARS
        # The interest that we paid on money which proved not to be due (BP 26).
        self.unearned = NO_DOLLARS
        self._checks: list[Voucher] = []
        changes = zip(vouchers, self._netted(self._changes()), strict=True)
        for voucher, change in sorted(changes, key=lambda pair: pair[0].date_for(claim)):
            self._play(voucher, change)

    @property
    def paid_of_it(self) -> Decimal:
        return total(each.posting.principal for each in self._checks)

    def accrued_to(self, on: date) -> Debt:
        self.debt.accrue(on)
        return self.debt

    def _own(self, voucher: Voucher, *items: str) -> Decimal:
        is_own = voucher.posting.transfer_id == self.party.transfer_id
        if is_own:
            return voucher.sum(*items, claim_id=self.claim.pk)
        return ZERO

    def _share_of(self, whole: Decimal) -> Decimal:
        if self.party.transfer_id:
            return cents(whole * self.party.part)
        return whole - total(cents(whole * each.part) for each in transferees(self.vouchers))

    def _changes(self) -> list[Decimal]:
        """What each voucher adds to this party's due.

        Parts are taken of the running total, so that no cent is lost to rounding.
        """
        whole = ZERO
        changes = []
        for voucher in self.vouchers:
            divided = shared(voucher, self.claim)
            change = self._share_of(whole + divided) - self._share_of(whole)
            if self.party == INSURED:
                items = (Item.APPROVED, Item.VOIDED, Item.PREMIUM, Item.OFFSET)
                change += voucher.sum(*items, claim_id=self.claim.pk) - divided
            changes.append(change)
            whole += divided
        return changes

    def _netted(self, changes: list[Decimal]) -> list[Decimal]:
        """What a later correction restores was never overpaid, and so bears no interest."""
        acts = [each.posting.act for each in self.vouchers]
        decisions = [place for place, act in enumerate(acts) if act in (Act.APPROVAL, Act.VOIDING)]
        for count, later in enumerate(decisions):
            for earlier in reversed(decisions[:count]):
                restored = max(min(changes[later], -changes[earlier]), ZERO)
                changes[later] -= restored
                changes[earlier] += restored
        return changes

    def _play(self, voucher: Voucher, change: Decimal) -> None:
        debt = self.debt
        on = voucher.date_for(self.claim)
        # An offset can also take money that we were only giving back, which was never due.
        if voucher.posting.act == Act.OFFSET:
            unpaid = max(self.due - self.paid_of_it, ZERO)
            self.due += max(change, -unpaid)
        else:
            self.due += change
        if self._own(voucher, Item.PAID):
            self._checks.append(voucher)
        before = self.unearned
        self.unearned = self._unearned()
        moved = change + self._own(voucher, Item.INTEREST, Item.PAID) - (self.unearned - before)
        if moved:
            debt.move(on, moved)
        if costs := self._own(voucher, Item.COSTS):
            debt.add_costs(-costs)
        if received := self._own(voucher, Item.REPAID, Item.RECOVERED):
            debt.receive(on, received)
        if voucher.posting.act == Act.NOTICE:
            debt.give_notice(on)

    def _unearned(self) -> Decimal:
        """The last dollars that were paid are the first that were not due."""
        excess = self.paid_of_it - self.due
        unearned = NO_DOLLARS
        for check in reversed(self._checks):
            principal = check.posting.principal
            part = min(excess, principal)
            if part > 0:
                unearned += cents(check.sum(Item.INTEREST) * part / principal)
                excess -= part
        return unearned
