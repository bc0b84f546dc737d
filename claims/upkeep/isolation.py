"""Background work on many rows, in which one that fails does not hold back the rest."""

import logging
from collections.abc import Callable

from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from claims.models import Sweep

log = logging.getLogger("windrow.background")


def failures_of(work: Callable[[list[int]], object], ids: list[int], *, doing: str) -> list[int]:
    """Do the work on all the rows at once, or else on one at a time. Returns those that failed."""
    try:
        with transaction.atomic():
            work(ids)
    except (OperationalError, InterfaceError):
        raise
    except Exception:
        if len(ids) > 1:
            return [failed for pk in ids for failed in failures_of(work, [pk], doing=doing)]
        log.exception("%s %s failed", doing, *ids)
        transaction.on_commit(_tell_health_check)
        return ids
    return []


def _tell_health_check() -> None:
    Sweep.objects.update(failed_at=timezone.now())
