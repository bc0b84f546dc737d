"""Public weather records, where they came from, and the copies that a claim keeps."""

from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from appraisals.models import by_staff
from policies.models import compiled
from policies.models.columns import holds, json_column, measured, tracked
from policies.models.office import TILE_SERVER

from .settlements import Claim

FARTHEST_MILES = 25


class Hazard(models.TextChoices):
    HAIL = "hail"
    WIND = "wind"
    TORNADO = "tornado"
    FLOOD = "flood"
    FREEZE = "freeze"


def check_address(address: str) -> None:
    if not TILE_SERVER.match(address):
        raise ValidationError("Start it with https://, and then a plain host name and a path.")


def check_daily_address(address: str) -> None:
    if "{day}" not in address:
        raise ValidationError("It must hold {day}, which stands for YYMMDD.")


@tracked()
class WeatherSettings(models.Model):
    """There is one row."""

    miles = measured(
        "a report is near a field within (miles)",
        places=1,
        default=Decimal(5),
        validators=[MinValueValidator(1), MaxValueValidator(FARTHEST_MILES)],
        help_text="A field with no boundary goes by its county.",
    )
    is_fetching = models.BooleanField("fetch weather records from these addresses", default=False)
    contact = models.EmailField(
        "contact email",
        blank=True,
        help_text="The National Weather Service asks for one. It goes with each request.",
    )
    reports_address = models.CharField(
        "storm reports",
        max_length=500,
        blank=True,
        default="https://www.spc.noaa.gov/climo/reports/{day}_rpts_filtered.csv",
        validators=[check_address, check_daily_address],
        help_text="{day} stands for YYMMDD.",
    )
    warnings_address = models.CharField(
        "warnings",
        max_length=500,
        blank=True,
        default="https://api.weather.gov/alerts",
        validators=[check_address],
    )
    drought_address = models.CharField(
        "Drought Monitor",
        max_length=500,
        blank=True,
        default="https://usdmdataservices.unl.edu/api/CountyStatistics/"
        "GetDroughtSeverityStatisticsByAreaPercent",
        validators=[check_address],
    )

    class Meta:
        verbose_name = "weather settings"
        constraints = [holds("one_row_of_weather_settings", id=1)]

    def __str__(self) -> str:
        return "Weather settings"

    @classmethod
    def current(cls) -> "WeatherSettings":
        stored = compiled.rows(lambda: WeatherSettings.objects.filter(pk=1))
        if stored:
            return stored[0]
        return cls(pk=1)

    def address_of(self, feed: "Feed") -> str:
        """Blank if it is not to be called."""
        addresses: dict[str, str] = {
            Feed.Kind.REPORTS: self.reports_address,
            Feed.Kind.WARNINGS: self.warnings_address,
            Feed.Kind.DROUGHT: self.drought_address,
        }
        if not self.is_fetching:
            return ""
        return addresses[feed.kind]


class Feed(models.Model):
    """How fetching from one service has gone."""

    class Kind(models.TextChoices):
        REPORTS = "reports", "Storm reports"
        WARNINGS = "warnings", "Warnings"
        DROUGHT = "drought", "Drought Monitor"

    kind = models.CharField(max_length=10, choices=Kind, unique=True)
    next_try_at = models.DateTimeField(default=timezone.now)
    # While a worker is fetching. If that worker dies, another starts once this has passed.
    busy_until = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)
    # All that the service had published by this moment is on file.
    complete_to = models.DateTimeField(null=True)
    # What a round of fetching needs to know of the one before.
    progress = json_column()
    failing_since = models.DateTimeField(null=True)
    failures = models.PositiveIntegerField(default=0)
    # Why the last try failed, or what it had to leave out.
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.get_kind_display()


class WeatherFile(models.Model):
    """A file that brought a record, kept so that its checksum can be checked."""

    # Its address, or the name under which it was uploaded.
    name = models.TextField()
    publisher = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    gzipped = models.BinaryField()
    loaded_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class WeatherRecord(models.Model):
    """What reports and warnings share."""

    kind = models.CharField(max_length=10, choices=Hazard)
    # For a warning, when it came into force.
    occurred_at = models.DateTimeField(db_index=True)
    # Inches of hail, miles an hour of wind, or a tornado's rating.
    size = measured(null=True, blank=True)
    storm = models.ForeignKey("claims.Storm", models.PROTECT, null=True, related_name="%(class)ss")
    # Set until the storm watch has taken it up.
    is_new = models.BooleanField(default=True)

    class Meta:
        abstract = True


class StormReport(WeatherRecord):
    """What somebody saw or measured at one place. It never changes."""

    # Reports have no id, so this is made of what they say.
    key = models.CharField(max_length=100, unique=True)
    latitude = measured(places=4)
    longitude = measured(places=4)
    state = models.CharField(max_length=2)
    county = models.CharField(max_length=80, blank=True)
    fips = models.CharField(max_length=5, blank=True)
    place = models.CharField(max_length=200, blank=True)
    remarks = models.TextField(blank=True)
    file = models.ForeignKey(WeatherFile, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        indexes = [
            models.Index(
                fields=["occurred_at"], condition=models.Q(is_new=True), name="new_reports"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} report, {self.county}, {self.state}"


class StormWarning(WeatherRecord):
    """A forecast, for the counties in which it began and ended at the same times.

    It is worked out from all the messages about it, and replaced when another arrives.
    """

    # The issuing office, the phenomenon and the event number, which starts anew each year.
    number = models.CharField(max_length=200, db_index=True)
    title = models.CharField(max_length=100)
    ends_at = models.DateTimeField()
    # FIPS codes. There are none if it was cancelled before it began.
    counties = ArrayField(models.CharField(max_length=5), default=list)
    # Empty if it is for whole counties.
    geometry = json_column()
    messages = json_column()

    class Meta:
        indexes = [
            GinIndex(fields=["counties"], name="warnings_by_county"),
            models.Index(
                fields=["occurred_at"], condition=models.Q(is_new=True), name="new_warnings"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.title} {self.number}"


class DroughtWeek(models.Model):
    fips = models.CharField(max_length=5)
    map_date = models.DateField()
    # Percent of the county in D0 to D4, each without the worse ones.
    shares = ArrayField(models.DecimalField(max_digits=5, decimal_places=2), size=5)
    file = models.ForeignKey(WeatherFile, models.PROTECT, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["fips", "map_date"], name="one_map_a_week")]

    def __str__(self) -> str:
        return f"Drought in {self.fips}, {self.map_date}"


@tracked(indexed="claim", exclude=("exhibit",))
class AttachedWeather(models.Model):
    """A record as it stood when an adjuster put it on a claim."""

    claim = models.ForeignKey(Claim, models.PROTECT, related_name="weather", db_index=False)
    key = models.CharField(max_length=100)
    words = models.TextField("record")
    exhibit = json_column()
    attached_by = by_staff()

    class Meta:
        verbose_name = "weather record"
        constraints = [models.UniqueConstraint(fields=["claim", "key"], name="attached_once")]

    def __str__(self) -> str:
        return self.words
