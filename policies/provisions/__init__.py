"""The policies' rules, in plain Python: no Django, no database, no clock."""

from .basic.errors import CaseError
from .cases import Schedule, check_elections, deadlines, read_case, settle, summary_of_coverage
from .registry import CROPS

__all__ = [
    "CROPS",
    "CaseError",
    "Schedule",
    "check_elections",
    "deadlines",
    "read_case",
    "settle",
    "summary_of_coverage",
]
