"""A large rework hands itself on, and does not wait for beat."""

import time

import pytest
from kombu.exceptions import OperationalError

from claims import tasks
from claims.upkeep import refresh
from policies.models import Unit

waiting = Unit.objects.filter(changed=True)


@pytest.fixture
def queue(office, monkeypatch):
    """Seven units wait. A batch is two, and a task's share four."""
    for _ in range(7):
        office.unit()
    queued = []
    monkeypatch.setattr(refresh, "BATCH", 2)
    monkeypatch.setattr(tasks, "UNITS_IN_A_SHARE", 4)
    monkeypatch.setattr(
        tasks.refresh_changed_units, "apply_async", lambda args, **_: queued.append(args)
    )
    return queued


def test_one_beat_is_enough(queue):
    tasks.refresh_changed_units()
    left = [waiting.count()]
    while queue:
        tasks.refresh_changed_units(*queue.pop())
        left.append(waiting.count())
    assert left == [3, 0, 0]


def test_it_stops_handing_on_when_the_next_beat_is_due(queue):
    tasks.refresh_changed_units(time.time() - 1)
    assert (waiting.count(), queue) == (3, [])


def test_units_that_all_fail_are_not_tried_again_until_the_next_beat(queue, monkeypatch):
    monkeypatch.setattr(refresh, "_rework", lambda *_: 1 / 0)
    tasks.refresh_changed_units()
    assert (waiting.count(), queue) == (7, [])


def test_its_share_is_done_with_the_broker_down(queue, monkeypatch):
    def refuse(*_, **__):
        raise OperationalError

    monkeypatch.setattr(tasks.refresh_changed_units, "apply_async", refuse)
    tasks.refresh_changed_units()
    assert waiting.count() == 3
