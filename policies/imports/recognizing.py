"""Which policyholder and which field a row of the book means, where its words leave a doubt."""

from collections.abc import Mapping, Sequence
from typing import Any

from policies.formats.parsing import fold
from policies.models import AcreageLine, County, Policy, Policyholder, Unit

from .base import Importer, Question
from .identifiers import unpadded
from .sheet_rows import CellError, SheetRow

# Two people share none of these.
PERSONAL = ("tax_last_four", "email", "phone")


def namesake_meant(
    importer: Importer,
    row: SheetRow,
    county: County,
    namesakes: Sequence[tuple[Policyholder, Sequence[Policy]]],
) -> Policyholder | None:
    """Which of the policyholders with a row's name its new policy is for. None means a new one."""
    values = row.values
    number = row.values["policy_number"]
    address = fold(values.get("address", ""))
    possible = [
        (holder, policies)
        for holder, policies in namesakes
        if not address or fold(holder.address) in ("", address)
    ]
    tied = [
        (holder, policies) for holder, policies in possible if _is_tied(holder, policies, values)
    ]
    if len(tied or possible) > 1:
        cause = f"Several policyholders are named {values['policyholder']}. Give the address."
        raise CellError("address", cause)
    if not possible:
        return None
    ((holder, policies),) = tied or possible
    differing = [name for name in PERSONAL if _compared(holder, values, name) is False]
    is_near = all(each.county.state == county.state for each in policies)
    if "tax_last_four" not in differing and (tied or (is_near and not differing)):
        return holder
    if differing:
        why = f"another {differing[0].replace('_', ' ')}"
    else:
        why = "land in another state"
    if policies:
        theirs = f"policy {policies[0].number}"
    else:
        theirs = "no policy yet"
    question = Question(
        f"holder-{number}",
        f"Policy {number} is for {holder.name}. One of that name has {theirs}, with {why}. "
        "Are they one policyholder?",
        {"same": "Yes", "other": "No: they are namesakes"},
    )
    if importer.ask(question, row.line, "policyholder") == "same":
        return holder
    return None


def _compared(holder: Policyholder, values: Mapping[str, Any], name: str) -> bool | None:
    """Whether a row agrees with what is stored of a holder. None where either is blank."""
    stored = getattr(holder, name)
    given = values.get(name)
    if not stored or not given:
        return None
    return fold(stored).replace(" ", "") == fold(given).replace(" ", "")


def _is_tied(holder: Policyholder, policies: Sequence[Policy], values: Mapping[str, Any]) -> bool:
    """Whether a policy number or a personal detail shows that a row is about this holder."""
    number = unpadded(values["policy_number"])
    if any(unpadded(policy.number) == number for policy in policies):
        return True
    return any(_compared(holder, values, name) for name in ("address", *PERSONAL))


def field_meant(
    importer: Importer,
    row: SheetRow,
    unit: Unit,
    place: Mapping[str, str],
    unnamed: Sequence[AcreageLine],
) -> AcreageLine | None:
    """The stored field that a row means under another farm or tract. None means a new one.

    `unnamed` are the unit's stored fields that the file names nowhere.
    """

    def agrees(line: AcreageLine, name: str) -> bool:
        stored = getattr(line, name)
        return not stored or not place[name] or unpadded(stored) == unpadded(place[name])

    alike = [line for line in unnamed if unpadded(line.field) == unpadded(place["field"])]
    agreeing = [line for line in alike if agrees(line, "farm") and agrees(line, "tract")]
    if not alike:
        return None
    if len(agreeing) == 1:
        return agreeing[0]
    label = "-".join(filter(None, place.values()))
    lines = {line.label: line for line in agreeing or alike}
    question = Question(
        f"field-{unit.policy.number}-{unit.number}-{label}",
        f"{unit} of policy {unit.policy} has no field {label}, but it has {' and '.join(lines)}. "
        "Which is this row about?",
        {**{name: f"Field {name}, corrected" for name in lines}, "new": "A new field"},
    )
    return lines.get(importer.ask(question, row.line, "field"))
