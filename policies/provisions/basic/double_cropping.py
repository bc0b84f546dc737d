"""How many acres are paid in full although a second crop followed (BP 15(h) and (i))."""

from decimal import Decimal
from functools import cached_property

from ..wording import figure, percent
from .case import DOUBLE_CROPPED, Line
from .facts import YesNo
from .history import DoubleCroppedYear, DoubleCropping
from .numbers import FOUR_PLACES, TENTH, ZERO, plain, rounded, total
from .rules import AnyAcreage, AnyRules
from .worksheet import Part

CONDITIONS = {
    "recognized": ("BP 15(h)(1)", "experts do not recognize it in the area"),
    "customary": ("BP 15(h)(2)", "the second crop does not customarily follow this one"),
    "both_insurable": ("BP 15(h)(3)", "the county does not offer additional coverage on both"),
}
FEWEST_YEARS = 2
SHARED_LIMIT = (
    "Where double cropping records cover too few acres, they are shared among the policy's "
    "double-cropped acreage in proportion."
)


def _acres(line: Line) -> Decimal:
    return min(line.acres, line.acres_as_reported)


class Limit:
    """The acres that the double cropping records cover.

    A case with no records has no limit: it takes the finding of double cropping as it is given.
    """

    def __init__(self, rules: AnyRules, part: Part) -> None:
        self.rules = rules
        self.sheet = rules.sheet
        self.part = part
        self.lines = [line for line in rules.case.lines if line.id not in rules.sheet.left_out]
        # By line, where a payment is on fewer acres than the line has.
        self.paid_on: dict[str, Decimal] = {}

    def acres_beyond(self, acreage: AnyAcreage) -> Decimal:
        """The acres of a double-cropped line that the records do not cover."""
        records = self.rules.case.double_cropping
        if not records or acreage.line.second_crop not in DOUBLE_CROPPED:
            return ZERO
        marked = [line for line in self.lines if line.second_crop in DOUBLE_CROPPED]
        here = total(self.paid_on.get(line.id, _acres(line)) for line in marked)
        claimed = records.claimed_elsewhere + here
        allowed = self._allowed
        acres = self.paid_on.get(acreage.id, acreage.payable_acres)
        if claimed <= allowed:
            return ZERO
        if allowed and claimed != acres:
            self.sheet.rely_on(SHARED_LIMIT)
        return self.rules.line_step(
            acreage,
            self.part,
            "BP 15(i)",
            "acres beyond those that the double cropping records cover",
            f"{figure(acres)} − {figure(acres)} × {figure(allowed)} ÷ {figure(claimed)}",
            max(acres - rounded(acres * allowed / claimed, TENTH), ZERO),
            "acres",
        )

    @cached_property
    def _allowed(self) -> Decimal:
        records = self.rules.case.double_cropping
        assert records
        for name, (clause, unmet) in CONDITIONS.items():
            if self.rules.need(records, name, "double_cropping", "the policy") is YesNo.NO:
                self.sheet.note(clause, f"Double cropping is not established: {unmet}.")
                return ZERO
        own = self._by_own_records(records)
        if not records.others_acres:
            return own
        text = "With the acres that other producers' records prove"
        return self.sheet.add_up(
            self.part, "BP 15(i)(2)", text, [own, records.others_acres], "acres"
        )

    def _by_own_records(self, records: DoubleCropping) -> Decimal:
        years = [year for year in records.years if year.double_cropped]
        if len(years) < FEWEST_YEARS:
            text = (
                "The insured's records do not show double cropping in two of the last four years."
            )
            self.sheet.note("BP 15(h)(5)", text)
            return ZERO
        most = self.sheet.step(
            self.part,
            "BP 15(i)",
            "The most acres double cropped in a year",
            f"greatest of {', '.join(figure(year.double_cropped) for year in years)}",
            max(year.double_cropped for year in years),
            "acres",
        )
        if not records.added_land:
            return most
        usual = self._usual_part(years)
        insured = records.insured_elsewhere + total(map(_acres, self.lines))
        return self.sheet.step(
            self.part,
            "BP 15(i)(3)(iv)",
            "With added land, that part of this year's insured acres, if it is more",
            f"greater of {figure(most)} and {figure(insured)} acres × {percent(usual)}",
            max(most, rounded(insured * usual, TENTH)),
            "acres",
        )

    def _usual_part(self, years: list[DoubleCroppedYear]) -> Decimal:
        parts = " + ".join(
            f"{figure(year.double_cropped)} ÷ {figure(year.acres)}" for year in years
        )
        average = total(year.double_cropped / year.acres for year in years) / len(years)
        usual = rounded(average, FOUR_PLACES)
        self.sheet.step(
            self.part,
            "BP 15(i)(3)",
            "The average part of the crop that was double cropped",
            f"({parts}) ÷ {len(years)} × 100",
            plain(usual * 100),
            "%",
        )
        return usual
