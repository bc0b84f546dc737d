"""The states of a claim, and the moves between them."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from enum import Enum, auto

from django.core.exceptions import ValidationError
from django.utils import timezone

from policies.models import Office, Unit, compiled
from policies.models.locks import under_lock
from policies.provisions.basic.case import ClaimKind

from .models import Claim, Outcome, Return, Settlement

State = Claim.State
# The office's own time for asking after a second crop, where nobody names a day.
HELD_FOR = timedelta(days=90)


class Move(Enum):
    SUBMIT = auto()
    RECALL = auto()
    RETURN = auto()
    PASS_ON = auto()
    APPROVE = auto()
    DENY = auto()
    DROP = auto()
    PAY = auto()
    REOPEN = auto()
    DENY_UNSIGNED = auto()
    VOID = auto()


# Stands for approved, paid or closed, whichever the claim's balance makes it.
SETTLED = "settled"

# A move, the states that it can be made from, and where it leads.
TRANSITIONS: dict[Move, tuple[tuple[str, ...], str]] = {
    Move.SUBMIT: (Claim.BEING_WORKED, State.SUBMITTED),
    Move.RECALL: (Claim.IN_REVIEW, State.OPEN),
    Move.RETURN: (Claim.IN_REVIEW, State.RETURNED),
    Move.PASS_ON: ((State.SUBMITTED,), State.SECOND_REVIEW),
    Move.APPROVE: (Claim.IN_REVIEW, SETTLED),
    Move.DENY: (Claim.IN_REVIEW, State.DENIED),
    Move.DROP: (Claim.BEING_WORKED, State.WITHDRAWN),
    Move.PAY: (Claim.SETTLED, SETTLED),
    Move.REOPEN: ((*Claim.SETTLED, *Claim.ENDED), State.OPEN),
    Move.DENY_UNSIGNED: (Claim.BEING_WORKED, State.DENIED),
    Move.VOID: ((*Claim.SETTLED, *Claim.BEING_WORKED, *Claim.IN_REVIEW), State.VOIDED),
}
# To deny or drop a correction leaves what was approved before as it was.
KEEPS_AN_APPROVAL = (Move.DENY, Move.DROP)


def _require(claim: Claim, states: tuple[str, ...]) -> None:
    if claim.state not in states:
        raise ValidationError(
            f"This claim is now {claim.get_state_display().lower()}, so nothing was done."
        )


def locked(claim: Claim, *states: str) -> Claim:
    """The claim as it is once its policy is locked, provided that it is in one of these states."""
    with under_lock([claim.unit.policy_id]) as batch:
        found = batch.rows(
            lambda pk: Claim.objects.filter(pk=pk).select_related("unit__policy__county"), claim
        )
    (fresh,) = found
    _require(fresh, states)
    return fresh


def locked_for(claim: Claim, made: Move) -> Claim:
    return locked(claim, *TRANSITIONS[made][0])


def make(claim: Claim, made: Move) -> None:
    sources, state = TRANSITIONS[made]
    _require(claim, sources)
    if made is not Move.PAY:
        claim.come_back(None)
    if made is Move.REOPEN and claim.outcome == Outcome.SO_FAR:
        claim.await_a_new_signature()
    if made is Move.APPROVE:
        claim.voided_on = None
    if made in (*KEEPS_AN_APPROVAL, Move.DENY_UNSIGNED) and claim.voided_on:
        state = State.VOIDED
    elif made is Move.APPROVE or (made in KEEPS_AN_APPROVAL and claim.was_approved):
        state = SETTLED
        stand_on_approval(claim)
    if state == SETTLED:
        state = settled_state(claim)
    move(claim, state)


def drop_carried(claim: Claim, remark: str) -> None:
    """Drop the claims of the units combined with this one, or they would open it again."""
    if claim.kind != ClaimKind.INDEMNITY:
        return
    carried = Claim.objects.filter(
        unit__combined_with=claim.unit_id, kind=ClaimKind.INDEMNITY, state__in=Claim.BEING_WORKED
    )
    for each in carried:
        each.remark = remark
        make(each, Move.DROP)


def move(claim: Claim, state: str) -> None:
    claim.state = state
    claim.state_since = claim.updated_at = timezone.now()
    claim.save()


def settled_state(claim: Claim) -> str:
    if claim.balance:
        return State.APPROVED
    if claim.approved:
        return State.PAID
    return State.CLOSED


def stand_on_approval(claim: Claim) -> None:
    """Take up the outcome of the last approved settlement, and the day that it comes back."""
    approved = Settlement.objects.filter(claim=claim, approval__isnull=False)
    last = approved.defer("case", "report").latest("version")
    claim.outcome = last.outcome
    claim.signed_on = claim.signed_on or last.signed_on
    if last.outcome == Outcome.SO_FAR:
        claim.come_back(last.returns_on, Return.SO_FAR)
    elif Decimal(last.worksheet["withheld"]):
        claim.come_back(last.returns_on or timezone.localdate() + HELD_FOR, Return.HELD)


def open_claim(unit: Unit, kind: ClaimKind, *, opened_at: datetime) -> Claim:
    return open_claims([unit], kind, opened_at=opened_at)[0]


def open_claims(units: Sequence[Unit], kind: ClaimKind, *, opened_at: datetime) -> list[Claim]:
    """Open claims on units of one policy, whose lock is held. Combined units share one."""
    policy = units[0].policy
    if kind not in policy.provisions.rules.claim_kinds:
        raise ValidationError(f"{policy.provisions.name} has no {kind.label.lower()} payment.")
    carriers = list(dict.fromkeys(unit.carrier_id(kind) for unit in units))
    # A combined unit's own claim is revived too: it carries the loss again if they are parted.
    stored = compiled.rows(
        lambda ids, kind: Claim.objects.filter(unit__in=ids, kind=kind).order_by("pk"),
        [*carriers, *units],
        kind.value,
    )
    for claim in stored:
        _revive(claim)
    by_unit = {claim.unit_id: claim for claim in stored}
    new = [
        Claim(
            unit_id=unit_id,
            kind=kind.value,
            opened_at=opened_at,
            crop=policy.crop,
            crop_year=policy.crop_year,
            county_id=policy.county_id,
        )
        for unit_id in carriers
        if unit_id not in by_unit
    ]
    by_unit |= {claim.unit_id: claim for claim in Claim.objects.bulk_create(new)}
    return [by_unit[unit_id] for unit_id in carriers]


def _revive(claim: Claim) -> None:
    if claim.state in Claim.ENDED:
        claim.await_a_new_signature()
        make(claim, Move.REOPEN)


def take_notice(claim: Claim) -> None:
    """A new notice brings back a claim that was set aside, and puts a settled one on a list."""
    if claim.is_no_loss_so_far:
        claim.remark = "A new notice came after “no loss so far”."
        make(claim, Move.REOPEN)
    elif claim.is_settled:
        days = timedelta(days=Office.current().inspection_days or 0)
        claim.come_back(claim.unit.policy.county.today() + days, Return.NEW_NOTICE)
        claim.save()
    elif claim.returns_on:
        claim.come_back(None)
        claim.save()
