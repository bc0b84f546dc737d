from datetime import date
from decimal import Decimal

import pgtrigger
from django.db import models
from django.urls import reverse
from django.utils import timezone

from appraisals.models import by_staff, cause_choices
from policies.models import County, Unit, User
from policies.models.columns import (
    crop_choices,
    frozen,
    json_column,
    measured,
    money,
    never_deleted,
    tracked,
)
from policies.provisions.basic.case import ClaimKind

# Kept up to date from the unit's records, for lists and charts.
DERIVED = (
    "estimate",
    "problem",
    "next_step",
    "is_stale",
    "yield_per_acre",
    "main_cause",
    "adjuster",
    "open_to_all",
    "crop",
    "crop_year",
    "county",
)


class Outcome(models.TextChoices):
    FINAL = "final", "Final: the loss is adjusted and insurance on the unit ends"
    SO_FAR = "so_far", "No loss so far: cover goes on"


class Return(models.TextChoices):
    """Why a claim that was set aside comes back."""

    DEFERRED = "deferred", "Deferred"
    SO_FAR = "so_far", "No loss so far"
    HELD = "held", "Held for a second crop"
    NEW_NOTICE = "new_notice", "New notice on a settled claim"


@tracked(exclude=(*DERIVED, "balance", "updated_at"), indexed="unit")
class Claim(models.Model):
    class State(models.TextChoices):
        OPEN = "open"
        RETURNED = "returned"
        SUBMITTED = "submitted"
        SECOND_REVIEW = "second_review", "In second review"
        APPROVED = "approved"
        PAID = "paid"
        CLOSED = "closed", "Closed, nothing due"
        DENIED = "denied"
        WITHDRAWN = "withdrawn"
        VOIDED = "voided"

    class Extension(models.TextChoices):
        INFORMATION = "information", "The amount cannot yet be determined (BP 14(e)(1)(i))"
        FARM_STORED = "farm_stored", "Farm-stored production is to be measured (BP 14(e)(1)(ii))"

    BEING_WORKED = (State.OPEN, State.RETURNED)
    IN_REVIEW = (State.SUBMITTED, State.SECOND_REVIEW)
    SETTLED = (State.APPROVED, State.PAID, State.CLOSED)
    ENDED = (State.DENIED, State.WITHDRAWN, State.VOIDED)
    TONES = {
        "returned": "warn",
        "denied": "bad",
        "voided": "bad",
        "approved": "good",
        "paid": "good",
    }

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="claims", db_index=False)
    kind = models.CharField(max_length=10, choices=ClaimKind.options())
    state = models.CharField(max_length=15, choices=State, default=State.OPEN)
    opened_at = models.DateTimeField("opened", default=timezone.now)
    state_since = models.DateTimeField(default=timezone.now)
    remark = models.CharField(
        "why it was withdrawn, deferred or reopened", max_length=1000, blank=True
    )
    correction_reason = models.CharField("why it is corrected", max_length=1000, blank=True)
    signed_on = models.DateField("the insured signed and submitted it on", null=True, blank=True)
    signed_by = models.CharField("signed instead by the assignee", max_length=200, blank=True)
    # Where a later submission gave a later signature. Interest runs from the first (BP 26).
    first_signed_on = models.DateField(null=True, blank=True)
    voided_on = models.DateField(null=True, blank=True)
    extension = models.CharField("extended, because", max_length=15, choices=Extension, blank=True)
    extension_asked_on = models.DateField("asked for in writing on", null=True, blank=True)
    extended_to = models.DateField(null=True, blank=True)
    # As last approved. It is blank where that was before outcomes were stated.
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    returns_on = models.DateField("comes back on", null=True, blank=True)
    returns_because = models.CharField(max_length=10, choices=Return, blank=True)

    approved = money(default=Decimal(0))
    paid = money(default=Decimal(0))
    # The sum of its entries: what we still owe, or if negative what the insured owes.
    balance = money(default=Decimal(0))
    days_to_settle = models.PositiveIntegerField(null=True, blank=True)

    # What would be due if it were settled now, after what has been approved.
    estimate = money(null=True, blank=True)
    problem = models.TextField(blank=True)
    next_step = models.TextField(blank=True)
    is_stale = models.BooleanField(default=False)
    yield_per_acre = measured(null=True, blank=True)
    main_cause = models.CharField(max_length=2, choices=cause_choices, blank=True)
    adjuster = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    open_to_all = models.BooleanField(default=False)
    crop = models.CharField(max_length=30, choices=crop_choices)
    crop_year = models.PositiveSmallIntegerField()
    county = models.ForeignKey(County, models.PROTECT, related_name="+", db_index=False)
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["unit", "kind"], name="one_claim_of_a_kind"),
            models.CheckConstraint(
                name="comes_back_for_a_reason",
                condition=models.Q(returns_on=None, returns_because="")
                | (models.Q(returns_on__isnull=False) & ~models.Q(returns_because="")),
            ),
        ]
        indexes = [
            models.Index(fields=["adjuster", "state", "state_since"], name="claims_of_a_person"),
            models.Index(
                fields=["state"], condition=models.Q(open_to_all=True), name="open_to_all"
            ),
            models.Index(fields=["county", "crop_year", "crop", "-id"], name="claims_of_a_county"),
            models.Index(
                fields=["adjuster", "returns_on"],
                condition=models.Q(returns_on__isnull=False),
                name="claims_coming_back",
            ),
            models.Index(
                fields=["adjuster", "balance"], condition=~models.Q(balance=0), name="unbalanced"
            ),
            models.Index(
                fields=["adjuster", "state"],
                condition=~models.Q(problem=""),
                name="claims_in_doubt",
            ),
        ]

    def __str__(self) -> str:
        return f"Claim {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("claim", args=[self.pk])

    @property
    def status(self) -> tuple[str, str]:
        if self.is_deferred:
            return "quiet", "Deferred"
        if self.is_no_loss_so_far:
            return "quiet", "No loss so far"
        if self.state == self.State.APPROVED and self.balance < 0:
            return "warn", "Overpaid"
        if self.state in (self.State.CLOSED, self.State.WITHDRAWN):
            return "quiet", self.get_state_display()
        return self.TONES.get(self.state, "busy"), self.get_state_display()

    @property
    def is_being_worked(self) -> bool:
        return self.state in self.BEING_WORKED

    @property
    def is_in_review(self) -> bool:
        return self.state in self.IN_REVIEW

    @property
    def is_settled(self) -> bool:
        return self.state in self.SETTLED

    @property
    def was_approved(self) -> bool:
        """Whether it was ever approved, so that any further work on it is a correction."""
        return self.days_to_settle is not None

    @property
    def is_no_loss_so_far(self) -> bool:
        return self.is_settled and self.outcome == Outcome.SO_FAR

    @property
    def is_deferred(self) -> bool:
        is_waiting = self.returns_on and self.returns_on > timezone.localdate()
        return bool(is_waiting and self.returns_because == Return.DEFERRED)

    @property
    def interest_counts_from(self) -> date | None:
        return min(filter(None, [self.first_signed_on, self.signed_on]), default=None)

    def await_a_new_signature(self) -> None:
        """A later loss needs a claim of its own, in time."""
        self.signed_on = self.first_signed_on = None
        self.signed_by = ""

    def come_back(self, on: date | None, because: str = "") -> None:
        self.returns_on = on
        self.returns_because = because if on else ""

    @property
    def amount(self) -> Decimal | None:
        """What was approved once it is settled, and until then what it comes to now."""
        if self.state in self.ENDED:
            return None
        amount: Decimal | None = self.approved if self.is_settled else self.estimate
        return amount


class Settlement(models.Model):
    """A submission: the case and its worksheet, as they were."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="settlements", db_index=False)
    version = models.PositiveSmallIntegerField()
    case = json_column()
    worksheet = json_column()
    report = json_column()
    # What had changed since the loss, as its reviewer is shown it.
    changes = json_column(list)
    # The weather records that were attached to it.
    weather = json_column(list)
    amount_due = money()
    signed_on = models.DateField()
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    # When to look again at a crop with no loss so far, or at money that is held back.
    returns_on = models.DateField(null=True, blank=True)
    remarks = models.TextField(blank=True)
    submitted_by = by_staff()
    submitted_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["claim", "version"], name="one_of_a_version")
        ]
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Claim {self.claim_id}, version {self.version}"

    def get_absolute_url(self) -> str:
        return reverse("report", args=[self.claim_id, self.version])


class Review(models.Model):
    class Decision(models.TextChoices):
        PASSED = "passed", "Passed to second review"
        APPROVED = "approved"
        RETURNED = "returned"
        DENIED = "denied"

    settlement = models.ForeignKey(Settlement, models.PROTECT, related_name="reviews")
    decision = models.CharField(max_length=10, choices=Decision)
    reason = models.TextField(blank=True)
    # The approver's own note, which `reason` may run together with those for a second review.
    explanation = models.TextField(blank=True)
    # Pairs of a record's name and the remark on it.
    comments = json_column(list)
    clause = models.CharField(max_length=80, blank=True)
    letter = json_column()
    # As the reviewer gave it, so that a first review's date reaches the second.
    agreed_on = models.DateField(null=True, blank=True)
    reviewer = by_staff()
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"{self.get_decision_display()} by {self.reviewer}"


class Approval(models.Model):
    """An approved settlement with its report as issued. The database lets nothing change it."""

    settlement = models.OneToOneField(Settlement, models.PROTECT, related_name="approval")
    amount_due = money()
    premium_offset = money()
    agreed_on = models.DateField()
    report = json_column()
    pdf = models.BinaryField()
    sha256 = models.CharField(max_length=64)
    # The checksum of its figures, its report, and its settlement's case and worksheet.
    seal = models.CharField(max_length=64, blank=True)
    approved_by = by_staff()
    approved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Approval of {self.settlement}"


@tracked(indexed="claim")
class Payment(models.Model):
    """What an approval added or took off, and its 30 days. How it ended follows the account."""

    approval = models.OneToOneField(Approval, models.PROTECT, related_name="payment")
    claim = models.ForeignKey(Claim, models.PROTECT, related_name="payments")
    payee = models.TextField()
    amount = money()
    premium_offset = money()
    agreed_on = models.DateField()
    award_on = models.DateField("later award, investigation or judgment", null=True, blank=True)
    paid_on = models.DateField(null=True, blank=True)
    reference = models.CharField("check or transfer number", max_length=60, blank=True)
    interest = money(default=Decimal(0))
    interest_arithmetic = models.TextField(blank=True)
    recorded_by = by_staff(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["claim"], condition=models.Q(paid_on=None), name="unpaid"),
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="as_approved", fields=["approval", "claim", "amount", "premium_offset"]
            ),
        ]

    def __str__(self) -> str:
        return f"Payment on claim {self.claim_id}"

    @property
    def total(self) -> Decimal:
        found: Decimal = self.amount + self.interest
        return found
