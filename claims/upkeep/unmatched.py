"""Reminding of a notice that has no policy yet, and so no deadlines of its own."""

from datetime import timedelta

from django.utils import timezone

from claims.deadlines.reminders import Messenger
from claims.models import UnmatchedNotice
from policies.provisions.wording import shown_time

MATCH_WITHIN = timedelta(hours=12)


def warn_of_unmatched_notices() -> None:
    """Once on each day that it is still waiting."""
    now = timezone.localtime()
    waiting = UnmatchedNotice.objects.filter(closed_by=None, received_at__lte=now - MATCH_WITHIN)
    messenger = Messenger()
    for notice in waiting.select_related("taken_by"):
        taker = [notice.taken_by] if notice.taken_by.is_active else []
        received = shown_time(timezone.localtime(notice.received_at))
        messenger.tell_of_a_page(
            [*taker, *messenger.supervisors_over(notice.taken_by_id)],
            notice.get_absolute_url(),
            key=f"unmatched:{notice.pk}:{now.date()}",
            subject=f"Find the policy: {notice}",
            text=f"{notice.taken_by} took it on {received}. Its deadlines are running, and "
            "Windrow cannot watch them until it is filed on a policy.",
        )
    messenger.store()
