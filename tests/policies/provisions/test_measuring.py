"""Appraisal methods, sampling and stored production."""

from decimal import Decimal

import pytest

from policies.provisions import CROPS
from policies.provisions.basic.sampling import (
    appraise,
    row_length,
    sample_warnings,
    samples_needed,
    stand_remaining,
)
from policies.provisions.basic.storage import STRUCTURES, measure_stored

from .builders import decimals


def numbers(text):
    return [Decimal(each) for each in text.split()]


APPRAISALS = [
    ("cabbage", "heads", "90 100 110", {"head_weight": "2.5"}, "250.0"),
    ("cabbage", "weight", "200 210 221", {}, "210.3"),
    ("cabbage", "stand", "60 90", {"original": 150, "potential": 400}, "200.0"),
    ("sweet_corn", "ears", "90 96 102", {"ears": 48}, "200"),
    ("sweet_corn", "weight", "63", {"pounds": 42}, "150"),
    ("sweet_corn", "stand", "250", {"original": 200, "potential": 300}, "300"),
    ("canola", "pods", "4 5 6", {"pods": 40, "seeds": 20, "thousand_seeds": 3}, "1152"),  # 12 g
    ("canola", "seed", "80 100", {"area": 9}, "960"),  # 10 g a square foot
    ("canola", "stand", "1", {"original": 3, "potential": 2000}, "667"),
    ("forage", "clipping", "3 4 5", {"area": 4}, "1.36"),
    ("forage", "stems", "20 30", {"adequate": 50, "potential": "1.5"}, "0.75"),
    ("els_cotton", "bolls", "11.9", {"row_inches": 40, "boll_weight": 4, "turnout": 35}, "480"),
    ("els_cotton", "stand", "30", {"original": 40, "potential": 1000}, "750"),
]


@pytest.mark.parametrize(("crop", "key", "samples", "inputs", "per_acre"), APPRAISALS)
def test_appraisal(crop, key, samples, inputs, per_acre):
    (method,) = [each for each in CROPS[crop].appraisal_methods if each.key == key]
    assert {each.name for each in method.inputs} == inputs.keys()
    found = appraise(method, numbers(samples), decimals(**inputs), CROPS[crop].measure)
    assert str(found.per_acre) == per_acre


def test_every_method_has_a_worked_figure():
    methods = {
        (key, method.key) for key, crop in CROPS.items() for method in crop.appraisal_methods
    }
    assert methods == {row[:2] for row in APPRAISALS}


@pytest.mark.parametrize(
    ("acres", "samples"), [("0.1", 3), ("10.0", 3), ("10.1", 4), ("50.0", 4), ("50.1", 5)]
)
def test_samples_needed(acres, samples):
    office = decimals(first_acres=10, step_acres=40)
    assert samples_needed(Decimal(acres), least=3, **office) == samples


@pytest.mark.parametrize(("inches", "feet"), [(30, "174.2"), (36, "145.2"), (40, "130.7")])
def test_row_length_of_a_hundredth_acre(inches, feet):
    assert row_length(Decimal(inches)) == Decimal(feet)


@pytest.mark.parametrize(
    ("samples", "warnings"),
    [
        ("100 90 150", []),
        ("100 90 151", ["Sample 3 (151) is far from the middle value, 100."]),
        ("7 7 7", ["All 3 samples are the same."]),
        ("0 0 0", []),
        ("1 100", []),
    ],
)
def test_odd_samples_are_flagged(samples, warnings):
    assert sample_warnings(numbers(samples)) == warnings


def test_a_stand_just_under_75_percent_is_not_rounded_up_to_it():
    assert stand_remaining("stand", ["74999"], {"original": "100000"}) == Decimal("74.99")
    assert stand_remaining("ears", ["10"], {}) is None


BIN = {"diameter": 18, "depth": 10, "test_weight": 50}


@pytest.mark.parametrize(
    ("crop", "structure", "given", "working", "quantity"),
    [
        # Cubic feet × 0.8036 bushels × 50 lb
        ("canola", "round_bin", BIN, "2,544.7 cubic", "102246"),
        ("canola", "round_bin", BIN | {"peak": 3, "deduction": "99.2"}, "2,700.0 cubic", "108486"),
        (
            "canola",
            "rectangular_bin",
            {"length": 20, "width": 10, "depth": 5, "test_weight": 50},
            "1,000.0 cubic",
            "40180",
        ),
        ("forage", "bales", {"count": 125, "weight": 1100}, "125 bales", "68.8"),
        ("els_cotton", "bales", {"count": 10, "weight": 495}, "10 bales", "4950"),
        (
            "forage",
            "stack",
            {"length": 40, "width": 20, "depth": 10, "peak": 6, "density": 5},
            "9,600.0 cubic",
            "24.0",
        ),
        (
            "forage",
            "bunker",
            {"length": 100, "top": 30, "bottom": 20, "depth": 8, "density": 40},
            "20,000.0 cubic",
            "400.0",
        ),
        ("forage", "bag", {"diameter": 10, "length": 100, "density": 40}, "7,854.0 cubic", "157.1"),
    ],
)
def test_stored_production(crop, structure, given, working, quantity):
    held = measure_stored(STRUCTURES[structure], decimals(**given), CROPS[crop].measure)
    assert (str(held.value), working in held.arithmetic) == (quantity, True)


def test_deductions_cannot_exceed_the_bin():
    with pytest.raises(ValueError, match="deductions"):
        measure_stored(
            STRUCTURES["round_bin"], decimals(**BIN, deduction=2545), CROPS["canola"].measure
        )
