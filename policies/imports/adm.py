"""RMA's Actuarial Data Master: finding its records in loose files or a zip, and reading them."""

import re
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from zipfile import ZipFile

from policies.formats.parsing import fold, read_code
from policies.formats.rows import (
    Table,
    TextTable,
    UnreadableError,
    is_workbook,
    open_table,
    open_zip,
)

from .adm_records import READERS, AdmRecords, Record
from .adm_store import AdmStore
from .base import Importer
from .lookups import CROP_CODES

RECORD_TYPE = "record type code"
COMMODITY = "commodity code"
# These say nothing that the crops' own packages do not.
NEEDLESS = {"A00420": "commodity", "A00460": "insurance plan", "A00520": "state"}


@dataclass
class Part:
    """One file, or one member of a zip."""

    name: str
    size: int
    table: Table
    record_type: str


def _score(cells: list[str]) -> int:
    """How much a row looks like the headings of an ADM file."""
    return sum(fold(cell).endswith((" code", " date", " year")) for cell in cells)


class AdmImporter(Importer):
    kind = "adm"
    title = "RMA's actuarial data"
    description = (
        "Date, Price, Insurance Offer and Quality records and the code tables, loose or in "
        "RMA's zip."
    )
    takes_several_files = True

    def load(self) -> None:
        with ExitStack() as archives:
            parts = [part for part in self._parts(archives) if self._is_read(part)]
            # Names come before the rows that use them, whatever order the files came in.
            parts.sort(key=lambda part: (list(READERS).index(part.record_type), part.name))
            records = AdmRecords(self)
            done = 0
            whole = sum(part.size for part in parts) or 1
            for part in parts:
                self.file_name = part.name
                self._read(part, records, start=done / whole, share=part.size / whole)
                done += part.size
        if not self.outcome.fault_count:
            AdmStore(self, records).store()

    def _parts(self, archives: ExitStack) -> Iterator[Part]:
        for source in self.sources:
            self.file_name = source.name
            archive = open_zip(source.path)
            if archive:
                archives.enter_context(archive)
            if not archive or is_workbook(archive):
                size = source.path.stat().st_size
                yield self._part(source.name, size, open_table(source.path, _score))
            else:
                yield from self._members(source.name, archive)

    def _members(self, zip_name: str, archive: ZipFile) -> Iterator[Part]:
        has_a_table = False
        for member in archive.infolist():
            name = PurePath(member.filename).name
            record_type = re.search(r"A\d{5}", name.upper())
            is_table = name.lower().endswith((".txt", ".csv")) and not name.startswith(".")
            if is_table and record_type and record_type[0] in READERS:
                self.file_name = f"{zip_name}: {name}"
                has_a_table = True
                table = TextTable(partial(archive.open, member), member.file_size, _score)
                yield self._part(self.file_name, member.file_size, table)
            elif not member.is_dir():
                self.count("other files in the zip, left out")
        if not has_a_table:
            raise UnreadableError("The zip holds none of the ADM records that Windrow reads.")

    def _part(self, name: str, size: int, table: Table) -> Part:
        headings = [fold(heading) for heading in table.headings]
        if RECORD_TYPE not in headings:
            raise UnreadableError("It has no Record Type Code column, so it is not an ADM file.")
        place = headings.index(RECORD_TYPE)
        types = (cells[place].strip().upper() for _, cells in table.rows() if len(cells) > place)
        return Part(name, size, table, next(filter(None, types), ""))

    def _is_read(self, part: Part) -> bool:
        if part.record_type in NEEDLESS:
            self.note(f"{part.name}: Windrow already has the {NEEDLESS[part.record_type]} codes.")
        elif not part.record_type:
            self.note(f"{part.name} has no rows.")
        elif part.record_type not in READERS:
            self.note(f"{part.name}: record {part.record_type} is not one that Windrow uses.")
        return part.record_type in READERS

    def _read(self, part: Part, records: AdmRecords, *, start: float, share: float) -> None:
        table = part.table
        read, needed = READERS[part.record_type]
        places = {fold(heading): place for place, heading in enumerate(table.headings)}
        if absent := [name for name in needed if name not in places]:
            self.fault(table.heading_line, absent[0].title(), "The file has no such column.")
            return
        by_crop = COMMODITY in places
        if by_crop:
            rows = table.rows_with(places[COMMODITY], CROP_CODES)
        else:
            rows = table.rows()
        width = max(place for name, place in places.items() if name) + 1
        for count, (line, cells) in enumerate(rows):
            if count % 500 == 0:
                self.watcher.progress(start + share * table.part_read)
            if not "".join(cells).strip(" \x1a") or cells == table.headings:
                continue
            if table.separator and (len(cells) < width or "".join(cells[width:]).strip()):
                self.fault(line, "", f"It has {len(cells)} cells, and the headings {width}.")
                continue
            record = Record(places, cells + [""] * (width - len(cells)), line)
            try:
                if by_crop and record.read(COMMODITY, _commodity) not in CROP_CODES:
                    table.passed_over += 1
                else:
                    read(records, record)
            except ValueError as error:
                self.fault(line, record.column.title(), str(error))
        self.count("rows of other crops skipped", table.passed_over)


def _commodity(text: str) -> str:
    return read_code(text, 4)
