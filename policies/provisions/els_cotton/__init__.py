"""Extra Long Staple Cotton Crop Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from .appraisal import METHODS
from .case import CottonCase
from .dates import provision_dates
from .duties import CottonDuties
from .insurability import CottonInsurability, traits
from .questions import CottonInquiry
from .settlement import CottonRules

ELS_COTTON = Crop(
    key="els_cotton",
    name="ELS cotton",
    rma_code="0022",
    editions=(Edition(2012, "form 12-0022"), Edition(2017, "7 CFR 457.105")),
    plans=(Plan.APH,),
    case=CottonCase,
    rules=CottonRules,
    duties=CottonDuties,
    insurability=CottonInsurability,
    inquiry=CottonInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("BP 34"),
    elections_clause="2",
    types={"997": "No Type Specified"},
    practices={"002": "Irrigated", "003": "Non-Irrigated"},
    appraisal_methods=METHODS,
    storage=("bales",),
    usual_evidence="gin_record",
    traits=traits,
    unused_dates=frozenset({"spring_sales_closing_date", "attachment_date"}),
)
