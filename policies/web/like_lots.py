"""A long worksheet, with the production records that were treated alike shown together."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from policies.provisions.basic.keys import CaseKeys, CitationKeys
from policies.provisions.basic.numbers import total
from policies.provisions.basic.worksheet import DOLLARS, NumberedStep, PartJson, StepJson
from policies.provisions.wording import dollars, figure

MOST_LISTED = 100
LONGEST_SUM = 100
# In place of the record, on a row that stands for several steps.
GROUP = "production"
FIGURE = re.compile(r"\d[\d,]*(\.\d+)?")


class LikeLots:
    """Nothing is worked out anew: each figure shown is a sum, or a range, of the steps' own."""

    def __init__(self, case: CaseKeys) -> None:
        lots = (lot for lot in case.get("production", []) if "per_acre" not in lot)
        self.references: Mapping[str, str] = {
            lot["record"]: lot.get("ref", "") for lot in lots if lot.get("record")
        }
        self.are_many = len(self.references) > MOST_LISTED
        # By the name of each lot that is shown with others, that name without its reference.
        self._names: dict[str, str] = {}

    def steps(self, part: PartJson) -> list[NumberedStep]:
        if not self.are_many:
            return part["steps"]
        by_record = defaultdict(list)
        shown = []
        for step in part["steps"]:
            if step["record"] in self.references:
                by_record[step["record"]].append(step)
            else:
                shown.append(_without_a_long_sum(step))
        alike = defaultdict(list)
        for steps in by_record.values():
            alike[tuple(map(self._likeness, steps))].append(steps)
        for lots in alike.values():
            if len(lots) == 1:
                shown += lots[0]
            else:
                shown += [self._together(same_step) for same_step in zip(*lots, strict=True)]
        return sorted(shown, key=lambda step: step["number"])

    def _split(self, step: NumberedStep) -> tuple[str, str]:
        """The lot's name without its reference, and what the step says of it."""
        reference = self.references[step["record"]]
        after_the_name = f" ({reference})" if reference else ": "
        name, mark, rest = step["text"].partition(after_the_name)
        if reference and mark:
            self._names[name + mark] = name
            return name, rest
        return name, mark + rest

    def _likeness(self, step: NumberedStep) -> tuple[str, ...]:
        """What two lots' steps share if they differ only in their figures."""
        name, rest = self._split(step)
        return name, FIGURE.sub("", rest), step["clause"], step["unit"]

    def _together(self, steps: Sequence[NumberedStep]) -> NumberedStep:
        """One row for the same step of several lots."""
        first = steps[0]
        unit = first["unit"]
        name, rest = self._split(first)
        if any(self._split(step)[1] != rest for step in steps):
            rest += " (the figures are the first record's)"
        values = [Decimal(step["value"]) for step in steps]
        ends = dict.fromkeys([min(values), max(values)])
        spread = " to ".join(_shown(value, unit) for value in ends)
        row: NumberedStep = {
            **first,
            "text": f"{name}, {len(steps):,} records{rest}",
            "record": GROUP,
        }
        if not adds_up(first):
            return {**row, "arithmetic": "", "value": "", "shown": f"{spread} each"}
        return {
            **row,
            "arithmetic": f"{spread} each",
            "value": f"{total(values):f}",
            "shown": _shown(total(values), unit),
        }

    def notes(self, notes: Sequence[CitationKeys]) -> Iterator[CitationKeys]:
        """Like notes as one. Call it after `steps`, which finds the lots' names."""
        alike = defaultdict(list)
        for note in notes:
            alike[note["clause"], self._subject(note["text"])].append(note)
        for first, *others in alike.values():
            text = first["text"]
            if others:
                text += f" The like is true of {len(others):,} more."
            yield {**first, "text": text}

    def _subject(self, text: str) -> tuple[str, str]:
        """The name of the lot that a note starts with, and the rest without its figures."""
        for bracket in re.finditer(r"\)", text):
            end = bracket.end()
            if name := self._names.get(text[:end]):
                return name, FIGURE.sub("", text[end:])
        return text, ""


def adds_up(step: StepJson) -> bool:
    """Whether a sum of such steps means anything. One of factors or of prices does not."""
    if step["unit"] == DOLLARS:
        return step.get("adds_up", False)
    return bool(step["unit"])


def _shown(value: Decimal, unit: str) -> str:
    if unit == DOLLARS:
        return dollars(value)
    return f"{figure(value)} {unit}".strip()


def _without_a_long_sum(step: NumberedStep) -> NumberedStep:
    terms = step["arithmetic"].split(" + ")
    if len(terms) <= LONGEST_SUM:
        return step
    left_out = f"{len(terms) - 4:,} more figures"
    return {**step, "arithmetic": " + ".join([*terms[:3], left_out, terms[-1]])}
