"""Storms, the units that they came near, and the calls that were made about them."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from appraisals.models import by_staff
from policies.models import Unit
from policies.models.columns import json_column, measured, money, tracked

from .weather import Hazard


class Storm(models.Model):
    """Reports and warnings that lie close together in place and time."""

    # A freeze is never part of a storm of another kind.
    is_cold = models.BooleanField(default=False)
    began_at = models.DateTimeField()
    # When its last record began.
    last_at = models.DateTimeField(db_index=True)
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()
    # A late report can show that two storms were one. Links to this one then lead to that.
    merged_into = models.ForeignKey("self", models.PROTECT, null=True, related_name="parts")
    # When the whole book is next held against it, and when changes to units last were.
    next_match_at = models.DateTimeField(null=True)
    matched_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["next_match_at"],
                condition=models.Q(next_match_at__isnull=False),
                name="storms_to_match",
            )
        ]

    def __str__(self) -> str:
        return f"Storm {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("storm", args=[self.pk])


class Exposure(models.Model):
    """A unit with a standing crop near a storm. It is worked out, and is no fact about a loss."""

    storm = models.ForeignKey(Storm, models.CASCADE, related_name="exposures", db_index=False)
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="exposures")

    # The gravest of the records near it.
    kind = models.CharField(max_length=10, choices=Hazard)
    size = measured(null=True)
    occurred_at = models.DateTimeField()
    # The warning's title. It is blank for a report.
    warning = models.CharField(max_length=100, blank=True)
    # None where it was found by its county, or by a warning.
    miles = measured(null=True)
    # The warning was for part of its county, and it has no boundary to show which part it is in.
    is_uncertain = models.BooleanField(default=False)

    # The span of all the records near it, and the first day that a notice of them could give.
    first_at = models.DateTimeField()
    last_at = models.DateTimeField()
    first_day = models.DateField()

    # Of the fields that were near and standing. There are none before the acreage report.
    fields = json_column(list)
    acres = measured()
    liability = money(null=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["storm", "unit"], name="exposed_once")]

    def __str__(self) -> str:
        return f"{self.unit} near {str(self.storm).lower()}"


@tracked(indexed="unit")
class StormCall(models.Model):
    """A call to an insured. It speaks for all the weather before it, so it names no one storm."""

    class Result(models.TextChoices):
        NO_DAMAGE = "no_damage", "Called, no damage"
        NO_ANSWER = "no_answer", "No answer"

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="storm_calls")
    result = models.CharField(max_length=10, choices=Result)
    called_by = by_staff()
    called_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "call after a storm"

    def __str__(self) -> str:
        return self.get_result_display()
