"""Where fields lie."""

from functools import cached_property

from django.contrib.postgres.indexes import GistIndex
from django.db import models
from django.db.models import Func, Value
from django.utils import timezone
from shapely import MultiPolygon

from policies.formats.geometry import from_geojson
from policies.provisions.wording import trimmed

from .acreage import AcreageLine
from .columns import json_column, measured, tracked

Bounds = tuple[float, float, float, float]


def _box(west: object, south: object, east: object, north: object) -> Func:
    """PostgreSQL's own type, which GiST can index with no extension."""
    corners = [
        Func(west, south, function="point", output_field=models.TextField()),
        Func(east, north, function="point", output_field=models.TextField()),
    ]
    return Func(*corners, function="box", output_field=models.TextField())


def _as_expression(side: object) -> object:
    """A compiled query gives a stand-in, which is an expression already."""
    if isinstance(side, int | float):
        return Value(side)
    return side


def reaches_into(bounds: Bounds, path: str = "") -> Func:
    """A filter: the box around an outline meets this one. `path` leads to the outline."""
    own = _box(*(path + side for side in ("west", "south", "east", "north")))
    other = _box(*map(_as_expression, bounds))
    return Func(
        own,
        other,
        template="(%(expressions)s)",
        arg_joiner=" && ",
        output_field=models.BooleanField(),
    )


@tracked(exclude=("geometry", "attributes"))
class Outline(models.Model):
    """A shape, as a file or a person gave it. It never changes: a field is given another."""

    geometry = json_column()
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()
    acres = measured(places=4)
    file_acres = measured("the file's own acres", places=4, null=True, blank=True)
    farm = models.CharField(max_length=100, blank=True)
    tract = models.CharField(max_length=100, blank=True)
    field = models.CharField(max_length=100, blank=True)
    # Its farm and field as they compare. Blank if it lacks either.
    key = models.CharField(max_length=700, blank=True)
    attributes = json_column()
    source = models.CharField(max_length=300)
    # Only these are offered to other fields.
    is_from_a_file = models.BooleanField(default=False)
    repair = models.CharField(max_length=200, blank=True)
    digest = models.CharField(max_length=64)
    entered_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            GistIndex(_box("west", "south", "east", "north"), name="outlines_by_place"),
            models.Index(fields=["key"], condition=~models.Q(key=""), name="outlines_by_name"),
            models.Index(fields=["digest"], name="outlines_by_digest"),
        ]

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.label, f"{trimmed(round(self.acres, 2))} acres"]))

    @property
    def label(self) -> str:
        return "-".join(filter(None, [self.farm, self.tract, self.field]))

    @property
    def bounds(self) -> Bounds:
        return self.west, self.south, self.east, self.north

    @cached_property
    def shape(self) -> MultiPolygon:
        return from_geojson(self.geometry)


@tracked(indexed="line")
class Boundary(models.Model):
    """A field's outline. It moves no money until an adjuster determines acres from it."""

    class Basis(models.TextChoices):
        MATCHED = "matched", "Matched by farm, tract and field"
        CARRIED = "carried", "Carried from an earlier year"
        CHOSEN = "chosen", "Chosen on the map"
        GIVEN = "given", "Given for this field"
        MEASURED = "measured", "Measured in the field"

    line = models.OneToOneField(AcreageLine, models.CASCADE, related_name="boundary")
    outline = models.ForeignKey(Outline, models.PROTECT, related_name="boundaries")
    basis = models.CharField(max_length=10, choices=Basis)

    class Meta:
        verbose_name_plural = "boundaries"

    def __str__(self) -> str:
        return f"The boundary of {str(self.line).lower()}"
