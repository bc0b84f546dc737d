"""Which lots count, and for how much."""

from collections import defaultdict
from decimal import Decimal

from .acreage import uninsured_percent
from .case import Appraisal, LaterHarvest, Lot, Potential
from .errors import CaseError
from .facts import Source
from .numbers import apportion, dollars, figure, rounded, total
from .rules import AnyAcreage, AnyProduction, AnyRules, Production

NEVER_ADJUSTED = ("uninsured", "undamaged")
NOT_HARVESTED = ("appraised", *NEVER_ADJUSTED)
APPRAISED_UNINSURED = (
    "Where only part of the damage is uninsured, the production that it cost is appraised; "
    "it is not derived from the percentages."
)


def production_to_count(rules: AnyRules, acreages: list[AnyAcreage]) -> list[AnyProduction]:
    by_id = {acreage.id: acreage for acreage in acreages}
    lots = []
    for position, lot in enumerate(rules.case.production):
        if production := _locate(rules, lot, f"production[{position}]", by_id):
            _count(rules, production)
            lots.append(production)

    own: dict[str | None, list[AnyProduction]] = defaultdict(list)
    for production in lots:
        own[production.line].append(production)
    set_aside: set[int] = set()
    for acreage in acreages:
        set_aside.update(map(id, _superseded(rules, acreage, own[acreage.id])))
        pooled = [each for each in own[None] if each.type == acreage.type]
        if question := rules.unanswered(acreage, own[acreage.id] + pooled):
            rules.sheet.open_questions.append(question)
    _require_uninsured_appraisal(rules, acreages, lots)
    return [production for production in lots if id(production) not in set_aside]


def _locate(
    rules: AnyRules, lot: Lot, path: str, insured: dict[str, AnyAcreage]
) -> AnyProduction | None:
    kind = lot.appraisal.label if lot.kind == "appraised" else rules.lot_kinds[lot.kind]
    if lot.line in insured:
        type_name, place = insured[lot.line].type, f"Field {lot.line}"
        if lot.type not in (None, type_name, insured[lot.line].line.type):
            raise CaseError(f"{path}.type", f"Field {lot.line} is not of type {lot.type}.")
    elif lot.line:
        line = next((line for line in rules.case.lines if line.id == lot.line), None)
        if line is None:
            raise CaseError(f"{path}.line", f"No line is named {lot.line}.")
        if line.prevented:
            message = f"Field {lot.line} was never planted, so it can have no production."
            raise CaseError(f"{path}.line", message, Source.LOT)
        return None
    else:
        type_name = place = str(lot.type)
        if not any(each.type == type_name and not each.floor for each in insured.values()):
            message = (
                f"No insured field of type {type_name} is without a floor, so this production "
                "must name the field that it came from."
            )
            raise CaseError(f"{path}.type", message, Source.LOT)
    name = ", ".join(filter(None, [place, lot.subfield, rules.lot_label(lot), kind.lower()]))
    name += f" ({lot.ref})" if lot.ref else ""
    return Production(lot, path, name, lot.line, type_name, rules.case.types[type_name], Decimal(0))


def _count(rules: AnyRules, production: AnyProduction) -> None:
    lot, measure = production.lot, rules.measure
    worked = None
    if lot.per_acre is not None or lot.acres is not None:
        if lot.per_acre is None or lot.acres is None:
            raise CaseError(f"{production.path}.per_acre", "per_acre and acres go together")
        worked = (
            rounded(lot.acres * lot.per_acre, measure.lot_precision),
            f"{figure(lot.acres)} acres × {measure.of(lot.per_acre)}",
        )
    if worked and lot.quantity is not None:
        raise CaseError(f"{production.path}.quantity", "is also given in another way")
    quantity, arithmetic = worked or (rules.lot_fact(production, "quantity"), "")
    rules.lot_step(production, rules.clauses.lots[lot.kind], "", arithmetic, quantity)

    if lot.commingled:
        unit, liabilities = lot.commingled.unit, lot.commingled.liabilities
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
    production.quantity = quantity
    production.count = quantity if lot.kind in NEVER_ADJUSTED else rules.adjust(production)


def _superseded(
    rules: AnyRules, acreage: AnyAcreage, lots: list[AnyProduction]
) -> list[AnyProduction]:
    """The line's lots that another appraisal, or a harvest, takes the place of."""
    harvests = [each for each in lots if each.lot.kind not in NOT_HARVESTED]
    appraisals = [each for each in lots if each.lot.kind == "appraised"]
    standing = _standing_appraisals(rules, acreage, appraisals, harvests)
    dropped = [each for each in appraisals if not any(each is kept for kept in standing)]
    for each in dropped:
        text = "set aside for the appraisal or harvest that the policy counts instead"
        rules.lot_step(each, rules.clauses.potential, text, "", Decimal(0))
    if standing and acreage.line.later_harvest:
        return dropped + _harvest_or_appraisal(rules, acreage, standing, harvests)
    if standing and harvests and acreage.line.potential is Potential.AGREED:
        rules.sheet.note(
            rules.clauses.potential,
            f"{acreage.name}: the agreed appraisal counts beside what was harvested, because "
            "the appraised crop is not recorded as having been harvested later.",
        )
    return dropped


def _standing_appraisals(
    rules: AnyRules,
    acreage: AnyAcreage,
    appraisals: list[AnyProduction],
    harvests: list[AnyProduction],
) -> list[AnyProduction]:
    def of(stage: Appraisal) -> list[AnyProduction]:
        return [each for each in appraisals if each.lot.appraisal is stage]

    def subject(production: AnyProduction) -> object:
        return production.lot.subfield, rules.appraisal_series(production.lot)

    first, again = of(Appraisal.FIRST), of(Appraisal.REAPPRAISAL)
    redone = set(map(subject, again))
    latest = again + [each for each in first if subject(each) not in redone]
    potential = acreage.line.potential
    if potential is None:
        return latest + of(Appraisal.SAMPLES)

    if potential is Potential.SAMPLES_KEPT:
        standing, needed = of(Appraisal.SAMPLES), "an appraisal or a harvest of the samples"
    elif potential is Potential.CARE_CONTINUED:
        standing, needed = [] if harvests else again, "the harvest, or else a reappraisal"
    elif potential is Potential.AGREED:
        standing, needed = latest, "the agreed appraisal"
    else:
        standing, needed = first, "the original appraisal"
    harvest_will_do = potential in (Potential.SAMPLES_KEPT, Potential.CARE_CONTINUED)
    if not standing and not (harvests and harvest_will_do):
        message = f"{acreage.name} needs {needed} ({potential.label.lower()})."
        raise CaseError(f"{acreage.path}.potential", message, Source.LOT)
    rules.sheet.note(
        rules.clauses.potential, f"{acreage.name}. {potential.label}: {needed} counts."
    )
    return standing


def _harvest_or_appraisal(
    rules: AnyRules,
    acreage: AnyAcreage,
    appraisals: list[AnyProduction],
    harvests: list[AnyProduction],
) -> list[AnyProduction]:
    """BP 15(b): of an appraisal and a later harvest of the same crop, the one left out."""
    outcome = acreage.line.later_harvest
    if outcome is LaterHarvest.NO_RECORDS:
        return []
    if not harvests:
        message = f"{acreage.name} was harvested after its appraisal, but has no harvest record."
        raise CaseError(f"{acreage.path}.later_harvest", message, Source.LOT)
    harvested_series = {rules.appraisal_series(each.lot) for each in harvests}
    appraisals = [e for e in appraisals if rules.appraisal_series(e.lot) in harvested_series]
    appraised_series = {rules.appraisal_series(each.lot) for each in appraisals}
    harvests = [e for e in harvests if rules.appraisal_series(e.lot) in appraised_series]

    if total(each.count for each in harvests) >= total(each.count for each in appraisals):
        clause, harvest_counts = "BP 15(b)(2)", True
    else:
        clause, harvest_counts = {
            LaterHarvest.IN_PERIOD: ("BP 15(b)(3)(ii)", True),
            LaterHarvest.APPRAISAL_REQUIRED: ("BP 15(b)(3)(ii)", False),
            LaterHarvest.AFTER_PERIOD: ("BP 15(b)(3)(i)", False),
            LaterHarvest.AFTER_PERIOD_SOUND: ("BP 15(b)(3)(i)", True),
        }[outcome]
    dropped = appraisals if harvest_counts else harvests
    for each in dropped:
        winner = "the later harvest" if harvest_counts else "the higher appraisal"
        rules.lot_step(each, clause, f"set aside, because {winner} counts", "", Decimal(0))
    return dropped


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
