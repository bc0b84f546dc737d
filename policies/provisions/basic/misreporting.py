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
    said = line.reported.model_dump(exclude_none=True) if line.reported else {}
    return line.model_copy(update={**said, "reported": None})


def hold_prevented_to_lower_yield(rules: AnyRules, acreage: AnyAcreage) -> None:
    """Each prevented field is paid by itself, so it is compared by itself."""
    line = acreage.line
    reported = line.reported and line.reported.approved_yield
    if reported is None or line.approved_yield in (None, reported):
        return
    lower = rules.line_step(
        acreage,
        Part.PREVENTED,
        UNDER if reported < line.approved_yield else OVER,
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
                at_share = f" at a {percent(share)} share" if len(shares) > 1 else ""
                self._compare(fields, f"The guarantee{at_share}")

    def _reported_worth(self, acreage: AnyAcreage) -> Decimal:
        """Of an acre. One that was not insurable as it was reported had none."""
        said = self.reported.get(acreage.id)
        if said:
            return self.twin.insured_per_acre(said, said.per_acre)
        return ZERO

    def _compare(self, fields: list[AnyAcreage], subject: str) -> None:
        rules = self.rules
        reported = cents(total(self._reported_worth(e) * e.reported_acres for e in fields))
        determined = cents(total(rules.insured_per_acre(e, e.per_acre) * e.acres for e in fields))
        is_under = reported < determined
        applies = "reported" if is_under else "determined"
        rules.sheet.step(
            Part.GUARANTEE,
            UNDER if is_under else OVER,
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
        said = self.reported.get(acreage.id)
        per_acre, timely = (said.per_acre, said.timely_per_acre) if said else (ZERO, ZERO)
        arithmetic = ""
        price = rules.insured_per_acre(acreage, ONE)
        reported_price = self.twin.insured_per_acre(said, ONE) if said else price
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
