"""What each column of a sheet holds. Every one is used, shown as left out, or asked about."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Any

from policies.formats.measures import PACKAGES, POUNDS_IN, StatedUnit
from policies.formats.parsing import Habits, fold
from policies.formats.rows import Table

from .base import Importer
from .columns import Column
from .vocabulary import HARMLESS, MOVING_MONEY, Meaning, Vocabulary, plain_key

IGNORE = "-"
CELLS_REMEMBERED = 2000
SAMPLES = 8
SAMPLES_SHOWN = 3
ROWS_SAMPLED = 100
_REMARK = re.compile(r"\D+ \D+")
_FIGURE = re.compile(r"\$?\d[\d.,/-]*")


@dataclass
class Heading:
    place: int
    # As a person names it: its text, or its place where that is blank or repeated.
    name: str
    meaning: Meaning
    column: Column | None
    # A person has said what it holds, now or for an earlier file.
    is_chosen: bool = False
    is_in_doubt: bool = False
    samples: dict[str, None] = field(default_factory=dict)

    @property
    def unit(self) -> StatedUnit | None:
        return self.meaning.unit


class Layout:
    def __init__(self, importer: Importer, table: Table, vocabulary: Vocabulary) -> None:
        self.importer = importer
        self.table = table
        self.vocabulary = vocabulary
        self.habits = Habits(semicolons=table.separator == ";", commas=table.separator == ",")
        self.digest = 0
        # Words among the rows, such as a footnote or a total's label, which may name a unit.
        self.remarks: list[str] = []
        if _is_a_record(table):
            table.drop_headings()
        self.fingerprint = _fingerprint(table.headings)
        self.headings = self._headings()
        # By the name of a crop's own column that is absent, the headings that might be it.
        self.suspects: dict[str, list[Heading]] = defaultdict(list)

    @cached_property
    def matched(self) -> dict[str, Heading]:
        """The heading that holds each column, by the column's name."""
        return {each.column.name: each for each in self.headings if each.column}

    def _headings(self) -> list[Heading]:
        headings: list[Heading] = []
        for place, text in enumerate(each.strip() for each in self.table.headings):
            name = " ".join(text.split())
            if not name:
                name = f"Column {place + 1}"
            elif name in (earlier.name for earlier in headings):
                name = f"{name}, column {place + 1}"
            meaning = self.vocabulary.meaning(text)
            headings.append(Heading(place, name, meaning, meaning.column))
        if self.fingerprint:
            self._choose(headings, self.importer.recall(self.fingerprint))
        self._choose(headings, self.importer.matches)
        return headings

    def _choose(self, headings: list[Heading], matches: Mapping[str, str]) -> None:
        for name, column in matches.items():
            meant = [heading for heading in headings if heading.name == name.strip()]
            # Brackets tell “Weight (gross)” from “Weight (net)”, on another sheet too.
            if not meant and "(" not in name:
                key = plain_key(name)
                meant = [heading for heading in headings if plain_key(heading.name) == key]
            for heading in meant:
                heading.column = self.vocabulary.columns.get(column)
                heading.is_chosen = True

    def survey(self) -> None:
        """Read the sheet through, for how its author writes and what each column looks like."""
        notes = {"number": self.habits.note_number, "date": self.habits.note_date}
        watched: list[tuple[int, Callable[[str], None]]] = [
            (each.place, lru_cache(CELLS_REMEMBERED)(notes[each.column.habit]))
            for each in self.headings
            if each.column and each.column.habit
        ]
        sampled = self.headings
        for count, (_, cells) in enumerate(self.table.rows()):
            self.digest = hash((self.digest, *cells))
            if cells in self.table.heading_rows:
                continue
            for place, note in watched:
                if place < len(cells) and cells[place] and type(cells[place]) is str:
                    note(cells[place].strip())
            if len(self.remarks) < SAMPLES and cells.count("") >= len(cells) - 2:
                self.remarks += filter(_REMARK.fullmatch, cells)
            if count == ROWS_SAMPLED:
                sampled = [each for each in sampled if not each.column]
            for heading in sampled:
                if len(heading.samples) < SAMPLES and heading.place < len(cells):
                    sample = cells[heading.place].strip()[:40]
                    if sample:
                        heading.samples[sample] = None

    def settle(self) -> None:
        """Say what is left out, and refuse what is in doubt."""
        rivals: dict[str, list[Heading]] = defaultdict(list)
        for heading in self.headings:
            if heading.column:
                rivals[heading.column.name].append(heading)
        unknown = [each for each in self.headings if not each.column and not each.is_chosen]
        for name, headings in rivals.items():
            if len(headings) > 1:
                self._settle_rivals(name, headings)
        vars(self).pop("matched", None)  # it is cached, and some rivals have lost their column
        for heading in unknown:
            if heading.samples or self.table.headings[heading.place].strip():
                self._settle_unknown(heading)
        self._report()

    def _settle_rivals(self, name: str, rivals: list[Heading]) -> None:
        winner = _winner(rivals)
        if not winner:
            for rival in rivals:
                rival.is_in_doubt = True
            names = " and ".join(f"“{rival.name}”" for rival in rivals)
            cause = f"Two columns hold {name}: {names}. Leave all but one out"
            self.doubt(rivals[-1], cause, IGNORE)
            return
        for rival in rivals:
            if rival is not winner:
                rival.column = None
                text = f"The column “{rival.name}” is left out, since “{winner.name}” holds {name}."
                self.importer.note_once(text)

    def _settle_unknown(self, heading: Heading) -> None:
        """A near miss is refused: left out, a misspelt share would quietly become 100%."""
        columns = self.vocabulary.columns
        key = plain_key(heading.name)
        free = [name for name in columns if name not in self.matched]
        keys = {plain_key(name): name for name in free if not columns[name].is_helper}
        if close := get_close_matches(key, keys, n=1, cutoff=0.8):
            self.is_it(heading, keys[close[0]])
            return
        if self._may_count_the_packages(heading):
            self.is_it(heading, "quantity")
            return
        for name in free:
            if key in HARMLESS or name not in MOVING_MONEY:
                continue
            could_be_its_value = MOVING_MONEY[name]
            if not any(map(could_be_its_value, heading.samples)):
                continue
            if not columns[name].is_fact:
                self.is_it(heading, name)
                return
            self.suspects[name].append(heading)
        self.importer.note_once(
            f"The column “{heading.name}” is not one of Windrow's, and is left out."
        )

    def _may_count_the_packages(self, heading: Heading) -> bool:
        """Beside “No. of bales”, “Bale weight” is that of one."""
        weight = self.matched.get("quantity")
        if not (weight and heading.unit and heading.unit.of in PACKAGES) or weight.is_chosen:
            return False
        return heading.unit.of in fold(weight.name).split()

    def doubt_suspects_of(self, facts: Mapping[str, object]) -> None:
        """Ask about the headings that might be these facts, now that a row has their crop."""
        for name in [each for each in self.suspects if each in facts]:
            for heading in self.suspects.pop(name):
                self.is_it(heading, name)

    def is_it(self, heading: Heading, name: str) -> None:
        """Ask whether a heading is this column, unless it is in doubt already."""
        if not heading.is_in_doubt:
            self.doubt(
                heading, f"Is this {name}? Match it to a column, or choose to leave it out", name
            )

    def doubt(self, heading: Heading, cause: str, column: str) -> None:
        heading.is_in_doubt = True
        for shown in self.importer.outcome.columns:
            if shown["heading"] == heading.name:
                shown["is_in_doubt"] = True
        flags = [f'--match "{heading.name}={each}"' for each in dict.fromkeys((column, IGNORE))]
        cause = f"{cause}. Settle it with {' or '.join(flags)}."
        self.importer.fault(self.table.heading_line, heading.name, cause)

    def _report(self) -> None:
        outcome = self.importer.outcome
        reported = {each["heading"] for each in outcome.columns}
        for heading in self.headings:
            is_there = heading.samples or self.table.headings[heading.place].strip()
            if heading.name in reported or not is_there:
                continue
            outcome.columns.append(_shown(heading))
            if not heading.column and not heading.is_chosen:
                outcome.unknown_headings.append(heading.name)
        columns = self.vocabulary.columns
        outcome.free_columns = [
            name for name in columns if name not in self.matched and not columns[name].is_helper
        ]
        if self.fingerprint:
            outcome.layouts[self.fingerprint] = [each.name for each in self.headings]


def _is_a_record(table: Table) -> bool:
    """Whether the row taken for headings is really data. A buyer may be called “Elevator”."""
    if not table.score:
        return any(each.isdigit() for each in "".join(table.headings))
    return table.score < 3 and any(_FIGURE.fullmatch(each.strip()) for each in table.headings)


def _shown(heading: Heading) -> dict[str, Any]:
    column = heading.column.name if heading.column else IGNORE
    return {
        "heading": heading.name,
        "column": column,
        "samples": list(heading.samples)[:SAMPLES_SHOWN],
        "is_chosen": heading.is_chosen,
        "is_in_doubt": heading.is_in_doubt,
    }


def _winner(rivals: list[Heading]) -> Heading | None:
    """Which of several headings holds a column, or None if that is not plain."""
    if chosen := [each for each in rivals if each.is_chosen]:
        if len(chosen) > 1:
            return None
        return chosen[0]
    unpacked = [each for each in rivals if not (each.unit and each.unit.of in PACKAGES)]
    if len(unpacked) == 1 and unpacked[0].unit and unpacked[0].unit.of in POUNDS_IN:
        return unpacked[0]
    own = [each for each in rivals if each.meaning.is_own]
    nets = [each for each in rivals if each.meaning.is_net]
    if len(own) == 1 and (not nets or own[0].meaning.is_net):
        return own[0]
    is_weighed = len(nets) == 1 and not (nets[0].unit and nets[0].unit.of in PACKAGES)
    if is_weighed and not own:
        return nets[0]
    return None


def _fingerprint(headings: list[str]) -> str:
    """What a layout is known again by. Rows with no headings could be anyone's, so have none."""
    if not "".join(headings).strip():
        return ""
    return hashlib.sha256("|".join(map(fold, headings)).rstrip("|").encode()).hexdigest()
