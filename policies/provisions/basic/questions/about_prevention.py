"""Questions about acreage that was prevented from being planted (BP 17)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from dateutil.relativedelta import relativedelta

from ...wording import day, trimmed
from ..causes import NEEDING_PROOF
from ..damage import Damage
from ..facts import YesNo
from ..field import Field
from ..history import BAR_CLAUSES, bar_label
from .claim_file import ClaimFile
from .options import cause_began, cause_key, on_whole_field
from .unknowns import Errand, Home, Keep, Option, Trial, Typed, Unknown


def unknowns(file: ClaimFile) -> Iterator[Unknown]:
    fields = [field for field in file.claimed_fields if not field.standing.bars]
    if not fields:
        return
    insured = [damage for damage in file.damages if not file.exclusion(damage)]
    for damage in insured:
        yield from _period(file, damage, fields)
    for field in fields:
        yield from _proof(file, field, insured)
        yield from _bars(file, field)
    yield from _lenders(file)


def _days(file: ClaimFile, fields: list[Field], name: str) -> list[date]:
    """The dates that the fields' lines have under one key of the case."""
    days = [file.line(field).get(name) for field in fields]
    return [date.fromisoformat(str(each)) for each in days if each]


def _period(file: ClaimFile, damage: Damage, fields: list[Field]) -> Iterator[Unknown]:
    closing = max(_days(file, fields, "sales_closing"), default=None)
    if not closing:
        return
    a_year_before = closing - relativedelta(years=1)
    last_year = max(_days(file, fields, "last_sales_closing"), default=a_year_before)
    ends = min(_days(file, fields, "planting_ends"), default=date.max)
    continuous = file.case.get("continuous")
    begins = closing if continuous == YesNo.NO else last_year
    if not damage.began:
        yield _undated(file, damage, begins)
    elif last_year <= damage.began < closing:
        if not file.is_continuity_stated and continuous != YesNo.YES:
            yield _continuity(file, damage, closing, is_new=continuous == YesNo.NO)
    elif not last_year <= damage.began <= ends:
        yield _outside(file, damage, begins, ends)


def _with_first_day(file: ClaimFile, damage: Damage, began: date) -> Trial:
    supposed = replace(damage, began=began, ended=None).keys(file.fields, file.damages)
    return Trial(causes={file.damages.index(damage): supposed})


def _undated(file: ClaimFile, damage: Damage, begins: date) -> Unknown:
    return Unknown(
        "cause_date",
        f"{damage.name}: when did it begin? It is insured only from {day(begins)} on.",
        "BP 17(a)(1)",
        f"the {damage.name.lower()} began while prevented planting was insured",
        cause_key(damage),
        options=(cause_began(damage, "On"),),
        errands=(Errand.CAUSES,),
        trials=(_with_first_day(file, damage, begins - relativedelta(days=1)),),
    )


def _continuity(file: ClaimFile, damage: Damage, closing: date, *, is_new: bool) -> Unknown:
    assert damage.began
    labels = {
        YesNo.YES: "Yes, with us or with another insurer",
        YesNo.NO: "No: this is the policy's first year",
    }
    if is_new:
        assumes = "the policy is new this year"
        suggested = YesNo.NO.value
    else:
        assumes = "the policy is continuous"
        suggested = ""
    return Unknown(
        "continuous",
        f"{damage.name} is dated {day(damage.began)}, before sales closing on {day(closing)}. "
        "Was the crop insured without a break since last year's sales closing?",
        "BP 17(a)(1)",
        assumes,
        file.key,
        options=tuple(
            Option(
                answer.value,
                label,
                Keep(Home.POLICY, "continuous", answer.value),
                Trial(whole={"continuous": answer.value}),
            )
            for answer, label in labels.items()
        ),
        errands=(Errand.CAUSES,),
        suggested=suggested,
    )


def _outside(file: ClaimFile, damage: Damage, begins: date, ends: date) -> Unknown:
    assert damage.began
    if damage.began < begins:
        why = f"coverage began on {day(begins)}"
    else:
        why = f"planting ended on {day(ends)}"
    return Unknown(
        "outside_period",
        f"{damage.name} is dated {day(damage.began)}, but {why}. Did it come outside the period "
        "in which prevented planting is insured?",
        "BP 17(a)(1)",
        f"the {damage.name.lower()} came outside that period",
        cause_key(damage),
        options=(
            Option("confirmed", "Yes: it is uninsured"),
            cause_began(damage, "No: it began on"),
        ),
        errands=(Errand.CAUSES,),
        basis=damage.began,
        trials=(_with_first_day(file, damage, begins),),
    )


def _proof(file: ClaimFile, field: Field, insured: list[Damage]) -> Iterator[Unknown]:
    line = file.line(field)
    if "proof" in line or "unproved" in line:
        return
    needing = [damage.name for damage in insured if damage.code in NEEDING_PROOF]
    if needing:
        errands = () if field.insurability.setting.irrigated else (Errand.WEATHER,)
        unproved = on_whole_field(file, field, unproved=True)
        yield Unknown(
            "proof",
            f"{needing[0]} prevents planting only with proof, from those who record the weather "
            f"or the water. What proves it for {field.name}?",
            "BP 17(d)(1)",
            f"the {needing[0].lower()} is proved for {field.name}",
            field,
            options=(
                Option("proved", "This", Keep(Home.DETERMINATION, "proof"), typed=Typed.TEXT),
                Option("none", "Nothing", Keep(Home.DETERMINATION, "unproved", True), unproved),
            ),
            errands=errands,
        )


def bars_to_ask(field: Field) -> list[str]:
    """The bars that can apply to a field. One of them is only for irrigated acreage."""
    is_irrigated = field.insurability.setting.irrigated
    return [name for name in BAR_CLAUSES if is_irrigated or name != "no_irrigation"]


def _bars(file: ClaimFile, field: Field) -> Iterator[Unknown]:
    answered = field.insurability.planting.answers.get("bars", {})
    blank = [name for name in bars_to_ask(field) if name not in answered]
    if not blank:
        return
    none = Keep(Home.DETERMINATION, "bars", {**answered, **dict.fromkeys(blank, "0")})
    most_acres = max(each.acres for each in file.fields)
    all_of_it = on_whole_field(file, field, bars={blank[0]: str(most_acres)})
    yield Unknown(
        "bars",
        f"Is any of {field.name} barred from prevented planting in one of these ways?",
        "BP 17(d)(2) and (f)",
        f"nothing more bars any of {field.name}",
        field,
        options=(Option("none", "None of it is", none),),
        errands=(Errand.PREVENTED,),
        trials=(all_of_it,),
        points=tuple(bar_label(name) for name in blank),
    )


def _lenders(file: ClaimFile) -> Iterator[Unknown]:
    if not file.sheet or not file.sheet.ineligible_acres or "lenders" in file.case:
        return
    short = file.sheet.ineligible_acres
    ample = {"crop": "another crop", "acres": "1000000", "payment_per_acre": "1000000"}
    yield Unknown(
        "lenders",
        f"The crop's own eligible acres fall {trimmed(short)} short. Do we insure another crop of "
        "the insured's in this county that has eligible acres left?",
        "BP 17(h)",
        "no other crop has eligible acres to lend",
        file.key,
        options=(Option("none", "No"),),
        errands=(Errand.PREVENTED,),
        trials=(Trial(whole={"lenders": [ample]}),),
    )
