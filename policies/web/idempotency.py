"""Doing a request once, however often it arrives."""

from typing import Any

from django.db.models import Func, QuerySet, TextField

from policies.models import Receipt, User
from policies.models.compiled import Batch
from policies.office.staff import digest


def earlier_answer(user: User, key: str) -> Any | None:
    """The answer that this request had before, if any.

    If the same request is still being carried out, this waits for it to end.
    """
    lock = int(digest(key)[:15], 16)  # 60 bits, which fit PostgreSQL's bigint
    with Batch() as batch:
        batch.rows(_turn, user.pk, lock)
        answers = batch.rows(_answers, user.pk, digest(key))
    if not answers:
        return None
    return answers[0]


def _turn(user_id: int, lock: Any) -> QuerySet[User, Any]:
    """Waits for a lock. The user's row is only something to select it from."""
    waited = Func(lock, function="pg_advisory_xact_lock", output_field=TextField())
    return User.objects.filter(pk=user_id).values_list(waited)


def _answers(user_id: int, key: str) -> QuerySet[Receipt, Any]:
    return Receipt.objects.filter(user=user_id, key=key).values_list("answer", flat=True)


def keep_answer(user: User, key: str, answer: Any) -> None:
    Receipt.objects.create(user=user, key=digest(key), answer=answer)
