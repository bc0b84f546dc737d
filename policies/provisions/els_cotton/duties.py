"""Section 9."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..basic.deadlines import Duties
from ..basic.duties import Deadline, NoticeKind, milestone
from ..basic.worksheet import Cited


def stalks_clause(edition: int) -> str:
    """The first edition has the 15 days in the unnumbered close of its section."""
    if edition >= 2017:
        return "9(a)(2)"
    return "9"


class CottonDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.PREVENTED: ("prevented_decided",),
        NoticeKind.REPLANT_UPLAND: (),
    }
    further_season_dates = ("harvest_completed", "stalks_required")
    end_of_insurance_clause = "7(b)"
    samples = Cited("9", "Leave samples ten feet wide and the length of the field")

    @classmethod
    def county_events(cls, terms: Sequence[Mapping[str, Any]]) -> dict[str, object]:
        required = any(each.get("stalks_required") for each in terms)
        return {**super().county_events(terms), "stalks_required": required}

    def crop_deadlines(self) -> Iterator[Deadline]:
        # Unless the case says, only the later edition can have a late planting period.
        days = self.case.late_planting_days
        has_late_period = self.is_later_edition if days is None else days > 0
        yield from self.prevented_notice(has_late_period=has_late_period)

    def samples_on_fifteenth_day(self) -> bool:
        # The later edition drops its own rule, and defers to BP 14(c).
        return not self.is_later_edition

    def dates_to_know(self) -> Iterator[Deadline]:
        yield from super().dates_to_know()
        required = self.events.stalks_required or not self.is_later_edition
        if required and self.events.damage_discovered:
            duty = milestone("stalks_kept", "Stalks stay until", stalks_clause(self.edition))
            yield from self.left_standing(duty, "Leave the stalks intact")
