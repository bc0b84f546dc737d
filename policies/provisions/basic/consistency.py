"""Checks between the keys of a settlement case, which no single key can make."""

from decimal import Decimal

from ..wording import trimmed
from .case import ClaimKind, Line, Lot, SecondCrop
from .causes import CAUSES
from .errors import CaseError, missing
from .facts import Source, declaration
from .numbers import ONE, total
from .rules import AnyRules


def check_case(rules: AnyRules) -> None:
    _check_elections(rules)
    _check_lines(rules)
    line_ids = {line.id for line in rules.case.lines}
    for position, lot in enumerate(rules.case.production):
        _check_lot(rules, lot, f"production[{position}]", line_ids)
    _check_causes(rules, line_ids)
    _check_allocations(rules)
    _check_adjustments(rules, line_ids)
    rules.check()


def _check_elections(rules: AnyRules) -> None:
    case = rules.case
    if case.catastrophic and rules.plan.covers_revenue:
        raise CaseError("catastrophic", f"CAT coverage is not offered under {rules.plan}.")
    if case.catastrophic and case.irrigated_coverage_level:
        raise CaseError("irrigated_coverage_level", "CAT coverage has one level (BP 3(b)(2)(iii)).")
    if case.irrigated_coverage_level and case.irrigated_coverage_level % Decimal("0.05"):
        raise CaseError("irrigated_coverage_level", "Levels run from 50% to 85%, in steps of 5.")
    records = case.double_cropping
    if records and any(year.crop_year >= case.crop_year for year in records.years):
        message = f"The records must be of crop years before {case.crop_year} (BP 15(h)(5))."
        raise CaseError("double_cropping.years", message, Source.DOUBLE_CROPPING)
    if case.catastrophic and case.hail_and_fire_excluded:
        message = "Hail and fire cannot be excluded under CAT (CAT 11(b))."
        raise CaseError("hail_and_fire_excluded", message)
    if case.minimum_value_option and not declaration(type(case), "minimum_value_option"):
        raise CaseError("minimum_value_option", "This crop has no Minimum Value Option.")
    if rules.plan.covers_revenue and case.price_percent != ONE:
        raise CaseError("price_percent", f"The price is always 100% under {rules.plan}.")
    if case.claim and case.claim not in rules.claim_kinds:
        raise CaseError("claim", f"This crop has no {case.claim.label.lower()} payment.")
    if case.previously_paid and not case.claim:
        raise CaseError("claim", "Say which kind of claim previously_paid belongs to.")
    if not case.catastrophic:
        rules.need(case, "coverage_level")


def _check_lines(rules: AnyRules) -> None:
    seen = set()
    for position, line in enumerate(rules.case.lines):
        path = f"lines[{position}]"
        if line.id in seen:
            raise CaseError(f"{path}.id", f"Two lines are named {line.id}.")
        seen.add(line.id)
        if line.type not in rules.case.types:
            raise CaseError(f"{path}.type", f"{line.type} is not a key of types.")
        _check_reported(rules, line, path)
        if line.prevented and ClaimKind.PREVENTED not in rules.claim_kinds:
            raise CaseError(f"{path}.prevented", "This crop has no prevented planting coverage.")
        if line.prevented and (line.planted or line.replant):
            raise CaseError(
                f"{path}.prevented",
                f"Field {line.id} cannot be both prevented from planting and planted.",
                Source.ACREAGE,
            )
        if line.prevented and line.planting_unfinished:
            message = f"Field {line.id} cannot be both prevented and left unfinished in planting."
            raise CaseError(f"{path}.planting_unfinished", message, Source.ACREAGE)
        if line.second_crop is SecondCrop.PLANTED_EARLY and not line.prevented:
            raise CaseError(
                f"{path}.second_crop",
                f"Field {line.id} was planted, and that choice is for prevented acreage.",
                Source.FINDING,
            )
        if line.replant and line.not_replanted:
            raise CaseError(
                f"{path}.not_replanted",
                f"Field {line.id} is recorded both as replanted and as not replanted.",
                Source.FINDING,
            )


def _check_reported(rules: AnyRules, line: Line, path: str) -> None:
    reported = line.reported
    if not reported:
        return
    if reported.type and reported.type not in rules.case.types:
        raise CaseError(f"{path}.reported.type", f"{reported.type} is not a key of types.")
    if reported.approved_yield is not None and "approved_yield" not in type(line).model_fields:
        raise CaseError(f"{path}.reported.approved_yield", "This crop has no approved yield.")
    if line.prevented and (reported.type or reported.planted):
        message = "Only the yield of prevented acreage can differ from its report (BP 6(d)(2))."
        raise CaseError(f"{path}.reported", message)


def _check_lot(rules: AnyRules, lot: Lot, path: str, line_ids: set[str]) -> None:
    if lot.kind not in rules.lot_kinds:
        raise CaseError(f"{path}.kind", f"must be one of {', '.join(rules.lot_kinds)}")
    if not lot.line and not lot.type:
        raise CaseError(f"{path}.line", "A lot names a line, or else a type.")
    if lot.line and lot.line not in line_ids:
        raise CaseError(f"{path}.line", f"No line is named {lot.line}.")
    if lot.type and lot.type not in rules.case.types:
        raise CaseError(f"{path}.type", f"{lot.type} is not a key of types.")
    if lot.commingled and lot.commingled.unit not in lot.commingled.liabilities:
        raise CaseError(f"{path}.commingled.unit", "must be a key of liabilities")
    if lot.spread and lot.line not in lot.spread.acres:
        raise CaseError(f"{path}.spread.acres", "must have the lot's own line among its keys")
    if lot.harvested_later and lot.kind != "appraised":
        raise CaseError(f"{path}.harvested_later", "applies only to an appraised lot")
    fields = type(lot).model_fields
    for name in sorted(lot.model_fields_set):
        kinds = declaration(type(lot), name).get("kinds")
        # An uninsured lot is never adjusted, so it may keep the readings that were taken.
        allowed = not kinds or lot.kind in kinds or lot.kind == "uninsured"
        if not allowed and getattr(lot, name) != fields[name].default:
            raise CaseError(f"{path}.{name}", f"does not apply to a lot that is {lot.kind}")


def _check_causes(rules: AnyRules, line_ids: set[str]) -> None:
    percents = []
    for position, cause in enumerate(rules.case.causes):
        path = f"causes[{position}]"
        if cause.code not in CAUSES:
            raise CaseError(f"{path}.code", f"{cause.code} is not a cause of loss code.")
        if cause.until and (not cause.date or cause.until < cause.date):
            raise CaseError(f"{path}.until", "needs a date, and cannot come before it")
        unknown_ids = set(cause.lines or ()) - line_ids
        if unknown_ids:
            raise CaseError(f"{path}.lines", f"No line is named {min(unknown_ids)}.")
        if not rules.case.causes_apportioned:
            continue
        if cause.percent is None:
            raise missing(cause, "percent", path, CAUSES[cause.code].name.lower(), rules.measure)
        percents.append(cause.percent)
    if percents and total(percents) != 100:
        message = f"The causes of loss add up to {trimmed(total(percents))}%, not 100%."
        raise CaseError("causes", message, Source.CAUSES)


def _check_allocations(rules: AnyRules) -> None:
    for position, allocation in enumerate(rules.case.allocated):
        path = f"allocated[{position}]"
        if (allocation.quantity is None) == (allocation.value is None):
            raise CaseError(f"{path}.quantity", "Give either a quantity or a value.")
        if not allocation.to.liabilities.get(allocation.to.unit):
            raise CaseError(f"{path}.to.unit", "must be a key of liabilities, with some liability")


def _check_adjustments(rules: AnyRules, line_ids: set[str]) -> None:
    case = rules.case
    if case.adjustments and not case.claim:
        raise CaseError("claim", "Say which kind of claim the adjustments belong to.")
    for position, adjustment in enumerate(case.adjustments):
        path = f"adjustments[{position}]"
        if (adjustment.amount is None) == (adjustment.acres is None):
            raise CaseError(f"{path}.amount", "Give either an amount or acres.")
        is_needed = adjustment.line or adjustment.acres is not None
        if is_needed and adjustment.line not in line_ids:
            raise CaseError(f"{path}.line", "must be the id of a line")
