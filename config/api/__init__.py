"""The HTTP API. It calls the same services as the pages, with the rights of the token's user."""

from typing import Any

from django.core.exceptions import (
    NON_FIELD_ERRORS,
    PermissionDenied,
    RequestDataTooBig,
    ValidationError,
)
from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone
from ninja import NinjaAPI, Swagger, errors

from policies.office.access import public
from policies.provisions import CaseError

from . import (
    accounts,
    book,
    boundaries,
    calculations,
    claims,
    fieldwork,
    notices,
    questions,
    rulings,
    season,
    terms,
)
from .access import TokenAuth
from .schemas import DecimalParser

# The services name the fields of the pages' forms.
API_NAMES = {NON_FIELD_ERRORS: "", "line": "line_id", "claim_kind": "claim"}

api = NinjaAPI(
    title="Windrow",
    version="1",
    urls_namespace="api",
    description="Make a token on your account page, and send it as `Authorization: Bearer TOKEN`. "
    "Amounts are decimal strings.",
    auth=TokenAuth(),
    parser=DecimalParser(),
    # Left to itself, Swagger UI shows a badge from a validator on the internet.
    docs=Swagger(settings={"validatorUrl": None}),
)
for module in (
    book,
    boundaries,
    terms,
    notices,
    fieldwork,
    season,
    rulings,
    claims,
    accounts,
    questions,
    calculations,
):
    api.add_router("", module.router)


def _refusal(request: HttpRequest, status: int, problems: list[tuple[str, str]]) -> HttpResponse:
    listed = [{"field": field, "message": message} for field, message in problems]
    response = api.create_response(request, {"errors": listed}, status=status)
    if status == 429:
        response["Retry-After"] = str(60 - timezone.now().second)
    elif status == 401:
        response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(errors.ValidationError)
def malformed(request: HttpRequest, error: Any) -> HttpResponse:
    def field(location: tuple[Any, ...]) -> str:
        if location[0] == "body":  # its next step is the name of the view's parameter
            return ".".join(map(str, location[2:]))
        return str(location[-1])

    return _refusal(request, 422, [(field(each["loc"]), each["msg"]) for each in error.errors])


@api.exception_handler(ValidationError)
def refused(request: HttpRequest, error: Any) -> HttpResponse:
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    problems = []
    for name, messages in by_field.items():
        problems += [(API_NAMES.get(name, name), message) for message in messages]
    return _refusal(request, 422, problems)


@api.exception_handler(CaseError)
def bad_case(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 422, [(each.field, each.message) for each in error.problems])


@api.exception_handler(PermissionDenied)
def forbidden(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 403, [("", str(error))])


@api.exception_handler(Http404)
def not_found(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 404, [("", "There is no such record.")])


@api.exception_handler(RequestDataTooBig)
def too_big(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 400, [("", "The request's body is too large.")])


@api.exception_handler(errors.AuthenticationError)
def unknown_token(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, 401, [("", "Send a current token as `Authorization: Bearer TOKEN`.")])


@api.exception_handler(errors.HttpError)
def http_error(request: HttpRequest, error: Any) -> HttpResponse:
    return _refusal(request, error.status_code, [("", str(error))])


urls = api.urls
for pattern in urls[0]:
    if pattern.callback:
        public(pattern.callback)
