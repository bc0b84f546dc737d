"""Fresh Market Sweet Corn Crop Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from ..basic.plausible import BesideTerm, Plausible, between
from ..basic.story import EventKind
from .appraisal import METHODS
from .case import SweetCornCase
from .dates import provision_dates
from .duties import SweetCornDuties
from .insurability import SweetCornInsurability, traits
from .questions import SweetCornInquiry
from .settlement import SweetCornRules
from .valuation import containers_at_full_value

SWEET_CORN = Crop(
    key="sweet_corn",
    name="Fresh market sweet corn",
    rma_code="0044",
    editions=(
        Edition(2008, "form 08-0044", later_where_changes_are_early=True),
        Edition(2023, "7 CFR 457.129", later_where_changes_are_early=True),
    ),
    plans=(Plan.DOLLAR,),
    case=SweetCornCase,
    rules=SweetCornRules,
    duties=SweetCornDuties,
    insurability=SweetCornInsurability,
    inquiry=SweetCornInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("2", basic_by_planting_period=True),
    elections_clause="3",
    types={"997": "No Type Specified"},
    practices={
        "002": "Irrigated",
        "003": "Non-Irrigated",
        "120": "Fall Planted Irr.",
        "220": "Winter Planted Irr.",
        "320": "Spring Planted Irr.",
    },
    appraisal_methods=METHODS,
    further_events=(EventKind.DISCONTINUED, EventKind.SOLD_DIRECT),
    usual_evidence="sales_record",
    traits=traits,
    plausible=Plausible(
        per_acre=between("60", "1200"),
        terms={
            "reference_amount": between("500", "9000"),
            "minimum_value": between("1", "20"),
            "allowable_cost": between("0", "20"),
        },
        prices={"gross_price": BesideTerm("minimum_value", between("0.3", "7"))},
        yield_of_terms=containers_at_full_value,
    ),
    unused_dates=frozenset(
        {
            "spring_sales_closing_date",
            "attachment_date",
            "late_planting_end_date",
            "production_reporting_date",
        }
    ),
)
