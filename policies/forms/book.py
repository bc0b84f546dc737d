from typing import Any

from django import forms

from policies.book.acreage import adding_is_a_revision
from policies.book.records import PolicyFile
from policies.book.underwriting import COVERAGE_LEVELS
from policies.formats.facts import facts_asked, flattened
from policies.models import (
    AcreageLine,
    AcreageRevision,
    Agent,
    CropType,
    Policy,
    Policyholder,
    Practice,
    ProcessorContract,
    Unit,
    WrittenAgreement,
)
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.facts import Source
from policies.provisions.wording import percent
from policies.web.fields import BLANK, CountyField, PercentField, UploadField, choice_field
from policies.web.forms import Form, ModelForm, Section

NEVER_CHOSEN = (AcreageRevision.Ground.IMPORTED, AcreageRevision.Ground.ANSWERED)
GROUNDS = [each for each in AcreageRevision.Ground.choices if each[0] not in NEVER_CHOSEN]


class AgentForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Agent
        fields = ["name", "phone", "email"]


class PolicyholderForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Policyholder
        fields = ["name", "address", "phone", "email", "tax_last_four", "wants_reminders"]


class PolicyForm(ModelForm):
    county = CountyField()
    coverage_level = PercentField(
        required=False,
        widget=forms.Select(choices=[("", BLANK), *((percent(e),) * 2 for e in COVERAGE_LEVELS)]),
    )
    corrects_an_error = forms.BooleanField(
        label="A change of plan, level, price or option here corrects an error", required=False
    )

    class Meta(ModelForm.Meta):
        model = Policy
        fields = [
            *("number", "crop_year", "county", "agent", "plan", "catastrophic", "coverage_level"),
            *("price_percent", "application_accepted_on", "premium_owed", "assignee"),
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        crop = self.instance.provisions
        self.facts = flattened(facts_asked(crop.case, Source.POLICY), Source.POLICY)
        self.ask(self.facts, crop.measure, self.instance.elections)
        self.fields["plan"] = choice_field([(p.value, Plan(p).label) for p in crop.plans])
        for name in ("price_percent", "premium_owed"):
            self.fields[name].required = False
        self.fields["coverage_level"].help_text = "Not needed for CAT."
        unused = {
            "plan": len(crop.plans) == 1,
            "price_percent": not crop.insures_a_yield,
            "corrects_an_error": not self.instance.pk,
            "agent": not Agent.objects.exists(),
        }
        self.keep_only([], of=[name for name, drop in unused.items() if drop])

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, default in (("price_percent", 1), ("premium_owed", 0)):
            if name in data and data[name] is None:
                data[name] = default
        self.instance.elections = self.answers(self.facts)
        return data

    def sections(self) -> list[Section]:
        elections = ("plan", "coverage_level", "price_percent", "catastrophic", *self.facts)
        return [
            Section("", "number", "crop_year", "county", "agent"),
            Section("Elections", *elections, "corrects_an_error"),
            Section("Account", "application_accepted_on", "premium_owed", "assignee"),
        ]


class UnitForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Unit
        fields = ["number", "structure", "divided_by", "acreage_reported_on"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.show_when("divided_by", "structure", [Unit.Structure.OPTIONAL])


def type_and_practice(form: forms.BaseForm, crop: str) -> None:
    for name, model in (("type", CropType), ("practice", Practice)):
        field: Any = form.fields[name]
        field.queryset = model.objects.filter(crop=crop)
        if len(field.queryset) == 1:
            field.empty_label = None


class GroundForm(Form):
    ground = choice_field(
        GROUNDS,
        label="Ground for the revision",
        required=False,
        help_text="Needed after the acreage reporting date.",
    )


class LineForm(ModelForm):
    ground = GroundForm.base_fields["ground"]

    class Meta(ModelForm.Meta):
        model = AcreageLine
        fields = [
            *("field", "farm", "tract", "type", "practice", "acres", "share", "planted_on"),
            *("approved_yield", "prevented", "planting_was_prevented"),
        ]

    def __init__(self, file: PolicyFile, **options: Any) -> None:
        super().__init__(**options)
        crop, line = file.crop, self.instance
        type_and_practice(self, crop.key)
        asked = facts_asked(crop.line, Source.ACREAGE)
        asked += facts_asked(crop.insurability.questions, Source.ACREAGE)
        self.facts = flattened(asked, Source.ACREAGE)
        self.ask(self.facts, crop.measure, line.answers)
        self.fields["planted_on"].label = f"{crop.insurability.planted_label} on"
        self.fields["approved_yield"].label = f"Approved yield ({crop.measure.symbol} per acre)"
        self.fields["approved_yield"].required = True
        can_be_prevented = ClaimKind.PREVENTED in crop.rules.claim_kinds
        unused = {
            "approved_yield": not crop.insures_a_yield,
            "prevented": not can_be_prevented,
            "planting_was_prevented": not can_be_prevented,
            "ground": not (line.pk or adding_is_a_revision(line.unit)),
        }
        self.keep_only([], of=[name for name, drop in unused.items() if drop])
        if not line.pk:
            self.initial |= self._likely(file)

    def _likely(self, file: PolicyFile) -> dict[str, Any]:
        """A new line most likely resembles the last, or the county's only terms."""
        if lines := file.lines[self.instance.unit_id]:
            names = ("farm", "tract", "type_id", "practice_id", "share")
            return {name.removesuffix("_id"): getattr(lines[-1], name) for name in names}
        policy = file.policy
        rows = file.book.rows((policy.county, policy.crop, policy.crop_year))
        offered = {"type": {r.type_id for r in rows}, "practice": {r.practice_id for r in rows}}
        return {name: ids.pop() for name, ids in offered.items() if len(ids) == 1}

    def clean(self) -> dict[str, Any]:
        self.instance.answers = self.answers(self.facts)
        return self.cleaned_data

    def sections(self) -> list[Section]:
        return [
            Section("", "field", "farm", "tract"),
            Section(
                "Crop",
                *("type", "practice", "acres", "share", "planted_on", "approved_yield"),
                *("prevented", "planting_was_prevented"),
            ),
            Section(
                "Insurability and special practices",
                *self.facts,
                folded=True,
                note="Mark only what is true of this field.",
            ),
            Section("", "ground"),
        ]


class PaperForm(ModelForm):
    upload = UploadField(label="Copy", required=False, help_text="A PDF or a photograph.")


class ContractForm(PaperForm):
    class Meta(ModelForm.Meta):
        model = ProcessorContract
        fields = [
            *("processor", "acres", "production", "price", "signed_on", "received_on"),
            *("lacks_control", "own_processor", "facilities_inspected"),
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        measure = self.instance.policy.provisions.measure
        self.fields["production"].label = f"Production contracted ({measure.symbol})"
        self.fields["price"].label = f"Contract price ($ per {measure.singular})"

    def sections(self) -> list[Section]:
        unusual = ("lacks_control", "own_processor", "facilities_inspected")
        return [
            Section("", *(name for name in self.fields if name not in unusual)),
            Section("Unusual contracts", *unusual, folded=True),
        ]


class AgreementForm(PaperForm):
    class Meta(ModelForm.Meta):
        model = WrittenAgreement
        fields = ["number", "approved_on", "terms"]
