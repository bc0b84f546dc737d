"""The sweep: each deadline whose time has come changes state, once, and someone is told."""

from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from claims.deadlines.reconciler import event_key, next_action, reminder_times
from claims.deadlines.reminders import Messenger
from claims.deadlines.states import Signal, state_after
from claims.deadlines.undelivered import tell_of_a_long_delay
from claims.models import Deadline, Event, Sweep
from policies.models import Unit, bulk, compiled
from policies.models.locks import mark_changed
from policies.provisions.basic.duties import Party

from . import new_rules
from .isolation import failures_of
from .rates import warn_of_missing_rates
from .refresh import refresh_changed
from .unmatched import warn_of_unmatched_notices

BATCH = 500
RETRY_AFTER = timedelta(minutes=5)
STUCK_AFTER = timedelta(hours=1)
State = Deadline.State


def sweep() -> int:
    """Several may run at once. Returns how many deadlines this one moved on."""
    now = timezone.now()
    swept = 0
    due = Deadline.objects.filter(next_action_at__lte=now)
    if due.exists():
        # A deadline that has since been moved or met must not be announced as it stood. If its
        # unit cannot be refreshed it is announced all the same: a false alarm beats silence.
        refresh_changed(Unit.objects.filter(pk__in=due.values("unit")))
    while True:
        with transaction.atomic():
            free = due.select_for_update(skip_locked=True, no_key=True).order_by("next_action_at")
            batch = list(free.values_list("pk", flat=True)[:BATCH])
            if not batch:
                break
            failed = failures_of(partial(_advance_all, now=now), batch, doing="sweeping deadline")
            Deadline.objects.filter(pk__in=failed).update(next_action_at=now + RETRY_AFTER)
        _mark_for_rework(batch)
        swept += len(batch) - len(failed)
    Sweep.objects.bulk_create(
        [Sweep(pk=1, finished_at=timezone.now(), rules=new_rules.checksum())],
        update_conflicts=True,
        update_fields=["finished_at"],
        unique_fields=["id"],
    )
    new_rules.rework_if_changed()
    _warn_the_office()
    return swept


@transaction.atomic
def _warn_the_office() -> None:
    # One sweep at a time, or two would store the same reminder.
    if Sweep.objects.select_for_update(skip_locked=True).filter(pk=1).values_list("pk"):
        warn_of_missing_rates()
        warn_of_unmatched_notices()
        tell_of_a_long_delay()


def _mark_for_rework(ids: list[int]) -> None:
    """What the insured has missed changes a claim's next step, and can change its amount.

    It comes after the batch's own transaction, since writers lock a unit before its deadlines.
    """
    missed = Deadline.objects.filter(pk__in=ids, state=State.MISSED, party=Party.INSURED)
    with transaction.atomic():
        units = Unit.objects.filter(pk__in=missed.values("unit"), changed=False)
        mark_changed(units, "A deadline was missed")


def overdue_since() -> tuple[bool, datetime | None]:
    """Whether the sweep is overdue, and when it last finished."""
    return judged(compiled.rows(last_sweep))


def last_sweep() -> QuerySet[Sweep, Any]:
    return Sweep.objects.order_by("pk").values_list("finished_at", flat=True)[:1]


def judged(finished: list[datetime | None]) -> tuple[bool, datetime | None]:
    """What `overdue_since` gives, from the rows of `last_sweep`."""
    last = finished[0] if finished else None
    is_overdue = last is None or timezone.now() - last > settings.SWEEP_OVERDUE_AFTER
    return is_overdue, last


def has_failing_rows() -> bool:
    """A deadline or unit that failed just now, or a changed unit that no worker has reached."""
    now = timezone.now()
    return (
        Sweep.objects.filter(failed_at__gt=now - 2 * RETRY_AFTER).exists()
        or Unit.objects.filter(changed=True, updated_at__lt=now - STUCK_AFTER).exists()
    )


def _advance_all(ids: list[int], now: datetime) -> None:
    batch = list(Deadline.objects.filter(pk__in=ids).order_by("next_action_at"))
    named = ("policy__number", "policy__county__time_zone")
    holder = (f"policy__policyholder__{name}" for name in ("name", "email", "wants_reminders"))
    units = (
        Unit.objects.select_related("policy__county", "policy__policyholder")
        .only("number", "adjuster_id", *named, *holder)
        .in_bulk({deadline.unit_id for deadline in batch})
    )
    messenger = Messenger()
    events = []
    for deadline in batch:
        deadline.unit = units[deadline.unit_id]
        events += _advance(deadline, now, messenger)
    bulk.update(batch, ["state", "next_action_at", "updated_at"])
    keys = [event.key for event in events]
    known = set(Event.objects.filter(key__in=keys).values_list("key", flat=True))
    bulk.insert([event for event in events if event.key not in known])
    messenger.store()


def _advance(deadline: Deadline, now: datetime, messenger: Messenger) -> list[Event]:
    """After an outage every change is recorded, but only the last is worth a message."""

    def take(signal: Signal, at: datetime) -> None:
        if state := state_after(deadline.state, signal):
            deadline.state = state
            text = f"{deadline.title}: {state}."
            key = event_key(deadline, state)
            events.append(Event(unit_id=deadline.unit_id, key=key, kind=state, text=text, at=at))

    events: list[Event] = []
    passed = [when for when in reminder_times(deadline) if when <= now]
    if passed and not deadline.has_passed(deadline.set_at):
        take(Signal.NEARS, max(passed[0], deadline.set_at))
    if not deadline.has_passed(now):
        if passed:
            messenger.remind(deadline, deadline.leads[len(passed) - 1])
    elif deadline.binding:
        take(Signal.PASSES, deadline.latest)
        messenger.escalate(deadline, "missed")
    deadline.next_action_at = next_action(deadline, now)
    deadline.updated_at = timezone.now()
    return events
