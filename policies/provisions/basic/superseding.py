"""Which appraisal or harvest counts, where a line has several of the same crop."""

from decimal import Decimal

from .case import Appraisal, LaterHarvest, Potential
from .errors import CaseError
from .facts import Source
from .numbers import total
from .rules import AnyAcreage, AnyProduction, AnyRules

Lots = list[AnyProduction]

# For a harvest that is under its appraisal: the clause, and whether the harvest counts.
LOWER_HARVEST = {
    LaterHarvest.IN_PERIOD: ("BP 15(b)(3)(ii)", True),
    LaterHarvest.APPRAISAL_REQUIRED: ("BP 15(b)(3)(ii)", False),
    LaterHarvest.AFTER_PERIOD: ("BP 15(b)(3)(i)", False),
    LaterHarvest.AFTER_PERIOD_SOUND: ("BP 15(b)(3)(i)", True),
}


def superseded(rules: AnyRules, acreage: AnyAcreage, appraisals: Lots, harvests: Lots) -> Lots:
    """The line's lots that another appraisal, or a harvest, takes the place of."""
    harvested = [each for each in appraisals if each.lot.harvested_later]
    for each in harvested:
        text = "set aside, because the crop was harvested later and the harvest counts"
        rules.lot_step(each, "BP 15(b)(2) and (3)(ii)", text, "", Decimal(0))
    others = [each for each in appraisals if not each.lot.harvested_later]
    if harvested and not others:
        return harvested
    return harvested + _superseded(rules, acreage, others, harvests)


def _superseded(rules: AnyRules, acreage: AnyAcreage, appraisals: Lots, harvests: Lots) -> Lots:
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


def _same_crop(rules: AnyRules, production: AnyProduction, others: Lots) -> bool:
    """Whether any of the others is of its series. A lot with no series stands for them all."""
    series = rules.appraisal_series(production.lot)
    return any(
        series is None or rules.appraisal_series(each.lot) in (None, series) for each in others
    )


def _updated(rules: AnyRules, earlier: Lots, later: Lots) -> Lots:
    """The later appraisals, and the earlier ones of what was not appraised again."""

    def subject(production: AnyProduction) -> object:
        return production.lot.subfield, rules.appraisal_series(production.lot)

    redone = set(map(subject, later))
    return later + [each for each in earlier if subject(each) not in redone]


def _standing_appraisals(
    rules: AnyRules, acreage: AnyAcreage, appraisals: Lots, harvests: Lots
) -> Lots:
    """The appraisals that count, which depends on what was agreed about the crop's potential."""
    first = [each for each in appraisals if each.lot.appraisal is Appraisal.FIRST]
    again = [each for each in appraisals if each.lot.appraisal is Appraisal.REAPPRAISAL]
    samples = [each for each in appraisals if each.lot.appraisal is Appraisal.SAMPLES]
    latest = _updated(rules, first, again)
    potential = acreage.line.potential
    if potential is None:
        return _updated(rules, latest, samples)

    if potential is Potential.SAMPLES_KEPT:
        evidence = samples + harvests
        needed = "an appraisal or a harvest of the samples"
        standing = samples + [each for each in latest if not _same_crop(rules, each, evidence)]
    elif potential is Potential.CARE_CONTINUED:
        evidence = again + harvests
        needed = "the harvest, or else a reappraisal"
        standing = [each for each in latest if not _same_crop(rules, each, harvests)]
    elif potential is Potential.AGREED:
        evidence = latest
        standing = latest
        needed = "the agreed appraisal"
    else:
        evidence = first
        standing = first
        needed = "the original appraisal"
    if not evidence:
        message = f"{acreage.name} needs {needed} ({potential.label.lower()})."
        raise CaseError(f"{acreage.path}.potential", message, Source.LOT)
    rules.sheet.note(
        rules.clauses.potential, f"{acreage.name}. {potential.label}. What counts is {needed}."
    )
    return standing


def _harvest_or_appraisal(
    rules: AnyRules, acreage: AnyAcreage, appraisals: Lots, harvests: Lots
) -> Lots:
    """BP 15(b): of an appraisal and a later harvest of the same crop, the one left out."""
    outcome = acreage.line.later_harvest
    if outcome is LaterHarvest.NO_RECORDS:
        return []
    appraisals = [each for each in appraisals if _same_crop(rules, each, harvests)]
    harvests = [each for each in harvests if _same_crop(rules, each, appraisals)]
    if not harvests:
        message = f"{acreage.name} was harvested after its appraisal, but has no harvest record."
        raise CaseError(f"{acreage.path}.later_harvest", message, Source.LOT)

    if total(each.count for each in harvests) >= total(each.count for each in appraisals):
        clause = "BP 15(b)(2)"
        harvest_counts = True
    else:
        clause, harvest_counts = LOWER_HARVEST[outcome]
    if harvest_counts:
        dropped = appraisals
        winner = "the later harvest"
    else:
        dropped = harvests
        winner = "the higher appraisal"
        rules.outdone(harvests)
    for each in dropped:
        rules.lot_step(each, clause, f"set aside, because {winner} counts", "", Decimal(0))
    return dropped
