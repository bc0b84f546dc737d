"""What happened to a field, or to a part of one, and what follows from it (BP 11(b), 14(d))."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

from .case import Floor
from .facts import Choice


class Act(Choice):
    """What the insured may do to a damaged crop only with consent."""

    REPLANT = "replant", "Replant"
    DESTROY = "destroy", "Destroy the crop"
    ABANDON = "abandon", "Abandon the crop"
    OTHER_USE = "other_use", "Put the crop or acreage to another use"
    SELL_OR_STORE = "sell_or_store", "Sell, dispose of or store the damaged crop"


# Consent to any of these releases the acreage on its appraisal, and so covers the others.
RELEASES = (Act.DESTROY, Act.ABANDON, Act.OTHER_USE)

FLOORS: dict[str, Floor] = {
    Act.DESTROY: Floor.OTHER_USE,
    Act.OTHER_USE: Floor.OTHER_USE,
    Act.ABANDON: Floor.ABANDONED,
    Act.SELL_OR_STORE: Floor.DUTY_BREACHED,
}


class EventKind(Choice):
    HARVESTED = "harvested", "Harvest finished"
    HARVEST_BEGUN = "harvest_begun", "Harvest began"
    CUT = "cut", "Cut"
    CUTTING_REMOVED = "cutting_removed", "A cutting was removed from the field"
    CUTTING_SKIPPED = "cutting_skipped", "A cutting was due, and will not be harvested"
    DISCONTINUED = "discontinued", "Harvest discontinued"
    REPLANTED = "replanted", "Replanted"
    DESTROYED = "destroyed", "Totally destroyed"
    TORN_OUT = "torn_out", "Destroyed by the insured"
    OTHER_USE = "other_use", "Put to another use"
    ABANDONED = "abandoned", "Abandoned"
    GRAZED = "grazed", "Grazing began"
    GRAZED_DORMANT = "grazed_dormant", "Grazed in winter dormancy only"
    NOT_HARVESTED = "not_harvested", "Harvest should have taken place"
    SOLD_DIRECT = "sold_direct", "First sold directly"
    SOLD_OR_STORED = "sold_or_stored", "Damaged crop sold or stored"
    SECOND_CROP = "second_crop", "Second crop planted"
    STANDING = "standing", "Still in the field"

    @property
    def recurs(self) -> bool:
        return self in (*OF_A_CUTTING, EventKind.GRAZED_DORMANT, EventKind.STANDING)


OF_A_CUTTING = (EventKind.CUT, EventKind.CUTTING_REMOVED, EventKind.CUTTING_SKIPPED)


ACTS = {
    EventKind.REPLANTED: Act.REPLANT,
    EventKind.TORN_OUT: Act.DESTROY,
    EventKind.ABANDONED: Act.ABANDON,
    EventKind.OTHER_USE: Act.OTHER_USE,
    EventKind.SOLD_OR_STORED: Act.SELL_OR_STORE,
}
# After one of these there is no crop left in the field for a cause of loss to damage.
CLEARS_THE_FIELD = (
    EventKind.HARVESTED,
    EventKind.DESTROYED,
    EventKind.TORN_OUT,
    EventKind.OTHER_USE,
    EventKind.GRAZED,
    EventKind.ABANDONED,
)
ENDS_INSURANCE = (*CLEARS_THE_FIELD, EventKind.NOT_HARVESTED)
# The insured's own doing, after which there is nothing left to appraise.
USES_THE_LAND = (EventKind.TORN_OUT, EventKind.OTHER_USE, EventKind.GRAZED)


class Scope(IntEnum):
    """What an event was recorded of, as one field or part sees it. The nearest comes first."""

    OWN = auto()
    ITS_FIELD = auto()
    ITS_UNIT = auto()


class Event(NamedTuple):
    kind: EventKind
    on: date
    at: time | None = None
    cutting: int | None = None
    scope: Scope = Scope.OWN
    record: int = 0

    @property
    def of_unit(self) -> bool:
        return self.scope is Scope.ITS_UNIT

    @property
    def moment(self) -> date:
        if self.at is None:
            return self.on
        return datetime.combine(self.on, self.at)


class Consent(NamedTuple):
    act: Act
    on: date


class Ticket(NamedTuple):
    """A production record that came, or may have come, from the field."""

    record: int
    kind: str
    facts: Mapping[str, object]
    cutting: int | None
    dated: date | None
    entered: date
    # False where it names only a type, and came from several fields.
    is_own: bool


class Visit(Choice):
    """The kinds of inspection, in the order that they take when made on one day."""

    REPLANTING = "replanting"
    PRELIMINARY = "preliminary"
    FINAL = "final"
    REAPPRAISAL = "reappraisal"
    SAMPLES = "samples"


class Relation(Choice):
    """What an appraisal is to an earlier one of the same acreage."""

    LATER_LOOK = "later_look", "A later look, which takes the earlier one's place"
    FURTHER = "further", "A further loss, which counts beside the earlier one"


class Look(NamedTuple):
    """An appraisal."""

    record: int
    kind: str
    visit: Visit
    on: date
    subfield: str
    cutting: int | None
    acres: Decimal
    per_acre: Decimal
    relation: Relation | None = None

    @property
    def occasion(self) -> tuple[date, int]:
        return self.on, list(Visit).index(self.visit)


def _was_replanted(event: Event, events: Sequence[Event]) -> bool:
    """A stand that was lost or torn out, and then sown again, stays insured."""
    later = [each for each in events if each.kind is EventKind.REPLANTED and each.on >= event.on]
    if event.kind is EventKind.TORN_OUT:
        # That some of a field was replanted does not excuse each part that was torn out.
        return any(each.scope <= event.scope for each in later)
    return event.kind is EventKind.DESTROYED and bool(later)


def _is_overruled(event: Event, endings: Sequence[Event]) -> bool:
    """The harvest of a unit or a field does not speak for acreage that ended in another way."""
    nearer = {each.kind for each in endings if each.scope < event.scope}
    # Grazing is as usual after a harvest as in place of one, so its date decides.
    otherwise = nearer - {EventKind.GRAZED}
    return event.kind is EventKind.HARVESTED and bool(otherwise) and event.kind not in nearer


def ending_among(events: Sequence[Event]) -> Event | None:
    """The event that ended insurance."""
    endings = [
        event
        for event in events
        if event.kind in ENDS_INSURANCE and not _was_replanted(event, events)
    ]
    in_force = [event for event in endings if not _is_overruled(event, endings)]
    return min(in_force, key=lambda event: (event.on, event.kind), default=None)


def afterwards(
    events: Sequence[Event], *, ended: date | None, adjusted: date | None
) -> list[Event]:
    """What was done with the land once it held no insured crop. It needs no notice or consent."""
    ending = ending_among(events)
    free_from = adjusted or date.max
    if ending and ending.kind is EventKind.HARVESTED:
        free_from = min(free_from, ending.on)
    return [
        event
        for event in events
        if (ACTS.get(event.kind) in RELEASES and event.on > free_from)
        or (event.kind is EventKind.GRAZED and event.on > (ended or date.max))
    ]


@dataclass(frozen=True)
class Story:
    """All that is recorded of a field or a part of one. Its events are in the order of date."""

    events: Sequence[Event] = ()
    consents: Sequence[Consent] = ()
    tickets: Sequence[Ticket] = ()
    looks: Sequence[Look] = ()
    # Kept apart from `events`, since nothing follows from them for the crop.
    afterwards: Sequence[Event] = ()

    def all(self, *kinds: EventKind) -> list[Event]:
        return [event for event in self.events if event.kind in kinds]

    def first(self, *kinds: EventKind) -> Event | None:
        return next(iter(self.all(*kinds)), None)

    @cached_property
    def ending(self) -> Event | None:
        return ending_among(self.events)

    @property
    def cleared_on(self) -> date | None:
        if self.ending and self.ending.kind in CLEARS_THE_FIELD:
            return self.ending.on
        return None

    @property
    def harvest_finished(self) -> Event | None:
        if self.ending and self.ending.kind is EventKind.HARVESTED:
            return self.ending
        return None

    @property
    def own_harvest(self) -> Event | None:
        """The end of harvest, if it is recorded of this acreage and not just its field or unit."""
        if not self.harvest_finished:
            return None
        finished = self.all(EventKind.HARVESTED)
        return next((event for event in finished if event.scope is Scope.OWN), None)

    @property
    def left_unharvested(self) -> bool:
        return bool(self.ending) and not self.harvest_finished

    @property
    def own_tickets(self) -> list[Ticket]:
        return [ticket for ticket in self.tickets if ticket.is_own]

    def consent_to(self, *acts: Act) -> date | None:
        """The day of the first consent to any of these."""
        return min((each.on for each in self.consents if each.act in acts), default=None)

    @property
    def is_released(self) -> bool:
        acted = any(act in RELEASES for act, _ in self.acts())
        # Consent is given for a field, and is of the parts of it that were appraised.
        return acted or bool(self.looks and self.consent_to(*RELEASES))

    def acts(self) -> Iterator[tuple[Act, Event]]:
        for event in self.events:
            if event.kind in ACTS and not _was_replanted(event, self.events):
                yield ACTS[event.kind], event

    def acts_without_consent(self) -> Iterator[tuple[Act, Event]]:
        for act, event in self.acts():
            if act in RELEASES:
                given = self.consent_to(*RELEASES)
            else:
                given = self.consent_to(act)
            if not given or given > event.on:
                yield act, event

    def disagreement(self) -> list[Event]:
        """Records of one and the same thing that give it different dates."""
        for kind in EventKind:
            if kind.recurs:
                continue
            same = self.all(kind)
            own = [event for event in same if not event.of_unit]
            if kind is EventKind.HARVESTED and own:
                # The unit's harvest may well go on after this field's.
                same = [event for event in same if not event.of_unit or event.on < own[-1].on]
            elif own:
                same = own
            if len({event.on for event in same}) > 1:
                return same
        return []
