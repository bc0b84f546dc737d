"""The National Weather Service's alerts, of which Windrow keeps some kinds of warning."""

import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from pydantic import BaseModel, ValidationError

from claims.models import Feed, Hazard
from policies.formats.geometry import as_geojson, mend

from .contents import WEATHER_SERVICE, BadRecord, Contents, Message
from .report_files import NoUseError, read_instant

# By the VTEC code of its phenomenon.
WARNINGS = {
    "TO": ("Tornado warning", Hazard.TORNADO),
    "SV": ("Severe thunderstorm warning", Hazard.WIND),
    "HW": ("High wind warning", Hazard.WIND),
    "EW": ("Extreme wind warning", Hazard.WIND),
    "HU": ("Hurricane warning", Hazard.WIND),
    "TR": ("Tropical storm warning", Hazard.WIND),
    "FF": ("Flash flood warning", Hazard.FLOOD),
    "FA": ("Flood warning", Hazard.FLOOD),
    "FL": ("Flood warning", Hazard.FLOOD),
    "FZ": ("Freeze warning", Hazard.FREEZE),
    "HZ": ("Hard freeze warning", Hazard.FREEZE),
}
THUNDERSTORM = "SV"
BY_TITLE = {title.lower(): code for code, (title, _) in WARNINGS.items()}
VTEC = re.compile(
    r"/(?P<use>[A-Z])\.(?P<action>[A-Z]{3})\.(?P<office>[A-Z]{4})\.(?P<phenomenon>[A-Z]{2})"
    r"\.(?P<significance>[A-Z])\.(?P<number>\d{4})\.",
    re.ASCII,
)
# Cancelled, or replaced by a graver warning with a number of its own.
ENDING_ACTIONS = ("CAN", "UPG")
ZONE = re.compile(r"[A-Z]{2}Z\d{3}", re.ASCII)
SIZE = re.compile(r"\d{1,3}(\.\d\d?)?|\.\d\d?", re.ASCII)
Ring = list[tuple[float, float]]


class _Geometry(BaseModel):
    type: str
    coordinates: list[Ring] | list[list[Ring]] = []
    geometries: list["_Geometry"] = []

    def polygons(self) -> list[Any]:
        polygons: list[Any] = []
        if self.type == "Polygon":
            polygons.append(self.coordinates)
        else:
            polygons += self.coordinates
        for member in self.geometries:
            polygons += member.polygons()
        return polygons


class _Alert(BaseModel):
    id: str
    status: str
    event: str | None = None
    messageType: str | None = None
    sent: str | None = None
    effective: str | None = None
    onset: str | None = None
    ends: str | None = None
    expires: str | None = None
    geocode: dict[str, list[str]] | None = None
    parameters: dict[str, Any] | None = None

    def parameter(self, name: str) -> str:
        return str((self.parameters or {}).get(name, ""))


class _Feature(BaseModel):
    properties: _Alert
    geometry: _Geometry | None = None


def read_alerts(features: list[Any], *, next_page: str = "") -> Contents:
    contents = Contents(Feed.Kind.WARNINGS, WEATHER_SERVICE)
    # The service names a next page even on its last one, which is empty.
    if features:
        contents.next_page = next_page
    for place, feature in enumerate(features, start=1):
        try:
            contents.messages += list(_messages(_Feature.model_validate(feature)))
        except NoUseError as reason:
            contents.pass_over(str(reason))
        except ValidationError as error:
            part = ".".join(map(str, error.errors()[0]["loc"][:2])) or "feature"
            cause = f"Alert {place}: its {part} is missing or is not what an alert has."
            contents.bad_records.append(BadRecord(0, cause))
        except (ValueError, TypeError, IndexError) as error:
            contents.bad_records.append(BadRecord(0, f"Alert {place}: {error}"))
    return contents


def _messages(feature: _Feature) -> Iterator[Message]:
    alert = feature.properties
    if alert.status.lower() != "actual":
        raise NoUseError("test messages")
    for number, phenomenon, action in _warnings_in(alert):
        title, kind = WARNINGS[phenomenon]
        hail = _size(alert.parameter("maxHailSize"))
        if hail and phenomenon == THUNDERSTORM:
            kind = Hazard.HAIL
        sizes = {Hazard.HAIL: hail, Hazard.WIND: _size(alert.parameter("maxWindGust"))}
        sent, begins, ends = _times(alert)
        yield Message(
            id=alert.id,
            number=number,
            title=title,
            kind=kind.value,
            size=sizes.get(kind),
            sent=sent.isoformat(),
            begins=begins.isoformat(),
            ends=ends.isoformat(),
            is_first=action == "NEW",
            cancels=action in ENDING_ACTIONS,
            counties=_counties(alert),
            zones=[code for code in (alert.geocode or {}).get("UGC", []) if ZONE.fullmatch(code)],
            geometry=_outline(feature),
            file=None,
        )


def _outline(feature: _Feature) -> dict[str, Any]:
    if not feature.geometry:
        return {}
    return as_geojson(mend(feature.geometry.polygons()).shape)


def _warnings_in(alert: _Alert) -> list[tuple[str, str, str]]:
    """The number, phenomenon and action (such as NEW or CAN) of each warning in an alert.

    They are read from its VTEC codes. An alert with none is known by its title.
    """
    codes = list(VTEC.finditer(alert.parameter("VTEC")))
    warnings = []
    for code in codes:
        is_a_real_warning = code["use"] == "O" and code["significance"] == "W"
        if is_a_real_warning and code["phenomenon"] in WARNINGS:
            number = f"{code['office']}.{code['phenomenon']}.W.{code['number']}"
            warnings.append((number, code["phenomenon"], code["action"]))
    title = (alert.event or "").lower()
    if not codes and title in BY_TITLE:
        action = "CAN" if alert.messageType == "Cancel" else "NEW"
        warnings.append((alert.id[-200:], BY_TITLE[title], action))
    if not warnings:
        raise NoUseError("watches, advisories and other kinds of alert")
    return warnings


def _times(alert: _Alert) -> tuple[datetime, datetime, datetime]:
    """When it was sent, begins and ends."""
    begins = read_instant(alert.onset or alert.effective or alert.sent or "")
    sent = read_instant(alert.sent) if alert.sent else begins
    return sent, begins, read_instant(alert.ends or alert.expires or "")


def _counties(alert: _Alert) -> list[str]:
    """A SAME code is one digit for a part of the county, and then its FIPS code."""
    codes = (alert.geocode or {}).get("SAME", [])
    if not codes or not all(re.fullmatch(r"\d{6}", code, re.ASCII) for code in codes):
        raise ValueError("it does not give its counties as SAME codes of six digits.")
    return sorted({code[1:] for code in codes})


def _size(text: str) -> str | None:
    """The number in “1.50”, “Up to .75” or “60 MPH”. None if there is none, or it is zero."""
    found = SIZE.search(text)
    if found and Decimal(found[0]):
        return str(Decimal(found[0]))
    return None
