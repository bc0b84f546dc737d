"""One row of a sheet, as its cells were read."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from policies.formats.measures import StatedUnit


class CellError(Exception):
    def __init__(self, column: str, cause: str) -> None:
        super().__init__(cause)
        self.column = column


@dataclass
class SheetRow:
    line: int
    values: dict[str, Any] = field(default_factory=dict)
    # The figures that have a unit. They join `values` once the row's crop is known.
    measured: dict[str, tuple[Decimal, StatedUnit]] = field(default_factory=dict)
    # The values of the row before it.
    above: dict[str, Any] = field(default_factory=dict, repr=False)
    is_void: bool = False

    def pick(self, **columns: str) -> dict[str, Any]:
        """The values that were given, by the attribute that each column fills."""
        return {name: self.values[col] for name, col in columns.items() if col in self.values}

    def need(self, column: str) -> Any:
        if column not in self.values:
            raise CellError(column, "It is empty, and is needed.")
        return self.values[column]

    def figure(self, column: str) -> Decimal | None:
        """A column's number as it was written, whatever its unit."""
        if column in self.measured:
            return self.measured[column][0]
        return self.values.get(column)
