"""Canola and Rapeseed Crop Provisions."""

from ..basic.case import Plan
from ..basic.crop import Crop, Edition, UnitDivision
from ..basic.plausible import BesideTerm, Plausible, between
from ..basic.traits import IRRIGATED
from .appraisal import METHODS
from .case import CanolaCase
from .dates import provision_dates
from .duties import CanolaDuties
from .insurability import RAPESEED, CanolaInsurability, traits
from .questions import CanolaInquiry
from .settlement import CanolaRules

CANOLA = Crop(
    key="canola",
    name="Canola and rapeseed",
    rma_code="0015",
    editions=(Edition(2011, "form 11-0015"), Edition(2025, "7 CFR 457.161")),
    plans=(Plan.YP, Plan.RP, Plan.RP_HPE),
    case=CanolaCase,
    rules=CanolaRules,
    duties=CanolaDuties,
    insurability=CanolaInsurability,
    inquiry=CanolaInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("2", optional_by_type=True),
    elections_clause="3",
    types={
        "286": "Spring Oleic Canola",
        "285": "Fall Oleic Canola",
        "288": "Spring High Erucic Rapeseed",
        "287": "Fall High Erucic Rapeseed",
    },
    practices={"003": "Non-Irrigated", "002": "Irrigated", "997": "No Practice Specified"},
    appraisal_methods=METHODS,
    storage=("round_bin", "rectangular_bin"),
    traits=traits,
    known_traits=(RAPESEED, IRRIGATED),
    plausible=Plausible(
        per_acre=between("400", "6000"),
        terms={
            "price": between("0.06", "0.9"),
            "cat_price": between("0.03", "0.5"),
            "harvest_price": between("0.06", "0.9"),
        },
        readings={"moisture": between("3", "30")},
        prices={
            "grading__net_price": BesideTerm("price", between("0.12", "3")),
            "grading__local_market_price": BesideTerm("price", between("0.3", "3")),
        },
    ),
    unused_dates=frozenset({"attachment_date"}),
)
