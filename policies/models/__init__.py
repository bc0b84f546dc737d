from .acreage import AcreageLine, AcreageRevision, SharedLand
from .book import Agent, Conflict, Policy, Policyholder, ProcessorContract, Unit, WrittenAgreement
from .boundaries import Boundary, Outline
from .counties import County
from .determinations import LateReport, Misreport
from .devices import CarriedUnit, FilePiece, RefusedEntry
from .imports import ImportFile, ImportJob, ImportLayout
from .office import Backup, ClosingDay, EditionPin, InterestRate, Office
from .payees import Assignment, Succession, Transfer
from .season import FieldEvent, FieldPart
from .staff import ApiToken, Receipt, Role, User
from .terms import CountyTerms, CropType, Offer, Practice, QualityTable

__all__ = [
    "AcreageLine",
    "AcreageRevision",
    "Agent",
    "ApiToken",
    "Assignment",
    "Backup",
    "Boundary",
    "CarriedUnit",
    "ClosingDay",
    "Conflict",
    "County",
    "CountyTerms",
    "CropType",
    "EditionPin",
    "FieldEvent",
    "FieldPart",
    "FilePiece",
    "ImportFile",
    "ImportJob",
    "ImportLayout",
    "InterestRate",
    "LateReport",
    "Misreport",
    "Offer",
    "Office",
    "Outline",
    "Policy",
    "Policyholder",
    "Practice",
    "ProcessorContract",
    "QualityTable",
    "Receipt",
    "RefusedEntry",
    "Role",
    "SharedLand",
    "Succession",
    "Transfer",
    "Unit",
    "User",
    "WrittenAgreement",
]
