from typing import Annotated

from pydantic import Field

from ..basic.case import WEIGHED, Case, Lot, PricedTerms, YieldLine
from ..basic.facts import Count, Flag, Percent, Source, fact, flag

Cutting = Annotated[Count, Field(ge=1, le=15)]


class ForageTerms(PricedTerms):
    cuttings: Cutting | None = fact(
        "Cuttings in a normal year",
        Source.TERMS,
        help="If given, each one must be harvested or appraised before a claim is submitted.",
    )


class ForageLot(Lot):
    cutting: Cutting | None = fact(
        "Cutting", Source.LOT, kinds=WEIGHED, help="1 for the first. Leave blank for all of them."
    )
    moisture: Percent | None = fact("Moisture (%)", Source.LOT, kinds=WEIGHED)
    other_plants: Flag = flag("From other plants in the forage", Source.LOT, kinds=["harvested"])


class ForageCase(Case[ForageTerms, YieldLine, ForageLot]):
    pass
