"""Why a claim pays nothing, or less than its loss, for the letter that says so."""

from collections.abc import Iterator

from ..wording import dollars
from .case import ClaimKind
from .history import BAR_CLAUSES
from .prevented import PLANTED_EARLY
from .worksheet import Cited, Part, Step, Worksheet

# A step or a note under one of these holds the payment down.
REDUCING_CLAUSES = {
    "BP 6(f)",
    "BP 6(g)(1)(i)",
    "BP 6(g)(1)(ii)",
    "BP 6(g)(2)",
    "BP 14(e)(2)",
    "BP 15(b)(1)",
    "BP 15(e)(2)",
    "BP 15(f)(2)",
    PLANTED_EARLY,
    "BP 15(i)",
    "BP 16(d)",
    "BP 17(a)(1)",
    "BP 17(d)(1)",
    "BP 17(f)(7)",
    "BP 17(h)(2)",
    *BAR_CLAUSES.values(),
} - {"BP 17(f)(1)"}
OWN_PARTS = {
    ClaimKind.INDEMNITY: Part.SETTLEMENT,
    ClaimKind.REPLANT: Part.REPLANT,
    ClaimKind.PREVENTED: Part.PREVENTED,
}


def _said(step: Step) -> Cited:
    return Cited(step.clause, f"{step.text.rstrip('.')}: {step.as_json()['shown']}.")


def reductions(sheet: Worksheet) -> Iterator[Cited]:
    for line, why in sheet.left_out.items():
        yield Cited(why.clause, f"Field {line} is not insured: {why.text}.")
    for line, why in sheet.floor_reasons.items():
        yield Cited(why.clause, f"Field {line} counts at no less than its guarantee: {why.text}.")
    yield from (note for note in sheet.notes if note.clause in REDUCING_CLAUSES)
    for step in sheet.steps:
        is_taken_off = step.part is Part.ADJUSTMENT and step.record and step.value < 0
        if step.clause in REDUCING_CLAUSES or is_taken_off:
            yield _said(step)
    if sheet.premium_offset > 0:
        text = f"{dollars(sheet.premium_offset)} of premium and fees that you owe is taken off."
        yield Cited("BP 7(b)", text)


def why_nothing_is_due(sheet: Worksheet, kind: ClaimKind) -> list[Cited]:
    reasons = list(reductions(sheet))
    steps = [step for step in sheet.steps if step.part is OWN_PARTS[kind]]
    if kind is not ClaimKind.INDEMNITY:
        cited = {each.clause for each in reasons}
        reasons += [note for note in sheet.notes if note.clause not in cited]
        return reasons or [_said(step) for step in steps[-2:]]
    if steps and sheet.production_value >= sheet.guarantee:
        text = (
            f"Your production to count is worth {dollars(sheet.production_value)}, which is no "
            f"less than your guarantee of {dollars(sheet.guarantee)}."
        )
        reasons.insert(0, Cited(steps[-1].clause, text))
    return reasons or [_said(step) for step in steps[-1:]]
