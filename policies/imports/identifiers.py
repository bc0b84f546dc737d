"""Telling which record a row means, and which records a file has already named."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from django.contrib.postgres.fields import ArrayField
from django.db.models import BooleanField, F, Func, TextField, Value

from policies.formats.parsing import unpadded
from policies.models import Unit

LONGEST_PADDED_NUMBER = 12
STRUCTURES = {"BU": "basic", "OU": "optional", "EU": "enterprise"}
_STRUCTURE = re.compile(r"(.*\d)[ -]?([BOE]U)", re.IGNORECASE)


def spellings(numbers: Iterable[str]) -> set[str]:
    """Every way in which these numbers may be stored: in capitals, or with any leading zeros."""
    spelt = set()
    for number in numbers:
        spelt |= {number, number.upper()}
        if number.isdigit():
            bare = number.lstrip("0")
            spelt.update(bare.zfill(width) for width in range(LONGEST_PADDED_NUMBER + 1))
    return spelt


def is_among(column: str, values: Iterable[str]) -> Func:
    """As `__in`, but with one parameter, which is far quicker for thousands of values."""
    array = Value(list(values), ArrayField(TextField()))
    return Func(
        F(column),
        array,
        template="%(expressions)s)",
        arg_joiner=" = ANY(",
        output_field=BooleanField(),
    )


class IdSet:
    """Ids as bits, so that those of a million rows take next to no memory."""

    BLOCK = 1024

    def __init__(self) -> None:
        self._blocks: dict[int, int] = defaultdict(int)

    def add(self, pk: int) -> None:
        block, bit = divmod(pk, self.BLOCK)
        self._blocks[block] |= 1 << bit

    def __contains__(self, pk: int) -> bool:
        block, bit = divmod(pk, self.BLOCK)
        return bool(self._blocks.get(block, 0) & (1 << bit))


def without_structure(number: str) -> tuple[str, str]:
    """“0001-0002 OU” as its number, and the structure that its letters stand for."""
    if marked := _STRUCTURE.fullmatch(number):
        return marked[1], STRUCTURES[marked[2].upper()]
    return number, ""


@lru_cache(maxsize=5000)
def unit_key(number: str) -> str:
    """A unit's number as it compares: with no leading zeros, and no letters for its structure."""
    bare, _ = without_structure(number.strip())
    return "-".join(map(unpadded, bare.split("-")))


def find_unit(units: Iterable[Unit], number: str) -> Unit | None:
    """The only unit whose number this is in some spelling, or among several the exact match."""
    wanted = unit_key(number)
    alike = [unit for unit in units if unit_key(unit.number) == wanted]
    if len(alike) == 1:
        return alike[0]
    exact = (unit for unit in alike if unpadded(unit.number) == unpadded(number.strip()))
    return next(exact, None)
