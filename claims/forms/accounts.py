from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms

from claims.accounts.payments import References, reference_field
from claims.accounts.plans import Order, Plan, PremiumChoice
from claims.accounts.positions import Party
from policies.formats.parsing import read_fraction
from policies.provisions.wording import dollars
from policies.web.fields import DayField, NumberField, PercentField
from policies.web.forms import Form, Section

NUMBER = "Check or transfer number"


def _dollars(label: str, **options: Any) -> NumberField:
    return NumberField(label=label, places=2, digits=12, **options)


def _words(label: str) -> forms.Field:
    return forms.CharField(label=label, max_length=3000, widget=forms.Textarea({"rows": 3}))


class PartField(PercentField):
    """A percentage that can be 0."""

    def read(self, text: str) -> Decimal:
        if read_fraction(text):
            return super().read(text)
        return Decimal(0)


def _premium_field(choice: PremiumChoice) -> forms.Field:
    policy = choice.policy
    amount = dollars(abs(choice.owed))
    if choice.owed > 0:
        label = f"{amount} of premium is owed on policy {policy}, {policy.crop_year}"
        answers = [
            ("yes", "Offset it: it has been billed, or the insured agrees (BP 2(e)(4))"),
            ("no", "Leave it: it has not been billed, and the insured does not agree"),
        ]
    else:
        label = f"{amount} too much premium was offset"
        answers = [("yes", "Give it back with this payment"), ("no", "Leave it")]
    usual = "yes" if choice.is_usual else "no"
    return forms.ChoiceField(
        label=label,
        choices=answers,
        initial=usual,
        required=False,
        widget=forms.RadioSelect,
    )


class PaymentForm(Form):
    paid_on = DayField()
    reference = forms.CharField(label=NUMBER, max_length=60, required=False)
    insured_caused_delay = forms.BooleanField(
        label="Any delay was due to information that the insured did not provide (no interest)",
        required=False,
    )
    sole_payee = forms.ChoiceField(
        label="Pay one of them alone",
        required=False,
        help_text="Only where all have agreed to that in writing (BP 29(d)(1)).",
    )
    written_for = _dollars(
        "The check had already been written for ($)",
        required=False,
        help_text="For one that went out before a correction. The rest becomes a debt.",
    )

    def __init__(self, plan: Plan, **options: Any) -> None:
        """`plan` is of the usual order, and says what there is to ask."""
        super().__init__(**options)
        self.initial.setdefault("paid_on", plan.order.paid_on)
        self.premiums = {
            each.policy.pk: f"premium{each.policy.pk}" for each in plan.premium_choices
        }
        self.parts = {each.pk: f"transfer{each.pk}" for each in plan.transfers_in_doubt}
        for choice in plan.premium_choices:
            self.fields[self.premiums[choice.policy.pk]] = _premium_field(choice)
        for transfer in plan.transfers_in_doubt:
            label = f"Part of this claim that is {transfer.name}'s"
            self.fields[self.parts[transfer.pk]] = PartField(label=label, required=False)
        paid = [each.posting.transfer for each in plan.checks if each.posting.transfer]
        self.transfers = [*paid, *plan.transfers_in_doubt]
        for transfer in self.transfers:
            self.fields[reference_field(transfer.pk)] = forms.CharField(
                label=f"Number of the payment to {transfer.name}", max_length=60, required=False
            )
        each_alone = [(name, name) for name in plan.joint_payees]
        self.choose("sole_payee", [("", "No: jointly"), *each_alone])
        if len(plan.joint_payees) == 1:
            del self.fields["sole_payee"]

    def order(self) -> Order:
        data = self.cleaned_data
        return Order(
            paid_on=data["paid_on"],
            insured_caused_delay=data["insured_caused_delay"],
            premiums={pk: data[name] == "yes" for pk, name in self.premiums.items() if data[name]},
            transferred={
                pk: data[name] for pk, name in self.parts.items() if data[name] is not None
            },
            sole_payee=data.get("sole_payee", ""),
            written_for=data["written_for"],
        )

    def references(self) -> References:
        ids = [None, *(each.pk for each in self.transfers)]
        return {pk: self.cleaned_data[reference_field(pk)] for pk in ids}

    def sections(self) -> list[Section]:
        numbers = [reference_field(each.pk) for each in self.transfers]
        asked = [*self.parts.values(), *self.premiums.values()]
        return [
            Section("", "paid_on", "reference", *numbers, *asked, "insured_caused_delay"),
            Section("Unusual payments", "sole_payee", "written_for", folded=True),
        ]


class RunForm(Form):
    paid_on = DayField()
    first_number = forms.CharField(
        label="Number of the first check", max_length=50, help_text="The others follow it in order."
    )


class AwardForm(Form):
    award_on = DayField(label="Award, end of investigation, or judgment on", required=False)


class DelayForm(Form):
    reason = _words("Why, as the letter will give it")
    expected_on = DayField(label="We expect to pay by", required=False)


class NoticeForm(Form):
    on = DayField(label="Issued on", help_text="An earlier day only if one went out on that day.")
    reason = _words("Why it was overpaid, as the letter will give it")


class RepaymentForm(Form):
    paid_on = DayField(label="Received on")
    reference = forms.CharField(label=NUMBER, max_length=60)
    amount = _dollars(
        "Amount ($)", required=False, help_text="If blank, all that was owed that day."
    )
    transfer_id = forms.TypedChoiceField(label="From", coerce=int, empty_value=None, required=False)

    def __init__(self, parties: Iterable[Party], **options: Any) -> None:
        super().__init__(**options)
        named = [(each.transfer_id or "", each.name or "The insured") for each in parties]
        self.choose("transfer_id", named)
        if len(named) == 1:
            del self.fields["transfer_id"]


class CostsForm(Form):
    on = DayField(label="Incurred on")
    amount = _dollars("Amount ($)")
    reason = forms.CharField(label="For what", max_length=300)


class FollowUpForm(Form):
    posted_on = DayField(label="Posted to the insured on", required=False)
    arbitration_begun_on = DayField(label="The insured began arbitration on", required=False)
