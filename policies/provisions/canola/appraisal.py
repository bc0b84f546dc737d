"""Seed on a square foot, as pounds per acre."""

from decimal import Decimal

from ..basic.numbers import CENT, rounded
from ..basic.sampling import (
    GRAMS_PER_POUND,
    SQUARE_FEET_PER_ACRE,
    STAND,
    Formula,
    Input,
    Inputs,
    Method,
)
from ..wording import figure

POUNDS_PER_ACRE_PER_GRAM = rounded(SQUARE_FEET_PER_ACRE / GRAMS_PER_POUND, CENT)


def _from_components(plants: Decimal, given: Inputs) -> Formula:
    pods = given["pods"]
    seeds = given["seeds"]
    weight = given["thousand_seeds"]
    return Formula(
        plants * pods * seeds * weight / 1000 * POUNDS_PER_ACRE_PER_GRAM,
        f"{figure(plants)} plants × {figure(pods)} pods × {figure(seeds)} seeds × "
        f"{figure(weight)} g ÷ 1,000 × {POUNDS_PER_ACRE_PER_GRAM}",
    )


def _from_seed(grams: Decimal, given: Inputs) -> Formula:
    return Formula(
        grams / given["area"] * POUNDS_PER_ACRE_PER_GRAM,
        f"{figure(grams)} g ÷ {figure(given['area'])} sq ft × {POUNDS_PER_ACRE_PER_GRAM}",
    )


METHODS = (
    Method(
        "pods",
        "Plants, pods and seeds",
        "Plants per square foot in each sample",
        (
            Input("pods", "Pods on a plant"),
            Input("seeds", "Seeds in a pod"),
            Input("thousand_seeds", "Weight of 1,000 seeds (grams)"),
        ),
        _from_components,
    ),
    Method(
        "seed",
        "Shelled seed",
        "Grams of seed from each sample",
        (Input("area", "Area of a sample (square feet)"),),
        _from_seed,
    ),
    STAND,
)
