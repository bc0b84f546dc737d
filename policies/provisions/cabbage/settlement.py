"""Sections 8(c), 10, 11 and 13."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any

from ..basic.acreage import planted_late
from ..basic.case import ClaimKind, Floor
from ..basic.causes import CauseClauses, Peril, numbered
from ..basic.errors import CaseError
from ..basic.facts import Source
from ..basic.numbers import (
    CENT,
    FOUR_PLACES,
    HUNDREDWEIGHT,
    ONE,
    THREE_PLACES,
    ZERO,
    apportion,
    cents,
    rounded,
    total,
)
from ..basic.replanting import paid_or_planted_early, stand_too_good
from ..basic.rules import Acreage, Clauses, Loss, Production
from ..basic.worksheet import SPECIAL_PROVISIONS, Cited, Part
from ..basic.yields import StepClauses, YieldRules
from ..wording import day, dollars, figure, percent
from .case import CabbageCase, CabbageLine, CabbageLot, CabbageTerms, Grade
from .contracts import CAPPED_IN_PROPORTION as CAPPED_IN_PROPORTION
from .contracts import FILLED_BY_TYPE as FILLED_BY_TYPE
from .contracts import ProcessorContracts

Field = Acreage[CabbageTerms, CabbageLine]
Cabbage = Production[CabbageTerms, CabbageLot]

FACTOR_AT_MOST_ONE = "The quality factor of damaged cabbage that is sold is at most 1."
ALL_TYPES_COUNT = (
    "Processing cabbage counts toward an increase in acres, though its own guarantee is not cut."
)
REPLANTED_IN_PERIOD = "A replanting is paid for only up to its own period's final planting date."


def fills_contract(lot: Mapping[str, Any]) -> bool:
    """Cabbage that was sold, or harvested and of marketable grade."""
    return bool(
        lot["kind"] == "sold" or (lot["kind"] == "harvested" and lot.get("grade") != Grade.BELOW)
    )


class CabbageRules(YieldRules[CabbageTerms, CabbageLine, CabbageLot]):
    case: CabbageCase
    measure = HUNDREDWEIGHT
    claim_kinds = (ClaimKind.INDEMNITY, ClaimKind.REPLANT)
    lot_kinds = {
        "harvested": "Harvested",
        "sold": "Sold",
        "appraised": "Appraised",
        "unmarketable": "Unmarketable",
        "uninsured": "Lost to uninsured causes",
    }
    price_clause = "3"
    steps = StepClauses.in_order("13(c)")
    clauses = Clauses(
        guarantee="BP 1",
        combined_units="13(a)(1)(i)",
        commingled="13(a)(1)(ii)",
        floors={
            Floor.ABANDONED: "13(d)(1)(i)(A)",
            Floor.DUTY_BREACHED: "13(d)(1)(i)(B)",
            Floor.OTHER_USE: "13(d)(1)(i)(C)",
            Floor.UNINSURED_CAUSE: "13(d)(1)(i)(D)",
            Floor.NO_RECORDS: "13(d)(1)(i)(E)",
        },
        lots={
            "uninsured": "13(d)(1)(ii)",
            "appraised": "13(d)(1)(iii)",
            "harvested": "13(d)(2)",
            "sold": "13(d)(2)",
            "unmarketable": "13(d)",
        },
        potential="13(d)(1)(iv)",
        production="13(d)",
        share="13(c)(7)",
        must_replant="8(b)",
        replant="11(c)",
    )
    causes = CauseClauses(
        "10(a)",
        insured={
            **numbered(
                Peril.WEATHER,
                Peril.FIRE,
                Peril.WILDLIFE,
                Peril.INSECTS,
                Peril.EARTHQUAKE,
                Peril.VOLCANO,
                Peril.IRRIGATION,
                section="10(a)",
            ),
            Peril.DISEASE: "10(a)(4)",
        },
        excluded={Peril.MARKETING: "10(b)(1)", Peril.STORAGE: "10(b)(2)"},
    )

    def exclusion(self, acreage: Field) -> Cited | None:
        return planted_late(self, acreage, "7(a)(3)") or super().exclusion(acreage)

    def check(self) -> None:
        super().check()
        if self.case.catastrophic and self._processing_part:
            raise CaseError("processing_price_percent", "CAT coverage has one price (CAT 4(a)).")

    @property
    def _processing_part(self) -> Decimal | None:
        assert isinstance(self.case, CabbageCase)
        return self.case.processing_price_percent

    def elected_part(self, type_name: str) -> Decimal:
        terms = self.case.types[type_name]
        part = self._processing_part
        if part is None or not terms.processing:
            return super().elected_part(type_name)
        if not terms.separate_prices:
            message = (
                f"The policy has a price election for processing cabbage, and the terms for "
                f"{type_name} do not say that the county offers one. {Source.TERMS.label}"
            )
            raise CaseError(f"types.{type_name}.separate_prices", message, Source.TERMS)
        self.sheet.note(SPECIAL_PROVISIONS, "Processing cabbage has a price election of its own.")
        return part

    def set_guarantee(self, acreage: Field) -> None:
        super().set_guarantee(acreage)
        if acreage.terms.acreage_limit and not acreage.terms.processing:
            self._limit_increase(acreage, acreage.terms.acreage_limit)

    def _limit_increase(self, acreage: Field, multiple: Decimal) -> None:
        case = self.case
        allowance = self.term(acreage.type, "acreage_allowance")
        before = self.need(case, "most_recent_acres", subject="the policy")
        insured = [line for line in case.lines if line.id not in self.sheet.left_out]
        now = case.planted_acres_elsewhere + total(line.acres for line in insured)
        if before:
            allowed = before * multiple
            shown = f"{figure(before)} × {figure(multiple)}"
        else:
            allowed = allowance
            shown = figure(allowance)
        if now <= allowed or now - before <= allowance:
            return
        self.sheet.rely_on(ALL_TYPES_COUNT)
        factor = self.line_step(
            acreage,
            Part.GUARANTEE,
            SPECIAL_PROVISIONS,
            "the acres that the county allows this grower ÷ those that were planted",
            f"{shown} ÷ {figure(now)}",
            rounded(allowed / now, THREE_PLACES),
            "",
        )
        acreage.timely_per_acre = acreage.per_acre = self.line_step(
            acreage,
            Part.GUARANTEE,
            SPECIAL_PROVISIONS,
            "guarantee per acre, limited for the increase in acres",
            f"{self.measure.of(acreage.per_acre)} × {figure(factor)}",
            rounded(acreage.per_acre * factor, self.measure.acre_precision),
            self.measure.symbol,
        )

    # 8(c) and 13(a)(2): processor contracts

    def determine_acreage(self, acreages: list[Field]) -> None:
        self.contracts.cap(acreages)

    def insured_lots(self, acreages: list[Field], lots: list[Cabbage]) -> None:
        self.contracts.share_by_acres(acreages, lots)

    def type_count(
        self, type_name: str, counted: Decimal, acreages: list[Field], lots: list[Cabbage]
    ) -> Decimal:
        return self.contracts.type_count(type_name, counted, acreages, lots)

    def loss(self, acreages: list[Field], lots: list[Cabbage]) -> Loss:
        loss = super().loss(acreages, lots)
        # No field of a filled type may show a loss, or a higher share on it would be paid.
        filled = [name for name in loss.pooled_values if self.contracts.is_filled(name, lots)]
        for name in filled:
            fields = {each.id: loss.guarantees[each.id] for each in acreages if each.type == name}
            value = loss.pooled_values.pop(name) + total(loss.own_values[each] for each in fields)
            loss.own_values |= apportion(max(value, total(fields.values())), fields, CENT)
        return loss

    @cached_property
    def contracts(self) -> ProcessorContracts:
        return ProcessorContracts(self, self.case.contracts)

    # 1, 13(b) and 13(e): marketable and damaged cabbage

    def adjust(self, production: Cabbage) -> Decimal:
        lot = production.lot
        if not self._is_damaged(production):
            return production.quantity
        if reason := self._damage_disregarded(lot):
            text = f"counts in full, because {reason.text}"
            return self.lot_step(production, reason.clause, text, "", production.quantity)
        if lot.kind != "sold":
            text = "neither sold nor of marketable grade, so it counts nothing"
            return self.lot_step(production, "1", text, "", ZERO)
        received = self.lot_fact(production, "price_received")
        election = self.price_election(production.type)
        if received > election:
            self.sheet.rely_on(FACTOR_AT_MOST_ONE)
        ratio = received / election if received < election else ONE
        factor = self.lot_step(
            production,
            "13(e)(1)",
            "quality factor, price received ÷ price election",
            f"lesser of {dollars(received)} ÷ {dollars(election)} and 1",
            rounded(ratio, THREE_PLACES),
            "",
        )
        why = Cited("13(e)(2)", "adjusted for quality")
        return self.scale(production, production.quantity, factor, why)

    def _is_damaged(self, production: Cabbage) -> bool:
        lot = production.lot
        called_damaged = lot.damaged or lot.kind == "unmarketable"
        if lot.grade is None:
            return called_damaged
        if lot.grade is Grade.US_2 and not production.terms.processing:
            message = f"{production.name}: U.S. No. 2 is a grade of processing cabbage only."
            raise CaseError(f"{production.path}.grade", message, Source.LOT)
        if called_damaged and lot.grade is not Grade.BELOW:
            text = f"{production.name} grades {lot.grade.label}, so it is marketable and undamaged."
            self.sheet.note("1", text)
        return lot.grade is Grade.BELOW

    def _damage_disregarded(self, lot: CabbageLot) -> Cited | None:
        graded = lot.graded_on
        left_field = lot.stored_or_delivered_on
        if lot.uninsured_damage:
            return Cited("1", "its damage is not from an insured cause")
        if graded and left_field and graded > left_field:
            text = f"its damage was determined after it was stored or delivered, {day(left_field)}"
            return Cited("13(b)", text)
        if lot.immature:
            return Cited("13(e)", "only mature cabbage is adjusted for quality")
        return None

    # 11: replanting

    def replant_bar(self, acreage: Field) -> Cited | None:
        replant = acreage.line.replant
        if replant and replant.replanted_on:
            final = self.line_term(acreage, "final_planting_date")
            if replant.replanted_on > final:
                self.sheet.rely_on(REPLANTED_IN_PERIOD)
                text = f"it was replanted after the planting period ended, {day(final)}"
                return Cited("11(b)", text)
        if bar := paid_or_planted_early(acreage, paid="11(e)", early="11(b)"):
            return bar
        return stand_too_good(self, acreage, acreage.per_acre, "11(a)")

    def replant_per_acre(self, acreage: Field) -> Decimal:
        cost = self.replant_fact(acreage, "cost_per_acre")
        allowance = self.term(acreage.type, "replant_cwt")
        if acreage.terms.fresh_insurable:
            # The county has no one price for fresh cabbage, so its terms must name the one to use.
            self.term(acreage.type, "replant_price")
        if fresh := acreage.terms.replant_price:
            price = rounded(fresh * self.case.price_percent, FOUR_PLACES)
            price_name = "fresh price election"
        else:
            price = self.price_election(acreage.type)
            price_name = "price election"
        return self.line_step(
            acreage,
            Part.REPLANT,
            "11(c)",
            f"its cost per acre or the allowance × {price_name} × share, whichever is less",
            f"lesser of {dollars(cost)} and {self.measure.of(allowance)} × {dollars(price)} × "
            f"{percent(acreage.share)}",
            cents(min(cost, allowance * price * acreage.share)),
        )

    def liability_reduction(self, acreage: Field) -> str | None:
        replant = acreage.line.replant
        if replant and replant.uninsurable_practice:
            return "11(d)"
        return None
