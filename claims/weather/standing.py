"""Whether a field held an insured crop on a day, and for how much."""

from datetime import date, timedelta
from decimal import Decimal

from policies.book.records import PolicyFile
from policies.models import AcreageLine, CropType, FieldPart, Practice, Unit
from policies.provisions import CaseError, summary_of_coverage
from policies.provisions.basic.dates import Period
from policies.provisions.basic.numbers import cents, total
from policies.terms.county_terms import ResolvedTerms

AUTUMN_BEGINS = (7, 1)
TIME_TO_ENTER_A_REPORT = timedelta(days=30)


def acres_standing(file: PolicyFile, line: AcreageLine, on: date) -> Decimal:
    """How many of the line's reported acres held an insured crop on that day.

    Where a fact is missing the crop is taken to stand, since a call is cheap.
    """
    if line.prevented or line.unit.is_denied:
        return Decimal(0)
    parts = file.parts[line.pk]
    rest = max(line.acres - total(part.acres for part in parts), Decimal(0))
    pieces: list[tuple[FieldPart | None, Decimal]] = [(None, rest)]
    pieces += [(part, part.acres) for part in parts]
    standing = total(acres for part, acres in pieces if acres and _stood(file, line, part, on))
    return min(standing, Decimal(line.acres))


def _stood(file: PolicyFile, line: AcreageLine, part: FieldPart | None, on: date) -> bool:
    year = file.policy.crop_year
    planted = line.determined.planted_on
    soonest = _soonest_start(file, file.terms(line))
    try:
        standing = file.standing(line, part)
    except CaseError:
        return max(planted or soonest, date(year - 1, *AUTUMN_BEGINS)) <= on <= date(year, 12, 31)
    if standing.bars:
        return False
    begins = standing.begins.date if standing.begins else soonest
    # A perennial's planting date says nothing of this year.
    if not planted or planted < date(year - 1, 1, 1):
        begins = max(begins, soonest)
    ends = standing.ends.date if standing.ends else date(year, 12, 31)
    return begins <= on <= ends


def _soonest_start(file: PolicyFile, terms: ResolvedTerms) -> date:
    earliest = terms.date("earliest_planting_date") or terms.date("attachment_date")
    if earliest:
        return earliest
    is_perennial = "attachment_date" in file.crop.date_names
    if is_perennial or terms.setting.period in (Period.FALL, Period.WINTER):
        return date(file.policy.crop_year - 1, *AUTUMN_BEGINS)
    return date(file.policy.crop_year, 1, 1)


def may_stand_unreported(file: PolicyFile, on: date) -> bool:
    """Whether a unit with no acreage report may have had a crop on that day.

    A crop is insured from its planting, weeks before its acreage has to be reported.
    """
    blank = {"crop": file.policy.crop}
    offered = [(row.type, row.practice) for row in file.book.rows(file.place)]
    for grown in offered or [(CropType(**blank), Practice(**blank))]:
        terms = file.terms_for(*grown)
        due = terms.date("acreage_reporting_date")
        last = due + TIME_TO_ENTER_A_REPORT if due else date(file.policy.crop_year, 12, 31)
        if _soonest_start(file, terms) <= on <= last:
            return True
    return False


def liability_of(file: PolicyFile, unit: Unit, acres: dict[AcreageLine, Decimal]) -> Decimal | None:
    """The liability on these acres of each field. None while a price or a yield is missing."""
    try:
        covered = summary_of_coverage(file.reported_case([unit])).lines
    except CaseError:
        return None
    by_label = {each.id: each.liability for each in covered}
    return total(
        cents(by_label.get(line.label, Decimal(0)) * standing / line.acres)
        for line, standing in acres.items()
    )
