"""A claim in the adjuster's hands: opening, extending, submitting, withdrawing and reopening."""

from datetime import date, datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from appraisals.entries import not_in_future
from policies.models import Unit, User
from policies.models.locks import lock_policy
from policies.office.staff import note_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.duties import Penalty
from policies.provisions.wording import day

from .deadlines.schedule import UnitSchedule
from .models import Claim, Deadline, LateFinding, Settlement
from .settling import authority
from .settling.cases import reckon
from .settling.checks import obstacles
from .settling.reports import settlement_report
from .upkeep.refresh import refresh_policy

State = Claim.State
LONGEST_STORAGE_EXTENSION = timedelta(days=180)


def locked(claim: Claim, *states: str) -> Claim:
    """The claim as it is once its policy is locked, provided that it is in one of these states."""
    lock_policy(claim.unit.policy_id)
    fresh = Claim.objects.select_related("unit__policy__county").get(pk=claim.pk)
    if fresh.state not in states:
        raise ValidationError(
            f"This claim is now {fresh.get_state_display().lower()}, so nothing was done."
        )
    return fresh


def move(claim: Claim, state: str) -> None:
    claim.state = state
    claim.state_since = claim.updated_at = timezone.now()
    claim.save()


def open_claim(unit: Unit, kind: ClaimKind, *, opened_at: datetime) -> Claim:
    policy = unit.policy
    if kind not in policy.provisions.rules.claim_kinds:
        raise ValidationError(f"{policy.provisions.name} has no {kind.label.lower()} payment.")
    claim, _ = Claim.objects.get_or_create(
        unit_id=unit.carrier_id(kind),
        kind=kind.value,
        defaults={
            "opened_at": opened_at,
            "crop": policy.crop,
            "crop_year": policy.crop_year,
            "county_id": policy.county_id,
        },
    )
    if claim.state in (State.WITHDRAWN, State.DENIED):
        claim.signed_on = None  # a new loss needs a claim of its own, in time
        move(claim, State.OPEN)
    return claim


@transaction.atomic
def start_claim(unit: Unit, kind: ClaimKind, *, by: User) -> Claim:
    claim = open_claim(unit, kind, opened_at=timezone.now())
    note_work(unit=unit, by=by)
    refresh_policy(unit.policy_id, "A claim was opened")
    return claim


@transaction.atomic
def set_claim_dates(claim: Claim) -> None:
    """The date of the insured's signature, and any extension (BP 14(e)(1))."""
    locked(claim, *Claim.BEING_WORKED)
    not_in_future(
        claim.unit, signed_on=claim.signed_on, extension_asked_on=claim.extension_asked_on
    )
    extension = {
        name: getattr(claim, name) for name in ("extension", "extension_asked_on", "extended_to")
    }
    if any(extension.values()) and not all(extension.values()):
        raise ValidationError(
            {n: "An extension needs this." for n, value in extension.items() if not value}
        )
    claim.save(update_fields=["signed_on", *extension])
    dossiers = refresh_policy(claim.unit.policy_id, "The claim's dates were changed")
    if claim.extended_to and claim.extension_asked_on:
        schedule = UnitSchedule(dossiers, dossiers.own(claim.unit))
        plain = schedule.claim_deadline(claim, extended_to=None)
        if plain and claim.extension_asked_on > plain.due.date():
            message = f"It had to be asked for by {day(plain.due)} (BP 14(e)(1))."
            raise ValidationError({"extension_asked_on": message})
        last = schedule.ended and schedule.ended + LONGEST_STORAGE_EXTENSION
        if claim.extension == Claim.Extension.FARM_STORED and last and claim.extended_to > last:
            raise ValidationError(
                {"extended_to": f"The most is 180 days after insurance ends, {day(last)}."}
            )


@transaction.atomic
def record_late_finding(finding: LateFinding, *, by: User) -> None:
    deadline = finding.deadline
    if not deadline.penalty or not deadline.is_breached(timezone.now()):
        raise ValidationError("This notice is not late, so it needs no finding.")
    if deadline.penalty == Penalty.ALWAYS_FLOOR:
        finding.can_adjust = False
    if finding.can_adjust:
        finding.lines, finding.undamaged = [], None
    elif not finding.lines:
        raise ValidationError({"lines": "Choose the fields that the notice was about."})
    elif deadline.penalty == Penalty.UNDAMAGED and finding.undamaged is None:
        raise ValidationError({"undamaged": "Give the production that would have been inspected."})
    finding.made_by = by
    finding.save()
    refresh_policy(deadline.unit.policy_id, "A finding was made on a late notice")


@transaction.atomic
def submit(
    claim: Claim, *, signed_on: date, by: User, remarks: str = "", accepts_lateness: bool = False
) -> Settlement:
    claim = locked(claim, *Claim.BEING_WORKED)
    not_in_future(claim.unit, signed_on=signed_on)
    if signed_on.year < claim.crop_year - 1:
        raise ValidationError({"signed_on": f"That is too early for crop year {claim.crop_year}."})
    if claim.days_to_settle is None:  # a correction does not make the claim itself any later
        claim.signed_on = signed_on
        claim.save(update_fields=["signed_on"])
    note_work(unit=claim.unit, by=by)
    dossiers = refresh_policy(claim.unit.policy_id, "The claim was submitted")
    claim = dossiers.claim(claim)
    reckoning = reckon(dossiers, claim, timezone.now())
    if (blocking := obstacles(dossiers, claim, reckoning)) or not reckoning.sheet:
        raise ValidationError([check.text for check in blocking])
    if reckoning.case.get("claim_late") and not accepts_lateness:
        due = Deadline.objects.get(unit=claim.unit, key=f"claim:{claim.pk}").due
        message = (
            f"The claim was due by {day(due.astimezone(claim.unit.policy.county.zone))}. Signed "
            "later, and "
            "with no extension, it pays nothing (BP 14(e)(2)). Check the date, or record an "
            "extension."
        )
        raise ValidationError({"accepts_lateness": message})
    settlement = Settlement(
        claim=claim,
        version=claim.settlements.count() + 1,
        case=reckoning.case,
        worksheet=reckoning.sheet.as_json(),
        amount_due=reckoning.sheet.amount_due,
        signed_on=signed_on,
        remarks=remarks,
        submitted_by=by,
    )
    settlement.report = settlement_report(dossiers, settlement)
    settlement.save()
    move(claim, State.SUBMITTED)
    authority.find_reviewer(settlement)
    refresh_policy(claim.unit.policy_id, "The claim was submitted")
    return settlement


@transaction.atomic
def recall(claim: Claim) -> None:
    """Take a submission back, to change it."""
    claim = locked(claim, *Claim.IN_REVIEW)
    move(claim, State.OPEN)
    refresh_policy(claim.unit.policy_id, "The claim was taken back")


@transaction.atomic
def withdraw(claim: Claim, *, reason: str) -> None:
    """The insured makes no claim after all, or a correction is dropped."""
    claim = locked(claim, *Claim.BEING_WORKED)
    claim.remark = reason
    move(claim, State.WITHDRAWN if claim.days_to_settle is None else settled_state(claim))
    refresh_policy(claim.unit.policy_id, "The claim was withdrawn")


@transaction.atomic
def reopen(claim: Claim, *, reason: str) -> None:
    """For a correction, the rest of a preliminary payment, or what a second crop held back."""
    claim = locked(claim, *Claim.SETTLED, State.DENIED, State.WITHDRAWN)
    claim.remark = reason
    move(claim, State.OPEN)
    refresh_policy(claim.unit.policy_id, "The claim was reopened")


def settled_state(claim: Claim) -> str:
    if claim.payments.filter(paid_on=None).exists():
        return State.APPROVED
    return State.PAID if claim.approved else State.CLOSED
