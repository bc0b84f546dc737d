"""Ending a claim without paying it: denial with no signature, and voiding after approval."""

from django.core.exceptions import ValidationError
from django.db import transaction

from claims.deadlines.reminders import Messenger
from claims.models import Claim, Letter
from claims.settling.authority import bar_by_involvement
from claims.states import Move, drop_carried, locked_for, make
from claims.upkeep.refresh import refresh_policy
from policies.models import User
from policies.office.access import has_conflict, may_read
from policies.provisions.basic.numbers import total
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import dollars
from policies.web import documents

from . import letters
from .entries import Account
from .posting import locked_account, refresh, restore_premium, store
from .vouchers import Act, Item, Voucher


def _tell_adjuster(letter: Letter) -> None:
    messenger = Messenger()
    claim = letter.claim
    messenger.tell(
        messenger.adjuster_of(claim.unit),
        claim.unit,
        key=f"letter:{letter.pk}",
        subject=f"{claim.get_state_display()}: claim {claim.pk}",
        text=letter.reason,
    )
    messenger.store()


@transaction.atomic
def deny_unsigned(claim: Claim, *, clause: str, reason: str, by: User) -> Letter:
    """For an insured who will not sign, or give records (BP 14(e)(5))."""
    claim = locked_for(claim, Move.DENY_UNSIGNED)
    if not by.is_supervisor:
        raise ValidationError("Only a supervisor decides a claim.")
    if bar := bar_by_involvement(by, claim.unit):
        raise ValidationError(bar)
    if claim.approved:
        raise ValidationError(
            "An amount has been approved. Drop the correction, or void the claim."
        )
    make(claim, Move.DENY_UNSIGNED)
    drop_carried(claim, f"Denied with claim {claim.pk}.")
    letter = letters.write(claim, Letter.Subject.DENIAL, [Cited(clause, reason)], by=by)
    _tell_adjuster(letter)
    refresh_policy(claim.unit.policy_id, "The claim was denied")
    return letter


def voidable_with(claim: Claim) -> list[Claim]:
    """The policy's other claims on which an amount stands approved."""
    others = Claim.objects.filter(unit__policy=claim.unit.policy_id, approved__gt=0)
    return list(others.exclude(pk=claim.pk).select_related("unit").order_by("pk"))


@transaction.atomic
def void(claim: Claim, *, clause: str, reason: str, by: User, whole_policy: bool = False) -> None:
    """For fraud or ineligibility. The approval stays on file, and what was paid becomes a debt."""
    account, claim = locked_account(claim)
    if not by.is_supervisor or has_conflict(by, claim.unit.policy):
        raise ValidationError("A supervisor with no conflict of interest decides this.")
    if not claim.approved:
        raise ValidationError("No amount stands approved on this claim.")
    others = []
    if whole_policy:
        others = [account.claims[each.pk] for each in voidable_with(claim)]
    for each in [claim, *others]:
        if not may_read(by, each.unit):
            raise ValidationError(f"{each} is another team's. Its supervisor must void it.")
        _void(account, each, Cited(clause, reason), by=by)
    refresh([claim], "A claim was voided")


def _void(account: Account, claim: Claim, why: Cited, *, by: User) -> None:
    policy = claim.unit.policy
    approved = claim.approved
    offset = total(account.premiums_borne(claim).values())
    voucher = Voucher.of(claim, Act.VOIDING, policy.county.today(), remark=why.text)
    restore_premium(account, voucher, offset)
    voucher.enter(Item.VOIDED, -approved, f"Voided ({why.clause})")
    claim.approved -= approved
    claim.voided_on = voucher.posting.on
    make(claim, Move.VOID)
    store(account, [account.add(voucher)], by=by)
    paragraphs = [
        f"The {dollars(approved)} that we approved is no longer due.",
        letters.standing(claim),
    ]
    if offset:
        paragraphs.append(f"{dollars(offset)} of it had gone to your premium, which is owed again.")
    standing = documents.text("Where the claim stands", paragraphs)
    _tell_adjuster(letters.write(claim, Letter.Subject.VOIDING, [why], standing, by=by))
