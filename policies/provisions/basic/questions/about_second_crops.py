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
    for field in file.prevented if is_prevented else file.insured:
        stated = field.findings.get("second_crop")
        planted = field.story.first(EventKind.SECOND_CROP)
        if stated in DOUBLE_CROPPED and "double_cropping" not in file.case:
            yield _double_cropping(file, field)
        if is_prevented and planted and (early := _planted_early(file, field, planted)):
            yield early
            continue
        if planted and stated in (None, SecondCrop.NONE):
            text = f"A second crop was planted on {field.name} on {day(planted.on)}. Is it insured?"
        elif not stated and (is_prevented or field.story.is_released):
            was = "never planted" if is_prevented else "released"
            text = f"Field {field.id} was {was}. Is a second crop planted on it?"
        else:
            continue
        answers = [] if planted else [SecondCrop.NONE]
        answers += [SecondCrop.NOT_INSURED, SecondCrop.PENDING, SecondCrop.DOUBLE_CROPPED]
        answers += [SecondCrop.PLANTED_EARLY] if is_prevented else []
        yield Unknown(
            "second_crop",
            text,
            "BP 15(f)" if is_prevented else "BP 15(e)",
            f"no second crop is insured on {field.name}",
            field,
            options=tuple(finding(field, "second_crop", answer) for answer in answers),
            errands=(Errand.DIVIDE,) if field.key == field.whole_key else (),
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
