"""Weather in words. A record says what was reported nearby, and never that a field was hit."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from claims.models import Exposure, Hazard
from policies.provisions.wording import day, plural, trimmed

# From the least grave. A thunderstorm's hail does a crop more harm than a tornado miles away.
GRAVITY = (Hazard.WIND, Hazard.FLOOD, Hazard.TORNADO, Hazard.HAIL, Hazard.FREEZE)
NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")
# The hour at which each ends.
PARTS_OF_A_DAY = ((12, "morning"), (17, "afternoon"), (24, "evening"))
NIGHT_ENDS = 5


def gravity(
    kind: str, size: Decimal | None, warning: str, miles: Decimal | float | None
) -> tuple[object, ...]:
    """A key that sorts the gravest weather last.

    What was seen is graver than what was forecast. Of two alike, the nearer is the graver.
    """
    nearness = -math.inf if miles is None else -float(miles)
    return not warning, GRAVITY.index(Hazard(kind)), size or Decimal(0), nearness


def gravity_of(exposure: Exposure) -> tuple[object, ...]:
    return gravity(exposure.kind, exposure.size, exposure.warning, exposure.miles)


def gravest(exposures: Sequence[Exposure]) -> Exposure:
    return max(exposures, key=gravity_of)


def weather(kind: str, size: Decimal | None, warning: str = "") -> str:
    """“1.75-inch hail”, or “a freeze warning”."""
    if warning:
        article = "an" if warning[0] in "AEIOU" else "a"
        if size:
            return f"{article} {warning.lower()} for {weather(kind, size)}"
        return f"{article} {warning.lower()}"
    if kind == Hazard.HAIL:
        if size:
            return f"{trimmed(size)}-inch hail"
        return "hail"
    if kind == Hazard.WIND:
        if size:
            return f"{trimmed(size)} mph wind"
        return "damaging wind"
    if size is None:
        return "a tornado"
    return f"an EF{trimmed(size)} tornado"


def sentence_case(words: str) -> str:
    return words[:1].upper() + words[1:]


def distance(miles: Sequence[Decimal | float]) -> str:
    """In whole miles, since a report's place is known no better."""
    least = round(min(miles))
    most = round(max(miles))
    if max(miles) < 1:
        return "less than a mile"
    if least == most:
        return plural(most, "mile")
    if least:
        return f"{least} to {most} miles"
    return f"up to {plural(most, 'mile')}"


def lately(moment: datetime, now: datetime) -> str:
    """“Yesterday evening”. The moment is on the county's clock."""
    days_ago = (now.astimezone(moment.tzinfo).date() - moment.date()).days
    part = next(name for hour, name in PARTS_OF_A_DAY if moment.hour < hour)
    is_night = moment.hour < NIGHT_ENDS
    if days_ago == 0:
        if is_night:
            return "last night"
        return f"this {part}"
    if days_ago == 1:
        if is_night:
            return "early yesterday"
        return f"yesterday {part}"
    if now - moment < timedelta(days=6):
        if is_night:
            return f"early on {moment:%A}"
        return f"on {moment:%A} {part}"
    return f"on {day(moment)}"


def how_many(count: int) -> str:
    if count < len(NUMBERS):
        return NUMBERS[count]
    return f"{count:,}"


def what_happened(exposures: Sequence[Exposure], whom: str, when: str) -> str:
    """A sentence about the gravest record. `whom` names all the exposures' units together."""
    lead = gravest(exposures)
    what = sentence_case(weather(lead.kind, lead.size, lead.warning))
    if lead.warning and any(each.is_uncertain for each in exposures):
        return f"{what} covered some of the county of {whom} {when}."
    if lead.warning:
        return f"{what} covered {whom} {when}."
    miles = [each.miles for each in exposures if each.miles is not None]
    if len(miles) == len(exposures):
        return f"{what} was reported {distance(miles)} from {whom} {when}."
    if miles:
        return f"{what} was reported near {whom}, or in the same county, {when}."
    return f"{what} was reported in the same county as {whom} {when}."


def headline(exposures: Sequence[Exposure], *, whose: str, when: str) -> str:
    """The gravest record is said only of the units that it was near."""
    lead = gravest(exposures)
    same = [
        each
        for each in exposures
        if (each.kind, each.size, each.warning) == (lead.kind, lead.size, lead.warning)
    ]
    words = what_happened(same, f"{how_many(len(same))} of {whose} units", when)
    others = len(exposures) - len(same)
    if others:
        words += f" The same storm came near {how_many(others)} more."
    return words


def briefly(exposure: Exposure) -> str:
    """“1.75-inch hail, 3 miles away”."""
    what = sentence_case(weather(exposure.kind, exposure.size, exposure.warning))
    if exposure.warning:
        if exposure.is_uncertain:
            return f"{what} in part of the county"
        return what
    if exposure.miles is None:
        return f"{what} in the county"
    return f"{what}, {distance([exposure.miles])} away"
