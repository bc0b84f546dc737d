"""A sheet's totals and subtotals, which are no records, and check the sum of those that are."""

import re
from decimal import Decimal

from policies.provisions.basic.numbers import ZERO

EXACT_LABEL = re.compile(r"\W*(grand|sub)?\W?(totals?|sum)\W*", re.IGNORECASE)
LOOSE_LABEL = re.compile(r"\W*(grand|sub)?\W?totals?\b.*|.*\b(sub)?totals?\W*", re.IGNORECASE)
AVERAGE_LABEL = re.compile(r"\W*(weighted )?(average|avg|mean|count)\W*", re.IGNORECASE)
SUM_FORMULA = re.compile(r"=\s*(sum|subtotal)\(", re.IGNORECASE)


class Running:
    """A sum, with where it stood at each total so far."""

    def __init__(self) -> None:
        self.sum = self.last_mark = ZERO
        self.marks = {ZERO}

    def mark(self) -> None:
        self.last_mark = self.sum
        self.marks.add(self.sum)

    def comes_to(self, figure: Decimal, leeway: Decimal) -> bool:
        """Whether the rows since the top, or since any earlier total, add up to a figure."""
        start = self.sum - figure
        if start in self.marks:
            return True
        return abs(start) <= leeway or abs(start - self.last_mark) <= leeway


class Totals:
    """A total may or may not include the rows that were left out, so both sums are kept."""

    def __init__(self) -> None:
        self.counted = Running()
        self.with_those_left_out = Running()
        self.rows = 0
        # Totals that the rows above them do not make: line, figure, and the sums at that point.
        self._unexplained: list[tuple[int, Decimal, Decimal, Decimal]] = []

    def add(self, figure: Decimal, *, is_counted: bool) -> None:
        self.with_those_left_out.sum += figure
        if is_counted:
            self.counted.sum += figure
            self.rows += 1

    def come_to(self, figure: Decimal, leeway: Decimal = ZERO) -> bool:
        return any(
            running.comes_to(figure, leeway) for running in (self.counted, self.with_those_left_out)
        )

    def close(self, line: int, figure: Decimal | None) -> bool:
        """Whether the rows above make this total, allowing for their being rounded."""
        agrees = False
        if figure is not None:
            half_a_digit = Decimal(5).scaleb(min(int(figure.as_tuple().exponent), 0) - 1)
            leeway = min(half_a_digit * self.rows, abs(figure) / 1000)
            agrees = self.come_to(figure, leeway)
            if not agrees:
                since = self.counted.sum - self.counted.last_mark
                self._unexplained.append((line, figure, self.counted.sum, since))
        self.counted.mark()
        self.with_those_left_out.mark()
        return agrees

    def wrong(self) -> list[tuple[int, Decimal, Decimal]]:
        """Each total that its rows do not make: its line, its figure, and what they come to.

        This is known only at the sheet's end, since a total may stand above its rows.
        """
        ends = self.counted.marks | {self.counted.sum}
        return [
            (line, figure, since or self.counted.sum)
            for line, figure, then, since in self._unexplained
            if then + figure not in ends
        ]
