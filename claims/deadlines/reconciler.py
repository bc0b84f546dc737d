"""Bringing a unit's stored deadlines into line with its schedule."""

import copy
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from claims.dossier import Dossiers
from claims.models import Deadline, Event
from policies.models import Office, Unit, bulk
from policies.provisions.basic.duties import Penalty
from policies.provisions.wording import shown_time

from .schedule import Expected, UnitSchedule
from .states import AT_REST, Signal, state_after

State = Deadline.State
ONE_SECOND = timedelta(seconds=1)
STORED = (
    "title",
    "clause",
    "text",
    "party",
    "penalty",
    "penalty_clause",
    "due",
    "latest",
    "notice_kind",
    "notice_id",
    "binding",
    "leads",
    "state",
    "met_at",
    "revision",
    "set_at",
    "next_action_at",
    "needs_attention",
    "adjuster_id",
)


def event_key(deadline: Deadline, what: str) -> str:
    return f"{deadline.unit_id}:{deadline.key}:{deadline.revision}:{what}"


def reminder_times(deadline: Deadline) -> list[datetime]:
    """When to remind of it, counted back in elapsed hours, as the deadlines themselves are."""
    due = deadline.due.timestamp()
    return [
        datetime.fromtimestamp(due - hours * 3600, deadline.due.tzinfo) for hours in deadline.leads
    ]


def next_action(deadline: Deadline, after: datetime | None) -> datetime | None:
    times = reminder_times(deadline)
    if deadline.binding:
        times.append(deadline.latest + ONE_SECOND)
    return next((when for when in times if after is None or when > after), None)


def needs_finding(dossiers: Dossiers, deadline: Deadline, now: datetime) -> bool:
    waits_on_a_person = deadline.penalty not in ("", Penalty.ALWAYS_FLOOR)
    return (
        waits_on_a_person
        and deadline.is_breached(now)
        and deadline.pk not in dossiers.late_findings
    )


def _leads(office: Office, expected: Expected) -> list[int]:
    """How many hours before a deadline each of its reminders goes out."""
    if expected.rule.duty.in_hours:
        hours = office.reminder_hours
    else:
        hours = [days * 24 for days in office.reminder_days]
    leads = sorted(set(hours), reverse=True)
    if expected.binding:
        return leads
    if expected.planned:
        return leads[:1]
    return []


@dataclass
class Changes:
    new: list[Deadline] = field(default_factory=list)
    changed: list[Deadline] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    newly_late: list[Deadline] = field(default_factory=list)

    def add(self, other: "Changes") -> None:
        for name, rows in vars(other).items():
            getattr(self, name).extend(rows)

    def store(self) -> None:
        bulk.insert(self.new)
        bulk.update(self.changed, [*STORED, "updated_at"])
        Event.objects.bulk_create(self.events, ignore_conflicts=True)


class Reconciler:
    def __init__(self, dossiers: Dossiers, unit: Unit, now: datetime) -> None:
        self.dossiers = dossiers
        self.unit = unit
        self.now = now
        self.changes = Changes()

    def run(self) -> Changes:
        """Also leaves the dossier's list as it will be stored, for the cases built from it."""
        rows = self.dossiers.deadlines[self.unit.pk]
        stored = {row.key: row for row in rows}
        before = {row.key: _snapshot(row) for row in rows}
        for expected in UnitSchedule(self.dossiers, self.unit).expected():
            if row := stored.pop(expected.key, None):
                self._update(row, expected)
            else:
                rows.append(self._create(expected))
        for row in stored.values():
            self._void(row)
        for row in rows:
            row.adjuster_id = self.unit.adjuster_id
            row.needs_attention = self._needs_attention(row)
            if row.pk and _snapshot(row) != before[row.key]:
                row.updated_at = self.now
                self.changes.changed.append(row)
        rows.sort(key=lambda row: row.due.timestamp())
        return self.changes

    def _create(self, expected: Expected) -> Deadline:
        row = Deadline(unit=self.unit, key=expected.key)
        self._describe(row, expected)
        self._enter(row, state_after(State.VOID, _signal(row, expected)) or State.OPEN)
        self.changes.new.append(row)
        return row

    def _describe(self, row: Deadline, expected: Expected) -> None:
        rule = expected.rule
        duty = expected.rule.duty
        row.title = duty.title
        row.clause = duty.clause
        row.text = rule.text
        row.party = duty.party.value
        row.penalty = duty.penalty.value if duty.penalty else ""
        row.penalty_clause = duty.penalty_clause
        row.notice_kind = duty.met_by[0].value if duty.met_by else ""
        row.due = rule.due.astimezone(UTC)
        row.latest = rule.latest.astimezone(UTC)
        row.binding = expected.binding
        row.met_at = expected.met_at.astimezone(UTC) if expected.met_at else None
        row.leads = _leads(self.dossiers.office, expected)
        row.notice_id = expected.notice.pk if expected.notice else None

    def _update(self, row: Deadline, expected: Expected) -> None:
        before = copy.copy(row)
        self._describe(row, expected)
        moved = (before.due, before.latest) != (row.due, row.latest)
        reweighed = (before.binding, before.leads) != (row.binding, row.leads)
        signal = _signal(row, expected, moved=moved, reweighed=reweighed)
        state = state_after(before.state, signal)
        if not state and before.state == State.LATE and (moved or reweighed):
            state = State.LATE  # late still, but by another measure, which is news
        if not state:
            return
        if moved or before.state in AT_REST:
            row.revision += 1
        if moved:
            self._record_move(before, row)
        self._enter(row, state, before.state)

    def _enter(self, row: Deadline, state: str, was: str = "") -> None:
        row.state = state
        row.set_at = self.now
        row.next_action_at = None
        if state == State.OPEN and (row.binding or not row.has_passed(self.now)):
            row.next_action_at = next_action(row, None)
        if not row.binding:
            return
        if row.met_at and state != was:
            words = "met late" if state == State.LATE else "met"
            self._record(row, state, f"{row.title}: {words}.", row.met_at)
        if state == State.OVERTAKEN:
            text = f"{row.title}: overtaken, since the claim was signed with none on record."
            self._record(row, state, text, self.now)
        if state == State.LATE and row.penalty and was != State.MISSED:
            self.changes.newly_late.append(row)

    def _void(self, row: Deadline) -> None:
        state = state_after(row.state, Signal.DROPPED)
        if not state:
            return
        if row.binding:
            self._record(row, "void", f"{row.title} no longer applies. {self._why}.", self.now)
        row.state = state
        row.next_action_at = None

    def _record_move(self, before: Deadline, row: Deadline) -> None:
        if before.due != row.due:
            old = self._shown(before.due)
            new = self._shown(row.due)
        else:
            old = self._shown(before.latest)
            new = self._shown(row.latest)
        self._record(row, "moved", f"{row.title} moved from {old} to {new}. {self._why}.", self.now)

    @property
    def _why(self) -> str:
        return self.unit.change_reason or "Its facts were changed"

    def _needs_attention(self, row: Deadline) -> bool:
        if not row.binding or row.pk in self.dossiers.late_findings:
            return False
        if row.state == State.MISSED:
            return row.penalty != Penalty.ALWAYS_FLOOR or not self.unit.finally_adjusted_on
        return row.is_pending or needs_finding(self.dossiers, row, self.now)

    def _record(self, row: Deadline, kind: str, text: str, at: datetime) -> None:
        event = Event(unit_id=row.unit_id, key=event_key(row, kind), kind=kind, text=text, at=at)
        self.changes.events.append(event)

    def _shown(self, moment: datetime) -> str:
        return shown_time(moment.astimezone(self.unit.policy.county.zone))


def _signal(
    row: Deadline, expected: Expected, *, moved: bool = False, reweighed: bool = False
) -> Signal:
    if row.met_at:
        if row.has_passed(row.met_at):
            return Signal.DONE_LATE
        return Signal.DONE
    if expected.overtaken:
        return Signal.PASSED_BY
    if moved:
        return Signal.MOVED
    if reweighed:
        return Signal.REWEIGHED
    return Signal.AWAITED


def _snapshot(row: Deadline) -> tuple[object, ...]:
    return tuple(getattr(row, name) for name in STORED)
