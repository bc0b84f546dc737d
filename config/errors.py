"""Error pages. They are rendered without the database, which may be the very thing that failed."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from policies.office.access import OUTBOX_HEADER, Request
from policies.web.outbox import note_if_reassigned


def _page(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"field": "", "message": text}]}, status=status)
    return HttpResponse(
        render_to_string("error.html", {"title": title, "text": text}), status=status
    )


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    text = (
        "The request was too large, was cut off, or was sent to an address that this server "
        "does not answer."
    )
    return _page(request, 400, "That could not be read", text)


def forbidden(request: Request, exception: Exception) -> HttpResponse:
    # A phone's entry for a unit that was reassigned is noted for the new adjuster. It is done here
    # because the refusal rolls the view's transaction back, and would undo a note made in that.
    note_if_reassigned(request, exception)
    return _page(request, 403, "This is not open to you", str(exception) or "Ask your supervisor.")


def form_expired(request: HttpRequest, reason: str = "") -> HttpResponse:
    if OUTBOX_HEADER in request.headers:
        return HttpResponse(status=401)
    text = "You signed in again after opening it. Go back, reload the page, and send it once more."
    return _page(request, 403, "This form has expired", text)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(
        request, 404, "There is nothing here", "Check the address, or search for the policy."
    )


def server_error(request: HttpRequest) -> HttpResponse:
    text = "It may not have been saved. Go back and send it again: it will not be stored twice."
    return _page(request, 500, "Something went wrong on the server", text)
