"""Laying what was typed over a record that has changed since its form was opened.

The form carries the values that it started with. A field that was left alone takes what is on
file now. One that was changed on both sides is a conflict, and both values are shown.
"""

import json
from typing import Any

from django import forms
from django.http import QueryDict

from .fields import yes_or_no
from .forms import Styled

STARTED = "started"
CONFLICT = (
    "This was changed in Windrow after your form was opened, so nothing was saved. "
    "Save again to put yours in its place."
)

Posted = list[str]


def _tidy(values: list[Any]) -> Posted:
    texts = [str(value).replace("\r\n", "\n").strip() for value in values]
    return [text for text in texts if text]


def _as_posted(field: forms.Field, value: Any) -> Posted:
    if isinstance(field.widget, forms.CheckboxInput):
        if value:
            return ["on"]
        return []
    shown = field.widget.format_value(field.prepare_value(value))
    if isinstance(shown, list):
        return _tidy(shown)
    return _tidy([shown or ""])


def on_file(form: Styled) -> dict[str, Posted]:
    """The stored values that a form edits, as a browser would post them."""
    return {name: _as_posted(form.fields[name], value) for name, value in form.on_file().items()}


def _typed(form: Styled, name: str) -> Posted:
    assert isinstance(form.data, QueryDict)
    return _tidy(form.data.getlist(name))


def _in_words(field: forms.Field, values: Posted) -> str:
    if isinstance(field.widget, forms.CheckboxInput):
        return yes_or_no(values)
    labels = {str(key): str(label) for key, label in getattr(field.widget, "choices", [])}
    return ", ".join(labels.get(value, value) for value in values) or "blank"


def typed_in_words(form: Styled) -> list[str]:
    lines = []
    for field in form.visible_fields():
        if values := _typed(form, field.name):
            lines.append(f"{field.label}: {_in_words(field.field, values)}")
    return lines


def read_started(text: str) -> dict[str, Posted] | None:
    """The values that a form started with. None if it sent none that can be read."""
    try:
        return {name: _tidy(values) for name, values in json.loads(text).items()}
    except (ValueError, TypeError, AttributeError):
        return None


def merge(form: Styled, started: dict[str, Posted]) -> list[str]:
    """Take what others have changed into the form's data, and return that in words.

    Call it before the form is checked.
    """
    assert isinstance(form.data, QueryDict)
    merged = form.data.copy()
    kept = []
    conflicts = {}
    for name, stored in on_file(form).items():
        field = form.fields[name]
        typed = _typed(form, name)
        before = started.get(name, [])
        if stored in (before, typed):
            continue
        theirs = _in_words(field, stored)
        if typed == before:
            merged.setlist(name, stored)
            kept.append(f"{form[name].label}: {theirs}")
        else:
            conflicts[name] = f"You entered {_in_words(field, typed)}. On file now: {theirs}."
    form.data = merged
    if conflicts:
        form.add_error(None, CONFLICT)
    for name, both in conflicts.items():
        form.add_error(name, both)
    return kept
