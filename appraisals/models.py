from typing import Any

import pgtrigger
from django.db import models
from django.utils import timezone

from policies.models import AcreageLine, CropType, Practice, Unit, User
from policies.models.columns import (
    document,
    fraction,
    frozen,
    holds,
    measured,
    never_deleted,
    tracked,
)
from policies.models.terms import describe
from policies.provisions.basic.causes import CAUSES


def cause_choices() -> list[tuple[str, str]]:
    return [(code, f"{cause.name} ({code})") for code, cause in CAUSES.items()]


def by_staff(**options: Any) -> Any:
    return models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False, **options)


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
    occurred_on = models.DateField(null=True, blank=True)
    # What kept acreage from being planted is apportioned apart from what damaged the crop.
    prevented_planting = models.BooleanField("it prevented planting", default=False)
    avoidable = models.BooleanField("avoidable, or not from a natural cause", default=False)

    class Meta:
        constraints = [holds("cause_is_a_part", percent__lte=100)]

    def __str__(self) -> str:
        return CAUSES[self.code].name


@tracked(indexed="line")
class Finding(models.Model):
    """What the adjuster determined about an acreage line."""

    line = models.OneToOneField(AcreageLine, models.PROTECT, related_name="finding")
    acres = measured("determined acres", null=True, blank=True, help_text="If blank, as reported.")
    share = fraction("determined share", null=True, blank=True, help_text="If blank, as reported.")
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
    facts = document()

    class Meta:
        constraints = [
            holds("determined_acres_exist", acres__gte=0),
            holds("determined_share_is_a_part", share__gt=0, share__lte=1),
        ]

    def __str__(self) -> str:
        return f"Findings on {self.line}"


@tracked(indexed="unit")
class Inspection(models.Model):
    class Kind(models.TextChoices):
        FINAL = "final"
        PRELIMINARY = "preliminary"
        REPLANTING = "replanting"
        REAPPRAISAL = "reappraisal", "Reappraisal after more damage"
        SAMPLES = "samples", "Of the samples that were left"

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="inspections")
    kind = models.CharField("inspection", max_length=12, choices=Kind, default=Kind.FINAL)
    inspected_on = models.DateField()
    inspector = by_staff()
    growth_stage = models.CharField(max_length=80, blank=True)
    uninsured_causes = models.CharField("uninsured causes seen", max_length=300, blank=True)
    narrative = models.TextField(max_length=5000, blank=True)
    insured_agrees = models.BooleanField("the insured agrees", null=True, blank=True)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.inspected_on}"


class Entry(models.Model):
    """A figure on file. A wrong one is struck out and replaced, never changed or erased."""

    kind = models.CharField(max_length=20)
    facts = document()
    arithmetic = models.TextField(blank=True)
    entered_by = by_staff(null=True)
    entered_at = models.DateTimeField(default=timezone.now)
    struck_by = by_staff(null=True, blank=True)
    struck_at = models.DateTimeField(null=True, blank=True)
    struck_because = models.CharField(max_length=1000, blank=True)

    class Meta:
        abstract = True
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="only_struck", exclude=["struck_by", "struck_at", "struck_because"]
            ),
        ]


@tracked(indexed="unit")
class Appraisal(Entry):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="appraisals")
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="appraisals")
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="appraisals")
    subfield = models.CharField(max_length=30, blank=True, help_text="If only a part is appraised.")
    acres = measured()
    method = models.CharField(max_length=20, blank=True)
    samples = document(list)
    inputs = document()
    per_acre = measured()
    source = models.CharField("source of the figure", max_length=200, blank=True)
    why_few_samples = models.CharField("why there are fewer samples", max_length=300, blank=True)

    class Meta(Entry.Meta):
        constraints = [holds("appraisal_is_not_negative", acres__gt=0, per_acre__gte=0)]

    def __str__(self) -> str:
        return f"Appraisal of field {self.line.label} {self.subfield}".strip()


@tracked(indexed="unit")
class ProductionRecord(Entry):
    class Proof(models.TextChoices):
        SCALE_TICKET = "scale_ticket", "Scale ticket"
        SETTLEMENT_SHEET = "settlement_sheet", "Settlement sheet"
        SALES_RECORD = "sales_record", "Sales record"
        GIN_RECORD = "gin_record", "Gin record"
        MEASURED = "measured", "Measured by us"
        FARM_RECORD = "farm_record", "The insured's own record"

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="production")
    # Without a line, it came from several fields of one type and practice.
    line = models.ForeignKey(
        AcreageLine, models.PROTECT, null=True, blank=True, related_name="production"
    )
    type = models.ForeignKey(CropType, models.PROTECT, db_index=False)
    practice = models.ForeignKey(Practice, models.PROTECT, db_index=False)
    quantity = measured()
    reference = models.CharField("ticket, sheet or bale number", max_length=60, blank=True)
    buyer = models.CharField("buyer, gin or warehouse", max_length=150, blank=True)
    dated = models.DateField("date", null=True, blank=True)
    evidence = models.CharField(max_length=20, choices=Proof, default=Proof.SCALE_TICKET)
    acceptable = models.BooleanField("the record is acceptable", default=True)
    # The ids of the policy's other units whose production is mixed into this.
    commingled_with = document(list)

    class Meta(Entry.Meta):
        constraints = [holds("production_is_not_negative", quantity__gte=0)]
        indexes = [models.Index(fields=["reference"])]

    def __str__(self) -> str:
        return f"Production record {self.reference}".strip()

    @property
    def origin(self) -> str:
        return (
            str(self.line) if self.line else f"Several fields: {describe(self.type, self.practice)}"
        )


class Consent(models.Model):
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="consents")
    action = models.CharField("consent to", max_length=20, choices=Action)
    given_on = models.DateField()
    conditions = models.TextField(max_length=2000, blank=True)
    given_by = by_staff()
    letter = document()
    entered_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Consent to {self.get_action_display().lower()}"


class Evidence(models.Model):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="evidence")
    caption = models.CharField(max_length=200, blank=True)
    file = models.FileField(upload_to="evidence/%Y/%m/", max_length=200)
    thumbnail = models.FileField(upload_to="thumbnails/%Y/%m/", max_length=200, blank=True)
    sha256 = models.CharField(max_length=64)
    taken_at = models.DateTimeField(null=True, blank=True)
    latitude = measured(places=6, null=True, blank=True)
    longitude = measured(places=6, null=True, blank=True)
    entered_by = by_staff()
    entered_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        verbose_name_plural = "evidence"
        triggers = [frozen()]
        constraints = [
            models.UniqueConstraint(fields=["unit", "sha256"], name="one_copy_of_a_file")
        ]

    def __str__(self) -> str:
        return self.caption or ("Photograph" if self.thumbnail else "Document")


class Signature(models.Model):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="signatures")
    signer = models.CharField("name of the person signing", max_length=200)
    # Empty where the figures were signed on paper.
    strokes = document(list)
    figures = document(list)
    digest = models.CharField(max_length=64)
    witness = by_staff()
    signed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Signature of {self.signer}"
