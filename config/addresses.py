"""Reading the servers' addresses. They hold passwords, so no message ever quotes one."""

from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

CERTIFICATE_CHECKS = ("required", "optional", "none")


def _unreadable(name: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(
        f"{name} cannot be read. Its port must be a number, and in its password / is written "
        "%2F, # is %23, ? is %3F, @ is %40 and [ is %5B."
    )


def _check(name: str, address: str) -> None:
    """A / or # in a password ends the host early, and leaves the real one's @ further on."""
    try:
        parts = urlsplit(address)
        parts.port  # noqa: B018 - reading it is the check
    except ValueError:
        raise _unreadable(name) from None
    if parts.netloc and "@" in parts.path + parts.fragment + parts.query.partition("=")[0]:
        raise _unreadable(name)


def database_settings(address: str) -> dict[str, Any]:
    try:
        found: dict[str, Any] = environ.Env.db_url_config(address)
    except ValueError:
        raise _unreadable("DATABASE_URL") from None
    if "postgresql" not in found.get("ENGINE", ""):
        raise ImproperlyConfigured("DATABASE_URL must name a PostgreSQL database.")
    return found


def mail_settings(address: str) -> dict[str, Any]:
    _check("EMAIL_URL", address)
    if urlsplit(address).scheme not in environ.Env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must start with smtp+tls://, smtp+ssl:// or smtp://.")
    found: dict[str, Any] = environ.Env.email_url_config(address)
    return found


def broker_address(address: str) -> str:
    """As Celery reads it. Left to itself, Celery would not check a server's certificate."""
    _check("REDIS_URL", address)
    parts = urlsplit(address)
    query = dict(parse_qsl(parts.query))
    start = address.partition("?")[0]
    if parts.scheme == "unix":
        start = "redis+socket" + start.removeprefix("unix")
        if "db" in query:
            query["virtual_host"] = query.pop("db")
    elif parts.scheme == "rediss":
        check = query.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        if check not in CERTIFICATE_CHECKS:
            raise ImproperlyConfigured("REDIS_URL's ssl_cert_reqs is required, optional or none.")
        query["ssl_cert_reqs"] = check
        checks_the_host = "false" if check == "none" else "true"
        query.setdefault("ssl_check_hostname", checks_the_host)
    else:
        return address
    if query:
        return f"{start}?{urlencode(query)}"
    return start
