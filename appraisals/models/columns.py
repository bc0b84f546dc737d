"""Columns and triggers that several of the field records have."""

from typing import Any

import pgtrigger
from django.db import models

from policies.models import FieldPart, User
from policies.models.columns import (
    never_deleted,
)


def by_staff(**options: Any) -> Any:
    return models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False, **options)


def copied_from(**options: Any) -> Any:
    """The first record of the same thing, on a companion policy."""
    options = {"db_index": False, **options}
    return models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", **options
    )


def part_of_a_field(related_name: str) -> Any:
    return models.ForeignKey(
        FieldPart, models.PROTECT, null=True, blank=True, related_name=related_name
    )


def only_struck(*also: str) -> list[pgtrigger.Trigger]:
    """An entry's figures never change. `also` names what may be learned of it later."""
    changeable = ["struck_by", "struck_at", "struck_because", *also]
    return [never_deleted(), pgtrigger.ReadOnly(name="only_struck", exclude=changeable)]
