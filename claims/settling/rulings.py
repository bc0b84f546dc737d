"""A claim's reasoned adjustments, and its findings of uninsurable acreage, as keys of its case."""

from collections.abc import Iterator
from decimal import Decimal

from appraisals.models import Adjustment
from appraisals.pieces import Piece
from policies.formats.facts import as_json, given
from policies.provisions.basic.keys import AdjustmentKeys, CitationKeys, LineKeys, with_facts


def leave_out(ruling: Adjustment, piece: Piece, keys: LineKeys, *, is_divided: bool) -> None:
    """Apply a finding of uninsurable acreage to the keys of one piece of its field."""
    if ruling.part in (None, piece.part):
        why = CitationKeys(clause=ruling.clause, text=ruling.reason.rstrip("."))
        keys.setdefault("uninsurable", why)
    elif ruling.part and not is_divided and not piece.line.prevented:
        # The part has no line of its own in this case, so its acres come off the whole field.
        _take_acres(keys, ruling.part.acres)


def _take_acres(keys: LineKeys, acres: Decimal) -> None:
    reported = Decimal(keys.get("reported_acres", keys["acres"]))
    keys["reported_acres"] = as_json(max(reported - acres, Decimal(0)))
    keys["acres"] = as_json(Decimal(keys["acres"]) - acres)


def adjustment_keys(adjustment: Adjustment, pieces: list[Piece]) -> Iterator[AdjustmentKeys]:
    """The case's entries for one adjustment: several, if its acres span pieces of a field."""
    why = AdjustmentKeys(clause=adjustment.clause, reason=adjustment.reason)
    record = f"adjustment-{adjustment.pk}"
    for line, acres in _acres_adjusted(adjustment, pieces):
        keys = {"amount": adjustment.amount, "acres": acres, "line": line, "record": record}
        yield with_facts(why, given(keys))


def _acres_adjusted(
    adjustment: Adjustment, all_pieces: list[Piece]
) -> Iterator[tuple[str | None, Decimal | None]]:
    """Each piece's id and its acres. Acres taken off a field use up one piece after another."""
    pieces = [piece for piece in all_pieces if piece.line == adjustment.line]
    of_its_part = [piece for piece in pieces if piece.part == adjustment.part]
    if adjustment.part and of_its_part:
        pieces = of_its_part
    left = adjustment.acres
    if not pieces:
        yield None, left
        return
    while left and len(pieces) > 1 and -left > pieces[0].field.acres:
        used_up = pieces.pop(0).field
        yield used_up.id, -used_up.acres
        left += used_up.acres
    yield pieces[0].field.id, left
