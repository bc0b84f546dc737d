"""A case from end to end: its three payments, and what is payable now."""

from decimal import Decimal

from ..wording import dollars
from .acreage import insured_acreage
from .adjusting import adjust
from .case import ClaimKind
from .consistency import check_case
from .coverage import charge_premium
from .indemnity import pay_indemnity
from .numbers import NO_DOLLARS, cents
from .replanting import pay_replanting
from .rules import AnyRules
from .worksheet import Part, Worksheet

ROUNDING = "Each step is rounded as it is shown, and a half rounds up."


def settle(rules: AnyRules) -> Worksheet:
    check_case(rules)
    sheet = rules.sheet
    claim = rules.case.claim
    sheet.rely_on(ROUNDING)
    if carrier := rules.case.settled_with:
        text = f"This unit is settled as one with unit {carrier}, so nothing is due on it apart"
        clause = "CAT 3" if rules.case.catastrophic else "BP 34(e)"
        sheet.step(Part.SETTLEMENT, clause, text, "", NO_DOLLARS)
        _make_payable(rules)
        return sheet
    acreages = insured_acreage(rules)
    planted = [acreage for acreage in acreages if not acreage.line.prevented]

    replant_payments = {}
    reduces_liability = any(rules.liability_reduction(acreage) for acreage in planted)
    if claim in (None, ClaimKind.REPLANT) or (claim is ClaimKind.INDEMNITY and reduces_liability):
        replant_payments = pay_replanting(rules, planted)
    if claim in (None, ClaimKind.INDEMNITY):
        pay_indemnity(rules, planted, replant_payments)
        charge_premium(rules, planted)
    if claim in (None, ClaimKind.PREVENTED):
        rules.pay_prevented(acreages)
    if claim is ClaimKind.REPLANT and not any(each.line.replant for each in planted):
        sheet.open_questions.append("No insured field is recorded as replanted in the findings.")
    if claim is ClaimKind.PREVENTED and not any(line.prevented for line in rules.case.lines):
        sheet.open_questions.append("No field is on the acreage report as prevented from planting.")
    adjust(rules, acreages)
    _make_payable(rules)
    return sheet


def _make_payable(rules: AnyRules) -> None:
    sheet = rules.sheet
    case = rules.case
    if case.claim_late:
        text = "The claim was made late and with no extension, so nothing is paid"
        sheet.step(Part.PAYABLE, "BP 14(e)(2)", text, "", NO_DOLLARS)
        sheet.indemnity = sheet.replant_payment = sheet.prevented_payment = NO_DOLLARS
        sheet.withheld = NO_DOLLARS
    payments = {
        ClaimKind.INDEMNITY: sheet.indemnity,
        ClaimKind.REPLANT: sheet.replant_payment,
        ClaimKind.PREVENTED: sheet.prevented_payment,
    }
    claimed = {kind: due for kind, due in payments.items() if case.claim in (None, kind) and due}
    due = cents(sum(claimed.values(), NO_DOLLARS))
    if len(claimed) > 1:
        sheet.add_up(Part.PAYABLE, "BP 14(f)", "All payments", list(claimed.values()))
    whole = due
    if case.previously_paid:
        clause = ""
        text = "Less what was approved before"
        if case.previously_paid > due:
            clause = "BP 24"
            text += ": an overpayment, if it was paid"
        due = sheet.step(
            Part.PAYABLE,
            clause,
            text,
            f"{dollars(due)} − {dollars(case.previously_paid)}",
            cents(due - case.previously_paid),
        )
    sheet.amount_due = sheet.net_payment = due
    if due < 0 and case.previously_offset > whole:
        _restore_premium(rules, whole)

    # BP 7(b) names indemnities and prevented planting payments, but not replanting payments.
    offsettable = max(due - claimed.get(ClaimKind.REPLANT, NO_DOLLARS), NO_DOLLARS)
    if case.premium_owed and offsettable:
        _offset_premium(rules, offsettable)


def _offset_premium(rules: AnyRules, offsettable: Decimal) -> None:
    sheet = rules.sheet
    owed = rules.case.premium_owed
    sheet.premium_offset = sheet.step(
        Part.PAYABLE,
        "BP 7(b)",
        "Premium and fees owed, offset from the payment",
        f"lesser of {dollars(owed)} and {dollars(offsettable)}",
        cents(min(owed, offsettable)),
    )
    sheet.net_payment = sheet.step(
        Part.PAYABLE,
        "BP 7(b)",
        "Payment after the offset",
        f"{dollars(sheet.amount_due)} − {dollars(sheet.premium_offset)}",
        sheet.amount_due - sheet.premium_offset,
    )


def _restore_premium(rules: AnyRules, whole: Decimal) -> None:
    """Turn the overpayment that went to the premium back into premium owed.

    The insured never received that money, so it is not theirs to give back.
    """
    sheet = rules.sheet
    offset = rules.case.previously_offset
    restored = sheet.step(
        Part.PAYABLE,
        "BP 7(b)",
        "Premium that was offset, which the claim no longer covers and is owed again",
        f"lesser of {dollars(offset)} − {dollars(whole)} and {dollars(-sheet.amount_due)}",
        cents(min(offset - whole, -sheet.amount_due)),
    )
    sheet.premium_offset = -restored
    sheet.net_payment = sheet.step(
        Part.PAYABLE,
        "BP 24",
        "The rest of the overpayment",
        f"{dollars(sheet.amount_due)} + {dollars(restored)}",
        sheet.amount_due + restored,
    )
