"""One farm's policy in one season: when its steps are taken, and how it enters the book."""

from calendar import FRIDAY
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random
from typing import Any

from policies.book import acreage, underwriting
from policies.models import AcreageLine, CountyTerms, Policy, Policyholder, Unit, User

from . import land
from .crops import FIGURES
from .office import DemoOffice
from .playing import Story, Turn
from .seasons import Season

SEEDED_YEARS_AGO = 3


def days(count: int) -> timedelta:
    return timedelta(days=count)


def weekday(day: date) -> date:
    """The day itself, or the Friday before a weekend."""
    return day - days(max(day.weekday() - FRIDAY, 0))


class Farm:
    policy: Policy
    unit: Unit

    def __init__(
        self, office: DemoOffice, name: str, season: Season, adjuster: User | None
    ) -> None:
        self.office = office
        self.name = f"{name} (demo)"
        self.season = season
        self.adjuster = adjuster
        self.terms = office.terms(season)
        self.county = self.terms.county
        self.figures = FIGURES[season.cropping.crop]
        # Seeded, so that a farm's story is the same each time that the demo is made.
        self.chance = Random(name)

    @property
    def worker(self) -> User:
        return self.adjuster or self.office.supervisor

    def turn(self, day: date, hour: int, by: User) -> Turn:
        clock = time(hour, self.chance.randrange(50))
        return Turn(datetime.combine(day, clock, self.county.zone), by)

    def call(self, day: date) -> Turn:
        """Farmers ring on any day of the week."""
        return self.turn(day, 9, self.worker)

    def visit(self, day: date) -> Turn:
        return self.turn(weekday(day), 11, self.worker)

    def desk(self, day: date) -> Turn:
        return self.turn(weekday(day), 15, self.office.supervisor)

    def paperwork(self, day: date) -> Turn:
        return self.turn(weekday(day), 8, self.office.administrator)

    def field(self, acres: int = 0, terms: CountyTerms | None = None, **more: Any) -> AcreageLine:
        terms = terms or self.terms
        values: dict[str, Any] = {
            "type": terms.type,
            "practice": terms.practice,
            "acres": Decimal(acres or self.figures.usual_acres),
            "planted_on": self._planting_day(),
            "answers": dict(self.figures.answers),
        }
        if terms.provisions.insures_a_yield:
            values["approved_yield"] = self.figures.good_yield
        return AcreageLine(**values | more)

    def _planting_day(self) -> date:
        if self.season.is_annual:
            return self.season.begins - days(self.chance.randrange(4))
        return date(self.season.crop_year - SEEDED_YEARS_AGO, 9, 10)

    def insure(self, *fields: AcreageLine, level: str = "0.70", **elections: Any) -> Story:
        """Take out the policy, and after planting report one unit of these fields."""
        yield from self.apply(level, **elections)
        yield self.paperwork(self.season.begins + days(6))
        self.unit = self.report(*fields)

    def apply(self, level: str = "0.70", **elections: Any) -> Story:
        yield self.paperwork(self.season.dates["sales_closing_date"] - days(9))
        if self.figures.plan:
            elections.setdefault("plan", self.figures.plan)
        policy = Policy(
            number=f"DEMO-{1001 + Policy.objects.count()}",
            policyholder=self._policyholder(),
            crop=self.terms.crop,
            crop_year=self.season.crop_year,
            county=self.county,
            coverage_level=Decimal(level),
            **elections,
        )
        self.policy = underwriting.save_policy(policy)

    def _policyholder(self) -> Policyholder:
        if known := Policyholder.objects.filter(name=self.name).first():
            return known
        number = Policyholder.objects.count()
        holder = Policyholder(
            name=self.name,
            address=f"{10 * number + 10} Example Road, Anytown, {self.county.state}",
            phone=f"(202) 555-01{number % 100:02}",  # these numbers are set aside for fiction
        )
        return underwriting.save_policyholder(holder)

    def report(self, *fields: AcreageLine) -> Unit:
        """Enter a unit's acreage report today. With no fields, it has one of the usual size."""
        unit = Unit(
            policy=self.policy,
            number=f"{self.policy.units.count() + 1:04}-0000",
            adjuster=self.adjuster,
            acreage_reported_on=self.county.today(),
        )
        unit = underwriting.save_unit(unit)
        for number, line in enumerate(fields or [self.field()], start=1):
            line.unit = unit
            line.field = str(number)
            line.farm = line.farm or str(4100 + unit.pk)
            acreage.check_line(line)
            line.save()
        land.outline_fields(unit, place=self.office.units_in_county[self.county.pk])
        self.office.units_in_county[self.county.pk] += 1
        return unit
