"""A whole case as forms: the elections, then one form for each type, field and lot."""

import re
from functools import cached_property
from string import ascii_uppercase
from typing import Any

from django import forms
from django.forms.formsets import INITIAL_FORM_COUNT, TOTAL_FORM_COUNT, ManagementForm
from django.http import QueryDict
from django.utils import timezone

from policies.formats.facts import as_validation_error, fact_of, facts_of, given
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
    use_required_attribute = False

    def __init__(
        self, crop: Crop, model: Any, *sources: Source, name: str = "", **options: Any
    ) -> None:
        super().__init__(**options)
        self.name = name
        self.model = model
        self.remove_fields(*(self.fields.keys() - model.model_fields.keys()))
        self.main = list(self.fields)
        self.facts = facts_of(model, *sources)
        self.ask(self.facts, crop.measure, {})
        if self.initial:
            self._keep_unticked()
        self._gather_tables()

    def _keep_unticked(self) -> None:
        """A browser sends nothing for an unticked box, which would go back to its usual value."""
        for name, field in self.fields.items():
            if isinstance(field, forms.BooleanField):
                self.initial.setdefault(name, False)

    def _gather_tables(self) -> None:
        """A table was typed a cell at a time, and its field starts from the whole of it."""
        for name, fact in self.facts.items():
            if fact.is_table:
                widget = self.fields[name].widget
                self.initial[name] = widget.value_from_datadict(self.initial, {}, name)

    def keys(self) -> dict[str, Any]:
        """What it gives the case. Blank fields and unticked boxes of its own are left out."""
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
            choices=[(plan.value, Plan(plan).label) for plan in crop.plans]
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
        if "harvest_price" in self.facts:
            self.main.append("harvest_price")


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
        self.fields["line"] = forms.ChoiceField(
            label="Field", choices=[(name, name) for name in lines]
        )
        self.fields["kind"] = forms.ChoiceField(choices=list(crop.rules.lot_kinds.items()))
        self.fields["quantity"].label = f"Quantity ({crop.measure.symbol})"
        for name in self.facts:
            if kinds := fact_of(crop.lot, name.split("__")[0]).kinds:
                self.show_when(name, self.add_prefix("kind"), kinds)

    def keys(self) -> dict[str, Any]:
        """Without the facts of other kinds of lot, which the page hides but still sends."""
        typed = super().keys()
        kept = {}
        for name, value in typed.items():
            kinds = fact_of(self.model, name).kinds
            if not kinds or typed["kind"] in kinds:
                kept[name] = value
        return kept


def _to_calculate(posted: QueryDict) -> QueryDict | None:
    """The data to check. There is none on a new page, or when a row is added or removed."""
    if not posted or "add" in posted or "remove" in posted:
        return None
    return posted


def _typed_so_far(posted: QueryDict, prefix: str) -> dict[str, Any]:
    """One form's values, by field, to show again without checking them."""
    start = f"{prefix}-"
    return {name.removeprefix(start): posted[name] for name in posted if name.startswith(start)}


class PartFormSet(forms.BaseFormSet[Any]):
    """One of a case's lists, posted under the released names and not Django's own.

    `lines` is the number of rows, and `lines0-acres` is a field of the first.
    """

    prefix: str

    def __init__(self, posted: QueryDict, prefix: str, **form_kwargs: Any) -> None:
        super().__init__(_to_calculate(posted), prefix=prefix, form_kwargs=form_kwargs)
        self.count = self._rows_wanted(posted)
        self.initial = [_typed_so_far(posted, self.add_prefix(row)) for row in range(self.count)]

    def _rows_wanted(self, posted: QueryDict) -> int:
        count = 1
        sent = posted.get(self.prefix, "")
        if re.fullmatch(r"\d\d?", sent):
            count = int(sent)
        if posted.get("add") == self.prefix:
            count += 1
        if posted.get("remove") == self.prefix:
            count -= 1
        return min(max(count, self.min_num), MOST_ROWS)

    def add_prefix(self, index: int | str) -> str:
        return f"{self.prefix}{index}"

    @cached_property
    def management_form(self) -> ManagementForm:
        """Every row counts as an initial one, so that a blank row is checked like any other."""
        form = ManagementForm({TOTAL_FORM_COUNT: self.count, INITIAL_FORM_COUNT: self.count})
        form.full_clean()
        return form

    def name_of(self, index: int) -> str:
        return str(index + 1)

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        return {**super().get_form_kwargs(index), "name": self.name_of(index or 0)}

    def names(self) -> list[str]:
        return [part.name for part in self]


class BaseTypeFormSet(PartFormSet):
    def name_of(self, index: int) -> str:
        return f"Type {index + 1}"


class BaseLineFormSet(PartFormSet):
    def name_of(self, index: int) -> str:
        return ascii_uppercase[index]


TypeFormSet: Any = forms.formset_factory(TypeTerms, BaseTypeFormSet, extra=0, min_num=1)
LineFormSet: Any = forms.formset_factory(Line, BaseLineFormSet, extra=0, min_num=1)
LotFormSet: Any = forms.formset_factory(Lot, PartFormSet, extra=0)


class Calculator:
    def __init__(self, crop: Crop, posted: QueryDict) -> None:
        self.crop = crop
        self.elections = Elections(
            crop, prefix="case", data=_to_calculate(posted), initial=_typed_so_far(posted, "case")
        )
        self.types = TypeFormSet(posted, "types", crop=crop)
        self.lines = LineFormSet(posted, "lines", crop=crop, types=self.types.names())
        self.lots = LotFormSet(posted, "production", crop=crop, lines=self.lines.names())

    def case(self) -> dict[str, Any] | None:
        """None unless the page was sent to be calculated, and every form on it is valid."""
        are_lists_valid = forms.all_valid([self.types, self.lines, self.lots])
        if not (self.elections.is_valid() and are_lists_valid):
            return None
        return {
            "crop": self.crop.key,
            **self.elections.keys(),
            "types": {terms.name: terms.keys() for terms in self.types},
            "lines": [{"id": line.name, **line.keys()} for line in self.lines],
            "production": [lot.keys() for lot in self.lots],
        }

    def absorb(self, error: CaseError) -> None:
        """Put each of the rules' objections beside the field that it is about."""
        for problem in error.problems:
            part, field = self._form_and_field(problem.field)
            part.absorb(as_validation_error(CaseError(field, problem.words)))

    def _form_and_field(self, path: str) -> tuple[Part, str]:
        """Where a key of the case, such as `lines[0].acres`, was typed."""
        parts = {f"types.{terms.name}.": terms for terms in self.types}
        parts |= {f"lines[{place}].": line for place, line in enumerate(self.lines)}
        parts |= {f"production[{place}].": lot for place, lot in enumerate(self.lots)}
        for start, part in parts.items():
            if path.startswith(start):
                return part, path.removeprefix(start)
        return self.elections, path
