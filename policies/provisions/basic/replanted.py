"""A crop that was replanted though that was not practical (BP 1, “replanted crop”).

It counts at no less than the appraisal of the stand that was given up.
"""

from decimal import Decimal

from ..wording import figure
from .facts import Source
from .numbers import ZERO, rounded, total
from .rules import AnyAcreage, AnyProduction, AnyRules, Production

CLAUSE = "BP 1, “replanted crop”"
BY_ACRES = "What replanted acres made, where their records are not apart, is their part by acres."


def count_first_stands(
    rules: AnyRules, acreages: list[AnyAcreage], lots: list[AnyProduction]
) -> list[AnyProduction]:
    """Further lots, for whatever the first stands were appraised at above what was then made."""
    further = []
    for acreage in acreages:
        replant = acreage.line.replant
        if not replant or not replant.not_practical or not acreage.acres:
            continue
        if replant.appraised_per_acre is None:
            rules.sheet.open_questions.append(
                f"{acreage.name} was replanted though that was not practical, and the appraisal "
                f"of its first stand is missing. {Source.LOT.label}"
            )
        else:
            further.append(_first_stand(rules, acreage, acreages, lots))
    return further


def _first_stand(
    rules: AnyRules, acreage: AnyAcreage, acreages: list[AnyAcreage], lots: list[AnyProduction]
) -> AnyProduction:
    replant, measure = acreage.line.replant, rules.measure
    acres = min(replant.acres or acreage.line.acres, acreage.line.acres)
    lot = rules.lot_model(kind="appraised", line=acreage.id, record=acreage.line.record)
    name = f"{acreage.name}, first stand"
    production = Production(lot, acreage.path, name, acreage.id, acreage.type, acreage.terms, ZERO)
    made = _made_by(rules, acreage, acres, acreages, lots)
    first = rounded(acres * replant.appraised_per_acre, measure.lot_precision)
    production.clause = CLAUSE
    production.quantity = production.count = rules.lot_step(
        production,
        CLAUSE,
        "replanting was not practical, so its appraisal counts where it is more than was then made",
        f"greater of {figure(acres)} acres × {measure.of(replant.appraised_per_acre)} − "
        f"{measure.of(made)} and 0",
        max(first - made, ZERO),
    )
    return production


def _made_by(
    rules: AnyRules,
    acreage: AnyAcreage,
    acres: Decimal,
    acreages: list[AnyAcreage],
    lots: list[AnyProduction],
) -> Decimal:
    grown = [each for each in lots if each.lot.kind != "uninsured"]
    own = total(each.count for each in grown if each.line == acreage.id)
    pooled = total(e.count for e in grown if e.line is None and e.type == acreage.type)
    sharing = total(e.line.acres for e in acreages if e.type == acreage.type and not e.floor)
    made = own * acres / acreage.line.acres
    if pooled and not acreage.floor:
        made += pooled * acres / sharing
    if made != own + pooled:
        rules.sheet.rely_on(BY_ACRES)
    return rounded(made, rules.measure.lot_precision)
