"""Section 12."""

from collections.abc import Iterator

from ..basic.deadlines import Duties
from ..basic.duties import Deadline, NoticeKind, notice
from ..basic.worksheet import Cited
from ..wording import plural

EARLY_DAMAGE = notice(
    "damage_notice",
    "Notice of damage",
    "12(b)",
    NoticeKind.DAMAGE,
    in_hours=True,
    penalty_clause="12(a)",
)
DAMAGE_NEAR_HARVEST = notice(
    "damage_notice",
    "Immediate notice of damage",
    "12(c)(1)",
    NoticeKind.DAMAGE,
    in_hours=True,
    moves=False,
    penalty_clause="12(a)",
)
DIRECT_MARKETING = notice(
    "direct_marketing_notice",
    "Notice of direct marketing",
    "12(c)(2)",
    NoticeKind.DIRECT_MARKETING,
    penalty_clause="12(a)",
)
NO_HARVEST = notice(
    "no_harvest_notice",
    "Notice of no harvest or another use",
    "12(c)(3)",
    NoticeKind.NO_HARVEST,
    NoticeKind.OTHER_USE,
    penalty_clause="12(a)",
)


class CabbageDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.NO_HARVEST: ("harvest_should_start",),
        NoticeKind.OTHER_USE: ("harvest_start", "other_use"),
        NoticeKind.REPLANT: (),
    }
    end_of_insurance_clause = "9(b)"
    samples = Cited("12(e)", "Leave samples three rows wide and the length of each field")
    consent_clause = "12(d)(1) and BP 14(d)"
    consent_to_sell_or_store = True
    sale_clause = "12(d)(1) and 13(d)(1)(i)(B)"

    def damage_notice(self) -> Iterator[Deadline]:
        discovered = self.events.damage_discovered
        if not discovered:
            return
        if self.samples_required():
            hours = self.case.immediate_hours
            text = (
                "Immediately, because harvest has begun or is no more than 15 days away. The "
                f"office allows {plural(hours, 'hour')} after the damage was discovered, "
                f"{self.clock.shown(discovered)}."
            )
            yield self.deadline(
                DAMAGE_NEAR_HARVEST, self.clock.hours_after(discovered, hours), text
            )
        else:
            yield self.hours_after(EARLY_DAMAGE, 72, "the damage was discovered", discovered)

    def crop_deadlines(self) -> Iterator[Deadline]:
        events = self.events
        yield from self.direct_marketing(DIRECT_MARKETING, from_harvest=True)
        starts = []
        if events.harvest_should_start:
            starts.append((events.harvest_should_start, "harvest would normally start"))
        if events.other_use and events.harvest_start:
            starts.append((events.harvest_start, "harvest for another use starts"))
        if starts:
            when, event = min(starts)
            yield self.days_before(NO_HARVEST, 15, event, when)

    def samples_on_fifteenth_day(self) -> bool:
        return True

    def near_harvest_advice(self) -> str:
        return "notice is due immediately, and samples must be left for inspection."

    def last_chance_to_report(self) -> Iterator[Deadline]:
        # 12(b) takes the place of BP 14(b)(1), and of its 15 days with it.
        yield from ()
