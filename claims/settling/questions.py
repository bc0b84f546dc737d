"""A claim's open questions, each with what hangs on it. One that changes nothing is not asked."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal

from appraisals.models import Answer
from appraisals.pieces import Piece, damage_of
from claims.deadlines.dates import FORFEITED, IN_TIME, UnitDates
from claims.deadlines.reconciler import needs_finding
from claims.dossier import Dossiers
from claims.models import Claim, Deadline
from policies.provisions import CaseError, settle
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.duties import Penalty
from policies.provisions.basic.field import Field
from policies.provisions.basic.keys import CaseKeys
from policies.provisions.basic.questions.claim_file import ClaimFile
from policies.provisions.basic.questions.unknowns import (
    Errand,
    Home,
    Keep,
    Need,
    Option,
    Trial,
    Typed,
    Unknown,
    Who,
)
from policies.provisions.basic.worksheet import Worksheet
from policies.provisions.wording import clause, day, dollars

from . import late_reports, lateness, unit_checks
from .lateness import Signing


@dataclass(frozen=True)
class Question:
    unknown: Unknown
    # What would be due on each answer that has a figure, and on the furthest of the others.
    amounts: dict[str, Decimal]
    reach: list[Decimal]

    @property
    def key(self) -> str:
        return self.unknown.key

    @property
    def stops_submission(self) -> bool:
        return self.unknown.need not in (Need.NEVER, Need.BEFORE_APPROVAL)

    @property
    def waits_for_the_adjuster(self) -> bool:
        """It lets the claim be submitted, but not approved."""
        return self.unknown.need is Need.BEFORE_APPROVAL and self.unknown.who is Who.ADJUSTER

    @property
    def can_wait(self) -> bool:
        return self.unknown.need is Need.NEVER

    @property
    def stake(self) -> str:
        if self.unknown.stake:
            return self.unknown.stake
        if len(set(self.reach)) > 1:
            least = dollars(min(self.reach))
            most = dollars(max(self.reach))
            return f"The amount lies between {least} and {most}."
        if self.reach and self.reach[0] > 0:
            return f"The {dollars(self.reach[0])} depends on it."
        return "The amount depends on it."


@dataclass
class Asked:
    open: list[Question] = field(default_factory=list)
    # A person's word on those questions that the records still raise.
    answered: list[Answer] = field(default_factory=list)


def ask(
    dossiers: Dossiers,
    claim: Claim,
    case: CaseKeys,
    sheet: Worksheet | None,
    pieces: list[Piece],
    now: datetime,
) -> Asked:
    breached = list(lateness.breached(dossiers, claim, now))
    file = _claim_file(dossiers, claim, case, sheet, pieces, breached)
    unknowns = [
        *claim.unit.policy.provisions.inquiry(file).unknowns(),
        *(_late_notice(file, each) for each in breached if needs_finding(dossiers, each, now)),
        *_late_signature(dossiers, claim),
        *late_reports.unknowns(dossiers, claim, sheet, pieces),
        *unit_checks.unknowns(dossiers, claim),
    ]
    units = dossiers.file(claim.unit).units
    answers = {each.key: each for unit in units for each in dossiers.records.answers[unit.pk]}
    return Asked(
        open=_Pricer(case, sheet).worth_asking(
            [each for each in unknowns if each.key not in answers]
        ),
        answered=[answers[each.key] for each in unknowns if each.key in answers],
    )


def _claim_file(
    dossiers: Dossiers,
    claim: Claim,
    case: CaseKeys,
    sheet: Worksheet | None,
    pieces: list[Piece],
    breached: list[Deadline],
) -> ClaimFile:
    file = dossiers.file(claim.unit)
    records = dossiers.records
    units = dossiers.units_of(claim)
    crop = file.crop
    today = file.policy.county.today()

    def due_if_ended(ended: date) -> date | None:
        rule = UnitDates(dossiers, units[0]).stated_claim_deadline(claim, insurance_ended=ended)
        if not rule:
            return None
        return rule.due.date()

    def elsewhere() -> list[Field]:
        others = [unit for unit in file.units if unit not in units]
        return [
            replace(piece.field, id=f"{piece.line.label} of unit {unit.number}")
            for unit in others
            for piece in dossiers.pieces_on(unit)
        ]

    inspections = [each for unit in units for each in records.inspections[unit.pk]]
    made_on = claim.signed_on or today
    known_by = today if claim.is_being_worked else made_on
    plans = {}
    for unit in reversed(units):  # so that the lead unit's plans prevail
        plans.update(unit.season)
    return ClaimFile(
        key=f"claim{claim.pk}",
        kind=ClaimKind(claim.kind),
        plan=Plan(file.policy.plan),
        case=case,
        sheet=sheet,
        fields=[piece.field for piece in pieces],
        damages=[damage_of(records, cause) for cause in dossiers.causes(claim)],
        today=today,
        known_by=known_by,
        measure=crop.measure,
        cause_clauses=crop.rules.causes,
        event_labels=crop.event_labels,
        consent_clause=crop.duties.consent_clause,
        plans=plans,
        breached=frozenset(each.duty for each in breached if each.pk not in dossiers.late_findings),
        uninsured_seen={
            each.pk: each.uninsured_causes for each in inspections if each.uninsured_causes
        },
        due_if_ended=due_if_ended,
        made_on=made_on,
        elsewhere=elsewhere,
        sale_clause=crop.duties.sale_clause,
        is_continuity_stated="continuous" in file.policy.elections,
    )


def _late_notice(file: ClaimFile, deadline: Deadline) -> Unknown:
    breach = {"breach": {"clause": deadline.penalty_clause, "text": "of a late notice"}}
    due = deadline.due.astimezone(deadline.unit.policy.county.zone).date()
    keep = Keep(Home.LATE_NOTICE, records=(deadline.pk,))
    return Unknown(
        "late_notice",
        f"The {deadline.title.lower()} was late or is missing ({clause(deadline.clause)}). It was "
        f"due on {day(due)}. Can the loss still be adjusted accurately? If not, "
        f"{Penalty(deadline.penalty).label}.",
        deadline.penalty_clause,
        f"the late {deadline.title.lower()} does not keep the loss from being adjusted",
        f"deadline{deadline.pk}",
        options=(Option("can_adjust", "It can, because", keep, typed=Typed.TEXT),),
        errands=(Errand.LATE_NOTICE,),
        trials=(Trial(lines={each.id: breach for each in file.fields}),),
        need=Need.BEFORE_APPROVAL,
    )


def _late_signature(dossiers: Dossiers, claim: Claim) -> Iterator[Unknown]:
    verdict, due = lateness.signing(dossiers, claim)
    if not due or not claim.signed_on or verdict is Signing.LATE:
        return
    if verdict is Signing.NEXT_BUSINESS_DAY:
        text = (
            f"The claim was due on {due:%A}, {day(due)}, when the office was shut, and was signed "
            "by the next business day. The policy moves a notice or a report to that day, and does "
            "not say whether a claim is one. Was it in time?"
        )
    else:
        text = (
            f"By what is now on file the claim was due on {day(due)}, but it was signed on "
            f"{day(claim.signed_on)}, and has been approved. Does it stand?"
        )
    forfeit = Trial(whole={"claim_late": True})
    yield Unknown(
        "timely",
        text,
        "BP 14(e)(2) and 33(a)",
        "the claim was signed in time",
        f"claim{claim.pk}",
        options=(
            Option(IN_TIME, "Yes: it is taken as made in time"),
            Option(FORFEITED, "No: it was late, and pays nothing", trial=forfeit),
        ),
        basis=f"{due}-{claim.signed_on}",
        who=Who.SUPERVISOR,
        need=Need.BEFORE_APPROVAL,
    )


class _Pricer:
    """Settles the case again on each answer."""

    def __init__(self, case: CaseKeys, sheet: Worksheet | None) -> None:
        self.case = case
        self.sheet = sheet

    def worth_asking(self, unknowns: list[Unknown]) -> list[Question]:
        tried = {
            unknown.key: [(trial, self._settled(trial)) for trial in _trials(unknown)]
            for unknown in unknowns
        }
        sheet = self.sheet
        if not sheet:
            return [self._question(each, tried[each.key]) for each in unknowns]
        quiet = {
            key: outcomes
            for key, outcomes in tried.items()
            if all(other and other.amount_due == sheet.amount_due for _, other in outcomes)
        }
        unasked = quiet.keys() - self._moving_it_together(sheet, quiet)
        return [
            self._question(each, tried[each.key])
            for each in unknowns
            if self._is_asked(sheet, each, moves_money=each.key not in unasked)
        ]

    def _settled(self, *trials: Trial) -> Worksheet | None:
        case = self.case
        for trial in trials:
            case = trial.applied_to(case)
        try:
            return settle(case)
        except CaseError:
            return None

    def _moving_it_together(
        self, sheet: Worksheet, quiet: dict[str, list[tuple[Trial, Worksheet | None]]]
    ) -> set[str]:
        """Answers that each leave a surplus, of production or of acres, may together use it up."""
        moving: set[str] = set()
        for measure in (_loss, _acres_lost):
            furthest = {}
            for key, outcomes in quiet.items():
                if not outcomes:
                    continue
                trial, best = max(outcomes, key=lambda outcome: measure(outcome[1]))
                if measure(best) > measure(sheet):
                    furthest[key] = trial
            if len(furthest) < 2:
                continue
            together = self._settled(*furthest.values())
            if not together or together.amount_due != sheet.amount_due:
                moving |= furthest.keys()
        return moving

    @staticmethod
    def _is_asked(sheet: Worksheet, unknown: Unknown, *, moves_money: bool) -> bool:
        if unknown.need is Need.IF_ANYTHING_IS_DUE:
            return bool(sheet.indemnity or sheet.withheld)
        if unknown.need is Need.IF_ANYTHING_IS_PAID:
            paid = (sheet.indemnity, sheet.withheld, sheet.replant_payment, sheet.prevented_payment)
            return any(paid)
        return unknown.need is not Need.IF_IT_MOVES_MONEY or moves_money or bool(unknown.restates)

    def _question(
        self, unknown: Unknown, outcomes: list[tuple[Trial, Worksheet | None]]
    ) -> Question:
        due = {id(trial): other.amount_due for trial, other in outcomes if other}
        as_it_stands = [self.sheet.amount_due] if self.sheet else []
        amounts = {}
        for option in unknown.options:
            if option.trial and id(option.trial) in due:
                amounts[option.value] = due[id(option.trial)]
            elif as_it_stands and outcomes and not option.trial and not option.typed:
                amounts[option.value] = as_it_stands[0]
        return Question(unknown, amounts, [*as_it_stands, *due.values()])


def _trials(unknown: Unknown) -> list[Trial]:
    return [*(option.trial for option in unknown.options if option.trial), *unknown.trials]


def _loss(sheet: Worksheet | None) -> Decimal:
    """The guarantee less the production to count, which is negative where there is a surplus."""
    if sheet:
        return sheet.guarantee - sheet.production_value
    return Decimal(0)


def _acres_lost(sheet: Worksheet | None) -> Decimal:
    """A measure that grows as fewer prevented acres qualify, whether or not they were eligible."""
    if sheet:
        return -sheet.affected_acres
    return Decimal(0)
