"""All the demo's stories, played together in the order of their dates."""

from datetime import timedelta

from django.utils import timezone

from claims.models import Reminder
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import sweep

from . import after_harvest, growing, last_season, ordinary, storm
from .office import DemoOffice
from .playing import play

READ_WITHIN = timedelta(days=3)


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
    _clear_old_reminders()


def _clear_old_reminders() -> None:
    """The staff read these at the time, and they are too old to mail now."""
    now = timezone.now()
    Reminder.objects.filter(created_at__lt=now - READ_WITHIN).update(read_at=now, email="")
