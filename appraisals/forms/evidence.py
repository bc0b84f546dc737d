"""Photographs, documents, consent and the insured's signature."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from pydantic import TypeAdapter

from appraisals.consents import actions_for
from appraisals.evidence import add_evidence
from appraisals.models import Action, Consent, Inspection, Signature
from appraisals.signatures import ShownEntry
from policies.formats.photographs import Position, on_earth
from policies.formats.uploads import Upload, check_size, inspect_upload
from policies.models import Unit, User
from policies.web.fields import BLANK, FilesField, choice_field, start_today
from policies.web.forms import Form, ModelForm
from policies.web.outbox import FILES_FOLLOW

PAD_SIZE = (600, 200)
MOST_POINTS = 5000
MOST_FILES = 20
SHOWN_ENTRIES = TypeAdapter(list[ShownEntry])


class Stamps(Form):
    """Filled in by the device, for a photograph that holds no time or position of its own."""

    position = forms.CharField(required=False, widget=forms.HiddenInput({"data-position": True}))
    taken_at = forms.CharField(required=False, widget=forms.HiddenInput({"data-taken": True}))

    def clean_position(self) -> Position | None:
        try:
            latitude, longitude = map(Decimal, self.cleaned_data["position"].split(","))
            return on_earth(latitude, longitude)
        except (ValueError, ArithmeticError):
            return None

    def clean_taken_at(self) -> datetime | None:
        stamp = self.cleaned_data["taken_at"]
        is_time = stamp.isdecimal() and len(stamp) == 10
        if not is_time:
            return None
        return datetime.fromtimestamp(int(stamp), UTC)

    def keep(self, unit: Unit, upload: Upload, *, by: User, caption: str) -> None:
        add_evidence(
            unit,
            upload,
            by=by,
            caption=caption[:200],
            taken_at=self.cleaned_data["taken_at"],
            position=self.cleaned_data["position"],
        )


class PhotographFields(Stamps):
    uploads = FilesField(label="Photographs or PDFs", required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["uploads"].widget.attrs["accept"] = (
            "image/jpeg,image/png,image/webp,application/pdf"
        )
        # The outbox sends the record alone, and then each file in pieces.
        self.files_follow = FILES_FOLLOW in self.data

    def clean_uploads(self) -> list[Upload]:
        if len(self.cleaned_data["uploads"]) > MOST_FILES:
            raise ValidationError(f"Send up to {MOST_FILES} files at a time.")
        return [inspect_upload(file) for file in self.cleaned_data["uploads"]]

    def keep_files(self, unit: Unit, *, by: User, caption: str) -> None:
        for upload in self.cleaned_data["uploads"]:
            self.keep(unit, upload, by=by, caption=caption)
        address = reverse("evidence-piece", args=[unit.pk])
        self.reply["files"] = {"url": address, "caption": caption[:200]}


class EvidenceForm(PhotographFields):
    caption = forms.CharField(max_length=200, required=False)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields["uploads"].required = not self.files_follow


class PieceForm(Stamps):
    """With no piece, it only asks how much of the file is here."""

    token = forms.SlugField(max_length=64)
    name = forms.CharField()
    size = forms.IntegerField(min_value=1)
    offset = forms.IntegerField(min_value=0)
    piece = forms.FileField(required=False)
    caption = forms.CharField(max_length=200, required=False)

    def clean(self) -> dict[str, Any]:
        check_size(self.cleaned_data.get("name"), self.cleaned_data.get("size", 0))
        return self.cleaned_data


class ConsentForm(ModelForm):
    practical_to_replant = choice_field(
        [("yes", "Yes"), ("no", "No")],
        label="Is it practical to replant?",
        required=False,
        help_text="While it is, only consent to replant can be given (BP 14(d)(2)).",
    )

    class Meta(ModelForm.Meta):
        model = Consent
        fields = ["line", "action", "practical_to_replant", "given_on", "conditions"]
        labels = {"line": "Field"}

    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        start_today(self.fields["given_on"], unit.policy.county)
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
            self.expect("practical_to_replant")
            self.show_when(
                "practical_to_replant", "action", sorted(actions.keys() - {Action.REPLANT})
            )
        else:
            del self.fields["practical_to_replant"]

    def clean_practical_to_replant(self) -> bool:
        """To consent to replanting is to find it practical."""
        action = self.cleaned_data.get("action")
        answer = self.cleaned_data["practical_to_replant"]
        if action and action != Action.REPLANT and not answer:
            raise ValidationError("Consent depends on this (BP 14(d)(2)).")
        return bool(action == Action.REPLANT or answer == "yes")


def _on_the_pad(x: Any, y: Any) -> list[int]:
    """A finger may stray past the edge."""
    width, height = PAD_SIZE
    return [min(max(int(x), 0), width), min(max(int(y), 0), height)]


class SignatureForm(ModelForm):
    drawn = forms.CharField(required=False, max_length=80_000, widget=forms.HiddenInput)
    # Filled in by the phone: its own entries, which it showed beneath the figures on file.
    waiting = forms.CharField(required=False, max_length=200_000, widget=forms.HiddenInput)
    on_paper = forms.BooleanField(
        label="These figures were signed on paper instead", required=False
    )

    class Meta(ModelForm.Meta):
        model = Signature
        fields = ["signer"]

    def clean_waiting(self) -> list[ShownEntry]:
        try:
            return SHOWN_ENTRIES.validate_json(self.cleaned_data["waiting"] or "[]")
        except ValueError:
            raise ValidationError("The entries to be signed for could not be read.") from None

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        try:
            drawn = json.loads(data.get("drawn") or "[]")
            strokes = [[_on_the_pad(x, y) for x, y in stroke] for stroke in drawn]
        except (ValueError, TypeError, OverflowError):
            raise ValidationError("The signature could not be read. Draw it again.") from None
        self.instance.strokes = [stroke for stroke in strokes if len(stroke) > 1]
        points = sum(map(len, self.instance.strokes))
        if points > MOST_POINTS or not (points or data.get("on_paper")):
            raise ValidationError("Draw a signature in the box, or say that it was given on paper.")
        return data
