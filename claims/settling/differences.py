"""What changed between two submissions of a claim."""

from collections import Counter
from typing import NamedTuple

from claims.models import Settlement
from policies.provisions.basic.worksheet import WorksheetJson


class Difference(NamedTuple):
    what: str
    before: str
    after: str


def differences(before: Settlement, after: Settlement) -> list[Difference]:
    old = _figures(before.worksheet)
    new = _figures(after.worksheet)
    return [
        Difference(key[0], old.get(key, "—"), new.get(key, "—"))
        for key in {**new, **old}
        if old.get(key) != new.get(key)
    ]


def _figures(worksheet: WorksheetJson) -> dict[tuple[str, int], str]:
    """Each step's figure, by its words and by which use of those words it is."""
    seen: Counter[str] = Counter()
    figures = {}
    for step in worksheet["steps"]:
        seen[step["text"]] += 1
        worked = f"{step['arithmetic']} = " if step["arithmetic"] else ""
        figures[step["text"], seen[step["text"]]] = worked + step["shown"]
    return figures | {(note["text"], 0): "noted" for note in worksheet["notes"]}
