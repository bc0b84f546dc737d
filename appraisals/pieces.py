"""A unit's records, sorted out to each field or part of one that has a story of its own."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from policies.book.records import PolicyFile, line_id
from policies.models import AcreageLine, FieldPart, Unit
from policies.provisions.basic.damage import Damage
from policies.provisions.basic.field import Field
from policies.provisions.basic.numbers import ZERO, total
from policies.provisions.basic.season import planned
from policies.provisions.basic.story import (
    USES_THE_LAND,
    Act,
    Consent,
    Event,
    Look,
    Relation,
    Story,
    Ticket,
    Visit,
    afterwards,
)
from policies.provisions.wording import trimmed

from .models import Appraisal, CauseOfLoss, ProductionRecord
from .records import FieldRecords

# These findings are about appraisals, which each part has of its own.
NOT_INHERITED = ("potential", "later_harvest")


@dataclass(frozen=True)
class Piece:
    """A whole field, a part of one, or what its parts leave of it."""

    line: AcreageLine
    part: FieldPart | None
    reported_acres: Decimal
    field: Field


def line_key(line_pk: int) -> str:
    return f"line{line_pk}"


def damage_of(records: FieldRecords, cause: CauseOfLoss) -> Damage:
    return Damage(
        record=cause.pk,
        code=cause.code,
        avoidable=cause.avoidable,
        began=cause.occurred_on,
        ended=cause.ended_on,
        discovered=cause.discovered_on,
        fields=frozenset(line_key(each.line_id) for each in records.damaged_fields[cause.pk]),
    )


def pieces_of(
    file: PolicyFile, records: FieldRecords, units: Sequence[Unit], *, divided: bool = True
) -> list[Piece]:
    """The pieces of units that are settled together. Undivided, a planted field is one."""
    answers = {each.key: each.value for unit in file.units for each in records.answers[unit.pk]}
    by_line = _production_by_line(file, records, units)
    pieces: list[Piece] = []
    for unit in units:
        for line in file.lines[unit.pk]:
            parts = file.parts[line.pk] if divided or line.prevented else []
            sorter = _Sorter(
                file,
                records,
                line,
                name=line_id(line, several=len(units) > 1),
                parts=parts,
                tickets=by_line.get(line.pk, []),
                pool=by_line.get(None, []),
                answers=answers,
            )
            pieces += sorter.pieces()
    return pieces


def _production_by_line(
    file: PolicyFile, records: FieldRecords, units: Sequence[Unit]
) -> dict[int | None, list[ProductionRecord]]:
    """Under None is what names no field of these units: pooled, or commingled from another."""
    own = {unit.pk for unit in units}
    by_line: dict[int | None, list[ProductionRecord]] = {}
    for unit in file.units:
        for record in records.production[unit.pk]:
            if not record.struck_at and own.intersection([unit.pk, *record.commingled_with]):
                line_pk = record.line_id if unit.pk in own else None
                by_line.setdefault(line_pk, []).append(record)
    return by_line


def _latest(days: Iterable[date | None]) -> date | None:
    return max(filter(None, days), default=None)


@dataclass
class _Sorter:
    """Shares one field's records among its pieces. A part of None is the rest of the field."""

    file: PolicyFile
    records: FieldRecords
    line: AcreageLine
    name: str
    parts: list[FieldPart]
    tickets: list[ProductionRecord]
    pool: list[ProductionRecord]
    answers: dict[str, str]

    def pieces(self) -> Iterator[Piece]:
        """The rest of the field comes first, and takes any error in the reported acres."""
        line = self.line
        acres = self.records.determined_acres(line)
        sizes: dict[FieldPart | None, Decimal] = {part: part.acres for part in self.parts}
        rest = max(acres - total(sizes.values()), ZERO)
        if rest or not sizes:
            sizes = {None: rest, **sizes}
        self.sizes = sizes
        self.stories = {part: self._happened(part) for part in self.sizes}
        unreported = acres - self.records.reported_acres(line)
        for part, size in self.sizes.items():
            short = min(unreported, size)
            unreported -= short
            yield Piece(line, part, size - short, self._field(part, size))

    def _field(self, part: FieldPart | None, acres: Decimal) -> Field:
        file = self.file
        line = self.line
        causes = [each for each in self.records.causes[line.unit_id] if not each.prevented_planting]
        consents = self.records.consents[line.pk]
        happened = self.stories[part]
        story = replace(
            happened,
            consents=[Consent(Act(consent.action), consent.given_on) for consent in consents],
            tickets=list(self._tickets(part)),
            looks=self._looks(part, acres, happened.ending),
        )
        if part:
            name = f"{self.name} ({part.name})"
            key = f"part{part.pk}"
        else:
            name = self.name
            key = line_key(line.pk)
        return Field(
            id=name,
            key=key,
            whole_key=line_key(line.pk),
            acres=acres,
            findings=self._findings(part),
            story=story,
            insurability=file.insurability(line, part),
            standing=file.standing(line, part),
            damaged_on=_latest(cause.known_by for cause in causes),
            seen_on=_latest(cause.discovered_on for cause in causes),
            harvest_expected_to_end=planned(line.unit.season, "harvest_completed"),
            answers=self.answers,
        )

    def _happened(self, part: FieldPart | None) -> Story:
        events = self.file.events_on(self.line, part)
        ends = self.file.standing(self.line, part).ends
        ended = ends.date if ends else None
        later = afterwards(events, ended=ended, adjusted=self.line.unit.finally_adjusted_on)
        return Story(events=[event for event in events if event not in later], afterwards=later)

    def _findings(self, part: FieldPart | None) -> dict[str, Any]:
        finding = self.records.findings.get(self.line.pk)
        facts: dict[str, Any] = finding.facts if finding else {}
        if not part:
            return facts
        inherited = {name: value for name, value in facts.items() if name not in NOT_INHERITED}
        return {**inherited, **part.facts}

    def _tickets(self, part: FieldPart | None) -> Iterator[Ticket]:
        for record in self.tickets:
            if part in self._sources(record):
                yield self._ticket(record, is_own=True)
        if self.line.prevented:
            return
        grown = (self.line.type_id, self.line.practice_id)
        for record in self.pool:
            if (record.type_id, record.practice_id) == grown:
                yield self._ticket(record, is_own=False)

    def _sources(self, record: ProductionRecord) -> list[FieldPart | None]:
        """The pieces that a record of this field can have come from."""
        if len(self.sizes) == 1:
            return list(self.sizes)
        if record.part:
            return [record.part]
        harvested = [
            part for part, story in self.stories.items() if self._gave(part, story, record)
        ]
        if harvested:
            return harvested
        return [self._first_piece()]

    def _first_piece(self) -> FieldPart | None:
        """The rest of the field, or its first part if the parts leave no rest."""
        return next(iter(self.sizes))

    def _gave(self, part: FieldPart | None, story: Story, record: ProductionRecord) -> bool:
        """Whether this piece can have given some of a record that names only its field."""
        if story.ending and story.left_unharvested:
            is_an_earlier_cutting = record.dated and record.dated < story.ending.on
            return bool(self.file.crop.harvest_key and is_an_earlier_cutting)
        if story.own_harvest or not part:
            return True
        return not self._is_appraised(part) and "floor" not in part.facts

    def _is_appraised(self, part: FieldPart) -> bool:
        """Whether an appraisal stands in for the part's whole harvest."""
        return any(
            appraisal.part == part and appraisal.inspection.kind != Visit.PRELIMINARY
            for appraisal in self._appraisals()
            if appraisal.kind != "uninsured" and not self._cutting(appraisal)
        )

    def _cutting(self, entry: Appraisal | ProductionRecord) -> int | None:
        cutting = entry.facts.get(self.file.crop.harvest_key)
        if not cutting:
            return None
        return int(cutting)

    def _ticket(self, record: ProductionRecord, *, is_own: bool) -> Ticket:
        return Ticket(
            record=record.pk,
            kind=record.kind,
            facts=record.facts,
            cutting=self._cutting(record),
            dated=record.dated,
            entered=record.entered_at.astimezone(self.file.policy.county.zone).date(),
            is_own=is_own,
        )

    def _appraisals(self) -> list[Appraisal]:
        appraisals = self.records.appraisals[self.line.unit_id]
        return [each for each in appraisals if each.line_id == self.line.pk and not each.struck_at]

    def _looks(self, part: FieldPart | None, acres: Decimal, ending: Event | None) -> list[Look]:
        """An appraisal of the whole field is of each piece. A smaller one is of the rest."""
        whole = total(self.sizes.values())
        looks: list[Look] = []
        used_on = date.max
        if ending and ending.kind in USES_THE_LAND:
            used_on = ending.on
        for appraisal in self._appraisals():
            named = appraisal.part if appraisal.part in self.parts else None
            subfield = "" if named else appraisal.subfield
            look = self._look(appraisal, subfield=subfield)
            if self.parts and not named and appraisal.acres == whole:
                # A piece that had gone to another use by then keeps its own last appraisal.
                was_gone = part and looks and look.on > used_on and look.kind != "uninsured"
                if not was_gone:
                    looks.append(look._replace(acres=acres))
            elif part == (named or self._first_piece()):
                looks.append(look)
        return looks

    def _look(self, appraisal: Appraisal, *, subfield: str) -> Look:
        relation = Relation(appraisal.relation) if appraisal.relation else None
        if appraisal.kind == "appraised" and relation is Relation.FURTHER:
            subfield = subfield or f"{trimmed(appraisal.acres)} more acres"
        return Look(
            record=appraisal.pk,
            kind=appraisal.kind,
            visit=Visit(appraisal.inspection.kind),
            on=appraisal.inspection.inspected_on,
            subfield=subfield,
            cutting=self._cutting(appraisal),
            acres=appraisal.acres,
            per_acre=appraisal.per_acre,
            relation=relation,
        )
