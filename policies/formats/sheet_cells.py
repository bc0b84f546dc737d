"""A workbook's cells as text that keeps what their formats said."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from .measures import unit_named
from .parsing import ExactNumber

Row = tuple[int, list[str]]

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PADDING = re.compile(r"\[[^\]]*\]|[_*].")
_CODE = re.compile(r"0+([-/ ]0+)*")
_WORDS_AFTER = re.compile(r'[0#l] ?"([^"]*[A-Za-z]{2}[^"]*)"\s*$')
IDLE_WORDS = ("ea", "each", "ppm", "ppb", "days")
_FIXED = re.compile(r"(0+)\.(0+)")


class UnsavedFormula(str):
    """The text of a formula whose result is not in the file."""

    __slots__ = ()


class Mark(StrEnum):
    HIDDEN = "hidden"
    STRUCK = "struck"


class Cells(list[str]):
    """A row of which more is known than its text."""

    mark: Mark | None = None
    # The places that only repeat a merged cell of a row above.
    copied: frozenset[int] = frozenset()


def as_cells(cells: list[str]) -> Cells:
    if isinstance(cells, Cells):
        return cells
    return Cells(cells)


def marked(cells: list[str], *, is_hidden: bool, is_struck: bool) -> list[str]:
    if not (is_hidden or is_struck):
        return cells
    row = as_cells(cells)
    row.mark = Mark.STRUCK if is_struck else Mark.HIDDEN
    return row


class Merge(NamedTuple):
    """Lines count from 1 and places from 0. Both ends are included."""

    first_line: int
    last_line: int
    first_place: int
    last_place: int


def with_merges(rows: Iterable[Row], merges: Iterable[Merge], widest: int) -> Iterator[Row]:
    """A merged cell's value, in each cell that it covers."""
    waiting = sorted(merges, reverse=True)
    spanning: dict[Merge, str] = {}
    for line, cells in rows:
        while waiting and waiting[-1].first_line <= line:
            merge = waiting.pop()
            if merge.first_place < len(cells):
                spanning[merge] = cells[merge.first_place]
            else:
                spanning[merge] = ""
        spanning = {
            each: text for each, text in spanning.items() if text and each.last_line >= line
        }
        if spanning:
            yield line, _filled(as_cells(cells), line, spanning, widest)
        else:
            yield line, cells


def _filled(cells: Cells, line: int, spanning: dict[Merge, str], widest: int) -> Cells:
    for merge, text in spanning.items():
        places = range(merge.first_place, min(merge.last_place + 1, widest))
        cells.extend([""] * (places.stop - len(cells)))
        for place in places:
            cells[place] = text
        if line > merge.first_line:
            cells.copied |= set(places)
    return cells


def cell_text(value: object, number_format: str | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.15g}")  # Excel shows 15 digits; the rest is binary noise
    pattern, unit = _parts_of(number_format or "")
    if "%" in pattern:
        return ExactNumber(f"{(number * 100).normalize():f}%")
    if number.adjusted() >= 15:
        return f"{number:E}"
    if unit:
        return ExactNumber(f"{number:f}{unit}")
    return _as_shown(number, pattern)


@lru_cache(maxsize=500)
def _parts_of(number_format: str) -> tuple[str, str]:
    """A format's pattern of digits, and the unit that it prints after them."""
    positive = _PADDING.sub("", number_format.partition(";")[0])
    words = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive))
    words += re.sub(r"general|[^a-z]", "", _LITERAL.sub("", positive).lower())
    words = words.replace("$", "").strip(" ()")
    if words == "%":
        return "", "%"
    if unit_named(words):
        return "", f" {words}"
    # Words that are no unit of ours stay too, so that the number is not taken for a plain one.
    after = _WORDS_AFTER.search(positive)
    if after and after[1].strip().lower() not in IDLE_WORDS:
        return "", f" {after[1].strip()}"
    return _LITERAL.sub(lambda found: found[1] or found[2] or "", positive).strip(), ""


def _as_shown(number: Decimal, pattern: str) -> str:
    """With the zeros and dashes of its format, which make a number a code. None is rounded."""
    text = f"{number:f}"
    if _CODE.fullmatch(pattern) and text.isdigit():
        digits = list(text.zfill(pattern.count("0")))
        shown = []
        for mark in reversed(pattern):  # from the right, so that spare digits stay in front
            if mark == "0":
                shown.append(digits.pop())
            else:
                shown.append(mark)
        code = "".join([*digits, *reversed(shown)])
        if code.isdigit():
            return ExactNumber(code)
        return code
    fixed = _FIXED.fullmatch(pattern)
    if fixed and number >= 0:
        whole, _, decimals = text.partition(".")
        return ExactNumber(f"{whole.zfill(len(fixed[1]))}.{decimals.ljust(len(fixed[2]), '0')}")
    return ExactNumber(text)
