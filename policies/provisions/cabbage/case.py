from ..basic.case import WEIGHED, Case, Lot, Replant, YieldLine
from ..basic.facts import (
    Acres,
    Choice,
    Day,
    Dimension,
    Dollars,
    Factor,
    Facts,
    Flag,
    PerAcre,
    Percent,
    Price,
    Quantity,
    Share,
    Source,
    fact,
    flag,
)
from ..basic.numbers import ZERO
from ..basic.terms import PlantingTerms, PricedTerms

GRADED = (*WEIGHED, "sold", "unmarketable")


class Grade(Choice):
    US_1 = "us_1", "U.S. No. 1"
    US_COMMERCIAL = "us_commercial", "U.S. Commercial (fresh)"
    US_2 = "us_2", "U.S. No. 2 (processing)"
    BELOW = "below", "Below those grades"


class CabbageTerms(PlantingTerms, PricedTerms):
    processing: Flag = False
    contract_filled: Flag = False
    replant_cwt: PerAcre | None = fact(
        "Replanting allowance (cwt per acre)", Source.TERMS, dimension=Dimension.YIELD
    )
    replant_price: Price | None = fact(
        "Fresh price for replanting ($ per cwt)",
        Source.TERMS,
        help="For a processing type (11(c)). If blank, the county's price for fresh cabbage.",
        dimension=Dimension.PRICE,
    )
    fresh_insurable: Flag = False
    separate_prices: Flag = flag("Processing cabbage may have its own price election", Source.TERMS)
    acreage_limit: Factor | None = fact(
        "Limit on an increase in acres, as a multiple of the most in three years",
        Source.TERMS,
        help="Such as 1.25. Beyond it, the guarantee per acre is cut in proportion.",
    )
    acreage_allowance: Acres | None = fact(
        "Acres that a new grower may plant, or any grower add, whatever that limit",
        Source.TERMS,
        dimension=Dimension.AREA,
    )


class CabbageReplant(Replant):
    stand_percent: Percent | None = None
    replanted_on: Day | None = fact("Replanted on", Source.FINDING, derived=True)
    uninsurable_practice: Flag = flag("By a practice that is not insurable", Source.FINDING)


class CabbageLine(YieldLine):
    replant: CabbageReplant | None = fact("Replanting", Source.FINDING)


class CabbageLot(Lot):
    grade: Grade | None = fact("Grade", Source.LOT, kinds=GRADED)
    damaged: Flag = flag("Sold as damaged cabbage", Source.LOT, kinds=["sold"])
    price_received: Dollars | None = fact(
        "Price received ($ per cwt)",
        Source.LOT,
        kinds=["sold"],
        help="Needed if it was damaged.",
        dimension=Dimension.PRICE,
    )
    graded_on: Day | None = fact("Damage determined on", Source.LOT, kinds=GRADED)
    stored_or_delivered_on: Day | None = fact(
        "Stored, or else delivered, on", Source.LOT, kinds=GRADED
    )
    uninsured_damage: Flag = flag("Its damage is from an uninsured cause", Source.LOT, kinds=GRADED)
    immature: Flag = flag("Not mature", Source.LOT, kinds=["sold"])


class Contracts(Facts):
    """The policy's processor contracts, and what its other units have under them."""

    acres: Acres = ZERO
    production: Quantity = ZERO
    acres_elsewhere: Acres = ZERO
    expected_elsewhere: Quantity = ZERO
    produced_elsewhere: Quantity = ZERO


class CabbageCase(Case[CabbageTerms, CabbageLine, CabbageLot]):
    contracts: Contracts | None = None
    processing_price_percent: Share | None = fact(
        "Price election of processing cabbage",
        Source.POLICY,
        is_percent=True,
        elected=True,
        help="Only if it differs, where the county offers that.",
    )
    most_recent_acres: Acres | None = fact(
        "Most acres of cabbage in the county in one of the last three years",
        Source.POLICY,
        help="Needed where the county limits an increase. Enter 0 for a new grower.",
        dimension=Dimension.AREA,
    )
    planted_acres_elsewhere: Acres = ZERO
