"""Section 13."""

from collections.abc import Iterator
from dataclasses import replace

from ..basic.deadlines import Duties
from ..basic.duties import Deadline, NoticeKind, notice

HARVEST_END = notice(
    "harvest_end_notice",
    "Notice that harvest has ended",
    "13(a)",
    NoticeKind.DISCONTINUED,
    NoticeKind.NO_HARVEST,
    in_hours=True,
)
# The same duty, named for what started its 72 hours.
NO_HARVEST = replace(
    HARVEST_END,
    title="Notice of unharvested acreage",
    met_by=(NoticeKind.NO_HARVEST, NoticeKind.DISCONTINUED),
)
CALENDAR_END = replace(HARVEST_END, title="Notice at the end of insurance")
DIRECT_MARKETING = notice(
    "direct_marketing_notice",
    "Notice of direct marketing",
    "13(b)",
    NoticeKind.DIRECT_MARKETING,
    penalty_clause="13(c)",
)


class SweetCornDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.DISCONTINUED: ("harvest_discontinued",),
        NoticeKind.NO_HARVEST: ("harvest_should_start",),
        NoticeKind.REPLANT: (),
    }
    further_season_dates = ()
    end_of_insurance_clause = "10(f)"

    def crop_deadlines(self) -> Iterator[Deadline]:
        events = self.events
        yield from self.direct_marketing(DIRECT_MARKETING, from_harvest=self.is_later_edition)
        starts = [
            (HARVEST_END, "harvest was discontinued", events.harvest_discontinued),
            (NO_HARVEST, "harvest would normally start", events.harvest_should_start),
            (CALENDAR_END, "the calendar end of insurance", events.calendar_end),
        ]
        limits = [self.hours_after(duty, 72, event, when) for duty, event, when in starts if when]
        if events.intends_to_claim and limits:
            yield min(limits, key=lambda deadline: deadline.due.timestamp())
