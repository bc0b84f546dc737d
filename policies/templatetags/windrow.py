"""How figures, dates and states are printed. Every template has these."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.utils import timezone
from django.utils.html import format_html, format_html_join

from policies.provisions import wording
from policies.terms.counties import zone_name

register = template.Library()
register.filter(zone_name)

# Each tone has a mark of its own, so that colour is never the only sign.
MARKS = {"good": "✓", "bad": "!", "warn": "▲", "busy": "●", "quiet": "○"}
LOADED_APART = ("main.js", "progress.js", "service-worker.js")
PHONE_NUMBER = re.compile(
    r"(?P<number>(?:\+?1[ .-]*)?(?:\(?\d{3}[ .)/-]*)?\d{3}[ .-]*\d{4}|\+[\d ]{8,18})(?!\d)"
    r"[ ,]*(?:(?:x|ext\.?|#) *(?P<extension>\d+))?",
    re.IGNORECASE | re.ASCII,
)


@register.filter
def dollars(value: Decimal | str | None) -> str:
    if value in (None, ""):
        return "—"
    return wording.dollars(Decimal(value))


@register.filter
def figure(value: Decimal | str | None) -> str:
    if value in (None, ""):
        return "—"
    return wording.trimmed(Decimal(value))


@register.filter
def percent(value: Decimal | str | None) -> str:
    if value in (None, ""):
        return "—"
    return wording.percent(Decimal(value))


@register.filter
def day(value: date | None) -> str:
    if value:
        return wording.day(value)
    return "—"


@register.filter
def moment(value: datetime | None, zone: ZoneInfo | None = None) -> str:
    if value:
        return wording.shown_time(timezone.localtime(value, zone or None))
    return "—"


@register.filter
def moment_or_day(value: datetime, zone: ZoneInfo) -> str:
    """What is known only by its date is stored as that day's first moment."""
    local = value.astimezone(zone)
    if local.time() == time.min:
        return day(local)
    return wording.shown_time(local)


@register.filter
def dialled(phone: str) -> str:
    """For a tel: link, the first phone number in the text, with a pause before any extension."""
    match = PHONE_NUMBER.search(phone)
    if not match:
        return ""
    number = re.sub(r"[^\d+]", "", match["number"])
    if match["extension"]:
        return f"{number},{match['extension']}"
    return number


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


@register.simple_tag
@cache
def modules() -> str:
    """Links that preload the scripts, so that a slow line fetches them all at once."""
    files = sorted((settings.SITE_FOLDER / "static/windrow").glob("*.js"))
    names = [file.name for file in files if file.name not in LOADED_APART]
    addresses = [(static(f"windrow/{name}"),) for name in names]
    return format_html_join("", '<link rel="modulepreload" href="{}">', addresses)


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


@register.filter
def cells_with_attributes(table: Any) -> list[Iterable[tuple[str, Any]]]:
    """A list's rows. A column's attributes are slow to work out, and the same in every row."""
    attributes = [
        format_html('data-label="{}" {}', column.header, column.attrs["td"].as_html())
        for column in table.columns
    ]
    return [zip(attributes, row, strict=True) for row in table.paginated_rows]
