"""Finding the units that had an insured crop standing near a storm."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import NamedTuple
from zoneinfo import ZoneInfo

import shapely
from django.db.models import Q, QuerySet

from claims.models import Exposure, Storm
from policies.book.records import PolicyFile, grouped, load_files
from policies.models import AcreageLine, Outline, Unit, bulk
from policies.models.boundaries import Bounds, reaches_into

from . import places
from .standing import acres_standing, liability_of, may_stand_unreported
from .storms import Sighting, sightings_of
from .wording import gravity

POLICIES_AT_ONCE = 500
BOXES_AT_ONCE = 100
SIDES = ("west", "south", "east", "north")
# What came in the small hours, a farmer dates as “last night”.
LAST_NIGHT = timedelta(hours=8)


class Near(NamedTuple):
    sighting: Sighting
    # None for a warning, and for a report that is only in the field's county.
    miles: float | None
    by_county: bool = False


class Candidate(NamedTuple):
    """A field that lies near the storm, whether or not it had a crop."""

    # None for a unit whose acreage has not been reported.
    line_id: int | None
    unit_id: int
    policy_id: int
    bounds: Bounds | None
    near: list[Near]


def nearness(sighting: Sighting, bounds: Bounds, within: float) -> Near | None:
    """How near a report, or a warning with a shape, came to the box around a field's boundary.

    None if it is further than `within` miles, or the warning did not cover it.
    """
    if sighting.shape:
        if sighting.shape.intersects(shapely.box(*bounds)):
            return Near(sighting, None)
        return None
    assert sighting.bounds
    miles = places.miles_between(sighting.bounds, bounds)
    if miles <= within:
        return Near(sighting, miles)
    return None


class Matching:
    """Writes one storm's exposures. With `changed_since`, only those of units changed since."""

    def __init__(
        self,
        storm: Storm,
        *,
        within: Decimal,
        counties: places.CountiesByFips,
        changed_since: datetime | None = None,
    ) -> None:
        self.storm = storm
        self.within = float(within)
        self.counties = counties
        self.changed_since = changed_since
        self.sightings = sightings_of(storm)

    def run(self) -> list[Exposure]:
        by_policy: dict[int, list[Candidate]] = defaultdict(list)
        for candidate in self._candidates():
            by_policy[candidate.policy_id].append(candidate)
        policy_ids = sorted(by_policy)
        exposures: list[Exposure] = []
        for start in range(0, len(policy_ids), POLICIES_AT_ONCE):
            for pk, file in load_files(policy_ids[start : start + POLICIES_AT_ONCE]).items():
                exposures += self._exposures(file, by_policy[pk])
        outdated = self.storm.exposures.all()
        if self.changed_since:
            changed = Q(unit__updated_at__gte=self.changed_since)
            outdated = outdated.filter(changed | Q(unit__in=[each.unit_id for each in exposures]))
        outdated.delete()
        bulk.insert(exposures)
        return exposures

    # Which fields lie near

    def _in_play(self, unit: str = "") -> dict[str, object]:
        """Lookups for the units that may be concerned, which are reached by the path `unit`.

        A crop year can begin or end in the calendar year beside it.
        """
        years = (self.storm.began_at.year - 1, self.storm.last_at.year + 1)
        lookups: dict[str, object] = {f"{unit}policy__crop_year__range": years}
        if self.changed_since:
            lookups[f"{unit}updated_at__gte"] = self.changed_since
        return lookups

    def _lines(self) -> QuerySet[AcreageLine]:
        return AcreageLine.objects.filter(prevented=False, **self._in_play("unit__"))

    def _candidates(self) -> Iterator[Candidate]:
        by_line = {candidate.line_id: candidate for candidate in self._by_distance()}
        for candidate in self._by_county():
            if candidate.line_id in by_line:
                by_line[candidate.line_id].near.extend(candidate.near)
            else:
                yield candidate
        yield from by_line.values()

    def _reach(self, sighting: Sighting) -> Bounds:
        """A warning reaches only its own shape, and a report some miles around it."""
        assert sighting.bounds
        miles = 0 if sighting.shape else self.within
        return places.widened(sighting.bounds, miles)

    def _by_distance(self) -> Iterator[Candidate]:
        placed = [each for each in self.sightings if not each.is_for_whole_counties]
        reaches = [self._reach(sighting) for sighting in placed]
        rows = {}
        for start in range(0, len(reaches), BOXES_AT_ONCE):
            boxes = (Q(reaches_into(each)) for each in reaches[start : start + BOXES_AT_ONCE])
            outlines = Outline.objects.filter(reduce(or_, boxes))
            lines = self._lines().filter(boundary__outline__in=outlines)
            rows.update({row[0]: row for row in _rows(lines)})
        tree = shapely.STRtree([shapely.box(*each) for each in reaches])
        for line_id, unit_id, policy_id, _, bounds in rows.values():
            assert bounds
            within = []
            for place in tree.query(shapely.box(*bounds)):
                if near := nearness(placed[place], bounds, self.within):
                    within.append(near)
            if within:
                yield Candidate(line_id, unit_id, policy_id, bounds, within)

    def _by_county(self) -> Iterator[Candidate]:
        """Every record reaches a field with no boundary. Only some warnings reach one that has."""
        any_record = defaultdict(list)
        whole_county = defaultdict(list)
        for sighting in self.sightings:
            near = Near(sighting, None, by_county=True)
            for fips in sighting.counties:
                for county_id in self.counties.ids(fips):
                    any_record[county_id].append(near)
                    if sighting.is_for_whole_counties:
                        whole_county[county_id].append(near)
        for is_unmapped, by_county in ((True, any_record), (False, whole_county)):
            lines = self._lines().filter(
                unit__policy__county__in=list(by_county), boundary__isnull=is_unmapped
            )
            for line_id, unit_id, policy_id, county_id, bounds in _rows(lines):
                yield Candidate(line_id, unit_id, policy_id, bounds, by_county[county_id])
        unreported = Unit.objects.filter(
            policy__county__in=list(any_record),
            acreage_reported_on=None,
            lines=None,
            **self._in_play(),
        )
        ids = unreported.values_list("pk", "policy", "policy__county")
        for unit_id, policy_id, county_id in ids:
            yield Candidate(None, unit_id, policy_id, None, any_record[county_id])

    # Which of them had a crop

    def _exposures(self, file: PolicyFile, candidates: list[Candidate]) -> Iterator[Exposure]:
        lines = {line.pk: line for line in file.all_lines}
        by_unit = grouped(sorted(candidates, key=lambda each: each.line_id or 0), "unit_id")
        for unit in file.units:
            if unit.pk not in by_unit:
                continue
            acres: dict[AcreageLine, Decimal] = {}
            near: list[Near] = []
            boxes: list[Bounds] = []
            for candidate in by_unit[unit.pk]:
                line = lines.get(candidate.line_id or 0)
                for day, that_day in _by_day(candidate.near, file.policy.county.zone).items():
                    standing = acres_standing(file, line, day) if line else Decimal(0)
                    if line and standing:
                        acres[line] = max(standing, acres.get(line, standing))
                        near += that_day
                        if candidate.bounds:
                            boxes.append(candidate.bounds)
                    elif not candidate.line_id and may_stand_unreported(file, day):
                        near += that_day
            if near:
                yield self._exposure(file, unit, acres, near, boxes)

    def _exposure(
        self,
        file: PolicyFile,
        unit: Unit,
        acres: dict[AcreageLine, Decimal],
        near: list[Near],
        boxes: list[Bounds],
    ) -> Exposure:
        lead, miles, by_county = max(near, key=_gravity_of)
        first_at = min(each.sighting.at for each in near)
        exposure = Exposure(
            storm_id=self.storm.pk,
            unit_id=unit.pk,
            kind=lead.record.kind,
            size=lead.record.size,
            occurred_at=lead.at,
            warning=lead.warning,
            is_uncertain=by_county and bool(lead.shape),
            first_at=first_at,
            last_at=max(each.sighting.until for each in near),
            first_day=(first_at - LAST_NIGHT).astimezone(file.policy.county.zone).date(),
            fields=[line.label for line in acres],
            acres=sum(acres.values()),
        )
        if miles is not None:
            exposure.miles = round(Decimal(miles), 2)
        if acres:
            exposure.liability = liability_of(file, unit, acres)
        if boxes:
            west, south, east, north = boxes[0]
            exposure.latitude = (south + north) / 2
            exposure.longitude = (west + east) / 2
        return exposure


def _by_day(near: list[Near], zone: ZoneInfo) -> dict[date, list[Near]]:
    by_day = defaultdict(list)
    for each in near:
        by_day[each.sighting.at.astimezone(zone).date()].append(each)
    return by_day


def _rows(lines: QuerySet[AcreageLine]) -> Iterator[tuple[int, int, int, int, Bounds | None]]:
    """The ids of each line and its unit, policy and county, and the box around its boundary."""
    sides = [f"boundary__outline__{side}" for side in SIDES]
    rows = lines.values_list("pk", "unit", "unit__policy", "unit__policy__county", *sides)
    for line_id, unit_id, policy_id, county_id, west, south, east, north in rows:
        bounds = None if west is None else (west, south, east, north)
        yield line_id, unit_id, policy_id, county_id, bounds


def _gravity_of(near: Near) -> tuple[object, ...]:
    record = near.sighting.record
    return *gravity(record.kind, record.size, near.sighting.warning, near.miles), not near.by_county
