"""Putting a file's records on file. What is there already stays as it is."""

import gzip
import hashlib
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property

import shapely
from django.db import connection, transaction
from shapely import Point

from claims.models import DroughtWeek, Hazard, StormReport, StormWarning, WeatherFile
from policies.formats.geometry import as_geojson, from_geojson
from policies.models import bulk

from . import places
from .contents import Contents, Message, Report, Week

RECORDS_LOCK = 0x57584C44
# An office uses an event number again a year later at the soonest.
SAME_EVENT_WITHIN = timedelta(days=60)


def lock_records(*, wait: bool = True) -> bool:
    """Until the transaction ends."""
    function = "pg_advisory_xact_lock" if wait else "pg_try_advisory_xact_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [RECORDS_LOCK])
        return wait or bool(cursor.fetchone()[0])


class Storing:
    """Of one file. `counts` says what it added, and what it found on file."""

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
        return StormReport(
            key=key,
            kind=report.kind.value,
            occurred_at=report.occurred_at,
            size=report.size,
            latitude=report.latitude,
            longitude=report.longitude,
            state=report.state,
            county=area.name if area else report.county[:80],
            fips=area.code if area else report.fips,
            place=report.place[:200],
            remarks=report.remarks[:2000],
            file_id=self.file.pk,
        )

    def _store_messages(self) -> None:
        numbers = {message["number"] for message in self.contents.messages}
        by_number = defaultdict(list)
        for warning in StormWarning.objects.filter(number__in=numbers):
            by_number[warning.number].append(warning)
        for message in self.contents.messages:
            same_number = by_number[message["number"]]
            same_event = next((e for e in same_number if _is_of(message, e)), None)
            if same_event and message["id"] in same_event.messages:
                self.storms_touched.add(same_event.storm_id)
                self.counts["alerts already on file"] += 1
                continue
            self.counts["updates to warnings" if same_event else "warnings added"] += 1
            warning = same_event or StormWarning(number=message["number"])
            warning.messages[message["id"]] = {**message, "file": self.file.pk}
            _sum_up(warning)
            warning.is_new = True
            warning.save()
            if not same_event:
                same_number.append(warning)

    def _store_weeks(self) -> None:
        weeks: dict[tuple[object, ...], Week] = {e[:2]: e for e in self.contents.weeks}
        on_file = DroughtWeek.objects.filter(
            fips__in={week.fips for week in weeks.values()},
            map_date__in={week.map_date for week in weeks.values()},
        )
        known = {(row.fips, row.map_date): row for row in on_file}
        new = []
        for week in weeks.values():
            if not (row := known.get(week[:2])):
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
    found = {}
    for each in reports:
        size = "" if each.size is None else f"{each.size:.2f}"
        place = f"{each.latitude:.2f},{each.longitude:.2f}"
        likeness = f"{each.kind} {each.occurred_at:%Y%m%d%H%M} {place} {size}"
        seen[likeness] += 1
        found[f"{likeness} {seen[likeness]}"] = each
    return found


def _is_of(message: Message, warning: StormWarning) -> bool:
    sent = datetime.fromisoformat(message["sent"])
    return warning.occurred_at - SAME_EVENT_WITHIN <= sent <= warning.ends_at + SAME_EVENT_WITHIN


def _sum_up(warning: StormWarning) -> None:
    """From all its messages, so that the order in which they arrived does not matter."""
    messages: list[Message] = sorted(warning.messages.values(), key=lambda e: (e["sent"], e["id"]))
    spans = _spans_by_county(messages)
    # A cancellation alone still shows that there was a warning, but not when it began.
    standing = [each for each in messages if not each["cancels"]] or messages
    gravest = max(standing, key=lambda e: (e["kind"] == Hazard.HAIL, Decimal(e["size"] or 0)))
    warning.title = gravest["title"]
    warning.kind = gravest["kind"]
    warning.size = Decimal(gravest["size"]) if gravest["size"] else None
    warning.counties = sorted(spans)
    times = list(spans.values()) or [(messages[0]["sent"], messages[0]["sent"])]
    warning.occurred_at = datetime.fromisoformat(min(begins for begins, _ in times))
    warning.ends_at = datetime.fromisoformat(max(ends for _, ends in times))
    shapes = [from_geojson(each["geometry"]) for each in standing if each["geometry"]]
    warning.geometry = as_geojson(shapely.union_all(shapes)) if shapes else {}


def _spans_by_county(messages: list[Message]) -> dict[str, tuple[str, str]]:
    """When it was in force in each county. The times are all in UTC, so they compare as text."""
    spans: dict[str, tuple[str, str]] = {}
    for message in messages:
        for county in message["counties"]:
            begins, ends = spans.get(county, (message["begins"], message["ends"]))
            if message["cancels"]:
                ends = min(ends, message["sent"])
            else:
                ends = message["ends"]
                if begins > message["sent"]:  # it had not begun, so it can still be moved
                    begins = message["begins"]
            spans[county] = begins, ends
    return {county: span for county, span in spans.items() if span[0] < span[1]}
