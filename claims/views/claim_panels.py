"""What the parts of a claim's page show."""

from typing import Any, cast

from claims.accounts import statements
from claims.accounts.entries import Account
from claims.dossier import Dossiers
from claims.forms.claims import ApproveForm
from claims.models import Approval, Claim, Letter, Review, Settlement
from claims.settling import authority
from claims.settling.cases import Reckoning
from claims.settling.checks import Check, Checks, Weight
from claims.settling.differences import differences
from claims.settling.reports import headline
from claims.settling.staleness import why_stale
from policies.office.access import Request
from policies.provisions.basic.worksheet import WorksheetJson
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
    }
    if sheet and not sheet.open_questions:
        panel["worth_now"] = sheet.amount_due
    if len(settlements) > 1:
        panel["earlier"] = settlements[1]
        panel["differences"] = differences(settlements[1], latest)
    return panel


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


def _headline(claim: Claim, sheet: WorksheetJson, shown: Settlement | None) -> Block:
    if shown and claim.is_settled and shown.amount_due < 0:
        # Whether it was an overpayment goes by what had been paid when it was approved.
        return cast(Block, Approval.objects.defer("pdf").get(settlement=shown).report["blocks"][0])
    return headline(sheet, unpaid=claim.balance)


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
