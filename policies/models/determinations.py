"""What was determined about an acreage report, without revising it (BP 6(f) and (g))."""

from django.db import models
from django.utils import timezone

from .acreage import AcreageLine
from .book import NOT_NEGATIVE, Unit
from .columns import measured, tracked
from .staff import User
from .terms import CropType, Practice

AS_REPORTED = "If blank, as reported."


@tracked(indexed="line")
class Misreport(models.Model):
    class Whose(models.TextChoices):
        INSURED = "insured", "The insured's: the lower liability holds (BP 6(g))"
        OURS = "ours", "Ours: it is corrected (BP 6(d)(1))"
        USDA = "usda", "USDA's: it is corrected (BP 6(d)(1))"
        INADVERTENT = "inadvertent", "A yield proved inadvertent: it is corrected (BP 3(g)(2))"

    line = models.OneToOneField(AcreageLine, models.PROTECT, related_name="misreport")
    approved_yield = measured(
        "determined yield", null=True, blank=True, validators=NOT_NEGATIVE, help_text=AS_REPORTED
    )
    type = models.ForeignKey(
        CropType,
        models.PROTECT,
        null=True,
        blank=True,
        db_index=False,
        verbose_name="determined type",
    )
    practice = models.ForeignKey(
        Practice,
        models.PROTECT,
        null=True,
        blank=True,
        db_index=False,
        verbose_name="determined practice",
    )
    planted_on = models.DateField("determined planting date", null=True, blank=True)
    whose = models.CharField("whose error", max_length=12, choices=Whose, default=Whose.INSURED)
    reason = models.TextField("what shows it", max_length=2000)

    class Meta:
        verbose_name = "finding of misreporting"

    def __str__(self) -> str:
        return f"Misreporting of {self.line}"

    @property
    def is_corrected(self) -> bool:
        return self.whose != self.Whose.INSURED

    @property
    def corrects_acres_and_share(self) -> bool:
        return self.whose in (self.Whose.OURS, self.Whose.USDA)


@tracked(indexed="unit")
class LateReport(models.Model):
    """The decision on a unit that was reported late, or never."""

    unit = models.OneToOneField(Unit, models.PROTECT, related_name="late_report")
    is_accepted = models.BooleanField("accepted as determined")
    reason = models.TextField(max_length=2000)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        verbose_name = "decision on a late acreage report"

    def __str__(self) -> str:
        if self.is_accepted:
            decision = "Accepted as determined"
        else:
            decision = "Liability denied"
        return f"{decision}: {self.reason}"
