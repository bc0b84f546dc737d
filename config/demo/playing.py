"""Plays stories on a moved clock, so that every record bears the time at which it was made.

A story is a generator. It yields the moment of its next step and who takes it, and is resumed
with the clock at that moment. One that has not ended by today is left where it stands.
"""

import heapq
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import NamedTuple

import time_machine

from policies.models import User
from policies.models.attribution import attributed


class Turn(NamedTuple):
    at: datetime
    by: User


Story = Iterator[Turn]


def play(stories: Sequence[Story], *, until: datetime) -> None:
    # A story's number settles a tie, so that users are never compared.
    waiting: list[tuple[datetime, int, User]] = []
    for number, story in enumerate(stories):
        first = next(story)
        heapq.heappush(waiting, (first.at, number, first.by))

    while waiting and waiting[0][0] <= until:
        at, number, user = heapq.heappop(waiting)
        # In UTC, or the process's own time zone would be moved too.
        with time_machine.travel(at.astimezone(UTC)), attributed(user):
            turn = next(stories[number], None)
            ended = datetime.now(UTC)
        if turn:
            heapq.heappush(waiting, (max(turn.at, ended), number, turn.by))
