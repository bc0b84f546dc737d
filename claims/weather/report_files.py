"""Storm reports: the Storm Prediction Center's daily and yearly files, and Windrow's export."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from functools import cached_property

from claims.models import Hazard
from policies.formats.parsing import Habits, read_date, read_number, read_whole
from policies.formats.spreadsheets import unguarded
from policies.formats.states import find_state
from policies.formats.unreadable import UnreadableError
from policies.imports.base import Question

from .contents import Report

Cells = Mapping[str, str]
Ask = Callable[[Question], str]

# The heading of a daily file's second column names the section.
SECTIONS = {
    "size": Hazard.HAIL,
    "speed": Hazard.WIND,
    "fscale": Hazard.TORNADO,
    "efscale": Hazard.TORNADO,
}
REPORTED = (Hazard.HAIL, Hazard.WIND, Hazard.TORNADO)
# The sizes that can be true, and how each is written.
LIMITS = {
    Hazard.HAIL: (Decimal("0.1"), 10, "inches of hail"),
    Hazard.WIND: (Decimal(1), 320, "miles an hour"),
    Hazard.TORNADO: (Decimal(0), 5, "a tornado's rating"),
}
UNKNOWN = ("", "unk", "efu", "-9")
DAY_BEGINS = time(12)
YEARLY_ZONES = {3: timezone(timedelta(hours=-6)), 9: UTC}
MPH_PER_KNOT = Decimal("1.150779")
DAY_IN_A_NAME = re.compile(r"(?<!\d)(?:20)?(\d\d)(\d\d)(\d\d)[_ -]?rpts", re.IGNORECASE)
CLOCK = re.compile(r"(\d\d?):(\d\d)(?::\d\d)? ?([ap]m)?", re.ASCII)


class NoUseError(Exception):
    """The row is sound, and Windrow can do nothing with it."""


class ReportRows:
    """Reads the rows of one file. Each method raises ValueError with the cause."""

    def __init__(self, name: str, habits: Habits, ask: Ask) -> None:
        self.name = name
        self.habits = habits
        self.ask = ask

    def daily(self, cells: Cells) -> Report:
        heading = next(name for name in SECTIONS if name in cells)
        kind = SECTIONS[heading]
        size = self._size(cells[heading])
        if size is not None and kind is Hazard.HAIL:
            size /= 100
        clock = _clock(cells["time"])
        day = self._day
        if clock < DAY_BEGINS:  # a daily file runs from noon to noon
            day += timedelta(days=1)
        return Report(
            kind,
            datetime.combine(day, clock, UTC),
            _checked(kind, size),
            *self._position(cells["lat"], cells["lon"]),
            state=_state(cells["state"]),
            county=cells["county"],
            place=cells.get("location", ""),
            remarks=cells.get("comments", ""),
        )

    def yearly(self, cells: Cells) -> Report:
        kind = Hazard.WIND if "mt" in cells else self._kind_of_the_year
        if kind is Hazard.TORNADO and cells.get("sg", "1") != "1":
            raise NoUseError("further stretches of a tornado")
        if not self._number(cells["slat"]):
            raise NoUseError("reports with no position")
        year = self._whole(cells["yr"])
        month = self._whole(cells["mo"])
        day = self._whole(cells["dy"])
        zone = self._whole(cells["tz"])
        if zone not in YEARLY_ZONES:
            raise ValueError(f"The time zone “{zone}” is neither 3 (CST) nor 9 (UTC).")
        local = datetime.combine(read_date(f"{year}-{month}-{day}"), _clock(cells["time"]))
        size = self._size(cells["mag"])
        if kind is not Hazard.TORNADO:
            size = size or None
        if size and kind is Hazard.WIND:
            size = Decimal(round(size * MPH_PER_KNOT))
        state = find_state(cells["st"])
        county = self._whole(cells.get("f1") or "0")
        fips = f"{state.code}{county:03}" if state and 0 < county < 1000 else ""
        return Report(
            kind,
            local.replace(tzinfo=YEARLY_ZONES[zone]).astimezone(UTC),
            _checked(kind, size),
            *self._position(cells["slat"], cells["slon"]),
            state=_state(cells["st"]),
            fips=fips,
        )

    def exported(self, cells: Cells) -> Report:
        if cells["kind"].lower() not in REPORTED:
            raise ValueError(f"“{cells['kind']}” is not hail, wind or tornado.")
        kind = Hazard(cells["kind"].lower())
        return Report(
            kind,
            read_instant(cells["occurredat"]),
            _checked(kind, self._size(cells["size"])),
            *self._position(cells["latitude"], cells["longitude"]),
            state=_state(cells["state"]),
            county=unguarded(cells.get("county", "")),
            place=unguarded(cells.get("place", "")),
            remarks=unguarded(cells.get("remarks", "")),
        )

    @cached_property
    def _day(self) -> date:
        if found := DAY_IN_A_NAME.search(self.name):
            with suppress(ValueError):
                return datetime.strptime("".join(found.groups()) + "Z", "%y%m%d%z").date()
        text = f"Only its name dates a daily file, and “{self.name}” does not. Which day is it of?"
        answer = self.ask(Question(f"day-{self.name}", text, suggested="2024-04-26"))
        try:
            return read_date(answer)
        except ValueError as error:
            raise UnreadableError(str(error)) from None

    @cached_property
    def _kind_of_the_year(self) -> Hazard:
        named = [kind for kind in REPORTED if kind[:4] in self.name.lower()]
        if len(named) == 1:
            return named[0]
        text = f"Only its name says what a yearly file lists, and “{self.name}” does not."
        choices = {kind.value: kind.label for kind in REPORTED}
        return Hazard(self.ask(Question(f"kind-{self.name}", text, choices)))

    def _number(self, text: str) -> Decimal:
        return read_number(text, self.habits)

    def _whole(self, text: str) -> int:
        return read_whole(text, self.habits)

    def _size(self, text: str) -> Decimal | None:
        """A speed may be marked as estimated or measured, and a rating with its scale."""
        if text.lower() in UNKNOWN:
            return None
        return self._number(re.sub(r"^(EF|[EMF])-?(?=\d)", "", text.upper()))

    def _position(self, latitude: str, longitude: str) -> tuple[Decimal, Decimal]:
        if not latitude or not longitude:
            raise ValueError("The report lacks its latitude or its longitude.")
        north = self._number(latitude)
        east = self._number(longitude)
        is_in_reach = -15 <= north <= 72 and (-180 <= east <= -60 or 140 <= east <= 180)
        if not is_in_reach:
            raise ValueError(f"{latitude}, {longitude} is not in or near the United States.")
        return round(north, 4), round(east, 4)


def read_instant(text: object) -> datetime:
    """ISO 8601, with its offset from UTC."""
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(str(text))
        if moment.tzinfo and 1950 <= moment.year <= 2200:
            return moment.astimezone(UTC)
    raise ValueError(f"“{text}” is not a time with its zone, such as 2024-04-26T17:03:00Z.")


def _clock(text: str) -> time:
    """A spreadsheet drops the zeros in front of 0524, and may write a time as 4:48:00 PM."""
    with suppress(ValueError):
        if whole := re.fullmatch(r"(\d{1,4})([.,]0+)?", text, re.ASCII):
            return time(*divmod(int(whole[1]), 100))
        if found := CLOCK.fullmatch(text.lower()):
            hour = int(found[1])
            if found[3] == "am":
                hour %= 12
            elif found[3] == "pm":
                hour = hour % 12 + 12
            return time(hour, int(found[2]))
    raise ValueError(f"“{text}” is not a time of day.")


def _checked(kind: Hazard, size: Decimal | None) -> Decimal | None:
    if size is None:
        return None
    least, most, unit = LIMITS[kind]
    if not least <= size <= most:
        raise ValueError(f"Its size comes to {size:f}, which cannot be {unit}.")
    return round(size, 2)


def _state(text: str) -> str:
    """Reports also come from territories that Windrow does not list."""
    if state := find_state(text):
        return state.abbreviation
    if re.fullmatch("[A-Za-z]{2}", text):
        return text.upper()
    raise ValueError(f"“{text}” is not a state.")
