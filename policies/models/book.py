"""The book of business."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from django.contrib.postgres.indexes import GinIndex
from django.contrib.postgres.search import SearchVector, SearchVectorField
from django.core.validators import MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from policies.provisions import CROPS
from policies.provisions.basic.case import ClaimKind, Combining, Plan
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.insurability import Ending

from .columns import crop_choices, fraction, holds, json_column, measured, money, tracked
from .counties import County
from .staff import User
from .terms import CropType, Practice, describe

if TYPE_CHECKING:
    from .determinations import LateReport, Misreport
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
        lead = self.combined_with_id if claim_kind == ClaimKind.INDEMNITY else None
        return lead or self.pk


class SharedLand(models.Model):
    """One field, on which companion policies each insure a share."""

    def __str__(self) -> str:
        return f"Shared land {self.pk}"


class Grown(NamedTuple):
    type: CropType
    practice: Practice
    planted_on: date | None
    approved_yield: Decimal | None


@tracked(indexed="unit", by_row=True)
class AcreageLine(models.Model):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="lines", db_index=False)
    field = models.CharField(max_length=30, help_text="Its number or name on the report.")
    farm = models.CharField("FSA farm", max_length=20, blank=True)
    tract = models.CharField(max_length=20, blank=True)
    type = models.ForeignKey(CropType, models.PROTECT, db_index=False)
    practice = models.ForeignKey(Practice, models.PROTECT, db_index=False)
    acres = measured("reported acres", validators=[MinValueValidator(Decimal("0.01"))])
    share = fraction(default=Decimal(1))
    planted_on = models.DateField(null=True, blank=True)
    approved_yield = measured(null=True, blank=True, validators=NOT_NEGATIVE)
    prevented = models.BooleanField("prevented from being planted", default=False)
    planting_was_prevented = models.BooleanField(
        "planted late, because an insured cause prevented planting in time", default=False
    )
    answers = json_column()
    unreported = models.BooleanField("found by us, and never reported", default=False)
    shared_land = models.ForeignKey(
        SharedLand, models.PROTECT, null=True, blank=True, related_name="lines", db_index=False
    )
    # A summary of its events for programs that read these columns. No rule reads them.
    replanted_on = models.DateField(null=True, blank=True)
    ending = models.CharField(
        "what ended its insurance", max_length=20, choices=Ending.options(), blank=True
    )
    ended_on = models.DateField("on", null=True, blank=True)
    entered_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["unit", "farm", "tract", "field"],
                name="one_line_per_field",
                violation_error_message="The unit already has a line for that field. For a second "
                "planting date or type, name a part of it, such as 1b.",
            ),
            holds("line_has_acres", acres__gt=0),
            holds("line_share_is_a_part", share__gt=0, share__lte=1),
        ]
        indexes = [
            models.Index(
                fields=["farm", "tract", "field"], condition=~models.Q(farm=""), name="land"
            ),
            models.Index(
                fields=["shared_land"],
                condition=models.Q(shared_land__isnull=False),
                name="companions",
            ),
        ]

    def __str__(self) -> str:
        return f"Field {self.label}"

    @property
    def label(self) -> str:
        return "-".join(filter(None, [self.farm, self.tract, self.field]))

    @property
    def type_name(self) -> str:
        return describe(self.type, self.practice)

    @property
    def misreported(self) -> "Misreport | None":
        return getattr(self, "misreport", None)

    @property
    def is_taken_as_determined(self) -> bool:
        """The error was not the insured's, or the unit was accepted so under BP 6(f)."""
        decision = self.unit.report_decision
        is_corrected = self.misreported and self.misreported.corrects_acres_and_share
        return bool(is_corrected or (decision and decision.is_accepted))

    @property
    def determined(self) -> Grown:
        """As reported, but for what a finding says otherwise."""
        reported = Grown(self.type, self.practice, self.planted_on, self.approved_yield)
        if not (found := self.misreported):
            return reported
        stated = {name: getattr(found, name) for name in Grown._fields}
        return reported._replace(**{n: value for n, value in stated.items() if value is not None})

    @property
    def reported_acres(self) -> Decimal:
        if self.unreported:
            return Decimal(0)
        return self.acres


class AcreageRevision(models.Model):
    class Ground(models.TextChoices):
        IN_TIME = "in_time", "Made by the acreage reporting date"
        OUR_ERROR = "our_error", "Our error or USDA's, such as a slip in typing (BP 6(d)(1))"
        TRANSPOSED = "transposed", "Figures clearly transposed (BP 6(d)(1))"
        NO_LOSS = "no_loss", "With consent: no cause of loss has occurred (BP 6(d)(1))"
        APPRAISED = "appraised", "With consent: appraised at 90% of its yield or more (BP 6(d)(1))"
        MEASURED = "measured", "Measurement requested by the reporting date (BP 6(d)(3))"
        TAKEN_BACK = "taken_back", "An earlier revision is taken back"
        IMPORTED = "imported", "Imported from the office's own file"
        ANSWERED = "answered", "A blank, filled in to answer a question on the claim"

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="revisions")
    field = models.CharField(max_length=80)
    change = models.TextField()
    ground = models.CharField(max_length=20, choices=Ground)
    made_by = models.ForeignKey(User, models.PROTECT, null=True, db_index=False)
    made_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["made_at"]

    def __str__(self) -> str:
        return f"Field {self.field}: {self.change}"
