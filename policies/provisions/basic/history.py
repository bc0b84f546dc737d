"""The keys that hold an insured's earlier years, and what was found of prevented acreage."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from .facts import (
    Acres,
    Dimension,
    Dollars,
    Facts,
    Flag,
    Name,
    Source,
    Year,
    YesNo,
    cell,
    fact,
    flag,
)
from .numbers import ZERO

YEARS_OF_HISTORY = 4


class PlantedYear(Facts):
    crop_year: Year = cell("Crop year")
    acres: Acres = cell("Acres certified or insured")
    second_cropped: Acres = cell("Of them, prevented and second-cropped", ZERO)
    irrigated: Acres = cell("Of them, irrigated", ZERO)

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        if max(self.second_cropped, self.irrigated) > self.acres:
            raise ValueError(f"has a part of {self.crop_year}'s acres that is more than the whole")
        return self


class DoubleCroppedYear(Facts):
    crop_year: Year = cell("Crop year")
    acres: Annotated[Acres, Field(gt=0)] = cell("Acres of this crop")
    double_cropped: Acres = cell("Of them, double cropped")

    @model_validator(mode="after")
    def _part_fits(self) -> Self:
        if self.double_cropped > self.acres:
            raise ValueError(f"has more acres double cropped in {self.crop_year} than were grown")
        return self


def _four_different_years(rows: list[PlantedYear] | list[DoubleCroppedYear]) -> object:
    if len({row.crop_year for row in rows}) < len(rows):
        raise ValueError("gives a crop year twice")
    if len(rows) > YEARS_OF_HISTORY:
        raise ValueError("takes four crop years at most")
    return rows


FOUR_YEARS = AfterValidator(_four_different_years)


class PlantingHistory(Facts):
    """What BP 17(e) works the eligible acres out from."""

    years: Annotated[list[PlantedYear], FOUR_YEARS] = fact(
        "Acres of the crop in the county, in the last four crop years",
        Source.ELIGIBILITY,
        default=[],
        help="Enter 0 for a year in which it was not grown.",
    )
    intended_acres: Acres | None = fact(
        "Acres on the intended acreage report",
        Source.ELIGIBILITY,
        help="For an insured's first or second year in the county (BP 17(e)(1)(ii)).",
        dimension=Dimension.AREA,
    )
    cropland_before: Acres | None = fact(
        "Cropland last year (acres)", Source.ELIGIBILITY, dimension=Dimension.AREA
    )
    cropland_now: Acres | None = fact(
        "Cropland this year (acres)",
        Source.ELIGIBILITY,
        help="Count added land only if it is proved, came in time to plant, and came before any "
        "cause of loss.",
        dimension=Dimension.AREA,
    )
    irrigated_before: Acres | None = fact(
        "Irrigated land last year (acres)", Source.ELIGIBILITY, dimension=Dimension.AREA
    )
    irrigated_now: Acres | None = fact(
        "Irrigated land this year (acres)", Source.ELIGIBILITY, dimension=Dimension.AREA
    )


class Lender(Facts):
    """Another of the insured's crops, whose eligible acres can be borrowed (BP 17(h))."""

    crop: Name = cell("Crop")
    acres: Acres = cell("Eligible acres left")
    payment_per_acre: Dollars = cell("Its payment ($ per acre)")


def _each_crop_once(lenders: list[Lender]) -> list[Lender]:
    if len({each.crop.casefold() for each in lenders}) < len(lenders):
        raise ValueError("gives a crop twice")
    return lenders


Lenders = Annotated[list[Lender], AfterValidator(_each_crop_once)]


def _bar(label: str, help: str = "") -> Acres | None:
    declared: Acres | None = fact(label, Source.PREVENTION, help=help, dimension=Dimension.AREA)
    return declared


class Bars(Facts):
    """The acres that each bar takes out of a prevented field. None is not yet answered."""

    could_have_planted: Acres | None = _bar("Could have been planted while others were planting")
    another_crop: Acres | None = _bar(
        "Taken to be of another crop, type or practice that is planted in the field"
    )
    no_rate: Acres | None = _bar("No premium rate, and no written agreement that sets one")
    conservation: Acres | None = _bar("In conservation use, or to be left unplanted or unharvested")
    already_paid: Acres | None = _bar(
        "Already paid for as prevented this year",
        "For any crop and to anyone, apart from shares and proved double cropping.",
    )
    crop_taken: Acres | None = _bar(
        "Another crop was planted in time, or a volunteer or cover crop was taken",
        "Leave out a second crop that is recorded on the field.",
    )
    fallow: Acres | None = _bar("Would have been fallow, or had pasture or forage in place")
    unavailable: Acres | None = _bar(
        "Not physically available",
        "Trees, rocks, a USDA program, or no insured crop harvested in the last four years.",
    )
    no_inputs: Acres | None = _bar("No proof of the seed, equipment and labor to plant it")
    no_irrigation: Acres | None = _bar(
        "Reported as irrigated, without facilities or beyond the irrigated acres that are eligible"
    )
    new_type: Acres | None = _bar("Of a type that was not grown on so many acres in four years")
    acquired_late: Acres | None = _bar("Acquired after the cause of loss had occurred")


BAR_CLAUSES = {
    "could_have_planted": "BP 17(d)(2)",
    "another_crop": "BP 17(f)(1)",
    "no_rate": "BP 17(f)(2)",
    "conservation": "BP 17(f)(3)",
    "already_paid": "BP 17(f)(4)",
    "crop_taken": "BP 17(f)(5)",
    "fallow": "BP 17(f)(6)",
    "unavailable": "BP 17(f)(8)",
    "no_inputs": "BP 17(f)(9)",
    "no_irrigation": "BP 17(f)(10)",
    "new_type": "BP 17(f)(11)",
    "acquired_late": "BP 17(f)(12)",
}


def bar_label(name: str) -> str:
    label = str(Bars.model_fields[name].title)
    return label[0].lower() + label[1:]


class DoubleCropping(Facts):
    """The conditions of BP 15(h), and the records that BP 15(i) limits full payment by."""

    recognized: YesNo | None = fact(
        "Experts recognize double cropping in the area", Source.DOUBLE_CROPPING
    )
    customary: YesNo | None = fact(
        "The second crop customarily follows this one there", Source.DOUBLE_CROPPING
    )
    both_insurable: YesNo | None = fact(
        "The county offers additional coverage on both crops", Source.DOUBLE_CROPPING
    )
    years: Annotated[list[DoubleCroppedYear], FOUR_YEARS] = fact(
        "The insured's records, for the last four crop years in which this crop was grown",
        Source.DOUBLE_CROPPING,
        default=[],
    )
    added_land: Flag = flag("The insured has acquired more land this year", Source.DOUBLE_CROPPING)
    others_acres: Acres = fact(
        "Acres that other producers' records prove",
        Source.DOUBLE_CROPPING,
        default=ZERO,
        help="Only the very acres that they double cropped in two of those four years.",
        dimension=Dimension.AREA,
    )
    claimed_elsewhere: Acres = ZERO
    insured_elsewhere: Acres = ZERO
