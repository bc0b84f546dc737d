from .columns import by_staff, copied_from, only_struck, part_of_a_field
from .entries import Adjustment, Appraisal, Entry, Inspection, ProductionRecord, Strikable
from .evidence import Consent, Evidence, Signature
from .findings import Action, Answer, CauseOfLoss, DamagedField, Finding, Measurement, cause_choices

__all__ = [
    "Action",
    "Adjustment",
    "Answer",
    "Appraisal",
    "CauseOfLoss",
    "Consent",
    "DamagedField",
    "Entry",
    "Evidence",
    "Finding",
    "Inspection",
    "Measurement",
    "ProductionRecord",
    "Signature",
    "Strikable",
    "by_staff",
    "cause_choices",
    "copied_from",
    "only_struck",
    "part_of_a_field",
]
