"""What a field's appraisals are to one another, and to its harvest (BP 15(b))."""

from collections.abc import Iterator
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from .case import Appraisal, LaterHarvest, Potential
from .field import Field
from .story import Look, Relation, Ticket, Visit

# The question whether an appraised crop was harvested later, and its answers for one appraisal.
HARVESTED_LATER = "harvested_later"
HARVEST_COUNTS = "harvest_counts"
BOTH_COUNT = "both_count"


class Counted(NamedTuple):
    look: Look
    stage: Appraisal
    # An earlier appraisal, if nobody has said whether this one replaces it or adds to it.
    in_doubt_beside: Look | None = None


def counted(field: Field) -> list[Counted]:
    """The appraisals that go into a case.

    Of several of the same crop, only the first and the last go in. The settlement chooses between
    those two.
    """
    series: dict[tuple[object, ...], list[Look]] = {}
    for look in sorted(field.story.looks, key=lambda look: look.occasion):
        if look.visit is not Visit.REPLANTING:
            subject = (look.subfield, look.cutting, look.visit is Visit.SAMPLES)
            series.setdefault(subject, []).append(look)
    chosen: list[Counted] = []
    for looks in series.values():
        chosen += _of_the_crop([look for look in looks if look.kind != "uninsured"], field.acres)
        chosen += _of_uninsured_loss([look for look in looks if look.kind == "uninsured"])
    return chosen


def _stage(look: Look) -> Appraisal:
    if look.visit is Visit.SAMPLES:
        return Appraisal.SAMPLES
    return Appraisal.FIRST


def _may_be_elsewhere(look: Look, earlier: Look, acres: Decimal) -> bool:
    """Whether two appraisals may be of different acres: unnamed, unequal, with room for both."""
    is_told = look.subfield or look.relation or look.visit is Visit.REAPPRAISAL
    return not is_told and look.acres != earlier.acres and look.acres + earlier.acres <= acres


def _of_the_crop(looks: list[Look], acres: Decimal) -> Iterator[Counted]:
    """Of one crop's appraisals, in order of time, those that go into a case."""
    sound = [look for look in looks if look.kind == "appraised"]
    spoiled = [look for look in looks if look.kind != "appraised"][-1:]
    if looks and looks[0].visit is Visit.SAMPLES:
        yield from (Counted(look, Appraisal.SAMPLES) for look in sound[-1:] + spoiled)
        return
    spoiled_since = sound and spoiled and spoiled[0].occasion > sound[-1].occasion
    if spoiled_since and spoiled[0].relation is not Relation.FURTHER:
        yield Counted(sound[0], Appraisal.FIRST)
        if spoiled[0].relation or spoiled[0].visit is Visit.REAPPRAISAL:
            yield Counted(spoiled[0], Appraisal.REAPPRAISAL)
        else:
            yield Counted(spoiled[0], Appraisal.REAPPRAISAL, in_doubt_beside=sound[-1])
        return
    if len(sound) > 1:
        *_, earlier, last = sound
        yield Counted(sound[0], Appraisal.FIRST)
        if _may_be_elsewhere(last, earlier, acres):
            yield Counted(last, Appraisal.REAPPRAISAL, in_doubt_beside=earlier)
        else:
            yield Counted(last, Appraisal.REAPPRAISAL)
    elif sound and sound[0].visit is Visit.REAPPRAISAL:
        yield Counted(sound[0], Appraisal.REAPPRAISAL)
    elif sound:
        yield Counted(sound[0], Appraisal.FIRST)
    yield from (Counted(look, Appraisal.FIRST) for look in spoiled)


def _of_uninsured_loss(looks: list[Look]) -> list[Counted]:
    """Losses to uninsured causes add up, unless one is marked as a later look at the same loss."""
    standing: list[Counted] = []
    for look in looks:
        if look.relation is Relation.LATER_LOOK:
            standing = []
        earlier = None
        if standing and not look.relation:
            earlier = standing[-1].look
        standing.append(Counted(look, _stage(look), earlier))
    return standing


def standing_crop(field: Field) -> list[Look]:
    """The latest appraisal of each crop on the field, where it found something."""
    return [look for look in latest_looks(field) if look.per_acre]


def latest_looks(field: Field) -> list[Look]:
    latest = {
        (each.look.subfield, each.look.cutting): each.look
        for each in counted(field)
        if each.look.kind == "appraised" or each.stage is Appraisal.REAPPRAISAL
    }
    return [look for look in latest.values() if look.kind == "appraised"]


class Fate(Enum):
    """What became of an appraised crop, by the records alone."""

    NOT_HARVESTED = auto()
    HARVESTED = auto()
    PROBABLY_HARVESTED = auto()
    PERHAPS_HARVESTED = auto()


IN_DOUBT = (Fate.PROBABLY_HARVESTED, Fate.PERHAPS_HARVESTED)


def later_tickets(field: Field, look: Look) -> list[Ticket]:
    """The tickets that may be of a harvest of the appraised crop.

    A final appraisal that was made once the tickets were in is of what the harvest left.
    """

    def may_be_later(ticket: Ticket) -> bool:
        if look.visit is Visit.PRELIMINARY:
            return not ticket.dated or ticket.dated >= look.on
        return (ticket.dated or ticket.entered) > look.on

    def may_be_the_same_cutting(ticket: Ticket) -> bool:
        return ticket.cutting == look.cutting or not (ticket.cutting and look.cutting)

    story = field.story
    tickets = story.own_tickets if story.left_unharvested else story.tickets
    return [each for each in tickets if may_be_later(each) and may_be_the_same_cutting(each)]


def fate(field: Field, look: Look) -> Fate:
    story = field.story
    tickets = later_tickets(field, look)
    if not tickets:
        return Fate.NOT_HARVESTED
    if look.visit is not Visit.PRELIMINARY or story.left_unharvested or story.is_released:
        return Fate.PERHAPS_HARVESTED
    end = field.standing.calendar_end
    if end and any(ticket.dated and ticket.dated > end.date for ticket in tickets):
        return Fate.PERHAPS_HARVESTED
    is_own = story.harvest_finished or any(ticket.is_own for ticket in tickets)
    is_same_cutting = any(ticket.cutting == look.cutting for ticket in tickets)
    is_of_it_all = look.acres >= field.acres and is_same_cutting
    # Before a direct sale the appraisal is required, and a lower harvest may not replace it.
    is_required = any(ticket.kind == "direct" for ticket in tickets)
    is_sure = is_own and is_of_it_all and not is_required and "potential" not in field.findings
    if is_sure:
        return Fate.HARVESTED
    return Fate.PROBABLY_HARVESTED


def is_left_to_findings(field: Field) -> bool:
    """Whether a finding already says which of the appraisal and the harvest counts."""
    harvest_decides = (Potential.CARE_CONTINUED, Potential.SAMPLES_KEPT)
    return "later_harvest" in field.findings or field.findings.get("potential") in harvest_decides


def went_into_the_pool(field: Field) -> bool:
    """Whether the field was found to be harvested later, into records that name no field."""
    was_harvested = field.findings.get("later_harvest") == LaterHarvest.IN_PERIOD
    return was_harvested and bool(field.story.tickets) and not field.story.own_tickets


def _gives_way(field: Field, look: Look) -> bool:
    """Whether the harvest counts in place of this appraisal."""
    became = fate(field, look)
    if became in IN_DOUBT:
        answer = field.answer(HARVESTED_LATER, look.record)
        if answer:
            return answer == HARVEST_COUNTS
    return became in (Fate.HARVESTED, Fate.PROBABLY_HARVESTED)


def superseded_by_harvest(field: Field) -> list[Look]:
    """The appraisals that the harvest replaces, with the earlier ones of the same crops."""
    if went_into_the_pool(field):
        latest = standing_crop(field)
    elif is_left_to_findings(field):
        return []
    else:
        latest = [look for look in standing_crop(field) if _gives_way(field, look)]
    crops = {(look.subfield, look.cutting) for look in latest}
    sound = [look for look in field.story.looks if look.kind == "appraised"]
    return [look for look in sound if (look.subfield, look.cutting) in crops]


def rests_on_a_first_look(field: Field) -> list[Look]:
    """Preliminary appraisals of a crop that, for all that is on file, is still being cared for."""
    story = field.story
    if story.left_unharvested or story.is_released or "potential" in field.findings:
        return []
    return [
        look
        for look in standing_crop(field)
        if look.visit is Visit.PRELIMINARY and fate(field, look) is Fate.NOT_HARVESTED
    ]
