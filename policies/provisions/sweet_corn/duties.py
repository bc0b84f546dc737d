"""Section 13."""

from collections.abc import Iterator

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
        starts = {
            "harvest was discontinued": events.harvest_discontinued,
            "harvest would normally start": events.harvest_should_start,
            "the calendar end of insurance": events.calendar_end,
        }
        limits = [
            self.hours_after(HARVEST_END, 72, event, when) for event, when in starts.items() if when
        ]
        if events.intends_to_claim and limits:
            yield min(limits, key=lambda deadline: deadline.due.timestamp())
