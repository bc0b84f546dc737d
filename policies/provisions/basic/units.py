"""What a unit must be (BP 34)."""

from collections.abc import Mapping
from decimal import Decimal

ONE_PARCEL_ACRES = 660


def enterprise_fault(acres_by_farm: Mapping[str, Decimal]) -> str:
    """Why the reported acreage does not make an enterprise unit, if it does not."""
    if len(acres_by_farm) != 1 or sum(acres_by_farm.values()) >= ONE_PARCEL_ACRES:
        return ""
    return (
        f"An enterprise unit needs two farms or sections, or {ONE_PARCEL_ACRES} acres in one "
        "(BP 34(a)(2)). The lines do not show that."
    )
