from datetime import date
from decimal import Decimal

import pytest

from policies.formats.measures import split_amount
from policies.formats.parsing import ExactNumber, Habits, read_date, read_fraction, read_number

COMMAS = Habits(decimal_comma=True, semicolons=True)


@pytest.mark.parametrize(
    ("text", "habits", "meant"),
    [
        ("$1,250.00", Habits(), "1250"),
        ("1,250", Habits(), "1250"),
        ("52 000", Habits(), "52000"),
        ("480 495", COMMAS, "480495"),
        ("(12.50)", Habits(), "-12.5"),
        ("1.25E+03", Habits(), "1250"),
        ("1.250,5", Habits(), "1250.5"),
        ("0,085", Habits(), "0.085"),
        ("0.085", COMMAS, "0.085"),
        ("1,250", COMMAS, "1.25"),
        (ExactNumber("1.250"), COMMAS, "1.25"),
    ],
)
def test_numbers(text, habits, meant):
    assert read_number(text, habits) == Decimal(meant)


@pytest.mark.parametrize("text", ["NaN", "Infinity", "", "1.2.3", "12 acres", "1,2,3"])
def test_what_is_not_a_number(text):
    with pytest.raises(ValueError, match="is not a number"):
        read_number(text)


@pytest.mark.parametrize("text", ["52,00", "1,2500", "1250,000", "480 495", "48 49", "12,5"])
def test_a_slip_in_the_thousands_is_refused(text):
    with pytest.raises(ValueError, match=r"comma out of place|one number or two"):
        read_number(text)


def test_a_number_with_two_meanings_is_refused():
    with pytest.raises(ValueError, match=r"could mean 1250 or 1\.250"):
        read_number("1,250", Habits(semicolons=True))


@pytest.mark.parametrize("text", ["75%", "75", "0.75", ".75", "0,750", "75.0 %"])
def test_fractions(text):
    assert read_fraction(text) == Decimal("0.75")


# Excel's day 45658 is 2025-01-01, and August 3 is 214 days later.
@pytest.mark.parametrize(
    "text",
    ["2025-08-03", "8/3/25", "Aug 3, 2025", "3-Aug-25", "20250803", "45872", "8/3/2025 12:00 AM"],
)
def test_dates(text):
    assert read_date(text) == date(2025, 8, 3)


@pytest.mark.parametrize("text", ["2025-02-30", "8/3", "soon", "13/13/2025"])
def test_what_is_not_a_date(text):
    with pytest.raises(ValueError, match="is not a date"):
        read_date(text)


def test_an_empty_amount_has_no_unit():
    assert split_amount("") == ("", None)
