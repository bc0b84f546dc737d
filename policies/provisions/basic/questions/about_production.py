"""Questions about which appraisals and harvests count."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ...wording import day, trimmed
from .. import appraising
from ..appraising import Fate
from ..case import Appraisal, LaterHarvest, Potential
from ..field import Field
from ..story import Event, EventKind, Look, Relation, Story, Visit
from .claim_file import ClaimFile
from .options import happened
from .unknowns import Changes, Errand, Home, Keep, Need, Option, Trial, Unknown, finding, on_line


def _record(look: Look) -> str:
    return f"appraisal-{look.record}"


def _described(file: ClaimFile, look: Look) -> str:
    return f"{file.quantity(look.per_acre)} an acre on {day(look.on)}"


def relations(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.insured:
        for look, _, earlier in appraising.counted(field):
            if earlier:
                yield _relation(file, field, look, earlier)


def _relation(file: ClaimFile, field: Field, look: Look, earlier: Look) -> Unknown:
    labels = {relation: relation.label for relation in Relation}
    assumed = Relation.LATER_LOOK
    assumes = f"the later look at {field.name} replaces the earlier"
    otherwise = Trial(lots={_record(look): {"appraisal": Appraisal.FIRST.value}})
    first = _described(file, earlier)
    second = _described(file, look)
    if look.kind == "uninsured":
        text = f"Loss to uninsured causes on {field.name} was appraised at {first} and at {second}."
        assumed = Relation.FURTHER
        assumes = f"both uninsured losses on {field.name} count"
        otherwise = Trial(lots={_record(earlier): {"per_acre": "0"}})
    elif look.kind == "appraised":
        text = (
            f"Of {field.name}, {trimmed(earlier.acres)} acres were appraised at {first}, and "
            f"{trimmed(look.acres)} acres at {second}."
        )
        labels[Relation.FURTHER] = "Other acres, which count beside the earlier ones"
    else:
        text = f"Field {field.id} was appraised at {first}, and as unmarketable at {second}."
    options = []
    for relation, label in labels.items():
        keep = Keep(Home.APPRAISAL, value=relation.value, records=(look.record,))
        trial = None if relation is assumed else otherwise
        options.append(Option(relation.value, label, keep, trial))
    return Unknown(
        "relation",
        f"{text} What is the second?",
        "BP 15(a)",
        assumes,
        _record(look),
        tuple(options),
        suggested=assumed.value,
    )


def later_harvests(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.insured:
        if appraising.is_left_to_findings(field):
            continue
        standing = appraising.standing_crop(field)
        in_doubt = [
            look for look in standing if appraising.fate(field, look) in appraising.IN_DOUBT
        ]
        for look in in_doubt:
            beside = [each for each in standing if each in in_doubt or each.cutting == look.cutting]
            yield _later_harvest(file, field, look, is_alone=beside == [look])


def _is_dated(field: Field) -> bool:
    own = field.story.own_tickets
    return bool(own) and all(ticket.dated for ticket in own)


def _ways_of_harvest(field: Field) -> list[LaterHarvest]:
    """The findings that the tickets' dates allow. A late ticket may be of an earlier harvest."""
    in_period = [LaterHarvest.IN_PERIOD, LaterHarvest.APPRAISAL_REQUIRED]
    after = [LaterHarvest.AFTER_PERIOD, LaterHarvest.AFTER_PERIOD_SOUND]
    ends = field.standing.ends
    dates = [ticket.dated for ticket in field.story.own_tickets]
    if not ends or not _is_dated(field):
        return in_period + after
    is_within = field.story.harvest_finished or max(filter(None, dates)) <= ends.date
    if is_within:
        return in_period
    return after + in_period


def _of_its_crop(field: Field, look: Look, *, harvested: bool) -> Changes:
    """Changes that mark an appraisal, and those that it replaced, as harvested later or not."""
    return {
        _record(each): {"harvested_later": harvested or None}
        for each in field.story.looks
        if (each.kind, each.subfield, each.cutting) == (look.kind, look.subfield, look.cutting)
    }


def _harvested(field: Field, look: Look, *, is_alone: bool) -> list[Option]:
    """The answers which say that the appraised crop was harvested.

    A finding is of the whole line, so it is offered only where there is one appraised crop.
    """
    set_aside = Trial(lots=_of_its_crop(field, look, harvested=True))
    if not is_alone:
        label = "Harvested within the insurance period: the harvest counts instead"
        return [Option(appraising.HARVEST_COUNTS, label, trial=set_aside)]
    if not field.story.own_tickets:
        label = "Harvested, and its production is in the records for several fields"
        pooled = finding(field, "later_harvest", LaterHarvest.IN_PERIOD, label)
        return [replace(pooled, trial=set_aside)]
    standing = _of_its_crop(field, look, harvested=False)
    return [
        replace(
            finding(field, "later_harvest", way),
            trial=Trial(lines={field.id: {"later_harvest": way.value}}, lots=standing),
        )
        for way in _ways_of_harvest(field)
    ]


def _later_harvest(file: ClaimFile, field: Field, look: Look, *, is_alone: bool) -> Unknown:
    is_assumed = appraising.fate(field, look) is Fate.PROBABLY_HARVESTED
    harvested = _harvested(field, look, is_alone=is_alone)
    both = Option(
        appraising.BOTH_COUNT,
        "Not harvested: the appraisal counts beside the harvest",
        trial=Trial(lots=_of_its_crop(field, look, harvested=False)),
    )
    which = field.id
    if look.subfield:
        which += f", {look.subfield}"
    if look.cutting:
        which += f", cutting {look.cutting}"
    counts = "instead of" if is_assumed else "beside"
    errands = []
    if field.is_whole and not is_alone:
        errands.append(Errand.DIVIDE)
    suggested = ""
    if is_assumed or _is_dated(field):
        suggested = harvested[0].value
    return Unknown(
        appraising.HARVESTED_LATER,
        f"Field {which} was appraised at {_described(file, look)}, and there is a harvest on file "
        "that may have come later. What became of the appraised crop?",
        "BP 15(b)",
        f"on field {which} the harvest counts {counts} the appraisal",
        field,
        (*harvested, both),
        errands=tuple(errands),
        basis=look.record,
        suggested=suggested,
    )


def unharvested(file: ClaimFile) -> Iterator[Unknown]:
    """A ticket does not account for a crop that the events leave in the field."""
    for field in file.insured:
        story = field.story
        if not story.tickets or file.has_floor(field):
            continue
        looks = [look for look in story.looks if look.kind != "uninsured"]
        if story.ending and story.left_unharvested:
            if not looks and story.ending.kind is not EventKind.DESTROYED:
                yield _not_appraised(file, field, story.ending)
        elif event := _last_seen_standing(story):
            since = [look for look in looks if look.on >= event.on]
            if all(look.visit is Visit.PRELIMINARY for look in since):
                yield _harvest_over(file, field, event)


def _last_seen_standing(story: Story) -> Event | None:
    if story.ending or story.first(EventKind.DISCONTINUED):
        return None
    last_ticket = max((each.dated for each in story.tickets if each.dated), default=date.min)
    standing = [event for event in story.all(EventKind.STANDING) if event.on >= last_ticket]
    if standing:
        return standing[-1]
    return story.first(EventKind.HARVEST_BEGUN)


def _not_appraised(file: ClaimFile, field: Field, ending: Event) -> Unknown:
    return Unknown(
        "not_appraised",
        f"{file.on_file(ending, field)}, and it has no appraisal. What was left in it? If "
        "nothing, record an appraisal of 0.",
        "BP 15(a)",
        f"nothing was left in {field.name}",
        field,
        errands=(Errand.APPRAISAL,),
        need=Need.IF_ANYTHING_IS_DUE,
    )


def _harvest_over(file: ClaimFile, field: Field, event: Event) -> Unknown:
    return Unknown(
        "harvest_over",
        f"{file.on_file(event, field)}, and no end of its harvest. Is the harvest over? What is "
        "left in the field counts too.",
        "BP 14(h) and 15(a)",
        f"nothing more will be harvested from {field.name}",
        field,
        options=(happened(EventKind.HARVESTED, "Yes: it was finished on"),),
        errands=(Errand.DEFER, Errand.APPRAISAL, Errand.PRODUCTION),
        need=Need.IF_ANYTHING_IS_DUE,
    )


def standing_crops(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.insured:
        looks = appraising.rests_on_a_first_look(field)
        if not looks or file.has_floor(field):
            continue
        label = "No: it will not be harvested, and the insured agrees to the appraisal"
        yield Unknown(
            "still_standing",
            f"Field {field.id} has only a preliminary appraisal, {_described(file, looks[0])}. Is "
            "the crop still being cared for? If so, its harvest or a final appraisal settles it.",
            "BP 14(h) and 15(b)",
            f"{field.name} will make what it was appraised at",
            field,
            options=(finding(field, "potential", Potential.AGREED, label),),
            errands=(Errand.DEFER, Errand.APPRAISAL, Errand.EVENT),
            need=Need.IF_ANYTHING_IS_DUE,
        )


def pooled_with_a_floor(file: ClaimFile) -> Iterator[Unknown]:
    """Whether a field with a floor has production in the records that name no field.

    Those records count beside the floor, so any of its crop in them would count twice.
    """
    for field in file.insured:
        story = field.story
        pooled = [ticket for ticket in story.tickets if not ticket.is_own]
        if (
            pooled
            and file.has_floor(field)
            and field.is_harvested_acreage
            and not story.own_tickets
        ):
            yield Unknown(
                "pooled",
                f"Field {field.id} counts at its guarantee, and the records for several fields "
                "count besides. Is any of its production in them? If so, give it a record of its "
                "own and lessen theirs, or it counts twice.",
                "BP 14(e)(4)(i)",
                f"none of the production of {field.name} is counted twice",
                field,
                options=(Option("no", "None of it is"),),
                errands=(Errand.PRODUCTION,),
                trials=(on_line(field, floor=None, breach=None),),
            )
