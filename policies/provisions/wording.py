"""How Windrow writes amounts, dates and citations, in worksheets and everywhere else."""

from datetime import date, datetime
from decimal import Decimal

_CENT = Decimal("0.01")


def figure(value: Decimal) -> str:
    return f"{value:,f}"


def trimmed(value: Decimal) -> str:
    """A figure without trailing zeros."""
    return figure(value.normalize())


def dollars(value: Decimal) -> str:
    """An amount to the cent, or to every further place that a price really has."""
    size = abs(value)
    if size == size.quantize(_CENT):
        shown = f"{size:,.2f}"
    else:
        shown = trimmed(size)
    if value < 0:
        return f"−${shown}"
    return f"${shown}"


def percent(fraction: Decimal) -> str:
    return f"{trimmed(fraction * 100)}%"


def plural(number: int | Decimal, noun: str) -> str:
    if number == 1:
        return f"{number} {noun}"
    return f"{number:,} {noun}s"


def day(value: date) -> str:
    return f"{value:%b} {value.day}, {value.year}"


def shown_time(moment: datetime) -> str:
    hour = moment.hour % 12 or 12
    half_of_day = f"{moment:%p}".lower()
    return f"{day(moment)}, {hour}:{moment:%M} {half_of_day} {moment:%Z}"


def clause(citation: str) -> str:
    """A citation as it is printed. A bare number is a section of the Crop Provisions."""
    if citation[:1].isdigit():
        return f"§{citation}"
    return citation
