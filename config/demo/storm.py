"""A made-up hailstorm yesterday evening, about which nobody has called, and a dry season."""

from datetime import datetime, time, timedelta
from decimal import Decimal

from claims.models import Feed, Hazard
from claims.upkeep.refresh import current_dossier
from claims.weather import attaching, places, watch
from claims.weather.contents import Contents, Report, Week
from claims.weather.drought_files import TUESDAY
from claims.weather.storing import Storing
from policies.models import Unit, User

from .builder import Builder

PUBLISHER = "Made up for the demo"
FARMS = {"Batavia Cabbage Growers": 2, "Elba Muck Farms": 1, "Stafford Vegetables": 1}
MILES_OFF = 3
DRY_WEEKS = 26


def hailstorm(builder: Builder, adjuster: User, colleague: User) -> None:
    row = builder.terms("Genesee, NY", "cabbage", "991", "212", price="12.50")
    field = {"row": row, "acres": Decimal(35), "approved_yield": Decimal(410)}
    units = []
    for farm, count in FARMS.items():
        policy = builder.policy(farm, row, "0.70")
        units += [builder.unit(policy, adjuster, field) for _ in range(count)]
    units.append(builder.unit(builder.policy("Oakfield Produce", row, "0.65"), colleague, field))
    units.append(builder.unit(builder.policy("Byron Kraut Farms", row, "0.75"), None, field))

    county = row.county
    evening = datetime.combine(county.today() - timedelta(days=1), time(18, 10), county.zone)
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


def dry_season(unit: Unit, adjuster: User) -> None:
    """It grows worse by the week, and its record is attached to the unit's claim."""
    county = unit.policy.county
    today = county.today()
    last_map = today - timedelta(days=(today.weekday() - TUESDAY) % 7)
    weeks = []
    for week in range(DRY_WEEKS):
        at_least = [min(max(12 * (week - 4 * level), 0), 100) for level in range(4)] + [0, 0]
        shares = [Decimal(at_least[level] - at_least[level + 1]) for level in range(5)]
        map_date = last_map - timedelta(weeks=DRY_WEEKS - 1 - week)
        weeks.append(Week(places.fips_of(county), map_date, shares))
    _store(Contents(Feed.Kind.DROUGHT, PUBLISHER, weeks=weeks))
    dossiers = current_dossier(unit.policy_id)
    claim = unit.claims.get()
    drought = attaching.nearby_of(dossiers, dossiers.claim(claim)).drought
    assert drought
    attaching.attach(claim, [drought["key"]], by=adjuster)


def _store(contents: Contents) -> None:
    lines = [PUBLISHER, *map(repr, [*contents.reports, *contents.weeks])]
    Storing(contents, f"demo-{contents.kind}.txt", "\n".join(lines).encode()).run()
