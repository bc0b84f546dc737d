"""A field, or a part of one, as a choice in a form."""

import copy
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django import forms

from policies.book.records import PolicyFile
from policies.models import AcreageLine, FieldPart
from policies.provisions.wording import trimmed


class Place(NamedTuple):
    line: AcreageLine
    part: FieldPart | None = None

    @property
    def value(self) -> str:
        part_id = self.part.pk if self.part else None
        return place_value(self.line.pk, part_id)

    @property
    def label(self) -> str:
        line, part = self
        if part:
            return f"{line.label}, {part.name}: {trimmed(part.acres)} acres"
        return f"{line.label}: {line.type_name}, {trimmed(line.acres)} acres"


def place_value(line_id: int, part_id: int | None) -> str:
    if part_id:
        return f"{line_id}.{part_id}"
    return str(line_id)


def places(file: PolicyFile, lines: Iterable[AcreageLine]) -> dict[str, Place]:
    """Each field, followed by its parts, by the value that a form posts for it."""
    offered = []
    for line in lines:
        offered.append(Place(line))
        offered += [Place(line, part) for part in file.parts[line.pk]]
    return {place.value: place for place in offered}


def place_choices(offered: Mapping[str, Place]) -> list[tuple[str, str]]:
    return [(value, place.label) for value, place in offered.items()]


def find_waiting_part(form: forms.BaseForm, offered: Mapping[str, Place]) -> None:
    """Put a part's id in the form's data, where the phone could only name the part.

    A part that was made with no signal has no id on the phone, which posts it as `line:name`.
    """
    form.fields["line"].widget.attrs["data-takes-parts"] = True
    line_id, _, name = form.data.get("line", "").partition(":")
    for value, (line, part) in offered.items():
        if part and (str(line.pk), part.name.casefold()) == (line_id, name.casefold()):
            form.data = copy.copy(form.data)
            form.data["line"] = value  # type: ignore[index]
