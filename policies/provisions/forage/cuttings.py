"""Each cutting has its own dates, its own production and its own end of insurance (7(b)(2))."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from ..basic.field import Field
from ..basic.numbers import total
from ..basic.rules import AnyAcreage, AnyProduction, AnyRules
from ..basic.story import OF_A_CUTTING, EventKind, Story
from ..basic.worksheet import Part
from ..wording import day
from .case import CuttingDates

DATE_OF = {
    EventKind.CUT: "cut_on",
    EventKind.CUTTING_REMOVED: "removed_on",
    EventKind.CUTTING_SKIPPED: "skipped_on",
}


def dates_of(story: Story) -> dict[int, dict[str, date]]:
    """Each cutting's dates, by its number. The field's own records outrank its unit's."""
    by_cutting: dict[int, dict[str, date]] = {}
    for event in sorted(story.all(*OF_A_CUTTING), key=lambda event: event.scope):
        if not event.cutting or (story.ending and event.of_unit and event.on > story.ending.on):
            continue
        dates = by_cutting.setdefault(event.cutting, {})
        is_skipped = event.kind is EventKind.CUTTING_SKIPPED
        # A field that skipped a cutting had no part in its unit's, and the other way round.
        is_overruled = event.of_unit and dates and is_skipped != ("skipped_on" in dates)
        if not is_overruled:
            dates.setdefault(DATE_OF[event.kind], event.on)
    return dict(sorted(by_cutting.items()))


def season_keys(field: Field) -> dict[str, Any]:
    cuttings = [{"cutting": number, **dates} for number, dates in dates_of(field.story).items()]
    if cuttings:
        return {"cutting_dates": cuttings}
    return {}


def show_each(rules: AnyRules, acreage: AnyAcreage, lots: list[AnyProduction]) -> None:
    """Put each cutting's dates on the worksheet, and its total where it has several lots."""
    for dates in acreage.line.cutting_dates:
        rules.sheet.note(*_story_of(acreage, dates))
    own = [each for each in lots if each.line == acreage.id and each.lot.cutting]
    for cutting in sorted({each.lot.cutting for each in own}):
        counts = [each.count for each in own if each.lot.cutting == cutting]
        if 1 < len(counts) < len(own) and total(counts):
            text = f"{acreage.name}, cutting {cutting}: in all"
            rules.sheet.add_up(Part.PRODUCTION, "2(b)", text, counts, rules.measure.symbol)


def _story_of(acreage: AnyAcreage, dates: CuttingDates) -> tuple[str, str]:
    told = []
    if dates.cut_on:
        told.append(f"was cut on {day(dates.cut_on)}")
    clause = "7(b)(2)"
    if dates.removed_on:
        told.append(f"was removed on {day(dates.removed_on)}, when insurance on it ended")
    elif dates.skipped_on:
        clause = "10(f)"
        told.append(f"was due on {day(dates.skipped_on)}, and was not harvested")
    return clause, f"{acreage.name}: cutting {dates.cutting} {', and '.join(told)}."


def not_weighed(acreage: AnyAcreage, lots: list[AnyProduction]) -> Iterator[str]:
    """An appraisal cannot stand for a cutting that was then harvested (BP 15(b)(1))."""
    harvested = {each.lot.cutting for each in lots if each.lot.kind == "harvested"}
    if None in harvested or acreage.line.later_harvest:
        return
    for dates in acreage.line.cutting_dates:
        if dates.removed_on and dates.cutting not in harvested:
            yield (
                f"Cutting {dates.cutting} was removed from field {acreage.id}, and has no "
                "production record (BP 15(b)(1))."
            )


def not_appraised(acreage: AnyAcreage, lots: list[AnyProduction]) -> Iterator[str]:
    """No ticket can stand for a cutting that was left in the field (10(f))."""
    appraised = {each.lot.cutting for each in lots if each.lot.kind == "appraised"}
    for dates in acreage.line.cutting_dates:
        if dates.skipped_on and not appraised & {dates.cutting, None}:
            yield (
                f"Cutting {dates.cutting} was not harvested on field {acreage.id}, and has no "
                "appraisal (10(f))."
            )
