"""Sections 1 and 6 to 8."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from ..basic.dates import Period, Setting
from ..basic.facts import Choice, Day, Flag, Source, fact, flag
from ..basic.insurability import (
    Ending,
    Insurability,
    Moment,
    PreventedProvisions,
    PricedQuestions,
)
from ..basic.traits import Trait
from ..basic.worksheet import Cited

RAPESEED = Trait("rapeseed", "Rapeseed", "type", named_by=r"\brape ?seed|\brape\b|\bhear\b")


def traits(setting: Setting) -> dict[str, Any]:
    keys: dict[str, Any] = {"rapeseed": setting.has(RAPESEED)}
    if setting.period:
        keys["period"] = setting.period.value
    return keys


class Stand(Choice):
    ADEQUATE = "adequate", "Adequate"
    INADEQUATE = "inadequate", "Not adequate"
    NOT_INSPECTED = "not_inspected", "Not inspected by the spring final planting date"


class CanolaQuestions(PricedQuestions):
    not_incorporated: Flag = flag("Broadcast, and not worked into the soil", Source.ACREAGE)
    not_for_seed: Flag = flag("Not planted for harvest as seed", Source.ACREAGE)
    interplanted: Flag = flag("Interplanted with another crop", Source.ACREAGE)
    in_sod: Flag = flag("Planted into an established grass or legume", Source.ACREAGE)
    rotation_not_met: Flag = flag("Does not meet the county's rotation rule", Source.ACREAGE)
    coverage_requested_on: Day | None = fact(
        "Coverage of fall acreage requested on",
        Source.ACREAGE,
        help="For a spring type sown in the fall, where the county has only a spring date (7(e)).",
    )
    stand_inspected_on: Day | None = fact("Its stand inspected on", Source.ACREAGE)
    spring_stand: Stand | None = fact("Its stand in the spring", Source.ACREAGE)


class CanolaSpecialProvisions(PreventedProvisions):
    harvest_price_released: Day | None = fact("Harvest price released on", Source.TERMS)
    spring_final_planting_date: Day | None = None
    interplanting_allowed: Flag = flag("Interplanting is insurable", Source.TERMS)
    sod_allowed: Flag = flag("Planting into grass or legume is insurable", Source.TERMS)
    broadcast_allowed: Flag = flag("Seed not worked into the soil is insurable", Source.TERMS)


class CanolaInsurability(Insurability[CanolaQuestions, CanolaSpecialProvisions]):
    questions = CanolaQuestions
    special_provisions = CanolaSpecialProvisions
    insured_crop_clause = "6 and 7"
    liftable = ("not_incorporated", "interplanted", "in_sod")
    endings = {**Insurability.endings, Ending.OTHER_USE: "12(c)(1)(iv)"}

    def bars(self) -> Iterator[Cited]:
        answers = self.answers
        county = self.county
        lifts = self.agreement_lifts
        may_lie_on_top = county.broadcast_allowed or "planting_unfinished" in self.planting.answers
        if answers.not_incorporated and not (may_lie_on_top or lifts("not_incorporated")):
            yield Cited("1", "its seed was not worked into the soil")
        if answers.not_for_seed:
            yield Cited("6(b)", "it was not planted for harvest as seed")
        if answers.interplanted and not (county.interplanting_allowed or lifts("interplanted")):
            yield Cited("6(c)(1)", "it is interplanted with another crop")
        if answers.in_sod and not (county.sod_allowed or lifts("in_sod")):
            yield Cited("6(c)(2)", "it was planted into an established grass or legume")
        if answers.rotation_not_met:
            yield Cited("7(a)", "it does not meet the rotation requirement")
        if self.is_fall_acreage_of_a_spring_type():
            yield from self._fall_acreage_bars()

    def is_fall_acreage_of_a_spring_type(self) -> bool:
        planted = self.planting.planted
        setting = self.setting
        return (
            bool(planted and planted.year < setting.crop_year) and setting.period is Period.SPRING
        )

    def _fall_acreage_bars(self) -> Iterator[Cited]:
        requested = self.answers.coverage_requested_on
        closing = self.county_date("spring_sales_closing_date") or self.county_date(
            "sales_closing_date"
        )
        if requested and not closing:
            self.lacks("The spring sales closing date", Source.TERMS)
        if not requested or (closing and requested > closing):
            yield Cited("7(e)", "it was sown in the fall, and coverage was not requested in time")
        elif self.answers.spring_stand is Stand.INADEQUATE and self._inspected_in_time():
            yield Cited("7(e)", "its stand in the spring was not adequate")

    def _inspected_in_time(self) -> date | None:
        if self.answers.spring_stand is Stand.NOT_INSPECTED:
            return None
        inspected = self.answers.stand_inspected_on
        final = self.county_date("final_planting_date")
        if inspected and (not final or inspected <= final):
            return inspected
        return None

    def beginnings(self) -> Iterator[Moment]:
        yield from super().beginnings()
        if not self.is_fall_acreage_of_a_spring_type():
            return
        if inspected := self._inspected_in_time():
            yield Moment(inspected, "Stand found adequate", "7(e)(3)")
        elif final := self.county_date("final_planting_date"):
            yield Moment(final, "Not inspected by the spring final planting date", "7(e)(3)")

    def prevented_final_date(self) -> date | None:
        if self.planting.edition >= 2025 and self.county.spring_final_planting_date:
            return self.county.spring_final_planting_date
        return super().prevented_final_date()
