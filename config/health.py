"""/health, for a monitor: 200 if all is well, and 503 with what is not."""

import os
from pathlib import Path

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse

from claims.models import Mail
from claims.upkeep.sweep import has_failing_rows, overdue_since
from policies.office.access import public

OK = "ok"


@public
def health(request: HttpRequest) -> JsonResponse:
    checks = {"database": OK, "broker": _broker(), "sweep": "unknown"}
    last = unsent = None
    try:
        overdue, last = overdue_since()
        failing = has_failing_rows()
        checks["sweep"] = "has not run" if overdue else "has failing rows" if failing else OK
        unsent = Mail.objects.filter(sent_at=None).count()
    except Error:
        checks["database"] = "unreachable"
    healthy = set(checks.values()) == {OK}
    answer = {"status": OK if healthy else "failing", **checks}
    figures = {"last_sweep": last, "unsent_mail": unsent}
    return JsonResponse({**answer, **figures}, status=200 if healthy else 503)


def _broker() -> str:
    if settings.CELERY_BROKER_URL.startswith("filesystem:"):
        folder = Path(settings.CELERY_BROKER_TRANSPORT_OPTIONS["data_folder_out"])
        return OK if os.access(folder, os.W_OK) else "unreachable"
    import redis

    try:
        with redis.from_url(
            settings.CELERY_BROKER_URL, socket_timeout=1, socket_connect_timeout=1
        ) as client:
            client.ping()
    except (redis.RedisError, ValueError):
        return "unreachable"
    return OK
