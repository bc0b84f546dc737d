"""Form fields that read numbers and dates as forgivingly as the imports do."""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import DecimalValidator
from django.db import models
from django.urls import reverse_lazy

from policies.formats import parsing
from policies.formats.facts import Fact
from policies.formats.uploads import PDF, PICTURES_AND_PDF, Upload, inspect_upload
from policies.models import County
from policies.models.columns import is_fraction
from policies.provisions.basic.numbers import Measure, plain
from policies.provisions.wording import percent
from policies.terms.counties import find_county

from .rows import RowsInput

BLANK = "—"


class ReadField(forms.Field):
    """A field whose text goes through one of the readers in `policies.formats.parsing`."""

    read: Callable[[str], Any]
    attributes: dict[str, Any] = {}

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        if "\x00" in text:
            raise ValidationError("This holds a character that cannot be stored.")
        if not text:
            return None
        try:
            return self.read(text)
        except ValueError as error:
            raise ValidationError(str(error)) from None

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", **self.attributes}


class NumberField(ReadField):
    attributes = {"inputmode": "decimal"}

    def __init__(
        self,
        *,
        places: int = 4,
        digits: int = 9,
        reader: Callable[[str], Decimal] = parsing.read_points,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.reader = reader
        self.validators.append(DecimalValidator(digits + places, places))

    def read(self, text: str) -> Decimal:
        value = self.reader(text)
        if value < 0:
            raise ValueError("This cannot be negative.")
        return Decimal(plain(value))

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            return f"{value.normalize():f}"
        return value


class PercentField(ReadField):
    attributes = {"inputmode": "decimal"}

    def read(self, text: str) -> Decimal:
        value = parsing.read_fraction(text)
        if not 0 < value <= 1:
            raise ValueError("This must be more than 0% and at most 100%.")
        if value != round(value, 4):
            raise ValueError("Give a percentage with at most two decimal places.")
        return round(value, 4)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal):
            return percent(value)
        return value


class WholeField(ReadField):
    attributes = {"inputmode": "numeric"}
    read = staticmethod(parsing.read_whole)


class DayField(ReadField):
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    read = staticmethod(parsing.read_date)


class MomentField(ReadField):
    """A date, or a time on the county's clock."""

    widget = forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")
    read = staticmethod(parsing.read_moment)

    def prepare_value(self, value: Any) -> Any:
        is_date_alone = isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)
        if is_date_alone:
            return f"{value}T23:59"
        return value


class NumberListField(ReadField):
    attributes = {"data-number-list": True}

    def read(self, text: str) -> list[Decimal]:
        if glued := re.search(r"\S*\d,\d{3}(?!\d)\S*", text):
            raise ValueError(
                f"“{glued[0]}” could be one number or two. Put spaces between numbers."
            )
        parts = [part for part in re.split(r"[\s,;]+", text) if part]
        return [NumberField(digits=6).clean(part) for part in parts]

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return ", ".join(map(str, value))
        return value


class CountyField(ReadField):
    attributes = {
        "list": "counties",
        "placeholder": "Orleans, NY",
        "data-suggest": reverse_lazy("county-suggestions"),
    }
    read = staticmethod(find_county)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, int):
            return str(County.objects.get(pk=value))
        return value


class UploadField(forms.FileField):
    def __init__(self, *, accepted: frozenset[str] = PICTURES_AND_PDF, **options: Any) -> None:
        self.accepted = accepted
        super().__init__(**options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        types = "image/jpeg,image/png,image/webp"
        if PDF in self.accepted:
            types += ",application/pdf"
        return {"accept": types}

    def clean(self, data: Any, initial: Any = None) -> Upload | None:
        file = super().clean(data, None)
        if not file:
            return None
        return inspect_upload(file, self.accepted)


class Several(forms.ClearableFileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = Several

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        if not data:
            clean_one(None, None)  # which objects if a file is required
            return []
        files = [clean_one(sent, None) for sent in data]
        return [file for file in files if file]


def yes_or_no(value: object) -> str:
    """A box's value, in a sentence."""
    if value:
        return "yes"
    return "no"


def start_today(field: forms.Field, county: County) -> None:
    """Start a date at the county's today. A page kept on a phone moves it to the visit's day."""
    field.initial = county.today()
    field.widget.attrs["data-now"] = county.time_zone


def choice_field(options: list[tuple[Any, str]], *, blank: str = BLANK, **more: Any) -> forms.Field:
    return forms.ChoiceField(choices=[("", blank), *options], **more)


def with_blank(choices: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Start a list unchosen, unless it has only one choice."""
    if len(choices) == 1:
        return choices
    return [("", BLANK), *choices]


def fact_field(fact: Fact, measure: Measure, value: Any) -> forms.Field:
    """The field that asks for one of a crop's declared facts, starting from its stored value."""
    options: dict[str, Any] = {
        "label": measure.worded(fact.label),
        "help_text": fact.help,
        "required": False,
    }
    if fact.type is bool:
        return _box_for(fact, value, options)
    if fact.is_list:
        return _list_for(fact, value, options)
    if fact.type is str:
        return forms.CharField(max_length=300, initial=value, **options)
    if fact.is_choice:
        return choice_field(fact.type.options(), initial=value, **options)
    if fact.type is Decimal:
        return _number_for(fact, value, options)
    field_class = {int: WholeField, date: DayField, datetime: MomentField}[fact.type]
    return field_class(initial=value, **options)


def _box_for(fact: Fact, value: Any, options: dict[str, Any]) -> forms.Field:
    is_ticked = fact.default if value is None else value
    box = forms.BooleanField(initial=is_ticked, **options)
    box.widget.attrs["data-usually-ticked"] = bool(fact.default)
    return box


def _list_for(fact: Fact, value: Any, options: dict[str, Any]) -> forms.Field:
    widget = RowsInput(fact.columns) if fact.is_table else None
    field = ReadField(initial=fact.written(value or []), widget=widget, **options)
    field.read = fact.read
    return field


def _number_for(fact: Fact, value: Any, options: dict[str, Any]) -> forms.Field:
    initial = None if value is None else Decimal(value)
    field: forms.Field
    if fact.is_percent:
        field = PercentField(initial=initial, **options)
    else:
        field = NumberField(places=6, reader=fact.read, initial=initial, **options)
    if fact.default is not None:
        field.widget.attrs["placeholder"] = field.prepare_value(fact.default)
    return field


def for_column(column: models.Field[Any, Any], **options: Any) -> forms.Field | None:
    """A model form's field for a column: Django's own, but for numbers and dates."""
    field = column.formfield(**options)
    if field is None:
        return None
    same = {name: getattr(field, name) for name in ("label", "help_text", "required", "initial")}
    if isinstance(column, models.DecimalField):
        if is_fraction(column):
            return PercentField(**same)
        digits = column.max_digits - column.decimal_places
        return NumberField(places=column.decimal_places, digits=digits, **same)
    if type(column) is models.DateField:
        return DayField(**same)
    if isinstance(column, models.TextField):
        field.widget.attrs["rows"] = 3
    if isinstance(field, forms.ModelChoiceField):
        if field.empty_label:
            field.empty_label = BLANK
    elif isinstance(field, forms.ChoiceField):
        choices: Any = field.choices
        reworded = {"": BLANK}
        field.choices = [(key, reworded.get(key, label)) for key, label in choices]
    return field
