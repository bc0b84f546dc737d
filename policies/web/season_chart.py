"""Dates laid out along a line of months, for the pictures of a county's year and a unit's."""

import math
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
    step = math.ceil(count / MOST_LABELS)
    months = []
    for place in range(0, count, step):
        month = start + relativedelta(months=place)
        label = f"{month:%b}"
        is_first_of_its_year = place == 0 or month.month <= step
        if is_first_of_its_year:
            label += f" ’{month:%y}"
        months.append({"x": at(month), "label": label})

    rows = []
    for span in ordered:
        dates = day(span.first)
        x = at(span.first)
        width = None
        if span.last:
            dates += f" to {day(span.last)}"
            width = round(max(at(span.last) - x, 0.5), 2)
        rows.append(
            {"label": span.label, "dates": dates, "tone": span.tone, "x": x, "width": width}
        )

    today_at = at(today) if start <= today < end else None
    return {"months": months, "today": today_at, "rows": rows}
