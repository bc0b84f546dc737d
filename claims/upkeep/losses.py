"""What the book is told of a unit's losses, when it is asked to change something."""

from datetime import date
from decimal import Decimal

from appraisals.pieces import Piece
from claims.dossier import Dossiers, load_dossiers
from policies.book.losses import Losses
from policies.models import Unit
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.numbers import total
from policies.provisions.basic.story import Look
from policies.provisions.wording import day


def read_losses(unit: Unit) -> Losses:
    dossiers = load_dossiers([unit.policy_id])
    unit = dossiers.own(unit)
    together = dossiers.file(unit).settled_together(unit)
    causes = [cause for each in together for cause in dossiers.records.causes[each.pk]]
    notices = [notice for each in together for notice in dossiers.notices[each.pk]]
    for notice in notices:
        if not notice.received_at:  # a draft's causes are not on file yet
            causes += notice.reported_causes()
    causes = [cause for cause in causes if not cause.prevented_planting]
    first = min(causes, key=lambda cause: cause.known_by or date.max, default=None)
    first_cause = str(first).lower() if first else ""
    if first and first.known_by:
        first_cause += f", {day(first.known_by)}"
    was_approved = any(claim.was_approved for claim in dossiers.claims[unit.pk])
    last_day = max((cause.known_by for cause in causes if cause.known_by), default=date.min)
    return Losses(
        first_cause=first_cause,
        appraised=_appraised(dossiers.pieces([unit], divided=False), since=last_day),
        has_an_approval=was_approved or bool(dossiers.premium_offsets[unit.policy_id]),
        settled_with=_settled_with(dossiers, together),
        approved=dossiers.indemnity_claim(unit).approved,
    )


def _appraised(pieces: list[Piece], *, since: date) -> dict[int, Decimal]:
    """By line id, the appraised production per acre of each field appraised in full since a day."""
    found = {}
    for piece in pieces:
        latest: dict[tuple[str, int | None], Look] = {}
        for look in sorted(piece.field.story.looks, key=lambda each: each.occasion):
            if look.kind == "appraised" and look.on >= since:
                latest[look.subfield, look.cutting] = look
        cuttings = {look.cutting for look in latest.values()}
        acres = total(look.acres for look in latest.values())
        if acres and acres >= piece.field.acres * len(cuttings):
            made = total(look.acres * look.per_acre for look in latest.values())
            found[piece.line.pk] = made * len(cuttings) / acres
    return found


def _settled_with(dossiers: Dossiers, together: list[Unit]) -> frozenset[int]:
    lead, *others = together
    claims = [each for each in dossiers.claims[lead.pk] if each.kind == ClaimKind.INDEMNITY]
    if not claims or not (claims[0].approved or lead.finally_adjusted_on):
        return frozenset()
    settled = dossiers.paid_together.get(claims[0].pk, set())
    lines = dossiers.file(lead).lines
    return frozenset(
        unit.pk for unit in others if any(f"line-{line.pk}" in settled for line in lines[unit.pk])
    )
