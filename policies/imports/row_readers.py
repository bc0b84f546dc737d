"""A sheet's rows: which are records, which are totals, and which must be asked about."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from policies.formats.parsing import fold
from policies.formats.sheet_cells import Mark, UnsavedFormula
from policies.provisions.wording import trimmed

from .base import Importer, Question, UnansweredError
from .cell_readers import Measured, read_cell
from .columns import Rounded
from .layouts import CELLS_REMEMBERED, Layout
from .sheet_rows import SheetRow
from .totals import AVERAGE_LABEL, EXACT_LABEL, LOOSE_LABEL, SUM_FORMULA, Totals

VOID = {"void", "voided", "cancelled", "canceled", "deleted"}
STANDING = {"ok", "open", "closed", "paid", "unpaid", "settled", "final", "complete", "completed"}
STANDING |= {"posted", "active", "valid", "delivered", "sold", "stored", "applied", "in force"}
STANDING |= {"new", "renewal", "renewed"}
# A name can be “Total Farms”.
NAMES = {"policyholder", "address", "agent", "assignee", "landlord", "buyer", "conditions"}
READ_OR_SKIP = {"read": "Import them", "skip": "Leave them out"}
MARKED = {
    Mark.HIDDEN: "Some rows are hidden or filtered out, the first at line {}. Do they count?",
    Mark.STRUCK: "Some rows are struck through, the first at line {}. Do they count?",
}
# In place of a ticket's number, such as “3 loads” or “TTL”.
_WORDS = re.compile(r"(\d+ )?[^\d]{3,}")
_CARRIED = re.compile(r"\b(forward|fwd|balance)\b", re.IGNORECASE)
_TELLING_WORD = re.compile(r"total|sum\b|average|avg|mean\b|count\b|void|cancel|deleted")


@dataclass(frozen=True)
class Shape:
    """What an importer's rows are like."""

    # The column that a total adds up.
    summed: str = ""
    # Those that tell one row from the next, and that a total leaves blank.
    telling_apart: tuple[str, ...] = ()
    # Those that an outline gives only on the first of their rows, from the widest in.
    outlined: tuple[str, ...] = ()
    # Those that the whole file may leave out, if someone says what they are.
    of_the_whole_file: tuple[str, ...] = ()
    # A void row is passed on, since its record may be on file.
    takes_void_rows: bool = False


def blank_cells(line: int, cause: str) -> Question:
    return Question(
        "blanks",
        f"{cause} Does a blank cell, as at line {line}, repeat the one above?",
        {"repeat": "Yes: it repeats the one above", "keep": "No: it is blank"},
    )


class RowReader:
    def __init__(
        self, importer: Importer, layout: Layout, shape: Shape, given: Mapping[str, Any]
    ) -> None:
        self.importer = importer
        self.layout = layout
        self.table = layout.table
        self.shape = shape
        self.given = given
        self.matched = layout.matched
        self.totals = Totals()
        self.above: dict[str, Any] = {}
        self.repeats = importer.answers.get("blanks") == "repeat"
        columns = layout.vocabulary.columns
        self.required = [name for name, each in columns.items() if each.required]
        self.numbers = [name for name in self.matched if columns[name].habit == "number"]
        self.never_merged = {shape.summed, "reference"}
        if shape.summed not in self.matched:
            self.never_merged.add("gross")
        # Most cells repeat one above them. Typed, because an ExactNumber equals its plain text.
        remembered = lru_cache(CELLS_REMEMBERED, typed=True)
        self.readers = []
        for name, heading in self.matched.items():
            read = partial(read_cell, columns[name], heading.unit, layout.habits)
            self.readers.append((heading.place, name, remembered(read)))

    def rows(self) -> Iterator[SheetRow]:
        for line, cells in self.table.rows():
            with suppress(UnansweredError):
                if row := self._take(line, cells):
                    yield row
        self._check_totals()

    def _take(self, line: int, cells: list[str]) -> SheetRow | None:
        """The row to import, or None if it is blank, a total, left out or at fault."""
        text = "\t".join(cells).lower()
        if not text.strip(" \t\xa0\x1a") or cells in self.table.heading_rows:
            return None
        if "".join(cells[len(self.table.headings) :]).strip():
            cause = "It has more cells than there are headings. Is a comma unquoted?"
            self.importer.fault(line, "", cause)
            return None
        row, faults = self._read(line, cells)
        is_telling = bool(_TELLING_WORD.search(text))
        if is_telling and self._is_a_labelled_total(row, cells):
            return None
        is_counted = self._is_counted(row, cells, is_telling=is_telling)
        if is_counted and (self._is_a_bare_total(row, cells) or self._is_a_remark(row, cells)):
            return None
        self.totals.add(row.figure(self.shape.summed) or Decimal(0), is_counted=is_counted)
        if not is_counted:
            if row.is_void and self.shape.takes_void_rows and self._is_whole(row):
                return row
            return None
        self._complete(row, cells, faults)
        for name, cause in faults.items():
            heading = self.matched[name].name if name in self.matched else name
            self.importer.fault(line, heading, cause)
        self.above = row.values
        if faults:
            return None
        return row

    def _is_whole(self, row: SheetRow) -> bool:
        return all(name in row.values or name in row.measured for name in self.required)

    def _read(self, line: int, cells: list[str]) -> tuple[SheetRow, dict[str, str]]:
        row = SheetRow(line, dict(self.given), above=self.above)
        faults = {}
        for place, name, read in self.readers:
            if place >= len(cells) or not cells[place]:
                continue
            try:
                value = read(cells[place])
            except ValueError as error:
                faults[name] = str(error)
                continue
            if type(value) is Measured:
                row.measured[name] = value
            elif value is not None:
                row.values[name] = value
        if "gross" in self.matched:
            self._weigh(row, faults)
        return row, faults

    def _weigh(self, row: SheetRow, faults: dict[str, str]) -> None:
        """Gross less tare is the quantity, or else checks it."""
        weights = ("gross", "tare", "quantity")
        gross, tare, net = map(row.figure, weights)
        units = {row.measured[name][1] for name in weights if name in row.measured}
        for name in ("gross", "tare"):
            row.values.pop(name, None)
            row.measured.pop(name, None)
        if "quantity" in row.values and len(units) == 1:
            row.measured["quantity"] = row.values.pop("quantity"), next(iter(units))
        if gross is None or tare is None or len(units) > 1:
            return
        if "quantity" not in self.matched:
            if gross < tare:
                faults["tare"] = "It is more than the gross weight."
            elif units:
                row.measured["quantity"] = gross - tare, units.pop()
            else:
                row.values["quantity"] = gross - tare
        elif net is not None and net != gross - tare and not self.matched["quantity"].unit:
            self.importer.note(
                f"Check line {row.line}. Gross less tare is {trimmed(gross - tare)}, and the "
                f"{trimmed(net)} beside them is what counts."
            )

    def _complete(self, row: SheetRow, cells: list[str], faults: dict[str, str]) -> None:
        """Fill in the blanks that repeat the row above, and add a fault for each that is needed."""
        for place in getattr(cells, "copied", ()):
            if place >= len(self.layout.headings):
                continue
            column = self.layout.headings[place].column
            if column and column.name in self.never_merged:
                cause = "It is merged with the cell above, so it is not known what is this row's."
                faults[column.name] = cause
        if self.repeats:
            self._repeat(row, faults)
        for name in self.required:
            if name in row.values or name in row.measured or name in faults:
                continue
            faults[name] = "It is empty, and is needed."
            if name in self.shape.outlined and name in self.above and not self.repeats:
                self.importer.ask(blank_cells(row.line, faults[name]), row.line, name)
        for name in self.numbers:
            value = row.values.get(name)
            if type(value) is Rounded:
                self.importer.note(f"Line {row.line}: {name} is rounded to {value:f}.")

    def _repeat(self, row: SheetRow, faults: dict[str, str]) -> None:
        """Fill blanks from the row above, from the widest column in.

        It stops at the first that differs, so a new policy does not take the last one's farm.
        """
        for name in self.shape.outlined:
            differs = name in row.values and row.values[name] != self.above.get(name)
            if name in faults or differs:
                return
            if name not in row.values and name in self.above:
                self.importer.answer_to(blank_cells(row.line, ""))
                row.values[name] = self.above[name]

    # Rows that are no records

    def _is_counted(self, row: SheetRow, cells: list[str], *, is_telling: bool) -> bool:
        """False for a row that is left out as hidden, struck through or void, or for its status."""
        line = row.line
        ask = self.importer.ask
        status = ""
        if "status" in row.values:
            status = fold(row.values.pop("status"))
        why = ""
        if mark := getattr(cells, "mark", None):
            question = Question(f"{mark}-rows", MARKED[mark].format(line), READ_OR_SKIP)
            if ask(question, line) == "skip":
                why = f"it is {mark}"
        if status in VOID or row.values.pop("void", False):
            why = "it is void"
            row.is_void = True
        elif status and status not in STANDING:
            text = f"Some rows have the status “{status}”, the first at line {line}. Do they count?"
            if ask(Question(f"status-{status}", text, READ_OR_SKIP), line) == "skip":
                why = f"its status is “{status}”"
        elif is_telling and not why and self._says_void(cells):
            text = f"Some rows are marked as void, the first at line {line}. Do they count?"
            if ask(Question("void-rows", text, READ_OR_SKIP), line) == "skip":
                why = "it is void"
                row.is_void = True
        if why:
            self.importer.note(f"{self._name(line)} is left out, since {why}.")
        return not why

    @staticmethod
    def _says_void(cells: list[str]) -> bool:
        return any(not VOID.isdisjoint(fold(cell).split()) for cell in cells)

    def _is_a_labelled_total(self, row: SheetRow, cells: list[str]) -> bool:
        is_thin = not self._is_whole(row) or self._is_thinner(row)
        for heading, cell in zip(self.layout.headings, cells, strict=False):
            column = heading.column
            is_free_text = not column or column.is_fact or column.name in NAMES
            if is_thin and AVERAGE_LABEL.fullmatch(cell):
                self.importer.note(f"{self._name(row.line)} is left out, since it is no record.")
                return True
            is_a_label = EXACT_LABEL.fullmatch(cell) or LOOSE_LABEL.fullmatch(cell)
            if is_a_label and not (is_free_text and self._is_a_record(row)):
                self._close(row)
                return True
        return False

    def _is_a_record(self, row: SheetRow) -> bool:
        """Whether a row names what it is about, and so holds more than a figure."""
        if any(name in row.values for name in self.shape.telling_apart):
            return True
        named = [
            name for name in self.required if name != self.shape.summed and name not in self.given
        ]
        return bool(named) and all(name in row.values for name in named)

    def _is_thinner(self, row: SheetRow) -> bool:
        """Whether it lacks all that told the row above from its neighbours, such as a ticket."""
        telling = [name for name in self.shape.telling_apart if name in self.above]
        return bool(telling) and not any(name in row.values for name in telling)

    def _is_a_bare_total(self, row: SheetRow, cells: list[str]) -> bool:
        """Whether a row is a total with no label. Where it could be a record, it is asked about."""
        if _CARRIED.search(row.values.get("reference", "")):
            return self._is_carried_forward(row)
        is_named = any(name in row.values for name in self.shape.telling_apart)
        if is_named and not _WORDS.fullmatch(row.values.get("reference", "")):
            return False
        figure = row.figure(self.shape.summed)
        is_thinner = self._is_thinner(row)
        is_the_sum = self._is_an_unsaved_sum(cells) or bool(figure and self.totals.come_to(figure))
        outlined = [name for name in self.shape.outlined if name not in self.given]
        is_bare = not any(name in row.values for name in outlined)
        follows_an_outline = any(name in self.above for name in outlined) and not self.repeats
        stands_out = is_thinner or follows_an_outline
        sums_several = is_the_sum and self.totals.rows > 1
        is_surely_a_total = sums_several and is_bare and stands_out and not is_named
        if not is_surely_a_total:
            is_only_a_figure = bool(figure) and is_bare
            is_doubtful = sums_several or (is_thinner and (is_the_sum or is_only_a_figure))
            if not is_doubtful or self._ask_if_a_total(row, is_the_sum=is_the_sum) == "row":
                return False
        self._close(row)
        return True

    def _is_carried_forward(self, row: SheetRow) -> bool:
        question = Question(
            "forward-rows",
            f"{self._name(row.line)} carries a balance forward. Its loads may be on file already. "
            "Do such rows count?",
            READ_OR_SKIP,
        )
        if self.importer.ask(question, row.line) == "read":
            return False
        self.totals.add(row.figure(self.shape.summed) or Decimal(0), is_counted=False)
        self.importer.note(f"{self._name(row.line)} is left out, since it is carried forward.")
        return True

    def _is_an_unsaved_sum(self, cells: list[str]) -> bool:
        summed = self.matched.get(self.shape.summed)
        if not summed or summed.place >= len(cells):
            return False
        cell = cells[summed.place]
        return type(cell) is UnsavedFormula and bool(SUM_FORMULA.match(cell))

    def _ask_if_a_total(self, row: SheetRow, *, is_the_sum: bool) -> str:
        if is_the_sum:
            why = "equals the sum of the rows above it"
        else:
            why = "has only a figure"
        sheet = f"{self.table.name}-" if self._is_one_of_several() else ""
        question = Question(
            f"line-{sheet}{row.line}",
            f"{self._name(row.line)} {why}. Is it a total?",
            {"total": "Yes: leave it out", "row": "No: it is a record of its own"},
        )
        return self.importer.ask(question, row.line)

    def _is_a_remark(self, row: SheetRow, cells: list[str]) -> bool:
        """Such as a page number, or the name of the field that the next rows are from."""
        if len(row.values) + len(row.measured) > len(self.given) + 1 and len(set(cells)) > 2:
            return False
        texts = {cell.strip() for cell in cells} - {""}
        if len(texts) > 1 or row.figure(self.shape.summed) is not None:
            return False
        text = f"Some rows have only words, such as “{texts.pop()[:60]}” at line {row.line}."
        choices = {"skip": "Leave them out", "read": "Read them as records"}
        question = Question("text-rows", f"{text} Are they remarks?", choices)
        if self.importer.ask(question, row.line) == "read":
            return False
        self.importer.note(f"{self._name(row.line)} is left out, since it is a remark.")
        return True

    def _close(self, row: SheetRow) -> None:
        """Check a total against the rows above it, and leave it out."""
        agrees = self.totals.close(row.line, row.figure(self.shape.summed))
        checked = " The rows add up to it." if agrees else ""
        self.importer.note(f"{self._name(row.line)} is a total, and is left out.{checked}")

    def _check_totals(self) -> None:
        if self.importer.outcome.fault_count:
            return
        for line, figure, made in self.totals.wrong():
            text = (
                f"{self._name(line)} gives a total of {trimmed(figure)}, but its rows come to "
                f"{trimmed(made)}. A row may be missing or mistyped."
            )
            question = Question("totals", text, {"ignore": "Import the rows as they are"})
            if self.importer.answer_to(question, line):
                self.importer.note(text)

    def _is_one_of_several(self) -> bool:
        return self.importer.file_name != self.importer.sources[0].name

    def _name(self, line: int) -> str:
        if self._is_one_of_several():
            return f"Line {line} of “{self.table.name}”"
        return f"Line {line}"
