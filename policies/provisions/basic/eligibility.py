"""The acres eligible for prevented planting: the crop's own, and borrowed (BP 17(e), (h))."""

from decimal import ROUND_DOWN, Decimal
from typing import NamedTuple

from ..wording import dollars, figure
from .case import PreventedPlantingKeys
from .errors import CaseError
from .facts import Source
from .history import YEARS_OF_HISTORY, Lender, PlantingHistory
from .numbers import TENTH, ZERO, apportion, rounded, total
from .rules import AnyRules
from .worksheet import Part

SHARED_ELIGIBILITY = (
    "Eligible acres that fall short are shared among all prevented acreage in proportion."
)
MISSING = f"The acres eligible for prevented planting are missing. {Source.ELIGIBILITY.label}"
ACRES = "acres"


def check_history(keys: PreventedPlantingKeys, crop_year: int) -> None:
    history = keys.history
    if not history:
        return
    if keys.eligible_acres is not None and (history.years or history.intended_acres is not None):
        message = "Give either the history, or eligible acres that were worked out elsewhere."
        raise CaseError("eligible_acres", message, Source.POLICY)
    first = crop_year - YEARS_OF_HISTORY
    last = crop_year - 1
    if any(not first <= year.crop_year <= last for year in history.years):
        message = f"The last four crop years are {first} to {last}."
        raise CaseError("history.years", message, Source.ELIGIBILITY)
    grown = [year.crop_year for year in history.years if year.acres]
    if history.intended_acres is not None and grown not in ([], [last]):
        message = "An intended acreage report serves only for the first two crop years."
        raise CaseError("history.intended_acres", message, Source.ELIGIBILITY)
    for land in ("cropland", "irrigated"):
        before = getattr(history, f"{land}_before")
        now = getattr(history, f"{land}_now")
        if (before is None) != (now is None):
            absent = f"{land}_before" if before is None else f"{land}_now"
            raise CaseError(f"history.{absent}", "Give both years, or neither.", Source.ELIGIBILITY)


class Loan(NamedTuple):
    lender: Lender
    acres: Decimal


class Eligibility:
    def __init__(self, rules: AnyRules, keys: PreventedPlantingKeys) -> None:
        self.rules = rules
        self.sheet = rules.sheet
        self.keys = keys

    def _step(self, clause: str, text: str, arithmetic: str, acres: Decimal) -> Decimal:
        return self.sheet.step(Part.PREVENTED, clause, text, arithmetic, acres, ACRES)

    def own_acres(self, qualifying: dict[str, Decimal]) -> dict[str, Decimal]:
        """How many of each line's qualifying acres the crop's own eligible acres cover."""
        eligible = self._eligible()
        if eligible is None:
            self.sheet.open_questions.append(MISSING)
            return qualifying
        remaining = self._less_planted(eligible)
        here = total(qualifying.values())
        claimed = here + self.keys.prevented_acres_elsewhere
        if claimed <= remaining:
            return qualifying
        self._ask_for_missing_years()
        self.sheet.rely_on(SHARED_ELIGIBILITY)
        allowed = self._step(
            "BP 17(f)(7)",
            "This unit's part of the eligible acres, which are fewer than the prevented acres",
            f"{figure(remaining)} × {figure(here)} ÷ {figure(claimed)}",
            min(rounded(remaining * here / claimed, TENTH), here),
        )
        return apportion(allowed, qualifying, TENTH)

    def _eligible(self) -> Decimal | None:
        keys = self.keys
        history = self.keys.history
        if keys.eligible_acres is not None:
            if keys.eligible_source:
                text = f"Eligible acres, as worked out elsewhere: {keys.eligible_source}"
                self._step("BP 17(e)(1)", text, "", keys.eligible_acres)
            return keys.eligible_acres
        if not history or (not history.years and history.intended_acres is None):
            return None
        self.rules.need(keys, "uninsured_acres", subject="the policy")
        base = self._base(history)
        eligible = self._with_added_land(history, base)
        eligible = self._with_added_irrigation(history, base, eligible)
        if history.cropland_now is None or eligible <= history.cropland_now:
            return eligible
        return self._step(
            "BP 17(e)(1)",
            "No more than this year's cropland",
            f"lesser of {figure(eligible)} and {figure(history.cropland_now)}",
            history.cropland_now,
        )

    def _base(self, history: PlantingHistory) -> Decimal:
        if history.intended_acres is not None:
            text = "Acres on the intended acreage report"
            return self._step("BP 17(e)(1)(ii)", text, "", history.intended_acres)
        counted = []
        for year in sorted(history.years, key=lambda year: year.crop_year):
            acres = year.acres
            if year.second_cropped:
                acres = self._step(
                    "BP 17(e)(1)(i)(A)",
                    f"{year.crop_year}, less prevented acres that went to a second crop",
                    f"{figure(year.acres)} − {figure(year.second_cropped)}",
                    year.acres - year.second_cropped,
                )
            counted.append(acres)
        arithmetic = ""
        if len(counted) > 1:
            arithmetic = f"greatest of {', '.join(map(figure, counted))}"
        return self._step(
            "BP 17(e)(1)(i)(A)",
            "The most acres of the crop in one of the last four crop years",
            arithmetic,
            max(counted),
        )

    def _with_added_land(self, history: PlantingHistory, base: Decimal) -> Decimal:
        before = history.cropland_before
        now = history.cropland_now
        if not before or not now or now <= before:
            return base
        return self._step(
            "BP 17(e)(1)(i)(B)",
            "Raised in proportion to the cropland that was added",
            f"{figure(base)} × {figure(now)} ÷ {figure(before)}",
            rounded(base * now / before, TENTH),
        )

    def _with_added_irrigation(
        self, history: PlantingHistory, base: Decimal, eligible: Decimal
    ) -> Decimal:
        """Added irrigation raises only the irrigated acres, in place of added land's ratio."""
        before = history.irrigated_before
        now = history.irrigated_now
        if before is None or now is None or now <= before or not base:
            return eligible
        clause = "BP 17(e)(1)(i)(C)"
        if not before:
            text = "Of them, the most that are eligible as irrigated, since none were last year"
            arithmetic = f"lesser of {figure(eligible)} and {figure(now)}"
            self._step(clause, text, arithmetic, min(eligible, now))
            return eligible
        irrigated = min(max((year.irrigated for year in history.years), default=ZERO), base)
        if not irrigated:
            self.sheet.doubt(
                clause,
                "Irrigated land was added, but the history shows no irrigated acres of the crop, "
                "so it raises nothing.",
            )
            return eligible
        dry = f"{figure(eligible)} × {figure(base - irrigated)} ÷ {figure(base)}"
        raised = eligible * (base - irrigated) / base + irrigated * now / before
        return self._step(
            clause,
            "With the irrigated acres raised in proportion to the irrigation that was added",
            f"greater of {figure(eligible)} and {dry} + {figure(irrigated)} × {figure(now)} ÷ "
            f"{figure(before)}",
            max(eligible, rounded(raised, TENTH)),
        )

    def _less_planted(self, eligible: Decimal) -> Decimal:
        keys = self.keys
        here = total(line.acres for line in self.rules.case.lines if not line.prevented)
        planted = here + keys.planted_acres_elsewhere + (keys.uninsured_acres or ZERO)
        return self._step(
            "BP 17(e)(2)",
            "Eligible acres, less all acres of the crop that were planted",
            f"greater of {figure(eligible)} − {figure(planted)} and 0",
            max(eligible - planted, ZERO),
        )

    def _ask_for_missing_years(self) -> None:
        history = self.keys.history
        crop_year = self.rules.case.crop_year
        if not history or not history.years or history.intended_acres is not None:
            return
        given = {year.crop_year for year in history.years}
        wanted = range(crop_year - YEARS_OF_HISTORY, crop_year)
        absent = [str(year) for year in wanted if year not in given]
        if absent:
            self.sheet.open_questions.append(
                f"The eligible acres fall short, and the history lacks {', '.join(absent)}. Enter "
                f"0 for a year in which the crop was not grown. {Source.ELIGIBILITY.label}"
            )

    def loans(
        self, short: dict[str, Decimal], rates: dict[str, Decimal], here: Decimal
    ) -> dict[str, list[Loan]]:
        """What each line borrows from other crops (BP 17(h)).

        `short` has the acres that each line lacks, and `rates` its own payment for an acre. `here`
        is all of this unit's qualifying acres.
        """
        pools = {lender.crop: self._lendable(lender, here) for lender in self.keys.lenders}
        loans: dict[str, list[Loan]] = {}
        for line, wanted in short.items():
            loans[line] = []
            for lender in nearest_first(self.keys.lenders, rates[line]):
                acres = min(wanted, pools[lender.crop])
                if acres:
                    loans[line].append(Loan(lender, acres))
                    pools[lender.crop] -= acres
                    wanted -= acres
        return loans

    def _lendable(self, lender: Lender, here: Decimal) -> Decimal:
        """This unit's part of a lender's acres, rounded down so that no acre is lent twice."""
        elsewhere = self.keys.prevented_acres_elsewhere
        text = f"Eligible acres left of {lender.crop}, paid {dollars(lender.payment_per_acre)}"
        if not elsewhere:
            return self._step("BP 17(h)", f"{text} an acre", "", lender.acres)
        return self._step(
            "BP 17(h)",
            f"{text} an acre: this unit's part, rounded down",
            f"{figure(lender.acres)} × {figure(here)} ÷ {figure(here + elsewhere)}",
            (lender.acres * here / (here + elsewhere)).quantize(TENTH, ROUND_DOWN),
        )


def nearest_first(lenders: list[Lender], rate: Decimal) -> list[Lender]:
    """BP 17(h)(1): by how near their payment is, and the higher of two that are as near."""

    def distance(lender: Lender) -> tuple[Decimal, Decimal]:
        return abs(lender.payment_per_acre - rate), -lender.payment_per_acre

    return sorted(lenders, key=distance)
