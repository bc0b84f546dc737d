"""County values that look like a slip in typing. They are questioned, and never refused."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from statistics import median
from typing import Any

from django.db.models import Q, QuerySet

from policies.models import CountyTerms, compiled
from policies.provisions.basic.crop import Crop
from policies.provisions.wording import dollars

from .county_terms import value_labels

FAR = Decimal("2.5")
MOST_COMPARED = 200


def is_far(value: Decimal, other: Decimal) -> bool:
    return bool(value and other) and max(value, other) > FAR * min(value, other)


def _prices(crop: Crop, values: Mapping[str, Any]) -> dict[str, Decimal]:
    return {name: Decimal(values[name]) for name in crop.plausible.terms if name in values}


def _named(crop: Crop, name: str, value: Decimal) -> str:
    return f"“{value_labels(crop)[name]}” is {dollars(value)}"


def of_values(crop: Crop, values: Mapping[str, Any]) -> Iterator[str]:
    prices = _prices(crop, values)
    for name, value in prices.items():
        usual = crop.plausible.terms[name]
        if not usual.holds(value):
            yield (
                f"{_named(crop, name, value)}. Windrow asks about any outside "
                f"{dollars(usual.least)} to {dollars(usual.most)}."
            )
        elif name == "harvest_price" and is_far(value, prices.get("price", value)):
            yield f"{_named(crop, name, value)}, far from the projected {dollars(prices['price'])}."


def _comparable(
    crop: str,
    year: int,
    year_before: int,
    counties: set[int],
    states: set[str],
    types: set[int],
    own: list[int],
) -> QuerySet[CountyTerms]:
    last_year = Q(crop_year=year_before, county__in=counties)
    this_year = Q(crop_year=year, county__state__in=states)
    others = CountyTerms.objects.filter(last_year | this_year, crop=crop, type__in=types)
    return others.exclude(pk__in=own).order_by("crop_year", "-pk")[:MOST_COMPARED]


def of_rows(rows: list[CountyTerms]) -> Iterator[str]:
    """Slips in some rows, beside the same row last year or else the state's others of its type."""
    if not rows:
        return
    first = rows[0]
    crop = rows[0].provisions
    compared = compiled.rows(
        _comparable,
        first.crop,
        first.crop_year,
        first.crop_year - 1,
        {row.county_id for row in rows},
        {row.county.state for row in rows},
        {row.type_id for row in rows},
        [row.pk for row in rows if row.pk],
    )
    slips = [slip for row in rows for slip in _of_a_row(crop, row, compared)]
    yield from dict.fromkeys(slips)


def _of_a_row(crop: Crop, row: CountyTerms, others: list[CountyTerms]) -> Iterator[str]:
    if beyond := list(of_values(crop, row.values)):
        yield from beyond
        return
    same_type = [each for each in others if each.type_id == row.type_id]
    last_year = (row.county_id, row.crop_year - 1)
    before = [each for each in same_type if (each.county_id, each.crop_year) == last_year]
    beside = [each for each in same_type if each.crop_year == row.crop_year]
    for name, value in _prices(crop, row.values).items():
        for rows, words in ((before, "last year"), (beside, "in the state's other terms")):
            if known := [Decimal(each.values[name]) for each in rows if name in each.values]:
                usual = median(known)
                if is_far(value, usual):
                    yield f"{_named(crop, name, value)}, far from {dollars(usual)} {words}."
                break
