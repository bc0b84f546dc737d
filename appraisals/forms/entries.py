"""Appraisals and production records."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from appraisals.inspections import APPRAISED_KINDS, known_input
from appraisals.models import Appraisal, Inspection, ProductionRecord
from appraisals.production import measure, recorded_kinds
from policies.book.records import PolicyFile
from policies.formats.facts import Fact, fact_of, facts_asked, flattened
from policies.models import AcreageLine, Unit
from policies.provisions.basic.facts import Source
from policies.provisions.basic.sampling import STAND, Input
from policies.provisions.basic.storage import STRUCTURES
from policies.provisions.basic.story import Relation
from policies.provisions.wording import trimmed
from policies.web.fields import (
    BLANK,
    DayField,
    NumberField,
    NumberListField,
    choice_field,
    fact_field,
    start_today,
)
from policies.web.forms import Form, Section

from .evidence import PhotographFields
from .measuring import read_pins
from .places import find_waiting_part, place_value, places

ELSEWHERE = "elsewhere"
WEIGHED = "weighed"
QUICK_ROWS = 12
THE_REST = "the rest, outside its parts"


class EntryForm(Form):
    """The crop's own facts of a lot, each shown only for the kinds that it applies to."""

    def __init__(self, file: PolicyFile, unit: Unit, replaces: Any = None, **options: Any) -> None:
        super().__init__(**options)
        self.file = file
        self.unit = unit
        self.crop = file.crop
        self.lines = {str(e.pk): e for e in file.lines[unit.pk] if not e.prevented}
        self.places = places(file, self.lines.values())
        find_waiting_part(self, self.places)
        self.stored = replaces.facts if replaces else {}
        if replaces:
            self.fields["reason"] = forms.CharField(label="What was wrong", max_length=1000)

    def line_choices(self) -> list[tuple[str, str]]:
        choices = [(value, place.label) for value, place in self.places.items()]
        if len(choices) == 1:
            return choices
        return [("", BLANK), *choices]

    def ask_lot_facts(self, kinds: Iterable[str]) -> None:
        self.facts_by_kind = {
            kind: flattened(facts_asked(self.crop.lot, Source.LOT, kind), Source.LOT)
            for kind in kinds
        }
        self.facts: dict[str, Fact] = {}
        for facts in self.facts_by_kind.values():
            self.facts |= facts
        self.ask(self.facts, self.crop.measure, self.stored)
        for name in self.facts:
            self.show_when(
                name, "kind", [k for k, facts in self.facts_by_kind.items() if name in facts]
            )

    def ask_inputs(
        self, control: str, inputs_by_choice: Mapping[str, Iterable[Input]]
    ) -> list[str]:
        used_by: dict[str, list[str]] = {}
        for choice, inputs in inputs_by_choice.items():
            for wanted in inputs:
                name = f"input_{wanted.name}"
                self.fields.setdefault(
                    name, NumberField(label=wanted.label, required=False, digits=7)
                )
                used_by.setdefault(name, []).append(choice)
        for name, choices in used_by.items():
            self.show_when(name, control, choices)
        return list(used_by)

    def inputs(self) -> dict[str, Decimal | None]:
        data = self.cleaned_data
        return {
            name.removeprefix("input_"): data[name] for name in data if name.startswith("input_")
        }

    def lot_facts(self) -> dict[str, Any]:
        return self.answers(self.facts_by_kind[self.cleaned_data["kind"]])

    def fact_sections(self) -> list[Section]:
        """Figures stay in view. Exceptions, and any group of facts, are folded away."""
        plain = {name: fact for name, fact in self.facts.items() if "__" not in name}
        usual = [
            name for name, fact in plain.items() if fact.type in (Decimal, int) or fact.is_choice
        ]
        groups = dict.fromkeys(name.split("__")[0] for name in self.facts if "__" in name)
        return [
            Section("", *usual),
            Section("Condition", *(name for name in plain if name not in usual), folded=True),
            *(
                Section(
                    fact_of(self.crop.lot, group).label,
                    *(name for name in self.facts if name.startswith(f"{group}__")),
                    folded=True,
                )
                for group in groups
            ),
        ]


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
    samples = NumberListField(
        required=False,
    )
    pins = forms.CharField(required=False, widget=forms.HiddenInput)
    why_few_samples = forms.CharField(label="Why", max_length=300, required=False)
    per_acre = NumberField(places=2, required=False)
    source = forms.CharField(label="Source of the figure", max_length=200, required=False)

    def __init__(
        self, file: PolicyFile, unit: Unit, replaces: Appraisal | None = None, **options: Any
    ) -> None:
        super().__init__(file, unit, replaces, **options)
        crop = self.crop
        methods = self.crop.appraisal_methods
        labels = {**crop.rules.lot_kinds, "appraised": "Production left in the field"}
        kinds = {kind: labels[kind] for kind in APPRAISED_KINDS if kind in labels}
        self.choose("line", self.line_choices())
        self.fields["line"].widget.attrs["data-rest"] = THE_REST
        self.choose("kind", kinds.items())
        self.choose(
            "method", [*((m.key, m.name) for m in methods), (ELSEWHERE, "Worked out elsewhere")]
        )
        self.fields["per_acre"].label = f"Appraised per acre ({crop.measure.symbol})"
        start_today(self.fields["inspected_on"], unit.policy.county)
        if self.initial.get("inspection") == Inspection.Kind.REPLANTING and STAND in methods:
            self.initial.setdefault("method", STAND.key)
        labels = {method.key: method.sample_label for method in methods}
        self.label_by("samples", "method", labels)
        self.input_names = self.ask_inputs(
            "method", {method.key: method.inputs for method in methods}
        )
        self._offer_known_inputs()
        self.expect("samples", "per_acre", "source")
        self.ask_lot_facts(["appraised", *(["unmarketable"] if "unmarketable" in kinds else [])])
        self.facts_by_kind["uninsured"] = {}
        self.show_when("samples", "method", [method.key for method in methods])
        for name in ("per_acre", "source"):
            self.show_when(name, "method", [ELSEWHERE])
        self.show_when("relation", "kind", sorted(kinds.keys() - {"appraised"}))
        if replaces:
            self._start_from(replaces)

    def line_choices(self) -> list[tuple[str, str]]:
        """Unless its acres are given, an appraisal of a divided field leaves out the parts."""
        of_the_rest = {
            key: f"{line.label}: {THE_REST}"
            for key, line in self.lines.items()
            if self.file.parts[line.pk]
        }
        return [(key, of_the_rest.get(key, label)) for key, label in super().line_choices()]

    def _offer_known_inputs(self) -> None:
        for wanted in (each for method in self.crop.appraisal_methods for each in method.inputs):
            known = {known_input(self.file, line, wanted) for line in self.lines.values()}
            if known and None not in known:
                shown = trimmed(known.pop() or Decimal(0)) if len(known) == 1 else "what is on file"
                self.fields[f"input_{wanted.name}"].help_text = f"If blank, {shown}."
            else:
                self.expect(f"input_{wanted.name}")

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
        return Appraisal(
            line=line,
            part=part,
            relation="" if data["kind"] == "appraised" else data["relation"],
            method="" if data["method"] == ELSEWHERE else data["method"],
            samples=data["samples"] or [],
            pins=read_pins(data["pins"], len(data["samples"] or [])),
            inputs=self.inputs(),
            facts=self.lot_facts(),
            **{
                n: data[n]
                for n in ("kind", "subfield", "acres", "per_acre", "source", "why_few_samples")
            },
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


class RecordForm(EntryForm):
    """What one production record and a batch of them have in common."""

    line = forms.ChoiceField(label="From")
    kind = forms.ChoiceField()
    evidence = forms.ChoiceField(choices=ProductionRecord.Proof.choices)
    buyer = forms.CharField(label="Buyer, gin or warehouse", max_length=150, required=False)

    def __init__(self, file: PolicyFile, unit: Unit, replaces: Any = None, **options: Any) -> None:
        super().__init__(file, unit, replaces, **options)
        by_type: dict[str, list[AcreageLine]] = {}
        for line in self.lines.values():
            by_type.setdefault(f"{line.type_id}-{line.practice_id}", []).append(line)
        self.pools = {key: lines[0] for key, lines in by_type.items() if len(lines) > 1 or replaces}
        pooled = [(key, f"Several fields: {line.type_name}") for key, line in self.pools.items()]
        self.choose("line", self.line_choices() + pooled)
        self.choose("kind", recorded_kinds(self.crop).items())
        self.ask_lot_facts(recorded_kinds(self.crop))
        self.fields["evidence"].initial = self.crop.usual_evidence

    def blank_record(self) -> ProductionRecord:
        data = self.cleaned_data
        place = self.places.get(data["line"])
        like = place.line if place else self.pools[data["line"]]
        return ProductionRecord(
            unit=self.unit,
            line=place.line if place else None,
            part=place.part if place else None,
            type=like.type,
            practice=like.practice,
            **{name: data[name] for name in ("kind", "evidence", "buyer")},
        )


class ProductionForm(RecordForm):
    structure = forms.ChoiceField(label="Quantity is", required=False)
    quantity = NumberField(places=2, required=False)
    reference = forms.CharField(label="Ticket, sheet or bale number", max_length=60, required=False)
    dated = DayField(label="Date", required=False)
    unacceptable = forms.BooleanField(
        label="The records are not acceptable, so the field counts at its guarantee", required=False
    )
    commingled_with = forms.TypedMultipleChoiceField(
        label="Commingled with the production of",
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, file: PolicyFile, unit: Unit, replaces: Any = None, **options: Any) -> None:
        super().__init__(file, unit, replaces, **options)
        structures = [STRUCTURES[key] for key in self.crop.storage]
        measured = [(each.key, f"Measured: {each.name.lower()}") for each in structures]
        self.choose("structure", [(WEIGHED, "Weighed or counted"), *measured])
        self.choose("commingled_with", [(e.pk, str(e)) for e in file.units if e.pk != unit.pk])
        self.fields["quantity"].label = f"Quantity ({self.crop.measure.symbol})"
        self.expect("quantity")
        self.input_names = self.ask_inputs("structure", {e.key: e.inputs for e in structures})
        if structures:
            for name in ("quantity", "evidence"):
                self.show_when(name, "structure", [WEIGHED])
        else:
            del self.fields["structure"]
        if len(file.units) == 1:
            del self.fields["commingled_with"]
        if replaces:
            names = (
                "kind",
                "evidence",
                "buyer",
                "quantity",
                "reference",
                "dated",
                "commingled_with",
            )
            self.initial |= {name: getattr(replaces, name) for name in names}
            pool = f"{replaces.type_id}-{replaces.practice_id}"
            self.initial["line"] = (
                place_value(replaces.line_id, replaces.part_id) if replaces.line_id else pool
            )
            self.initial["unacceptable"] = not replaces.acceptable

    def record(self) -> ProductionRecord:
        data = self.cleaned_data
        record = self.blank_record()
        record.quantity = data["quantity"]
        record.reference = data["reference"]
        record.dated = data["dated"]
        record.acceptable = not data["unacceptable"]
        record.facts = self.lot_facts()
        record.commingled_with = sorted(data.get("commingled_with", []))
        if data.get("structure") in STRUCTURES:
            measure(self.crop, record, data["structure"], self.inputs())
        return record

    def sections(self) -> list[Section]:
        usual, *rest = self.fact_sections()
        return [
            Section(
                "",
                "reason",
                "line",
                "kind",
                "structure",
                "quantity",
                *self.input_names,
                *usual.fields,
            ),
            Section("Record", "evidence", "reference", "buyer", "dated"),
            *rest,
            Section("Commingled or not acceptable", "commingled_with", "unacceptable", folded=True),
        ]


class ManyRecordsForm(RecordForm):
    """Tickets or bales from one field, a row for each. Empty rows are passed over."""

    def __init__(self, file: PolicyFile, unit: Unit, **options: Any) -> None:
        super().__init__(file, unit, **options)
        self.by_row = {n: f for n, f in self.facts.items() if f.type is Decimal and "__" not in n}
        self.columns = ["reference", "dated", "quantity", *self.by_row]
        for name in self.by_row:
            del self.fields[name], self.facts[name]
        for row in range(QUICK_ROWS):
            fields = {
                "reference": forms.CharField(label="Number", max_length=60, required=False),
                "dated": DayField(label="Date", required=False, widget=forms.TextInput),
                "quantity": NumberField(
                    label=f"Quantity ({self.crop.measure.symbol})", places=2, required=False
                ),
                **{name: fact_field(f, self.crop.measure, None) for name, f in self.by_row.items()},
            }
            for name, field in fields.items():
                field.widget.attrs |= {
                    "class": "form-control",
                    "aria-label": f"{field.label}, row {row + 1}",
                }
                field.help_text = ""
                self.fields[f"row{row}-{name}"] = field

    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"row{row}-{name}"] for name in self.columns] for row in range(QUICK_ROWS)]

    def records(self) -> dict[int, ProductionRecord]:
        found = {}
        for row in range(QUICK_ROWS):
            typed = {name: self.cleaned_data[f"row{row}-{name}"] for name in self.columns}
            if any(value not in (None, "") for value in typed.values()):
                self.cleaned_data |= {name: typed[name] for name in self.by_row}
                found[row] = record = self.blank_record()
                record.facts = self.lot_facts()
                for name in ("reference", "dated", "quantity"):
                    setattr(record, name, typed[name])
        if not found:
            raise ValidationError("Fill in at least one row.")
        return found

    def sections(self) -> list[Section]:
        usual, *rest = self.fact_sections()
        return [Section("", "line", "kind", "evidence", "buyer", *usual.fields), *rest]
