"""An event in a field's story, and a part of a field."""

from typing import Any

from django import forms

from appraisals.events import OF_A_UNIT
from policies.book.records import PolicyFile
from policies.formats.facts import facts_asked
from policies.models import FieldEvent, FieldPart, Unit
from policies.provisions.basic.facts import Source
from policies.provisions.basic.story import OF_A_CUTTING, EventKind
from policies.web.fields import BLANK, DayField, NumberField
from policies.web.forms import Form, ModelForm, Section

from .places import find_waiting_part, place_choices, places

ALL_FIELDS = "all"


class EventForm(Form):
    kind = forms.ChoiceField(label="What happened")
    line = forms.ChoiceField(label="Where")
    on = DayField()
    cutting = forms.IntegerField(
        min_value=1, max_value=15, required=False, help_text="1 for the year's first."
    )
    acres = NumberField(places=2, digits=6, required=False)
    name = forms.CharField(label="Name of the part", max_length=30, required=False)

    def __init__(self, file: PolicyFile, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        self.unit = unit
        self.places = places(file, file.lines[unit.pk])
        find_waiting_part(self, self.places)
        self.fields["name"].widget.attrs["data-names-a-part"] = True
        labels = file.crop.event_labels
        self.choose("kind", [("", BLANK), *((kind.value, label) for kind, label in labels.items())])
        choices = place_choices(self.places)
        if len(file.lines[unit.pk]) > 1:
            choices = [("", BLANK), (ALL_FIELDS, "Every planted field"), *choices]
        self.choose("line", choices)
        self.show_when("cutting", "kind", OF_A_CUTTING)
        if EventKind.CUT not in labels:
            del self.fields["cutting"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        place = self.places.get(data.get("line", ""))
        if data.get("acres") is not None and "line" in data and (not place or place.part):
            self.add_error("acres", "To divide a field, choose the whole of that one field above.")
        if data.get("name") and data.get("acres") is None and "acres" not in self.errors:
            self.add_error("acres", "Give the part's acres.")
        return data

    def new_part(self) -> FieldPart | None:
        data = self.cleaned_data
        if data["acres"] is None:
            return None
        return FieldPart(
            line=self.places[data["line"]].line, name=data["name"], acres=data["acres"]
        )

    def events(self, new_part: FieldPart | None) -> list[FieldEvent]:
        """One event, or one for each planted field if its kind cannot be said of a whole unit."""
        data = self.cleaned_data
        told = {
            "unit": self.unit,
            "kind": data["kind"],
            "on": data["on"],
            "cutting": data.get("cutting"),
        }
        if place := self.places.get(data["line"]):
            return [FieldEvent(line=place.line, part=new_part or place.part, **told)]
        if data["kind"] in OF_A_UNIT:
            return [FieldEvent(**told)]
        planted = [line for line, part in self.places.values() if not part and not line.prevented]
        return [FieldEvent(line=line, **told) for line in planted]

    def sections(self) -> list[Section]:
        return [
            Section("", "kind", "line", "on", "cutting"),
            Section("Only part of the field", "acres", "name", folded=True),
        ]


class PartForm(ModelForm):
    moved = forms.ModelMultipleChoiceField(
        FieldEvent.objects.none(),
        label="What is on file for the whole field, but was true of this part alone",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta(ModelForm.Meta):
        model = FieldPart
        fields = ["acres", "name"]

    def __init__(self, file: PolicyFile, **options: Any) -> None:
        super().__init__(**options)
        self.fields["name"].required = False
        asked = facts_asked(file.crop.line, Source.FINDING)
        self.facts = {fact.name: fact for fact in asked if not fact.is_group}
        if self.instance.line.prevented:
            self.facts = {"second_crop": self.facts["second_crop"]}
        self.ask(self.facts, file.crop.measure, self.instance.facts)
        events = self.instance.line.field_events.filter(part=None).exclude(kind=EventKind.REPLANTED)
        moved: Any = self.fields["moved"]
        moved.queryset = events.order_by("on")
        if not events.exists():
            del self.fields["moved"]

    def clean(self) -> dict[str, Any]:
        self.instance.facts = self.answers(self.facts)
        return self.cleaned_data

    def sections(self) -> list[Section]:
        return [
            Section("", "acres", "name", "moved"),
            Section("Findings on this part alone", *self.facts, folded=True),
        ]
