from decimal import Decimal

from ..basic.case import WEIGHED, Case, Lot, PlantingLine, PreventedPlantingKeys
from ..basic.facts import Count, Dimension, Dollars, Factor, Flag, Price, Share, Source, fact, flag
from ..basic.numbers import ONE
from ..basic.terms import LatePlantingTerms


class CottonTerms(LatePlantingTerms):
    only_with = {}

    # It has no replanting payment, so no county is asked for this.
    replant_cutoff_days: Count | None = None
    els_loan_rate: Price | None = fact(
        "ELS loan rate, national ($ per lb)", Source.TERMS, dimension=Dimension.PRICE
    )
    price_b: Price | None = fact(
        "Price B ($ per lb)",
        Source.TERMS,
        help="As it is set for the state. If blank, the national loan rate (10(d)(1)).",
        dimension=Dimension.PRICE,
    )
    upland_loan_rate: Price | None = fact(
        "Upland loan rate ($ per lb)", Source.TERMS, dimension=Dimension.PRICE
    )
    quality_trigger: Share = fact(
        "Quality trigger", Source.TERMS, default=Decimal("0.85"), is_percent=True
    )
    stalks_required: Flag = flag("Stalks must be left for inspection", Source.TERMS)


class CottonLine(PlantingLine):
    skip_row_factor: Factor = fact("Skip-row yield factor", Source.ACREAGE, default=ONE)
    part_in_rows: Share = fact(
        "Part of the field that the rows occupy",
        Source.ACREAGE,
        default=ONE,
        is_percent=True,
        help="Under 100% for a skip-row pattern, if the acres above are the whole field.",
    )
    skips_planted: Flag = flag("A spring crop is planted between the rows", Source.ACREAGE)
    pattern_not_fsa: Flag = flag("FSA does not count the pattern as skip-row", Source.ACREAGE)
    stalks_destroyed: Flag = flag("Stalks destroyed too soon (section 9)", Source.FINDING)


class CottonLot(Lot):
    price_a: Dollars | None = fact(
        "Loan value, Price A ($ per lb)",
        Source.LOT,
        kinds=WEIGHED,
        help="Each bale has its own.",
        dimension=Dimension.PRICE,
    )
    roller_ginned: Flag = fact("Roller ginned", Source.LOT, default=True, kinds=WEIGHED)
    upland: Flag = flag("Upland cotton, replanted on ELS acreage", Source.LOT, kinds=WEIGHED)
    from_ground: Flag = flag("Retrieved from the ground", Source.LOT, kinds=["harvested"])
    immature: Flag = flag("Not mature", Source.LOT, kinds=WEIGHED)
    uninsured_damage: Flag = flag(
        "Its damage is from an uninsured cause", Source.LOT, kinds=WEIGHED
    )


class CottonCase(Case[CottonTerms, CottonLine, CottonLot], PreventedPlantingKeys):
    stalks_required: Flag = flag("We require the stalks to be left", Source.SEASON)
    cottonseed_endorsement: Flag = flag("Cottonseed endorsement", Source.POLICY, elected=True)
