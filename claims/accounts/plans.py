"""What paying a claim would do: its offsets, its payees, and the interest of each."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.core.exceptions import NON_FIELD_ERRORS

from claims.models import Claim, Payment
from policies.book import payees
from policies.models import Policy, Transfer
from policies.office.settings import interest_rates
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.interest import MissingRateError, accruals
from policies.provisions.basic.numbers import ZERO, cents, total
from policies.provisions.wording import day, dollars

from .entries import Account, arithmetic
from .positions import INSURED, shared
from .posting import premium_words
from .transfers import Division
from .vouchers import Act, Item, Voucher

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
    # To pay one approval's part of the balance, and leave the others'.
    only: Payment | None = None


class PremiumChoice(NamedTuple):
    policy: Policy
    # Negative where more was offset than the policy now says was owed.
    owed: Decimal
    is_usual: bool


class Plan:
    """Making one adds its vouchers to the account in memory, and stores nothing."""

    def __init__(self, account: Account, claim: Claim, order: Order) -> None:
        self.account = account
        self.claim = claim
        self.order = order
        self.policy = claim.unit.policy
        self.vouchers: list[Voucher] = []
        self.warnings: list[str] = []
        # By the name of the field that would put it right.
        self.problems: dict[str, str] = {}
        self.lacks_a_rate = False
        self.premium_choices: list[PremiumChoice] = []
        self.transfers_in_doubt: list[Transfer] = []
        self.unpaid = list(claim.payments.filter(paid_on=None, amount__gt=0).order_by("pk"))
        self.covers, self.held_back = self._scope()
        self.balance = account.payable(claim) - self.held_back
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
        figures = [
            (each.posting.payee, sorted(each.claim_ids), f"{each.sum()}") for each in self.vouchers
        ]
        shown = hashlib.sha256(repr((self.claim.pk, figures)).encode()).hexdigest()[:16]
        return f"{shown}:{self.interest}"

    def was_shown_as(self, digest: str) -> bool:
        """Whether the payer saw this plan. Interest that has since fallen away is no surprise."""
        if self.interest:
            return digest == self.digest
        return digest.partition(":")[0] == self.digest.partition(":")[0]

    def _scope(self) -> tuple[list[Payment], Decimal]:
        """The payments that this covers, and the amount of the rest, which is held back.

        A check pays nothing that was agreed after its day.
        """
        order = self.order
        covers = [
            each
            for each in self.unpaid
            if each.agreed_on <= order.paid_on and order.only in (None, each)
        ]
        rest = total(each.amount for each in self.unpaid if each not in covers)
        if rest < self.account.payable(self.claim) or not rest:
            return covers, rest
        agreed_on = max(each.agreed_on for each in self.unpaid)
        if agreed_on > order.paid_on:
            self.problems["paid_on"] = f"The amount was agreed later, on {day(agreed_on)}."
        return self.unpaid, ZERO

    def _make(self) -> None:
        is_offset = self.claim.kind != ClaimKind.REPLANT  # BP 2(e) spares a replanting payment
        # A check that has gone out had nothing more taken from it.
        spoken_for = self.order.written_for or ZERO
        self._give_back_premium()
        if is_offset:
            owed = self.account.premium_owed(self.policy)
            self._offset_premium(self.policy, max(min(owed, self.balance - spoken_for), ZERO))
        left, theirs = self._divide()
        if is_offset and left > spoken_for:
            left -= self._offset_debts(left - spoken_for)
            left -= self._offset_other_premiums(left - spoken_for)
        self._pay_the_insured(left)
        for transfer, part, due in theirs:
            self._pay(
                due, payee=transfer.name, address=transfer.address, transfer=transfer, part=part
            )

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
        approvals = [
            each for each in self.account.standing(claim) if each.posting.act == Act.APPROVAL
        ]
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

    def _give_back_premium(self) -> None:
        for policy, excess in self.account.offset_in_excess(self.claim).items():
            self.warnings.append(
                f"{dollars(excess)} more premium was offset than policy {policy} now says was owed."
            )
            if self._is_chosen(PremiumChoice(policy, -excess, is_usual=False)):
                self._offset_premium(policy, -excess)

    def _offset_other_premiums(self, left: Decimal) -> Decimal:
        taken = ZERO
        for policy in self.account.policies.values():
            owed = self.account.premium_owed(policy)
            if policy == self.policy or owed <= 0:
                continue
            may_be_billed = policy.crop_year <= self.order.paid_on.year
            if policy.crop_year >= self.order.paid_on.year and taken < left:
                self.warnings.append(
                    f"Premium is owed on policy {policy}. It is offset only if it has been billed, "
                    "or the insured agrees (BP 2(e)(4))."
                )
            if self._is_chosen(PremiumChoice(policy, owed, is_usual=may_be_billed)):
                taken += self._offset_premium(policy, min(owed, left - taken))
        return taken

    def _offset_debts(self, left: Decimal) -> Decimal:
        account = self.account
        taken = ZERO
        on = self.order.paid_on
        for other in account.debtors():
            # The insured pays no interest for the time that we take over a signed claim.
            latest = max(each.date_for(other) for each in account.standing(other))
            since = max(min(self._last_signed_on(), on), latest)
            amount = left - taken
            for debts in (account.debts(other, on, as_of=on), account.debts(other, since)):
                owed = debts[INSURED].owed if INSURED in debts else ZERO
                amount = min(amount, owed)
            if not amount:
                continue
            voucher = Voucher.of(self.claim, Act.OFFSET, on, counts_from=since)
            owed_on = f"claim {other.pk}, policy {other.unit.policy}"
            voucher.enter(Item.OFFSET, -amount, f"Offset against the debt on {owed_on} (BP 2(e))")
            words = f"Recovered from claim {self.claim.pk}, as of {day(since)} (BP 2(e))"
            self._add(voucher.enter(Item.RECOVERED, amount, words, claim_id=other.pk))
            taken += amount
        return taken

    def _last_signed_on(self) -> date:
        approved = self.claim.settlements.filter(approval__amount_due__gt=0).order_by("version")
        return approved.values_list("signed_on", flat=True).last() or self.order.paid_on

    # Transfers

    def _divide(self) -> tuple[Decimal, list[tuple[Transfer, Decimal, Decimal]]]:
        """What is the insured's; and each transferee, with their part and what they are due."""
        account = self.account
        claim = self.claim
        positions = account.positions(claim)
        paid_before = {party.transfer_id: party for party in positions if party.transfer_id}
        left = positions[INSURED].debt.credit - self.held_back
        whole = total(shared(each, claim) for each in account.standing(claim)) - self.held_back
        division = Division(claim, positions, self.order.transferred)
        theirs = []
        self.transfers_in_doubt = division.in_doubt
        self.warnings += division.warnings
        self.problems |= division.problems
        for transfer, part in division.parts.items():
            if party := paid_before.get(transfer.pk):
                later = cents(self.held_back * part)
                due = positions[party].debt.credit - later
                left = left + later
            else:
                due = min(cents(whole * part), left)
                left -= max(due, ZERO)
            theirs.append((transfer, part, max(due, ZERO)))
        return max(left, ZERO), theirs

    # Checks

    def _pay_the_insured(self, amount: Decimal) -> None:
        order = self.order
        holder = self.policy.policyholder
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
        self, amount: Decimal, *, payee: str, written_for: Decimal | None = None, **columns: Any
    ) -> None:
        if not amount and not written_for:
            return
        principal = self._bearing_interest(amount, columns.get("transfer"))
        interest, how = self._interest(principal)
        if written_for and written_for < amount + interest:
            self.problems["written_for"] = (
                f"That is less than the {dollars(amount + interest)} due."
            )
        elif written_for:
            most = self._most_unpaid()
            interest_on_most, _ = self._interest(most)
            if written_for > most + interest_on_most:
                self.problems["written_for"] = "That is more than was ever approved and unpaid."
        columns |= {"payee": payee, "remark": how, "principal": principal}
        voucher = Voucher.of(self.claim, Act.PAYMENT, self.order.paid_on, **columns)
        voucher.enter(Item.INTEREST, interest, f"Interest (BP 26). {how}")
        paid = written_for or (amount + interest)
        self._add(voucher.enter(Item.PAID, -paid, f"Paid to {payee}"))

    def _bearing_interest(self, amount: Decimal, transfer: Transfer | None) -> Decimal:
        """How much of an amount bears interest. What only gives back a repayment bears none."""
        transfer_id = transfer.pk if transfer else None
        for party, position in self.account.positions(self.claim).items():
            if party.transfer_id == transfer_id:
                return max(min(amount, position.due - position.paid_of_it), ZERO)
        return amount

    def _most_unpaid(self) -> Decimal:
        """The highest that the claim's balance has been since its last check."""
        balance = most = ZERO
        for voucher in self.account.standing(self.claim):
            balance += voucher.sum(claim_id=self.claim.pk)
            if voucher.posting.act == Act.PAYMENT:
                most = balance
            else:
                most = max(most, balance)
        return most

    def _interest(self, amount: Decimal) -> tuple[Decimal, str]:
        if self.order.insured_caused_delay:
            return ZERO, NO_INTEREST
        claim = self.claim
        paid_on = self.order.paid_on
        signed = claim.interest_counts_from or claim.settlements.earliest("version").signed_on
        try:
            periods = accruals(amount, claimed=signed, paid=paid_on, rates=interest_rates())
        except MissingRateError as error:
            self.problems["paid_on"] = f"Interest is due. {error}"
            self.lacks_a_rate = True
            return ZERO, ""
        return total(each.amount for each in periods), arithmetic(periods)
