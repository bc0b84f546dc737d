"""One JSON object per line, with ids and routes but never names, addresses or typed text."""

import errno
import json
import logging
import time
import traceback
from collections.abc import Callable, Mapping
from datetime import UTC, datetime

import psycopg
from django.http import HttpRequest, HttpResponse

requests = logging.getLogger("windrow.requests")

WITHHELD = "…"
# These speak only of ids and the broker. Others put paths, names and values in their arguments.
TRUSTED_LOGGERS = ("windrow", "celery.beat", "celery.worker.consumer", "kombu")
TRUSTED_CELERY_ARGUMENTS = ("name", "id", "description")
# Messages that come with a visitor's address or input already written into them.
CUT_SHORT = ("Invalid request",)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": _message(record).strip(),
        }
        if isinstance(request := getattr(record, "request", None), HttpRequest):
            entry |= _about(request)
        entry |= getattr(record, "facts", {})
        if record.exc_info and (error := record.exc_info[1]):
            entry["error"] = describe(error)
            entry["trace"] = [
                f"{frame.filename}:{frame.lineno} in {frame.name}"
                for frame in traceback.extract_tb(record.exc_info[2])
            ]
        return json.dumps(entry, default=str)


class PlainFormatter(logging.Formatter):
    """For a developer's terminal: nothing is withheld, and a traceback is whole."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        when = self.formatTime(record, "%H:%M:%S")
        if record.name == requests.name:
            request = vars(record)["request"]
            facts = vars(record)["facts"]
            asked = f"{request.method} {request.get_full_path()}"
            return f"{when} {facts['status']} {asked} {facts['ms']:.0f} ms"
        return f"{when} {record.levelname} {record.name}: {record.message}"


def describe(error: BaseException) -> str:
    """An exception's own message may quote a row, so it is told by its type and its codes."""
    codes: list[object] = [getattr(error, "smtp_code", None)]
    if isinstance(error, OSError):
        codes.append(errno.errorcode.get(error.errno or 0))
    if isinstance(cause := error.__cause__ or error, psycopg.Error):
        codes += [cause.sqlstate, cause.diag.constraint_name]
        if isinstance(cause, psycopg.OperationalError) and not cause.sqlstate:
            codes.append(str(cause).partition("\n")[0])  # why there is no connection
    return " ".join(str(part) for part in (type(error).__name__, *codes) if part)


def _message(record: logging.LogRecord) -> str:
    if record.name.startswith(TRUSTED_LOGGERS):
        return record.getMessage()
    if not isinstance(record.msg, str):
        return str(_harmless(record.msg))
    if record.name == "django.request" and record.msg == "%s: %s" and record.args:
        return str(next(iter(record.args)))  # the status in words; the second is the path
    if record.name.startswith("django.security.") and not record.args:
        return record.name.rpartition(".")[2]
    if start := next(filter(record.msg.startswith, CUT_SHORT), None):
        return start
    arguments: object = tuple(map(_harmless, record.args or ()))
    if isinstance(record.args, Mapping):
        trusted = TRUSTED_CELERY_ARGUMENTS if record.name.startswith("celery.") else ()
        arguments = {k: v if k in trusted else _harmless(v) for k, v in record.args.items()}
    try:
        if arguments:
            return record.msg % arguments
        return record.msg
    except (TypeError, ValueError, KeyError):
        return record.msg


def _harmless(value: object) -> object:
    if isinstance(value, BaseException):
        return describe(value)
    if isinstance(value, int | float):
        return value
    return WITHHELD


def _about(request: HttpRequest) -> dict[str, object]:
    """The route and not the path, which can hold a calendar's or a password reset's secret."""
    match = request.resolver_match
    return {
        "method": request.method,
        "route": match.route if match else None,
        "ids": {k: v for k, v in match.kwargs.items() if type(v) is int} if match else {},
        "user": getattr(getattr(request, "_cached_user", None), "pk", None),
    }


def log_requests(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.monotonic()
        response = get_response(request)
        if requests.isEnabledFor(logging.INFO):
            milliseconds = round((time.monotonic() - started) * 1000, 1)
            facts = {"status": response.status_code, "ms": milliseconds}
            requests.info("request", extra={"request": request, "facts": facts})
        return response

    return middleware
