from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.urls import reverse

from claims.models import Posting
from policies.models import InterestRate
from tests.desk import Desk
from tests.office import words
from tests.pages import send


class Till(Desk):
    """A cabbage claim, which is owed $200,000 less $5 for each hundredweight harvested."""

    def at(self, year, month, day):
        self.clock.move_to(datetime(year, month, day, 17, tzinfo=UTC))
        self.sign_in()
        return self

    def worth(self, dollars, **typed):
        """Settle or correct it at this amount."""
        if self.claim().was_approved:
            send(self.client, self.url("claim-reopen"), reason="A ticket was misread.")
        for record in self.unit.production.filter(struck_at=None):
            self.send("production-strike", record.pk, reason="It was misread.")
        self.office.harvest(self.unit, Decimal(200_000 - dollars) / 5)
        assert self.settle(note="I have seen the tickets.", **typed) == dollars
        return self

    @property
    def payment_url(self):
        row = self.claim().payments.filter(amount__gt=0).latest("pk")
        return reverse("payment", args=[row.claim_id, row.pk])

    def preview(self):
        return words(self.supervisor.get(self.payment_url))

    def pay(self, **typed):
        """Returns the payee and the amount of each check."""
        before = len(self.checks_written())
        send(
            self.supervisor, self.payment_url, **{"reference": f"{self.unit.pk}-{before}", **typed}
        )
        return self.checks_written()[before:]

    def checks_written(self):
        postings = Posting.objects.filter(claim=self.claim(), act="payment").order_by("pk")
        return [(each.payee, -each.entries.get(item="paid").amount) for each in postings]

    def act(self, route, **typed):
        return send(self.supervisor, self.url(route), **typed)

    def reversal_url(self, act):
        claim = self.claim()
        posting = claim.postings.filter(act=act, reversal=None).latest("pk")
        return reverse("posting-reverse", args=[claim.pk, posting.pk])

    def reverse(self, act="payment"):
        return send(self.supervisor, self.reversal_url(act), reason="It was lost in the mail.")

    def statement(self):
        return words(self.supervisor.get(reverse("statement", args=[self.holder.pk])))

    def file(self, kind, **typed):
        return send(self.client, reverse(f"{kind}-new", args=[self.unit.policy_id]), **typed)

    def letter(self, subject):
        letter = self.claim().letters.filter(subject=subject).latest("pk")
        return words(self.client.get(letter.get_absolute_url()))

    @property
    def holder(self):
        return self.unit.policy.policyholder


@pytest.fixture
def till(office, clock):
    def make(policy=None, **elected):
        desk = Till(office, office.unit(policy=policy or office.policy(**elected)), clock)
        desk.notice()
        return desk

    return make


@pytest.fixture
def rates():
    InterestRate.objects.create(starts=date(2026, 7, 1), percent=5)
    InterestRate.objects.create(starts=date(2027, 1, 1), percent=4)


@pytest.fixture
def overpaid(till):
    """By $6,000, with its notice of March 1, 2027."""
    desk = till().worth(56_000)
    desk.pay()
    desk.at(2027, 3, 1).worth(50_000)
    desk.act("debt-notice")
    return desk
