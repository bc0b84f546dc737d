"""Staff accounts, their tokens, and who is assigned to what."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import ValidationError
from django.db import transaction
from django.dispatch import Signal
from django.http import HttpRequest
from django.utils import timezone

from policies.models import ApiToken, Conflict, Policyholder, Role, Unit, User
from policies.models.locks import mark_changed

from .access import has_conflict

TOKEN_PREFIX = "wr_"
# Sent with `user`, for the apps above this one that have keys of their own to revoke.
keys_revoked = Signal()


def may_sign_in(user: User) -> bool:
    return user.is_active and (settings.DEMO or not user.is_demo)


class StaffBackend(ModelBackend):
    def user_can_authenticate(self, user: Any) -> bool:
        return may_sign_in(user)


def attempted_username(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """Sign-in ignores letter case, so the count of failures must too."""
    return str((credentials or request.POST).get("username", "")).strip().lower()


def lockout_ends(username: str) -> datetime:
    """Each browser's failures expire together, and it ends when too few are left."""
    failures = 0
    for attempt in AccessAttempt.objects.filter(username=username).order_by("-attempt_time"):
        failures += attempt.failures_since_start
        if failures >= settings.AXES_FAILURE_LIMIT:
            ends: datetime = attempt.attempt_time + settings.AXES_COOLOFF_TIME
            return ends
    return timezone.now()


def revoke_keys(user: User) -> None:
    """Revoke a user's tokens and keys, which whoever had the old password could have made."""
    user.api_tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
    keys_revoked.send(User, user=user)


@transaction.atomic
def save_user(user: User) -> User:
    if not user.is_adjuster:
        user.supervisor = None
    others = User.objects.filter(role=Role.ADMINISTRATOR, is_active=True).exclude(pk=user.pk)
    if not (user.is_administrator and user.is_active) and not others.select_for_update():
        raise ValidationError("The office must keep one administrator who can sign in.")
    unchanged = User.objects.filter(pk=user.pk, password=user.password, is_active=user.is_active)
    if user.pk and not unchanged.exists():
        revoke_keys(user)
    user.save()
    if not (user.is_supervisor and user.is_active):
        user.team.update(supervisor=None)
    if user.is_administrator or not user.is_active:
        _unassign(user.units.all(), "Its adjuster left")
    return user


def _unassign(units: Any, reason: str) -> None:
    mark_changed(units, reason)
    units.update(adjuster=None)


def assign(*, unit: Unit, adjuster: User | None) -> None:
    assign_all([unit], adjuster)


@transaction.atomic
def assign_all(units: Sequence[Unit], adjuster: User | None) -> None:
    """The units are of one policy."""
    policy = units[0].policy
    if adjuster and (adjuster.is_administrator or not adjuster.is_active):
        raise ValidationError(f"{adjuster} does not adjust claims.")
    if adjuster and has_conflict(adjuster, policy):
        holder = policy.policyholder
        raise ValidationError(f"{adjuster} has declared a conflict of interest with {holder}.")
    rows = Unit.objects.filter(pk__in=[unit.pk for unit in units])
    mark_changed(rows, "The unit was reassigned")
    rows.update(adjuster=adjuster)
    for unit in units:
        unit.adjuster = adjuster


def note_work(*, unit: Unit, by: User) -> None:
    """Record who worked a unit. An adjuster who starts on one that nobody has takes it."""
    unit.workers.add(by)
    if unit.adjuster_id is None and by.is_adjuster:
        assign(unit=unit, adjuster=by)


@transaction.atomic
def declare_conflict(*, user: User, policyholder: Policyholder, reason: str) -> None:
    Conflict.objects.update_or_create(
        user=user, policyholder=policyholder, defaults={"reason": reason}
    )
    _unassign(user.units.filter(policy__policyholder=policyholder), "Its adjuster has a conflict")


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(*, user: User, name: str) -> str:
    """The token itself is returned once and never stored."""
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    ApiToken.objects.create(user=user, name=name, digest=digest(secret))
    return secret
