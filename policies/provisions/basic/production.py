"""Which lots count, and for how much."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from ..wording import dollars, figure, trimmed
from .acreage import uninsured_percent
from .case import Appraisal, Lot
from .errors import CaseError
from .facts import Source
from .numbers import apportion, rounded, total
from .replanted import count_first_stands
from .rules import AnyAcreage, AnyProduction, AnyRules, Production, by_line
from .superseding import superseded
from .worksheet import Produced

NEVER_ADJUSTED = ("uninsured", "undamaged")
NOT_HARVESTED = ("appraised", *NEVER_ADJUSTED)
APPRAISED_UNINSURED = (
    "Where only part of the damage is uninsured, the production that it cost is appraised; "
    "it is not derived from the percentages."
)


def production_to_count(rules: AnyRules, acreages: list[AnyAcreage]) -> list[AnyProduction]:
    by_id = {acreage.id: acreage for acreage in acreages}
    prevented = {line.id for line in rules.case.lines if line.prevented}
    poolable = {each.type for each in acreages if not each.floor}
    lots = []
    for position, lot in enumerate(rules.case.production):
        path = f"production[{position}]"
        if lot.line not in by_id:
            _check_origin(lot, path, prevented, poolable)
        if production := _locate(rules, lot, path, by_id):
            _count(rules, production, by_id.get(lot.line or ""))
            lots.append(production)

    own = by_line(lots)
    pooled_by_type = _one_of_each_kind(rules, own[None])
    # By identity, since two lots can be equal.
    set_aside: set[int] = set()
    for acreage in acreages:
        appraisals = [each for each in own[acreage.id] if _appraises_the_crop(each.lot)]
        harvests = [each for each in own[acreage.id] if _is_harvest(each.lot)]
        set_aside.update(map(id, superseded(rules, acreage, appraisals, harvests)))
        pooled = pooled_by_type[acreage.type]
        standing = [each for each in own[acreage.id] + pooled if id(each) not in set_aside]
        _ask_what_is_missing(rules, acreage, own[acreage.id] + pooled, standing)
    _require_uninsured_appraisal(rules, acreages, lots)
    counted = [production for production in lots if id(production) not in set_aside]
    counted += count_first_stands(rules, acreages, counted)
    rules.insured_lots(acreages, counted)
    return counted


def _ask_what_is_missing(
    rules: AnyRules, acreage: AnyAcreage, lots: list[AnyProduction], standing: list[AnyProduction]
) -> None:
    """Open a question where the lots do not account for a line. `standing` are those that count."""
    unanswered = rules.unanswered(acreage, lots)
    unaccounted: list[str] = []
    if not acreage.floor:
        unaccounted += _acres_unaccounted_for(rules, acreage, standing)
    rules.sheet.unaccounted += unaccounted
    if unanswered:
        rules.sheet.open_questions.append(unanswered)
    else:
        rules.sheet.open_questions += unaccounted


def produced_by_type(acreages: list[AnyAcreage], lots: list[AnyProduction]) -> dict[str, Produced]:
    produced = {}
    for name in dict.fromkeys(each.type for each in acreages):
        fields = [each for each in acreages if each.type == name]
        own = [each for each in lots if each.type == name]
        produced[name] = Produced(
            acres=total(each.acres for each in fields),
            harvested=total(each.count for each in own if _is_harvest(each.lot)),
            appraised=total(each.count for each in own if _appraises_the_crop(each.lot)),
            assigned=total(each.count for each in own if each.lot.kind in NEVER_ADJUSTED),
            acres_at_guarantee=total(each.acres for each in fields if each.floor),
        )
    return produced


def _appraises_the_crop(lot: Lot) -> bool:
    found_spoiled = lot.kind == "unmarketable" and lot.appraisal is Appraisal.REAPPRAISAL
    return lot.kind == "appraised" or found_spoiled


def _is_harvest(lot: Lot) -> bool:
    return lot.kind not in NOT_HARVESTED and not _appraises_the_crop(lot)


def _acres_unaccounted_for(
    rules: AnyRules, acreage: AnyAcreage, lots: list[AnyProduction]
) -> Iterator[str]:
    """Acres appraised twice would count twice, and acres passed over would be a total loss."""
    grown = [each for each in lots if each.lot.kind not in NEVER_ADJUSTED]
    all_series = dict.fromkeys(rules.appraisal_series(each.lot) for each in grown)
    for series in all_series or [None]:
        same = [each.lot for each in grown if rules.appraisal_series(each.lot) in (None, series)]
        appraised = total(lot.acres for lot in same if lot.acres and lot.kind == "appraised")
        seen = total(lot.acres for lot in same if lot.acres)
        if appraised > acreage.line.acres:
            yield (
                f"{acreage.name} has {trimmed(acreage.line.acres)} acres, but appraisals of "
                f"{trimmed(appraised)} count. Replace or strike out the one that is wrong."
            )
        elif seen < acreage.acres and all(lot.acres is not None for lot in same):
            yield (
                f"{acreage.name} has {trimmed(acreage.acres - seen)} acres with no production "
                "record and no appraisal. If nothing was left, record an appraisal of 0."
            )


def _one_of_each_kind(
    rules: AnyRules, pooled: list[AnyProduction]
) -> dict[str, list[AnyProduction]]:
    """The lots that name no field, by type, with only one load of each kind.

    To show that a field's crop is accounted for, one load is as good as a thousand.
    """
    by_type = defaultdict(list)
    seen = set()
    for production in pooled:
        lot = production.lot
        kind = (production.type, lot.kind, rules.appraisal_series(lot))
        if lot.acres is not None:
            by_type[production.type].append(production)
        elif kind not in seen:
            seen.add(kind)
            by_type[production.type].append(production)
    return by_type


def _check_origin(lot: Lot, path: str, prevented: set[str], poolable: set[str]) -> None:
    """Refuse a lot that names no insured line, if it cannot have come from the unit."""
    if lot.line in prevented:
        message = f"Field {lot.line} was never planted, so it can have no production."
        raise CaseError(f"{path}.line", message, Source.LOT)
    if not lot.line and lot.type not in poolable:
        message = (
            f"No insured field of type {lot.type} is without a floor, so this production "
            "must name the field that it came from."
        )
        raise CaseError(f"{path}.type", message, Source.LOT)


def _locate(
    rules: AnyRules, lot: Lot, path: str, insured: dict[str, AnyAcreage]
) -> AnyProduction | None:
    """A lot with its type and its name. None if it came from a line that is not insured."""
    if lot.kind == "appraised":
        kind = lot.appraisal.label
    else:
        kind = rules.lot_kinds[lot.kind]
    if lot.line in insured:
        type_name = insured[lot.line].type
        place = f"Field {lot.line}"
        if lot.type not in (None, type_name, insured[lot.line].line.type):
            raise CaseError(f"{path}.type", f"Field {lot.line} is not of type {lot.type}.")
    elif lot.line:
        return None
    else:
        type_name = place = str(lot.type)
    name = ", ".join(filter(None, [place, lot.subfield, rules.lot_label(lot), kind.lower()]))
    if lot.ref:
        name += f" ({lot.ref})"
    return Production(lot, path, name, lot.line, type_name, rules.case.types[type_name], Decimal(0))


def _quantity(rules: AnyRules, production: AnyProduction) -> tuple[Decimal, str]:
    """A lot's quantity as it is given, or from its acres, with the arithmetic to show."""
    lot = production.lot
    measure = rules.measure
    if lot.per_acre is None and lot.acres is None:
        return rules.lot_fact(production, "quantity"), ""
    if lot.per_acre is None or lot.acres is None:
        raise CaseError(f"{production.path}.per_acre", "per_acre and acres go together")
    if lot.quantity is not None:
        raise CaseError(f"{production.path}.quantity", "is also given in another way")
    quantity = rounded(lot.acres * lot.per_acre, measure.lot_precision)
    return quantity, f"{figure(lot.acres)} acres × {measure.of(lot.per_acre)}"


def _count(rules: AnyRules, production: AnyProduction, acreage: AnyAcreage | None) -> None:
    """Set a lot's clause, the quantity that is this unit's, and what that counts for."""
    lot = production.lot
    measure = rules.measure
    quantity, arithmetic = _quantity(rules, production)
    is_released = lot.released or (acreage and acreage.line.potential)
    if lot.kind == "appraised" and is_released:
        production.clause = rules.clauses.potential
    else:
        production.clause = rules.clauses.lots[lot.kind]
    rules.lot_step(production, production.clause, "", arithmetic, quantity)

    if lot.commingled:
        unit = lot.commingled.unit
        liabilities = lot.commingled.liabilities
        whole = total(liabilities.values())
        if not whole:
            message = "None of the units that share this production has any liability."
            raise CaseError(f"{production.path}.commingled.liabilities", message, Source.LOT)
        quantity = rules.lot_step(
            production,
            rules.clauses.commingled,
            f"this unit's part of what units {', '.join(sorted(liabilities))} commingled, by "
            "liability on harvested acreage",
            f"{measure.of(quantity)} × {dollars(liabilities[unit])} ÷ {dollars(whole)}",
            apportion(quantity, liabilities, measure.lot_precision)[unit],
        )
    if lot.spread and lot.line:
        acres = lot.spread.acres
        quantity = rules.lot_step(
            production,
            "BP 14(e)(4)(i)",
            "its part, by acres, of what the divided field produced",
            f"{measure.of(quantity)} × {figure(acres[lot.line])} ÷ {figure(total(acres.values()))}",
            apportion(quantity, acres, measure.lot_precision)[lot.line],
        )
    production.quantity = quantity
    if lot.kind in NEVER_ADJUSTED:
        production.count = quantity
    else:
        production.count = rules.adjust(production)


def _require_uninsured_appraisal(
    rules: AnyRules, acreages: list[AnyAcreage], lots: list[AnyProduction]
) -> None:
    if not any(uninsured_percent(rules, each) for each in acreages if not each.floor):
        return
    rules.sheet.rely_on(APPRAISED_UNINSURED)
    if not any(each.lot.kind == "uninsured" for each in lots):
        message = (
            "Part of the damage is from an uninsured cause. Record an appraisal of the "
            "production lost to it, even if that is 0."
        )
        raise CaseError("causes", message, Source.LOT)
