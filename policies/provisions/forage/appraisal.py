"""One cutting at a time. Moisture goes with the lot, and the settlement converts it."""

from decimal import Decimal

from ..basic.numbers import THREE_PLACES, rounded
from ..basic.sampling import SQUARE_FEET_PER_ACRE, Formula, Input, Inputs, Method, part_of_stand
from ..wording import figure

OUNCES_PER_TON = 16 * 2000
TONS_PER_ACRE_PER_OUNCE = rounded(SQUARE_FEET_PER_ACRE / OUNCES_PER_TON, THREE_PLACES)


def _from_clipping(ounces: Decimal, given: Inputs) -> Formula:
    return Formula(
        ounces / given["area"] * TONS_PER_ACRE_PER_OUNCE,
        f"{figure(ounces)} oz ÷ {figure(given['area'])} sq ft × {TONS_PER_ACRE_PER_OUNCE}",
    )


METHODS = (
    Method(
        "clipping",
        "Clipped weight",
        "Ounces clipped from each sample",
        (Input("area", "Area of a sample (square feet)"),),
        _from_clipping,
    ),
    Method(
        "stems",
        "Stems or plants",
        "Live stems or plants per square foot in each sample",
        (
            Input("adequate", "Adequate stand, per square foot", known_as="adequate_stand"),
            Input("potential", "Yield of this cutting from an adequate stand (tons per acre)"),
        ),
        lambda count, given: part_of_stand(count, given["adequate"], given["potential"]),
    ),
)
