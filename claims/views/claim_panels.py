"""What the parts of a claim's page show."""

from typing import Any

from appraisals.mirroring import companions_of
from appraisals.models import CauseOfLoss, Inspection
from claims.accounts import statements
from claims.accounts.entries import Account
from claims.dossier import Dossiers
from claims.forms.claims import ApproveForm
from claims.models import Claim, Letter, Review, Settlement
from claims.settling import authority
from claims.settling.cases import Reckoning
from claims.settling.checks import Check, Checks, Weight
from claims.settling.differences import differences
from claims.settling.reports import coverage_in_words, headline, still_to_come
from claims.settling.signing import how_signed
from claims.settling.staleness import why_stale
from policies.office.access import Request
from policies.provisions.basic.worksheet import WorksheetJson
from policies.provisions.wording import day, dollars
from policies.web import documents
from policies.web.documents import Block


def worksheet_panel(claim: Claim, shown: Settlement | None, reckoning: Reckoning) -> dict[str, Any]:
    """The frozen figures if there are any to show, and otherwise today's."""
    if shown:
        sheet = shown.worksheet
        case = shown.case
    elif reckoning.sheet:
        sheet = reckoning.sheet.as_json()
        case = reckoning.case
    else:
        return {"headline": None, "blocks": []}
    return {
        "headline": _headline(claim, sheet, shown),
        "blocks": list(filter(None, documents.worksheet(sheet, case))),
    }


def review_panel(settlements: list[Settlement], checking: Checks) -> dict[str, Any]:
    """How the submission differs from the one before it, and from the file as it is now."""
    latest = settlements[0]
    sheet = checking.reckoning.sheet
    panel: dict[str, Any] = {
        "stale": why_stale(checking.claim, latest, checking.reckoning, checking.history),
        "worth_now": None,
        "brief": _brief(checking, latest),
    }
    if sheet and not sheet.open_questions:
        panel["worth_now"] = sheet.amount_due
    if len(settlements) > 1:
        panel["earlier"] = settlements[1]
        # A correction's own amount is only what it adds, so the wholes are compared.
        panel["whole_before"] = authority.whole_amount(settlements[1])
        panel["whole_now"] = authority.whole_amount(latest)
        panel["differences"] = differences(settlements[1], latest)
    return panel


def _brief(checking: Checks, settlement: Settlement) -> dict[str, Any]:
    """What a reviewer asks first, and the worksheet does not say."""
    dossiers = checking.dossiers
    claim = checking.claim
    inspections = [
        each for unit in checking.units for each in dossiers.records.inspections[unit.pk]
    ]
    signed = checking.signed
    if settlement.signed_on != claim.signed_on:  # as a correction's may be
        signed = how_signed(dossiers, claim, settlement.signed_on)
    return {
        "causes": [_cause_in_words(each) for each in dossiers.causes(claim)],
        "coverage": coverage_in_words(claim.unit.policy),
        "inspections": [_inspection_in_words(each) for each in inspections],
        "shared": [(line, other) for line in checking.lines for other in companions_of(line)],
        "payee": dossiers.payee(claim.unit),
        "signed": signed,
    }


def _cause_in_words(cause: CauseOfLoss) -> str:
    said = [str(cause)]
    if cause.occurred_on and cause.ended_on:
        said.append(f"{day(cause.occurred_on)} to {day(cause.ended_on)}")
    elif cause.occurred_on:
        said.append(day(cause.occurred_on))
    elif cause.discovered_on:
        said.append(f"discovered {day(cause.discovered_on)}")
    if cause.percent not in (None, 100):
        said.append(f"{cause.percent}% of the damage")
    if cause.avoidable:
        said.append("avoidable")
    return ", ".join(said)


def _inspection_in_words(inspection: Inspection) -> str:
    words = f"{inspection.get_kind_display()}, {day(inspection.inspected_on)}"
    if inspection.insured_agrees is False:
        words += ": the insured disagrees"
    return words


def decision_panel(
    request: Request, settlement: Settlement, checking: Checks, checks: list[Check]
) -> dict[str, Any]:
    must_explain = any(check.weight is Weight.NEEDS_EXPLAINING for check in checks)
    panel: dict[str, Any] = {
        "bar": authority.bar_to_deciding(request.user, settlement, checking.changes),
        "approve_form": ApproveForm(settlement, must_explain=must_explain),
    }
    if checking.claim.state == Claim.State.SUBMITTED:
        office = checking.dossiers.office
        panel["second_review"] = authority.second_review_reasons(settlement, office)
    return panel


def _headline(claim: Claim, sheet: WorksheetJson, shown: Settlement | None) -> Block | None:
    if claim.is_being_worked or claim.is_in_review:
        return headline(sheet, unpaid=claim.balance, approved=claim.approved)
    if shown and (claim.is_settled or claim.balance):
        return _standing(claim, sheet)
    return None


def _standing(claim: Claim, sheet: WorksheetJson) -> Block:
    """Where the money stands today, whatever the last report said when it was approved."""
    if claim.balance > 0:
        label = "Amount due"
    elif claim.balance < 0:
        label = "Overpayment to be repaid"
    elif claim.approved:
        label = "Settled for"
    else:
        label = "Nothing is due"
    remarks = []
    if claim.is_settled:
        if claim.balance not in (0, claim.approved):
            remarks.append(f"The claim comes to {dollars(claim.approved)} in all.")
        remarks += still_to_come(sheet)
    amount = abs(claim.balance) or claim.approved
    return documents.amount(label, dollars(amount), " ".join(remarks))


def explanations(shown: Settlement, reviews: list[Review]) -> list[Review]:
    """The reviews that said why it could be paid in spite of a change, the first first."""
    if not any(change["needs_explaining"] for change in shown.changes):
        return []
    return [
        each for each in reversed(reviews) if each.settlement_id == shown.pk and each.explanation
    ]


def letter_that_ended(claim: Claim, letters: list[Letter]) -> Letter | None:
    subjects: dict[str, str] = {
        Claim.State.DENIED: Letter.Subject.DENIAL,
        Claim.State.VOIDED: Letter.Subject.VOIDING,
    }
    return next(
        (each for each in reversed(letters) if each.subject == subjects.get(claim.state)), None
    )


def account_panel(dossiers: Dossiers, claim: Claim) -> dict[str, Any]:
    payments = dossiers.payments[claim.pk]
    if not payments:
        return {}
    account = Account.of(claim)
    today = claim.unit.policy.county.today()
    approved = [each for each in payments if each.amount + each.premium_offset > 0]
    owing = list(statements.owing_on(account, claim, today))
    debts = account.debts(claim, today)
    return {
        "entries": list(statements.lines(account, claim)),
        "owing": owing,
        "payee": dossiers.payee(claim.unit),
        "is_payable": any(each.by_us for each in owing),
        "payment": next((each for each in approved if not each.paid_on), approved[-1]),
        "is_owed": bool(debts),
        "needs_a_notice": any(each.without_notice for each in debts.values()),
        "was_lowered": bool(claim.voided_on) or len(approved) < len(payments),
    }


def shown_settlement(
    claim: Claim, settlements: list[Settlement], reviews: list[Review]
) -> Settlement | None:
    """The frozen figures that stand, or None while the claim is being worked."""
    if claim.is_settled or claim.state == Claim.State.VOIDED:
        approved = {
            each.settlement_id for each in reviews if each.decision == Review.Decision.APPROVED
        }
        return next(each for each in settlements if each.pk in approved)
    was_denied = reviews and reviews[0].decision == Review.Decision.DENIED
    is_denied = claim.state == Claim.State.DENIED and was_denied
    if claim.is_in_review or is_denied:
        return settlements[0]
    return None
