"""Section 11, which adds only samples to the Basic Provisions' duties."""

from collections.abc import Iterator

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

    def crop_deadlines(self) -> Iterator[Deadline]:
        yield from self.prevented_notice(has_late_period=self.case.late_planting_days != 0)
