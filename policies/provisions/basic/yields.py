"""Settlement of the crops whose guarantee is a quantity, valued at a price."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar, TypeVar

from ..wording import dollars, figure, percent
from .acreage import insured_acres
from .case import Case, LotT, Plan, YieldLine
from .errors import CaseError
from .facts import Source
from .numbers import FOUR_PLACES, NO_DOLLARS, ONE, ZERO, cents, rounded, total
from .rules import CAT_PRICE, Acreage, AnyAcreage, AnyProduction, Loss, Rules, by_line
from .terms import PricedTerms
from .worksheet import SPECIAL_PROVISIONS, Cited, Part

PricedT = TypeVar("PricedT", bound=PricedTerms)
YieldLineT = TypeVar("YieldLineT", bound=YieldLine)


@dataclass(frozen=True)
class StepClauses:
    """The numbers that a crop's settlement section gives to the usual steps."""

    quantity_guaranteed: str
    value_guaranteed: str
    total_guaranteed: str
    value_counted: str
    total_counted: str
    loss: str

    @classmethod
    def in_order(cls, section: str) -> "StepClauses":
        return cls(*(f"{section}({number})" for number in range(1, 7)))


class YieldRules(Rules[PricedT, YieldLineT, LotT]):
    steps: ClassVar[StepClauses]
    price_name: ClassVar[str] = "price election"
    price_clause: ClassVar[str]

    def __init__(self, case: Case[PricedT, YieldLineT, LotT], edition: int, plan: Plan) -> None:
        super().__init__(case, edition, plan)
        self._elections: dict[str, Decimal] = {}

    # Prices

    def price_election(self, type_name: str) -> Decimal:
        if type_name not in self._elections:
            self._elections[type_name] = self._elect(type_name)
        return self._elections[type_name]

    def _elect(self, type_name: str) -> Decimal:
        cat_price = self.case.types[type_name].cat_price
        clause = self.price_clause
        words = self.price_name
        if self.case.catastrophic:
            clause = "CAT 4(a)(1)"
            words = "CAT price"
        if self.case.catastrophic and cat_price:
            election = cat_price
            arithmetic = ""
        else:
            published = self._own_price(type_name) or self.term(type_name, "price")
            part = CAT_PRICE if self.case.catastrophic else self.elected_part(type_name)
            election = published * part
            arithmetic = f"{dollars(published)} × {percent(part)}"
        text = f"{type_name}: {words} per {self.measure.singular}"
        election = rounded(election, FOUR_PLACES)
        return self.sheet.step(Part.GUARANTEE, clause, text, arithmetic, election)

    def elected_part(self, type_name: str) -> Decimal:
        """The part of a type's price that the insured elected."""
        return self.case.price_percent

    def _own_price(self, type_name: str) -> Decimal | None:
        """The price that a written agreement or a contract sets in place of the county's."""
        terms = self.case.types[type_name]
        if self.is_agreed(terms.agreed_price):
            return self._agreed_price(type_name, terms)
        if terms.contract_price is None:
            return None
        if self.case.catastrophic:
            self.sheet.note("CAT 11(a)", "CAT coverage cannot be at a contract's price.")
            return None
        if self.plan.covers_revenue:
            message = (
                "Windrow does not hold the addendum that gives a contract's harvest price. Leave "
                "the contract price blank, and make a reasoned adjustment for it."
            )
            raise CaseError(f"types.{type_name}.contract_price", message, Source.ACREAGE)
        most = self.term(type_name, "most_contract_price")
        return self.sheet.step(
            Part.GUARANTEE,
            SPECIAL_PROVISIONS,
            f"{type_name}: the contract's price, up to the county's highest",
            f"lesser of {dollars(terms.contract_price)} and {dollars(most)}",
            min(terms.contract_price, most),
        )

    def _agreed_price(self, type_name: str, terms: PricedT) -> Decimal:
        agreed = terms.agreed_price
        assert agreed
        if terms.price and terms.price != agreed:
            self.sheet.doubt(
                "BP 18(c)(1)",
                f"A written agreement holds the county's price where there is one. For "
                f"{type_name} that is {dollars(terms.price)}, and {dollars(agreed)} is used.",
            )
        text = f"{type_name}: the price that the written agreement sets"
        return self.sheet.step(Part.GUARANTEE, "BP 18(c)", text, "", agreed)

    def guarantee_price(self, type_name: str) -> Decimal:
        return self.price_election(type_name)

    def production_price(self, type_name: str) -> Decimal:
        return self.price_election(type_name)

    # The guarantee

    def approved_yield(self, acreage: Acreage[PricedT, YieldLineT]) -> Decimal:
        approved: Decimal = self.need(acreage.line, "approved_yield", acreage.path, acreage.name)
        return approved

    def yield_factor(self, acreage: Acreage[PricedT, YieldLineT]) -> Decimal:
        return ONE

    def timely_guarantee(
        self, acreage: Acreage[PricedT, YieldLineT], approved: Decimal, factor: Decimal = ONE
    ) -> tuple[Decimal, str]:
        """The guarantee per acre before any cut for late planting, and its arithmetic."""
        agreed = acreage.line.agreed_guarantee
        if self.is_agreed(agreed):
            assert agreed
            return agreed, ""
        level = self.level_of(acreage)
        arithmetic = self.measure.of(approved)
        if factor != ONE:
            arithmetic += f" × {figure(factor)}"
        arithmetic += f" × {percent(level)}"
        return rounded(approved * factor * level, self.measure.acre_precision), arithmetic

    def set_guarantee(self, acreage: Acreage[PricedT, YieldLineT]) -> None:
        factor = self.yield_factor(acreage)
        per_acre, arithmetic = self.timely_guarantee(acreage, self.approved_yield(acreage), factor)
        made_of = "approved yield"
        if factor != ONE:
            made_of += " × skip-row factor"
        clause = self.clauses.guarantee
        text = f"guarantee per acre, {made_of} × coverage level"
        if self.is_agreed(acreage.line.agreed_guarantee):
            clause = "BP 18(c)"
            text = "guarantee per acre, as the written agreement sets it"
        elif self.case.catastrophic:
            clause = "CAT 4(a)(1)"
        acreage.timely_per_acre = acreage.per_acre = self.line_step(
            acreage, Part.GUARANTEE, clause, text, arithmetic, per_acre, self.measure.symbol
        )

    def insured_per_acre(self, acreage: Acreage[PricedT, YieldLineT], per_acre: Decimal) -> Decimal:
        return per_acre * self.price_election(acreage.type)

    def acre_at_a_loss(self, acreage: Acreage[PricedT, YieldLineT]) -> Decimal:
        return acreage.per_acre * self.guarantee_price(acreage.type)

    def line_guarantee(self, acreage: AnyAcreage, acres: Decimal) -> Decimal:
        return rounded(acres * acreage.per_acre, self.measure.lot_precision)

    def _unit_guarantee(self, acreages: list[AnyAcreage], acres: dict[str, Decimal]) -> Decimal:
        quantities: dict[str, Decimal] = defaultdict(Decimal)
        for acreage in acreages:
            quantities[acreage.type] += self.line_guarantee(acreage, acres[acreage.id])
        return total(
            cents(quantity * self.guarantee_price(name)) for name, quantity in quantities.items()
        )

    # Production to count

    def floor_quantity(self, acreage: Acreage[PricedT, YieldLineT], reason: Cited) -> Decimal:
        return self.line_step(
            acreage,
            Part.PRODUCTION,
            reason.clause,
            f"{reason.text}, so it counts at no less than its guarantee",
            f"{figure(acreage.acres)} acres × {self.measure.of(acreage.per_acre)}",
            self.line_guarantee(acreage, acreage.acres),
            self.measure.symbol,
        )

    def type_count(
        self,
        type_name: str,
        counted: Decimal,
        acreages: list[AnyAcreage],
        lots: list[AnyProduction],
    ) -> Decimal:
        """What a type counts for in the end. A crop may change the sum of its lots."""
        return counted

    def _line_counts(self, acreage: AnyAcreage, lots: list[AnyProduction]) -> list[Decimal]:
        counts = [each.count for each in lots]
        if not acreage.floor_reason:
            return counts
        least = self.floor_quantity(acreage, acreage.floor_reason)
        if not counts:
            return [least]
        greater = self.line_step(
            acreage,
            Part.PRODUCTION,
            acreage.floor_reason.clause,
            "its own production or that amount, whichever is more",
            f"greater of {figure(total(counts))} and {figure(least)}",
            max(total(counts), least),
            self.measure.symbol,
        )
        return [greater]

    # The numbered steps

    def loss(self, acreages: list[AnyAcreage], lots: list[AnyProduction]) -> Loss:
        acres = insured_acres(self, acreages, self._unit_guarantee)
        loss = Loss(NO_DOLLARS)
        guaranteed = {}
        counted = {}
        for name in dict.fromkeys(acreage.type for acreage in acreages):
            of_type = [acreage for acreage in acreages if acreage.type == name]
            guaranteed[name] = self._guaranteed(name, of_type, acres, loss)
            counted[name] = self._counted(name, of_type, lots, loss)
        self.sheet.shortfall = total(guaranteed.values()) - total(counted.values())
        loss.amount = self.value_loss(guaranteed, counted)
        return loss

    def _guaranteed(
        self, name: str, acreages: list[AnyAcreage], acres: dict[str, Decimal], loss: Loss
    ) -> Decimal:
        clause = self.steps.quantity_guaranteed
        symbol = self.measure.symbol
        quantities = []
        for acreage in acreages:
            quantity = self.line_step(
                acreage,
                Part.SETTLEMENT,
                clause,
                "insured acres × guarantee per acre",
                f"{figure(acres[acreage.id])} acres × {self.measure.of(acreage.per_acre)}",
                self.line_guarantee(acreage, acres[acreage.id]),
                symbol,
            )
            quantities.append(quantity)
            loss.guarantees[acreage.id] = cents(quantity * self.guarantee_price(name))
        if len(quantities) == 1:
            return quantities[0]
        return self.sheet.add_up(Part.SETTLEMENT, clause, f"{name}: guarantee", quantities, symbol)

    def _counted(
        self, name: str, acreages: list[AnyAcreage], lots: list[AnyProduction], loss: Loss
    ) -> Decimal:
        price = self.production_price(name)
        counts = []
        lots_of = by_line(lots)
        for acreage in acreages:
            own = self._line_counts(acreage, lots_of[acreage.id])
            loss.own_values[acreage.id] = cents(total(own) * price)
            counts += own
        from_lines = total(counts)
        counts += [each.count for each in lots if each.line is None and each.type == name]
        text = f"{name}: production to count"
        counted = self.sheet.add_up(
            Part.PRODUCTION, self.clauses.production, text, counts, self.measure.symbol
        )
        counted = self.type_count(name, counted, acreages, lots)
        loss.pooled_values[name] = cents((counted - from_lines) * price)
        return counted

    def value_loss(self, guaranteed: dict[str, Decimal], counted: dict[str, Decimal]) -> Decimal:
        sheet = self.sheet
        steps = self.steps
        values = [
            self.value(
                steps.value_guaranteed, name, "guarantee", quantity, self.guarantee_price(name)
            )
            for name, quantity in guaranteed.items()
        ]
        sheet.guarantee = sheet.add_up(
            Part.SETTLEMENT, steps.total_guaranteed, "Total value of the guarantee", values
        )
        values = [
            self.value(
                steps.value_counted, name, "production", quantity, self.production_price(name)
            )
            for name, quantity in counted.items()
        ]
        sheet.production_value = sheet.add_up(
            Part.SETTLEMENT, steps.total_counted, "Total value of production to count", values
        )
        return self.subtract(steps.loss)

    def value(
        self, clause: str, type_name: str, what: str, quantity: Decimal, price: Decimal
    ) -> Decimal:
        return self.sheet.step(
            Part.SETTLEMENT,
            clause,
            f"{type_name}: value of the {what}",
            f"{self.measure.of(quantity)} × {dollars(price)}",
            cents(quantity * price),
        )

    def scale(
        self, production: AnyProduction, quantity: Decimal, factor: Decimal, why: Cited
    ) -> Decimal:
        """One adjustment of a lot, rounded as lots are."""
        return self.lot_step(
            production,
            why.clause,
            why.text,
            f"{self.measure.of(quantity)} × {figure(factor)}",
            rounded(quantity * max(factor, ZERO), self.measure.lot_precision),
        )
