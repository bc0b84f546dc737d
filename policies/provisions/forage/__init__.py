"""Forage Production Crop Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from ..basic.plausible import Plausible, between
from ..basic.story import OF_A_CUTTING, EventKind
from .appraisal import METHODS
from .case import ForageCase
from .cuttings import season_keys
from .dates import provision_dates
from .duties import ForageDuties
from .insurability import ForageInsurability
from .questions import ForageInquiry
from .settlement import ForageRules

FORAGE = Crop(
    key="forage",
    name="Forage production",
    rma_code="0033",
    editions=(Edition(2001, "form 01-033"), Edition(2023, "7 CFR 457.117")),
    plans=(Plan.APH,),
    case=ForageCase,
    rules=ForageRules,
    duties=ForageDuties,
    insurability=ForageInsurability,
    inquiry=ForageInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("BP 34"),
    elections_clause="2(a)",
    types={
        "551": "Alfalfa",
        "552": "Alfalfa Grass Mixture",
        "555": "Grass Alfalfa Mixture",
        "554": "Red Clover",
        "058": "Grass",
    },
    practices={"003": "Non-Irrigated", "002": "Irrigated", "997": "No Practice Specified"},
    appraisal_methods=METHODS,
    further_events=(*OF_A_CUTTING, EventKind.GRAZED_DORMANT, EventKind.SOLD_DIRECT),
    season_keys=season_keys,
    harvest_key="cutting",
    storage=("bales", "stack", "bunker", "bag"),
    plausible=Plausible(
        per_acre=between("0.7", "15"),
        terms={"price": between("35", "500"), "cat_price": between("15", "300")},
        readings={"moisture": between("4", "88")},
    ),
    unused_dates=frozenset(
        {
            "spring_sales_closing_date",
            "earliest_planting_date",
            "final_planting_date",
            "late_planting_end_date",
        }
    ),
)
