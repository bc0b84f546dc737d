"""The records that some rows of the book speak of: fetched, changed and stored together."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone

from policies.book import boundaries
from policies.models import AcreageLine, AcreageRevision, Agent, Policy, Policyholder, Unit, bulk
from policies.models.locks import mark_changed

from .base import Importer
from .book_sheet import UNIT
from .identifiers import IdSet, is_among, spellings, unit_key, unpadded
from .sheets import CellError, SheetRow

NOUNS = {Policyholder: "policyholders", Policy: "policies", Unit: "units", AcreageLine: "fields"}


class Chunk:
    """A new record has no primary key until `store`, so records are keyed by their `id()`."""

    def __init__(
        self,
        importer: Importer,
        rows: list[SheetRow],
        agents: Iterable[Agent],
        spoken_for: Mapping[type[models.Model], IdSet],
    ) -> None:
        """`spoken_for` lasts for the whole file, and each chunk adds to it."""
        self.importer = importer
        self.rows = rows
        self.spoken_for = spoken_for
        # By name.
        self.holders: dict[str, list[Policyholder]] = defaultdict(list)
        # By what they insure, with their number in the first and their holder in the second.
        self.policies: dict[tuple[Any, ...], Policy] = {}
        self.elected: dict[tuple[Any, ...], Policy] = {}
        # By holder; by policy and `unit_key`; and by unit and then `place_key`.
        self.policies_of: dict[int, list[Policy]] = defaultdict(list)
        self.units: dict[tuple[int, str], list[Unit]] = defaultdict(list)
        self.lines: dict[int, dict[tuple[str, ...], AcreageLine]] = defaultdict(dict)
        # What is waiting to be stored.
        self.new: dict[type[models.Model], list[Any]] = {model: [] for model in NOUNS}
        self.changed: dict[int, Any] = {}
        self.renamed: list[AcreageLine] = []
        self.revisions: list[AcreageRevision] = []
        self._fetch(rows, agents)

    @cached_property
    def named_fields(self) -> set[tuple[Any, ...]]:
        """The policy, year, unit, farm, tract and field of each row."""
        return {_named_by(row) for row in self.rows}

    def _fetch(self, rows: list[SheetRow], agents: Iterable[Agent]) -> None:
        numbers = spellings({row.values["policy_number"] for row in rows})
        names = {row.values["policyholder"] for row in rows}
        holders = Policyholder.objects.filter(is_among("name", names)).in_bulk()
        on_file = Policy.objects.defer("search").select_related("county")
        policies = on_file.filter(is_among("number", numbers)).in_bulk()
        of_the_holders = on_file.filter(policyholder__in=list(holders))
        policies |= of_the_holders.exclude(pk__in=list(policies)).in_bulk()
        holder_ids = {policy.policyholder_id for policy in policies.values()}
        holders |= Policyholder.objects.in_bulk(holder_ids - holders.keys())
        agents_by_id: dict[int | None, Agent] = {agent.pk: agent for agent in agents}
        for holder in holders.values():
            self.holders[holder.name].append(holder)
        for policy in policies.values():
            policy.policyholder = holders[policy.policyholder_id]
            policy.agent = agents_by_id.get(policy.agent_id)
            self.index(policy)
        units = Unit.objects.filter(policy__in=list(policies)).in_bulk()
        for unit in units.values():
            unit.policy = policies[unit.policy_id]
            self.units[id(unit.policy), unit_key(unit.number)].append(unit)
        lines = AcreageLine.objects.filter(unit__in=list(units))
        for line in lines.select_related("type", "practice"):
            line.unit = units[line.unit_id]
            self.lines[id(line.unit)][place_key(line.farm, line.tract, line.field)] = line

    def index(self, policy: Policy) -> None:
        insures = (policy.crop_year, policy.crop, policy.county_id)
        self.policies[unpadded(policy.number), *insures] = policy
        self.elected[id(policy.policyholder), *insures] = policy
        self.policies_of[id(policy.policyholder)].append(policy)

    def revise(self, line: AcreageLine, change: str) -> None:
        if change:
            self.revisions.append(
                AcreageRevision(
                    unit=line.unit,
                    field=line.label,
                    change=change,
                    ground=AcreageRevision.Ground.IMPORTED.value,
                    made_by=self.importer.by,
                )
            )

    def is_spoken_for(self, record: models.Model) -> bool:
        """Whether an earlier row of the file has made or named this record."""
        return record.pk is None or record.pk in self.spoken_for[type(record)]

    def add(self, record: Any) -> Any:
        self.new[type(record)].append(record)
        return record

    def update(self, record: Any, values: Mapping[str, Any]) -> bool:
        """Lay a row's values over a record, and say whether any differed."""
        differing = {
            name: value for name, value in values.items() if getattr(record, name) != value
        }
        repeated = self.is_spoken_for(record)
        for name, value in differing.items():
            earlier = getattr(record, name)
            if repeated and earlier not in (None, "", {}):
                raise CellError(name, f"An earlier row gives {earlier}, and this one {value}.")
            setattr(record, name, value)
        if record.pk:
            self.spoken_for[type(record)].add(record.pk)
            if differing:
                self.changed[id(record)] = record
            if not repeated:
                change = "changed" if differing else "unchanged"
                self.importer.count(f"{change} {NOUNS[type(record)]}")
        return bool(differing)

    def store(self) -> None:
        # A refused row may have left a value that the database would refuse too.
        if self.importer.outcome.fault_count:
            changed = []
        else:
            changed = list(self.changed.values())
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
            if isinstance(record, Unit):
                record.save(update_fields=list(UNIT))
            else:
                record.save()
        for model, added in self.new.items():
            bulk.insert(added)
            for record in added:
                self.spoken_for[model].add(record.pk)
            self.importer.count(f"new {NOUNS[model]}", len(added))
        AcreageRevision.objects.bulk_create(self.revisions)
        boundaries.follow_renaming([each for each in self.renamed if each.pk])
        boundaries.attach_known([each for each in records if isinstance(each, AcreageLine)])


def place_key(*parts: str) -> tuple[str, ...]:
    """A farm, tract and field as they compare."""
    return tuple(map(unpadded, parts))


def _named_by(row: SheetRow) -> tuple[Any, ...]:
    policy = unpadded(row.values.get("policy_number", ""))
    unit = unit_key(row.values.get("unit_number", ""))
    place = [row.values.get(name, "") for name in ("farm", "tract", "field")]
    return policy, row.values["crop_year"], unit, *place_key(*place)


def _policy_of(record: Any) -> int | None:
    """The stored policy whose cases a record bears on."""
    if isinstance(record, AcreageLine):
        record = record.unit
    if isinstance(record, Unit):
        record = record.policy
    if isinstance(record, Policy):
        return record.pk
    return None
