"""Lists, a page at a time, and what has changed in them since a time."""

from datetime import datetime
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone
from ninja import Field, Schema

from .schemas import LARGEST_ID, Time

ItemT = TypeVar("ItemT")


class Paging(Schema):
    after: int = Field(0, ge=0, le=LARGEST_ID, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=500)
    changed_since: Time | None = Field(None, description="The `as_of` of an earlier first page.")


class Page(Schema, Generic[ItemT]):
    items: list[ItemT]
    next: int | None
    as_of: datetime


def _complete_until() -> datetime:
    """A transaction still open, such as a long import, will commit rows stamped before now."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT least(%s, min(xact_start)) FROM pg_stat_activity "
            "WHERE datname = current_database() AND backend_type = 'client backend' "
            "AND pid <> pg_backend_pid()",
            [timezone.now()],
        )
        moment: datetime = cursor.fetchone()[0]
    return moment


def page(rows: QuerySet[Any], paging: Paging, changed_at: str) -> dict[str, Any]:
    as_of = _complete_until()
    if paging.changed_since:
        rows = rows.filter(**{f"{changed_at}__gte": paging.changed_since})
    items = list(rows.filter(pk__gt=paging.after).order_by("pk")[: paging.limit + 1])
    shown = items[: paging.limit]
    next_after = shown[-1].pk if len(items) > paging.limit else None
    return {"items": shown, "next": next_after, "as_of": as_of}
