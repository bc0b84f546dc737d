"""What a weak link needs of the server: small answers, files kept for good, and whole bodies."""

from collections.abc import Callable
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import BadRequest
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from whitenoise.middleware import WhiteNoiseMiddleware

PLAIN_STATIC_URL = "/static/"
WORTH_COMPRESSING = ("text/", "application/json", "image/svg+xml")

Handler = Callable[[HttpRequest], HttpResponseBase]


class StaticFiles(WhiteNoiseMiddleware):
    """Under the release's digest a file never changes. Its plain address still answers too."""

    def __call__(self, request: HttpRequest) -> Any:
        if request.path_info.startswith(PLAIN_STATIC_URL):
            name = request.path_info.removeprefix(PLAIN_STATIC_URL)
            if file := self.files.get(settings.STATIC_URL + name):
                response = self.serve(file, request)
                response["Cache-Control"] = "no-cache"
                return response
        return super().__call__(request)

    def immutable_file_test(self, path: str, url: str) -> bool:
        return settings.STATIC_URL != PLAIN_STATIC_URL


class Compression(GZipMiddleware):
    """The length of a compressed page can give its text away to whoever shapes it (BREACH).

    Django masks each form's token and pads each answer. Besides, nothing is compressed that
    another site asked for, or that is marked `no-transform` because it shows a secret.
    """

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        is_text = response.get("Content-Type", "").startswith(WORTH_COMPRESSING)
        is_whole = response.status_code != 206 and request.method != "HEAD"
        shows_a_secret = "no-transform" in response.get("Cache-Control", "")
        is_from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if is_text and is_whole and not shows_a_secret and not is_from_elsewhere:
            return super().process_response(request, response)
        return response


class _WholeBody:
    """A request's stream, which refuses to end before its stated length."""

    def __init__(self, stream: IO[bytes], length: int) -> None:
        self.stream = stream
        self.left = length

    def read(self, size: int | None = -1) -> bytes:
        wanted = self.left
        if size is not None and size >= 0:
            wanted = min(size, self.left)
        parts = []
        while wanted:
            part = self._counted(self.stream.read(wanted))
            parts.append(part)
            wanted -= len(part)
        return b"".join(parts)

    def readline(self, size: int = -1) -> bytes:
        if size and self.left:
            return self._counted(self.stream.readline(size))
        return b""

    def close(self) -> None:
        self.stream.close()

    def _counted(self, content: bytes) -> bytes:
        if not content:
            raise BadRequest("The request was cut off.")
        self.left -= len(content)
        return content


def refuse_short_bodies(get_response: Handler) -> Handler:
    """gunicorn passes on an upload that was cut off, and Django would take the part as whole."""

    def middleware(request: Any) -> HttpResponseBase:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal():
            request._stream = _WholeBody(request._stream, int(length))
        return get_response(request)

    return middleware
