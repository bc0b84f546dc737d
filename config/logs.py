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
        request = getattr(record, "request", None)
        if isinstance(request, HttpRequest):
            entry |= _about(request)
        entry |= getattr(record, "facts", {})
        if record.exc_info and record.exc_info[1]:
            _, error, trace = record.exc_info
            entry["error"] = describe(error)
            entry["trace"] = [
                f"{frame.filename}:{frame.lineno} in {frame.name}"
                for frame in traceback.extract_tb(trace)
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
    cause = error.__cause__ or error
    if isinstance(cause, psycopg.Error):
        codes += [cause.sqlstate, cause.diag.constraint_name]
        if isinstance(cause, psycopg.OperationalError) and not cause.sqlstate:
            codes.append(str(cause).partition("\n")[0])  # why there is no connection
    return " ".join(str(part) for part in (type(error).__name__, *codes) if part)


def _message(record: logging.LogRecord) -> str:
    """The record's message, less any argument that could hold a name or typed text."""
    if record.name.startswith(TRUSTED_LOGGERS):
        return record.getMessage()
    if not isinstance(record.msg, str):
        return str(_harmless(record.msg))
    if record.name == "django.request" and record.msg == "%s: %s" and record.args:
        return str(next(iter(record.args)))  # the status in words; the second is the path
    if record.name.startswith("django.security.") and not record.args:
        return record.name.rpartition(".")[2]
    for start in CUT_SHORT:
        if record.msg.startswith(start):
            return start
    arguments = _harmless_arguments(record)
    try:
        if arguments:
            return record.msg % arguments
        return record.msg
    except (TypeError, ValueError, KeyError):
        return record.msg


def _harmless_arguments(record: logging.LogRecord) -> object:
    if not isinstance(record.args, Mapping):
        return tuple(map(_harmless, record.args or ()))
    trusted = TRUSTED_CELERY_ARGUMENTS if record.name.startswith("celery.") else ()
    arguments = dict(record.args)
    for name, value in record.args.items():
        if name not in trusted:
            arguments[name] = _harmless(value)
    return arguments


def _harmless(value: object) -> object:
    if isinstance(value, BaseException):
        return describe(value)
    if isinstance(value, int | float):
        return value
    return WITHHELD


def _about(request: HttpRequest) -> dict[str, object]:
    """The route and not the path, which can hold a calendar's or a password reset's secret."""
    route = None
    ids = {}
    if match := request.resolver_match:
        route = match.route
        ids = {name: value for name, value in match.kwargs.items() if type(value) is int}
    # Only a user who is already loaded, since logging must make no query.
    user = getattr(request, "_cached_user", None)
    return {"method": request.method, "route": route, "ids": ids, "user": getattr(user, "pk", None)}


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
