"""Those who are paid with an insured, or in an insured's place (BP 2(g), 28 and 29)."""

from datetime import date

from django.db import models

from policies.provisions.wording import percent

from .book import Filed, Policy, Policyholder, Unit
from .columns import fraction, tracked


@tracked(indexed="policy")
class Assignment(Filed):
    policy = models.ForeignKey(Policy, models.CASCADE, related_name="assignments")
    name = models.CharField("assignee", max_length=200, help_text="As it should stand on a check.")
    received_on = models.DateField("the form was received on")
    released_on = models.DateField(null=True, blank=True)

    class Meta:
        verbose_name = "assignment of indemnity"

    def __str__(self) -> str:
        return self.name

    def holds_on(self, day: date) -> bool:
        return self.received_on <= day and not (self.released_on and self.released_on <= day)


@tracked(indexed="policy")
class Transfer(Filed):
    policy = models.ForeignKey(Policy, models.CASCADE, related_name="transfers")
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    name = models.CharField("transferee", max_length=200)
    address = models.CharField("mailing address", max_length=300, blank=True)
    part = fraction("part of the insured's share")
    transferred_on = models.DateField("the share passed on")
    approved_on = models.DateField(
        "we approved it in writing on",
        null=True,
        blank=True,
        help_text="It counts for a loss from this day on, and for none while this is blank.",
    )

    class Meta:
        verbose_name = "transfer of coverage"

    def __str__(self) -> str:
        return f"{percent(self.part)} to {self.name}"

    @property
    def counts_from(self) -> date | None:
        if not self.approved_on:
            return None
        return max(self.approved_on, self.transferred_on)


@tracked(indexed="policyholder")
class Succession(models.Model):
    class Ground(models.TextChoices):
        SPOUSE = "spouse", "The spouse, who is on the policy and shares the crop (BP 2(g)(1))"
        ENTITLED = "entitled", "Whoever was found to be entitled (BP 2(g)(3) and (4))"

    policyholder = models.OneToOneField(Policyholder, models.CASCADE, related_name="succession")
    ended_on = models.DateField("died, disappeared, was found incompetent or was dissolved on")
    name = models.CharField(
        "successor",
        max_length=200,
        blank=True,
        help_text="Nothing can be paid while this is blank.",
    )
    address = models.CharField("successor's mailing address", max_length=300, blank=True)
    ground = models.CharField("who that is", max_length=10, choices=Ground, blank=True)

    def __str__(self) -> str:
        return self.name or "No successor yet"
