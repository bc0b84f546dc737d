"""Section 9."""

from collections.abc import Iterator

from ..basic.duties import NEAR_HARVEST_DAYS, Deadline, Duties, NoticeKind, milestone
from ..basic.worksheet import Cited


class CottonDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.PREVENTED: ("prevented_decided",),
        NoticeKind.REPLANT_UPLAND: (),
    }
    further_season_dates = ("harvest_completed", "stalks_required")
    end_of_insurance_clause = "7(b)"
    samples = Cited("9", "Leave samples ten feet wide and the length of the field")

    def crop_deadlines(self) -> Iterator[Deadline]:
        # Unless the case says, only the later edition can have a late planting period.
        days = self.case.late_planting_days
        yield from self.prevented_notice(
            has_late_period=self.is_later_edition if days is None else days > 0
        )

    def samples_required(self) -> bool:
        # The later edition defers to BP 14(c), which says "less than" 15 days.
        if self.is_later_edition and self.days_to_harvest() == NEAR_HARVEST_DAYS:
            return False
        return super().samples_required()

    def dates_to_know(self) -> Iterator[Deadline]:
        yield from super().dates_to_know()
        required = self.events.stalks_required or not self.is_later_edition
        if required and self.events.damage_discovered:
            duty = milestone("stalks_kept", "Stalks stay until", "9(a)(2)")
            yield from self.left_standing(duty, "Leave the stalks intact")
