"""Section 12(d)(2) to (4): whether quality counts, and what the county's table takes off."""

from decimal import Decimal

from ..basic.errors import CaseError
from ..basic.facts import Source
from ..basic.numbers import ZERO
from ..basic.rules import AnyProduction, AnyRules
from ..basic.worksheet import Cited
from ..wording import trimmed
from .case import Deficiency, Discount, Grader, Grading, Sampler

GRADE_FACTORS = (
    Deficiency.KERNEL_DAMAGE,
    Deficiency.MUSTY,
    Deficiency.SOUR,
    Deficiency.FOREIGN_ODOR,
)
SUBSTANCES = (Deficiency.AFLATOXIN, Deficiency.VOMITOXIN, Deficiency.FUMONISIN)


def discounts(rules: AnyRules, production: AnyProduction, grading: Grading) -> list[Decimal]:
    def refuse(reason: Cited) -> None:
        rules.sheet.note(reason.clause, f"{production.name} is not adjusted {reason.text}.")

    in_grade = [each for each in GRADE_FACTORS if grading.sample_grade and getattr(grading, each)]
    substances = [each for each in SUBSTANCES if getattr(grading, each)]
    if not (in_grade or substances or grading.discounts_elsewhere):
        refuse(Cited("12(d)(2)", "for quality: it has no deficiency that qualifies"))
        return []
    if reason := _unmet_condition(rules, production, grading):
        refuse(reason)
        return []
    # A discount entered with no listed deficiency is for some other harmful substance.
    harmful = bool(substances) or not in_grade
    if in_grade and _fact(rules, production, "grader") is Grader.OTHER:
        refuse(Cited("12(d)(3)(iv)", "for its grade: the grader is not one that the policy names"))
        in_grade = []
    if harmful and not grading.approved_laboratory:
        refuse(Cited("12(d)(3)(v)", "for harmful substances: we did not approve the laboratory"))
        substances, harmful = [], False
    if not (in_grade or harmful):
        return []

    counted = [Deficiency.SAMPLE_GRADE, *in_grade, *substances] if in_grade else substances
    found = {each: _look_up(rules, production, grading, each) for each in counted}
    listed = [
        rules.lot_step(production, "12(d)(4)", f"discount for {each.label.lower()}", "", value, "")
        for each, value in found.items()
        if value
    ]
    if other := grading.discounts_elsewhere:
        text = "discount for what the county's table does not list"
        listed.append(rules.lot_step(production, "12(d)(4)", text, "", other, ""))
    return listed


def _fact(rules: AnyRules, production: AnyProduction, name: str) -> object:
    return rules.need(production.lot.grading, name, f"{production.path}.grading", production.name)


def _unmet_condition(rules: AnyRules, production: AnyProduction, grading: Grading) -> Cited | None:
    if grading.uninsured_damage:
        return Cited("12(d)(3)(i)", "for quality: the cause was not insured")
    _fact(rules, production, "net_price")
    _fact(rules, production, "local_market_price")
    if (grading.net_price or ZERO) >= (grading.local_market_price or ZERO):
        return Cited("12(d)(3)(ii)", "for quality: it is worth no less than the local market price")
    if _fact(rules, production, "sampled_by") is Sampler.OTHER:
        return Cited("12(d)(3)(iii)", "for quality: neither we nor a third party took the samples")
    return None


def _look_up(
    rules: AnyRules, production: AnyProduction, grading: Grading, deficiency: Deficiency
) -> Decimal:
    rows: list[Discount] = [
        row for row in production.terms.quality_table if row.deficiency is deficiency
    ]
    reading = getattr(grading, deficiency)
    if rows and reading is True:
        return rows[0].discount
    if rows and reading < min(row.low for row in rows):
        return ZERO
    # A reading between two printed ranges, such as 21.005, belongs to the higher one.
    if reached := [row for row in rows if reading <= row.high]:
        return min(reached, key=lambda row: row.high).discount
    if grading.discounts_elsewhere is not None:
        return ZERO
    amount = "" if reading is True else f" of {trimmed(reading)}"
    raise CaseError(
        f"types.{production.type}.quality_table",
        f"The quality table of {production.type} has no discount for {deficiency.label.lower()}"
        f"{amount}. {Source.TERMS.label} Or enter the discount with the production record.",
        Source.TERMS,
    )
