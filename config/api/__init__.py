"""The HTTP API. It calls the same services as the pages, with the rights of the token's user."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from ninja import NinjaAPI, errors

from policies.access import public
from policies.provisions import CaseError

from . import book, calculations, claims, fieldwork, notices
from .plumbing import TokenAuth

api = NinjaAPI(
    title="Windrow",
    version="1",
    urls_namespace="api",
    description="Make a token on your account page, and send it as `Authorization: Bearer TOKEN`. "
    "Amounts are decimal strings.",
    auth=TokenAuth(),
)
for module in (book, notices, fieldwork, claims, calculations):
    api.add_router("", module.router)


def _refusal(request: HttpRequest, status: int, problems: list[tuple[str, str]]) -> HttpResponse:
    listed = [{"field": field, "message": message} for field, message in problems]
    response = api.create_response(request, {"errors": listed}, status=status)
    if status == 429:
        response["Retry-After"] = "60"
    return response


@api.exception_handler(errors.ValidationError)
def malformed(request: HttpRequest, error: Any) -> HttpResponse:
    def field(location: tuple[Any, ...]) -> str:
        return ".".join(map(str, location[2:] if location[0] == "body" else location[-1:]))

    return _refusal(request, 422, [(field(each["loc"]), each["msg"]) for each in error.errors])


@api.exception_handler(ValidationError)
def refused(request: HttpRequest, error: Any) -> HttpResponse:
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    named = {"" if name == NON_FIELD_ERRORS else name: texts for name, texts in by_field.items()}
    return _refusal(request, 422, [(name, text) for name, texts in named.items() for text in texts])


@api.exception_handler(CaseError)
def bad_case(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 422, [(each.field, each.message) for each in error.problems])


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 403, [("", str(error))])


@api.exception_handler(Http404)
def not_found(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 404, [("", "There is no such record.")])


@api.exception_handler(errors.HttpError)
def http_error(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, error.status_code, [("", str(error))])


urls = api.urls
for pattern in urls[0]:
    public(pattern.callback)  # type: ignore[union-attr]
