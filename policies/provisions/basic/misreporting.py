"""A misreported yield, type, practice or planting date: the lower liability holds (BP 6(g))."""

from decimal import Decimal

from ..wording import dollars, percent
from .case import Line
from .numbers import ONE, ZERO, cents, rounded, total
from .rules import AnyAcreage, AnyRules
from .worksheet import Part

UNDER = "BP 6(g)(1)(i)"
OVER = "BP 6(g)(1)(ii)"
TRUE_PRICE = (
    "A field reported as a cheaper type is valued as the type that it is, with its guarantee cut "
    "to the dollars that were reported."
)


def as_reported(line: Line) -> Line:
    """The line as the acreage report had it, before anything else was determined."""
    changes: dict[str, object] = {"reported": None}
    if line.reported:
        changes |= line.reported.model_dump(exclude_none=True)
    return line.model_copy(update=changes)


def guarantee_at(share: Decimal, shares: list[Decimal]) -> str:
    """How a step names a guarantee: by its share, where the unit has several."""
    if len(shares) > 1:
        return f"The guarantee at a {percent(share)} share"
    return "The guarantee"


def hold_prevented_to_lower_yield(rules: AnyRules, acreage: AnyAcreage) -> None:
    """Each prevented field is paid by itself, so it is compared by itself."""
    line = acreage.line
    if not line.reported:
        return
    reported = line.reported.approved_yield
    if reported is None or line.approved_yield in (None, reported):
        return
    clause = UNDER if reported < line.approved_yield else OVER
    lower = rules.line_step(
        acreage,
        Part.PREVENTED,
        clause,
        "its approved yield as reported or as determined, whichever is lower",
        f"lesser of {rules.measure.of(reported)} and {rules.measure.of(line.approved_yield)}",
        min(reported, line.approved_yield),
        rules.measure.symbol,
    )
    acreage.line = line.model_copy(update={"approved_yield": lower})


class Comparison:
    """A unit as determined, beside the same case worked out as it was reported."""

    def __init__(self, rules: AnyRules, twin: AnyRules, reported: list[AnyAcreage]) -> None:
        self.rules = rules
        self.twin = twin
        self.reported = {acreage.id: acreage for acreage in reported}

    def hold_to_lower(self, planted: list[AnyAcreage]) -> None:
        """Acreage with another share is another basic unit, so each share is compared apart."""
        shares = sorted({acreage.share for acreage in planted})
        for share in shares:
            fields = [acreage for acreage in planted if acreage.share == share]
            if any(acreage.line.reported for acreage in fields):
                self._compare(fields, guarantee_at(share, shares))

    def _reported_worth(self, acreage: AnyAcreage) -> Decimal:
        """What an acre was insured for as reported. Nothing, if it was not insurable so."""
        reported = self.reported.get(acreage.id)
        if reported:
            return self.twin.insured_per_acre(reported, reported.per_acre)
        return ZERO

    def _compare(self, fields: list[AnyAcreage], subject: str) -> None:
        rules = self.rules
        reported = cents(total(self._reported_worth(each) * each.reported_acres for each in fields))
        determined = cents(
            total(rules.insured_per_acre(each, each.per_acre) * each.acres for each in fields)
        )
        is_under = reported < determined
        if is_under:
            clause = UNDER
            applies = "reported"
        else:
            clause = OVER
            applies = "determined"
        rules.sheet.step(
            Part.GUARANTEE,
            clause,
            f"{subject} as reported against that as determined. What was {applies} applies, and "
            "all production counts",
            f"lesser of {dollars(reported)} and {dollars(determined)}",
            min(reported, determined),
        )
        for acreage in fields:
            acreage.insured_acres = acreage.reported_acres if is_under else acreage.acres
            if is_under and acreage.line.reported:
                self._hold_to_report(acreage)

    def _hold_to_report(self, acreage: AnyAcreage) -> None:
        rules = self.rules
        reported = self.reported.get(acreage.id)
        price = rules.insured_per_acre(acreage, ONE)
        if reported:
            per_acre = reported.per_acre
            timely = reported.timely_per_acre
            reported_price = self.twin.insured_per_acre(reported, ONE)
        else:
            per_acre = timely = ZERO
            reported_price = price
        arithmetic = ""
        if reported_price != price:
            rules.sheet.rely_on(TRUE_PRICE)
            arithmetic = (
                f"{rules.shown_per_acre(per_acre)} × {dollars(reported_price)} ÷ {dollars(price)}"
            )
            per_acre = rounded(per_acre * reported_price / price, rules.measure.acre_precision)
            timely = rounded(timely * reported_price / price, rules.measure.acre_precision)
        acreage.timely_per_acre = timely
        acreage.per_acre = rules.line_step(
            acreage,
            Part.GUARANTEE,
            UNDER,
            "guarantee per acre, held to what was reported",
            arithmetic,
            per_acre,
            rules.guarantee_unit,
        )
