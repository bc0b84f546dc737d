"""Dates laid out along a line of months, for the pictures of a county's year and a unit's."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta

from policies.provisions.wording import day

MOST_LABELS = 7


@dataclass(frozen=True)
class Span:
    """A period, or a single day where `last` is None."""

    label: str
    first: date
    last: date | None = None
    tone: str = "quiet"


def lay_out(spans: Iterable[Span], today: date) -> dict[str, object] | None:
    """Positions as percentages of the width, so that the picture fits any screen."""
    ordered = sorted(spans, key=lambda span: span.first)
    if not ordered:
        return None
    start = ordered[0].first.replace(day=1)
    end = max(span.last or span.first for span in ordered).replace(day=1) + relativedelta(months=1)

    def at(when: date) -> float:
        return round(1.5 + 97 * (when - start).days / (end - start).days, 2)

    count = (end.year - start.year) * 12 + end.month - start.month
    step = -(-count // MOST_LABELS)
    months = [start + relativedelta(months=place) for place in range(0, count, step)]
    return {
        "months": [
            {
                "x": at(month),
                "label": f"{month:%b} ’{month:%y}"
                if place == 0 or month.month <= step
                else f"{month:%b}",
            }
            for place, month in enumerate(months)
        ],
        "today": at(today) if start <= today < end else None,
        "rows": [
            {
                "label": span.label,
                "dates": day(span.first) + (f" to {day(span.last)}" if span.last else ""),
                "tone": span.tone,
                "x": at(span.first),
                "width": round(max(at(span.last) - at(span.first), 0.5), 2) if span.last else None,
            }
            for span in ordered
        ],
    }
