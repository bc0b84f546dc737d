"""Rows of text from a file as people really save it: CSV of any dialect, or Excel."""

import codecs
import csv
import io
import re
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import ParseError

from .parsing import ExactNumber

GIGABYTE = 1024**3
LARGEST_FILE = 4 * GIGABYTE
LARGEST_UNPACKED = 40 * GIGABYTE
LARGEST_UNPACKED_WORKBOOK = 2 * GIGABYTE
MOST_ROWS = 20_000_000
LONGEST_LINE = 100_000
HEADING_WITHIN = 40
SEPARATORS = ",;\t|"
FOREIGN_WORD = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
DAMAGED_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)

Row = tuple[int, list[str]]
Score = Callable[[list[str]], int]


class UnreadableError(Exception):
    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.line = line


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
    limit = LARGEST_UNPACKED_WORKBOOK if is_workbook(archive) else LARGEST_UNPACKED
    if sum(member.file_size for member in archive.infolist()) > limit:
        archive.close()
        raise UnreadableError(f"Unpacked, it is more than the limit of {limit // GIGABYTE} GB.")
    return archive


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def open_table(path: Path, score: Score) -> "Table":
    """`score` says how much a row looks like the headings."""
    if archive := open_zip(path):
        with archive:
            if not is_workbook(archive):
                raise UnreadableError("It is a zip, or a kind of spreadsheet that is not .xlsx.")
        return Workbook(path, score)
    _check_row_count(path)
    return TextTable(lambda: path.open("rb"), path.stat().st_size, score)


def _check_row_count(path: Path) -> None:
    if path.stat().st_size > MOST_ROWS:
        with path.open("rb") as file:
            lines = 0
            for block in iter(partial(file.read, 1 << 22), b""):
                if (lines := lines + block.count(b"\n")) > MOST_ROWS:
                    raise UnreadableError(f"It has more than the limit of {MOST_ROWS:,} rows.")


class Table(ABC):
    headings: list[str]
    heading_line: int
    separator = ""
    part_read = 0.0
    passed_over = 0

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """The rows below the headings, with their line numbers."""

    def rows_with(self, column: int, wanted: Collection[str]) -> Iterator[Row]:
        """As `rows`, but free to pass over those whose code in a column is not wanted."""
        return self.rows()


class TextTable(Table):
    def __init__(self, open_bytes: Callable[[], IO[bytes]], size: int, score: Score) -> None:
        self._open_bytes, self._size = open_bytes, max(size, 1)
        with open_bytes() as file:
            self._encoding = _encoding_of(file.read(4096))
        head = list(islice(self._lines(), HEADING_WITHIN))
        if not "".join(head).strip():
            raise UnreadableError("It is empty.")
        candidates = [
            (score(cells), -line, separator, cells)
            for separator in SEPARATORS
            for line in range(1, len(head) + 1)
            for cells in _cells(head, line, separator)
        ]
        _, line, self.separator, self.headings = max(candidates, key=lambda each: each[:2])
        self.heading_line = -line
        self._heading_lines = 1 + "".join(self.headings).count("\n")

    def _lines(self) -> Iterator[str]:
        errors = "windows-1252-instead" if self._encoding == "utf-8-sig" else "strict"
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
        above = self.heading_line + self._heading_lines - 1
        return above, islice(self._lines(), above, None)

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

    def _holds_a_row(self, cell: str) -> bool:
        return cell.partition("\n")[2].count(self.separator) >= max(len(self.headings) - 1, 3)

    def rows_with(self, column: int, wanted: Collection[str]) -> Iterator[Row]:
        above, lines = self._body()
        separator, width = self.separator, len(next(iter(wanted)))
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


def _cells(head: list[str], line: int, separator: str) -> Iterator[list[str]]:
    try:
        yield next(csv.reader(head[line - 1 :], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return


def _encoding_of(start: bytes) -> str:
    if start.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
        raise UnreadableError("It is not CSV or .xlsx. An old .xls must be saved as one of those.")
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8-sig"


class Workbook(Table):
    def __init__(self, path: Path, score: Score) -> None:
        self._path = path
        candidates = []
        for index, sheet in enumerate(self._sheets()):
            found = [
                (score(cells), -index, -line, cells)
                for line, cells in islice(self._read(sheet), HEADING_WITHIN)
            ]
            candidates += [max(found, key=lambda each: each[:3])] if found else []
        if not candidates:
            raise UnreadableError("It is empty.")
        best, index, line, self.headings = max(candidates, key=lambda each: each[:3])
        if best > 2 and sum(each[0] == best for each in candidates) > 1:
            raise UnreadableError("Several sheets have these columns. Put the rows on one sheet.")
        self._index, self.heading_line = -index, -line

    def _sheets(self) -> Iterator[Any]:
        from openpyxl import load_workbook

        with self._path.open("rb") as file:
            try:
                sheets = load_workbook(file, read_only=True, data_only=True).worksheets
            except (*DAMAGED_ZIP, KeyError, ValueError, TypeError, OSError, ParseError):
                raise UnreadableError("It is a damaged Excel file.") from None
            yield from sheets

    def _read(self, sheet: Any) -> Iterator[Row]:
        length = sheet.max_row or 0
        sheet.reset_dimensions()  # some programs record a wrong size
        try:
            for line, cells in enumerate(sheet.iter_rows(), start=1):
                self.part_read = line / max(length, line)
                yield line, [_cell_text(cell) for cell in cells]
        except (*DAMAGED_ZIP, ValueError, IndexError, ParseError):
            raise UnreadableError("It is a damaged Excel file.") from None

    def rows(self) -> Iterator[Row]:
        for index, sheet in enumerate(self._sheets()):
            if index == self._index:
                yield from islice(self._read(sheet), self.heading_line, None)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = Decimal(f"{value:.15g}")  # Excel shows 15 digits; the rest is binary noise
    shown = cell.number_format or ""
    if "%" in shown:
        return ExactNumber(f"{(number * 100).normalize():f}%")
    text = f"{number:f}"
    return ExactNumber(text.zfill(len(shown)) if re.fullmatch("0+", shown) else text)
