"""The book of business, from policyholders down to units. Their acreage is in `acreage`."""

from decimal import Decimal
from typing import TYPE_CHECKING

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVector, SearchVectorField
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from policies.provisions import CROPS
from policies.provisions.basic.case import ClaimKind, Combining, Plan
from policies.provisions.basic.crop import Crop

from .columns import crop_choices, fraction, holds, json_column, measured, money, tracked
from .counties import County
from .staff import User

if TYPE_CHECKING:
    from .determinations import LateReport
    from .payees import Succession

NOT_NEGATIVE = [MinValueValidator(0)]


@tracked()
class Agent(models.Model):
    name = models.CharField(max_length=150, unique=True)
    phone = models.CharField(max_length=40, blank=True)
    email = models.EmailField(blank=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("agent-edit", args=[self.pk])


@tracked(by_row=True)
class Policyholder(models.Model):
    name = models.CharField(max_length=200, db_index=True)
    address = models.CharField("mailing address", max_length=300, blank=True)
    phone = models.CharField(max_length=40, blank=True)
    email = models.EmailField(blank=True)
    wants_reminders = models.BooleanField(
        "has asked for reminders by email",
        default=False,
        help_text="Letters about claims are then emailed too.",
    )
    tax_last_four = models.CharField(
        "last four digits of the tax number",
        max_length=4,
        blank=True,
        validators=[RegexValidator(r"^\d{4}$", "Give only the last four digits.")],
    )

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("policyholder", args=[self.pk])

    @property
    def successor(self) -> "Succession | None":
        return getattr(self, "succession", None)


@tracked(indexed="policyholder")
class Conflict(models.Model):
    """A member of staff's declared conflict of interest with a policyholder."""

    user = models.ForeignKey(User, models.CASCADE, related_name="conflicts")
    policyholder = models.ForeignKey(Policyholder, models.CASCADE, related_name="conflicts")
    reason = models.CharField("nature of the conflict", max_length=300)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "policyholder"], name="one_conflict")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.reason}"


@tracked(exclude=("words", "search", "updated_at"), by_row=True)
class Policy(models.Model):
    number = models.CharField("policy number", max_length=40)
    policyholder = models.ForeignKey(
        Policyholder, models.PROTECT, related_name="policies", db_index=False
    )
    agent = models.ForeignKey(Agent, models.PROTECT, null=True, blank=True, related_name="policies")
    crop = models.CharField(max_length=30, choices=crop_choices)
    crop_year = models.PositiveSmallIntegerField()
    county = models.ForeignKey(County, models.PROTECT, related_name="policies", db_index=False)
    plan = models.CharField(max_length=10, choices=Plan.options())
    catastrophic = models.BooleanField("catastrophic (CAT) coverage", default=False)
    coverage_level = fraction()
    price_percent = fraction("price election", default=Decimal(1))
    elections = json_column()
    application_accepted_on = models.DateField("application accepted on", null=True, blank=True)
    premium_owed = money(
        "premium and fees owed ($)",
        default=Decimal(0),
        validators=NOT_NEGATIVE,
        help_text="Before any offset that Windrow has taken from a claim (BP 7(b)).",
    )
    assignee = models.CharField(
        "indemnity assigned to",
        max_length=200,
        blank=True,
        help_text="A creditor to be paid jointly (BP 29). For several, or for dates, add an "
        "assignment on the policy's page.",
    )
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)
    # The number and the names, folded to plain words.
    words = models.TextField(default="", editable=False)
    search = models.GeneratedField(
        expression=SearchVector("words", config="simple"),
        output_field=SearchVectorField(),
        db_persist=True,
    )

    class Meta:
        verbose_name_plural = "policies"
        constraints = [
            models.UniqueConstraint(
                fields=["number", "crop_year", "crop", "county"],
                name="one_policy_per_number",
                violation_error_message="That number already insures this crop, county and year.",
            ),
            models.UniqueConstraint(
                fields=["policyholder", "crop_year", "crop", "county"],
                name="one_election_per_county",
                violation_error_message="This policyholder already insures the crop in that "
                "county and year. All of it takes one coverage level and one price election.",
            ),
            holds(
                "coverage_level_offered", coverage_level__range=(Decimal("0.5"), Decimal("0.85"))
            ),
            holds("price_percent_is_a_part", price_percent__gt=0, price_percent__lte=1),
        ]
        indexes = [
            GinIndex(fields=["search"], fastupdate=False),
            models.Index(fields=["county", "crop_year", "crop"]),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("policy", args=[self.pk])

    @property
    def provisions(self) -> Crop:
        return CROPS[self.crop]


class Filed(models.Model):
    """A paper that belongs to a policy, with its copy."""

    copy = models.FileField(upload_to="papers/%Y/", blank=True, max_length=200)
    sha256 = models.CharField(max_length=64, blank=True)

    class Meta:
        abstract = True


@tracked(indexed="policy")
class ProcessorContract(Filed):
    policy = models.ForeignKey(Policy, models.CASCADE, related_name="contracts")
    processor = models.CharField(max_length=200)
    acres = measured("most acres", null=True, blank=True, validators=NOT_NEGATIVE)
    production = measured("production contracted", null=True, blank=True, validators=NOT_NEGATIVE)
    price = measured("contract price ($)", places=4, validators=NOT_NEGATIVE)
    signed_on = models.DateField()
    received_on = models.DateField("copy received on")
    lacks_control = models.BooleanField(
        "the grower does not keep control of the acreage, or is not paid by what is delivered",
        default=False,
    )
    own_processor = models.BooleanField(
        "the grower is the processor, and this is its board's resolution", default=False
    )
    facilities_inspected = models.BooleanField(
        "our inspection found that its facilities qualify", default=False
    )

    def __str__(self) -> str:
        return self.processor


@tracked(indexed="policy")
class WrittenAgreement(Filed):
    policy = models.ForeignKey(Policy, models.CASCADE, related_name="agreements")
    number = models.CharField("agreement number", max_length=40)
    terms = models.TextField("what it allows", max_length=2000)
    approved_on = models.DateField()
    # Whether it names each bar. One that is absent is asked about where it matters.
    lifts = json_column()

    def __str__(self) -> str:
        return self.number


@tracked(exclude=("changed", "change_reason", "updated_at"), indexed="policy", by_row=True)
class Unit(models.Model):
    class Structure(models.TextChoices):
        BASIC = "basic"
        OPTIONAL = "optional"
        ENTERPRISE = "enterprise"

    class Division(models.TextChoices):
        LAND = "land", "Section or FSA farm"
        IRRIGATION = "irrigation", "Irrigated or not"
        ORGANIC = "organic", "Organic or not"
        TYPE = "type", "Type"

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="units", db_index=False)
    number = models.CharField("unit number", max_length=20)
    structure = models.CharField(max_length=12, choices=Structure, default=Structure.BASIC)
    divided_by = models.CharField(max_length=12, choices=Division, blank=True)
    landlord = models.CharField(
        "other party to its share lease",
        max_length=200,
        blank=True,
        help_text="Under CAT, all the land of one crop-share landlord or tenant is one unit.",
    )
    acreage_reported_on = models.DateField("acreage report received on", null=True, blank=True)
    adjuster = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="units")
    # Everyone who has done field work or been assigned. None of them may approve its claims.
    workers = models.ManyToManyField(User, related_name="units_worked", blank=True)
    # Set when a claim needs a reviewer that the adjuster's own team cannot supply.
    open_to_all_supervisors = models.BooleanField(default=False)
    combined_with = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="combined"
    )
    combined_because = models.CharField(max_length=20, choices=Combining.options(), blank=True)
    # What is expected of the season. What happened is in its events.
    season = json_column()
    finally_adjusted_on = models.DateField(null=True, blank=True)

    # Set with any change to what a case is built from, and cleared when claims has caught up.
    changed = models.BooleanField(default=True)
    change_reason = models.CharField(max_length=200, blank=True)
    updated_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["policy", "number"],
                name="one_unit_per_number",
                violation_error_message="The policy already has a unit with that number.",
            )
        ]
        indexes = [
            models.Index(fields=["id"], condition=models.Q(changed=True), name="changed_units"),
        ]

    def __str__(self) -> str:
        return f"Unit {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("unit", args=[self.pk])

    @property
    def report_decision(self) -> "LateReport | None":
        return getattr(self, "late_report", None)

    @property
    def is_denied(self) -> bool:
        return bool(self.report_decision and not self.report_decision.is_accepted)

    def carrier_id(self, claim_kind: str) -> int:
        """The unit on which a claim for this one is settled. Only an indemnity is ever combined."""
        if claim_kind == ClaimKind.INDEMNITY and self.combined_with_id:
            return self.combined_with_id
        return self.pk
