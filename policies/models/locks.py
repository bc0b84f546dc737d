"""Locking a policy for a change, and marking its units so that claims can catch up."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress

from django.db import InterfaceError, OperationalError, connection
from django.db.models import QuerySet
from django.utils import timezone

from . import AcreageLine, Policy, Unit, compiled


def _with_companions(policy_ids: Collection[int]) -> QuerySet[Policy, int]:
    land = AcreageLine.objects.filter(unit__policy__in=policy_ids).values("shared_land")
    companions = AcreageLine.objects.filter(shared_land__in=land).values("unit__policy")
    wanted = Policy.objects.filter(pk__in=policy_ids).values("pk").union(companions)
    policies = Policy.objects.filter(pk__in=wanted).select_for_update(no_key=True)
    return policies.order_by("pk").values_list("pk", flat=True)


def _units_of(policy_ids: Collection[int]) -> QuerySet[Unit, int]:
    units = Unit.objects.filter(policy__in=policy_ids).select_for_update(no_key=True)
    return units.order_by("pk").values_list("pk", flat=True)


def lock_policies(policy_ids: Collection[int]) -> None:
    """With their companions, to which field work is copied."""
    locked = compiled.rows(_with_companions, list(policy_ids))
    compiled.rows(_units_of, locked)


def lock_policy(policy_id: int) -> None:
    """Every write takes this lock first. One unit's case can depend on its neighbours'."""
    lock_policies([policy_id])


def lock_accounts(policyholder_ids: Collection[int]) -> None:
    """All their policies at once, since a payment on one can settle a debt on another."""
    policies = Policy.objects.filter(policyholder__in=policyholder_ids)
    lock_policies(list(policies.values_list("pk", flat=True)))


def mark_changed(units: QuerySet[Unit], reason: str) -> None:
    in_order = units.select_for_update(no_key=True, of=["self"]).order_by("pk").values("pk")
    Unit.objects.filter(pk__in=in_order).update(
        changed=True, change_reason=reason[:200], updated_at=timezone.now()
    )


def mark_policy_changed(policy_id: int, reason: str) -> None:
    mark_changed(Unit.objects.filter(policy_id=policy_id), reason)


@contextmanager
def alone(key: int, *, wait: bool = False) -> Iterator[bool]:
    """Yields whether this is the one process at some work, which may take many transactions.

    The lock is the connection's, so it goes if the process or the database does.
    """
    function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [key])
        is_alone = wait or cursor.fetchone()[0]
    try:
        yield is_alone
    finally:
        if is_alone:
            with suppress(OperationalError, InterfaceError), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])
