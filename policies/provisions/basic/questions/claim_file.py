"""A claim as its questions see it: its case, and the records behind the case."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from ...wording import day
from ..case import Cause, ClaimKind, Plan
from ..causes import CauseClauses
from ..damage import Damage
from ..field import Field
from ..keys import CaseKeys, LineKeys
from ..numbers import Measure
from ..story import Event, EventKind
from ..worksheet import Cited, Worksheet


@dataclass(frozen=True)
class ClaimFile:
    key: str
    kind: ClaimKind
    plan: Plan
    case: CaseKeys
    sheet: Worksheet | None
    # In the order of the case's lines and of its causes.
    fields: Sequence[Field]
    damages: Sequence[Damage]
    today: date
    # Today, or the day that it was signed if it has left the adjuster's hands.
    known_by: date

    measure: Measure
    cause_clauses: CauseClauses
    event_labels: Mapping[EventKind, str]
    consent_clause: str

    # What is expected of the season, by the names that a deadline case gives it.
    plans: Mapping[str, object]
    # The duties that were late or missed, and on which nobody has made a finding.
    breached: frozenset[str]
    # What each inspection noted under uninsured causes, by its id.
    uninsured_seen: Mapping[int, str]
    # The day by which the claim is due if insurance ended on a given day, and the day it is made.
    due_if_ended: Callable[[date], date | None]
    made_on: date
    # The fields of the policy's other units.
    elsewhere: Callable[[], Sequence[Field]]
    # Where the crop's provisions say what a sale of damaged production without consent brings.
    sale_clause: str = "BP 14(d)(3)"
    # False where the case's `continuous` only follows from the day of the application.
    is_continuity_stated: bool = False

    @cached_property
    def insured(self) -> list[Field]:
        left_out = self.sheet.left_out if self.sheet else {}
        return [field for field in self.fields if field.is_insured and field.id not in left_out]

    @cached_property
    def whole_fields(self) -> list[Field]:
        """One for each planted line of the acreage report, however it is divided."""
        first: dict[str, Field] = {}
        for field in self.fields:
            if field.is_planted:
                first.setdefault(field.whole_key, field)
        return list(first.values())

    @cached_property
    def prevented(self) -> list[Field]:
        return [each for each in self.fields if each.insurability.planting.prevented and each.acres]

    @cached_property
    def claimed_fields(self) -> list[Field]:
        """One for each line of the acreage report that this kind of claim is about."""
        if self.kind is not ClaimKind.PREVENTED:
            return self.whole_fields
        # Read backwards, so that the first part of each field is the one that is kept.
        first = {field.whole_key: field for field in reversed(self.prevented)}
        return list(reversed(first.values()))

    @cached_property
    def _lines(self) -> dict[str, LineKeys]:
        return {line["id"]: line for line in self.case["lines"]}

    def line(self, field: Field) -> LineKeys:
        return self._lines[field.id]

    def has_floor(self, field: Field) -> bool:
        return bool(self.sheet and field.id in self.sheet.floors) or "floor" in self.line(field)

    def exclusion(self, damage: Damage) -> Cited | None:
        cause = Cause(code=damage.code, avoidable=damage.avoidable)
        return self.cause_clauses.exclusion(cause, covers_revenue=self.plan.covers_revenue)

    def damages_to(self, field: Field) -> list[Damage]:
        return [damage for damage in self.damages if damage.met([field])]

    def quantity(self, amount: Decimal) -> str:
        return self.measure.of(amount.normalize() + 0)

    def on_file(self, event: Event, field: Field) -> str:
        what = self.event_labels.get(event.kind, event.kind.label)
        return f"“{what}” is on file for {field.name} on {day(event.on)}"
