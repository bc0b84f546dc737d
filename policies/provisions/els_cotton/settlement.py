"""Sections 1, 6, 8 and 10 to 12."""

from decimal import Decimal

from ..basic.case import ClaimKind, Floor
from ..basic.causes import CauseClauses, Peril, lettered
from ..basic.numbers import FOUR_PLACES, ONE, POUNDS, TENTH, cents, rounded, total
from ..basic.planting import PlantingRules
from ..basic.rules import Acreage, Clauses, Production
from ..basic.worksheet import Cited, Part
from ..basic.yields import StepClauses
from ..wording import dollars, figure, percent
from .case import CottonCase, CottonLine, CottonLot, CottonTerms

Field = Acreage[CottonTerms, CottonLine]
Lint = Production[CottonTerms, CottonLot]


class CottonRules(PlantingRules[CottonTerms, CottonLine, CottonLot]):
    case: CottonCase
    measure = POUNDS
    claim_kinds = (ClaimKind.INDEMNITY, ClaimKind.PREVENTED)
    price_clause = "2"
    late_planting_days = 0
    late_planting_clause = after_late_period_clause = "11"
    prevented_clause = "12"
    prevented_percent_by_edition = {2012: Decimal("0.50")}
    steps = StepClauses("10(b)(1)", "10(b)(3)", "10(b)(3)", "10(b)(3)", "10(b)(3)", "10(b)(3)")
    clauses = Clauses(
        guarantee="1",
        combined_units="10(a)(1)",
        commingled="10(a)(2)",
        floors={
            Floor.ABANDONED: "10(c)(1)(i)(A)",
            Floor.OTHER_USE: "10(c)(1)(i)(B)",
            Floor.UNINSURED_CAUSE: "10(c)(1)(i)(C)",
            Floor.NO_RECORDS: "10(c)(1)(i)(D)",
            Floor.DUTY_BREACHED: "10(c)(1)(i)(E) and BP 14",
        },
        lots={"uninsured": "10(c)(1)(ii)", "appraised": "10(c)(1)(iii)", "harvested": "10(c)(2)"},
        potential="10(c)(1)(iv)",
        production="10(c)",
        share="10(b)(4)",
        must_replant="6(b)",
    )
    causes = CauseClauses(
        "8",
        insured=lettered(
            Peril.WEATHER,
            Peril.FIRE,
            Peril.INSECTS,
            Peril.DISEASE,
            Peril.WILDLIFE,
            Peril.EARTHQUAKE,
            Peril.VOLCANO,
            Peril.IRRIGATION,
            section="8",
        ),
        excluded={},
    )

    def determine_acreage(self, acreages: list[Field]) -> None:
        for acreage in acreages:
            if acreage.line.part_in_rows != ONE and not acreage.line.prevented:
                self._keep_only_the_rows(acreage)
            if acreage.line.stalks_destroyed:
                self._judge_stalks(acreage)

    def _keep_only_the_rows(self, acreage: Field) -> None:
        part = acreage.line.part_in_rows
        acreage.reported_acres = _in_rows(acreage.reported_acres, part)
        acreage.acres = self.line_step(
            acreage,
            Part.GUARANTEE,
            "6(a)",
            "only the land that the rows occupy is insured",
            f"{figure(acreage.acres)} acres × {percent(part)}",
            _in_rows(acreage.acres, part),
            "acres",
        )

    def _judge_stalks(self, acreage: Field) -> None:
        if self.edition < 2017 or self.case.stalks_required or acreage.terms.stalks_required:
            reason = Cited("10(c)(1)(i)(E)", "its stalks were destroyed in violation of section 9")
            acreage.set_floor(Floor.DUTY_BREACHED, reason)
        else:
            self.sheet.note("9(a)(2)", f"{acreage.name}: its stalks were not required to stay.")

    def yield_factor(self, acreage: Field) -> Decimal:
        line = acreage.line
        if line.skip_row_factor == ONE:
            return ONE
        if acreage.terms.irrigated:
            reason = "it is irrigated"
        elif line.skips_planted:
            reason = "a spring crop is planted between its rows"
        elif line.pattern_not_fsa:
            reason = "FSA does not count its pattern as skip-row"
        else:
            return line.skip_row_factor
        self.sheet.note("1", f"{acreage.name} gets no skip-row factor, because {reason}.")
        return ONE

    def adjust(self, production: Lint) -> Decimal:
        lot = production.lot
        if lot.from_ground:
            text = f"{production.name} was retrieved from the ground, and counts as harvested."
            self.sheet.note("10(c)(2)", text)
        if not lot.upland and lot.price_a is None:
            return production.quantity
        if bar := self._adjustment_bar(lot):
            self.sheet.note(bar.clause, f"{production.name} is not adjusted: {bar.text}.")
            return production.quantity
        if lot.upland:
            els_rate = self.term(production.type, "els_loan_rate")
            clause = "10(f)"
            text = "upland loan rate ÷ ELS loan rate"
            price = self.term(production.type, "upland_loan_rate")
            base = els_rate
            divisor = dollars(els_rate)
        else:
            trigger = production.terms.quality_trigger
            price_b = production.terms.price_b or self.term(production.type, "els_loan_rate")
            clause = "10(d)(3)"
            text = f"Price A ÷ {percent(trigger)} of Price B"
            price = self.lot_fact(production, "price_a")
            base = trigger * price_b
            divisor = f"({percent(trigger)} × {dollars(price_b)})"
            if price >= base:
                reason = f"its Price A of {dollars(price)} is not under {dollars(base)}"
                self.sheet.note("10(d)", f"{production.name} is not adjusted: {reason}.")
                return production.quantity
        factor = rounded(price / base, FOUR_PLACES)
        self.lot_step(
            production, clause, f"factor, {text}", f"{dollars(price)} ÷ {divisor}", factor, ""
        )
        return self.scale(production, production.quantity, factor, Cited(clause, "as adjusted"))

    def _adjustment_bar(self, lot: CottonLot) -> Cited | None:
        if lot.immature:
            clause = "10(f)" if lot.upland else "10(d)"
            return Cited(clause, "it is not mature")
        if lot.uninsured_damage and not lot.upland:
            return Cited("10(d)", "its damage is not from an insured cause")
        if not lot.roller_ginned and not lot.upland:
            return Cited("10(e)", "it was not roller ginned")
        return None

    def value_loss(self, guaranteed: dict[str, Decimal], counted: dict[str, Decimal]) -> Decimal:
        """10(b) subtracts pounds first, and only then applies the price."""
        sheet = self.sheet
        price = self.price_election

        def worth(pounds: dict[str, Decimal]) -> Decimal:
            return cents(total(cents(pounds[name] * price(name)) for name in pounds))

        sheet.guarantee = worth(guaranteed)
        sheet.production_value = worth(counted)
        values = []
        for name in guaranteed:
            shortfall = sheet.step(
                Part.SETTLEMENT,
                "10(b)(2)",
                f"{name}: the guarantee less the production to count",
                f"{self.measure.of(guaranteed[name])} − {self.measure.of(counted[name])}",
                guaranteed[name] - counted[name],
                self.measure.symbol,
            )
            values.append(self.value("10(b)(3)", name, "shortfall", shortfall, price(name)))
        if len(values) == 1:
            return values[0]
        return sheet.add_up(Part.SETTLEMENT, "10(b)(3)", "Loss", values)


def _in_rows(acres: Decimal, part: Decimal) -> Decimal:
    return min(rounded(acres * part, TENTH), acres)
