"""What a crop's settlement rules must provide, and the Basic Provisions' defaults."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar, Generic, Self, get_args

from pydantic import BaseModel

from ..wording import dollars, percent
from .case import Case, ClaimKind, Floor, LineT, LotT, Plan
from .causes import CauseClauses
from .errors import CaseError, missing
from .facts import Source
from .numbers import Measure
from .terms import TermsT
from .worksheet import DOLLARS, Cited, Part, Worksheet

CAT_COVERAGE = Decimal("0.50")
CAT_PRICE = Decimal("0.55")


@dataclass(frozen=True)
class Clauses:
    """Where a crop's own provisions state the rules that all crops share."""

    guarantee: str
    combined_units: str
    commingled: str
    floors: Mapping[Floor, str]
    lots: Mapping[str, str]
    potential: str
    production: str
    share: str
    must_replant: str
    replant: str = "BP 13(c)"
    premium: str = "BP 7(c)"
    # By the name of a duty, the reading by which its penalty is that of the Basic Provisions.
    borrowed_penalties: Mapping[str, str] = field(default_factory=dict)


@dataclass
class Acreage(Generic[TermsT, LineT]):
    """An acreage line that is insured, as the rules have determined it."""

    line: LineT
    path: str
    type: str
    terms: TermsT
    acres: Decimal
    reported_acres: Decimal
    share: Decimal
    floor: Floor | None = None
    floor_reason: Cited | None = None
    timely_per_acre: Decimal = Decimal(0)
    per_acre: Decimal = Decimal(0)
    # Where more than acres was misreported: the acres, reported or determined, that apply.
    insured_acres: Decimal | None = None

    @property
    def id(self) -> str:
        return self.line.id

    @property
    def name(self) -> str:
        return f"Field {self.line.id}"

    @property
    def payable_acres(self) -> Decimal:
        return min(self.acres, self.reported_acres)

    @property
    def replanted_acres(self) -> Decimal:
        replant = self.line.replant
        if not replant:
            return Decimal(0)
        whole = self.payable_acres
        if replant.acres is None:
            return whole
        return min(replant.acres, whole)

    def set_floor(self, floor: Floor, reason: Cited) -> None:
        if not self.floor or floor is Floor.UNINSURED_CAUSE:
            self.floor = floor
            self.floor_reason = reason


@dataclass
class Production(Generic[TermsT, LotT]):
    """A lot from insured acreage. `line` is None where it came from several fields."""

    lot: LotT
    path: str
    name: str
    line: str | None
    type: str
    terms: TermsT
    quantity: Decimal
    count: Decimal = Decimal(0)
    # The clause by which it counts.
    clause: str = ""


def by_line(lots: Iterable["AnyProduction"]) -> dict[str | None, list["AnyProduction"]]:
    """Lots by their line's id. Those of several fields are under None, and no key is missing."""
    found = defaultdict(list)
    for production in lots:
        found[production.line].append(production)
    return found


@dataclass
class Loss:
    """The unit's loss before the share, and the dollars behind it field by field."""

    amount: Decimal
    guarantees: dict[str, Decimal] = field(default_factory=dict)
    own_values: dict[str, Decimal] = field(default_factory=dict)
    pooled_values: dict[str, Decimal] = field(default_factory=dict)


class Rules(ABC, Generic[TermsT, LineT, LotT]):
    """One case being settled. A crop overrides only what its provisions change."""

    measure: ClassVar[Measure]
    clauses: ClassVar[Clauses]
    causes: ClassVar[CauseClauses]
    claim_kinds: ClassVar[tuple[ClaimKind, ...]] = (ClaimKind.INDEMNITY,)
    lot_kinds: ClassVar[Mapping[str, str]] = {
        "harvested": "Harvested",
        "appraised": "Appraised",
        "uninsured": "Lost to uninsured causes",
    }

    def __init__(self, case: Case[TermsT, LineT, LotT], edition: int, plan: Plan) -> None:
        self.case = case
        self.edition = edition
        self.plan = plan
        self.sheet = Worksheet(edition)

    @classmethod
    def needed_terms(cls, edition: int) -> tuple[str, ...]:
        """The county values without which the crop's usual claims cannot be settled."""
        return ("price",)

    @classmethod
    def needed_terms_in(cls, edition: int, crop_year: int) -> tuple[str, ...]:
        return cls.needed_terms(edition)

    def afresh(self, **changes: object) -> Self:
        """The same case with some keys changed, and a worksheet of its own for work on the side."""
        return type(self)(self.case.model_copy(update=changes), self.edition, self.plan)

    @property
    def lot_model(self) -> type[LotT]:
        model: type[LotT] = get_args(type(self.case).model_fields["production"].annotation)[0]
        return model

    # Values that the case must hold once a rule needs them.

    def need(self, facts: BaseModel, name: str, path: str = "", subject: str = "the unit") -> Any:
        """A fact's value. Raises CaseError if it is blank."""
        value = getattr(facts, name)
        if value is None:
            raise missing(facts, name, path, subject, self.measure)
        return value

    def term(self, type_name: str, name: str) -> Any:
        return self.need(self.case.types[type_name], name, f"types.{type_name}", type_name)

    def lot_fact(self, production: Production[TermsT, LotT], name: str) -> Any:
        return self.need(production.lot, name, production.path, production.name)

    def replant_fact(self, acreage: Acreage[TermsT, LineT], name: str) -> Any:
        replant = self.need(acreage.line, "replant", acreage.path, acreage.name)
        return self.need(replant, name, f"{acreage.path}.replant", acreage.name)

    @property
    def coverage_level(self) -> Decimal:
        if self.case.catastrophic:
            return CAT_COVERAGE
        return self.need(self.case, "coverage_level")

    def level_of(self, acreage: Acreage[TermsT, LineT]) -> Decimal:
        """A line's coverage level. Irrigated acreage may have its own (BP 3(b)(2)(iii))."""
        irrigated_level = self.case.irrigated_coverage_level
        if irrigated_level is None:
            return self.coverage_level
        if not acreage.terms.separate_levels:
            message = (
                f"The policy has a coverage level for irrigated acreage, and the terms for "
                f"{acreage.type} do not say that the county offers one. {Source.TERMS.label}"
            )
            raise CaseError(f"types.{acreage.type}.separate_levels", message, Source.TERMS)
        if not acreage.terms.irrigated:
            return self.coverage_level
        text = f"Irrigated acreage is insured at its own level, {percent(irrigated_level)}."
        self.sheet.note("BP 3(b)(2)(iii)", text)
        return irrigated_level

    def is_agreed(self, value: Decimal | None) -> bool:
        """Whether a figure that a written agreement sets applies."""
        if value is not None and self.case.catastrophic:
            self.sheet.note("CAT 11(a)", "CAT coverage has no written agreements.")
            return False
        return value is not None

    def line_term(self, acreage: Acreage[TermsT, LineT], name: str) -> Any:
        """A county's value, which one of its conditions may have changed for this line."""
        return self.need(acreage.terms, name, f"types.{acreage.type}", acreage.type)

    def line_step(
        self,
        acreage: Acreage[TermsT, LineT],
        part: Part,
        clause: str,
        text: str,
        arithmetic: str,
        value: Decimal,
        unit: str = DOLLARS,
    ) -> Decimal:
        words = f"{acreage.name}: {text}"
        return self.sheet.step(part, clause, words, arithmetic, value, unit, acreage.line.record)

    def lot_step(
        self,
        production: Production[TermsT, LotT],
        clause: str,
        text: str,
        arithmetic: str,
        value: Decimal,
        unit: str | None = None,
        *,
        adds_up: bool = False,
    ) -> Decimal:
        words = production.name
        if text:
            words += f": {text}"
        if unit is None:
            unit = self.measure.symbol
        return self.sheet.step(
            Part.PRODUCTION,
            clause,
            words,
            arithmetic,
            value,
            unit,
            production.lot.record,
            adds_up=adds_up,
        )

    def subtract(self, clause: str) -> Decimal:
        """The loss: the worksheet's guarantee less its value of production."""
        sheet = self.sheet
        return sheet.step(
            Part.SETTLEMENT,
            clause,
            "Loss: the guarantee less the production to count",
            f"{dollars(sheet.guarantee)} − {dollars(sheet.production_value)}",
            sheet.guarantee - sheet.production_value,
        )

    # What a crop may change.

    def check(self) -> None:
        """Raise CaseError for keys that contradict one another."""

    def shown_per_acre(self, guarantee: Decimal) -> str:
        return self.measure.of(guarantee)

    @property
    def guarantee_unit(self) -> str:
        return self.measure.symbol

    def production_price(self, type_name: str) -> Decimal:
        raise CaseError("allocated", "This crop's production has a value, and no one price.")

    def acre_at_a_loss(self, acreage: Acreage[TermsT, LineT]) -> Decimal:
        """The dollars that an acre's guarantee is worth in the settlement, before the share."""
        return self.insured_per_acre(acreage, acreage.per_acre)

    def acre_prevented(self, acreage: Acreage[TermsT, LineT]) -> Decimal:
        """The prevented planting payment for an acre, before the share."""
        raise NotImplementedError

    def insured_type(self, line: LineT, path: str) -> str:
        return line.type

    def exclusion(self, acreage: Acreage[TermsT, LineT]) -> Cited | None:
        """Why the line is not insured, if it is not."""
        if acreage.line.not_replanted:
            return Cited(self.clauses.must_replant, "it was practical to replant and was not")
        return None

    def determine_acreage(self, acreages: list[Acreage[TermsT, LineT]]) -> None:
        """Apply the crop's own limits on acres, and its own floors."""

    def lot_label(self, lot: LotT) -> str:
        """What tells this lot from the line's others, beside its reference."""
        return ""

    def appraisal_series(self, lot: LotT) -> object:
        """A reappraisal replaces only the appraisals of the same series."""
        return None

    def adjust(self, production: Production[TermsT, LotT]) -> Decimal:
        """What a lot counts for after moisture, quality and marketability."""
        return production.quantity

    def insured_lots(
        self, acreages: list[Acreage[TermsT, LineT]], lots: list[Production[TermsT, LotT]]
    ) -> None:
        """Cut the lots that count down to what came from insured acres."""

    def outdone(self, harvests: list[Production[TermsT, LotT]]) -> None:
        """Take note of a line's harvests, which a higher appraisal has taken the place of."""

    def unanswered(
        self, acreage: Acreage[TermsT, LineT], lots: list[Production[TermsT, LotT]]
    ) -> str | None:
        """What an adjuster must still establish before silence can be read as a total loss."""
        if lots or acreage.floor or not acreage.acres:
            return None
        return (
            f"{acreage.name} has no production record and no appraisal. "
            "If nothing was left, record an appraisal of 0."
        )

    def replant_bar(self, acreage: Acreage[TermsT, LineT]) -> Cited | None:
        """Why the crop's provisions allow no replanting payment on the line, if so."""
        return Cited("BP 13(a)", "the Crop Provisions allow no replanting payment")

    def replant_per_acre(self, acreage: Acreage[TermsT, LineT]) -> Decimal:
        """The payment per acre on a line that `replant_bar` lets through."""
        raise NotImplementedError

    def liability_reduction(self, acreage: Acreage[TermsT, LineT]) -> str | None:
        """The clause by which the line's replanting payment comes off the unit's liability."""
        return None

    def pay_prevented(self, acreages: list[Acreage[TermsT, LineT]]) -> None:
        """Work out the prevented planting payment, where the crop has that coverage."""

    @abstractmethod
    def set_guarantee(self, acreage: Acreage[TermsT, LineT]) -> None:
        """Set the line's guarantee per acre, timely and as planted."""

    @abstractmethod
    def insured_per_acre(self, acreage: Acreage[TermsT, LineT], per_acre: Decimal) -> Decimal:
        """The dollars that a guarantee per acre is worth when coverage begins."""

    @abstractmethod
    def loss(
        self, acreages: list[Acreage[TermsT, LineT]], lots: list[Production[TermsT, LotT]]
    ) -> Loss:
        """The crop's numbered steps, up to the share. Sets the worksheet's two totals."""


AnyRules = Rules[Any, Any, Any]
AnyAcreage = Acreage[Any, Any]
AnyProduction = Production[Any, Any]
