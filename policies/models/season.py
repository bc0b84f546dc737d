"""What happened in a unit's season, and the parts into which its fields are divided."""

from django.db import models

from policies.provisions.basic.story import Event, EventKind, Scope
from policies.provisions.wording import day

from .acreage import AcreageLine
from .book import Unit
from .columns import holds, json_column, measured, tracked


@tracked(indexed="line")
class FieldPart(models.Model):
    """Acreage with a story of its own (BP 11(c)). The acreage report is not revised for it."""

    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="parts", db_index=False)
    name = models.CharField("name of the part", max_length=30)
    acres = measured()
    facts = json_column()

    class Meta:
        verbose_name = "part of a field"
        constraints = [
            models.UniqueConstraint(fields=["line", "name"], name="one_part_of_a_name"),
            holds("part_has_acres", acres__gt=0),
        ]

    def __str__(self) -> str:
        return f"{self.line}, {self.name}"


@tracked(indexed="unit")
class FieldEvent(models.Model):
    """With no line it is of the whole unit, and with no part it is of the whole field."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="field_events")
    line = models.ForeignKey(
        AcreageLine, models.PROTECT, null=True, blank=True, related_name="field_events"
    )
    part = models.ForeignKey(
        FieldPart, models.PROTECT, null=True, blank=True, related_name="field_events"
    )
    kind = models.CharField("what happened", max_length=20, choices=EventKind.options())
    on = models.DateField()
    # On the county's clock, where hours are counted from it.
    at = models.TimeField(null=True, blank=True)
    cutting = models.PositiveSmallIntegerField(null=True, blank=True)

    class Meta:
        verbose_name = "event"
        constraints = [
            models.CheckConstraint(
                name="a_part_is_of_a_field",
                condition=models.Q(part=None) | models.Q(line__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {day(self.on)}"

    def as_event(self) -> Event:
        scope = Scope.OWN if self.line_id else Scope.ITS_UNIT
        return Event(
            kind=EventKind(self.kind),
            on=self.on,
            at=self.at,
            cutting=self.cutting,
            scope=scope,
            record=self.pk,
        )
