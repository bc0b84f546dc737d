"""Replanting payments (BP 13)."""

from decimal import Decimal

from ..wording import day, dollars, figure, percent, trimmed
from .case import Floor
from .numbers import ZERO, cents, total
from .rules import AnyAcreage, AnyRules
from .terms import PlantingTerms
from .worksheet import SPECIAL_PROVISIONS, Cited, Part

MINIMUM_ACRES = Decimal(20)
MINIMUM_PART = Decimal("0.20")
SOUND_STAND = Decimal("0.90")

LOWER_ACRES = (
    "For replanting and prevented planting, a field's acres are the lower of reported and "
    "determined."
)


def pay_replanting(rules: AnyRules, planted: list[AnyAcreage]) -> dict[str, Decimal]:
    """Work out the payment, and return what each line gets."""
    replanted = [acreage for acreage in planted if acreage.line.replant]
    if not replanted:
        return {}
    if rules.case.catastrophic:
        rules.sheet.note("CAT 8", "CAT coverage has no replanting payment.")
        return {}
    if any(acreage.acres != acreage.reported_acres for acreage in planted):
        rules.sheet.rely_on(LOWER_ACRES)
    qualifying = [acreage for acreage in replanted if _qualifies(rules, acreage)]
    acres = total(acreage.replanted_acres for acreage in replanted)
    if not qualifying or not enough_acres(rules, Part.REPLANT, "BP 13(a)", acres, planted):
        return {}
    payments = {}
    for acreage in qualifying:
        per_acre = rules.replant_per_acre(acreage)
        payments[acreage.id] = rules.line_step(
            acreage,
            Part.REPLANT,
            rules.clauses.replant,
            "payment per acre × replanted acres",
            f"{dollars(per_acre)} × {figure(acreage.replanted_acres)} acres",
            cents(per_acre * acreage.replanted_acres),
        )
    rules.sheet.replant_payment = rules.sheet.add_up(
        Part.REPLANT, rules.clauses.replant, "Replanting payment", list(payments.values())
    )
    return payments


def fewest_acres(unit_acres: Decimal) -> Decimal:
    return min(MINIMUM_ACRES, unit_acres * MINIMUM_PART)


def enough_acres(
    rules: AnyRules,
    part: Part,
    clause: str,
    acres: Decimal,
    unit: list[AnyAcreage],
    less: Decimal = ZERO,
) -> bool:
    """The 20 acre or 20 percent test, which replanting and prevented planting share."""
    case = rules.case
    unit_acres = total(acreage.payable_acres for acreage in unit) - less + case.same_unit_acres
    acres += case.same_unit_affected
    if case.same_unit_acres:
        text = "The fewest acres that are paid for are those of all that CAT makes one unit."
        rules.sheet.note("CAT 3", text)
    least = fewest_acres(unit_acres)
    verdict = "reach it" if acres >= least else "fall short, so nothing is paid"
    rules.sheet.step(
        part,
        clause,
        f"The fewest acres that are paid for. The {figure(acres)} acres affected {verdict}",
        f"lesser of {MINIMUM_ACRES} and {figure(unit_acres)} acres × {percent(MINIMUM_PART)}",
        least,
        "acres",
    )
    return acres >= least


def _qualifies(rules: AnyRules, acreage: AnyAcreage) -> bool:
    replant = acreage.line.replant
    if acreage.floor is Floor.UNINSURED_CAUSE and acreage.floor_reason:
        bar: Cited | None = acreage.floor_reason
    elif replant.without_consent:
        bar = Cited("BP 13(a)", "it was replanted without consent")
    elif replant.not_practical:
        bar = Cited("BP 13(d)", "it was not practical to replant")
    elif condition := acreage.line.no_replanting:
        bar = Cited(condition.clause, condition.text)
    else:
        bar = rules.replant_bar(acreage) or _planted_long_before(rules, acreage)
    if bar:
        rules.sheet.note(bar.clause, f"{acreage.name} gets no replanting payment: {bar.text}.")
    return not bar


def _planted_long_before(rules: AnyRules, acreage: AnyAcreage) -> Cited | None:
    cutoff = acreage.terms.replant_cutoff_days
    planted = acreage.line.planted
    if not cutoff or not planted:
        return None
    days = (rules.line_term(acreage, "final_planting_date") - planted).days
    if days < cutoff:
        return None
    text = (
        f"it was first planted {days} days before the final planting date, and the county pays "
        f"for none planted {cutoff} or more before"
    )
    return Cited(SPECIAL_PROVISIONS, text)


def paid_or_planted_early(acreage: AnyAcreage, *, paid: str, early: str) -> Cited | None:
    """BP 13(b)(2) and (3), under the clause numbers that the crop gives them."""
    terms: PlantingTerms = acreage.terms
    planted = acreage.line.planted
    earliest = terms.earliest_planting_date
    if acreage.line.replant.already_paid:
        return Cited(paid, "it has had its one replanting payment")
    if planted and earliest and planted < earliest:
        return Cited(early, f"it was planted before the earliest planting date, {day(earliest)}")
    return None


def stand_too_good(
    rules: AnyRules, acreage: AnyAcreage, guarantee: Decimal, clause: str
) -> Cited | None:
    appraised = rules.replant_fact(acreage, "appraised_per_acre")
    limit = guarantee * SOUND_STAND
    if appraised >= limit:
        return Cited(
            clause,
            f"its appraisal of {rules.measure.of(appraised)} an acre is not under "
            f"{trimmed(limit)}, which is {percent(SOUND_STAND)} of its guarantee",
        )
    rules.line_step(
        acreage,
        Part.REPLANT,
        clause,
        f"its appraisal of {rules.measure.of(appraised)} an acre is under this part of its "
        "guarantee",
        f"{rules.measure.of(guarantee)} × {percent(SOUND_STAND)}",
        limit,
        rules.measure.symbol,
    )
    return None
