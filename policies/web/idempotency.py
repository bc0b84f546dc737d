"""Doing a request once, however often it arrives."""

from typing import Any

from django.db import connection

from policies.models import Receipt, User
from policies.office.staff import digest


def earlier_answer(user: User, key: str) -> Any | None:
    """What this request was answered before. A twin in flight waits here for the first."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [int(digest(key)[:15], 16)])
    receipts = Receipt.objects.filter(user=user, key=digest(key))
    return receipts.values_list("answer", flat=True).first()


def keep_answer(user: User, key: str, answer: Any) -> None:
    Receipt.objects.create(user=user, key=digest(key), answer=answer)
