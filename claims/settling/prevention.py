"""What a case needs from beyond its own fields, for prevented planting and double cropping."""

from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from appraisals.pieces import Piece
from claims.dossier import Dossiers
from claims.models import Claim
from policies.book.records import PolicyFile
from policies.formats.facts import as_json, given
from policies.models import AcreageLine, Unit
from policies.provisions.basic.case import DOUBLE_CROPPED, ClaimKind
from policies.provisions.basic.facts import YesNo
from policies.provisions.basic.keys import CaseKeys, LineKeys
from policies.provisions.basic.numbers import ZERO, total
from policies.provisions.basic.replanting import fewest_acres
from policies.provisions.basic.worksheet import Worksheet

NEVER_PAID = (Claim.State.WITHDRAWN, Claim.State.DENIED, Claim.State.VOIDED)


def period_of(file: PolicyFile, line: AcreageLine) -> dict[str, Any]:
    """The days between which a cause can prevent a line's planting."""
    terms = file.terms(line)
    insurability = file.insurability(line)
    closing = terms.date("sales_closing_date")
    spring = terms.date("spring_sales_closing_date")
    accepted = file.policy.application_accepted_on
    final = insurability.prevented_final_date()
    if spring and (not closing or (accepted and accepted > closing)):
        closing = spring
    days = {
        "sales_closing": closing,
        "last_sales_closing": insurability.county.last_sales_closing_date,
    }
    if final:
        days["planting_ends"] = final + timedelta(days=terms.late_period)
    return given(days)


def continuity(file: PolicyFile, lines: list[AcreageLine]) -> str | None:
    """Whether last year was insured too: as the policy says, or as its application suggests."""
    accepted = file.policy.application_accepted_on
    if "continuous" in file.policy.elections or not accepted:
        return file.policy.elections.get("continuous")
    closings = [file.terms(line).date("sales_closing_date") for line in lines]
    closings += [file.terms(line).date("spring_sales_closing_date") for line in lines]
    last_years = [when - relativedelta(years=1) for when in closings if when]
    for line in lines:
        if last_closing := file.insurability(line).county.last_sales_closing_date:
            last_years.append(last_closing)
    if not last_years:
        return None
    if accepted <= max(last_years):
        return YesNo.YES.value
    return YesNo.NO.value


def spread_bars(lines: list[LineKeys]) -> None:
    """Spread a field's barred acres over its pieces: the rest of it first, and then each part."""
    if len(lines) < 2 or "bars" not in lines[0]:
        return
    left = {name: Decimal(acres) for name, acres in lines[0]["bars"].items()}
    for keys in lines:
        room = Decimal(keys["acres"])
        keys["bars"] = {}
        for name, acres in left.items():
            taken = min(acres, room)
            keys["bars"][name] = as_json(taken)
            room -= taken
            left[name] -= taken


def of_other_units(
    dossiers: Dossiers, unit: Unit, qualifying: Callable[[Claim], Worksheet | None]
) -> dict[str, Any]:
    """The other units' planted acres as determined, and their prevented acres that qualify."""
    file = dossiers.file(unit)
    determined = dossiers.records.determined_acres
    together = []
    if file.policy.catastrophic:
        together = file.settled_together(unit)
    planted = prevented = same_unit = same_unit_affected = ZERO
    for other in file.units:
        if other == unit:
            continue
        lines = file.lines[other.pk]
        grown = total(determined(line) for line in lines if not line.prevented)
        affected = total(determined(line) for line in lines if line.prevented)
        if affected:
            affected = _qualifying_acres(dossiers, other, affected, qualifying)
        is_apart_under_cat = file.policy.catastrophic and other not in together
        if (
            affected
            and is_apart_under_cat
            and not _reaches_the_minimum(dossiers, other, qualifying)
        ):
            affected = ZERO
        planted += grown
        prevented += affected
        if other in together:
            insured = [
                line for line in lines if not line.prevented and not file.standing(line).bars
            ]
            same_unit += total(map(determined, insured)) + affected
            same_unit_affected += affected
    keys = {"same_unit_acres": same_unit or None, "same_unit_affected": same_unit_affected or None}
    if file.policy.elections.keys() & {"eligible_acres", "history"}:
        keys |= {"planted_acres_elsewhere": planted, "prevented_acres_elsewhere": prevented}
    return given(keys)


def _reaches_the_minimum(
    dossiers: Dossiers, unit: Unit, qualifying: Callable[[Claim], Worksheet | None]
) -> bool:
    """Whether 20 acres or 20% were prevented, of all that CAT makes one unit with this."""
    file = dossiers.file(unit)
    determined = dossiers.records.determined_acres
    grown = affected = ZERO
    for each in file.settled_together(unit):
        insured = [line for line in file.lines[each.pk] if not file.standing(line).bars]
        grown += total(determined(line) for line in insured if not line.prevented)
        if prevented := total(determined(line) for line in insured if line.prevented):
            affected += _qualifying_acres(dossiers, each, prevented, qualifying)
    return affected >= fewest_acres(grown + affected)


def _qualifying_acres(
    dossiers: Dossiers,
    unit: Unit,
    determined: Decimal,
    qualifying: Callable[[Claim], Worksheet | None],
) -> Decimal:
    claim = dossiers.claim_on(unit, ClaimKind.PREVENTED)
    if claim.state in NEVER_PAID:
        return ZERO
    if unit.pk not in dossiers.prevented_sheets:
        dossiers.prevented_sheets[unit.pk] = qualifying(claim)
    sheet = dossiers.prevented_sheets[unit.pk]
    if not sheet:
        return determined
    # Too few acres to be paid use none of the eligible ones, but CAT may join them to others.
    is_paid = sheet.acres_left[-1].acres or unit.policy.catastrophic
    if is_paid:
        return sheet.affected_acres
    return ZERO


def double_cropping_elsewhere(
    dossiers: Dossiers, units: list[Unit], pieces: list[Piece], case: CaseKeys
) -> dict[str, Any]:
    """The case's double cropping, with the acres that the policy claims and insures elsewhere."""

    file = dossiers.file(units[0])
    everywhere = [piece for unit in file.units for piece in dossiers.pieces_on(unit)]
    others = [piece for piece in everywhere if piece.line.unit not in units]
    claimed = _double_cropped_acres(everywhere) - _double_cropped_acres(pieces)
    elsewhere = {
        "claimed_elsewhere": max(claimed, ZERO) or None,
        "insured_elsewhere": _insured_acres(others) or None,
    }
    return {**case["double_cropping"], **given(elsewhere)}


def _insured_acres(pieces: list[Piece]) -> Decimal:
    insurable = [piece for piece in pieces if not piece.field.standing.bars]
    return total(min(piece.field.acres, piece.reported_acres) for piece in insurable)


def _double_cropped_acres(pieces: list[Piece]) -> Decimal:
    marked = [each for each in pieces if each.field.findings.get("second_crop") in DOUBLE_CROPPED]
    return _insured_acres(marked)
