"""How a fact is declared: once, with its type, its label and who supplies it.

Case files, web forms and error messages are all made from these declarations.
"""

import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, StrEnum, auto
from functools import cache
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictBool,
)

from .numbers import plain

FIRST_YEAR = 1950
LAST_YEAR = 2099
MOST_PLACES = 12

DateT = TypeVar("DateT", bound=date)


class Choice(StrEnum):
    """A closed list whose members carry the words that people see."""

    label: str

    def __new__(cls, value: str, label: str = "") -> Self:
        member = str.__new__(cls, value)
        member._value_ = value
        member.label = label
        return member

    @classmethod
    def options(cls) -> list[tuple[str, str]]:
        return [(member.value, member.label) for member in cls]


class Source(Choice):
    """The record that holds a fact. The label says who can supply it."""

    TERMS = "terms", "An administrator enters it in the county terms."
    POLICY = "policy", "Staff enter it on the policy."
    ACREAGE = "acreage", "Staff enter it on the acreage report."
    SEASON = "season", "The adjuster enters it in the unit's season dates."
    FINDING = "finding", "The adjuster enters it in the acreage findings."
    CAUSES = "causes", "The adjuster enters it in the causes of loss."
    LOT = "lot", "The adjuster enters it with the appraisal or production record."
    ELIGIBILITY = (
        "eligibility",
        "Staff enter it under eligible acres, on the prevented planting page.",
    )
    PREVENTION = "prevention", "The adjuster enters it on the prevented planting page."
    DOUBLE_CROPPING = "double_cropping", "Staff enter it in the policy's double cropping records."
    CONDITIONS = "conditions", "It is one of the county's own conditions."


# The sources whose facts are kept with a policy, and those whose facts are kept with a line.
POLICY_SOURCES = (Source.POLICY, Source.ELIGIBILITY, Source.DOUBLE_CROPPING)
LINE_SOURCES = (Source.ACREAGE, Source.PREVENTION, Source.CONDITIONS)


class YesNo(Choice):
    """For a fact whose blank must not pass for a no."""

    YES = "yes", "Yes"
    NO = "no", "No"


class Dimension(Enum):
    """What a figure measures, and so from which other units an import may convert it."""

    QUANTITY = "a weight or a count"
    YIELD = "a yield"
    PRICE = "a price"
    AREA = "an area"
    PER_ACRE = "dollars an acre"


def fact(
    label: str,
    source: Source | None = None,
    *,
    default: Any = None,
    help: str = "",
    kinds: Iterable[str] = (),
    is_percent: bool = False,
    derived: bool = False,
    elected: bool = False,
    dimension: Dimension | None = None,
) -> Any:
    """Declare a field.

    `kinds` limits a lot's key to some kinds of lot. A `derived` fact has a column or a form of
    its own in the application, so no field is generated for it. An `elected` one is fixed at
    sales closing, and carries over to the next crop year. One with a `dimension` may be imported
    in another unit.
    """
    extra: dict[str, Any] = {
        "source": source,
        "kinds": list(kinds),
        "is_percent": is_percent,
        "derived": derived,
        "elected": elected,
        "dimension": dimension,
    }
    return Field(default, title=label, description=help or None, json_schema_extra=extra)


def flag(label: str, source: Source | None = None, **options: Any) -> Any:
    return fact(label, source, default=False, **options)


def cell(label: str, default: Any = ..., **options: Any) -> Any:
    """A column of a fact that is a table. It is needed unless it has a default."""
    return fact(label, default=default, **options)


class Facts(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


@cache
def declaration(model: type[BaseModel], name: str) -> dict[str, Any]:
    """What `fact` declared of a model's field. It is empty for an ordinary field."""
    extra = model.model_fields[name].json_schema_extra
    if isinstance(extra, dict):
        return extra
    return {}


@cache
def asked_on(model: type[BaseModel], source: Source, kind: str = "") -> tuple[str, ...]:
    """The facts of a model that a form must ask for."""
    names = []
    for name in model.model_fields:
        about = declaration(model, name)
        if about.get("source") != source or about["derived"]:
            continue
        if not kind or not about["kinds"] or kind in about["kinds"]:
            names.append(name)
    return tuple(names)


def within_range(value: DateT) -> DateT:
    if not FIRST_YEAR <= value.year <= LAST_YEAR:
        raise ValueError(f"the year must be from {FIRST_YEAR} to {LAST_YEAR}")
    return value


def _read_day(value: object) -> date:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        value = date.fromisoformat(value)
    if not isinstance(value, date) or isinstance(value, datetime):
        raise ValueError("must be a date such as 2026-08-03")
    return within_range(value)


def _read_moment(value: object) -> date | datetime:
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:", value):
        value = datetime.fromisoformat(value)
    if isinstance(value, datetime):
        return within_range(value)
    try:
        return _read_day(value)
    except ValueError as error:
        raise ValueError(f"{error}, or a time such as 2026-08-03T09:30") from None


def _could_be_whole(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    # Turning 1e999999999 into an integer would never end.
    if isinstance(value, Decimal) and abs(value.adjusted()) > MOST_PLACES:
        raise ValueError("must be a whole number of ordinary size")
    return value


def _number(**limits: Any) -> Any:
    return Field(allow_inf_nan=False, decimal_places=MOST_PLACES, **limits)


def _printable(value: Decimal) -> Decimal:
    """-0 and 0E-999999999 pass every limit, and the second would print a gigabyte of zeros."""
    if abs(int(value.as_tuple().exponent)) > MOST_PLACES:
        value = plain(value)
    return value.copy_abs()


_PRINTABLE = AfterValidator(_printable)

Flag = StrictBool
Name = Annotated[str, Field(min_length=1, max_length=300)]
Words = Annotated[str, Field(min_length=1, max_length=2000)]
Day = Annotated[date, BeforeValidator(_read_day)]
Moment = Annotated[datetime | date, PlainValidator(_read_moment, json_schema_input_type=str)]
Count = Annotated[int, Field(ge=0, le=3660), BeforeValidator(_could_be_whole)]
Year = Annotated[int, Field(ge=1, le=LAST_YEAR), BeforeValidator(_could_be_whole)]


class Scale(Enum):
    """What a percent sign after a number of this type means."""

    FRACTION = auto()  # 1% is 0.01
    POINTS = auto()  # 1% is 1


Acres = Annotated[Decimal, _number(ge=0, le=10**7), _PRINTABLE]
PerAcre = Annotated[Decimal, _number(ge=0, le=10**6), _PRINTABLE]
Quantity = Annotated[Decimal, _number(ge=0, le=10**12), _PRINTABLE]
Dollars = Annotated[Decimal, _number(ge=0, le=10**12), _PRINTABLE]
SignedAcres = Annotated[Decimal, _number(ge=-(10**7), le=10**7), AfterValidator(plain)]
SignedDollars = Annotated[Decimal, _number(ge=-(10**12), le=10**12), AfterValidator(plain)]
Price = Annotated[Decimal, _number(ge=Decimal("0.0001"), le=10**6), _PRINTABLE]
Fraction = Annotated[Decimal, _number(ge=0, le=1), _PRINTABLE, Scale.FRACTION]
Share = Annotated[Decimal, _number(gt=0, le=1), _PRINTABLE, Scale.FRACTION]
Factor = Annotated[Decimal, _number(gt=0, le=10), _PRINTABLE, Scale.FRACTION]
Percent = Annotated[Decimal, _number(ge=0, le=100), _PRINTABLE, Scale.POINTS]
CoverageLevel = Annotated[Decimal, _number(ge=Decimal("0.50"), le=Decimal("0.85")), _PRINTABLE]
