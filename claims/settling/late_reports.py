"""The questions about an acreage report that was late, or may never have come (BP 6(f))."""

from collections.abc import Iterator

from appraisals.pieces import Piece
from claims.dossier import Dossiers
from claims.models import Claim
from policies.book.determining import Timeliness
from policies.models import Unit
from policies.provisions.basic.field import answer_key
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
from policies.provisions.wording import day

from .allocations import DENIED

RECEIVED = "report_received"
CLAUSE = "BP 6(f)"


def late_units(dossiers: Dossiers, claim: Claim) -> list[Unit]:
    units = dossiers.file(claim.unit).units
    return [unit for unit in units if dossiers.timeliness(unit)[0] is Timeliness.LATE]


def unknowns(
    dossiers: Dossiers, claim: Claim, sheet: Worksheet | None, pieces: list[Piece]
) -> Iterator[Unknown]:
    """The questions about the claim's units, and others whose production could count here."""
    file = dossiers.file(claim.unit)
    if sheet and sheet.indemnity:
        units = file.units
    else:
        units = dossiers.units_of(claim)
    undecided = {unit: dossiers.timeliness(unit) for unit in units if not unit.report_decision}
    undated = [unit for unit, (verdict, _) in undecided.items() if verdict is Timeliness.UNKNOWN]
    subject = f"policy{file.policy.pk}"
    if undated:
        yield _when_received(undated, subject)
    never_came = undated and any(
        dossiers.answer(each, answer_key(RECEIVED, subject, "")) for each in file.units
    )
    for unit, (verdict, due) in undecided.items():
        if verdict is Timeliness.LATE and due and unit.acreage_reported_on:
            what = f"was reported on {day(unit.acreage_reported_on)}, and was due on {day(due)}"
            yield _decision(unit, what, pieces)
        elif verdict is Timeliness.NEVER_REPORTED or (unit in undated and never_came):
            yield _decision(unit, "was never reported", pieces)


def _when_received(units: list[Unit], subject: str) -> Unknown:
    noun = "units" if len(units) > 1 else "unit"
    numbers = ", ".join(unit.number for unit in units)
    keep = Keep(Home.REPORT_DATE, records=tuple(unit.pk for unit in units))
    return Unknown(
        RECEIVED,
        f"When was the acreage report for {noun} {numbers} received? It "
        "was entered after the reporting date, with no day of receipt.",
        CLAUSE,
        "the acreage report was received in time",
        subject,
        options=(
            Option("day", "It was received on", keep, typed=Typed.DAY),
            Option("never", "None was received"),
        ),
        errands=(Errand.POLICY,),
        need=Need.BEFORE_APPROVAL,
        stake="Liability can be denied on a unit that was not reported in time.",
    )


def _decision(unit: Unit, what: str, pieces: list[Piece]) -> Unknown:
    own = {each.field.id: {"uninsurable": DENIED} for each in pieces if each.line.unit == unit}
    stake = ""
    if not own:
        stake = "If it is denied, its production counts against this claim."

    def option(value: str, label: str, *, accepts: bool) -> Option:
        keep = Keep(Home.REPORT_DECISION, value=accepts, records=(unit.pk,))
        trial = None
        if own and not accepts:
            trial = Trial(lines=own)
        return Option(value, label, keep, trial, Typed.TEXT)

    return Unknown(
        "late_report",
        f"{unit} {what}. Is it accepted as determined, or is liability on it denied?",
        CLAUSE,
        f"unit {unit.number} is accepted",
        f"unit{unit.pk}",
        options=(
            option("accept", "Accept it, because", accepts=True),
            option("deny", "Deny liability, because", accepts=False),
        ),
        who=Who.SUPERVISOR,
        need=Need.BEFORE_APPROVAL,
        stake=stake,
    )
