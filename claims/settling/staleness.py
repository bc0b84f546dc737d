"""Whether a submission is still what the file and today's rules make of the claim."""

from collections.abc import Iterator, Mapping

from claims.models import Claim, Settlement
from policies.provisions.basic.keys import CaseKeys, with_facts

from .amendments import History
from .cases import Reckoning

FIGURES = (
    "guarantee",
    "production_value",
    "indemnity",
    "replant_payment",
    "prevented_payment",
    "withheld",
    "amount_due",
    "premium_offset",
    "net_payment",
)
FACT_CHANGED = "A fact changed after this was submitted."
RULES_CHANGED = "Today's rules give other figures than those that were submitted."


def differing_figures(frozen: Mapping[str, object], now: Mapping[str, object]) -> Iterator[str]:
    return (name for name in FIGURES if frozen[name] != now[name])


def _only_gained_idle_terms(settlement: Settlement, reckoning: Reckoning) -> bool:
    """A harvest price is released for every plan, and no step of a yield plan reads it."""
    if not reckoning.sheet or reckoning.sheet.as_json() != settlement.worksheet:
        return False
    frozen = settlement.case.get("types", {})
    types = {
        name: {key: value for key, value in terms.items() if key in frozen.get(name, terms)}
        for name, terms in reckoning.case.get("types", {}).items()
    }
    return bool({**reckoning.case, "types": types} == settlement.case)


def _facts_of(case: CaseKeys) -> CaseKeys:
    """A case without the keys that only choose a citation, which an earlier release left out."""
    lots = [with_facts(lot, {"released": None}) for lot in case.get("production", [])]
    lines = []
    for line in case.get("lines", []):
        if "breach" in line:
            breach = with_facts(line["breach"], {"duty": None})
            lines.append(with_facts(line, {"breach": breach}))
        else:
            lines.append(line)
    return {**case, "production": lots, "lines": lines}


def why_stale(claim: Claim, settlement: Settlement, reckoning: Reckoning, past: History) -> str:
    is_changed = _facts_of(reckoning.case) != _facts_of(settlement.case)
    if is_changed and not _only_gained_idle_terms(settlement, reckoning):
        return FACT_CHANGED
    if not reckoning.sheet:
        return RULES_CHANGED
    if any(differing_figures(settlement.worksheet, reckoning.sheet.as_json())):
        return RULES_CHANGED
    # The payee and a notice's dates are no part of the case.
    seen = {change["key"] for change in settlement.changes}
    for amendment in past.since_loss(claim):
        is_news = amendment.alters_payee or not amendment.only_fills_blanks
        if is_news and past.is_own(amendment, claim) and amendment.key not in seen:
            return FACT_CHANGED
    return ""
