"""Inspections, acreage findings, causes of loss and the season's dates."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet

from appraisals.consents import actions_for
from appraisals.models import Action, CauseOfLoss, Finding, Inspection
from appraisals.records import FieldRecords
from policies.book.records import PolicyFile
from policies.formats.facts import fact_of, facts_asked, flattened
from policies.models import AcreageLine, CropType, Unit
from policies.provisions.basic.case import ClaimKind, Combining
from policies.provisions.basic.events import Events
from policies.provisions.basic.facts import Source
from policies.provisions.wording import percent, trimmed
from policies.web.fields import BLANK, DayField, NumberField, for_column, start_today
from policies.web.forms import Form, ModelForm, Section

SPARE_CAUSES = 2
FOR_A_CLAIM = {"led_to_replanting": ClaimKind.REPLANT, "prevented_planting": ClaimKind.PREVENTED}
IF_BLANK = {
    "replant__acres": "those appraised for it, or else all",
    "replant__appraised_per_acre": "from the replanting inspection",
    "replant__stand_percent": "from the replanting inspection",
}
OF_ANOTHER_TYPE = {"replant__approved_yield", "replant__fall_not_practical"}


def _mark_as_determined_acres(field: forms.Field, line: AcreageLine) -> None:
    """Two forms ask for them. This lets a phone show in one what is waiting from the other."""
    field.widget.attrs["data-fact"] = f"determined-acres-{line.pk}"


class InspectionForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Inspection
        fields = [
            "kind",
            "inspected_on",
            "growth_stage",
            "uninsured_causes",
            "insured_agrees",
            "narrative",
        ]

    def __init__(self, lines: list[AcreageLine], records: FieldRecords, **options: Any) -> None:
        super().__init__(**options)
        if not self.instance.pk:
            del self.initial["inspected_on"]
            start_today(self.fields["inspected_on"], self.instance.unit.policy.county)
        self.lines = {f"acres{line.pk}": line for line in lines}
        for name, line in self.lines.items():
            finding = records.findings.get(line.pk)
            acres = finding.acres if finding else None
            self.fields[name] = NumberField(
                label=f"{line}, determined acres",
                help_text=f"If blank, the {trimmed(line.acres)} reported.",
                initial=acres,
                places=2,
                digits=6,
                required=False,
            )
            _mark_as_determined_acres(self.fields[name], line)

    def on_file(self) -> dict[str, Any]:
        """A new inspection edits nothing that is stored but the determined acres."""
        stored = super().on_file()
        if self.instance.pk:
            return stored
        return {name: stored[name] for name in self.lines}

    def determined(self) -> dict[AcreageLine, Decimal | None]:
        return {line: self.cleaned_data[name] for name, line in self.lines.items()}

    def newly_determined(self) -> list[AcreageLine]:
        return [line for name, line in self.lines.items() if name in self.changed_data]

    def sections(self) -> list[Section]:
        return [
            Section("", *self.Meta.fields),
            Section("", *self.lines),
        ]


class FindingForm(ModelForm):
    replanted_on = DayField(required=False)
    ending = forms.ChoiceField(label="What ended its insurance", required=False)
    ended_on = DayField(label="On", required=False)

    class Meta(ModelForm.Meta):
        model = Finding
        fields = ["acres", "share", "action", "acted_on", "replanted_type"]

    def __init__(self, file: PolicyFile, **options: Any) -> None:
        super().__init__(**options)
        crop = file.crop
        line = self.instance.line
        self.initial |= {
            name: getattr(line, name) for name in ("replanted_on", "ending", "ended_on")
        }
        self.fields["acres"].help_text = f"If blank, the {trimmed(line.acres)} reported."
        _mark_as_determined_acres(self.fields["acres"], line)
        self.fields["share"].help_text = f"If blank, the {percent(line.share)} reported."
        endings = [(each.value, each.label) for each in crop.insurability.endings]
        self.choose("ending", [("", "Nothing yet, or the calendar date"), *endings])
        actions = dict(actions_for(crop))
        others = [(action, label) for action, label in actions.items() if action != Action.REPLANT]
        self.choose("action", [("", BLANK), *others])
        self.facts = flattened(facts_asked(crop.line, Source.FINDING), Source.FINDING)
        self.ask(self.facts, crop.measure, self.instance.facts)
        for name in self.fields.keys() & IF_BLANK.keys():
            self.fields[name].help_text = f"If blank, {IF_BLANK[name]}."
        types: Any = self.fields["replanted_type"]
        types.queryset = CropType.objects.filter(crop=crop.key).exclude(pk=line.type_id)
        if "to_type" not in fact_of(crop.line, "replant").type.model_fields:
            del self.fields["replanted_type"]
        for name in self.fields.keys() & OF_ANOTHER_TYPE:
            self.show_when(name, "replanted_type", [str(each.pk) for each in types.queryset])
        if Action.REPLANT not in actions:
            self.remove_fields("replanted_on", "not_replanted")
        if line.prevented:
            self.keep_only(["acres", "share", "second_crop"], of=list(self.fields))

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        line = self.instance.line
        self.instance.facts = self.answers(self.facts)
        line.replanted_on = data.get("replanted_on")
        line.ended_on = data.get("ended_on")
        line.ending = data.get("ending", "")
        return data

    def sections(self) -> list[Section]:
        replanted = ["replanted_on", "replanted_type"]
        replanted += [name for name in self.facts if name.startswith("replant__")]
        not_replanted = ["not_replanted", "damaged_on", "stand_percent"]
        use = ["action", "acted_on", "potential", "later_harvest", "second_crop"]
        placed = {"floor", *replanted, *not_replanted, *use}
        may_replant = self.instance.line.consents.filter(action=Action.REPLANT).exists()
        own = [name for name in self.facts if name not in placed]
        return [
            Section("", "acres", "share", *own),
            Section("End of insurance", "ending", "ended_on"),
            Section("Replanted", *replanted, folded=not may_replant),
            Section("Not replanted", *not_replanted, folded=True),
            Section("Another use, a later harvest or a second crop", *use, folded=True),
            Section("Counted at its guarantee", "floor", folded=True),
        ]


class CausesForm(Form):
    """A numbered group of fields for each cause, such as `code0` and `percent0`.

    It is one form, and not a formset, because `form_page` checks one form for another's edit.
    """

    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        stored = list(unit.causes.order_by("pk"))
        self.rows = stored + [CauseOfLoss() for _ in range(SPARE_CAUSES)]
        self.rows_in_view = max(len(stored), 1)
        claim_kinds = unit.policy.provisions.rules.claim_kinds
        self.columns = ["code", "percent", "occurred_on", "ended_on", "avoidable"]
        self.columns += [name for name, kind in FOR_A_CLAIM.items() if kind in claim_kinds]
        lines = unit.lines.order_by("pk")
        for row, cause in enumerate(self.rows):
            self._add_row(row, cause, lines)

    def _add_row(self, row: int, cause: CauseOfLoss, lines: QuerySet[AcreageLine]) -> None:
        fields = forms.fields_for_model(CauseOfLoss, self.columns, formfield_callback=for_column)
        for name, field in fields.items():
            field.required = False
            field.initial = getattr(cause, name)
            self.fields[f"{name}{row}"] = field
        if len(lines) > 1:
            damaged = list(cause.lines.order_by("pk")) if cause.pk else []
            self.fields[f"lines{row}"] = forms.ModelMultipleChoiceField(
                lines,
                label="Only on these fields",
                initial=damaged,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def _kept_rows(self) -> list[int]:
        return [row for row in range(len(self.rows)) if self.cleaned_data[f"code{row}"]]

    def causes(self) -> list[CauseOfLoss]:
        causes = []
        for row in self._kept_rows():
            cause = self.rows[row]
            for name in self.columns:
                setattr(cause, name, self.cleaned_data[f"{name}{row}"])
            causes.append(cause)
        return causes

    def damaged_fields(self) -> dict[int, list[AcreageLine]]:
        """The fields that were ticked, by each cause's place in `causes`."""
        rows = enumerate(self._kept_rows())
        return {place: list(self.cleaned_data.get(f"lines{row}", [])) for place, row in rows}

    def sections(self) -> list[Section]:
        sections = []
        for row in range(len(self.rows)):
            names = [f"{name}{row}" for name in (*self.columns, "lines")]
            sections.append(Section(f"Cause {row + 1}", *names, folded=row >= self.rows_in_view))
        return sections


class SeasonForm(Form):
    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        crop = unit.policy.provisions
        self.facts = {name: fact_of(Events, name) for name in crop.duties.season_dates()}
        self.ask(self.facts, crop.measure, unit.season)


class CombineForm(Form):
    units = forms.ModelMultipleChoiceField(
        Unit.objects.none(),
        label="Settle together with",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    because = forms.ChoiceField(
        label="Why",
        choices=[(key, label) for key, label in Combining.options() if key != Combining.CAT],
        required=False,
    )

    def __init__(self, unit: Unit, **options: Any) -> None:
        combined = list(unit.combined.order_by("number"))
        because = combined[-1].combined_because if combined else ""
        super().__init__(initial={"units": combined, "because": because}, **options)
        others = unit.policy.units.filter(structure=Unit.Structure.OPTIONAL).exclude(pk=unit.pk)
        self.fields["units"].queryset = others.order_by("number")  # type: ignore[attr-defined]
