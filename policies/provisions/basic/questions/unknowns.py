"""How the rules declare a fact that they lack: its answers, their effects and their homes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from ..facts import Choice
from ..field import Field, answer_key
from ..keys import CaseKeys, CauseKeys, with_facts

Changes = Mapping[str, Mapping[str, object]]


class Who(Choice):
    ADJUSTER = "adjuster", "The adjuster answers this."
    SUPERVISOR = "supervisor", "A supervisor decides this."
    ADMINISTRATOR = "administrator", "An administrator enters it in the county terms."


class Need(Enum):
    """When a question stops a claim."""

    IF_IT_MOVES_MONEY = auto()
    IF_ANYTHING_IS_DUE = auto()
    # As the one before, but for any kind of claim.
    IF_ANYTHING_IS_PAID = auto()
    ALWAYS = auto()
    BEFORE_APPROVAL = auto()
    # It moves only a deadline, and the claim is in time whatever the answer.
    NEVER = auto()


class Errand(Choice):
    """Another form, on which the answer may belong."""

    ADJUSTMENT = "adjustment", "Make a reasoned adjustment"
    APPRAISAL = "appraisal", "Record an appraisal"
    CAUSES = "causes", "Correct the causes"
    CONSENT = "consent", "Record the consent"
    DEFER = "defer", "Defer the claim"
    DIVIDE = "divide", "It was only part of the field"
    DOUBLE_CROPPING = "double_cropping", "Enter the double cropping records"
    EVENT = "event", "Record what happened"
    LATE_NOTICE = "late_notice", "It cannot: say which fields"
    MISREPORT = "misreport", "Record what was determined"
    NOTICE = "notice", "File a notice"
    POLICY = "policy", "Open the policy"
    PREVENTED = "prevented", "Open the prevented planting page"
    PRODUCTION = "production", "Open the production records"
    WEATHER = "weather", "Look for it in the weather records"


class Home(Enum):
    """The record in which an answer is kept."""

    ANSWER = auto()  # a person's word, with no other home
    ACREAGE = auto()
    APPRAISAL = auto()
    CAUSE = auto()
    EVENT = auto()
    EVENT_DATE = auto()
    FINAL_ADJUSTMENT = auto()
    FINDING = auto()
    LATE_NOTICE = auto()
    PLAN = auto()
    REPORT_DATE = auto()
    REPORT_DECISION = auto()
    AGREEMENT = auto()
    CONDITION = auto()
    DETERMINATION = auto()  # of a line, and no revision of its report
    EVENT_KIND = auto()
    POLICY = auto()


class Keep(NamedTuple):
    """Where and how an answer is stored.

    `name` is that of the fact, or the kind of event. With no `value`, what was typed is stored.
    """

    home: Home = Home.ANSWER
    name: str = ""
    value: object = None
    records: tuple[int, ...] = ()


AS_AN_ANSWER = Keep()


class Typed(Choice):
    DAY = "day", "Date"
    NUMBER = "number", "Number"
    TEXT = "text", "Reason"


@dataclass(frozen=True)
class Trial:
    """How the case would differ. Lines go by id, types by name, lots by record, causes by place."""

    lines: Changes = field(default_factory=dict)
    types: Changes = field(default_factory=dict)
    lots: Changes = field(default_factory=dict)
    causes: Mapping[int, CauseKeys] = field(default_factory=dict)
    whole: Mapping[str, object] = field(default_factory=dict)

    def applied_to(self, case: CaseKeys) -> CaseKeys:
        tried = with_facts(case, self.whole)
        tried["lines"] = [
            with_facts(line, self.lines.get(line["id"], {})) for line in case["lines"]
        ]
        tried["types"] = {
            name: with_facts(terms, self.types.get(name, {}))
            for name, terms in case["types"].items()
        }
        tried["production"] = [
            with_facts(lot, self.lots.get(lot.get("record", ""), {})) for lot in case["production"]
        ]
        tried["causes"] = [
            with_facts(self.causes.get(place, cause), {"percent": cause.get("percent")})
            for place, cause in enumerate(case["causes"])
        ]
        return tried


def on_line(subject: Field, **keys: object) -> Trial:
    return Trial(lines={subject.id: keys})


@dataclass(frozen=True)
class Option:
    """An answer. One with no `trial` leaves the amount as the estimate has it."""

    value: str
    label: str
    keep: Keep = AS_AN_ANSWER
    trial: Trial | None = None
    typed: Typed | None = None
    # For an answer that is kept of another field than the question's.
    field: Field | None = None


def finding(subject: Field, name: str, value: Choice, label: str = "") -> Option:
    """An answer that is a finding on the field, and a key of its line."""
    keep = Keep(Home.FINDING, name, value.value)
    return Option(value.value, label or value.label, keep, on_line(subject, **{name: value.value}))


@dataclass(frozen=True)
class Unknown:
    """A question: a fact that the records lack, and the answers that it can have."""

    name: str
    text: str
    clause: str
    # What the estimate takes the answer to be, as the end of “It assumes that …”.
    assumes: str
    # The field that it is about, or else the key of the unit or of the cause.
    about: Field | str
    options: tuple[Option, ...] = ()
    errands: tuple[Errand, ...] = ()
    basis: object = ""
    # The outcomes of answers that are typed or given elsewhere, at their furthest.
    trials: tuple[Trial, ...] = ()
    suggested: str = ""
    suggested_day: date | None = None
    who: Who = Who.ADJUSTER
    need: Need = Need.IF_IT_MOVES_MONEY
    # What hangs on it, where that is not dollars.
    stake: str = ""
    # The worksheet's own open question, where this is the same one.
    restates: str = ""
    # What it asks about, one thing to a line.
    points: tuple[str, ...] = ()

    @property
    def field(self) -> Field | None:
        if isinstance(self.about, Field):
            return self.about
        return None

    @property
    def key(self) -> str:
        subject = self.about.key if isinstance(self.about, Field) else self.about
        return answer_key(self.name, subject, self.basis)
