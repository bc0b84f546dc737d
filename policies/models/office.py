import re
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from policies.formats.states import STATE_CHOICES

from . import compiled
from .columns import crop_choices, holds, measured, money, tracked

AT_LEAST_ONE = [MinValueValidator(1), MaxValueValidator(365)]
TILE_SERVER = re.compile(
    r"(https://[A-Za-z0-9.-]+|http://(127\.0\.0\.1|localhost))(:\d+)?(?=/\S+$)"
)


def check_tile_address(address: str) -> None:
    if not TILE_SERVER.match(address):
        raise ValidationError("Start it with https://, and then a plain host name and a path.")
    if sorted(re.findall(r"{[^{}]*}", address)) != ["{x}", "{y}", "{z}"]:
        raise ValidationError("It must hold {z}, {x} and {y} once each, and no other braces.")


def default_reminder_hours() -> list[int]:
    return [24]


def default_reminder_days() -> list[int]:
    return [7, 3, 1]


@tracked()
class Office(models.Model):
    """The company's own settings. There is one row."""

    name = models.CharField("name on reports", max_length=150, default="Claims office")
    immediate_hours = models.PositiveSmallIntegerField(
        "“Immediately” means within (hours)", default=24, validators=AT_LEAST_ONE
    )
    first_contact_hours = models.PositiveSmallIntegerField(
        "first contact within (hours)", default=48, validators=AT_LEAST_ONE
    )
    inspection_days = models.PositiveSmallIntegerField(
        "inspection within (days)", default=10, validators=AT_LEAST_ONE
    )
    reminder_hours = ArrayField(
        models.PositiveSmallIntegerField(validators=AT_LEAST_ONE),
        verbose_name="remind of a 72-hour duty (hours before)",
        default=default_reminder_hours,
    )
    reminder_days = ArrayField(
        models.PositiveSmallIntegerField(validators=AT_LEAST_ONE),
        verbose_name="remind of a longer duty (days before)",
        default=default_reminder_days,
        help_text="Separate several with commas.",
    )
    least_samples = models.PositiveSmallIntegerField(
        "fewest samples", default=3, validators=AT_LEAST_ONE
    )
    least_samples_acres = measured(
        "for a field of up to (acres)", default=Decimal(10), validators=[MinValueValidator(0)]
    )
    acres_per_further_sample = measured(
        "and one more for each further (acres)", default=Decimal(40), validators=AT_LEAST_ONE
    )
    second_review_amount = money(
        "second review from ($)",
        default=Decimal(200_000),
        validators=[MinValueValidator(0)],
        help_text="An insured's claims for one crop, county and year, taken together.",
    )
    second_review_percent = models.PositiveSmallIntegerField(
        "second review at random (% of claims)", default=0, validators=[MaxValueValidator(100)]
    )
    acreage_tolerance_percent = measured(
        "measured acres may differ from reported by (%)",
        default=Decimal(5),
        validators=[MinValueValidator(0), MaxValueValidator(100)],
    )
    tile_address = models.CharField(
        "address of aerial imagery",
        max_length=500,
        blank=True,
        validators=[check_tile_address],
        help_text="With {z}, {x} and {y}. Browsers then ask that server for what they show.",
    )
    tile_credit = models.CharField("credit for the imagery", max_length=200, blank=True)
    tile_zoom = models.PositiveSmallIntegerField(
        "its closest zoom", default=16, validators=[MinValueValidator(1), MaxValueValidator(22)]
    )
    require_one_time_codes = models.BooleanField(
        "everyone must use one-time codes to sign in", default=False
    )
    certification = models.TextField("certification statement", max_length=6000, blank=True)
    privacy_statement = models.TextField(max_length=6000, blank=True)
    nondiscrimination_statement = models.TextField(max_length=6000, blank=True)
    is_demo = models.BooleanField(default=False)

    class Meta:
        constraints = [holds("one_office", id=1)]

    def __str__(self) -> str:
        return self.name

    @property
    def tile_server(self) -> str:
        found = TILE_SERVER.match(self.tile_address)
        if not found:
            return ""
        return found[0]

    @classmethod
    def current(cls) -> "Office":
        stored = compiled.rows(lambda: Office.objects.filter(pk=1))
        if stored:
            return stored[0]
        return cls.objects.get_or_create(pk=1)[0]


@tracked()
class ClosingDay(models.Model):
    date = models.DateField(unique=True)
    reason = models.CharField(max_length=100)

    class Meta:
        ordering = ["-date"]

    def __str__(self) -> str:
        return f"{self.date}: {self.reason}"


@tracked()
class EditionPin(models.Model):
    crop = models.CharField(max_length=30, choices=crop_choices)
    crop_year = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=2, choices=STATE_CHOICES)
    edition = models.PositiveSmallIntegerField(help_text="The edition's first crop year.")

    class Meta:
        ordering = ["-crop_year", "crop", "state"]
        constraints = [
            models.UniqueConstraint(fields=["crop", "crop_year", "state"], name="one_edition_pin")
        ]

    def __str__(self) -> str:
        return f"{self.get_crop_display()} {self.crop_year}, {self.state}: {self.edition} edition"


@tracked()
class InterestRate(models.Model):
    starts = models.DateField("half-year from", unique=True, help_text="January 1 or July 1.")
    percent = measured(
        "annual rate (%)",
        places=3,
        validators=[MinValueValidator(0), MaxValueValidator(50)],
        help_text="The Treasury's rate under the Contract Disputes Act.",
    )

    class Meta:
        ordering = ["-starts"]

    def __str__(self) -> str:
        return f"From {self.starts}: {self.percent}%"


class Backup(models.Model):
    """That one was made. The file itself is wherever it was written."""

    made_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=255)
    size = models.PositiveBigIntegerField()
    files_lost = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.name
