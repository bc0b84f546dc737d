"""Units of measure as files state them: in a heading, in a column, or after a number."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .parsing import fold

_POUNDS_IN_A_KILOGRAM = 1 / Decimal("0.45359237")
POUNDS_IN = {
    "lb": Decimal(1),
    "cwt": Decimal(100),
    "ton": Decimal(2000),
    "kg": _POUNDS_IN_A_KILOGRAM,
    "tonne": 1000 * _POUNDS_IN_A_KILOGRAM,
}
ACRES_IN = {"acre": Decimal(1), "hectare": 1 / Decimal("0.40468564224")}
DOLLARS_IN = {"dollar": Decimal(1), "cent": Decimal("0.01")}
PERCENT = "percent"
# Their weight depends on the crop, or on who filled them. A bare “t” is a ton or a tonne.
PACKAGES = (
    "bushel",
    "bale",
    "container",
    "crate",
    "carton",
    "box",
    "bag",
    "bin",
    "load",
    "dozen",
    "t",
)

_SPELLINGS = {
    "lb": "lbs pound pounds",
    "cwt": "cwts hundredweight hundredweights",
    "ton": "tons tn tns shortton",
    "kg": "kgs kilo kilos kilogram kilograms",
    "tonne": "tonnes mt metricton",
    "acre": "acres ac",
    "hectare": "hectares ha",
    "dollar": "dollars usd",
    "cent": "cents",
    PERCENT: "pct",
    "bushel": "bushels bu bus bsh",
    "bale": "bales",
    "container": "containers",
    "crate": "crates",
    "carton": "cartons ctn ctns",
    "box": "boxes",
    "bag": "bags sack sacks",
    "bin": "bins",
    "load": "loads",
    "dozen": "dozens doz",
    "t": "",
}
_NAMES = {word: name for name, others in _SPELLINGS.items() for word in (name, *others.split())}
_SIGNS = str.maketrans(
    {"$": " dollar ", "¢": " cent ", "%": " percent ", "/": " per ", "#": " number "}
)
_AFTER_A_NUMBER = re.compile(r"(.*\d)\s*([^\d]+)")


class StatedUnit(NamedTuple):
    of: str = ""
    per: str = ""

    def __str__(self) -> str:
        return " per ".join(filter(None, self))


def words_of(text: str) -> list[str]:
    spelt = fold(text.translate(_SIGNS))
    return re.sub(r"\b(metric|short) tons?\b", r"\1ton", spelt).split()


def take_unit(words: list[str]) -> tuple[StatedUnit | None, list[str]]:
    """The unit among some words, and the words that are left."""
    before = []
    after = []
    rest = []
    is_past_per = False
    for word in words:
        if word == "per":
            is_past_per = True
        elif word not in _NAMES:
            rest.append(word)
        elif is_past_per:
            after.append(_NAMES[word])
        else:
            before.append(_NAMES[word])
    if len(before) == 2 and not after and (before[0] in DOLLARS_IN or before[1] in ACRES_IN):
        after.append(before.pop())  # as in “bu ac”, or “$ cwt”
    unit = StatedUnit(_most_exact(before), _most_exact(after))
    if any(unit):
        return (unit, rest)
    return (None, words)


def _most_exact(names: list[str]) -> str:
    """“Bale lbs” is in pounds."""
    return min(names, key=lambda name: name in PACKAGES, default="")


@lru_cache(maxsize=500)
def unit_named(text: str) -> StatedUnit | None:
    """The unit that a text names, if it is a unit and nothing more."""
    if text.strip() == "#":
        return StatedUnit("lb")
    unit, rest = take_unit(words_of(text))
    if rest:
        return None
    return unit


def split_amount(text: str) -> tuple[str, StatedUnit | None]:
    """“1,040 bu” as its number and its unit. A dollar sign stays with the number."""
    if text[-1:].isdigit():
        return text, None
    parts = _AFTER_A_NUMBER.fullmatch(text)
    if not parts:
        return text, None
    unit = unit_named(parts[2])
    if not unit or unit == StatedUnit("dollar"):
        return text, None
    return type(text)(parts[1]), unit  # an ExactNumber stays one
