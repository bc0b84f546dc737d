"""A unit's records, sorted out to each field or part of one that has a story of its own."""

from collections.abc import Iterator, Sequence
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
    """For units that are settled together. Undivided, each planted field is one piece."""
    own = {unit.pk for unit in units}
    answers = {each.key: each.value for unit in file.units for each in records.answers[unit.pk]}
    by_line: dict[int | None, list[ProductionRecord]] = {}
    for unit in file.units:
        for record in records.production[unit.pk]:
            if not record.struck_at and own.intersection([unit.pk, *record.commingled_with]):
                by_line.setdefault(record.line_id if unit.pk in own else None, []).append(record)
    return [
        piece
        for unit in units
        for line in file.lines[unit.pk]
        for piece in _Sorter(
            file,
            records,
            line,
            name=line_id(line, several=len(units) > 1),
            parts=file.parts[line.pk] if divided or line.prevented else [],
            tickets=by_line.get(line.pk, []),
            pool=by_line.get(None, []),
            answers=answers,
        ).pieces()
    ]


@dataclass
class _Sorter:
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
        acres = self.records.determined_acres(self.line)
        sizes: dict[FieldPart | None, Decimal] = {part: part.acres for part in self.parts}
        rest = max(acres - total(sizes.values()), ZERO)
        self.sizes = {None: rest, **sizes} if rest or not sizes else sizes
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
        happened = self.stories[part]
        story = replace(
            happened,
            consents=[Consent(Act(e.action), e.given_on) for e in self.records.consents[line.pk]],
            tickets=list(self._tickets(part)),
            looks=self._looks(part, acres, happened.ending),
        )
        return Field(
            id=f"{self.name} ({part.name})" if part else self.name,
            key=f"part{part.pk}" if part else line_key(line.pk),
            whole_key=line_key(line.pk),
            acres=acres,
            findings=self._findings(part),
            story=story,
            insurability=file.insurability(line, part),
            standing=file.standing(line, part),
            damaged_on=max((each.known_by for each in causes if each.known_by), default=None),
            seen_on=max((e.discovered_on for e in causes if e.discovered_on), default=None),
            harvest_expected_to_end=planned(line.unit.season, "harvest_completed"),
            answers=self.answers,
        )

    def _happened(self, part: FieldPart | None) -> Story:
        events = self.file.events_on(self.line, part)
        ends = self.file.standing(self.line, part).ends
        later = afterwards(
            events, ended=ends.date if ends else None, adjusted=self.line.unit.finally_adjusted_on
        )
        return Story(events=[event for event in events if event not in later], afterwards=later)

    def _findings(self, part: FieldPart | None) -> dict[str, Any]:
        finding = self.records.findings.get(self.line.pk)
        facts: dict[str, Any] = finding.facts if finding else {}
        if not part:
            return facts
        return {**{k: v for k, v in facts.items() if k not in NOT_INHERITED}, **part.facts}

    def _tickets(self, part: FieldPart | None) -> Iterator[Ticket]:
        for record in self.tickets:
            if part in self._sources(record):
                yield self._ticket(record, is_own=True)
        grown = (self.line.type_id, self.line.practice_id)
        for record in [] if self.line.prevented else self.pool:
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
        return harvested or list(self.sizes)[:1]

    def _gave(self, part: FieldPart | None, story: Story, record: ProductionRecord) -> bool:
        if story.ending and story.left_unharvested:
            is_an_earlier_cutting = record.dated and record.dated < story.ending.on
            return bool(self.file.crop.harvest_key and is_an_earlier_cutting)
        is_appraised = part and any(
            each.part == part and each.inspection.kind != Visit.PRELIMINARY
            for each in self._appraisals()
            if each.kind != "uninsured" and not self._cutting(each)
        )
        return bool(story.own_harvest) or not (is_appraised or (part and "floor" in part.facts))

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
        used_on = ending.on if ending and ending.kind in USES_THE_LAND else date.max
        for appraisal in self._appraisals():
            named = appraisal.part if appraisal.part in self.parts else None
            look = self._look(appraisal, subfield="" if named else appraisal.subfield)
            if self.parts and not named and appraisal.acres == whole:
                # A piece that had gone to another use by then keeps its own last appraisal.
                was_gone = part and looks and look.on > used_on and look.kind != "uninsured"
                looks += [] if was_gone else [look._replace(acres=acres)]
            elif part == (named or next(iter(self.sizes))):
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
