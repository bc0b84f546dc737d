"""Columns and behaviour that the models of every app share."""

from collections.abc import Callable
from typing import Any, TypeVar

import pghistory
import pgtrigger
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from policies.provisions import CROPS

ModelT = TypeVar("ModelT", bound=type[models.Model])


def crop_choices() -> list[tuple[str, str]]:
    return [(key, crop.name) for key, crop in CROPS.items()]


def money(label: str | None = None, **options: Any) -> Any:
    return models.DecimalField(label, max_digits=16, decimal_places=2, **options)


def measured(label: str | None = None, *, places: int = 2, **options: Any) -> Any:
    return models.DecimalField(label, max_digits=9 + places, decimal_places=places, **options)


def fraction(label: str | None = None, **options: Any) -> Any:
    return models.DecimalField(label, max_digits=5, decimal_places=4, **options)


def is_fraction(column: "models.Field[Any, Any]") -> bool:
    return (
        isinstance(column, models.DecimalField) and column.max_digits - column.decimal_places == 1
    )


def json_column(default: Callable[[], Any] = dict) -> Any:
    """JSON in which a Decimal or a date is stored as its text, never as a float."""
    return models.JSONField(default=default, blank=True, encoder=DjangoJSONEncoder)


def tracked(
    *, exclude: tuple[str, ...] = (), indexed: str = "", by_row: bool = False
) -> Callable[[ModelT], ModelT]:
    """Record every insert, change and deletion, by trigger, with who made it.

    The history can be searched quickly by the `indexed` field, and with `by_row` by the row's id.
    """
    searched = []
    if indexed:
        searched.append(indexed)
    if by_row:
        searched.append("pgh_obj")
    return pghistory.track(
        pghistory.InsertEvent(),
        pghistory.UpdateEvent(condition=pghistory.AnyChange(exclude=list(exclude))),
        pghistory.DeleteEvent(),
        exclude=list(exclude),
        meta={"indexes": [models.Index(fields=[name]) for name in searched]},
    )


def frozen() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="frozen", operation=pgtrigger.Update | pgtrigger.Delete)


def never_deleted() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)


def holds(name: str, **lookups: Any) -> models.CheckConstraint:
    return models.CheckConstraint(name=name, condition=models.Q(**lookups))
