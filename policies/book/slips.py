"""Acreage that looks like a slip in typing. It is questioned, and never refused."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from statistics import median

from policies.models import AcreageLine
from policies.provisions.wording import day, trimmed
from policies.terms.slips import MOST_COMPARED, is_far

from .records import PolicyFile, load_file

SQUARE_MILE = 640
FEWEST_COMPARED = 3
# Sooner than this before the county's first planting date, the month or year is in doubt.
EARLY_BY = timedelta(days=45)
EARLY_BEFORE_FINAL = timedelta(days=200)


def _yield_beyond_nature(line: AcreageLine, approved: Decimal | None) -> Iterator[str]:
    crop = line.unit.policy.provisions
    usual = crop.plausible.per_acre
    if usual and approved is not None and not usual.holds(approved):
        yield (
            f"{line} has an approved yield of {trimmed(approved)} {crop.measure.symbol} an acre. "
            f"Windrow asks about any outside {trimmed(usual.least)} to {trimmed(usual.most)}."
        )


def _acres_beyond_nature(line: AcreageLine) -> Iterator[str]:
    if line.acres > SQUARE_MILE:
        yield f"{line} has {trimmed(line.acres)} acres, which is more than a square mile."


def beyond_nature(line: AcreageLine) -> Iterator[str]:
    """What needs no other record to be doubted, for an import of many rows."""
    yield from _yield_beyond_nature(line, line.approved_yield)
    yield from _acres_beyond_nature(line)


class LineSlips:
    """Some lines of a policy, beside its last year and the county's other acreage."""

    def __init__(self, file: PolicyFile) -> None:
        self.file, policy = file, file.policy
        here = AcreageLine.objects.filter(
            unit__policy__county=policy.county_id, unit__policy__crop=policy.crop
        )
        self.last_year = list(
            here.filter(
                unit__policy__policyholder=policy.policyholder_id,
                unit__policy__crop_year=policy.crop_year - 1,
            )
        )
        others = here.filter(
            unit__policy__crop_year=policy.crop_year,
            type__in={line.determined.type.pk for line in file.all_lines},
        ).exclude(approved_yield=None)
        columns = ("pk", "type", "practice", "approved_yield")
        self.county = others.values_list(*columns)[:MOST_COMPARED]

    def of(self, line: AcreageLine, *, is_measured: bool = False) -> Iterator[str]:
        """`is_measured` where the adjuster has determined its acres."""
        yield from self._yield(line)
        yield from () if is_measured else self._acres(line)
        yield from self._planting(line)

    def _yield(self, line: AcreageLine) -> Iterator[str]:
        grown, symbol = line.determined, self.file.crop.measure.symbol
        approved, kind = grown.approved_yield, (grown.type.pk, grown.practice.pk)
        if approved is None:
            return
        if beyond := list(_yield_beyond_nature(line, approved)):
            yield from beyond
            return
        before = [e.approved_yield for e in self.last_year if (e.type_id, e.practice_id) == kind]
        beside = [row[3] for row in self.county if row[1:3] == kind and row[0] != line.pk]
        said = f"{line} has an approved yield of {trimmed(approved)} {symbol} an acre, far from"
        if before:
            if is_far(approved, usual := median(before)):
                yield f"{said} the insured's {trimmed(usual)} last year."
        elif len(beside) >= FEWEST_COMPARED and is_far(approved, usual := median(beside)):
            yield f"{said} the middle of the county's other fields, {trimmed(usual)}."

    def _acres(self, line: AcreageLine) -> Iterator[str]:
        same = [each.acres for each in self.last_year if each.label == line.label]
        if not same:
            yield from _acres_beyond_nature(line)
        elif all(is_far(line.acres, acres) for acres in same):
            yield f"{line} has {trimmed(line.acres)} acres, and had {trimmed(same[0])} last year."

    def _planting(self, line: AcreageLine) -> Iterator[str]:
        planted, terms = line.determined.planted_on, self.file.terms(line)
        earliest, final = terms.date("earliest_planting_date"), terms.date("final_planting_date")
        soonest = earliest - EARLY_BY if earliest else final and final - EARLY_BEFORE_FINAL
        if planted and soonest and planted < soonest:
            yield f"{line} was planted on {day(planted)}, long before the county's planting season."


def slips_in(line: AcreageLine) -> Iterator[str]:
    """Of a line that has just been stored."""
    file = load_file(line.unit.policy_id)
    return LineSlips(file).of(next(each for each in file.all_lines if each == line))
