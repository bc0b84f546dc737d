"""One round of fetching from a service: what to ask it for, so that no gap is left."""

import tempfile
import time
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.db.models import Exists, OuterRef
from django.utils import timezone

from claims.models import DroughtWeek, Feed
from policies.formats.unreadable import UnreadableError
from policies.imports.base import Question
from policies.models import County, Policy

from .contents import Contents
from .downloads import FetchError, NotThereError, check_same_server, download
from .drought_files import TUESDAY
from .places import fips_of
from .reading import read_file
from .storing import Storing

ROUND_SECONDS = 300
DAY = timedelta(days=1)
WEEK = timedelta(days=7)
# Reports arrive late, so each day's file is read again for this many days after it.
DAYS_READ_AGAIN = 3
# The service's day runs from noon to noon, UTC.
DAY_BEGINS = timedelta(hours=12)
ALERTS_KEPT = timedelta(days=7)
ALERTS_READ_AGAIN = timedelta(hours=6)
MOST_PAGES = 60
COUNTIES_AT_ONCE = 20
# Prevented planting can look back to the sales closing of the year before.
YEARS_OF_DROUGHT = 2
ACCEPTS = {
    Feed.Kind.REPORTS: "text/csv, */*",
    Feed.Kind.WARNINGS: "application/geo+json",
    Feed.Kind.DROUGHT: "text/csv",
}


class OutOfTimeError(Exception):
    """The rest is left to the next round."""


class Round:
    """Each answer is stored as it comes, so a failure loses only what had not come yet."""

    def __init__(self, feed: Feed, address: str, contact: str) -> None:
        self.feed = feed
        self.address = address
        self.contact = contact
        self.began = timezone.now()
        # Up to when the records will be on file afterwards. It is earlier for a resumed round.
        self.complete_to = self.began
        self._until = time.monotonic() + ROUND_SECONDS
        # The causes of the records that could not be read.
        self.left_out: list[str] = []

    def run(self) -> None:
        fetchers = {
            Feed.Kind.REPORTS: self._fetch_reports,
            Feed.Kind.WARNINGS: self._fetch_warnings,
            Feed.Kind.DROUGHT: self._fetch_drought,
        }
        fetchers[Feed.Kind(self.feed.kind)]()
        self.feed.complete_to = self.complete_to

    def _fetch_reports(self) -> None:
        """The latest days first, and then those that an outage left unread."""
        today = _day_of_reports(self.began)
        latest = [today - DAY * back for back in range(DAYS_READ_AGAIN + 1)]
        failures = []
        for day in latest:
            if failure := self._fetch_day(day):
                failures.append(failure)
        # A single day may be missing. If they all are, the address is wrong.
        grave = [each for each in failures if not isinstance(each, NotThereError)]
        if grave:
            raise grave[0]
        if len(failures) == len(latest):
            raise failures[0]

        day = _day_of_reports(self.feed.complete_to or self.began) - DAY * DAYS_READ_AGAIN
        while day < latest[-1]:
            if self._is_out_of_time():
                raise OutOfTimeError
            failure = self._fetch_day(day)
            if failure and not isinstance(failure, NotThereError):
                raise failure
            day += DAY
            noon = datetime(day.year, day.month, day.day, tzinfo=UTC) + DAY_BEGINS
            self.feed.complete_to = noon + DAY * DAYS_READ_AGAIN

    def _fetch_day(self, day: date) -> FetchError | None:
        """One day's failure does not keep the others from being read, unless we must stay away."""
        address = self.address.replace("{day}", f"{day:%y%m%d}")
        try:
            self._fetch(address, read_as=f"{day:%y%m%d}_rpts")
        except FetchError as failure:
            if failure.wait:
                raise
            return failure
        return None

    def _fetch_warnings(self) -> None:
        """`progress` has the states last read whole, and the page at which a round stopped."""
        progress = self.feed.progress
        states = sorted({county.state for county in _counties_insured(self.began)})
        address = self._first_page(states) if states else ""
        # If that page now fails, the next round starts from the first.
        stopped = progress.pop("stopped", None)
        if stopped and stopped["asked"] == [self.address, states]:
            address = stopped["page"]
            self.complete_to = datetime.fromisoformat(stopped["began"])
        asked: set[str] = set()
        while address and address not in asked:
            if len(asked) == MOST_PAGES:
                raise FetchError(f"It had more than the limit of {MOST_PAGES} pages.")
            if asked and self._is_out_of_time():
                progress["stopped"] = {
                    "asked": [self.address, states],
                    "page": address,
                    "began": self.complete_to.isoformat(),
                }
                raise OutOfTimeError
            check_same_server(self.address, address)
            asked.add(address)
            address = self._fetch(address).next_page
        progress["states"] = states

    def _first_page(self, states: list[str]) -> str:
        """A state that is new to the book needs all that the service still has."""
        query = {"area": ",".join(states), "status": "actual", "limit": "500"}
        since = self.feed.complete_to
        is_recent = since and since > self.began - ALERTS_KEPT + ALERTS_READ_AGAIN
        if since and is_recent and set(states) <= set(self.feed.progress.get("states", [])):
            query["start"] = f"{since.astimezone(UTC) - ALERTS_READ_AGAIN:%Y-%m-%dT%H:%M:%SZ}"
        return _with_query(self.address, query)

    def _is_out_of_time(self) -> bool:
        return time.monotonic() > self._until

    def _fetch_drought(self) -> None:
        today = self.began.date()
        codes = {fips_of(county) for county in _counties_insured(self.began)} - {""}
        for first, counties in _first_missing_weeks(codes, today):
            for place in range(0, len(counties), COUNTIES_AT_ONCE):
                if self._is_out_of_time():
                    raise OutOfTimeError
                query = {
                    "aoi": ",".join(counties[place : place + COUNTIES_AT_ONCE]),
                    "startdate": f"{first.month}/{first.day}/{first.year}",
                    "enddate": f"{today.month}/{today.day}/{today.year}",
                    "statisticsType": "2",
                }
                self._fetch(_with_query(self.address, query))

    def _fetch(self, address: str, *, read_as: str = "") -> Contents:
        kind = Feed.Kind(self.feed.kind)
        content = download(address, contact=self.contact, accept=ACCEPTS[kind])
        with tempfile.NamedTemporaryFile() as file:
            file.write(content)
            file.flush()
            try:
                contents = read_file(Path(file.name), read_as, _nobody_to_ask)
            except UnreadableError as error:
                raise FetchError(f"Its answer could not be read. {error}") from None
        if contents.kind != kind:
            raise FetchError(f"It answered with another kind of record: {contents.kind.label}.")
        Storing(contents, address, content).run()
        self.left_out += [each.cause for each in contents.bad_records]
        self.feed.answered_at = timezone.now()
        return contents


def _nobody_to_ask(question: Question) -> str:
    raise UnreadableError(question.text)


def _day_of_reports(moment: datetime) -> date:
    return (moment.astimezone(UTC) - DAY_BEGINS).date()


def _with_query(address: str, query: dict[str, str]) -> str:
    """What the administrator's address already says is kept."""
    parts = urlsplit(address)
    whole = query | dict(parse_qsl(parts.query))
    return parts._replace(query=urlencode(whole, safe=",/:")).geturl()


def _counties_insured(now: datetime) -> list[County]:
    policies = Policy.objects.filter(county=OuterRef("pk"), crop_year__gte=now.year - 1)
    return list(County.objects.filter(Exists(policies)))


def _first_missing_weeks(codes: set[str], today: date) -> list[tuple[date, list[str]]]:
    """Counties by the first map that they lack, the latest first."""
    start = date(today.year - YEARS_OF_DROUGHT, 1, 1)
    start += DAY * ((TUESDAY - start.weekday()) % 7)
    maps = [start + WEEK * week for week in range((today - start).days // 7 + 1)]
    weeks = DroughtWeek.objects.filter(fips__in=codes, map_date__gte=start)
    on_file = set(weeks.values_list("fips", "map_date"))
    by_first_missing = defaultdict(list)
    for fips in sorted(codes):
        missing = (each for each in maps if (fips, each) not in on_file)
        # With none missing the last is asked for again, which shows that the service answers.
        by_first_missing[next(missing, maps[-1])].append(fips)
    return sorted(by_first_missing.items(), reverse=True)
