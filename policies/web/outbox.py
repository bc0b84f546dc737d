"""The server's side of a phone's outbox: which entry a request is, and what became of it."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from policies.models import Policy, RefusedEntry, Unit, User, compiled
from policies.office.access import OUTBOX_HEADER, NotTheirUnitError, Request

from .forms import Styled
from .idempotency import earlier_answer, keep_answer
from .merging import STARTED

NOT_CONTENT = ("csrfmiddlewaretoken", "seen", STARTED)
FILES_FOLLOW = "files_follow"
ENTRY_ID = re.compile(r"[\w-]{1,64}", re.ASCII)

Answer = dict[str, Any]


class AlreadyStoredError(Exception):
    """An entry was changed on the phone, which had not heard that it was stored."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer


@dataclass(frozen=True)
class Sending:
    is_from_outbox: bool
    # Nobody is looking at its form.
    is_unattended: bool
    entry: str
    # How often its figures were changed while it waited.
    revision: int
    made_at: datetime


def sending(request: HttpRequest) -> Sending:
    def number(header: str) -> int:
        text = request.headers.get(header, "")
        if text.isdecimal() and len(text) < 9:
            return int(text)
        return 0

    entry = request.headers.get("X-Windrow-Entry", "")
    # The phone gives an age and not a time, since its clock may be wrong.
    age = timedelta(seconds=number("X-Windrow-Age"))
    return Sending(
        is_from_outbox=OUTBOX_HEADER in request.headers,
        is_unattended=request.headers.get(OUTBOX_HEADER) == "background",
        entry=entry if ENTRY_ID.fullmatch(entry) else "",
        revision=number("X-Windrow-Revision"),
        made_at=timezone.now() - age,
    )


def _content_key(request: HttpRequest) -> str:
    """The same page sent twice with the same content. Changed content is a new request."""
    if not request.POST.get("once"):
        return ""
    fields = sorted(item for item in request.POST.lists() if item[0] not in NOT_CONTENT)
    files = [(name, [file.size for file in files]) for name, files in request.FILES.lists()]
    return repr((request.path, fields, files))


def _sent_with_its_files(request: Request) -> Answer | None:
    """Release 1 sent an entry and its files as one request, whose answer may have been lost."""
    sizes = re.findall(r"[0-9]{1,12}", request.POST.get(FILES_FOLLOW, ""))
    if not sizes or not request.POST.get("once"):
        return None
    left_out = (*NOT_CONTENT, FILES_FOLLOW)
    fields = sorted(item for item in request.POST.lists() if item[0] not in left_out)
    key = repr((request.path, fields, [("uploads", list(map(int, sizes)))]))
    answer = earlier_answer(request.user, key)
    if not answer:
        return None
    return {"location": answer["location"]}


def answer_to_entry(user: User, entry: str) -> Answer | None:
    return earlier_answer(user, f"entry {entry}")


def answered_before(request: Request) -> Answer | None:
    key = _content_key(request)
    answer: Answer | None = earlier_answer(request.user, key) if key else None
    answer = answer or _sent_with_its_files(request)
    entry = sending(request).entry
    if not answer and entry and (stored := answer_to_entry(request.user, entry)):
        raise AlreadyStoredError(stored)
    return answer


def note_stored(request: Request, answer: Answer) -> None:
    sent = sending(request)
    if key := _content_key(request):
        keep_answer(request.user, key, answer)
    if sent.entry:
        keep_answer(request.user, f"entry {sent.entry}", {**answer, "revision": sent.revision})
        RefusedEntry.objects.filter(user=request.user, entry=sent.entry).delete()


def why_refused(form: Styled) -> str:
    reasons = list(map(str, form.non_field_errors()))
    reasons += [f"{field.label}: {error}" for field in form for error in field.errors]
    return " ".join(reasons)


def note_refused(
    request: Request, subject: object, *, title: str, reason: str, typed: str = ""
) -> None:
    """Or the office would settle a claim, or miss a deadline, knowing nothing of it."""
    sent = sending(request)
    if not (sent.is_unattended and sent.entry):
        return
    unit = subject if isinstance(subject, Unit) else None
    policy = subject if isinstance(subject, Policy) else None
    RefusedEntry.objects.update_or_create(
        user=request.user,
        entry=sent.entry,
        defaults={
            "policy": unit.policy if unit else policy,
            "unit": unit,
            "title": title[:200],
            "typed": typed.replace("\x00", ""),
            "reason": reason.replace("\x00", ""),
            "made_at": sent.made_at,
        },
    )


def note_if_reassigned(request: Request, error: Exception) -> None:
    """Tells a unit's new adjuster of work that was done on it with no signal."""
    kind = request.headers.get("X-Windrow-Kind", "")
    if isinstance(error, NotTheirUnitError) and kind.isalpha():
        note_refused(request, error.unit, title=kind.capitalize(), reason=str(error))


def refused_entries() -> QuerySet[RefusedEntry]:
    return RefusedEntry.objects.filter(dropped_by=None).select_related("user").order_by("pk")


def refused_on(units: list[Unit]) -> list[RefusedEntry]:
    """The units are of one policy."""
    return compiled.rows(_refused_on, units[0].policy_id, units)


def _refused_on(policy_id: int, units: list[int]) -> QuerySet[RefusedEntry]:
    return refused_entries().filter(Q(unit=None) | Q(unit__in=units), policy=policy_id)
