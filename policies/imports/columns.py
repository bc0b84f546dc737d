"""A sheet's columns: their names, and how their cells are read."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from policies.formats import parsing
from policies.formats.facts import Fact, stored_value
from policies.formats.parsing import ExactNumber, Habits
from policies.formats.spreadsheets import unguarded
from policies.models.columns import is_fraction
from policies.provisions.basic.facts import Dimension, Scale
from policies.provisions.basic.numbers import plain, rounded

Reader = Callable[[str, Habits], Any]


def read_text(text: str, habits: Habits) -> str:
    return unguarded(str(text))


NEVER_MONEY = (Dimension.QUANTITY, Dimension.AREA)


class Rounded(Decimal):
    """A figure that had more decimal places than are kept."""

    __slots__ = ()


@dataclass(frozen=True)
class Column:
    name: str
    read: Reader = read_text
    also: tuple[str, ...] = ()
    required: bool = False
    # Which of the file's habits its values bear on: "number", "date" or neither.
    habit: str = ""
    dimension: Dimension | None = None
    # A crop's own, whose text is read once the row's crop is known.
    is_fact: bool = False
    # A fraction that only a percent sign, in its cell or its heading, makes a percentage.
    is_rate: bool = False
    # It helps to read other columns, and is in no template or export.
    is_helper: bool = False


def _reading_of(stored: Any) -> tuple[str, Reader]:
    """The habit that a field's values bear on, and their reader."""
    if choices := list(stored.choices or ()):
        return "", lambda text, habits: parsing.read_choice(text, choices)
    if isinstance(stored, models.BooleanField):
        return "", parsing.read_yes_no
    if isinstance(stored, models.DateField):
        return "date", parsing.read_date
    if isinstance(stored, models.DecimalField):
        if is_fraction(stored):
            return "number", parsing.read_fraction
        return "number", parsing.read_number
    return "", read_text


def to_places(value: Decimal, places: int) -> Decimal:
    if -int(value.as_tuple().exponent) <= places:
        return value
    return Rounded(plain(rounded(value, Decimal(1).scaleb(-places))))


def column_of(model: type[models.Model], attribute: str, *also: str, **options: Any) -> Column:
    """A column that is read, and checked, as a model's field is."""
    stored: Any = model._meta.get_field(attribute)
    habit, usual = _reading_of(stored)
    reader = options.pop("read", usual)

    def read(text: str, habits: Habits) -> Any:
        value = plain(reader(text, habits))
        if isinstance(value, Decimal):
            value = to_places(value, stored.decimal_places)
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
    columns = []
    for name, fact in facts.items():
        habit = "" if fact.is_list else habits.get(fact.type.__name__, "")
        columns.append(
            Column(
                name,
                lambda text, _: text,
                habit=habit,
                dimension=fact.dimension,
                is_fact=True,
                is_rate=fact.scale is Scale.FRACTION and not fact.is_percent,
            )
        )
    return columns


def written_facts(facts: Mapping[str, Fact], stored: Mapping[str, Any]) -> dict[str, Any]:
    """Stored facts by column, with numbers and dates as such."""
    if not stored:
        return {}
    by_column = {}
    for name, fact in facts.items():
        value = stored_value(stored, name)
        if value is not None:
            text = fact.written(value)
            if fact.is_list:
                by_column[name] = text
            else:
                by_column[name] = fact.read(ExactNumber(text))
    return by_column
