from decimal import Decimal
from typing import Self

from pydantic import model_validator

from ..basic.case import (
    WEIGHED,
    Case,
    LatePlantingTerms,
    Lot,
    PreventedPlantingKeys,
    Replant,
    YieldLine,
)
from ..basic.dates import Period
from ..basic.facts import (
    Choice,
    Day,
    Dollars,
    Facts,
    Flag,
    Fraction,
    Name,
    PerAcre,
    Percent,
    Price,
    Share,
    Source,
    fact,
    flag,
)


class Deficiency(Choice):
    SAMPLE_GRADE = "sample_grade", "U.S. Sample grade"
    KERNEL_DAMAGE = "kernel_damage", "Kernel damage"
    MUSTY = "musty", "Musty odor"
    SOUR = "sour", "Sour odor"
    FOREIGN_ODOR = "foreign_odor", "Commercially objectionable foreign odor"
    AFLATOXIN = "aflatoxin", "Aflatoxin"
    VOMITOXIN = "vomitoxin", "Vomitoxin"
    FUMONISIN = "fumonisin", "Fumonisin"


class Sampler(Choice):
    INSURER = "insurer", "Us"
    THIRD_PARTY = "third_party", "A disinterested third party that we approved"
    OTHER = "other", "The insured, or someone else"


class Grader(Choice):
    FEDERAL = "federal", "Licensed under the Grain Standards Act or the Warehouse Act"
    STATE = "state", "State-licensed, at a warehouse with a CCC storage agreement"
    WAREHOUSE = "warehouse", "Unlicensed, at a lawful warehouse with a CCC storage agreement"
    OTHER = "other", "None of these"


class Discount(Facts):
    deficiency: Deficiency
    low: PerAcre
    high: PerAcre
    discount: Fraction

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.high:
            raise ValueError("must run from the low reading to the high one")
        return self


class CanolaTerms(LatePlantingTerms):
    price: Price | None = fact("Projected price ($ per lb)", Source.TERMS)
    harvest_price: Price | None = fact(
        "Harvest price ($ per lb)", Source.TERMS, help="Leave blank until it is released."
    )
    rapeseed: Flag = False
    period: Period | None = None
    spring_final_planting_date: Day | None = fact(
        "Spring final planting date",
        Source.TERMS,
        help="For a fall type, where the county has a spring date too.",
    )
    replant_pounds: PerAcre = fact(
        "Replanting limit (lb per acre)", Source.TERMS, default=Decimal(175)
    )
    replant_percent: Share = fact(
        "Replanting limit, as a part of the guarantee",
        Source.TERMS,
        default=Decimal("0.20"),
        is_percent=True,
    )
    quality_table: list[Discount] = fact(
        "Quality discounts", Source.TERMS, default=[], help="Such as: kernel damage, 20.01, 21, 0.5"
    )


class CanolaReplant(Replant):
    stand_percent: Percent | None = None
    cost_per_acre: Dollars | None = None
    too_thin: Flag = flag("Seeded too thinly for an appropriate stand", Source.FINDING)
    uninsurable_practice: Flag = flag("By a practice that is not insurable", Source.FINDING)
    replanted_on: Day | None = fact("Replanted on", Source.FINDING, derived=True)
    to_type: Name | None = fact("Replanted to another type", Source.FINDING, derived=True)
    approved_yield: PerAcre | None = fact(
        "Approved yield of that type (lb per acre)", Source.FINDING
    )
    fall_not_practical: Flag = flag("Replanting the fall type was not practical", Source.FINDING)
    reduced_rate: Flag = flag("Seeded at a reduced rate into the damaged stand", Source.FINDING)


class CanolaLine(YieldLine):
    spring_approved_yield: PerAcre | None = fact(
        "Approved yield for spring planting (lb per acre)",
        Source.ACREAGE,
        help="For a fall type that was prevented, where the county has a spring date too.",
    )
    replant: CanolaReplant | None = fact("Replanting", Source.FINDING)


class Grading(Facts):
    sample_grade: Flag = flag("Grades U.S. Sample grade", Source.LOT)
    kernel_damage: Percent | None = fact("Kernel damage, without heat damage (%)", Source.LOT)
    musty: Flag = flag("Musty odor", Source.LOT)
    sour: Flag = flag("Sour odor", Source.LOT)
    foreign_odor: Flag = flag("Commercially objectionable foreign odor", Source.LOT)
    aflatoxin: PerAcre | None = fact("Aflatoxin (ppb)", Source.LOT)
    vomitoxin: PerAcre | None = fact("Vomitoxin (ppm)", Source.LOT)
    fumonisin: PerAcre | None = fact("Fumonisin (ppm)", Source.LOT)
    net_price: Dollars | None = fact("Price of the damaged canola ($ per lb)", Source.LOT)
    local_market_price: Price | None = fact("Local market price ($ per lb)", Source.LOT)
    sampled_by: Sampler | None = fact("Sampled by", Source.LOT)
    grader: Grader | None = fact("Grader", Source.LOT)
    approved_laboratory: Flag = flag("Tested by a laboratory that we approved", Source.LOT)
    uninsured_damage: Flag = flag("Not from an insured cause in the insurance period", Source.LOT)
    discounts_elsewhere: Fraction | None = fact(
        "Discount for what the county's table does not list",
        Source.LOT,
        help="A fraction, as the Special Provisions direct.",
    )


class CanolaLot(Lot):
    moisture: Percent | None = fact("Moisture (%)", Source.LOT, kinds=WEIGHED)
    immature: Flag = flag("Not mature", Source.LOT, kinds=WEIGHED)
    swathed: Flag = flag("Swathed or pushed, but not combined", Source.LOT, kinds=["appraised"])
    other_plants: Flag = flag("From other plants in the crop", Source.LOT, kinds=["harvested"])
    quality_discounts: list[Fraction] = fact(
        "Quality discounts", Source.LOT, default=[], kinds=WEIGHED, derived=True
    )
    grading: Grading | None = fact("Quality deficiencies", Source.LOT, kinds=WEIGHED)


class CanolaCase(Case[CanolaTerms, CanolaLine, CanolaLot], PreventedPlantingKeys):
    pass
