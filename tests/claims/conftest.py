from decimal import Decimal

import pytest

from tests.desk import Desk

# At 75% coverage, 100 acres are insured for 30,000 cwt at $5, or 150,000 lb at $0.20.
YIELDS_AT_75 = {"cabbage": 400, "canola": 2000}


@pytest.fixture
def farm(office, clock):
    """A unit at the office's usual 50% coverage, or at 75%."""

    def make(crop, *lines, at_75=False, policy=None, plan=None, **fields):
        elected = {"coverage_level": Decimal("0.75")} if at_75 else {}
        policy = policy or office.policy(crop, **elected, **({"plan": plan} if plan else {}))
        usual = {"approved_yield": YIELDS_AT_75[crop]} if at_75 else {}
        lines = [{**usual, **line} for line in lines or [{}]]
        return Desk(office, office.unit(crop, *lines, policy=policy, **fields), clock)

    return make
