from datetime import date, datetime
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone

from policies.formats.states import STATE_CHOICES

ALL_COUNTIES = "998"


class County(models.Model):
    state = models.CharField(max_length=2, choices=STATE_CHOICES)
    name = models.CharField(max_length=80)
    # The name without spelling differences. Blank while only RMA's code is known.
    key = models.CharField(max_length=80, blank=True)
    code = models.CharField("RMA's code", max_length=3, blank=True)
    time_zone = models.CharField(max_length=50)
    is_split = models.BooleanField(
        "the zone needs checking",
        default=False,
        help_text="The county lies in two time zones, or its zone was taken from its state.",
    )

    class Meta:
        ordering = ["state", "name"]
        verbose_name_plural = "counties"
        constraints = [
            models.UniqueConstraint(
                fields=["state", "key"], condition=~models.Q(key=""), name="one_county_per_name"
            ),
            models.UniqueConstraint(
                fields=["state", "code"], condition=~models.Q(code=""), name="one_county_per_code"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.state}"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    def now(self) -> datetime:
        return timezone.now().astimezone(self.zone)

    def today(self) -> date:
        return self.now().date()
