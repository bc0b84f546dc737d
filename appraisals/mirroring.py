"""Field work on shared land is done once, and copied to each companion policy's unit.

Each unit keeps records of its own, so that nothing else needs to know of companions. After any
piece of field work the others are made to match, whichever unit it was done on.
"""

from collections.abc import Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from policies.book import season
from policies.book.records import PolicyFile
from policies.models import AcreageLine, FieldEvent, FieldPart, Unit, User
from policies.models.locks import mark_policy_changed
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.story import EventKind

from .models import Appraisal, Finding, Inspection, ProductionRecord
from .records import planted_like
from .summaries import summarize

RowT = TypeVar("RowT", bound=models.Model)
EntryT = TypeVar("EntryT", Appraisal, ProductionRecord)

# These findings can differ between a landlord and a tenant, so each makes their own.
OWN_FINDINGS = ("second_crop",)
OWN_OF_REPLANTING = ("cost_per_acre", "already_paid")
SEEN = ("kind", "inspected_on", "growth_stage", "uninsured_causes", "narrative")
STRUCK = ("struck_at", "struck_by_id", "struck_because")
# What makes two entries one and the same, where both were typed before the link was made.
CONTENT = {
    Appraisal: ("line_id", "kind", "subfield", "acres", "per_acre", "facts"),
    ProductionRecord: ("line_id", "kind", "quantity", "reference", "dated", "facts"),
}


def companions_of(line: AcreageLine) -> list[AcreageLine]:
    if not line.shared_land_id:
        return []
    others = AcreageLine.objects.filter(shared_land=line.shared_land_id).exclude(pk=line.pk)
    return list(others.select_related("unit__policy__policyholder").order_by("pk"))


def companion_units(unit: Unit) -> list[Unit]:
    land = AcreageLine.objects.filter(unit=unit).values("shared_land")
    theirs = AcreageLine.objects.filter(shared_land__in=land).exclude(unit=unit)
    others = Unit.objects.filter(pk__in=theirs.values("unit")).select_related("policy__county")
    return list(others.order_by("pk"))


def companion_lines(file: PolicyFile, units: Sequence[Unit]) -> list[AcreageLine]:
    """The other policies' fields whose work is copied to these units."""
    return [
        other for unit in units for line in file.lines[unit.pk] for other in companions_of(line)
    ]


def mirrors_of(unit: Unit) -> list["Mirror"]:
    return [Mirror(unit, other) for other in companion_units(unit)]


def share(unit: Unit, *, by: User | None) -> None:
    for mirror in mirrors_of(unit):
        mirror.reflect(by=by)


def family(row: Appraisal | ProductionRecord | Inspection) -> int:
    """The id that a record shares with all its copies: that of the original."""
    return row.copy_of_id or row.pk


def _copy(row: RowT, **changes: Any) -> RowT:
    values = {column.attname: getattr(row, column.attname) for column in row._meta.concrete_fields}
    return type(row)(**{**values, "id": None, **changes})


def _update(row: models.Model, **values: Any) -> None:
    """Save those of the values that differ, so that the history shows only real changes."""
    differing = [name for name, value in values.items() if getattr(row, name) != value]
    for name in differing:
        setattr(row, name, values[name])
    if differing:
        row.save(update_fields=differing)


def _shared_facts(facts: dict[str, Any]) -> dict[str, Any]:
    shared = {name: value for name, value in facts.items() if name not in OWN_FINDINGS}
    replanting = shared.pop("replant", {})
    seen = {name: value for name, value in replanting.items() if name not in OWN_OF_REPLANTING}
    if seen:
        return {**shared, "replant": seen}
    return shared


def _with_own_facts(shared: dict[str, Any], facts: dict[str, Any]) -> dict[str, Any]:
    """The shared findings, with those of `facts` that each policy makes for itself."""
    merged = shared | {name: facts[name] for name in OWN_FINDINGS if name in facts}
    replanting = facts.get("replant", {})
    costs = {name: replanting[name] for name in OWN_OF_REPLANTING if name in replanting}
    if costs:
        merged["replant"] = {**shared.get("replant", {}), **costs}
    return merged


def _is_combined(unit: Unit) -> bool:
    return bool(unit.combined_with_id) or unit.combined.exists()


def _may_overlap(first: EntryT, second: EntryT) -> bool:
    """Whether two entries could be of the same acres. One with no field could be of any."""
    return first.line_id == second.line_id or not (first.line_id and second.line_id)


class Mirror:
    """From one unit to one companion. `merging` is for a new link: it adds, and never removes."""

    def __init__(self, source: Unit, target: Unit, *, merging: bool = False) -> None:
        self.source = source
        self.target = target
        self.merging = merging
        self.ours = list(source.lines.order_by("pk"))
        self.theirs = list(target.lines.order_by("pk"))
        by_land = {line.shared_land_id: line for line in self.theirs if line.shared_land_id}
        self.pairs = [
            (line, by_land[line.shared_land_id])
            for line in self.ours
            if line.shared_land_id in by_land
        ]
        # The target's own, by the id of the source's.
        self.lines = {ours.pk: theirs for ours, theirs in self.pairs}
        self.parts: dict[int | None, int | None] = {None: None}
        self.inspections: dict[int, int] = {}

    def reflect(self, *, by: User | None) -> None:
        """Make the target's records of the shared land match the source's."""
        gone = []
        for ours, theirs in self.pairs:
            gone += self._match_parts(ours, theirs)
        for ours, theirs in self.pairs:
            self._match_findings(ours, theirs)
            self._match_events(ours.field_events.all(), theirs.field_events.all(), theirs)
            summarize(theirs)
        self._match_events_of_the_unit()
        self._match_inspections()
        self._match_entries(list(self.source.appraisals.all()), list(self.target.appraisals.all()))
        self._match_entries(list(self.source.production.all()), list(self.target.production.all()))
        for part in gone:
            if part.adjustments.exists():
                raise ValidationError(f"A companion policy has a ruling on “{part}”, so it stays.")
            if not part.production.exists():
                part.appraisals.update(part=None)
                part.delete()
        if by:
            self.target.workers.add(by)
        mark_policy_changed(self.target.policy_id, "Field work was done on shared land")

    def mixed(self) -> list[ProductionRecord]:
        """The source's production that is from the shared land and from other land too."""
        grown = {(ours.type_id, ours.practice_id) for ours, _ in self.pairs}
        lead = self.source.carrier_id(ClaimKind.INDEMNITY)
        of_the_policy = ProductionRecord.objects.filter(
            unit__policy=self.source.policy_id, struck_at=None
        )
        mixed = []
        for record in of_the_policy.select_related("unit").order_by("pk"):
            is_own = record.unit_id == self.source.pk
            is_together = record.unit.carrier_id(ClaimKind.INDEMNITY) == lead
            is_pooled = is_together and not record.line_id
            is_commingled = self.source.pk in record.commingled_with
            is_alike = (record.type_id, record.practice_id) in grown
            is_among_others = is_alike and (is_pooled or is_commingled)
            may_be_of_it = record.line_id in self.lines or is_among_others
            if may_be_of_it and not (is_own and self.belongs_there(record)):
                mixed.append(record)
        return mixed

    def unshared(self) -> list[ProductionRecord]:
        """The source's production that may be from the shared land, and was not copied."""
        copied = {family(record) for record in self.target.production.all()}
        own = self.source.production.filter(struck_at=None).order_by("pk")
        held_back = [record for record in own if self.belongs_there(record)]
        return [record for record in (*self.mixed(), *held_back) if family(record) not in copied]

    def belongs_there(self, entry: Appraisal | ProductionRecord) -> bool:
        """Whether an entry of the source's is of the very land that the target has too."""
        if isinstance(entry, Appraisal):
            return entry.line_id in self.lines
        return bool(self._place(entry))

    def reaches(self, original: models.Model | None) -> bool:
        """A copy goes on only to those who share land with the unit that it came from."""
        if not original:
            return True
        land = [line.shared_land_id for line in self.theirs if line.shared_land_id]
        lines = AcreageLine.objects.filter(unit=original.unit_id)  # type: ignore[attr-defined]
        return lines.filter(shared_land__in=land).exists()

    # Parts, findings and events

    def _match_parts(self, ours: AcreageLine, theirs: AcreageLine) -> list[FieldPart]:
        """Returns the target's parts that the source no longer has."""
        own = list(ours.parts.order_by("pk"))
        twins = {part.name: part for part in theirs.parts.order_by("pk")}
        names = {part.name for part in own}
        # A part of theirs whose name we lack has been renamed here, or else removed.
        strays = []
        if not self.merging:
            strays = [twin for name, twin in twins.items() if name not in names]
        for part in own:
            twin = twins.get(part.name)
            if not twin and strays:
                twin = strays.pop(0)
            if not twin:
                twin = _copy(part, line_id=theirs.pk, facts=_shared_facts(part.facts))
                twin.save()
            elif self.merging and twin.acres != part.acres:
                raise ValidationError(f"The two policies give “{part}” different acres.")
            facts = self._facts(part.facts, twin.facts, part)
            _update(twin, name=part.name, acres=part.acres, facts=facts)
            self.parts[part.pk] = twin.pk
        return strays

    def _facts(self, ours: dict[str, Any], theirs: dict[str, Any], of: object) -> dict[str, Any]:
        """The findings that the target is to hold. `of` names their subject in an error."""
        shared = _shared_facts(ours)
        held = _shared_facts(theirs)
        if not self.merging:
            return _with_own_facts(shared, theirs)
        if any(held.get(name, value) != value for name, value in shared.items()):
            raise ValidationError(f"The two policies have different findings on “{of}”.")
        return _with_own_facts({**held, **shared}, theirs)

    def _match_findings(self, ours: AcreageLine, theirs: AcreageLine) -> None:
        finding = Finding.objects.filter(line=ours).first() or Finding()
        twin = Finding.objects.filter(line=theirs).first() or Finding(line=theirs)
        acres = finding.acres
        if self.merging and twin.acres is not None:
            if acres not in (None, twin.acres):
                raise ValidationError(f"The two policies determine “{ours}” at different acres.")
            acres = twin.acres
        facts = self._facts(finding.facts, twin.facts, ours)
        replanted_to = finding.replanted_type_id
        if self.merging and not replanted_to:
            replanted_to = twin.replanted_type_id
        if (acres, facts, replanted_to) != (twin.acres, twin.facts, twin.replanted_type_id):
            twin.acres = acres
            twin.facts = facts
            twin.replanted_type_id = replanted_to
            twin.save()

    def _match_events(
        self,
        ours: models.QuerySet[FieldEvent],
        theirs: models.QuerySet[FieldEvent],
        line: AcreageLine | None,
    ) -> set[str]:
        """Returns the kinds of which any was added or removed."""
        unmatched = {
            (event.part_id, event.kind, event.on, event.at, event.cutting): event
            for event in theirs
        }
        line_id = line.pk if line else None
        kinds = set()
        for event in ours:
            part_id = self.parts[event.part_id]
            twin = unmatched.pop((part_id, event.kind, event.on, event.at, event.cutting), None)
            if not twin:
                _copy(event, unit_id=self.target.pk, line_id=line_id, part_id=part_id).save()
                kinds.add(event.kind)
        if not self.merging:
            for event in unmatched.values():
                event.delete()
                kinds.add(event.kind)
        return kinds

    def _match_events_of_the_unit(self) -> None:
        """Only where the two units are the same land. Otherwise each claim asks for itself."""
        planted = [line for line in (*self.ours, *self.theirs) if not line.prevented]
        paired = {line.pk for pair in self.pairs for line in pair}
        if all(line.pk in paired for line in planted):
            ours = self.source.field_events.filter(line=None)
            theirs = self.target.field_events.filter(line=None)
            for kind in self._match_events(ours, theirs, None):
                season.summarize_unit(self.target, EventKind(kind))

    # Inspections, appraisals and production

    def _match_inspections(self) -> None:
        appraised = set(self.source.appraisals.values_list("inspection", "line"))
        of_the_land = {inspection for inspection, line in appraised if line in self.lines}
        of_other_land = {inspection for inspection, _ in appraised} - of_the_land
        theirs = list(self.target.inspections.order_by("pk"))
        twins = {family(each): each for each in theirs}
        visits = {(each.kind, each.inspected_on): each for each in theirs}
        for inspection in self.source.inspections.exclude(pk__in=of_other_land).order_by("pk"):
            twin = twins.get(family(inspection))
            if twin:
                _update(twin, **{name: getattr(inspection, name) for name in SEEN})
            elif inspection.pk in of_the_land or self.reaches(inspection.copy_of):
                twin = visits.get((inspection.kind, inspection.inspected_on))
                if not twin:
                    twin = self._copy_inspection(inspection)
            else:
                continue
            self.inspections[inspection.pk] = twin.pk

    def _copy_inspection(self, inspection: Inspection) -> Inspection:
        twin = _copy(
            inspection, copy_of_id=family(inspection), unit_id=self.target.pk, insured_agrees=None
        )
        twin.save()
        self.target.workers.add(inspection.inspector_id)
        return twin

    def _place(self, entry: Appraisal | ProductionRecord) -> dict[str, Any]:
        """The columns that put an entry on the target's acreage. Empty if it belongs on none."""
        if isinstance(entry, Appraisal):
            if entry.line_id not in self.lines:
                return {}
            return {
                "line_id": self.lines[entry.line_id].pk,
                "part_id": self.parts[entry.part_id],
                "inspection_id": self.inspections[entry.inspection_id],
            }
        if entry.line_id:
            line = self.lines.get(entry.line_id)
        else:
            line = self._same_pool(entry)
        if not line or entry.commingled_with:
            return {}
        line_id = line.pk if entry.line_id else None
        return {
            "line_id": line_id,
            "part_id": self.parts.get(entry.part_id),
            "type_id": line.type_id,
            "practice_id": line.practice_id,
        }

    def _same_pool(self, record: ProductionRecord) -> AcreageLine | None:
        """One of the target's fields, if those of its type are the very same as the source's."""
        if _is_combined(self.source) or _is_combined(self.target):
            return None
        twins = [self.lines.get(line.pk) for line in planted_like(self.ours, record)]
        first = twins[0] if twins else None
        if first and set(twins) == set(planted_like(self.theirs, first)):
            return first
        return None

    def _match_entries(self, ours: list[EntryT], theirs: list[EntryT]) -> None:
        twins = {family(each): each for each in theirs}
        new = []
        for entry in sorted(ours, key=lambda each: each.pk):
            place = self._place(entry)
            twin = twins.pop(family(entry), None)
            if twin and self.merging and bool(twin.struck_at) != bool(entry.struck_at):
                # One was struck out while the two were not linked, so they have parted ways.
                the_copy = twin if twin.copy_of_id else entry
                _update(the_copy, copy_of_id=None)
                twins[family(twin)] = twin
                twin = None
            if twin:
                self._follow(entry, twin, place)
            elif place and not entry.struck_at:
                new.append(_copy(entry, unit_id=self.target.pk, copy_of_id=family(entry), **place))
        their_own = [entry for entry in twins.values() if not entry.struck_at]
        new = self._not_typed_twice(new, their_own)
        if not new:
            return
        if isinstance(new[0], ProductionRecord) and Mirror(self.target, self.source).mixed():
            return  # the target's own loads may hold it already, so review asks instead
        type(new[0]).objects.bulk_create(new)
        self.target.workers.add(*{entry.entered_by_id for entry in new if entry.entered_by_id})

    def _follow(self, entry: EntryT, twin: EntryT, place: dict[str, Any]) -> None:
        """Carry over the little that can change on an entry after it was copied."""
        if entry.struck_at and not twin.struck_at:
            _update(twin, **{name: getattr(entry, name) for name in STRUCK})
        if isinstance(entry, Appraisal):
            if place and not self.merging:
                _update(twin, part_id=place["part_id"], relation=entry.relation)
        elif entry.replaced_by_import:
            _update(twin, replaced_by_import=True)

    def _not_typed_twice(self, copies: list[EntryT], theirs: list[EntryT]) -> list[EntryT]:
        """What both units hold already becomes one record. Two different sets would add up."""

        def content(entry: EntryT) -> list[object]:
            return [getattr(entry, name) for name in CONTENT[type(entry)]]

        shared = {None, *(line.pk for line in self.lines.values())}
        left = [each for each in theirs if each.line_id in shared]
        new = []
        for copy in copies:
            twin = next((own for own in left if content(own) == content(copy)), None)
            if twin:
                left.remove(twin)
                _update(twin, copy_of_id=copy.copy_of_id)
            else:
                new.append(copy)
        if self.merging and any(_may_overlap(copy, own) for copy in new for own in left):
            raise ValidationError(
                f"Both policies have {new[0]._meta.verbose_name_plural} of their own on this land, "
                "which differ and would add up. Strike out one set first."
            )
        return new
