"""The county's terms for one type of a crop: the values under a case's `types`."""

from decimal import Decimal
from typing import Annotated, ClassVar, TypeVar

from pydantic import Field

from .facts import (
    Count,
    Day,
    Dimension,
    Factor,
    Facts,
    Flag,
    Fraction,
    Percent,
    Price,
    Share,
    Source,
    cell,
    fact,
    flag,
)
from .numbers import ONE


class Terms(Facts):
    # Keys that the application puts in a case only beside another, since nothing else reads them.
    only_with: ClassVar[dict[str, str]] = {"irrigated": "separate_levels"}

    irrigated: Flag = False
    separate_levels: Flag = flag("Irrigated acreage may have its own coverage level", Source.TERMS)
    premium_rate: Fraction | None = fact(
        "Premium rate", Source.TERMS, help="As a fraction of liability, such as 0.085."
    )
    premium_factor: Factor = fact("Premium adjustment factor", Source.TERMS, default=ONE)


class PlantingTerms(Terms):
    earliest_planting_date: Day | None = fact("Earliest planting date", Source.TERMS, derived=True)
    final_planting_date: Day | None = fact("Final planting date", Source.TERMS, derived=True)
    replant_cutoff_days: Count | None = fact(
        "No replanting payment if first planted this many days or more before the final date",
        Source.TERMS,
    )


class PricedTerms(Terms):
    price: Price | None = fact(
        "Published price ($ per {measure})", Source.TERMS, dimension=Dimension.PRICE
    )
    cat_price: Price | None = fact(
        "CAT price ($ per {measure})",
        Source.TERMS,
        help="If blank, 55% of the published price.",
        dimension=Dimension.PRICE,
    )
    most_contract_price: Price | None = fact(
        "Highest contract price ($ per {measure})",
        Source.TERMS,
        help="Only where the county lets the crop be insured at a contract's price.",
        dimension=Dimension.PRICE,
    )
    agreed_price: Price | None = None
    contract_price: Price | None = None


class LateStep(Facts):
    days: Annotated[Count, Field(ge=1)] = cell("For so many days")
    percent: Annotated[Percent, Field(ge=Decimal("0.1"))] = cell("Off the guarantee each day (%)")

    @property
    def rate(self) -> Decimal:
        return self.percent / 100


class LatePlantingTerms(PlantingTerms, PricedTerms):
    late_planting_days: Count | None = fact("Late planting period", Source.TERMS, derived=True)
    late_planting_rate: Fraction = fact(
        "Late planting reduction per day",
        Source.TERMS,
        default=Decimal("0.01"),
        help="As a fraction of the guarantee: 0.01 is 1%.",
    )
    late_planting_steps: list[LateStep] = fact(
        "Late planting reduction in steps",
        Source.TERMS,
        default=[],
        help="In order. They take the place of the one rate.",
    )
    prevented_percent: Share | None = fact(
        "Prevented planting coverage", Source.TERMS, is_percent=True
    )


TermsT = TypeVar("TermsT", bound=Terms)
