"""Pounds in 1/100 acre are hundredweight per acre."""

from ..basic.sampling import STAND, Formula, Input, Method, hundredth_acre
from ..wording import figure

METHODS = (
    Method(
        "heads",
        "Marketable heads",
        "Marketable heads in each 1/100 acre",
        (Input("head_weight", "Average weight of a head (lb)"),),
        lambda heads, given: Formula(
            heads * given["head_weight"],
            f"{figure(heads)} heads × {figure(given['head_weight'])} lb",
        ),
        hundredth_acre,
    ),
    Method(
        "weight",
        "Weight of marketable heads",
        "Pounds of marketable heads in each 1/100 acre",
        (),
        lambda pounds, given: Formula(pounds, f"{figure(pounds)} lb in 1/100 acre"),
        hundredth_acre,
    ),
    STAND,
)
