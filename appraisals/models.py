from datetime import date
from typing import Any

import pgtrigger
from django.db import models
from django.utils import timezone
from shapely import MultiPolygon

from policies.models import AcreageLine, CropType, FieldPart, Outline, Practice, Unit, User
from policies.models.columns import (
    fraction,
    frozen,
    holds,
    json_column,
    measured,
    money,
    never_deleted,
    tracked,
)
from policies.models.terms import describe
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.story import Relation
from policies.provisions.wording import dollars, trimmed


def cause_choices() -> list[tuple[str, str]]:
    return [(code, f"{cause.name} ({code})") for code, cause in CAUSES.items()]


def by_staff(**options: Any) -> Any:
    return models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False, **options)


def copied_from(**options: Any) -> Any:
    """The first record of the same thing, on a companion policy."""
    options = {"db_index": False, **options}
    return models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", **options
    )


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


def only_struck(*also: str) -> list[pgtrigger.Trigger]:
    """An entry's figures never change. `also` names what may be learned of it later."""
    changeable = ["struck_by", "struck_at", "struck_because", *also]
    return [never_deleted(), pgtrigger.ReadOnly(name="only_struck", exclude=changeable)]


def part_of_a_field(related_name: str) -> Any:
    return models.ForeignKey(
        FieldPart, models.PROTECT, null=True, blank=True, related_name=related_name
    )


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


class Consent(models.Model):
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="consents")
    action = models.CharField("consent to", max_length=20, choices=Action)
    given_on = models.DateField()
    conditions = models.TextField(max_length=2000, blank=True)
    given_by = by_staff()
    letter = json_column()
    entered_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Consent to {self.get_action_display().lower()}"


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
    strokes = json_column(list)
    # The entries that were still on the phone, as the insured read them.
    as_entered = json_column()
    # Both are empty if the office had other figures by the time that it arrived.
    figures = json_column(list)
    digest = models.CharField(max_length=64)
    # False where the digest is of the tables' words, as the first signatures' are.
    is_of_figures = models.BooleanField(default=False)
    witness = by_staff()
    signed_at = models.DateTimeField(default=timezone.now)

    class Meta:
        triggers = [frozen()]

    def __str__(self) -> str:
        return f"Signature of {self.signer}"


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
            return f"{dollars(abs(self.amount))} {'added' if self.amount > 0 else 'taken off'}"
        way = "added to" if self.acres > 0 else "taken off"
        return f"{trimmed(abs(self.acres))} acres {way} field {self.line and self.line.label}"

    def get_absolute_url(self) -> str:
        return f"{self.unit.get_absolute_url()}#adjustment-{self.pk}"

    @property
    def evidence_in_words(self) -> str:
        exhibit = f"{self.exhibit} (SHA-256 {self.exhibit.sha256[:10]})" if self.exhibit else ""
        return "; ".join(filter(None, [self.evidence, exhibit]))
