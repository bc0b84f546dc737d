"""Sections 7, 9, 10 and 12 to 14."""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import cast

from ..basic.acreage import terms_of
from ..basic.case import Case, ClaimKind, Floor, Plan
from ..basic.causes import CauseClauses, Peril, lettered
from ..basic.dates import Period
from ..basic.errors import CaseError
from ..basic.facts import Source
from ..basic.numbers import ONE, POUNDS, TENTH, ZERO, cents, total
from ..basic.planting import PlantingRules
from ..basic.replanting import paid_or_planted_early, stand_too_good
from ..basic.rules import Acreage, Clauses, Production
from ..basic.worksheet import Cited, Part
from ..basic.yields import StepClauses
from ..wording import dollars, figure, percent, plural
from . import quality
from .case import CanolaLine, CanolaLot, CanolaReplant, CanolaTerms

Field = Acreage[CanolaTerms, CanolaLine]
Seed = Production[CanolaTerms, CanolaLot]

DRY = Decimal("8.5")
SHRINK_PER_TENTH = Decimal("0.0012")

PRICE_PROVISIONS = "Commodity Exchange Price Provisions"
DOCKAGE_FIRST = "Dockage is not canola. It comes off the weight before moisture and quality do."
FULL_TENTHS = "Moisture is counted in full tenths of a point."
DISCOUNTS_ADD = "Quality discounts are added together."
FLOOR_ROUNDS_UP = "Under revenue protection a floor is rounded up to a whole pound."


class CanolaRules(PlantingRules[CanolaTerms, CanolaLine, CanolaLot]):
    measure = POUNDS
    claim_kinds = tuple(ClaimKind)
    price_name = "projected price"
    price_clause = "BP 3(c) and (d)"
    late_planting_days = 25
    late_planting_clause = "13"
    prevented_clause = "14"
    prevented_percent_by_edition = {2011: Decimal("0.60")}
    county_sets_percent_from = 2017
    steps = StepClauses("12(b)(1)", "12(b)(1)", "12(b)(2)", "12(b)(3)", "12(b)(4)", "12(b)(5)")
    clauses = Clauses(
        guarantee="BP 1",
        combined_units="12(a)(1)",
        commingled="12(a)(2)",
        floors={
            Floor.ABANDONED: "12(c)(1)(i)(A)",
            Floor.OTHER_USE: "12(c)(1)(i)(B)",
            Floor.UNINSURED_CAUSE: "12(c)(1)(i)(C)",
            Floor.NO_RECORDS: "12(c)(1)(i)(D)",
            Floor.DUTY_BREACHED: "BP 14(b)(5)",
        },
        lots={"uninsured": "12(c)(1)(ii)", "appraised": "12(c)(1)(iii)", "harvested": "12(c)(2)"},
        potential="12(c)(1)(iv)",
        production="12(c)",
        share="12(b)(6)",
        must_replant="7(b) to (d)",
        replant="10(b)",
    )
    causes = CauseClauses(
        "9",
        insured=lettered(
            Peril.WEATHER,
            Peril.FIRE,
            Peril.INSECTS,
            Peril.DISEASE,
            Peril.WILDLIFE,
            Peril.EARTHQUAKE,
            Peril.VOLCANO,
            Peril.IRRIGATION,
            Peril.PRICE,
            section="9",
        ),
        excluded={},
    )

    def __init__(
        self, case: Case[CanolaTerms, CanolaLine, CanolaLot], edition: int, plan: Plan
    ) -> None:
        super().__init__(case, edition, plan)
        self._harvest_prices: dict[str, Decimal] = {}

    # Revenue protection

    def guarantee_price(self, type_name: str) -> Decimal:
        projected = self.price_election(type_name)
        if self.plan is Plan.RP:
            return max(projected, self._harvest_price(type_name))
        return projected

    def production_price(self, type_name: str) -> Decimal:
        if self.plan.covers_revenue:
            return self._harvest_price(type_name)
        return self.price_election(type_name)

    def _harvest_price(self, type_name: str) -> Decimal:
        if type_name in self._harvest_prices:
            return self._harvest_prices[type_name]
        terms = self.case.types[type_name]
        projected = self.price_election(type_name)
        price = projected
        arithmetic = ""
        if terms.rapeseed:
            clause = PRICE_PROVISIONS
            text = "harvest price, which for rapeseed is the projected price"
        elif terms.harvest_price is None:
            clause = "BP 14(j)"
            text = "the projected price stands in for the harvest price"
            self._mark_preliminary()
        else:
            clause = PRICE_PROVISIONS
            text = "harvest price, which counts up to twice the projected price"
            price = min(terms.harvest_price, projected * 2)
            arithmetic = f"lesser of {dollars(terms.harvest_price)} and {dollars(projected)} × 2"
        self.sheet.step(Part.GUARANTEE, clause, f"{type_name}: {text}", arithmetic, price)
        if self.plan is Plan.RP and price > projected:
            text = f"The guarantee of {type_name} is valued at the harvest price, the higher one."
            self.sheet.note("12(b)(1)(ii)", text)
        self._harvest_prices[type_name] = price
        return price

    def _mark_preliminary(self) -> None:
        self.sheet.preliminary = True
        self.sheet.payable = self.plan is Plan.RP
        text = "This is preliminary: the harvest price has not been released. "
        if self.sheet.payable:
            text += "It can be paid now, and is worked out again on the release."
        else:
            text += "With the harvest price exclusion, nothing can be paid until then."
        self.sheet.note("BP 14(j)", text)

    def floor_quantity(self, acreage: Field, reason: Cited) -> Decimal:
        pounds = super().floor_quantity(acreage, reason)
        insured = self.guarantee_price(acreage.type)
        harvest = self.production_price(acreage.type)
        if insured == harvest:
            return pounds
        self.sheet.rely_on(FLOOR_ROUNDS_UP)
        return self.line_step(
            acreage,
            Part.PRODUCTION,
            "12(c)(1)(i)",
            "the pounds that are worth its revenue guarantee at the harvest price, rounded up",
            f"{self.measure.of(pounds)} × {dollars(insured)} ÷ {dollars(harvest)}",
            (pounds * insured / harvest).quantize(ONE, ROUND_CEILING),
            self.measure.symbol,
        )

    # 12(d) and (e): moisture, then quality

    def adjust(self, production: Seed) -> Decimal:
        lot = production.lot
        pounds = production.quantity
        if lot.swathed:
            self.sheet.note("1", f"{production.name} is swathed, which is not harvested.")
        if lot.other_plants:
            text = "from other plants in the crop, so it counts at its unadjusted weight"
            return self.lot_step(production, "12(e)", text, "", pounds)
        pounds = self._without_dockage(production, pounds)
        if lot.immature:
            text = "not mature, so it is not adjusted"
            return self.lot_step(production, "12(d)", text, "", pounds)
        return self._for_quality(production, self._for_moisture(production, pounds))

    def _without_dockage(self, production: Seed, pounds: Decimal) -> Decimal:
        dockage = production.lot.dockage
        if not dockage:
            return pounds
        self.sheet.rely_on(DOCKAGE_FIRST)
        why = Cited("12(c)", f"less {figure(dockage)}% of dockage")
        return self.scale(production, pounds, ONE - dockage / 100, why)

    def _for_moisture(self, production: Seed, pounds: Decimal) -> Decimal:
        moisture = production.lot.moisture or ZERO
        tenths = ((moisture - DRY) / TENTH).quantize(ONE, ROUND_FLOOR)
        if tenths <= 0:
            return pounds
        if moisture % TENTH:
            self.sheet.rely_on(FULL_TENTHS)
        text = (
            f"{figure(moisture)}% moisture is {plural(tenths, 'tenth')} of a point over 8.5%, "
            "and each tenth takes off 0.12%"
        )
        factor = max(ONE - SHRINK_PER_TENTH * tenths, ZERO)
        return self.scale(production, pounds, factor, Cited("12(d)(1)", text))

    def _for_quality(self, production: Seed, pounds: Decimal) -> Decimal:
        lot = production.lot
        if not (lot.grading or lot.quality_discounts):
            return pounds
        if production.terms.rapeseed:
            self.sheet.note("12(d)", f"{production.name}: rapeseed is not adjusted for quality.")
            return pounds
        discounts = list(lot.quality_discounts)
        if lot.grading:
            discounts += quality.discounts(self, production, lot.grading)
        if not discounts:
            return pounds
        if len(discounts) > 1:
            self.sheet.rely_on(DISCOUNTS_ADD)
        factor = self.lot_step(
            production,
            "12(d)(4)",
            "quality factor",
            f"greater of 1 − {' − '.join(map(figure, discounts))} and 0",
            max(ONE - total(discounts), ZERO),
            "",
        )
        return self.scale(production, pounds, factor, Cited("12(d)(4)", "adjusted for quality"))

    # 7(b) to (d) and 10: replanting

    def insured_type(self, line: CanolaLine, path: str) -> str:
        replant = line.replant
        if not replant or not replant.to_type or replant.to_type == line.type:
            return line.type
        if replant.to_type not in self.case.types:
            raise CaseError(f"{path}.replant.to_type", f"{replant.to_type} is not a key of types.")
        was = self.case.types[line.type].period
        now = self.case.types[replant.to_type].period
        if was is Period.SPRING and now is Period.FALL:
            message = f"Field {line.id}: a spring type must be replanted to a spring type (7(d))."
            raise CaseError(f"{path}.replant.to_type", message, Source.FINDING)
        fall_to_spring = was is Period.FALL and now is Period.SPRING
        if fall_to_spring and replant.fall_not_practical:
            text = f"Field {line.id} was replanted to a spring type, and keeps its fall insurance."
            self.sheet.note("7(c)(1)", text)
            return line.type
        whole = min(line.acres, line.reported_acres or line.acres)
        if replant.acres is not None and replant.acres < whole:
            message = (
                f"Only part of field {line.id} was replanted to another type. Revise the acreage "
                "report, so that the part is a field of its own (10(d))."
            )
            raise CaseError(f"{path}.replant.acres", message, Source.ACREAGE)
        text = f"Field {line.id} was replanted to {replant.to_type}, and is insured as that type."
        clause = "7(c)(2)" if fall_to_spring else "10(d)"
        self.sheet.note(clause, text)
        return replant.to_type

    def approved_yield(self, acreage: Field) -> Decimal:
        if acreage.type == acreage.line.type:
            return super().approved_yield(acreage)
        return cast(Decimal, self.replant_fact(acreage, "approved_yield"))

    def initial_planting(self, acreage: Field) -> Field:
        first = self._as_first_planted(acreage)
        if not (first.terms.period is Period.FALL and acreage.terms.period is Period.SPRING):
            return first
        # 7(c)(2): the spring sowing counts as the initial planting.
        sown = {"planted": _replant(acreage).replanted_on}
        return replace(acreage, line=acreage.line.model_copy(update=sown))

    def _as_first_planted(self, acreage: Field) -> Field:
        first = acreage.line.type
        return replace(acreage, type=first, terms=terms_of(acreage.line, self.case.types[first]))

    def _first_guarantee(self, acreage: Field) -> Decimal:
        if acreage.type == acreage.line.type:
            return acreage.per_acre
        first = self._as_first_planted(acreage)
        return self.timely_guarantee(first, self.approved_yield(first))[0]

    def replant_bar(self, acreage: Field) -> Cited | None:
        if _replant(acreage).too_thin:
            return Cited("10(a)(4)", "it was not seeded at a rate that gives an appropriate stand")
        first = self._as_first_planted(acreage)
        if bar := paid_or_planted_early(first, paid="BP 13(b)(3)", early="BP 13(b)(2)"):
            return bar
        return stand_too_good(self, acreage, self._first_guarantee(acreage), "10(a)(3)")

    def replant_per_acre(self, acreage: Field) -> Decimal:
        basis = acreage
        guarantee = acreage.per_acre
        clause = "10(b)"
        if self.edition >= 2025 and _replant(acreage).reduced_rate:
            basis = self._as_first_planted(acreage)
            guarantee = self._first_guarantee(acreage)
            clause = "10(d)(2)(ii)"
        part = basis.terms.replant_percent
        most = basis.terms.replant_pounds
        pounds = self.line_step(
            acreage,
            Part.REPLANT,
            clause,
            f"pounds allowed per acre of {basis.type}",
            f"lesser of {self.measure.of(guarantee)} × {percent(part)} and {self.measure.of(most)}",
            min(guarantee * part, most),
            self.measure.symbol,
        )
        price = self.price_election(basis.type)
        return self.line_step(
            acreage,
            Part.REPLANT,
            clause,
            "payment per acre, pounds × projected price × share",
            f"{self.measure.of(pounds)} × {dollars(price)} × {percent(acreage.share)}",
            cents(pounds * price * acreage.share),
        )

    def liability_reduction(self, acreage: Field) -> str | None:
        replant = acreage.line.replant
        if replant and replant.uninsurable_practice:
            return "10(c)"
        return None

    def prevented_yield(self, acreage: Field) -> Decimal:
        terms = acreage.terms
        sown_in_spring = terms.period is Period.SPRING
        if self.edition < 2025 or sown_in_spring or not terms.spring_final_planting_date:
            return super().prevented_yield(acreage)
        text = (
            f"{acreage.name}: the county has a spring planting date, so the spring yield applies."
        )
        self.sheet.note("14", text)
        return cast(
            Decimal, self.need(acreage.line, "spring_approved_yield", acreage.path, acreage.name)
        )


def _replant(acreage: Field) -> CanolaReplant:
    assert acreage.line.replant
    return acreage.line.replant
