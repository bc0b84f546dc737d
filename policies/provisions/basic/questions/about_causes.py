"""Questions about what caused the loss, and when."""

from collections.abc import Iterator
from dataclasses import replace

from ...wording import day
from ..case import Floor
from ..causes import Peril
from ..damage import AT_ANY_TIME, Damage
from ..field import Field
from ..insurability import Moment
from .claim_file import ClaimFile
from .options import cause_began, cause_key
from .unknowns import Errand, Home, Keep, Need, Option, Trial, Unknown


def _as(file: ClaimFile, damage: Damage, **changes: object) -> Trial:
    """A trial in which a cause of loss has these changes."""
    supposed = replace(damage, **changes)  # type: ignore[arg-type]
    others = [each for each in file.damages if each != damage]
    return Trial(causes={file.damages.index(damage): supposed.keys(file.fields, others)})


def _take_back(ends: list[Moment]) -> list[Option]:
    """The answer that undoes a final adjustment, if one is what ended insurance."""
    if not any(end.is_final_adjustment for end in ends):
        return []
    label = "That adjustment was not final: the crop was still growing, and cover went on"
    return [Option("not_final", label, Keep(Home.FINAL_ADJUSTMENT))]


def periods(file: ClaimFile) -> Iterator[Unknown]:
    """Whether each insured cause came while the crop was insured."""
    for damage in file.damages:
        fields = damage.named(file.insured)
        if not fields or damage.peril in AT_ANY_TIME or file.exclusion(damage):
            continue
        if damage.began:
            yield from _outside_the_period(file, damage, fields)
        else:
            yield from _undated(file, damage, fields)


def _undated(file: ClaimFile, damage: Damage, fields: list[Field]) -> Iterator[Unknown]:
    """Ask for a cause's date where it may matter. Discovery says only that it had come by then."""
    latest = damage.discovered or file.known_by
    # What lasts for weeks and shows in the yield was at work while the crop stood.
    exposed = [field for field in fields if not (damage.lasts and field.story.cleared_on)]
    known_ends = [field.standing.ends for field in exposed]
    ends = [end for end in known_ends if end and end.date < latest]
    if ends:
        first = min(ends, key=lambda end: end.date)
        if damage.discovered:
            opening = f"It was discovered on {day(latest)}, and"
        else:
            opening = "It has no date, and"
        text = f"{opening} insurance had ended on {day(first.date)} ({first.event.lower()})."
    elif not damage.met(fields):
        text = f"It was discovered on {day(latest)}, before the crop was planted."
    else:
        return
    verb = "begin" if damage.lasts else "occur"
    yield Unknown(
        "cause_date",
        f"{damage.name}: when did it {verb}? {text}",
        file.cause_clauses.section,
        f"the {damage.name.lower()} came while the crop was insured",
        cause_key(damage),
        options=(cause_began(damage, "On"), *_take_back(ends)),
        errands=(Errand.CAUSES,),
        trials=(_as(file, damage, began=latest),),
    )


def _outside_the_period(file: ClaimFile, damage: Damage, fields: list[Field]) -> Iterator[Unknown]:
    assert damage.began
    ends = []
    reasons = []
    for field in damage.met(fields) or fields:
        begins = field.standing.begins
        end = field.standing.ends
        if end and damage.began > end.date:
            ends.append(end)
            reasons.append(f"ended on {field.name} on {day(end.date)} ({end.event.lower()})")
        elif begins and damage.over_by and damage.over_by < begins.date:
            reasons.append(f"began on {field.name} on {day(begins.date)} ({begins.event.lower()})")
    if not reasons:
        return
    insured = _as(file, damage, began=None, ended=None, discovered=None)
    verb = "began" if damage.lasts else "occurred"
    yield Unknown(
        "outside_period",
        f"{damage.name} is dated {day(damage.began)}, but insurance {'; and '.join(reasons)}. "
        "Did it come outside the insurance period?",
        file.cause_clauses.section,
        f"the {damage.name.lower()} came outside the insurance period",
        cause_key(damage),
        options=(
            Option("confirmed", "Yes: its damage there is uninsured"),
            cause_began(damage, f"No: it {verb} on"),
            *(replace(option, trial=insured) for option in _take_back(ends)),
        ),
        errands=(Errand.CAUSES,),
        basis=f"{damage.began}-{len(reasons)}",
        trials=(insured,),
    )


def irrigation(file: ClaimFile) -> Iterator[Unknown]:
    for damage in file.damages:
        if damage.peril is not Peril.IRRIGATION or file.exclusion(damage):
            continue
        dry = [
            field for field in damage.met(file.insured) if not field.insurability.setting.irrigated
        ]
        if dry:
            floors = Trial(
                lines={field.id: {"floor": Floor.UNINSURED_CAUSE.value} for field in dry}
            )
            names = ", ".join(field.id for field in dry)
            yield Unknown(
                "irrigation",
                f"{damage.name} is given as a cause on field {names}, which is not insured under "
                "an irrigated practice. Is that the right cause, and the right field?",
                "BP 9(b) and 12",
                f"the {damage.name.lower()} is an insured cause on field {names}",
                cause_key(damage),
                options=(
                    Option("irrigated", "Yes: it is irrigated, whatever its practice is called"),
                ),
                errands=(Errand.CAUSES, Errand.POLICY),
                trials=(floors,),
            )


def only_uninsured(file: ClaimFile) -> Iterator[Unknown]:
    """Ask before a field is taken to be damaged solely by uninsured causes.

    An uninsured cause that names no field must not put a floor on one merely because the dates of
    the insured causes miss it.
    """
    if all(file.exclusion(damage) for damage in file.damages):
        return
    for field in file.insured:
        met = file.damages_to(field)
        if not met or not all(file.exclusion(each) and not each.fields for each in met):
            continue
        spared = {
            file.damages.index(each): {
                **each.keys(file.fields, file.damages),
                "lines": [other.id for other in each.met(file.fields) if other is not field],
            }
            for each in met
        }
        yield Unknown(
            "only_uninsured",
            f"No insured cause met {field.name}. Was it damaged solely by this: "
            f"{', '.join(each.name.lower() for each in met)}?",
            "BP 12",
            f"{field.name} was damaged solely by uninsured causes",
            field,
            options=(Option("confirmed", "Yes"),),
            errands=(Errand.CAUSES,),
            basis="-".join(each.code for each in met),
            trials=(Trial(causes=spared),),  # type: ignore[arg-type]
        )


def revenue_only(file: ClaimFile) -> Iterator[Unknown]:
    sheet = file.sheet
    only_price = bool(file.damages) and all(each.peril is Peril.PRICE for each in file.damages)
    if only_price and sheet and not sheet.open_questions and sheet.shortfall > 0:
        yield Unknown(
            "revenue_only",
            f"Production is {file.quantity(sheet.shortfall)} under the guarantee, but the only "
            "cause on file is the price. What damaged the crop? A loss of production needs its own "
            "notice and cause.",
            "BP 14(b)(1) and (2)",
            "an insured cause, reported in time, damaged the crop",
            file.key,
            errands=(Errand.NOTICE, Errand.CAUSES),
            need=Need.IF_ANYTHING_IS_DUE,
        )


def uninsured_seen(file: ClaimFile) -> Iterator[Unknown]:
    is_appraised = any(lot["kind"] == "uninsured" for lot in file.case["production"])
    if is_appraised or any(file.exclusion(damage) for damage in file.damages):
        return
    for inspection, seen in file.uninsured_seen.items():
        yield Unknown(
            "uninsured_seen",
            f"Under uninsured causes, an inspection noted “{seen}”. Did that cost any production?",
            "BP 12",
            "the uninsured causes that were seen cost no production",
            f"inspection{inspection}",
            options=(Option("no", "No"),),
            errands=(Errand.APPRAISAL,),
            need=Need.IF_ANYTHING_IS_DUE,
        )
