"""What was determined about a unit's fields, and about what damaged them."""

from datetime import date

from django.db import models
from django.utils import timezone
from shapely import MultiPolygon

from policies.models import AcreageLine, CropType, FieldPart, Outline, Unit
from policies.models.columns import (
    fraction,
    holds,
    json_column,
    measured,
    tracked,
)
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import CAUSES

from .columns import by_staff


def cause_choices() -> list[tuple[str, str]]:
    return [(code, f"{cause.name} ({code})") for code, cause in CAUSES.items()]


class Action(models.TextChoices):
    """What the insured may do to a damaged crop only with consent."""

    REPLANT = "replant", "Replant"
    DESTROY = "destroy", "Destroy the crop"
    ABANDON = "abandon", "Abandon the crop"
    OTHER_USE = "other_use", "Put the crop or acreage to another use"
    SELL_OR_STORE = "sell_or_store", "Sell, dispose of or store the damaged crop"


@tracked(indexed="unit")
class CauseOfLoss(models.Model):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="causes")
    code = models.CharField("cause", max_length=2, choices=cause_choices)
    percent = models.PositiveSmallIntegerField("percent of damage", null=True, blank=True)
    occurred_on = models.DateField("occurred or began on", null=True, blank=True)
    ended_on = models.DateField("went on until", null=True, blank=True)
    # From its notice. It shows only that the damage had been done by then.
    discovered_on = models.DateField(null=True, blank=True)
    # With none, it met every field on which the crop then stood.
    lines = models.ManyToManyField(AcreageLine, through="DamagedField", related_name="+")
    # What kept acreage from being planted is apportioned apart from what damaged the crop.
    prevented_planting = models.BooleanField("it prevented planting", default=False)
    led_to_replanting = models.BooleanField("it led to the replanting", default=False)
    avoidable = models.BooleanField("avoidable, or not from a natural cause", default=False)

    class Meta:
        constraints = [
            holds("cause_is_a_part", percent__lte=100),
            holds("cause_ends_after_it_begins", ended_on__gte=models.F("occurred_on")),
        ]

    def __str__(self) -> str:
        return CAUSES[self.code].name

    @property
    def claim_kind(self) -> ClaimKind:
        if self.prevented_planting:
            return ClaimKind.PREVENTED
        if self.led_to_replanting:
            return ClaimKind.REPLANT
        return ClaimKind.INDEMNITY

    @property
    def known_by(self) -> date | None:
        """A day by which it had begun."""
        return self.occurred_on or self.discovered_on


@tracked(indexed="line")
class DamagedField(models.Model):
    cause = models.ForeignKey(CauseOfLoss, models.CASCADE, related_name="+", db_index=False)
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["cause", "line"], name="one_damaged_field")]

    def __str__(self) -> str:
        return f"{self.cause} on {self.line}"


@tracked(indexed="line")
class Finding(models.Model):
    """What the adjuster determined about an acreage line."""

    line = models.OneToOneField(AcreageLine, models.PROTECT, related_name="finding")
    acres = measured("determined acres", null=True, blank=True, help_text="If blank, as reported.")
    share = fraction("determined share", null=True, blank=True, help_text="If blank, as reported.")
    # A summary of the line's events, as its `ending` is. No rule reads these two.
    action = models.CharField("the insured went on to", max_length=20, choices=Action, blank=True)
    acted_on = models.DateField("on", null=True, blank=True)
    replanted_type = models.ForeignKey(
        CropType,
        models.PROTECT,
        null=True,
        blank=True,
        db_index=False,
        verbose_name="replanted to another type",
    )
    facts = json_column()

    class Meta:
        constraints = [
            holds("determined_acres_exist", acres__gte=0),
            holds("determined_share_is_a_part", share__gt=0, share__lte=1),
        ]

    def __str__(self) -> str:
        return f"Findings on {self.line}"


@tracked(indexed="line", exclude=("points",))
class Measurement(models.Model):
    """How the acres of a field, or of a part of it, were found.

    The acres that count are the finding's or the part's. This speaks for them while they agree.
    """

    class Method(models.TextChoices):
        WALKED = "walked", "Walked round with GPS"
        TAPPED = "tapped", "Corners marked on the map"
        MIXED = "mixed", "Partly by GPS, and partly marked on the map"
        BOUNDARY = "boundary", "Taken from the field's boundary"

    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="measurements")
    part = models.ForeignKey(FieldPart, models.CASCADE, null=True, related_name="measurements")
    method = models.CharField(max_length=10, choices=Method)
    acres = measured()
    outline = models.ForeignKey(Outline, models.PROTECT, related_name="measurements")
    # As they were given, each like an appraisal's pin. A marked corner has no accuracy.
    points = json_column(list)
    # What bears on how far it can be trusted, in words.
    quality = models.TextField(blank=True)
    measured_by = by_staff()
    measured_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Measurement of {str(self.part or self.line).lower()}"

    @property
    def shape(self) -> MultiPolygon:
        return self.outline.shape


@tracked(indexed="unit")
class Answer(models.Model):
    """A person's word on a question whose answer belongs in no other record."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="answers", db_index=False)
    line = models.ForeignKey(AcreageLine, models.PROTECT, null=True, blank=True, related_name="+")
    key = models.CharField(max_length=120)
    value = models.CharField(max_length=40)
    # As they were worded when it was given.
    question = models.TextField()
    words = models.TextField("answer")
    is_a_supervisors = models.BooleanField("a supervisor's decision", default=False)
    given_by = by_staff()
    given_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "key"], name="one_answer_per_key")]

    def __str__(self) -> str:
        return self.words
