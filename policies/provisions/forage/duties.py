"""Section 9."""

from collections.abc import Iterator
from dataclasses import replace

from ..basic.duties import Deadline, Duties, NoticeKind, Penalty, notice
from ..basic.story import EventKind

NO_HARVEST = notice("no_harvest_notice", "Notice of no harvest", "9(a)", NoticeKind.NO_HARVEST)
DIRECT_MARKETING = notice(
    "direct_marketing_notice",
    "Notice of direct marketing",
    "9(b)",
    NoticeKind.DIRECT_MARKETING,
    penalty_clause="9(b)",
)
PRE_HARVEST = notice(
    "pre_harvest_notice",
    "Notice before harvest",
    "9(c)",
    NoticeKind.PRE_HARVEST,
    penalty=Penalty.UNDAMAGED,
    penalty_clause="9(c)",
)
GRAZING = notice(
    "grazing_notice",
    "Notice of grazing",
    "9(d)",
    NoticeKind.GRAZING,
    penalty=Penalty.ALWAYS_FLOOR,
    penalty_clause="9(d)",
)


class ForageDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.DIRECT_MARKETING: (
            *Duties.notices[NoticeKind.DIRECT_MARKETING],
            "records_prove_sale",
        ),
        NoticeKind.NO_HARVEST: ("harvest_should_start",),
        NoticeKind.PRE_HARVEST: ("harvest_start",),
        NoticeKind.GRAZING: ("grazing_start",),
    }
    further_season_dates = ()
    end_of_insurance_clause = "7(b)(6)"
    consent_clause = "9(c) and BP 14(d)"
    penalized_events = {GRAZING.name: EventKind.GRAZED}

    def crop_deadlines(self) -> Iterator[Deadline]:
        events, later = self.events, self.is_later_edition
        if events.harvest_should_start:
            event = f"{'cutting' if later else 'harvest'} should have started"
            yield self.days_after(NO_HARVEST, 3, event, events.harvest_should_start)
        if later or not events.records_prove_sale:
            yield from self.direct_marketing(DIRECT_MARKETING, from_harvest=later)
        yield from self._before_each_cutting()
        if events.grazing_start:
            yield self.days_before(GRAZING, 5, "grazing starts", events.grazing_start)

    def _before_each_cutting(self) -> Iterator[Deadline]:
        events = self.events
        if not (events.intends_to_claim and events.damage_discovered):
            return
        discovered = self.clock.day_of(events.damage_discovered)
        for start in filter(None, [events.harvest_start, *events.later_harvests]):
            if (start - discovered).days >= 15:
                deadline = self.days_before(PRE_HARVEST, 15, "harvest starts", start)
                yield replace(deadline, harvest=start)
