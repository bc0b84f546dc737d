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
    checks["mail"] = OK if has_a_mail_server() or not settings.PRODUCTION else "has no server"
    last = unsent = refused = None
    try:
        overdue, last = overdue_since()
        failing = has_failing_rows()
        checks["sweep"] = "has not run" if overdue else "has failing rows" if failing else OK
        unsent = undelivered.waiting().count()
        refused = undelivered.refused().count()
    except Error:
        checks["database"] = "unreachable"
    healthy = set(checks.values()) == {OK}
    answer = {"status": OK if healthy else "failing", **checks}
    figures = {"last_sweep": last, "unsent_mail": unsent, "refused_mail": refused}
    return JsonResponse({**answer, **figures}, status=200 if healthy else 503)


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
