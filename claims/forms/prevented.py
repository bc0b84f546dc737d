"""All that a prevented planting payment rests on, in the order in which the acres fall away."""

from decimal import Decimal
from typing import Any

from django import forms

from appraisals.pieces import Piece
from policies.book.records import PolicyFile
from policies.formats.facts import facts_of, replacing, stored_value, to_store
from policies.models import AcreageLine
from policies.provisions.basic.facts import Source
from policies.provisions.basic.history import BAR_CLAUSES, YEARS_OF_HISTORY
from policies.provisions.basic.questions.about_prevention import bars_to_ask
from policies.provisions.wording import trimmed
from policies.web.fields import fact_field
from policies.web.forms import Form, Section

WORKED_ELSEWHERE = ("eligible_acres", "eligible_source")
ADDED_LAND = tuple(
    f"history__{land}_{year}" for land in ("cropland", "irrigated") for year in ("before", "now")
)


class PreventedForm(Form):
    """A line's own fields are named `lineID-FACT`."""

    def __init__(
        self, file: PolicyFile, pieces: list[Piece], *, needs_proof: bool, **options: Any
    ) -> None:
        super().__init__(**options)
        self.policy = file.policy
        crop = file.crop
        elections = facts_of(crop.case, Source.POLICY)
        self.facts = facts_of(crop.case, Source.ELIGIBILITY)
        self.facts |= {name: elections[name] for name in WORKED_ELSEWHERE}
        self.ask(self.facts, crop.measure, self.policy.elections)
        self.fields["eligible_acres"].help_text = ""
        years: Any = self.fields["history__years"].widget
        last = self.policy.crop_year
        years.row_names = [str(year) for year in range(last - YEARS_OF_HISTORY, last)]

        self.line_facts = facts_of(crop.line, Source.PREVENTION)
        self.acres: dict[AcreageLine, Decimal] = {}
        self.asked: dict[AcreageLine, list[str]] = {}
        for piece in pieces:
            line = piece.line
            self.acres[line] = self.acres.get(line, Decimal(0)) + piece.field.acres
            asked = []
            if needs_proof or line.answers.keys() & {"proof", "unproved"}:
                asked += ["proof", "unproved"]
            asked += [f"bars__{name}" for name in bars_to_ask(piece.field)]
            self.asked[line] = asked
        for line in self.asked:
            self._ask_of(line)

    def _ask_of(self, line: AcreageLine) -> None:
        for name in self.asked[line]:
            value = stored_value(line.answers, name)
            field = fact_field(self.line_facts[name], self.policy.provisions.measure, value)
            if clause := BAR_CLAUSES.get(name.removeprefix("bars__")):
                field.help_text = f"{clause}. {field.help_text}".strip()
            self.fields[f"line{line.pk}-{name}"] = field
        self.fields[f"line{line.pk}-rest"] = forms.BooleanField(
            label="Each bar that I leave blank takes out no acres", required=False
        )

    def _typed(self, line: AcreageLine) -> dict[str, Any]:
        data = self.cleaned_data
        typed = {name: data.get(f"line{line.pk}-{name}") for name in self.asked[line]}
        if data.get(f"line{line.pk}-rest"):
            for name in self.asked[line]:
                if name.startswith("bars") and typed[name] is None:
                    typed[name] = Decimal(0)
        return typed

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for line, acres in self.acres.items():
            barred = {
                name: value
                for name, value in self._typed(line).items()
                if value and name.startswith("bars")
            }
            if sum(barred.values()) > acres:
                message = f"The bars take out more than the field's {trimmed(acres)} acres."
                self.add_error(f"line{line.pk}-{list(barred)[-1]}", message)
        has_history = data.get("history__years") or data.get("history__intended_acres") is not None
        if has_history and data.get("uninsured_acres", 0) is None:
            self.add_error("uninsured_acres", "Give these acres, or 0.")
        if "eligible_acres" in self.changed_data and data.get("eligible_acres") is not None:
            self._need_source()
        return data

    def _need_source(self) -> None:
        if not self.cleaned_data.get("eligible_source"):
            self.add_error("eligible_source", "Say where the figure comes from.")

    def elections(self) -> dict[str, Any]:
        return replacing(self.policy.elections, self.facts, self.answers(self.facts))

    def answers_of(self, line: AcreageLine) -> dict[str, Any]:
        return replacing(
            line.answers, self.line_facts, to_store(self.line_facts, self._typed(line))
        )

    def sections(self) -> list[Section]:
        proofs = [f"line{line.pk}-{name}" for line in self.asked for name in ("proof", "unproved")]
        return [
            Section("1. The cause", "continuous", *proofs),
            *(self._bars_of(line) for line in self.asked),
            Section(
                "3. Eligible acres",
                "history__years",
                "uninsured_acres",
                note="These are the policy's, and serve all its units.",
            ),
            Section("Land or irrigation was added", *ADDED_LAND, folded=True),
            Section("The insured is new to the county", "history__intended_acres", folded=True),
            Section("They were worked out elsewhere", *WORKED_ELSEWHERE, folded=True),
            Section("4. Acres borrowed from other crops", "lenders"),
        ]

    def _bars_of(self, line: AcreageLine) -> Section:
        bars = [f"line{line.pk}-{name}" for name in self.asked[line] if name.startswith("bars")]
        return Section(
            f"2. Acres barred, of the {trimmed(self.acres[line])} in field {line.label}",
            f"line{line.pk}-rest",
            *bars,
            listed=True,
            note="Count an acre under the first bar that takes it. A blank is not yet answered.",
        )
