"""Doing a request once, however often it arrives."""

from typing import Any

from django.db import connection
from django.db.models import QuerySet

from policies.models import Receipt, User, compiled
from policies.office.staff import digest


def earlier_answer(user: User, key: str) -> Any | None:
    """What this request was answered before. A twin in flight waits here for the first."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [int(digest(key)[:15], 16)])
    answers = compiled.rows(_answers, user.pk, digest(key))
    return answers[0] if answers else None


def _answers(user_id: int, key: str) -> QuerySet[Receipt, Any]:
    return Receipt.objects.filter(user=user_id, key=key).values_list("answer", flat=True)


def keep_answer(user: User, key: str, answer: Any) -> None:
    Receipt.objects.create(user=user, key=digest(key), answer=answer)
