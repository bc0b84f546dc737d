"""The result of the rules: numbered steps, each with its clause, words, arithmetic and value."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, NotRequired, TypedDict, cast

from ..wording import dollars, figure
from .facts import Choice
from .keys import CitationKeys
from .numbers import NO_DOLLARS, cents, total

DOLLARS = "$"
SPECIAL_PROVISIONS = "Special Provisions"


class Cited(NamedTuple):
    clause: str
    text: str


class Part(Choice):
    """The parts of a worksheet, in the order in which it is read."""

    GUARANTEE = "guarantee", "Guarantee per acre and prices"
    PRODUCTION = "production", "Production to count"
    REPLANT = "replant", "Replanting payment"
    SETTLEMENT = "settlement", "Settlement of claim"
    PREVENTED = "prevented", "Prevented planting payment"
    ADJUSTMENT = "adjustment", "Reasoned adjustments"
    PREMIUM = "premium", "Premium"
    PAYABLE = "payable", "Amount payable"


_PART_ORDER = {part: position for position, part in enumerate(Part)}


class StepJson(TypedDict):
    part: str
    clause: str
    text: str
    arithmetic: str
    value: str
    unit: str
    shown: str
    record: str
    adds_up: NotRequired[bool]


class NumberedStep(StepJson):
    number: int


class PartJson(TypedDict):
    title: str
    steps: list[NumberedStep]


class WorksheetJson(TypedDict):
    """A worksheet as it is frozen, with its amounts as text."""

    edition: int
    guarantee: str
    production_value: str
    liability: str
    indemnity: str
    replant_payment: str
    prevented_payment: str
    withheld: str
    yield_per_acre: str | None
    premium: str | None
    amount_due: str
    premium_offset: str
    net_payment: str
    preliminary: bool
    payable: bool
    steps: list[StepJson]
    notes: list[CitationKeys]
    readings: list[str]
    left_out: list[str]
    open_questions: list[str]


class Step(NamedTuple):
    part: Part
    clause: str
    text: str
    arithmetic: str
    value: Decimal
    unit: str
    record: str
    # A lot's dollars that can be added to other lots', as a price cannot.
    adds_up: bool = False

    def as_json(self) -> StepJson:
        if self.unit == DOLLARS:
            shown = dollars(self.value)
        else:
            shown = f"{figure(self.value)} {self.unit}"
        described: StepJson = {
            "part": self.part.value,
            "clause": self.clause,
            "text": self.text,
            "arithmetic": self.arithmetic,
            "value": f"{self.value:f}",
            "unit": self.unit,
            "shown": shown.strip(),
            "record": self.record,
        }
        if self.adds_up:
            described["adds_up"] = True
        return described


class Produced(NamedTuple):
    """What one type made on the whole unit: before the share, and after moisture and quality."""

    acres: Decimal
    harvested: Decimal
    appraised: Decimal
    # Counted on the claim, though it was never grown.
    assigned: Decimal
    acres_at_guarantee: Decimal


class AcresLeft(NamedTuple):
    """The prevented acres that remain after one of the policy's tests."""

    clause: str
    text: str
    acres: Decimal


@dataclass
class Worksheet:
    edition: int
    guarantee: Decimal = NO_DOLLARS
    production_value: Decimal = NO_DOLLARS
    liability: Decimal = NO_DOLLARS
    indemnity: Decimal = NO_DOLLARS
    replant_payment: Decimal = NO_DOLLARS
    prevented_payment: Decimal = NO_DOLLARS
    withheld: Decimal = NO_DOLLARS
    yield_per_acre: Decimal | None = None
    premium: Decimal | None = None
    amount_due: Decimal = NO_DOLLARS
    premium_offset: Decimal = NO_DOLLARS
    net_payment: Decimal = NO_DOLLARS
    preliminary: bool = False
    payable: bool = True
    steps: list[Step] = field(default_factory=list)
    notes: list[Cited] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    # Why each line that is not insured is not, by its id.
    left_out: dict[str, Cited] = field(default_factory=dict)
    open_questions: list[str] = field(default_factory=list)
    # For the questions that follow a settlement, and no part of its JSON: the lines that count at
    # their guarantee, and those whose own production falls short of it.
    floors: set[str] = field(default_factory=set)
    short: set[str] = field(default_factory=set)
    # The quantity guaranteed less the quantity to count.
    shortfall: Decimal = Decimal(0)
    # What the lots count for by type, and the insured's share of any value above the guarantee.
    counted: dict[str, Decimal] = field(default_factory=dict)
    surplus: Decimal = NO_DOLLARS
    # Those of the open questions that are about acreage with no production on file.
    unaccounted: list[str] = field(default_factory=list)
    # For letters, why each of the floors applies. For the yield history, what each type made.
    floor_reasons: dict[str, Cited] = field(default_factory=dict)
    produced: dict[str, Produced] = field(default_factory=dict)
    # What the approver must explain. Each is among the notes too.
    doubts: list[Cited] = field(default_factory=list)
    uses_a_buy_up: bool = False
    # The prevented acres that qualify, before the eligible acres are counted.
    affected_acres: Decimal = Decimal(0)
    acres_left: list[AcresLeft] = field(default_factory=list)
    # Prevented acres that qualify, and for which no eligible acres are left.
    ineligible_acres: Decimal = Decimal(0)
    # The notes and doubts again, to find a repeat at once.
    _noted: set[Cited] = field(default_factory=set, repr=False, compare=False)
    _doubted: set[Cited] = field(default_factory=set, repr=False, compare=False)

    def step(
        self,
        part: Part,
        clause: str,
        text: str,
        arithmetic: str,
        value: Decimal,
        unit: str = DOLLARS,
        record: str = "",
        *,
        adds_up: bool = False,
    ) -> Decimal:
        """Record a step and return its value, so that no figure is used without being shown."""
        self.steps.append(Step(part, clause, text, arithmetic, value, unit, record, adds_up))
        return value

    def add_up(
        self, part: Part, clause: str, text: str, values: Sequence[Decimal], unit: str = DOLLARS
    ) -> Decimal:
        if unit == DOLLARS:
            terms = [dollars(value) for value in values]
            result = cents(total(values))
        else:
            terms = [figure(value) for value in values]
            result = total(values)
        arithmetic = " + ".join(terms) if len(terms) > 1 else ""
        return self.step(part, clause, text, arithmetic, result, unit)

    def note(self, clause: str, text: str) -> None:
        note = Cited(clause, text)
        if note not in self._noted:
            self._noted.add(note)
            self.notes.append(note)

    def doubt(self, clause: str, text: str) -> None:
        """Add a note that the approver must explain."""
        self.note(clause, text)
        doubt = Cited(clause, text)
        if doubt not in self._doubted:
            self._doubted.add(doubt)
            self.doubts.append(doubt)

    def rely_on(self, reading: str) -> None:
        """Say that the result depends on a point which the policy leaves open."""
        if reading not in self.readings:
            self.readings.append(reading)

    def as_json(self) -> WorksheetJson:
        steps = sorted(self.steps, key=lambda step: _PART_ORDER[step.part])
        values = {
            name: value
            for name, value in vars(self).items()
            if name in WorksheetJson.__annotations__
        }
        for name, value in values.items():
            if isinstance(value, Decimal):
                values[name] = f"{value:f}"
        values["steps"] = [step.as_json() for step in steps]
        values["left_out"] = list(self.left_out)
        values["notes"] = [note._asdict() for note in self.notes]
        return cast(WorksheetJson, values)


def parts_of(worksheet: WorksheetJson) -> list[PartJson]:
    """A worksheet's JSON grouped for display, with its steps numbered straight through."""
    parts: dict[str, PartJson] = {}
    for number, step in enumerate(worksheet["steps"], start=1):
        part = parts.setdefault(step["part"], {"title": Part(step["part"]).label, "steps": []})
        part["steps"].append({**step, "number": number})
    return list(parts.values())
