"""Sections 3, 9, 11, 12 and 14(b)."""

from decimal import Decimal

from ..basic.acreage import insured_acres, planted_late
from ..basic.case import Case, ClaimKind, Floor, Plan
from ..basic.causes import CauseClauses, Peril, numbered
from ..basic.dates import Period
from ..basic.errors import CaseError
from ..basic.facts import Source
from ..basic.numbers import CONTAINERS, ONE, ZERO, cents, total
from ..basic.replanting import paid_or_planted_early
from ..basic.rules import CAT_COVERAGE, CAT_PRICE, Acreage, Clauses, Loss, Production, Rules
from ..basic.worksheet import DOLLARS, Cited, Part
from ..wording import dollars, figure, percent, trimmed
from .case import Grade, Stage, SweetCornCase, SweetCornLine, SweetCornLot, SweetCornTerms
from .duties import HARVEST_END
from .valuation import value_production

Field = Acreage[SweetCornTerms, SweetCornLine]
Corn = Production[SweetCornTerms, SweetCornLot]

STAGE_PERCENT = {Stage.FIRST: Decimal("0.65"), Stage.FINAL: ONE, None: ONE}
SOUND_STAND = 75
NO_PENALTY_OF_ITS_OWN = "Section 13(a) names no penalty for late notice, so BP 14(b)(5)'s applies."


def stage_is_missing(line_id: str) -> str:
    return (
        f"Field {line_id} was not harvested, and its stage at the time of damage is missing "
        f"(3(f)). {Source.FINDING.label}"
    )


class SweetCornRules(Rules[SweetCornTerms, SweetCornLine, SweetCornLot]):
    case: SweetCornCase
    measure = CONTAINERS
    claim_kinds = (ClaimKind.INDEMNITY, ClaimKind.REPLANT)
    lot_kinds = {
        "sold": "Sold",
        "direct": "Sold by direct marketing",
        "harvested": "Harvested, not sold",
        "appraised": "Appraised",
        "unmarketable": "Unmarketable",
        "uninsured": "Lost to uninsured causes",
    }
    clauses = Clauses(
        guarantee="1 and 3(a)",
        combined_units="14(a)(1)",
        commingled="14(a)(2)",
        floors={
            Floor.ABANDONED: "14(c)(1)(i)",
            Floor.OTHER_USE: "14(c)(1)(ii)",
            Floor.UNINSURED_CAUSE: "14(c)(1)(iii)",
            Floor.NO_RECORDS: "14(c)(1)(iv)",
            Floor.DUTY_BREACHED: "14(c)(1)(v) and BP 14",
        },
        lots={
            "appraised": "14(c)(2)(i)",
            "uninsured": "14(c)(2)(ii)",
            "sold": "14(c)(3)(i)",
            "harvested": "14(c)(3)(ii)",
            "unmarketable": "14(c)(3)(ii)",
            "direct": "14(c)(4)",
        },
        potential="14(c)(2)(iii)",
        production="14(c)",
        share="14(b)(5)",
        must_replant="9(a)",
        replant="12(b)",
        premium="7",
        borrowed_penalties={HARVEST_END.name: NO_PENALTY_OF_ITS_OWN},
    )
    causes = CauseClauses(
        "11(a)",
        insured=numbered(
            Peril.WEATHER,
            Peril.FIRE,
            Peril.WILDLIFE,
            Peril.VOLCANO,
            Peril.EARTHQUAKE,
            Peril.INSECTS,
            Peril.DISEASE,
            Peril.IRRIGATION,
            section="11(a)",
        ),
        excluded={Peril.LATE_HARVEST: "11(b)(1)", Peril.MARKETING: "11(b)(2)"},
    )

    def __init__(
        self, case: Case[SweetCornTerms, SweetCornLine, SweetCornLot], edition: int, plan: Plan
    ) -> None:
        super().__init__(case, edition, plan)
        self._outdone: list[list[Corn]] = []

    @classmethod
    def needed_terms(cls, edition: int) -> tuple[str, ...]:
        return ("reference_amount", "minimum_value", "allowable_cost")

    def check(self) -> None:
        if self.case.catastrophic and self.case.minimum_value_option:
            message = "The Minimum Value Option is not offered with CAT coverage (16(a)(2))."
            raise CaseError("minimum_value_option", message, Source.POLICY)
        if self.case.price_percent != ONE and not self.case.catastrophic:
            raise CaseError("price_percent", "Sweet corn has no price election, only a level.")

    def exclusion(self, acreage: Field) -> Cited | None:
        return planted_late(self, acreage, "8(b)(2)") or self._failure_to_replant(acreage)

    def _failure_to_replant(self, acreage: Field) -> Cited | None:
        line = acreage.line
        if not line.not_replanted:
            return None
        stand = self.need(line, "stand_percent", acreage.path, acreage.name)
        damaged = self.need(line, "damaged_on", acreage.path, acreage.name)
        in_period = damaged <= self.line_term(acreage, "final_planting_date")
        if in_period and stand < SOUND_STAND:
            text = f"only {trimmed(stand)}% of its stand remained, and it was not replanted"
            return Cited("9(a)", text)
        if not in_period and acreage.terms.period in (Period.FALL, Period.WINTER):
            self.sheet.note(
                "9(b)(2)",
                f"{acreage.name}: the insured elected an indemnity instead of replanting. "
                "This acreage cannot be insured in the next planting period.",
            )
        else:
            self.sheet.note("9(a)", f"{acreage.name} did not have to be replanted.")
        return None

    def set_guarantee(self, acreage: Field) -> None:
        terms = acreage.terms
        clause = "CAT 4(b)" if self.case.catastrophic else self.clauses.guarantee
        agreed = acreage.line.agreed_guarantee
        if self.is_agreed(agreed):
            assert agreed
            clause = "BP 18(c)"
            amount = agreed
            arithmetic = ""
        elif self.case.catastrophic and terms.cat_amount:
            amount = terms.cat_amount
            arithmetic = ""
        else:
            reference = self.term(acreage.type, "reference_amount")
            level = CAT_COVERAGE * CAT_PRICE if self.case.catastrophic else self.level_of(acreage)
            amount = reference * level
            arithmetic = f"{dollars(reference)} × {percent(level)}"
        text = "amount of insurance per acre"
        amount = self.line_step(acreage, Part.GUARANTEE, clause, text, arithmetic, cents(amount))
        required = terms.history_minimum
        if required and self.need(self.case, "best_recent_yield") < required:
            limit = self.term(acreage.type, "history_limit")
            amount = self.line_step(
                acreage,
                Part.GUARANTEE,
                "3(d)",
                f"limited, for lack of a recent crop of {figure(required)} containers an acre",
                f"lesser of {dollars(amount)} and {dollars(limit)}",
                cents(min(amount, limit)),
            )
        acreage.timely_per_acre = acreage.per_acre = amount

    def shown_per_acre(self, guarantee: Decimal) -> str:
        return dollars(guarantee)

    @property
    def guarantee_unit(self) -> str:
        return DOLLARS

    def acre_at_a_loss(self, acreage: Field) -> Decimal:
        return _insured(acreage, ONE)

    def insured_per_acre(self, acreage: Field, per_acre: Decimal) -> Decimal:
        return per_acre

    def adjust(self, production: Corn) -> Decimal:
        lot = production.lot
        unmarketable = lot.grade is Grade.BELOW or (lot.kind == "unmarketable" and not lot.grade)
        if not unmarketable:
            return production.quantity
        if lot.uninsured_damage:
            text = "counts, because its damage is not from an insured cause"
            return self.lot_step(production, "14(c)(2)(ii)", text, "", production.quantity)
        text = "neither sold nor U.S. No. 1, so it counts nothing"
        return self.lot_step(production, f"1 and {self.clauses.lots[lot.kind]}", text, "", ZERO)

    def outdone(self, harvests: list[Corn]) -> None:
        if any(each.lot.kind == "direct" for each in harvests):
            self._outdone.append(harvests)

    def _doubt_uninsured_appraisals(self, lots: list[Corn], loss: Loss) -> None:
        if not self.case.catastrophic or self.sheet.production_value >= self.sheet.guarantee:
            return
        for each in lots:
            is_short = not each.line or loss.own_values[each.line] < loss.guarantees[each.line]
            if each.lot.kind == "uninsured" and each.count and is_short:
                self.sheet.doubt(
                    "14(b)(4)(ii) and (c)(1)(iii)",
                    f"{each.name}: under CAT only 55% of this counts, so part of an uninsured loss "
                    "is paid. If uninsured causes did all of the damage, the acreage counts at "
                    "its amount of insurance instead, and nothing is paid on it.",
                )

    def unanswered(self, acreage: Field, lots: list[Corn]) -> str | None:
        harvested = any(each.lot.kind in ("sold", "direct", "harvested") for each in lots)
        if question := super().unanswered(acreage, lots):
            return question
        if acreage.line.stage is None and acreage.acres and not harvested:
            return stage_is_missing(acreage.id)
        return None

    def _guarantees(self, acreages: list[Field], acres: dict[str, Decimal]) -> dict[str, Decimal]:
        """Each line's amount of insurance: for the final stage, and then for its own stage."""
        final_stage = {}
        for field in acreages:
            final_stage[field.id] = self.line_step(
                field,
                Part.SETTLEMENT,
                "14(b)(1)",
                "insured acres × amount of insurance for the final stage",
                f"{figure(acres[field.id])} acres × {dollars(field.per_acre)}",
                cents(acres[field.id] * field.per_acre),
            )
        guarantees = {}
        for field in acreages:
            stage = "stage 1" if field.line.stage is Stage.FIRST else "final stage"
            guarantees[field.id] = self.line_step(
                field,
                Part.SETTLEMENT,
                "14(b)(2)",
                f"{stage} when the damage occurred (3(e) and (f))",
                f"{dollars(final_stage[field.id])} × {percent(STAGE_PERCENT[field.line.stage])}",
                _insured(field, acres[field.id]),
            )
        return guarantees

    def loss(self, acreages: list[Field], lots: list[Corn]) -> Loss:
        sheet = self.sheet
        acres = insured_acres(self, acreages, _unit_insured)
        guarantees = self._guarantees(acreages, acres)
        sheet.guarantee = sheet.add_up(
            Part.SETTLEMENT, "14(b)(3)", "Amount of insurance for the unit", [*guarantees.values()]
        )
        loss = Loss(ZERO, guarantees)
        floors = {each.id: _insured(each, each.acres) for each in acreages if each.floor}
        sheet.production_value = value_production(self, acreages, lots, floors, loss, self._outdone)
        self._doubt_uninsured_appraisals(lots, loss)
        clause = "14(b)(4)(ii)" if self.case.catastrophic else "14(b)(4)(i)"
        loss.amount = self.subtract(clause)
        return loss

    def replant_bar(self, acreage: Field) -> Cited | None:
        stand = self.replant_fact(acreage, "stand_percent")
        if stand >= SOUND_STAND:
            return Cited("12(a)", f"{trimmed(stand)}% of its stand remained, not under 75%")
        return paid_or_planted_early(acreage, paid="12(c)", early="BP 13(b)(2)")

    def replant_per_acre(self, acreage: Field) -> Decimal:
        cost = self.replant_fact(acreage, "cost_per_acre")
        amount = self.term(acreage.type, "replant_amount")
        return self.line_step(
            acreage,
            Part.REPLANT,
            "12(b)",
            "its cost per acre or the county's amount × share, whichever is less",
            f"lesser of {dollars(cost)} and {dollars(amount)} × {percent(acreage.share)}",
            cents(min(cost, amount * acreage.share)),
        )


def _unit_insured(acreages: list[Field], acres: dict[str, Decimal]) -> Decimal:
    return total(_insured(field, acres[field.id]) for field in acreages)


def _insured(acreage: Field, acres: Decimal) -> Decimal:
    """The amount of insurance on so many of a line's acres, at the stage that it had reached."""
    return cents(cents(acres * acreage.per_acre) * STAGE_PERCENT[acreage.line.stage])
