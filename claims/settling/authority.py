"""Who may decide a claim, and when one decision is not enough."""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.utils.crypto import salted_hmac

from appraisals.models import Adjustment, ProductionRecord
from claims.models import Claim, Review, Settlement
from policies.models import Conflict, LateReport, Office, Role, Unit, User, compiled
from policies.models.compiled import Batch
from policies.office.access import has_conflict, oversees
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.numbers import total
from policies.provisions.wording import dollars

from .changes import Change


def whole_amount(settlement: Settlement) -> Decimal:
    """What the claim comes to in all, with what was approved before."""
    whole: Decimal = settlement.amount_due + Decimal(settlement.case.get("previously_paid", 0))
    return whole


def bar_to_deciding(user: User, settlement: Settlement, changes: Iterable[Change] = ()) -> str:
    """Why this person may not approve or deny the submission, if they may not.

    `changes` are those since the loss as they stand now, which may be more than were submitted.
    """
    unit = settlement.claim.unit
    if not user.is_supervisor:
        return "Only a supervisor decides a claim."
    if settlement.submitted_by_id == user.pk:
        return "You submitted this claim, so another supervisor must decide it."
    if any(change["author_id"] == user.pk for change in (*settlement.changes, *changes)):
        return "You made a change after the loss, so another supervisor must decide this claim."
    if bar := bar_by_involvement(user, unit):
        return bar
    if user.pk in compiled.rows(_first_reviewers, settlement):
        return "You made the first review. The second must be another supervisor's."
    amount = max(whole_amount(settlement), abs(settlement.amount_due))
    if amount > user.approval_limit:
        return f"{dollars(amount)} is above your limit of {dollars(user.approval_limit)}."
    return ""


def _first_reviewers(settlement_id: int) -> QuerySet[Review, int]:
    passed = Review.objects.filter(settlement=settlement_id, decision=Review.Decision.PASSED)
    return passed.values_list("reviewer", flat=True)


def _worked_units(user_id: int, policy_id: int) -> QuerySet[Unit, int]:
    worked = Unit.objects.filter(Q(workers=user_id) | Q(adjuster=user_id), policy=policy_id)
    return worked.values_list("pk", flat=True)


def bar_by_involvement(user: User, unit: Unit) -> str:
    if worked_ids := set(compiled.rows(_worked_units, user, unit.policy_id)):
        together = Unit.objects.filter(Q(pk=unit.pk) | Q(combined_with=unit))
        own = set(together.values_list("pk", flat=True))
        if own & worked_ids:
            return "You worked on this unit, so another supervisor must decide its claims."
        loads = ProductionRecord.objects.filter(unit__in=worked_ids).exclude(commingled_with=[])
        mixed_with = loads.values_list("commingled_with", flat=True)
        is_commingled = any(own & set(unit_ids) for unit_ids in mixed_with)
        if is_commingled or LateReport.objects.filter(unit__in=worked_ids).exists():
            return (
                "You worked on a unit whose production can count on this one, so another "
                "supervisor must decide its claims."
            )
    if has_conflict(user, unit.policy):
        return "You have declared a conflict of interest with this policyholder."
    return ""


def find_reviewer(settlement: Settlement) -> None:
    """Open the claim to every supervisor if none of its own team may decide it."""
    unit = settlement.claim.unit
    supervisors = User.objects.filter(role=Role.SUPERVISOR, is_active=True)
    own = (user for user in supervisors if oversees(user, unit.adjuster))
    if all(bar_to_deciding(user, settlement) for user in own):
        open_to_all(unit)


def open_to_all(unit: Unit) -> None:
    Unit.objects.filter(Q(pk=unit.pk) | Q(combined_with=unit)).update(open_to_all_supervisors=True)


def _other_claims(policy_id: int, claim_id: int) -> QuerySet[Claim]:
    return Claim.objects.filter(unit__policy=policy_id).exclude(pk=claim_id)


def _rulings(unit_id: int, kind: str) -> QuerySet[Adjustment, int]:
    """The unit's id for each standing adjustment on this unit or one combined with it."""
    on_units = Q(unit=unit_id) | Q(unit__combined_with=unit_id)
    of_its_kind = Q(claim_kind="") | Q(claim_kind=kind)
    standing = Adjustment.objects.filter(on_units, of_its_kind, struck_at=None)
    return standing.values_list("unit", flat=True)


def _approved_or_in_review(claim: Claim) -> Decimal:
    amount: Decimal = claim.approved
    if claim.is_in_review:
        amount += max(claim.estimate or 0, 0)
    return amount


def _is_drawn(claim: Claim, percent: int) -> bool:
    """The draw is keyed on the claim, so nobody can foresee it or escape it by resubmitting."""
    digest = salted_hmac("second review", str(claim.pk)).hexdigest()
    return int(digest, 16) % 100 < percent


def second_review_reasons(settlement: Settlement, office: Office) -> list[str]:
    claim = settlement.claim
    policy = settlement.claim.unit.policy
    is_prevented = claim.kind == ClaimKind.PREVENTED
    with Batch() as batch:
        others = batch.rows(_other_claims, policy, claim)
        ruled_units = batch.rows(_rulings, claim.unit_id, str(claim.kind))
        conflicts = batch.rows(
            lambda pk: Conflict.objects.filter(policyholder=pk), policy.policyholder_id
        )
    in_all = whole_amount(settlement) + total(
        _approved_or_in_review(other)
        for other in others
        if (other.kind == ClaimKind.PREVENTED) == is_prevented
    )
    reasons = []
    if in_all >= office.second_review_amount:
        reasons.append(
            f"The insured's claims for this crop and county come to {dollars(in_all)}, which "
            f"reaches {dollars(office.second_review_amount)}."
        )
    # Only an indemnity claim takes in the units that are combined with its own.
    if claim.unit_id in ruled_units or (ruled_units and claim.kind == ClaimKind.INDEMNITY):
        reasons.append("It has a reasoned adjustment, or a finding that acreage is not insurable.")
    if conflicts:
        reasons.append("Someone has declared a conflict of interest with this policyholder.")
    if _is_drawn(claim, office.second_review_percent):
        reasons.append("It was drawn in the random sample.")
    return reasons
