from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from policies.models import (
    ClosingDay,
    County,
    CropType,
    EditionPin,
    InterestRate,
    Office,
    Practice,
    Role,
    User,
)
from policies.provisions import CROPS
from policies.provisions.basic.dates import Period
from policies.terms.counties import us_time_zones, zone_name
from policies.web.fields import choice_field
from policies.web.forms import Form, ModelForm, Section


class OfficeForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = Office
        exclude = ["is_demo"]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # A program that was written before there were maps does not send these.
        for name in ("acreage_tolerance_percent", "tile_zoom"):
            self.fields[name].disabled = self.is_bound and name not in self.data

    def sections(self) -> list[Section]:
        return [
            Section("", "name"),
            Section(
                "Deadlines",
                "immediate_hours",
                "first_contact_hours",
                "inspection_days",
                "reminder_hours",
                "reminder_days",
            ),
            Section("Samples", "least_samples", "least_samples_acres", "acres_per_further_sample"),
            Section("Review", "second_review_amount", "second_review_percent"),
            Section(
                "Maps",
                "acreage_tolerance_percent",
                "tile_address",
                "tile_credit",
                "tile_zoom",
                note="With no imagery, maps show outlines alone and contact no other server.",
            ),
            Section(
                "The company's statements",
                "certification",
                "privacy_statement",
                "nondiscrimination_statement",
                note="Paste in the company's own. They print on reports and the signing page.",
            ),
            Section("Sign-in", "require_one_time_codes"),
        ]


class ClosingDayForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = ClosingDay
        fields = ["date", "reason"]


class EditionPinForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = EditionPin
        fields = ["crop", "crop_year", "state", "edition"]


class InterestRateForm(ModelForm):
    class Meta(ModelForm.Meta):
        model = InterestRate
        fields = ["starts", "percent"]


class CodedForm(ModelForm):
    """A new type or practice, with RMA's code for it."""

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not code:
            return ""
        if not code.isdigit():
            raise forms.ValidationError("RMA's codes are three digits.")
        return code.zfill(3)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        rows = type(self.instance).objects.filter(crop=data.get("crop"))
        if rows.filter(name__iexact=data.get("name", "")).exists():
            self.add_error("name", "The crop already has that one.")
        if data.get("code") and rows.filter(code=data["code"]).exists():
            self.add_error("code", "The crop already uses that code.")
        return data


class CropTypeForm(CodedForm):
    class Meta(ModelForm.Meta):
        model = CropType
        fields = ["crop", "name", "code"]


class PracticeForm(CodedForm):
    class Meta(ModelForm.Meta):
        model = Practice
        fields = ["crop", "name", "code"]


class TraitsForm(Form):
    period = choice_field(Period.options(), blank="None", label="Planting period", required=False)

    def __init__(self, row: CropType | Practice, **options: Any) -> None:
        super().__init__(initial={"period": row.period}, **options)
        self.offered = CROPS[row.crop].traits_of(row.holder)
        for trait in self.offered:
            self.fields[trait.name] = forms.BooleanField(
                label=trait.label, required=False, initial=trait.name in row.known_traits
            )

    def traits(self) -> list[str]:
        data = self.cleaned_data
        ticked = [trait.name for trait in self.offered if data[trait.name]]
        if data["period"]:
            return [data["period"], *ticked]
        return ticked


class CountyForm(ModelForm):
    time_zone = forms.ChoiceField(
        choices=lambda: [(zone, zone_name(zone)) for zone in us_time_zones()]
    )

    class Meta(ModelForm.Meta):
        model = County
        fields = ["time_zone", "is_split"]


class PasswordHolder(ModelForm):
    new_password = forms.CharField(
        label="Password",
        strip=False,
        help_text="At least 10 characters.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=True),
    )

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for field in self.fields.values():
            field.widget.attrs.setdefault("autocomplete", "off")
        self.fields["username"].widget.attrs |= {
            "autocomplete": "username",
            "autocapitalize": "none",
        }

    def clean_new_password(self) -> str:
        if password := self.cleaned_data["new_password"]:
            validate_password(password, User(username=self.cleaned_data.get("username", "")))
            self.instance.set_password(password)
        return str(password)


class FirstAdministratorForm(PasswordHolder):
    office = forms.CharField(label="Name of the office", max_length=150)
    field_order = ["office"]

    class Meta(ModelForm.Meta):
        model = User
        fields = ["name", "email", "username"]


class StaffForm(PasswordHolder):
    # A password manager takes the field before the password for the sign-in name.
    field_order = ["name", "email", "username", "new_password"]

    class Meta(ModelForm.Meta):
        model = User
        fields = [
            "name",
            "username",
            "email",
            "role",
            "supervisor",
            "approval_limit",
            "is_active",
            "uses_codes",
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.show_when("supervisor", "role", [Role.ADJUSTER])
        self.show_when("approval_limit", "role", [Role.SUPERVISOR])
        self.fields["name"].required = True
        self.fields["uses_codes"].help_text = "Clear this if their phone is lost."
        if not self.instance.uses_codes:
            del self.fields["uses_codes"]
        if self.instance.pk:
            password = self.fields["new_password"]
            password.required = False
            password.label = "New password"
            password.help_text = (
                "Leave blank to keep it. A new one revokes their API tokens and calendar feed."
            )
        else:
            del self.fields["is_active"]


class CodeForm(Form):
    code = forms.CharField(
        label="Six-digit code",
        max_length=12,
        widget=forms.TextInput(
            {"inputmode": "numeric", "autocomplete": "one-time-code", "autofocus": True}
        ),
    )


class TokenForm(Form):
    name = forms.CharField(label="What it is for", max_length=100)
