"""What a weather file holds, once it has been read and before it is stored."""

from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple, TypedDict

from claims.models import Feed, Hazard

STORM_PREDICTION_CENTER = "NOAA's Storm Prediction Center"
WEATHER_SERVICE = "NOAA's National Weather Service"
DROUGHT_MONITOR = (
    "The U.S. Drought Monitor, by the National Drought Mitigation Center at the University of "
    "Nebraska-Lincoln, USDA, NOAA and NASA"
)
OWN_LIST = "The office's own list of storm reports"


class Report(NamedTuple):
    kind: Hazard
    occurred_at: datetime
    size: Decimal | None
    latitude: Decimal
    longitude: Decimal
    state: str
    county: str = ""
    fips: str = ""
    place: str = ""
    remarks: str = ""


class Message(TypedDict):
    """One of the alerts that make up a warning, as JSON keeps it."""

    id: str
    number: str
    title: str
    kind: str
    size: str | None
    sent: str
    begins: str
    ends: str
    is_first: bool
    # It ends the warning where it is for.
    cancels: bool
    counties: list[str]
    # The forecast zones, if it is for those and not for counties. A county may have several.
    zones: list[str]
    geometry: dict[str, Any]
    # The id of its WeatherFile, once it is stored.
    file: int | None


class Week(NamedTuple):
    fips: str
    map_date: date
    shares: list[Decimal]


class BadRecord(NamedTuple):
    # 0 in JSON, where the cause says which record it is.
    line: int
    cause: str


@dataclass
class Contents:
    kind: Feed.Kind
    publisher: str
    reports: list[Report] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    weeks: list[Week] = field(default_factory=list)
    bad_records: list[BadRecord] = field(default_factory=list)
    # By reason, how many records are of no use to Windrow.
    passed_over: dict[str, int] = field(default_factory=dict)
    next_page: str = ""

    def pass_over(self, reason: str) -> None:
        self.passed_over[reason] = self.passed_over.get(reason, 0) + 1
