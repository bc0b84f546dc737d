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
    """What a request's headers say of the entry that it carries."""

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
    if not ENTRY_ID.fullmatch(entry):
        entry = ""
    # The phone gives an age and not a time, since its clock may be wrong.
    age = timedelta(seconds=number("X-Windrow-Age"))
    return Sending(
        is_unattended=request.headers.get(OUTBOX_HEADER) == "background",
        entry=entry,
        revision=number("X-Windrow-Revision"),
        made_at=timezone.now() - age,
    )


def _key(path: str, fields: dict[str, list[str]], file_sizes: dict[str, list[int]]) -> str:
    """Receipts are stored under this text, so its form must not change."""
    content = [(name, values) for name, values in fields.items() if name not in NOT_CONTENT]
    return repr((path, sorted(content), list(file_sizes.items())))


def _content_key(request: HttpRequest) -> str:
    """The same for one page sent twice with the same content. Blank if no page sent it."""
    if not request.POST.get("once"):
        return ""
    sizes = {name: [file.size or 0 for file in files] for name, files in request.FILES.lists()}
    return _key(request.path, dict(request.POST.lists()), sizes)


def _sent_with_its_files(request: Request) -> Answer | None:
    """Release 1 sent an entry and its files as one request, whose answer may have been lost.

    The entry now comes with only its files' sizes, which are enough to find that receipt.
    """
    sizes = re.findall(r"[0-9]{1,12}", request.POST.get(FILES_FOLLOW, ""))
    if not sizes or not request.POST.get("once"):
        return None
    fields = dict(request.POST.lists())
    del fields[FILES_FOLLOW]
    key = _key(request.path, fields, {"uploads": [int(size) for size in sizes]})
    answer = earlier_answer(request.user, key)
    if not answer:
        return None
    return {"location": answer["location"]}


def _entry_key(entry: str) -> str:
    return f"entry {entry}"


def answer_to_entry(user: User, entry: str) -> Answer | None:
    return earlier_answer(user, _entry_key(entry))


def answered_before(request: Request) -> Answer | None:
    """The answer to repeat, if this very request has been stored already."""
    if key := _content_key(request):
        answer: Answer | None = earlier_answer(request.user, key)
        if answer:
            return answer
    if answer := _sent_with_its_files(request):
        return answer
    if entry := sending(request).entry:
        stored = answer_to_entry(request.user, entry)
        if stored:
            raise AlreadyStoredError(stored)
    return None


def note_stored(request: Request, answer: Answer) -> None:
    sent = sending(request)
    if key := _content_key(request):
        keep_answer(request.user, key, answer)
    if sent.entry:
        keep_answer(request.user, _entry_key(sent.entry), {**answer, "revision": sent.revision})
        RefusedEntry.objects.filter(user=request.user, entry=sent.entry).delete()


def why_refused(form: Styled) -> str:
    reasons = list(map(str, form.non_field_errors()))
    reasons += [f"{field.label}: {error}" for field in form for error in field.errors]
    return " ".join(reasons)


def note_refused(
    request: Request, subject: object, *, title: str, reason: str, typed: str = ""
) -> None:
    """Keep an entry that was refused while nobody was looking, for the office to see.

    Otherwise it might settle a claim, or miss a deadline, knowing nothing of that entry.
    """
    sent = sending(request)
    if not (sent.is_unattended and sent.entry):
        return
    unit = None
    policy = None
    if isinstance(subject, Unit):
        unit = subject
        policy = subject.policy
    elif isinstance(subject, Policy):
        policy = subject
    RefusedEntry.objects.update_or_create(
        user=request.user,
        entry=sent.entry,
        defaults={
            "policy": policy,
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
    """The refused entries of some units of one policy, and of that policy as a whole."""
    return compiled.rows(_refused_on, units[0].policy_id, units)


def _refused_on(policy_id: int, units: list[int]) -> QuerySet[RefusedEntry]:
    return refused_entries().filter(Q(unit=None) | Q(unit__in=units), policy=policy_id)
