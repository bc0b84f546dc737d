"""The book of business from one flat sheet, a row for each acreage line, and its export."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone

from policies.book import acreage, slips, structure, underwriting
from policies.formats.facts import facts_of
from policies.formats.parsing import fold, read_code
from policies.models import (
    AcreageLine,
    AcreageRevision,
    Agent,
    Policy,
    Policyholder,
    Unit,
    User,
    bulk,
)
from policies.models.locks import mark_changed
from policies.provisions import CROPS
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import LINE_SOURCES, POLICY_SOURCES
from policies.provisions.basic.rules import CAT_COVERAGE

from .columns import Column, column_of, fact_columns, written_facts
from .identifiers import IdSet, is_among, spellings, unpadded
from .lookups import CROP_YEAR, Lookups, read_crop, read_plan, read_state
from .sheets import CellError, SheetImporter, SheetRow


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


# Each record's attributes, with the column that fills each.
HOLDER = {"name": "policyholder"} | _same(
    "address", "phone", "email", "wants_reminders", "tax_last_four"
)
POLICY = _same(
    *("plan", "catastrophic", "coverage_level", "price_percent", "application_accepted_on"),
    *("premium_owed", "assignee"),
)
UNIT = _same("structure", "divided_by", "acreage_reported_on", "landlord")
LINE = _same(
    "acres", "share", "planted_on", "approved_yield", "prevented", "planting_was_prevented"
)
ELECTIONS = {key: facts_of(crop.case, *POLICY_SOURCES) for key, crop in CROPS.items()}
ANSWERS = {
    key: facts_of(crop.line, *LINE_SOURCES) | facts_of(crop.insurability.questions, *LINE_SOURCES)
    for key, crop in CROPS.items()
}
ELECTION_COLUMNS = {name for facts in ELECTIONS.values() for name in facts}
ANSWER_COLUMNS = {name for facts in ANSWERS.values() for name in facts}
ABOUT_A_LINE = {"farm", "tract", "field", "type", "practice", *LINE} | ANSWER_COLUMNS
NOUNS = {Policyholder: "policyholders", Policy: "policies", Unit: "units", AcreageLine: "fields"}


class BookImporter(SheetImporter):
    kind = "book"
    title = "Book of business"
    description = "Policyholders, policies, units and acreage: a row for each field."

    @classmethod
    @cache
    def columns(cls) -> Sequence[Column]:
        holder = ("insured", "insured name", "producer", "grower")
        return [
            column_of(Policyholder, "name", *holder, name="policyholder", required=True),
            *(column_of(Policyholder, name) for name in ("address", "phone", "email")),
            column_of(Policyholder, "wants_reminders"),
            column_of(Policyholder, "tax_last_four", read=lambda text, _: read_code(text, 4)),
            Column("agent", column_of(Agent, "name").read, ("agency",)),
            column_of(Policy, "number", "policy", "policy no", name="policy_number", required=True),
            CROP_YEAR,
            Column("state", read_state, ("st",), required=True),
            Column("county", also=("county name",), required=True),
            Column("crop", read_crop, ("commodity",), required=True),
            Column("plan", read_plan, ("insurance plan",)),
            column_of(Policy, "catastrophic", "cat"),
            column_of(Policy, "coverage_level", "coverage", "level"),
            *(column_of(Policy, name) for name in list(POLICY)[3:]),
            column_of(Unit, "number", "unit", "unit no", name="unit_number"),
            column_of(Unit, "structure", "unit structure"),
            *(column_of(Unit, name) for name in list(UNIT)[1:]),
            *(
                column_of(AcreageLine, name, f"{name} number")
                for name in ("farm", "tract", "field")
            ),
            Column("type", also=("crop type",)),
            Column("practice"),
            column_of(AcreageLine, "acres"),
            column_of(AcreageLine, "share"),
            column_of(AcreageLine, "planted_on", "planted", "planting date", "date planted"),
            column_of(AcreageLine, "approved_yield", "aph", "aph yield"),
            *(column_of(AcreageLine, name) for name in list(LINE)[4:]),
            *fact_columns([*ELECTIONS.values(), *ANSWERS.values()]),
            column_of(AcreageLine, "unreported"),
        ]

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
        self.revisions: list[AcreageRevision] = []
        enterprise = []
        for row in rows:
            with self.checking(row, name="policyholder", number="policy_number"):
                policy = self._policy(row, row.values["crop"])
                has_line = not ABOUT_A_LINE.isdisjoint(row.values)
                unit = self._unit(row, policy) if has_line or "unit_number" in row.values else None
                line = self._line(row, unit) if unit and has_line else None
                if unit and unit.structure == Unit.Structure.ENTERPRISE:
                    enterprise.append((unit, row.line))
                if self.wants_rows:
                    self.show(self._written(policy, unit, line))
        self._store()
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
        self.units: dict[tuple[int, str], Unit] = {}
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
            self.units[id(unit.policy), unpadded(unit.number)] = unit
        for line in AcreageLine.objects.filter(unit__in=list(units)).select_related(
            "type", "practice"
        ):
            line.unit = units[line.unit_id]
            self.lines[id(line.unit)][_place(line.farm, line.tract, line.field)] = line

    def _index(self, policy: Policy) -> None:
        insures = (policy.crop_year, policy.crop, policy.county_id)
        self.policies[unpadded(policy.number), *insures] = policy
        self.elected[id(policy.policyholder), *insures] = policy

    def _policy(self, row: SheetRow, crop: Crop) -> Policy:
        county, number = self.lookups.county(row), row.values["policy_number"]
        insures = (row.values["crop_year"], crop.key, county.pk)
        policy = self.policies.get((unpadded(number), *insures))
        holder = self._holder(row, policy)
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

    def _holder(self, row: SheetRow, policy: Policy | None) -> Policyholder:
        values = row.pick(**HOLDER)
        name, address = values["name"], values.get("address", "")
        if (
            policy
            and name != policy.policyholder.name
            and fold(name) != fold(policy.policyholder.name)
        ):
            raise CellError("policyholder", f"Policy {policy} belongs to {policy.policyholder}.")
        namesakes = [e for e in self.holders[name] if not address or e.address in ("", address)]
        if not policy and len(namesakes) > 1:
            raise CellError("address", f"Several policyholders are named {name}. Give the address.")
        if holder := policy.policyholder if policy else next(iter(namesakes), None):
            self._update(holder, {**values, "name": holder.name})
        else:
            holder = self._add(Policyholder(**values))
            self.holders[name].append(holder)
        if holder.wants_reminders and not holder.email:
            raise CellError("email", "Reminders need an email address.")
        return holder

    def _unit(self, row: SheetRow, policy: Policy) -> Unit:
        key, values = (id(policy), unpadded(row.need("unit_number"))), row.pick(**UNIT)
        if unit := self.units.get(key):
            was = unit.structure
            self._update(unit, values)
            underwriting.check_new_structure(unit, was)
        else:
            unit = Unit(policy=policy, number=row.values["unit_number"], **values)
            self.units[key] = self._add(unit)
        underwriting.check_unit(unit)
        return unit

    def _line(self, row: SheetRow, unit: Unit) -> AcreageLine:
        crop, siblings = unit.policy.provisions, self.lines[id(unit)]
        place = {
            "farm": "",
            "tract": "",
            **row.pick(**_same("farm", "tract")),
            "field": row.need("field"),
        }
        line = siblings.get(_place(*place.values()))
        if line and self._is_spoken_for(line):
            raise CellError("field", f"{line} of {unit} is on an earlier row too.")
        values = {**row.pick(**LINE, unreported="unreported"), "acres": row.need("acres")}
        values["type"], values["practice"] = self.lookups.type_and_practice(
            row, crop, may_add=False
        )
        if answers := self.read_facts(row, crop, ANSWERS[crop.key], ANSWER_COLUMNS):
            stored = line.answers if line else {}
            values["answers"] = self.with_facts(ANSWERS[crop.key], stored, answers)
        before = copy.copy(line) if line else None
        if line:
            self._update(line, values)
        else:
            line = AcreageLine(unit=unit, **place, **values)
        acreage.check_line(line)
        if not before or id(line) in self.changed:
            self.question(row, slips.beyond_nature(line))
        if line.prevented and unit.pk and not (before and before.prevented):
            acreage.check_type_once_prevented(line)
        others = [each for each in siblings.values() if each is not line]
        if before:
            acreage.check_prevented_type(before, line)
            self._revise(line, acreage.describe_revision(before, line))
            unmentioned = [each for each in others if not self._is_spoken_for(each)]
            for other, change in acreage.follow_share(before, line, unmentioned):
                self.changed[id(other)] = other
                self._revise(other, change)
        acreage.check_lines_of(unit, [*others, line])
        if not before:
            siblings[_place(*place.values())] = self._add(line)
        return line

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

    @classmethod
    def _written(cls, policy: Policy, unit: Unit | None, line: AcreageLine | None) -> list[Any]:
        values = {
            **{column: getattr(policy.policyholder, name) for name, column in HOLDER.items()},
            **{name: getattr(policy, name) for name in (*POLICY, "agent", "crop", "crop_year")},
            "policy_number": policy.number,
            "state": policy.county.state,
            "county": policy.county.name,
            **written_facts(ELECTIONS[policy.crop], policy.elections),
        }
        if unit:
            values |= {"unit_number": unit.number, **{name: getattr(unit, name) for name in UNIT}}
        if line:
            names = (*LINE, "farm", "tract", "field", "type", "practice", "unreported")
            values |= {name: getattr(line, name) for name in names}
            values |= written_facts(ANSWERS[policy.crop], line.answers)
        return cls.in_order(values)

    @classmethod
    def export(cls, by: User | None = None) -> Iterator[Sequence[Any]]:
        lines = AcreageLine.objects.select_related("type", "practice").order_by("pk")
        policies = (
            Policy.objects.select_related("policyholder", "county", "agent")
            .prefetch_related(
                models.Prefetch("units", Unit.objects.order_by("number")),
                models.Prefetch("units__lines", lines),
            )
            .order_by("number", "crop_year", "crop", "county__state", "county__name")
        )
        for policy in policies.iterator(chunk_size=1000):
            for unit in policy.units.all() or [None]:
                for line in (unit and unit.lines.all()) or [None]:
                    yield cls._written(policy, unit, line)


def _place(*parts: str) -> tuple[str, ...]:
    return tuple(map(unpadded, parts))


def _policy_of(record: Any) -> int | None:
    """The stored policy whose cases a record bears on."""
    if isinstance(record, AcreageLine):
        record = record.unit
    if isinstance(record, Unit):
        record = record.policy
    return record.pk if isinstance(record, Policy) else None
