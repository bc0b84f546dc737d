"""Stored production, measured by plain geometry. Densities and test weights are inputs."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from ..wording import figure
from .numbers import TENTH, Measure, rounded
from .sampling import Formula, Input, Inputs

PI = Decimal("3.14159265")
BUSHELS_PER_CUBIC_FOOT = Decimal("0.8036")  # 1,728 cubic inches ÷ 2,150.42
POUNDS_IN = {"lb": Decimal(1), "cwt": Decimal(100), "tons": Decimal(2000)}

DIAMETER = Input("diameter", "Diameter (feet)")
LENGTH = Input("length", "Length (feet)")
WIDTH = Input("width", "Width (feet)")
DEPTH = Input("depth", "Level depth (feet)")
PEAK = Input("peak", "Height of the peak above that (feet)")
DEDUCTION = Input("deduction", "Deductions (cubic feet)")
TEST_WEIGHT = Input("test_weight", "Test weight (lb per bushel)", Decimal(100))
DENSITY = Input("density", "Density (lb per cubic foot)", Decimal(100))
OPTIONAL_INPUTS = frozenset({PEAK.name, DEDUCTION.name})


@dataclass(frozen=True)
class Structure:
    key: str
    name: str
    inputs: tuple[Input, ...]
    cubic_feet: Callable[[Inputs], Formula] | None


def _shown(given: Inputs, *names: str) -> list[str]:
    return [figure(given[name]) for name in names]


def _heaped_depth(given: Inputs) -> Formula:
    # A cone or a pyramid holds a third of what the same height would hold if level.
    if not given.get("peak"):
        return Formula(given["depth"], figure(given["depth"]))
    depth, peak = _shown(given, "depth", "peak")
    return Formula(given["depth"] + given["peak"] / 3, f"({depth} + {peak} ÷ 3)")


def _cylinder(diameter: Decimal, height: Formula) -> Formula:
    return Formula(
        PI * diameter**2 / 4 * height.value, f"π × ({figure(diameter)} ÷ 2)² × {height.arithmetic}"
    )


def _box(given: Inputs) -> Formula:
    depth = _heaped_depth(given)
    return Formula(
        given["length"] * given["width"] * depth.value,
        " × ".join([*_shown(given, "length", "width"), depth.arithmetic]),
    )


def _bunker(given: Inputs) -> Formula:
    length, top, bottom, depth = _shown(given, "length", "top", "bottom", "depth")
    return Formula(
        given["length"] * (given["top"] + given["bottom"]) / 2 * given["depth"],
        f"{length} × ({top} + {bottom}) ÷ 2 × {depth}",
    )


STRUCTURES = {
    structure.key: structure
    for structure in (
        Structure(
            "round_bin",
            "Round bin",
            (DIAMETER, DEPTH, PEAK, DEDUCTION, TEST_WEIGHT),
            lambda given: _cylinder(given["diameter"], _heaped_depth(given)),
        ),
        Structure(
            "rectangular_bin",
            "Rectangular bin",
            (LENGTH, WIDTH, DEPTH, PEAK, DEDUCTION, TEST_WEIGHT),
            _box,
        ),
        Structure(
            "bales",
            "Bales",
            (Input("count", "Number of bales"), Input("weight", "Average weight of a bale (lb)")),
            None,
        ),
        Structure("stack", "Stack", (LENGTH, WIDTH, DEPTH, PEAK, DEDUCTION, DENSITY), _box),
        Structure(
            "bunker",
            "Bunker",
            (
                LENGTH,
                Input("top", "Width at the top (feet)"),
                Input("bottom", "Width at the bottom (feet)"),
                DEPTH,
                DEDUCTION,
                DENSITY,
            ),
            _bunker,
        ),
        Structure(
            "bag",
            "Silage bag",
            (DIAMETER, LENGTH, DEDUCTION, DENSITY),
            lambda given: _cylinder(
                given["diameter"], Formula(given["length"], figure(given["length"]))
            ),
        ),
    )
}


def measure_stored(structure: Structure, given: Inputs, measure: Measure) -> Formula:
    """The quantity held, in the crop's measure. Raises ValueError if deductions exceed it."""
    if structure.cubic_feet is None:
        pounds = given["count"] * given["weight"]
        arithmetic = "{} bales × {} lb".format(*_shown(given, "count", "weight"))
    else:
        gross = structure.cubic_feet(given)
        deduction = given.get("deduction", Decimal(0))
        volume = rounded(gross.value - deduction, TENTH)
        if volume < 0:
            raise ValueError("The deductions are more than the structure holds.")
        arithmetic = gross.arithmetic
        if deduction:
            arithmetic += f" − {figure(deduction)}"
        arithmetic += f" = {figure(volume)} cubic feet; × "
        if "test_weight" in given:
            pounds = volume * BUSHELS_PER_CUBIC_FOOT * given["test_weight"]
            arithmetic += f"{BUSHELS_PER_CUBIC_FOOT} bushels × {figure(given['test_weight'])} lb"
        else:
            pounds = volume * given["density"]
            arithmetic += f"{figure(given['density'])} lb"
    per_unit = POUNDS_IN[measure.symbol]
    if per_unit != 1:
        arithmetic += f" ÷ {figure(per_unit)}"
    return Formula(rounded(pounds / per_unit, measure.lot_precision), arithmetic)
