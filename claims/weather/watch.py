"""The storm watch: new records become storms, storms find their units, and people are told."""

import math
import time
from datetime import datetime, timedelta
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from claims.models import Storm, WeatherSettings
from claims.upkeep.isolation import failures_of
from policies.models import Unit
from policies.models.locks import alone

from . import fetching
from .calls import watched_since
from .matching import Matching
from .places import CountiesByFips
from .storms import Sighting, gather_new_records
from .telling import LONGEST_WAIT, tell_of

WATCH_LOCK = 0x57585754
RETRY_AFTER = timedelta(minutes=5)
FOLLOW_CHANGES_EVERY = timedelta(minutes=1)
# A change is dated before it is committed, so the watch looks back a little further than it must.
OVERLAP = timedelta(minutes=2)
# For what the overlap misses, such as a long import.
MATCH_AGAIN_AFTER = timedelta(hours=12)


def watch(*, seconds: float = math.inf, wait: bool = False) -> None:
    """Gathers new records and matches storms, starting on no further one after `seconds`.

    Only one watch runs at a time.
    """
    until = time.monotonic() + seconds
    with alone(WATCH_LOCK, wait=wait) as is_alone:
        if not is_alone:
            return
        gather_new_records()
        counties = CountiesByFips()
        for pk in _to_match():
            work = partial(_match, counties=counties)
            if failures_of(work, [pk], doing="matching storm"):
                now = timezone.now()
                Storm.objects.filter(pk=pk).update(next_match_at=now + RETRY_AFTER, matched_at=None)
            if time.monotonic() > until:
                return


def watched_storms() -> QuerySet[Storm]:
    return Storm.objects.filter(merged_into=None, last_at__gte=watched_since())


def _to_match() -> list[int]:
    """Those that are due, the latest first, and then those behind a change to the book."""
    due = Storm.objects.filter(next_match_at__lte=timezone.now()).order_by("-last_at")
    ids = list(due.values_list("pk", flat=True))
    last_change = Unit.objects.order_by("-updated_at").values_list("updated_at", flat=True).first()
    if last_change:
        behind = watched_storms().filter(matched_at__lte=last_change + OVERLAP)
        behind = behind.filter(matched_at__lte=timezone.now() - FOLLOW_CHANGES_EVERY)
        ids += behind.exclude(pk__in=ids).order_by("matched_at").values_list("pk", flat=True)
    return ids


def _match(ids: list[int], *, counties: CountiesByFips) -> None:
    storm = Storm.objects.select_for_update(no_key=True).get(pk__in=ids)
    now = timezone.now()
    is_due = storm.next_match_at and storm.next_match_at <= now
    since = None
    if storm.matched_at and not is_due:  # only units that have changed need matching again
        since = storm.matched_at - OVERLAP
    within = WeatherSettings.current().miles
    matching = Matching(storm, within=within, counties=counties, changed_since=since)
    if matching.run():
        tell_of(storm)
    if not since:
        storm.next_match_at = _next_match(storm, matching.sightings, now)
    storm.matched_at = now
    storm.save(update_fields=["next_match_at", "matched_at"])


def _next_match(storm: Storm, sightings: list[Sighting], now: datetime) -> datetime | None:
    """People are told of a warning when it is over, or has gone on long enough."""
    times = []
    for sighting in sightings:
        if sighting.warning:
            times += [sighting.until, sighting.at + LONGEST_WAIT]
    if storm.last_at >= watched_since():
        times.append(now + MATCH_AGAIN_AFTER)
    return min((when for when in times if when > now), default=None)


@transaction.atomic
def save_settings(settings: WeatherSettings) -> None:
    if settings.miles != WeatherSettings.current().miles:
        watched_storms().update(next_match_at=timezone.now())
    settings.save()
    fetching.fetch_soon()
