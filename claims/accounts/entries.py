"""A policyholder's account in memory: what is on it, and what is about to be."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from claims.models import Claim, Entry, Posting
from policies.book.records import grouped
from policies.models import Policy, Policyholder
from policies.models.compiled import Batch
from policies.provisions.basic.debts import Debt
from policies.provisions.basic.interest import Accrual
from policies.provisions.basic.numbers import cents, total
from policies.provisions.wording import dollars

from .positions import INSURED, Party, Position, transferees
from .vouchers import Act, Item, Voucher

# These follow from the other entries, and are brought up to date with each posting.
DERIVED = (Item.CHARGED, Item.UNEARNED)


def arithmetic(accruals: Iterable[Accrual]) -> str:
    return "; ".join(
        f"{each.text}: {each.arithmetic} = {dollars(each.amount)}" for each in accruals
    )


@dataclass
class Account:
    holder: Policyholder
    policies: dict[int, Policy]
    claims: dict[int, Claim]
    vouchers: list[Voucher]

    @classmethod
    def of(cls, claim: Claim) -> "Account":
        """The account that a claim is on. It holds that very claim object, and not a copy."""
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
        if claim:
            return self.sum(claim)
        return cents(total(each.amount for each in self.entries()))

    def standing(self, claim: Claim) -> list[Voucher]:
        """The vouchers that touch a claim, but for reversals and what they reversed."""
        undone = {each.posting.reverses_id for each in self.vouchers} - {None}
        return [
            each
            for each in self.vouchers
            if claim.pk in each.claim_ids
            and each.posting.pk not in undone
            and each.posting.act != Act.REVERSAL
        ]

    def positions(self, claim: Claim, as_of: date = date.max) -> dict[Party, Position]:
        """Where each payee stands, the insured first. `as_of` leaves out what is dated later."""
        vouchers = [each for each in self.standing(claim) if each.date_for(claim) <= as_of]
        parties = [INSURED, *transferees(vouchers)]
        return {party: Position(claim, vouchers, party) for party in parties}

    def debts(self, claim: Claim, on: date, *, as_of: date = date.max) -> dict[Party, Debt]:
        """The debt of each party who owes something, with interest to a day."""
        positions = self.positions(claim, as_of)
        return {
            party: position.accrued_to(on)
            for party, position in positions.items()
            if position.debt.owed
        }

    def payable(self, claim: Claim) -> Decimal:
        return cents(total(each.debt.credit for each in self.positions(claim).values()))

    def debtors(self) -> list[Claim]:
        """The claims on which the insured owes us, the oldest debt first."""
        debts = {claim: self.positions(claim)[INSURED].debt for claim in self.claims.values()}
        owing = [claim for claim, debt in debts.items() if debt.owed]
        return sorted(owing, key=lambda claim: (debts[claim].arose_on or date.min, claim.pk))

    def premium_offset(self, policy: Policy, claim: Claim | None = None) -> Decimal:
        taken = [each for each in self.entries() if each.policy_id == policy.pk]
        return cents(
            -total(each.amount for each in taken if not claim or each.claim_id == claim.pk)
        )

    def premium_owed(self, policy: Policy) -> Decimal:
        owed: Decimal = policy.premium_owed - self.premium_offset(policy)
        return owed

    def premiums_borne(self, claim: Claim) -> dict[Policy, Decimal]:
        """The premium that a claim has paid, by policy, with its own policy last."""
        policies = sorted(self.policies.values(), key=lambda each: each == claim.unit.policy)
        offsets = {policy: self.premium_offset(policy, claim) for policy in policies}
        return {policy: offset for policy, offset in offsets.items() if offset}

    def offset_in_excess(self, claim: Claim) -> dict[Policy, Decimal]:
        """What the claim bore of premium that its policy no longer says was owed."""
        return {
            policy: min(borne, -self.premium_owed(policy))
            for policy, borne in self.premiums_borne(claim).items()
            if self.premium_owed(policy) < 0
        }

    def add(self, voucher: Voucher) -> Voucher:
        """Add a voucher, and give it the entries of interest that follow from it."""
        self.vouchers.append(voucher)
        for claim_id in sorted(voucher.claim_ids):
            claim = self.claims[claim_id]
            positions = self.positions(claim).values()
            accruals = [accrual for each in positions for accrual in each.debt.accruals]
            charged = total(each.amount for each in accruals)
            text = f"Interest on the debt (BP 24). {arithmetic(accruals) or 'None is due'}"
            self._bring_up(voucher, claim, Item.CHARGED, charged, text)
            unearned = total(each.unearned for each in positions)
            text = f"Interest that we paid on what was not due (BP 26): {dollars(unearned)}"
            self._bring_up(voucher, claim, Item.UNEARNED, unearned, text)
        return voucher

    def _bring_up(
        self, voucher: Voucher, claim: Claim, item: str, whole: Decimal, text: str
    ) -> None:
        """Enter the difference between an item's `whole` and what has been entered of it."""
        entered = -self.sum(claim, item)
        if whole == entered:
            return
        if entered:
            text += f", less {dollars(entered)} entered before"
        entry = Entry(claim_id=claim.pk, item=item, amount=entered - whole, text=text)
        if item == Item.CHARGED:  # interest is listed before the receipt that pays it
            voucher.entries.insert(0, entry)
        else:
            voucher.entries.append(entry)


def _postings(holder_ids: list[int]) -> QuerySet[Posting]:
    return Posting.objects.filter(policyholder__in=holder_ids).order_by("pk")


def _entries(holder_ids: list[int]) -> QuerySet[Entry]:
    return Entry.objects.filter(posting__policyholder__in=holder_ids).order_by("pk")


def _approved_claims(holder_ids: list[int]) -> QuerySet[Claim]:
    claims = Claim.objects.filter(unit__policy__policyholder__in=holder_ids)
    return claims.filter(days_to_settle__isnull=False).select_related("unit").order_by("pk")


def _policies(holder_ids: list[int]) -> QuerySet[Policy]:
    policies = Policy.objects.filter(policyholder__in=holder_ids).select_related("county")
    return policies.defer("words", "search").order_by("crop_year", "pk")


def _holders(holder_ids: list[int]) -> QuerySet[Policyholder]:
    return Policyholder.objects.filter(pk__in=holder_ids).select_related("succession")


def load_accounts(holder_ids: Collection[int]) -> dict[int, Account]:
    wanted = list(holder_ids)
    # Each before what it refers to, so that one that is added meanwhile is never read in part.
    with Batch() as batch:
        postings = batch.rows(_postings, wanted)
        entries = batch.rows(_entries, wanted)
        claims = batch.rows(_approved_claims, wanted)
        policies = batch.rows(_policies, wanted)
        holders = batch.rows(_holders, wanted)

    accounts = {holder.pk: Account(holder, {}, {}, []) for holder in holders}
    for policy in policies:
        account = accounts[policy.policyholder_id]
        policy.policyholder = account.holder
        account.policies[policy.pk] = policy
    policies_by_id = {policy.pk: policy for policy in policies}
    for claim in claims:
        claim.unit.policy = policies_by_id[claim.unit.policy_id]
        accounts[claim.unit.policy.policyholder_id].claims[claim.pk] = claim
    entries_of = grouped(entries, "posting_id")
    for posting in postings:
        accounts[posting.policyholder_id].vouchers.append(Voucher(posting, entries_of[posting.pk]))
    return accounts
