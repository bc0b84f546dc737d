from typing import Annotated

from pydantic import BeforeValidator

from ..basic.case import WEIGHED, Case, Line, Lot, Replant
from ..basic.dates import Period
from ..basic.facts import (
    Choice,
    Day,
    Dimension,
    Dollars,
    Flag,
    PerAcre,
    Percent,
    Price,
    Quantity,
    Source,
    fact,
    flag,
)
from ..basic.numbers import ZERO
from ..basic.terms import PlantingTerms

UNSOLD = (*WEIGHED, "unmarketable")


class Stage(Choice):
    FIRST = "1", "Stage 1: before tasseling"
    FINAL = "final", "Final stage: from tasseling on"


class Grade(Choice):
    US_1 = "us_1", "U.S. No. 1 or better"
    BELOW = "below", "Below U.S. No. 1"


class SweetCornTerms(PlantingTerms):
    period: Period | None = None
    reference_amount: Price | None = fact(
        "Reference maximum ($ per acre)", Source.TERMS, dimension=Dimension.PER_ACRE
    )
    cat_amount: Price | None = fact(
        "CAT amount ($ per acre)", Source.TERMS, dimension=Dimension.PER_ACRE
    )
    minimum_value: Dollars | None = fact(
        "Minimum value ($ per container)", Source.TERMS, dimension=Dimension.PRICE
    )
    allowable_cost: Dollars | None = fact(
        "Allowable cost ($ per container)",
        Source.TERMS,
        help="Enter 0 if there is none.",
        dimension=Dimension.PRICE,
    )
    allowable_is_a_limit: Flag = flag(
        "The allowable cost is the actual cost, up to that amount", Source.TERMS
    )
    extra_charges_limit: Dollars | None = fact(
        "Most for cooling and other additional charges ($ per container)",
        Source.TERMS,
        dimension=Dimension.PRICE,
    )
    option_amount: Dollars | None = fact(
        "Minimum Value Option amount ($ per container)",
        Source.TERMS,
        help="Enter 0 if there is none.",
        dimension=Dimension.PRICE,
    )
    replant_amount: Dollars | None = fact(
        "Replanting amount ($ per acre)", Source.TERMS, dimension=Dimension.PER_ACRE
    )
    history_minimum: PerAcre | None = fact(
        "Production history required (containers per acre)",
        Source.TERMS,
        help="Only where the Special Provisions set the limit of section 3(d).",
        dimension=Dimension.YIELD,
    )
    history_limit: Price | None = fact(
        "Limit without that history ($ per acre)", Source.TERMS, dimension=Dimension.PER_ACRE
    )


class SweetCornReplant(Replant):
    appraised_per_acre: PerAcre | None = None


class SweetCornLine(Line):
    stage: Annotated[Stage, BeforeValidator(str)] | None = fact(
        "Stage when the damage occurred",
        Source.FINDING,
        help="Stage 1 also if most growers would have given it up then, though care went on.",
    )
    damaged_on: Day | None = fact(
        "Stand damaged on", Source.FINDING, help="Needed if it was not replanted."
    )
    stand_percent: Percent | None = fact(
        "Stand that remained (%)", Source.FINDING, help="Needed if it was not replanted."
    )
    replant: SweetCornReplant | None = fact("Replanting", Source.FINDING)


class SweetCornLot(Lot):
    gross_price: Dollars | None = fact(
        "Gross price ($ per container)", Source.LOT, kinds=["sold"], dimension=Dimension.PRICE
    )
    extra_charges: Dollars = fact(
        "Additional charges ($ per container)",
        Source.LOT,
        default=ZERO,
        kinds=["sold"],
        help="Such as cooling, if the insured paid for it.",
        dimension=Dimension.PRICE,
    )
    actual_cost: Dollars | None = fact(
        "Cost of harvest, packing, hauling and selling ($ per container)",
        Source.LOT,
        kinds=["sold"],
        help="Needed where the county allows the actual cost, up to a limit.",
        dimension=Dimension.PRICE,
    )
    appraised_value: Dollars | None = fact(
        "Value ($ per container)",
        Source.LOT,
        kinds=["appraised"],
        help="Only if it is worth more than the minimum value.",
        dimension=Dimension.PRICE,
    )
    amount_received: Dollars | None = fact(
        "Amount received, in all ($)", Source.LOT, kinds=["direct"]
    )
    grade: Grade | None = fact("Grade", Source.LOT, kinds=UNSOLD)
    uninsured_damage: Flag = flag("Its damage is from an uninsured cause", Source.LOT, kinds=UNSOLD)


class SweetCornCase(Case[SweetCornTerms, SweetCornLine, SweetCornLot]):
    minimum_value_option: Flag = flag("Minimum Value Option", Source.POLICY, elected=True)
    best_recent_yield: Quantity | None = fact(
        "Best production of the last three crop years (containers per acre)",
        Source.POLICY,
        help="Needed where the county limits insurance for lack of history (3(d)).",
        dimension=Dimension.YIELD,
    )
