"""An office's own spreadsheets. All that is in one is used, shown as left out, or asked about."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any, ClassVar

from django.core.exceptions import ValidationError

from policies.formats import parsing
from policies.formats.facts import Fact, stored_value, to_store
from policies.formats.parsing import Habits
from policies.formats.rows import Table, UnreadableError, open_tables
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.numbers import plain

from .base import Importer, Question, UnansweredError
from .columns import Column, to_places, written_facts
from .converting import PLACES, Converter
from .layouts import IGNORE as IGNORE
from .layouts import Layout
from .row_readers import READ_OR_SKIP, RowReader, Shape
from .sheet_rows import CellError as CellError
from .sheet_rows import SheetRow as SheetRow
from .vocabulary import Vocabulary, plain_key

CHUNK_ROWS = 2000
MOST_PLACES_OF_A_FACT = 12
HELPERS = (
    Column("uom", is_helper=True),
    Column("status", is_helper=True),
    Column("void", lambda text, _: text.lower() not in parsing.NO, ("voided",), is_helper=True),
)


class SheetImporter(Importer):
    shape: ClassVar[Shape] = Shape()
    helpers: ClassVar[Sequence[Column]] = HELPERS
    # Of the sheet that is being read.
    habits: Habits
    layout: Layout
    converter: Converter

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
    @cache
    def vocabulary(cls) -> Vocabulary:
        return Vocabulary([*cls.columns(), *cls.helpers])

    @classmethod
    def readable_columns(cls) -> list[str]:
        return list(cls.vocabulary().columns)

    @classmethod
    def in_order(cls, values: Mapping[str, Any]) -> list[Any]:
        return [plain(values.get(column.name)) for column in cls.columns()]

    def known_beforehand(self) -> dict[str, Any]:
        """Values for the columns that a sheet lacks."""
        return {}

    def load(self) -> None:
        layouts = self._layouts(open_tables(self.sources[0].path, self._score))
        readers = []
        for layout in layouts:
            self._turn_to(layout, layouts)
            layout.settle()
            readers.append(RowReader(self, layout, self.shape, self._given(layout)))
        if self.outcome.fault_count:
            return
        self.show(self.headings())
        for reader in readers:
            self._turn_to(reader.layout, layouts)
            self.converter = Converter(self, reader.layout)
            rows = reader.rows()
            while chunk := list(islice(rows, CHUNK_ROWS)):
                self.take(chunk)
                self.watcher.progress(reader.table.part_read)
        if not self.outcome.counts and not self.outcome.fault_count:
            self.note("The file has headings but no rows.")

    def _score(self, cells: list[str]) -> int:
        """How many of a row's cells are headings that are known, or that a person has matched."""
        meaning = self.vocabulary().meaning
        columns = [meaning(cell[:200].strip()).column for cell in cells]
        known = {column.name for column in columns if column}
        unknown = {plain_key(cell) for cell in cells if not meaning(cell).column}
        chosen = {plain_key(heading) for heading in self.matches}
        return len(known) + len(chosen & unknown)

    def _turn_to(self, layout: Layout, layouts: list[Layout]) -> None:
        self.layout = layout
        self.habits = layout.habits
        name = self.sources[0].name
        if len(layouts) > 1:
            self.file_name = f"{name}: {layout.table.name}"
        else:
            self.file_name = name

    def _layouts(self, tables: list[Table]) -> list[Layout]:
        """The layouts of the sheets that are to be read."""
        layouts = []
        for table in tables:
            if table.is_hidden:
                self.note(f"The sheet “{table.name}” is hidden, and is left out.")
            else:
                layouts.append(Layout(self, table, self.vocabulary()))
        if not layouts:
            raise UnreadableError("All of its sheets are hidden.")
        best = max(layouts, key=lambda each: len(each.matched))
        if not best.matched:
            best.survey()
            best.settle()
            raise UnreadableError("No row has headings that Windrow knows. See the template.")
        read: list[Layout] = []
        for layout in layouts:
            if self._is_read(layout, best, read):
                read.append(layout)
        if len(tables) > 1 and read:
            names = ", ".join(f"the sheet “{layout.table.name}”" for layout in read)
            self.note(f"Read: {names}.")
        return read

    def _is_read(self, layout: Layout, best: Layout, earlier: list[Layout]) -> bool:
        name = layout.table.name
        matched = layout.matched
        has_figures = self.shape.summed in matched
        may_hold_rows = len(matched) >= 2 or has_figures or _may_go_on(layout, best)
        if layout is not best and not may_hold_rows:
            self.note(f"The sheet “{name}” does not have these columns, and is left out.")
            return False
        layout.survey()
        doubt = self._doubt_about(layout, best, earlier)
        if not doubt:
            return True
        text = f"The sheet “{name}” {doubt}. Are its rows to be imported?"
        answer = self.answer_to(Question(f"sheet-{name}", text, READ_OR_SKIP))
        if answer == "skip":
            self.note(f"The sheet “{name}” is left out.")
        return answer == "read"

    def _doubt_about(self, layout: Layout, best: Layout, earlier: list[Layout]) -> str:
        """Why a sheet may not belong with the one that has the most known columns, or blank."""
        matched = layout.matched
        if layout is not best and not matched and _may_go_on(layout, best):
            return f"has no headings, and may go on from “{best.table.name}”"
        columns = self.vocabulary().columns
        for name in best.matched:
            if columns[name].required and name not in matched:
                return f"has no {name}"
        telling = [name for name in self.shape.telling_apart if name in best.matched]
        if telling and not any(name in matched for name in telling):
            return f"has no {telling[0]}, and may only sum up the others"
        for other in earlier:
            if layout.digest and other.digest == layout.digest:
                return f"has the same rows as “{other.table.name}”"
        return ""

    def _given(self, layout: Layout) -> dict[str, Any]:
        """What holds for every row of a sheet, where it has no such column."""
        present = set(layout.matched)
        if {"gross", "tare"} <= present:
            present.add("quantity")
        given = {
            name: value for name, value in self.known_beforehand().items() if name not in present
        }
        line = layout.table.heading_line
        lacks = "The file has no such column, and needs it."
        for column in self.columns():
            if not column.required or column.name in present or column.name in given:
                continue
            if column.name not in self.shape.of_the_whole_file:
                self.fault(line, column.name, lacks)
                continue
            text = f"{lacks} What is the {column.name.replace('_', ' ')} of all its rows?"
            if answer := self.answer_to(Question(column.name, text), line, column.name):
                try:
                    given[column.name] = column.read(answer, parsing.US)
                except ValueError as error:
                    self.fault(line, column.name, str(error))
        return given

    def question(self, row: SheetRow, slips: Iterable[str]) -> None:
        """Note what may be slips in typing. The row is still taken, since they might be true."""
        for slip in slips:
            self.note(f"Check line {row.line}. {slip}")

    @contextmanager
    def checking(self, row: SheetRow, **columns: str) -> Iterator[None]:
        """Turn a row's objections into faults. `columns` names those that differ from a field."""
        try:
            yield
        except UnansweredError:
            pass
        except CellError as error:
            self.fault(row.line, error.column, str(error))
        except ValidationError as error:
            if hasattr(error, "error_dict"):
                by_field = error.message_dict
            else:
                by_field = {"": error.messages}
            for name, causes in by_field.items():
                self.fault(row.line, columns.get(name, name.strip("_")), " ".join(causes))

    def read_facts(
        self, row: SheetRow, crop: Crop, facts: Mapping[str, Fact], columns: Iterable[str]
    ) -> dict[str, Any]:
        """A row's values, by flat name, for one record's facts."""
        self.layout.doubt_suspects_of(facts)
        values = {}
        for name in row.values.keys() & columns:
            text = row.values[name]
            if name not in facts and text.lower() not in parsing.NO:
                raise CellError(name, f"It does not apply here to {crop.name.lower()}.")
            try:
                if name in facts:
                    values[name] = self._kept(row, name, facts[name].read(text, self.habits))
            except ValueError as error:
                raise CellError(name, str(error)) from None
        return values

    def _kept(self, row: SheetRow, name: str, value: Any) -> Any:
        """A fact's value, rounded if it has more places than anyone would have typed."""
        if not isinstance(value, Decimal) or to_places(value, MOST_PLACES_OF_A_FACT) is value:
            return value
        value = to_places(value, PLACES)
        self.note_once(f"Line {row.line}: {name} is rounded to {value:f}.")
        return value

    @staticmethod
    def with_facts(
        facts: Mapping[str, Fact], stored: Mapping[str, Any], values: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Stored facts with a row's values laid over them."""
        merged = written_facts(facts, stored)
        if stored:
            tables = [name for name, fact in facts.items() if fact.is_list]
            merged |= {name: stored_value(stored, name) for name in tables}
        merged |= values
        return to_store(facts, {name: plain(value) for name, value in merged.items()})


def _may_go_on(layout: Layout, best: Layout) -> bool:
    """Whether a sheet has no headings, but is wide enough to continue another."""
    return not layout.fingerprint and len(layout.headings) > len(best.headings) / 2
