"""/health, for a monitor: 200 if all is well, and 503 with what is not."""

import os
from pathlib import Path

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from kombu import Connection
from kombu.exceptions import KombuError
from redis import RedisError

from claims.deadlines import undelivered
from claims.upkeep.sweep import has_failing_rows, overdue_since
from policies.office.access import public

from .checks import has_a_mail_server

OK = "ok"


@public
def health(request: HttpRequest) -> JsonResponse:
    checks = {"database": OK, "broker": broker_state(), "sweep": "unknown"}
    checks["mail"] = _mail_state()
    figures: dict[str, object] = {"last_sweep": None, "unsent_mail": None, "refused_mail": None}
    try:
        is_overdue, figures["last_sweep"] = overdue_since()
        checks["sweep"] = _sweep_state(is_overdue=is_overdue)
        figures["unsent_mail"] = undelivered.waiting().count()
        figures["refused_mail"] = undelivered.refused().count()
    except Error:
        checks["database"] = "unreachable"
    if set(checks.values()) == {OK}:
        return JsonResponse({"status": OK, **checks, **figures})
    return JsonResponse({"status": "failing", **checks, **figures}, status=503)


def _mail_state() -> str:
    if settings.PRODUCTION and not has_a_mail_server():
        return "has no server"
    return OK


def _sweep_state(*, is_overdue: bool) -> str:
    if is_overdue:
        return "has not run"
    if has_failing_rows():
        return "has failing rows"
    return OK


def broker_state() -> str:
    if settings.CELERY_BROKER_URL.startswith("filesystem:"):
        folder = Path(settings.CELERY_BROKER_TRANSPORT_OPTIONS["data_folder_out"])
        if os.access(folder, os.W_OK):
            return OK
        return "unreachable"
    # Through Celery's own library, so that the address means the same here as to a worker.
    limits = {"socket_timeout": 1, "socket_connect_timeout": 1}
    try:
        with Connection(settings.CELERY_BROKER_URL, transport_options=limits) as broker:
            broker.connect()
    except (KombuError, RedisError, OSError, ValueError):
        return "unreachable"
    return OK
