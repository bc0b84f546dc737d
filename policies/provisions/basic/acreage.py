"""Which lines are insured, on what share, and which count at no less than their guarantee."""

from collections.abc import Callable
from decimal import Decimal

from ..wording import clause as shown_clause
from ..wording import day, dollars, percent, trimmed
from .case import Cause, ClaimKind, Combining, Floor, Line
from .causes import CAUSES
from .misreporting import Comparison, as_reported, hold_prevented_to_lower_yield
from .rules import Acreage, AnyAcreage, AnyRules
from .terms import TermsT
from .worksheet import Cited, Part

LATE_NOTICE = "BP 14(b)(5)"

# The dollars that some lines are guaranteed, given the acres of each by its id.
Guarantee = Callable[[list[AnyAcreage], dict[str, Decimal]], Decimal]


def insured_acreage(rules: AnyRules) -> list[AnyAcreage]:
    insured = []
    for position, line in enumerate(rules.case.lines):
        acreage = _determine(rules, line, f"lines[{position}]")
        stated = line.uninsurable and Cited(line.uninsurable.clause, line.uninsurable.text)
        if reason := stated or rules.exclusion(acreage):
            rules.sheet.left_out[line.id] = reason
            rules.sheet.note(
                reason.clause,
                f"{acreage.name} is not insured: {reason.text}. "
                "Its acres and its production are left out.",
            )
        else:
            _set_floor(rules, acreage)
            insured.append(acreage)
    rules.determine_acreage(insured)
    rules.sheet.floors = {acreage.id for acreage in insured if acreage.floor}
    rules.sheet.floor_reasons = {e.id: e.floor_reason for e in insured if e.floor_reason}
    for acreage in insured:
        if acreage.line.prevented:
            hold_prevented_to_lower_yield(rules, acreage)
        else:
            rules.set_guarantee(acreage)
    planted = [acreage for acreage in insured if not acreage.line.prevented]
    if any(acreage.line.reported for acreage in planted):
        twin = rules.afresh(lines=[as_reported(line) for line in rules.case.lines])
        Comparison(rules, twin, insured_acreage(twin)).hold_to_lower(planted)
    if rules.case.combined_units:
        rules.sheet.note(*_why_combined(rules))
    return insured


def _why_combined(rules: AnyRules) -> Cited:
    numbers = ", ".join(rules.case.combined_units)
    match rules.case.combined_because:
        case Combining.CAT:
            return Cited("CAT 3", f"Units {numbers} are one unit under CAT, and are settled so.")
        case Combining.NOT_COMPLYING:
            text = f"Units {numbers} do not qualify as optional units, and are settled as one."
            return Cited("BP 34(e)", text)
    return Cited(
        rules.clauses.combined_units,
        f"Optional units {numbers} have no separate production records, and are settled as one "
        "unit.",
    )


def terms_of(line: Line, terms: TermsT) -> TermsT:
    """A type's terms, but for those that the line has of its own."""
    own = {"final_planting_date": line.final_planting_date, "premium_factor": line.premium_factor}
    changes = {name: value for name, value in own.items() if value is not None}
    if changes:
        return terms.model_copy(update=changes)
    return terms


def _determine(rules: AnyRules, line: Line, path: str) -> AnyAcreage:
    type_name = rules.insured_type(line, path)
    share = line.share or rules.case.share
    reported_share = line.reported_share or line.share or rules.case.reported_share or share
    if share != reported_share:
        rules.sheet.note(
            "BP 6(g)(2)",
            f"A share reported as {percent(reported_share)} was determined to be "
            f"{percent(share)}. The lower one applies.",
        )
    return Acreage(
        line=line,
        path=path,
        type=type_name,
        terms=terms_of(line, rules.case.types[type_name]),
        acres=line.acres,
        reported_acres=line.acres if line.reported_acres is None else line.reported_acres,
        share=min(share, reported_share),
    )


def _set_floor(rules: AnyRules, acreage: AnyAcreage) -> None:
    line = acreage.line
    floors = rules.clauses.floors
    if line.breach:
        # The Basic Provisions treat a loss with no timely notice as due to an uninsured cause.
        floor = Floor.UNINSURED_CAUSE if line.breach.clause == LATE_NOTICE else Floor.DUTY_BREACHED
        acreage.set_floor(floor, Cited(line.breach.clause, line.breach.text))
        if reading := rules.clauses.borrowed_penalties.get(line.breach.duty):
            rules.sheet.rely_on(reading)
    if line.floor:
        acreage.set_floor(line.floor, Cited(floors[line.floor], line.floor.label.lower()))
    if rules.case.causes and uninsured_percent(rules, acreage) == 100:
        floor = Floor.UNINSURED_CAUSE
        acreage.set_floor(floor, Cited(floors[floor], floor.label.lower()))


def uninsured_percent(rules: AnyRules, acreage: AnyAcreage) -> Decimal:
    """Of the causes that met the line. Where they are not apportioned, they weigh alike."""
    uninsured = whole = Decimal(0)
    for cause in rules.case.causes:
        if not cause.met(acreage.id):
            continue
        part = "" if cause.percent is None else f" ({trimmed(cause.percent)}%)"
        named = f"{CAUSES[cause.code].name}{part} is uninsured"
        if reason := rules.causes.exclusion(cause, covers_revenue=rules.plan.covers_revenue):
            rules.sheet.note(reason.clause, f"{named}: {reason.text}.")
        elif reason := rules.causes.on_line(cause, acreage.line, rules.case):
            rules.sheet.note(reason.clause, f"{named} on field {acreage.id}: {reason.text}.")
        weight = Decimal(1) if cause.percent is None else cause.percent
        whole += weight
        uninsured += weight if reason else 0
    return uninsured and uninsured * 100 / whole


def cited_for(rules: AnyRules, cause: Cause) -> str:
    clauses = rules.causes
    case = rules.case
    if reason := clauses.exclusion(cause, covers_revenue=rules.plan.covers_revenue):
        return f"Uninsured: {shown_clause(reason.clause)}"
    met = [line for line in case.lines if cause.met(line.id)]
    if case.claim:
        met = [line for line in met if line.prevented == (case.claim is ClaimKind.PREVENTED)]
    reasons = [clauses.on_line(cause, line, case) for line in met]
    if reasons and reasons[0] and all(reasons):
        return f"Uninsured: {shown_clause(reasons[0].clause)}"
    return shown_clause(clauses.insuring_clause(CAUSES[cause.code]))


def days_late(rules: AnyRules, acreage: AnyAcreage) -> int:
    if not acreage.line.planted:
        return 0
    final = rules.line_term(acreage, "final_planting_date")
    return max(int((acreage.line.planted - final).days), 0)


def planted_late(rules: AnyRules, acreage: AnyAcreage, clause: str) -> Cited | None:
    """The exclusion of a crop that insures nothing planted after the final planting date."""
    if not days_late(rules, acreage):
        return None
    return Cited(
        clause,
        f"it was planted on {day(acreage.line.planted)}, after the final planting date of "
        f"{day(acreage.terms.final_planting_date)}",
    )


def insured_acres(
    rules: AnyRules, acreages: list[AnyAcreage], guarantee: Guarantee
) -> dict[str, Decimal]:
    """BP 6(g)(1): the reported or the determined acres, whichever gives the lower guarantee.

    Acreage with another share is another basic unit, so each share is compared on its own.
    """
    shares = sorted({acreage.share for acreage in acreages})
    acres: dict[str, Decimal] = {}
    for share in shares:
        fields = [acreage for acreage in acreages if acreage.share == share]
        subject = f"The guarantee at a {percent(share)} share" if shares[1:] else "The guarantee"
        acres |= _lower_acres(rules, fields, guarantee, subject)
    return acres


def _lower_acres(
    rules: AnyRules, acreages: list[AnyAcreage], guarantee: Guarantee, subject: str
) -> dict[str, Decimal]:
    if held := {e.id: e.insured_acres for e in acreages if e.insured_acres is not None}:
        return held
    determined = {acreage.id: acreage.acres for acreage in acreages}
    reported = {acreage.id: acreage.reported_acres for acreage in acreages}
    if determined == reported:
        return determined
    on_determined = guarantee(acreages, determined)
    on_reported = guarantee(acreages, reported)
    under_reported = on_reported < on_determined
    rules.sheet.step(
        Part.GUARANTEE,
        "BP 6(g)(1)(i)" if under_reported else "BP 6(g)(1)(ii)",
        f"{subject} on reported acres against that on determined acres. The "
        f"{'reported' if under_reported else 'determined'} acres apply, and all production counts",
        f"lesser of {dollars(on_reported)} and {dollars(on_determined)}",
        min(on_reported, on_determined),
    )
    if under_reported:
        return reported
    return determined
