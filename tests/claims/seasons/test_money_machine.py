"""One insured's claims on two policies, settled, corrected, paid and recovered at random.

A whole season seldom gets as far as a second correction, so this starts where the loss is known.
"""

from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from hypothesis import strategies as st
from hypothesis.stateful import initialize, rule

from appraisals import entries
from claims import lifecycle

from .money import Money, picks
from .playing import play

pytestmark = pytest.mark.slow

# A unit's guarantee, of which the claim is some tenths.
GUARANTEED = {"cabbage": 4000, "canola": 100_000}
tenths = st.sampled_from([0, 1, 3, 6, 8])


class Books(Money):
    def __init__(self, office, clock, reached):
        super().__init__()
        self.office = office
        self.clock = clock
        self.reached = reached
        self.undone = transaction.atomic()
        self.undone.__enter__()
        clock.move_to(datetime(2026, 8, 5, 17, tzinfo=UTC))

    def teardown(self):
        transaction.set_rollback(True)
        self.undone.__exit__(None, None, None)

    @property
    def today(self):
        return self.units[0].policy.county.today()

    @initialize(premiums=st.tuples(*[st.sampled_from([0, 1500, 9000])] * 2), part=tenths)
    def insure(self, premiums, part):
        self.open_the_books()
        first = self.office.policy("cabbage", premium_owed=Decimal(premiums[0]))
        self.holder = first.policyholder
        second = self.office.policy("canola", holder=self.holder, premium_owed=Decimal(premiums[1]))
        self.units = [self.office.unit("cabbage", {"acres": 10}, policy=first) for _ in range(2)]
        self.units.append(self.office.unit("canola", policy=second))
        for place, unit in enumerate(self.units):
            self.office.notice(unit)
            self.settle(place, 8 - part // 2)
        self.pay(0)
        self.settle(0, part)
        self.recover(0, 3)

    @rule(place=st.integers(0, 2), part=tenths)
    def settle(self, place, part):
        unit = self.units[place]
        if (claim := unit.claims.get()).was_approved:
            lifecycle.reopen(claim, reason="A correction")
            self.reached["corrections"] += 1
        for record in unit.production.filter(struck_at=None):
            entries.strike(record, by=self.office.adjuster, reason="Misread")
        self.office.harvest(unit, GUARANTEED[unit.policy.crop] * (10 - part) // 10)
        self.office.submit(unit, outcome="final")
        assert self.office.approve(unit, note="Seen.").approved == 2000 * part

    @rule(days=st.sampled_from([10, 35, 70]))
    def wait(self, days):
        self.clock.shift(timedelta(days=days))

    @rule(pick=picks)
    def find_fraud(self, pick):
        if pick % 2 == 0:
            self.void(pick)


def test_an_account_always_balances(office, clock):
    reached = Counter()
    play(lambda: Books(office, clock, reached), steps=30)
    print(dict(reached))
    moves = ("corrections", "payments", "offsets", "reversals", "repayments", "voidings")
    assert all(reached[move] for move in moves)
