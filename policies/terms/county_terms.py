"""Checking, changing and copying county terms. `resolving` works out which of them apply."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import deepcopy
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet

from policies.formats.facts import Fact, checked, facts_asked, facts_of
from policies.models import County, CountyTerms, CropType, Practice, Unit
from policies.models.attribution import attributed
from policies.models.counties import ALL_COUNTIES
from policies.models.locks import mark_changed
from policies.models.terms import describe
from policies.provisions import CROPS
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES, Period
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import declared_values
from policies.provisions.wording import day

from . import conditions
from .resolving import Place, ResolvedTerms, TermsBook

# Each date must be no later than those after it in its row.
DATE_ORDERS = (
    ("sales_closing_date", "spring_sales_closing_date"),
    ("sales_closing_date", "final_planting_date", "late_planting_end_date"),
    ("earliest_planting_date", "final_planting_date", "late_planting_end_date"),
    ("earliest_planting_date", "final_planting_date", "end_of_insurance_date"),
    ("late_planting_end_date", "end_of_insurance_date"),
    ("sales_closing_date", "acreage_reporting_date", "end_of_insurance_date"),
    ("final_planting_date", "acreage_reporting_date"),
    ("attachment_date", "end_of_insurance_date"),
    ("cancellation_date", "contract_change_date", "termination_date"),
)
# The first of each pair means nothing without the second.
GOING_TOGETHER = (
    ("acreage_limit", "acreage_allowance"),
    ("off_chart_discount", "days_to_sell"),
    ("off_chart_discount", "further_days"),
)
# What is true of one year only, and so is never copied to the next.
YEARS_OWN = ("harvest_price", "harvest_price_released")


def seed_types_and_practices() -> None:
    for model, listed in ((CropType, "types"), (Practice, "practices")):
        rows = [
            model(crop=crop.key, code=code, name=name)
            for crop in CROPS.values()
            for code, name in getattr(crop, listed).items()
        ]
        model.objects.bulk_create(rows, ignore_conflicts=True)  # type: ignore[arg-type]
        for row in model.objects.filter(traits__isnull=True):
            row.save()


@transaction.atomic
@attributed()
def set_traits(row: CropType | Practice, traits: list[str]) -> None:
    row.traits = traits
    row.traits_checked = True
    row.save()
    in_use = Unit.objects.filter(**{f"lines__{row.holder}": row}).values("policy")
    mark_changed(Unit.objects.filter(policy__in=in_use), f"The {row.holder} {row} was corrected")


def value_models(crop: Crop) -> tuple[Any, Any]:
    return crop.terms, crop.insurability.special_provisions


def value_facts(crop: Crop) -> dict[str, Fact]:
    return {
        fact.name: fact for model in value_models(crop) for fact in facts_asked(model, Source.TERMS)
    }


def stored_facts(crop: Crop) -> dict[str, Fact]:
    """With the county's own conditions, which have a form of their own."""
    return value_facts(crop) | facts_of(crop.insurability.special_provisions, Source.CONDITIONS)


def value_labels(crop: Crop) -> dict[str, str]:
    return {name: crop.worded(fact.label) for name, fact in value_facts(crop).items()}


def terms_of(row: CountyTerms) -> ResolvedTerms:
    place: Place = (row.county, row.crop, row.crop_year)
    return TermsBook([place]).terms(place, row.plan, row.type, row.practice)


def _lone_values(row: CountyTerms) -> dict[str, str]:
    errors = {}
    if ("harvest_price" in row.values) != ("harvest_price_released" in row.values):
        absent = next(name for name in YEARS_OWN if name not in row.values)
        errors[absent] = "A harvest price and the date of its release go together."
    for name, beside in GOING_TOGETHER:
        if name in row.values and beside not in row.values:
            errors[beside] = f"This is needed beside “{value_labels(row.provisions)[name]}”."
    return errors


def check_terms(row: CountyTerms) -> None:
    crop = row.provisions
    errors = {}
    for order in DATE_ORDERS:
        given = [name for name in order if getattr(row, name)]
        for earlier, later in pairwise(given):
            if getattr(row, earlier) > getattr(row, later):
                errors[later] = (
                    f"{DATE_NAMES[later]} cannot come before {DATE_NAMES[earlier].lower()}, "
                    f"{day(getattr(row, earlier))}."
                )
    for name in DATE_NAMES:
        value = getattr(row, name)
        if value and abs(value.year - row.crop_year) > 1:
            errors[name] = f"{day(value)} is too far from crop year {row.crop_year}."
    if row.plan and row.plan not in crop.plans:
        errors["plan"] = f"{crop.name} is not insured under {row.plan}."
    errors |= _lone_values(row)
    for name in ("late_planting_rate", "premium_rate"):
        if name in row.values and Decimal(row.values[name]) == 1:
            errors[name] = "That is 100%. For one percent, write 1% or 0.01."
    if errors:
        raise ValidationError(errors)
    for model in value_models(crop):
        checked(model, declared_values(model, row.values))
    conditions.check(crop, row.crop_year, row.values)
    if len(crop.plans) == 1:
        row.plan = crop.plans[0]


def units_under(rows: Iterable[CountyTerms]) -> QuerySet[Unit]:
    counties: dict[tuple[str, int], set[County]] = defaultdict(set)
    for row in rows:
        counties[row.crop, row.crop_year].add(row.county)
    covered = Q(pk__in=[])
    for (crop, year), places in counties.items():
        states = {county.state for county in places if county.code == ALL_COUNTIES}
        where = Q(policy__county__in=places)
        if states:
            where |= Q(policy__county__state__in=states)
        covered |= where & Q(policy__crop=crop, policy__crop_year=year)
    return Unit.objects.filter(covered)


@transaction.atomic
@attributed()
def save_terms(rows: list[CountyTerms]) -> None:
    for row in rows:
        try:
            check_terms(row)
            row.validate_constraints()
        except ValidationError as error:
            if len(rows) == 1:
                raise
            where = f"{row.county}, {describe(row.type, row.practice)}"
            raise ValidationError([f"{where}: {message}" for message in error.messages]) from None
        row.save()
    mark_changed(units_under(rows), "The county's terms were changed")


@transaction.atomic
@attributed()
def remove_terms(row: CountyTerms) -> None:
    """Only while no field can rest on them, since a claim's review reads the row's history."""
    units = units_under([row])
    resting = units
    # A processing type's replanting is paid at another type's price, and fall planting in a county
    # moves the dates of all its other rows.
    is_fall = Period.FALL in (row.type.period, row.practice.period)
    if not row.provisions.contract_trait and not is_fall:
        # Of any type, since a field may be replanted to this one.
        resting = units.filter(Q(lines__practice=row.practice) | Q(lines__misreport__isnull=False))
    if row.plan:
        resting = resting.filter(policy__plan=row.plan)
    if unit := resting.select_related("policy").first():
        raise ValidationError(
            f"Policy {unit.policy.number} may rest on these terms, so they stay. Edit them instead."
        )
    row.delete()
    mark_changed(units, "The county's terms were changed")


def modelled_on(row: CountyTerms) -> CountyTerms:
    """An unsaved row with another's dates and values, for a further type or practice."""
    dates = {name: getattr(row, name) for name in DATE_NAMES}
    return CountyTerms(
        crop=row.crop,
        crop_year=row.crop_year,
        plan=row.plan,
        values=deepcopy(row.values),
        confirmed=row.confirmed,
        **dates,
    )


def restate(row: CountyTerms, changes: Mapping[str, Any]) -> bool:
    """Set dates and values from JSON, and say whether any of them differed."""
    differing = {
        name: value for name, value in changes.items() if not same(row.value_of(name), value)
    }
    for name, value in differing.items():
        row.set_value(name, value)
    return bool(differing)


def same(first: Any, second: Any) -> bool:
    """Equal as values: 5.0 and 5.00 are one price."""
    try:
        return bool(first == second or Decimal(first) == Decimal(second))
    except (ArithmeticError, TypeError, ValueError):
        return False


@transaction.atomic
@attributed()
def copy_forward(rows: QuerySet[CountyTerms]) -> int:
    """Copy rows to the next crop year, unconfirmed, where that year has none of its own."""
    identity = ("county_id", "crop", "plan", "type_id", "practice_id")
    originals = list(rows.filter(withdrawn=False).select_related("county"))
    next_years = {row.crop_year + 1 for row in originals}
    taken = set(
        CountyTerms.objects.filter(crop_year__in=next_years).values_list("crop_year", *identity)
    )
    copies = []
    for row in originals:
        if (row.crop_year + 1, *(getattr(row, name) for name in identity)) in taken:
            continue
        row.pk = None  # so that it is stored as a new row
        row.crop_year += 1
        row.confirmed = False
        row.imported = {}
        for name in YEARS_OWN:
            row.values.pop(name, None)
        for name in [*DATE_NAMES, *(name for name in row.values if name.endswith("_date"))]:
            if value := row.value_of(name):
                row.set_value(name, str(date.fromisoformat(value) + relativedelta(years=1)))
        conditions.move_on_a_year(row.provisions, row.values)
        copies.append(row)
    CountyTerms.objects.bulk_create(copies, batch_size=1000)
    mark_changed(units_under(copies), "The county's terms were copied from the year before")
    return len(copies)
