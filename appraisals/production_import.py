"""Scale tickets, sales and gin bales from a sheet, and their export."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from django.db.models import Q

from policies.book.records import PolicyFile, load_files
from policies.formats.facts import facts_asked, flattened
from policies.formats.parsing import read_choice
from policies.imports.columns import Column, column_of, fact_columns, written_facts
from policies.imports.identifiers import spellings, unpadded
from policies.imports.lookups import CROP_YEAR, Lookups, read_crop, read_state
from policies.imports.sheets import CellError, SheetImporter, SheetRow
from policies.models import AcreageLine, Policy, Unit, User, bulk
from policies.models.locks import lock_policies, mark_changed
from policies.office.access import FIELD_STAFF, may_work, worked_by_team
from policies.provisions import CROPS
from policies.provisions.basic.facts import Source

from . import mirroring, slips
from .entries import strike
from .models import ProductionRecord
from .production import check_record, recorded_kinds

FACTS = {key: flattened(facts_asked(c.lot, Source.LOT), Source.LOT) for key, c in CROPS.items()}
FACT_COLUMNS = {name for facts in FACTS.values() for name in facts}
OWN = ("reference", "dated", "quantity", "buyer", "evidence", "acceptable")
COLUMNS = {name: "date" if name == "dated" else name for name in OWN}
REPLACED = "Replaced by an import of "


class ProductionImporter(SheetImporter):
    kind = "production"
    title = "Production records"
    description = "Scale tickets, sales and gin bales: a row for each."
    roles = FIELD_STAFF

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
            column_of(ProductionRecord, "quantity", "net weight", required=True),
            *(column_of(ProductionRecord, name) for name in OWN[3:]),
            Column("commingled_with"),
            *fact_columns(FACTS.values()),
        ]

    def load(self) -> None:
        self.lookups = Lookups()
        # A ticket's number tells it from others. Rows with none are told apart by counting.
        self.seen: Counter[int] = Counter()
        super().load()

    def take(self, rows: list[SheetRow]) -> None:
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
        self.stored: dict[tuple[Any, ...], list[ProductionRecord]] = {}
        for record in ProductionRecord.objects.filter(unit__policy__in=list(files)).order_by("pk"):
            if not record.replaced_by_import:
                self.stored.setdefault(_identity(record), []).append(record)

        new = []
        for row in rows:
            with self.checking(row, line="field", dated="date"):
                file, record = self._record(row)
                if self._is_to_be_stored(row, file, record):
                    new.append(record)
                    self.question(row, slips.of_a_record(file, record))
                if self.wants_rows:
                    self.show(self._written(file.policy, file.units, record))
        bulk.insert(new)
        units = {record.unit for record in new}
        if self.by:
            self.by.units_worked.add(*units)
        touched = Unit.objects.filter(policy__in={unit.policy_id for unit in units})
        mark_changed(touched, "Production records were imported")
        for unit in units:
            if any(line.shared_land_id for line in files[unit.policy_id].lines[unit.pk]):
                mirroring.share(unit, by=self.by)

    def _file(self, row: SheetRow) -> PolicyFile:
        number, year = row.values["policy_number"], row.values["crop_year"]
        files = self.files.get((unpadded(number), year), [])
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
        for unit in file.units:
            if unpadded(unit.number) == unpadded(number.strip()):
                return unit
        raise CellError(column, f"Policy {file.policy} has no unit {number}.")

    def _record(self, row: SheetRow) -> tuple[PolicyFile, ProductionRecord]:
        file = self._file(row)
        crop, unit = file.crop, self._unit(file, row.values["unit_number"], "unit_number")
        if self.by and not may_work(self.by, unit):
            raise CellError("unit_number", f"{unit} is not one of yours.")
        kinds = recorded_kinds(crop)
        try:
            kind = read_choice(row.values.get("kind", next(iter(kinds))), kinds.items())
        except ValueError as error:
            raise CellError("kind", str(error)) from None
        others = filter(None, row.values.get("commingled_with", "").split(";"))
        values = self.read_facts(row, crop, FACTS[crop.key], FACT_COLUMNS)
        record = ProductionRecord(
            unit=unit,
            kind=kind,
            entered_by=self.by,
            facts=self.with_facts(FACTS[crop.key], {}, values),
            commingled_with=sorted(self._unit(file, e, "commingled_with").pk for e in others),
            **row.pick(**COLUMNS),
        )
        self._locate(row, file, record)
        return file, record

    def _locate(self, row: SheetRow, file: PolicyFile, record: ProductionRecord) -> None:
        lines = [line for line in file.lines[record.unit_id] if not line.prevented]
        place = row.pick(farm="farm", tract="tract", field="field")
        if not place and row.pick(type="type", practice="practice"):
            record.type, record.practice = self.lookups.type_and_practice(
                row, file.crop, may_add=False
            )
            return
        found = [
            e
            for e in lines
            if all(unpadded(getattr(e, n)) == unpadded(v) for n, v in place.items())
        ]
        if len(found) != 1:
            fields = ", ".join(line.label for line in lines) or "none"
            cause = f"Name one planted field of {record.unit}, or a type and practice."
            raise CellError("field", f"{cause} It has: {fields}.")
        record.line = line = found[0]
        record.type, record.practice = line.type, line.practice

    def _is_to_be_stored(self, row: SheetRow, file: PolicyFile, record: ProductionRecord) -> bool:
        """A file that is sent again must not undo what an adjuster has made of its rows."""
        standing, struck = self._on_file(record)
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
            strike(standing, by=self.by, reason=f"{REPLACED}{self.file_name}")
            standing.replaced_by_import = True
            standing.save(update_fields=["replaced_by_import"])
        self.count("records struck out and replaced" if standing else "new records")
        return True

    def _on_file(
        self, record: ProductionRecord
    ) -> tuple[ProductionRecord | None, list[ProductionRecord]]:
        """The record that stands for the same load, and those of it that a person struck out."""
        identity = _identity(record)
        self.seen[hash(identity)] += 1
        occurrence, stored = self.seen[hash(identity)], self.stored.get(identity, [])
        if record.reference and occurrence > 1:
            raise CellError("reference", f"{record.reference} is on an earlier row for this field.")
        if stored and not record.reference:
            # One that was struck out before a like record was entered has been replaced by it.
            entered = max(each.entered_at for each in stored)
            loads = [each for each in stored if not each.struck_at or each.struck_at > entered]
            stored = loads[occurrence - 1 : occurrence]
        standing = next((each for each in stored if not each.struck_at), None)
        return standing, [each for each in stored if each.struck_at]

    def _laid_over(
        self, stored: ProductionRecord, row: SheetRow, file: PolicyFile, record: ProductionRecord
    ) -> dict[str, Any]:
        """A stored record's content, with the cells that the row fills in."""
        facts, filled = FACTS[file.crop.key], row.pick(**COLUMNS, commingled_with="commingled_with")
        values = self.read_facts(row, file.crop, facts, FACT_COLUMNS)
        return {
            **_content(stored),
            **{name: getattr(record, name) for name in filled.keys() - {"reference", "buyer"}},
            "facts": self.with_facts(facts, stored.facts, values),
        }

    @classmethod
    def _written(cls, policy: Policy, units: Sequence[Unit], record: ProductionRecord) -> list[Any]:
        line = record.line
        return cls.in_order(
            {
                "policy_number": policy.number,
                "crop_year": policy.crop_year,
                "state": policy.county.state,
                "county": policy.county.name,
                "crop": policy.crop,
                "unit_number": record.unit.number,
                **(
                    {name: getattr(line, name) for name in ("farm", "tract", "field")}
                    if line
                    else {}
                ),
                **{name: getattr(record, name) for name in ("type", "practice", "kind", *OWN)},
                "date": record.dated,
                "commingled_with": ";".join(
                    e.number for e in units if e.pk in record.commingled_with
                ),
                **written_facts(FACTS[policy.crop], record.facts),
            }
        )

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        records = (
            ProductionRecord.objects.filter(
                worked_by_team(by, "unit__adjuster") if by else Q(), struck_at=None
            )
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
    place = (record.unit_id, record.line_id or (record.type_id, record.practice_id), record.kind)
    if record.reference:
        return (*place, unpadded(record.reference), record.buyer.casefold())
    return (*place, record.dated, record.quantity, record.buyer, str(sorted(record.facts.items())))
