"""One of a county's own conditions, written as a question with an effect."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import slugify

from policies.formats.facts import as_json
from policies.models import CountyTerms
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.conditions import Effect
from policies.provisions.basic.facts import YesNo
from policies.terms import conditions
from policies.web.fields import choice_field, fact_field
from policies.web.forms import Form, Section

LONGEST_NAME = 30
BLANKS: tuple[object, ...] = (None, "", [])
# A code that starts with U is of a cause that is never insured.
INSURED_CAUSES = [
    (code, cause.name) for code, cause in CAUSES.items() if cause.peril and code < "U"
]


class ConditionForm(Form):
    name = forms.CharField(
        label="Short name",
        max_length=LONGEST_NAME,
        help_text="Such as clubroot. Answers are kept under it, and imports use it.",
    )
    question = forms.CharField(
        label="The question, as it is asked of each field",
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Such as: Has clubroot been found on this land?",
    )
    applies_if = forms.ChoiceField(label="It applies if the answer is", choices=YesNo.options())
    effect = choice_field(Effect.options(), label="What it then does")
    words = forms.CharField(
        label="The reason, as the report prints it",
        max_length=2000,
        widget=forms.Textarea({"rows": 2}),
        help_text="It ends a sentence about the field. Such as: clubroot has been found on it",
    )
    causes = forms.MultipleChoiceField(
        label="The causes that are not insured",
        choices=INSURED_CAUSES,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    everywhere = forms.BooleanField(
        label="For every type and practice of the crop in this county", required=False
    )

    def __init__(self, row: CountyTerms, stored: dict[str, str] | None, **options: Any) -> None:
        super().__init__(initial=stored, **options)
        self.row = row
        self.crop = row.provisions
        self.stored = stored
        self.settable = conditions.settable(self.crop)
        effect = self.initial.get("effect", "")
        detail = self.initial.get("detail", "")
        terms = {}
        if effect == Effect.OTHER_TERMS:
            terms = conditions.read_terms(self.crop, detail)
        if effect == Effect.CAUSE_UNINSURED:
            self.initial = {**self.initial, "causes": detail.replace("|", " ").split()}
        self.show_when("causes", "effect", [Effect.CAUSE_UNINSURED])
        for name, fact in self.settable.items():
            self.fields[name] = fact_field(fact, self.crop.measure, terms.get(name))
            self.show_when(name, "effect", [Effect.OTHER_TERMS])
        self.fields["name"].disabled = bool(stored)

    def clean_name(self) -> str:
        name = slugify(self.cleaned_data["name"]).replace("-", "_")
        if not name[:1].isalpha():
            raise ValidationError("Start it with a letter.")
        taken = {each["name"] for each in self.row.values.get(conditions.KEY, ())}
        if not self.stored and name in {*taken, *self.crop.insurability.liftable}:
            raise ValidationError("That name is in use.")
        return name

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        self.detail = ""
        if data.get("effect") == Effect.CAUSE_UNINSURED:
            self.detail = " ".join(data.get("causes", ()))
            if not self.detail:
                self.add_error("causes", "Tick at least one.")
        if data.get("effect") == Effect.OTHER_TERMS:
            self.detail = conditions.write_terms(self.crop, self._terms_given())
            if not self.detail and not self.errors:
                self.add_error("effect", "Give at least one of the terms below.")
        return data

    def _terms_given(self) -> dict[str, Any]:
        given = {}
        for name in self.settable:
            value = self.cleaned_data.get(name)
            if value is not False and value not in BLANKS:
                given[name] = as_json(value)
        return given

    def condition(self) -> dict[str, str]:
        names = ("name", "question", "applies_if", "effect", "words")
        said = {name: self.cleaned_data[name] for name in names}
        if self.detail:
            return {**said, "detail": self.detail}
        return said

    def sections(self) -> list[Section]:
        return [
            Section("", "name", "question", "applies_if", "effect", "causes"),
            Section("The terms that then apply", *self.settable),
            Section("", "words", "everywhere"),
        ]
