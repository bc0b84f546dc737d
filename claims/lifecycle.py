"""A claim in the adjuster's hands: opening, deferring, submitting, withdrawing and reopening."""

from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from appraisals.entries import not_in_future
from policies.models import Unit, User
from policies.models.locks import lock_policy
from policies.office.staff import note_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.duties import LONGEST_STORAGE_EXTENSION, Penalty
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import day
from policies.web import documents

from .accounts import letters
from .deadlines.dates import UnitDates
from .dossier import Dossiers
from .models import Claim, Deadline, LateFinding, Letter, Outcome, Return, Settlement
from .settling import authority
from .settling.amendments import History
from .settling.cases import Reckoning, reckon
from .settling.changes import since_loss
from .settling.checks import obstacles
from .settling.exhibits import attached_to
from .settling.reports import settlement_report
from .settling.slips import cover_began
from .states import (
    HELD_FOR,
    Move,
    drop_carried,
    locked,
    locked_for,
    make,
    open_claim,
    stand_on_approval,
)
from .upkeep.refresh import refresh_policy

State = Claim.State
# When to look again at a crop with no loss so far, if its insurance has no end still to come.
SO_FAR_FOR = timedelta(days=30)
LONGEST_DEFERRAL = timedelta(days=550)


@transaction.atomic
def start_claim(unit: Unit, kind: ClaimKind, *, by: User) -> Claim:
    lock_policy(unit.policy_id)
    claim = open_claim(unit, kind, opened_at=timezone.now())
    note_work(unit=unit, by=by)
    refresh_policy(unit.policy_id, "A claim was opened")
    return claim


def _check_signing(dossiers: Dossiers, claim: Claim, signed_on: date | None) -> None:
    """Interest runs from the signature, so one that cannot be true is refused."""
    if not signed_on:
        return
    if signed_on.year < claim.crop_year - 1:
        raise ValidationError({"signed_on": f"That is too early for crop year {claim.crop_year}."})
    is_the_first = signed_on == claim.signed_on
    if is_the_first and claim.signed_by not in ("", *dossiers.assignees(claim.unit, signed_on)):
        message = f"No assignment to {claim.signed_by} was on file on {day(signed_on)} (BP 29(d))."
        raise ValidationError({"signed_by": message})
    began = cover_began(dossiers.file(claim.unit), dossiers.lines_of(claim))
    if began and signed_on < began:
        message = f"That is before the crop was planted or insured, {day(began)}."
        raise ValidationError({"signed_on": message})


@transaction.atomic
def set_claim_dates(claim: Claim) -> None:
    """The date of the insured's signature, and any extension (BP 14(e)(1))."""
    stored = locked(claim, *Claim.BEING_WORKED)
    not_in_future(
        claim.unit, signed_on=claim.signed_on, extension_asked_on=claim.extension_asked_on
    )
    extension = {
        name: getattr(claim, name) for name in ("extension", "extension_asked_on", "extended_to")
    }
    missing = [name for name, value in extension.items() if not value]
    if missing and any(extension.values()):
        raise ValidationError(dict.fromkeys(missing, "An extension needs this."))
    if claim.signed_on != stored.signed_on:
        claim.first_signed_on = None  # the date is being put right, and is no second signature
    claim.save(update_fields=["signed_on", "signed_by", "first_signed_on", *extension])
    dossiers = refresh_policy(claim.unit.policy_id, "The claim's dates were changed")
    _check_signing(dossiers, dossiers.claim(claim), claim.signed_on)
    _check_extension(dossiers, claim)


def _check_extension(dossiers: Dossiers, claim: Claim) -> None:
    if not claim.extended_to or not claim.extension_asked_on:
        return
    dates = UnitDates(dossiers, dossiers.own(claim.unit))
    unextended = dates.stated_claim_deadline(claim, claim_extended_to=None, assigned=None)
    if unextended and claim.extension_asked_on > unextended.due.date():
        message = f"It had to be asked for by {day(unextended.due)} (BP 14(e)(1))."
        raise ValidationError({"extension_asked_on": message})
    if claim.extension == Claim.Extension.FARM_STORED and dates.ended:
        last = dates.ended + LONGEST_STORAGE_EXTENSION
        if claim.extended_to > last:
            days = LONGEST_STORAGE_EXTENSION.days
            message = f"The most is {days} days after insurance ends, {day(last)}."
            raise ValidationError({"extended_to": message})


@transaction.atomic
def record_late_finding(finding: LateFinding, *, by: User) -> None:
    deadline = finding.deadline
    if not deadline.penalty or not deadline.is_breached(timezone.now()):
        raise ValidationError("This notice is not late, so it needs no finding.")
    if deadline.penalty == Penalty.ALWAYS_FLOOR:
        finding.can_adjust = False
    if finding.can_adjust:
        finding.lines = []
        finding.undamaged = None
    elif not finding.lines:
        raise ValidationError({"lines": "Choose the fields that the notice was about."})
    elif deadline.penalty == Penalty.UNDAMAGED and finding.undamaged is None:
        raise ValidationError({"undamaged": "Give the production that would have been inspected."})
    if finding.pk and finding.made_by != by:
        note_work(unit=deadline.unit, by=by)  # to find is not to work the claim, but to overturn is
    finding.made_by = by
    finding.save()
    finding.fields.set(deadline.unit.lines.filter(pk__in=finding.lines))
    refresh_policy(deadline.unit.policy_id, "A finding was made on a late notice")


def _check_return(claim: Claim, on: date) -> None:
    today = claim.unit.policy.county.today()
    if not today < on <= today + LONGEST_DEFERRAL:
        raise ValidationError({"returns_on": "Give a day after today, and within 18 months."})


@transaction.atomic
def defer(claim: Claim, *, returns_on: date, reason: str = "") -> None:
    """Set a claim aside until a day (BP 14(h)), or move the day of a settled one's return."""
    claim = locked(claim, *Claim.BEING_WORKED, *Claim.SETTLED)
    _check_return(claim, returns_on)
    if claim.is_settled and not claim.returns_on:
        raise ValidationError("This claim is settled, and nothing is left to come back for.")
    if claim.is_being_worked and not reason:
        raise ValidationError({"reason": "Say what it is waiting for."})
    claim.come_back(returns_on, claim.returns_because or Return.DEFERRED)
    claim.remark = reason or claim.remark
    claim.save()
    refresh_policy(claim.unit.policy_id, "The claim was put off")


@transaction.atomic
def stop_waiting(claim: Claim, *, reason: str) -> None:
    """Take up a deferred claim, or say that a settled one needs nothing more."""
    claim = locked(claim, *Claim.BEING_WORKED, *Claim.SETTLED)
    because = claim.returns_because
    if because == Return.HELD:
        raise ValidationError(
            "Money is still held. Record how the second crop did, and correct it."
        )
    claim.come_back(None)
    if because == Return.NEW_NOTICE:
        stand_on_approval(claim)
    claim.remark = reason
    claim.save()
    refresh_policy(claim.unit.policy_id, "The claim is no longer set aside")


def _outcome(
    claim: Claim, reckoning: Reckoning, chosen: str | None, returns_on: date | None
) -> tuple[str, date | None]:
    """The outcome of a submission, and the day on which it brings the claim back."""
    assert reckoning.sheet
    outcome = chosen or reckoning.likely_outcome
    today = claim.unit.policy.county.today()
    if outcome == Outcome.SO_FAR and not reckoning.may_be_no_loss_so_far:
        message = "Only an indemnity claim that comes to nothing can be “no loss so far”."
        raise ValidationError({"outcome": message})
    if outcome != Outcome.SO_FAR and not reckoning.sheet.withheld:
        return outcome, None
    if returns_on:
        _check_return(claim, returns_on)
    return outcome, returns_on or usual_return(reckoning, today)


def usual_return(reckoning: Reckoning, today: date) -> date:
    if reckoning.sheet and reckoning.sheet.withheld:
        return today + HELD_FOR
    ends = [each.field.standing.ends for each in reckoning.pieces]
    last = max((end.date for end in ends if end), default=today)
    if last > today:
        return last
    return today + SO_FAR_FOR


def _record_signing(claim: Claim, signed_on: date, signed_by: str | None) -> None:
    """A correction keeps the claim's signature, since it does not make the claim any later."""
    if claim.was_approved and claim.signed_on and claim.outcome != Outcome.SO_FAR:
        return
    if claim.signed_on and claim.signed_on < signed_on and claim.settlements.exists():
        claim.first_signed_on = claim.interest_counts_from
    claim.signed_on = signed_on
    if signed_by is not None:
        claim.signed_by = signed_by
    claim.save(update_fields=["signed_on", "signed_by", "first_signed_on"])


def _warning_of_forfeit(dossiers: Dossiers, claim: Claim, signed_on: date) -> str:
    deadline = Deadline.objects.get(unit=claim.unit, key=f"claim:{claim.pk}")
    due = deadline.due.astimezone(claim.unit.policy.county.zone)
    message = (
        f"The claim was due by {day(due)}. Signed later, and with no extension, it pays nothing "
        "(BP 14(e)(2)). Check the date, or record an extension."
    )
    if not claim.signed_by and dossiers.assignees(claim.unit, signed_on):
        message += " An assignee who signs has 30 days more (BP 29(d)(2))."
    return message


@transaction.atomic
def submit(
    claim: Claim,
    *,
    signed_on: date,
    by: User,
    remarks: str = "",
    accepts_lateness: bool = False,
    outcome: str | None = None,
    returns_on: date | None = None,
    signed_by: str | None = None,
    loaded: Dossiers | None = None,
) -> Settlement:
    """`signed_by` names an assignee who signed instead, or is blank. None leaves it as it is.

    `loaded` is the policy's dossier, if the caller has read it under the policy's lock.
    """
    claim = locked_for(claim, Move.SUBMIT)
    not_in_future(claim.unit, signed_on=signed_on)
    _record_signing(claim, signed_on, signed_by)
    note_work(unit=claim.unit, by=by)
    dossiers = refresh_policy(claim.unit.policy_id, "The claim was submitted", loaded=loaded)
    claim = dossiers.claim(claim)
    now = timezone.now()
    _check_signing(dossiers, claim, signed_on)
    reckoning = reckon(dossiers, claim, now)
    blocking = obstacles(dossiers, claim, reckoning)
    if blocking or not reckoning.sheet:
        raise ValidationError([check.text for check in blocking])
    if reckoning.case.get("claim_late") and not accepts_lateness:
        raise ValidationError({"accepts_lateness": _warning_of_forfeit(dossiers, claim, signed_on)})
    outcome, returns_on = _outcome(claim, reckoning, outcome, returns_on)
    changes = since_loss(History(dossiers, [claim], with_terms=True), claim, now)
    claim.unit.workers.add(*{each["author_id"] for each in changes if each["author_id"]})
    settlement = Settlement(
        claim=claim,
        version=claim.settlements.count() + 1,
        case=reckoning.case,
        worksheet=reckoning.sheet.as_json(),
        changes=changes,
        weather=attached_to(dossiers, claim),
        amount_due=reckoning.sheet.amount_due,
        signed_on=signed_on,
        outcome=outcome,
        returns_on=returns_on,
        remarks=remarks,
        submitted_by=by,
    )
    settlement.report = settlement_report(dossiers, settlement)
    settlement.save()
    make(claim, Move.SUBMIT)
    authority.find_reviewer(settlement)
    refresh_policy(claim.unit.policy_id, "The claim was submitted", loaded=dossiers)
    return settlement


@transaction.atomic
def recall(claim: Claim) -> None:
    """Take a submission back, to change it."""
    make(locked_for(claim, Move.RECALL), Move.RECALL)
    refresh_policy(claim.unit.policy_id, "The claim was taken back")


@transaction.atomic
def withdraw(claim: Claim, *, reason: str, by: User | None = None) -> None:
    """The insured makes no claim after all, or a correction is dropped."""
    claim = locked_for(claim, Move.DROP)
    claim.remark = reason
    make(claim, Move.DROP)
    drop_carried(claim, reason)
    if not claim.was_approved:
        _write_of_withdrawal(claim, reason, by)
    refresh_policy(claim.unit.policy_id, "The claim was withdrawn")


def _write_of_withdrawal(claim: Claim, reason: str, by: User | None) -> None:
    county = claim.unit.policy.county
    deadline = Deadline.objects.filter(unit=claim.unit_id, key=f"claim:{claim.pk}").first()
    text = "If that is not what you meant, tell us at once."
    if deadline and not deadline.met_at:
        tense = "was" if deadline.has_passed(timezone.now()) else "is"
        due = day(deadline.due.astimezone(county.zone))
        text += f" A signed claim {tense} due by {due} (BP 14(e)(3))."
    still = documents.text("If you do wish to claim", [text])
    letters.write(claim, Letter.Subject.WITHDRAWAL, [Cited("BP 14(e)", reason)], still, by=by)


@transaction.atomic
def reopen(claim: Claim, *, reason: str) -> None:
    """For a correction, the rest of a preliminary payment, or what a second crop held back."""
    claim = locked_for(claim, Move.REOPEN)
    claim.remark = claim.correction_reason = reason
    make(claim, Move.REOPEN)
    refresh_policy(claim.unit.policy_id, "The claim was reopened")
