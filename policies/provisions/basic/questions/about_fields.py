"""Questions about what was done with a field, and when."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ...wording import day, plural
from ..case import ClaimKind
from ..field import COVERED, NO_CONSENT, STILL_APPRAISABLE, Field, SignOfEnd
from ..season import first_direct_sale
from ..story import ENDS_INSURANCE, RELEASES, Act, Event, EventKind
from ..worksheet import Cited
from .claim_file import ClaimFile
from .options import happened, on_whole_field, whole_field_left_out
from .unknowns import Errand, Home, Keep, Need, Option, Unknown, on_line

END = "end"


def disagreements(file: ClaimFile) -> Iterator[Unknown]:
    is_indemnity = file.kind is ClaimKind.INDEMNITY
    for field in file.insured:
        events = field.story.disagreement()
        if events and (is_indemnity or events[0].kind is EventKind.REPLANTED):
            yield _disagreement(file, field, events)
    if is_indemnity:
        yield from _unit_harvested_after_its_fields(file)


def _unit_harvested_after_its_fields(file: ClaimFile) -> Iterator[Unknown]:
    """A unit's harvest cannot be completed later than that of every one of its fields."""
    endings = [field.story.ending for field in file.insured]
    if not all(ending and not ending.of_unit for ending in endings):
        return
    finished = [event for field in file.insured for event in field.story.all(EventKind.HARVESTED)]
    own = [event for event in finished if not event.of_unit]
    of_unit = [event for event in finished if event.of_unit]
    if not own or not of_unit:
        return
    last = max(own, key=lambda event: event.on)
    if last.on < of_unit[0].on:
        field = next(each for each in file.insured if last in each.story.events)
        yield _disagreement(file, field, [last, of_unit[0]])


def _disagreement(file: ClaimFile, field: Field, events: list[Event]) -> Unknown:
    records = tuple(event.record for event in events)
    days = sorted({event.on for event in events})
    what = file.event_labels.get(events[0].kind, events[0].kind.label)
    return Unknown(
        "two_dates",
        f"“{what}” is on file for {field.name} as both {' and '.join(map(day, days))}. "
        "Which is right?",
        "BP 11(b)",
        f"the earlier of the two dates on {field.name} is right",
        field,
        options=tuple(
            Option(when.isoformat(), day(when), Keep(Home.EVENT_DATE, "", when, records))
            for when in days
        ),
        need=Need.ALWAYS,
        stake=f"Deadlines run from it, and differ by {plural((days[-1] - days[0]).days, 'day')}.",
    )


def consents(file: ClaimFile) -> Iterator[Unknown]:
    for field in file.insured:
        if "floor" in field.findings:
            continue
        for act, event in field.unexcused_acts():
            yield _without_consent(file, field, act, event)


def _without_consent(file: ClaimFile, field: Field, act: Act, event: Event) -> Unknown:
    story = field.story
    lifted = on_line(field, floor=None)
    doubt = "with no written consent by that day. Was there none?"
    options = [Option("confirmed", "It was done without consent, and counts at its guarantee")]
    if (act, event) not in story.acts_without_consent():
        doubt = "before all of it had been appraised. Did the consent on file cover it?"
        options.append(Option(COVERED, "The consent covered all of it", trial=lifted))
    clause = "BP 14(d)(3)"
    if act is Act.SELL_OR_STORE:
        clause = file.sale_clause
        label = "There was no consent, but the crop could still be appraised"
        options.append(Option(STILL_APPRAISABLE, label, trial=lifted))
    elif story.tickets or story.first(EventKind.HARVESTED):
        options.append(happened(EventKind.HARVESTED, "It had been harvested before that, on"))
    is_replanted_since = any(each.on >= event.on for each in story.all(EventKind.REPLANTED))
    if act is Act.DESTROY and is_replanted_since:
        options.append(happened(EventKind.REPLANTED, "It was then replanted, on"))
    errands = [Errand.CONSENT]
    if field.is_whole:
        errands.append(Errand.DIVIDE)
    return Unknown(
        NO_CONSENT,
        f"{file.on_file(event, field)}, {doubt}",
        clause,
        f"there was no consent for {field.name}, so that it counts at its guarantee",
        field,
        options=tuple(options),
        errands=tuple(errands),
        basis=f"{act}-{event.on}",
        trials=(lifted,),
    )


def replanting(file: ClaimFile) -> Iterator[Unknown]:
    """Whether a field was replanted, once we consented to that.

    The consent is a finding that replanting was practical, and then the field is insured only if it
    was replanted.
    """
    for field in file.whole_fields:
        given = field.story.consent_to(Act.REPLANT)
        is_told = field.story.first(EventKind.REPLANTED) or "not_replanted" in field.findings
        if not given or is_told or not field.is_insured:
            continue
        bar = Cited("BP 9(d)", "it was not replanted")
        keep = Keep(Home.FINDING, "not_replanted", True)
        left_out = whole_field_left_out(file, field, bar)
        yield Unknown(
            "replanted",
            f"Consent to replant {field.name} was given on {day(given)}. Was it replanted?",
            bar.clause,
            f"{field.name} stays insured, replanted or not",
            field,
            options=(
                happened(EventKind.REPLANTED, "Yes, on"),
                Option("no", "No, though that was practical", keep, left_out),
                Option("impractical", "No: it turned out not to be practical"),
            ),
        )


def replanted_after_release(file: ClaimFile) -> Iterator[Unknown]:
    """Whether replanting was practical on a released field. The release suggests it was not."""
    for field in file.whole_fields:
        story = field.story
        replant = file.line(field).get("replant", {})
        replanted = story.first(EventKind.REPLANTED)
        released = story.consent_to(*RELEASES)
        is_told = story.consent_to(Act.REPLANT) or replant.get("not_practical")
        if is_told or not field.is_insured:
            continue
        if not replanted or not released or released > replanted.on:
            continue
        findings = {**field.findings.get("replant", {}), "not_practical": True}
        floored = on_whole_field(file, field, replant={**replant, "not_practical": True})
        yield Unknown(
            "not_practical",
            f"Field {field.id} was released on {day(released)}, and then replanted. Had we found "
            "replanting not to be practical? If so, it counts at no less than its first appraisal.",
            "BP 1, “replanted crop”",
            f"it was practical to replant {field.name}",
            field,
            options=(
                Option("yes", "Yes", Keep(Home.FINDING, "replant", findings), floored),
                Option("no", "No: it was practical"),
            ),
        )


def direct_sales(file: ClaimFile) -> Iterator[Unknown]:
    stories = [field.story for field in file.insured]
    is_sold = any(ticket.kind == "direct" for story in stories for ticket in story.tickets)
    is_planned = "direct_sale_start" in file.plans
    if is_sold and not is_planned and not first_direct_sale(stories):
        yield Unknown(
            "first_direct_sale",
            "When was the first direct sale? Notice of it was due 15 days ahead.",
            "BP 38",
            "no notice of direct marketing was missed",
            file.key,
            options=(happened(EventKind.SOLD_DIRECT, "On"),),
            need=Need.ALWAYS,
            stake="With no timely notice, the acreage may count at its guarantee.",
        )
    for field in file.whole_fields:
        sold = field.story.first(EventKind.SOLD_DIRECT) or any(
            ticket.kind == "direct" for ticket in field.story.tickets
        )
        is_suspect = field.is_insured and (sold or is_planned)
        if not is_suspect:
            continue
        bar = field.insurability.bar_if(direct_marketed=True)
        if not bar:
            continue
        keep = Keep(Home.ACREAGE, "direct_marketed", True)
        yield Unknown(
            "direct_marketed",
            f"There is direct marketing on file, and the county's terms do not allow it. Is it "
            f"true of {field.name} that {bar.text}?",
            bar.clause,
            f"direct marketing leaves {field.name} insured",
            field,
            options=(
                Option("yes", "Yes", keep, whole_field_left_out(file, field, bar)),
                Option("no", "No"),
            ),
        )


def soonest_end(fields: list[Field], *, dated_only: bool = False) -> date | None:
    """The soonest that insurance can have ended on them all, if that is before its known end."""
    known = []
    soonest = []
    for field in fields:
        ends = field.standing.ends
        if not ends:
            continue
        known.append(ends.date)
        sign = field.sign_of_end()
        if sign and (sign.is_dated or not dated_only):
            soonest.append(sign.on)
        else:
            soonest.append(ends.date)
    if soonest and max(soonest) < max(known):
        return max(soonest)
    return None


def ends_of_insurance(file: ClaimFile) -> Iterator[Unknown]:
    """When insurance ended on each field, where that moves the claim's deadline.

    A claim made late pays nothing, and its 60 days run from the last field's end.
    """
    soonest = soonest_end(file.insured)
    if not soonest:
        return
    last = max(field.standing.ends.date for field in file.insured if field.standing.ends)
    earliest = file.due_if_ended(soonest)
    latest = file.due_if_ended(last)
    if not earliest or not latest or earliest == latest or file.made_on > latest:
        return
    stake = f"The claim is due between {day(earliest)} and {day(latest)}."
    for field in file.insured:
        if sign := field.sign_of_end():
            unknown = end_of_insurance(file, field, sign)
            if file.made_on > earliest:
                yield replace(unknown, stake=f"{stake} Made late, it pays nothing.")
            else:
                yield replace(unknown, stake=stake, need=Need.NEVER)


def end_of_insurance(file: ClaimFile, field: Field, sign: SignOfEnd) -> Unknown:
    kinds = [sign.kind]
    if sign.kind is not EventKind.HARVESTED:
        kinds += [kind for kind in ENDS_INSURANCE if kind not in (sign.kind, EventKind.HARVESTED)]
    kinds.append(EventKind.STANDING)
    suggested_day = sign.on if sign.is_dated else None
    labels = file.event_labels
    return Unknown(
        END,
        f"When did insurance end on {field.name}? No end is recorded, but {sign.why}.",
        "BP 11(b) and 14(e)(3)",
        f"insurance on {field.name} ended late enough for the claim to be in time",
        field,
        options=tuple(happened(kind, f"{labels[kind]}, on") for kind in kinds if kind in labels),
        suggested=sign.kind.value,
        suggested_day=suggested_day,
        need=Need.ALWAYS,
    )
