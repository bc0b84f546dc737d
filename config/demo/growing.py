"""Claims on whatever is in the ground today. They supply the live deadlines."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import cycle

from django.utils import timezone

from claims import lifecycle

from .claiming import FarmWithALoss
from .farm import days
from .office import DemoOffice
from .playing import Story
from .seasons import growing_on

# Of its 72 hours, a draft has used at least this many.
NEARLY_UP = timedelta(hours=52)
MORNING = 7
EVENING = 17


def stories(office: DemoOffice) -> Iterator[Story]:
    growing = growing_on(office.today)
    yield deferred(FarmWithALoss(office, "Three Wells Farm", growing[0], office.adjuster))
    yield destroyed(FarmWithALoss(office, "Harlow Brothers", growing[0], office.adjuster))
    # The rest are spread over every crop that is growing.
    season = cycle(reversed(growing))
    yield told_late(FarmWithALoss(office, "Windmill Flats", next(season), office.adjuster))
    yield never_confirmed(FarmWithALoss(office, "Long Furrow", next(season), office.adjuster))
    yield draft(FarmWithALoss(office, "Cottonwood Bend", next(season), office.adjuster))
    yield just_reported(FarmWithALoss(office, "Section Line Farms", next(season), None))


def draft(farm: FarmWithALoss) -> Story:
    """A notice was begun and not filed, and its 72 hours are nearly up."""
    found = _last_daylight((timezone.now() - NEARLY_UP).astimezone(farm.county.zone))
    yield from farm.insure()
    farm.report()  # a second unit, with no loss
    yield farm.turn(found.date(), found.hour + 1, farm.worker)
    farm.give_notice(found=found, received_at=None, contacted_at=None)


def _last_daylight(moment: datetime) -> datetime:
    day = moment.date()
    hour = min(moment.hour, EVENING)
    if hour < MORNING:
        day -= days(1)
        hour = EVENING
    return datetime.combine(day, time(hour), moment.tzinfo)


def just_reported(farm: FarmWithALoss) -> Story:
    """Taken by telephone yesterday, on a unit that has no adjuster yet."""
    yield from farm.insure()
    yield farm.call(farm.office.ago(1))
    farm.give_notice(method="telephone", contacted_at=None)


def told_late(farm: FarmWithALoss) -> Story:
    """Reported nine days after it was found, so it waits for a finding."""
    yield from farm.insure()
    yield farm.call(farm.office.ago(4))
    found = datetime.combine(farm.office.ago(13), time(8), farm.county.zone)
    farm.give_notice(found=found)


def never_confirmed(farm: FarmWithALoss) -> Story:
    """Told of by telephone, and the 15 days to confirm it in writing have run out."""
    yield from farm.insure()
    yield farm.call(farm.office.ago(21))
    farm.give_notice(method="telephone")
    yield farm.visit(farm.office.ago(17))
    farm.inspect("The low end is worst. The rest may recover.", standing=0.7)


def deferred(farm: FarmWithALoss) -> Story:
    yield from farm.insure()
    yield farm.call(farm.office.ago(13))
    farm.give_notice()
    yield farm.visit(farm.office.ago(10))
    farm.inspect("Leaves are damaged, but the growing points are sound.", standing=0.6)
    reason = "The crop may yet recover. It waits for the harvest."
    lifecycle.defer(farm.claim, returns_on=farm.season.harvest, reason=reason)


def destroyed(farm: FarmWithALoss) -> Story:
    """Part of a field was disked before the adjuster came, which leaves questions open."""
    acres = farm.figures.usual_acres
    yield from farm.insure(farm.field(acres), farm.field(acres // 2))
    yield farm.call(farm.office.ago(7))
    farm.give_notice()
    yield farm.visit(farm.office.ago(3))
    farm.inspect("The south end of field 1 has been disked.", standing=0.35)
    farm.happened("1", "torn_out", acres=acres // 5, on=farm.office.ago(6))
