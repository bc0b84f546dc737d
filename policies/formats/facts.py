"""The bridge between a crop's declared facts and the JSON columns that hold them."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from itertools import zip_longest
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from django.core.exceptions import ValidationError
from pydantic import BaseModel

from policies.provisions import CaseError
from policies.provisions.basic.errors import validated
from policies.provisions.basic.facts import Choice, Dimension, Scale, Source, asked_on, declaration
from policies.provisions.basic.numbers import plain
from policies.provisions.wording import day, dollars, percent, trimmed

from . import cells, parsing

MOST_ROWS_SHOWN = 4
NUMBER_READERS = {
    None: parsing.read_number,
    Scale.FRACTION: parsing.read_rate,
    Scale.POINTS: parsing.read_points,
}


@dataclass(frozen=True)
class Fact:
    """One declared fact. `type` is bool, int, Decimal, date, datetime, str, a Choice or a model."""

    name: str
    label: str
    help: str
    type: Any
    default: Any
    is_list: bool
    is_percent: bool
    kinds: tuple[str, ...]
    is_a_term: bool = False
    scale: Scale | None = None
    dimension: Dimension | None = None

    @property
    def is_choice(self) -> bool:
        return issubclass(self.type, Choice)

    @property
    def is_group(self) -> bool:
        return issubclass(self.type, BaseModel) and not self.is_list

    @property
    def is_number(self) -> bool:
        return self.type in (int, Decimal)

    @property
    def is_table(self) -> bool:
        return self.is_list and issubclass(self.type, BaseModel)

    @property
    def columns(self) -> list["Fact"]:
        return [fact_of(self.type, name) for name in self.type.model_fields]

    def shown(self, value: Any) -> str:
        if self.is_table and len(value) > MOST_ROWS_SHOWN:
            return f"{len(value)} rows"
        if self.is_list:
            return self.written(value)
        if self.type is bool:
            if value:
                return "Yes"
            return "No"
        if self.type is Decimal and "$" in self.label:
            return dollars(Decimal(value))
        if self.type is Decimal:
            if self.is_percent:
                return percent(Decimal(value))
            return trimmed(Decimal(value))
        if self.type in (date, datetime):
            shown = day(date.fromisoformat(value[:10]))
            if value[11:]:
                shown += f", {value[11:16]}"
            return shown
        if self.is_choice:
            return str(self.type(value).label)
        return str(value)

    def read(self, text: str, habits: parsing.Habits = parsing.US) -> Any:
        """The value that someone typed. Raises ValueError with words for them."""
        if self.is_table:
            return [self._read_row(row) for row in cells.split(text)]
        if self.is_list:
            return [parsing.read_number(each) for each in re.split(r"[\s,;]+", text) if each]
        if self.is_choice:
            return parsing.read_choice(text, self.type.options())
        if self.type is Decimal:
            if self.is_percent:
                read = parsing.read_fraction
            else:
                read = NUMBER_READERS[self.scale]
            return read(text, habits)
        readers: dict[type, Callable[[str, parsing.Habits], Any]] = {
            bool: parsing.read_yes_no,
            int: parsing.read_whole,
            date: parsing.read_date,
            datetime: parsing.read_moment,
        }
        if self.type in readers:
            return readers[self.type](text, habits)
        return text

    def _read_row(self, row: list[str]) -> dict[str, Any]:
        columns = self.columns
        if len(row) > len(columns):
            shown = ", ".join(row).strip(", ")
            names = ", ".join(column.name for column in columns)
            raise ValueError(f"“{shown}” should have these, with commas: {names}.")
        values = {}
        for column, cell in zip_longest(columns, row):
            if cell:
                values[column.name] = column.read(cell)
            elif self.type.model_fields[column.name].is_required():
                raise ValueError(f"The row “{self._typed_row(row)}” lacks “{column.label}”.")
        return values

    def _typed_row(self, row: list[str]) -> str:
        """With a choice in the words that the form offered it in."""
        texts = []
        for column, cell in zip(self.columns, row, strict=False):
            labels = dict(column.type.options()) if column.is_choice else {}
            texts.append(labels.get(cell, cell))
        return ", ".join(filter(None, texts))

    def shown_rows(self, value: list[Mapping[str, Any]]) -> list[list[str]]:
        """A table's cells, for a person to read."""
        return [
            [
                column.shown(row[column.name]) if column.name in row else ""
                for column in self.columns
            ]
            for row in value
        ]

    def _written_row(self, row: Mapping[str, Any]) -> list[str]:
        texts = []
        for column in self.columns:
            value = row.get(column.name)
            if value is None:
                texts.append("")
            else:
                texts.append(column.written(value))
        return texts

    def written(self, value: Any) -> str:
        """A stored value as text that `read` gives back."""
        if self.is_table:
            return cells.join(self._written_row(row) for row in value)
        if self.is_list:
            return ", ".join(map(str, value))
        if self.type is bool:
            if value:
                return "yes"
            return "no"
        if self.type is Decimal:
            return f"{Decimal(value).normalize():f}"
        return str(value)


def _core_type(annotation: Any) -> tuple[Any, bool]:
    """The type inside `Annotated`, `| None` and `list`, and whether there was a list."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Annotated:
        return _core_type(arguments[0])
    if origin in (Union, UnionType):
        return _core_type(next(each for each in arguments if each is not NoneType))
    if origin is list:
        return (_core_type(arguments[0])[0], True)
    return (annotation, False)


def _scale_among(parts: Iterable[Any]) -> Scale | None:
    for part in parts:
        if isinstance(part, Scale):
            return part
        if scale := _scale_among(get_args(part)):
            return scale
    return None


@cache
def fact_of(model: type[BaseModel], name: str) -> Fact:
    field = model.model_fields[name]
    about = declaration(model, name)
    core, is_list = _core_type(field.annotation)
    default = None if field.is_required() else field.default
    return Fact(
        name=name,
        label=field.title or name.replace("_", " ").capitalize(),
        help=field.description or "",
        type=core,
        default=default,
        is_list=is_list,
        is_percent=about.get("is_percent", False),
        kinds=tuple(about.get("kinds", ())),
        is_a_term=about.get("source") == Source.TERMS,
        scale=_scale_among([*field.metadata, field.annotation]),
        dimension=about.get("dimension"),
    )


def facts_asked(model: type[BaseModel], source: Source, kind: str = "") -> list[Fact]:
    return [fact_of(model, name) for name in asked_on(model, source, kind)]


def flattened(facts: list[Fact], source: Source) -> dict[str, Fact]:
    """Facts by the names of their form fields or columns. A group's are `group__fact`."""
    flat: dict[str, Fact] = {}
    for fact in facts:
        if fact.is_group:
            flat |= {f"{fact.name}__{each.name}": each for each in facts_asked(fact.type, source)}
        else:
            flat[fact.name] = fact
    return flat


def stored_value(values: Mapping[str, Any], flat_name: str) -> Any:
    group, _, name = flat_name.rpartition("__")
    if group:
        values = values.get(group, {})
    return values.get(name)


def to_store(facts: Mapping[str, Fact], flat_values: Mapping[str, Any]) -> dict[str, Any]:
    """Values by flat name as the JSON of a case, without those that say nothing."""
    stored: dict[str, Any] = {}
    for flat_name, fact in facts.items():
        value = flat_values.get(flat_name)
        # A county's figure may be the usual one, and still overrule its state's.
        says_something = value != fact.default or (fact.is_a_term and fact.is_number)
        if value not in (None, "", []) and says_something:
            group, _, name = flat_name.rpartition("__")
            if group:
                stored.setdefault(group, {})[name] = as_json(value)
            else:
                stored[name] = as_json(value)
    return stored


def replacing(
    stored: Mapping[str, Any], facts: Mapping[str, Fact], answers: Mapping[str, Any]
) -> dict[str, Any]:
    """Stored facts with new answers to some. Those that were not asked stay as they are."""
    asked = {flat_name.partition("__")[0] for flat_name in facts}
    kept = {name: value for name, value in stored.items() if name not in asked}
    return {**kept, **answers}


def facts_of(model: type[BaseModel], *sources: Source) -> dict[str, Fact]:
    """A model's facts from these sources, by flat name."""
    facts: dict[str, Fact] = {}
    for source in sources:
        facts |= flattened(facts_asked(model, source), source)
    return facts


def as_json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return f"{plain(value):f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        return {name: as_json(each) for name, each in value.items()}
    if isinstance(value, list):
        return [as_json(each) for each in value]
    return value


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out what was not given. A zero was given."""
    return {name: as_json(value) for name, value in values.items() if value not in (None, "")}


def checked(model: type[BaseModel], values: Mapping[str, Any]) -> None:
    """Validate facts as the rules will, and raise Django's kind of error by field."""
    try:
        validated(model, dict(values))
    except CaseError as error:
        raise as_validation_error(error) from None


def as_validation_error(error: CaseError) -> ValidationError:
    errors: dict[str, list[str]] = {}
    for problem in error.problems:
        name = problem.field.replace(".", "__").split("[")[0]
        if problem.message[0].isupper() or problem.message.startswith("“"):
            sentence = problem.message
        else:
            sentence = f"This {problem.message}."
        errors.setdefault(name, []).append(sentence)
    return ValidationError(errors)


def in_words(model: type[BaseModel], values: Mapping[str, Any]) -> list[str]:
    """Stored facts as short phrases, for a table's cell."""
    phrases = []
    for name, value in values.items():
        if name not in model.model_fields or not model.model_fields[name].title:
            continue
        fact = fact_of(model, name)
        if fact.is_group:
            phrases += [fact.label, *in_words(fact.type, value)]
        elif value is True:
            phrases.append(fact.label)
        else:
            phrases.append(f"{fact.label}: {fact.shown(value)}")
    return phrases
