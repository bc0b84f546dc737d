"""Questions about a second crop on the same acreage (BP 15(e) to (i))."""

from collections.abc import Iterator
from datetime import date

from ...wording import day
from ..case import DOUBLE_CROPPED, ClaimKind, SecondCrop
from ..field import Field
from ..story import Event, EventKind
from .claim_file import ClaimFile
from .unknowns import Errand, Option, Unknown, finding


def second_crops(file: ClaimFile) -> Iterator[Unknown]:
    is_prevented = file.kind is ClaimKind.PREVENTED
    fields = file.prevented if is_prevented else file.insured
    for field in fields:
        recorded = field.findings.get("second_crop")
        planted = field.story.first(EventKind.SECOND_CROP)
        if recorded in DOUBLE_CROPPED and "double_cropping" not in file.case:
            yield _double_cropping(file, field)
        if is_prevented and planted:
            early = _planted_early(file, field, planted)
            if early:
                yield early
                continue
        if planted and recorded in (None, SecondCrop.NONE):
            text = f"A second crop was planted on {field.name} on {day(planted.on)}. Is it insured?"
        elif not recorded and is_prevented:
            text = f"Field {field.id} was never planted. Is a second crop planted on it?"
        elif not recorded and field.story.is_released:
            text = f"Field {field.id} was released. Is a second crop planted on it?"
        else:
            continue
        yield _second_crop(file, field, text)


def _second_crop(file: ClaimFile, field: Field, text: str) -> Unknown:
    clause = "BP 15(e)"
    answers = [SecondCrop.NOT_INSURED, SecondCrop.PENDING, SecondCrop.DOUBLE_CROPPED]
    if not field.story.first(EventKind.SECOND_CROP):
        answers.insert(0, SecondCrop.NONE)
    if file.kind is ClaimKind.PREVENTED:
        clause = "BP 15(f)"
        answers.append(SecondCrop.PLANTED_EARLY)
    errands = (Errand.DIVIDE,) if field.is_whole else ()
    return Unknown(
        "second_crop",
        text,
        clause,
        f"no second crop is insured on {field.name}",
        field,
        options=tuple(finding(field, "second_crop", answer) for answer in answers),
        errands=errands,
    )


def _planted_early(file: ClaimFile, field: Field, planted: Event) -> Unknown | None:
    last = date.fromisoformat(str(file.line(field).get("planting_ends", date.min)))
    is_told = field.findings.get("second_crop") == SecondCrop.PLANTED_EARLY
    if planted.on > last or is_told or field.answer("planted_early", planted.on):
        return None
    excused = "It was a cover crop that was not harvested, or gave no benefit"
    return Unknown(
        "planted_early",
        f"A second crop was planted on {field.name} on {day(planted.on)}, when the insured crop "
        f"could still be planted (until {day(last)}). Does that end its coverage?",
        "BP 15(f)(2)(i) and 17(f)(5)(i)",
        f"{field.name} keeps its prevented planting coverage",
        field,
        options=(
            finding(field, "second_crop", SecondCrop.PLANTED_EARLY, "Yes"),
            Option("excused", f"No. {excused}"),
        ),
        basis=planted.on,
        suggested=SecondCrop.PLANTED_EARLY.value,
    )


def _double_cropping(file: ClaimFile, field: Field) -> Unknown:
    label = "There are no such records, and the second crop is insured"
    return Unknown(
        "double_cropping",
        f"Field {field.id} is taken as double cropped. Full payment needs records of that in two "
        "of the last four years, and is limited to the acres that they show. What are they?",
        "BP 15(h) and (i)",
        f"records prove the double cropping of {field.name}",
        field,
        options=(finding(field, "second_crop", SecondCrop.PENDING, label),),
        errands=(Errand.DOUBLE_CROPPING,),
    )
