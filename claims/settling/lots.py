"""A claim's appraisals and production records as the lots of its case."""

from collections.abc import Iterator
from decimal import Decimal

from appraisals.models import Appraisal, ProductionRecord
from appraisals.pieces import Piece
from claims.dossier import Dossiers
from policies.formats.facts import as_json, given
from policies.models import Unit
from policies.provisions import CaseError, summary_of_coverage
from policies.provisions.basic import appraising
from policies.provisions.basic.case import Appraisal as Stage
from policies.provisions.basic.facts import Source
from policies.provisions.basic.keys import CommingledKeys, LotKeys, with_facts
from policies.provisions.basic.numbers import ZERO, apportion, total


class LotBuilder:
    def __init__(self, dossiers: Dossiers, units: list[Unit], pieces: list[Piece]) -> None:
        self.dossiers = dossiers
        self.units = units
        self.pieces = pieces
        self.file = dossiers.file(units[0])
        self.records = dossiers.records
        self.own = {unit.pk for unit in units}
        self.sources: dict[int, list[Piece]] = {}
        for piece in pieces:
            for ticket in piece.field.story.own_tickets:
                self.sources.setdefault(ticket.record, []).append(piece)
        self._liabilities: dict[tuple[int, int, int], Decimal] = {}

    def lots(self) -> list[LotKeys]:
        recorded = [lot for record in self._own_records() for lot in self._recorded(record)]
        return [*self._appraised(), *recorded]

    def without_records(self) -> list[Piece]:
        """The acreage whose production records were found not to be acceptable."""
        refused = [record for record in self._own_records() if not record.acceptable]
        return [piece for record in refused for piece in self.sources.get(record.pk, [])]

    def _all_records(self) -> Iterator[ProductionRecord]:
        for unit in self.file.units:
            yield from self.records.production[unit.pk]

    def _own_records(self) -> list[ProductionRecord]:
        return [record for record in self._all_records() if self.own & _sharing(record)]

    def _appraised(self) -> list[LotKeys]:
        appraisals = {
            each.pk: each for unit in self.units for each in self.records.appraisals[unit.pk]
        }
        lots: dict[int, list[LotKeys]] = {pk: [] for pk in appraisals}
        for piece in self.pieces:
            harvested = appraising.superseded_by_harvest(piece.field)
            for each in appraising.counted(piece.field):
                lot = _appraised_lot(piece, each, appraisals[each.look.record])
                if each.look in harvested:
                    lot["harvested_later"] = True
                if each.look.kind == "appraised" and piece.field.story.is_released:
                    lot["released"] = True
                lots[each.look.record].append(lot)
        return [lot for of_one in lots.values() for lot in of_one]

    def _recorded(self, record: ProductionRecord) -> Iterator[LotKeys]:
        lot = LotKeys(
            kind=record.kind, quantity=as_json(record.quantity), record=f"production-{record.pk}"
        )
        if record.reference:
            lot["ref"] = record.reference
        if not _sharing(record) <= self.own:
            liabilities = as_json(self._shared_liabilities(record))
            lot["commingled"] = CommingledKeys(
                unit=self._pool(self.units[0]), liabilities=liabilities
            )
        lot = with_facts(lot, record.facts)
        sources = self.sources.get(record.pk, [])
        if not sources:
            yield {**lot, "type": self._type_of(record)}
        if len(sources) > 1:
            lot["spread"] = {
                "acres": {each.field.id: as_json(each.field.acres) for each in sources}
            }
        for piece in sources:
            yield {**lot, "line": piece.field.id}

    def _type_of(self, record: ProductionRecord) -> str:
        lines = [piece.line for piece in self.pieces]
        names = {
            self.file.terms(line).name
            for line in lines
            if (line.type_id, line.practice_id) == (record.type_id, record.practice_id)
        }
        if len(names) == 1:
            return names.pop()
        message = f"{record} is of a type and practice that no field of the unit has."
        if names:
            message = f"{record} is of fields that differ in type or in price. Give it by field."
        raise CaseError("production", message, Source.LOT)

    # Commingled production

    def _pool(self, unit: Unit) -> str:
        """The number under which a unit's production is counted."""
        return self.file.settled_together(unit)[0].number

    def _shared_liabilities(self, record: ProductionRecord) -> dict[str, Decimal]:
        liabilities: dict[str, Decimal] = {}
        for unit in map(self.file.unit, sorted(_sharing(record))):
            key = (unit.pk, record.type_id, record.practice_id)
            if key not in self._liabilities:
                self._liabilities[key] = self._harvested_liability(unit, record)
            lead = self._pool(unit)
            liabilities[lead] = liabilities.get(lead, ZERO) + self._liabilities[key]
        return liabilities

    def _harvested_liability(self, unit: Unit, record: ProductionRecord) -> Decimal:
        case = self.file.reported_case([unit])
        pieces = [each for each in self.dossiers.pieces_on(unit) if each.field.is_harvested_acreage]
        of_its_type = set()
        for line, keys in zip(self.file.lines[unit.pk], case["lines"], strict=True):
            if harvested := [each for each in pieces if each.line == line]:
                keys["acres"] = as_json(total(each.field.acres for each in harvested))
                keys["reported_acres"] = as_json(total(each.reported_acres for each in harvested))
                if (line.type_id, line.practice_id) == (record.type_id, record.practice_id):
                    of_its_type.add(keys["id"])
        covered = summary_of_coverage(case).lines
        return total(each.liability for each in covered if each.id in of_its_type)

    # Processor contracts

    def contracted_elsewhere(self) -> Decimal:
        """What the policy's other units produced toward its processor contracts."""
        lines = filter(self.file.is_contracted, self.file.all_lines)
        contracted = {(line.type_id, line.practice_id) for line in lines}
        return total(
            self._part_elsewhere(record)
            for record in self._all_records()
            if (record.type_id, record.practice_id) in contracted
            and self.file.crop.fills_contract({"kind": record.kind, **record.facts})
        )

    def _part_elsewhere(self, record: ProductionRecord) -> Decimal:
        quantity: Decimal = record.quantity
        if not self.own & _sharing(record):
            return quantity
        if _sharing(record) <= self.own:
            return ZERO
        liabilities = self._shared_liabilities(record)
        if not any(liabilities.values()):
            return ZERO  # the rules refuse such a lot, and say why
        parts = apportion(quantity, liabilities, self.file.crop.measure.lot_precision)
        return quantity - parts[self._pool(self.units[0])]


def _sharing(record: ProductionRecord) -> set[int]:
    """The ids of the units whose production is in a record."""
    return {record.unit_id, *record.commingled_with}


def _appraised_lot(piece: Piece, counted: appraising.Counted, appraisal: Appraisal) -> LotKeys:
    look = counted.look
    stage = None if counted.stage is Stage.FIRST else counted.stage.value
    keys = {
        "line": piece.field.id,
        "subfield": look.subfield,
        "acres": look.acres,
        "per_acre": look.per_acre,
        "appraisal": stage,
        "record": f"appraisal-{look.record}",
    }
    return with_facts(LotKeys(kind=look.kind), {**given(keys), **appraisal.facts})
