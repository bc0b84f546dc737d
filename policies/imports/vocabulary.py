"""What offices call each column. All the importers share it."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from policies.formats import parsing
from policies.formats.measures import (
    ACRES_IN,
    DOLLARS_IN,
    PACKAGES,
    PERCENT,
    POUNDS_IN,
    StatedUnit,
    take_unit,
    unit_named,
    words_of,
)
from policies.formats.parsing import fold

from .columns import NEVER_MONEY, Column, Dimension

ABBREVIATIONS = {
    "amt": "amount",
    "cnty": "county",
    "cov": "coverage",
    "dt": "date",
    "fld": "field",
    "grs": "gross",
    "id": "number",
    "ins": "insured",
    "lvl": "level",
    "moist": "moisture",
    "mois": "moisture",
    "mst": "moisture",
    "nbr": "number",
    "no": "number",
    "num": "number",
    "pct": "percent",
    "plt": "plant",
    "pol": "policy",
    "prac": "practice",
    "qty": "quantity",
    "ref": "reference",
    "tkt": "ticket",
    "wgt": "weight",
    "wt": "weight",
    "yld": "yield",
    "yr": "year",
}
SYNONYMS = {
    "policyholder": "insured, insured name, named insured, producer, producer name, grower, "
    "grower name",
    "phone": "telephone, phone number",
    "email": "email address",
    "agent": "agency, agent name",
    "policy_number": "policy, policy number",
    "crop_year": "year, commodity year, reinsurance year",
    "state": "st, state name",
    "county": "county name",
    "crop": "commodity, commodity name, crop name",
    "plan": "insurance plan, insured plan",
    "coverage_level": "coverage, level",
    "price_percent": "price percent, percent of price",
    "unit_number": "unit, unit number",
    "structure": "unit structure, unit type",
    "farm": "farm number, fsn, fsa farm, fsa farm number, farm serial number",
    "tract": "tract number, fsa tract",
    "field": "field number, field name, clu",
    "type": "crop type, type name",
    "practice": "practice name, crop practice",
    "acres": "acreage, planted acres, acres planted, reported acres, insured acres",
    "share": "interest, insured share, insureds share, insured interest, crop share, "
    "producer share, grower share",
    "planted_on": "planted, plant date, planting date, date planted, planted date, seeding date, "
    "seeded, date seeded",
    "approved_yield": "aph, aph yield, approved aph, approved aph yield",
    "prevented": "pp, prevented planting, prevent plant",
    "price": "price election, established price, projected price, unit price",
    "reference": "ticket, ticket number, scale ticket, scale ticket number, bale, bale number, "
    "bale tag, reference number",
    "date": "ticket date, delivery date, date delivered, sale date, date sold, harvest date, "
    "load date, gin date, date ginned",
    "quantity": "net, net weight, weight net, weight, net quantity, bale weight, net bale weight, "
    "lint, lint weight, production",
    "gross": "gross weight, weight gross, gross quantity, quantity gross",
    "tare": "tare weight, weight tare",
    "uom": "unit of measure, unit per m, u per m, measure, weight unit",
    "buyer": "sold to, delivered to, elevator, gin, warehouse, processor, purchaser, buyer name",
    "status": "ticket status",
    "dockage": "dock, dkg",
    "cutting": "cut, cutting number, cut number",
    "amount_received": "receipts, proceeds",
}
# In brackets after a figure's heading, these say nothing of its unit.
REMARKS = {"net", "in", "all", "optional", "required", "reported", "approved", "usd"}


def _parses(read: Callable[[str], object]) -> Callable[[str], bool]:
    def parses(text: str) -> bool:
        try:
            read(text)
        except ValueError:
            return False
        return True

    return parses


def _is_a_percentage(text: str) -> bool:
    return _parses(parsing.read_fraction)(text) and 0 < parsing.read_fraction(text) <= 1


def _is_a_date(text: str) -> bool:
    return not text.isdigit() and _parses(parsing.read_date)(text)


def _is_a_measure(text: str) -> bool:
    unit = unit_named(text)
    return bool(unit and unit != StatedUnit("acre"))


def _is_among(words: str) -> Callable[[str], bool]:
    return lambda text: not set(fold(text).split()).isdisjoint(words.split())


# Without one of these an amount is wrong in silence. Each has a test of whether a value could
# be its own, so that a column of drivers' names is not asked about.
MOVING_MONEY: dict[str, Callable[[str], bool]] = {
    "share": _is_a_percentage,
    "planted_on": _is_a_date,
    "catastrophic": _is_among("cat catastrophic"),
    "prevented": _is_among("pp prevented y yes"),
    "uom": _is_a_measure,
    "kind": _is_among("sold harvested unmarketable direct rejected dumped"),
    "grade": _is_among("below cull culls commercial"),
    "moisture": _is_a_percentage,
    "price_a": _is_a_percentage,
    "gross_price": _parses(parsing.read_number),
    "final_planting_date": _is_a_date,
    "end_of_insurance_date": _is_a_date,
}
# Nothing that Windrow works out could be under these.
HARMLESS = [
    "note",
    "notes",
    "remark",
    "remarks",
    "comment",
    "comments",
    "row",
    "line",
    "time",
    "driver",
    "truck",
    "trucknumber",
    "load",
    "loadnumber",
    "invoice",
    "invoicenumber",
    "trailer",
    "hauler",
    "variety",
    "testweight",
    "testwt",
    "tw",
    "oil",
    "protein",
    "color",
    "leaf",
    "mic",
    "micronaire",
    "staple",
    "length",
    "strength",
    "uniformity",
]
_POUND_SIGN = re.compile(r"\b(weight|wt|net|gross|tare)\.? ?(\(#\)|#$)", re.IGNORECASE)


def plain_key(heading: str) -> str:
    return fold(re.sub(r"\(.*?\)", "", heading.replace("#", " number"))).replace(" ", "")


class Meaning(NamedTuple):
    column: Column | None
    unit: StatedUnit | None = None
    # It is the name in the template, or one that the importer itself gives.
    is_own: bool = False
    is_net: bool = False


class Vocabulary:
    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        self._own = {plain_key(name): column for column in columns for name in column.also}
        self._own |= {plain_key(column.name): column for column in columns}
        self._synonyms = {}
        for column in columns:
            for name in (*SYNONYMS.get(column.name, "").split(","), *column.also, column.name):
                if name:
                    self._synonyms[name.replace(" ", "")] = column
        self._synonyms |= self._own
        self.meaning = lru_cache(maxsize=5000)(self._meaning)

    def _meaning(self, heading: str) -> Meaning:
        heading = _POUND_SIGN.sub(r"\1 (lb)", heading)
        outside = _spelt_out(re.sub(r"\(.*?\)", " ", heading))
        bracketed = _spelt_out(" ".join(re.findall(r"\((.*?)\)", heading)))
        unit, remarks = take_unit(bracketed)
        own = self._own.get(plain_key(heading))
        column = own or self._synonyms.get("".join(outside))
        unit_outside, rest = take_unit(outside)
        if column and unit_outside and unit_outside.of in (PERCENT, "dollar"):
            unit = unit or unit_outside
        elif not column and unit_outside:
            words = "".join(word for word in rest if word != "in")
            column = self._in_a_unit(words, unit_outside)
            unit = unit_outside
        elif not column and unit:
            column = self._in_a_unit("".join(outside), unit)
        if column and column.name == "quantity" and remarks in (["gross"], ["tare"]):
            return Meaning(self.columns.get(remarks[0]), unit)
        if column and column.dimension and not REMARKS.issuperset(remarks):
            column = None
        if column and unit and _cannot_be_in(column, unit):
            column = None
        if not column:
            return Meaning(None, _unit_if_matched(unit or unit_outside, [*outside, *bracketed]))
        return Meaning(column, unit, bool(own), "net" in outside + remarks)

    def _in_a_unit(self, words: str, unit: StatedUnit) -> Column | None:
        """The column of a heading that includes its unit, such as “Net lbs” or just “Tons”."""
        if words in ("", "area") and unit.of in ACRES_IN and not unit.per:
            return self.columns.get("acres")
        if not words and unit.of in (*POUNDS_IN, *PACKAGES) and unit.of not in ("t", "load", "bin"):
            if unit.per:
                return None
            return self.columns.get("quantity")
        if not words and unit.of in DOLLARS_IN and unit.per:
            return self.columns.get("price")
        column = self._synonyms.get(words)
        if not column or not (column.dimension or unit.of in (PERCENT, "dollar")):
            return None
        if column.dimension is Dimension.AREA and unit.per:
            return None
        return column


def _unit_if_matched(unit: StatedUnit | None, words: list[str]) -> StatedUnit | None:
    """“50 lb bags” are bags, and “000 lbs” are not pounds."""
    numbers = [word for word in words if word[0].isdigit()]
    if not unit or not numbers:
        return unit
    named = (unit_named(word) for word in words)
    package = next((each for each in named if each and each.of in PACKAGES), None)
    return package or StatedUnit(f"{numbers[0]} {unit}")


def _cannot_be_in(column: Column, unit: StatedUnit) -> bool:
    """“Net $” is no weight, and dockage in pounds is not the percentage that Windrow takes."""
    if unit.of in DOLLARS_IN:
        if unit.per and not column.dimension:
            return True  # a price, where a sum is wanted or nothing would convert it
        return column.dimension in NEVER_MONEY
    is_weight = unit.of in POUNDS_IN or unit.of in PACKAGES
    is_a_plain_number = column.habit == "number" and not column.dimension
    return is_weight and is_a_plain_number and column.name != "container_pounds"


def _spelt_out(text: str) -> list[str]:
    return [ABBREVIATIONS.get(word, word) for word in words_of(text)]
