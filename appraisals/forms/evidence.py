"""Photographs, documents, consent and the insured's signature."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from appraisals.consents import actions_for
from appraisals.evidence import add_evidence
from appraisals.models import Action, Consent, Inspection, Signature
from policies.formats.uploads import Upload, inspect_upload
from policies.models import Unit, User
from policies.web.fields import BLANK, FilesField, choice_field
from policies.web.forms import Form, ModelForm

PAD_SIZE = (600, 200)
MOST_POINTS = 5000
MOST_FILES = 20


class PhotographFields(Form):
    uploads = FilesField(label="Photographs or PDFs", required=False)
    # Filled in by the device, for a photograph that holds no time or position of its own.
    position = forms.CharField(required=False, widget=forms.HiddenInput({"data-position": True}))
    taken_at = forms.CharField(required=False, widget=forms.HiddenInput({"data-taken": True}))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["uploads"].widget.attrs["accept"] = (
            "image/jpeg,image/png,image/webp,application/pdf"
        )

    def clean_uploads(self) -> list[Upload]:
        if len(self.cleaned_data["uploads"]) > MOST_FILES:
            raise ValidationError(f"Send up to {MOST_FILES} files at a time.")
        return [inspect_upload(file) for file in self.cleaned_data["uploads"]]

    def clean_position(self) -> tuple[Decimal, Decimal] | None:
        try:
            north, east = (round(Decimal(e), 6) for e in self.cleaned_data["position"].split(","))
            return (north, east) if abs(north) <= 90 and abs(east) <= 180 else None
        except (ValueError, ArithmeticError):
            return None

    def clean_taken_at(self) -> datetime | None:
        stamp = self.cleaned_data["taken_at"]
        is_time = stamp.isdecimal() and len(stamp) == 10
        return datetime.fromtimestamp(int(stamp), UTC) if is_time else None

    def keep_files(self, unit: Unit, *, by: User, caption: str) -> None:
        data = self.cleaned_data
        for upload in data["uploads"]:
            add_evidence(
                unit,
                upload,
                by=by,
                caption=caption[:200],
                taken_at=data["taken_at"],
                position=data["position"],
            )


class EvidenceForm(PhotographFields):
    caption = forms.CharField(max_length=200, required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["uploads"].required = True


class ConsentForm(ModelForm):
    practical_to_replant = choice_field(
        [("yes", "Yes"), ("no", "No")], label="Is it practical to replant?", required=False
    )

    class Meta(ModelForm.Meta):
        model = Consent
        fields = ["line", "action", "practical_to_replant", "given_on", "conditions"]
        labels = {"line": "Field"}

    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(initial={"given_on": unit.policy.county.today()}, **options)
        line: Any = self.fields["line"]
        line.queryset = unit.lines.filter(prevented=False).order_by("pk")
        line.empty_label = None if len(line.queryset) == 1 else BLANK
        actions = dict(actions_for(unit.policy.provisions))
        self.choose("action", [("", BLANK), *actions.items()])
        if appraisal := unit.appraisals.filter(struck_at=None).order_by("pk").last():
            self.initial["line"] = appraisal.line_id
            if appraisal.inspection.kind == Inspection.Kind.REPLANTING:
                self.initial["action"] = Action.REPLANT
        if Action.REPLANT in actions:
            self.show_when(
                "practical_to_replant", "action", sorted(actions.keys() - {Action.REPLANT})
            )
        else:
            del self.fields["practical_to_replant"]

    def clean_practical_to_replant(self) -> bool:
        """To consent to replanting is to find it practical."""
        action, answer = self.cleaned_data.get("action"), self.cleaned_data["practical_to_replant"]
        if action and action != Action.REPLANT and not answer:
            raise ValidationError("Consent depends on this (BP 14(d)(2)).")
        return bool(action == Action.REPLANT or answer == "yes")


class SignatureForm(ModelForm):
    drawn = forms.CharField(required=False, max_length=80_000, widget=forms.HiddenInput)
    on_paper = forms.BooleanField(
        label="These figures were signed on paper instead", required=False
    )

    class Meta(ModelForm.Meta):
        model = Signature
        fields = ["signer"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            strokes = [
                [
                    [min(max(int(x), 0), PAD_SIZE[0]), min(max(int(y), 0), PAD_SIZE[1])]
                    for x, y in stroke
                ]
                for stroke in json.loads(data.get("drawn") or "[]")
            ]
        except (ValueError, TypeError, OverflowError):
            raise ValidationError("The signature could not be read. Draw it again.") from None
        self.instance.strokes = [stroke for stroke in strokes if len(stroke) > 1]
        points = sum(map(len, self.instance.strokes))
        if points > MOST_POINTS or not (points or data.get("on_paper")):
            raise ValidationError("Draw a signature in the box, or say that it was given on paper.")
        return data
