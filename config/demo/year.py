"""All the demo's stories, played together in the order of their dates."""

from datetime import timedelta

from django.utils import timezone

from claims.accounts import letters
from claims.models import Letter, Reminder
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep

from . import after_harvest, growing, last_season, ordinary, storm
from .office import DemoOffice
from .playing import play

DEALT_WITH_IN = timedelta(days=3)


def play_the_year(password: str) -> None:
    office = DemoOffice(password)
    stories = [
        *ordinary.stories(office),
        *last_season.stories(office),
        *after_harvest.stories(office),
        *growing.stories(office),
        *storm.stories(office),
    ]
    play([*office.keeping_terms(), *stories], until=timezone.now())
    refresh_changed()
    sweep()
    storm.hail_falls(office)
    _clear_old_post()


def _clear_old_post() -> None:
    """The staff read their reminders and posted their letters at the time."""
    now = timezone.now()
    long_ago = now - DEALT_WITH_IN
    Reminder.objects.filter(created_at__lt=long_ago).update(read_at=now, email="")
    for letter in Letter.objects.filter(is_to_post=True, dated__lt=long_ago.date()):
        letters.follow_up(letter, posted_on=letter.dated, arbitration_begun_on=None)
