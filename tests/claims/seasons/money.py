"""The moves on an account, for a state machine, with a tally that is kept outside Windrow."""

from collections import Counter
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from claims.accounts import debts, endings, payments, posting
from claims.accounts.entries import Account, load_accounts
from claims.accounts.plans import Order
from claims.accounts.positions import INSURED
from claims.models import Approval, Claim, Posting
from policies.models import InterestRate

picks = st.integers(0, 20)
CENT = Decimal("0.01")


class Money(RuleBasedStateMachine):
    """It needs `office`, `holder`, `today` and `reached`."""

    def open_the_books(self):
        # At 3.65%, a day costs a ten-thousandth.
        for year in range(2026, 2032):
            for month in (1, 7):
                InterestRate.objects.create(starts=date(year, month, 1), percent=Decimal("3.65"))
        # By posting, what it did to the balance. And by claim, what was voided.
        self.tally = {}
        self.voided = Counter()

    def claims_of_the_holder(self, **lookups):
        claims = Claim.objects.filter(unit__policy__policyholder=self.holder, **lookups)
        return list(claims.select_related("unit__policy").order_by("pk"))

    def one_of(self, pick, **lookups):
        claims = self.claims_of_the_holder(**lookups)
        return claims[pick % len(claims)] if claims else None

    @rule(pick=picks)
    def pay(self, pick):
        if not (claim := self.one_of(pick, balance__gt=0)):
            return
        by = self.office.supervisor
        plan = payments.pay(claim, Order(self.today), references={None: "1"}, by=by)
        assert plan.cash - plan.interest + plan.offset == claim.balance
        first = claim.settlements.order_by("version").first().signed_on
        most = (plan.cash - plan.interest) * max((self.today - first).days - 60, 0) / 10_000
        assert 0 <= plan.interest <= most + 6 * CENT
        for check in plan.checks:
            self.tally[check.posting.pk] = plan.interest - check.cash
            assert not self.claims_of_the_holder(balance__lt=0), "a check went out past a debt"
        self.reached["payments"] += len(plan.checks)
        self.reached["offsets"] += len(plan.offsets)

    @rule(pick=picks)
    def reverse(self, pick):
        standing = Posting.objects.filter(
            policyholder=self.holder, act__in=Posting.REVERSIBLE, reversal=None
        )
        if postings := list(standing.order_by("pk")):
            wrong = postings[pick % len(postings)]
            try:
                posting.reverse(wrong, reason="A slip", by=self.office.supervisor)
            except ValidationError:
                assert wrong.entries.filter(item="premium").exists()
                return
            self.tally.pop(wrong.pk, None)
            self.reached["reversals"] += 1

    @rule(pick=picks, part=st.sampled_from([0, 3, 7]))
    def recover(self, pick, part):
        if not (claim := self.one_of(pick, balance__lt=0)):
            return
        by = self.office.supervisor
        if Account.of(claim).positions(claim)[INSURED].debt.without_notice:
            debts.give_notice(claim, on=self.today, reason="Overpaid", by=by)
        if amount := round(-claim.balance * part / 10, 2):
            made = debts.record_repayment(
                claim, paid_on=self.today, reference="2", amount=amount, by=by
            )
            self.tally[made.pk] = amount
            self.reached["repayments"] += 1

    def void(self, pick):
        if claim := self.one_of(pick, approved__gt=0):
            endings.void(claim, clause="BP 27", reason="Fraud", by=self.office.supervisor)
            self.voided[claim.pk] += claim.approved
            self.reached["voidings"] += 1

    @invariant()
    def the_balance_is_what_was_approved_less_what_was_paid_and_offset(self):
        account = load_accounts([self.holder.pk])[self.holder.pk]
        approvals = Approval.objects.filter(settlement__claim__in=account.claims)
        approved = sum(each.amount_due for each in approvals) - sum(self.voided.values())
        claims = account.claims.values()
        assert approved == sum(claim.approved for claim in claims)
        positions = {claim: account.positions(claim)[INSURED] for claim in claims}
        charged = sum(e.amount for each in positions.values() for e in each.debt.accruals)
        charged += sum(each.unearned for each in positions.values())
        premium = sum(map(account.premium_offset, account.policies.values()))
        assert account.balance() == approved + sum(self.tally.values()) - premium - charged
        for policy in account.policies.values():
            assert 0 <= account.premium_offset(policy) <= policy.premium_owed
        for claim in claims:
            debt = positions[claim].debt
            assert claim.balance == account.balance(claim) == debt.credit - debt.owed
            assert claim.balance > 0 or not claim.payments.filter(paid_on=None, amount__gt=0)
            # With nothing approved and nothing owed, the insured has kept none of our money.
            is_clear = not (claim.approved or claim.balance or account.sum(claim, "offset"))
            assert not is_clear or claim.paid <= account.sum(claim, "recovered")
            assert not claim.is_settled or (claim.state == "approved") == bool(claim.balance)
