"""An appraisal, from its samples or from a figure that was worked out elsewhere."""

import json
from decimal import Decimal
from typing import Any

from django import forms

from appraisals.inspections import APPRAISED_KINDS, known_input
from appraisals.models import Appraisal, Inspection
from policies.book.records import PolicyFile
from policies.models import Unit
from policies.provisions.basic.sampling import STAND, Input
from policies.provisions.basic.story import Relation
from policies.provisions.wording import trimmed
from policies.web.fields import (
    DayField,
    NumberField,
    NumberListField,
    choice_field,
    start_today,
)
from policies.web.forms import Section

from .entries import EntryForm
from .evidence import PhotographFields
from .measuring import read_pins
from .places import place_value

ELSEWHERE = "elsewhere"
THE_REST = "the rest, outside its parts"


class AppraisalForm(PhotographFields, EntryForm):
    line = forms.ChoiceField(label="Field")
    inspection = forms.ChoiceField(choices=Inspection.Kind.choices)
    inspected_on = DayField()
    kind = forms.ChoiceField(label="What is appraised")
    relation = choice_field(
        Relation.options(),
        label="Beside an earlier appraisal, it is",
        required=False,
        help_text="If blank, you are asked when it matters.",
    )
    subfield = forms.CharField(max_length=30, required=False)
    acres = NumberField(
        places=2, required=False, help_text="If blank, the rest of the field, outside any parts."
    )
    method = forms.ChoiceField()
    samples = NumberListField(required=False)
    pins = forms.CharField(required=False, widget=forms.HiddenInput)
    why_few_samples = forms.CharField(label="Why", max_length=300, required=False)
    per_acre = NumberField(places=2, required=False)
    source = forms.CharField(label="Source of the figure", max_length=200, required=False)

    def __init__(
        self, file: PolicyFile, unit: Unit, replaces: Appraisal | None = None, **options: Any
    ) -> None:
        super().__init__(file, unit, replaces, **options)
        self.choose("line", self.line_choices())
        self.fields["line"].widget.attrs["data-rest"] = THE_REST
        start_today(self.fields["inspected_on"], unit.policy.county)
        self._offer_methods()
        self._offer_kinds()
        if replaces:
            self._start_from(replaces)

    def _offer_methods(self) -> None:
        methods = self.crop.appraisal_methods
        names = {method.key: method.name for method in methods}
        self.choose("method", [*names.items(), (ELSEWHERE, "Worked out elsewhere")])
        if self.initial.get("inspection") == Inspection.Kind.REPLANTING and STAND in methods:
            self.initial.setdefault("method", STAND.key)
        self.label_by("samples", "method", {method.key: method.sample_label for method in methods})
        inputs = {method.key: method.inputs for method in methods}
        self.input_names = self.ask_inputs("method", inputs)
        for method in methods:
            for wanted in method.inputs:
                self._offer_known_input(wanted)
        self.fields["per_acre"].label = f"Appraised per acre ({self.crop.measure.symbol})"
        self.expect("samples", "per_acre", "source")
        self.show_when("samples", "method", names)
        for name in ("per_acre", "source"):
            self.show_when(name, "method", [ELSEWHERE])

    def _offer_kinds(self) -> None:
        labels = {**self.crop.rules.lot_kinds, "appraised": "Production left in the field"}
        kinds = {kind: labels[kind] for kind in APPRAISED_KINDS if kind in labels}
        self.choose("kind", kinds.items())
        self.ask_lot_facts(kind for kind in kinds if kind != "uninsured")
        self.facts_by_kind["uninsured"] = {}
        self.show_when("relation", "kind", sorted(kinds.keys() - {"appraised"}))

    def line_choices(self) -> list[tuple[str, str]]:
        """Unless its acres are given, an appraisal of a divided field leaves out the parts."""
        of_the_rest = {
            key: f"{line.label}: {THE_REST}"
            for key, line in self.lines.items()
            if self.file.parts[line.pk]
        }
        return [(key, of_the_rest.get(key, label)) for key, label in super().line_choices()]

    def _offer_known_input(self, wanted: Input) -> None:
        """An input may be left blank if it is on file for every field."""
        name = f"input_{wanted.name}"
        known = {known_input(self.file, line, wanted) for line in self.lines.values()}
        if not known or None in known:
            self.expect(name)
        elif len(known) == 1:
            self.fields[name].help_text = f"If blank, {trimmed(known.pop() or Decimal(0))}."
        else:
            self.fields[name].help_text = "If blank, what is on file."

    def _start_from(self, old: Appraisal) -> None:
        names = ("kind", "relation", "subfield", "acres", "why_few_samples", "per_acre", "source")
        self.initial |= {name: getattr(old, name) for name in names}
        self.initial |= {f"input_{name}": value for name, value in old.inputs.items()}
        self.initial |= {
            "line": place_value(old.line_id, old.part_id),
            "method": old.method or ELSEWHERE,
            "samples": " ".join(old.samples),
            "pins": json.dumps(old.pins),
            "inspection": old.inspection.kind,
            "inspected_on": old.inspection.inspected_on,
        }
        del self.fields["inspected_on"].widget.attrs["data-now"]

    def appraisal(self) -> Appraisal:
        data = self.cleaned_data
        line, part = self.places[data["line"]]
        relation = "" if data["kind"] == "appraised" else data["relation"]
        method = "" if data["method"] == ELSEWHERE else data["method"]
        samples = data["samples"] or []
        as_typed = ("kind", "subfield", "acres", "per_acre", "source", "why_few_samples")
        return Appraisal(
            line=line,
            part=part,
            relation=relation,
            method=method,
            samples=samples,
            pins=read_pins(data["pins"], len(samples)),
            inputs=self.inputs(),
            facts=self.lot_facts(),
            **{name: data[name] for name in as_typed},
        )

    def sections(self) -> list[Section]:
        return [
            Section("", "reason", "line", "inspection", "inspected_on", "kind", "relation"),
            Section("Only part of the field", "subfield", "acres", folded=True),
            Section(
                "Samples",
                "method",
                "samples",
                *self.input_names,
                "per_acre",
                "source",
            ),
            Section("Fewer samples than suggested", "why_few_samples", folded=True),
            *self.fact_sections(),
            Section("", "uploads"),
        ]
