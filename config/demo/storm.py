"""A made-up hailstorm yesterday evening, about which nobody has called, and a dry season."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal

from claims.models import Feed, Hazard
from claims.upkeep.refresh import current_dossier
from claims.weather import attaching, places, watch
from claims.weather.contents import Contents, Report, Week
from claims.weather.drought_files import TUESDAY
from claims.weather.storing import Storing
from policies.models import Unit

from .claiming import FarmWithALoss
from .farm import Farm
from .office import DemoOffice
from .playing import Story
from .seasons import Season, growing_on

PUBLISHER = "Made up for the demo"
MILES_OFF = 3
DRY_WEEKS = 26


def _season(office: DemoOffice) -> Season:
    """A county of its own, so that the storm comes near no other story."""
    season = growing_on(office.today)[0]
    return season.but(county=season.cropping.next_county)


def stories(office: DemoOffice) -> Iterator[Story]:
    season = _season(office)
    yield _two_units(Farm(office, "Four Corners Growers", season, office.adjuster))
    yield Farm(office, "Eastview Farms", season, office.adjuster).insure()
    yield Farm(office, "Stafford and Sons", season, office.adjuster).insure()
    yield Farm(office, "Oakfield Partners", season, office.colleague).insure()
    yield Farm(office, "Byron Road Farms", season, None).insure()


def _two_units(farm: Farm) -> Story:
    yield from farm.insure()
    farm.report()


def hail_falls(office: DemoOffice) -> None:
    county = office.terms(_season(office)).county
    evening = datetime.combine(county.today() - timedelta(days=1), time(18, 10), county.zone)
    units = Unit.objects.filter(policy__county=county).order_by("pk")
    reports = [
        _report_near(unit, evening + timedelta(minutes=4 * place))
        for place, unit in enumerate(units)
    ]
    _store(Contents(Feed.Kind.REPORTS, PUBLISHER, reports=reports))
    watch.watch(wait=True)


def _report_near(unit: Unit, moment: datetime) -> Report:
    west, south, _, _ = unit.lines.get().boundary.outline.bounds
    latitude = south - MILES_OFF / places.MILES_PER_DEGREE
    return Report(
        Hazard.HAIL,
        moment,
        Decimal("1.75"),
        round(Decimal(latitude), 2),
        round(Decimal(west), 2),
        state=unit.policy.county.state,
        remarks="This report is made up.",
    )


def dry_season(farm: FarmWithALoss) -> None:
    """It grows worse by the week, and its record is attached to the unit's claim."""
    county = farm.county
    today = county.today()
    last_map = today - timedelta(days=(today.weekday() - TUESDAY) % 7)
    weeks = []
    for week in range(DRY_WEEKS):
        at_least = [min(max(12 * (week - 4 * level), 0), 100) for level in range(4)] + [0, 0]
        shares = [Decimal(at_least[level] - at_least[level + 1]) for level in range(5)]
        map_date = last_map - timedelta(weeks=DRY_WEEKS - 1 - week)
        weeks.append(Week(places.fips_of(county), map_date, shares))
    _store(Contents(Feed.Kind.DROUGHT, PUBLISHER, weeks=weeks))
    dossiers = current_dossier(farm.policy.pk)
    claim = farm.claim
    drought = attaching.nearby_of(dossiers, dossiers.claim(claim)).drought
    assert drought
    attaching.attach(claim, [drought["key"]], by=farm.worker)


def _store(contents: Contents) -> None:
    lines = [PUBLISHER, *map(repr, [*contents.reports, *contents.weeks])]
    Storing(contents, f"demo-{contents.kind}.txt", "\n".join(lines).encode()).run()
