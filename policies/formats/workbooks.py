"""The sheets of an Excel file, new or old, as rows of text."""

import io
import pickle
import re
import zipfile
import zlib
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, Any
from xml.etree.ElementTree import ParseError
from xml.parsers import expat

from .sheet_cells import Merge, Row, UnsavedFormula, cell_text, marked, with_merges
from .unreadable import DAMAGED_ZIP, UnreadableError

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
# A merged title can run to the sheet's far edge.
WIDEST_MERGE = 500
ROWS_PACKED = 50
DAMAGED = "It is a damaged Excel file."
_DAMAGE = (*DAMAGED_ZIP, KeyError, ValueError, TypeError, IndexError, OSError, ParseError)


class Sheet(ABC):
    name: str
    is_hidden: bool
    length: int

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...


def sheets_of(path: Path) -> list[Sheet]:
    content = path.read_bytes()
    if content.startswith(OLD_WORKBOOK):
        return _old_sheets(content)
    return _new_sheets(content)


def _new_sheets(content: bytes) -> list[Sheet]:
    from openpyxl import load_workbook

    try:
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            styles = b"".join(archive.read(name) for name in archive.namelist() if "styles" in name)
            settings = archive.read("xl/workbook.xml")
    except _DAMAGE:
        raise UnreadableError(DAMAGED) from None
    # A program that cannot calculate writes 0 for each formula, and asks Excel to do it.
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    return [
        _NewSheet(sheet, may_strike=b"strike" in styles, never_calculated=never_calculated)
        for sheet in book.worksheets
    ]


class _NewSheet(Sheet):
    def __init__(self, sheet: Any, *, may_strike: bool, never_calculated: bool) -> None:
        self.name = sheet.title
        self.is_hidden = sheet.sheet_state != "visible"
        self.length = sheet.max_row or 0
        sheet.reset_dimensions()  # some programs record a wrong size
        self._sheet = sheet
        self._packed: list[bytes] | None = None
        self._may_strike = may_strike
        self._never_calculated = never_calculated

    @cached_property
    def _shape(self) -> "_Shape":
        # A sheet that openpyxl streams has no merges and no hidden rows, so its XML is read.
        with self._sheet._get_source() as source:
            return _Shape(source, zero_is_unsaved=self._never_calculated)

    def rows(self) -> Iterator[Row]:
        """Parsing is slow and a sheet is read twice, so its rows are kept, packed small."""
        if self._packed is not None:
            for packed in self._packed:
                yield from pickle.loads(zlib.decompress(packed))
            return
        rows = self._parsed()
        kept = []
        while batch := list(islice(rows, ROWS_PACKED)):
            kept.append(zlib.compress(pickle.dumps(batch), 1))
            yield from batch
        self._packed = kept

    def _parsed(self) -> Iterator[Row]:
        try:
            yield from with_merges(self._unmerged(), self._shape.merges, WIDEST_MERGE)
        except (*_DAMAGE, expat.ExpatError):
            raise UnreadableError(DAMAGED) from None

    def _unmerged(self) -> Iterator[Row]:
        shape = self._shape
        for line, cells in enumerate(self._sheet.iter_rows(), start=1):
            texts = [_text_of(cell) for cell in cells]
            for place, formula in shape.unsaved.get(line, {}).items():
                texts[place] = UnsavedFormula(f"={formula}")
            is_struck = self._may_strike and any(
                cell.value is not None and cell.font.strike for cell in cells
            )
            yield line, marked(texts, is_hidden=line in shape.hidden, is_struck=is_struck)


def _text_of(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if not isinstance(value, str):
        return cell_text(value, cell.number_format)
    if "_x" in value:
        return value.replace("_x000D_", "").replace("_x000A_", "\n")
    return value


class _Shape:
    """A sheet's merged cells, its hidden rows, and its formulas that have no saved result."""

    def __init__(self, source: IO[bytes], *, zero_is_unsaved: bool) -> None:
        self.merges: list[Merge] = []
        self.hidden: set[int] = set()
        self.unsaved: dict[int, dict[int, str]] = defaultdict(dict)
        self._no_results = ("", "0") if zero_is_unsaved else ("",)
        self._line = self._cells = 0
        self._cell: dict[str, str] = {}
        self._texts: dict[str, str] = {}
        self._inside = ""
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.ParseFile(source)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        follows = self._inside
        self._inside = tag
        if tag == "c":
            self._cell = attributes
            self._cells += 1
        elif tag == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._cells = 0
            if attributes.get("hidden") in ("1", "true"):
                self.hidden.add(self._line)
        elif tag == "f" and follows == "c":
            # Only a formula's cell is followed to its end, since that is slow.
            self._texts = {"f": "", "v": ""}
            self._parser.CharacterDataHandler = self._text
            self._parser.EndElementHandler = self._end
        elif tag == "mergeCell":
            self.merges.append(_merge_of(attributes["ref"]))

    def _text(self, text: str) -> None:
        if self._inside in self._texts:
            self._texts[self._inside] += text.strip()

    def _end(self, name: str) -> None:
        if name.rpartition(":")[2] != "c":
            return
        # A formula whose result is empty text has a type that says so.
        if self._texts["v"] in self._no_results and self._cell.get("t") != "str":
            address = self._cell.get("r")
            if address:
                place = _merge_of(address).first_place
            else:
                place = self._cells - 1
            self.unsaved[self._line][place] = self._texts["f"]
        self._texts = {}
        self._parser.CharacterDataHandler = self._parser.EndElementHandler = None


def _merge_of(address: str) -> Merge:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(address)
    # A whole row or column has None for its other ends.
    return Merge(top or 1, bottom or 1, (left or 1) - 1, (right or 1) - 1)


def _old_sheets(content: bytes) -> list[Sheet]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception:  # xlrd meets damage with whatever error comes first
        cause = "It is a damaged or locked Excel file, or some other kind of document."
        raise UnreadableError(cause) from None
    return [_OldSheet(sheet) for sheet in book.sheets()]


class _OldSheet(Sheet):
    def __init__(self, sheet: Any) -> None:
        self.name = sheet.name
        self.is_hidden = bool(sheet.visibility)
        self.length = sheet.nrows
        self._sheet = sheet
        self._book = sheet.book

    def rows(self) -> Iterator[Row]:
        merges = [
            Merge(top + 1, bottom, left, right - 1)
            for top, bottom, left, right in self._sheet.merged_cells
        ]
        try:
            yield from with_merges(self._unmerged(), merges, WIDEST_MERGE)
        except (*_DAMAGE, OverflowError):
            raise UnreadableError(DAMAGED) from None

    def _unmerged(self) -> Iterator[Row]:
        for index, cells in enumerate(self._sheet.get_rows()):
            texts = [self._text_of(cell) for cell in cells]
            about = self._sheet.rowinfo_map.get(index)
            is_struck = any(cell.value != "" and self._is_struck(cell) for cell in cells)
            is_hidden = bool(about and about.hidden)
            yield index + 1, marked(texts, is_hidden=is_hidden, is_struck=is_struck)

    def _is_struck(self, cell: Any) -> bool:
        return bool(self._book.font_list[self._book.xf_list[cell.xf_index].font_index].struck_out)

    def _text_of(self, cell: Any) -> str:
        import xlrd

        if cell.ctype == xlrd.XL_CELL_DATE:
            return cell_text(xlrd.xldate_as_datetime(cell.value, self._book.datemode), None)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        shown = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        number_format = shown.format_str if shown else None
        return cell_text(cell.value, number_format)
