"""Acreage that looks like a slip in typing. It is questioned, and never refused."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from statistics import median
from typing import Any

from django.db.models import QuerySet

from policies.models import AcreageLine
from policies.models.compiled import Batch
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


def _grown_in(county: int, crop: str, year: int) -> QuerySet[AcreageLine]:
    return AcreageLine.objects.filter(
        unit__policy__county=county, unit__policy__crop=crop, unit__policy__crop_year=year
    )


def _of_an_insured(county: int, crop: str, year: int, holder: int) -> QuerySet[AcreageLine]:
    return _grown_in(county, crop, year).filter(unit__policy__policyholder=holder)


def _approved_yields(
    county: int, crop: str, year: int, types: set[int]
) -> QuerySet[AcreageLine, Any]:
    lines = _grown_in(county, crop, year).filter(type__in=types).exclude(approved_yield=None)
    return lines.values_list("pk", "type", "practice", "approved_yield")[:MOST_COMPARED]


class LineSlips:
    """Some lines of a policy, beside its last year and the county's other acreage."""

    def __init__(self, file: PolicyFile) -> None:
        self.file = file
        policy = file.policy
        place = (policy.county_id, policy.crop)
        types = {line.determined.type.pk for line in file.all_lines}
        with Batch() as batch:
            last_year = policy.crop_year - 1
            self.last_year = batch.rows(_of_an_insured, *place, last_year, policy.policyholder_id)
            self.county = batch.rows(_approved_yields, *place, policy.crop_year, types)

    def of(self, line: AcreageLine, *, is_measured: bool = False) -> Iterator[str]:
        """`is_measured` where the adjuster has determined its acres."""
        yield from self._yield(line)
        if not is_measured:
            yield from self._acres(line)
        yield from self._planting(line)

    def _yield(self, line: AcreageLine) -> Iterator[str]:
        grown = line.determined
        symbol = self.file.crop.measure.symbol
        approved = grown.approved_yield
        kind = (grown.type.pk, grown.practice.pk)
        if approved is None:
            return
        if beyond := list(_yield_beyond_nature(line, approved)):
            yield from beyond
            return
        before = [
            old.approved_yield for old in self.last_year if (old.type_id, old.practice_id) == kind
        ]
        beside = [
            their_yield
            for pk, type_id, practice_id, their_yield in self.county
            if (type_id, practice_id) == kind and pk != line.pk
        ]
        said = f"{line} has an approved yield of {trimmed(approved)} {symbol} an acre, far from"
        if before:
            usual = median(before)
            if is_far(approved, usual):
                yield f"{said} the insured's {trimmed(usual)} last year."
        elif len(beside) >= FEWEST_COMPARED:
            usual = median(beside)
            if is_far(approved, usual):
                yield f"{said} the middle of the county's other fields, {trimmed(usual)}."

    def _acres(self, line: AcreageLine) -> Iterator[str]:
        same = [each.acres for each in self.last_year if each.label == line.label]
        if not same:
            yield from _acres_beyond_nature(line)
        elif all(is_far(line.acres, acres) for acres in same):
            yield f"{line} has {trimmed(line.acres)} acres, and had {trimmed(same[0])} last year."

    def _planting(self, line: AcreageLine) -> Iterator[str]:
        planted = line.determined.planted_on
        terms = self.file.terms(line)
        earliest = terms.date("earliest_planting_date")
        final = terms.date("final_planting_date")
        if earliest:
            soonest = earliest - EARLY_BY
        elif final:
            soonest = final - EARLY_BEFORE_FINAL
        else:
            return
        if planted and planted < soonest:
            yield f"{line} was planted on {day(planted)}, long before the county's planting season."


def slips_in(line: AcreageLine) -> Iterator[str]:
    """What may have been mistyped in a line that has just been stored."""
    file = load_file(line.unit.policy_id)
    return LineSlips(file).of(next(each for each in file.all_lines if each == line))
