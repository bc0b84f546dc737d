"""The book of business from one flat sheet, a row for each acreage line, and its export."""

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db import models

from policies.book import acreage, slips, structure, underwriting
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
)
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.rules import CAT_COVERAGE
from policies.provisions.wording import percent, trimmed

from . import consequences
from .base import Question, Written
from .book_chunk import Chunk, place_key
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
from .identifiers import IdSet, find_unit, unit_key, unpadded, without_structure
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
            others = [
                (other, list(other.lines.all()))
                for other in unit.policy.units.all()
                if other != unit
            ]
            fault = structure.twin_fault(unit, lines, others) or structure.parcel_fault(unit, lines)
            if fault:
                self.fault(self.enterprise_units[unit.pk], "structure", fault)

    def take(self, rows: list[SheetRow]) -> None:
        self.chunk = Chunk(self, rows, self.agents.values(), self.spoken_for)
        enterprise = []
        lines: dict[int, AcreageLine] = {}
        for row in rows:
            with self.checking(row, name="policyholder", number="policy_number"):
                self.converter.convert(row, row.values["crop"])
                policy = self._policy(row, row.values["crop"])
                has_line = not ABOUT_A_LINE.isdisjoint(row.values)
                unit = None
                line = None
                if has_line or "unit_number" in row.values:
                    unit = self._unit(row, policy)
                    if has_line:
                        line = self._line(row, unit)
                        lines[id(line)] = line
                    if unit.structure == Unit.Structure.ENTERPRISE:
                        enterprise.append((unit, row.line))
                if self.wants_rows:
                    self.show(row_of(policy, unit, line), policy.provisions.measure.symbol)
        self.chunk.store()
        for line in lines.values():
            self.give(line.unit_id, line.acres)
        self.enterprise_units |= {unit.pk: line for unit, line in enterprise}

    def _policy(self, row: SheetRow, crop: Crop) -> Policy:
        county = self.lookups.county(row)
        number = row.values["policy_number"]
        insures = (row.values["crop_year"], crop.key, county.pk)
        policy = self.chunk.policies.get((unpadded(number), *insures))
        holder = self._holder(row, policy, county)
        values = self._policy_values(row, crop, policy)
        if policy:
            if self.chunk.update(policy, values):
                underwriting.check_policy(policy)
            return policy
        if other := self.chunk.elected.get((id(holder), *insures)):
            cause = f"{holder} already insures this crop, county and year under {other.number}."
            raise CellError("policy_number", f"{cause} If these are two people, give addresses.")
        if "coverage_level" not in values:
            row.need("coverage_level")
        policy = Policy(
            number=number,
            policyholder=holder,
            crop=crop.key,
            crop_year=row.values["crop_year"],
            county=county,
            **values,
        )
        underwriting.check_policy(policy)
        self.chunk.index(self.chunk.add(policy))
        return policy

    def _policy_values(self, row: SheetRow, crop: Crop, policy: Policy | None) -> dict[str, Any]:
        """What a row says of its policy. An agent who is not on file is added."""
        facts = ELECTIONS[crop.key]
        values = row.pick(**POLICY)
        if elections := self.read_facts(row, crop, facts, ELECTION_COLUMNS):
            stored = policy.elections if policy else {}
            values["elections"] = self.with_facts(facts, stored, elections)
        if name := row.values.get("agent"):
            if name.casefold() not in self.agents:
                self.agents[name.casefold()] = Agent.objects.create(name=name)
            values["agent"] = self.agents[name.casefold()]
        if values.get("catastrophic"):
            if values.get("coverage_level", CAT_COVERAGE) != CAT_COVERAGE:
                raise CellError("coverage_level", "CAT coverage is at 50%, and no other level.")
            values |= {"coverage_level": CAT_COVERAGE, "price_percent": Decimal(1)}
        return values

    def _holder(self, row: SheetRow, policy: Policy | None, county: County) -> Policyholder:
        values = row.pick(**HOLDER)
        name = values["name"]
        holder = policy.policyholder if policy else None
        if holder and name != holder.name and fold(name) != fold(holder.name):
            raise CellError("policyholder", f"Policy {policy} belongs to {holder}.")
        if not holder and self.chunk.holders[name]:
            namesakes = [
                (each, self.chunk.policies_of[id(each)]) for each in self.chunk.holders[name]
            ]
            holder = namesake_meant(self, row, county, namesakes)
        if holder:
            self.chunk.update(holder, {**values, "name": holder.name})
        else:
            holder = self.chunk.add(Policyholder(**values))
            self.chunk.holders[name].append(holder)
        if holder.wants_reminders and not holder.email:
            raise CellError("email", "Reminders need an email address.")
        return holder

    def _unit(self, row: SheetRow, policy: Policy) -> Unit:
        written = row.need("unit_number")
        values = row.pick(**UNIT)
        number, structure = without_structure(written)
        if structure and values.setdefault("structure", structure) != structure:
            raise CellError("structure", f"Unit {written} is {structure}, by its letters.")
        alike = self.chunk.units[id(policy), unit_key(written)]
        if unit := find_unit(alike, written):
            was = unit.structure
            self.chunk.update(unit, values)
            underwriting.check_new_structure(unit, was)
        else:
            unit = Unit(policy=policy, number=number, **values)
            alike.append(self.chunk.add(unit))
        underwriting.check_unit(unit)
        return unit

    def _line(self, row: SheetRow, unit: Unit) -> AcreageLine:
        crop = unit.policy.provisions
        siblings = self.chunk.lines[id(unit)]
        place = {
            "farm": row.values.get("farm", ""),
            "tract": row.values.get("tract", ""),
            "field": row.need("field"),
        }
        key = place_key(*place.values())
        line = siblings.get(key)
        values = {**row.pick(**LINE, unreported="unreported"), "acres": row.need("acres")}
        values["type"], values["practice"] = self.lookups.type_and_practice(
            row, crop, may_add=False
        )
        if not line and unit.pk:
            line = self._under_another_farm(row, unit, place)
            if line:
                values |= {name: place[name] for name in ("farm", "tract") if place[name]}
        if not line and "share" not in values:
            values |= self._blank_share(row)
        if answers := self.read_facts(row, crop, ANSWERS[crop.key], ANSWER_COLUMNS):
            stored = line.answers if line else {}
            values["answers"] = self.with_facts(ANSWERS[crop.key], stored, answers)
        if line and self.chunk.is_spoken_for(line):
            if any(getattr(line, name) != value for name, value in values.items()):
                raise CellError("field", f"{line} of {unit} is on an earlier row too.")
            self.note(f"Line {row.line} only repeats field {line.label}, and is left out.")
            return line
        before = None
        if line:
            before = copy.copy(line)
            self.chunk.update(line, values)
        else:
            line = AcreageLine(unit=unit, **place, **values)
        acreage.check_line(line)
        if not before or id(line) in self.chunk.changed:
            self.question(row, slips.beyond_nature(line))
        self._check_against(line, before, [each for each in siblings.values() if each is not line])
        if not before:
            siblings[key] = self.chunk.add(line)
        elif key not in siblings:  # its farm or tract was corrected
            del siblings[place_key(before.farm, before.tract, before.field)]
            if before.label != line.label:
                self.chunk.renamed.append(line)
            siblings[place_key(line.farm, line.tract, line.field)] = line
        return line

    def _check_against(
        self, line: AcreageLine, before: AcreageLine | None, others: list[AcreageLine]
    ) -> None:
        """Check a line against what it was, and against its unit's others, whose shares follow."""
        if line.prevented and line.unit.pk and not (before and before.prevented):
            acreage.check_type_once_prevented(line)
        if before:
            acreage.check_prevented_type(before, line)
            self.chunk.revise(line, acreage.describe_revision(before, line))
            unmentioned = [each for each in others if not self.chunk.is_spoken_for(each)]
            for other, change in acreage.follow_share(before, line, unmentioned):
                self.chunk.changed[id(other)] = other
                self.chunk.revise(other, change)
        acreage.check_lines_of(line.unit, [*others, line])

    def _under_another_farm(
        self, row: SheetRow, unit: Unit, place: dict[str, str]
    ) -> AcreageLine | None:
        """The stored field that a row means, if the row gives it another farm or tract."""
        of_the_unit = unpadded(unit.policy.number), unit.policy.crop_year, unit_key(unit.number)
        unnamed = [
            line
            for key, line in self.chunk.lines[id(unit)].items()
            if not self.chunk.is_spoken_for(line)
            and (*of_the_unit, *key) not in self.chunk.named_fields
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
        made = [record for record, before in written if before is None]
        claims.forget([record.pk for record in made if isinstance(record, Unit)])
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
