"""Late and prevented planting (BP 16 and 17), for the crops that have them."""

from decimal import Decimal
from typing import ClassVar, TypeVar

from ..wording import dollars, figure, percent, plural
from .acreage import days_late
from .case import Floor, LatePlantingTerms, LotT, PreventedPlantingKeys, SecondCrop
from .errors import CaseError
from .facts import Source
from .indemnity import SECOND_CROP_PART, is_reduced_by_second_crop
from .numbers import ONE, TENTH, ZERO, apportion, cents, rounded, total
from .replanting import LOWER_ACRES, enough_acres
from .rules import Acreage, AnyAcreage
from .worksheet import Cited, Part
from .yields import YieldLineT, YieldRules

LateTermsT = TypeVar("LateTermsT", bound=LatePlantingTerms)

SHARED_ELIGIBILITY = (
    "Eligible acres that fall short are shared among all prevented acreage in proportion."
)


class PlantingRules(YieldRules[LateTermsT, YieldLineT, LotT]):
    late_planting_days: ClassVar[int]
    late_planting_clause: ClassVar[str]
    prevented_clause: ClassVar[str]
    prevented_percent_by_edition: ClassVar[dict[int, Decimal]]

    @classmethod
    def needed_terms(cls, edition: int) -> tuple[str, ...]:
        stated = edition in cls.prevented_percent_by_edition
        return ("price",) if stated else ("price", "prevented_percent")

    @property
    def elections(self) -> PreventedPlantingKeys:
        assert isinstance(self.case, PreventedPlantingKeys)
        return self.case

    def check(self) -> None:
        if self.case.catastrophic and self.elections.prevented_buy_up:
            message = "Prevented planting coverage cannot be bought up under CAT (BP 17(b)(3))."
            raise CaseError("prevented_buy_up", message, Source.POLICY)

    def prevented_percent(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Decimal:
        base: Decimal = (
            acreage.terms.prevented_percent
            or self.prevented_percent_by_edition.get(self.edition)
            or self.term(acreage.type, "prevented_percent")
        )
        if bought := self.elections.prevented_buy_up:
            self.sheet.note(
                self.prevented_clause,
                f"Prevented planting coverage of {percent(base)} was bought up by "
                f"{percent(bought)}.",
            )
        return min(base + bought, ONE)

    def _late_period(self, terms: LatePlantingTerms) -> int:
        stated = terms.late_planting_days
        return self.late_planting_days if stated is None else stated

    def initial_planting(
        self, acreage: Acreage[LateTermsT, YieldLineT]
    ) -> Acreage[LateTermsT, YieldLineT]:
        """The line with the type and the planting date by which its lateness is judged."""
        return acreage

    def exclusion(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Cited | None:
        initial = self.initial_planting(acreage)
        late = days_late(self, initial)
        if late > self._late_period(initial.terms) and not acreage.line.planting_was_prevented:
            return Cited(
                self.late_planting_clause,
                f"it was planted {plural(late, 'day')} after the final planting date, beyond any "
                "late planting period, and was not prevented from being planted in time",
            )
        return super().exclusion(acreage)

    def set_guarantee(self, acreage: Acreage[LateTermsT, YieldLineT]) -> None:
        super().set_guarantee(acreage)
        initial = self.initial_planting(acreage)
        late = days_late(self, initial)
        if not late:
            return
        if late <= self._late_period(initial.terms):
            rate = initial.terms.late_planting_rate
            clause, part = self.late_planting_clause, max(ONE - rate * late, ZERO)
            text = f"planted {plural(late, 'day')} late, less {percent(rate)} a day"
        else:
            clause, part = "BP 16(b)", self.prevented_percent(acreage)
            text = "prevented from being planted in time, and planted afterwards"
        acreage.per_acre = self.line_step(
            acreage,
            Part.GUARANTEE,
            clause,
            text,
            f"{self.measure.of(acreage.timely_per_acre)} × {percent(part)}",
            rounded(acreage.timely_per_acre * part, self.measure.acre_precision),
            self.measure.symbol,
        )

    def prevented_yield(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Decimal:
        return self.approved_yield(acreage)

    def pay_prevented(self, acreages: list[Acreage[LateTermsT, YieldLineT]]) -> None:
        prevented = [each for each in acreages if each.line.prevented and self._covered(each)]
        if not prevented:
            return
        if any(each.acres != each.reported_acres for each in acreages):
            self.sheet.rely_on(LOWER_ACRES)
        planted = [each for each in acreages if not each.line.prevented]
        affected = total(each.payable_acres for each in prevented)
        if enough_acres(self, Part.PREVENTED, "BP 17(f)(1)", affected, planted + prevented):
            acres = self._eligible_acres(prevented)
            payments = [self._pay_line(each, acres[each.id]) for each in prevented]
            self.sheet.prevented_payment = self.sheet.add_up(
                Part.PREVENTED, "BP 17(i)", "Prevented planting payment", payments
            )

    def _covered(self, acreage: AnyAcreage) -> bool:
        if acreage.line.breach:
            reason = Cited("BP 14(b)(5)(i)", acreage.line.breach.text)
        elif acreage.floor is Floor.UNINSURED_CAUSE:
            reason = Cited("BP 17(a)(1)", "no insured cause prevented the planting")
        elif acreage.line.second_crop is SecondCrop.PLANTED_EARLY:
            reason = Cited("BP 15(f)(2)(i)", "a second crop was planted before late planting ended")
        else:
            return True
        text = f"{acreage.name} has no prevented planting coverage: {reason.text}."
        self.sheet.note(reason.clause, text)
        return False

    def _eligible_acres(self, prevented: list[AnyAcreage]) -> dict[str, Decimal]:
        acres = {each.id: each.payable_acres for each in prevented}
        keys = self.elections
        if keys.eligible_acres is None:
            self.sheet.open_questions.append(
                f"The acres eligible for prevented planting are missing. {Source.POLICY.label}"
            )
            return acres
        planted = keys.planted_acres_elsewhere + total(
            line.acres for line in self.case.lines if not line.prevented
        )
        remaining = self.sheet.step(
            Part.PREVENTED,
            "BP 17(e)(2)",
            "Eligible acres, less all acres of the crop that were planted",
            f"greater of {figure(keys.eligible_acres)} − {figure(planted)} and 0",
            max(keys.eligible_acres - planted, ZERO),
            "acres",
        )
        here = total(acres.values())
        claimed = here + keys.prevented_acres_elsewhere
        if claimed <= remaining:
            return acres
        self.sheet.rely_on(SHARED_ELIGIBILITY)
        allowed = self.sheet.step(
            Part.PREVENTED,
            "BP 17(f)(7)",
            "This unit's part of the eligible acres, which are fewer than the prevented acres",
            f"{figure(remaining)} × {figure(here)} ÷ {figure(claimed)}",
            min(rounded(remaining * here / claimed, TENTH), here),
            "acres",
        )
        return apportion(allowed, acres, TENTH)

    def acre_prevented(self, acreage: AnyAcreage) -> Decimal:
        guarantee, arithmetic = self.timely_guarantee(acreage, self.prevented_yield(acreage))
        text = "timely guarantee per acre, with no skip-row factor"
        if self.yield_factor(acreage) == ONE:
            text = "timely guarantee per acre"
        clause = self.prevented_clause
        self.line_step(
            acreage, Part.PREVENTED, clause, text, arithmetic, guarantee, self.measure.symbol
        )
        price, part = self.price_election(acreage.type), self.prevented_percent(acreage)
        return self.line_step(
            acreage,
            Part.PREVENTED,
            clause,
            f"payment per acre, guarantee × {self.price_name} × prevented planting coverage",
            f"{self.measure.of(guarantee)} × {dollars(price)} × {percent(part)}",
            cents(guarantee * price * part),
        )

    def _pay_line(self, acreage: AnyAcreage, acres: Decimal) -> Decimal:
        per_acre = self.acre_prevented(acreage)
        payment = self.line_step(
            acreage,
            Part.PREVENTED,
            "BP 17(i)",
            "payment per acre × prevented acres × share",
            f"{dollars(per_acre)} × {figure(acres)} acres × {percent(acreage.share)}",
            cents(per_acre * acres * acreage.share),
        )
        if not is_reduced_by_second_crop(acreage):
            return payment
        return self.line_step(
            acreage,
            Part.PREVENTED,
            "BP 15(f)(2)",
            "reduced, because a second crop was planted",
            f"{dollars(payment)} × {percent(SECOND_CROP_PART)}",
            cents(payment * SECOND_CROP_PART),
        )
