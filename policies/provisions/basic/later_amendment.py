"""The rule of November 2025 (90 FR 54523). Only its abstract is known, so none of it is applied."""

from collections.abc import Iterable
from datetime import date

CITATION = "90 FR 54523"
FIRST_CONTRACT_CHANGE = date(2025, 11, 30)
FIRST_YEAR = 2026
NOTICE = (
    f"A later amendment may apply. The rule of November 2025 ({CITATION}) ends bought-up prevented "
    "planting coverage, and touches quality adjustment and claims. Windrow does not hold its text, "
    "and applies none of it."
)


def may_apply(crop_year: int, next_contract_changes: Iterable[date | None]) -> bool:
    """A county's contract change date is next year's, so this year's was a year before it."""
    if crop_year != FIRST_YEAR:
        return crop_year > FIRST_YEAR
    a_year_later = FIRST_CONTRACT_CHANGE.replace(year=FIRST_CONTRACT_CHANGE.year + 1)
    return any(not change or change >= a_year_later for change in next_contract_changes)
