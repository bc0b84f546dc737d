import pgtrigger
from django.db import models
from django.urls import reverse

from appraisals.models import by_staff
from policies.models.columns import json_column, never_deleted
from policies.provisions.wording import day

from .deadlines import Mail
from .settlements import Claim


class Letter(models.Model):
    """What the insured was told in writing. What it says never changes."""

    class Subject(models.TextChoices):
        NOTHING_DUE = "nothing_due", "Notice that no indemnity is due"
        WITHDRAWAL = "withdrawal", "Notice of withdrawal"
        REDUCED = "reduced", "Notice of reduced payment"
        OVERPAYMENT = "overpayment", "Notice of overpayment"
        DELAY = "delay", "Notice of delay in payment"
        DENIAL = "denial", "Notice of denial"
        VOIDING = "voiding", "Notice that a claim is void"

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="letters")
    subject = models.CharField(max_length=12, choices=Subject)
    dated = models.DateField()
    clause = models.TextField()
    reason = models.TextField()
    arbitration_by = models.DateField()
    content = json_column()
    signed_by = by_staff(null=True)
    mail = models.OneToOneField(Mail, models.PROTECT, null=True, related_name="letter")
    is_to_post = models.BooleanField(default=False)
    posted_on = models.DateField(null=True, blank=True)
    arbitration_begun_on = models.DateField(null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["claim"], condition=models.Q(is_to_post=True), name="to_post")
        ]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="as_written",
                fields=[
                    "claim",
                    "subject",
                    "dated",
                    "clause",
                    "reason",
                    "arbitration_by",
                    "content",
                ],
            ),
        ]

    def __str__(self) -> str:
        return self.get_subject_display()

    def get_absolute_url(self) -> str:
        return reverse("letter", args=[self.claim_id, self.pk])

    @property
    def delivery(self) -> str:
        if self.posted_on:
            return f"Posted {day(self.posted_on)}"
        if self.mail and self.mail.refused_at:
            return f"To post, since {self.mail.to} was refused"
        if self.mail and self.mail.sent_at:
            return f"Emailed to {self.mail.to}"
        if self.mail:
            return f"Waiting to be emailed to {self.mail.to}"
        if self.is_to_post:
            return "To post"
        return "Not recorded"
