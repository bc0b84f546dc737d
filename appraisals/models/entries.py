"""Inspections, and the figures that are struck out when wrong and never changed."""

from django.db import models
from django.utils import timezone

from policies.models import AcreageLine, CropType, Practice, Unit
from policies.models.columns import (
    holds,
    json_column,
    measured,
    money,
    tracked,
)
from policies.models.terms import describe
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.story import Relation
from policies.provisions.wording import dollars, trimmed

from .columns import by_staff, copied_from, only_struck, part_of_a_field
from .evidence import Evidence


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
    copy_of = copied_from()

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.inspected_on}"


class Strikable(models.Model):
    """A wrong one is struck out and replaced, never changed or erased."""

    entered_by = by_staff(null=True)
    entered_at = models.DateTimeField(default=timezone.now)
    struck_by = by_staff(null=True, blank=True)
    struck_at = models.DateTimeField(null=True, blank=True)
    struck_because = models.CharField(max_length=1000, blank=True)

    class Meta:
        abstract = True


class Entry(Strikable):
    """A figure on file."""

    kind = models.CharField(max_length=20)
    facts = json_column()
    arithmetic = models.TextField(blank=True)
    copy_of = copied_from()

    class Meta:
        abstract = True


@tracked(indexed="unit")
class Appraisal(Entry):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="appraisals")
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="appraisals")
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="appraisals")
    part = part_of_a_field("appraisals")
    relation = models.CharField(
        "beside an earlier appraisal, it is", max_length=12, choices=Relation.options(), blank=True
    )
    subfield = models.CharField(max_length=30, blank=True, help_text="If only a part is appraised.")
    acres = measured()
    method = models.CharField(max_length=20, blank=True)
    samples = json_column(list)
    # For each sample, where it was taken: [latitude, longitude, accuracy in metres], or null.
    pins = json_column(list)
    inputs = json_column()
    per_acre = measured()
    source = models.CharField("source of the figure", max_length=200, blank=True)
    why_few_samples = models.CharField("why there are fewer samples", max_length=300, blank=True)

    class Meta(Entry.Meta):
        triggers = only_struck("part", "relation", "copy_of")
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
    part = part_of_a_field("production")
    type = models.ForeignKey(CropType, models.PROTECT, db_index=False)
    practice = models.ForeignKey(Practice, models.PROTECT, db_index=False)
    quantity = measured()
    reference = models.CharField("ticket, sheet or bale number", max_length=60, blank=True)
    buyer = models.CharField("buyer, gin or warehouse", max_length=150, blank=True)
    dated = models.DateField("date", null=True, blank=True)
    evidence = models.CharField(max_length=20, choices=Proof, default=Proof.SCALE_TICKET)
    acceptable = models.BooleanField("the record is acceptable", default=True)
    # The ids of the policy's other units whose production is mixed into this.
    commingled_with = json_column(list)
    replaced_by_import = models.BooleanField(default=False)

    class Meta(Entry.Meta):
        triggers = only_struck("replaced_by_import", "copy_of")
        constraints = [holds("production_is_not_negative", quantity__gte=0)]
        indexes = [models.Index(fields=["reference"])]

    def __str__(self) -> str:
        return f"Production record {self.reference}".strip()

    @property
    def origin(self) -> str:
        if self.line:
            return str(self.part or self.line)
        return f"Several fields: {describe(self.type, self.practice)}"


@tracked(indexed="unit")
class Adjustment(Strikable):
    """A person's ruling under a clause that Windrow does not apply by itself."""

    class Kind(models.TextChoices):
        AMOUNT = "amount", "Dollars"
        ACRES = "acres", "Acres of a field"
        UNINSURABLE = "uninsurable", "Acreage that is not insurable"

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="adjustments")
    kind = models.CharField(max_length=12, choices=Kind)
    # Blank for acreage that is not insurable, which holds for every claim.
    claim_kind = models.CharField("claim", max_length=10, choices=ClaimKind.options(), blank=True)
    line = models.ForeignKey(
        AcreageLine, models.PROTECT, null=True, blank=True, related_name="adjustments"
    )
    part = part_of_a_field("adjustments")
    # Each is negative to take off.
    amount = money(null=True, blank=True)
    acres = measured(null=True, blank=True)
    clause = models.CharField(max_length=80)
    reason = models.TextField(max_length=1000)
    evidence = models.CharField(max_length=300, blank=True)
    exhibit = models.ForeignKey(Evidence, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta(Strikable.Meta):
        triggers = only_struck()

    def __str__(self) -> str:
        if self.kind == self.Kind.UNINSURABLE:
            return f"{self.part or self.line} is not insurable"
        if self.acres is None:
            way = "added" if self.amount > 0 else "taken off"
            return f"{dollars(abs(self.amount))} {way}"
        way = "added to" if self.acres > 0 else "taken off"
        label = self.line.label if self.line else None
        return f"{trimmed(abs(self.acres))} acres {way} field {label}"

    def get_absolute_url(self) -> str:
        return f"{self.unit.get_absolute_url()}#adjustment-{self.pk}"

    @property
    def evidence_in_words(self) -> str:
        exhibit = f"{self.exhibit} (SHA-256 {self.exhibit.sha256[:10]})" if self.exhibit else ""
        return "; ".join(filter(None, [self.evidence, exhibit]))
