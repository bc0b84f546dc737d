"""A policy with all that belongs to it, loaded in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, TypeVar, cast

from django.db.models import QuerySet

from policies.formats.facts import facts_asked, given, in_words
from policies.models import (
    AcreageLine,
    County,
    CropType,
    FieldEvent,
    FieldPart,
    Policy,
    Practice,
    ProcessorContract,
    Unit,
    WrittenAgreement,
)
from policies.models.compiled import Batch
from policies.provisions import CaseError
from policies.provisions.basic.case import Combining
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import (
    Agreement,
    Ending,
    Insurability,
    Planting,
    Standing,
    declared_values,
)
from policies.provisions.basic.keys import CaseKeys, LineKeys, with_facts
from policies.provisions.basic.numbers import total
from policies.provisions.basic.story import Event, EventKind, Scope, ending_among
from policies.terms.resolving import Place, ResolvedTerms, TermsBook

RowT = TypeVar("RowT")


def grouped(rows: Iterable[RowT], key: str) -> dict[int, list[RowT]]:
    groups: dict[int, list[RowT]] = defaultdict(list)
    for row in rows:
        groups[getattr(row, key)].append(row)
    return groups


@dataclass
class PolicyFile:
    policy: Policy
    units: list[Unit]
    lines: dict[int, list[AcreageLine]]
    contracts: list[ProcessorContract]
    agreements: list[WrittenAgreement]
    book: TermsBook
    _standings: dict[tuple[int, int | None], Standing] = field(default_factory=dict)
    # By unit id in the order of their dates, and by line id.
    events: dict[int, list[FieldEvent]] = field(default_factory=lambda: defaultdict(list))
    parts: dict[int, list[FieldPart]] = field(default_factory=lambda: defaultdict(list))

    @property
    def crop(self) -> Crop:
        return self.policy.provisions

    @cached_property
    def all_lines(self) -> list[AcreageLine]:
        return [line for unit in self.units for line in self.lines[unit.pk]]

    @property
    def place(self) -> Place:
        return self.policy.county, self.policy.crop, self.policy.crop_year

    def forget(self) -> None:
        """Drop what was worked out from its records, after they were changed in memory."""
        self.book.forget()
        self._standings.clear()
        for name in ("all_lines", "edition", "valid_contracts"):
            vars(self).pop(name, None)

    def unit(self, unit_id: int) -> Unit:
        return next(unit for unit in self.units if unit.pk == unit_id)

    def settled_together(self, unit: Unit) -> list[Unit]:
        """The unit that carries the claim, then those combined with it."""
        lead = unit.combined_with_id or unit.pk
        return [self.unit(lead), *(each for each in self.units if each.combined_with_id == lead)]

    def terms_for(self, crop_type: CropType, practice: Practice) -> ResolvedTerms:
        return self.book.terms(self.place, self.policy.plan, crop_type, practice)

    def terms(self, line: AcreageLine) -> ResolvedTerms:
        grown = line.determined
        return self.terms_for(grown.type, grown.practice).for_line(line.answers)

    def _reported_terms(self, line: AcreageLine) -> ResolvedTerms:
        return self.terms_for(line.type, line.practice).for_line(line.answers)

    def replanting_terms(self, line: AcreageLine) -> dict[str, Any]:
        """What the line's type takes from the county's other types, unless it has its own."""
        rows = [row for row in self.book.rows(self.place) if row.plan in ("", self.policy.plan)]
        offered = [self.terms_for(row.type, row.practice) for row in rows]
        own = self.terms(line)
        others = [(terms.setting, terms.values) for terms in offered]
        taken = self.crop.replanting_terms(own.setting, others)
        return {name: value for name, value in taken.items() if name not in own.values}

    def latest_date(self, unit: Unit, name: str) -> date | None:
        dates = [self.terms(line).date(name) for line in self.lines[unit.pk]]
        return max(filter(None, dates), default=None)

    @cached_property
    def edition(self) -> int:
        editions = [self.terms(line).edition for line in self.all_lines]
        if not editions:  # with no acreage, it is that of no type and no practice
            crop = self.policy.crop
            editions = [self.terms_for(CropType(crop=crop), Practice(crop=crop)).edition]
        if earliest := min(filter(None, editions), default=None):
            return earliest
        message = f"No edition is held for {self.policy.county} in {self.policy.crop_year}."
        raise CaseError("crop_year", message)

    # Insurability

    def contract_fault(self, contract: ProcessorContract) -> str:
        """Why a processor contract gives no insurance, if it gives none."""
        dates = [self.terms(line).dates for line in self.all_lines]

        def latest(name: str) -> date | None:
            return max((each[name].date for each in dates if name in each), default=None)

        return self.crop.contract_fault(
            contract, latest("acreage_reporting_date"), latest("sales_closing_date")
        )

    @cached_property
    def valid_contracts(self) -> list[ProcessorContract]:
        return [contract for contract in self.contracts if not self.contract_fault(contract)]

    @property
    def agreements_in_force(self) -> list[WrittenAgreement]:
        """None of them under CAT, which has only the county's terms (CAT 11(a))."""
        if self.policy.catastrophic:
            return []
        return self.agreements

    def events_on(self, line: AcreageLine, part: FieldPart | None = None) -> list[Event]:
        """A field has its unit's too. A part has its field's, but for kinds that it has itself."""
        rows = self.events[line.unit_id]
        of_the_part = [row for row in rows if part and row.part_id == part.pk]
        overruled = {row.kind for row in of_the_part if not EventKind(row.kind).recurs}
        lines: list[int | None] = [line.pk]
        if not line.prevented:
            lines.append(None)  # the events of the whole unit
        events = []
        for row in rows:
            if row in of_the_part:
                events.append(row.as_event())
            elif row.line_id in lines and not row.part_id and row.kind not in overruled:
                event = row.as_event()
                if part and row.line_id:
                    event = event._replace(scope=Scope.ITS_FIELD)
                events.append(event)
        if not events:
            return events
        as_it_counts = self.crop.insurability.as_it_counts
        values = self.terms(line).values
        return [event._replace(kind=as_it_counts(event.kind, values)) for event in events]

    def insurability(
        self, line: AcreageLine, part: FieldPart | None = None
    ) -> Insurability[Any, Any]:
        terms = self.terms(line)
        events = self.events_on(line, part)
        replanted = [event.on for event in events if event.kind is EventKind.REPLANTED]
        ended = None
        ending = None
        if last_event := ending_among(events):
            ended = last_event.on
            ending = self._named(last_event)
        planting = Planting(
            setting=terms.setting,
            edition=self.edition,
            dates=terms.dates,
            answers=line.answers,
            county_values=terms.values,
            planted=line.determined.planted_on,
            replanted=min(replanted, default=None),
            prevented=line.prevented,
            application_accepted=self.policy.application_accepted_on,
            has_written_agreement=bool(self.agreements_in_force),
            agreements=[
                Agreement(each.pk, each.number, each.lifts) for each in self.agreements_in_force
            ],
            has_processor_contract=bool(self.valid_contracts),
            ended=ended,
            ending=ending,
            finally_adjusted=line.unit.finally_adjusted_on,
        )
        return self.crop.insurability(planting)

    def _named(self, ending: Event) -> Ending:
        return self.crop.insurability.ending_of(ending.kind) or Ending(ending.kind.value)

    def standing(self, line: AcreageLine, part: FieldPart | None = None) -> Standing:
        part_id = part.pk if part else None
        key = (line.pk, part_id)
        if key not in self._standings:
            self._standings[key] = self.insurability(line, part).standing()
        return self._standings[key]

    # The reported half of a case

    def header(self) -> dict[str, Any]:
        policy = self.policy
        return {
            "crop": policy.crop,
            "crop_year": policy.crop_year,
            "edition": self.edition,
            "plan": policy.plan,
        }

    def reported_case(self, units: list[Unit]) -> CaseKeys:
        """A case that holds only what was insured. Claims adds what was found."""
        lines = [line for unit in units for line in self.lines[unit.pk]]
        share = lines[0].share if lines else 1
        case: dict[str, Any] = {
            **self.header(),
            **elections_of(self.policy),
            **given({"share": share}),
            "types": {terms.name: terms.for_case for terms in self._terms_in_play(lines)},
            "lines": [self._reported_line(line, several=len(units) > 1) for line in lines],
        }
        if len(units) > 1:
            case["combined_units"] = [unit.number for unit in units]
            why = units[-1].combined_because
            if why not in ("", Combining.NO_RECORDS):
                case["combined_because"] = why
        elsewhere = [line for line in self.all_lines if line.unit not in units]
        if any("acreage_limit" in terms for terms in case["types"].values()):
            insured = [line for line in elsewhere if not self.standing(line).bars]
            case |= given({"planted_acres_elsewhere": total(line.acres for line in insured)})
        if "eligible_acres" in case or "history" in case:
            planted = total(line.acres for line in elsewhere if not line.prevented)
            prevented = total(line.acres for line in elsewhere if line.prevented)
            case |= given(
                {"planted_acres_elsewhere": planted, "prevented_acres_elsewhere": prevented}
            )
        if self.valid_contracts:
            contracted = [line for line in elsewhere if self.is_contracted(line)]
            case["contracts"] = self._contracts(contracted)
        return with_facts(CaseKeys(), case)

    def _terms_in_play(self, lines: list[AcreageLine]) -> list[ResolvedTerms]:
        misreported = [line for line in lines if line.misreported]
        as_reported = [self._reported_terms(line) for line in misreported]
        return [*map(self.terms, lines), *as_reported]

    def is_contracted(self, line: AcreageLine) -> bool:
        trait = self.crop.contract_trait
        return bool(trait and self.terms(line).setting.has(trait) and not self.standing(line).bars)

    def _contracts(self, elsewhere: list[AcreageLine]) -> dict[str, Any]:
        contracts = self.valid_contracts
        return given(
            {
                "acres": total(each.acres for each in contracts if each.acres),
                "production": total(each.production for each in contracts if not each.acres),
                "acres_elsewhere": total(line.acres for line in elsewhere),
                "expected_elsewhere": total(
                    line.acres * (line.determined.approved_yield or 0) for line in elsewhere
                ),
            }
        )

    def _reported_line(self, line: AcreageLine, *, several: bool) -> LineKeys:
        standing = self.standing(line)
        grown = line.determined
        # `given` leaves out every key that is None.
        reported_acres = None
        if line.unreported and not line.is_taken_as_determined:
            reported_acres = 0
        insured_from = standing.begins.date if standing.begins else None
        insured_until = standing.ends.date if standing.ends else None
        bar = standing.bars[0]._asdict() if standing.bars else None
        keys: dict[str, Any] = {
            "id": line_id(line, several=several),
            "type": self.terms(line).name,
            "acres": line.acres,
            "reported_acres": reported_acres,
            "share": line.share,
            "approved_yield": grown.approved_yield,
            "planted": grown.planted_on,
            "reported": self._misreported(line) or None,
            "prevented": line.prevented or None,
            "planting_was_prevented": line.planting_was_prevented or None,
            "insured_from": insured_from,
            "insured_until": insured_until,
            "uninsurable": bar,
            "record": f"line-{line.pk}",
        }
        if "conditions" in line.answers:
            keys |= self.terms(line).line_keys | self.insurability(line).condition_keys()
        return cast(LineKeys, declared_values(self.crop.line, {**line.answers, **given(keys)}))

    def _misreported(self, line: AcreageLine) -> dict[str, Any]:
        """What was reported and found to be otherwise, unless that is simply corrected."""
        if not line.misreported or line.misreported.is_corrected or line.is_taken_as_determined:
            return {}
        grown = line.determined
        reported_type = self._reported_terms(line).name
        pairs = {
            "type": (reported_type, self.terms(line).name),
            "approved_yield": (line.approved_yield, grown.approved_yield),
            "planted": (line.planted_on, grown.planted_on),
        }
        return given({name: said for name, (said, found) in pairs.items() if said != found})


def line_id(line: AcreageLine, *, several: bool) -> str:
    if several:
        return f"{line.label} of unit {line.unit.number}"
    return line.label


def elections_of(policy: Policy) -> dict[str, Any]:
    if policy.catastrophic:
        return {"catastrophic": True, **policy.elections}
    levels = {"coverage_level": policy.coverage_level, "price_percent": policy.price_percent}
    return {**given(levels), **policy.elections}


def elections_in_words(policy: Policy) -> list[str]:
    """A policy's elections as phrases, without its records of earlier years."""
    model = policy.provisions.case
    asked = {fact.name for fact in facts_asked(model, Source.POLICY)}
    elections = {name: value for name, value in policy.elections.items() if name in asked}
    return in_words(model, elections)


def _named_policies(ids: list[int]) -> QuerySet[Policy]:
    policies = Policy.objects.filter(pk__in=ids).defer("words", "search")
    return policies.select_related("county", "policyholder__succession")


def _units_of_policies(ids: list[int]) -> QuerySet[Unit]:
    return Unit.objects.filter(policy__in=ids).select_related("late_report").order_by("number")


def _lines_of_policies(ids: list[int]) -> QuerySet[AcreageLine]:
    lines = AcreageLine.objects.filter(unit__policy__in=ids)
    return lines.select_related("type", "practice", "misreport").order_by("pk")


def load_files(policy_ids: Collection[int], *, after: Batch | None = None) -> dict[int, PolicyFile]:
    """`after` holds statements, such as locks, that are sent first in the same call."""
    wanted = list(policy_ids)
    # Each before what it belongs to, so that none is read whose owner was added meanwhile.
    with after or Batch() as batch:
        parts = batch.rows(
            lambda ids: FieldPart.objects.filter(line__unit__policy__in=ids).order_by("pk"), wanted
        )
        events = batch.rows(
            lambda ids: FieldEvent.objects.filter(unit__policy__in=ids).order_by("on", "pk"), wanted
        )
        lines = batch.rows(_lines_of_policies, wanted)
        units = batch.rows(_units_of_policies, wanted)
        contracts = batch.rows(lambda ids: ProcessorContract.objects.filter(policy__in=ids), wanted)
        agreements = batch.rows(lambda ids: WrittenAgreement.objects.filter(policy__in=ids), wanted)
        policies = batch.rows(_named_policies, wanted)

    counties: dict[int, County] = {}
    for policy in policies:
        policy.county = counties.setdefault(policy.county_id, policy.county)
    book = TermsBook((policy.county, policy.crop, policy.crop_year) for policy in policies)

    units_by_id = {unit.pk: unit for unit in units}
    lines = [line for line in lines if line.unit_id in units_by_id]
    parts_of = grouped(parts, "line_id")
    types: dict[int, CropType] = {}
    practices: dict[int, Practice] = {}
    for line in lines:
        line.unit = units_by_id[line.unit_id]
        line.type = types.setdefault(line.type_id, line.type)
        line.practice = practices.setdefault(line.practice_id, line.practice)
        for part in parts_of.get(line.pk, ()):
            part.line = line

    units_of = grouped(units, "policy_id")
    lines_of = grouped(lines, "unit_id")
    events_of = grouped(events, "unit_id")
    contracts_of = grouped(contracts, "policy_id")
    agreements_of = grouped(agreements, "policy_id")
    files = {}
    for policy in policies:
        for unit in units_of[policy.pk]:
            unit.policy = policy
        files[policy.pk] = PolicyFile(
            policy,
            units_of[policy.pk],
            lines_of,
            contracts_of[policy.pk],
            agreements_of[policy.pk],
            book,
            events=events_of,
            parts=parts_of,
        )
    return files


def load_file(policy_id: int) -> PolicyFile:
    return load_files([policy_id])[policy_id]
