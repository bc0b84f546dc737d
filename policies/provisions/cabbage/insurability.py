"""Sections 1 and 6 to 9."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from ..basic.dates import Setting
from ..basic.facts import Flag, Source, flag
from ..basic.insurability import (
    Contract,
    Ending,
    Insurability,
    PricedQuestions,
    SpecialProvisions,
)
from ..basic.worksheet import Cited
from ..wording import day
from .traits import FRESH, PROCESSING


def traits(setting: Setting) -> dict[str, Any]:
    return {"processing": setting.has(PROCESSING)}


def replanting_terms(
    own: Setting, offered: Sequence[tuple[Setting, Mapping[str, Any]]]
) -> dict[str, Any]:
    """11(c): the county's fresh price, for a processing type. Where it has several, none."""
    fresh = [(setting, values) for setting, values in offered if setting.has(FRESH)]
    if not own.has(PROCESSING) or not fresh:
        return {}
    alike = [values for setting, values in fresh if setting.period is own.period]
    if not alike:
        alike = [values for _, values in fresh]
    prices = {values.get("price") for values in alike}
    if len(prices) == 1 and None not in prices:
        return {"replant_price": prices.pop()}
    return {"fresh_insurable": True}


def contract_fault(contract: Contract, reporting: date | None, closing: date | None) -> str:
    if reporting and max(contract.signed_on, contract.received_on) > reporting:
        return f"Not signed and on file by {day(reporting)} (6 and 7(a)(4)(ii))"
    if contract.lacks_control:
        return "The grower has no share under it (7(b))"
    if contract.own_processor and closing and contract.signed_on >= closing:
        return f"The resolution was not adopted before {day(closing)} (7(c)(2))"
    if contract.own_processor and not contract.facilities_inspected:
        return "The facilities have not passed our inspection (7(c)(3))"
    return ""


class CabbageQuestions(PricedQuestions):
    narrow_rows: Flag = flag("Rows too narrow for mechanical cultivation", Source.ACREAGE)
    uninspected_transplants: Flag = flag("Transplants were not inspected", Source.ACREAGE)
    not_hybrid: Flag = flag("Direct seeded, and not with hybrid seed", Source.ACREAGE)
    outside_contract: Flag = flag("Excluded from the processor contract", Source.ACREAGE)
    interplanted: Flag = flag("Interplanted with another crop", Source.ACREAGE)
    direct_marketed: Flag = flag("Sold by direct marketing", Source.ACREAGE)
    rotation_not_met: Flag = flag("Does not meet the county's rotation rule", Source.ACREAGE)


class CabbageSpecialProvisions(SpecialProvisions):
    inspected_transplants_required: Flag = flag("Transplants must be inspected", Source.TERMS)
    narrow_rows_allowed: Flag = flag("Other row patterns are insurable", Source.TERMS)
    non_hybrid_allowed: Flag = flag("Seed that is not hybrid is insurable", Source.TERMS)
    interplanting_allowed: Flag = flag("Interplanting is insurable", Source.TERMS)
    direct_marketing_allowed: Flag = flag("Direct marketing is insurable", Source.TERMS)


class CabbageInsurability(Insurability[CabbageQuestions, CabbageSpecialProvisions]):
    questions = CabbageQuestions
    special_provisions = CabbageSpecialProvisions
    insured_crop_clause = "7 and 8"
    liftable = ("narrow_rows",)
    begins_clause = "9(a)"
    endings = {
        **Insurability.endings,
        Ending.NOT_HARVESTED: "9(b)(1)",
        Ending.OTHER_USE: "13(d)(1)(iv)",
    }

    def bars(self) -> Iterator[Cited]:
        answers = self.answers
        county = self.county
        if answers.narrow_rows and not (
            county.narrow_rows_allowed or self.agreement_lifts("narrow_rows")
        ):
            yield Cited("1", "its rows are too narrow for mechanical cultivation")
        if answers.uninspected_transplants and county.inspected_transplants_required:
            yield Cited("7(a)(1)", "its transplants were not inspected")
        if answers.not_hybrid and not county.non_hybrid_allowed:
            yield Cited("7(a)(2)", "it was direct seeded without hybrid seed")
        yield from self.outside_planting_period("7(a)(3)")
        if self.setting.has(PROCESSING):
            if not self.planting.has_processor_contract:
                text = "no processor contract was signed and on file by the acreage reporting date"
                yield Cited("6 and 7(a)(4)(ii)", text)
            elif answers.outside_contract:
                yield Cited("7(a)(4)(ii)", "it was excluded from the processor contract")
        if answers.interplanted and not county.interplanting_allowed:
            yield Cited("7(a)(5)(i)", "it is interplanted with another crop")
        if answers.direct_marketed and not county.direct_marketing_allowed:
            yield Cited("7(a)(5)(ii)", "it is sold by direct marketing")
        if answers.rotation_not_met:
            yield Cited("8(a)", "it does not meet the rotation requirement")
