"""Telling what kind of weather file this is by what it holds, and reading it."""

import json
import re
from collections.abc import Iterable, Iterator
from enum import Enum, auto
from pathlib import Path
from typing import Any

from claims.models import Feed
from policies.formats.parsing import US, Habits, composed, fold
from policies.formats.rows import Row, UnreadableError, open_table

from .alert_files import read_alerts
from .contents import DROUGHT_MONITOR, OWN_LIST, STORM_PREDICTION_CENTER, BadRecord, Contents
from .drought_files import LEVELS, read_week
from .report_files import SECTIONS, Ask, NoUseError, ReportRows

MEGABYTE = 1024**2
LARGEST_FILE = 50 * MEGABYTE
NOT_WEATHER = (
    "It is not a file of the Storm Prediction Center's reports, the National Weather Service's "
    "alerts or the Drought Monitor's figures by county."
)
UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")


class Layout(Enum):
    DAILY = auto()
    YEARLY = auto()
    EXPORTED = auto()
    DROUGHT = auto()


NEEDED_HEADINGS = {
    Layout.DAILY: {"time", "county", "state", "lat", "lon"},
    Layout.YEARLY: {"yr", "mo", "dy", "time", "tz", "st", "mag", "slat", "slon"},
    Layout.EXPORTED: {"kind", "occurredat", "state", "size", "latitude", "longitude"},
    Layout.DROUGHT: {"mapdate", "fips", "none", *LEVELS},
}


def read_file(path: Path, name: str, ask: Ask) -> Contents:
    """Raises UnreadableError if none of it can be read. `ask` settles what its name should say."""
    if path.stat().st_size > LARGEST_FILE:
        raise UnreadableError(f"It is over the limit of {LARGEST_FILE // MEGABYTE} MB.")
    with path.open("rb") as file:
        start = file.read(200).lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n")
    if start.startswith(b"<"):
        raise UnreadableError("It is a web page, and holds no weather records.")
    if start.startswith((b"{", b"[")):
        return _read_json(path.read_bytes())
    table = open_table(path, _likeness_to_headings)
    table.drop_headings()
    return _read_table(list(table.rows_by_line()), name, ask, separator=table.separator)


def _likeness_to_headings(cells: Iterable[str]) -> int:
    """The score by which `open_table` finds the row of headings."""
    if _layout_of(_headings(cells)):
        return 3
    return 0


def _heading(cell: str) -> str:
    return fold(cell).replace(" ", "")


def _headings(cells: Iterable[str]) -> list[str]:
    return [_heading(cell) for cell in cells]


def _layout_of(headings: list[str]) -> Layout | None:
    for layout, needed in NEEDED_HEADINGS.items():
        lacks_its_section = layout is Layout.DAILY and SECTIONS.keys().isdisjoint(headings)
        if needed.issubset(headings) and not lacks_its_section:
            return layout
    return None


def _sections(rows: list[Row]) -> Iterator[tuple[int, Layout, list[str], list[str]]]:
    """Each record with the headings above it. A daily file has three sets of them."""
    layout = None
    headings: list[str] = []
    for line, cells in rows:
        cells = [composed(cell).strip() for cell in cells]
        # Looking for headings is slow, and a record's first cell seldom lacks a digit.
        may_be_headings = cells and not cells[0][:1].isdigit()
        new_layout = _layout_of(_headings(cells)) if may_be_headings else None
        if new_layout:
            layout = new_layout
            headings = _headings(cells)
        elif layout and any(cells):
            yield line, layout, headings, cells


def _read_table(rows: list[Row], name: str, ask: Ask, *, separator: str) -> Contents:
    layouts = (_layout_of(_headings(cells)) for _, cells in rows)
    first = next(filter(None, layouts), None)
    if not first:
        raise UnreadableError(NOT_WEATHER)
    if first is Layout.DROUGHT:
        contents = Contents(Feed.Kind.DROUGHT, DROUGHT_MONITOR)
    else:
        publisher = OWN_LIST if first is Layout.EXPORTED else STORM_PREDICTION_CENTER
        contents = Contents(Feed.Kind.REPORTS, publisher)

    habits = _habits(rows, separator)
    reports = ReportRows(name, habits, ask)
    readers = {
        Layout.DAILY: reports.daily,
        Layout.YEARLY: reports.yearly,
        Layout.EXPORTED: reports.exported,
    }
    for line, layout, headings, cells in _sections(rows):
        try:
            if layout is not first:
                raise ValueError("It is of another kind of file than the rows above it.")
            named = _named(headings, cells, layout)
            if layout is Layout.DROUGHT:
                contents.weeks.append(read_week(named, habits))
            else:
                contents.reports.append(readers[layout](named))
        except NoUseError as reason:
            contents.pass_over(str(reason))
        except ValueError as error:
            contents.bad_records.append(BadRecord(line, str(error)))
    return contents


def _habits(rows: list[Row], separator: str) -> Habits:
    habits = Habits(semicolons=separator == ";", commas=separator == ",")
    for _, cells in rows[:200]:
        for cell in cells:
            habits.note_number(cell)
            habits.note_date(cell)
    return habits


def _named(headings: list[str], cells: list[str], layout: Layout) -> dict[str, str]:
    named = dict(zip(headings, cells, strict=False))
    missing = [name for name in headings if name in NEEDED_HEADINGS[layout] and name not in named]
    if missing:
        raise ValueError(f"The row ends before its “{missing[0]}”.")
    if headings[-1] == "comments":  # nobody quotes their commas
        named["comments"] = ", ".join(filter(None, cells[len(headings) - 1 :]))
    return dict.fromkeys(headings, "") | named


def _read_json(content: bytes) -> Contents:
    try:
        parsed = json.loads(content, object_hook=_storable)
    except (ValueError, RecursionError):
        raise UnreadableError("It starts as JSON, but is damaged or cut off.") from None
    if isinstance(parsed, list):
        return _read_weeks(parsed)
    if isinstance(parsed.get("features"), list):
        paging = parsed.get("pagination")
        following = paging.get("next") if isinstance(paging, dict) else ""
        return read_alerts(parsed["features"], next_page=str(following or ""))
    if parsed.get("type") == "Feature":
        return read_alerts([parsed])
    raise UnreadableError(NOT_WEATHER)


def _storable(members: dict[str, Any]) -> dict[str, Any]:
    """JSON can hold characters that PostgreSQL cannot."""
    for name, value in members.items():
        if isinstance(value, str):
            members[name] = UNSTORABLE.sub("", value)
    return members


def _read_weeks(rows: list[Any]) -> Contents:
    contents = Contents(Feed.Kind.DROUGHT, DROUGHT_MONITOR)
    for place, row in enumerate(rows, start=1):
        if not isinstance(row, dict):
            raise UnreadableError(NOT_WEATHER)
        named = {_heading(name): str(value) for name, value in row.items()}
        if _layout_of(list(named)) is not Layout.DROUGHT:
            raise UnreadableError(NOT_WEATHER)
        try:
            contents.weeks.append(read_week(named, US))
        except ValueError as error:
            contents.bad_records.append(BadRecord(0, f"Record {place}: {error}"))
    return contents
