"""Which lines are insured, on what share, and which count at no less than their guarantee."""

from collections.abc import Callable
from decimal import Decimal

from ..wording import clause as shown_clause
from ..wording import day, dollars, percent, trimmed
from .case import Cause, ClaimKind, Combining, Floor, Line
from .causes import CAUSES
from .misreporting import (
    OVER,
    UNDER,
    Comparison,
    as_reported,
    guarantee_at,
    hold_prevented_to_lower_yield,
)
from .rules import Acreage, AnyAcreage, AnyRules
from .terms import TermsT
from .worksheet import Cited, Part

LATE_NOTICE = "BP 14(b)(5)"

# The dollars that some lines are guaranteed, given the acres of each by its id.
Guarantee = Callable[[list[AnyAcreage], dict[str, Decimal]], Decimal]


def insured_acreage(rules: AnyRules) -> list[AnyAcreage]:
    """The lines that are insured, with their acres, shares, floors and guarantees worked out."""
    insured = []
    for position, line in enumerate(rules.case.lines):
        acreage = _determine(rules, line, f"lines[{position}]")
        reason = _why_not_insured(rules, acreage)
        if reason:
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
    rules.sheet.floor_reasons = {
        each.id: each.floor_reason for each in insured if each.floor_reason
    }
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


def _why_not_insured(rules: AnyRules, acreage: AnyAcreage) -> Cited | None:
    bar = acreage.line.uninsurable
    if bar:
        return Cited(bar.clause, bar.text)
    return rules.exclusion(acreage)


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
    """A type's terms, with any that the line has of its own laid over them."""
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
        reported_acres=line.acres_as_reported,
        share=min(share, reported_share),
    )


def _set_floor(rules: AnyRules, acreage: AnyAcreage) -> None:
    line = acreage.line
    floors = rules.clauses.floors
    if line.breach:
        floor = Floor.DUTY_BREACHED
        if line.breach.clause == LATE_NOTICE:
            # The Basic Provisions treat a loss with no timely notice as due to an uninsured cause.
            floor = Floor.UNINSURED_CAUSE
        acreage.set_floor(floor, Cited(line.breach.clause, line.breach.text))
        if reading := rules.clauses.borrowed_penalties.get(line.breach.duty):
            rules.sheet.rely_on(reading)
    if line.floor:
        acreage.set_floor(line.floor, Cited(floors[line.floor], line.floor.label.lower()))
    if rules.case.causes and uninsured_percent(rules, acreage) == 100:
        floor = Floor.UNINSURED_CAUSE
        acreage.set_floor(floor, Cited(floors[floor], floor.label.lower()))


def uninsured_percent(rules: AnyRules, acreage: AnyAcreage) -> Decimal:
    """The percent of a line's damage that is uninsured. Causes with no percent weigh alike."""
    uninsured = whole = Decimal(0)
    for cause in rules.case.causes:
        if not cause.met(acreage.id):
            continue
        weight = Decimal(1)
        named = CAUSES[cause.code].name
        if cause.percent is not None:
            weight = cause.percent
            named += f" ({trimmed(cause.percent)}%)"
        whole += weight
        if reason := rules.causes.exclusion(cause, covers_revenue=rules.plan.covers_revenue):
            rules.sheet.note(reason.clause, f"{named} is uninsured: {reason.text}.")
            uninsured += weight
        elif reason := rules.causes.on_line(cause, acreage.line, rules.case):
            text = f"{named} is uninsured on field {acreage.id}: {reason.text}."
            rules.sheet.note(reason.clause, text)
            uninsured += weight
    if not uninsured:
        return uninsured
    return uninsured * 100 / whole


def cited_for(rules: AnyRules, cause: Cause) -> str:
    """The clause that insures a cause, or the one that rules it out on every line that it met."""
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
        subject = guarantee_at(share, shares)
        acres |= _lower_acres(rules, fields, guarantee, subject)
    return acres


def _lower_acres(
    rules: AnyRules, acreages: list[AnyAcreage], guarantee: Guarantee, subject: str
) -> dict[str, Decimal]:
    # Where more than the acres was misreported, that comparison has chosen them already.
    held = {each.id: each.insured_acres for each in acreages if each.insured_acres is not None}
    if held:
        return held
    determined = {acreage.id: acreage.acres for acreage in acreages}
    reported = {acreage.id: acreage.reported_acres for acreage in acreages}
    if determined == reported:
        return determined
    on_determined = guarantee(acreages, determined)
    on_reported = guarantee(acreages, reported)
    if on_reported < on_determined:
        clause = UNDER
        applies = "reported"
        acres = reported
    else:
        clause = OVER
        applies = "determined"
        acres = determined
    rules.sheet.step(
        Part.GUARANTEE,
        clause,
        f"{subject} on reported acres against that on determined acres. The "
        f"{applies} acres apply, and all production counts",
        f"lesser of {dollars(on_reported)} and {dollars(on_determined)}",
        min(on_reported, on_determined),
    )
    return acres
