"""What 1/100 acre holds, in containers."""

from decimal import Decimal

from ..basic.sampling import STAND, Formula, Input, Method, hundredth_acre
from ..wording import figure


def _containers(sample: Decimal, per_container: Decimal, unit: str) -> Formula:
    return Formula(
        sample * 100 / per_container, f"{figure(sample)} {unit} × 100 ÷ {figure(per_container)}"
    )


METHODS = (
    Method(
        "ears",
        "Marketable ears",
        "Marketable ears in each 1/100 acre",
        (Input("ears", "Ears in a container", known_as="container_ears"),),
        lambda ears, given: _containers(ears, given["ears"], "ears"),
        hundredth_acre,
    ),
    Method(
        "weight",
        "Weight of marketable ears",
        "Pounds of marketable ears in each 1/100 acre",
        (Input("pounds", "Pounds in a container", known_as="container_pounds"),),
        lambda pounds, given: _containers(pounds, given["pounds"], "lb"),
        hundredth_acre,
    ),
    STAND,
)
