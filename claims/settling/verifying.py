"""Proof that what was approved is whole, and whether today's rules would settle it the same."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db.models.fields.files import FieldFile

from appraisals.models import Evidence
from claims.models import Approval
from policies.models import Assignment, ProcessorContract, Transfer, WrittenAgreement
from policies.provisions import CaseError, settle
from policies.provisions.basic.numbers import total
from policies.provisions.basic.worksheet import NumberedStep, StepJson
from policies.web.like_lots import GROUP, adds_up

from .staleness import differing_figures


def seal_of(approval: Approval) -> str:
    """A migration seals the earliest approvals in the same way, so this never changes."""
    settlement = approval.settlement
    amounts = (settlement.amount_due, approval.amount_due, approval.premium_offset)
    sealed = [
        [f"{amount:.2f}" for amount in amounts],
        settlement.case,
        settlement.worksheet,
        approval.report,
        approval.sha256,
    ]
    return hashlib.sha256(json.dumps(sealed, sort_keys=True).encode()).hexdigest()


def damage_to(approval: Approval) -> Iterator[str]:
    """Signs that an approval was altered. The rules are not asked: they may have been corrected."""
    settlement = approval.settlement
    if hashlib.sha256(approval.pdf).hexdigest() != approval.sha256:
        yield f"{settlement}: its PDF does not match its checksum."
    if seal_of(approval) != approval.seal:
        yield f"{settlement}: its case, worksheet or amounts have been altered since approval."
    elif not _agrees_with_itself(approval):
        yield f"{settlement}: its case, its worksheet and its report disagree."


def _agrees_with_itself(approval: Approval) -> bool:
    """Catches damage done before an approval was sealed, as in an earlier release's backup."""
    settlement = approval.settlement
    sheet = approval.settlement.worksheet
    try:
        first_values: dict[str, Decimal] = {}
        for step in sheet["steps"]:
            first_values.setdefault(step["record"], Decimal(step["value"]))
        printed = []
        for block in approval.report["blocks"]:
            if block["kind"] == "steps":
                printed += block["rows"]
        lots = [lot for lot in settlement.case["production"] if lot.get("record") in first_values]
        return (
            approval.amount_due == settlement.amount_due == Decimal(sheet["amount_due"])
            and _prints_the_steps(printed, sheet["steps"], {lot["record"] for lot in lots})
            and all(
                Decimal(lot["quantity"]) == first_values[lot["record"]]
                for lot in lots
                if "quantity" in lot
            )
        )
    except (KeyError, TypeError, ArithmeticError):
        return False


def _prints_the_steps(printed: list[NumberedStep], steps: list[StepJson], lots: set[str]) -> bool:
    """A report that groups its `lots` has their totals, and every other step under its number."""
    groups = [row for row in printed if row["record"] == GROUP]
    if not groups:
        return [row["value"] for row in printed] == [step["value"] for step in steps]
    apart = {row["number"]: row["value"] for row in printed if row["record"] != GROUP}
    grouped = []
    for number, step in enumerate(steps, start=1):
        if number not in apart and step["record"] in lots:
            grouped.append(step)
        elif apart.get(number) != step["value"]:
            return False
    has_no_others = len(printed) - len(groups) == len(steps) - len(grouped)
    return has_no_others and _sum_of(groups) == _sum_of(grouped)


def _sum_of(steps: Iterable[StepJson]) -> Decimal:
    return total(Decimal(step["value"]) for step in steps if adds_up(step))


def differences_today(approval: Approval) -> Iterator[str]:
    settlement = approval.settlement
    try:
        now: Mapping[str, Any] = settle(settlement.case).as_json()
    except CaseError as error:
        yield f"{settlement}: its case no longer settles: {error}"
        return
    approved = {**now, **settlement.worksheet, "amount_due": f"{approval.amount_due:f}"}
    for name in differing_figures(approved, now):
        yield f"{settlement}: {name} was approved as {approved[name]}, and is now {now[name]}."


def verify_approval(approval: Approval) -> Iterator[str]:
    yield from damage_to(approval)
    yield from differences_today(approval)


def read_stored(field: FieldFile) -> bytes | None:
    try:
        with field.open("rb") as stream:
            return bytes(stream.read())
    except FileNotFoundError:
        return None


def verify_files() -> Iterator[str | None]:
    """One answer for each stored file: None if it is whole."""
    for model, name in (
        (Evidence, "file"),
        (ProcessorContract, "copy"),
        (WrittenAgreement, "copy"),
        (Assignment, "copy"),
        (Transfer, "copy"),
    ):
        for row in model._default_manager.exclude(sha256="").iterator():
            content = read_stored(getattr(row, name))
            about = f"The file of {model._meta.verbose_name} {row.pk}"
            if content is None:
                yield f"{about} is missing."
            elif hashlib.sha256(content).hexdigest() != row.sha256:
                yield f"{about} does not match its checksum."
            else:
                yield None
