"""What a late notice or a late signature does to a claim, and which claim it does it to."""

from collections.abc import Iterator
from datetime import date, datetime
from enum import Enum, auto

from appraisals.pieces import Piece
from claims.deadlines.dates import FORFEITED, UnitDates, timeliness_key
from claims.dossier import Dossiers
from claims.models import Claim, Deadline, LateFinding
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.duties import NoticeKind, Penalty


def breached(dossiers: Dossiers, claim: Claim, now: datetime) -> Iterator[Deadline]:
    """The late or missing notices that bear on the claim."""
    for unit in dossiers.units_of(claim):
        for deadline in dossiers.deadlines[unit.pk]:
            if (
                deadline.penalty
                and deadline.is_breached(now)
                and _bears_on(dossiers, deadline, claim)
            ):
                yield deadline


def _bears_on(dossiers: Dossiers, deadline: Deadline, claim: Claim) -> bool:
    """August's late notice is nothing to May's replanting, nor May's to August's loss."""
    is_of_prevented = deadline.penalty == Penalty.NO_COVERAGE
    if is_of_prevented or claim.kind == ClaimKind.PREVENTED:
        return is_of_prevented and claim.kind == ClaimKind.PREVENTED
    notices = dossiers.notices[deadline.unit_id]
    notice = next((each for each in notices if each.pk == deadline.notice_id), None)
    if not notice or notice.kind != NoticeKind.DAMAGE:
        return bool(claim.kind == ClaimKind.INDEMNITY)
    causes = dossiers.causes(claim)
    if notice.is_of_replanting:
        return claim.kind == ClaimKind.REPLANT or any(
            cause.led_to_replanting or cause.discovered_on == notice.discovered_on
            for cause in causes
        )
    if claim.kind == ClaimKind.INDEMNITY:
        return True
    return dossiers.precedes_replanting(deadline.unit, notice.damaged_on)


def penalized(
    dossiers: Dossiers, deadline: Deadline, finding: LateFinding | None, pieces: list[Piece]
) -> list[Piece]:
    """The acreage that bears the penalty of a late notice, as far as that is decided."""
    pieces = [each for each in pieces if each.line.unit_id == deadline.unit_id]
    if finding and finding.can_adjust:
        return []
    if finding:
        named = [each for each in pieces if each.line in finding.fields.all()]
        return _where_it_happened(dossiers, deadline, named, every_field=True)
    if deadline.penalty == Penalty.ALWAYS_FLOOR:
        return _where_it_happened(dossiers, deadline, pieces, every_field=False)
    return []


def _where_it_happened(
    dossiers: Dossiers, deadline: Deadline, pieces: list[Piece], *, every_field: bool
) -> list[Piece]:
    """Narrow a penalty to the pieces whose own event had no timely notice, if any has the event."""
    kind = deadline.unit.policy.provisions.duties.penalized_events.get(deadline.duty)
    marked = [each for each in pieces if kind and each.field.story.first(kind)]
    if not marked:
        return pieces
    dates = UnitDates(dossiers, deadline.unit)
    late = []
    for piece in marked:
        own = dates.of_a_field(piece.field, deadline.duty)
        if every_field or not deadline.met_at or not own or deadline.met_at > own.latest:
            late.append(piece)
    lines = {each.line for each in marked}
    return late + [each for each in pieces if every_field and each.line not in lines]


class Signing(Enum):
    IN_TIME = auto()
    LATE = auto()
    # A supervisor decides each of these. Until then nothing is forfeited.
    NEXT_BUSINESS_DAY = auto()
    FOUND_LATE_AFTER_APPROVAL = auto()


def signing(dossiers: Dossiers, claim: Claim) -> tuple[Signing, date | None]:
    """How the claim's signature stands to its deadline, and that deadline's day if it is late."""
    key = f"claim:{claim.pk}"
    row = next((each for each in dossiers.deadlines[claim.unit_id] if each.key == key), None)
    if not row or not claim.signed_on:
        return Signing.IN_TIME, None
    clock = Clock(claim.unit.policy.county.zone, dossiers.closing_days)
    due = clock.day_of(row.due)
    is_decided = dossiers.answer(claim.unit, timeliness_key(claim, due))
    if row.state != Deadline.State.LATE and not is_decided:
        return Signing.IN_TIME, None
    if claim.signed_on <= clock.last_timely(clock.instant(due)).date():
        return Signing.NEXT_BUSINESS_DAY, due
    if claim.approved:
        return Signing.FOUND_LATE_AFTER_APPROVAL, due
    return Signing.LATE, due


def is_forfeited(dossiers: Dossiers, claim: Claim) -> bool:
    """Whether the claim was signed too late to be paid (BP 14(e)(2))."""
    verdict, due = signing(dossiers, claim)
    if verdict is Signing.LATE:
        return True
    if not due:
        return False
    return dossiers.answer(claim.unit, timeliness_key(claim, due)) == FORFEITED
