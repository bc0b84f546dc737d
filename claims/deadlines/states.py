"""The states of a deadline, and what moves it from one to another."""

from enum import Enum, auto

from claims.models import Deadline

OPEN = Deadline.State.OPEN
NEAR = Deadline.State.NEAR
MISSED = Deadline.State.MISSED
MET = Deadline.State.MET
LATE = Deadline.State.LATE
OVERTAKEN = Deadline.State.OVERTAKEN
VOID = Deadline.State.VOID


class Signal(Enum):
    # From the clock
    NEARS = auto()
    PASSES = auto()
    # From the records
    DONE = auto()
    DONE_LATE = auto()
    PASSED_BY = auto()  # not done, and the claim was signed without it
    AWAITED = auto()  # not done
    REWEIGHED = auto()  # not done, and whether it binds or when to remind has changed
    MOVED = auto()  # not done, and due at another time
    DROPPED = auto()


# For each signal, the states that it acts on and where it leads. It leaves any other as it is:
# so what was missed stays on record, and what was met is not undone by ceasing to apply.
TRANSITIONS: dict[Signal, tuple[set[str], str]] = {
    Signal.NEARS: ({OPEN}, NEAR),
    Signal.PASSES: ({OPEN, NEAR}, MISSED),
    Signal.DONE: ({OPEN, NEAR, MISSED, LATE, OVERTAKEN, VOID}, MET),
    Signal.DONE_LATE: ({OPEN, NEAR, MISSED, MET, OVERTAKEN, VOID}, LATE),
    Signal.PASSED_BY: ({OPEN, NEAR, MISSED, MET, LATE, VOID}, OVERTAKEN),
    Signal.AWAITED: ({MET, LATE, OVERTAKEN, VOID}, OPEN),
    Signal.REWEIGHED: ({OPEN, NEAR, MET, LATE, OVERTAKEN, VOID}, OPEN),
    Signal.MOVED: ({OPEN, NEAR, MISSED, MET, LATE, OVERTAKEN, VOID}, OPEN),
    Signal.DROPPED: ({OPEN, NEAR, MISSED, LATE, OVERTAKEN}, VOID),
}
# A deadline that leaves one of these starts afresh, with reminders of its own.
AT_REST = (MET, LATE, OVERTAKEN, VOID)


def state_after(state: str, signal: Signal) -> str | None:
    """The state that a signal leads to, or None if it has no effect."""
    sources, target = TRANSITIONS[signal]
    if state in sources:
        return target
    return None
