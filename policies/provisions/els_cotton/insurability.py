"""Sections 1 and 5 to 7."""

from collections.abc import Iterator
from typing import Any

from ..basic.dates import Setting
from ..basic.facts import Flag, Source, flag
from ..basic.insurability import (
    Ending,
    Insurability,
    PreventedProvisions,
    PricedQuestions,
)
from ..basic.worksheet import Cited


def traits(setting: Setting) -> dict[str, Any]:
    return {"irrigated": setting.irrigated}


class CottonQuestions(PricedQuestions):
    not_in_rows: Flag = flag("Not planted in rows", Source.ACREAGE)
    in_sod: Flag = flag("Planted into an established grass or legume", Source.ACREAGE)
    interplanted: Flag = flag("Interplanted with another spring crop", Source.ACREAGE)
    after_hay: Flag = flag("Hay was harvested from it this year", Source.ACREAGE)
    after_small_grain: Flag = flag(
        "A small grain headed on it this year, and was not stopped before half had", Source.ACREAGE
    )


class CottonSpecialProvisions(PreventedProvisions):
    rowless_allowed: Flag = flag("Cotton that is not in rows is insurable", Source.TERMS)
    sod_allowed: Flag = flag("Planting into grass or legume is insurable", Source.TERMS)
    interplanting_allowed: Flag = flag("Interplanting is insurable", Source.TERMS)
    following_allowed: Flag = flag("Cotton after hay or a small grain is insurable", Source.TERMS)


class CottonInsurability(Insurability[CottonQuestions, CottonSpecialProvisions]):
    questions = CottonQuestions
    special_provisions = CottonSpecialProvisions
    insured_crop_clause = "5 and 6"
    liftable = ("not_in_rows", "in_sod", "interplanted", "after_hay", "after_small_grain")
    endings = {
        Ending.REMOVED: "7(a)",
        Ending.DESTROYED: "BP 11(b)(1)",
        Ending.ABANDONED: "BP 11(b)(5)",
        Ending.OTHER_USE: "10(c)(1)(iv)",
    }

    def bars(self) -> Iterator[Cited]:
        answers = self.answers
        county = self.county
        lifts = self.agreement_lifts
        may_follow = self.setting.irrigated or county.following_allowed
        if answers.not_in_rows and not (county.rowless_allowed or lifts("not_in_rows")):
            yield Cited("1", "it was not planted in rows")
        if answers.in_sod and not (county.sod_allowed or lifts("in_sod")):
            yield Cited("5(b)(1)", "it was planted into an established grass or legume")
        if answers.interplanted and not (county.interplanting_allowed or lifts("interplanted")):
            yield Cited("5(b)(2)", "it is interplanted with another spring crop")
        if answers.after_hay and not (may_follow or lifts("after_hay")):
            yield Cited("5(b)(3)", "it follows a hay crop in the same year, without irrigation")
        if answers.after_small_grain and not (may_follow or lifts("after_small_grain")):
            yield Cited("5(b)(4)", "it follows a small grain that headed, without irrigation")
