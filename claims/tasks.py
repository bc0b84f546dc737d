import time
from contextlib import suppress

import pghistory
from celery import shared_task
from django.conf import settings
from kombu.exceptions import OperationalError

from .deadlines import mailing
from .upkeep import refresh, sweep
from .weather import fetching, watch

UNITS_IN_A_SHARE = 3000


@shared_task
def sweep_deadlines() -> None:
    with pghistory.context(via="the sweep"):
        sweep.sweep()


@shared_task
def refresh_changed_units(until: float | None = None) -> None:
    """A bounded share, so that a large rework cannot keep every worker from the sweep.

    With much to do it queues another at once, for whichever worker is free first. That goes on
    `until` beat's next is due, or the queue would grow by one for every beat.
    """
    until = until or time.time() + settings.SWEEP_SECONDS

    def queue_another() -> None:
        if time.time() < until:
            with suppress(OperationalError):  # the broker is down, and beat will start again
                refresh_changed_units.apply_async([until], retry=False)

    with pghistory.context(via="a rework"):
        refresh.refresh_changed(most=UNITS_IN_A_SHARE, call_for_help=queue_another)


@shared_task
def send_mail() -> None:
    # Bounded likewise, for a slow mail server.
    mailing.send_waiting(seconds=settings.SWEEP_SECONDS)


@shared_task
def fetch_weather() -> None:
    fetching.start_those_due()


@shared_task
def watch_storms() -> None:
    with pghistory.context(via="the storm watch"):
        watch.watch(seconds=settings.SWEEP_SECONDS)
