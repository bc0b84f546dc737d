"""Production records, one at a time or in rows."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from appraisals.models import ProductionRecord
from appraisals.production import measure, recorded_kinds
from policies.book.records import PolicyFile
from policies.models import AcreageLine, Unit
from policies.provisions.basic.storage import STRUCTURES
from policies.web.fields import (
    DayField,
    NumberField,
    fact_field,
)
from policies.web.forms import Section

from .entries import EntryForm
from .places import place_value

WEIGHED = "weighed"
QUICK_ROWS = 12


def _pool_value(grown: AcreageLine | ProductionRecord) -> str:
    return f"{grown.type_id}-{grown.practice_id}"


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
            by_type.setdefault(_pool_value(line), []).append(line)
        # Production may be from several like fields at once. One of them stands for each pool.
        self.pools = {key: lines[0] for key, lines in by_type.items() if len(lines) > 1 or replaces}
        pooled = [(key, f"Several fields: {line.type_name}") for key, line in self.pools.items()]
        self.choose("line", self.line_choices() + pooled)
        self.choose("kind", recorded_kinds(self.crop).items())
        self.ask_lot_facts(recorded_kinds(self.crop))
        self.fields["evidence"].initial = self.crop.usual_evidence

    def blank_record(self) -> ProductionRecord:
        """A record with all but its figures."""
        data = self.cleaned_data
        if data["line"] in self.places:
            line, part = self.places[data["line"]]
            like = line
        else:
            line = None
            part = None
            like = self.pools[data["line"]]
        return ProductionRecord(
            unit=self.unit,
            line=line,
            part=part,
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
        others = [(other.pk, str(other)) for other in file.units if other.pk != unit.pk]
        self.choose("commingled_with", others)
        self.fields["quantity"].label = f"Quantity ({self.crop.measure.symbol})"
        self.expect("quantity")
        inputs = {structure.key: structure.inputs for structure in structures}
        self.input_names = self.ask_inputs("structure", inputs)
        if structures:
            for name in ("quantity", "evidence"):
                self.show_when(name, "structure", [WEIGHED])
        else:
            del self.fields["structure"]
        if len(file.units) == 1:
            del self.fields["commingled_with"]
        if replaces:
            self._start_from(replaces)

    def _start_from(self, old: ProductionRecord) -> None:
        names = ("kind", "evidence", "buyer", "quantity", "reference", "dated", "commingled_with")
        self.initial |= {name: getattr(old, name) for name in names}
        if old.line_id:
            self.initial["line"] = place_value(old.line_id, old.part_id)
        else:
            self.initial["line"] = _pool_value(old)
        self.initial["unacceptable"] = not old.acceptable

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
    """Tickets or bales from one field, a row for each. Empty rows are passed over.

    The rows are fields of this one form, and not a formset, because `form_page` takes one form's
    errors and typed values for the outbox and for the office's note of a refused entry.
    """

    def __init__(self, file: PolicyFile, unit: Unit, **options: Any) -> None:
        super().__init__(file, unit, **options)
        # A figure such as moisture differs from load to load, so it moves into the rows.
        self.row_facts = {
            name: fact
            for name, fact in self.facts.items()
            if fact.type is Decimal and "__" not in name
        }
        for name in self.row_facts:
            del self.fields[name]
            del self.facts[name]
        self.columns = ["reference", "dated", "quantity", *self.row_facts]
        for row in range(QUICK_ROWS):
            self._add_row(row)

    def _add_row(self, row: int) -> None:
        measure = self.crop.measure
        fields = {
            "reference": forms.CharField(label="Number", max_length=60, required=False),
            "dated": DayField(label="Date", required=False, widget=forms.TextInput),
            "quantity": NumberField(label=f"Quantity ({measure.symbol})", places=2, required=False),
        }
        fields |= {name: fact_field(fact, measure, None) for name, fact in self.row_facts.items()}
        for column, field in fields.items():
            field.widget.attrs["class"] = "form-control"
            field.widget.attrs["aria-label"] = f"{field.label}, row {row + 1}"
            field.help_text = ""
            self.fields[self.field_name(row, column)] = field

    def field_name(self, row: int, name: str) -> str:
        """The field that gives a row's record this value: its own cell, or one that all share."""
        if name in self.columns:
            return f"row{row}-{name}"
        return name

    def rows(self) -> Iterator[list[forms.BoundField]]:
        for row in range(QUICK_ROWS):
            yield [self[self.field_name(row, column)] for column in self.columns]

    def records(self) -> dict[int, ProductionRecord]:
        """By row."""
        records = {}
        for row in range(QUICK_ROWS):
            typed = {name: self.cleaned_data[self.field_name(row, name)] for name in self.columns}
            if any(value not in (None, "") for value in typed.values()):
                records[row] = self._record(typed)
        if not records:
            raise ValidationError("Fill in at least one row.")
        return records

    def _record(self, typed: dict[str, Any]) -> ProductionRecord:
        record = self.blank_record()
        record.reference = typed["reference"]
        record.dated = typed["dated"]
        record.quantity = typed["quantity"]
        record.facts = self.lot_facts(**{name: typed[name] for name in self.row_facts})
        return record

    def sections(self) -> list[Section]:
        usual, *rest = self.fact_sections()
        return [Section("", "line", "kind", "evidence", "buyer", *usual.fields), *rest]
