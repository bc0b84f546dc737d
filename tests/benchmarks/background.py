"""The sweep and the rework, in Celery workers."""

import time
from contextlib import contextmanager, suppress
from datetime import timedelta
from statistics import median
from timeit import repeat

from celery import Celery
from django.utils import timezone
from psutil import NoSuchProcess

from claims.models import Claim, Deadline, Sweep
from claims.upkeep.sweep import sweep
from policies.models import CountyTerms, Unit
from policies.terms import county_terms

from .book import settle_down


def idle_sweeps(*sites):
    """The median on each site. The sites take turns."""
    times = {site: [] for site in sites}
    for site in sites * 10:
        with site.as_default_database():
            sweep()
            times[site] += repeat(sweep, number=1, repeat=30)
    return [median(times[site]) for site in sites]


def _seconds_until(condition):
    start = time.perf_counter()
    while not condition():
        time.sleep(0.1)
    return time.perf_counter() - start


def _database_seconds(site):
    """Of processor time, in the database's processes, living or ended."""
    server = site.database.process()
    seconds = 0
    for process in [*server.children(), server]:
        with suppress(NoSuchProcess):  # its time is then in the server's
            seconds += sum(process.cpu_times()[:4])
    return seconds


@contextmanager
def _workers(site, count):
    """Yields a function that queues a task, once a worker has shown that it is up."""
    worker = site.worker(count)
    with Celery(broker=site.env["REDIS_URL"], set_as_current=False) as app:
        started = timezone.now()
        app.send_task("claims.tasks.sweep_deadlines")
        worker.await_condition(Sweep.objects.filter(finished_at__gt=started).exists, "a worker")
        yield lambda name: app.send_task(f"claims.tasks.{name}")
    worker.press_ctrl_c()
    assert not [each for each in worker.records if each["level"].lower() == "error"], worker.output


def deadlines_falling_due(site, count):
    """Seconds for each to be marked missed, and its adjuster and supervisor told."""
    pending = Deadline.objects.filter(binding=True, state__in=Deadline.PENDING)
    ids = list(pending.values_list("pk", flat=True)[:count])
    with _workers(site, 1) as queue:
        passed = timezone.now() - timedelta(minutes=1)
        pending.filter(pk__in=ids).update(due=passed, latest=passed, next_action_at=passed)
        finished = Sweep.objects.filter(finished_at__gt=timezone.now())
        queue("sweep_deadlines")
        seconds = _seconds_until(finished.exists)
    assert Deadline.objects.filter(pk__in=ids, state=Deadline.State.MISSED).count() == len(ids)
    return seconds / len(ids), len(ids)


def rework(site, workers, harvest_price):
    """Seconds for each claim, and the cores that the database took meanwhile. Beat is running."""
    row = CountyTerms.objects.get(crop="canola")
    released = row.county.today() - timedelta(days=1)
    county_terms.restate(
        row, {"harvest_price": harvest_price, "harvest_price_released": str(released)}
    )
    claims = Claim.objects.filter(crop="canola")
    waiting = Unit.objects.filter(changed=True)
    settle_down()
    with _workers(site, workers) as queue:
        swept = Sweep.objects.filter(finished_at__gt=timezone.now())
        beat = site.beat()
        beat.await_condition(swept.exists, "beat")  # or its start would take from the workers
        started = timezone.now()
        busy = _database_seconds(site)
        county_terms.save_terms([row])
        queue("refresh_changed_units")
        _seconds_until(lambda: not waiting.exists())
        seconds = (timezone.now() - started).total_seconds()
        busy = _database_seconds(site) - busy
        beat.press_ctrl_c()
    assert not claims.filter(updated_at__lt=started).exists(), "a claim was not reworked"
    return seconds / claims.count(), busy / seconds
