"""Late and prevented planting (BP 16 and 17), for the crops that have them."""

from decimal import Decimal
from typing import ClassVar, TypeVar

from ..wording import dollars, percent, plural
from . import eligibility
from .acreage import days_late
from .case import LotT, PreventedPlantingKeys
from .errors import CaseError
from .facts import LAST_YEAR, Source
from .numbers import ONE, ZERO, cents, rounded, total
from .prevented import Prevention
from .rules import Acreage, AnyAcreage
from .terms import LatePlantingTerms, LateStep
from .worksheet import SPECIAL_PROVISIONS, Cited, Part
from .yields import YieldLineT, YieldRules

LateTermsT = TypeVar("LateTermsT", bound=LatePlantingTerms)

SHARED_ELIGIBILITY = eligibility.SHARED_ELIGIBILITY


class PlantingRules(YieldRules[LateTermsT, YieldLineT, LotT]):
    late_planting_days: ClassVar[int]
    late_planting_clause: ClassVar[str]
    after_late_period_clause: ClassVar[str] = "BP 16(b)"
    prevented_clause: ClassVar[str]
    prevented_percent_by_edition: ClassVar[dict[int, Decimal]]
    # From this crop year the percentage is the county's, whichever edition applies.
    county_sets_percent_from: ClassVar[int] = LAST_YEAR + 1

    @classmethod
    def needed_terms(cls, edition: int) -> tuple[str, ...]:
        if edition in cls.prevented_percent_by_edition:
            return ("price",)
        return ("price", "prevented_percent")

    @classmethod
    def needed_terms_in(cls, edition: int, crop_year: int) -> tuple[str, ...]:
        if crop_year >= cls.county_sets_percent_from:
            return ("price", "prevented_percent")
        return cls.needed_terms(edition)

    @property
    def elections(self) -> PreventedPlantingKeys:
        assert isinstance(self.case, PreventedPlantingKeys)
        return self.case

    def check(self) -> None:
        if self.case.catastrophic and self.elections.prevented_buy_up:
            message = "Prevented planting coverage cannot be bought up under CAT (BP 17(b)(3))."
            raise CaseError("prevented_buy_up", message, Source.POLICY)
        eligibility.check_history(self.elections, self.case.crop_year)

    def prevented_percent(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Decimal:
        is_needed = "prevented_percent" in self.needed_terms_in(self.edition, self.case.crop_year)
        if is_needed or acreage.terms.prevented_percent:
            base: Decimal = self.term(acreage.type, "prevented_percent")
        else:
            base = self.prevented_percent_by_edition[self.edition]
        bought = self.elections.prevented_buy_up
        if bought:
            self.sheet.uses_a_buy_up = True
            self.sheet.note(
                self.prevented_clause,
                f"Prevented planting coverage of {percent(base)} was bought up by "
                f"{percent(bought)}.",
            )
        return min(base + bought, ONE)

    def _late_period(self, terms: LatePlantingTerms) -> int:
        if terms.late_planting_days is not None:
            return terms.late_planting_days
        if terms.late_planting_steps:
            return sum(step.days for step in terms.late_planting_steps)
        return self.late_planting_days

    def initial_planting(
        self, acreage: Acreage[LateTermsT, YieldLineT]
    ) -> Acreage[LateTermsT, YieldLineT]:
        """The line with the type and the planting date by which its lateness is judged."""
        return acreage

    def exclusion(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Cited | None:
        initial = self.initial_planting(acreage)
        late = days_late(self, initial)
        is_excused = acreage.line.planting_was_prevented or _is_unfinished(acreage)
        if late > self._late_period(initial.terms) and not is_excused:
            return Cited(
                self.after_late_period_clause,
                f"it was planted {plural(late, 'day')} after the final planting date, beyond any "
                "late planting period, and was not prevented from being planted in time",
            )
        return super().exclusion(acreage)

    def set_guarantee(self, acreage: Acreage[LateTermsT, YieldLineT]) -> None:
        super().set_guarantee(acreage)
        initial = self.initial_planting(acreage)
        late = days_late(self, initial)
        if _is_unfinished(acreage):
            clause = "BP 16(d)"
            part = self.prevented_percent(acreage)
            text = "an insured cause kept its planting from being completed"
        elif not late:
            return
        elif late > self._late_period(initial.terms):
            clause = "BP 16(b)"
            part = self.prevented_percent(acreage)
            text = "prevented from being planted in time, and planted afterwards"
        else:
            steps = self._late_steps(initial, late)
            clause = self.late_planting_clause
            if initial.terms.late_planting_steps:
                clause += f" and {SPECIAL_PROVISIONS}"
            part = max(ONE - total(step.rate * step.days for step in steps), ZERO)
            text = f"planted {plural(late, 'day')} late, less {_in_words(steps)}"
        acreage.per_acre = self.line_step(
            acreage,
            Part.GUARANTEE,
            clause,
            text,
            f"{self.measure.of(acreage.timely_per_acre)} × {percent(part)}",
            rounded(acreage.timely_per_acre * part, self.measure.acre_precision),
            self.measure.symbol,
        )

    def _late_steps(self, acreage: AnyAcreage, late: int) -> list[LateStep]:
        """The days that it was late, at each rate."""
        terms = acreage.terms
        if not terms.late_planting_steps:
            return [LateStep.model_construct(days=late, percent=terms.late_planting_rate * 100)]
        taken = []
        for step in terms.late_planting_steps:
            days = min(late, step.days)
            if days:
                taken.append(step.model_copy(update={"days": days}))
                late -= days
        if late:
            message = (
                f"The late planting steps of {acreage.type} end before its late planting period "
                f"does. {Source.TERMS.label}"
            )
            raise CaseError(f"types.{acreage.type}.late_planting_steps", message, Source.TERMS)
        return taken

    def prevented_yield(self, acreage: Acreage[LateTermsT, YieldLineT]) -> Decimal:
        return self.approved_yield(acreage)

    def pay_prevented(self, acreages: list[Acreage[LateTermsT, YieldLineT]]) -> None:
        Prevention(self, self.elections, acreages).pay()

    def acre_prevented(self, acreage: AnyAcreage) -> Decimal:
        guarantee, arithmetic = self.timely_guarantee(acreage, self.prevented_yield(acreage))
        text = "timely guarantee per acre, with no skip-row factor"
        if self.is_agreed(acreage.line.agreed_guarantee):
            text = "timely guarantee per acre, as the written agreement sets it"
        elif self.yield_factor(acreage) == ONE:
            text = "timely guarantee per acre"
        clause = self.prevented_clause
        self.line_step(
            acreage, Part.PREVENTED, clause, text, arithmetic, guarantee, self.measure.symbol
        )
        price = self.price_election(acreage.type)
        part = self.prevented_percent(acreage)
        return self.line_step(
            acreage,
            Part.PREVENTED,
            clause,
            f"payment per acre, guarantee × {self.price_name} × prevented planting coverage",
            f"{self.measure.of(guarantee)} × {dollars(price)} × {percent(part)}",
            cents(guarantee * price * part),
        )


def _is_unfinished(acreage: AnyAcreage) -> bool:
    return bool(acreage.line.planting_unfinished)


def _in_words(steps: list[LateStep]) -> str:
    if len(steps) == 1:
        return f"{percent(steps[0].rate)} a day"
    return ", then ".join(
        f"{percent(step.rate)} a day for {plural(step.days, 'day')}" for step in steps
    )
