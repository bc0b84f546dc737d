"""Locking a policy for a change, and marking its units so that claims can catch up."""

from django.db.models import QuerySet
from django.utils import timezone

from . import Policy, Unit


def lock_policy(policy_id: int) -> None:
    """Every write takes this lock first. One unit's case can depend on its neighbours'."""
    for rows in (Policy.objects.filter(pk=policy_id), Unit.objects.filter(policy_id=policy_id)):
        list(rows.select_for_update(no_key=True).order_by("pk").values_list("pk"))


def mark_changed(units: QuerySet[Unit], reason: str) -> None:
    in_order = units.select_for_update(no_key=True, of=["self"]).order_by("pk").values("pk")
    Unit.objects.filter(pk__in=in_order).update(
        changed=True, change_reason=reason[:200], updated_at=timezone.now()
    )


def mark_policy_changed(policy_id: int, reason: str) -> None:
    mark_changed(Unit.objects.filter(policy_id=policy_id), reason)
