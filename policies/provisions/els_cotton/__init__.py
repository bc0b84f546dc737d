"""Extra Long Staple Cotton Crop Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from ..basic.plausible import BesideTerm, Plausible, between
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
    plausible=Plausible(
        per_acre=between("250", "3000"),
        terms={
            "price": between("0.4", "4"),
            "cat_price": between("0.2", "2.5"),
            "els_loan_rate": between("0.3", "3"),
            "price_b": between("0.3", "3"),
            "upland_loan_rate": between("0.15", "1.5"),
        },
        prices={"price_a": BesideTerm("els_loan_rate", between("0.25", "3"))},
    ),
    unused_dates=frozenset({"spring_sales_closing_date", "attachment_date"}),
)
