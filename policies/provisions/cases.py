"""The way in to the rules: a case as plain data goes in, and a result comes out."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation, localcontext
from typing import Any

from .basic import coverage, settlement
from .basic.acreage import cited_for
from .basic.consistency import check_case
from .basic.crop import Crop
from .basic.duties import Deadline
from .basic.errors import CaseError, validated
from .basic.events import DeadlineCase
from .basic.rules import AnyRules
from .basic.worksheet import Worksheet
from .registry import CROPS

# Wide enough that no product of a case's largest numbers is ever rounded in silence.
PRECISION = 90
# The most that a case may list. Time grows with lines and lots, and with lines times the others.
LIMITS = {"lines": 25_000, "production": 200_000, "types": 500, "causes": 500}


@dataclass(frozen=True)
class Schedule:
    edition: int
    deadlines: list[Deadline]

    def as_json(self) -> dict[str, Any]:
        return {"edition": self.edition, "deadlines": [each.as_json() for each in self.deadlines]}


def read_case(content: bytes | str) -> Any:
    """Parse a case file, with every number as a Decimal."""
    try:
        return json.loads(
            content, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_without_repeats
        )
    except CaseError:
        raise
    except (ValueError, InvalidOperation, RecursionError) as error:
        raise CaseError("", f"This is not valid JSON: {error}") from None


def settle(case: object) -> Worksheet:
    with localcontext(prec=PRECISION):
        return settlement.settle(_rules(case))


def summary_of_coverage(case: object) -> coverage.Coverage:
    with localcontext(prec=PRECISION):
        return coverage.summarize(_rules(case))


def cause_clauses(case: object) -> list[str]:
    """For each of a case's causes, the clause that insures it or the one that rules it out."""
    rules = _rules(case)
    return [cited_for(rules, cause) for cause in rules.case.causes]


def check_elections(elections: Mapping[str, Any]) -> None:
    """Raise CaseError if a policy's elections, as a case's top-level keys, cannot go together."""
    one_field = {
        "share": 1,
        "types": {"any": {}},
        "lines": [{"id": "A", "type": "any", "acres": 1}],
    }
    check_case(_rules({**elections, **one_field}))


def deadlines(case: object) -> Schedule:
    crop = _crop_of(case)
    facts = validated(DeadlineCase, case)
    edition = crop.edition_of(facts)
    duties = crop.duties(
        facts, edition.year, crop.plan_of(facts), is_later=edition != crop.editions[0]
    )
    return Schedule(edition.year, duties.all())


def _rules(case: object) -> AnyRules:
    crop = _crop_of(case)
    _check_size(case)
    facts = validated(crop.case, case)
    return crop.rules(facts, crop.edition_of(facts).year, crop.plan_of(facts))


def _check_size(case: Any) -> None:
    for key, most in LIMITS.items():
        listed = case.get(key)
        if isinstance(listed, list | dict) and len(listed) > most:
            raise CaseError(key, f"It has {len(listed):,} entries. The limit is {most:,}.")


def _crop_of(case: object) -> Crop:
    if not isinstance(case, Mapping):
        raise CaseError("", "A case is a JSON object.")
    key = case.get("crop")
    if not isinstance(key, str) or key not in CROPS:
        raise CaseError("crop", f"must be one of {', '.join(CROPS)}")
    return CROPS[key]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, value in pairs:
        if key in keys:
            raise CaseError(key, "is given twice")
        keys[key] = value
    return keys
