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
from .fields import yes_or_no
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


class NotYetSavedError(Exception):
    """Raised by a form's `save` to undo it, and show the form again with more in its context."""

    def __init__(self, **context: Any) -> None:
        self.context = context


class QuestionedError(NotYetSavedError):
    """What was typed might be a slip. The form comes back, to be corrected or confirmed."""

    def __init__(self, slips: list[str]) -> None:
        super().__init__(doubt=self)
        self.slips = slips
        self.token = hashlib.sha256(repr(slips).encode()).hexdigest()[:16]


def question(request: HttpRequest, slips: Iterable[str]) -> None:
    """In a form's `save`, have doubtful figures confirmed before they are stored.

    Nobody is there to confirm an entry that a phone sends by itself, so its review asks instead.
    """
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
    merges = edits and bool(context.get("offline"))
    # Both stand for what is on file now, so they are taken before the form is checked or saved.
    seen = form.fingerprint() if edits else ""
    started = json.dumps(merging.on_file(form)) if merges else ""
    if asks_why:
        form.ask_why()
    if form.is_bound:
        try:
            answer = outbox.answered_before(request)
            if not answer:
                if edits:
                    _check_for_other_edits(request, form, seen)
                answer = _carry_out(request, form, save, back=back, done=done)
        except outbox.AlreadyStoredError as error:
            too_late = {"refusal": ALREADY_STORED, "stored": error.answer}
            return JsonResponse(too_late, status=CONFLICT)
        except NotYetSavedError as pause:
            context |= pause.context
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
    if merges:
        seen = ""  # the page carries `started` in its place
    context |= {
        "form": form,
        "title": title,
        "button": button,
        "back_url": resolve_url(back),
        "seen": seen,
        "started": started,
        "as_typed": request.POST.get(AS_TYPED, ""),
        "once": secrets.token_hex(16),
    }
    if form.is_bound and OUTBOX_HEADER in request.headers:
        return render(request, template, context, status=UNPROCESSABLE)
    return render(request, template, context)


def _check_for_other_edits(request: HttpRequest, form: Styled, seen: str) -> None:
    """Merge with another's edit if the form sent what it started from, and else refuse."""
    started = merging.read_started(request.POST.get(merging.STARTED, ""))
    if started is None:
        if form.is_valid() and request.POST.get("seen", seen) != seen:
            form.add_error(None, _conflict(form))
    elif kept := merging.merge(form, started):
        form.tell(f"Changed since your form was opened, and kept so: {'; '.join(kept)}.")


def _carry_out(
    request: Request, form: FormT, save: Callable[[FormT], Any], *, back: Any, done: str
) -> outbox.Answer | None:
    """Save the form, and return its answer. None if it or the service objects, with errors."""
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
    theirs = [
        f"{form[name].label}: {_stored_in_words(form[name])}"
        for name in form.changed_data
        if name in form.initial or form[name].initial is not None
    ]
    sentences = ["Someone else changed this while you were editing, so nothing was saved."]
    if theirs:
        sentences.append(f"Where it differs from yours, it now has {'; '.join(theirs)}.")
    sentences.append("Check your entries, and save again to replace theirs.")
    return ValidationError(" ".join(sentences))


def _stored_in_words(bound: forms.BoundField) -> str:
    field = bound.field
    if isinstance(field, forms.BooleanField):
        return yes_or_no(bound.initial)
    labels = {str(key): label for key, label in getattr(field, "choices", [])}
    shown = labels.get(str(bound.initial)) or field.prepare_value(bound.initial)
    if shown in (None, ""):
        return "empty"
    return str(shown)
