from datetime import date
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse

from policies.provisions import CROPS
from policies.provisions.basic.case import Plan
from policies.provisions.basic.crop import Crop
from policies.provisions.basic.dates import DATE_NAMES, Period
from policies.provisions.basic.traits import Holder

from .columns import crop_choices, json_column, tracked
from .counties import County

# RMA's code for “No Type Specified” and “No Practice Specified”.
UNSPECIFIED = "997"


class Coded(models.Model):
    """One of a crop's types or practices. An office's own have no code of RMA's."""

    holder: ClassVar[Holder]

    crop = models.CharField(max_length=30, choices=crop_choices)
    code = models.CharField("RMA's code", max_length=3, blank=True)
    name = models.CharField(max_length=80)
    # Its planting period and the crop's traits, guessed from the name until someone checks them.
    traits = models.JSONField(null=True, blank=True)
    traits_checked = models.BooleanField(default=False)

    class Meta:
        abstract = True
        ordering = ["crop", "name"]
        constraints = [
            models.UniqueConstraint(
                fields=["crop", "code"], condition=~models.Q(code=""), name="one_%(class)s_per_code"
            )
        ]

    def __str__(self) -> str:
        return self.name

    def save(self, **options: Any) -> None:
        if not self.traits_checked:
            self.guess_traits()
        super().save(**options)

    def guess_traits(self) -> None:
        self.traits = CROPS[self.crop].guess_traits(self.holder, self.name)

    @property
    def known_traits(self) -> frozenset[str]:
        if self.traits is None:
            self.guess_traits()
        return frozenset(self.traits or ())

    @property
    def period(self) -> Period | None:
        return Period.among(self.known_traits)

    @property
    def traits_in_words(self) -> list[str]:
        offered = CROPS[self.crop].traits_of(self.holder)
        words = [trait.label for trait in offered if trait.name in self.known_traits]
        if self.period:
            return [f"{self.period.label} planted", *words]
        return words


@tracked()
class CropType(Coded):
    holder = "type"


@tracked()
class Practice(Coded):
    holder = "practice"


def describe(crop_type: CropType, practice: Practice) -> str:
    """A type and practice in one name, which is also their key in a case."""
    names = [each.name for each in (crop_type, practice) if each.code != UNSPECIFIED]
    return ", ".join(names) or CROPS[crop_type.crop].name


def _date(name: str) -> Any:
    return models.DateField(DATE_NAMES[name], null=True, blank=True)


@tracked(by_row=True)
class CountyTerms(models.Model):
    crop_year = models.PositiveSmallIntegerField()
    county = models.ForeignKey(County, models.PROTECT, related_name="terms", db_index=False)
    crop = models.CharField(max_length=30, choices=crop_choices)
    plan = models.CharField(max_length=10, choices=Plan.options(), blank=True)
    type = models.ForeignKey(CropType, models.PROTECT, db_index=False)
    practice = models.ForeignKey(Practice, models.PROTECT, db_index=False)

    sales_closing_date = _date("sales_closing_date")
    spring_sales_closing_date = _date("spring_sales_closing_date")
    cancellation_date = _date("cancellation_date")
    attachment_date = _date("attachment_date")
    earliest_planting_date = _date("earliest_planting_date")
    final_planting_date = _date("final_planting_date")
    late_planting_end_date = _date("late_planting_end_date")
    acreage_reporting_date = _date("acreage_reporting_date")
    production_reporting_date = _date("production_reporting_date")
    end_of_insurance_date = _date("end_of_insurance_date")
    contract_change_date = _date("contract_change_date")
    termination_date = _date("termination_date")
    # Prices and Special Provisions values, as the crop declares them.
    values = json_column()
    # What RMA's files last said of each date or value. Where the row differs, it was edited.
    imported = json_column()
    confirmed = models.BooleanField(
        "checked against this year's documents",
        default=True,
        help_text="A claim cannot be submitted on terms that are not.",
    )
    withdrawn = models.BooleanField(default=False)

    class Meta:
        verbose_name_plural = "county terms"
        constraints = [
            models.UniqueConstraint(
                fields=["county", "crop_year", "crop", "type", "practice", "plan"],
                name="one_row_of_terms",
                violation_error_message="This county, type and practice already have terms for "
                "that year. Edit those instead.",
            )
        ]
        indexes = [models.Index(fields=["crop_year", "crop"])]

    def __str__(self) -> str:
        return f"{self.get_crop_display()} {self.crop_year}, {self.county}"

    def get_absolute_url(self) -> str:
        return reverse("terms", args=[self.pk])

    @property
    def provisions(self) -> Crop:
        return CROPS[self.crop]

    def value_of(self, name: str) -> Any:
        """A date or a value, as JSON."""
        if name not in DATE_NAMES:
            return self.values.get(name)
        value: date | None = getattr(self, name)
        if not value:
            return None
        return value.isoformat()

    def set_value(self, name: str, value: Any) -> None:
        if name in DATE_NAMES:
            when = date.fromisoformat(value) if value else None
            setattr(self, name, when)
        elif value is None:
            self.values.pop(name, None)
        else:
            self.values[name] = value

    # The names under which these two were released.
    stated = value_of
    state = set_value

    def source_of(self, name: str) -> str:
        if not self.confirmed:
            return "Copied from the year before, not confirmed"
        if self.imported.get(name) == self.value_of(name):
            return "RMA's actuarial data"
        if theirs := self.imported.get(name):
            return f"County terms, edited (RMA has {theirs})"
        return "County terms"


class Offer(models.Model):
    """RMA's Insurance Offer record. It keeps RMA's codes, so that files load in any order."""

    crop_year = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=2)
    county_code = models.CharField(max_length=3)
    crop = models.CharField(max_length=30)
    plan = models.CharField(max_length=10)
    type_code = models.CharField(max_length=3)
    practice_code = models.CharField(max_length=3)
    quality_id = models.CharField(max_length=10, blank=True)
    unit_structures = json_column(list)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=[
                    "state",
                    "county_code",
                    "crop_year",
                    "crop",
                    "plan",
                    "type_code",
                    "practice_code",
                ],
                name="one_offer",
            )
        ]

    def __str__(self) -> str:
        return f"{self.crop} {self.crop_year}, {self.state} {self.county_code}"


class QualityTable(models.Model):
    crop_year = models.PositiveSmallIntegerField()
    quality_id = models.CharField(max_length=10)
    rows = json_column(list)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["crop_year", "quality_id"], name="one_quality_table")
        ]

    def __str__(self) -> str:
        return f"Quality table {self.quality_id}, {self.crop_year}"
