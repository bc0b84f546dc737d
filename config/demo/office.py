"""The demo's staff, and the county terms that its administrator keeps."""

from collections import Counter
from datetime import date, datetime, time, timedelta
from itertools import count
from typing import Any

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from policies.formats.facts import given
from policies.models import CountyTerms, CropType, Office, Practice, Role, User
from policies.terms import county_terms
from policies.terms.counties import find_county

from .crops import FIGURES
from .playing import Story, Turn
from .seasons import Season

ENTERED_BEFORE_CLOSING = timedelta(days=30)
LATE_PLANTING = timedelta(days=15)
PRICE_RELEASED_AFTER_HARVEST = timedelta(days=34)
HARVEST_PRICE = "0.245"


class DemoOffice:
    def __init__(self, password: str) -> None:
        office = Office.current()
        office.name = "Demo Crop Claims Office"
        office.is_demo = True
        office.save()
        # Today in the farthest west, so that yesterday is over in every county.
        self.today = (timezone.now() - timedelta(hours=8)).date()
        self._password = make_password(password)
        self.administrator = self._hire("administrator", Role.ADMINISTRATOR)
        self.supervisor = self._hire("supervisor", Role.SUPERVISOR, approval_limit=500_000)
        self.second = self._hire("supervisor2", Role.SUPERVISOR, approval_limit=1_000_000)
        self.adjuster = self._hire("adjuster", Role.ADJUSTER, supervisor=self.supervisor)
        self.colleague = self._hire("adjuster2", Role.ADJUSTER, supervisor=self.supervisor)
        self.ticket_numbers = count(7001)
        self.check_numbers = count(501)
        self.units_in_county: Counter[int] = Counter()
        self._terms: dict[Season, CountyTerms] = {}

    def _hire(self, username: str, role: Role, **fields: Any) -> User:
        return User.objects.create(
            username=username,
            name=f"Demo {username.replace('2', ' Two').title()}",
            email=f"{username}@example.com",
            password=self._password,
            role=role,
            is_demo=True,
            **fields,
        )

    def ago(self, days: int) -> date:
        return self.today - timedelta(days=days)

    def terms(self, season: Season, **values: str) -> CountyTerms:
        """The season's row, which `keeping_terms` saves in time for its first policy."""
        if season not in self._terms:
            self._terms[season] = _new_terms(season, values)
        return self._terms[season]

    def keeping_terms(self) -> list[Story]:
        return [self._keep(season, row) for season, row in self._terms.items()]

    def _keep(self, season: Season, row: CountyTerms) -> Story:
        def morning(day: date) -> Turn:
            return Turn(datetime.combine(day, time(9), row.county.zone), self.administrator)

        yield morning(season.dates["sales_closing_date"] - ENTERED_BEFORE_CLOSING)
        county_terms.save_terms([row])
        if "harvest_price" in county_terms.value_facts(row.provisions):
            released = season.harvest + PRICE_RELEASED_AFTER_HARVEST
            yield morning(released)
            price = {"harvest_price": HARVEST_PRICE, "harvest_price_released": released}
            county_terms.restate(row, given(price))
            county_terms.save_terms([row])


def _new_terms(season: Season, values: dict[str, str]) -> CountyTerms:
    cropping = season.cropping
    row = CountyTerms(
        crop_year=season.crop_year,
        county=find_county(cropping.county),
        crop=cropping.crop,
        type=CropType.objects.get(crop=cropping.crop, code=cropping.type),
        practice=Practice.objects.get(crop=cropping.crop, code=cropping.practice),
    )
    dates = season.dates
    if season.is_annual:
        dates["late_planting_end_date"] = dates["final_planting_date"] + LATE_PLANTING
    dates = {name: day for name, day in dates.items() if name in row.provisions.date_names}
    county_terms.restate(row, given({**dates, **FIGURES[cropping.crop].terms, **values}))
    return row
