"""The forms of the storm watch, and of a claim's weather records."""

from collections.abc import Sequence
from typing import Any

from django import forms

from claims.models import Exposure, StormCall, WeatherSettings
from claims.settling.exhibits import Exhibit
from policies.models import AcreageLine, User
from policies.provisions.wording import plural
from policies.web.forms import Form, ModelForm, Section


class WeatherSettingsForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = WeatherSettings
        fields = [
            "miles",
            "is_fetching",
            "contact",
            "reports_address",
            "warnings_address",
            "drought_address",
        ]

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        if data.get("is_fetching") and data.get("contact") == "":
            self.add_error("contact", "Fetching needs one.")
        return data

    def sections(self) -> list[Section]:
        return [
            Section("", "miles"),
            Section(
                "Fetching",
                "is_fetching",
                "contact",
                note="The services learn the states and counties in which you insure, and no more.",
            ),
            Section(
                "Addresses",
                "reports_address",
                "warnings_address",
                "drought_address",
                note="One that is blank is not called.",
            ),
        ]


class CallForm(Form):
    units = forms.TypedMultipleChoiceField(coerce=int, widget=forms.CheckboxSelectMultiple)
    result = forms.ChoiceField(choices=StormCall.Result.choices, widget=forms.RadioSelect)

    def __init__(self, exposures: Sequence[Exposure], **options: Any) -> None:
        super().__init__(**options)
        self.choose("units", [(each.unit_id, str(each.unit)) for each in exposures])
        self.initial["units"] = [each.unit_id for each in exposures]


class ShareForm(Form):
    adjusters = forms.TypedMultipleChoiceField(
        label="Among", coerce=int, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, workloads: Sequence[tuple[User, int]], **options: Any) -> None:
        super().__init__(**options)
        self.team = [user for user, _ in workloads]
        self.choose(
            "adjusters",
            [(user.pk, f"{user}, {plural(count, 'claim')} in hand") for user, count in workloads],
        )
        self.initial["adjusters"] = [user.pk for user in self.team if user.is_adjuster]

    def chosen(self) -> list[User]:
        return [user for user in self.team if user.pk in self.cleaned_data["adjusters"]]


class AttachForm(Form):
    records = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    proves = forms.TypedMultipleChoiceField(
        label="The drought record is the proof (BP 17(d)(1)(i)) for",
        help_text="It takes the place of any proof on file for that field.",
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(
        self, exhibits: Sequence[Exhibit], provable: Sequence[AcreageLine], **options: Any
    ) -> None:
        super().__init__(**options)
        self.choose("records", [(each["key"], each["words"]) for each in exhibits])
        self.fields["records"].error_messages["invalid_choice"] = (
            "The records have changed since you opened this page. Choose them again."
        )
        self.choose("proves", [(line.pk, str(line)) for line in provable])
        if not provable or not any("weeks" in each for each in exhibits):
            del self.fields["proves"]
