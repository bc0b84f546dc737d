"""The dates of a crop year, and the tables of them that Crop Provisions hold."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from .facts import Choice
from .traits import IRRIGATED, Trait, plain_words

MonthDay = tuple[int, int]

# In the order of the year.
DATE_NAMES = {
    "sales_closing_date": "Sales closing",
    "spring_sales_closing_date": "Spring sales closing",
    "cancellation_date": "Cancellation",
    "attachment_date": "Insurance attaches",
    "earliest_planting_date": "Earliest planting",
    "final_planting_date": "Final planting",
    "late_planting_end_date": "End of late planting",
    "acreage_reporting_date": "Acreage reporting",
    "production_reporting_date": "Production reporting",
    "end_of_insurance_date": "End of insurance",
    "contract_change_date": "Contract change, for next year",
    "termination_date": "Termination",
}


class Period(Choice):
    EARLY_SPRING = "early_spring", "Early spring"
    SPRING = "spring", "Spring"
    SUMMER = "summer", "Summer"
    FALL = "fall", "Fall"
    WINTER = "winter", "Winter"

    @classmethod
    def named_in(cls, name: str) -> "Period | None":
        words = plain_words(name).replace("summer fallow", "")
        return next((each for each in cls if re.search(rf"\b{each.label.lower()}\b", words)), None)

    @classmethod
    def among(cls, traits: Collection[str]) -> "Period | None":
        return next((each for each in cls if each in traits), None)


class Dated(NamedTuple):
    """A date and where it came from: a section of the Crop Provisions, unless said otherwise."""

    date: date
    source: str
    from_provisions: bool = True


@dataclass(frozen=True)
class Setting:
    """Where and how a crop is grown: what the Crop Provisions' tables are keyed by."""

    crop_year: int
    state: str
    county: str
    type: str = ""
    practice: str = ""
    county_has_fall_planting: bool = False
    # The traits that are stored for each. Where they are None, they are guessed from the names.
    type_traits: frozenset[str] | None = None
    practice_traits: frozenset[str] | None = None

    def has(self, trait: Trait) -> bool:
        if trait.of == "type":
            stored = self.type_traits
            name = self.type
        else:
            stored = self.practice_traits
            name = self.practice
        if stored is None:
            return trait.is_suggested_by(name)
        return trait.name in stored

    @property
    def period(self) -> Period | None:
        """RMA gives the planting period with the practice, or for canola with the type."""
        if self.practice_traits is None or self.type_traits is None:
            return Period.named_in(self.practice) or Period.named_in(self.type)
        return Period.among(self.practice_traits) or Period.among(self.type_traits)

    @property
    def has_fall_planting(self) -> bool:
        return self.county_has_fall_planting or self.period is Period.FALL

    @property
    def irrigated(self) -> bool:
        return self.has(IRRIGATED)

    def is_in(self, state: str, *counties: str) -> bool:
        return self.state == state and self.county.removesuffix(" County") in counties

    def this_year(self, month_day: MonthDay) -> date:
        return date(self.crop_year, *month_day)

    def year_before(self, month_day: MonthDay) -> date:
        return date(self.crop_year - 1, *month_day)


def contract_dates(
    setting: Setting,
    *,
    change: MonthDay,
    cancellation: MonthDay,
    sections: tuple[str, str],
    termination: MonthDay | None = None,
) -> dict[str, Dated]:
    """Cancellation comes before the crop year's planting, and termination a year after it.

    As in RMA's own files, the contract change date is the one that governs the next crop year.
    """
    if cancellation >= (7, 1):
        cancelled = setting.year_before(cancellation)
    else:
        cancelled = setting.this_year(cancellation)
    # The last contract change date up to next year's cancellation.
    if change > cancellation:
        changed = date(cancelled.year, *change)
    else:
        changed = date(cancelled.year + 1, *change)
    terminated = date(cancelled.year + 1, *(termination or cancellation))
    return {
        "contract_change_date": Dated(changed, sections[0]),
        "cancellation_date": Dated(cancelled, sections[1]),
        "termination_date": Dated(terminated, sections[1]),
    }


def acreage_report_due(
    reporting: date,
    *,
    final_planting: date | None,
    late_days: int,
    planted: date | None,
    prevented: bool,
) -> date:
    """The county's date, or the later one that BP 6(a)(3)(ii) or (iii) allows for a field."""
    grace = timedelta(days=5)
    if not final_planting:
        return reporting
    if prevented or (planted and planted > final_planting):
        late_period_ends = final_planting + timedelta(days=late_days)
        if late_days:
            return max(reporting, late_period_ends + grace)
        return reporting
    if planted and planted >= final_planting - grace and final_planting >= reporting - grace:
        return reporting + grace
    return reporting
