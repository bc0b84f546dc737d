"""Telling whether a numbered ticket in a file is a load that is already known."""

import re
from collections import defaultdict
from difflib import SequenceMatcher
from functools import lru_cache

from policies.formats.parsing import fold
from policies.imports.base import Importer, Question
from policies.imports.identifiers import IdSet, unpadded
from policies.imports.sheet_rows import CellError
from policies.provisions.wording import trimmed

from .models import ProductionRecord

_COMPANY = re.compile(r"\b(the|inc|llc|ltd|co|corp|company|and|coop|co op|cooperative)\b")
SPELT_ALIKE = 0.85


@lru_cache(maxsize=2000)
def buyer_key(name: str) -> str:
    return _COMPANY.sub("", fold(name)).replace(" ", "")


@lru_cache(maxsize=2000)
def _spelt_alike(first: str, second: str) -> bool:
    if first.startswith(second) or second.startswith(first):
        return True
    return SequenceMatcher(None, first, second).ratio() >= SPELT_ALIKE


def _may_be_one_buyer(first: ProductionRecord, second: ProductionRecord) -> bool:
    return _spelt_alike(buyer_key(first.buyer), buyer_key(second.buyer))


def place_of(record: ProductionRecord) -> tuple[object, ...]:
    """Its unit, its field or else its type and practice, and its kind."""
    if record.line_id:
        return record.unit_id, record.line_id, record.kind
    return record.unit_id, (record.type_id, record.practice_id), record.kind


def _number(record: ProductionRecord) -> str:
    """A ticket's number without case, punctuation or padding: “A-007” is “a 7”.

    It decides what is counted, so it keeps the groups apart: “1-23” is not “12-3”.
    """
    return " ".join(map(unpadded, fold(record.reference).split())) or record.reference


def loose_number(record: ProductionRecord) -> str:
    """A ticket's number with its groups run together, which is enough to raise a doubt."""
    return unpadded("".join(filter(str.isalnum, record.reference)))


class RepeatedError(Exception):
    """The row is a load that is already counted."""


class Tickets:
    def __init__(self, importer: Importer) -> None:
        self.importer = importer
        # The stored records that earlier rows of this file have spoken for.
        self.spoken_for = IdSet()
        self._numbered: dict[tuple[int, str], list[ProductionRecord]] = defaultdict(list)

    def forget(self) -> None:
        self._numbered.clear()

    def add(self, policy_id: int, record: ProductionRecord) -> None:
        self._numbered[policy_id, _number(record)].append(record)

    def same_load(
        self, policy_id: int, record: ProductionRecord, line: int
    ) -> list[ProductionRecord]:
        """The stored records of this load on this field, struck out or standing."""
        peers = self._numbered.get((policy_id, _number(record)), [])
        here = [known for known in peers if place_of(known) == place_of(record)]
        own = [known for known in here if buyer_key(known.buyer) == buyer_key(record.buyer)]
        if not own:
            own = [known for known in here if self._is_it(known, record, line)]
        self._refuse_a_repeat(own, record)
        if len(own) > 1:
            that_day = [known for known in own if _on_one_day(known, record)]
            own = that_day or own
        own = [known for known in own if not self._is_another_days(known, record, line)]
        if not own:
            elsewhere = [known for known in peers if place_of(known) != place_of(record)]
            self._check_elsewhere(elsewhere, record, line)
        for known in own:
            self.spoken_for.add(known.pk)
        return own

    def _refuse_a_repeat(self, own: list[ProductionRecord], record: ProductionRecord) -> None:
        """If an earlier row had this ticket, a true repeat is left out and any other is a fault."""
        earlier = next(filter(self._is_in_the_file, own), None)
        if not earlier:
            return
        if earlier.quantity == record.quantity and _on_one_day(earlier, record):
            raise RepeatedError
        raise CellError("reference", f"{record.reference} is on an earlier row for this field.")

    def voided(self, policy_id: int, record: ProductionRecord) -> list[ProductionRecord]:
        """A void ticket may be followed by one that takes its number, and that one stands."""
        return [
            known
            for known in self._numbered.get((policy_id, _number(record)), [])
            if place_of(known) == place_of(record)
            and known.quantity == record.quantity
            and _may_be_one_buyer(known, record)
            and not self._is_in_the_file(known)
        ]

    def _is_in_the_file(self, record: ProductionRecord) -> bool:
        return not record.struck_at and (not record.pk or record.pk in self.spoken_for)

    def _is_another_days(
        self, known: ProductionRecord, record: ProductionRecord, line: int
    ) -> bool:
        """Whether it is another load of the same number, as some scales start theirs again.

        That is asked only if both day and quantity differ, since a correction seldom changes both.
        """
        if known.quantity == record.quantity or _on_one_day(known, record):
            return False
        return self._ask(known, record, line, "on another day") == "other"

    def _is_it(self, known: ProductionRecord, record: ProductionRecord, line: int) -> bool:
        """Whether a ticket of the same number and field is this load, under another buyer's name.

        That is asked only if the figures say one thing and the names' spelling the other.
        """
        is_like = known.quantity == record.quantity and _on_one_day(known, record)
        if is_like == _may_be_one_buyer(known, record):
            return is_like
        return self._ask(known, record, line, f"from {known.buyer or 'no buyer'}") == "same"

    def _check_elsewhere(
        self, peers: list[ProductionRecord], record: ProductionRecord, line: int
    ) -> None:
        """A load may be split between fields, but seldom in two equal halves."""
        for known in peers:
            is_like = known.quantity == record.quantity and _may_be_one_buyer(known, record)
            if not is_like or known.struck_at:
                continue
            if self._ask(known, record, line, f"under {known.unit}, {known.origin}") == "same":
                raise RepeatedError

    def _ask(self, known: ProductionRecord, record: ProductionRecord, line: int, how: str) -> str:
        question = Question(
            f"ticket-{record.reference}",
            f"Ticket {record.reference} is already there for {trimmed(known.quantity)}, {how}. "
            f"Is line {line} the same load?",
            {"same": "Yes: count it once", "other": "No: both count"},
        )
        return self.importer.ask(question, line, "reference")


def _on_one_day(first: ProductionRecord, second: ProductionRecord) -> bool:
    return not first.dated or not second.dated or first.dated == second.dated
