"""What paying a claim would do: its offsets, its payees, and the interest of each."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS

from claims.dossier import load_dossiers
from claims.models import Claim
from policies.book import payees
from policies.models import Policy, Transfer
from policies.office.settings import interest_rates
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.interest import MissingRateError, accruals
from policies.provisions.basic.numbers import ONE, ZERO, cents, total
from policies.provisions.wording import day, dollars, percent

from .entries import Account, Act, Item, Voucher, arithmetic
from .posting import premium_words

NO_INTEREST = "None: the insured's missing information caused the delay."


@dataclass(frozen=True)
class Order:
    """What the person who pays has said."""

    paid_on: date
    insured_caused_delay: bool = False
    # By policy id, the answer to each `PremiumChoice`.
    premiums: Mapping[int, bool] = field(default_factory=dict)
    # By id, the part of this claim that a transfer takes, where the file cannot say.
    transferred: Mapping[int, Decimal] = field(default_factory=dict)
    # The one to whom all the joint payees have agreed in writing (BP 29(d)(1)).
    sole_payee: str = ""
    # The insured's check, where it was written for more than has since been found due.
    written_for: Decimal | None = None
    # What is left on the claim for another payment.
    held_back: Decimal = ZERO


class PremiumChoice(NamedTuple):
    policy: Policy
    # Negative where more was offset than the policy now says was owed.
    owed: Decimal
    is_usual: bool


class Plan:
    """Making one adds its vouchers to the account in memory, and stores nothing."""

    def __init__(self, account: Account, claim: Claim, order: Order) -> None:
        self.account, self.claim, self.order = account, claim, order
        self.policy = claim.unit.policy
        self.vouchers: list[Voucher] = []
        self.warnings: list[str] = []
        # By the name of the field that would put it right.
        self.problems: dict[str, str] = {}
        self.premium_choices: list[PremiumChoice] = []
        self.transfers_in_doubt: list[Transfer] = []
        self.balance = account.balance(claim) - order.held_back
        assignments = self.policy.assignments.order_by("pk")
        self.joint_payees = payees.joint_payees(self.policy, assignments, order.paid_on)
        self._warn()
        self._make()

    @property
    def checks(self) -> list[Voucher]:
        return [each for each in self.vouchers if each.posting.act == Act.PAYMENT]

    @property
    def offsets(self) -> list[Voucher]:
        return [each for each in self.vouchers if each.posting.act == Act.OFFSET]

    @property
    def interest(self) -> Decimal:
        return cents(total(each.sum(Item.INTEREST) for each in self.checks))

    @property
    def offset(self) -> Decimal:
        return cents(ZERO - total(each.sum() for each in self.offsets))

    @property
    def cash(self) -> Decimal:
        return cents(total(each.cash for each in self.checks))

    @property
    def digest(self) -> str:
        """Stands for who is paid what, so that nothing is recorded that was not shown."""
        figures = [(e.posting.payee, sorted(e.claim_ids), f"{e.sum()}") for e in self.vouchers]
        shown = hashlib.sha256(repr((self.claim.pk, figures)).encode()).hexdigest()[:16]
        return f"{shown}:{self.interest}"

    def was_shown_as(self, digest: str) -> bool:
        """Interest that has fallen away is no surprise."""
        if self.interest:
            return digest == self.digest
        return digest.partition(":")[0] == self.digest.partition(":")[0]

    def _make(self) -> None:
        is_offset = self.claim.kind != ClaimKind.REPLANT  # BP 2(e) spares a replanting payment
        left = self.balance
        if is_offset:
            left -= self._offset_own_premium(left)
        theirs = []
        for transfer, due in list(self._due_to_transferees()):
            theirs.append((transfer, min(due, left)))
            left -= min(due, left)
        if is_offset:
            left -= self._offset_debts(left)
            left -= self._offset_other_premiums(left)
        self._pay_the_insured(left)
        for transfer, due in theirs:
            self._pay(due, payee=transfer.name, address=transfer.address, transfer=transfer)

    def _warn(self) -> None:
        claim = self.claim
        if claim.is_being_worked or claim.is_in_review:
            self.warnings.append(
                "A correction is under way. This pays what was approved before it."
            )
        elif claim.estimate and claim.estimate < 0:
            self.warnings.append(
                f"With today's facts the claim comes to {dollars(-claim.estimate)} less. Correct "
                "it first, or that will have to be recovered."
            )
        approvals = [e for e in self.account.standing(claim) if e.posting.act == Act.APPROVAL]
        if approvals and approvals[-1].posting.payee != payees.jointly(self.joint_payees):
            self.warnings.append(
                f"The payee has changed since the approval, when it was "
                f"{approvals[-1].posting.payee}. The policy's history says who changed it."
            )

    # Offsets

    def _add(self, voucher: Voucher) -> None:
        self.vouchers.append(self.account.add(voucher))

    def _offset_premium(self, policy: Policy, amount: Decimal) -> Decimal:
        if amount:
            voucher = Voucher.of(self.claim, Act.OFFSET, self.order.paid_on)
            words = premium_words(amount, policy.number)
            self._add(voucher.enter(Item.PREMIUM, -amount, words, policy_id=policy.pk))
        return amount

    def _is_chosen(self, choice: PremiumChoice) -> bool:
        self.premium_choices.append(choice)
        return self.order.premiums.get(choice.policy.pk, choice.is_usual)

    def _offset_own_premium(self, left: Decimal) -> Decimal:
        """The approval took what was owed then. More may be owed by now, or less."""
        policy, owed = self.policy, self.account.premium_owed(self.policy)
        if owed >= 0:
            return self._offset_premium(policy, min(owed, left))
        if not (excess := min(-owed, self.account.premium_offset(policy, self.claim))):
            return ZERO
        self.warnings.append(
            f"{dollars(excess)} more premium was offset than the policy now says was owed."
        )
        is_given_back = self._is_chosen(PremiumChoice(policy, -excess, is_usual=False))
        return self._offset_premium(policy, -excess if is_given_back else ZERO)

    def _offset_other_premiums(self, left: Decimal) -> Decimal:
        taken = ZERO
        for policy in self.account.policies.values():
            owed = self.account.premium_owed(policy)
            if policy == self.policy or owed <= 0:
                continue
            may_be_billed = policy.crop_year <= self.order.paid_on.year
            if self._is_chosen(PremiumChoice(policy, owed, is_usual=may_be_billed)):
                taken += self._offset_premium(policy, min(owed, left - taken))
        return taken

    def _offset_debts(self, left: Decimal) -> Decimal:
        taken, on = ZERO, self.order.paid_on
        for other in self.account.debtors():
            debt = self.account.debt(other, on)
            is_later = debt.arose_on and debt.arose_on > on
            if is_later or not (amount := min(debt.owed, left - taken)):
                continue
            # Never before a receipt that is on file, whose interest is already settled.
            latest = max(each.posting.on for each in self.account.standing(other))
            voucher = Voucher.of(self.claim, Act.OFFSET, max(on, latest))
            owed_on = f"claim {other.pk}, policy {other.unit.policy}"
            voucher.enter(Item.OFFSET, -amount, f"Offset against the debt on {owed_on} (BP 2(e))")
            words = f"Recovered from claim {self.claim.pk} (BP 2(e))"
            self._add(voucher.enter(Item.RECOVERED, amount, words, claim_id=other.pk))
            taken += amount
        return taken

    # Transfers

    def _due_to_transferees(self) -> Iterator[tuple[Transfer, Decimal]]:
        """Each one's part of all that was approved, after premium, less what it has been paid."""
        account, claim = self.account, self.claim
        net = account.sum(claim, Item.APPROVED, Item.VOIDED)
        net -= account.premium_offset(self.policy, claim)
        parts = dict(self._parts_transferred())
        if total(parts.values()) > ONE:
            self.problems[NON_FIELD_ERRORS] = "The transfers come to more than the whole claim."
        for transfer, part in parts.items():
            checks = [e for e in account.standing(claim) if e.posting.transfer_id == transfer.pk]
            yield transfer, max(cents(net * part) + total(each.sum() for each in checks), ZERO)

    def _parts_transferred(self) -> Iterator[tuple[Transfer, Decimal]]:
        if not (transfers := list(self.policy.transfers.order_by("pk"))):
            return
        dossiers = load_dossiers([self.policy.pk])
        claim = dossiers.claim(self.claim)
        units = {unit.pk for unit in dossiers.units_of(claim)}
        days = [
            when
            for cause in dossiers.causes(claim)
            for when in (cause.known_by, cause.ended_on or cause.known_by)
        ]
        for transfer in (each for each in transfers if each.unit_id in (None, *units)):
            named, since = f"The transfer of {transfer}", transfer.counts_from
            if not since:
                self.warnings.append(f"{named} has no written approval, so it counts for nothing.")
            elif days and all(when and when < since for when in days):
                self.warnings.append(f"{named} counts from {day(since)}, after the loss (BP 28).")
            elif (
                days
                and all(e and e >= since for e in days)
                and not (transfer.unit_id and len(units) > 1)
            ):
                self.warnings.append(f"{named} counts from {day(since)}, before the loss (BP 28).")
                yield transfer, transfer.part
            else:
                yield transfer, self._part_in_doubt(transfer)

    def _part_in_doubt(self, transfer: Transfer) -> Decimal:
        self.transfers_in_doubt.append(transfer)
        part, name = self.order.transferred.get(transfer.pk), f"transfer{transfer.pk}"
        if part is None:
            self.problems[name] = (
                f"The transfer of {transfer} may cover only some of this loss. Say what part of "
                "the claim is the transferee's."
            )
        elif not 0 <= part <= transfer.part:
            self.problems[name] = f"Give from 0% to the {percent(transfer.part)} transferred."
        return part or ZERO

    # Checks

    def _pay_the_insured(self, amount: Decimal) -> None:
        order, holder = self.order, self.policy.policyholder
        to = payees.addressee(holder, order.paid_on)
        if to == holder and holder.successor and holder.successor.ended_on <= order.paid_on:
            self.problems[NON_FIELD_ERRORS] = (
                f"{holder} has no successor yet (BP 2(g)). Name one on the policyholder's page."
            )
        if order.sole_payee and order.sole_payee not in self.joint_payees:
            self.problems["sole_payee"] = "That is not one of the joint payees."
        payee = order.sole_payee or payees.jointly(self.joint_payees)
        address = to.address if order.sole_payee in ("", to.name) else ""
        self._pay(amount, payee=payee, address=address, written_for=order.written_for)

    def _pay(
        self, amount: Decimal, *, payee: str, written_for: Decimal | None = None, **columns: object
    ) -> None:
        if not amount and not written_for:
            return
        interest, how = self._interest(amount)
        if written_for and written_for < amount + interest:
            self.problems["written_for"] = (
                f"That is less than the {dollars(amount + interest)} due."
            )
        elif written_for and written_for > self._most_ever_approved() + interest:
            self.problems["written_for"] = "That is more than was ever approved and unpaid."
        voucher = Voucher.of(
            self.claim, Act.PAYMENT, self.order.paid_on, payee=payee, remark=how, **columns
        )
        voucher.enter(Item.INTEREST, interest, f"Interest (BP 26). {how}")
        self._add(voucher.enter(Item.PAID, -(written_for or amount + interest), f"Paid to {payee}"))

    def _most_ever_approved(self) -> Decimal:
        balance = most = ZERO
        for voucher in self.account.standing(self.claim):
            balance += voucher.sum(claim_id=self.claim.pk)
            most = max(most, balance)
        return most

    def _interest(self, amount: Decimal) -> tuple[Decimal, str]:
        if self.order.insured_caused_delay:
            return ZERO, NO_INTEREST
        claim, paid_on = self.claim, self.order.paid_on
        signed = claim.interest_counts_from or claim.settlements.earliest("version").signed_on
        try:
            periods = accruals(amount, claimed=signed, paid=paid_on, rates=interest_rates())
        except MissingRateError as error:
            self.problems["paid_on"] = f"Interest is due. {error}"
            return ZERO, ""
        return total(each.amount for each in periods), arithmetic(periods)
