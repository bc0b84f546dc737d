"""The shape of a settlement case as JSON, for the code that builds one or reads a frozen one.

Numbers and dates are text. A crop's own keys stand beside these, and its models check them all.
"""

from collections.abc import Mapping
from typing import Any, Required, TypedDict, TypeVar, cast

KeysT = TypeVar("KeysT")


class CitationKeys(TypedDict):
    clause: str
    text: str


class LineKeys(TypedDict, total=False):
    id: Required[str]
    type: Required[str]
    acres: Required[str]
    reported_acres: str
    share: str
    reported_share: str
    reported: dict[str, str]
    planting_was_prevented: bool
    insured_from: str
    insured_until: str
    uninsurable: CitationKeys
    breach: dict[str, str]
    floor: str
    potential: str
    later_harvest: str
    replant: dict[str, object]
    bars: dict[str, str]
    second_crop: str
    record: str


class CommingledKeys(TypedDict):
    unit: str
    liabilities: dict[str, str]


class SpreadKeys(TypedDict):
    acres: dict[str, str]


class LotKeys(TypedDict, total=False):
    kind: Required[str]
    line: str
    type: str
    quantity: str
    acres: str
    per_acre: str
    appraisal: str
    subfield: str
    harvested_later: bool
    released: bool
    commingled: CommingledKeys
    spread: SpreadKeys
    ref: str
    record: str


class CauseKeys(TypedDict, total=False):
    code: Required[str]
    percent: int
    date: str
    until: str
    continuing: bool
    lines: list[str]
    avoidable: bool


class AllocationKeys(TypedDict, total=False):
    unit: Required[str]
    share: Required[str]
    type: str
    quantity: str
    value: str
    to: Required[CommingledKeys]


class AdjustmentKeys(TypedDict, total=False):
    clause: Required[str]
    reason: Required[str]
    amount: str
    acres: str
    line: str
    record: str


class CaseKeys(TypedDict, total=False):
    crop: str
    types: dict[str, dict[str, object]]
    lines: list[LineKeys]
    production: list[LotKeys]
    causes: list[CauseKeys]
    causes_apportioned: bool
    contracts: dict[str, object]
    double_cropping: dict[str, object]
    allocated: list[AllocationKeys]
    adjustments: list[AdjustmentKeys]
    claim: str
    claim_late: bool
    previously_paid: str
    previously_offset: str
    premium_owed: str


def with_facts(keys: KeysT, facts: Mapping[str, Any]) -> KeysT:
    """A copy with a crop's own facts laid over it. A fact that is None is taken away."""
    merged = {**cast(Mapping[str, Any], keys), **facts}
    return cast(KeysT, {name: value for name, value in merged.items() if value is not None})
