"""The Drought Monitor's figures by county, cumulative or not."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise

from policies.formats.parsing import Habits, read_date, read_number

from .contents import Week

LEVELS = ("d0", "d1", "d2", "d3", "d4")
CUMULATIVE = "1"
CATEGORICAL = "2"
# Each share is rounded apart, so they do not add up exactly.
ROUNDING = Decimal("0.1")
TUESDAY = 1


def read_week(cells: Mapping[str, str], habits: Habits) -> Week:
    fips = re.fullmatch(r"(\d{4,5})([.,]0+)?", cells["fips"], re.ASCII)
    if not fips:
        raise ValueError(f"“{cells['fips']}” is not a county's FIPS code.")
    map_date = read_date(cells["mapdate"], habits)
    if map_date.weekday() != TUESDAY:
        raise ValueError(f"“{cells['mapdate']}” is not a Tuesday, as every map's date is.")
    none = read_number(cells["none"], habits)
    shares = [read_number(cells[level], habits) for level in LEVELS]
    if not all(0 <= share <= 100 + ROUNDING for share in (none, *shares)):
        raise ValueError("Its figures are not percentages of the county's area.")

    layout = cells.get("statisticformatid", "")[:1]
    # Where the row does not say which it is, the sum tells. If both would fit, they mean the same.
    if layout == CUMULATIVE or (layout != CATEGORICAL and not _is_whole(none, shares)):
        shares = [share - worse for share, worse in pairwise([*shares, Decimal(0)])]
    if min(shares) < -ROUNDING or not _is_whole(none, shares):
        raise ValueError("Its percentages do not add up to 100.")
    return Week(fips[1].zfill(5), map_date, [round(max(each, Decimal(0)), 2) for each in shares])


def _is_whole(none: Decimal, shares: list[Decimal]) -> bool:
    return abs(none + sum(shares) - 100) <= ROUNDING
