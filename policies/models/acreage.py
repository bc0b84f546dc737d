"""A unit's acreage report: its lines, and their revisions."""

from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

from django.core.validators import MinValueValidator
from django.db import models
from django.utils import timezone

from policies.provisions.basic.insurability import Ending

from .book import NOT_NEGATIVE, Unit
from .columns import fraction, holds, json_column, measured, tracked
from .staff import User
from .terms import CropType, Practice, describe

if TYPE_CHECKING:
    from .determinations import Misreport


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
        finding = self.misreported
        if not finding:
            return reported
        values = {name: getattr(finding, name) for name in Grown._fields}
        otherwise = {name: value for name, value in values.items() if value is not None}
        return reported._replace(**otherwise)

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
