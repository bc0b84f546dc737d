"""Finding a table's headings among its first rows. They may take two."""

from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from .measures import unit_named
from .sheet_cells import Row

Score = Callable[[list[str]], int]


class Headings(NamedTuple):
    score: int
    line: int
    cells: list[str]
    # The rows that they were made from, which a long table may repeat on each page.
    rows: list[list[str]]
    # What stands above them, such as a title.
    preamble: str
    takes_the_next_row: bool = False

    @property
    def rank(self) -> tuple[int, int, int]:
        """With no heading known, the widest row is the likeliest."""
        if self.score:
            width = 0
        else:
            width = len({cell for cell in self.cells if cell.strip()})
        return self.score, width, -self.line


def find_headings(head: Sequence[Row], score: Score) -> Headings:
    singles = [Headings(score(cells), line, cells, [cells], "") for line, cells in head]
    place = max(range(len(head)), key=lambda each: singles[each].rank)
    best = singles[place]
    below = head[place + 1][1] if place + 1 < len(head) else []
    if best.score:
        if both := _with_the_row_below(best, below, score):
            best = both
        elif place:
            best = _with_the_row_above(best, head[place - 1][1], score)
    above = [cell for _, cells in head[:place] for cell in dict.fromkeys(cells)]
    return best._replace(preamble=" ".join(above))


def _joined(upper: str, lower: str) -> str:
    upper = upper.strip()
    lower = lower.strip()
    if upper == lower:
        return upper
    return f"{upper} {lower}".strip()


def _with_the_row_below(upper: Headings, lower: list[str], score: Score) -> Headings | None:
    """Headings made of two rows, or None if the lower is data, which has a digit somewhere."""
    given = [cell for cell in lower if cell.strip()]
    if not given or any(each.isdigit() for each in "".join(given)):
        return None
    cells = []
    for above, below in zip_longest(upper.cells, lower, fillvalue=""):
        is_a_remark = above.strip() and score([above]) and unit_named(below) and above != below
        if is_a_remark:
            cells.append(f"{above.strip()} ({below.strip('() ')})")
        else:
            cells.append(_joined(above, below))
    adds = score(cells) > upper.score
    restates = all(unit_named(each) or each in upper.cells for each in given)
    if not (adds or restates or score(cells) == upper.score > 2):
        return None
    return Headings(score(cells), upper.line, cells, [upper.cells, lower], "", True)


def _with_the_row_above(lower: Headings, upper: list[str], score: Score) -> Headings:
    """Join cells to those above only where they make a known heading, which a title does not."""
    cells = []
    for above, below in zip_longest(upper, lower.cells, fillvalue=""):
        joined = _joined(above, below)
        if score([joined]):
            cells.append(joined)
        else:
            cells.append(below)
    if score(cells) < lower.score or len(set(upper)) < 2:
        return lower
    return lower._replace(score=score(cells), cells=cells, rows=[upper, lower.cells])
