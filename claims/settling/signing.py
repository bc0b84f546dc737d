"""The one account of how the insured signed, for the claim's page and for its report."""

from datetime import date
from typing import NamedTuple

from appraisals.models import Signature
from appraisals.signatures import latest_signature
from claims.dossier import Dossiers
from claims.models import Claim
from policies.provisions.wording import day


class Signed(NamedTuple):
    words: str
    # The signature, if it was given for the figures as they are now.
    signature: Signature | None = None
    is_outdated: bool = False

    @property
    def is_on_file(self) -> bool:
        return self.signature is not None


def how_signed(dossiers: Dossiers, claim: Claim, signed_on: date | None) -> Signed:
    unit = claim.unit
    signature, is_current = latest_signature(dossiers.file(unit), dossiers.records, unit)
    if signature and is_current:
        how = "signed the figures"
        if not signature.strokes:
            how += " on paper"
        if signature.as_entered:
            how += " (counts and acres as entered in the field)"
        when = day(signature.signed_at.astimezone(unit.policy.county.zone))
        return Signed(
            f"{signature.signer} {how}, {when}, recorded by {signature.witness}", signature
        )
    if signature and not _was_for_another_claim(dossiers, claim, signature, signed_on):
        return Signed("The figures changed after the insured signed.", is_outdated=True)
    if signed_on:
        if claim.signed_by:
            signer = f"{claim.signed_by}, as assignee,"
        else:
            signer = "The insured"
        return Signed(
            f"{signer} signed the claim outside Windrow on {day(signed_on)}, by the adjuster's "
            "word. No signature is on file."
        )
    return Signed("The insured has not signed the figures.")


def is_for_this_claim(dossiers: Dossiers, claim: Claim, signature: Signature) -> bool:
    """Whether a claim that is not yet dated may take its date from this signature."""
    if signature.signed_at < claim.opened_at:
        return False
    return not _was_for_another_claim(dossiers, claim, signature, None)


def _was_for_another_claim(
    dossiers: Dossiers, claim: Claim, signature: Signature, signed_on: date | None
) -> bool:
    """Whether it was given for another claim, as for May's replanting and not August's loss."""
    given_on = dossiers.clock(claim.unit).day_of(signature.signed_at)
    others = [each for each in dossiers.claims[claim.unit_id] if each.pk != claim.pk]
    was_used = any(each.signed_on and each.signed_on >= given_on for each in others)
    return was_used and (not signed_on or signed_on > given_on)
