"""Writing to the insured, and following the letter up."""

from collections.abc import Sequence
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction

from appraisals.entries import not_in_future
from claims.deadlines import mailing
from claims.models import Claim, Letter, Outcome, Settlement
from claims.settling.letter_pages import letter_page
from claims.states import locked
from claims.upkeep.refresh import refresh_policy
from policies.models import Office, User
from policies.provisions.basic import reasons as why
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.duties import arbitration_by
from policies.provisions.basic.worksheet import Cited, Worksheet
from policies.provisions.wording import day, dollars
from policies.web import documents
from policies.web.documents import Block

Subject = Letter.Subject


def write(
    claim: Claim,
    subject: Letter.Subject,
    reasons: Sequence[Cited],
    *details: Block | None,
    by: User | None,
    dated: date | None = None,
    to: tuple[str, str] | None = None,
) -> Letter:
    """It is emailed to an insured who has asked for that, and otherwise waits to be posted.

    `to` is the name and address of a transferee.
    """
    policy = claim.unit.policy
    office = Office.current()
    holder = policy.policyholder
    dated = dated or policy.county.today()
    letter = Letter(
        claim=claim,
        subject=subject,
        dated=dated,
        clause="; ".join(dict.fromkeys(each.clause for each in reasons)),
        reason=" ".join(each.text for each in reasons),
        arbitration_by=arbitration_by(dated),
        content=letter_page(claim, subject, reasons, dated, office, by, *details, to=to),
        signed_by=by,
    )
    if holder.wants_reminders and not holder.successor and not to:
        letter.mail = mailing.queue(
            holder.email, f"{letter}: policy {policy.number}", documents.as_text(letter.content)
        )
    letter.is_to_post = not letter.mail
    letter.save()
    return letter


def write_on_approval(settlement: Settlement, sheet: Worksheet, *, by: User) -> None:
    """An approval that pays the loss in full needs no letter: its report says all."""
    claim = settlement.claim
    due = settlement.amount_due
    reasons = list(why.reductions(sheet))
    overpaid = due - sheet.premium_offset - claim.balance
    if overpaid > 0 and due > 0:
        text = (
            f"{dollars(min(overpaid, due))} of it is set against what was overpaid on this claim."
        )
        reasons.append(Cited("BP 2(e)", text))
    if due < 0:
        was = dollars(claim.approved - due)
        now = dollars(claim.approved)
        text = f"We have corrected the claim from {was} to {now}."
        reasons.insert(0, Cited("BP 14(f)", f"{text} {claim.correction_reason}".strip()))
        write(claim, Subject.REDUCED, reasons, _where_it_stands(settlement), by=by)
    elif not claim.approved:
        reasons = why.why_nothing_is_due(sheet, ClaimKind(claim.kind))
        write(claim, Subject.NOTHING_DUE, reasons, _where_it_stands(settlement), by=by)
    elif due and reasons:
        write(claim, Subject.REDUCED, reasons, _where_it_stands(settlement), by=by)


def _where_it_stands(settlement: Settlement) -> Block | None:
    paragraphs = [standing(settlement.claim)]
    if settlement.outcome == Outcome.SO_FAR:
        paragraphs.append("Your cover goes on. Tell us of any further damage.")
    if settlement.worksheet["preliminary"]:
        paragraphs.append("We will work it out again once the harvest price is released.")
    paragraphs.append(f"The settlement report, version {settlement.version}, gives every figure.")
    return documents.text("Where the claim stands", paragraphs)


def standing(claim: Claim) -> str:
    if claim.balance < 0:
        return (
            f"{dollars(-claim.balance)} is to be repaid on it, with any interest that is due. A "
            "notice of overpayment says by whom, and by when."
        )
    if claim.balance:
        return f"{dollars(claim.balance)} is to be paid, less anything else that you owe us."
    if claim.approved or claim.paid:
        return "Nothing is left to be paid."
    return "Nothing is to be paid on it."


@transaction.atomic
def tell_of_delay(claim: Claim, *, reason: str, expected_on: date | None, by: User) -> Letter:
    claim = locked(claim, *Claim.State)
    if claim.balance <= 0:
        raise ValidationError("Nothing is waiting to be paid on this claim.")
    if expected_on and expected_on < claim.unit.policy.county.today():
        raise ValidationError({"expected_on": "That day has passed."})
    when = f"by {day(expected_on)}" if expected_on else "as soon as we can"
    intention = documents.text(
        "What we intend",
        [
            f"We intend to pay the {dollars(claim.balance)} that was approved {when}.",
            "Unless the delay is for want of information from you, it bears interest from the "
            "61st day after the claim was signed (BP 26).",
        ],
    )
    letter = write(claim, Subject.DELAY, [Cited("BP 14(g)", reason)], intention, by=by)
    refresh_policy(claim.unit.policy_id, "The insured was told of a delay")
    return letter


@transaction.atomic
def follow_up(letter: Letter, *, posted_on: date | None, arbitration_begun_on: date | None) -> None:
    dates = {"posted_on": posted_on, "arbitration_begun_on": arbitration_begun_on}
    not_in_future(letter.claim.unit, **dates)
    if early := [name for name, when in dates.items() if when and when < letter.dated]:
        raise ValidationError(dict.fromkeys(early, f"The letter is of {day(letter.dated)}."))
    if posted_on:
        letter.is_to_post = False
    elif letter.posted_on:  # the day of posting is taken back
        letter.is_to_post = True
    letter.posted_on = posted_on
    letter.arbitration_begun_on = arbitration_begun_on
    letter.save(update_fields=["is_to_post", *dates])
    refresh_policy(letter.claim.unit.policy_id, "A letter was followed up")
