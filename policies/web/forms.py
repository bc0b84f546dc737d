"""What every form of Windrow's has: sections, a crop's own facts, and errors from services."""

import hashlib
import json
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Layout, LayoutObject
from django import forms
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string

from policies.formats.facts import Fact, stored_value, to_store
from policies.provisions.basic.numbers import Measure

from .fields import fact_field, for_column

WHY = "why"


def _is_unusual(field: forms.BoundField) -> bool:
    """Whether it is filled in or, for a box that is usually ticked, has been unticked."""
    is_filled = field.value() not in (None, "", False, [])
    return is_filled != bool(field.field.widget.attrs.get("data-usually-ticked"))


class Section(LayoutObject):
    """Fields under a heading. A folded one opens when it holds a value or an error.

    A listed one has each label beside its field, for long labels of short answers.
    """

    def __init__(
        self, title: str, *fields: str, folded: bool = False, note: str = "", listed: bool = False
    ) -> None:
        self.title = title
        self.fields = list(fields)
        self.folded = folded
        self.note = note
        self.listed = listed

    def opens_for(self, field: forms.BoundField) -> bool:
        return bool(field.errors or _is_unusual(field))

    def render(self, form: forms.BaseForm, context: Any, **options: Any) -> str:
        self.fields = [name for name in self.fields if name in form.fields]
        if not self.fields:
            return ""
        in_use = any(self.opens_for(form[name]) for name in self.fields)
        fields = self.get_rendered_fields(form, context, **options)
        return render_to_string(
            "parts/section.html", {"section": self, "fields": fields, "in_use": in_use}
        )


class ShutSection(Section):
    """Folded, although its fields have values."""

    def opens_for(self, field: forms.BoundField) -> bool:
        return bool(field.errors)


class Styled(forms.BaseForm):
    initial: dict[str, Any]

    def sections(self) -> list[Section]:
        return [Section("", *self.fields)]

    @cached_property
    def helper(self) -> FormHelper:
        helper = FormHelper()
        helper.form_tag = False
        helper.disable_csrf = True
        helper.include_media = False
        helper.render_hidden_fields = True
        sections = self.sections()
        if not any(WHY in section.fields for section in sections):
            sections.append(Section("", WHY))
        helper.layout = Layout(*sections)
        return helper

    def ask_why(self) -> None:
        self.fields[WHY] = forms.CharField(
            label="Why it is changed, and what shows it",
            help_text="After a loss, the claim's reviewer and its report are given this.",
            max_length=300,
            required=False,
            widget=forms.Textarea({"rows": 2}),
        )

    def remove_fields(self, *names: str) -> None:
        for name in names:
            del self.fields[name]

    def keep_only(self, names: Iterable[str], *, of: Iterable[str]) -> None:
        self.remove_fields(*(set(of) - set(names)))

    def choose(self, name: str, choices: Iterable[tuple[Any, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = list(choices)

    def ask(self, facts: Mapping[str, Fact], measure: Measure, stored: Mapping[str, Any]) -> None:
        """Add a field for each of a crop's declared facts."""
        for name, fact in facts.items():
            self.fields[name] = fact_field(fact, measure, stored_value(stored, name))

    def answers(self, facts: Mapping[str, Fact]) -> dict[str, Any]:
        """What was typed for these facts, as it is stored."""
        return to_store(facts, self.cleaned_data)

    def show_when(self, name: str, control: str, values: Iterable[str]) -> None:
        """Show a field only while another has one of these values."""
        self.fields[name].widget.attrs["data-when"] = f"{control}:{' '.join(values)}"

    def expect(self, *names: str) -> None:
        """Mark fields as needed whenever shown, so that a phone with no signal can say so."""
        for name in names:
            self.fields[name].widget.attrs["data-expected"] = True

    def label_by(self, name: str, control: str, labels: Mapping[str, str]) -> None:
        """Label a field according to the value of another."""
        self.fields[name].widget.attrs |= {
            "data-label-by": control,
            "data-labels": json.dumps(labels),
        }

    def absorb(self, error: ValidationError) -> None:
        """Put a service's objections beside their fields, or on top if the form lacks the field."""
        if not hasattr(error, "error_dict"):
            self.add_error(None, ValidationError(error.error_list))
            return
        for name, errors in error.error_dict.items():
            is_shown = name in self.fields and not self.fields[name].widget.is_hidden
            beside = name if is_shown else None
            self.add_error(beside, ValidationError(errors))

    @cached_property
    def reply(self) -> dict[str, Any]:
        """What saving it has to tell the phone that sent it."""
        return {}

    def tell(self, note: str) -> None:
        """Something that the sender should know, though the form was saved."""
        self.reply.setdefault("notes", []).append(note)

    def on_file(self) -> dict[str, Any]:
        """The stored values that it edits, by field."""
        return {name: self[name].initial for name in self.fields}

    def fingerprint(self) -> str:
        """A digest of the values that the form started from, to detect another's edit."""
        start = [
            (name, str(self.get_initial_for_field(field, name)))
            for name, field in self.fields.items()
        ]
        return hashlib.sha256(repr(start).encode()).hexdigest()[:24]


class Form(Styled, forms.Form):
    pass


class ModelForm(Styled, forms.ModelForm[Any]):
    class Meta:
        formfield_callback = for_column


class ConfirmForm(Form):
    """A page with only a button."""


class ReasonForm(Form):
    reason = forms.CharField(max_length=1000, widget=forms.Textarea({"rows": 3}))
