"""Field records that look like a slip in typing. They are questioned, and never refused."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations
from typing import NamedTuple

from policies.book.records import PolicyFile, load_file
from policies.formats.facts import facts_asked, flattened, stored_value
from policies.models import AcreageLine, Unit
from policies.provisions.basic.facts import Source
from policies.provisions.basic.numbers import ZERO, total
from policies.provisions.wording import day, dollars, trimmed
from policies.terms.slips import is_far

from .models import Appraisal, ProductionRecord
from .records import FieldRecords, planted_like
from .tickets import loose_number

# A harvest is asked about above this multiple of its yield, or below this part of its guarantee.
BUMPER = Decimal("1.5")
NEXT_TO_NOTHING = Decimal("0.1")
LONG_IN_STORAGE = timedelta(days=365)


class Slip(NamedTuple):
    text: str
    # The records that it is about. The last is where to look.
    records: Sequence[Appraisal | ProductionRecord | AcreageLine]


def usual_yield(file: PolicyFile, line: AcreageLine) -> Decimal:
    """What an acre makes with no loss, or 0 where that is not known."""
    approved = line.determined.approved_yield
    return approved or file.crop.plausible.yield_of_terms(file.terms(line).values) or ZERO


def _lines_of(file: PolicyFile, record: ProductionRecord) -> list[AcreageLine]:
    if record.line:
        return [record.line]
    return planted_like(file.lines[record.unit_id], record)


def _dry(record: ProductionRecord) -> Decimal:
    """Its weight less its water, roughly. Silage weighs far more than the hay it counts as."""
    return Decimal(record.quantity) * (100 - Decimal(record.facts.get("moisture", 0))) / 100


def _name(entry: Appraisal | ProductionRecord) -> str:
    if isinstance(entry, Appraisal):
        return f"The appraisal of field {entry.line.label}"
    if entry.reference:
        return f"Ticket {entry.reference}"
    return f"The load of {trimmed(entry.quantity)}"


def _readings(
    file: PolicyFile, line: AcreageLine, entry: Appraisal | ProductionRecord
) -> Iterator[str]:
    crop = file.crop
    plausible = crop.plausible

    def said(name: str, shown: str) -> str:
        fact = flattened(facts_asked(crop.lot, Source.LOT), Source.LOT)[name]
        return f"{_name(entry)} gives “{crop.worded(fact.label)}” as {shown}"

    for name, usual in plausible.readings.items():
        value = stored_value(entry.facts, name)
        if value and not usual.holds(Decimal(value)):
            yield (
                f"{said(name, trimmed(Decimal(value)))}. Windrow asks about any outside "
                f"{trimmed(usual.least)} to {trimmed(usual.most)}."
            )
    for name, beside in plausible.prices.items():
        price = Decimal(stored_value(entry.facts, name) or 0)
        if not price:
            continue
        county = Decimal(file.terms(line).values.get(beside.term, 0))
        if county and not beside.multiples.holds(price / county):
            yield f"{said(name, dollars(price))}, far from the county's {dollars(county)}."


def _dating(file: PolicyFile, lines: list[AcreageLine], dated: date) -> str:
    """What is odd about a record's date, in words. Blank if nothing is."""
    planted = [line.determined.planted_on for line in lines]
    if all(each and dated < each for each in planted):
        return "before the field was planted"
    terms = file.terms(lines[0])
    attached = terms.date("attachment_date")
    ended = terms.date("end_of_insurance_date")
    if dated < (attached or date(file.policy.crop_year - 1, 1, 1)):
        return f"before crop year {file.policy.crop_year} began"
    if ended and dated > ended + LONG_IN_STORAGE:
        return "over a year after insurance ended"
    return ""


def _facts_of(file: PolicyFile, record: ProductionRecord) -> Iterator[str]:
    lines = _lines_of(file, record)
    if not lines:
        return
    yield from _readings(file, lines[0], record)
    if not record.dated:
        return
    if doubt := _dating(file, lines, record.dated):
        yield f"{_name(record)} is dated {day(record.dated)}, {doubt}."


def _too_much(file: PolicyFile, where: str, made: Decimal, usual: Decimal) -> Iterator[str]:
    if usual and made > usual * BUMPER:
        measure = file.crop.measure
        yield (
            f"{where} has far more production than the {measure.of(usual.quantize(1))} that it "
            "would make with no loss."
        )


def of_a_record(file: PolicyFile, record: ProductionRecord) -> Iterator[str]:
    """The doubts that one record raises by itself, for an import of many rows."""
    yield from _facts_of(file, record)
    if record.line and not record.commingled_with:
        usual = usual_yield(file, record.line) * record.line.acres
        yield from _too_much(file, str(record.line), _dry(record), usual)


def _is_a_split_load(first: ProductionRecord, second: ProductionRecord) -> bool:
    """One ticket may be divided between fields or kinds, though seldom in equal halves."""
    is_same_place = first.line_id == second.line_id and first.part_id == second.part_id
    if is_same_place and first.kind == second.kind:
        return False
    return first.quantity != second.quantity


class UnitSlips:
    def __init__(self, file: PolicyFile, records: FieldRecords, units: Sequence[Unit]) -> None:
        self.file = file
        self.records = records
        lines = [line for unit in units for line in file.lines[unit.pk]]
        self.lines = [line for line in lines if not line.prevented]
        self.appraisals = [each for unit in units for each in records.appraisals[unit.pk]]
        self.production = [each for unit in units for each in records.production[unit.pk]]
        mixed_unit_ids = set()
        for unit in file.units:
            for record in records.production[unit.pk]:
                if record.commingled_with:
                    mixed_unit_ids |= {record.unit_id, *record.commingled_with}
        self.is_commingled = any(unit.pk in mixed_unit_ids for unit in units)

    def so_far(self) -> Iterator[Slip]:
        """The slips that no further record could explain, so they can be asked about at once."""
        yield from self._determined_acres()
        for appraisal in self.appraisals:
            yield from (Slip(text, [appraisal]) for text in self._of_an_appraisal(appraisal))
        for record in self.production:
            yield from (Slip(text, [record]) for text in _facts_of(self.file, record))
        yield from self._entered_twice()
        for where, lines, records in self._harvests():
            made = total(map(_dry, records))
            for text in _too_much(self.file, where, made, self._usual(lines)):
                yield Slip(text, records)

    def when_complete(self) -> Iterator[Slip]:
        """Those, and harvests that seem too small now that every record is in."""
        yield from self.so_far()
        if self.is_commingled:
            return
        appraised = {appraisal.line_id for appraisal in self.appraisals}
        for where, lines, records in self._harvests():
            made = total(each.quantity for each in records)
            guarantee = self._usual(lines) * self.file.policy.coverage_level
            is_appraised = any(line.pk in appraised for line in lines)
            if 0 < made < guarantee * NEXT_TO_NOTHING and not is_appraised:
                acres = total(map(self.records.determined_acres, lines))
                text = (
                    f"{where} made only {trimmed(made)} {self.file.crop.measure.symbol} on "
                    f"{trimmed(acres)} acres, under a tenth of its guarantee, with no appraisal. "
                    "Check the acres, the yield and the quantities."
                )
                yield Slip(text, records)

    def _usual(self, lines: list[AcreageLine]) -> Decimal:
        return total(
            usual_yield(self.file, line) * self.records.determined_acres(line) for line in lines
        )

    def _harvests(self) -> Iterator[tuple[str, list[AcreageLine], list[ProductionRecord]]]:
        """Field by field, or of the whole unit where any production is pooled."""
        own = [record for record in self.production if not record.commingled_with]
        if any(not record.line_id for record in own):
            yield "The unit", self.lines, own
            return
        for line in self.lines:
            if records := [record for record in own if record.line_id == line.pk]:
                yield str(line), [line], records

    def _determined_acres(self) -> Iterator[Slip]:
        for line in self.lines:
            determined = self.records.determined_acres(line)
            if is_far(determined, line.acres):
                text = (
                    f"{line} is determined as {trimmed(determined)} acres, far from the "
                    f"{trimmed(line.acres)} reported."
                )
                yield Slip(text, [line])

    def _of_an_appraisal(self, appraisal: Appraisal) -> Iterator[str]:
        yield from _readings(self.file, appraisal.line, appraisal)
        usual = usual_yield(self.file, appraisal.line)
        planted = appraisal.line.determined.planted_on
        dry = appraisal.per_acre * (100 - Decimal(appraisal.facts.get("moisture", 0))) / 100
        if usual and dry > usual * BUMPER:
            symbol = self.file.crop.measure.symbol
            yield (
                f"{_name(appraisal)} is {trimmed(appraisal.per_acre)} {symbol} an acre, far above "
                f"the {trimmed(usual)} that it would make with no loss."
            )
        inspected = appraisal.inspection.inspected_on
        if (planted and inspected < planted) or inspected.year < self.file.policy.crop_year - 1:
            yield f"{_name(appraisal)} is dated {day(inspected)}, before this crop was growing."

    def _entered_twice(self) -> Iterator[Slip]:
        alike: dict[object, list[ProductionRecord]] = {}
        for record in self.production:
            if record.reference:
                alike.setdefault(loose_number(record), []).append(record)
        for same_number in alike.values():
            for first, second in combinations(same_number, 2):
                if not _is_a_split_load(first, second):
                    text = f"{_name(second)} is on file twice, and both count."
                    yield Slip(text, [first, second])
        yield from self._loads_alike()

    def _loads_alike(self) -> Iterator[Slip]:
        loads: dict[tuple[int | None, date, Decimal], list[ProductionRecord]] = {}
        for record in self.production:
            if record.quantity and record.dated:
                loads.setdefault((record.line_id, record.dated, record.quantity), []).append(record)
        for (_, dated, quantity), same in loads.items():
            if len(same) > 1 and not all(each.reference for each in same):
                text = (
                    f"{len(same)} loads of {trimmed(quantity)} on {day(dated)} are "
                    "on file, and no ticket number tells them apart."
                )
                yield Slip(text, same)


def about(unit: Unit, *rows: Appraisal | ProductionRecord | AcreageLine) -> list[str]:
    """The slips that involve these rows, for a form to ask about what it has just stored."""
    file = load_file(unit.policy_id)
    slips = UnitSlips(file, FieldRecords([file]), file.settled_together(file.unit(unit.pk)))
    return [slip.text for slip in slips.so_far() if set(rows).intersection(slip.records)]
