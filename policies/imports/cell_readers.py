"""Reading one column's cells, and refusing those that a spreadsheet has spoilt."""

import re
from decimal import Decimal
from typing import Any, NamedTuple

from policies.formats import parsing
from policies.formats.measures import PERCENT, StatedUnit, split_amount
from policies.formats.parsing import Habits
from policies.formats.sheet_cells import UnsavedFormula

from .columns import NEVER_MONEY, Column

NOTHING = {"n/a", "null", "-", "—"}
EXCEL_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_ROUNDED_OFF = r"\d([.,]\d+)?e\+\d+"
_DAY_AND_MONTH = rf"\d\d?-{_MONTH}(-\d\d)?|{_MONTH}-\d\d"
_WHOLE_DATE = r"(19|20)\d\d-[01]\d-[0-3]\d( .*)?|\d\d?/\d\d?/(19|20)\d\d"
_AS_A_DATE = re.compile(f"{_ROUNDED_OFF}|{_DAY_AND_MONTH}|{_WHOLE_DATE}", re.IGNORECASE)
SPOILT = {
    **dict.fromkeys(("policy_number", "unit_number", "farm", "tract", "field"), _AS_A_DATE),
    # A settlement sheet may well be known by its date.
    "reference": re.compile(f"{_ROUNDED_OFF}|{_DAY_AND_MONTH}", re.IGNORECASE),
}


class Measured(NamedTuple):
    figure: Decimal
    unit: StatedUnit


def read_cell(column: Column, heading_unit: StatedUnit | None, habits: Habits, text: str) -> Any:
    """A cell's value, or None if it is empty. Raises ValueError with words for a person."""
    if type(text) is UnsavedFormula:
        raise ValueError(
            f"The formula {text} has no saved result. Open the file in a spreadsheet, and save it."
        )
    if type(text) is str:
        text = _tidy(text)
    if text in EXCEL_ERRORS:
        raise ValueError(f"“{text}” is a formula's error, not a value.")
    if not text or text.lower() in NOTHING:
        return None
    if column.name in SPOILT and SPOILT[column.name].fullmatch(text):
        raise ValueError(
            f"A spreadsheet has spoilt “{text}”, by taking it for a date or a large number. "
            "Format the column as text, and enter it again."
        )
    if column.dimension:
        return _measured(column, heading_unit, habits, text)
    if column.is_rate and heading_unit == StatedUnit(PERCENT) and not text.endswith("%"):
        text = type(text)(f"{text}%")
    return column.read(text, habits)


def _measured(column: Column, heading_unit: StatedUnit | None, habits: Habits, text: str) -> Any:
    """A figure with the unit that its cell or its heading gives, or a plain value if neither."""
    if "$" in text and column.dimension in NEVER_MONEY:
        raise ValueError(f"“{text}” is money, and not {column.dimension.value}.")
    number, own = split_amount(text)
    if heading_unit == StatedUnit("dollar"):
        heading_unit = None
    if own and heading_unit:
        parts = zip(own, heading_unit, strict=True)
        if any(in_cell and in_heading and in_cell != in_heading for in_cell, in_heading in parts):
            raise ValueError(f"“{text}” is not in its heading's unit, {heading_unit}.")
        own = StatedUnit(own.of or heading_unit.of, own.per or heading_unit.per)
    if unit := own or heading_unit:
        return Measured(parsing.read_number(number, habits), unit)
    return column.read(text, habits)


def _tidy(text: str) -> str:
    if not text.isascii():
        text = parsing.composed(text)
    text = text.strip()
    if "_x000D_" in text:
        text = text.replace("_x000D_", "").strip()
    # How some programs keep a code's leading zeros.
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1]
    return text
