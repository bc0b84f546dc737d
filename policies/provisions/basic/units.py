"""What a unit must be (BP 34)."""

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate

from ..wording import trimmed
from .numbers import ZERO, total

ONE_PARCEL_ACRES = 660
PARCEL_ACRES = Decimal(20)
PARCEL_PART = Decimal("0.20")


def enterprise_fault(acres_by_farm: Mapping[str, Decimal]) -> str:
    """Why the reported acreage does not make an enterprise unit, if it does not."""
    if len(acres_by_farm) != 1 or sum(acres_by_farm.values()) >= ONE_PARCEL_ACRES:
        return ""
    return (
        f"An enterprise unit needs two farms or sections, or {ONE_PARCEL_ACRES} acres in one "
        "(BP 34(a)(2)). The lines do not show that."
    )


def too_few_in_a_parcel(planted_by_parcel: Mapping[str, Decimal], prevented: Decimal = ZERO) -> str:
    """BP 34(a)(2)(ii), for two parcels or more. Small ones may be put together to make two."""
    sizes = sorted(planted_by_parcel.values(), reverse=True)
    if len(sizes) < 2 or not 0 < sizes[0] < ONE_PARCEL_ACRES:
        return ""
    whole = total(sizes)
    least = min(PARCEL_ACRES, (whole + prevented) * PARCEL_PART)
    # Taking the largest first, a group that just reaches the least leaves the most for the other.
    first_group = next((acres for acres in accumulate(sizes) if acres >= least), whole)
    if whole - first_group >= least:
        return ""
    return (
        f"An enterprise unit needs two parcels of {trimmed(least)} acres each, planted, or "
        f"{ONE_PARCEL_ACRES} acres in one (BP 34(a)(2)). Beside the largest, it has "
        f"{trimmed(whole - sizes[0])}."
    )


def cat_unit_of(share: Decimal, landlord: str) -> str | None:
    """What the land of one CAT unit has in common (CAT 3). None where that is not known."""
    if share == 1:
        return "own"
    name = " ".join(re.findall(r"\w+", landlord.casefold()))
    if not name:
        return None
    return f"leased:{name}"
