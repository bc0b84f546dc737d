"""What the book must know of a unit's losses. Claims knows, and registers itself here."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from policies.models import Unit


@dataclass(frozen=True)
class Losses:
    # The first cause of loss on file, in words, or else blank.
    first_cause: str
    # By line id: what an acre will make, where all of it was appraised since the last cause.
    appraised: dict[int, Decimal]
    has_an_approval: bool
    # The ids of the other units whose loss was settled for good, or paid, on this one's claim.
    settled_with: frozenset[int]
    # All that has been approved on its own indemnity.
    approved: Decimal = Decimal(0)


readers: list[Callable[[Unit], Losses]] = []


def losses_on(unit: Unit) -> Losses:
    (read,) = readers
    return read(unit)
