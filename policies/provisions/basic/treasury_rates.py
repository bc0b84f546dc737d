"""The Treasury's half-yearly rates under the Contract Disputes Act, for BP 26."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple


class PublishedRate(NamedTuple):
    percent: Decimal
    # The notice in the Federal Register.
    source: str


PUBLISHED = {
    date(2021, 1, 1): PublishedRate(Decimal("0.875"), "FR Doc. 2021-01681"),
    date(2021, 7, 1): PublishedRate(Decimal("1.125"), "86 FR 38813 (2021-15613)"),
    date(2022, 1, 1): PublishedRate(Decimal("1.625"), "FR Doc. 2022-00391"),
    date(2022, 7, 1): PublishedRate(Decimal("4.000"), "FR Doc. 2022-16453"),
    date(2023, 1, 1): PublishedRate(Decimal("4.625"), "FR Doc. 2023-02104"),
    date(2023, 7, 1): PublishedRate(Decimal("4.875"), "FR Doc. 2023-17450"),
    date(2024, 1, 1): PublishedRate(Decimal("4.875"), "FR Doc. 2024-04833"),
    date(2024, 7, 1): PublishedRate(Decimal("4.875"), "89 FR 58467 (2024-15721)"),
    date(2025, 1, 1): PublishedRate(Decimal("4.625"), "90 FR 10678 (2025-02986)"),
    date(2025, 7, 1): PublishedRate(Decimal("4.625"), "FR Doc. 2025-14441"),
    date(2026, 1, 1): PublishedRate(Decimal("4.125"), "FR Doc. 2026-02176"),
}
