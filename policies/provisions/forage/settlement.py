"""Sections 8 and 10."""

from decimal import Decimal
from itertools import chain

from ..basic.case import Floor
from ..basic.causes import CauseClauses, Peril, numbered
from ..basic.numbers import TONS, rounded
from ..basic.rules import Acreage, Clauses, Production, by_line
from ..basic.yields import StepClauses, YieldRules
from ..wording import figure
from . import cuttings
from .case import ForageLine, ForageLot, ForageTerms
from .duties import NO_HARVEST

Field = Acreage[ForageTerms, ForageLine]
Forage = Production[ForageTerms, ForageLot]

AIR_DRY_MOISTURE = 13

AIR_DRY = "Forage at 13% moisture or more, harvested or appraised, counts × (100 − moisture) ÷ 87."
NO_PENALTY_OF_ITS_OWN = "Section 9(a) names no penalty for late notice, so BP 14(b)(5)'s applies."
GRAZED_LATER = "Insured forage that is grazed later stays insured, and falls under 9(d)."


class ForageRules(YieldRules[ForageTerms, ForageLine, ForageLot]):
    measure = TONS
    lot_kinds = {**YieldRules.lot_kinds, "undamaged": "Damaged, but counted as undamaged"}
    price_clause = "2(a)"
    steps = StepClauses.in_order("10(b)")
    clauses = Clauses(
        guarantee="BP 1",
        combined_units="10(a)(1)",
        commingled="10(a)(2)",
        floors={
            Floor.ABANDONED: "10(c)(1)(i)(A)",
            Floor.OTHER_USE: "10(c)(1)(i)(B)",
            Floor.UNINSURED_CAUSE: "10(c)(1)(i)(C)",
            Floor.NO_RECORDS: "10(c)(1)(i)(D)",
            Floor.DUTY_BREACHED: "9(b) and (d)",
        },
        lots={
            "uninsured": "10(c)(1)(ii)",
            "appraised": "10(c)(1)(iii) and (f)",
            "harvested": "10(c)(2)",
            "undamaged": "9(c)",
        },
        potential="10(c)(1)(iv)",
        production="10(c)",
        share="10(b)(7)",
        must_replant="BP 9(d)(3)",
        borrowed_penalties={NO_HARVEST.name: NO_PENALTY_OF_ITS_OWN},
    )
    causes = CauseClauses(
        "8(a)",
        insured=numbered(
            Peril.WEATHER,
            Peril.FIRE,
            Peril.INSECTS,
            Peril.DISEASE,
            Peril.WILDLIFE,
            Peril.EARTHQUAKE,
            Peril.VOLCANO,
            Peril.IRRIGATION,
            section="8(a)",
        ),
        excluded={Peril.STORAGE: "8(b)"},
    )

    def determine_acreage(self, acreages: list[Field]) -> None:
        breaches = {each.line.breach.clause for each in acreages if each.line.breach}
        if self.edition >= 2023 and "9(d)" in breaches:
            self.sheet.rely_on(GRAZED_LATER)

    def lot_label(self, lot: ForageLot) -> str:
        if not lot.cutting:
            return ""
        return f"cutting {lot.cutting}"

    def appraisal_series(self, lot: ForageLot) -> object:
        return lot.cutting

    def adjust(self, production: Forage) -> Decimal:
        lot = production.lot
        tons = production.quantity
        if lot.other_plants:
            self.sheet.note(
                "10(e)", f"{production.name} is from other plants, and counts as forage."
            )
        if lot.moisture is None or lot.moisture < AIR_DRY_MOISTURE:
            return tons
        self.sheet.rely_on(AIR_DRY)
        dry_matter = 100 - AIR_DRY_MOISTURE
        return self.lot_step(
            production,
            "10(d)",
            f"at {figure(lot.moisture)}% moisture, as air-dry forage",
            f"{self.measure.of(tons)} × (100 − {figure(lot.moisture)}) ÷ {dry_matter}",
            rounded(tons * (100 - lot.moisture) / dry_matter, self.measure.lot_precision),
        )

    def insured_lots(self, acreages: list[Field], lots: list[Forage]) -> None:
        lots_of = by_line(lots)
        for acreage in acreages:
            cuttings.show_each(self, acreage, lots_of[acreage.id])

    def unanswered(self, acreage: Field, lots: list[Forage]) -> str | None:
        recorded = {
            each.lot.cutting for each in lots if each.lot.kind in ("harvested", "appraised")
        }
        if not recorded or acreage.floor:
            return super().unanswered(acreage, lots)
        if None not in recorded:
            known = [*recorded, *(each.cutting for each in acreage.line.cutting_dates)]
            last = max(acreage.terms.cuttings or 0, *(cutting or 0 for cutting in known))
            absent = [str(cutting) for cutting in range(1, last + 1) if cutting not in recorded]
            if absent:
                return (
                    f"{acreage.name} has no harvest and no appraisal for cutting "
                    f"{', '.join(absent)}. Every cutting counts (2(b) and 10(f))."
                )
        elif unanswered := super().unanswered(acreage, lots):
            return unanswered
        lacking = chain(cuttings.not_weighed(acreage, lots), cuttings.not_appraised(acreage, lots))
        return next(lacking, None)
