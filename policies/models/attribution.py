"""Who made a change, when and why, for the history that the triggers write."""

from collections.abc import Iterator
from contextlib import contextmanager

import pghistory
from django.utils import timezone

from .staff import User


@contextmanager
def attributed(by: User | None = None, **notes: str) -> Iterator[None]:
    """`notes` are `via`, `ground` and `reason`. What is not given is kept from an outer block."""
    with pghistory.context() as context:
        outer = dict(context.metadata)
        context.metadata.update({name: note for name, note in notes.items() if note})
        context.metadata["at"] = timezone.now().isoformat()
        if by:
            context.metadata["user"] = by.pk
        try:
            yield
        finally:
            context.metadata.clear()
            context.metadata.update(outer)


@contextmanager
def by_windrow(reason: str) -> Iterator[None]:
    """For what follows from a rule, whoever's request it is that first comes upon it."""
    with attributed(), pghistory.context() as context:
        at = context.metadata["at"]
        context.metadata.clear()
        context.metadata.update(at=at, reason=reason)
        yield
