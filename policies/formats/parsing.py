"""Numbers, dates and names as people write them. Forms and imports both read through here."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from policies.provisions.basic.facts import FIRST_YEAR, LAST_YEAR
from policies.provisions.wording import day

MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
EXCEL_EPOCH = date(1899, 12, 30)
YES = {"yes", "y", "true", "t", "1", "x", "on", "✓"}
NO = {"no", "n", "false", "f", "0", "off", ""}

_PLAIN = re.compile(r"-?\d{1,15}(\.\d+)?", re.ASCII)
_POINT = re.compile(r"([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?(e[+-]?\d{1,2})?", re.ASCII)
_COMMA = re.compile(r"([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# With a comma, these are as likely a slip in the thousands as they are decimals.
_MISPLACED = re.compile(r"[1-9]\d*,\d{3,}", re.ASCII)
_SPACED = re.compile(r"\d\s+\d")
_IN_THREES = re.compile(r"\D*\d{1,3}(\s\d{3})+([.,]\d+)?\D*")
_TWO_NUMBERS = re.compile(r"\d{3} \d{3}")
# Only small parts, since 40/60 is how two parties split a crop.
_RATIO = re.compile(r"([1-9]) ?/ ?([2-9]|1[026])", re.ASCII)
_DECORATION = re.compile(r"usd|us\$|[$\s'’]")
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?", re.ASCII)
_TIME = re.compile(r"(t|,? )\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m)?(z|[+-]00:?00)?$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")


class ExactNumber(str):
    """A spreadsheet's numeric cell: its point is a decimal point, whatever the file's habits."""

    __slots__ = ()


@dataclass
class Habits:
    """What the values of one file show about how its author writes."""

    decimal_point: bool = False
    decimal_comma: bool = False
    day_first: bool = False
    month_first: bool = False
    semicolons: bool = False
    # Its cells are parted by commas, as they seldom are where the comma is the decimal mark.
    commas: bool = False

    def note_number(self, text: str) -> None:
        digits = _bare(text).removesuffix("%").lstrip("+-")
        if isinstance(text, ExactNumber) or digits.isdigit() or _EITHER.fullmatch(digits):
            return
        if digits and _POINT.fullmatch(digits):
            self.decimal_point = True
        elif digits and _COMMA.fullmatch(digits):
            self.decimal_comma |= self.semicolons or not _MISPLACED.fullmatch(digits)

    def note_date(self, text: str) -> None:
        parts = _NUMERIC_DATE.match(text)
        if parts and len(parts[1]) <= 2:
            self.day_first |= int(parts[1]) > 12
            self.month_first |= int(parts[3]) > 12


US = Habits()


def fold(text: str) -> str:
    """Lower-case words with no accents or punctuation, for comparing and searching."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text.casefold().replace("ø", "o").replace("’", ""))
        text = "".join(each for each in text if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+", text.lower().replace("'", "")))


def unpadded(number: str) -> str:
    """An identifier as it compares: a spreadsheet may have dropped its leading zeros."""
    if number.isdigit():
        number = number.lstrip("0")
    return number.casefold()


def composed(text: str) -> str:
    """Text without the invisible differences that copying and pasting leave in it."""
    visible = re.sub("[\u200b\ufeff]", "", text.replace("\xa0", " "))
    return unicodedata.normalize("NFC", visible)


def _bare(text: str) -> str:
    """A number without currency marks or spaces. Brackets or a last minus become a first one."""
    bare = _DECORATION.sub("", text.lower()).replace("−", "-").replace("–", "-")
    if bare.startswith("(") and bare.endswith(")"):
        return f"-{bare[1:-1]}"
    if bare.endswith("-"):
        return f"-{bare[:-1]}"
    return bare


def read_number(text: str, habits: Habits = US) -> Decimal:
    if _PLAIN.fullmatch(text) and (isinstance(text, ExactNumber) or not habits.decimal_comma):
        return Decimal(text)
    bare = _bare(text)
    if bare.startswith("-"):
        sign = "-"
        digits = bare[1:]
    else:
        sign = ""
        digits = bare.removeprefix("+")
    if not re.match(r"[.,]?\d", digits, re.ASCII):
        raise ValueError(f"“{text}” is not a number.")
    _check_spaces(text, habits)
    if _EITHER.fullmatch(digits):
        with_comma = _has_a_decimal_comma(text, digits, habits)
    else:
        with_comma = not _POINT.fullmatch(digits)
    if with_comma and _COMMA.fullmatch(digits):
        _check_comma(text, digits, habits)
        return Decimal(sign + digits.replace(".", "").replace(",", "."))
    if _POINT.fullmatch(digits):
        return Decimal(f"{Decimal(sign + digits.replace(',', '')):f}")
    raise ValueError(f"“{text}” is not a number.")


def _check_spaces(text: str, habits: Habits) -> None:
    if not _SPACED.search(text):
        return
    spaces_thousands = habits.semicolons or habits.decimal_comma
    if not _IN_THREES.fullmatch(text) or (_TWO_NUMBERS.fullmatch(text) and not spaces_thousands):
        raise ValueError(f"“{text}” could be one number or two. Write one, with no space.")


def _has_a_decimal_comma(text: str, digits: str, habits: Habits) -> bool:
    """For 1,250 or 1.250, which only the rest of the file can settle."""
    if habits.decimal_comma:
        is_unsure = habits.decimal_point or (habits.commas and "," in digits)
    else:
        is_unsure = habits.semicolons and "," in digits and "$" not in text
        is_unsure = is_unsure and not habits.decimal_point
    if is_unsure:
        small = digits.replace(",", ".")
        large = re.sub("[.,]", "", digits)
        raise ValueError(f"“{text}” could mean {large} or {small}. Write it as one of those.")
    return habits.decimal_comma


def _check_comma(text: str, digits: str, habits: Habits) -> None:
    is_plain = "." in digits or "," not in digits or digits.startswith(("0,", ","))
    is_the_habit = habits.semicolons or (habits.decimal_comma and not habits.decimal_point)
    if not (is_plain or is_the_habit):
        raise ValueError(
            f"“{text}” has a comma out of place. Write thousands like 52,000, and decimals "
            "like 52.5."
        )


def read_points(text: str, habits: Habits = US) -> Decimal:
    """A percentage that is kept as such: 12.5% and 12.5 are both 12.5."""
    return read_number(_without_percent(text), habits)


def read_rate(text: str, habits: Habits = US) -> Decimal:
    """A fraction that may well be under 1%, so that only the sign makes it a percentage."""
    value = read_points(text, habits)
    if text.rstrip().endswith("%"):
        return value / 100
    return value


def _without_percent(text: str) -> str:
    return type(text)(text.strip().removesuffix("%").strip())


def read_fraction(text: str, habits: Habits = US) -> Decimal:
    """75%, 75 and 0.75 are all three quarters. A bare 1 is the whole, as a share is written."""
    ratio = _RATIO.fullmatch(text.strip())
    if ratio and int(ratio[1]) < int(ratio[2]):
        return Decimal(ratio[1]) / Decimal(ratio[2])
    marked = text.strip().endswith("%")
    number = text.strip().removesuffix("%")
    # No part of a whole has a thousands separator.
    value = read_number(ExactNumber(number.strip().replace(",", ".")))
    if marked or value > 1:
        return value / 100
    return value


def read_whole(text: str, habits: Habits = US) -> int:
    value = read_number(text, habits)
    if value != value.to_integral_value():
        raise ValueError(f"“{text}” is not a whole number.")
    return int(value)


def read_yes_no(text: str, habits: Habits = US) -> bool:
    if text.lower() not in YES | NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return text.lower() in YES


def read_code(text: str, width: int) -> str:
    """A code with the leading zeros that a spreadsheet may have dropped."""
    digits = re.sub(r"[.,]0+$", "", text)
    if not (digits.isascii() and digits.isdigit()) or len(digits.lstrip("0")) > width:
        raise ValueError(f"“{text}” is not a code of {width} digits.")
    return digits.lstrip("0").zfill(width)


def read_choice(text: str, options: Iterable[tuple[str, str]]) -> str:
    """By its key or its words."""
    wanted = fold(text)
    choices = list(options)
    for value, label in choices:
        if wanted in (fold(value), fold(label)):
            return value
    raise ValueError(f"“{text}” is not one of: {', '.join(value for value, _ in choices)}.")


def read_date(text: str, habits: Habits = US) -> date:
    cleaned = _WEEKDAY.sub("", _TIME.sub("", text.strip().lower()))
    try:
        when = _date_in(cleaned, habits)
    except (_NotADateError, OverflowError):
        raise ValueError(f"“{text}” is not a date. Write it like 2026-08-03 or 8/3/2026.") from None
    if not FIRST_YEAR <= when.year <= LAST_YEAR:
        raise ValueError(f"“{text}” is not in a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return when


def read_moment(text: str, habits: Habits = US) -> date | datetime:
    """A date, with the time on the local clock if one is given."""
    when = read_date(text, habits)
    clock = re.search(r"(\d\d?):(\d\d)\S*? ?([ap]m)?$", text.strip().lower())
    if not clock:
        return when
    hour = int(clock[1])
    minute = int(clock[2])
    if clock[3] == "am":
        hour %= 12
    elif clock[3] == "pm":
        hour = hour % 12 + 12
    if hour > 23 or minute > 59:
        raise ValueError(f"“{text}” has no such time of day.")
    return datetime.combine(when, time(hour, minute))


class _NotADateError(Exception):
    pass


def _make_date(year: str, month: int | str, day_of_month: str) -> date:
    if len(year) not in (2, 4):
        raise _NotADateError
    if len(year) == 4:
        century = 0
    elif int(year) < 70:
        century = 2000
    else:
        century = 1900
    try:
        return date(century + int(year), int(month), int(day_of_month))
    except ValueError:
        raise _NotADateError from None


def _date_in(text: str, habits: Habits) -> date:
    if parts := _NUMERIC_DATE.fullmatch(text):
        first, separator, second, third = parts.groups()
        if len(first) == 4:
            return _make_date(first, second, third)
        return _day_and_month(text, first, second, third, habits, dotted=separator == ".")
    if re.fullmatch(r"\d\.\d{5,7}e\+?0?7", text, re.ASCII):  # CCYYMMDD, taken for a number
        text = f"{Decimal(text):f}"
    if re.fullmatch(r"\d{8}(\.0+)?", text, re.ASCII):
        return _make_date(text[:4], text[4:6], text[6:8])
    if re.fullmatch(r"\d{5}(\.\d+)?", text, re.ASCII):
        return EXCEL_EPOCH + timedelta(days=int(text[:5]))
    words = re.findall(r"[a-z]{3,}", text)
    numbers = re.findall(r"\d+", text, re.ASCII)
    months = [place for place, name in enumerate(MONTHS, 1) if words and name.startswith(words[0])]
    if len(words) != 1 or not months or len(numbers) != 2:
        raise _NotADateError
    if len(numbers[0]) == 4:
        year, day_of_month = numbers
    else:
        day_of_month, year = numbers
    return _make_date(year, months[0], day_of_month)


def _day_and_month(
    text: str, first: str, second: str, year: str, habits: Habits, *, dotted: bool
) -> date:
    """A date such as 3/8/2026, month first unless it or its file says otherwise."""
    if int(first) > 12:
        return _make_date(year, second, first)
    as_us = _make_date(year, first, second)
    if int(second) > 12 or int(first) == int(second):
        return as_us
    other = _make_date(year, second, first)
    if dotted and habits.day_first and not habits.month_first:
        return other
    if habits.day_first or (dotted and not habits.month_first):
        raise ValueError(
            f"“{text}” could mean {day(as_us)} or {day(other)}. Write it as {as_us} or {other}."
        )
    return as_us
