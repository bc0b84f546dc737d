from typing import Annotated

from pydantic import Field

from ..basic.case import WEIGHED, Case, Lot, YieldLine
from ..basic.facts import Count, Day, Facts, Flag, Percent, Source, fact, flag
from ..basic.terms import PricedTerms

Cutting = Annotated[Count, Field(ge=1, le=15)]


class ForageTerms(PricedTerms):
    cuttings: Cutting | None = fact(
        "Cuttings in a normal year",
        Source.TERMS,
        help="If given, each one must be harvested or appraised before a claim is submitted.",
    )


class CuttingDates(Facts):
    cutting: Cutting
    cut_on: Day | None = None
    removed_on: Day | None = None
    # The day on which it should have started, if it was not harvested.
    skipped_on: Day | None = None


class ForageLine(YieldLine):
    cutting_dates: list[CuttingDates] = []


class ForageLot(Lot):
    cutting: Cutting | None = fact(
        "Cutting", Source.LOT, kinds=WEIGHED, help="1 for the first. Leave blank for all of them."
    )
    moisture: Percent | None = fact("Moisture (%)", Source.LOT, kinds=WEIGHED)
    other_plants: Flag = flag("From other plants in the forage", Source.LOT, kinds=["harvested"])


class ForageCase(Case[ForageTerms, ForageLine, ForageLot]):
    pass
