"""What was misreported, a late acreage report, and reasoned adjustments."""

from decimal import Decimal
from typing import Any

from django import forms

from appraisals.models import Adjustment, Evidence
from policies.book.records import PolicyFile
from policies.forms.book import LineForm
from policies.models import AcreageLine, CropType, Misreport, Practice, Unit
from policies.provisions.wording import day, trimmed
from policies.web.fields import BLANK, NumberField, UploadField, choice_field, with_blank
from policies.web.forms import Form, ModelForm, Section

from .places import place_choices, places

Kind = Adjustment.Kind
AS_REPORTED = "As reported"


def _reason(label: str) -> forms.Field:
    return forms.CharField(label=label, max_length=1000, widget=forms.Textarea({"rows": 3}))


def _whose(*, of_a_yield: bool) -> forms.Field:
    choices = Misreport.Whose.choices
    if not of_a_yield:
        choices = [(key, label) for key, label in choices if key != Misreport.Whose.INADVERTENT]
    return forms.ChoiceField(label="Whose error it was", choices=choices, widget=forms.RadioSelect)


class MisreportForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Misreport
        fields = ["approved_yield", "planted_on", "type", "practice", "whose", "reason"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        line: AcreageLine = self.instance.line
        crop = line.unit.policy.provisions
        self.fields["whose"] = _whose(of_a_yield=crop.insures_a_yield)
        if not self.instance.pk:
            del self.initial["whose"]
        for name, model in (("type", CropType), ("practice", Practice)):
            field: Any = self.fields[name]
            field.queryset = model.objects.filter(crop=crop.key).exclude(pk=getattr(line, name).pk)
            field.empty_label = f"{AS_REPORTED}: {getattr(line, name)}"
        planted = self.fields["planted_on"]
        planted.label = f"{crop.insurability.planted_label} on"
        planted.help_text = ""
        if line.planted_on:
            planted.help_text = f"If blank, {day(line.planted_on)}."
        if crop.insures_a_yield:
            determined = self.fields["approved_yield"]
            determined.label = f"Determined yield ({crop.measure.symbol} per acre)"
            determined.help_text = f"If blank, the {trimmed(line.approved_yield)} reported."
        else:
            del self.fields["approved_yield"]
        if line.prevented:
            self.remove_fields("planted_on", "type", "practice")


class UnreportedForm(LineForm):
    def __init__(self, file: PolicyFile, **options: Any) -> None:
        super().__init__(file, **options)
        self.fields.pop("ground", None)
        self.fields.pop("prevented", None)
        self.fields["acres"].label = "Determined acres"
        self.fields["whose"] = _whose(of_a_yield=False)
        self.fields["reason"] = _reason("What shows it")

    def sections(self) -> list[Section]:
        return [*super().sections(), Section("", "whose", "reason")]


class LateReportForm(Form):
    is_accepted = forms.TypedChoiceField(
        label="Decision",
        choices=[("True", "Accept the unit as determined"), ("False", "Deny liability on it")],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )
    reason = _reason("Reason")


class AdjustmentForm(Form):
    kind = forms.ChoiceField(label="It is of", choices=Kind.choices, widget=forms.RadioSelect)
    claim_kind = forms.ChoiceField(label="Claim", required=False)
    way = choice_field([("off", "Take off"), ("add", "Add")], label="Which way", required=False)
    line = forms.ChoiceField(label="Field", required=False)
    amount = NumberField(label="Dollars, at the insured's share", places=2, required=False)
    acres = NumberField(places=2, digits=6, required=False)
    clause = forms.CharField(max_length=80, help_text="Such as BP 15(c), or 10(b)(2).")
    reason = _reason("Reason, as the report will give it")
    evidence = forms.CharField(label="What shows it", max_length=300, required=False)
    exhibit = forms.ModelChoiceField(
        Evidence.objects.none(), label="A file of the unit's", empty_label=BLANK, required=False
    )
    upload = UploadField(label="Or a new photograph or PDF", required=False)

    def __init__(self, file: PolicyFile, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        self.unit = unit
        self.places = places(file, file.lines[unit.pk])
        self.choose("line", with_blank(place_choices(self.places)))
        self.choose(
            "claim_kind", [(kind.value, kind.label) for kind in file.crop.rules.claim_kinds]
        )
        exhibit: Any = self.fields["exhibit"]
        exhibit.queryset = unit.evidence.order_by("pk")
        if not exhibit.queryset:
            del self.fields["exhibit"]
            self.fields["upload"].label = "A photograph or PDF"
        for name in ("claim_kind", "way"):
            self.show_when(name, "kind", [Kind.AMOUNT, Kind.ACRES])
        self.show_when("line", "kind", [Kind.ACRES, Kind.UNINSURABLE])
        self.show_when("amount", "kind", [Kind.AMOUNT])
        self.show_when("acres", "kind", [Kind.ACRES])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("kind") in (Kind.AMOUNT, Kind.ACRES) and not data.get("way"):
            self.add_error("way", "Say whether it is added or taken off.")
        # A figure that could not be read is not in `data`, and has its own error already.
        if data.get("kind") == Kind.AMOUNT and "amount" in data and not data["amount"]:
            self.add_error("amount", "Give the dollars.")
        if data.get("kind") == Kind.ACRES and "acres" in data and not data["acres"]:
            self.add_error("acres", "Give the acres.")
        return data

    def _signed(self, name: str) -> Decimal | None:
        figure: Decimal | None = self.cleaned_data[name]
        if figure and self.cleaned_data["way"] == "off":
            return -figure
        return figure

    def adjustment(self) -> Adjustment:
        data = self.cleaned_data
        line = None
        part = None
        if data["kind"] != Kind.AMOUNT and data["line"] in self.places:
            line, part = self.places[data["line"]]
        return Adjustment(
            unit=self.unit,
            line=line,
            part=part,
            amount=self._signed("amount"),
            acres=self._signed("acres"),
            exhibit=data.get("exhibit"),
            **{name: data[name] for name in ("kind", "claim_kind", "clause", "reason", "evidence")},
        )

    def sections(self) -> list[Section]:
        return [
            Section("", "kind", "claim_kind", "line", "way", "amount", "acres"),
            Section("", "clause", "reason"),
            Section("Evidence", "evidence", "exhibit", "upload", note="Give at least one."),
        ]
