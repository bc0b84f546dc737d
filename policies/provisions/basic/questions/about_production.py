"""Questions about which appraisals and harvests count."""

from collections.abc import Iterator
from dataclasses import replace

from ...wording import day
from .. import appraising
from ..appraising import Fate
from ..case import Appraisal, LaterHarvest, Potential
from ..field import Field
from ..story import Look, Relation
from .claim_file import ClaimFile
from .unknowns import Errand, Home, Keep, Need, Option, Trial, Unknown, finding, on_line


def _record(look: Look) -> str:
    return f"appraisal-{look.record}"


def _described(file: ClaimFile, look: Look) -> str:
    return f"{file.quantity(look.per_acre)} an acre on {day(look.on)}"


def relations(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.insured:
        for look, _, earlier in appraising.counted(field.story.looks):
            if earlier:
                yield _relation(file, field, look, earlier)


def _relation(file: ClaimFile, field: Field, look: Look, earlier: Look) -> Unknown:
    if look.kind == "uninsured":
        text = (
            f"Loss to uninsured causes on {field.name} was appraised at "
            f"{_described(file, earlier)} and at {_described(file, look)}. What is the second?"
        )
        assumed, assumes = Relation.FURTHER, f"both uninsured losses on {field.name} count"
        otherwise = Trial(lots={_record(earlier): {"per_acre": "0"}})
    else:
        text = (
            f"Field {field.id} was appraised at {_described(file, earlier)}, and as unmarketable "
            f"at {_described(file, look)}. What is the second?"
        )
        assumed, assumes = (
            Relation.LATER_LOOK,
            f"the later look at {field.name} replaces the earlier",
        )
        otherwise = Trial(lots={_record(look): {"appraisal": Appraisal.FIRST.value}})
    options = tuple(
        Option(
            relation.value,
            relation.label,
            Keep(Home.APPRAISAL, value=relation.value, records=(look.record,)),
            None if relation is assumed else otherwise,
        )
        for relation in Relation
    )
    return Unknown(
        "relation", text, "BP 15(a)", assumes, _record(look), options, suggested=assumed.value
    )


def later_harvests(file: ClaimFile) -> Iterator[Unknown]:
    in_doubt = (Fate.PROBABLY_HARVESTED, Fate.PERHAPS_HARVESTED)
    for field in file.insured:
        if appraising.is_left_to_findings(field):
            continue
        looks = [
            e for e in appraising.standing_crop(field) if appraising.fate(field, e) in in_doubt
        ]
        if looks:
            yield _later_harvest(file, field, looks)


def _is_dated(field: Field) -> bool:
    own = field.story.own_tickets
    return bool(own) and all(ticket.dated for ticket in own)


def _ways_of_harvest(field: Field) -> list[LaterHarvest]:
    """Those that the tickets' dates leave open. A late ticket may be of an earlier harvest."""
    in_period = [LaterHarvest.IN_PERIOD, LaterHarvest.APPRAISAL_REQUIRED]
    after = [LaterHarvest.AFTER_PERIOD, LaterHarvest.AFTER_PERIOD_SOUND]
    ends, dates = field.standing.ends, [ticket.dated for ticket in field.story.own_tickets]
    if not ends or not _is_dated(field):
        return in_period + after
    is_within = field.story.harvest_finished or max(filter(None, dates)) <= ends.date
    return in_period if is_within else after + in_period


def _later_harvest(file: ClaimFile, field: Field, looks: list[Look]) -> Unknown:
    is_assumed = any(appraising.fate(field, each) is Fate.PROBABLY_HARVESTED for each in looks)
    sound = [look for look in field.story.looks if look.kind == "appraised"]
    standing = {_record(look): {"harvested_later": None} for look in sound}
    if field.story.own_tickets:
        options = [
            replace(
                finding(field, "later_harvest", each),
                trial=Trial(lines={field.id: {"later_harvest": each.value}}, lots=standing),
            )
            for each in _ways_of_harvest(field)
        ]
    else:
        pooled = Trial(lots={_record(look): {"harvested_later": True} for look in sound})
        label = "Harvested, and its production is in the records for several fields"
        options = [
            replace(finding(field, "later_harvest", LaterHarvest.IN_PERIOD, label), trial=pooled)
        ]
    label = "Not harvested: the appraisal counts beside the harvest"
    options.append(Option(appraising.BOTH_COUNT, label, trial=Trial(lots=standing)))
    counts = "instead of" if is_assumed else "beside"
    return Unknown(
        appraising.HARVESTED_LATER,
        f"Field {field.id} was appraised at {_described(file, looks[0])}, and there is a harvest "
        "on file that may have come later. What became of the appraised crop?",
        "BP 15(b)",
        f"on {field.name} the harvest counts {counts} the appraisal",
        field,
        tuple(options),
        suggested=options[0].value if is_assumed or _is_dated(field) else "",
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
    """What names no field counts beside a floor, so it must hold none of that field's crop."""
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
