"""Whether reported acreage is insurable, and from when until when (BP 8, 9 and 11)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from .dates import Dated, Setting
from .errors import validated
from .facts import Choice, Facts, Flag, Source, flag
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
        return EventKind.HARVESTED if self.is_harvest else EventKind(self.value)


IMPLIED_BY_ENDING: dict[str, str] = {
    ending: ACTS[ending.event] for ending in Ending if ending.event in ACTS
}


class Questions(Facts):
    """What the acreage report asks about a line. Each crop adds its own questions."""

    written_agreement: Flag = flag("Covered by a written agreement on the policy", Source.ACREAGE)


class SpecialProvisions(Facts):
    """County terms that decide insurability or deadlines, and are not part of a case."""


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


def stated(model: type[Facts], values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a record's facts that a model declares."""
    return {name: value for name, value in values.items() if name in model.model_fields}


class Insurability(Generic[QuestionsT, SpecialT]):
    questions: type[QuestionsT]
    special_provisions: type[SpecialT]
    insured_crop_clause: ClassVar[str]
    begins_clause: ClassVar[str] = "BP 11(a)"
    final_adjustment_clause: ClassVar[str] = "BP 11(b)(3)"
    ends_by_calendar: ClassVar[bool] = True
    planted_label: ClassVar[str] = "Planted"
    endings: ClassVar[dict[Ending, str]] = {
        Ending.HARVESTED: "BP 11(b)(2)",
        Ending.DESTROYED: "BP 11(b)(1)",
        Ending.ABANDONED: "BP 11(b)(5)",
    }

    def __init__(self, planting: Planting) -> None:
        self.planting = planting
        self.setting = planting.setting
        self.answers = validated(self.questions, stated(self.questions, planting.answers))
        special = self.special_provisions
        self.county = validated(special, stated(special, planting.county_values))
        self.unknown: list[str] = []

    @classmethod
    def ending_of(cls, kind: EventKind) -> Ending | None:
        """The crop's own name for an event that ends its insurance."""
        kind = EventKind.DESTROYED if kind is EventKind.TORN_OUT else kind
        return next((ending for ending in cls.endings if ending.event is kind), None)

    def standing(self) -> Standing:
        bars = [] if self.planting.prevented else list(self.bars())
        calendar_end = self.calendar_end()
        ends = min(self._endings(calendar_end), key=lambda moment: moment.date, default=None)
        begins = max(self.beginnings(), key=lambda moment: moment.date, default=None)
        return Standing(bars, self.insured_crop_clause, begins, calendar_end, ends, self.unknown)

    def bar_if(self, **answers: object) -> Cited | None:
        """What would keep the line from being insured, had the acreage report these answers."""
        planting = replace(self.planting, answers={**self.planting.answers, **answers})
        return next(type(self)(planting).bars(), None)

    def harvest_could_be_over(self, tickets: Sequence[Ticket]) -> bool:
        return True

    @property
    def by_agreement(self) -> bool:
        return self.answers.written_agreement and self.planting.has_written_agreement

    def county_date(self, name: str) -> date | None:
        found = self.planting.dates.get(name)
        return found.date if found else None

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
