"""Papers that never change: consents, photographs and documents, and signatures."""

from django.db import models
from django.utils import timezone

from policies.models import AcreageLine, Unit
from policies.models.columns import (
    frozen,
    json_column,
    measured,
)

from .columns import by_staff
from .findings import Action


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
        if self.caption:
            return self.caption
        if self.thumbnail:
            return "Photograph"
        return "Document"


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
