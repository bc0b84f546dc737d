"""Rows of text from a file as people really save it: CSV of any dialect, or Excel."""

import codecs
import csv
import io
import re
import zipfile
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO

from .heading_rows import Headings, find_headings
from .heading_rows import Score as Score
from .sheet_cells import Row as Row
from .unreadable import DAMAGED_ZIP as DAMAGED_ZIP
from .unreadable import UnreadableError as UnreadableError
from .workbooks import OLD_WORKBOOK, Sheet, sheets_of

GIGABYTE = 1024**3
LARGEST_FILE = 4 * GIGABYTE
LARGEST_UNPACKED = 40 * GIGABYTE
LARGEST_UNPACKED_WORKBOOK = 2 * GIGABYTE
MOST_ROWS = 20_000_000
LONGEST_LINE = 100_000
HEADING_WITHIN = 40
SEPARATORS = ",;\t|"
FOREIGN_WORD = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    # Western text has an accent here and there. Other code pages have whole words of such bytes.
    if FOREIGN_WORD.match(error.object, error.start):
        raise UnreadableError("Its text is neither UTF-8 nor Windows-1252. Save it as CSV UTF-8.")
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252-instead", _as_windows_1252)


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise UnreadableError(
            f"It is {size / GIGABYTE:.1f} GB. The limit is {LARGEST_FILE // GIGABYTE} GB."
        )


def open_zip(path: Path) -> zipfile.ZipFile | None:
    """The file as an archive, if it is one. A workbook is not counted as one."""
    check_size(path.stat().st_size)
    with path.open("rb") as file:
        if file.read(4) != b"PK\x03\x04":
            return None
    try:
        archive = zipfile.ZipFile(path)
    except DAMAGED_ZIP:
        raise UnreadableError("It is a damaged or unfinished zip or Excel file.") from None
    if is_workbook(archive):
        limit = LARGEST_UNPACKED_WORKBOOK
    else:
        limit = LARGEST_UNPACKED
    if sum(member.file_size for member in archive.infolist()) > limit:
        archive.close()
        raise UnreadableError(f"Unpacked, it is more than the limit of {limit // GIGABYTE} GB.")
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def open_tables(path: Path, score: Score) -> "list[Table]":
    """One for each sheet that has anything. `score` says how much a row looks like headings."""
    if not _is_excel(path):
        _check_row_count(path)
        return [TextTable(lambda: path.open("rb"), path.stat().st_size, score)]
    sheets = [each for each in sheets_of(path) if any(any(cells) for _, cells in each.rows())]
    if not sheets:
        raise UnreadableError("It is empty.")
    return [Workbook(path, score, sheet) for sheet in sheets]


def open_table(path: Path, score: Score) -> "Table":
    """For a file that must hold only one."""
    tables = [each for each in open_tables(path, score) if not each.is_hidden]
    best = max(tables, key=lambda each: each.score, default=None)
    if not best:
        raise UnreadableError("All of its sheets are hidden.")
    if sum(each.score > 2 for each in tables) > 1:
        raise UnreadableError("Several sheets have these columns. Put the rows on one sheet.")
    return best


def _is_excel(path: Path) -> bool:
    if archive := open_zip(path):
        with archive:
            if not is_workbook(archive):
                raise UnreadableError("It is a zip, or a kind of spreadsheet that is not Excel's.")
        return True
    with path.open("rb") as file:
        return file.read(4) == OLD_WORKBOOK


def _check_row_count(path: Path) -> None:
    if path.stat().st_size > MOST_ROWS:
        with path.open("rb") as file:
            lines = 0
            for block in iter(partial(file.read, 1 << 22), b""):
                lines += block.count(b"\n")
                if lines > MOST_ROWS:
                    raise UnreadableError(f"It has more than the limit of {MOST_ROWS:,} rows.")


class Table(ABC):
    headings: list[str]
    heading_line: int
    separator = ""
    part_read = 0.0
    passed_over = 0
    # A sheet's.
    name = ""
    is_hidden = False

    def _take_headings(self, headings: Headings) -> None:
        self.score = headings.score
        self.headings = headings.cells
        self.heading_line = headings.line
        self.heading_rows = headings.rows
        self.preamble = headings.preamble
        # How many lines stand above the first record.
        self._above = headings.line
        if headings.takes_the_next_row:
            self._above += 1

    def drop_headings(self) -> None:
        """For rows that were copied without theirs."""
        self.headings = [""] * len(self.headings)
        self.heading_rows = []
        self.preamble = ""
        self._above = 0

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows below the headings, with their line numbers."""

    def rows_with(self, column: int, wanted: Collection[str]) -> Iterator[Row]:
        """As `rows`, but free to pass over those whose code in a column is not wanted."""
        return self.rows()

    def rows_by_line(self) -> Iterator[Row]:
        """As `rows`, for a file in which a quotation mark left open ends with its line."""
        return self.rows()


class TextTable(Table):
    def __init__(self, open_bytes: Callable[[], IO[bytes]], size: int, score: Score) -> None:
        self._open_bytes = open_bytes
        self._size = max(size, 1)
        with open_bytes() as file:
            self._encoding = _encoding_of(file.read(4096))
        head = list(islice(self._lines(), HEADING_WITHIN))
        if not "".join(head).strip():
            raise UnreadableError("It is empty.")
        headings_by = {each: find_headings(_first_rows(head, each), score) for each in SEPARATORS}
        self.separator = max(headings_by, key=lambda each: headings_by[each].rank)
        if headings_by[self.separator].score and len(headings_by[self.separator].cells) == 1:
            self.separator = "\t"  # in a single column, a comma parts thousands
        self._take_headings(headings_by[self.separator])
        # A heading with a line break in it pushes the records down.
        if self._above > self.heading_line:
            own = self.heading_rows
        else:
            own = self.heading_rows[-1:]
        self._above += sum(cell.count("\n") for row in own for cell in row)

    def _lines(self) -> Iterator[str]:
        if self._encoding == "utf-8-sig":
            errors = "windows-1252-instead"
        else:
            errors = "strict"
        try:
            with self._open_bytes() as file:
                text = io.TextIOWrapper(file, self._encoding, errors)
                for number, line in enumerate(iter(partial(text.readline, LONGEST_LINE), ""), 1):
                    if len(line) == LONGEST_LINE or number > MOST_ROWS or "\x00" in line:
                        raise _beyond_limits(line, number)
                    if number % 1000 == 0:
                        self.part_read = file.tell() / self._size
                    yield line
        except UnicodeError:
            raise UnreadableError(f"It starts as {self._encoding} text, but is damaged.") from None
        except DAMAGED_ZIP:
            raise UnreadableError("It is damaged or locked inside the zip.") from None

    def _body(self) -> tuple[int, Iterator[str]]:
        return self._above, islice(self._lines(), self._above, None)

    def rows(self) -> Iterator[Row]:
        above, lines = self._body()
        spaced = self.separator != "\t"
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=spaced)
        line = above + 1
        try:
            for cells in reader:
                last = above + reader.line_num
                # Left open, a quotation mark swallows the rows below it into one cell.
                if last > line and any(self._holds_a_row(cell) for cell in cells):
                    raise csv.Error
                yield line, cells
                line = last + 1
        except csv.Error:
            raise UnreadableError("A quotation mark here is never closed.", line) from None

    def rows_by_line(self) -> Iterator[Row]:
        above, lines = self._body()
        for number, line in enumerate(lines, above + 1):
            reader = csv.reader([line], delimiter=self.separator, skipinitialspace=True)
            yield number, next(reader, [])

    def _holds_a_row(self, cell: str) -> bool:
        return cell.partition("\n")[2].count(self.separator) >= max(len(self.headings) - 1, 3)

    def rows_with(self, column: int, wanted: Collection[str]) -> Iterator[Row]:
        above, lines = self._body()
        separator = self.separator
        width = len(next(iter(wanted)))
        for number, line in enumerate(lines, above + 1):
            start = line.split(separator, column + 1)
            code = start[column] if len(start) > column + 1 else ""
            if len(code) == width and code not in wanted and code.isdigit():
                self.passed_over += 1
            elif '"' in line:
                yield number, next(csv.reader([line], delimiter=separator, skipinitialspace=True))
            else:
                yield number, line.rstrip("\n").split(separator)


def _beyond_limits(line: str, number: int) -> UnreadableError:
    if number > MOST_ROWS:
        return UnreadableError(f"It has more than the limit of {MOST_ROWS:,} rows.")
    return UnreadableError("This is not a line of a table. Save the file as CSV or .xlsx.", number)


def _first_rows(head: list[str], separator: str) -> list[Row]:
    """A row from each line on, since a title may leave a quotation mark open."""
    rows = []
    for line in range(1, len(head) + 1):
        reader = csv.reader(head[line - 1 :], delimiter=separator, skipinitialspace=True)
        try:
            rows.append((line, next(reader, [])))
        except csv.Error:
            rows.append((line, []))
    return rows


def _encoding_of(start: bytes) -> str:
    if start.startswith((OLD_WORKBOOK, b"%PDF", b"\x1f\x8b")):
        raise UnreadableError("It is not CSV or an Excel file.")
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 4:
        if start[1::2].count(0) > start[::2].count(0):
            return "utf-16-le"
        return "utf-16-be"
    return "utf-8-sig"


class Workbook(Table):
    """One sheet. Unless it is named, the one that has the headings."""

    def __init__(self, path: Path, score: Score, sheet: Sheet | None = None) -> None:
        sheets = [sheet] if sheet else sheets_of(path)
        headings_of = {}
        for candidate in sheets:
            head = list(islice(candidate.rows(), HEADING_WITHIN)) or [(1, [])]
            headings_of[candidate] = find_headings(head, score)
        self._sheet = max(sheets, key=lambda each: (not each.is_hidden, headings_of[each].score))
        self.name = self._sheet.name
        self.is_hidden = self._sheet.is_hidden
        self._take_headings(headings_of[self._sheet])

    def rows(self) -> Iterator[Row]:
        for line, cells in islice(self._sheet.rows(), self._above, None):
            self.part_read = line / max(self._sheet.length, line)
            yield line, cells
