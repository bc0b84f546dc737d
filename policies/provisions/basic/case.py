"""The keys of a settlement case that every crop shares."""

from decimal import Decimal
from functools import cached_property
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from .facts import (
    Acres,
    Choice,
    CoverageLevel,
    Day,
    Dimension,
    Dollars,
    Factor,
    Facts,
    Flag,
    Fraction,
    Name,
    PerAcre,
    Percent,
    Quantity,
    Share,
    SignedAcres,
    SignedDollars,
    Source,
    Words,
    Year,
    YesNo,
    fact,
    flag,
)
from .history import Bars, DoubleCropping, Lenders, PlantingHistory
from .numbers import ONE, ZERO
from .terms import TermsT

WEIGHED = ("harvested", "appraised")


class Plan(Choice):
    APH = "APH", "Actual Production History"
    DOLLAR = "DOLLAR", "Dollar Amount of Insurance"
    YP = "YP", "Yield Protection"
    RP = "RP", "Revenue Protection"
    RP_HPE = "RP-HPE", "Revenue Protection, harvest price excluded"

    @property
    def short_label(self) -> str:
        if self is Plan.DOLLAR:
            return "Dollar"
        return str(self.value)

    @property
    def covers_revenue(self) -> bool:
        return self in (Plan.RP, Plan.RP_HPE)


class ClaimKind(Choice):
    INDEMNITY = "indemnity", "Indemnity"
    REPLANT = "replant", "Replanting"
    PREVENTED = "prevented", "Prevented planting"


class Floor(Choice):
    """Why acreage counts at no less than its guarantee."""

    ABANDONED = "abandoned", "Abandoned"
    OTHER_USE = "other_use_without_consent", "Put to another use without consent"
    UNINSURED_CAUSE = "uninsured_cause", "Damaged solely by uninsured causes"
    NO_RECORDS = "no_records", "No acceptable production records"
    DUTY_BREACHED = "duty_breached", "A duty after damage was not met"


class Potential(Choice):
    """How the appraisal stands, on acreage that is to be abandoned or put to another use."""

    AGREED = "agreed", "Appraisal agreed"
    SAMPLES_KEPT = "samples_kept", "Not agreed: samples left and cared for"
    SAMPLES_LOST = "samples_lost", "Not agreed: samples not left, or not cared for"
    CARE_CONTINUED = "care_continued", "Not agreed: care of the crop continued"
    CARE_STOPPED = "care_stopped", "Not agreed: care was required but stopped"


class LaterHarvest(Choice):
    """The circumstances in which an appraised crop was harvested after all (BP 15(b))."""

    IN_PERIOD = "in_period", "Harvested before insurance ended"
    APPRAISAL_REQUIRED = (
        "appraisal_required",
        "Harvested after a required appraisal, with no further insured damage proved",
    )
    AFTER_PERIOD = "after_period", "Harvested after insurance ended"
    AFTER_PERIOD_SOUND = (
        "after_period_sound",
        "Harvested after insurance ended, with proof of no later loss",
    )
    NO_RECORDS = "no_records", "Harvested, with no acceptable records"


class SecondCrop(Choice):
    NONE = "none", "None is or will be planted"
    PENDING = "pending", "Insured; its outcome is not yet known"
    LOSS = "loss", "Insured; it had a loss"
    NO_LOSS = "no_loss", "Insured; it had no loss"
    NOT_INSURED = "not_insured", "Not insured: the insured elected so in writing, or it cannot be"
    DOUBLE_CROPPED = "double_cropped", "Established double cropping"
    DOUBLE_CROPPED_LOSS = "double_cropped_loss", "Double cropping, and the second crop had a loss"
    PLANTED_EARLY = "planted_early", "Planted on prevented acreage before late planting ended"


DOUBLE_CROPPED = (SecondCrop.DOUBLE_CROPPED, SecondCrop.DOUBLE_CROPPED_LOSS)


class Combining(Choice):
    """Why units are settled as one."""

    NO_RECORDS = "no_records", "They have no separate production records"
    NOT_COMPLYING = "not_complying", "They do not meet the conditions for optional units (BP 34(e))"
    CAT = "cat", "Under CAT they are one unit (CAT 3)"


class Appraisal(Choice):
    FIRST = "first", "Appraisal"
    REAPPRAISAL = "reappraisal", "Reappraisal"
    SAMPLES = "samples", "Appraisal of the samples left"


class Replant(Facts):
    acres: Acres | None = fact("Acres replanted", Source.FINDING)
    appraised_per_acre: PerAcre | None = fact(
        "Appraisal before replanting ({measures} per acre)", Source.FINDING
    )
    stand_percent: Percent | None = fact("Stand remaining (%)", Source.FINDING)
    cost_per_acre: Dollars | None = fact("Cost of replanting ($ per acre)", Source.FINDING)
    without_consent: Flag = flag("Replanted without our consent", Source.FINDING)
    not_practical: Flag = flag("We found it not practical to replant", Source.FINDING)
    already_paid: Flag = flag("Its replanting was already paid for outside Windrow", Source.FINDING)


class Citation(Facts):
    clause: Name
    text: str


class Breach(Citation):
    duty: str = ""


class UninsuredCause(Citation):
    code: Name


class Reported(Facts):
    """What the acreage report said of a line, where something else was determined (BP 6(g))."""

    type: Name | None = None
    approved_yield: PerAcre | None = None
    planted: Day | None = None


class Line(Facts):
    """One row of the acreage report, with what the adjuster found about it."""

    id: Name
    type: Name
    acres: Acres
    reported_acres: Acres | None = None
    share: Share | None = None
    reported_share: Share | None = None
    reported: Reported | None = None
    planted: Day | None = None
    planting_was_prevented: Flag = False
    prevented: Flag = False
    insured_from: Day | None = None
    insured_until: Day | None = None
    uninsurable: Citation | None = None
    breach: Breach | None = None
    record: str = ""
    agreed_guarantee: Annotated[PerAcre, Field(gt=0)] | None = fact(
        "Guarantee per acre that a written agreement sets",
        Source.ACREAGE,
        help="In the crop's own measure, or in dollars if it is insured in dollars.",
        dimension=Dimension.YIELD,
    )
    # What the county's own conditions do to this line.
    final_planting_date: Day | None = None
    premium_factor: Factor | None = None
    uninsured_causes: list[UninsuredCause] = []
    no_replanting: Citation | None = None
    floor: Floor | None = fact("Why it counts at no less than its guarantee", Source.FINDING)
    potential: Potential | None = fact(
        "Acreage to be abandoned or put to another use", Source.FINDING
    )
    later_harvest: LaterHarvest | None = fact(
        "The appraised crop was later harvested", Source.FINDING
    )
    second_crop: SecondCrop | None = fact("Second crop on this acreage", Source.FINDING)
    not_replanted: Flag = flag("Practical to replant, but not replanted", Source.FINDING)
    replant: Replant | None = None

    @property
    def acres_as_reported(self) -> Decimal:
        """`reported_acres` is given only where it differs from the determined acres."""
        if self.reported_acres is None:
            return self.acres
        return self.reported_acres


class YieldLine(Line):
    approved_yield: PerAcre | None = fact("Approved yield", Source.ACREAGE, derived=True)


class PlantingLine(YieldLine):
    """A line of a crop that has late and prevented planting coverage."""

    planting_unfinished: Flag = flag(
        "An insured cause kept its planting from being completed (BP 16(d))", Source.ACREAGE
    )
    bars: Bars | None = fact("Acres barred from prevented planting", Source.PREVENTION)
    proof: Words | None = fact(
        "What proves the drought or the lack of water",
        Source.PREVENTION,
        help="Such as a weather station's record, or the water district's notice (BP 17(d)(1)).",
    )
    unproved: Flag = flag("There is no such proof", Source.PREVENTION)
    # The bounds of the period in which a cause that prevents planting is insured.
    sales_closing: Day | None = None
    last_sales_closing: Day | None = None
    planting_ends: Day | None = None


class Commingled(Facts):
    """A lot's `quantity` came from these units, listed with liability on harvested acreage."""

    unit: Name
    liabilities: dict[Name, Dollars]


class Spread(Facts):
    """A lot came from the parts of one field, listed with their acres."""

    acres: dict[Name, Acres]


class Lot(Facts):
    """One quantity of production: a harvest record or an appraisal."""

    kind: str
    line: Name | None = None
    type: Name | None = None
    quantity: Quantity | None = fact("Quantity", Source.LOT, derived=True)
    per_acre: PerAcre | None = None
    acres: Acres | None = None
    appraisal: Appraisal = Appraisal.FIRST
    subfield: str = ""
    commingled: Commingled | None = None
    spread: Spread | None = None
    harvested_later: Flag = False
    released: Flag = False
    ref: str = ""
    record: str = ""


class Cause(Facts):
    code: Name
    percent: Percent | None = fact("Percent of damage", Source.CAUSES, derived=True)
    date: Day | None = None
    until: Day | None = None
    continuing: Flag = False
    lines: list[Name] | None = None
    avoidable: Flag = False

    @cached_property
    def _line_ids(self) -> frozenset[str]:
        return frozenset(self.lines or ())

    def met(self, line_id: str) -> bool:
        return self.lines is None or line_id in self._line_ids


class Allocation(Facts):
    """What a unit produced whose liability was denied, and the units that bear it (BP 6(f))."""

    unit: Name
    share: Share
    type: Name | None = None
    quantity: Quantity | None = None
    # In place of the quantity, for a crop that is insured in dollars.
    value: Dollars | None = None
    to: Commingled


class Adjustment(Facts):
    """Dollars, or acres of a line, added or taken off under a rule that Windrow does not know."""

    clause: Name
    reason: str
    amount: SignedDollars | None = None
    acres: SignedAcres | None = None
    line: Name | None = None
    record: str = ""


class Header(Facts):
    """The keys that a settlement case and a deadline case both have."""

    crop: str
    crop_year: Year
    edition: Year | None = None
    plan: Plan | None = None
    note: object = Field(None, exclude=True)
    expected: object = Field(None, exclude=True)


LineT = TypeVar("LineT", bound=Line)
LotT = TypeVar("LotT", bound=Lot)


class Case(Header, Generic[TermsT, LineT, LotT]):
    """Every fact that the rules need to settle one unit. Each crop extends it."""

    coverage_level: CoverageLevel | None = fact("Coverage level", Source.POLICY, derived=True)
    price_percent: Share = ONE
    catastrophic: Flag = False
    minimum_value_option: Flag = False
    share: Share
    reported_share: Share | None = None
    types: dict[Name, TermsT]
    lines: Annotated[list[LineT], Field(min_length=1)]
    production: list[LotT] = []
    causes: list[Cause] = []
    causes_apportioned: Flag = True
    combined_units: list[Name] = []
    combined_because: Combining = Combining.NO_RECORDS
    settled_with: Name | None = None
    # The acres of other units that CAT makes one with this, for the test of 20 acres or 20%.
    same_unit_acres: Acres = ZERO
    same_unit_affected: Acres = ZERO
    irrigated_coverage_level: CoverageLevel | None = fact(
        "Coverage level of irrigated acreage",
        Source.POLICY,
        is_percent=True,
        elected=True,
        help="Only if it differs, where the county offers that (BP 3(b)(2)(iii)).",
    )
    hail_and_fire_excluded: Flag = flag("Hail and fire are excluded", Source.POLICY, elected=True)
    whole_farm_unit: Flag = flag("Part of a whole-farm unit", Source.POLICY, elected=True)
    double_cropping: DoubleCropping | None = fact("Double cropping", Source.DOUBLE_CROPPING)
    allocated: list[Allocation] = []
    adjustments: list[Adjustment] = []
    claim: ClaimKind | None = None
    claim_late: Flag = False
    previously_paid: Dollars = ZERO
    previously_offset: Dollars = ZERO
    premium_owed: Dollars = ZERO


class PreventedPlantingKeys(Facts):
    """The top-level keys of a crop that has prevented planting coverage."""

    prevented_buy_up: Annotated[Fraction, Field(le=Decimal("0.10"))] = fact(
        "Prevented planting coverage bought up",
        Source.POLICY,
        default=ZERO,
        help="The points added, as the county offers them: 0.05 or 0.10.",
        elected=True,
    )
    eligible_acres: Acres | None = fact(
        "Acres eligible for prevented planting",
        Source.POLICY,
        help="Only if they were worked out elsewhere. Otherwise give the insured's history on "
        "the prevented planting page (BP 17(e)).",
        dimension=Dimension.AREA,
    )
    eligible_source: Words | None = fact("Where those eligible acres come from", Source.POLICY)
    history: PlantingHistory | None = fact("Planting history", Source.ELIGIBILITY)
    uninsured_acres: Acres | None = fact(
        "Acres of the crop planted this year that are on no acreage report",
        Source.ELIGIBILITY,
        help="Planted acres come off the eligible ones, insured or not. Enter 0 if there are none.",
        dimension=Dimension.AREA,
    )
    lenders: Lenders = fact(
        "Other crops that we insure in the county, with eligible acres left",
        Source.ELIGIBILITY,
        default=[],
        help="After their own planted and prevented acres. Payments are before the share.",
    )
    continuous: YesNo | None = fact(
        "Insured without a break since last year's sales closing",
        Source.ELIGIBILITY,
        help="A transfer from another insurer is no break.",
    )
    planted_acres_elsewhere: Acres = ZERO
    prevented_acres_elsewhere: Acres = ZERO
