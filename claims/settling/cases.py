"""The one place where a unit's records become a case."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from appraisals import consents
from appraisals.models import Action, Appraisal, Inspection, ProductionRecord
from claims.dossier import Dossiers
from claims.models import Claim, Deadline
from policies.book.records import line_id
from policies.formats.facts import fact_of, given
from policies.models import AcreageLine, Unit
from policies.provisions import CaseError, settle, summary_of_coverage
from policies.provisions.basic.case import ClaimKind, Floor
from policies.provisions.basic.duties import Penalty
from policies.provisions.basic.errors import Problem
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import Ending, stated
from policies.provisions.basic.numbers import ZERO, apportion, plain, total
from policies.provisions.basic.sampling import stand_remaining
from policies.provisions.basic.worksheet import Worksheet

Keys = dict[str, Any]


@dataclass
class Reckoning:
    """A claim as it stands now: its case, and its worksheet or what prevents one."""

    case: Keys = field(default_factory=dict)
    sheet: Worksheet | None = None
    problems: list[Problem] = field(default_factory=list)


def reckon(dossiers: Dossiers, claim: Claim, now: datetime) -> Reckoning:
    reckoning = Reckoning()
    try:
        reckoning.case = CaseBuilder(dossiers, claim, now).build()
        reckoning.sheet = settle(reckoning.case)
    except CaseError as error:
        reckoning.problems = error.problems
    return reckoning


class CaseBuilder:
    def __init__(self, dossiers: Dossiers, claim: Claim, now: datetime) -> None:
        self.dossiers, self.claim, self.now = dossiers, claim, now
        self.file, self.records = dossiers.file(claim.unit), dossiers.records
        self.units = dossiers.units_of(claim)
        self.lines = [line for unit in self.units for line in self.file.lines[unit.pk]]
        self.ids = {line.pk: line_id(line, several=len(self.units) > 1) for line in self.lines}

    def build(self) -> Keys:
        claim, lead = self.claim, self.units[0]
        if lead.pk != claim.unit_id:
            raise CaseError(
                "", f"This unit is combined with unit {lead.number}, and settled there."
            )
        if not self.lines:
            raise CaseError(
                "lines", f"The unit has no acreage. {Source.ACREAGE.label}", Source.ACREAGE
            )
        self.case = case = self.file.reported_case(self.units)
        self.keys = {line.pk: keys for line, keys in zip(self.lines, case["lines"], strict=True)}
        for line in self.lines:
            self._add_findings(line, self.keys[line.pk])
        case["production"] = [*self._appraised_lots(), *self._recorded_lots()]
        self._apply_late_notices()
        case["causes"] = self._causes()
        case |= stated(self.file.crop.case, lead.season)
        if "contracts" in case:
            case["contracts"] |= given({"produced_elsewhere": self._contracted_elsewhere()})
        owed = self.file.policy.premium_owed - self.dossiers.premium_offsets[lead.policy_id]
        return case | given(
            {
                "claim": claim.kind,
                "claim_late": self._claim_is_late() or None,
                "previously_paid": claim.approved or None,
                "premium_owed": owed if owed > 0 and claim.kind != ClaimKind.REPLANT else None,
            }
        )

    # Acreage

    def _add_findings(self, line: AcreageLine, keys: Keys) -> None:
        finding = self.records.findings.get(line.pk)
        if finding:
            keys |= finding.facts
            if finding.acres is not None:
                keys |= given({"reported_acres": line.acres, "acres": finding.acres})
            if finding.share is not None:
                keys |= given({"reported_share": line.share, "share": finding.share})
        if line.replanted_on:
            keys["replant"] = {**self._replanting(line), **keys.get("replant", {})}
        for action, _ in consents.acts_without_consent(self.records, line):
            if action != Action.REPLANT:
                keys.setdefault("floor", consents.FLOORS[action].value)

    def _replanting(self, line: AcreageLine) -> Keys:
        keys: Keys = {"replanted_on": line.replanted_on}
        appraisals = [
            each
            for each in self.records.appraisals[line.unit_id]
            if each.line_id == line.pk
            and each.kind == "appraised"
            and each.inspection.kind == Inspection.Kind.REPLANTING
        ]
        finding = self.records.findings.get(line.pk)
        latest = {each.subfield: each for each in appraisals}
        if len(latest) > 1:
            is_told = finding and "acres" in finding.facts.get("replant", {})
            if self.claim.kind == ClaimKind.REPLANT and not is_told:
                message = (
                    f"{line} was appraised in parts. Give the acres replanted in its findings."
                )
                raise CaseError("lines", message, Source.FINDING)
        elif latest:
            (only,) = latest.values()
            keys["appraised_per_acre"] = only.per_acre
            keys["stand_percent"] = stand_remaining(only.method, only.samples, only.inputs)
            if only.acres < min(line.acres, self.records.determined_acres(line)):
                keys["acres"] = only.acres
        if finding and finding.replanted_type:
            terms = self.file.terms_for(finding.replanted_type, line.practice)
            self.case["types"][terms.name], keys["to_type"] = terms.for_case, terms.name
        return stated(fact_of(self.file.crop.line, "replant").type, given(keys))

    def _causes(self) -> list[Keys]:
        return [
            given(
                {
                    "code": cause.code,
                    "percent": cause.percent,
                    "date": cause.occurred_on,
                    "avoidable": cause.avoidable or None,
                }
            )
            for cause in self.dossiers.causes(self.claim)
        ]

    # Production

    def _appraised_lots(self) -> Iterator[Keys]:
        """Of several appraisals of one crop, the first and the last. The rules choose between."""
        series: dict[tuple[Any, ...], list[Appraisal]] = {}
        for each in (each for unit in self.units for each in self.records.appraisals[unit.pk]):
            if each.inspection.kind != Inspection.Kind.REPLANTING:
                of_samples = each.inspection.kind == Inspection.Kind.SAMPLES
                key = (
                    each.line_id,
                    each.subfield,
                    each.kind,
                    each.facts.get(self.file.crop.harvest_key),
                    of_samples,
                )
                series.setdefault(key, []).append(each)
        for (*_, kind, _, of_samples), (first, *later) in series.items():
            last = later[-1] if later else first
            if kind != "appraised" or of_samples:
                yield self._appraised_lot(last, "samples" if of_samples else None)
            elif later or first.inspection.kind == Inspection.Kind.REAPPRAISAL:
                yield from [self._appraised_lot(first, None)] if later else []
                yield self._appraised_lot(last, "reappraisal")
            else:
                yield self._appraised_lot(first, None)

    def _appraised_lot(self, appraisal: Appraisal, stage: str | None) -> Keys:
        keys = {
            "line": self.ids[appraisal.line_id],
            "kind": appraisal.kind,
            "subfield": appraisal.subfield,
            "acres": plain(appraisal.acres),
            "per_acre": plain(appraisal.per_acre),
            "appraisal": stage,
            "record": f"appraisal-{appraisal.pk}",
        }
        return {**given(keys), **appraisal.facts}

    def _recorded_lots(self) -> Iterator[Keys]:
        own = {unit.pk for unit in self.units}
        for record in (
            each for unit in self.file.units for each in self.records.production[unit.pk]
        ):
            sharing = {record.unit_id, *record.commingled_with}
            if not own & sharing:
                continue
            keys: Keys = {
                "kind": record.kind,
                "quantity": plain(record.quantity),
                "ref": record.reference,
                "record": f"production-{record.pk}",
            }
            if record.line_id in self.ids:
                keys["line"] = self.ids[record.line_id]
            else:
                keys["type"] = self._type_of(record)
            if not record.acceptable and record.line_id in self.ids:
                self.keys[record.line_id].setdefault("floor", Floor.NO_RECORDS.value)
            if not sharing <= own:
                keys["commingled"] = self._commingled(record, sharing)
            yield {**given(keys), **record.facts}

    def _type_of(self, record: ProductionRecord) -> str:
        for line in self.lines:
            if (line.type_id, line.practice_id) == (record.type_id, record.practice_id):
                return self.file.terms(line).name
        message = f"{record} is of a type and practice that no field of the unit has."
        raise CaseError("production", message, Source.LOT)

    def _pool(self, unit: Unit) -> str:
        """The number under which a unit's production is counted."""
        return self.file.settled_together(unit)[0].number

    def _commingled(self, record: ProductionRecord, sharing: set[int]) -> Keys:
        liabilities: dict[str, Decimal] = {}
        for unit in map(self.file.unit, sorted(sharing)):
            lead = self._pool(unit)
            liabilities[lead] = liabilities.get(lead, 0) + self._harvested_liability(unit, record)
        return {"unit": self._pool(self.units[0]), "liabilities": liabilities}

    def _harvested_liability(self, unit: Unit, record: ProductionRecord) -> Decimal:
        case = self.file.reported_case([unit])
        harvested = set()
        for line, keys in zip(self.file.lines[unit.pk], case["lines"], strict=True):
            keys |= given(
                {"reported_acres": line.acres, "acres": self.records.determined_acres(line)}
            )
            of_type = (line.type_id, line.practice_id) == (record.type_id, record.practice_id)
            if of_type and (not line.ending or Ending(line.ending).is_harvest):
                harvested.add(line.label)
        return total(
            each.liability for each in summary_of_coverage(case).lines if each.id in harvested
        )

    def _contracted_elsewhere(self) -> Decimal:
        """What the policy's other units produced toward its processor contracts."""
        contracted = {
            (line.type_id, line.practice_id)
            for line in self.file.all_lines
            if self.file.is_contracted(line)
        }
        return total(
            self._part_elsewhere(record)
            for unit in self.file.units
            for record in self.records.production[unit.pk]
            if (record.type_id, record.practice_id) in contracted
            and self.file.crop.fills_contract({"kind": record.kind, **record.facts})
        )

    def _part_elsewhere(self, record: ProductionRecord) -> Decimal:
        own, sharing = {unit.pk for unit in self.units}, {record.unit_id, *record.commingled_with}
        quantity: Decimal = record.quantity
        if not own & sharing:
            return quantity
        if sharing <= own:
            return ZERO
        liabilities = self._commingled(record, sharing)["liabilities"]
        if not any(liabilities.values()):
            return ZERO  # the rules refuse such a lot, and say why
        parts = apportion(quantity, liabilities, self.file.crop.measure.lot_precision)
        return quantity - parts[self._pool(self.units[0])]

    # Notices and the claim itself

    def _apply_late_notices(self) -> None:
        for deadline in (each for unit in self.units for each in self.dossiers.deadlines[unit.pk]):
            if not deadline.penalty or not deadline.is_breached(self.now):
                continue
            finding = self.dossiers.late_findings.get(deadline.pk)
            if finding and not finding.can_adjust:
                lines = [pk for pk in finding.lines if pk in self.keys]
            elif deadline.penalty == Penalty.ALWAYS_FLOOR:
                lines = self._grazed(deadline)
            else:
                continue
            if deadline.penalty == Penalty.UNDAMAGED and finding and lines:
                lot = {
                    "line": self.ids[lines[0]],
                    "kind": "undamaged",
                    "quantity": finding.undamaged,
                }
                self.case["production"].append(given(lot))
                continue
            text = f"the {deadline.title.lower()} was not given in time"
            for pk in lines:
                self.keys[pk].setdefault(
                    "breach", {"clause": deadline.penalty_clause, "text": text}
                )

    def _grazed(self, deadline: Deadline) -> list[int]:
        """The fields recorded as grazed, or the whole unit while none is."""
        lines = self.file.lines[deadline.unit_id]
        return [
            line.pk for line in [each for each in lines if each.ending == Ending.GRAZED] or lines
        ]

    def _claim_is_late(self) -> bool:
        key = f"claim:{self.claim.pk}"
        deadlines = self.dossiers.deadlines[self.claim.unit_id]
        return any(each.key == key and each.state == Deadline.State.LATE for each in deadlines)
