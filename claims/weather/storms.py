"""Gathering reports and warnings into storms."""

from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db import transaction
from django.utils import timezone
from shapely import MultiPolygon

from claims.models import Hazard, Storm, StormReport, StormWarning
from policies.formats.geometry import from_geojson
from policies.models import bulk
from policies.models.boundaries import Bounds

from . import places
from .storing import lock_records

NEAR_IN_MILES = 60
NEAR_IN_TIME = timedelta(hours=6)
LONGEST_STORM = timedelta(hours=30)
BATCH = 5000


class Sighting:
    """A report or a warning, by where and when it was."""

    def __init__(self, record: StormReport | StormWarning) -> None:
        self.record = record
        self.at = record.occurred_at
        if isinstance(record, StormWarning):
            self.warning = record.title
            self.counties = record.counties
            self.until = record.ends_at
        else:
            self.warning = ""
            self.counties = [record.fips]
            self.until = self.at

    @cached_property
    def shape(self) -> MultiPolygon | None:
        """A warning's own, unless it is for whole counties."""
        if isinstance(self.record, StormWarning) and self.record.geometry and self.counties:
            return from_geojson(self.record.geometry)
        return None

    @property
    def is_for_whole_counties(self) -> bool:
        return bool(self.warning) and not self.shape

    @cached_property
    def bounds(self) -> Bounds | None:
        if isinstance(self.record, StormReport):
            east = float(self.record.longitude)
            north = float(self.record.latitude)
            return east, north, east, north
        if self.shape:
            return self.shape.bounds
        areas = (places.area_of(fips) for fips in self.counties)
        boxes = [area.shape.bounds for area in areas if area]
        if not boxes:
            return None
        return places.around(boxes)


def sightings_of(storm: Storm) -> list[Sighting]:
    records: list[Any] = [
        *storm.stormreports.defer("remarks"),
        *storm.stormwarnings.defer("messages"),
    ]
    return sorted(map(Sighting, records), key=lambda each: (each.at, each.record.pk))


def bounds_of(storm: Storm) -> Bounds:
    return storm.west, storm.south, storm.east, storm.north


def gather_new_records() -> None:
    """Gives each new record its storm, and marks that storm to be matched.

    A warning waits until it begins.
    """
    while True:
        with transaction.atomic():
            if not lock_records(wait=False) or not _gather_some(timezone.now()):
                return


def _gather_some(now: datetime) -> bool:
    waiting = {"is_new": True, "occurred_at__lte": now}
    reports = list(StormReport.objects.filter(**waiting).order_by("occurred_at", "key")[:BATCH])
    warnings = list(StormWarning.objects.filter(**waiting).order_by("occurred_at", "pk")[:BATCH])
    records: list[Any] = [*reports, *warnings]
    if not records:
        return False
    sightings = sorted(map(Sighting, records), key=lambda each: each.at)
    gathering = _Gathering(sightings[0].at, sightings[-1].at)
    for sighting in sightings:
        gathering.add(sighting)
    gathering.store(now)
    for record in records:
        record.is_new = False
    bulk.update(reports, ["storm_id", "is_new"])
    bulk.update(warnings, ["storm_id", "is_new"])
    return True


class _Cluster:
    """A storm in the making: the stored ones that it takes in, and its new records."""

    def __init__(
        self, began_at: datetime, last_at: datetime, bounds: Bounds, *, is_cold: bool
    ) -> None:
        self.is_cold = is_cold
        self.began_at = began_at
        self.last_at = last_at
        self.bounds = bounds
        self.storms: list[Storm] = []
        self.sightings: list[Sighting] = []

    def is_near(self, other: "_Cluster") -> bool:
        gap = max(self.began_at - other.last_at, other.began_at - self.last_at)
        span = max(self.last_at, other.last_at) - min(self.began_at, other.began_at)
        if gap > NEAR_IN_TIME or span > LONGEST_STORM or self.is_cold != other.is_cold:
            return False
        return places.miles_between(self.bounds, other.bounds) <= NEAR_IN_MILES

    def take_in(self, other: "_Cluster") -> None:
        self.began_at = min(self.began_at, other.began_at)
        self.last_at = max(self.last_at, other.last_at)
        self.bounds = places.around([self.bounds, other.bounds])
        self.storms += other.storms
        self.sightings += other.sightings


class _Gathering:
    def __init__(self, first: datetime, last: datetime) -> None:
        self.clusters: list[_Cluster] = []
        stored = Storm.objects.filter(
            merged_into=None, last_at__gte=first - NEAR_IN_TIME, began_at__lte=last + NEAR_IN_TIME
        )
        for storm in stored.order_by("pk"):
            cluster = _Cluster(
                storm.began_at, storm.last_at, bounds_of(storm), is_cold=storm.is_cold
            )
            cluster.storms.append(storm)
            self.clusters.append(cluster)

    def add(self, sighting: Sighting) -> None:
        if not sighting.bounds:
            return
        is_cold = sighting.record.kind == Hazard.FREEZE
        grown = _Cluster(sighting.at, sighting.at, sighting.bounds, is_cold=is_cold)
        grown.sightings.append(sighting)
        while near := self._latest_near(grown):
            self.clusters.remove(near)
            near.take_in(grown)
            grown = near
        self.clusters.append(grown)

    def _latest_near(self, cluster: _Cluster) -> _Cluster | None:
        return next((other for other in reversed(self.clusters) if other.is_near(cluster)), None)

    def store(self, now: datetime) -> None:
        for cluster in self.clusters:
            if not cluster.sightings:
                continue
            storm, *others = sorted(cluster.storms, key=lambda each: each.pk) or [Storm()]
            storm.is_cold = cluster.is_cold
            storm.began_at = cluster.began_at
            storm.last_at = cluster.last_at
            storm.west, storm.south, storm.east, storm.north = cluster.bounds
            storm.next_match_at = now
            storm.save()
            for other in others:
                _merge(other, into=storm)
            for sighting in cluster.sightings:
                sighting.record.storm_id = storm.pk


def _merge(storm: Storm, *, into: Storm) -> None:
    storm.stormreports.update(storm=into)
    storm.stormwarnings.update(storm=into)
    storm.parts.update(merged_into=into)
    # They stay in sight until the joined storm has been matched.
    storm.exposures.exclude(unit__in=into.exposures.values("unit")).update(storm=into)
    storm.exposures.all().delete()
    storm.merged_into = into
    storm.next_match_at = None
    storm.save()
