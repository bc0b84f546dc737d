"""What the forms of appraisals and of production records share."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms

from policies.book.records import PolicyFile
from policies.formats.facts import Fact, fact_of, facts_asked, flattened, to_store
from policies.models import Unit
from policies.provisions.basic.facts import Source
from policies.provisions.basic.sampling import Input
from policies.web.fields import (
    NumberField,
    with_blank,
)
from policies.web.forms import Form, Section

from .places import find_waiting_part, place_choices, places


class EntryForm(Form):
    """The crop's own facts of a lot, each shown only for the kinds that it applies to."""

    def __init__(self, file: PolicyFile, unit: Unit, replaces: Any = None, **options: Any) -> None:
        super().__init__(**options)
        self.file = file
        self.unit = unit
        self.crop = file.crop
        self.lines = {str(line.pk): line for line in file.lines[unit.pk] if not line.prevented}
        self.places = places(file, self.lines.values())
        find_waiting_part(self, self.places)
        self.stored = replaces.facts if replaces else {}
        if replaces:
            self.fields["reason"] = forms.CharField(label="What was wrong", max_length=1000)

    def line_choices(self) -> list[tuple[str, str]]:
        return with_blank(place_choices(self.places))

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
            kinds_with_it = [kind for kind, facts in self.facts_by_kind.items() if name in facts]
            self.show_when(name, "kind", kinds_with_it)

    def ask_inputs(
        self, control: str, inputs_by_choice: Mapping[str, Iterable[Input]]
    ) -> list[str]:
        """Add the figures that each choice of `control` needs, and return their fields' names."""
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

    def lot_facts(self, **typed_apart: Any) -> dict[str, Any]:
        """Those of the chosen kind, as they are stored. A row of a batch brings some of its own."""
        facts = self.facts_by_kind[self.cleaned_data["kind"]]
        return to_store(facts, {**self.cleaned_data, **typed_apart})

    def fact_sections(self) -> list[Section]:
        """Figures stay in view. Exceptions, and any group of facts, are folded away."""
        usual = []
        exceptions = []
        groups: dict[str, list[str]] = {}
        for name, fact in self.facts.items():
            if "__" in name:
                group = name.partition("__")[0]
                groups.setdefault(group, []).append(name)
            elif fact.type in (Decimal, int) or fact.is_choice:
                usual.append(name)
            else:
                exceptions.append(name)
        sections = [Section("", *usual), Section("Condition", *exceptions, folded=True)]
        for group, names in groups.items():
            sections.append(Section(fact_of(self.crop.lot, group).label, *names, folded=True))
        return sections
