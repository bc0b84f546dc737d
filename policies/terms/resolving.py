"""Which dates and values apply to a type and practice, or to one line of acreage."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from policies.models import (
    County,
    CountyTerms,
    CropType,
    EditionPin,
    Offer,
    Practice,
    QualityTable,
    compiled,
)
from policies.models.compiled import Batch
from policies.models.counties import ALL_COUNTIES
from policies.models.terms import describe
from policies.provisions import CROPS, CaseError
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES, Dated, Period, Setting
from policies.provisions.basic.insurability import declared_values
from policies.provisions.wording import dollars

from . import conditions

# A line's own prices, each with what sets it.
OWN_PRICES = {"agreed_price": "written agreement", "contract_price": "contract"}

Place = tuple[County, str, int]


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
        values = self._all_values()
        idle = [name for name, beside in model.only_with.items() if beside not in values]
        return {
            name: value
            for name, value in declared_values(model, values).items()
            if value is not None and name not in idle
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


def _offer_key(offer: Offer) -> tuple[Any, ...]:
    place = (offer.state, offer.county_code, offer.crop, offer.crop_year)
    return (*place, offer.plan, offer.type_code, offer.practice_code)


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
        self._offers = {_offer_key(offer): offer for offer in offers}
        self._quality = {}
        if table_ids := {offer.quality_id for offer in offers if offer.quality_id}:
            for table in compiled.rows(_quality_tables, table_ids, years):
                self._quality[table.crop_year, table.quality_id] = table.rows
        self._resolved: dict[tuple[Any, ...], ResolvedTerms] = {}

    def rows(self, place: Place) -> list[CountyTerms]:
        """The state's rows for all counties, then the county's own."""
        return [row for row in self.rows_ever(place) if not row.withdrawn]

    def rows_ever(self, place: Place) -> list[CountyTerms]:
        """As `rows`, with those that RMA has withdrawn."""
        county, crop, year = place
        state_wide = self._state_wide.get(county.state, 0)
        own = self._rows[county.pk, crop, year]
        if state_wide == county.pk:
            return own
        return self._rows[state_wide, crop, year] + own

    def forget(self) -> None:
        """Drop what was resolved, after its rows were changed in memory."""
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
        # A later row overrules: the county's over the state's, and one plan's over all plans'.
        rows.sort(key=lambda row: (row.county_id == county.pk, row.plan != ""))

        dates = crop.provision_dates(setting, edition) if edition else {}
        offer = self._offers.get(
            (county.state, county.code, crop_key, year, plan, crop_type.code, practice.code)
        )
        values: dict[str, Any] = {}
        structures = None
        if offer:
            structures = offer.unit_structures
            if quality := self._quality.get((year, offer.quality_id)):
                values["quality_table"] = quality
        for row in rows:
            values |= row.values | conditions.merged(values, row.values)
            for name in DATE_NAMES:
                if value := getattr(row, name):
                    dates[name] = Dated(value, row.source_of(name), from_provisions=False)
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
