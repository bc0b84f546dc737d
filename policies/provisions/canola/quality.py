"""Section 12(d)(2) to (4): whether quality counts, and what the county's table takes off."""

from decimal import Decimal
from typing import Any

from ..basic.numbers import ZERO
from ..basic.rules import AnyProduction, AnyRules
from ..basic.worksheet import Cited
from .case import Deficiency, Grader, Grading, Sampler
from .charts import GRADE_FACTORS as GRADE_FACTORS
from .charts import SUBSTANCES as SUBSTANCES
from .charts import not_charted, on_chart
from .statement import Statement


def discounts(rules: AnyRules, production: AnyProduction, grading: Grading) -> list[Decimal]:
    """The quality discounts that a graded lot gets. The worksheet notes any that is refused."""

    def refuse(reason: Cited) -> None:
        rules.sheet.note(reason.clause, f"{production.name} is not adjusted {reason.text}.")

    in_grade = [each for each in GRADE_FACTORS if grading.sample_grade and getattr(grading, each)]
    substances = [each for each in SUBSTANCES if getattr(grading, each)]
    if not grading.sample_grade and _would_be_discounted(production, grading):
        text = f"{production.name} has damage that the county discounts, and is not marked as U.S."
        rules.sheet.doubt("12(d)(2)", f"{text} Sample grade. It is not adjusted for that damage.")
    if not (in_grade or substances or grading.discounts_elsewhere or grading.other_substance):
        refuse(Cited("12(d)(2)", "for quality: it has no deficiency that qualifies"))
        return []
    if reason := _unmet_condition(rules, production, grading):
        refuse(reason)
        return []
    # A discount entered with no listed deficiency is for some other harmful substance.
    harmful = bool(substances or grading.other_substance) or not in_grade
    if in_grade and _fact(rules, production, "grader") is Grader.OTHER:
        refuse(Cited("12(d)(3)(iv)", "for its grade: the grader is not one that the policy names"))
        in_grade = []
    if harmful and not grading.approved_laboratory:
        refuse(Cited("12(d)(3)(v)", "for harmful substances: we did not approve the laboratory"))
        substances = []
        harmful = False
    if not (in_grade or harmful):
        return []

    if production.terms.off_chart_discount is not None:
        statement = Statement(rules, production, in_grade, is_tested=harmful)
        listed = statement.discounts()
        if statement.is_by_reduction and grading.discounts_elsewhere:
            refuse(Cited("12(d)(4)", "by any other discount: its reduction in value is for all"))
            return listed
    else:
        listed = _from_the_table(rules, production, in_grade, substances)
        if harmful and grading.other_substance and grading.discounts_elsewhere is None:
            # Only the county's quality statement covers such a substance, so this asks for it.
            rules.term(production.type, "off_chart_discount")
    if other := grading.discounts_elsewhere:
        text = "discount for what the county's table does not list"
        listed.append(rules.lot_step(production, "12(d)(4)", text, "", other, ""))
    return listed


def _would_be_discounted(production: AnyProduction, grading: Grading) -> bool:
    table = production.terms.quality_table
    is_charted = any(row.deficiency is Deficiency.KERNEL_DAMAGE for row in table)
    if not is_charted or not grading.kernel_damage:
        return False
    return on_chart(table, grading, Deficiency.KERNEL_DAMAGE) != ZERO


def _from_the_table(
    rules: AnyRules,
    production: AnyProduction,
    in_grade: list[Deficiency],
    substances: list[Deficiency],
) -> list[Decimal]:
    counted = substances
    if in_grade:
        counted = [Deficiency.SAMPLE_GRADE, *in_grade, *substances]
    factors = {each: _look_up(production, each) for each in counted}
    return [
        rules.lot_step(production, "12(d)(4)", f"discount for {each.label.lower()}", "", value, "")
        for each, value in factors.items()
        if value
    ]


def _fact(rules: AnyRules, production: AnyProduction, name: str) -> Any:
    return rules.need(production.lot.grading, name, f"{production.path}.grading", production.name)


def meets_the_conditions(grading: Grading) -> bool:
    """Whether 12(d)(3)(i) to (iii) are known to be met. A blank meets nothing."""
    price = grading.net_price
    market = grading.local_market_price
    is_worth_less = price is not None and market is not None and price < market
    is_sampled = grading.sampled_by not in (None, Sampler.OTHER)
    return is_worth_less and is_sampled and not grading.uninsured_damage


def _unmet_condition(rules: AnyRules, production: AnyProduction, grading: Grading) -> Cited | None:
    if grading.uninsured_damage:
        return Cited("12(d)(3)(i)", "for quality: the cause was not insured")
    price = _fact(rules, production, "net_price")
    market = _fact(rules, production, "local_market_price")
    if price >= market:
        return Cited("12(d)(3)(ii)", "for quality: it is worth no less than the local market price")
    if _fact(rules, production, "sampled_by") is Sampler.OTHER:
        return Cited("12(d)(3)(iii)", "for quality: neither we nor a third party took the samples")
    return None


def _look_up(production: AnyProduction, deficiency: Deficiency) -> Decimal:
    grading = production.lot.grading
    discount = on_chart(production.terms.quality_table, grading, deficiency)
    if discount is not None:
        return discount
    if grading.discounts_elsewhere is not None:
        return ZERO
    raise not_charted(production, deficiency)
