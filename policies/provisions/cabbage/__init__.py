"""Cabbage Crop Insurance Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from ..basic.plausible import BesideTerm, Plausible, between
from ..basic.story import EventKind
from ..basic.traits import IRRIGATED
from .appraisal import METHODS
from .case import CabbageCase
from .dates import provision_dates
from .duties import CabbageDuties
from .insurability import CabbageInsurability, contract_fault, replanting_terms, traits
from .questions import CabbageInquiry
from .settlement import CabbageRules, fills_contract
from .traits import FRESH, PROCESSING

CABBAGE = Crop(
    key="cabbage",
    name="Cabbage",
    rma_code="0072",
    editions=(
        Edition(2011, "form 11-0072"),
        Edition(2023, "7 CFR 457.171", later_where_changes_are_early=True),
    ),
    plans=(Plan.APH,),
    case=CabbageCase,
    rules=CabbageRules,
    duties=CabbageDuties,
    insurability=CabbageInsurability,
    inquiry=CabbageInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("2", basic_by_planting_period=True, optional_by_type=True),
    elections_clause="3",
    types={
        "991": "Green (Fresh)",
        "992": "Red (Fresh)",
        "993": "Green (Proc)",
        "994": "Red (Proc)",
    },
    practices={
        "703": "Early Spring Planted",
        "046": "Spring Planted",
        "705": "Spring Planted Irrigated",
        "212": "Summer Planted",
        "706": "Summer Planted Irrigated",
        "030": "Fall Planted",
        "704": "Fall Planted Irrigated",
        "211": "Winter Planted Irrigated",
    },
    appraisal_methods=METHODS,
    traits=traits,
    known_traits=(FRESH, PROCESSING, IRRIGATED),
    contract_trait=PROCESSING,
    further_events=(EventKind.SOLD_DIRECT, EventKind.SOLD_OR_STORED),
    fills_contract=fills_contract,
    contract_fault=contract_fault,
    replanting_terms=replanting_terms,
    plausible=Plausible(
        per_acre=between("80", "1500"),
        terms={"price": between("1", "45"), "cat_price": between("0.5", "25")},
        prices={"price_received": BesideTerm("price", between("0.08", "2.5"))},
    ),
    unused_dates=frozenset(
        {"spring_sales_closing_date", "attachment_date", "late_planting_end_date"}
    ),
)
