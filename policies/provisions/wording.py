"""How Windrow writes amounts, dates and citations, in worksheets and everywhere else."""

from datetime import date, datetime
from decimal import Decimal

_CENT = Decimal("0.01")


def figure(value: Decimal) -> str:
    return f"{value:,f}"


def trimmed(value: Decimal) -> str:
    return figure(value.normalize())


def dollars(value: Decimal) -> str:
    """At least the cents, and every further place that a price really has."""
    size = abs(value)
    shown = f"{size:,.2f}" if size == size.quantize(_CENT) else trimmed(size)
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
    return (
        f"{day(moment)}, {moment.hour % 12 or 12}:{moment:%M} {f'{moment:%p}'.lower()} {moment:%Z}"
    )


def clause(citation: str) -> str:
    """A bare number is a section of the Crop Provisions."""
    if citation[:1].isdigit():
        return f"§{citation}"
    return citation
