"""Bolls on a foot of row, as pounds of lint per acre."""

from decimal import Decimal

from ..basic.sampling import (
    GRAMS_PER_POUND,
    INCHES_PER_FOOT,
    SQUARE_FEET_PER_ACRE,
    STAND,
    Formula,
    Input,
    Inputs,
    Method,
)
from ..wording import figure


def _from_bolls(bolls: Decimal, given: Inputs) -> Formula:
    rows = given["row_inches"]
    weight = given["boll_weight"]
    turnout = given["turnout"]
    row_feet = SQUARE_FEET_PER_ACRE * INCHES_PER_FOOT / rows
    return Formula(
        bolls * row_feet * weight * turnout / 100 / GRAMS_PER_POUND,
        f"{figure(bolls)} bolls × (43,560 × 12 ÷ {figure(rows)}) feet × {figure(weight)} g × "
        f"{figure(turnout)}% ÷ {GRAMS_PER_POUND}",
    )


METHODS = (
    Method(
        "bolls",
        "Boll count",
        "Bolls per foot of row in each sample",
        (
            Input("row_inches", "Row spacing (inches)"),
            Input("boll_weight", "Seed cotton in a boll (grams)"),
            Input("turnout", "Lint turnout (%)", Decimal(100)),
        ),
        _from_bolls,
    ),
    STAND,
)
