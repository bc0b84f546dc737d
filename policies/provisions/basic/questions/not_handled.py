"""Rules that Windrow does not work out. Where the file has a sign of one, a person is asked."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ..case import ClaimKind
from ..causes import Peril
from ..conditions import Effect
from ..field import Field
from .claim_file import ClaimFile
from .unknowns import Errand, Need, Option, Unknown

HAIL = "21"
MYCOTOXIN = "82"


class Sign(NamedTuple):
    name: str
    clause: str
    # What the file shows, and the rule that it points to.
    text: str
    field: Field | None = None
    # False for a rule that can only take away.
    can_raise: bool = False


def ask(file: ClaimFile, sign: Sign) -> Unknown:
    options = [Option("no", "It does not change this claim")]
    is_adjusted = "adjustments" in file.case
    if is_adjusted:
        options.append(Option("adjusted", "It does, and the adjustment on the claim is for it"))
    need = Need.ALWAYS if sign.can_raise else Need.IF_ANYTHING_IS_PAID
    return Unknown(
        f"unhandled_{sign.name}",
        f"{sign.text} Windrow does not work that out. Does it change this claim?",
        sign.clause,
        "no rule that Windrow leaves out changes the amount",
        sign.field or file.key,
        options=tuple(options),
        errands=(Errand.ADJUSTMENT,),
        need=need,
        stake="If it does, the claim needs a reasoned adjustment.",
    )


def signs(file: ClaimFile) -> Iterator[Sign]:
    if "whole_farm_unit" in file.case:
        text = "The crop is part of a whole-farm unit, whose crops are settled together."
        yield Sign("whole_farm", "BP 34(a)(3)", text)
    if file.kind is not ClaimKind.PREVENTED:
        yield from _of_causes(file)
    for field in file.claimed_fields:
        if not field.standing.bars and "uninsurable" not in file.line(field):
            yield from _of_the_land(field)
            yield from _of_the_premium(file, field)


def _of_causes(file: ClaimFile) -> Iterator[Sign]:
    codes = {damage.code for damage in file.damages}
    is_fire = any(damage.peril is Peril.FIRE for damage in file.damages)
    if "hail_and_fire_excluded" in file.case and (is_fire or HAIL in codes):
        text = "Hail and fire are excluded, and their damage is appraised as that form says."
        yield Sign("hail_and_fire", "BP 15(c)", text)
    elif is_fire and file.kind is ClaimKind.INDEMNITY:
        text = "If other insurance covers the fire, we owe only the loss beyond what it pays."
        yield Sign("other_insurance", "BP 22(b)", text)
    if MYCOTOXIN in codes:
        text = "A crop that an agency orders destroyed must be destroyed before it is paid for."
        yield Sign("ordered_destroyed", "BP 15(j)", text, can_raise=True)


def _of_the_land(field: Field) -> Iterator[Sign]:
    insurability = field.insurability
    name = f"Field {field.id}"
    if insurability.answers.new_breaking:
        text = (
            f"{name} is newly broken or native sod, which may be uninsurable or insured for less."
        )
        yield Sign("new_breaking", "BP 9", text, field)
    if insurability.answers.high_risk:
        text = f"{name} is high-risk land, which may be excluded or insured at another level."
        yield Sign("high_risk", "BP 3(b)(2)(ii)", text, field)
    for condition in insurability.conditions_in_force:
        if condition.effect is Effect.ADJUSTMENT:
            clause, words = condition.cited
            yield Sign(
                f"county_{condition.name}", clause, f"{name}: {words}.", field, can_raise=True
            )


def _of_the_premium(file: ClaimFile, field: Field) -> Iterator[Sign]:
    """A premium that may exceed the liability. Only a sign, since Windrow knows no subsidy."""
    line = file.line(field)
    terms = {name: str(value) for name, value in file.case["types"][line["type"]].items()}
    is_reduced = line.keys() & {"prevented", "planting_was_prevented", "planting_unfinished"}
    if not is_reduced or not {"premium_rate", "prevented_percent"} <= terms.keys():
        return
    rate = Decimal(terms["premium_rate"]) * Decimal(terms.get("premium_factor", 1))
    if rate > Decimal(terms["prevented_percent"]):
        text = f"The premium on {field.name} may exceed its liability, which ends its coverage."
        yield Sign("premium", "BP 16(c) and 17(c)", text, field)
