import re
from collections.abc import Sequence
from typing import Any

from django import forms

from claims.models import Claim, Outcome, Settlement
from claims.settling.cases import Reckoning
from policies.models import Unit, User
from policies.office.access import team_of
from policies.provisions.wording import dollars
from policies.web.fields import BLANK, DayField
from policies.web.forms import Form, ModelForm, Section

MOST_COMMENTS = 80
# Of the longest Crop Provisions that Windrow holds, sweet corn's.
LAST_CROP_SECTION = 16


def _remarks(label: str, *, required: bool = False) -> forms.Field:
    return forms.CharField(
        label=label, max_length=3000, required=required, widget=forms.Textarea({"rows": 3})
    )


def _ask_who_signed(form: Form | ModelForm, assignees: Sequence[str]) -> None:
    names = [
        (name, f"{name}, as assignee (BP 29(d)(2))") for name in dict.fromkeys(assignees) if name
    ]
    form.fields["signed_by"] = forms.ChoiceField(
        label="It was signed by", choices=[("", "The insured"), *names], required=False
    )
    if not names:
        del form.fields["signed_by"]


class StartForm(Form):
    kind = forms.ChoiceField(label="Kind of claim", widget=forms.RadioSelect)

    def __init__(self, unit: Unit, **options: Any) -> None:
        super().__init__(**options)
        self.choose(
            "kind", [(kind.value, kind.label) for kind in unit.policy.provisions.rules.claim_kinds]
        )


class ClaimDatesForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Claim
        fields = ["signed_on", "signed_by", "extension", "extension_asked_on", "extended_to"]

    def __init__(self, assignees: Sequence[str] = (), **options: Any) -> None:
        super().__init__(**options)
        _ask_who_signed(self, [*assignees, self.instance.signed_by])

    def sections(self) -> list[Section]:
        return [Section("", "signed_on", "signed_by"), Section("Extension", *self.Meta.fields[2:])]


class SubmitForm(Form):
    signed_on = DayField(label="The insured signed and submitted the claim on")
    signed_by = forms.ChoiceField()
    outcome = forms.ChoiceField(
        label="Nothing is due. Is that final?",
        choices=Outcome.choices,
        required=False,
        widget=forms.RadioSelect,
    )
    returns_on = DayField(label="Look at it again on", required=False)
    remarks = _remarks("Remarks for the report")
    accepts_lateness = forms.BooleanField(
        label="Submit it as a late claim", required=False, widget=forms.HiddenInput
    )

    def __init__(
        self, reckoning: Reckoning | None = None, assignees: Sequence[str] = (), **options: Any
    ) -> None:
        super().__init__(**options)
        _ask_who_signed(self, assignees)
        is_held = reckoning and reckoning.sheet and reckoning.sheet.withheld
        if reckoning and reckoning.may_be_no_loss_so_far:
            self.initial["outcome"] = reckoning.likely_outcome
            self.show_when("returns_on", "outcome", [Outcome.SO_FAR])
        else:
            self.fields["outcome"].widget = forms.HiddenInput()
            if is_held:
                self.fields["returns_on"].label = "Ask how the second crop did on"
            else:
                del self.fields["returns_on"]

    def absorb(self, error: forms.ValidationError) -> None:
        if "accepts_lateness" in getattr(error, "error_dict", {}):
            self.fields["accepts_lateness"].widget = forms.CheckboxInput()
        super().absorb(error)


class DeferForm(Form):
    returns_on = DayField(label="Until")
    reason = forms.CharField(label="What it is waiting for", max_length=1000, required=False)


class DecisionForm(Form):
    """It names the version that was read, so that no other is decided by mistake."""

    version = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, settlement: Settlement, **options: Any) -> None:
        super().__init__(**options)
        self.initial["version"] = settlement.version


class ApproveForm(DecisionForm):
    agreed_on = DayField(
        label="Amount agreed with the insured on",
        required=False,
        help_text="If blank, the first reviewer's date or today. Payment is due 30 days later.",
    )
    note = forms.CharField(max_length=1000, required=False, widget=forms.Textarea({"rows": 2}))

    def __init__(self, settlement: Settlement, must_explain: bool = False, **options: Any) -> None:
        super().__init__(settlement, **options)
        self.must_explain = False
        if must_explain:
            self._ask_why()

    def _ask_why(self) -> None:
        self.must_explain = True
        self["note"].label = "Why it can be paid, despite what is marked “Explain”"
        self.fields["note"].widget.attrs["required"] = True

    def absorb(self, error: forms.ValidationError) -> None:
        if "note" in getattr(error, "error_dict", {}):
            self._ask_why()
        super().absorb(error)

    def sections(self) -> list[Section]:
        if self.must_explain:
            return [Section("", "note"), Section("Date of agreement", "agreed_on", folded=True)]
        return [Section("Date of agreement, or a note", "agreed_on", "note", folded=True)]


class ReturnForm(DecisionForm):
    reason = _remarks("What must be put right", required=True)

    def __init__(self, settlement: Settlement, **options: Any) -> None:
        super().__init__(settlement, **options)
        self.records: dict[str, str] = {}
        for step in settlement.worksheet["steps"]:
            if step["record"] and len(self.records) < MOST_COMMENTS:
                self.records.setdefault(step["record"], step["text"].split(": ")[0])
        for record, name in self.records.items():
            self.fields[record] = forms.CharField(label=name, max_length=500, required=False)

    def comments(self) -> list[tuple[str, str]]:
        data = self.cleaned_data
        return [(name, data[record]) for record, name in self.records.items() if data[record]]

    def sections(self) -> list[Section]:
        return [
            Section("", "reason"),
            Section("Comments on a field or a record", *self.records, folded=True),
        ]


class GroundsForm(Form):
    clause = forms.CharField(
        label="Clause relied on",
        max_length=80,
        help_text="Such as BP 14(e)(5) of the Basic Provisions, or 10(b)(2) of the crop's own.",
    )
    reason = _remarks("Reason, as the letter will give it", required=True)

    def clean_clause(self) -> str:
        """The letter cites a bare number as a section of the Crop Provisions."""
        cited: str = self.cleaned_data["clause"]
        cited = re.sub(r"^bp\s*§?\s*(?=\d)", "BP ", cited, flags=re.IGNORECASE)
        section = re.match(r"§?\s*(\d+)(?![\d.]| CFR| U\.?S)", cited)
        if section and int(section[1]) > LAST_CROP_SECTION:
            raise forms.ValidationError(
                f"The Crop Provisions have no section {section[1]}. For the Basic Provisions, "
                f"write BP {cited.lstrip('§ ')}."
            )
        return cited


class DenyForm(DecisionForm, GroundsForm):
    pass


class VoidForm(GroundsForm):
    whole_policy = forms.BooleanField(required=False, initial=True)

    def __init__(self, others: list[Claim], **options: Any) -> None:
        super().__init__(**options)
        self.fields["clause"].help_text = "Such as BP 27 for fraud, or BP 2(f) for ineligibility."
        named = ", ".join(f"{each} ({dollars(each.approved)})" for each in others)
        self.fields["whole_policy"].label = f"Void the policy's other claims too: {named}"
        if not others:
            del self.fields["whole_policy"]


class AssignForm(Form):
    adjuster = forms.ModelChoiceField(User.objects.none(), label="Assign to", empty_label=BLANK)

    def __init__(self, supervisor: User, **options: Any) -> None:
        super().__init__(**options)
        field: Any = self.fields["adjuster"]
        field.queryset = User.objects.filter(pk__in=team_of(supervisor), is_active=True)
