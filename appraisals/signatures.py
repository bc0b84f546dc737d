"""The insured's signature, bound to the figures that were on the screen."""

import hashlib
import json
from collections.abc import Sequence
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from pydantic import BaseModel, StringConstraints

from policies.book.records import PolicyFile, load_file
from policies.formats.facts import as_json
from policies.models import AcreageLine, Unit, User, compiled
from policies.office.staff import note_work
from policies.web import documents
from policies.web.documents import Block
from policies.web.outbox import answer_to_entry

from . import tables
from .models import Entry, Signature
from .records import FieldRecords

Text = Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")]


class ShownEntry(BaseModel):
    """An entry that was still on the phone, in the words in which the insured read it."""

    id: Text
    revision: int
    heading: Text
    lines: list[Text]


def figures_of(
    file: PolicyFile, records: FieldRecords, unit: Unit, *, may_group: bool = True
) -> list[Block]:
    """The tables that the insured reads."""
    units = file.settled_together(unit)
    blocks = (
        tables.acreage(file, records, units),
        tables.misreports(file, units),
        tables.appraisals(file, records, units),
        tables.production(file, records, units, may_group=may_group),
    )
    return [block for block in blocks if block]


def digest_of(figures: object) -> str:
    return hashlib.sha256(json.dumps(figures, sort_keys=True).encode()).hexdigest()


def _entries(file: PolicyFile, records: FieldRecords, unit: Unit) -> list[Entry]:
    """The standing appraisals and production that count for a unit."""
    own = {member.pk for member in file.settled_together(unit)}
    entries: list[Entry] = []
    for pk in sorted(own):
        entries += records.appraisals[pk]
    for other in file.units:
        for record in records.production[other.pk]:
            if own.intersection([other.pk, *record.commingled_with]):
                entries.append(record)
    return [entry for entry in entries if not entry.struck_at]


def _misreported(line: AcreageLine) -> list[object]:
    if not line.misreported:
        return []
    grown = line.determined
    return [grown.type.pk, grown.practice.pk, grown.planted_on, grown.approved_yield]


def current_digest(file: PolicyFile, records: FieldRecords, unit: Unit) -> str:
    """A digest of the figures, however they are worded.

    An entry's figures never change, so its id stands for them.
    """
    lines = [line for each in file.settled_together(unit) for line in file.lines[each.pk]]
    acreage = [
        [
            line.pk,
            line.type_id,
            line.practice_id,
            line.prevented,
            line.planted_on,
            line.acres,
            records.determined_acres(line),
            records.determined_share(line),
            line.approved_yield,
            [[part.pk, part.acres] for part in file.parts[line.pk]],
            *_misreported(line),
        ]
        for line in lines
    ]
    entries = sorted([type(each).__name__, each.pk] for each in _entries(file, records, unit))
    return digest_of(as_json([acreage, entries]))


def digest_on_file(unit: Unit) -> str:
    file = load_file(unit.policy_id)
    return current_digest(file, FieldRecords([file]), unit)


def is_current(signature: Signature, file: PolicyFile, records: FieldRecords, unit: Unit) -> bool:
    if signature.is_of_figures:
        return signature.digest == current_digest(file, records, unit)
    # Its digest is of the tables as they were worded then, so their cells are compared instead.
    if any(each.entered_at > signature.signed_at for each in _entries(file, records, unit)):
        return False
    return _cells(signature.figures) == _cells(figures_of(file, records, unit, may_group=False))


def _cells(blocks: list[Any]) -> list[object]:
    """The whole of the acreage, which comes first, and the figures of each entry."""
    cells = [block["rows"] for block in blocks[:1]]
    for block in blocks[1:]:
        cells.append([[row[place] for place in block["numbers"]] for row in block["rows"]])
    return cells


def _last_signature(units: list[int]) -> QuerySet[Signature]:
    signatures = Signature.objects.filter(unit__in=units).defer("figures")
    return signatures.order_by("-signed_at", "-pk")[:1]


def latest_signature(
    file: PolicyFile, records: FieldRecords, unit: Unit
) -> tuple[Signature | None, bool]:
    """The last signature, and whether the figures are still those that it was given for."""
    signatures = compiled.rows(_last_signature, file.settled_together(unit))
    if not signatures:
        return None, False
    return signatures[0], is_current(signatures[0], file, records, unit)


def _digest_after(shown: str, entries: Sequence[ShownEntry], by: User) -> str | None:
    """The digest that the page's figures would have after these entries, and no other change.

    Each entry's receipt maps a digest from just before it was stored to the one just after. One
    that was refused at first is stored after later ones, so the steps are not taken in order.
    """
    steps: list[dict[str, str]] = []
    for entry in entries:
        receipt = answer_to_entry(by, entry.id)
        if not receipt or receipt["revision"] != entry.revision:
            return None
        steps.append(receipt.get("figures", {}))
    digest = shown
    while step := next((each for each in steps if digest in each), None):
        steps.remove(step)
        digest = step[digest]
    return digest


@transaction.atomic
def sign(
    file: PolicyFile,
    signature: Signature,
    *,
    shown: str,
    by: User,
    entries: Sequence[ShownEntry] = (),
    may_be_outdated: bool = False,
) -> bool:
    """`shown` is the digest of the figures, or of their tables, when the page was opened.

    Returns whether it is of the figures now on file. One that is not is refused, unless the
    insured has left: `may_be_outdated` then keeps it, as a signature of other figures.
    """
    records = FieldRecords([file])
    unit = signature.unit
    figures = figures_of(file, records, unit)
    if not figures:
        raise ValidationError("The unit has no acreage, appraisal or production to sign for yet.")
    digest = current_digest(file, records, unit)
    is_the_same = _digest_after(shown, entries, by) in (digest, digest_of(figures))
    if not is_the_same and not may_be_outdated:
        raise ValidationError(
            "The figures changed after this page was opened. Read and sign again."
        )
    rows = [[entry.heading, "; ".join(entry.lines)] for entry in entries]
    as_entered = documents.table("As entered in the field", ["Entry", "What was entered"], rows)
    signature.as_entered = as_entered or {}
    if is_the_same:
        signature.figures = figures
        signature.digest = digest
    else:
        signature.figures = []
        signature.digest = ""
    signature.is_of_figures = True
    signature.witness = by
    signature.save()
    note_work(unit=unit, by=by)
    return is_the_same
