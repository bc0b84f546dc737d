"""Sections 1 and 8 to 10."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from ..basic.dates import Setting
from ..basic.facts import Count, Flag, Price, Source, fact, flag
from ..basic.insurability import Ending, Insurability, Moment, Questions, SpecialProvisions
from ..basic.worksheet import Cited

DAYS_INSURED = 100


def traits(setting: Setting) -> dict[str, Any]:
    if setting.period:
        return {"period": setting.period.value}
    return {}


class SweetCornQuestions(Questions):
    narrow_rows: Flag = flag("Rows too narrow for mechanical cultivation", Source.ACREAGE)
    not_for_fresh_market: Flag = flag("Not planted for the fresh market", Source.ACREAGE)
    new_grower: Flag = flag(
        "The grower neither grew nor managed sweet corn in the last three years", Source.ACREAGE
    )
    interplanted: Flag = flag("Interplanted with another crop", Source.ACREAGE)
    in_sod: Flag = flag("Planted into an established grass or legume", Source.ACREAGE)
    direct_marketed: Flag = flag("Grown for direct marketing", Source.ACREAGE)
    indemnified_last_period: Flag = flag(
        "Indemnified instead of replanted in the planting period before", Source.ACREAGE
    )


class SweetCornSpecialProvisions(SpecialProvisions):
    days_insured: Count | None = fact(
        "Days insured after planting", Source.TERMS, help="If blank, 100."
    )
    container_ears: Price | None = fact("Ears in a container", Source.TERMS)
    container_pounds: Price | None = fact("Pounds in a container", Source.TERMS)
    narrow_rows_allowed: Flag = flag("Other row patterns are insurable", Source.TERMS)
    non_irrigated_allowed: Flag = flag("Non-irrigated acreage is insurable", Source.TERMS)
    direct_marketing_allowed: Flag = flag("Direct marketing is insurable", Source.TERMS)


class SweetCornInsurability(Insurability[SweetCornQuestions, SweetCornSpecialProvisions]):
    questions = SweetCornQuestions
    special_provisions = SweetCornSpecialProvisions
    insured_crop_clause = "8 and 9"
    liftable = ("narrow_rows", "direct_marketed")
    begins_clause = "10"
    final_adjustment_clause = "10(d)"
    ends_by_calendar = False
    endings = {
        Ending.HARVESTED: "10(e)",
        Ending.DESTROYED: "10(a)",
        Ending.ABANDONED: "10(b)",
        Ending.NOT_HARVESTED: "10(c)",
        Ending.OTHER_USE: "14(c)(2)(iii)",
    }

    def bars(self) -> Iterator[Cited]:
        answers = self.answers
        county = self.county
        lifts = self.agreement_lifts
        if answers.narrow_rows and not (county.narrow_rows_allowed or lifts("narrow_rows")):
            yield Cited("1", "its rows are too narrow for mechanical cultivation")
        if answers.not_for_fresh_market:
            yield Cited("8(b)(1)", "it was not planted for the fresh market")
        yield from self.outside_planting_period("8(b)(2)")
        if not (self.setting.irrigated or county.non_irrigated_allowed):
            yield Cited("8(b)(3)", "it is not irrigated, and the county terms do not allow that")
        if answers.new_grower:
            yield Cited(
                "8(b)(4)", "the grower has no sweet corn experience in the last three years"
            )
        if answers.interplanted:
            yield Cited("8(c)(1)", "it is interplanted with another crop")
        if answers.in_sod:
            yield Cited("8(c)(2)", "it was planted into an established grass or legume")
        if answers.direct_marketed and not (
            county.direct_marketing_allowed or lifts("direct_marketed")
        ):
            yield Cited("8(c)(3)", "it is grown for direct marketing")
        if answers.indemnified_last_period:
            yield Cited("9(b)(2)", "it was indemnified instead of replanted in the period before")

    def calendar_end(self) -> Moment | None:
        county_days = self.county.days_insured
        if "end_of_insurance_date" in self.planting.dates and not county_days:
            return super().calendar_end()
        planted = self.planting.replanted or self.planting.planted
        if not planted:
            self.lacks("The planting date, from which the days of insurance run,", Source.ACREAGE)
            return None
        days = county_days or DAYS_INSURED
        sowing = "replanting" if self.planting.replanted else "planting"
        return Moment(planted + timedelta(days=days), f"{days} days after {sowing}", "10(f)")
