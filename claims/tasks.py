import pghistory
from celery import shared_task
from django.conf import settings

from .deadlines import mailing
from .upkeep import refresh, sweep
from .weather import fetching, watch


@shared_task
def sweep_deadlines() -> None:
    with pghistory.context(via="the sweep"):
        sweep.sweep()


@shared_task
def refresh_changed_units() -> None:
    # A bounded share, so that a large rework cannot keep every worker from the sweep.
    with pghistory.context(via="a rework"):
        refresh.refresh_changed(most=6000)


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
