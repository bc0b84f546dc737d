"""The one way in which a form is shown, checked and carried out."""

import hashlib
import secrets
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render, resolve_url

from policies.models.attribution import attributed
from policies.office.access import OUTBOX_HEADER, Request

from .forms import WHY, Styled
from .idempotency import earlier_answer, keep_answer

FormT = TypeVar("FormT", bound=Styled)
ModelT = TypeVar("ModelT", bound=models.Model)

UNPROCESSABLE = 422
AS_TYPED = "as_typed"
NOT_CONTENT = ("csrfmiddlewaretoken", "seen")


class QuestionedError(Exception):
    """What was typed might be a slip. The form comes back, to be corrected or confirmed."""

    def __init__(self, slips: list[str]) -> None:
        self.slips = slips
        self.token = hashlib.sha256(repr(slips).encode()).hexdigest()[:16]


def question(request: HttpRequest, slips: Iterable[str]) -> None:
    """For a form's `save`. An entry that a phone sends by itself is left for review to ask."""
    doubt = QuestionedError(list(dict.fromkeys(slips)))
    is_unattended = request.headers.get(OUTBOX_HEADER) == "background"
    if doubt.slips and not is_unattended and request.POST.get(AS_TYPED) != doubt.token:
        raise doubt


def posted(request: HttpRequest) -> dict[str, Any]:
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def editable(request: HttpRequest, rows: models.QuerySet[ModelT], pk: int) -> ModelT:
    """A row, locked if the request may change it."""
    if request.method == "POST":
        rows = rows.select_for_update(no_key=True, of=["self"])
    return get_object_or_404(rows, pk=pk)


def form_page(
    request: Request,
    form: FormT,
    save: Callable[[FormT], Any],
    *,
    title: str,
    back: Any,
    button: str = "Save",
    done: str = "",
    edits: bool = False,
    asks_why: bool = False,
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """`save` calls a service and returns where to go next, or None for `back`.

    With `edits`, the form is refused if what it started from has changed since it was opened.
    With `asks_why`, it takes a reason, which the history keeps with the change.
    """
    seen = form.fingerprint() if edits else ""
    if asks_why:
        form.ask_why()
    if form.is_bound:
        key = _request_key(request)
        if key and (answer := earlier_answer(request.user, key)):
            return _go(request, answer["location"])
        if form.is_valid() and edits and request.POST.get("seen", seen) != seen:
            form.add_error(None, _conflict(form))
        if form.is_valid():
            try:
                why = form.cleaned_data.pop(WHY, "")
                with transaction.atomic(), attributed(reason=why):
                    location = resolve_url(save(form) or back)
            except QuestionedError as doubt:
                context["doubt"] = doubt
            except ValidationError as error:
                form.absorb(error)
            else:
                if key:
                    keep_answer(request.user, key, {"location": location})
                if done and request.headers.get(OUTBOX_HEADER) != "background":
                    messages.success(request, done)
                return _go(request, location)
    context |= {
        "form": form,
        "title": title,
        "button": button,
        "back_url": resolve_url(back),
        "seen": seen,
        "as_typed": request.POST.get(AS_TYPED, ""),
        "once": secrets.token_hex(16),
    }
    refused = form.is_bound and OUTBOX_HEADER in request.headers
    return render(request, template, context, status=UNPROCESSABLE if refused else 200)


def _request_key(request: HttpRequest) -> str:
    """The same page sent twice with the same content. Changed content is a new request."""
    if not request.POST.get("once"):
        return ""
    fields = sorted(item for item in request.POST.lists() if item[0] not in NOT_CONTENT)
    files = [(name, [file.size for file in files]) for name, files in request.FILES.lists()]
    return repr((request.path, fields, files))


def _go(request: HttpRequest, location: str) -> HttpResponse:
    if OUTBOX_HEADER in request.headers:
        return JsonResponse({"location": location})
    return redirect(location)


def _conflict(form: Styled) -> ValidationError:
    theirs = []
    for name in form.changed_data:
        field, stored = form.fields[name], form[name].initial
        labels = {str(key): label for key, label in getattr(field, "choices", [])}
        if isinstance(field, forms.BooleanField):
            shown = "yes" if stored else "no"
        else:
            shown = labels.get(str(stored)) or field.prepare_value(stored)
        if name in form.initial or stored is not None:
            theirs.append(f"{form[name].label}: {'empty' if shown in (None, '') else shown}")
    return ValidationError(
        "Someone else changed this while you were editing, so nothing was saved. "
        + (f"Where it differs from yours, it now has {'; '.join(theirs)}. " if theirs else "")
        + "Check your entries, and save again to replace theirs."
    )
