"""The book of business from one flat sheet, a row for each acreage line, and its export."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone

from policies.book import acreage, boundaries, slips, structure, underwriting
from policies.formats.parsing import fold
from policies.models import (
    AcreageLine,
    AcreageRevision,
    Agent,
    County,
    Policy,
    Policyholder,
    Unit,
    User,
    bulk,
)
from policies.models.locks import mark_changed
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.rules import CAT_COVERAGE
from policies.provisions.wording import percent, trimmed

from . import consequences
from .base import Question, Written
from .book_sheet import (
    ABOUT_A_LINE,
    ANSWER_COLUMNS,
    ANSWERS,
    ELECTION_COLUMNS,
    ELECTIONS,
    HOLDER,
    LINE,
    POLICY,
    UNIT,
    all_rows,
    book_columns,
    row_of,
)
from .columns import Column
from .identifiers import (
    IdSet,
    find_unit,
    is_among,
    spellings,
    unit_key,
    unpadded,
    without_structure,
)
from .lookups import Lookups
from .recognizing import field_meant, namesake_meant
from .row_readers import Shape
from .sheets import CellError, SheetImporter, SheetRow

PATH_FROM_A_POLICY = {
    Policyholder: "policyholder",
    Policy: "pk",
    Unit: "units",
    AcreageLine: "units__lines",
}
NOUNS = {Policyholder: "policyholders", Policy: "policies", Unit: "units", AcreageLine: "fields"}


class BookImporter(SheetImporter):
    kind = "book"
    title = "Book of business"
    description = "Policyholders, policies, units and acreage: a row for each field."
    shape = Shape(
        summed="acres",
        telling_apart=("field",),
        outlined=(
            "policyholder",
            "policy_number",
            "crop_year",
            "state",
            "county",
            "crop",
            "unit_number",
            "farm",
            "tract",
        ),
        of_the_whole_file=("crop_year", "state", "county", "crop"),
    )
    writes = (AcreageLine, Unit, Policy, Policyholder)

    @classmethod
    def columns(cls) -> Sequence[Column]:
        return book_columns()

    def load(self) -> None:
        self.lookups = Lookups()
        self.agents = {agent.name.casefold(): agent for agent in Agent.objects.all()}
        # The ids of the records that earlier rows of this file have spoken for.
        self.spoken_for: dict[type[models.Model], IdSet] = defaultdict(IdSet)
        # By id, the last row that spoke of each. Its parcels are known only once all are read.
        self.enterprise_units: dict[int, int] = {}
        super().load()
        self._check_enterprise_units()

    def _check_enterprise_units(self) -> None:
        units = Unit.objects.filter(pk__in=list(self.enterprise_units)).select_related("policy")
        for unit in units.prefetch_related("lines__practice", "policy__units__lines__practice"):
            lines = list(unit.lines.all())
            others = [(e, list(e.lines.all())) for e in unit.policy.units.all() if e != unit]
            if fault := structure.twin_fault(unit, lines, others) or structure.parcel_fault(
                unit, lines
            ):
                self.fault(self.enterprise_units[unit.pk], "structure", fault)

    def take(self, rows: list[SheetRow]) -> None:
        self._fetch(rows)
        self.new: dict[type[models.Model], list[Any]] = {model: [] for model in NOUNS}
        self.changed: dict[int, Any] = {}
        self.renamed: list[AcreageLine] = []
        self.revisions: list[AcreageRevision] = []
        enterprise = []
        lines: dict[int, AcreageLine] = {}
        self.named = cache(lambda: {_named_by(row) for row in rows})
        for row in rows:
            with self.checking(row, name="policyholder", number="policy_number"):
                self.converter.convert(row, row.values["crop"])
                policy = self._policy(row, row.values["crop"])
                has_line = not ABOUT_A_LINE.isdisjoint(row.values)
                unit = self._unit(row, policy) if has_line or "unit_number" in row.values else None
                line = self._line(row, unit) if unit and has_line else None
                if unit and unit.structure == Unit.Structure.ENTERPRISE:
                    enterprise.append((unit, row.line))
                if unit and line:
                    lines[id(line)] = line
                if self.wants_rows:
                    self.show(row_of(policy, unit, line), policy.provisions.measure.symbol)
        self._store()
        for line in lines.values():
            self.give(line.unit_id, line.acres)
        self.enterprise_units |= {unit.pk: line for unit, line in enterprise}

    def _fetch(self, rows: list[SheetRow]) -> None:
        numbers = spellings({row.values["policy_number"] for row in rows})
        names = {row.values["policyholder"] for row in rows}
        holders = Policyholder.objects.filter(is_among("name", names)).in_bulk()
        found = Policy.objects.defer("search").select_related("county")
        policies = found.filter(is_among("number", numbers)).in_bulk()
        policies |= (
            found.filter(policyholder__in=list(holders)).exclude(pk__in=list(policies)).in_bulk()
        )
        holders |= Policyholder.objects.in_bulk(
            {p.policyholder_id for p in policies.values()} - holders.keys()
        )
        agents = {agent.pk: agent for agent in self.agents.values()}
        self.holders: dict[str, list[Policyholder]] = defaultdict(list)
        self.policies: dict[tuple[Any, ...], Policy] = {}
        self.elected: dict[tuple[Any, ...], Policy] = {}
        self.policies_of: dict[int, list[Policy]] = defaultdict(list)
        self.units: dict[tuple[int, str], list[Unit]] = defaultdict(list)
        self.lines: dict[int, dict[tuple[str, ...], AcreageLine]] = defaultdict(dict)
        for holder in holders.values():
            self.holders[holder.name].append(holder)
        for policy in policies.values():
            policy.policyholder, policy.agent = (
                holders[policy.policyholder_id],
                agents.get(policy.agent_id or 0),
            )
            self._index(policy)
        units = Unit.objects.filter(policy__in=list(policies)).in_bulk()
        for unit in units.values():
            unit.policy = policies[unit.policy_id]
            self.units[id(unit.policy), unit_key(unit.number)].append(unit)
        for line in AcreageLine.objects.filter(unit__in=list(units)).select_related(
            "type", "practice"
        ):
            line.unit = units[line.unit_id]
            self.lines[id(line.unit)][_place(line.farm, line.tract, line.field)] = line

    def _index(self, policy: Policy) -> None:
        insures = (policy.crop_year, policy.crop, policy.county_id)
        self.policies[unpadded(policy.number), *insures] = policy
        self.elected[id(policy.policyholder), *insures] = policy
        self.policies_of[id(policy.policyholder)].append(policy)

    def _policy(self, row: SheetRow, crop: Crop) -> Policy:
        county = self.lookups.county(row)
        number = row.values["policy_number"]
        insures = (row.values["crop_year"], crop.key, county.pk)
        policy = self.policies.get((unpadded(number), *insures))
        holder = self._holder(row, policy, county)
        facts = ELECTIONS[crop.key]
        values = row.pick(**POLICY)
        if elections := self.read_facts(row, crop, facts, ELECTION_COLUMNS):
            values["elections"] = self.with_facts(
                facts, policy.elections if policy else {}, elections
            )
        if name := row.values.get("agent"):
            if name.casefold() not in self.agents:
                self.agents[name.casefold()] = Agent.objects.create(name=name)
            values["agent"] = self.agents[name.casefold()]
        if values.get("catastrophic"):
            if values.get("coverage_level", CAT_COVERAGE) != CAT_COVERAGE:
                raise CellError("coverage_level", "CAT coverage is at 50%, and no other level.")
            values |= {"coverage_level": CAT_COVERAGE, "price_percent": Decimal(1)}
        if policy:
            if self._update(policy, values):
                underwriting.check_policy(policy)
            return policy
        if other := self.elected.get((id(holder), *insures)):
            cause = f"{holder} already insures this crop, county and year under {other.number}."
            raise CellError("policy_number", f"{cause} If these are two people, give addresses.")
        if "coverage_level" not in values:
            row.need("coverage_level")
        policy = Policy(
            number=number,
            policyholder=holder,
            crop=crop.key,
            crop_year=insures[0],
            county=county,
            **values,
        )
        underwriting.check_policy(policy)
        self._index(self._add(policy))
        return policy

    def _holder(self, row: SheetRow, policy: Policy | None, county: County) -> Policyholder:
        values = row.pick(**HOLDER)
        name = values["name"]
        if (
            policy
            and name != policy.policyholder.name
            and fold(name) != fold(policy.policyholder.name)
        ):
            raise CellError("policyholder", f"Policy {policy} belongs to {policy.policyholder}.")
        holder = policy.policyholder if policy else None
        if not holder and self.holders[name]:
            namesakes = [(each, self.policies_of[id(each)]) for each in self.holders[name]]
            holder = namesake_meant(self, row, county, namesakes)
        if holder:
            self._update(holder, {**values, "name": holder.name})
        else:
            holder = self._add(Policyholder(**values))
            self.holders[name].append(holder)
        if holder.wants_reminders and not holder.email:
            raise CellError("email", "Reminders need an email address.")
        return holder

    def _unit(self, row: SheetRow, policy: Policy) -> Unit:
        written = row.need("unit_number")
        values = row.pick(**UNIT)
        number, structure = without_structure(written)
        if structure and values.setdefault("structure", structure) != structure:
            raise CellError("structure", f"Unit {written} is {structure}, by its letters.")
        alike = self.units[id(policy), unit_key(written)]
        if unit := find_unit(alike, written):
            was = unit.structure
            self._update(unit, values)
            underwriting.check_new_structure(unit, was)
        else:
            unit = Unit(policy=policy, number=number, **values)
            alike.append(self._add(unit))
        underwriting.check_unit(unit)
        return unit

    def _line(self, row: SheetRow, unit: Unit) -> AcreageLine:
        crop = unit.policy.provisions
        siblings = self.lines[id(unit)]
        place = {
            "farm": "",
            "tract": "",
            **row.pick(farm="farm", tract="tract"),
            "field": row.need("field"),
        }
        key = _place(*place.values())
        line = siblings.get(key)
        values = {**row.pick(**LINE, unreported="unreported"), "acres": row.need("acres")}
        values["type"], values["practice"] = self.lookups.type_and_practice(
            row, crop, may_add=False
        )
        if not line and unit.pk and (line := self._under_another_farm(row, unit, place)):
            values |= {name: place[name] for name in ("farm", "tract") if place[name]}
        if not line and "share" not in values:
            values |= self._blank_share(row)
        if answers := self.read_facts(row, crop, ANSWERS[crop.key], ANSWER_COLUMNS):
            stored = line.answers if line else {}
            values["answers"] = self.with_facts(ANSWERS[crop.key], stored, answers)
        if line and self._is_spoken_for(line):
            if any(getattr(line, name) != value for name, value in values.items()):
                raise CellError("field", f"{line} of {unit} is on an earlier row too.")
            self.note(f"Line {row.line} only repeats field {line.label}, and is left out.")
            return line
        before = copy.copy(line) if line else None
        if line:
            self._update(line, values)
        else:
            line = AcreageLine(unit=unit, **place, **values)
        acreage.check_line(line)
        if not before or id(line) in self.changed:
            self.question(row, slips.beyond_nature(line))
        self._check_against(line, before, [each for each in siblings.values() if each is not line])
        if not before:
            siblings[key] = self._add(line)
        elif key not in siblings:
            del siblings[_place(before.farm, before.tract, before.field)]
            if before.label != line.label:
                self.renamed.append(line)
            siblings[_place(line.farm, line.tract, line.field)] = line
        return line

    def _check_against(
        self, line: AcreageLine, before: AcreageLine | None, others: list[AcreageLine]
    ) -> None:
        """What it was before, and the unit's other fields, whose shares follow its own."""
        if line.prevented and line.unit.pk and not (before and before.prevented):
            acreage.check_type_once_prevented(line)
        if before:
            acreage.check_prevented_type(before, line)
            self._revise(line, acreage.describe_revision(before, line))
            unmentioned = [each for each in others if not self._is_spoken_for(each)]
            for other, change in acreage.follow_share(before, line, unmentioned):
                self.changed[id(other)] = other
                self._revise(other, change)
        acreage.check_lines_of(line.unit, [*others, line])

    def _under_another_farm(
        self, row: SheetRow, unit: Unit, place: dict[str, str]
    ) -> AcreageLine | None:
        of_the_unit = unpadded(unit.policy.number), unit.policy.crop_year, unit_key(unit.number)
        unnamed = [
            line
            for key, line in self.lines[id(unit)].items()
            if not self._is_spoken_for(line) and (*of_the_unit, *key) not in self.named()
        ]
        return field_meant(self, row, unit, place, unnamed)

    def _blank_share(self, row: SheetRow) -> dict[str, Decimal]:
        """A merged cell that was saved as text has its value on the first row only."""
        above = row.above.get("share", 1)
        if above == 1 or row.above.get("policy_number") != row.values["policy_number"]:
            return {}
        question = Question(
            "blank-shares",
            f"Line {row.line} has no share, and the row above has {percent(above)}. What does a "
            "blank share mean?",
            {"repeat": "The same as the row above", "whole": "100%"},
        )
        if self.ask(question, row.line, "share") == "repeat":
            row.values["share"] = above
        return row.pick(share="share")

    @classmethod
    def in_words(cls, unit: Unit, amount: Decimal) -> str:
        return f"{trimmed(amount)} acres"

    def _revise(self, line: AcreageLine, change: str) -> None:
        if change:
            revision = {"field": line.label, "change": change, "ground": "imported"}
            self.revisions.append(AcreageRevision(unit=line.unit, made_by=self.by, **revision))

    def _is_spoken_for(self, record: models.Model) -> bool:
        return record.pk is None or record.pk in self.spoken_for[type(record)]

    def _add(self, record: Any) -> Any:
        self.new[type(record)].append(record)
        return record

    def _update(self, record: Any, values: Mapping[str, Any]) -> bool:
        """Lay a row's values over a record, and say whether any differed."""
        differing = {
            name: value for name, value in values.items() if getattr(record, name) != value
        }
        repeated = self._is_spoken_for(record)
        for name, value in differing.items():
            if repeated and (earlier := getattr(record, name)) not in (None, "", {}):
                raise CellError(name, f"An earlier row gives {earlier}, and this one {value}.")
            setattr(record, name, value)
        if record.pk:
            self.spoken_for[type(record)].add(record.pk)
            if differing:
                self.changed[id(record)] = record
            if not repeated:
                self.count(f"{'changed' if differing else 'unchanged'} {NOUNS[type(record)]}")
        return bool(differing)

    def _store(self) -> None:
        # A refused row may have left a value that the database would refuse too.
        changed = [] if self.outcome.fault_count else list(self.changed.values())
        records = [*changed, *self.new[Unit], *self.new[AcreageLine]]
        touched = set(filter(None, map(_policy_of, records)))
        if holders := [each for each in changed if isinstance(each, Policyholder)]:
            touched.update(
                Policy.objects.filter(policyholder__in=holders).values_list("pk", flat=True)
            )
        if touched:
            Policy.objects.filter(pk__in=touched).update(updated_at=timezone.now())
            mark_changed(Unit.objects.filter(policy__in=touched), "The book was imported")
        for record in changed:
            own = list(UNIT) if isinstance(record, Unit) else None
            record.save(update_fields=own)
        for model, added in self.new.items():
            bulk.insert(added)
            for record in added:
                self.spoken_for[model].add(record.pk)
            self.count(f"new {NOUNS[model]}", len(added))
        AcreageRevision.objects.bulk_create(self.revisions)
        boundaries.follow_renaming([each for each in self.renamed if each.pk])
        boundaries.attach_known([each for each in records if isinstance(each, AcreageLine)])

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        return all_rows()

    @classmethod
    def units_resting_on(cls, records: models.QuerySet[Any]) -> models.QuerySet[Unit]:
        policies = Policy.objects.filter(**{f"{PATH_FROM_A_POLICY[records.model]}__in": records})
        return Unit.objects.filter(policy__in=policies)

    @classmethod
    def take_back(cls, written: Sequence[Written], *, by: User) -> None:
        (claims,) = consequences.registered
        claims.forget([e.pk for e, before in written if isinstance(e, Unit) and before is None])
        super().take_back(written, by=by)
        for record, before in written:
            if before and isinstance(record, Policy):
                record.words = underwriting.search_words(record)
                record.save(update_fields=["words"])
            elif before and isinstance(record, AcreageLine):
                AcreageRevision.objects.create(
                    unit_id=record.unit_id,
                    field=record.label,
                    change="put back as it was before an import",
                    ground=AcreageRevision.Ground.IMPORTED,
                    made_by=by,
                )


def _place(*parts: str) -> tuple[str, ...]:
    return tuple(map(unpadded, parts))


def _named_by(row: SheetRow) -> tuple[Any, ...]:
    policy, unit, *place = (
        row.values.get(name, "")
        for name in ("policy_number", "unit_number", "farm", "tract", "field")
    )
    return unpadded(policy), row.values["crop_year"], unit_key(unit), *_place(*place)


def _policy_of(record: Any) -> int | None:
    """The stored policy whose cases a record bears on."""
    if isinstance(record, AcreageLine):
        record = record.unit
    if isinstance(record, Unit):
        record = record.policy
    if isinstance(record, Policy):
        return record.pk
    return None
