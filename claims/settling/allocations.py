"""What the units whose liability was denied produced, and how the others bear it (BP 6(f))."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from policies.formats.facts import as_json
from policies.models import Unit
from policies.provisions import CaseError, settle, summary_of_coverage
from policies.provisions.basic.facts import Source
from policies.provisions.basic.keys import (
    AllocationKeys,
    CaseKeys,
    CitationKeys,
    CommingledKeys,
    with_facts,
)
from policies.provisions.basic.numbers import FOUR_PLACES, ONE, rounded, total

DENIED = CitationKeys(
    clause="BP 6(f)", text="its unit was not reported in time, and liability on it was denied"
)


def to(bearer: Unit, cases: Mapping[Unit, CaseKeys]) -> list[AllocationKeys]:
    """The denied units' production, as the case of one unit that bears a part of it.

    `cases` has each unit of the policy that is settled by itself.
    """
    liabilities = {
        unit.number: total(line.liability for line in summary_of_coverage(case).lines)
        for unit, case in cases.items()
        if not unit.is_denied
    }
    if not liabilities[bearer.number]:
        return []
    bearers = CommingledKeys(unit=bearer.number, liabilities=as_json(liabilities))
    allocated = []
    for unit, case in cases.items():
        if not unit.is_denied:
            continue
        for produced in _produced(unit, case):
            keys = AllocationKeys(unit=unit.number, share=_share(case), to=bearers)
            allocated.append(with_facts(keys, produced))
    return allocated


def _share(case: CaseKeys) -> str:
    """The insured's share of a unit, weighted by acres where its fields' shares differ."""
    acres = total(Decimal(line["acres"]) for line in case["lines"])
    own = total(Decimal(line["acres"]) * Decimal(line["share"]) for line in case["lines"])
    share = rounded(own / acres, FOUR_PLACES) if acres else ONE
    return str(as_json(share))


def _produced(unit: Unit, case: CaseKeys) -> Iterator[dict[str, str]]:
    """What was harvested or appraised. No penalty is counted, since it has no insurance."""
    grown = with_facts(case, {"claim": "indemnity"})
    grown["lines"] = [with_facts(line, {"floor": None}) for line in case["lines"]]
    grown["production"] = [lot for lot in case["production"] if lot["kind"] != "uninsured"]
    needed = f"Liability on {str(unit).lower()} was denied, so its production counts here."
    try:
        sheet = settle(grown)
    except CaseError as error:
        raise CaseError("allocated", f"{needed} {error.problems[0].message}") from None
    if sheet.unaccounted:
        raise CaseError("allocated", f"{needed} {sheet.unaccounted[0]}", Source.LOT)
    if unit.policy.provisions.insures_a_yield:
        for name, quantity in sheet.counted.items():
            yield {"type": name, "quantity": as_json(quantity)}
    else:
        yield {"value": as_json(sheet.production_value)}
