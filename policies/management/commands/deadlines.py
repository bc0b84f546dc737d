from collections.abc import Iterator
from typing import Any

from policies.management.case_files import CaseCommand
from policies.provisions import Schedule, deadlines
from policies.provisions.wording import shown_time


class Command(CaseCommand):
    help = "Print the deadlines of case files. Needs no database."

    def work_out(self, case: Any) -> Schedule:
        return deadlines(case)

    def describe(self, result: Schedule) -> Iterator[str]:
        if not result.deadlines:
            yield "These events start no deadline."
        for deadline in result.deadlines:
            yield f"\n{deadline.duty.title} [{deadline.duty.clause}]"
            yield f"    Due {shown_time(deadline.due)}. {deadline.text}"
            if deadline.latest != deadline.due:
                yield f"    Timely until {shown_time(deadline.latest)} [BP 33(a)]."
