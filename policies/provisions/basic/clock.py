"""How the policy's periods are counted, in the county's own time."""

from collections.abc import Collection
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import holidays

from ..wording import day, shown_time

END_OF_DAY = time(23, 59, 59)
SATURDAY = 5


@cache
def _federal_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("US", years=year))


class Clock:
    def __init__(self, zone: ZoneInfo, office_closed: Collection[date] = ()) -> None:
        self.zone = zone
        self.office_closed = office_closed

    def instant(self, moment: date) -> datetime:
        """A time in the county's zone. A date with no time stands for the end of that day."""
        if not isinstance(moment, datetime):
            return datetime.combine(moment, END_OF_DAY, self.zone)
        if moment.tzinfo:
            return moment.astimezone(self.zone)
        return moment.replace(tzinfo=self.zone)

    def day_of(self, moment: date) -> date:
        return self.instant(moment).date()

    def hours_after(self, moment: date, hours: int) -> datetime:
        # In UTC, because Python adds to a zoned time by the wall clock.
        return (self.instant(moment).astimezone(UTC) + timedelta(hours=hours)).astimezone(self.zone)

    def days_after(self, moment: date, days: int) -> datetime:
        return self.instant(self.day_of(moment) + timedelta(days=days))

    def days_before(self, moment: date, days: int) -> datetime:
        return self.days_after(moment, -days)

    def is_business_day(self, when: date) -> bool:
        return (
            when.weekday() < SATURDAY
            and when not in _federal_holidays(when.year)
            and when not in self.office_closed
        )

    def last_timely(self, due: datetime) -> datetime:
        """BP 33(a): what falls due while the office is shut is timely on its next open day."""
        while not self.is_business_day(due.date()):
            due = self.days_after(due, 1)
        return due

    def shown(self, moment: date) -> str:
        if isinstance(moment, datetime):
            return shown_time(self.instant(moment))
        return day(moment)
