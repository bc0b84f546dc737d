"""Sections 4, 5 and 9(b)(2)."""

from datetime import date

from ..basic.dates import Dated, MonthDay, Period, Setting, contract_dates
from .traits import FRESH

SOUTH_GEORGIA = ("Brooks", "Colquitt", "Tift", "Toombs")
RABUN = "Rabun County, GA"
NORTH = ("AK", "MI", "NY", "OH", "PA", "VA", "WI")

_CANCELLATION: dict[str, MonthDay] = {
    "GA": (7, 1),
    "TX": (7, 1),
    "FL": (8, 15),
    "OR": (2, 1),
    "WA": (2, 1),
    "NC": (2, 28),
    **dict.fromkeys(NORTH, (3, 15)),
}
CANCELLATION = {
    2011: {**_CANCELLATION, RABUN: (2, 28), "IL": (3, 15)},
    2023: {**_CANCELLATION, "NJ": (3, 15)},
}

# By planting period; None stands for every period.
Ends = dict[Period | None, MonthDay]
_GREAT_LAKES: Ends = {Period.SPRING: (9, 30), Period.SUMMER: (11, 25)}
_VIRGINIA: Ends = {Period.EARLY_SPRING: (7, 31), Period.SUMMER: (11, 15)}
_ENDS: dict[str, Ends] = {
    "AK": {None: (10, 1)},
    "FL": {Period.FALL: (2, 15), Period.WINTER: (4, 15), Period.SPRING: (5, 31)},
    "GA": {Period.FALL: (1, 15), Period.SPRING: (6, 15)},
    "MI": _GREAT_LAKES,
    "OH": _GREAT_LAKES,
    "NC": {Period.SPRING: (7, 10), Period.FALL: (12, 31)},
    "OR": {None: (12, 31)},
    "TX": {Period.SUMMER: (12, 31), Period.FALL: (2, 15), Period.WINTER: (4, 30)},
    "WA": {None: (12, 31)},
    "WI": {None: (11, 5)},
}
ENDS: dict[int, dict[str, Ends]] = {
    2011: {
        **_ENDS,
        **dict.fromkeys(("IL", "NY", "PA"), _GREAT_LAKES),
        RABUN: {Period.SPRING: (9, 15), Period.SUMMER: (10, 31)},
        "VA": {**_VIRGINIA, Period.SPRING: (9, 15)},
    },
    2023: {
        **_ENDS,
        "NJ": _GREAT_LAKES,
        "NY": {None: (11, 25)},
        "PA": {None: (11, 25)},
        "VA": _VIRGINIA,
    },
}


def provision_dates(setting: Setting, edition: int) -> dict[str, Dated]:
    place = _place(setting, edition)
    cancellation = CANCELLATION[edition].get(place)
    if not cancellation:
        return {}
    change = (4, 30) if place in ("FL", "GA", "TX") else (11, 30)
    dates = contract_dates(setting, change=change, cancellation=cancellation, sections=("4", "5"))
    if end := _end_of_insurance(setting, edition, place):
        dates["end_of_insurance_date"] = Dated(end, "9(b)(2)")
    return dates


def _place(setting: Setting, edition: int) -> str:
    if edition == 2011 and setting.state == "GA" and not setting.is_in("GA", *SOUTH_GEORGIA):
        if setting.is_in("GA", "Rabun"):
            return RABUN
        return ""
    return setting.state


def _end_of_insurance(setting: Setting, edition: int, place: str) -> date | None:
    overwintered = setting.period is Period.FALL and setting.has(FRESH)
    if edition == 2023 and place == "OR" and overwintered:
        return date(setting.crop_year + 1, 3, 1)
    ends = ENDS[edition][place]
    end = ends.get(setting.period) or ends.get(None)
    if not end:
        return None
    # The crop year is named for its latest planting period, and in Texas summer comes first.
    first_of_year = place == "TX" and setting.period is Period.SUMMER
    if first_of_year:
        return setting.year_before(end)
    return setting.this_year(end)
