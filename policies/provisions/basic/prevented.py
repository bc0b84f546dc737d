"""Prevented planting (BP 17): the acres fall away test by test, and the rest are paid."""

from decimal import Decimal

from ..wording import dollars, figure, percent
from .case import Floor, PreventedPlantingKeys, SecondCrop
from .causes import NEEDING_PROOF
from .double_cropping import Limit
from .eligibility import Eligibility, Loan
from .history import BAR_CLAUSES, bar_label
from .indemnity import SECOND_CROP_PART, is_reduced_by_second_crop
from .numbers import ONE, ZERO, cents, total
from .replanting import LOWER_ACRES, enough_acres
from .rules import AnyAcreage, AnyRules
from .worksheet import AcresLeft, Cited, Part

PLANTED_EARLY = "BP 15(f)(2)(i) and 17(f)(5)(i)"
MINIMUM_AFTER_BARS = (
    "The 20 acres or 20% are tested on what the other bars leave, before the eligible acres "
    "are counted."
)
BY_ITS_FIRST_DAY = (
    "A cause that prevents planting is judged by its first day. Unless the county's terms give "
    "it, last year's sales closing is this year's day, a year earlier."
)


class Prevention:
    def __init__(
        self, rules: AnyRules, keys: PreventedPlantingKeys, acreages: list[AnyAcreage]
    ) -> None:
        self.rules = rules
        self.sheet = rules.sheet
        self.eligibility = Eligibility(rules, keys)
        self.limit = Limit(rules, Part.PREVENTED)
        self.acreages = acreages

    def pay(self) -> None:
        covered = self._covered_acreage()
        qualifying = {each.id: self._after_bars(each) for each in covered}
        affected = self._left("BP 17(f)", "Not barred", total(qualifying.values()))
        if not self._reach_the_minimum(covered, affected):
            self._left("BP 17(f)(1)", "At least 20 acres or 20% of the unit", ZERO)
            return
        self._left("BP 17(f)(1)", "At least 20 acres or 20% of the unit", affected)
        own = self.eligibility.own_acres(qualifying)
        self._left("BP 17(e)", "Within the crop's own eligible acres", total(own.values()))

        paid = [each for each in covered if qualifying[each.id] or not each.line.bars]
        rates = {each.id: self.rules.acre_prevented(each) for each in paid}
        short = {
            line: qualifying[line] - own[line] for line in rates if qualifying[line] > own[line]
        }
        loans = {}
        if short:
            loans = self.eligibility.loans(short, rates, affected)
        borrowed = total(loan.acres for of_line in loans.values() for loan in of_line)
        if borrowed:
            self._left("BP 17(h)", "With acres from other crops", total(own.values()) + borrowed)
        self.sheet.ineligible_acres = total(short.values()) - borrowed

        self.limit.paid_on = {each.id: ZERO for each in self.acreages if each.line.prevented} | own
        for line, of_line in loans.items():
            self.limit.paid_on[line] += total(loan.acres for loan in of_line)
        payments = [
            self._pay_line(each, rates[each.id], own[each.id], loans.get(each.id, []))
            for each in paid
        ]
        self.sheet.prevented_payment = self.sheet.add_up(
            Part.PREVENTED, "BP 17(i)", "Prevented planting payment", payments
        )

    def _left(self, clause: str, text: str, acres: Decimal) -> Decimal:
        """Record the acres that are left after one of the policy's tests, and return them."""
        self.sheet.acres_left.append(AcresLeft(clause, text, acres))
        return acres

    # Which acres qualify

    def _covered_acreage(self) -> list[AnyAcreage]:
        reported = [line for line in self.rules.case.lines if line.prevented]
        acres = total(line.acres_as_reported for line in reported)
        self._left("BP 17(a)(2)", "Reported as prevented", acres)

        insurable = [each for each in self.acreages if each.line.prevented]
        acres = total(each.payable_acres for each in insurable)
        self._left("BP 17(a)(1)", "Insurable, as determined", acres)

        covered = [each for each in insurable if self._is_covered(each)]
        acres = total(each.payable_acres for each in covered)
        self._left("BP 17(a) and (d)", "With an insured cause, and notice of it", acres)
        return covered

    def _is_covered(self, acreage: AnyAcreage) -> bool:
        line = acreage.line
        if line.breach:
            reason = Cited("BP 14(b)(5)(i)", line.breach.text)
        elif acreage.floor is Floor.UNINSURED_CAUSE:
            reason = Cited("BP 17(a)(1)", "no insured cause prevented the planting")
            if line.sales_closing and any(cause.date for cause in self.rules.case.causes):
                self.sheet.rely_on(BY_ITS_FIRST_DAY)
        elif line.unproved and self._needs_proof(acreage):
            reason = Cited("BP 17(d)(1)", "the drought or the lack of water was not proved")
        elif line.second_crop is SecondCrop.PLANTED_EARLY:
            reason = Cited(PLANTED_EARLY, "a second crop was planted before late planting ended")
        else:
            if line.proof and self._needs_proof(acreage):
                self.sheet.note("BP 17(d)(1)", f"{acreage.name}: the proof is {line.proof}")
            return True
        text = f"{acreage.name} has no prevented planting coverage: {reason.text}."
        self.sheet.note(reason.clause, text)
        return False

    def _needs_proof(self, acreage: AnyAcreage) -> bool:
        """Whether every insured cause that met the line is one that must be proved."""
        case = self.rules.case
        clauses = self.rules.causes
        return all(
            cause.code in NEEDING_PROOF
            or (cause.lines is not None and acreage.id not in cause.lines)
            or clauses.exclusion(cause, covers_revenue=False)
            or clauses.on_line(cause, acreage.line, case)
            for cause in case.causes
        )

    def _after_bars(self, acreage: AnyAcreage) -> Decimal:
        """Bars are found on the land as it is, so they come off the determined acres."""
        acres: Decimal = acreage.acres
        for name, clause in BAR_CLAUSES.items():
            if barred := getattr(acreage.line.bars, name, None):
                acres = self.rules.line_step(
                    acreage,
                    Part.PREVENTED,
                    clause,
                    f"less the acres that are barred ({bar_label(name)})",
                    f"greater of {figure(acres)} − {figure(barred)} and 0",
                    max(acres - barred, ZERO),
                    "acres",
                )
        return min(acres, acreage.reported_acres)

    def _reach_the_minimum(self, covered: list[AnyAcreage], affected: Decimal) -> bool:
        planted = [each for each in self.acreages if not each.line.prevented]
        self.sheet.affected_acres = affected
        if not covered:
            return False
        if any(each.acres != each.reported_acres for each in self.acreages):
            self.sheet.rely_on(LOWER_ACRES)
        barred = total(each.payable_acres for each in covered) - affected
        if barred:
            self.sheet.rely_on(MINIMUM_AFTER_BARS)
        if barred and not affected:
            return False
        unit = planted + covered
        return enough_acres(self.rules, Part.PREVENTED, "BP 17(f)(1)", affected, unit, less=barred)

    # What they are paid

    def _pay_line(
        self, acreage: AnyAcreage, rate: Decimal, acres: Decimal, loans: list[Loan]
    ) -> Decimal:
        text = "payment per acre × prevented acres × share"
        amounts = [self._pay(acreage, "BP 17(i)", text, rate, acres)]
        for lender, borrowed in loans:
            text = f"acres borrowed from {lender.crop}, at the lower of the two crops' payments"
            lower = min(rate, lender.payment_per_acre)
            amounts.append(self._pay(acreage, "BP 17(h)(2)", text, lower, borrowed))
        payment = amounts[0]
        if loans:
            text = f"{acreage.name}: its own and its borrowed acres"
            payment = self.sheet.add_up(Part.PREVENTED, "BP 17(h)", text, amounts)
        return self._after_a_second_crop(acreage, payment)

    def _pay(
        self, acreage: AnyAcreage, clause: str, text: str, rate: Decimal, acres: Decimal
    ) -> Decimal:
        return self.rules.line_step(
            acreage,
            Part.PREVENTED,
            clause,
            text,
            f"{dollars(rate)} × {figure(acres)} acres × {percent(acreage.share)}",
            cents(rate * acres * acreage.share),
        )

    def _after_a_second_crop(self, acreage: AnyAcreage, payment: Decimal) -> Decimal:
        if is_reduced_by_second_crop(acreage):
            arithmetic = f"{dollars(payment)} × {percent(SECOND_CROP_PART)}"
            reduced = payment * SECOND_CROP_PART
        elif beyond := self.limit.acres_beyond(acreage):
            lost = ONE - SECOND_CROP_PART
            acres = self.limit.paid_on[acreage.id]
            arithmetic = (
                f"{dollars(payment)} − {dollars(payment)} × {figure(beyond)} ÷ {figure(acres)} × "
                f"{percent(lost)}"
            )
            reduced = payment - payment * beyond / acres * lost
        else:
            return payment
        text = "reduced, because a second crop was planted"
        return self.rules.line_step(
            acreage, Part.PREVENTED, "BP 15(f)(2)", text, arithmetic, cents(reduced)
        )
