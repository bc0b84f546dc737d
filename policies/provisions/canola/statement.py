"""The county's quality statement: its charts or the buyer's reduction in value, never both.

Its section A is the charts, B damage beyond them, C harmful substances and D seed of no value.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from ..basic.facts import YesNo
from ..basic.numbers import ONE, THREE_PLACES, rounded
from ..basic.rules import AnyProduction, AnyRules
from ..wording import day, dollars
from .case import CanolaTerms, Deficiency, Disposal, Grading, Level
from .charts import SUBSTANCES, is_above_chart, not_charted, on_chart

FROM_THE_CALENDAR_DATE = (
    "The quality statement's days to sample and to sell run from the calendar date for the end "
    "of insurance."
)
REDUCTION_FROM_PRICES = (
    "With no reduction in value stated, it is the local market price less the price of the "
    "damaged canola."
)


def _section(name: str) -> str:
    return f"12(d)(4) and Special Provisions, quality {name}"


def is_beyond_the_charts(terms: CanolaTerms, grading: Grading) -> bool:
    """Whether the kernel damage is more than the charts reach (section B)."""
    table = terms.quality_table
    return grading.sample_grade and is_above_chart(table, grading, Deficiency.KERNEL_DAMAGE)


def harmful_substances(terms: CanolaTerms, grading: Grading) -> list[Deficiency]:
    """Those of section C in a lot. A level that the chart takes nothing off for is not harmful."""
    present = [each for each in SUBSTANCES if getattr(grading, each)]
    return [each for each in present if on_chart(terms.quality_table, grading, each) != 0]


def is_over_the_most(terms: CanolaTerms, grading: Grading, substances: list[Deficiency]) -> bool:
    """Whether any of these substances is above its chart (section C3)."""
    return any(is_above_chart(terms.quality_table, grading, each) for each in substances)


class Statement:
    """The statement as it applies to one lot that meets 12(d)(3).

    `in_grade` are the lot's deficiencies of grade that qualify.
    """

    def __init__(
        self,
        rules: AnyRules,
        production: AnyProduction,
        in_grade: list[Deficiency],
        *,
        is_tested: bool,
    ) -> None:
        self.rules = rules
        self.production = production
        self.terms: CanolaTerms = production.terms
        self.grading: Grading = production.lot.grading
        self.in_grade = in_grade
        self.substances: list[Deficiency] = []
        self.other: Level | None = None
        if is_tested:
            self.substances = harmful_substances(self.terms, self.grading)
            self.other = self.grading.other_substance
        self.is_by_reduction = False

    def discounts(self) -> list[Decimal]:
        grading = self.grading
        if grading.sampled_on:
            last = self._last_day()
            if grading.sampled_on > last:
                self._refuse("General", f"for quality: it was sampled after {day(last)}")
                return []
        if grading.sampled_in_storage and not self._has_only_vomitoxin():
            self._refuse("C", "for harmful substances, but vomitoxin: it was sampled in storage")
            self.substances = [each for each in self.substances if each is Deficiency.VOMITOXIN]
            self.other = None
        if self.other is Level.OVER_THE_MOST or is_over_the_most(
            self.terms, grading, self.substances
        ):
            return self._over_the_most()
        if grading.no_market_value:
            return self._of_no_value()
        is_off_chart = self.substances or self.other or self._is_section_b()
        if is_off_chart and self._earns_a_reduction(must_be_timely=True):
            section = "C" if self.substances or self.other else "B1"
            return [self._reduction(section)]
        return [*self._for_grade(), *self._for_substances()]

    def _has_only_vomitoxin(self) -> bool:
        return not self.other and set(self.substances) <= {Deficiency.VOMITOXIN}

    def _is_section_b(self) -> bool:
        return bool(self.in_grade) and is_beyond_the_charts(self.terms, self.grading)

    def _fact(self, name: str) -> Any:
        path = f"{self.production.path}.grading"
        return self.rules.need(self.grading, name, path, self.production.name)

    def _refuse(self, section: str, why: str) -> None:
        self.rules.sheet.note(_section(section), f"{self.production.name} is not adjusted {why}.")

    def _discount(self, section: str, why: str, factor: Decimal) -> Decimal:
        text = f"discount {why}"
        return self.rules.lot_step(self.production, _section(section), text, "", factor, "")

    def _off_chart(self, section: str, why: str) -> Decimal:
        factor = self.rules.term(self.production.type, "off_chart_discount")
        return self._discount(section, f"for {why}, with no reduction in value", factor)

    def _last_day(self) -> date:
        """The last day to sample and to sell. A later harvest, in time we extended, has more."""
        rules = self.rules
        name = self.production.type
        rules.sheet.rely_on(FROM_THE_CALENDAR_DATE)
        days = timedelta(days=rules.term(name, "days_to_sell"))
        last: date = rules.term(name, "end_of_insurance_date") + days
        harvested = self.grading.harvested_late_on
        if harvested and harvested > last:
            return harvested + timedelta(days=rules.term(name, "further_days"))
        return last

    def _earns_a_reduction(self, *, must_be_timely: bool) -> bool:
        if self._fact("disposal") is not Disposal.SOLD:
            return False
        if must_be_timely:
            sold = self._fact("disposed_on")
            last = self._last_day()
            if sold > last:
                self._refuse("General", f"by its reduction in value: it was sold after {day(last)}")
                return False
        if not self._has_only_vomitoxin() and self._fact("farm_stored") is YesNo.YES:
            self._refuse("C", "by its reduction in value: it had been stored on the farm")
            return False
        return True

    def _reduction(self, section: str) -> Decimal:
        self.is_by_reduction = True
        market = self._fact("local_market_price")
        reduction = self.grading.reduction_in_value
        if reduction is not None:
            shown = dollars(reduction)
        else:
            self.rules.sheet.rely_on(REDUCTION_FROM_PRICES)
            price = self._fact("net_price")
            reduction = market - price
            shown = f"({dollars(market)} − {dollars(price)})"
        return self.rules.lot_step(
            self.production,
            _section(section),
            "discount, the buyer's reduction in value ÷ the local market price",
            f"{shown} ÷ {dollars(market)}",
            rounded(reduction / market, THREE_PLACES),
            "",
        )

    def _charted(self, section: str, deficiencies: Iterable[Deficiency]) -> list[Decimal]:
        factors = []
        for deficiency in deficiencies:
            factor = on_chart(self.terms.quality_table, self.grading, deficiency)
            if factor is None and self.grading.discounts_elsewhere is None:
                raise not_charted(self.production, deficiency)
            if factor:
                factors.append(self._discount(section, f"for {deficiency.label.lower()}", factor))
        return factors

    def _for_grade(self) -> list[Decimal]:
        if self._is_section_b():
            return [self._off_chart("B", "damage beyond the charts")]
        if not self.in_grade:
            return []
        return self._charted("A", [Deficiency.SAMPLE_GRADE, *self.in_grade])

    def _for_substances(self) -> list[Decimal]:
        if not self.other:
            return self._charted("C", self.substances)
        other = self._off_chart("C2", "another harmful substance")
        return [*self._charted("C", self.substances), other]

    def _over_the_most(self) -> list[Decimal]:
        disposal = self._fact("disposal")
        if disposal is Disposal.UNSOLD:
            self.rules.sheet.open_questions.append(
                f"{self.production.name} is over the most that is allowed of a harmful substance. "
                "The claim waits until it is sold, fed, used or destroyed."
            )
            return []
        if disposal is Disposal.DESTROYED:
            return [self._discount("C3", "for seed that was destroyed", ONE)]
        if disposal is Disposal.DESTROYED_OTHERWISE:
            self._refuse("C3", "for harmful substances: we do not accept how it was destroyed")
            return self._for_grade()
        if self._earns_a_reduction(must_be_timely=False):
            return [self._reduction("C3")]
        return [self._off_chart("C3", "a substance over the most that is allowed")]

    def _of_no_value(self) -> list[Decimal]:
        if self._fact("disposal") is Disposal.DESTROYED:
            return [self._discount("D", "for seed of no market value that was destroyed", ONE)]
        if self.substances or self.other:
            self._refuse("D", "for harmful substances: it has no value, and was not destroyed")
        return self._for_grade()
