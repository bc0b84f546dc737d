"""Processor contracts: the acres that they insure (8(c)), and a filled one (13(a)(2))."""

from decimal import Decimal
from typing import Any

from ..basic.numbers import ONE, TENTH, ZERO, rounded, total
from ..basic.rules import AnyAcreage, AnyProduction, by_line
from ..basic.worksheet import Part
from ..basic.yields import YieldRules
from ..wording import figure
from .case import Contracts

FILLED_BY_TYPE = "A filled contract stops payment on its own type; other types can still be paid."
CAPPED_IN_PROPORTION = (
    "A contract's limit is shared among processing fields in proportion, and what a limited "
    "field produces is shared by acres."
)
FILLED_IN_PART = (
    "Where contracts by production were filled beside one by acres that was not, only the "
    "latter's part of the loss is paid."
)


class ProcessorContracts:
    def __init__(self, rules: YieldRules[Any, Any, Any], contracts: Contracts | None) -> None:
        self.rules = rules
        self.sheet = rules.sheet
        self.contracts = contracts or Contracts()
        self.is_on_file = contracts is not None
        # Of the policy's processing acreage: its acres, and what they would make.
        self.planted = self.expected = ZERO

    def cap(self, acreages: list[AnyAcreage]) -> None:
        """Cut the acres of the processing fields to what the contracts cover."""
        contracts = self.contracts
        processing = [each for each in acreages if each.terms.processing]
        if not self.is_on_file or not processing:
            return
        self.planted = contracts.acres_elsewhere + total(each.acres for each in processing)
        self.expected = contracts.expected_elsewhere + total(
            each.acres * self.rules.approved_yield(each) for each in processing
        )
        if not self.planted or not self.expected:
            return
        limits = [(contracts.acres, self.planted), (contracts.production, self.expected)]
        if total(agreed / grown for agreed, grown in limits) >= ONE:
            return
        self.sheet.rely_on(CAPPED_IN_PROPORTION)
        ratios = [f"{figure(agreed)} ÷ {figure(grown)}" for agreed, grown in limits if agreed]
        shown = " + ".join(ratios) or "0"
        clause = "8(c)(2)" if contracts.production else "8(c)(1)"
        for field in processing:
            insurable = total(field.acres * agreed / grown for agreed, grown in limits)
            field.acres = self.rules.line_step(
                field,
                Part.GUARANTEE,
                clause,
                "insurable acres, in the proportion that the processor contracts bear to what "
                "was planted for them",
                f"{figure(field.acres)} acres × ({shown})",
                min(rounded(insurable, TENTH), field.acres),
                "acres",
            )
            field.reported_acres = min(field.reported_acres, field.acres)

    def share_by_acres(self, acreages: list[AnyAcreage], lots: list[AnyProduction]) -> None:
        """Cut each lot to the part that came from insurable acres. 13(d) counts no more."""
        behind = _AcresBehind(acreages, lots)
        for production in lots:
            insured, grown = behind.of(production)
            if insured < grown and production.count:
                production.count = self.rules.lot_step(
                    production,
                    "8(c) and 13(d)",
                    "the part that came from the insurable acres",
                    f"{self.rules.measure.of(production.count)} × {figure(insured)} ÷ "
                    f"{figure(grown)}",
                    rounded(production.count * insured / grown, self.rules.measure.lot_precision),
                )

    def type_count(
        self, name: str, counted: Decimal, acreages: list[AnyAcreage], lots: list[AnyProduction]
    ) -> Decimal:
        guarantee = total(self.rules.line_guarantee(each, each.acres) for each in acreages)
        if self.is_filled(name, lots):
            self.sheet.rely_on(FILLED_BY_TYPE)
            return self.sheet.step(
                Part.PRODUCTION,
                "13(a)(2)",
                f"{name}: the contracts were filled, so it counts at no less than its guarantee",
                f"greater of {figure(counted)} and {figure(guarantee)}",
                max(counted, guarantee),
                self.rules.measure.symbol,
            )
        contracts = self.contracts
        is_processing = self.rules.case.types[name].processing
        if not is_processing or not contracts.production or counted >= guarantee:
            return counted
        if self._produced(lots) < contracts.production:
            return counted
        self.sheet.rely_on(FILLED_IN_PART)
        insured = total([contracts.production, self._by_acres()])
        insured = max(min(insured, self.expected), self._by_acres())
        return self.sheet.step(
            Part.PRODUCTION,
            "13(a)(2)",
            f"{name}: the contracts by production were filled, so it falls short only by the "
            "part that the contracts by acres bear",
            f"{figure(guarantee)} − ({figure(guarantee)} − {figure(counted)}) × "
            f"{figure(self._by_acres())} ÷ {figure(insured)}",
            rounded(guarantee - (guarantee - counted) * self._by_acres() / insured, TENTH),
            self.rules.measure.symbol,
        )

    def is_filled(self, name: str, lots: list[AnyProduction]) -> bool:
        """Whether a type's contracts were filled. One by acres takes their approved yield."""
        terms = self.rules.case.types[name]
        contracts = self.contracts
        if terms.contract_filled:
            return True
        if not terms.processing or not contracts.production:
            return False
        return self._produced(lots) >= contracts.production + self._by_acres()

    def _by_acres(self) -> Decimal:
        """What the contracts by acres would take, at the approved yield."""
        if not self.planted:
            return ZERO
        return rounded(self.contracts.acres * self.expected / self.planted, TENTH)

    def _produced(self, lots: list[AnyProduction]) -> Decimal:
        contracts = self.contracts
        measure = self.rules.measure
        produced = contracts.produced_elsewhere + total(
            each.quantity
            for each in lots
            if each.terms.processing and each.lot.kind in ("harvested", "sold") and each.count
        )
        self.sheet.note(
            "13(a)(2)",
            f"The policy's units produced {measure.of(produced)} for contracts of "
            f"{measure.of(contracts.production)}.",
        )
        return produced


class _AcresBehind:
    """For each lot, the insurable acres behind it, and all the acres that it may have come from."""

    def __init__(self, acreages: list[AnyAcreage], lots: list[AnyProduction]) -> None:
        self.fields = {each.id: each for each in acreages}
        self.lots = by_line(lots)
        self.pooled_types = {each.type for each in self.lots[None]}
        self._found: dict[tuple[str | None, str, bool], tuple[Decimal, Decimal]] = {}

    def of(self, production: AnyProduction) -> tuple[Decimal, Decimal]:
        key = (production.line, production.type, production.lot.kind == "uninsured")
        if key not in self._found:
            self._found[key] = self._work_out(*key)
        return self._found[key]

    def _work_out(self, line: str | None, type_name: str, is_lost: bool) -> tuple[Decimal, Decimal]:
        if line is None:
            fields = [
                each for each in self.fields.values() if each.type == type_name and not each.floor
            ]
            return total(each.acres for each in fields), total(each.line.acres for each in fields)
        field = self.fields[line]
        grown = [each.lot for each in self.lots[line] if (each.lot.kind == "uninsured") == is_lost]
        if field.type not in self.pooled_types and all(lot.acres is not None for lot in grown):
            # Appraisals of no more than the insurable acres have told them apart already.
            return field.acres, min(total(lot.acres for lot in grown), field.line.acres)
        return field.acres, field.line.acres
