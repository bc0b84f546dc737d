"""When each weather service is called, and what is kept of how it went."""

import logging
import threading
from datetime import timedelta

from django.conf import settings
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from claims.deadlines.reminders import Messenger
from claims.models import Feed, WeatherSettings
from policies.provisions.wording import plural, shown_time

from .downloads import FetchError
from .rounds import OutOfTimeError, Round

log = logging.getLogger("windrow.weather")

INTERVALS = {
    Feed.Kind.REPORTS: timedelta(minutes=10),
    Feed.Kind.WARNINGS: timedelta(minutes=10),
    Feed.Kind.DROUGHT: timedelta(hours=12),
}
# Longer than a round can take.
LEASE = timedelta(minutes=10)
LONGEST_PAUSE = timedelta(hours=1)
LONGEST_WAIT_ASKED_FOR = timedelta(hours=6)
TELL_AFTER = timedelta(hours=6)
UNEXPECTED = "Windrow could not finish it. The worker's log has the details."


def feeds() -> list[Feed]:
    """One for each service, made when it is first needed."""
    by_kind = {feed.kind: feed for feed in Feed.objects.all()}
    for kind in Feed.Kind.values:
        if kind not in by_kind:
            by_kind[kind], _ = Feed.objects.get_or_create(kind=kind)
    return [by_kind[kind] for kind in Feed.Kind.values]


def status_of(feed: Feed, wanted: WeatherSettings) -> tuple[str, str]:
    """The tone and the words of the feed's badge."""
    if not wanted.address_of(feed):
        return "quiet", "Off"
    if feed.failing_since:
        return "bad", "Failing"
    if feed.next_try_at < timezone.now() - 2 * LEASE:
        return "bad", "No worker is fetching"
    if not feed.answered_at:
        return "busy", "Not yet asked"
    if feed.problem:
        return "warn", "Partly read"
    return "good", "Answering"


def fetch_soon() -> None:
    Feed.objects.update(next_try_at=timezone.now(), failures=0)


def take_those_due() -> list[Feed]:
    """Leases the feeds that are due. No other worker takes one until its lease has ended."""
    wanted = WeatherSettings.current()
    if not wanted.is_fetching:
        return []
    known = [feed for feed in feeds() if wanted.address_of(feed)]
    now = timezone.now()
    free = Feed.objects.filter(next_try_at__lte=now).exclude(busy_until__gt=now)
    taken = []
    for feed in known:
        if free.filter(pk=feed.pk).update(busy_until=now + LEASE):
            feed.refresh_from_db()
            taken.append(feed)
    return taken


def start_those_due() -> None:
    """Each in a thread of its own, so that a slow service holds none of the worker's slots."""
    for feed in take_those_due():
        threading.Thread(target=_fetch_in_a_thread, args=[feed], daemon=True).start()


def _fetch_in_a_thread(feed: Feed) -> None:
    try:
        fetch(feed)
    except Exception:
        log.exception("weather feed %s could not be recorded", feed.pk)
    finally:
        connection.close()


def fetch(feed: Feed) -> None:
    wanted = WeatherSettings.current()
    was_due = feed.next_try_at
    if address := wanted.address_of(feed):
        _try(feed, Round(feed, address, wanted.contact))
    with transaction.atomic():
        asked_for = Feed.objects.select_for_update().get(pk=feed.pk).next_try_at
        if asked_for != was_due:  # the settings were changed meanwhile
            feed.next_try_at = asked_for
        feed.busy_until = None
        feed.save()
        _tell_if_long_failing(feed)


def _try(feed: Feed, one_round: Round) -> None:
    pause = INTERVALS[Feed.Kind(feed.kind)]
    problems = []
    try:
        one_round.run()
    except OutOfTimeError:
        pause = timedelta(0)
        problems.append("It is slow, and the rest is still being fetched.")
    except FetchError as error:
        _note_failure(feed, error)
        return
    except Exception:
        log.exception("weather feed %s failed", feed.pk)
        _note_failure(feed, FetchError(UNEXPECTED))
        return
    feed.failures = 0
    feed.failing_since = None
    feed.next_try_at = timezone.now() + pause
    if causes := one_round.left_out:
        problems.append(f"{plural(len(causes), 'record')} could not be read. {causes[0][:300]}")
    feed.problem = " ".join(problems)


def _note_failure(feed: Feed, error: FetchError) -> None:
    now = timezone.now()
    doubled = timedelta(seconds=4 * settings.SWEEP_SECONDS * 2 ** min(feed.failures, 12))
    pause = max(min(doubled, LONGEST_PAUSE), min(error.wait, LONGEST_WAIT_ASKED_FOR))
    feed.failures += 1
    feed.failing_since = feed.failing_since or now
    feed.next_try_at = now + pause
    feed.problem = str(error)


def _tell_if_long_failing(feed: Feed) -> None:
    """Tells the administrators, once a day, of a feed that has been failing for hours."""
    now = timezone.localtime()
    if not feed.failing_since or now - feed.failing_since < TELL_AFTER:
        return
    messenger = Messenger()
    messenger.tell_of_a_page(
        messenger.administrators,
        reverse("weather"),
        key=f"weather:{feed.kind}:{now.date()}",
        subject=f"{feed} cannot be fetched",
        text=f"It has failed since {shown_time(timezone.localtime(feed.failing_since))}. "
        f"{feed.problem} Windrow keeps trying.",
    )
    messenger.store()
