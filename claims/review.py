"""A supervisor's decisions: approve, return or deny."""

import hashlib
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from appraisals.entries import not_in_future
from policies.models import Unit, User, compiled
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import day, dollars
from policies.web.documents import render_pdf

from .accounts import letters
from .accounts.posting import post_approval
from .deadlines.reminders import Messenger
from .dossier import Dossiers
from .models import Approval, Claim, Letter, Outcome, Review, Settlement
from .settling import authority
from .settling.cases import reckon
from .settling.checks import Checks, Weight
from .settling.reports import settlement_report
from .settling.staleness import FACT_CHANGED, why_stale
from .settling.verifying import seal_of
from .states import Move, locked, make
from .upkeep.refresh import current_dossier, refresh_policy

Decision = Review.Decision
SUBMIT_AFRESH = "Return it, so that it is submitted afresh."
STALE = f"{FACT_CHANGED} {SUBMIT_AFRESH}"


def submissions(claim_id: int) -> QuerySet[Settlement]:
    """The newest first, without their reports."""
    versions = Settlement.objects.filter(claim=claim_id).select_related("submitted_by")
    return versions.defer("report").order_by("-version")


def _newest(claim_id: int) -> QuerySet[Settlement]:
    return submissions(claim_id)[:1]


def latest_submission(claim: Claim) -> Settlement | None:
    found = compiled.rows(_newest, claim)
    if not found:
        return None
    (settlement,) = found
    settlement.claim = claim
    return settlement


def _under_review(claim: Claim, version: int) -> Settlement:
    """The submission that the supervisor was reading, if it is still the one in review."""
    claim = locked(claim, *Claim.IN_REVIEW)
    settlement = latest_submission(claim)
    assert settlement
    if settlement.version != version:
        raise ValidationError("The claim was submitted again while you were reading. Read it anew.")
    return settlement


def _checks_by(by: User, settlement: Settlement) -> Checks:
    """The claim's checks as they stand, for someone who may decide it."""
    dossiers = current_dossier(settlement.claim.unit.policy_id)
    now = timezone.now()
    claim = dossiers.claim(settlement.claim)
    settlement.claim = claim
    checking = Checks(dossiers, claim, reckon(dossiers, claim, now), now)
    if bar := authority.bar_to_deciding(by, settlement, checking.changes):
        raise ValidationError(bar)
    return checking


def _tell_adjuster(review: Review, text: str) -> None:
    settlement = review.settlement
    messenger = Messenger()
    unit = settlement.claim.unit
    messenger.tell(
        messenger.adjuster_of(unit) or [settlement.submitted_by],
        unit,
        key=f"review:{review.pk}",
        subject=f"{review.get_decision_display()}: claim {settlement.claim_id}",
        text=text,
    )
    messenger.store()


@transaction.atomic
def approve(
    claim: Claim, *, version: int, by: User, agreed_on: date | None = None, note: str = ""
) -> Review:
    settlement = _under_review(claim, version)
    policy = settlement.claim.unit.policy
    checking = _checks_by(by, settlement)
    dossiers = checking.dossiers
    claim = checking.claim
    if stale := why_stale(claim, settlement, checking.reckoning, checking.history):
        raise ValidationError(f"{stale} {SUBMIT_AFRESH}")
    checks = checking.all()
    stopping = (Weight.STOPS_SUBMISSION, Weight.STOPS_APPROVAL)
    if blocking := [check.text for check in checks if check.weight in stopping]:
        raise ValidationError(blocking)
    note = note.strip()
    if not note and any(check.weight is Weight.NEEDS_EXPLAINING for check in checks):
        raise ValidationError(
            {"note": "Say why it can be paid despite the exceptions marked “Explain”."}
        )
    given_dates = settlement.reviews.exclude(agreed_on=None).values_list("agreed_on", flat=True)
    given_date = agreed_on or given_dates.last()
    agreed_on = given_date or policy.county.today()
    not_in_future(claim.unit, agreed_on=agreed_on)
    if agreed_on < settlement.signed_on:
        raise ValidationError(
            {"agreed_on": f"The claim was signed later, on {day(settlement.signed_on)}."}
        )

    reasons = authority.second_review_reasons(settlement, dossiers.office)
    is_first_of_two = bool(reasons) and claim.state == Claim.State.SUBMITTED
    if is_first_of_two:
        decision = Decision.PASSED
        reason = " ".join([note, *reasons]).strip()
    else:
        decision = Decision.APPROVED
        reason = note
    review = Review.objects.create(
        settlement=settlement,
        reviewer=by,
        agreed_on=given_date,
        explanation=note,
        decision=decision,
        reason=reason,
    )
    if is_first_of_two:
        authority.open_to_all(claim.unit)
        make(claim, Move.PASS_ON)
    else:
        _issue(dossiers, settlement, by=by, agreed_on=agreed_on)
        assert checking.reckoning.sheet
        letters.write_on_approval(settlement, checking.reckoning.sheet, by=by)
        _tell_adjuster(review, f"{dollars(settlement.amount_due)} is due.")
    refresh_policy(policy.pk, "The claim was approved", loaded=dossiers)
    return review


def _issue(dossiers: Dossiers, settlement: Settlement, *, by: User, agreed_on: date) -> None:
    claim = settlement.claim
    sheet = settlement.worksheet
    approval = Approval(
        settlement=settlement,
        amount_due=settlement.amount_due,
        premium_offset=Decimal(sheet["premium_offset"]),
        agreed_on=agreed_on,
        approved_by=by,
    )
    approval.report = settlement_report(dossiers, settlement, approval)
    approval.pdf = render_pdf(approval.report)
    approval.sha256 = hashlib.sha256(approval.pdf).hexdigest()
    approval.seal = seal_of(approval)
    approval.save()
    post_approval(approval, payee=dossiers.payee(claim.unit))
    claim.approved += settlement.amount_due
    if not claim.was_approved:
        claim.days_to_settle = max((approval.approved_at - claim.opened_at).days, 0)
    make(claim, Move.APPROVE)
    if claim.kind == ClaimKind.INDEMNITY:
        _end_insurance(settlement)


def _end_insurance(settlement: Settlement) -> None:
    """A final adjustment ends insurance (BP 11(b)(3)). “No loss so far” takes that back."""
    unit = settlement.claim.unit
    settled = Unit.objects.filter(Q(pk=unit.pk) | Q(combined_with=unit.pk))
    if settlement.outcome == Outcome.SO_FAR:
        settled.update(finally_adjusted_on=None)
    elif not settlement.worksheet["preliminary"]:
        today = unit.policy.county.today()
        settled.filter(finally_adjusted_on=None).update(finally_adjusted_on=today)


@transaction.atomic
def send_back(
    claim: Claim,
    *,
    version: int,
    by: User,
    reason: str,
    comments: list[tuple[str, str]] | None = None,
) -> Review:
    settlement = _under_review(claim, version)
    if not by.is_supervisor or settlement.submitted_by_id == by.pk:
        raise ValidationError("A supervisor who did not submit the claim returns it.")
    if not reason:
        raise ValidationError({"reason": "Say what must be put right."})
    review = Review.objects.create(
        settlement=settlement,
        reviewer=by,
        decision=Decision.RETURNED,
        reason=reason,
        comments=comments or [],
    )
    make(settlement.claim, Move.RETURN)
    _tell_adjuster(review, reason)
    refresh_policy(claim.unit.policy_id, "The claim was returned")
    return review


@transaction.atomic
def deny(claim: Claim, *, version: int, by: User, clause: str, reason: str) -> Review:
    settlement = _under_review(claim, version)
    claim = _checks_by(by, settlement).claim
    review = Review(
        settlement=settlement, reviewer=by, decision=Decision.DENIED, clause=clause, reason=reason
    )
    letter = letters.write(claim, Letter.Subject.DENIAL, [Cited(clause, reason)], by=by)
    review.letter = letter.content
    review.save()
    make(claim, Move.DENY)
    _tell_adjuster(review, reason)
    refresh_policy(claim.unit.policy_id, "The claim was denied")
    return review


@transaction.atomic
def refer(claim: Claim) -> None:
    """Let supervisors outside the team see and decide it."""
    claim = locked(claim, *Claim.IN_REVIEW)
    authority.open_to_all(claim.unit)
    refresh_policy(claim.unit.policy_id, "The claim was referred")
