"""The changes to what a claim rests on, read from the history that the triggers write.

Every way in is caught alike: a form, an import, the API or a program.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db import connection, models

from appraisals.models import CauseOfLoss
from claims.dossier import Dossiers
from claims.models import Claim, Notice
from policies.book.acreage import REPORTED, reporting_date
from policies.book.records import PolicyFile
from policies.models import (
    AcreageLine,
    Assignment,
    CountyTerms,
    CropType,
    EditionPin,
    Misreport,
    Policy,
    Policyholder,
    Practice,
    ProcessorContract,
    Succession,
    Transfer,
    Unit,
    WrittenAgreement,
)
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.dates import DATE_NAMES
from policies.provisions.basic.duties import price_fell
from policies.terms.county_terms import YEARS_OWN

Row = dict[str, Any]
Model = type[models.Model]
# A column, and a key within it if it holds JSON.
Fact = tuple[str, str]
# A table, one of its columns, and a value of that column.
Subject = tuple[Model, str, object]


def _columns(model: Model, *names: str) -> tuple[str, ...]:
    return tuple(each.attname for each in model._meta.concrete_fields if each.name in names)


WATCHED: dict[Model, tuple[str, ...]] = {
    Policyholder: ("name", "address"),
    Policy: (
        "policyholder_id",
        "crop_year",
        "county_id",
        "plan",
        "catastrophic",
        "coverage_level",
        "price_percent",
        "elections",
        "application_accepted_on",
        "premium_owed",
        "assignee",
    ),
    ProcessorContract: (
        "acres",
        "production",
        "price",
        "signed_on",
        "received_on",
        "lacks_control",
        "own_processor",
        "facilities_inspected",
    ),
    WrittenAgreement: ("terms", "approved_on", "lifts"),
    Assignment: ("name", "received_on", "released_on"),
    Transfer: ("name", "address", "unit_id", "part", "transferred_on", "approved_on"),
    Succession: ("ended_on", "name", "address"),
    Unit: ("structure", "acreage_reported_on", "combined_with_id", "landlord"),
    AcreageLine: _columns(AcreageLine, *REPORTED, "answers"),
    Misreport: ("approved_yield", "type_id", "practice_id", "planted_on", "whose"),
    Notice: (
        "causes",
        "method",
        "occurred_on",
        "discovered_on",
        "discovered_time",
        "received_at",
        "confirmed_at",
    ),
    # Never listed, since causes are field work. Their dates say when the list begins.
    CauseOfLoss: ("occurred_on", "discovered_on"),
    CountyTerms: (*DATE_NAMES, "values", "withdrawn"),
    EditionPin: ("edition",),
    CropType: ("traits",),
    Practice: ("traits",),
}
TERMS = (CountyTerms, EditionPin, CropType, Practice)
# To add one of these changes nothing that was there before.
ONLY_WHEN_EDITED = (Policyholder, Policy, Unit, Notice, CropType, Practice)
PAYEE = {"name", "address", "policyholder_id", "assignee"}
OTHER_PAYEES = (Assignment, Transfer, Succession)
BLANKS = (None, "")


@dataclass(frozen=True)
class Amendment:
    """One row as it was and as it became. It is None before it is added, or once it is removed."""

    model: Model
    before: Row | None
    after: Row | None
    event: Row

    @property
    def key(self) -> str:
        return f"{self.model._meta.model_name}-{self.event['pgh_id']}"

    @property
    def row_id(self) -> int:
        return int(self.event["pgh_obj_id"])

    @property
    def context(self) -> Row:
        return self.event["pgh_context"] or {}

    @cached_property
    def order(self) -> datetime:
        return datetime.fromisoformat(self.event["pgh_created_at"])

    @cached_property
    def at(self) -> datetime:
        """When it was made: by the application's clock if noted, or else the database's."""
        if "at" in self.context:
            return datetime.fromisoformat(self.context["at"])
        return self.order

    @cached_property
    def facts(self) -> dict[Fact, tuple[Any, Any]]:
        """The watched facts that changed, each as it was and as it became."""
        was = self._flat(self.before)
        now = self._flat(self.after)
        pairs = {fact: (was.get(fact), now.get(fact)) for fact in {**was, **now}}
        return {fact: (old, new) for fact, (old, new) in pairs.items() if old != new}

    def _flat(self, row: Row | None) -> dict[Fact, Any]:
        if not row:
            return {}
        flat: dict[Fact, Any] = {}
        for column in WATCHED[self.model]:
            if isinstance(row[column], dict):
                flat |= {(column, key): value for key, value in row[column].items()}
            else:
                flat[column, ""] = row[column]
        return flat

    @property
    def columns(self) -> set[str]:
        return {column for column, _ in self.facts}

    def instance(self, row: Row) -> Any:
        columns = [each for each in self.model._meta.concrete_fields if each.attname in row]
        return self.model(**{each.attname: each.to_python(row[each.attname]) for each in columns})

    # What kind of change it is

    @property
    def only_fills_blanks(self) -> bool:
        if not self.before:
            return self.model in TERMS
        is_combined = "combined_with_id" in self.columns
        return not is_combined and all(was in BLANKS for was, _ in self.facts.values())

    @property
    def alters_payee(self) -> bool:
        is_renamed = self.model in (Policyholder, Policy) and bool(self.columns & PAYEE)
        return is_renamed or self.model in OTHER_PAYEES

    @property
    def is_routine(self) -> bool:
        """The release of a harvest price, or the premium account moving."""
        is_release = self.model is CountyTerms and all(key in YEARS_OWN for _, key in self.facts)
        return (is_release and self.only_fills_blanks) or self.columns == {"premium_owed"}

    @property
    def is_worth_listing(self) -> bool:
        if self.model is CauseOfLoss:
            return False
        if not self.before:
            return self.model not in ONLY_WHEN_EDITED
        if self.model is Notice:
            # To complete a draft, or to confirm a notice in writing, is only to give it.
            is_confirmed = self.columns == {"confirmed_at"} and self.only_fills_blanks
            return bool(self.facts and self.before["received_at"] and not is_confirmed)
        is_first_word = self.model in (Policyholder, CropType, Practice) and self.only_fills_blanks
        return bool(self.facts) and not is_first_word

    @property
    def unit_ids(self) -> set[int]:
        """The units that it is about, with any that it combines or parts."""
        if self.model is Unit:
            leads = self.facts.get(("combined_with_id", ""), ())
            return {self.row_id, *filter(None, leads)}
        if self.event.get("unit_id"):
            return {self.event["unit_id"]}
        return set()


def _subjects(file: PolicyFile, *, with_terms: bool) -> Iterator[Subject]:
    policy = file.policy
    yield Policyholder, "pgh_obj_id", policy.policyholder_id
    yield Policy, "pgh_obj_id", policy.pk
    yield Succession, "policyholder_id", policy.policyholder_id
    for paper in (ProcessorContract, WrittenAgreement, Assignment, Transfer):
        yield paper, "policy_id", policy.pk
    yield Unit, "policy_id", policy.pk
    for unit in file.units:
        for model in (AcreageLine, Notice, CauseOfLoss):
            yield model, "unit_id", unit.pk
    for line in file.all_lines:
        yield Misreport, "line_id", line.pk
    if with_terms:
        kinds = set()
        for line in file.all_lines:
            kinds.add((line.type.pk, line.practice.pk))
            kinds.add((line.determined.type.pk, line.determined.practice.pk))
        for row in file.book.rows_ever(file.place):
            # A processing type's replanting is paid at another type's price.
            if (row.type_id, row.practice_id) in kinds or file.crop.contract_trait:
                yield CountyTerms, "pgh_obj_id", row.pk
        for type_id in {type_id for type_id, _ in kinds}:
            yield CropType, "pgh_obj_id", type_id
        for practice_id in {practice_id for _, practice_id in kinds}:
            yield Practice, "pgh_obj_id", practice_id
        yield EditionPin, "crop_year", policy.crop_year


def _events(subjects: Iterable[Subject]) -> list[tuple[Model, str, Row]]:
    """The subjects' history rows, oldest first in each table, in one query.

    They are fetched as text, since the driver would read JSON's numbers as floats.
    """
    wanted: dict[tuple[Model, str], set[object]] = defaultdict(set)
    for model, column, value in subjects:
        wanted[model, column].add(value)
    tables = list(wanted)
    quoted = connection.ops.quote_name
    selects = [
        f"SELECT {place}, pgh_id, to_jsonb(event)::text "
        f"FROM {quoted(model.pgh_event_model._meta.db_table)} event "  # type: ignore[attr-defined]
        f"WHERE {quoted(column)} = ANY(%s)"
        for place, (model, column) in enumerate(tables)
    ]
    with connection.cursor() as cursor:
        query = " UNION ALL ".join(selects) + " ORDER BY 1, 2"
        cursor.execute(query, [list(values) for values in wanted.values()])
        return [
            (*tables[place], json.loads(text, parse_float=Decimal)) for place, _, text in cursor
        ]


def _read(subjects: Iterable[Subject]) -> dict[Subject, list[Amendment]]:
    """Pair each history row with the one before it of the same record."""
    found: dict[Subject, list[Amendment]] = defaultdict(list)
    latest: dict[tuple[Model, int], Row] = {}
    for model, column, event in _events(subjects):
        label = event["pgh_label"]
        row = (model, event["pgh_obj_id"])
        before = {"insert": None, "update": latest.get(row), "delete": event}[label]
        if before or label == "insert":
            after = None if label == "delete" else event
            found[model, column, event[column]].append(Amendment(model, before, after, event))
        latest[row] = event
    return found


class History:
    """The amendments to the policies of some claims, read together."""

    def __init__(self, dossiers: Dossiers, claims: Collection[Claim], *, with_terms: bool) -> None:
        self.dossiers = dossiers
        self.with_terms = with_terms
        files = [dossiers.file(claim.unit) for claim in claims]
        subjects = [each for file in files for each in _subjects(file, with_terms=with_terms)]
        self._by_subject = _read(subjects) if subjects else {}

    def _of(self, claim: Claim) -> list[Amendment]:
        subjects = _subjects(self.dossiers.file(claim.unit), with_terms=self.with_terms)
        found = [each for subject in subjects for each in self._by_subject.get(subject, ())]
        return sorted(found, key=lambda each: each.order)

    def since_loss(self, claim: Claim) -> list[Amendment]:
        """From the day of the first cause on, oldest first. First entries are not among them."""
        everything = self._of(claim)
        clock = self.dossiers.clock(claim.unit)
        own = {unit.pk for unit in self.dossiers.units_of(claim)}
        dated = [
            each
            for each in everything
            if each.model in (Notice, CauseOfLoss) and each.unit_ids & own
        ]
        notices = [each for each in dated if each.model is Notice]
        began = self._first_day(claim, dated)
        first_entries: dict[object, Amendment] = {}
        found = []
        for amendment in everything:
            group = amendment.event["unit_id"] if amendment.model is AcreageLine else Policy
            if not amendment.before and amendment.model in (Policy, AcreageLine):
                first_entries.setdefault(group, amendment)
            first = first_entries.get(group)
            if not first or not amendment.is_worth_listing or clock.day_of(amendment.at) < began:
                continue
            is_before_notice = not notices or amendment.order < notices[0].order
            is_same_sitting = clock.day_of(amendment.at) == clock.day_of(first.at)
            is_first_entry = not amendment.before and is_before_notice and is_same_sitting
            if (amendment.model is Misreport or not is_first_entry) and _bears_on(amendment, claim):
                found.append(amendment)
        return found

    def _first_day(self, claim: Claim, dated: list[Amendment]) -> date:
        """The earliest date that a notice or a cause has ever had, so moving one hides nothing."""
        told = [each.event[name] for each in dated for name in ("occurred_on", "discovered_on")]
        days = [date.fromisoformat(each) for each in told if each]
        opened = self.dossiers.clock(claim.unit).day_of(claim.opened_at)
        return min([opened, *days, *self._days_of_undated_losses(claim)])

    def _days_of_undated_losses(self, claim: Claim) -> Iterator[date]:
        """Planting is prevented by the final planting date, and a price falls on its release."""
        file = self.dossiers.file(claim.unit)
        for line in self.dossiers.lines_of(claim):
            terms = file.terms(line)
            values = {**terms.values, **terms.for_case}
            if claim.kind == ClaimKind.PREVENTED and line.prevented:
                if final := terms.date("final_planting_date"):
                    yield final
            elif Plan(file.policy.plan).covers_revenue and price_fell([values]):
                released = values.get("harvest_price_released")
                if released:
                    yield date.fromisoformat(str(released))

    def is_timely_report(self, amendment: Amendment, claim: Claim) -> bool:
        """A field of a unit's first acreage report, entered by the day on which that was due."""
        if amendment.model is not AcreageLine or amendment.before or amendment.event["unreported"]:
            return False
        file = self.dossiers.file(claim.unit)
        clock = self.dossiers.clock(claim.unit)
        unit = file.unit(amendment.event["unit_id"])
        first = self._by_subject[AcreageLine, "unit_id", unit.pk][0]
        entered = clock.day_of(amendment.at)
        due = reporting_date(file, unit)
        return bool(due and clock.day_of(first.at) == entered <= due)

    def is_own(self, amendment: Amendment, claim: Claim) -> bool:
        """Whether it is about the claim's policy or units, so shown even if it moved nothing."""
        if amendment.model is Misreport:
            lines = self.dossiers.lines_of(claim)
            return any(line.pk == amendment.event["line_id"] for line in lines)
        if about := amendment.unit_ids:
            return any(unit.pk in about for unit in self.dossiers.units_of(claim))
        return amendment.model not in TERMS


def _bears_on(amendment: Amendment, claim: Claim) -> bool:
    if amendment.model is EditionPin:
        policy = claim.unit.policy
        pin = amendment.event
        return bool((pin["crop"], pin["state"]) == (policy.crop, policy.county.state))
    if amendment.columns == {"combined_with_id"}:
        return bool(claim.kind == ClaimKind.INDEMNITY)
    return amendment.columns != {"premium_owed"} or claim.kind != ClaimKind.REPLANT
