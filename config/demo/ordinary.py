"""A year of plain claims, which fill the charts. The latest are still under way."""

from collections.abc import Iterator
from itertools import cycle

from . import seasons
from .claiming import FarmWithALoss
from .farm import days
from .office import DemoOffice
from .playing import Story

A_YEAR = days(365)
# A farm has one policy for a crop, county and year, so each planting period has its own farms.
FARMS = {
    seasons.FLORIDA_FALL_CORN: ("Pahokee Produce", "Twenty Mile Farms", "South Bay Sweet Corn"),
    seasons.FLORIDA_WINTER_CORN: ("Lake Harbor Growers", "Torry Island Farms"),
    seasons.FLORIDA_SPRING_CORN: ("Bean City Farms", "Sand Cut Produce"),
    seasons.TEXAS_SUMMER_CABBAGE: ("Edinburg Greens", "Resaca Farms"),
    seasons.TEXAS_FALL_CABBAGE: ("Alamo Valley Produce", "Monte Alto Growers"),
    seasons.TEXAS_WINTER_CABBAGE: ("Delta Lake Farms", "La Blanca Vegetables"),
    seasons.NEW_YORK_SPRING_CABBAGE: ("Albion Acres", "Muckland Growers"),
    seasons.NEW_YORK_SUMMER_CABBAGE: ("Barre Center Greens", "Lakeshore Vegetables", "Kent Farms"),
    seasons.DAKOTA_CANOLA: ("Nekoma Seed Farm", "Osnabrock Grain", "Hannah Prairie Farms"),
    seasons.OKLAHOMA_CANOLA: ("Skeleton Creek Farms", "Waukomis Land and Cattle"),
    seasons.CALIFORNIA_COTTON: ("Tulare Basin Cotton", "Kettleman Ranch", "Stratford Pima"),
}


def stories(office: DemoOffice) -> Iterator[Story]:
    adjusters = cycle((office.colleague, office.adjuster, office.colleague))
    for season in seasons.around(office.today, *FARMS):
        if office.today - A_YEAR < season.harvest and season.part_way(0.4) < office.today:
            for name in FARMS[season.cropping]:
                yield plain_claim(FarmWithALoss(office, name, season, next(adjusters)))


def plain_claim(farm: FarmWithALoss) -> Story:
    chance = farm.chance
    acres = round(farm.figures.usual_acres * chance.uniform(0.6, 1.3))
    yield from farm.insure(farm.field(acres), level=chance.choice(("0.65", "0.70", "0.75")))
    yield from farm.suffer(before_harvest=chance.randint(19, 44))
    yield from farm.finish_harvest()
    yield farm.visit(farm.season.harvest + days(chance.randint(4, 18)))
    farm.harvest("1", chance.uniform(0.3, 0.62), days_picked=1)
    yield from farm.settle()
