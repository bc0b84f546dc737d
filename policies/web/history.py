"""Who changed what, read from the tables that the history triggers fill."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from operator import itemgetter
from typing import Any

from django.core.paginator import Paginator
from django.db import models
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone

from policies.models import User
from policies.models.columns import is_fraction
from policies.provisions.wording import day, percent, shown_time

from .fields import yes_or_no

CHANGES_ON_A_PAGE = 300
ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
VERBS = {"insert": "Entered", "update": "Changed", "delete": "Removed"}
UNSHOWN = {
    "id",
    "imported",
    "sha256",
    "filing",
    "entered_at",
    "thumbnail",
    "file",
    "copy",
    "copy_of",
    "pins",
    "state_since",
}
# The models' own names, where the trade has another.
TRADE_WORDS = {"acreage line": "field", "line": "field"}


@dataclass(frozen=True)
class Change:
    at: datetime
    who: str
    what: str
    details: list[str]


def history(*subjects: tuple[type[models.Model], dict[str, Any]]) -> list[Change]:
    """The changes to some models' rows, each with its filter, newest first."""
    names = Names()
    stored: list[tuple[datetime, Change]] = []
    for model, where in subjects:
        stored += _changes_to(model, where, names)
    stored.sort(key=itemgetter(0))
    # Reversed after sorting, so that changes made at one moment are also newest first.
    return [change for _, change in reversed(stored)]


def _changes_to(
    model: type[models.Model], where: dict[str, Any], names: "Names"
) -> Iterator[tuple[datetime, Change]]:
    """Each change, with the time at which the database stored it."""
    last_states: dict[int, dict[str, Any]] = {}
    events = model.pgh_event_model.objects.filter(**where)  # type: ignore[attr-defined]
    for event in events.order_by("pgh_id"):
        before = last_states.get(event.pgh_obj_id, {})
        if event.pgh_label == "delete":
            before = {}  # so that all that the row held is listed
        after = dict(_values(event))
        last_states[event.pgh_obj_id] = after
        change = Change(
            at=_moment_of(event),
            who=author(event.pgh_context or {}, names),
            what=f"{VERBS[event.pgh_label]} {_in_trade_words(model._meta.verbose_name)}",
            details=_details(before, after, names),
        )
        context = event.pgh_context or {}
        if context.get("reason") and event.pgh_label != "insert":
            label = "from" if context.get("via") == "import" else "why"
            change.details.append(f"{label}: {context['reason']}")
        yield event.pgh_created_at, change


def _in_trade_words(name: object) -> str:
    return TRADE_WORDS.get(str(name), str(name))


def _moment_of(event: Any) -> datetime:
    """By the application's clock where that was noted, as a claim's review shows it."""
    if noted := (event.pgh_context or {}).get("at"):
        return datetime.fromisoformat(noted)
    return event.pgh_created_at


def history_page(request: HttpRequest, changes: list[Change], **context: Any) -> HttpResponse:
    page = Paginator(changes, CHANGES_ON_A_PAGE).get_page(request.GET.get("page"))
    return render(request, "history.html", {"changes": page.object_list, "page": page, **context})


def differences(
    before: models.Model | None, after: models.Model, columns: Collection[str], names: "Names"
) -> list[str]:
    """Some columns of a row, as they changed or as they were first entered."""
    earlier = dict(_values(before, columns)) if before else {}
    return _details(earlier, dict(_values(after, columns)), names)


class Names(dict[tuple[Any, int], str]):
    """Records by model and id, each looked up once."""

    def __missing__(self, key: tuple[Any, int]) -> str:
        model, pk = key
        self[key] = str(model._default_manager.filter(pk=pk).first() or f"#{pk}")
        return self[key]


def author(context: dict[str, Any], names: Names) -> str:
    person = "Windrow"
    if context.get("user"):
        person = names[User, context["user"]]
    if context.get("via", "page") == "page":
        return person
    return f"{person}, by {context['via']}"


def _is_shown(field: "models.Field[Any, Any]", columns: Collection[str]) -> bool:
    if columns:
        return field.attname in columns
    return not field.name.startswith("pgh_") and field.name not in UNSHOWN


def _values(event: models.Model, columns: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
    """A row's columns, by label. A related record is given as its key in `Names`."""
    for field in event._meta.concrete_fields:
        if not _is_shown(field, columns):
            continue
        value = getattr(event, field.attname)
        label = str(field.verbose_name)
        if field.is_relation:
            label = _in_trade_words(label)
        if isinstance(value, dict):
            yield from _facts(value)
        elif isinstance(value, list) and all(isinstance(each, str | int) for each in value):
            yield label, ", ".join(map(str, value))
        elif field.is_relation and value:
            yield label, (field.related_model, value)
        elif field.choices and value:
            yield label, dict(field.flatchoices).get(value, value)
        elif is_fraction(field) and value:
            yield label, percent(value)
        else:
            yield label, value


def _facts(facts: dict[str, Any], group: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in facts.items():
        name = group + key.replace("_", " ")
        if isinstance(value, dict):
            # A group's zeros are counted, or they would bury the figures that matter.
            figures = {inner: each for inner, each in value.items() if each != "0"}
            yield from _facts(figures, f"{name}, ")
            if zeros := len(value) - len(figures):
                yield f"{name} that do not apply", zeros
        elif key == "conditions" and value and "question" in value[0]:
            # One by one, so that a change to one of a county's does not repeat them all.
            for condition in value:
                rest = {part: said for part, said in condition.items() if part != "name"}
                yield f"condition “{condition['name']}”", rest
        else:
            yield name, _as_day_if_one(value)


def _as_day_if_one(value: Any) -> Any:
    """JSON holds a day as text."""
    if isinstance(value, str) and ISO_DAY.fullmatch(value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    return value


def _shown(value: Any, names: Names) -> str:
    if isinstance(value, tuple):
        return names[value]
    if isinstance(value, bool):
        return yes_or_no(value)
    if isinstance(value, datetime):
        return shown_time(timezone.localtime(value))
    if isinstance(value, date):
        return day(value)
    if isinstance(value, dict):
        parts = [f"{name.replace('_', ' ')} {_shown(each, names)}" for name, each in value.items()]
        return ", ".join(parts)
    if isinstance(value, list) and value:
        parts = [_shown(each, names) for each in value]
        return f"({'; '.join(parts)})"
    if isinstance(value, Decimal):
        return f"{value.normalize():f}"
    if value in (None, "", []):
        return "none"
    return str(value)


def _details(before: dict[str, Any], after: dict[str, Any], names: Names) -> list[str]:
    """What changed, in words. With nothing before, all that was filled in."""
    details = []
    for name in {**before, **after}:
        was = _shown(before.get(name), names)
        now = _shown(after.get(name), names)
        if before and was != now:
            details.append(f"{name}: {was} → {now}")
        elif not before and now not in ("none", "no"):
            details.append(f"{name}: {now}")
    return details
