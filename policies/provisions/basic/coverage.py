"""What a unit is insured for before any loss: guarantee, liability and premium."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ..wording import dollars, figure, percent
from .acreage import insured_acreage
from .case import SecondCrop
from .consistency import check_case
from .indemnity import SECOND_CROP_PART
from .numbers import cents
from .rules import AnyAcreage, AnyRules
from .worksheet import Cited, Part


@dataclass(frozen=True)
class LineCoverage:
    id: str
    acres: Decimal
    per_acre: str
    liability: Decimal
    premium: Decimal | None


class Coverage(NamedTuple):
    lines: list[LineCoverage]
    left_out: dict[str, Cited]


def summarize(rules: AnyRules) -> Coverage:
    check_case(rules)
    lines = [
        LineCoverage(
            id=acreage.id,
            acres=acreage.payable_acres,
            per_acre=rules.shown_per_acre(acreage.per_acre),
            liability=cents(
                rules.insured_per_acre(acreage, acreage.per_acre)
                * acreage.payable_acres
                * acreage.share
            ),
            premium=_line_premium(rules, acreage),
        )
        for acreage in insured_acreage(rules)
        if not acreage.line.prevented
    ]
    return Coverage(lines, rules.sheet.left_out)


def charge_premium(rules: AnyRules, acreages: list[AnyAcreage]) -> None:
    """Show the premium where every insured line has a rate."""
    if acreages and all(each.terms.premium_rate is not None for each in acreages):
        premiums = [_line_premium(rules, each) or Decimal(0) for each in acreages]
        rules.sheet.premium = rules.sheet.add_up(
            Part.PREMIUM,
            rules.clauses.premium,
            "Premium on planted acres, before subsidy",
            premiums,
        )


def _line_premium(rules: AnyRules, acreage: AnyAcreage) -> Decimal | None:
    rate = acreage.terms.premium_rate
    factor = acreage.terms.premium_factor
    if rate is None:
        return None
    per_acre = rules.insured_per_acre(acreage, acreage.timely_per_acre)
    acres = acreage.payable_acres
    clause = rules.clauses.premium
    premium = per_acre * rate * acres * acreage.share * factor
    arithmetic = (
        f"{dollars(per_acre)} × {figure(rate)} × {figure(acres)} acres × {percent(acreage.share)}"
        f" × {figure(factor)}"
    )
    if acreage.line.second_crop in (SecondCrop.PENDING, SecondCrop.LOSS):
        clause = "BP 15(e)(2)(ii)"
        premium *= SECOND_CROP_PART
        arithmetic += f" × {percent(SECOND_CROP_PART)}"
    text = "insurance per acre × rate × acres × share × adjustment"
    return rules.line_step(acreage, Part.PREMIUM, clause, text, arithmetic, cents(premium))
