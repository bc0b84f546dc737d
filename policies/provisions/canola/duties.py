"""Section 11, which adds only samples to the Basic Provisions' duties."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..basic.duties import Deadline, Duties, NoticeKind
from ..basic.worksheet import Cited


class CanolaDuties(Duties):
    notices = {
        **Duties.notices,
        NoticeKind.PREVENTED: ("prevented_decided",),
        NoticeKind.REVENUE: (),
        NoticeKind.REPLANT: (),
    }
    end_of_insurance_clause = "8"
    samples = Cited("11 and BP 14(c)", "Leave samples ten feet wide and the length of the rows")

    @classmethod
    def county_events(cls, terms: Sequence[Mapping[str, Any]]) -> dict[str, object]:
        """Rapeseed's harvest price is its projected price, so there is no release to wait for."""
        is_fixed = bool(terms) and all(each.get("rapeseed") for each in terms)
        return {**super().county_events(terms), "price_is_fixed": is_fixed}

    def crop_deadlines(self) -> Iterator[Deadline]:
        yield from self.prevented_notice(has_late_period=self.case.late_planting_days != 0)
