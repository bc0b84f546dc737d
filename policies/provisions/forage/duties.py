"""Section 9."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from ..basic.deadlines import Duties
from ..basic.duties import DAMAGE_NOTICE, Deadline, NoticeKind, Penalty, notice
from ..basic.field import Field
from ..basic.season import ONE_CUTTING
from ..basic.story import EventKind
from .cuttings import dates_of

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

    @classmethod
    def damage_events(cls, fields: Sequence[Field], occurred: date) -> dict[str, object]:
        """The removal of the cutting that stood on that day, once it has left every field."""
        removals = []
        for field in fields:
            days = [each.get("removed_on") for each in dates_of(field.story).values()]
            later = [when for when in days if when and when >= occurred]
            if not later:
                return {}
            removals.append(min(later))
        return {"cutting_removed": max(removals, default=None)}

    def damage_notice(self) -> Iterator[Deadline]:
        limits = list(super().damage_notice())
        if not limits:
            return
        if removed := self.events.cutting_removed:
            duty = replace(DAMAGE_NOTICE, clause="7(b)(2) and BP 14(b)(1)")
            limits.append(self.days_after(duty, 15, "the damaged cutting was removed", removed))
        yield min(limits, key=lambda deadline: deadline.due.timestamp())

    def _each_cutting_skipped(self) -> Iterator[Deadline]:
        """A notice for each skipped cutting. A plan counts too, until its cutting is recorded."""
        skipped = list(self.events.cuttings_skipped)
        plan = self.events.harvest_should_start
        if plan and not any(abs(when - plan) <= ONE_CUTTING for when in skipped):
            skipped.append(plan)
        what = "cutting" if self.is_later_edition else "harvest"
        for when in sorted(skipped):
            deadline = self.days_after(NO_HARVEST, 3, f"{what} should have started", when)
            if len(skipped) > 1:
                deadline = replace(deadline, harvest=when)
            yield deadline

    def crop_deadlines(self) -> Iterator[Deadline]:
        events = self.events
        later = self.is_later_edition
        yield from self._each_cutting_skipped()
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
