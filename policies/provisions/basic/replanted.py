"""A crop that was replanted though that was not practical (BP 1, “replanted crop”).

It counts at no less than the appraisal of the stand that was given up.
"""

from collections import defaultdict
from decimal import Decimal

from ..wording import figure
from .facts import Source
from .numbers import ZERO, rounded
from .rules import AnyAcreage, AnyProduction, AnyRules, Production

CLAUSE = "BP 1, “replanted crop”"
BY_ACRES = "What replanted acres made, where their records are not apart, is their part by acres."


class _Made:
    """What was grown, by line, and by type where it names none."""

    def __init__(self, acreages: list[AnyAcreage], lots: list[AnyProduction]) -> None:
        self.by_line: dict[str, Decimal] = defaultdict(Decimal)
        self.pooled: dict[str, Decimal] = defaultdict(Decimal)
        self.acres_in_the_pool: dict[str, Decimal] = defaultdict(Decimal)
        for production in lots:
            if production.lot.kind == "uninsured":
                continue
            if production.line is None:
                self.pooled[production.type] += production.count
            else:
                self.by_line[production.line] += production.count
        for acreage in acreages:
            if not acreage.floor:
                self.acres_in_the_pool[acreage.type] += acreage.line.acres


def count_first_stands(
    rules: AnyRules, acreages: list[AnyAcreage], lots: list[AnyProduction]
) -> list[AnyProduction]:
    """Further lots, for whatever the first stands were appraised at above what was then made."""
    further = []
    made = _Made(acreages, lots)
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
            further.append(_first_stand(rules, acreage, made))
    return further


def _first_stand(rules: AnyRules, acreage: AnyAcreage, sums: _Made) -> AnyProduction:
    replant = acreage.line.replant
    measure = rules.measure
    acres = min(replant.acres or acreage.line.acres, acreage.line.acres)
    lot = rules.lot_model(kind="appraised", line=acreage.id, record=acreage.line.record)
    name = f"{acreage.name}, first stand"
    production = Production(lot, acreage.path, name, acreage.id, acreage.type, acreage.terms, ZERO)
    made = _made_by(rules, acreage, acres, sums)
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


def _made_by(rules: AnyRules, acreage: AnyAcreage, acres: Decimal, sums: _Made) -> Decimal:
    """What the replanted acres made: their part, by acres, of the line's lots and of the pool."""
    own = sums.by_line[acreage.id]
    pooled = sums.pooled[acreage.type]
    sharing = sums.acres_in_the_pool[acreage.type]
    made = own * acres / acreage.line.acres
    if pooled and not acreage.floor:
        made += pooled * acres / sharing
    if made != own + pooled:
        rules.sheet.rely_on(BY_ACRES)
    return rounded(made, rules.measure.lot_precision)
