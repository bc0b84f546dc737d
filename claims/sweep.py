"""The sweep: each deadline whose time has come changes state, once, and someone is told."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from policies import bulk
from policies.models import Unit

from .deadlines import event_key, next_action, reminder_times
from .models import Deadline, Event, Sweep
from .refresh import refresh_changed
from .reminders import Messenger

log = logging.getLogger("windrow.sweep")
BATCH = 500
RETRY_AFTER = timedelta(minutes=5)
STUCK_AFTER = timedelta(hours=1)
State = Deadline.State


def sweep() -> int:
    """Several may run at once. Returns how many deadlines this one moved on."""
    now, swept, failures = timezone.now(), 0, 0
    due = Deadline.objects.filter(next_action_at__lte=now)
    if due.exists():
        # A deadline that has since been moved or met must not be announced as it stood.
        refresh_changed(Unit.objects.filter(pk__in=due.values("unit")))
    while True:
        with transaction.atomic():
            free = due.select_for_update(skip_locked=True, no_key=True).order_by("next_action_at")
            if not (batch := list(free[:BATCH])):
                break
            failed = _advance_or_isolate(batch, now)
        swept, failures = swept + len(batch) - failed, failures + failed
    times = {"finished_at": timezone.now()} | ({"failed_at": now} if failures else {})
    Sweep.objects.bulk_create(
        [Sweep(pk=1, **times)], update_conflicts=True, update_fields=times, unique_fields=["id"]
    )
    return swept


def overdue_since() -> tuple[bool, datetime | None]:
    """Whether the sweep is overdue, and when it last finished."""
    last = Sweep.objects.values_list("finished_at", flat=True).first()
    return last is None or timezone.now() - last > settings.SWEEP_OVERDUE_AFTER, last


def has_failing_rows() -> bool:
    """A deadline that fails at every try, or a changed unit that no worker gets through."""
    now = timezone.now()
    return (
        Sweep.objects.filter(failed_at__gt=now - 2 * RETRY_AFTER).exists()
        or Unit.objects.filter(changed=True, updated_at__lt=now - STUCK_AFTER).exists()
    )


def _advance_or_isolate(batch: list[Deadline], now: datetime) -> int:
    try:
        with transaction.atomic():
            _advance_all(batch, now)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        ids = [deadline.pk for deadline in batch]
        if len(batch) > 1:
            return sum(_advance_or_isolate([e], now) for e in Deadline.objects.filter(pk__in=ids))
        log.exception("deadline %s could not be swept", *ids)
        Deadline.objects.filter(pk__in=ids).update(next_action_at=now + RETRY_AFTER)
        return 1
    return 0


def _advance_all(batch: list[Deadline], now: datetime) -> None:
    named = ("policy__number", "policy__county__time_zone")
    holder = (f"policy__policyholder__{name}" for name in ("name", "email", "wants_reminders"))
    units = (
        Unit.objects.select_related("policy__county", "policy__policyholder")
        .only("number", "adjuster_id", *named, *holder)
        .in_bulk({deadline.unit_id for deadline in batch})
    )
    messenger, events = Messenger(), []
    for deadline in batch:
        deadline.unit = units[deadline.unit_id]
        events += _advance(deadline, now, messenger)
    bulk.update(batch, ["state", "next_action_at", "updated_at"])
    known = set(Event.objects.filter(key__in=[e.key for e in events]).values_list("key", flat=True))
    bulk.insert([event for event in events if event.key not in known])
    messenger.store()


def _advance(deadline: Deadline, now: datetime, messenger: Messenger) -> list[Event]:
    """After an outage every change is recorded, but only the last is worth a message."""

    def become(state: str, at: datetime) -> None:
        deadline.state = state
        text = f"{deadline.title}: {state}."
        key = event_key(deadline, state)
        events.append(Event(unit_id=deadline.unit_id, key=key, kind=state, text=text, at=at))

    events: list[Event] = []
    passed = [when for when in reminder_times(deadline) if when <= now]
    if passed and deadline.state == State.OPEN and not deadline.has_passed(deadline.set_at):
        become(State.NEAR.value, max(passed[0], deadline.set_at))
    if not deadline.has_passed(now):
        if passed:
            messenger.remind(deadline, deadline.leads[len(passed) - 1])
    elif deadline.binding:
        become(State.MISSED.value, deadline.latest)
        messenger.escalate(deadline, "missed")
    deadline.next_action_at, deadline.updated_at = next_action(deadline, now), timezone.now()
    return events
