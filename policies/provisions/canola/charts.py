"""Reading a county's charts of quality discounts."""

from decimal import Decimal

from ..basic.errors import CaseError
from ..basic.facts import Source
from ..basic.numbers import ZERO
from ..basic.rules import AnyProduction
from ..wording import trimmed
from .case import Deficiency, Discount, Grading

GRADE_FACTORS = (
    Deficiency.KERNEL_DAMAGE,
    Deficiency.MUSTY,
    Deficiency.SOUR,
    Deficiency.FOREIGN_ODOR,
)
SUBSTANCES = (Deficiency.AFLATOXIN, Deficiency.VOMITOXIN, Deficiency.FUMONISIN)


def on_chart(table: list[Discount], grading: Grading, deficiency: Deficiency) -> Decimal | None:
    """The discount for a reading. None if the chart stops short of it, or lacks the deficiency."""
    rows = [row for row in table if row.deficiency is deficiency]
    reading = getattr(grading, deficiency)
    if rows and reading is True:
        return rows[0].discount
    if rows and reading < min(row.low for row in rows):
        return ZERO
    # A reading between two printed ranges, such as 21.005, belongs to the higher one.
    reached = [row for row in rows if reading <= row.high]
    if not reached:
        return None
    return min(reached, key=lambda row: row.high).discount


def is_above_chart(table: list[Discount], grading: Grading, deficiency: Deficiency) -> bool:
    is_listed = any(row.deficiency is deficiency for row in table)
    is_measured = bool(getattr(grading, deficiency))
    return is_listed and is_measured and on_chart(table, grading, deficiency) is None


def not_charted(production: AnyProduction, deficiency: Deficiency) -> CaseError:
    reading = getattr(production.lot.grading, deficiency)
    what = deficiency.label.lower()
    if reading is not True:
        what += f" of {trimmed(reading)}"
    return CaseError(
        f"types.{production.type}.quality_table",
        f"The quality table of {production.type} has no discount for {what}. "
        f"{Source.TERMS.label} Or enter the discount with the production record.",
        Source.TERMS,
    )
