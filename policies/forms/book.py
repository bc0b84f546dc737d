from typing import Any

from django import forms

from policies.book.acreage import NEVER_CHOSEN, adding_is_a_revision
from policies.book.agreements import liftable_bars
from policies.book.records import PolicyFile, load_file
from policies.book.underwriting import COVERAGE_LEVELS
from policies.formats.facts import facts_asked, facts_of, flattened, replacing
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
from policies.provisions.basic.conditions import answered
from policies.provisions.basic.double_cropping import CONDITIONS
from policies.provisions.basic.facts import Source, YesNo
from policies.provisions.wording import percent
from policies.web.fields import BLANK, CountyField, PercentField, UploadField, choice_field
from policies.web.forms import Form, ModelForm, Section

GROUNDS = [(key, label) for key, label in AcreageRevision.Ground.choices if key not in NEVER_CHOSEN]
LEVELS = [(percent(level), percent(level)) for level in COVERAGE_LEVELS]
RARE_ELECTIONS = (
    "irrigated_coverage_level",
    "processing_price_percent",
    "hail_and_fire_excluded",
    "whole_farm_unit",
    "cottonseed_endorsement",
)
OWN_TERMS = ("written_agreement", "agreed_guarantee", "agreed_price", "contract_price")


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
        widget=forms.Select(choices=[("", BLANK), *LEVELS]),
    )
    corrects_an_error = forms.BooleanField(
        label="A change of plan, level, price or option here corrects an error", required=False
    )

    class Meta(ModelForm.Meta):
        model = Policy
        fields = [
            "number",
            "crop_year",
            "county",
            "agent",
            "plan",
            "catastrophic",
            "coverage_level",
            "price_percent",
            "application_accepted_on",
            "premium_owed",
            "assignee",
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        crop = self.instance.provisions
        self.facts = facts_of(crop.case, Source.POLICY)
        self.ask(self.facts, crop.measure, self.instance.elections)
        self.fields["plan"] = choice_field([(plan.value, Plan(plan).label) for plan in crop.plans])
        for name in ("price_percent", "premium_owed"):
            self.fields[name].required = False
        self.fields["coverage_level"].help_text = "Not needed for CAT."
        if len(crop.plans) == 1:
            del self.fields["plan"]
        if not crop.insures_a_yield:
            del self.fields["price_percent"]
        if not self.instance.pk:
            del self.fields["corrects_an_error"]
        if not Agent.objects.exists():
            del self.fields["agent"]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name, default in (("price_percent", 1), ("premium_owed", 0)):
            if name in data and data[name] is None:
                data[name] = default
        policy = self.instance
        policy.elections = replacing(policy.elections, self.facts, self.answers(self.facts))
        return data

    def sections(self) -> list[Section]:
        usual = [name for name in self.facts if name not in RARE_ELECTIONS]
        elections = ("plan", "coverage_level", "price_percent", "catastrophic", *usual)
        return [
            Section("", "number", "crop_year", "county", "agent"),
            Section("Elections", *elections, "corrects_an_error"),
            Section("Less usual elections", *RARE_ELECTIONS, folded=True),
            Section("Account", "application_accepted_on", "premium_owed", "assignee"),
        ]


class DoubleCroppingForm(Form):
    def __init__(self, policy: Policy, **options: Any) -> None:
        super().__init__(**options)
        self.policy = policy
        crop = policy.provisions
        self.facts = facts_of(crop.case, Source.DOUBLE_CROPPING)
        self.ask(self.facts, crop.measure, policy.elections)
        self.conditions = [f"double_cropping__{name}" for name in CONDITIONS]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.answers(self.facts):
            return data  # a blank form takes the records away
        for name in self.conditions:
            if not data.get(name):
                self.add_error(name, "Say yes or no.")
        return data

    def elections(self) -> dict[str, Any]:
        return replacing(self.policy.elections, self.facts, self.answers(self.facts))

    def sections(self) -> list[Section]:
        return [
            Section("Conditions", *self.conditions),
            Section("Records", *(name for name in self.facts if name not in self.conditions)),
        ]


class UnitForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Unit
        fields = ["number", "structure", "divided_by", "landlord", "acreage_reported_on"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.show_when(
            "divided_by", "structure", [Unit.Structure.OPTIONAL, Unit.Structure.ENTERPRISE]
        )
        if not self.instance.policy.catastrophic:
            del self.fields["landlord"]


def type_and_practice(form: forms.BaseForm, crop: str) -> None:
    """Offer only the crop's own types and practices, with no blank beside a sole choice."""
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


CROP_FIELDS = (
    "type",
    "practice",
    "acres",
    "share",
    "planted_on",
    "approved_yield",
    "prevented",
    "planting_was_prevented",
)


class LineForm(ModelForm):
    ground = GroundForm.base_fields["ground"]

    class Meta(ModelForm.Meta):
        model = AcreageLine
        fields = ["field", "farm", "tract", *CROP_FIELDS]

    def __init__(self, file: PolicyFile, **options: Any) -> None:
        super().__init__(**options)
        crop = file.crop
        line = self.instance
        type_and_practice(self, crop.key)
        asked = facts_asked(crop.line, Source.ACREAGE)
        asked += facts_asked(crop.insurability.questions, Source.ACREAGE)
        self.facts = flattened(asked, Source.ACREAGE)
        self.ask(self.facts, crop.measure, line.answers)
        self._ask_conditions(file)
        self.fields["planted_on"].label = f"{crop.insurability.planted_label} on"
        self.fields["approved_yield"].label = f"Approved yield ({crop.measure.symbol} per acre)"
        self.fields["approved_yield"].required = True
        if not crop.insures_a_yield:
            del self.fields["approved_yield"]
        if ClaimKind.PREVENTED not in crop.rules.claim_kinds:
            self.remove_fields("prevented", "planting_was_prevented")
        if not line.pk and not adding_is_a_revision(line.unit):
            del self.fields["ground"]
        if not line.pk:
            self.initial |= self._likely(file)

    def _ask_conditions(self, file: PolicyFile) -> None:
        """Ask the county's conditions. They go by type, so a new line is asked none."""
        line = self.instance
        self.conditions = file.insurability(line).county.conditions if line.pk else []
        given = {row["name"]: row["answer"] for row in line.answers.get("conditions", ())}
        for condition in self.conditions:
            self.fields[f"condition_{condition.name}"] = choice_field(
                YesNo.options(),
                label=condition.question,
                initial=given.get(condition.name),
                required=False,
            )

    def _with_conditions(self, answers: dict[str, Any]) -> dict[str, Any]:
        """Replace the answers to the conditions that were asked, and keep any others."""
        asked = {condition.name for condition in self.conditions}
        rows = [row for row in answers.pop("conditions", ()) if row["name"] not in asked]
        for name in asked:
            if answer := self.cleaned_data.get(f"condition_{name}"):
                rows = answered(rows, name, answer)
        if rows:
            return {**answers, "conditions": rows}
        return answers

    def _likely(self, file: PolicyFile) -> dict[str, Any]:
        """A new line most likely resembles the last, or the county's only terms."""
        if lines := file.lines[self.instance.unit_id]:
            names = ("farm", "tract", "type_id", "practice_id", "share")
            return {name.removesuffix("_id"): getattr(lines[-1], name) for name in names}
        policy = file.policy
        rows = file.book.rows((policy.county, policy.crop, policy.crop_year))
        offered = {
            "type": {row.type_id for row in rows},
            "practice": {row.practice_id for row in rows},
        }
        return {name: ids.pop() for name, ids in offered.items() if len(ids) == 1}

    def clean(self) -> dict[str, Any]:
        answers = replacing(self.instance.answers, self.facts, self.answers(self.facts))
        self.instance.answers = self._with_conditions(answers)
        return self.cleaned_data

    def sections(self) -> list[Section]:
        return [
            Section("", "field", "farm", "tract", "section"),
            Section("Crop", *CROP_FIELDS),
            Section(
                "Insurability and special practices",
                *(name for name in self.facts if name not in (*OWN_TERMS, "section")),
                folded=True,
                note="Mark only what is true of this field.",
            ),
            Section("A written agreement or a contract's price", *OWN_TERMS, folded=True),
            Section(
                "The county's conditions",
                *(f"condition_{condition.name}" for condition in self.conditions),
            ),
            Section("", "ground"),
        ]


class PaperForm(ModelForm):
    upload = UploadField(label="Copy", required=False, help_text="A PDF or a photograph.")


class ContractForm(PaperForm):
    class Meta(ModelForm.Meta):
        model = ProcessorContract
        fields = [
            "processor",
            "acres",
            "production",
            "price",
            "signed_on",
            "received_on",
            "lacks_control",
            "own_processor",
            "facilities_inspected",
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

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.bars = liftable_bars(load_file(self.instance.policy_id))
        if self.bars:
            self.fields["names"] = forms.MultipleChoiceField(
                label="The bars that it lifts",
                help_text="It lifts only those that it names. If none is ticked, a claim asks.",
                choices=list(self.bars.items()),
                initial=[name for name, is_named in self.instance.lifts.items() if is_named],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def clean(self) -> dict[str, Any]:
        named = self.cleaned_data.get("names", [])
        if named:
            self.instance.lifts = {name: name in named for name in self.bars}
        else:
            self.instance.lifts = {}
        return self.cleaned_data

    def sections(self) -> list[Section]:
        return [Section("", "number", "approved_on", "terms", "names", "upload")]
