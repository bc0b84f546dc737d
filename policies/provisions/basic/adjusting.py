"""Reasoned adjustments: what a person adds or takes off, within the liability."""

from decimal import Decimal

from ..wording import dollars, figure, percent, trimmed
from .case import Adjustment, ClaimKind
from .errors import CaseError
from .indemnity import SECOND_CROP_PART, is_reduced_by_second_crop
from .numbers import NO_DOLLARS, ONE, cents, total
from .rules import AnyAcreage, AnyRules
from .worksheet import Part

PAYMENTS = {
    ClaimKind.INDEMNITY: "indemnity",
    ClaimKind.REPLANT: "replant_payment",
    ClaimKind.PREVENTED: "prevented_payment",
}


def adjust(rules: AnyRules, acreages: list[AnyAcreage]) -> None:
    case = rules.case
    sheet = rules.sheet
    if not case.adjustments or not case.claim:
        return
    adjusting = _Adjusting(rules, case.claim, acreages)
    amounts = [getattr(sheet, PAYMENTS[case.claim]), *adjusting.amounts()]
    adjusted = sheet.step(
        Part.ADJUSTMENT,
        "BP 14(f)",
        "The payment as adjusted",
        _as_a_sum(amounts),
        total(amounts),
    )
    most = adjusting.liability()
    if not 0 <= adjusted <= most:
        if adjusted < 0:
            arithmetic = f"greater of {dollars(adjusted)} and $0.00"
        else:
            arithmetic = f"lesser of {dollars(adjusted)} and {dollars(most)}"
        adjusted = sheet.step(
            Part.ADJUSTMENT,
            "BP 1",
            "Held between nothing and the liability",
            arithmetic,
            min(max(adjusted, NO_DOLLARS), most),
        )
    setattr(sheet, PAYMENTS[case.claim], adjusted)


def _as_a_sum(amounts: list[Decimal]) -> str:
    shown = dollars(amounts[0])
    for amount in amounts[1:]:
        sign = "−" if amount < 0 else "+"
        shown += f" {sign} {dollars(abs(amount))}"
    return shown


class _Adjusting:
    def __init__(self, rules: AnyRules, kind: ClaimKind, acreages: list[AnyAcreage]) -> None:
        self.rules = rules
        self.kind = kind
        # Rates are worked out on the side, since the worksheet may already show them.
        self.aside = rules.afresh()
        is_prevented = kind is ClaimKind.PREVENTED
        self.fields = {each.id: each for each in acreages if each.line.prevented == is_prevented}

    def liability(self) -> Decimal:
        """The most that the claim can pay once it is adjusted."""
        sheet = self.rules.sheet
        fields = self.fields.values()
        if self.kind is ClaimKind.INDEMNITY:
            return max(sheet.liability - sheet.withheld, sheet.indemnity)
        if self.kind is ClaimKind.PREVENTED:
            worth = self.aside.acre_prevented
        else:
            worth = self.aside.acre_at_a_loss
        return total(cents(worth(each) * each.payable_acres * each.share) for each in fields)

    def amounts(self) -> list[Decimal]:
        sheet = self.rules.sheet
        amounts = []
        for_acres = NO_DOLLARS
        for position, adjustment in enumerate(self.rules.case.adjustments):
            amount, arithmetic = self._amount(adjustment, f"adjustments[{position}]")
            text = f"Adjustment: {adjustment.reason}"
            if adjustment.line:
                text = f"Adjustment of field {adjustment.line}: {adjustment.reason}"
            sheet.step(
                Part.ADJUSTMENT,
                adjustment.clause,
                text,
                arithmetic,
                amount,
                record=adjustment.record,
            )
            amounts.append(amount)
            if adjustment.acres:
                for_acres += amount
        if sheet.surplus and for_acres > 0:
            offset = sheet.step(
                Part.ADJUSTMENT,
                self.rules.clauses.share,
                "Production above the guarantee, which counts against the acres added",
                f"lesser of {dollars(sheet.surplus)} and {dollars(for_acres)}",
                min(sheet.surplus, for_acres),
            )
            amounts.append(-offset)
        return amounts

    def _amount(self, adjustment: Adjustment, path: str) -> tuple[Decimal, str]:
        """An adjustment's dollars, and the arithmetic to show for them."""
        acres = adjustment.acres
        if acres is None:
            return cents(adjustment.amount or NO_DOLLARS), ""
        acreage = self.fields.get(adjustment.line or "")
        if not acreage or (self.kind is ClaimKind.REPLANT and not acreage.line.replant):
            message = (
                f"Field {adjustment.line} has no payment per acre on this claim. Give its "
                "adjustment in dollars."
            )
            raise CaseError(f"{path}.line", message)
        if -acres > acreage.acres:
            message = f"An adjustment takes more than the {trimmed(acreage.acres)} acres of "
            raise CaseError(f"{path}.acres", f"{message}field {acreage.id}.")
        rate, parts = self._rate(acreage)
        amount = acres * rate
        for part in parts:
            amount *= part
        shown = [f"{figure(acres).replace('-', '−')} acres", dollars(rate), *map(percent, parts)]
        return cents(amount), " × ".join(shown)

    def _rate(self, acreage: AnyAcreage) -> tuple[Decimal, list[Decimal]]:
        """What the claim pays for an acre, and the fractions of that which the insured gets."""
        if self.kind is ClaimKind.REPLANT:
            return self.aside.replant_per_acre(acreage), []
        parts = []
        if acreage.share != ONE:
            parts.append(acreage.share)
        if is_reduced_by_second_crop(acreage):
            parts.append(SECOND_CROP_PART)
        if self.kind is ClaimKind.PREVENTED:
            return self.aside.acre_prevented(acreage), parts
        return self.aside.acre_at_a_loss(acreage), parts
