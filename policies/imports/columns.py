"""A sheet's columns: their names, and how their cells are read."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from policies.formats import parsing
from policies.formats.facts import Fact, stored_value
from policies.formats.parsing import ExactNumber, Habits
from policies.formats.spreadsheets import unguarded
from policies.provisions.basic.numbers import plain

Reader = Callable[[str, Habits], Any]


def read_text(text: str, habits: Habits) -> str:
    return unguarded(str(text))


@dataclass(frozen=True)
class Column:
    name: str
    read: Reader = read_text
    also: tuple[str, ...] = ()
    required: bool = False
    # Which of the file's habits its values bear on: "number", "date" or neither.
    habit: str = ""


def _reading_of(stored: Any) -> tuple[str, Reader]:
    """The habit that a field's values bear on, and their reader."""
    if choices := list(stored.choices or ()):
        return "", lambda text, habits: parsing.read_choice(text, choices)
    if isinstance(stored, models.BooleanField):
        return "", parsing.read_yes_no
    if isinstance(stored, models.DateField):
        return "date", parsing.read_date
    if isinstance(stored, models.DecimalField):
        is_fraction = stored.max_digits - stored.decimal_places == 1
        return "number", parsing.read_fraction if is_fraction else parsing.read_number
    return "", read_text


def column_of(model: type[models.Model], attribute: str, *also: str, **options: Any) -> Column:
    """A column that is read, and checked, as a model's field is."""
    stored: Any = model._meta.get_field(attribute)
    habit, usual = _reading_of(stored)
    reader = options.pop("read", usual)

    def read(text: str, habits: Habits) -> Any:
        value = plain(reader(text, habits))
        try:
            stored.run_validators(value)
        except ValidationError as error:
            raise ValueError(f"“{text}”: {' '.join(error.messages)}") from None
        return value

    name = options.pop("name", attribute)
    return Column(name, read, (str(stored.verbose_name), *also), habit=habit, **options)


def fact_columns(facts_by_crop: Iterable[Mapping[str, Fact]]) -> list[Column]:
    """One column for each fact of any crop. Its text is read once the row's crop is known."""
    facts = {name: fact for facts in facts_by_crop for name, fact in facts.items()}
    habits = {"Decimal": "number", "date": "date"}
    return [
        Column(name, lambda text, _: text, habit=habits.get(fact.type.__name__, ""))
        for name, fact in facts.items()
    ]


def written_facts(facts: Mapping[str, Fact], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Stored facts by column, with numbers and dates as such."""
    found = {}
    for name, fact in facts.items():
        if stored and (value := stored_value(stored, name)) is not None:
            text = fact.written(value)
            found[name] = text if fact.is_list else fact.read(ExactNumber(text))
    return found
