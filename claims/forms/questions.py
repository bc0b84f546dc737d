"""A claim's open questions as one form. Nothing is chosen beforehand, and any may be left."""

from collections.abc import Sequence
from typing import Any

from django import forms

from claims.answers import Reply
from claims.settling.questions import Question
from policies.models import User
from policies.provisions.basic.questions.unknowns import Typed, Unknown, Who
from policies.web.fields import DayField, NumberField
from policies.web.forms import Form


def _typed_field(typed: Typed, unknown: Unknown) -> forms.Field:
    options: dict[str, Any] = {"label": typed.label, "required": False}
    if typed is Typed.DAY:
        return DayField(initial=unknown.suggested_day, **options)
    if typed is Typed.NUMBER:
        return NumberField(places=2, digits=6, **options)
    return forms.CharField(max_length=2000, **options)


class QuestionsForm(Form):
    """Each question has a choice named by its key, and perhaps something to type, `KEY-typed`."""

    def __init__(self, questions: Sequence[Question], user: User, **options: Any) -> None:
        super().__init__(**options)
        self.unknowns = {
            question.key: question.unknown
            for question in questions
            if question.unknown.options
            and (user.is_supervisor or question.unknown.who is not Who.SUPERVISOR)
        }
        for key, unknown in self.unknowns.items():
            choices = [(option.value, option.label) for option in unknown.options]
            self.fields[key] = forms.ChoiceField(choices=choices, required=False)
            kinds = [option.typed for option in unknown.options if option.typed]
            if kinds:
                field = _typed_field(kinds[0], unknown)
                field.widget.attrs["class"] = "form-control"
                self.fields[f"{key}-typed"] = field

    def clean(self) -> dict[str, Any]:
        """To type something is to choose the answer that it goes with, if there is but one."""
        data = self.cleaned_data
        for key, unknown in self.unknowns.items():
            typed = data.get(f"{key}-typed")
            if data.get(key) or typed in (None, "", unknown.suggested_day):
                continue
            takers = [option.value for option in unknown.options if option.typed]
            if len(takers) == 1:
                data[key] = takers[0]
            else:
                self.add_error(key, "Choose the answer that this goes with.")
        return data

    def replies(self) -> dict[str, Reply]:
        data = self.cleaned_data
        found = {
            key: Reply(data[key], data.get(f"{key}-typed")) for key in self.unknowns if data[key]
        }
        if not found:
            raise forms.ValidationError("Choose an answer to at least one question that is open.")
        return found
