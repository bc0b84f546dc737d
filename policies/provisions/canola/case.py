from decimal import Decimal
from typing import Self

from pydantic import model_validator

from ..basic.case import WEIGHED, Case, Lot, PlantingLine, PreventedPlantingKeys, Replant
from ..basic.dates import Period
from ..basic.facts import (
    Choice,
    Count,
    Day,
    Dimension,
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
    YesNo,
    cell,
    fact,
    flag,
)
from ..basic.terms import LatePlantingTerms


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


class Disposal(Choice):
    SOLD = "sold", "Sold to a disinterested third party"
    SOLD_OTHERWISE = "sold_otherwise", "Sold to someone else"
    UNSOLD = "unsold", "Not sold"
    USED = "used", "Fed, or used in some other way"
    DESTROYED = "destroyed", "Destroyed in a way that we accept"
    DESTROYED_OTHERWISE = "destroyed_otherwise", "Destroyed in a way that we do not accept"


class Level(Choice):
    HARMFUL = "harmful", "Harmful, but within the most that is allowed"
    OVER_THE_MOST = "over_the_most", "Over the most that is allowed"


class Discount(Facts):
    deficiency: Deficiency = cell("Deficiency")
    low: PerAcre = cell("From")
    high: PerAcre = cell("To")
    discount: Fraction = cell("Discount factor")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.high:
            raise ValueError("must run from the low reading to the high one")
        return self


class CanolaTerms(LatePlantingTerms):
    only_with = {**LatePlantingTerms.only_with, "end_of_insurance_date": "off_chart_discount"}

    price: Price | None = fact(
        "Projected price ($ per lb)", Source.TERMS, dimension=Dimension.PRICE
    )
    harvest_price: Price | None = fact(
        "Harvest price ($ per lb)",
        Source.TERMS,
        help="Leave blank until it is released.",
        dimension=Dimension.PRICE,
    )
    rapeseed: Flag = False
    period: Period | None = None
    spring_final_planting_date: Day | None = fact(
        "Spring final planting date",
        Source.TERMS,
        help="For a fall type, where the county has a spring date too.",
    )
    replant_pounds: PerAcre = fact(
        "Replanting limit (lb per acre)",
        Source.TERMS,
        default=Decimal(175),
        dimension=Dimension.YIELD,
    )
    replant_percent: Share = fact(
        "Replanting limit, as a part of the guarantee",
        Source.TERMS,
        default=Decimal("0.20"),
        is_percent=True,
    )
    quality_table: list[Discount] = fact(
        "Quality discounts", Source.TERMS, default=[], help="Grade and odors run from 0 to 0."
    )
    off_chart_discount: Fraction | None = fact(
        "Discount beyond the charts, with no reduction in value",
        Source.TERMS,
        help="From the county's quality statement, such as 0.5. With it, the statement applies.",
    )
    days_to_sell: Count | None = fact(
        "Days after the end of insurance to sample and sell damaged seed", Source.TERMS
    )
    further_days: Count | None = fact(
        "Further days to claim for damaged seed that is unsold", Source.TERMS
    )
    end_of_insurance_date: Day | None = fact("End of insurance", Source.TERMS, derived=True)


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


class CanolaLine(PlantingLine):
    spring_approved_yield: PerAcre | None = fact(
        "Approved yield for spring planting (lb per acre)",
        Source.ACREAGE,
        help="For a fall type that was prevented, where the county has a spring date too.",
        dimension=Dimension.YIELD,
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
    net_price: Dollars | None = fact(
        "Price of the damaged canola ($ per lb)", Source.LOT, dimension=Dimension.PRICE
    )
    local_market_price: Price | None = fact(
        "Local market price ($ per lb)", Source.LOT, dimension=Dimension.PRICE
    )
    sampled_by: Sampler | None = fact("Sampled by", Source.LOT)
    grader: Grader | None = fact("Grader", Source.LOT)
    approved_laboratory: Flag = flag("Tested by a laboratory that we approved", Source.LOT)
    uninsured_damage: Flag = flag("Not from an insured cause in the insurance period", Source.LOT)
    discounts_elsewhere: Fraction | None = fact(
        "Discount for what the county's table does not list",
        Source.LOT,
        help="A fraction, as the Special Provisions direct.",
    )
    other_substance: Level | None = fact("Another harmful substance or condition", Source.LOT)
    sampled_on: Day | None = fact("Sampled on", Source.LOT)
    sampled_in_storage: Flag = flag("Sampled only after it went into storage", Source.LOT)
    disposal: Disposal | None = fact(
        "What became of it",
        Source.LOT,
        help="Needed beyond the charts, or for a harmful substance.",
    )
    disposed_on: Day | None = fact("Sold, used or destroyed on", Source.LOT)
    reduction_in_value: Dollars | None = fact(
        "The buyer's reduction for insured damage ($ per lb)",
        Source.LOT,
        help="Not for moisture, drying or handling. If blank, the market price less its price.",
        dimension=Dimension.PRICE,
    )
    farm_stored: YesNo | None = fact("It has been in storage on the farm", Source.LOT)
    no_market_value: Flag = flag("We found that it has no market value", Source.LOT)
    harvested_late_on: Day | None = fact("Harvested, in time that we extended, on", Source.LOT)


class CanolaLot(Lot):
    dockage: Percent | None = fact(
        "Dockage (%)", Source.LOT, kinds=WEIGHED, help="Only if the quantity still includes it."
    )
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
