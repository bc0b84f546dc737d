"""Scale tickets, sales and gin bales from a sheet, and their export."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from policies.book.records import PolicyFile, load_files
from policies.formats.parsing import read_choice, read_number
from policies.imports.base import Question, Written
from policies.imports.columns import Column, Dimension, column_of, fact_columns, written_facts
from policies.imports.identifiers import find_unit, spellings, unpadded
from policies.imports.lookups import CROP_YEAR, Lookups, read_crop, read_state
from policies.imports.row_readers import READ_OR_SKIP, Shape
from policies.imports.sheets import HELPERS, CellError, SheetImporter, SheetRow
from policies.models import AcreageLine, Policy, Unit, User, bulk
from policies.models.locks import lock_policies, mark_changed
from policies.office.access import FIELD_STAFF, may_work, worked_by_team

from . import load_rows, mirroring, slips
from .entries import strike
from .load_rows import FACTS as FACTS
from .models import ProductionRecord
from .production import check_record, recorded_kinds
from .tickets import RepeatedError, Tickets, buyer_key, place_of

FACT_COLUMNS = {name for facts in FACTS.values() for name in facts}
OWN = ("reference", "dated", "quantity", "buyer", "evidence", "acceptable")
# The sheet's column for each of those.
COLUMNS = {name: name for name in OWN} | {"dated": "date"}
REPLACED = "Replaced by an import of "
OF_ANOTHER_UNIT = "This row is for another unit. Import such a file under Import and export."


class ProductionImporter(SheetImporter):
    kind = "production"
    title = "Production records"
    description = "Scale tickets, sales and gin bales: a row for each."
    roles = FIELD_STAFF
    shape = Shape(
        summed="quantity",
        telling_apart=("reference", "date"),
        outlined=("policy_number", "crop_year", "unit_number", "farm", "tract", "field"),
        of_the_whole_file=("policy_number", "crop_year", "unit_number"),
        takes_void_rows=True,
    )
    helpers = (
        *HELPERS,
        *(
            Column(name, read_number, habit="number", dimension=Dimension.QUANTITY, is_helper=True)
            for name in ("gross", "tare")
        ),
        Column(
            "price", lambda text, _: text, habit="number", dimension=Dimension.PRICE, is_helper=True
        ),
    )
    writes = (ProductionRecord,)

    @classmethod
    @cache
    def columns(cls) -> Sequence[Column]:
        ticket = ("ticket", "ticket number", "bale", "bale number")
        return [
            column_of(Policy, "number", "policy", name="policy_number", required=True),
            CROP_YEAR,
            Column("state", read_state),
            Column("county"),
            Column("crop", read_crop, ("commodity",)),
            column_of(Unit, "number", "unit", name="unit_number", required=True),
            *(column_of(AcreageLine, name) for name in ("farm", "tract", "field")),
            Column("type"),
            Column("practice"),
            Column("kind"),
            column_of(ProductionRecord, "reference", *ticket),
            column_of(ProductionRecord, "dated", name="date"),
            column_of(
                ProductionRecord,
                "quantity",
                "net weight",
                required=True,
                dimension=Dimension.QUANTITY,
            ),
            *(column_of(ProductionRecord, name) for name in ("buyer", "evidence", "acceptable")),
            Column("commingled_with"),
            *fact_columns(FACTS.values()),
        ]

    def load(self) -> None:
        self.lookups = Lookups()
        # A ticket's number tells it from others. Rows with none are told apart by counting.
        self.seen: Counter[int] = Counter()
        self.first_sheets: dict[int, str] = {}
        self.tickets = Tickets(self)
        super().load()

    def known_beforehand(self) -> dict[str, Any]:
        if not self.unit:
            return {}
        policy = self.unit.policy
        return {
            "policy_number": policy.number,
            "crop_year": policy.crop_year,
            "unit_number": self.unit.number,
        }

    def take(self, rows: list[SheetRow]) -> None:
        files = self._load_policies(rows)
        self._load_records(files)
        new = []
        for row in rows:
            with self.checking(row, line="field", dated="date"):
                if taken := self._take_row(row):
                    new.append(taken)
        self._store(new, files)

    def _load_policies(self, rows: list[SheetRow]) -> dict[int, PolicyFile]:
        """Lock and load those that the rows may name."""
        numbers = spellings({row.values["policy_number"] for row in rows})
        years = {row.values["crop_year"] for row in rows}
        policies = Policy.objects.filter(number__in=numbers, crop_year__in=years)
        ids = list(policies.values_list("pk", flat=True))
        lock_policies(ids)
        files = load_files(ids)
        self.files: dict[tuple[str, int], list[PolicyFile]] = {}
        for file in files.values():
            key = unpadded(file.policy.number), file.policy.crop_year
            self.files.setdefault(key, []).append(file)
        return files

    def _load_records(self, files: dict[int, PolicyFile]) -> None:
        self.stored: dict[tuple[Any, ...], list[ProductionRecord]] = {}
        self.tickets.forget()
        policy_ids = {unit.pk: pk for pk, file in files.items() for unit in file.units}
        on_file = ProductionRecord.objects.filter(unit__policy__in=list(files))
        for record in on_file.filter(replaced_by_import=False).order_by("pk"):
            if record.reference:
                self.tickets.add(policy_ids[record.unit_id], record)
            else:
                self.stored.setdefault(_identity(record), []).append(record)

    def _store(self, new: list[ProductionRecord], files: dict[int, PolicyFile]) -> None:
        bulk.insert(new)
        for record in new:
            self.tickets.spoken_for.add(record.pk)
        units = {record.unit for record in new}
        if self.by:
            self.by.units_worked.add(*units)
        touched = Unit.objects.filter(policy__in={unit.policy_id for unit in units})
        mark_changed(touched, "Production records were imported")
        for unit in units:
            if any(line.shared_land_id for line in files[unit.policy_id].lines[unit.pk]):
                mirroring.share(unit, by=self.by)

    def _take_row(self, row: SheetRow) -> ProductionRecord | None:
        """The record that is to be stored, if there is one."""
        file, record = self._record(row)
        try:
            standing, struck = self._on_file(row, file, record)
        except RepeatedError:
            self.note(f"Line {row.line} repeats a load that is counted, and is left out.")
            return None
        if row.is_void:
            self._void(standing)
            return None
        is_stored = self._is_to_be_stored(row, file, record, standing, struck)
        if is_stored:
            self.question(row, slips.of_a_record(file, record))
            if record.reference:
                self.tickets.add(file.policy.pk, record)
        if is_stored or standing:
            self.give(record.unit_id, record.quantity)
        if self.wants_rows:
            self.show(self._written(file.policy, file.units, record), file.crop.measure.symbol)
        if not is_stored:
            return None
        return record

    def _void(self, standing: ProductionRecord | None) -> None:
        if standing:
            self._replace(standing)
            self.count("records struck out, as the file has them void")

    def _replace(self, standing: ProductionRecord) -> None:
        strike(standing, by=self.by, reason=f"{REPLACED}{self.file_name}")
        standing.replaced_by_import = True
        standing.save(update_fields=["replaced_by_import"])

    def _file(self, row: SheetRow) -> PolicyFile:
        number = row.values["policy_number"]
        year = row.values["crop_year"]
        files = self.files.get((unpadded(number), year), [])
        if self.unit:
            files = [file for file in files if file.policy.pk == self.unit.policy_id]
            if not files:
                raise CellError("policy_number", OF_ANOTHER_UNIT)
        if crop := row.values.get("crop"):
            files = [file for file in files if file.crop is crop]
        if "county" in row.values:
            files = [file for file in files if file.policy.county == self.lookups.county(row)]
        if not files:
            raise CellError("policy_number", f"No policy {number} for {year} matches this row.")
        if len(files) > 1:
            raise CellError("crop", f"{number} covers several crops or counties. Give both.")
        return files[0]

    def _unit(self, file: PolicyFile, number: str, column: str) -> Unit:
        if unit := find_unit(file.units, number):
            return unit
        raise CellError(column, f"Policy {file.policy} has no unit {number}.")

    def _record(self, row: SheetRow) -> tuple[PolicyFile, ProductionRecord]:
        file = self._file(row)
        crop = file.crop
        unit = self._unit(file, row.values["unit_number"], "unit_number")
        if self.by and not may_work(self.by, unit):
            raise CellError("unit_number", f"{unit} is not one of yours.")
        if self.unit and unit != self.unit:
            raise CellError("unit_number", OF_ANOTHER_UNIT)
        self.layout.doubt_suspects_of(FACTS[crop.key])
        load_rows.check_year(row, file.policy)
        kinds = recorded_kinds(crop)
        try:
            kind = read_choice(row.values.get("kind", next(iter(kinds))), kinds.items())
        except ValueError as error:
            raise CellError("kind", str(error)) from None
        load_rows.measure(self, row, file, unit)
        load_rows.take_price(self, row, crop, kind)
        load_rows.check_moisture(self, row, crop)
        load_rows.check_dockage(self, row)
        others = filter(None, row.values.get("commingled_with", "").split(";"))
        values = self.read_facts(row, crop, FACTS[crop.key], FACT_COLUMNS)
        record = ProductionRecord(
            unit=unit,
            kind=kind,
            entered_by=self.by,
            facts=self.with_facts(FACTS[crop.key], {}, values),
            commingled_with=sorted(
                self._unit(file, number, "commingled_with").pk for number in others
            ),
            **row.pick(**COLUMNS),
        )
        load_rows.locate(self, row, self.lookups, file, record)
        return file, record

    def _is_to_be_stored(
        self,
        row: SheetRow,
        file: PolicyFile,
        record: ProductionRecord,
        standing: ProductionRecord | None,
        struck: list[ProductionRecord],
    ) -> bool:
        """A file that is sent again must not undo what an adjuster has made of its rows."""
        content = self._laid_over(standing, row, file, record) if standing else {}
        if standing and content == _content(standing):
            self.count("unchanged records")
            return False
        if any(self._laid_over(each, row, file, record) == _content(each) for each in struck):
            self.count("records left out, as an adjuster has struck them out")
            return False
        for name, value in content.items():
            setattr(record, name, value)
        check_record(file, record)
        if standing:
            self._replace(standing)
            self.count("records struck out and replaced")
        else:
            self.count("new records")
        return True

    def _on_file(
        self, row: SheetRow, file: PolicyFile, record: ProductionRecord
    ) -> tuple[ProductionRecord | None, list[ProductionRecord]]:
        """The record that stands for the same load, and those of it that a person struck out."""
        if row.is_void:
            stored = self.tickets.voided(file.policy.pk, record)
        elif record.reference:
            stored = self.tickets.same_load(file.policy.pk, record, row.line)
        else:
            stored = self._like_load(row, record)
        standing = next((each for each in stored if not each.struck_at), None)
        return standing, [each for each in stored if each.struck_at and not each.replaced_by_import]

    def _like_load(self, row: SheetRow, record: ProductionRecord) -> list[ProductionRecord]:
        """The stored record of a load with no number. The nth like row is the nth like record."""
        identity = _identity(record)
        if self.layout.table.name:
            first = self.first_sheets.setdefault(hash(identity), self.layout.table.name)
            if first != self.layout.table.name and self._ask_if_repeated(row, first) == "skip":
                raise RepeatedError
        self.seen[hash(identity)] += 1
        occurrence = self.seen[hash(identity)]
        stored = self.stored.get(identity, [])
        if not stored:
            return []
        # One that was struck out before a like record was entered has been replaced by it.
        entered = max(each.entered_at for each in stored)
        loads = [each for each in stored if not each.struck_at or each.struck_at > entered]
        return loads[occurrence - 1 : occurrence]

    def _ask_if_repeated(self, row: SheetRow, sheet: str) -> str:
        text = (
            f"Line {row.line} of “{self.layout.table.name}” has no ticket number, and “{sheet}” "
            "has a load just like it. Do such rows count again?"
        )
        return self.ask(Question("repeated-rows", text, READ_OR_SKIP), row.line)

    def _laid_over(
        self, stored: ProductionRecord, row: SheetRow, file: PolicyFile, record: ProductionRecord
    ) -> dict[str, Any]:
        """A stored record's content, with the cells that the row fills in."""
        facts = FACTS[file.crop.key]
        filled = row.pick(**COLUMNS, commingled_with="commingled_with")
        values = self.read_facts(row, file.crop, facts, FACT_COLUMNS)
        return {
            **_content(stored),
            **{name: getattr(record, name) for name in filled.keys() - {"reference", "buyer"}},
            "facts": self.with_facts(facts, stored.facts, values),
        }

    @classmethod
    def units_resting_on(cls, records: QuerySet[ProductionRecord]) -> QuerySet[Unit]:
        return Unit.objects.filter(policy__in=records.values("unit__policy"))

    @classmethod
    def take_back(cls, written: Sequence[Written], *, by: User) -> None:
        """A record is never erased. Struck out so, it can be imported again."""
        super().take_back([each for each in written if each.before], by=by)
        made = [record.pk for record, before in written if before is None]
        ProductionRecord.objects.filter(pk__in=made, struck_at=None).update(
            struck_at=timezone.now(),
            struck_by=by,
            struck_because="Its import was undone",
            replaced_by_import=True,
        )

    @classmethod
    def _written(cls, policy: Policy, units: Sequence[Unit], record: ProductionRecord) -> list[Any]:
        others = [unit.number for unit in units if unit.pk in record.commingled_with]
        cells = {
            "policy_number": policy.number,
            "crop_year": policy.crop_year,
            "state": policy.county.state,
            "county": policy.county.name,
            "crop": policy.crop,
            "unit_number": record.unit.number,
            "date": record.dated,
            "commingled_with": ";".join(others),
        }
        if record.line:
            cells |= {name: getattr(record.line, name) for name in ("farm", "tract", "field")}
        cells |= {name: getattr(record, name) for name in ("type", "practice", "kind", *OWN)}
        cells |= written_facts(FACTS[policy.crop], record.facts)
        return cls.in_order(cells)

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        theirs = worked_by_team(by, "unit__adjuster") if by else Q()
        records = (
            ProductionRecord.objects.filter(theirs, struck_at=None)
            .select_related("unit__policy__county", "line", "type", "practice")
            .order_by("unit__policy__number", "unit__policy__crop_year", "unit__number", "pk")
        )
        for record in records.iterator(chunk_size=2000):
            policy = record.unit.policy
            units = list(policy.units.order_by("number")) if record.commingled_with else []
            yield cls._written(policy, units, record)


def _content(record: ProductionRecord) -> dict[str, Any]:
    return {name: getattr(record, name) for name in (*OWN, "facts", "commingled_with")}


def _identity(record: ProductionRecord) -> tuple[Any, ...]:
    """What makes two loads with no ticket number alike."""
    facts = str(sorted(record.facts.items()))
    return (*place_of(record), record.dated, record.quantity, buyer_key(record.buyer), facts)
