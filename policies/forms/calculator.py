"""A whole case as forms: the elections, then one form for each type, field and lot."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils import timezone

from policies.formats.facts import (
    as_validation_error,
    fact_of,
    facts_of,
    given,
)
from policies.provisions import CaseError
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.facts import POLICY_SOURCES, Source
from policies.web.fields import DayField, NumberField, PercentField, WholeField
from policies.web.forms import Form, Section

MOST_ROWS = 20


class CaseFileForm(Form):
    case = forms.CharField(
        label="A case file's text",
        max_length=1_000_000,
        widget=forms.Textarea({"rows": 8, "spellcheck": "false"}),
    )


class Part(Form):
    """One object of a case. Its own fields are named for the case's keys."""

    more = "More"

    def __init__(self, crop: Crop, model: Any, *sources: Source, **options: Any) -> None:
        super().__init__(use_required_attribute=False, **options)
        for name in [name for name in self.fields if name not in model.model_fields]:
            del self.fields[name]
        self.model, self.main = model, list(self.fields)
        self.facts = facts_of(model, *sources)
        self.ask(self.facts, crop.measure, {})
        for name in (name for name, fact in self.facts.items() if fact.is_table):
            self.initial[name] = self.fields[name].widget.value_from_datadict(
                self.initial, {}, name
            )

    def keys(self) -> dict[str, Any]:
        own = {name: self.cleaned_data[name] for name in self.fields if name not in self.facts}
        ticked = {name: value for name, value in own.items() if value is not False}
        return {**given(ticked), **self.answers(self.facts)}

    def sections(self) -> list[Section]:
        rest = [name for name in self.fields if name not in self.main]
        return [Section("", *self.main), Section(self.more, *rest, folded=True)]


class Elections(Part):
    more = "More elections"
    crop_year = WholeField(initial=lambda: timezone.localdate().year)
    plan = forms.ChoiceField()
    coverage_level = PercentField(initial="75%", required=False)
    price_percent = PercentField(label="Price election", initial="100%", required=False)
    share = PercentField(initial="100%")
    catastrophic = forms.BooleanField(label="Catastrophic (CAT) coverage", required=False)

    def __init__(self, crop: Crop, **options: Any) -> None:
        super().__init__(crop, crop.case, *POLICY_SOURCES, **options)
        self.fields["plan"] = forms.ChoiceField(
            choices=[(p.value, Plan(p).label) for p in crop.plans]
        )
        if not crop.insures_a_yield:
            del self.fields["price_percent"]


class TypeTerms(Part):
    more = "More county terms"
    final_planting_date = DayField(required=False, help_text="Only if a field was planted late.")
    late_planting_days = WholeField(label="Late planting period (days)", required=False)
    end_of_insurance_date = DayField(required=False, help_text="Only for a quality statement.")
    irrigated = forms.BooleanField(required=False)
    rapeseed = forms.BooleanField(required=False)
    contract_filled = forms.BooleanField(label="Processor contract filled", required=False)

    def __init__(self, crop: Crop, **options: Any) -> None:
        super().__init__(crop, crop.terms, Source.TERMS, **options)
        self.main = [*crop.rules.needed_terms(crop.editions[0].year)]
        self.main += [name for name in self.facts if name == "harvest_price"]


class Line(Part):
    more = "More about this field"
    type = forms.ChoiceField()
    acres = NumberField(places=2)
    approved_yield = NumberField(places=2)
    reported_acres = NumberField(places=2, required=False, help_text="If they differ.")
    planted = DayField(label="Planted on", required=False)
    prevented = forms.BooleanField(label="Prevented from being planted", required=False)

    def __init__(self, crop: Crop, types: list[str], **options: Any) -> None:
        super().__init__(
            crop, crop.line, Source.ACREAGE, Source.FINDING, Source.PREVENTION, **options
        )
        self.fields["type"] = forms.ChoiceField(choices=[(name, name) for name in types])
        if crop.insures_a_yield:
            self.fields["approved_yield"].label = f"Approved yield ({crop.measure.symbol} per acre)"
        if ClaimKind.PREVENTED not in crop.rules.claim_kinds:
            del self.fields["prevented"]


class Lot(Part):
    more = "Price, moisture and quality"
    line = forms.ChoiceField()
    kind = forms.ChoiceField()
    quantity = NumberField(places=2, digits=11)

    def __init__(self, crop: Crop, lines: list[str], **options: Any) -> None:
        super().__init__(crop, crop.lot, Source.LOT, **options)
        self.fields["line"] = forms.ChoiceField(label="Field", choices=[(e, e) for e in lines])
        self.fields["kind"] = forms.ChoiceField(choices=list(crop.rules.lot_kinds.items()))
        self.fields["quantity"].label = f"Quantity ({crop.measure.symbol})"
        for name in self.facts:
            if kinds := fact_of(crop.lot, name.split("__")[0]).kinds:
                self.show_when(name, self.add_prefix("kind"), kinds)

    def keys(self) -> dict[str, Any]:
        keys = super().keys()
        model = self.model
        kinds = {name: fact_of(model, name).kinds for name in keys}
        return {k: v for k, v in keys.items() if not kinds[k] or keys["kind"] in kinds[k]}


class Calculator:
    def __init__(self, crop: Crop, data: QueryDict | None) -> None:
        self.crop = crop
        self.data = data
        self.counts = {name: self._count(name) for name in ("types", "lines", "production")}
        type_names = [f"Type {place}" for place in range(1, self.counts["types"] + 1)]
        line_names = [chr(ord("A") + place) for place in range(self.counts["lines"])]
        self.elections = Elections(crop, **self._binding("case"))
        self.types = {
            name: TypeTerms(crop, **self._binding(f"types{place}"))
            for place, name in enumerate(type_names)
        }
        self.lines = {
            name: Line(crop, type_names, **self._binding(f"lines{place}"))
            for place, name in enumerate(line_names)
        }
        self.lots = [
            Lot(crop, line_names, **self._binding(f"production{place}"))
            for place in range(self.counts["production"])
        ]

    @property
    def _is_rearranging(self) -> bool:
        return bool(self.data and ("add" in self.data or "remove" in self.data))

    def _count(self, name: str) -> int:
        data: Any = self.data or {}
        count = int(data[name]) if re.fullmatch(r"\d\d?", data.get(name, "")) else 1
        count += (data.get("add") == name) - (data.get("remove") == name)
        return min(max(count, 0 if name == "production" else 1), MOST_ROWS)

    def _binding(self, prefix: str) -> dict[str, Any]:
        if self.data and not self._is_rearranging:
            return {"prefix": prefix, "data": self.data}
        typed = self.data.items() if self.data else []
        initial = {k.split("-", 1)[1]: v for k, v in typed if k.startswith(f"{prefix}-")}
        return {"prefix": prefix, "initial": initial}

    def case(self) -> dict[str, Any] | None:
        parts = [self.elections, *self.types.values(), *self.lines.values(), *self.lots]
        if not all([part.is_valid() for part in parts]):  # noqa: C419 - every part shows its errors
            return None
        return {
            "crop": self.crop.key,
            **self.elections.keys(),
            "types": {name: part.keys() for name, part in self.types.items()},
            "lines": [{"id": name, **part.keys()} for name, part in self.lines.items()],
            "production": [part.keys() for part in self.lots],
        }

    def absorb(self, error: CaseError) -> None:
        parts: dict[str, Part] = {f"types.{name}.": part for name, part in self.types.items()}
        parts |= {f"lines[{place}].": part for place, part in enumerate(self.lines.values())}
        parts |= {f"production[{place}].": part for place, part in enumerate(self.lots)}
        for problem in error.problems:
            prefix = next((each for each in parts if problem.field.startswith(each)), "")
            own: ValidationError = as_validation_error(
                CaseError(problem.field.removeprefix(prefix), problem.words)
            )
            parts.get(prefix, self.elections).absorb(own)
