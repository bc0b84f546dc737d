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
    """A field whose text goes through one of the readers in `policies.parsing`."""

    read: Callable[[str], Any]
    attributes: dict[str, Any] = {}

    def to_python(self, value: Any) -> Any:
        text = "" if value is None else str(value).strip()
        if "\x00" in text:
            raise ValidationError("This holds a character that cannot be stored.")
        try:
            if not text:
                return None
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
        pictures = "image/jpeg,image/png,image/webp"
        return {"accept": pictures + (",application/pdf" if PDF in self.accepted else "")}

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
        return [file for file in (clean_one(each, None) for each in data or [None]) if file]


def start_today(field: forms.Field, county: County) -> None:
    """On a page that was kept, the phone moves it on to the day of the visit."""
    field.initial = county.today()
    field.widget.attrs["data-now"] = county.time_zone


def choice_field(options: list[tuple[Any, str]], *, blank: str = BLANK, **more: Any) -> forms.Field:
    return forms.ChoiceField(choices=[("", blank), *options], **more)


def fact_field(fact: Fact, measure: Measure, value: Any) -> forms.Field:
    options: dict[str, Any] = {
        "label": measure.worded(fact.label),
        "help_text": fact.help,
        "required": False,
        "initial": value,
    }
    if fact.type is bool:
        box = forms.BooleanField(**{**options, "initial": fact.default if value is None else value})
        box.widget.attrs["data-usually-ticked"] = bool(fact.default)
        return box
    if fact.is_list:
        options["initial"] = fact.written(value or [])
        widget = RowsInput(fact.columns) if fact.is_table else None
        field: forms.Field = ReadField(**options, widget=widget)
        field.read = fact.read  # type: ignore[attr-defined]
        return field
    if fact.type is str:
        return forms.CharField(max_length=300, **options)
    if fact.is_choice:
        return choice_field(fact.type.options(), **options)
    if fact.type is not Decimal:
        return {int: WholeField, date: DayField, datetime: MomentField}[fact.type](**options)
    options["initial"] = None if value is None else Decimal(value)
    if fact.is_percent:
        field = PercentField(**options)
    else:
        field = NumberField(places=6, reader=fact.read, **options)
    if fact.default is not None:
        field.widget.attrs["placeholder"] = field.prepare_value(fact.default)
    return field


def for_column(column: models.Field[Any, Any], **options: Any) -> forms.Field | None:
    """A model form's field for a column."""
    plain = column.formfield(**options)
    if plain is None:
        return None
    same = {name: getattr(plain, name) for name in ("label", "help_text", "required", "initial")}
    if isinstance(column, models.DecimalField):
        if is_fraction(column):
            return PercentField(**same)
        digits = column.max_digits - column.decimal_places
        return NumberField(places=column.decimal_places, digits=digits, **same)
    if type(column) is models.DateField:
        return DayField(**same)
    if isinstance(column, models.TextField):
        plain.widget.attrs["rows"] = 3
    if isinstance(plain, forms.ModelChoiceField):
        plain.empty_label = plain.empty_label and BLANK
    elif isinstance(plain, forms.ChoiceField):
        choices: Any = plain.choices
        plain.choices = [(key, BLANK if key == "" else label) for key, label in choices]
    return plain
