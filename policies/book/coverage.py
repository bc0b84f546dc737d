"""A policy's summary of coverage, and what its records still lack."""

from dataclasses import dataclass
from decimal import Decimal

from policies.models import AcreageLine, Unit
from policies.provisions import CaseError, summary_of_coverage
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.coverage import LineCoverage
from policies.provisions.basic.dates import DATE_NAMES
from policies.provisions.basic.insurability import Standing
from policies.provisions.basic.numbers import total
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import day
from policies.terms.county_terms import value_labels
from policies.terms.resolving import ResolvedTerms

from . import structure
from .determining import Timeliness, timeliness
from .records import PolicyFile

NEEDED_DATES = ("final_planting_date", "acreage_reporting_date", "attachment_date")


@dataclass(frozen=True)
class LineSummary:
    line: AcreageLine
    standing: Standing
    coverage: LineCoverage | None
    left_out: Cited | None


@dataclass(frozen=True)
class UnitSummary:
    unit: Unit
    lines: list[LineSummary]
    liability: Decimal | None
    premium: Decimal | None
    report_status: str
    problems: list[str]


def summarize(file: PolicyFile, unit: Unit, clock: Clock) -> UnitSummary:
    lines = file.lines[unit.pk]
    covered: dict[str, LineCoverage] = {}
    left_out: dict[str, Cited] = {}
    problems = [text for line in lines for text in file.standing(line).unknown]
    try:
        if lines:
            insured, left_out = summary_of_coverage(file.reported_case([unit]))
            covered = {each.id: each for each in insured}
    except CaseError as error:
        problems += [problem.message for problem in error.problems]
    for line in lines:
        offered = file.terms(line).unit_structures
        if offered is not None and unit.structure not in offered:
            problems.append(f"RMA does not offer {unit.structure} units for {line.type_name} here.")
    problems += structure.faults(file, unit) or structure.doubts(file, unit)
    premiums = [each.premium for each in covered.values() if each.premium is not None]
    premium = None
    if premiums and len(premiums) == len(covered):
        premium = total(premiums)
    liability = None
    if covered:
        liability = total(each.liability for each in covered.values())
    return UnitSummary(
        unit=unit,
        lines=[
            LineSummary(
                line, file.standing(line), covered.get(line.label), left_out.get(line.label)
            )
            for line in lines
        ],
        liability=liability,
        premium=premium,
        report_status=_report_status(file, unit, clock),
        problems=list(dict.fromkeys(problems)),
    )


def _report_status(file: PolicyFile, unit: Unit, clock: Clock) -> str:
    received = unit.acreage_reported_on
    verdict, due = timeliness(file, unit, clock)
    decided = f". {unit.report_decision}" if unit.report_decision else ""
    if verdict is Timeliness.NEVER_REPORTED:
        return f"Never reported (BP 6(f)){decided}"
    if not received:
        when = f"; due {day(due)}" if due else ""
        return f"Acreage report not yet received{when}{decided}"
    if not due:
        return f"Acreage report received {day(received)}"
    words = "on time"
    if verdict is Timeliness.LATE:
        words = f"late: it was due {day(due)} (BP 6(f))"
    return f"Acreage report received {day(received)}, {words}{decided}"


def missing_terms(terms: ResolvedTerms) -> list[str]:
    """What an administrator must enter before a claim on this type can be settled."""
    crop = terms.crop
    labels = value_labels(terms.crop)
    if terms.edition is None:
        return ["An edition of the Crop Provisions"]
    dates = [name for name in NEEDED_DATES if name in crop.date_names]
    if crop.insurability.ends_by_calendar:
        dates.append("end_of_insurance_date")
    missing = [DATE_NAMES[name] for name in dates if name not in terms.dates]
    needed = crop.rules.needed_terms_in(terms.edition, terms.setting.crop_year)
    missing += [labels[name] for name in needed if name not in terms.values]
    if terms.lacks_release_date:
        missing.append(labels["harvest_price_released"])
    if not terms.confirmed:
        missing.append("Confirmation of the terms copied forward")
    return missing
