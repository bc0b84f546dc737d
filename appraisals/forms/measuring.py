"""An area that is walked or marked on the map, and where samples were taken."""

import json
import math
import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from appraisals.measuring import Fix
from policies.book.records import PolicyFile
from policies.models import Unit
from policies.web.fields import with_blank
from policies.web.forms import Form, Section, ShutSection

from .places import find_waiting_part, place_choices, places

PART = "part"
WHOLE = "whole"


def read_fix(numbers: list[Any]) -> Fix:
    """Raises ValueError or TypeError."""
    fix = Fix(*map(float, numbers))
    is_on_earth = abs(fix.latitude) <= 90 and abs(fix.longitude) <= 180
    accuracy = fix.accuracy or 0
    if not (is_on_earth and math.isfinite(accuracy) and 0 <= accuracy < 10**7):
        raise ValueError
    return fix


def _read_pin(numbers: list[Any] | None) -> list[float] | None:
    if not numbers:
        return None
    fix = read_fix(numbers)
    return [fix.latitude, fix.longitude, fix.accuracy or 0]


def read_pins(text: str, samples: int) -> list[list[float] | None]:
    """Where each sample was taken. Bad pins are dropped, so that no appraisal fails for them."""
    try:
        pins = [_read_pin(numbers) for numbers in json.loads(text)]
    except (ValueError, TypeError, OverflowError, RecursionError):
        return []
    if len(pins) != samples or not any(pins):
        return []
    return pins


class MeasurementForm(Form):
    line = forms.ChoiceField(label="Field")
    use = forms.ChoiceField(
        label="It is",
        choices=[
            (PART, "A part of the field, such as a damaged area"),
            (WHOLE, "All of the field: its determined acres"),
        ],
        widget=forms.RadioSelect,
    )
    name = forms.CharField(label="Name of the part", max_length=30, required=False)
    from_boundary = forms.BooleanField(label="Take the acres of its boundary", required=False)
    outline = forms.CharField(
        required=False,
        max_length=250_000,
        widget=forms.Textarea({"rows": 5, "data-outline": True}),
        help_text="A point to a line, in order: its latitude and longitude, such as 43.25, -78.21.",
    )

    def __init__(self, file: PolicyFile, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        self.places = places(file, file.lines[unit.pk])
        find_waiting_part(self, self.places)
        self.choose("line", with_blank(place_choices(self.places)))
        self.show_when("name", "use", [PART])
        self.show_when("from_boundary", "use", [WHOLE])
        self.fields["name"].widget.attrs["data-names-a-part"] = True

    def clean_outline(self) -> list[Fix]:
        fixes = []
        for number, row in enumerate(self.cleaned_data["outline"].splitlines(), start=1):
            if not row.strip():
                continue
            try:
                fixes.append(read_fix(re.split(r"[,;\s]+", row.strip())))
            except (ValueError, TypeError):
                message = f"Line {number} is not a latitude and a longitude."
                raise ValidationError(message) from None
        return fixes

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        place = self.places.get(data.get("line", ""))
        if place and place.part and data.get("use") == WHOLE:
            self.add_error("line", "That is a part. Choose the field itself, or measure the part.")
        data["from_boundary"] = data["from_boundary"] and data.get("use") == WHOLE
        if data["from_boundary"] and data.get("outline"):
            self.add_error("from_boundary", "Clear the outline, or untick this.")
        return data

    def sections(self) -> list[Section]:
        return [
            Section("", "line", "use", "name", "from_boundary"),
            ShutSection("The points, as numbers", "outline", folded=True),
        ]
