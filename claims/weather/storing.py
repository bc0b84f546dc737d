"""Putting a file's records on file. What is there already stays as it is."""

import gzip
import hashlib
from collections import Counter, defaultdict
from decimal import Decimal
from functools import cached_property

from django.db import connection, transaction
from django.utils import timezone
from shapely import Point

from claims.models import DroughtWeek, Storm, StormReport, StormWarning, WeatherFile
from policies.models import bulk

from . import places
from .contents import Contents, Message, Report
from .warning_messages import warnings_from

RECORDS_LOCK = 0x57584C44


def lock_records(*, wait: bool = True) -> bool:
    """Locks the weather records until the transaction ends, and says whether it did."""
    function = "pg_advisory_xact_lock" if wait else "pg_try_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [RECORDS_LOCK])
        return wait or bool(cursor.fetchone()[0])


class Storing:
    """Stores one file's records. `counts` says what it added, and what it found on file."""

    def __init__(self, contents: Contents, name: str, content: bytes) -> None:
        self.contents = contents
        self.name = name
        self.content = content
        self.counts: Counter[str] = Counter()
        self.storms_touched: set[int | None] = set()

    @transaction.atomic
    def run(self) -> "Storing":
        lock_records()
        self._store_reports()
        self._store_messages()
        self._store_weeks()
        return self

    @cached_property
    def file(self) -> WeatherFile:
        """Stored only once a record needs it, since most fetches bring nothing new."""
        return WeatherFile.objects.create(
            name=self.name,
            publisher=self.contents.publisher,
            sha256=hashlib.sha256(self.content).hexdigest(),
            gzipped=gzip.compress(self.content),
        )

    def _store_reports(self) -> None:
        reports = _by_key(self.contents.reports)
        on_file = StormReport.objects.filter(key__in=list(reports))
        known = dict(on_file.values_list("key", "storm"))
        new = [self._row(key, report) for key, report in reports.items() if key not in known]
        bulk.insert(new)
        self.storms_touched.update(known.values())
        self.counts["storm reports added"] = len(new)
        self.counts["storm reports already on file"] = len(known)

    def _row(self, key: str, report: Report) -> StormReport:
        point = Point(float(report.longitude), float(report.latitude))
        area = places.area_of(report.fips) or places.locate(report.state, report.county, point)
        county = area.name if area else report.county[:80]
        fips = area.code if area else report.fips
        return StormReport(
            key=key,
            kind=report.kind.value,
            occurred_at=report.occurred_at,
            size=report.size,
            latitude=report.latitude,
            longitude=report.longitude,
            state=report.state,
            county=county,
            fips=fips,
            place=report.place[:200],
            remarks=report.remarks[:2000],
            file_id=self.file.pk,
        )

    def _store_messages(self) -> None:
        arrived = defaultdict(list)
        for message in self.contents.messages:
            arrived[message["number"]].append(message)
        on_file = defaultdict(list)
        for warning in StormWarning.objects.filter(number__in=list(arrived)):
            on_file[warning.number].append(warning)
        for number, messages in arrived.items():
            known: dict[str, Message] = {}
            for warning in on_file[number]:
                known |= warning.messages
            new = {each["id"]: each for each in messages if each["id"] not in known}
            self.counts["alerts added"] += len(new)
            self.counts["alerts already on file"] += len(messages) - len(new)
            self.storms_touched.update(row.storm_id for row in on_file[number])
            for message in new.values():
                message["file"] = self.file.pk
            if new:
                _replace(on_file[number], list(warnings_from((known | new).values())))

    def _store_weeks(self) -> None:
        weeks = {(week.fips, week.map_date): week for week in self.contents.weeks}
        on_file = DroughtWeek.objects.filter(
            fips__in={week.fips for week in weeks.values()},
            map_date__in={week.map_date for week in weeks.values()},
        )
        known = {(row.fips, row.map_date): row for row in on_file}
        new = []
        for key, week in weeks.items():
            row = known.get(key)
            if not row:
                new.append(DroughtWeek(**week._asdict(), file_id=self.file.pk))
            elif _differ(row.shares, week.shares):
                row.shares = week.shares
                row.file = self.file
                row.save()
                self.counts["weeks of drought corrected"] += 1
            else:
                self.counts["weeks of drought already on file"] += 1
        bulk.insert(new)
        self.counts["weeks of drought added"] = len(new)


def _differ(first: list[Decimal], second: list[Decimal]) -> bool:
    """The same week differs by a hundredth or two between the service's two formats."""
    return any(abs(one - other) > Decimal("0.02") for one, other in zip(first, second, strict=True))


def _by_key(reports: list[Report]) -> dict[str, Report]:
    """Two people may report the same thing, so a key counts the like reports of its file.

    It has the daily file's two decimal places, so that the yearly file repeats none of those.
    """
    seen: Counter[str] = Counter()
    by_key = {}
    for report in reports:
        size = "" if report.size is None else f"{report.size:.2f}"
        place = f"{report.latitude:.2f},{report.longitude:.2f}"
        likeness = f"{report.kind} {report.occurred_at:%Y%m%d%H%M} {place} {size}"
        seen[likeness] += 1
        by_key[f"{likeness} {seen[likeness]}"] = report
    return by_key


def _replace(stored: list[StormWarning], wanted: list[StormWarning]) -> None:
    """Makes the stored warnings of one number into the wanted ones, and has their storms matched.

    Those of an earlier event with the same number have no new message, and stay.
    """
    kept = [row for row in stored if any(row.messages == each.messages for each in wanted)]
    outdated = [row for row in stored if row not in kept]
    storms = {row.storm_id for row in outdated if row.storm_id}
    Storm.objects.filter(pk__in=storms, merged_into=None).update(next_match_at=timezone.now())
    StormWarning.objects.filter(pk__in=[row.pk for row in outdated]).delete()
    StormWarning.objects.bulk_create(
        each for each in wanted if not any(row.messages == each.messages for row in kept)
    )
