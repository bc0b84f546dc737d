"""Whether reported acreage is insurable, and from when until when (BP 8, 9 and 11)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from .conditions import Condition, ConditionAnswers, Conditions, Effect, in_force
from .dates import Dated, Setting
from .errors import validated
from .facts import Choice, Day, Dimension, Facts, Flag, Name, Price, Source, fact, flag
from .story import ACTS, EventKind, Ticket
from .worksheet import Cited


class Ending(Choice):
    HARVESTED = "harvested", "Harvest finished"
    DESTROYED = "destroyed", "Totally destroyed"
    ABANDONED = "abandoned", "Abandoned"
    OTHER_USE = "other_use", "Put to another use, on an agreed appraisal"
    NOT_HARVESTED = "not_harvested", "Harvest should have taken place"
    REMOVED = "removed", "Removed from the field"
    LAST_CUTTING = "last_cutting", "Last cutting removed"
    GRAZED = "grazed", "Grazing began"

    @property
    def is_harvest(self) -> bool:
        return self in (Ending.HARVESTED, Ending.REMOVED, Ending.LAST_CUTTING)

    @property
    def event(self) -> EventKind:
        if self.is_harvest:
            return EventKind.HARVESTED
        return EventKind(self.value)


IMPLIED_BY_ENDING: dict[str, str] = {
    ending: ACTS[ending.event] for ending in Ending if ending.event in ACTS
}


class Questions(Facts):
    """What the acreage report asks about a line. Each crop adds its own questions."""

    written_agreement: Flag = flag("Covered by a written agreement on the policy", Source.ACREAGE)
    section: Name | None = fact(
        "Section, or its equivalent",
        Source.ACREAGE,
        help="Such as 12-161N-58W. An enterprise unit counts its parcels by these.",
    )
    new_breaking: Flag = flag("Newly broken land or native sod", Source.ACREAGE)
    high_risk: Flag = flag("High-risk land, excluded or insured apart", Source.ACREAGE)
    conditions: ConditionAnswers = fact(
        "Answers to the county's conditions", Source.CONDITIONS, default=[]
    )


class PricedQuestions(Questions):
    """For a crop that has a price, which a field may have of its own."""

    agreed_price: Price | None = fact(
        "Price that a written agreement sets ($ per {measure})",
        Source.ACREAGE,
        dimension=Dimension.PRICE,
    )
    contract_price: Price | None = fact(
        "Insured at a contract's price of ($ per {measure})",
        Source.ACREAGE,
        help="Only if the insured elected that, where the county offers it.",
        dimension=Dimension.PRICE,
    )


class SpecialProvisions(Facts):
    """County terms that decide insurability or deadlines, and are not part of a case."""

    conditions: Conditions = fact("The county's own conditions", Source.CONDITIONS, default=[])


class PreventedProvisions(SpecialProvisions):
    """For a crop that has prevented planting coverage."""

    last_sales_closing_date: Day | None = fact(
        "Last year's sales closing",
        Source.TERMS,
        help="Only if it was on another day than this year's (BP 17(a)(1)(ii)).",
    )


class Agreement(NamedTuple):
    """A written agreement. A bar that is not among `lifts` has yet to be asked about."""

    record: int
    number: str
    lifts: Mapping[str, bool]


class Contract(Protocol):
    """What is on file about a processor contract."""

    signed_on: date
    received_on: date
    lacks_control: bool
    own_processor: bool
    facilities_inspected: bool


@dataclass(frozen=True)
class Planting:
    """What is known of an acreage line, apart from the crop's own questions."""

    setting: Setting
    edition: int
    dates: Mapping[str, Dated]
    answers: Mapping[str, Any]
    county_values: Mapping[str, Any]
    planted: date | None = None
    replanted: date | None = None
    prevented: bool = False
    application_accepted: date | None = None
    has_written_agreement: bool = False
    has_processor_contract: bool = False
    ended: date | None = None
    ending: Ending | None = None
    finally_adjusted: date | None = None
    agreements: Sequence[Agreement] = ()


@dataclass(frozen=True)
class Moment:
    date: date
    event: str
    source: str
    is_final_adjustment: bool = False


@dataclass(frozen=True)
class Standing:
    """A line's standing under the policy."""

    bars: list[Cited]
    clause: str
    begins: Moment | None
    calendar_end: Moment | None
    ends: Moment | None
    unknown: list[str]


QuestionsT = TypeVar("QuestionsT", bound=Questions)
SpecialT = TypeVar("SpecialT", bound=SpecialProvisions)


def declared_values(model: type[Facts], values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a record's facts that a model declares."""
    return {name: value for name, value in values.items() if name in model.model_fields}


class Insurability(Generic[QuestionsT, SpecialT]):
    """Whether one line is insurable, and for what period. A bar is a reason why it is not."""

    questions: type[QuestionsT]
    special_provisions: type[SpecialT]
    insured_crop_clause: ClassVar[str]
    begins_clause: ClassVar[str] = "BP 11(a)"
    final_adjustment_clause: ClassVar[str] = "BP 11(b)(3)"
    ends_by_calendar: ClassVar[bool] = True
    planted_label: ClassVar[str] = "Planted"
    # The questions whose bars a written agreement can lift.
    liftable: ClassVar[tuple[str, ...]] = ()
    endings: ClassVar[dict[Ending, str]] = {
        Ending.HARVESTED: "BP 11(b)(2)",
        Ending.DESTROYED: "BP 11(b)(1)",
        Ending.ABANDONED: "BP 11(b)(5)",
    }

    def __init__(self, planting: Planting) -> None:
        self.planting = planting
        self.setting = planting.setting
        self.answers = validated(self.questions, declared_values(self.questions, planting.answers))
        special = self.special_provisions
        self.county = validated(special, declared_values(special, planting.county_values))
        self.unknown: list[str] = []
        # The bars that would hold but for a written agreement, once `all_bars` has been read.
        self.lifted: list[str] = []

    @classmethod
    def ending_of(cls, kind: EventKind) -> Ending | None:
        """The crop's own name for an event that ends its insurance."""
        if kind is EventKind.TORN_OUT:
            kind = EventKind.DESTROYED
        return next((ending for ending in cls.endings if ending.event is kind), None)

    def standing(self) -> Standing:
        bars = self.all_bars()
        calendar_end = self.calendar_end()
        ends = min(self._endings(calendar_end), key=lambda moment: moment.date, default=None)
        begins = max(self.beginnings(), key=lambda moment: moment.date, default=None)
        return Standing(bars, self.insured_crop_clause, begins, calendar_end, ends, self.unknown)

    def bar_if(self, **answers: object) -> Cited | None:
        """What would keep the line from being insured, had the acreage report these answers."""
        return next(iter(self.supposing(**answers).all_bars()), None)

    def supposing(self, **answers: object) -> Self:
        """The same line, had the acreage report given these answers."""
        return type(self)(replace(self.planting, answers={**self.planting.answers, **answers}))

    def bar_unless_named(self, bar: str) -> Cited:
        """Why the line would not be insured if no written agreement named this bar."""
        silent = [
            agreement._replace(lifts={**agreement.lifts, bar: False})
            for agreement in self.planting.agreements
        ]
        return type(self)(replace(self.planting, agreements=silent)).all_bars()[0]

    def all_bars(self) -> list[Cited]:
        bars = [*self.bars(), *self._county_bars()]
        if self.planting.prevented:
            return [Cited(f"{bar.clause} and BP 17(a)(1)", bar.text) for bar in bars]
        return bars

    @property
    def conditions_in_force(self) -> list[Condition]:
        return in_force(self.county.conditions, self.answers.conditions)

    def _county_bars(self) -> Iterator[Cited]:
        for condition in self.conditions_in_force:
            if condition.effect is Effect.UNINSURABLE:
                yield condition.cited
            if condition.effect is Effect.UNLESS_AGREED and not self.agreement_lifts(
                condition.name
            ):
                yield condition.cited

    def condition_keys(self) -> dict[str, object]:
        """What the county's conditions put on the line of a case, apart from a bar."""
        keys: dict[str, Any] = {}
        for condition in self.conditions_in_force:
            if condition.effect is Effect.NO_REPLANTING:
                keys["no_replanting"] = condition.cited._asdict()
            elif condition.effect is Effect.CAUSE_UNINSURED:
                ruled_out = [
                    {"code": code, **condition.cited._asdict()} for code in condition.codes
                ]
                keys["uninsured_causes"] = keys.get("uninsured_causes", []) + ruled_out
        return keys

    def agreement_lifts(self, bar: str) -> bool:
        """Whether a written agreement lifts a bar. If so, the bar is added to `lifted`.

        An agreement that does not yet say is taken to lift it, since the field is marked as covered
        by that agreement.
        """
        agreements = self.planting.agreements
        is_named = not agreements or any(each.lifts.get(bar, True) for each in agreements)
        if self.by_agreement and is_named:
            self.lifted.append(bar)
            return True
        return False

    def is_last_cutting(self, cutting: int | None) -> bool:
        return False

    @classmethod
    def as_it_counts(cls, event: EventKind, county_values: Mapping[str, Any]) -> EventKind:
        """The kind of event that it is under the county's terms."""
        return event

    def harvest_could_be_over(self, tickets: Sequence[Ticket]) -> bool:
        return True

    @property
    def by_agreement(self) -> bool:
        return self.answers.written_agreement and self.planting.has_written_agreement

    def county_date(self, name: str) -> date | None:
        dated = self.planting.dates.get(name)
        if not dated:
            return None
        return dated.date

    def known_value(self, name: str) -> object:
        """A county's value as it applies to this line."""
        return self.planting.county_values.get(name)

    def lacks(self, what: str, source: Source) -> None:
        self.unknown.append(f"{what} is missing. {source.label}")

    def bars(self) -> Iterator[Cited]:
        yield from ()

    def outside_planting_period(self, clause: str) -> Iterator[Cited]:
        planted = self.planting.planted
        earliest = self.county_date("earliest_planting_date")
        final = self.county_date("final_planting_date")
        if planted and ((earliest and planted < earliest) or (final and planted > final)):
            yield Cited(clause, "it was not planted within the planting period")

    def beginnings(self) -> Iterator[Moment]:
        if self.planting.application_accepted:
            accepted = self.planting.application_accepted
            yield Moment(accepted, "Application accepted", self.begins_clause)
        if self.planting.planted:
            yield Moment(self.planting.planted, "Planted", self.begins_clause)

    def calendar_end(self) -> Moment | None:
        if end := self.planting.dates.get("end_of_insurance_date"):
            return Moment(end.date, "Calendar date", end.source)
        self.lacks("The end of insurance date", Source.TERMS)
        return None

    def prevented_final_date(self) -> date | None:
        return self.county_date("final_planting_date")

    def _endings(self, calendar_end: Moment | None) -> Iterator[Moment]:
        planting = self.planting
        if planting.ended and planting.ending:
            clause = self.endings.get(planting.ending, "BP 11(b)")
            yield Moment(planting.ended, planting.ending.label, clause)
        if calendar_end:
            yield calendar_end
        if planting.finally_adjusted:
            yield Moment(
                planting.finally_adjusted,
                "Final adjustment",
                self.final_adjustment_clause,
                is_final_adjustment=True,
            )
