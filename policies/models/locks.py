"""Locking a policy for a change, and marking its units so that claims can catch up."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import InterfaceError, OperationalError, connection
from django.db.models import QuerySet
from django.utils import timezone

from . import AcreageLine, Policy, Unit
from .compiled import Batch


def _with_companions(policy_ids: Collection[int]) -> QuerySet[Policy, Any]:
    land = AcreageLine.objects.filter(unit__policy__in=policy_ids).values("shared_land")
    companions = AcreageLine.objects.filter(shared_land__in=land).values("unit__policy")
    return Policy.objects.filter(pk__in=policy_ids).values("pk").union(companions)


def _locked_policies(policy_ids: Collection[int]) -> QuerySet[Policy, int]:
    policies = Policy.objects.filter(pk__in=_with_companions(policy_ids))
    return policies.select_for_update(no_key=True).order_by("pk").values_list("pk", flat=True)


def _locked_units(policy_ids: Collection[int]) -> QuerySet[Unit, int]:
    units = Unit.objects.filter(policy__in=_with_companions(policy_ids))
    return units.select_for_update(no_key=True).order_by("pk").values_list("pk", flat=True)


@contextmanager
def under_lock(policy_ids: Collection[int]) -> Iterator[Batch]:
    """A batch that first locks these policies, with the companions that share their field work."""
    with Batch() as batch:
        batch.rows(_locked_policies, list(policy_ids))
        batch.rows(_locked_units, list(policy_ids))
        yield batch


def lock_policies(policy_ids: Collection[int]) -> None:
    with under_lock(policy_ids):
        pass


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
