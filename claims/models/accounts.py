"""A policyholder's account. The database lets nothing in it be changed or removed."""

from decimal import Decimal

from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse
from django.utils import timezone

from appraisals.models import by_staff
from policies.models import Policy, Policyholder, Transfer
from policies.models.columns import fraction, frozen, money

from .settlements import Claim


class PaymentRun(models.Model):
    paid_on = models.DateField()
    made_by = by_staff()
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Payment run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("payment-run", args=[self.pk])


class Posting(models.Model):
    """One act on an account, whose entries stand or are reversed together."""

    class Act(models.TextChoices):
        APPROVAL = "approval"
        VOIDING = "voiding"
        PAYMENT = "payment"
        OFFSET = "offset"
        NOTICE = "notice", "Notice of overpayment"
        COSTS = "costs", "Costs of collection"
        REPAYMENT = "repayment"
        REVERSAL = "reversal"

    REVERSIBLE = (Act.PAYMENT, Act.OFFSET, Act.NOTICE, Act.COSTS, Act.REPAYMENT)

    policyholder = models.ForeignKey(Policyholder, models.PROTECT, related_name="postings")
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="postings")
    act = models.CharField(max_length=10, choices=Act)
    on = models.DateField()
    # As they stood on that day.
    payee = models.TextField(blank=True)
    address = models.CharField(max_length=300, blank=True)
    transfer = models.ForeignKey(Transfer, models.PROTECT, null=True, related_name="+")
    # Of a check: the transferee's part of the claim, and the dollars that could bear interest.
    part = fraction(default=Decimal(0))
    principal = money(default=Decimal(0))
    # Of an offset: the day on which it counts as paying the debt (BP 2(e)(2)).
    counts_from = models.DateField(null=True)
    reference = models.CharField("check or transfer number", max_length=60, blank=True)
    remark = models.TextField(blank=True)
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    run = models.ForeignKey(PaymentRun, models.PROTECT, null=True, related_name="postings")
    made_by = by_staff(null=True)
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(Upper("reference"), name="numbers_posted"),
            models.Index(fields=["act", "on"], name="postings_by_date"),
        ]
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"{self.get_act_display()} {self.reference}".strip()


class Entry(models.Model):
    """A positive amount adds to what we owe on its claim, and a negative one takes from it."""

    class Item(models.TextChoices):
        APPROVED = "approved"
        VOIDED = "voided"
        PREMIUM = "premium", "Premium offset"
        INTEREST = "interest", "Interest that we owe"
        UNEARNED = "unearned", "Interest on what was not due"
        PAID = "paid"
        OFFSET = "offset", "Offset against a debt"
        RECOVERED = "recovered", "Recovered by offset"
        CHARGED = "charged", "Interest on the debt"
        COSTS = "costs", "Costs of collection"
        REPAID = "repaid"

    posting = models.ForeignKey(Posting, models.PROTECT, related_name="entries")
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="entries")
    item = models.CharField(max_length=10, choices=Item)
    amount = money()
    # The policy whose premium it is.
    policy = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="+")
    text = models.TextField()

    class Meta:
        verbose_name_plural = "entries"
        constraints = [
            models.CheckConstraint(
                name="premium_is_a_policys",
                condition=models.Q(item="premium", policy__isnull=False)
                | (~models.Q(item="premium") & models.Q(policy=None)),
            )
        ]
        triggers = [frozen()]

    def __str__(self) -> str:
        return self.text
