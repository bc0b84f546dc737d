"""The weather records near a claim's fields, in the periods of its causes."""

import hashlib
import math
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.utils import timezone

from appraisals.land import FieldLand, Land
from appraisals.models import CauseOfLoss
from claims.models import DroughtWeek, StormReport, StormWarning, WeatherFile, WeatherSettings
from claims.settling.exhibits import DROUGHT_LEVELS, Exhibit, Origin
from policies.models import AcreageLine
from policies.models.compiled import Batch
from policies.provisions.basic.causes import CAUSES, LASTING, Peril
from policies.provisions.wording import day, plural, shown_time, trimmed

from . import places, wording
from .calls import CAUSE_OF
from .matching import nearness
from .storms import Sighting

DAY = timedelta(days=1)
# How far back to look from a discovery, when nobody knows the day of the damage.
BEFORE_A_DISCOVERY = timedelta(days=14)
# A drought builds for months before it shows.
BEFORE_A_DROUGHT = timedelta(weeks=12)
MOST_WEEKS = 104
MOST_LISTED = 60


class Period(NamedTuple):
    first: date
    last: date


class Found(NamedTuple):
    sighting: Sighting
    # None if it was found by the county, or is a warning.
    miles: float | None
    # The nearest field, or the first under a warning. It is blank if it was found by the county.
    field: str


def period_of(cause: CauseOfLoss, *, cover_ends: date) -> Period | None:
    """The days in which to look for a cause's weather. None if it is undated or no weather.

    It is a day wider at each end, since a storm in the night has two dates.
    """
    if CAUSES[cause.code].peril not in (Peril.WEATHER, Peril.IRRIGATION):
        return None
    known_by = cause.known_by or cause.ended_on
    if not known_by:
        return None
    first = cause.occurred_on or known_by - BEFORE_A_DISCOVERY
    last = cause.ended_on or known_by
    if cause.code in LASTING and not cause.ended_on:
        last = max(last, cover_ends)
    return Period(first - DAY, last + DAY)


def _reports_in_a_county(first: datetime, last: datetime, fips: str) -> QuerySet[StormReport]:
    return StormReport.objects.filter(occurred_at__range=(first, last), fips=fips).exclude(fips="")


def _reports_in_a_box(
    first: datetime, last: datetime, west: float, south: float, east: float, north: float
) -> QuerySet[StormReport]:
    return StormReport.objects.filter(
        occurred_at__range=(first, last),
        latitude__range=(south, north),
        longitude__range=(west, east),
    )


def _warnings(first: datetime, last: datetime, counties: list[str]) -> QuerySet[StormWarning]:
    return StormWarning.objects.filter(
        occurred_at__lte=last, ends_at__gte=first, counties__contains=counties
    )


def _drought_weeks(first: date, last: date, fips: str) -> QuerySet[DroughtWeek]:
    weeks = DroughtWeek.objects.filter(fips=fips, map_date__range=(first, last))
    return weeks.order_by("-map_date")[:MOST_WEEKS]


class Nearby:
    def __init__(self, land: Land, causes: Sequence[CauseOfLoss]) -> None:
        self.land = land
        self.causes = causes
        self.county = land.file.policy.county
        self.fips = places.fips_of(self.county)
        cover_ends = self._cover_ends()
        periods = (period_of(cause, cover_ends=cover_ends) for cause in causes)
        self.periods = sorted(set(filter(None, periods)))
        self.within = WeatherSettings.current().miles
        self._read()

    def _cover_ends(self) -> date:
        file = self.land.file
        ends = [file.terms(each.line).date("end_of_insurance_date") for each in self.land.fields]
        last = max(filter(None, ends), default=date(file.policy.crop_year, 12, 31))
        return min(last, self.county.today())

    def _read(self) -> None:
        self._records: list[list[Any]] = []
        self._latest_weeks: list[DroughtWeek] = []
        if not self.periods:
            return
        box = self._box()
        with Batch() as batch:
            for first, last in self._moments():
                self._records.append(batch.rows(_reports_in_a_county, first, last, self.fips))
                if box:
                    self._records.append(batch.rows(_reports_in_a_box, first, last, *box))
                begun_by = min(last, timezone.now())
                self._records.append(batch.rows(_warnings, first, begun_by, [self.fips]))
            since = self.periods[0].first - BEFORE_A_DROUGHT
            until = max(each.last for each in self.periods)
            self._latest_weeks = batch.rows(_drought_weeks, since, until, self.fips)

    @property
    def exhibits(self) -> list[Exhibit]:
        if self.drought:
            return [self.drought, *self.storm_records]
        return list(self.storm_records)

    # Reports and warnings

    @cached_property
    def _found(self) -> list[Found]:
        """Those of the claim's own causes first, then the nearest."""
        records = dict.fromkeys(chain(*self._records))
        found = filter(None, (self._place(Sighting(record)) for record in records))
        codes = {cause.code for cause in self.causes}

        def rank(each: Found) -> tuple[object, ...]:
            sighting = each.sighting
            is_of_another_cause = CAUSE_OF[sighting.record.kind] not in codes
            miles = math.inf if each.miles is None else each.miles
            return (
                is_of_another_cause,
                bool(sighting.warning),
                miles,
                sighting.at,
                sighting.record.pk,
            )

        return sorted(found, key=rank)

    @cached_property
    def storm_records(self) -> list[Exhibit]:
        listed = self._found[:MOST_LISTED]
        origins = self._origins(pk for each in listed for pk in _file_ids(each.sighting.record))
        return [self._exhibit(each, origins) for each in listed]

    @property
    def unlisted(self) -> int:
        return len(self._found[MOST_LISTED:])

    def _moments(self) -> list[tuple[datetime, datetime]]:
        zone = self.county.zone
        return [
            (datetime.combine(first, time.min, zone), datetime.combine(last, time.max, zone))
            for first, last in self.periods
        ]

    @cached_property
    def _mapped(self) -> list[FieldLand]:
        return [each for each in self.land.fields if each.boundary]

    def _box(self) -> tuple[float, float, float, float] | None:
        boxes = [each.boundary.outline.bounds for each in self._mapped if each.boundary]
        if not boxes:
            return None
        return places.widened(places.around(boxes), float(self.within))

    def _place(self, sighting: Sighting) -> Found | None:
        """A report in the county is listed at any distance, since so few are made."""
        by_county = Found(sighting, None, "")
        if sighting.is_for_whole_counties:
            return by_county
        reached = []
        for field in self._mapped:
            assert field.boundary
            if near := nearness(sighting, field.boundary.outline.bounds, math.inf):
                reached.append(Found(sighting, near.miles, field.name))
        nearest = min(reached, key=lambda each: each.miles or 0, default=None)
        is_in_the_county = self.fips in sighting.counties
        if nearest and (nearest.miles or 0) <= self.within:
            return nearest
        if not is_in_the_county:
            return None
        if len(self._mapped) < len(self.land.fields):
            return by_county
        return nearest

    def _exhibit(self, found: Found, origins: dict[int, Origin]) -> Exhibit:
        record = found.sighting.record
        what = wording.sentence_case(
            wording.weather(record.kind, record.size, found.sighting.warning)
        )
        when = shown_time(record.occurred_at.astimezone(self.county.zone))
        where = f"field {found.field}" if found.field else str(self.county)
        if isinstance(record, StormWarning):
            until = shown_time(record.ends_at.astimezone(self.county.zone))
            if found.sighting.shape and not found.field:
                where = f"part of {where}"
            key = f"warning-{record.number[-60:]}-{record.occurred_at:%Y%m%d%H%M}"
            words = f"{what} covered {where}, until {until}"
            remarks = f"It is a forecast, number {record.number}."
        else:
            away = "in" if found.miles is None else f"{wording.distance([found.miles])} from"
            key = f"report-{record.pk}"
            words = f"{what} was reported {away} {where}"
            position = f"{trimmed(record.latitude)}, {trimmed(record.longitude)}"
            place = f"{record.place} ({position})" if record.place else position
            remarks = f"At {place}. {record.remarks}".strip()
        own = [origins[pk] for pk in _file_ids(record)]
        return Exhibit(key=key, when=when, words=words, remarks=remarks, origins=own)

    # Drought

    @property
    def weeks(self) -> list[DroughtWeek]:
        return self._latest_weeks[::-1]

    @cached_property
    def drought(self) -> Exhibit | None:
        weeks = self.weeks
        if not weeks:
            return None
        origins = self._origins(week.file_id for week in weeks)
        figures = repr([(week.map_date, week.shares) for week in weeks]).encode()
        span = (weeks[-1].map_date - weeks[0].map_date).days // 7 + 1
        gaps = span - len(weeks)
        remarks = f"The maps of {plural(gaps, 'week')} between are not on file." if gaps else ""
        return Exhibit(
            key=f"drought-{hashlib.sha256(figures).hexdigest()[:16]}",
            when=f"{day(weeks[0].map_date)} to {day(weeks[-1].map_date)}",
            words=drought_in_words(str(self.county), weeks),
            remarks=remarks,
            origins=list(origins.values()),
            weeks=[
                {"map_date": day(week.map_date), "shares": [str(each) for each in week.shares]}
                for week in weeks
            ],
        )

    def was_dry_at_planting(self, line: AcreageLine) -> bool:
        """Whether a map showed dryness on the final planting date or in the late period."""
        file = self.land.file
        final = file.insurability(line).prevented_final_date()
        if not final:
            return False
        last = final + DAY * file.terms(line).late_period
        in_force = [week for week in self.weeks if final - 7 * DAY < week.map_date <= last]
        return any(any(week.shares) for week in in_force)

    def _origins(self, ids: Iterable[int]) -> dict[int, Origin]:
        wanted = set(ids)
        if not wanted:
            return {}
        files = WeatherFile.objects.filter(pk__in=wanted).defer("gzipped").order_by("pk")
        return {
            file.pk: Origin(
                id=file.pk,
                name=file.name,
                publisher=file.publisher,
                loaded=day(file.loaded_at.astimezone(self.county.zone)),
                sha256=file.sha256,
            )
            for file in files
        }


def _file_ids(record: StormReport | StormWarning) -> list[int]:
    if isinstance(record, StormReport):
        return [record.file_id]
    return sorted({message["file"] for message in record.messages.values()})


def drought_in_words(county: str, weeks: Sequence[DroughtWeek]) -> str:
    """A sentence on how many of the weeks were dry, and on the worst of them."""
    worst = max(weeks, key=lambda week: week.shares[::-1])
    maps = plural(len(weeks), "weekly map")
    if not any(worst.shares):
        return f"{county} was not shown as dry on any of {maps}"
    level = max(place for place, share in enumerate(worst.shares) if share)
    if level:
        state = "in drought"
        counted = [week for week in weeks if any(week.shares[1:])]
    else:  # D0 is dryness, and not yet drought
        state = "abnormally dry"
        counted = [week for week in weeks if any(week.shares)]
    return (
        f"Some of {county} was {state} on {len(counted)} of {maps}. At the worst, on "
        f"{day(worst.map_date)}, {trimmed(worst.shares[level])}% was {DROUGHT_LEVELS[level]}"
    )
