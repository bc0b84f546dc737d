from collections.abc import Mapping
from typing import Any

from django import forms

from policies.formats.facts import Fact, as_json
from policies.models import CountyTerms
from policies.provisions.basic.case import Plan
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES
from policies.terms.county_terms import restate, value_facts
from policies.web.fields import CountyField, DayField, choice_field
from policies.web.forms import Form, ModelForm, Section

from .book import type_and_practice

IDENTITY = ("crop_year", "county", "plan", "type", "practice")
OTHER_PRICES = ("cat_amount", "option_amount")
# Special Provisions values that are read together, by how their names start.
GROUPS = {
    "Planting and replanting": ("late_planting", "replant", "spring_final"),
    "Quality": ("quality", "off_chart", "days_to_sell", "further_days"),
    "Premium": ("premium",),
}


def _sections(crop: Crop, facts: Mapping[str, Fact], *, dates_note: str = "") -> list[Section]:
    main = [*crop.rules.needed_terms(crop.editions[-1].year)]
    prices = [name for name in facts if "price" in name or name in OTHER_PRICES]
    main += [name for name in prices if name not in main]
    sections = [Section("Prices", *main), Section("Dates", *crop.date_names, note=dates_note)]
    rest = [name for name in facts if name not in main]
    for title, starts in GROUPS.items():
        sections.append(Section(title, *(name for name in rest if name.startswith(starts))))
        rest = [name for name in rest if not name.startswith(starts)]
    return [*sections, Section("Other Special Provisions", *rest)]


class TermsForm(ModelForm):
    county = CountyField()

    class Meta(ModelForm.Meta):
        model = CountyTerms
        fields = [*IDENTITY, *DATE_NAMES, "confirmed"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        row = self.instance
        self.crop = row.provisions
        type_and_practice(self, row.crop)
        self.keep_only(self.crop.date_names, of=DATE_NAMES)
        self.facts = value_facts(self.crop)
        self.ask(self.facts, self.crop.measure, row.values)
        plans = [(plan.value, Plan(plan).label) for plan in self.crop.plans]
        self.fields["plan"] = choice_field(plans, blank="Every plan", required=False)
        if row.pk:
            self.remove_fields(*IDENTITY)
        elif len(plans) == 1:
            del self.fields["plan"]
        if row.confirmed:
            del self.fields["confirmed"]

    def clean(self) -> dict[str, Any]:
        answers = self.answers(self.facts)
        restate(self.instance, {name: answers.get(name) for name in self.facts})
        return self.cleaned_data

    def sections(self) -> list[Section]:
        note = "Where one is blank, the Crop Provisions' own date applies, if they have one."
        sections = _sections(self.crop, self.facts, dates_note=note)
        return [Section("", *IDENTITY), *sections, Section("", "confirmed")]


class ManyTermsForm(Form):
    """Whatever is filled in goes to every row. What is left blank stays as it is."""

    confirmed = forms.BooleanField(
        label="Mark them checked against this year's documents", required=False
    )

    def __init__(self, crop: Crop, **options: Any) -> None:
        super().__init__(**options)
        self.crop = crop
        self.facts = value_facts(crop)
        for name in crop.date_names:
            self.fields[name] = DayField(label=DATE_NAMES[name], required=False)
        self.ask(self.facts, crop.measure, {})
        for name, fact in self.facts.items():
            if fact.type is bool:
                options = {"label": fact.label, "required": False, "blank": "Leave as it is"}
                self.fields[name] = choice_field([("yes", "Yes"), ("no", "No")], **options)

    def apply_to(self, row: CountyTerms) -> None:
        changes = {}
        for name in [*self.crop.date_names, *self.facts]:
            value = self.cleaned_data[name]
            if value in (None, ""):
                continue
            is_flag = name in self.facts and self.facts[name].type is bool
            if not is_flag:
                changes[name] = as_json(value)
            elif value == "yes":
                changes[name] = True
            else:
                changes[name] = None  # a flag that is off is not stored
        restate(row, changes)
        row.confirmed |= self.cleaned_data["confirmed"]

    def sections(self) -> list[Section]:
        return [*_sections(self.crop, self.facts), Section("", "confirmed")]
