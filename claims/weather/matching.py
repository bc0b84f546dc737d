"""Finding the units that had an insured crop standing near a storm."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import reduce
from operator import or_
from typing import NamedTuple

import shapely
from django.db.models import Q, QuerySet

from claims.models import Exposure, Storm
from policies.book.records import PolicyFile, load_files
from policies.models import AcreageLine, Outline, Unit, bulk
from policies.models.boundaries import Bounds, reaches_into

from . import places
from .standing import acres_standing, liability_of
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


class Candidate(NamedTuple):
    """A field that lies near the storm, whether or not it had a crop."""

    line_id: int
    unit_id: int
    policy_id: int
    bounds: Bounds | None
    near: list[Near]


def nearness(sighting: Sighting, bounds: Bounds, within: float) -> Near | None:
    """To the box around a field's boundary. The sighting is a report, or a warning with a shape."""
    if sighting.shape:
        return Near(sighting, None) if sighting.shape.intersects(shapely.box(*bounds)) else None
    assert sighting.bounds
    miles = places.miles_between(sighting.bounds, bounds)
    return Near(sighting, miles) if miles <= within else None


class Matching:
    """Of one storm. With `changed_since`, only of the units that have been changed since."""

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
        found: list[Exposure] = []
        for start in range(0, len(policy_ids), POLICIES_AT_ONCE):
            for pk, file in load_files(policy_ids[start : start + POLICIES_AT_ONCE]).items():
                found += self._exposures(file, by_policy[pk])
        outdated = self.storm.exposures.all()
        if self.changed_since:
            changed = Q(unit__updated_at__gte=self.changed_since)
            outdated = outdated.filter(changed | Q(unit__in=[each.unit_id for each in found]))
        outdated.delete()
        bulk.insert(found)
        return found

    # Which fields lie near

    def _lines(self) -> QuerySet[AcreageLine]:
        """Those that could have had a crop. A crop year can begin or end in the year beside it."""
        first, last = self.storm.began_at, self.storm.last_at
        lines = AcreageLine.objects.filter(
            prevented=False, unit__policy__crop_year__range=(first.year - 1, last.year + 1)
        )
        if self.changed_since:
            return lines.filter(unit__updated_at__gte=self.changed_since)
        return lines

    def _candidates(self) -> Iterator[Candidate]:
        found = {each.line_id: each for each in self._by_distance()}
        for each in self._by_county():
            if each.line_id in found:
                found[each.line_id].near.extend(each.near)
            else:
                yield each
        yield from found.values()

    def _by_distance(self) -> Iterator[Candidate]:
        placed = [each for each in self.sightings if not each.is_for_whole_counties]
        reaches = [
            places.widened(each.bounds, 0 if each.shape else self.within)
            for each in placed
            if each.bounds
        ]
        rows = {}
        for start in range(0, len(reaches), BOXES_AT_ONCE):
            boxes = (Q(reaches_into(each)) for each in reaches[start : start + BOXES_AT_ONCE])
            outlines = Outline.objects.filter(reduce(or_, boxes))
            near = self._lines().filter(boundary__outline__in=outlines)
            rows.update({row[0]: row for row in _rows(near)})
        tree = shapely.STRtree([shapely.box(*each) for each in reaches])
        for line_id, unit_id, policy_id, _, bounds in rows.values():
            assert bounds
            reached = (placed[place] for place in tree.query(shapely.box(*bounds)))
            within = [found for each in reached if (found := nearness(each, bounds, self.within))]
            if within:
                yield Candidate(line_id, unit_id, policy_id, bounds, within)

    def _by_county(self) -> Iterator[Candidate]:
        """Every record reaches a field with no boundary. Only some warnings reach one that has."""
        any_record = defaultdict(list)
        whole_county = defaultdict(list)
        for sighting in self.sightings:
            for county_id in (pk for fips in sighting.counties for pk in self.counties.ids(fips)):
                any_record[county_id].append(Near(sighting, None))
                if sighting.is_for_whole_counties:
                    whole_county[county_id].append(Near(sighting, None))
        for is_unmapped, by_county in ((True, any_record), (False, whole_county)):
            lines = self._lines().filter(
                unit__policy__county__in=list(by_county), boundary__isnull=is_unmapped
            )
            for line_id, unit_id, policy_id, county_id, bounds in _rows(lines):
                yield Candidate(line_id, unit_id, policy_id, bounds, by_county[county_id])

    # Which of them had a crop

    def _exposures(self, file: PolicyFile, candidates: list[Candidate]) -> Iterator[Exposure]:
        by_line = {each.line_id: each for each in candidates}
        zone = file.policy.county.zone
        for unit in file.units:
            acres: dict[AcreageLine, Decimal] = {}
            near: list[Near] = []
            for line in (each for each in file.lines[unit.pk] if each.pk in by_line):
                by_day = defaultdict(list)
                for each in by_line[line.pk].near:
                    by_day[each.sighting.at.astimezone(zone).date()].append(each)
                for day, that_day in by_day.items():
                    if standing := acres_standing(file, line, day):
                        acres[line] = max(standing, acres.get(line, standing))
                        near += that_day
            if acres:
                boxes = [box for line in acres if (box := by_line[line.pk].bounds)]
                yield self._exposure(file, unit, acres, near, boxes)

    def _exposure(
        self,
        file: PolicyFile,
        unit: Unit,
        acres: dict[AcreageLine, Decimal],
        near: list[Near],
        boxes: list[Bounds],
    ) -> Exposure:
        lead, miles = max(near, key=_gravity_of)
        first_at = min(each.sighting.at for each in near)
        exposure = Exposure(
            storm_id=self.storm.pk,
            unit_id=unit.pk,
            kind=lead.record.kind,
            size=lead.record.size,
            occurred_at=lead.at,
            warning=lead.warning,
            miles=None if miles is None else round(Decimal(miles), 2),
            first_at=first_at,
            last_at=max(each.sighting.until for each in near),
            first_day=(first_at - LAST_NIGHT).astimezone(file.policy.county.zone).date(),
            fields=[line.label for line in acres],
            acres=sum(acres.values()),
            liability=liability_of(file, unit, acres),
        )
        if boxes:
            west, south, east, north = boxes[0]
            exposure.latitude = (south + north) / 2
            exposure.longitude = (west + east) / 2
        return exposure


def _rows(lines: QuerySet[AcreageLine]) -> Iterator[tuple[int, int, int, int, Bounds | None]]:
    """The ids of each line and its unit, policy and county, and the box around its boundary."""
    sides = [f"boundary__outline__{side}" for side in SIDES]
    for row in lines.values_list("pk", "unit", "unit__policy", "unit__policy__county", *sides):
        yield *row[:4], None if row[4] is None else row[4:]


def _gravity_of(near: Near) -> tuple[object, ...]:
    record = near.sighting.record
    return gravity(record.kind, record.size, near.sighting.warning, near.miles)
