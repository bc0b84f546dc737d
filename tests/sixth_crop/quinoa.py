"""A made-up crop, with no more than docs/architecture.md asks for. Its sections are invented."""

from datetime import date

from policies.provisions.basic.case import WEIGHED, Case, Floor, Lot, Plan, YieldLine
from policies.provisions.basic.causes import CauseClauses, Peril, numbered
from policies.provisions.basic.crop import Crop, Edition, UnitDivision
from policies.provisions.basic.dates import Dated
from policies.provisions.basic.deadlines import Duties
from policies.provisions.basic.duties import NoticeKind, notice
from policies.provisions.basic.facts import (
    Dimension,
    Flag,
    PerAcre,
    Percent,
    Price,
    Source,
    YesNo,
    fact,
    flag,
)
from policies.provisions.basic.insurability import Insurability, PricedQuestions, SpecialProvisions
from policies.provisions.basic.numbers import POUNDS, WHOLE, rounded
from policies.provisions.basic.questions.inquiry import Inquiry
from policies.provisions.basic.questions.unknowns import Unknown, finding
from policies.provisions.basic.rules import Clauses
from policies.provisions.basic.sampling import Formula, Input, Method
from policies.provisions.basic.terms import PricedTerms
from policies.provisions.basic.worksheet import Cited
from policies.provisions.basic.yields import StepClauses, YieldRules


class QuinoaTerms(PricedTerms):
    hull_allowance: Percent | None = fact("Hulls allowed (%)", Source.TERMS)
    seed_price: Price | None = fact(
        "Seed price ($ per {measure})", Source.TERMS, dimension=Dimension.PRICE
    )


class QuinoaLine(YieldLine):
    seed_kept: PerAcre | None = fact(
        "Kept for seed ({measures} per acre)", Source.ACREAGE, dimension=Dimension.YIELD
    )
    left_to_shatter: YesNo | None = fact("Left to shatter", Source.FINDING)


class QuinoaLot(Lot):
    hulls: Percent | None = fact("Hulls (%)", Source.LOT, kinds=WEIGHED)


class QuinoaCase(Case[QuinoaTerms, QuinoaLine, QuinoaLot]):
    washed: Flag = flag("Washing option", Source.POLICY, elected=True)


class QuinoaRules(YieldRules[QuinoaTerms, QuinoaLine, QuinoaLot]):
    measure = POUNDS
    price_clause = "2"
    steps = StepClauses.in_order("9(b)")
    clauses = Clauses(
        guarantee="BP 1",
        combined_units="9(a)(1)",
        commingled="9(a)(2)",
        floors=dict.fromkeys(Floor, "9(c)(1)"),
        lots={"uninsured": "9(c)(2)", "appraised": "9(c)(3)", "harvested": "9(c)(4)"},
        potential="9(c)(5)",
        production="9(c)",
        share="9(b)(7)",
        must_replant="BP 9(d)(3)",
    )
    causes = CauseClauses(
        "7", insured=numbered(Peril.WEATHER, Peril.FIRE, section="7"), excluded={}
    )

    def determine_acreage(self, acreages):
        for acreage in acreages:
            if acreage.line.left_to_shatter is YesNo.YES:
                acreage.set_floor(Floor.ABANDONED, Cited("9(e)", "it was left to shatter"))
            if acreage.line.seed_kept:
                text = f"{acreage.name} keeps {acreage.line.seed_kept} lb an acre."
                self.sheet.note("9(f)", text)

    def adjust(self, production):
        if production.lot.hulls is None:
            return production.quantity
        excess = max(production.lot.hulls - self.term(production.type, "hull_allowance"), 0)
        return self.lot_step(
            production,
            "9(d)",
            "less the hulls above the allowance",
            f"{self.measure.of(production.quantity)} less {excess}%",
            rounded(production.quantity * (100 - excess) / 100, WHOLE),
        )


THRESHING = notice("threshing_notice", "Notice before threshing", "8(a)", NoticeKind.PRE_HARVEST)


class QuinoaDuties(Duties):
    notices = {**Duties.notices, NoticeKind.PRE_HARVEST: ("harvest_start",)}
    end_of_insurance_clause = "6"

    def crop_deadlines(self):
        if self.events.damage_discovered and self.events.harvest_start:
            yield self.days_before(THRESHING, 10, "threshing starts", self.events.harvest_start)


class QuinoaQuestions(PricedQuestions):
    volunteer: Flag = flag("A volunteer crop", Source.ACREAGE)


class QuinoaInsurability(Insurability[QuinoaQuestions, SpecialProvisions]):
    questions = QuinoaQuestions
    special_provisions = SpecialProvisions
    insured_crop_clause = "5"

    def bars(self):
        if self.answers.volunteer:
            yield Cited("5(a)", "it is a volunteer crop")


class QuinoaInquiry(Inquiry):
    def crop_unknowns(self):
        for field in self.file.insured:
            if not field.story.tickets and "left_to_shatter" not in field.findings:
                yield Unknown(
                    "shattered",
                    f"Was field {field.id} left to shatter?",
                    "9(e)",
                    f"{field.name} was not left to shatter",
                    field,
                    options=tuple(finding(field, "left_to_shatter", each) for each in YesNo),
                )


PANICLES = Method(
    "panicles",
    "Panicle count",
    "Panicles in each thousandth of an acre",
    (Input("panicle_weight", "Seed in a panicle (pounds)"),),
    lambda count, given: Formula(
        count * given["panicle_weight"] * 1000, f"{count} × {given['panicle_weight']} lb × 1,000"
    ),
)


def provision_dates(setting, edition):
    return {"end_of_insurance_date": Dated(date(setting.crop_year, 10, 31), "6")}


QUINOA = Crop(
    key="quinoa",
    name="Quinoa",
    rma_code="9901",
    editions=(Edition(2020, "a made-up form"),),
    plans=(Plan.APH,),
    case=QuinoaCase,
    rules=QuinoaRules,
    duties=QuinoaDuties,
    insurability=QuinoaInsurability,
    inquiry=QuinoaInquiry,
    provision_dates=provision_dates,
    units=UnitDivision("BP 34"),
    elections_clause="2",
    types={"997": "No Type Specified"},
    practices={"003": "Non-Irrigated"},
    appraisal_methods=(PANICLES,),
)
