"""What a letter to the insured says."""

from collections.abc import Sequence
from datetime import date

from claims.models import Claim, Letter
from policies.book.payees import addressee
from policies.models import Office, User
from policies.provisions.basic.duties import arbitration_by
from policies.provisions.basic.worksheet import Cited
from policies.provisions.wording import clause, day
from policies.web import documents
from policies.web.documents import Block, Document

Subject = Letter.Subject
OPENINGS = {
    Subject.NOTHING_DUE: "We have found that nothing is due on your {} claim",
    Subject.WITHDRAWAL: "We have recorded that you make no {} claim",
    Subject.REDUCED: "The payment on your {} claim is reduced",
    Subject.OVERPAYMENT: "We paid you too much on your {} claim, and ask for it back",
    Subject.DELAY: "We cannot pay your {} claim within 30 days",
    Subject.DENIAL: "We have denied your {} claim",
    Subject.VOIDING: "We have voided your {} claim",
}
CORRECTION_DENIED = "We have denied a correction of your {} claim. What we approved before stands"


def letter_page(
    claim: Claim,
    subject: Letter.Subject,
    reasons: Sequence[Cited],
    dated: date,
    office: Office,
    signed_by: User | None,
    *details: Block | None,
    to: tuple[str, str] | None = None,
) -> Document:
    holder = claim.unit.policy.policyholder
    if not to:
        successor = addressee(holder, dated)
        if successor != holder:
            to = successor.name, successor.address
    about = dict(documents.about_unit(claim.unit))
    if to:
        name, address = to
        about = {"To": name, **about, "Address": address}
    is_of_a_correction = subject == Subject.DENIAL and claim.approved
    opening = CORRECTION_DENIED if is_of_a_correction else OPENINGS[subject]
    return documents.document(
        subject.label,
        f"Claim {claim.pk}, {day(dated)}",
        office,
        documents.facts("", about.items()),
        documents.text(
            opening.format(claim.get_kind_display().lower()),
            [f"{each.text} ({clause(each.clause)})" for each in reasons],
        ),
        *details,
        documents.text(
            "If you disagree",
            [
                "You may ask for mediation. Whether or not you do, you must begin arbitration by "
                f"{day(arbitration_by(dated))}, or you cannot take the matter to court (BP 20(b)).",
                "BP is the Basic Provisions of your policy, and § its Crop Provisions.",
            ],
        ),
        documents.signatures(("For the insurer", str(signed_by or ""), [])),
    )
