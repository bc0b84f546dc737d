"""One thing that a claim's checks found, and how much it weighs."""

from enum import Enum
from typing import NamedTuple


class Weight(Enum):
    STOPS_SUBMISSION = "bad", "Needed"
    STOPS_APPROVAL = "bad", "Blocks approval"
    NEEDS_EXPLAINING = "warn", "Explain"
    NOTE = "quiet", "Note"


class Check(NamedTuple):
    weight: Weight
    text: str
    url: str = ""
