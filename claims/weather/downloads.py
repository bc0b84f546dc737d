"""Asking a weather service for one file, within limits of time and size."""

import ssl
import time
from datetime import timedelta
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from django.conf import settings

from .reading import MEGABYTE

SILENCE_SECONDS = 20
ANSWER_SECONDS = 90
LARGEST_ANSWER = 20 * MEGABYTE


class FetchError(Exception):
    """Its text is for the administrator. `wait` is how long the service asked us to stay away."""

    def __init__(self, cause: str, wait: timedelta = timedelta(0)) -> None:
        super().__init__(cause)
        self.wait = wait


class NotThereError(FetchError):
    pass


def check_same_server(address: str, other: str) -> None:
    """The administrator allowed one server, and its answers cannot send us to another."""
    try:
        is_the_same = urlsplit(address)[:2] == urlsplit(other)[:2]
    except ValueError:
        is_the_same = False
    if not is_the_same:
        raise FetchError("It pointed to another server, which was not called.")


class _RedirectsWithinTheServer(HTTPRedirectHandler):
    def redirect_request(self, request: Request, answer: Any, *details: Any) -> Request | None:
        # Its body is of no use, and would otherwise be read with no limit.
        answer.close()
        check_same_server(request.full_url, details[-1])
        return super().redirect_request(request, answer, *details)


def download(address: str, *, contact: str, accept: str) -> bytes:
    headers = {"User-Agent": f"Windrow/{settings.VERSION} ({contact})", "Accept": accept}
    proxies = ProxyHandler()
    if not address.startswith("https:"):
        # Only this machine may be called without TLS, and no proxy could reach that.
        proxies = ProxyHandler({})
    opener = build_opener(proxies, _RedirectsWithinTheServer)
    try:
        with opener.open(Request(address, headers=headers), timeout=SILENCE_SECONDS) as answer:
            return _body(answer)
    except HTTPError as refusal:
        refusal.close()
        raise _refused(refusal) from None
    except (OSError, HTTPException, ValueError) as error:
        raise FetchError(_why(error)) from None


def _body(answer: HTTPResponse) -> bytes:
    body = bytearray()
    until = time.monotonic() + ANSWER_SECONDS
    while piece := answer.read1(65536):
        body += piece
        if len(body) > LARGEST_ANSWER:
            raise FetchError(f"Its answer was over the limit of {LARGEST_ANSWER // MEGABYTE} MB.")
        if time.monotonic() > until:
            raise FetchError(f"Its answer was not finished after {ANSWER_SECONDS} seconds.")
    if answer.length:
        raise FetchError("Its answer was cut off.")
    return bytes(body)


def _refused(refusal: HTTPError) -> FetchError:
    cause = f"It answered with status {refusal.code}."
    if refusal.code == HTTPStatus.NOT_FOUND:
        return NotThereError(f"{cause} Check the address.")
    seconds = refusal.headers.get("Retry-After", "")
    if seconds.isdecimal() and len(seconds) < 8:
        return FetchError(cause, timedelta(seconds=int(seconds)))
    return FetchError(cause)


def _why(error: Exception) -> str:
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, TimeoutError):
        return f"It was silent for {SILENCE_SECONDS} seconds."
    if isinstance(reason, ssl.SSLCertVerificationError):
        return "Its certificate could not be verified."
    if isinstance(error, URLError):
        return "It could not be reached."
    return "Its answer was cut off or garbled."
