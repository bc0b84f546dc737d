"""One JSON object per line. Logs hold ids and routes, never names, addresses or typed text."""

import json
import logging
import time
import traceback
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

requests = logging.getLogger("windrow.requests")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        # Other libraries put paths, user names and query values in their arguments.
        ours = record.name.startswith("windrow")
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage() if ours else str(record.msg),
            **getattr(record, "facts", {}),
        }
        if record.exc_info and record.exc_info[0]:
            # An exception's own message may quote a row, so only its type and place are kept.
            entry["error"] = record.exc_info[0].__name__
            entry["trace"] = [
                f"{frame.filename}:{frame.lineno} in {frame.name}"
                for frame in traceback.extract_tb(record.exc_info[2])
            ]
        return json.dumps(entry, default=str)


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        level = logging.ERROR if response.status_code >= 500 else logging.INFO
        if requests.isEnabledFor(level):
            facts = {
                "method": request.method,
                "route": request.resolver_match.route if request.resolver_match else None,
                "status": response.status_code,
                "user": getattr(getattr(request, "_cached_user", None), "pk", None),
                "ms": round((time.monotonic() - started) * 1000, 1),
            }
            requests.log(level, "request", extra={"facts": facts})
        return response

    return middleware
