"""Where a unit's records become a claim's case, on top of what the book says was reported."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property, partial

from appraisals.models import Adjustment
from appraisals.pieces import Piece, damage_of
from claims.dossier import Dossiers
from claims.models import Claim, Outcome
from policies.formats.facts import as_json, given
from policies.models import AcreageLine
from policies.provisions import CaseError, settle
from policies.provisions.basic import appraising
from policies.provisions.basic.case import ClaimKind, Floor
from policies.provisions.basic.duties import Penalty
from policies.provisions.basic.errors import Problem
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import declared_values
from policies.provisions.basic.keys import (
    AdjustmentKeys,
    CaseKeys,
    CauseKeys,
    LineKeys,
    LotKeys,
    with_facts,
)
from policies.provisions.basic.questions.unknowns import Unknown
from policies.provisions.basic.worksheet import Worksheet

from . import allocations, lateness, prevention, rulings
from .lots import LotBuilder
from .questions import Asked, Question, ask
from .replanting import ReplantingBuilder

Keys = dict[str, object]
ELIGIBILITY = ("eligible_acres", "history", "double_cropping")


@dataclass
class Reckoning:
    """A claim as it stands now: its case, and its worksheet or what prevents one."""

    case: CaseKeys = field(default_factory=CaseKeys)
    sheet: Worksheet | None = None
    problems: list[Problem] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    # Questions cost further settlements, so they are found only when they are wanted.
    find_questions: Callable[[], Asked] = Asked

    @cached_property
    def asked(self) -> Asked:
        return self.find_questions()

    @property
    def questions(self) -> list[Question]:
        return self.asked.open

    @property
    def assumptions(self) -> list[Unknown]:
        """The unknowns on which the amount rests."""
        return [question.unknown for question in self.questions if not question.can_wait]

    @property
    def may_be_no_loss_so_far(self) -> bool:
        is_nothing = self.sheet and not (self.sheet.indemnity or self.sheet.withheld)
        is_indemnity = self.case.get("claim") == ClaimKind.INDEMNITY
        return bool(is_indemnity and is_nothing and not self.case.get("claim_late"))

    @property
    def likely_outcome(self) -> str:
        """Nothing due on a crop that is still in the field is no reason to end its insurance."""
        fields = [piece.field for piece in self.pieces if piece.field.is_insured]
        is_growing = any(not (each.story.ending or each.sign_of_end()) for each in fields)
        is_growing = is_growing and not self.case.get("previously_paid")
        if self.may_be_no_loss_so_far and is_growing:
            return Outcome.SO_FAR
        return Outcome.FINAL


def reckon(dossiers: Dossiers, claim: Claim, now: datetime) -> Reckoning:
    reckoning = Reckoning()
    builder = CaseBuilder(dossiers, claim, now)
    try:
        reckoning.case = builder.build()
        reckoning.pieces = builder.pieces
        reckoning.sheet = _settled(dossiers, claim, reckoning.case)
    except CaseError as error:
        reckoning.problems = error.problems
    if reckoning.case and "settled_with" not in reckoning.case:
        reckoning.find_questions = partial(
            ask, dossiers, claim, reckoning.case, reckoning.sheet, reckoning.pieces, now
        )
    return reckoning


def _settled(dossiers: Dossiers, claim: Claim, case: CaseKeys) -> Worksheet:
    """Settle a case, or reuse the claim's last worksheet: one request may ask several times."""
    text = repr(case)
    last_text, sheet = dossiers.last_settled.get(claim.pk, (None, None))
    if sheet is None or last_text != text:
        sheet = settle(case)
        dossiers.last_settled[claim.pk] = (text, sheet)
    return sheet


class CaseBuilder:
    def __init__(self, dossiers: Dossiers, claim: Claim, now: datetime) -> None:
        self.dossiers = dossiers
        self.claim = claim
        self.now = now
        self.file = dossiers.file(claim.unit)
        self.records = dossiers.records
        self.units = dossiers.units_of(claim)
        self.causes = dossiers.causes(claim)
        self.adjustments = dossiers.adjustments(claim)

    def build(self) -> CaseKeys:
        """What was reported, then what was found, produced and notified, then what is owed."""
        claim = self.claim
        lead = self.units[0]
        case = self._acreage()
        carrier = self.dossiers.carrier_of(claim)
        if carrier:
            case["production"] = []
            self._add_causes()
        else:
            self._add_production()
            self._add_rulings()
            self._add_adjustments()
        owed = self.file.policy.premium_owed - self.dossiers.premium_offsets[lead.policy_id]
        keys = self._of_other_units()
        if carrier:
            keys["settled_with"] = carrier.number
        keys["claim"] = claim.kind
        if lateness.is_forfeited(self.dossiers, claim):
            keys["claim_late"] = True
        if claim.approved:
            keys["previously_paid"] = claim.approved
        if offset := self.dossiers.premium_borne.get(claim.pk):
            keys["previously_offset"] = offset
        if owed > 0 and claim.kind != ClaimKind.REPLANT:
            keys["premium_owed"] = owed
        return with_facts(
            case, {**declared_values(self.file.crop.case, lead.season), **given(keys)}
        )

    def _add_production(self) -> None:
        lots = LotBuilder(self.dossiers, self.units, self.pieces)
        self.case["production"] = lots.lots()
        for piece in lots.without_records():
            self.keys[piece.field.key].setdefault("floor", Floor.NO_RECORDS.value)
        if "contracts" in self.case:
            self.case["contracts"]["produced_elsewhere"] = as_json(lots.contracted_elsewhere())

    def _add_rulings(self) -> None:
        self._apply_late_notices()
        self._add_causes()
        self._apply_denials()

    def _of_other_units(self) -> Keys:
        keys: Keys = {}
        if self.claim.kind == ClaimKind.PREVENTED:
            keys |= prevention.of_other_units(self.dossiers, self.units[0], self._qualifying)
        if "double_cropping" in self.case:
            keys["double_cropping"] = prevention.double_cropping_elsewhere(
                self.dossiers, self.units, self.pieces, self.case
            )
        return keys

    def _qualifying(self, claim: Claim) -> Worksheet | None:
        """Another unit's prevented planting, as far as it goes without the eligible acres."""
        other = CaseBuilder(self.dossiers, claim, self.now)
        try:
            case = other._acreage()
            other._add_rulings()
            return settle(with_facts(case, {"claim": claim.kind, **dict.fromkeys(ELIGIBILITY)}))
        except CaseError:
            return None

    def _acreage(self) -> CaseKeys:
        self._check_units()
        # Only an indemnity has any use for the parts of a field.
        is_divided = self.claim.kind == ClaimKind.INDEMNITY
        self.pieces = self.dossiers.pieces(self.units, divided=is_divided)
        self.case = self.file.reported_case(self.units)
        prevented = [piece.line for piece in self.pieces if piece.line.prevented]
        if self.claim.kind == ClaimKind.PREVENTED and prevented:
            continuous = prevention.continuity(self.file, prevented)
            self.case = with_facts(self.case, {"continuous": continuous})
        self.keys = self._lines()
        self.case["lines"] = list(self.keys.values())
        self._leave_out_uninsurable()
        return self.case

    def _check_units(self) -> None:
        lead = self.units[0]
        if lead.pk != self.claim.unit_id:
            message = f"This unit is combined with unit {lead.number}, and settled there."
            raise CaseError("", message)
        if not any(self.file.lines[unit.pk] for unit in self.units):
            message = f"The unit has no acreage. {Source.ACREAGE.label}"
            raise CaseError("lines", message, Source.ACREAGE)

    # Acreage

    def _lines(self) -> dict[str, LineKeys]:
        """The case's lines, by the key of each piece."""
        lines = self.dossiers.lines_of(self.claim)
        replanting = ReplantingBuilder(self.dossiers, self.claim, self.case)
        by_line: dict[int, list[Piece]] = {}
        for piece in self.pieces:
            by_line.setdefault(piece.line.pk, []).append(piece)
        found: dict[str, LineKeys] = {}
        for line, reported in zip(lines, self.case["lines"], strict=True):
            pieces = by_line[line.pk]
            self._check_parts(line, pieces)
            own = {piece.field.key: self._line(piece, reported) for piece in pieces}
            replanting.add(pieces, list(own.values()))
            prevention.spread_bars(list(own.values()))
            found |= own
        return found

    def _check_parts(self, line: AcreageLine, pieces: list[Piece]) -> None:
        if sum(piece.field.acres for piece in pieces) > self.records.determined_acres(line):
            message = (
                f"The parts of field {line.label} have more acres than the field. Correct them."
            )
            raise CaseError("lines", message, Source.FINDING)

    def _line(self, piece: Piece, reported: LineKeys) -> LineKeys:
        line = piece.line
        found = piece.field  # the piece as the adjuster found it
        finding = self.records.findings.get(line.pk)
        own: Keys = {"id": found.id, "acres": found.acres}
        if ends := found.standing.ends:
            own["insured_until"] = ends.date
        if (finding and finding.acres is not None) or piece.reported_acres != found.acres:
            own["reported_acres"] = piece.reported_acres
        if finding and finding.share is not None:
            as_reported = None if line.is_taken_as_determined else line.share
            own |= {"reported_share": as_reported, "share": finding.share}
        if line.prevented and self.claim.kind == ClaimKind.PREVENTED:
            own |= prevention.period_of(self.file, line)
        if self.claim.kind == ClaimKind.INDEMNITY:
            own |= self.file.crop.season_keys(found)
        keys = with_facts(reported, {**found.findings, **given(own)})
        if floor := found.floor_for_acts:
            keys.setdefault("floor", floor.value)
        if appraising.went_into_the_pool(found):
            del keys["later_harvest"]
        if keys.get("floor") == Floor.UNINSURED_CAUSE and self._had_a_later_loss():
            del keys["floor"]
        return keys

    def _had_a_later_loss(self) -> bool:
        """Whether a replanted unit had another loss, to which its uninsured damage then belongs."""
        causes = self.records.causes[self.claim.unit_id]
        later = [each for each in causes if each not in self.causes and not each.prevented_planting]
        return self.claim.kind == ClaimKind.REPLANT and bool(later)

    # What people have ruled

    def _leave_out_uninsurable(self) -> None:
        is_divided = self.claim.kind == ClaimKind.INDEMNITY
        for ruling in self.adjustments:
            if ruling.kind != Adjustment.Kind.UNINSURABLE:
                continue
            for piece in self.pieces:
                if piece.line == ruling.line:
                    keys = self.keys[piece.field.key]
                    rulings.leave_out(ruling, piece, keys, is_divided=is_divided)

    def _add_adjustments(self) -> None:
        entries: list[AdjustmentKeys] = []
        for adjustment in self.adjustments:
            if adjustment.kind != Adjustment.Kind.UNINSURABLE:
                entries += rulings.adjustment_keys(adjustment, self.pieces)
        if entries:
            self.case["adjustments"] = entries

    def _apply_denials(self) -> None:
        for piece in self.pieces:
            if piece.line.unit.is_denied:
                self.keys[piece.field.key]["uninsurable"] = allocations.DENIED
        lead = self.units[0]
        is_bearer = self.claim.kind == ClaimKind.INDEMNITY and not lead.is_denied
        if is_bearer and any(unit.is_denied for unit in self.file.units):
            builders = {
                unit: CaseBuilder(self.dossiers, self.dossiers.indemnity_claim(unit), self.now)
                for unit in self.file.units
                if self.file.lines[unit.pk] and not unit.combined_with_id
            }
            grown = {unit: builder._as_grown(unit.is_denied) for unit, builder in builders.items()}
            if allocated := allocations.to(lead, grown):
                self.case["allocated"] = allocated

    def _as_grown(self, with_production: bool) -> CaseKeys:
        """The acreage as determined, with no causes, notices or denial."""
        case = self._acreage()
        if with_production:
            case["production"] = LotBuilder(self.dossiers, self.units, self.pieces).lots()
        return case

    # Causes and notices

    def _add_causes(self) -> None:
        fields = [piece.field for piece in self.pieces]
        percents = [cause.percent for cause in self.causes]
        is_apportioned = None not in percents and sum(filter(None, percents)) == 100
        found: list[CauseKeys] = []
        damages = [damage_of(self.records, cause) for cause in self.causes]
        for cause, damage in zip(self.causes, damages, strict=True):
            keys = damage.keys(fields, damages)
            found.append(keys)
            if cause.percent is not None and (is_apportioned or not cause.percent):
                keys["percent"] = cause.percent
        self.case["causes"] = found
        if found and not is_apportioned:
            self.case["causes_apportioned"] = False

    def _apply_late_notices(self) -> None:
        for deadline in lateness.breached(self.dossiers, self.claim, self.now):
            finding = self.dossiers.late_findings.get(deadline.pk)
            pieces = lateness.penalized(self.dossiers, deadline, finding, self.pieces)
            if deadline.penalty == Penalty.UNDAMAGED and finding and pieces:
                quantity = as_json(finding.undamaged)
                line = pieces[0].field.id
                self.case["production"].append(
                    LotKeys(line=line, kind="undamaged", quantity=quantity)
                )
                continue
            text = f"the {deadline.title.lower()} was not given in time"
            breach = {"clause": deadline.penalty_clause, "text": text}
            if deadline.duty in self.file.crop.rules.clauses.borrowed_penalties:
                breach["duty"] = deadline.duty
            for piece in pieces:
                self.keys[piece.field.key].setdefault("breach", breach)
