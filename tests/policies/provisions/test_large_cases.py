import cProfile

import pytest

from policies.provisions import CROPS, CaseError, settle
from tests.large import with_lines


def calls(case):
    """A count of the work that no clock can disturb. Each turn of a generator is a call."""
    profile = cProfile.Profile()
    profile.runcall(settle, case)
    return sum(each.callcount for each in profile.getstats())


@pytest.mark.parametrize("crop", CROPS)
def test_ten_times_the_lines_is_no_more_than_ten_times_the_work(crop):
    settle(with_lines(crop, 1))
    assert calls(with_lines(crop, 300)) <= 10 * calls(with_lines(crop, 30))


def test_a_large_case_comes_to_the_sum_of_its_lines():
    # Each line: $150,000, less 10 cwt of its own and 5 of the pool at $10.
    assert settle(with_lines("cabbage", 300)).indemnity == 300 * 149_850


@pytest.mark.parametrize(("key", "limit"), [("lines", 25_000), ("production", 200_000)])
def test_a_case_past_the_limit_is_refused_before_it_is_read(key, limit):
    case = {**with_lines("cabbage", 1), key: ["not even valid"] * (limit + 1)}
    with pytest.raises(CaseError, match=f"It has {limit + 1:,} entries. The limit is {limit:,}."):
        settle(case)
