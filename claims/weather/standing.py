"""Whether a field held an insured crop on a day, and for how much."""

from datetime import date
from decimal import Decimal

from policies.book.records import PolicyFile
from policies.models import AcreageLine, FieldPart, Unit
from policies.provisions import CaseError, summary_of_coverage
from policies.provisions.basic.numbers import cents, total


def acres_standing(file: PolicyFile, line: AcreageLine, on: date) -> Decimal:
    """As reported. Where a fact is missing the crop is taken to stand, since a call is cheap."""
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
    try:
        standing = file.standing(line, part)
    except CaseError:
        return (planted or date(year, 1, 1)) <= on <= date(year, 12, 31)
    if standing.bars:
        return False
    known = [standing.begins.date if standing.begins else None]
    if not planted:
        known.append(file.terms(line).date("earliest_planting_date"))
    begins = max(filter(None, known), default=date(year, 1, 1))
    if not standing.calendar_end:
        # With no terms, a perennial's planting date says nothing of which year this is.
        begins = max(begins, date(year - 1, 7, 1))
    ends = standing.ends.date if standing.ends else date(year, 12, 31)
    return begins <= on <= ends


def liability_of(file: PolicyFile, unit: Unit, acres: dict[AcreageLine, Decimal]) -> Decimal | None:
    """On so many acres of each field. None while a price or a yield is missing."""
    try:
        covered = summary_of_coverage(file.reported_case([unit])).lines
    except CaseError:
        return None
    by_label = {each.id: each.liability for each in covered}
    return total(
        cents(by_label.get(line.label, Decimal(0)) * standing / line.acres)
        for line, standing in acres.items()
    )
