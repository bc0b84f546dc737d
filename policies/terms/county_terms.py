"""County terms: which dates and values apply, and changing them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet

from policies.formats.facts import Fact, checked, facts_asked, facts_of
from policies.models import (
    County,
    CountyTerms,
    CropType,
    EditionPin,
    Offer,
    Practice,
    QualityTable,
    Unit,
    compiled,
)
from policies.models.attribution import attributed
from policies.models.compiled import Batch
from policies.models.counties import ALL_COUNTIES
from policies.models.locks import mark_changed
from policies.models.terms import describe
from policies.provisions import CROPS, CaseError
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES, Dated, Period, Setting
from policies.provisions.basic.facts import Source
from policies.provisions.basic.insurability import declared_values
from policies.provisions.wording import day, dollars

from . import conditions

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

# A line's own, each with what sets it.
OWN_PRICES = {"agreed_price": "written agreement", "contract_price": "contract"}

Place = tuple[County, str, int]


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


@dataclass
class ResolvedTerms:
    """What applies to one type and practice: the county's rows over the Crop Provisions."""

    crop: Crop
    name: str
    setting: Setting
    edition: int | None
    rows: list[CountyTerms]
    dates: dict[str, Dated]
    values: dict[str, Any]
    unit_structures: list[str] | None
    # The county's own, where these are one line's.
    base: "ResolvedTerms | None" = None

    @property
    def confirmed(self) -> bool:
        return all(row.confirmed for row in self.rows)

    def date(self, name: str) -> date | None:
        if name in self.dates:
            return self.dates[name].date
        return None

    @property
    def known_dates(self) -> list[tuple[str, Dated]]:
        return [
            (label, self.dates[name]) for name, label in DATE_NAMES.items() if name in self.dates
        ]

    @property
    def late_planting_days(self) -> int | None:
        final = self.date("final_planting_date")
        last = self.date("late_planting_end_date")
        if final and last:
            return max((last - final).days, 0)
        return None

    @property
    def lacks_release_date(self) -> bool:
        """RMA's file can give a harvest price alone, but deadlines run from its release."""
        return "harvest_price" in self.values and "harvest_price_released" not in self.values

    @property
    def late_period(self) -> int:
        """Its length in days: the county's, or else that of the Crop Provisions."""
        own = self.late_planting_days
        if own is not None:
            return own
        in_steps = sum(int(step["days"]) for step in self.values.get("late_planting_steps", ()))
        return in_steps or getattr(self.crop.rules, "late_planting_days", 0)

    def for_line(self, answers: Mapping[str, Any]) -> "ResolvedTerms":
        """With a price of the line's own, and what its answers to the conditions change."""
        prices = {name: answers[name] for name in OWN_PRICES if name in answers}
        changes = conditions.other_terms(self.crop, self.values, answers)
        if not prices and not changes:
            return self
        dates = dict(self.dates)
        name = self.name
        if final := changes.pop("final_planting_date", None):
            dates |= _moved_planting(date.fromisoformat(final), self.late_planting_days)
        for key, price in prices.items():
            name += f", at {dollars(Decimal(price))} by {OWN_PRICES[key]}"
        values = {**self.values, **changes, **prices}
        return replace(self, name=name, dates=dates, values=values, base=self)

    @property
    def line_keys(self) -> dict[str, Any]:
        """Those of its terms that are the line's own, as a case has them."""
        if not self.base:
            return {}
        own = self._all_values()
        usual = self.base._all_values()
        return {
            name: own[name] for name in conditions.OF_A_LINE if own.get(name) != usual.get(name)
        }

    @cached_property
    def for_case(self) -> dict[str, Any]:
        if self.base:
            prices = {name: self.values[name] for name in OWN_PRICES if name in self.values}
            return self.base.for_case | prices
        model = self.crop.terms
        found = self._all_values()
        idle = [name for name, beside in model.only_with.items() if beside not in found]
        return {
            k: v
            for k, v in declared_values(model, found).items()
            if v is not None and k not in idle
        }

    def _all_values(self) -> dict[str, Any]:
        return {
            **{name: dated.date.isoformat() for name, dated in self.dates.items()},
            "late_planting_days": self.late_planting_days,
            "irrigated": self.setting.irrigated,
            **self.values,
            **self.crop.traits(self.setting),
        }


def _moved_planting(final: date, late_days: int | None) -> dict[str, Dated]:
    """The late planting period keeps its length."""
    moved = {"final_planting_date": final}
    if late_days is not None:
        moved["late_planting_end_date"] = final + timedelta(days=late_days)
    source = "A condition of the county's"
    return {name: Dated(when, source, from_provisions=False) for name, when in moved.items()}


def _state_wide_counties(states: set[str]) -> QuerySet[County, tuple[str, int]]:
    return County.objects.filter(state__in=states, code=ALL_COUNTIES).values_list("state", "pk")


def _rows_in(counties: Any, crops: set[str], years: set[int]) -> QuerySet[CountyTerms]:
    rows = CountyTerms.objects.filter(county__in=counties, crop__in=crops, crop_year__in=years)
    return rows.select_related("county", "type", "practice")


def _state_wide_rows(
    states: set[str], but: set[int], crops: set[str], years: set[int]
) -> QuerySet[CountyTerms]:
    everywhere = County.objects.filter(state__in=states, code=ALL_COUNTIES).exclude(pk__in=but)
    return _rows_in(everywhere, crops, years)


def _pins_of(crops: set[str], years: set[int]) -> QuerySet[EditionPin]:
    return EditionPin.objects.filter(crop__in=crops, crop_year__in=years)


def _offers_in(
    states: set[str], codes: set[str], crops: set[str], years: set[int]
) -> QuerySet[Offer]:
    return Offer.objects.filter(
        state__in=states, county_code__in=codes, crop__in=crops, crop_year__in=years
    )


def _quality_tables(ids: set[Any], years: set[int]) -> QuerySet[QualityTable]:
    return QualityTable.objects.filter(quality_id__in=ids, crop_year__in=years)


class TermsBook:
    """The terms of some counties, crops and years, loaded together."""

    def __init__(self, places: Iterable[Place]) -> None:
        wanted = set(places)
        years = {year for _, _, year in wanted}
        crops = {crop for _, crop, _ in wanted}
        counties = {county for county, _, _ in wanted}
        states = {county.state for county in counties}
        codes = {county.code for county in counties if county.code}
        with Batch() as batch:
            state_wide = batch.rows(_state_wide_counties, states)
            rows = batch.rows(_rows_in, counties, crops, years)
            state_wide_rows = batch.rows(_state_wide_rows, states, counties, crops, years)
            self.pins = batch.rows(_pins_of, crops, years)
            offers = batch.rows(_offers_in, states, codes, crops, years)
        self._state_wide = dict(state_wide)
        self._rows: dict[tuple[int, str, int], list[CountyTerms]] = defaultdict(list)
        for row in (*state_wide_rows, *rows):
            self._rows[row.county_id, row.crop, row.crop_year].append(row)
        self._offers = {
            (o.state, o.county_code, o.crop, o.crop_year, o.plan, o.type_code, o.practice_code): o
            for o in offers
        }
        table_ids = {offer.quality_id for offer in offers if offer.quality_id}
        self._quality = {
            (table.crop_year, table.quality_id): table.rows
            for table in (compiled.rows(_quality_tables, table_ids, years) if table_ids else [])
        }
        self._resolved: dict[tuple[Any, ...], ResolvedTerms] = {}

    def rows(self, place: Place) -> list[CountyTerms]:
        """The state's rows for all counties, then the county's own."""
        return [row for row in self.rows_ever(place) if not row.withdrawn]

    def rows_ever(self, place: Place) -> list[CountyTerms]:
        county, crop, year = place
        state_wide = self._state_wide.get(county.state, 0)
        own = self._rows[county.pk, crop, year]
        if state_wide == county.pk:
            return own
        return self._rows[state_wide, crop, year] + own

    def forget(self) -> None:
        """After its rows were changed in memory."""
        self._resolved.clear()

    def terms(
        self, place: Place, plan: str, crop_type: CropType, practice: Practice
    ) -> ResolvedTerms:
        key = (place[0].pk, *place[1:], plan, crop_type.pk, practice.pk)
        if key not in self._resolved:
            self._resolved[key] = self._resolve(place, plan, crop_type, practice)
        return self._resolved[key]

    def _resolve(
        self, place: Place, plan: str, crop_type: CropType, practice: Practice
    ) -> ResolvedTerms:
        county, crop_key, year = place
        crop = CROPS[crop_key]
        offered = self.rows(place)
        has_fall = any(Period.FALL in (row.type.period, row.practice.period) for row in offered)
        setting = Setting(
            crop_year=year,
            state=county.state,
            county=county.name,
            type=crop_type.name,
            practice=practice.name,
            county_has_fall_planting=has_fall,
            type_traits=crop_type.known_traits,
            practice_traits=practice.known_traits,
        )
        edition = self._edition(crop, setting)
        rows = [
            row
            for row in offered
            if (row.type_id, row.practice_id) == (crop_type.pk, practice.pk)
            and row.plan in ("", plan)
        ]
        rows.sort(key=lambda row: (row.county_id == county.pk, row.plan != ""))

        dates = crop.provision_dates(setting, edition) if edition else {}
        offer = self._offers.get(
            (county.state, county.code, crop_key, year, plan, crop_type.code, practice.code)
        )
        quality = offer and self._quality.get((year, offer.quality_id))
        values: dict[str, Any] = {"quality_table": quality} if quality else {}
        for row in rows:
            values |= row.values | conditions.merged(values, row.values)
            for name in DATE_NAMES:
                if value := getattr(row, name):
                    dates[name] = Dated(value, row.source_of(name), from_provisions=False)
        structures = offer.unit_structures if offer else None
        name = describe(crop_type, practice)
        return ResolvedTerms(crop, name, setting, edition, rows, dates, values, structures)

    def _edition(self, crop: Crop, setting: Setting) -> int | None:
        place = (setting.state, crop.key, setting.crop_year)
        for pin in self.pins:
            if (pin.state, pin.crop, pin.crop_year) == place:
                return pin.edition
        try:
            return crop.edition_in(setting).year
        except CaseError:
            return None


def terms_of(row: CountyTerms) -> ResolvedTerms:
    place = (row.county, row.crop, row.crop_year)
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
        if (value := getattr(row, name)) and abs(value.year - row.crop_year) > 1:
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
    found = Q(pk__in=[])
    for (crop, year), places in counties.items():
        states = {county.state for county in places if county.code == ALL_COUNTIES}
        where = Q(policy__county__in=places)
        if states:
            where |= Q(policy__county__state__in=states)
        found |= where & Q(policy__crop=crop, policy__crop_year=year)
    return Unit.objects.filter(found)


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
        row.pk, row.crop_year, row.confirmed, row.imported = None, row.crop_year + 1, False, {}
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
