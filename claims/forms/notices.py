from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django import forms
from django.utils import timezone

from appraisals.models import cause_choices
from claims.models import LateFinding, Notice, UnmatchedNotice
from claims.notices import MAY_NAME_A_CAUSE, kinds_for
from policies.formats.facts import fact_of
from policies.models import AcreageLine, County, Policy, Unit
from policies.provisions.basic.duties import NoticeKind, Penalty
from policies.provisions.basic.events import Events
from policies.provisions.basic.numbers import total
from policies.provisions.wording import shown_time, trimmed
from policies.web.fields import DayField, MomentField, NumberField, choice_field
from policies.web.forms import Form, ModelForm, Section

FIRST_CAUSES = [each for each in cause_choices() if each[0] != "01"]


class CountyTimeField(MomentField):
    """A time on a county's clock, which starts as the present one."""

    def __init__(self, county: County, **options: Any) -> None:
        self.county = county
        super().__init__(**options)
        self.label = f"{self.label} ({county.now():%Z})"

    def to_python(self, value: Any) -> datetime | None:
        moment = super().to_python(value)
        if not moment:
            return None
        if not isinstance(moment, datetime):
            raise forms.ValidationError("Give the time of day too.")
        return moment.replace(tzinfo=self.county.zone)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, datetime):
            return value.astimezone(self.county.zone).strftime("%Y-%m-%dT%H:%M")
        return value

    def start_now(self) -> None:
        self.initial = self.county.now()
        self.widget.attrs["data-now"] = self.county.time_zone


def time_of_day() -> forms.Field:
    return forms.TimeField(
        label="At (if known)",
        required=False,
        input_formats=["%H:%M", "%H:%M:%S", "%I:%M %p", "%I:%M%p", "%I %p", "%I%p"],
        widget=forms.TimeInput({"type": "time"}, format="%H:%M"),
    )


def _unit_label(unit: Unit, lines: list[AcreageLine]) -> str:
    return f"{unit.number}, {trimmed(total(line.acres for line in lines))} acres"


class NoticeForm(Form):
    units = forms.TypedMultipleChoiceField(coerce=int, widget=forms.CheckboxSelectMultiple)
    kind = forms.ChoiceField(label="Notice of")
    cause = choice_field(FIRST_CAUSES, required=False)
    discovered_on = DayField(label="Damage discovered on", required=False)
    discovered_time = time_of_day()
    occurred_on = DayField(
        label="Damage occurred or began on", required=False, help_text="If known."
    )
    method = forms.ChoiceField(label="Given", choices=Notice.Method.choices)
    given_by = forms.CharField(max_length=200)
    intention = choice_field(Notice.Intention.choices, label="The insured means to", required=False)
    acres = NumberField(label="Acres affected", places=2, digits=6, required=False)
    second_cause = choice_field(FIRST_CAUSES, required=False)
    second_percent = forms.IntegerField(
        label="Its percent of the damage", min_value=1, max_value=99, required=False
    )
    no_claim = forms.BooleanField(label="The insured does not intend to claim", required=False)
    remarks = forms.CharField(max_length=2000, required=False, widget=forms.Textarea({"rows": 2}))
    is_separate = forms.BooleanField(
        label="Yes, this is a separate notice", required=False, widget=forms.HiddenInput
    )

    def __init__(
        self,
        policy: Policy,
        units: list[Unit],
        lines: Any,
        notice: Notice | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.policy = policy
        self.offered = units
        self.is_draft = "draft" in self.data
        kinds = kinds_for(policy)
        duties = policy.provisions.duties
        self.choose("kind", [(kind.value, kind.label) for kind in kinds])
        self.choose("units", [(unit.pk, _unit_label(unit, lines[unit.pk])) for unit in units])
        received = CountyTimeField(
            policy.county, label="Notice received", required=not self.is_draft
        )
        self.fields["received_at"] = received
        self.season = {
            name: fact_of(Events, name)
            for kind in kinds
            for name in duties.notices[kind]
            if name != "other_use"
        }
        known = {}
        if notice:
            known = notice.stated
        elif len(units) == 1:
            known = units[0].season
        self.ask(self.season, policy.provisions.measure, known)
        for name in self.season:
            self.show_when(name, "kind", [kind for kind in kinds if name in duties.notices[kind]])
        for name in ("discovered_on", "discovered_time", "intention", "no_claim"):
            self.show_when(name, "kind", [NoticeKind.DAMAGE])
        for name in ("cause", "occurred_on", "second_cause", "second_percent"):
            self.show_when(name, "kind", MAY_NAME_A_CAUSE)
        self.expect("cause", "discovered_on")
        self.initial.setdefault("given_by", policy.policyholder.name)
        if len(units) == 1 or notice:
            del self.fields["units"]
        if notice:
            self._start_from(notice)
        if not (notice and notice.received_at):
            received.start_now()

    def start_from_unmatched(self, taken: UnmatchedNotice) -> None:
        told = ("kind", "cause", "discovered_on", "discovered_time", "occurred_on", "method")
        self.initial |= {name: getattr(taken, name) for name in (*told, "received_at", "remarks")}
        self.initial["given_by"] = taken.given_by or taken.insured

    def _start_from(self, notice: Notice) -> None:
        own = ("kind", "discovered_on", "discovered_time", "occurred_on", "method", "given_by")
        self.initial |= {
            name: getattr(notice, name) for name in (*own, "intention", "acres", "remarks")
        }
        causes = sorted(notice.causes.items(), key=lambda cause: -cause[1])
        self.initial["no_claim"] = not notice.intends_to_claim
        self.initial["cause"] = causes[0][0] if causes else None
        if len(causes) > 1:
            self.initial["second_cause"], self.initial["second_percent"] = causes[1]
        if notice.received_at:
            self.initial["received_at"] = notice.received_at
            self.fields["kind"].disabled = True
        elif notice.entered_at:
            begun = shown_time(notice.entered_at.astimezone(self.policy.county.zone))
            hint = f"The draft is of {begun}. If the insured gave notice then, put that time."
            self.fields["received_at"].help_text = hint

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("second_cause") and data["second_cause"] == data.get("cause"):
            self.add_error("second_cause", "That is the first cause again.")
        elif data.get("second_cause") and not data.get("second_percent"):
            self.add_error("second_percent", "Say how much of the damage it did.")
        return data

    def chosen_units(self) -> list[Unit]:
        if "units" not in self.fields:
            return list(self.offered)
        chosen = self.cleaned_data.get("units", [])
        return [unit for unit in self.offered if unit.pk in chosen]

    def values(self) -> dict[str, Any]:
        """The notice's fields. Any that is invalid is left empty, so that a preview still works."""
        data = self.cleaned_data
        second = 0
        if data.get("second_cause"):
            second = data.get("second_percent") or 0
        causes = {data.get("cause"): 100 - second, data.get("second_cause"): second}
        texts = ("kind", "method", "given_by", "intention", "remarks")
        optional = ("discovered_on", "discovered_time", "occurred_on", "acres")
        received_at = None if self.is_draft else data.get("received_at")
        return {
            **{name: data.get(name, "") for name in texts},
            **{name: data.get(name) for name in optional},
            "received_at": received_at,
            "causes": {code: part for code, part in causes.items() if code and part},
            "intends_to_claim": not data.get("no_claim"),
        }

    def stated(self) -> dict[str, Any]:
        return self.answers(self.season)

    def absorb(self, error: forms.ValidationError) -> None:
        by_field = getattr(error, "error_dict", {})
        if "causes" in by_field:
            by_field["cause"] = by_field.pop("causes")
        if "is_separate" in by_field:
            self.fields["is_separate"].widget = forms.CheckboxInput()
        super().absorb(error)

    def sections(self) -> list[Section]:
        asked = [] if self["is_separate"].is_hidden else ["is_separate"]
        return [
            Section("", *asked, "units", "kind"),
            Section("", "cause", "discovered_on", "discovered_time", "occurred_on", *self.season),
            Section("", "method", "received_at", "given_by", "intention"),
            Section(
                "Acres, a second cause, remarks",
                "acres",
                "second_cause",
                "second_percent",
                "no_claim",
                "remarks",
                folded=True,
            ),
        ]


class FollowUpForm(Form):
    def __init__(
        self, county: County, label: str, recorded: datetime | None, **options: Any
    ) -> None:
        super().__init__(**options)
        field = CountyTimeField(county, label=label, initial=recorded)
        self.fields["at"] = field
        self.recorded = recorded
        if not recorded:
            field.start_now()

    def on_file(self) -> dict[str, Any]:
        return {"at": self.recorded}


class UnmatchedNoticeForm(ModelForm):
    cause = choice_field(FIRST_CAUSES, required=False)
    discovered_time = time_of_day()
    received_at = MomentField(label="Notice received, by this device's clock")
    # Set by the device. The county, whose clock other times are on, is not known yet.
    zone = forms.CharField(required=False, widget=forms.HiddenInput({"data-zone": True}))

    class Meta(ModelForm.Meta):
        model = UnmatchedNotice
        fields = [
            "insured",
            "phone",
            "policy_number",
            "place",
            "kind",
            "cause",
            "discovered_on",
            "discovered_time",
            "occurred_on",
            "method",
            "received_at",
            "given_by",
            "remarks",
        ]

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.initial["received_at"] = timezone.localtime().strftime("%Y-%m-%dT%H:%M")
        self.fields["received_at"].widget.attrs["data-now"] = ""
        for name in ("discovered_on", "discovered_time"):
            self.show_when(name, "kind", [NoticeKind.DAMAGE])
        for name in ("cause", "occurred_on"):
            self.show_when(name, "kind", MAY_NAME_A_CAUSE)
        self.expect("cause", "discovered_on")

    def clean_received_at(self) -> datetime:
        moment = self.cleaned_data["received_at"]
        if not isinstance(moment, datetime):
            raise forms.ValidationError("Give the time of day too.")
        name = self.data.get("zone", "")
        if name in available_timezones():
            zone = ZoneInfo(name)
        else:
            zone = timezone.get_default_timezone()
        return moment.replace(tzinfo=zone)


class LateFindingForm(ModelForm):
    can_adjust = forms.TypedChoiceField(
        label="Can the loss still be adjusted accurately?",
        choices=[("True", "Yes"), ("False", "No")],
        coerce=lambda answer: answer == "True",
        widget=forms.RadioSelect,
    )
    lines = forms.TypedMultipleChoiceField(
        label="Fields that the notice was about",
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta(ModelForm.Meta):
        model = LateFinding
        fields = ["can_adjust", "lines", "undamaged", "reason"]

    def __init__(self, lines: list[AcreageLine], **options: Any) -> None:
        super().__init__(**options)
        deadline = self.instance.deadline
        of_prevented = deadline.penalty == Penalty.NO_COVERAGE
        affected = [line for line in lines if line.prevented == of_prevented]
        self.choose("lines", [(line.pk, str(line)) for line in affected])
        self.initial["lines"] = self.instance.lines or [line.pk for line in affected]
        symbol = deadline.unit.policy.provisions.measure.symbol
        self.fields["undamaged"].label = f"Damaged production to count as undamaged ({symbol})"
        if deadline.penalty == Penalty.ALWAYS_FLOOR:
            del self.fields["can_adjust"]
        else:
            for name in ("lines", "undamaged"):
                self.show_when(name, "can_adjust", ["False"])
        if deadline.penalty != Penalty.UNDAMAGED:
            del self.fields["undamaged"]
