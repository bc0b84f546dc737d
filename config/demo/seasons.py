"""When each place grows its crop. The months are the real ones; every figure is made up."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from policies.provisions.basic.dates import MonthDay

# Live stories look back three weeks, and need a crop that was up by then and is not yet ripe.
ESTABLISHED_AFTER = timedelta(days=35)
RIPE_WITHIN = timedelta(days=15)
# The time that it takes to bring in the tickets, and then to settle a season's claims.
TICKETS_IN_AFTER = timedelta(days=16)
SETTLED_AFTER = timedelta(days=100)

DROUGHT = "11"
HEAT = "12"
IRRIGATION_FAILED = "13"
HAIL = "21"
RAIN = "31"
FREEZE = "42"
WIND = "61"


@dataclass(frozen=True)
class Cropping:
    """One crop in one county and planting period, in any year."""

    county: str
    next_county: str
    crop: str
    type: str
    practice: str
    usual_cause: str
    # In the order in which they come. The last is in the crop year, unless the next field says not.
    calendar: dict[str, MonthDay] = field(hash=False)
    # In the south, a crop year begins with what is planted and picked the year before.
    ends_a_year_early: bool = False

    def in_year(self, crop_year: int) -> "Season":
        return Season(self, crop_year)


@dataclass(frozen=True)
class Season:
    cropping: Cropping
    crop_year: int

    @property
    def dates(self) -> dict[str, date]:
        """The calendar's days, each in its year: that is found by walking back from the last."""
        calendar = self.cropping.calendar
        year = self.crop_year
        following = (12, 31)
        if self.cropping.ends_a_year_early:
            year -= 1
        dates = {}
        for name in reversed(calendar):
            if calendar[name] > following:
                year -= 1
            following = calendar[name]
            dates[name] = date(year, *following)
        return dates

    @property
    def begins(self) -> date:
        return self.dates.get("planted") or self.dates["attachment_date"]

    @property
    def harvest(self) -> date:
        return self.dates["harvested"]

    @property
    def is_annual(self) -> bool:
        return "planted" in self.cropping.calendar

    def but(self, **changes: Any) -> "Season":
        """The same season in another county, or for another type."""
        return Season(replace(self.cropping, **changes), self.crop_year)

    def part_way(self, fraction: float) -> date:
        return self.begins + (self.harvest - self.begins) * fraction


def _annual(
    closing: MonthDay,
    earliest: MonthDay,
    planted: MonthDay,
    final: MonthDay,
    reporting: MonthDay,
    harvested: MonthDay,
) -> dict[str, MonthDay]:
    """The end of insurance is left to the Crop Provisions."""
    return {
        "sales_closing_date": closing,
        "earliest_planting_date": earliest,
        "planted": planted,
        "final_planting_date": final,
        "acreage_reporting_date": reporting,
        "harvested": harvested,
    }


def _perennial(
    closing: MonthDay, attaches: MonthDay, reporting: MonthDay, last_cut: MonthDay, ends: MonthDay
) -> dict[str, MonthDay]:
    return {
        "sales_closing_date": closing,
        "attachment_date": attaches,
        "acreage_reporting_date": reporting,
        "harvested": last_cut,
        "end_of_insurance_date": ends,
    }


FLORIDA_FALL_CORN = Cropping(
    "Palm Beach, FL",
    "Hendry, FL",
    "sweet_corn",
    type="997",
    practice="120",
    usual_cause=RAIN,
    calendar=_annual((7, 31), (8, 1), (9, 15), (10, 15), (10, 31), (12, 1)),
    ends_a_year_early=True,
)
FLORIDA_WINTER_CORN = replace(
    FLORIDA_FALL_CORN,
    practice="220",
    usual_cause=FREEZE,
    calendar=_annual((7, 31), (10, 16), (11, 18), (1, 15), (1, 31), (2, 15)),
    ends_a_year_early=False,
)
FLORIDA_SPRING_CORN = replace(
    FLORIDA_FALL_CORN,
    practice="320",
    usual_cause=WIND,
    calendar=_annual((7, 31), (1, 16), (2, 8), (3, 15), (4, 15), (4, 29)),
    ends_a_year_early=False,
)
TEXAS_SUMMER_CABBAGE = Cropping(
    "Hidalgo, TX",
    "Cameron, TX",
    "cabbage",
    type="991",
    practice="706",
    usual_cause=RAIN,
    calendar=_annual((7, 1), (7, 15), (8, 15), (8, 31), (9, 15), (11, 20)),
    ends_a_year_early=True,
)
TEXAS_FALL_CABBAGE = replace(
    TEXAS_SUMMER_CABBAGE,
    practice="704",
    calendar=_annual((7, 1), (9, 1), (10, 1), (10, 15), (11, 1), (1, 11)),
    ends_a_year_early=False,
)
TEXAS_WINTER_CABBAGE = replace(
    TEXAS_SUMMER_CABBAGE,
    practice="211",
    usual_cause=FREEZE,
    calendar=_annual((7, 1), (10, 16), (12, 1), (12, 15), (1, 1), (3, 20)),
    ends_a_year_early=False,
)
NEW_YORK_SPRING_CABBAGE = Cropping(
    "Orleans, NY",
    "Genesee, NY",
    "cabbage",
    type="991",
    practice="046",
    usual_cause=RAIN,
    calendar=_annual((3, 15), (4, 1), (4, 28), (5, 31), (7, 15), (7, 22)),
)
NEW_YORK_SUMMER_CABBAGE = replace(
    NEW_YORK_SPRING_CABBAGE,
    practice="212",
    usual_cause=HAIL,
    calendar=_annual((3, 15), (6, 1), (6, 20), (7, 20), (7, 25), (10, 10)),
)
DAKOTA_CANOLA = Cropping(
    "Cavalier, ND",
    "Pembina, ND",
    "canola",
    type="286",
    practice="003",
    usual_cause=HAIL,
    calendar=_annual((3, 15), (4, 15), (5, 14), (5, 31), (7, 15), (8, 28)),
)
OKLAHOMA_CANOLA = Cropping(
    "Garfield, OK",
    "Grant, OK",
    "canola",
    type="285",
    practice="003",
    usual_cause=WIND,
    calendar=_annual((8, 31), (9, 10), (9, 25), (10, 10), (12, 15), (6, 8)),
)
CALIFORNIA_COTTON = Cropping(
    "Kings, CA",
    "Fresno, CA",
    "els_cotton",
    type="997",
    practice="002",
    usual_cause=HEAT,
    calendar=_annual((2, 28), (3, 10), (4, 10), (4, 30), (7, 15), (10, 22)),
)
CALIFORNIA_ALFALFA = Cropping(
    "Kings, CA",
    "Fresno, CA",
    "forage",
    type="551",
    practice="002",
    usual_cause=RAIN,
    calendar=_perennial((10, 31), (12, 1), (1, 31), (10, 28), (11, 30)),
)
WISCONSIN_ALFALFA = Cropping(
    "Marathon, WI",
    "Clark, WI",
    "forage",
    type="551",
    practice="003",
    usual_cause=RAIN,
    calendar=_perennial((9, 30), (10, 16), (11, 15), (9, 2), (10, 15)),
)

ANNUALS = (
    FLORIDA_FALL_CORN,
    FLORIDA_WINTER_CORN,
    FLORIDA_SPRING_CORN,
    TEXAS_SUMMER_CABBAGE,
    TEXAS_FALL_CABBAGE,
    TEXAS_WINTER_CABBAGE,
    NEW_YORK_SPRING_CABBAGE,
    NEW_YORK_SUMMER_CABBAGE,
    DAKOTA_CANOLA,
    OKLAHOMA_CANOLA,
    CALIFORNIA_COTTON,
)


def around(today: date, *croppings: Cropping) -> Iterator[Season]:
    for cropping in croppings:
        for crop_year in range(today.year - 2, today.year + 2):
            yield cropping.in_year(crop_year)


def growing_on(today: date) -> list[Season]:
    """Annual crops come first. There is one on every day of the year."""
    return [
        season
        for season in around(today, *ANNUALS, CALIFORNIA_ALFALFA)
        if season.begins + ESTABLISHED_AFTER <= today <= season.harvest - RIPE_WITHIN
    ]


def just_harvested(today: date) -> Season:
    """Harvests come often enough that its claims are always still in time."""
    return _latest(around(today, *ANNUALS), harvested_by=today - TICKETS_IN_AFTER)


def last_settled(cropping: Cropping, today: date) -> Season:
    return _latest(around(today, cropping), harvested_by=today - SETTLED_AFTER)


def _latest(seasons: Iterator[Season], *, harvested_by: date) -> Season:
    over = [season for season in seasons if season.harvest <= harvested_by]
    return max(over, key=lambda season: season.harvest)
