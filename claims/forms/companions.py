from typing import Any

from django import forms

from claims.companions import Pair
from policies.models import AcreageLine
from policies.provisions.wording import percent, trimmed
from policies.web.fields import choice_field
from policies.web.forms import Form


def _label(line: AcreageLine) -> str:
    unit = line.unit
    policy = line.unit.policy
    return (
        f"{policy.policyholder}, {policy}, unit {unit.number}, field {line.label}: "
        f"{trimmed(line.acres)} acres at {percent(line.share)}"
    )


class LinkForm(Form):
    """For each of a unit's fields, the same field on another policy."""

    def __init__(
        self, lines: list[AcreageLine], offered: list[AcreageLine], **options: Any
    ) -> None:
        super().__init__(**options)
        self.lines = {f"line{line.pk}": line for line in lines}
        self.offered = {str(line.pk): line for line in offered}
        for name, line in self.lines.items():
            others = [
                each
                for each in offered
                if not line.shared_land_id or each.shared_land_id != line.shared_land_id
            ]
            same = [each.pk for each in others if line.farm and each.label == line.label]
            likely = same[0] if len(same) == 1 else None
            self.fields[name] = choice_field(
                [(each.pk, _label(each)) for each in others],
                label=f"{line}, {trimmed(line.acres)} acres at {percent(line.share)}, is also",
                initial=likely,
                required=False,
            )

    def pairs(self) -> list[Pair]:
        chosen = {name: self.cleaned_data[name] for name in self.lines if self.cleaned_data[name]}
        if len(set(chosen.values())) < len(chosen):
            raise forms.ValidationError("One of the other policy's fields is chosen twice.")
        return [(self.lines[name], self.offered[value]) for name, value in chosen.items()]
