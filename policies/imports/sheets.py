"""An office's own spreadsheets: matching headings to columns, and reading each row."""

import re
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache, partial
from typing import Any

from django.core.exceptions import ValidationError

from policies.formats import parsing
from policies.formats.facts import Fact, stored_value, to_store
from policies.formats.parsing import Habits, fold
from policies.formats.rows import Table, UnreadableError, open_table
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.numbers import plain

from .base import Importer
from .columns import Column, written_facts

CHUNK_ROWS = 2000
CELLS_REMEMBERED = 2000
IGNORE = "-"
NOTHING = {"n/a", "null", "-", "—"}
EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}


class CellError(Exception):
    def __init__(self, column: str, cause: str) -> None:
        super().__init__(cause)
        self.column = column


@dataclass
class SheetRow:
    line: int
    values: dict[str, Any] = field(default_factory=dict)

    def pick(self, **columns: str) -> dict[str, Any]:
        """The values that were given, by the attribute that each column fills."""
        return {name: self.values[col] for name, col in columns.items() if col in self.values}

    def need(self, column: str) -> Any:
        if column not in self.values:
            raise CellError(column, "It is empty, and is needed.")
        return self.values[column]


def _key(heading: str) -> str:
    return fold(re.sub(r"\(.*?\)", "", heading.replace("#", " number"))).replace(" ", "")


class SheetImporter(Importer):
    habits: Habits

    @classmethod
    @abstractmethod
    def columns(cls) -> Sequence[Column]: ...

    @abstractmethod
    def take(self, rows: list[SheetRow]) -> None:
        """Check and store some rows. Each is handled inside `with self.checking(row)`."""

    @classmethod
    def headings(cls) -> list[str]:
        return [column.name for column in cls.columns()]

    @classmethod
    def in_order(cls, values: Mapping[str, Any]) -> list[Any]:
        return [plain(values.get(column.name)) for column in cls.columns()]

    def load(self) -> None:
        known = {_key(name): column for column in self.columns() for name in column.also}
        known |= {_key(column.name): column for column in self.columns()}
        table = open_table(
            self.sources[0].path, lambda cells: len({_key(cell) for cell in cells} & known.keys())
        )
        self._matched = self._match(table, known)
        if self.outcome.fault_count:
            return
        self.habits = self._habits(table)
        # Most cells repeat one above them. Typed, because an ExactNumber equals its plain text.
        remembered = lru_cache(CELLS_REMEMBERED, typed=True)
        self._readers = [
            (place, column.name, remembered(partial(self._read_cell, column)))
            for place, column in self._matched.items()
        ]
        self.show(self.headings())
        chunk = []
        for line, cells in table.rows():
            if row := self._read(table, line, cells):
                chunk.append(row)
            if len(chunk) == CHUNK_ROWS:
                self.take(chunk)
                self.watcher.progress(table.part_read)
                chunk = []
        self.take(chunk)
        if not self.outcome.counts and not self.outcome.fault_count:
            self.note("The file has headings but no rows.")

    def _match(self, table: Table, known: dict[str, Column]) -> dict[int, Column]:
        by_name = {column.name: column for column in self.columns()}
        chosen = {_key(heading): name for heading, name in self.matches.items()}
        if not any(_key(heading) in known or _key(heading) in chosen for heading in table.headings):
            self.outcome.unknown_headings = [each.strip() for each in table.headings if _key(each)]
            self.outcome.free_columns = list(by_name)
            raise UnreadableError("No row has headings that Windrow knows. See the template.")
        matched: dict[int, Column] = {}
        for place, heading in enumerate(table.headings):
            key = _key(heading)
            column = by_name.get(chosen[key]) if key in chosen else known.get(key)
            if column and column in matched.values():
                self.fault(table.heading_line, heading, f"Two columns hold {column.name}.")
            elif column:
                matched[place] = column
            elif key and chosen.get(key) != IGNORE:
                self.outcome.unknown_headings.append(heading.strip())
        self.outcome.free_columns = [
            n for n, each in by_name.items() if each not in matched.values()
        ]
        for heading in self.outcome.unknown_headings:
            self._report_unknown(table, heading)
        for name in self.outcome.free_columns:
            if by_name[name].required:
                self.fault(table.heading_line, name, "The file has no such column, and needs it.")
        return matched

    def _report_unknown(self, table: Table, heading: str) -> None:
        """A near miss is refused: left out, a misspelt share would quietly become 100%."""
        free = {_key(name): name for name in self.outcome.free_columns}
        if close := get_close_matches(_key(heading), free, n=1, cutoff=0.8):
            cause = f"Is this {free[close[0]]}? Match it to a column, or choose to leave it out."
            self.fault(table.heading_line, heading, cause)
        else:
            self.note(f"The column “{heading}” is not one of Windrow's, and is left out.")

    def _habits(self, table: Table) -> Habits:
        habits = Habits(semicolons=table.separator == ";")
        notes = {"number": habits.note_number, "date": habits.note_date}
        watched = [
            (p, lru_cache(CELLS_REMEMBERED)(notes[c.habit]))
            for p, c in self._matched.items()
            if c.habit
        ]
        for _, cells in table.rows():
            for place, note in watched:
                if place < len(cells) and cells[place] and type(cells[place]) is str:
                    note(cells[place].strip())
        return habits

    def _read(self, table: Table, line: int, cells: list[str]) -> SheetRow | None:
        if not "".join(cells).strip(" \t\xa0\x1a") or cells == table.headings:
            return None
        if "".join(cells[len(table.headings) :]).strip():
            self.fault(line, "", "It has more cells than there are headings. Is a comma unquoted?")
            return None
        row, before = SheetRow(line), self.outcome.fault_count
        for place, name, read in self._readers:
            try:
                if (value := read(cells[place] if place < len(cells) else "")) is not None:
                    row.values[name] = value
            except ValueError as error:
                self.fault(line, table.headings[place].strip(), str(error))
        return row if self.outcome.fault_count == before else None

    def _read_cell(self, column: Column, text: str) -> Any:
        if type(text) is str:
            text = _tidy(text)
        if text in EXCEL_ERRORS:
            raise ValueError(f"“{text}” is a formula's error, not a value.")
        if text and text.lower() not in NOTHING:
            return column.read(text, self.habits)
        if column.required:
            raise ValueError("It is empty, and is needed.")
        return None

    def question(self, row: SheetRow, slips: Iterable[str]) -> None:
        """The row is taken, since it might be true."""
        for slip in slips:
            self.note(f"Check line {row.line}. {slip}")

    @contextmanager
    def checking(self, row: SheetRow, **columns: str) -> Iterator[None]:
        """Turn a row's objections into faults. `columns` names those that differ from a field."""
        try:
            yield
        except CellError as error:
            self.fault(row.line, error.column, str(error))
        except ValidationError as error:
            by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
            for name, causes in by_field.items():
                self.fault(row.line, columns.get(name, name.strip("_")), " ".join(causes))

    def read_facts(
        self, row: SheetRow, crop: Crop, facts: Mapping[str, Fact], columns: Iterable[str]
    ) -> dict[str, Any]:
        """A row's values, by flat name, for one record's facts."""
        values = {}
        for name in row.values.keys() & columns:
            text = row.values[name]
            if name not in facts and text.lower() not in parsing.NO:
                raise CellError(name, f"It does not apply here to {crop.name.lower()}.")
            try:
                if name in facts:
                    values[name] = facts[name].read(text, self.habits)
            except ValueError as error:
                raise CellError(name, str(error)) from None
        return values

    @staticmethod
    def with_facts(
        facts: Mapping[str, Fact], stored: Mapping[str, Any], values: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Stored facts with a row's values laid over them."""
        tables = {name: stored_value(stored, name) for name, fact in facts.items() if fact.is_list}
        merged = {**written_facts(facts, stored), **tables, **values}
        return to_store(facts, {name: plain(value) for name, value in merged.items()})


def _tidy(text: str) -> str:
    if not text.isascii():
        text = parsing.composed(text)
    text = text.strip()
    # How some programs keep a code's leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
