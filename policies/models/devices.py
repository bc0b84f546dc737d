"""What the server keeps on behalf of a phone."""

from django.db import models
from django.urls import reverse
from django.utils import timezone

from .book import Policy, Unit
from .staff import User


class CarriedUnit(models.Model):
    """A person's choice to have a unit on their phone, or not, whatever Windrow would pick."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="+")
    is_carried = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "unit"], name="one_choice_to_carry")]

    def __str__(self) -> str:
        choice = "carried" if self.is_carried else "left behind"
        return f"{self.unit} is {choice}"


class FilePiece(models.Model):
    """Part of a file that is still on its way."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", db_index=False)
    token = models.CharField(max_length=64)
    offset = models.PositiveIntegerField()
    content = models.BinaryField()
    received_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "token", "offset"], name="one_piece_per_offset")
        ]

    def __str__(self) -> str:
        return f"{self.token} from byte {self.offset}"


class RefusedEntry(models.Model):
    """Work that a phone sent by itself and that could not be stored. It is still on the phone."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    entry = models.CharField(max_length=64)
    # None for a notice that was taken without its policy.
    policy = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="+")
    # None for a notice, which is given on the policy.
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="+")
    title = models.CharField(max_length=200)
    typed = models.TextField()
    reason = models.TextField()
    made_at = models.DateTimeField()
    dropped_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False
    )

    class Meta:
        verbose_name_plural = "refused entries"
        constraints = [models.UniqueConstraint(fields=["user", "entry"], name="one_refusal")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        subject = self.unit or self.policy
        if subject:
            return subject.get_absolute_url()
        return reverse("home")
