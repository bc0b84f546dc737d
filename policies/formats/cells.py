"""A small table on one line of text: commas part its cells, and semicolons or lines its rows."""

import re
from collections.abc import Iterable, Sequence

_CELL = re.compile(r'[ \t]*(?:"((?:[^"]|"")*)"[ \t]*|([^,;\r\n]*))([,;]|\r?\n|\r|$)')
# Beside cells that are parted by a comma and a space, as in “2024, 1,200”.
_THOUSANDS = re.compile(r"\d,\d{3}(?!\d)")
# Where commas alone part them, as in “2024,1,000”.
_NO_CELL_OF_ITS_OWN = re.compile(r"\d,0\d\d(?!\d)")


def split(text: str) -> list[list[str]]:
    unquoted = re.sub(r'"[^"]*"', '""', text)
    pattern = _THOUSANDS if ", " in unquoted else _NO_CELL_OF_ITS_OWN
    if glued := pattern.search(unquoted):
        raise ValueError(f"“{glued[0]}” could be one number or two. Write it with no comma.")
    return split_loosely(text)


def split_loosely(text: str) -> list[list[str]]:
    """For showing again what someone typed, right or wrong."""
    rows: list[list[str]] = [[]]
    for match in _CELL.finditer(text):
        quoted, bare, ending = match.groups()
        cell = bare.strip() if quoted is None else quoted.replace('""', '"')
        rows[-1].append(cell)
        if not ending:
            break
        if ending != ",":
            rows.append([])
    return [row for row in rows if any(row)]


def join(rows: Iterable[Sequence[str]]) -> str:
    return "; ".join(", ".join(map(_quoted, _without_last_blanks(row))) for row in rows)


def _without_last_blanks(row: Sequence[str]) -> list[str]:
    kept = list(row)
    while kept and not kept[-1]:
        kept.pop()
    return kept


def _quoted(cell: str) -> str:
    if re.search(r'[,;"\r\n]', cell):
        return '"' + cell.replace('"', '""') + '"'
    return cell
