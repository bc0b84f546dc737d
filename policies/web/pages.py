"""The one way in which a form is shown, checked and carried out."""

import hashlib
import json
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

from . import merging, outbox
from .forms import WHY, Styled

FormT = TypeVar("FormT", bound=Styled)
ModelT = TypeVar("ModelT", bound=models.Model)

UNPROCESSABLE = 422
AS_TYPED = "as_typed"
CONFLICT = 409
ALREADY_STORED = (
    "It had reached the office before you changed it, and is on file as you first entered it. "
    "Discard this copy, and correct the record on the unit's page."
)


class QuestionedError(Exception):
    """What was typed might be a slip. The form comes back, to be corrected or confirmed."""

    def __init__(self, slips: list[str]) -> None:
        self.slips = slips
        self.token = hashlib.sha256(repr(slips).encode()).hexdigest()[:16]


def question(request: HttpRequest, slips: Iterable[str]) -> None:
    """For a form's `save`. An entry that a phone sends by itself is left for review to ask."""
    doubt = QuestionedError(list(dict.fromkeys(slips)))
    is_unattended = outbox.sending(request).is_unattended
    if doubt.slips and not is_unattended and request.POST.get(AS_TYPED) != doubt.token:
        raise doubt


def posted(request: HttpRequest) -> dict[str, Any]:
    if request.method == "POST":
        return {"data": request.POST, "files": request.FILES}
    return {}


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
    With `offline`, it goes through the phone's outbox. Since such a form may be days old, an
    edit is then merged field by field, and refused only for a field changed on both sides.
    """
    merges = edits and context.get("offline")
    seen = form.fingerprint() if edits else ""
    started = json.dumps(merging.on_file(form)) if merges else ""
    if asks_why:
        form.ask_why()
    if form.is_bound:
        try:
            answer = outbox.answered_before(request)
            if not answer and edits:
                _check_for_other_edits(request, form, seen)
            answer = answer or _carry_out(request, form, save, back=back, done=done)
        except outbox.AlreadyStoredError as error:
            too_late = {"refusal": ALREADY_STORED, "stored": error.answer}
            return JsonResponse(too_late, status=CONFLICT)
        except QuestionedError as doubt:
            context["doubt"] = doubt
        else:
            if answer:
                return _go(request, answer)
            context["refusal"] = outbox.why_refused(form)
            outbox.note_refused(
                request,
                context.get("subject"),
                title=title,
                reason=context["refusal"],
                typed="; ".join(merging.typed_in_words(form)),
            )
    context |= {
        "form": form,
        "title": title,
        "button": button,
        "back_url": resolve_url(back),
        "seen": "" if merges else seen,
        "started": started,
        "as_typed": request.POST.get(AS_TYPED, ""),
        "once": secrets.token_hex(16),
    }
    refused = form.is_bound and OUTBOX_HEADER in request.headers
    return render(request, template, context, status=UNPROCESSABLE if refused else 200)


def _check_for_other_edits(request: HttpRequest, form: Styled, seen: str) -> None:
    started = merging.read_started(request.POST.get(merging.STARTED, ""))
    if started is None:
        if form.is_valid() and request.POST.get("seen", seen) != seen:
            form.add_error(None, _conflict(form))
    elif kept := merging.merge(form, started):
        form.tell(f"Changed since your form was opened, and kept so: {'; '.join(kept)}.")


def _carry_out(
    request: Request, form: FormT, save: Callable[[FormT], Any], *, back: Any, done: str
) -> outbox.Answer | None:
    """None if the form or the service objects. The form then holds the errors."""
    if not form.is_valid():
        return None
    try:
        why = form.cleaned_data.pop(WHY, "")
        with transaction.atomic(), attributed(reason=why):
            location = resolve_url(save(form) or back)
    except ValidationError as error:
        form.absorb(error)
        return None
    answer = {"location": location, "done": done, **form.reply}
    outbox.note_stored(request, answer)
    if not outbox.sending(request).is_unattended:
        for words in filter(None, [answer["done"], *answer.get("notes", [])]):
            messages.success(request, words)
    return answer


def _go(request: HttpRequest, answer: outbox.Answer) -> HttpResponse:
    if OUTBOX_HEADER in request.headers:
        return JsonResponse(answer)
    return redirect(answer["location"])


def _conflict(form: Styled) -> ValidationError:
    theirs = []
    for name in form.changed_data:
        field = form.fields[name]
        stored = form[name].initial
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
