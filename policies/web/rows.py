"""A fact that is a table, as a table of inputs."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from policies.formats import cells
from policies.formats.facts import Fact

FEWEST_ROWS = 4
MOST_ROWS = 200


class RowsInput(forms.Widget):
    """Its value is the table as text, which a program may also post under the field's name."""

    use_fieldset = True

    def __init__(self, columns: Sequence[Fact]) -> None:
        super().__init__()
        self.columns = columns
        # Where the rows are known beforehand, the first cell of each.
        self.row_names: Sequence[str] = ()

    def id_for_label(self, id_: str) -> str:
        return ""

    def _cell_name(self, name: str, place: int, column: Fact) -> str:
        return f"{name}-{place}-{column.name}"

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if name in data:
            return data[name]
        rows = []
        for place in range(MOST_ROWS):
            if self._cell_name(name, place, self.columns[0]) not in data:
                break
            names = [self._cell_name(name, place, column) for column in self.columns]
            row = [data.get(cell_name, "").strip() for cell_name in names]
            typed = row[1:] if self.row_names else row
            if any(typed):
                rows.append(row)
        return cells.join(rows)

    def _rows(self, text: str) -> list[list[str]]:
        """The rows to show: those typed, with spare ones or those that are known beforehand."""
        rows = cells.split_loosely(text)
        if not self.row_names:
            spare = max(FEWEST_ROWS - len(rows), 1)
            return rows + [[] for _ in range(spare)]
        by_name = {name: [name] for name in self.row_names}
        by_name |= {row[0]: row for row in rows}
        return list(by_name.values())

    def _inputs(self, name: str, place: int, row: list[str]) -> Iterator[dict[str, Any]]:
        for column, cell in zip_longest(self.columns, row[: len(self.columns)]):
            options = column.type.options() if column.is_choice else None
            yield {
                "name": self._cell_name(name, place, column),
                "column": column,
                "value": cell or "",
                "is_fixed": bool(self.row_names) and column is self.columns[0],
                "options": options,
            }

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        typed = self._rows(value or "")
        rows = [list(self._inputs(name, place, row)) for place, row in enumerate(typed)]
        context = {
            "columns": self.columns,
            "rows": rows,
            "grows": not self.row_names,
            "is_invalid": "aria-invalid" in (attrs or {}),
        }
        return render_to_string("parts/rows_input.html", context)
