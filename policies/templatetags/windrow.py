"""How figures, dates and states are printed. Every template has these."""

from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.conf import settings
from django.utils import timezone
from django.utils.html import format_html

from policies.provisions import wording

register = template.Library()

# Each tone has a mark of its own, so that colour is never the only sign.
MARKS = {"good": "✓", "bad": "!", "warn": "▲", "busy": "●", "quiet": "○"}


@register.filter
def dollars(value: Decimal | str | None) -> str:
    return "—" if value in (None, "") else wording.dollars(Decimal(value))


@register.filter
def figure(value: Decimal | str | None) -> str:
    return "—" if value in (None, "") else wording.trimmed(Decimal(value))


@register.filter
def percent(value: Decimal | str | None) -> str:
    return "—" if value in (None, "") else wording.percent(Decimal(value))


@register.filter
def day(value: date | None) -> str:
    return wording.day(value) if value else "—"


@register.filter
def moment(value: datetime | None, zone: ZoneInfo | None = None) -> str:
    return wording.shown_time(timezone.localtime(value, zone or None)) if value else "—"


@register.filter
def moment_or_day(value: datetime, zone: ZoneInfo) -> str:
    """What is known only by its date is stored as that day's first moment."""
    local = value.astimezone(zone)
    return day(local) if local.time() == time.min else wording.shown_time(local)


@register.filter
def clause(citation: str) -> str:
    return wording.clause(citation)


@register.simple_tag
def status(tone: str, words: str) -> str:
    badge = '<span class="status status-{}"><span aria-hidden="true">{}</span> {}</span>'
    return format_html(badge, tone, MARKS[tone], words)


@register.simple_tag
def status_of(record: Any) -> str:
    return status(*record.status)


@register.simple_tag
def version() -> str:
    """A tag, because the error pages are drawn with no request."""
    return settings.VERSION


@register.filter
def lineage(record: Any) -> list[Any]:
    """A record and those that it belongs to, outermost first."""
    for name in ("unit", "policy", "policyholder"):
        if owner := getattr(record, name, None):
            return [*lineage(owner), record]
    return [record]


@register.filter
def beside(first: Iterable[Any], second: Iterable[Any]) -> Iterable[tuple[Any, Any]]:
    return zip(first, second, strict=True)
