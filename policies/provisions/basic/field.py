"""A field, or a part of one, with all that is known of it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from ..wording import day
from .case import Floor
from .insurability import Insurability, Standing
from .numbers import total
from .story import FLOORS, OF_A_CUTTING, RELEASES, Act, Event, EventKind, Look, Story, Visit

# The question about an act without consent, and the answers that lift its floor.
NO_CONSENT = "no_consent"
STILL_APPRAISABLE = "appraisable"
COVERED = "covered"
# No crop is harvested sooner after planting. It decides only whether a date is asked for.
SHORTEST_SEASON = timedelta(days=45)


class SignOfEnd(NamedTuple):
    """Why insurance may have ended, though no event says so, and the soonest that it could have."""

    kind: EventKind
    on: date
    why: str
    # False where no record has a date, so that `on` is only the last day the crop is known of.
    is_dated: bool = True


def answer_key(name: str, subject: str, basis: object = "") -> str:
    """The key under which an answer is kept.

    `basis` is what the answer was given about. When that changes so does the key, and the question
    is asked again.
    """
    return "-".join(filter(None, [name, subject, str(basis)]))


@dataclass(frozen=True)
class Field:
    # The id of its line in a case.
    id: str
    # What names its own record, and that of the whole field. They differ for a part of a field.
    key: str
    whole_key: str
    acres: Decimal
    findings: Mapping[str, Any]
    story: Story
    insurability: Insurability[Any, Any]
    standing: Standing
    # The latest of its unit's causes of loss, and the last day on which damage was discovered.
    damaged_on: date | None
    seen_on: date | None
    harvest_expected_to_end: date | None
    answers: Mapping[str, str]

    @property
    def name(self) -> str:
        return f"field {self.id}"

    @property
    def is_whole(self) -> bool:
        return self.key == self.whole_key

    @property
    def planted(self) -> date | None:
        return self.insurability.planting.planted

    @property
    def is_planted(self) -> bool:
        return bool(self.acres) and not self.insurability.planting.prevented

    @property
    def is_insured(self) -> bool:
        return self.is_planted and not self.standing.bars

    def answer(self, name: str, basis: object = "") -> str:
        return self.answers.get(answer_key(name, self.key, basis), "")

    def unexcused_acts(self) -> Iterator[tuple[Act, Event]]:
        """What the insured did to the crop that no consent covers.

        Consent is given for a whole field, but it releases acreage only once that has been
        appraised (BP 14(d)(2)).
        """
        without = list(self.story.acts_without_consent())
        for act, event in self.story.acts():
            seen = total(look.acres for look in self.story.looks if look.on <= event.on)
            is_released_unseen = act in RELEASES and seen < self.acres
            if act in FLOORS and ((act, event) in without or is_released_unseen):
                yield act, event

    @property
    def floor_for_acts(self) -> Floor | None:
        """The floor that an act without consent brings, unless an answer lifts it (BP 14(d)(3))."""
        for act, event in self.unexcused_acts():
            if self.answer(NO_CONSENT, f"{act}-{event.on}") not in (STILL_APPRAISABLE, COVERED):
                return FLOORS[act]
        return None

    @property
    def last_look(self) -> list[Look]:
        """The latest inspection's appraisals, if they are of all that the field would yield."""
        looks = [
            look
            for look in self.story.looks
            if look.kind != "uninsured" and look.visit is not Visit.REPLANTING and not look.cutting
        ]
        latest = max((look.occasion for look in looks), default=None)
        last = [look for look in looks if look.occasion == latest]
        if total(look.acres for look in last) >= self.acres:
            return last
        return []

    @property
    def is_harvested_acreage(self) -> bool:
        """Whether it is taken to be harvested, and so has a part in commingled production."""
        story = self.story
        if story.left_unharvested or story.own_harvest or story.own_tickets:
            return not story.left_unharvested
        appraised = any(look.visit is not Visit.PRELIMINARY for look in self.last_look)
        return not (appraised or story.is_released)

    def sign_of_end(self) -> SignOfEnd | None:
        """What suggests that insurance ended before its known end, where no event ended it."""
        story = self.story
        if story.ending:
            return None
        sign = self._sign_of_harvest() or self._sign_of_loss() or self._sign_in_the_plan()
        if not sign:
            return None
        growing = (EventKind.STANDING, EventKind.REPLANTED, EventKind.HARVEST_BEGUN, *OF_A_CUTTING)
        soonest = max([sign.on, *(event.on for event in story.all(*growing))])
        if self.standing.ends and soonest >= self.standing.ends.date:
            return None
        return sign._replace(on=soonest)

    def _sign_of_harvest(self) -> SignOfEnd | None:
        story = self.story
        for removed in story.all(EventKind.CUTTING_REMOVED):
            if self.insurability.is_last_cutting(removed.cutting):
                why = f"the year's usual last cutting was removed on {day(removed.on)}"
                return SignOfEnd(EventKind.HARVESTED, removed.on, why)
        if sign := self._sign_in_the_tickets():
            return sign
        if stopped := story.first(EventKind.DISCONTINUED):
            why = f"its harvest was discontinued on {day(stopped.on)}"
            return SignOfEnd(EventKind.HARVESTED, stopped.on, why)
        return None

    def _sign_in_the_tickets(self) -> SignOfEnd | None:
        tickets = self.story.tickets
        if not tickets or not self.is_harvested_acreage:
            return None
        if not self.insurability.harvest_could_be_over(tickets):
            return None
        dates = [ticket.dated for ticket in tickets if ticket.dated]
        if dates:
            why = f"its last ticket is dated {day(max(dates))}"
            return SignOfEnd(EventKind.HARVESTED, max(dates), why)
        ripe = None
        if self.planted:
            ripe = self.planted + SHORTEST_SEASON
        seen = max(filter(None, [ripe, self.damaged_on, self.seen_on]), default=None)
        if seen and not self.harvest_expected_to_end:
            why = "it has production on file, with no date"
            return SignOfEnd(EventKind.HARVESTED, seen, why, is_dated=False)
        return None

    def _sign_of_loss(self) -> SignOfEnd | None:
        """That the crop was given up or destroyed, which may have been as early as its damage."""
        story = self.story
        released = story.consent_to(*RELEASES)
        if released and story.is_released:
            return SignOfEnd(EventKind.OTHER_USE, released, f"it was released on {day(released)}")
        damaged = self.damaged_on or date.max
        looks = self.last_look
        if looks and not any(look.kind == "appraised" and look.per_acre for look in looks):
            why = f"nothing of worth was left on {day(looks[0].on)}"
            return SignOfEnd(EventKind.DESTROYED, min(looks[0].on, damaged), why)
        if second := story.first(EventKind.SECOND_CROP):
            why = f"a second crop was planted on {day(second.on)}"
            return SignOfEnd(EventKind.OTHER_USE, min(second.on, damaged), why)
        return None

    def _sign_in_the_plan(self) -> SignOfEnd | None:
        expected = self.harvest_expected_to_end
        if expected and self.is_harvested_acreage:
            why = f"harvest was expected to finish on {day(expected)}"
            return SignOfEnd(EventKind.HARVESTED, expected, why)
        return None
