"""Causes of loss, by RMA's codes, and whether the policy insures them (BP 12)."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from dateutil.relativedelta import relativedelta

from ..wording import day
from .case import Cause, Line, PlantingLine
from .facts import YesNo
from .worksheet import Cited


class Peril(Enum):
    WEATHER = auto()
    FIRE = auto()
    WILDLIFE = auto()
    INSECTS = auto()
    DISEASE = auto()
    EARTHQUAKE = auto()
    VOLCANO = auto()
    IRRIGATION = auto()
    PRICE = auto()
    MARKETING = auto()
    LATE_HARVEST = auto()
    STORAGE = auto()


@dataclass(frozen=True)
class CauseCode:
    name: str
    peril: Peril | None = None
    exclusion: str = "BP 12"


# Numeric codes are those seen in RMA's Cause of Loss files. RMA has none for uninsured causes,
# so the U codes are Windrow's own.
CAUSES = {
    "11": CauseCode("Drought", Peril.WEATHER),
    "12": CauseCode("Heat", Peril.WEATHER),
    "21": CauseCode("Hail", Peril.WEATHER),
    "22": CauseCode("Excess sun", Peril.WEATHER),
    "31": CauseCode("Excess moisture or rain", Peril.WEATHER),
    "41": CauseCode("Frost", Peril.WEATHER),
    "42": CauseCode("Freeze", Peril.WEATHER),
    "43": CauseCode("Cold winter", Peril.WEATHER),
    "44": CauseCode("Cold wet weather", Peril.WEATHER),
    "51": CauseCode("Flood", Peril.WEATHER),
    "61": CauseCode("Wind", Peril.WEATHER),
    "62": CauseCode("Hot wind", Peril.WEATHER),
    "63": CauseCode("Cyclone", Peril.WEATHER),
    "64": CauseCode("Tornado", Peril.WEATHER),
    "67": CauseCode("Storm surge", Peril.WEATHER),
    "92": CauseCode("Hurricane or tropical depression", Peril.WEATHER),
    "99": CauseCode("Other weather (snow, lightning)", Peril.WEATHER),
    "13": CauseCode("Failure of irrigation supply", Peril.IRRIGATION),
    "14": CauseCode("Failure of irrigation equipment", Peril.IRRIGATION, "BP 12(d)"),
    "15": CauseCode("Inability to prepare land for irrigation", Peril.IRRIGATION, "BP 12(d)"),
    "71": CauseCode("Insects", Peril.INSECTS),
    "81": CauseCode("Plant disease", Peril.DISEASE),
    "82": CauseCode("Mycotoxin", Peril.DISEASE),
    "91": CauseCode("Fire", Peril.FIRE, "BP 12(a)"),
    "93": CauseCode("Wildlife", Peril.WILDLIFE),
    "97": CauseCode("Earthquake", Peril.EARTHQUAKE),
    "98": CauseCode("Volcanic eruption", Peril.VOLCANO),
    "01": CauseCode("Decline in price", Peril.PRICE),
    "U1": CauseCode("Act of a person, such as chemical drift", None, "BP 12(a)"),
    "U2": CauseCode("Poor farming practice", None, "BP 12(b)"),
    "U3": CauseCode("Water within a reservoir's design limit", None, "BP 12(c)"),
    "U4": CauseCode("Poor irrigation practice", None, "BP 12(e)"),
    "U5": CauseCode("Failure to market, quarantine or boycott", Peril.MARKETING),
    "U6": CauseCode("Failure to harvest in time", Peril.LATE_HARVEST, "BP 12(b)"),
    "U7": CauseCode("Damage after harvest or in storage", Peril.STORAGE, "BP 12(f)"),
}

# Those that go on for weeks, and so can harm a crop that was planted after they began.
LASTING = frozenset(
    {"11", "12", "13", "14", "15", "22", "31", "43", "44", "71", "81", "82", "93", "U2", "U4"}
)


# Those that prevent planting only with proof (BP 17(d)(1)).
NEEDING_PROOF = frozenset({"11", "13", "14", "15"})


@dataclass(frozen=True)
class CauseClauses:
    """Where a crop's provisions list each insured peril, and each one that they exclude."""

    section: str
    insured: dict[Peril, str]
    excluded: dict[Peril, str]

    def exclusion(self, cause: Cause, *, covers_revenue: bool) -> Cited | None:
        """Why the crop's provisions do not insure a cause, or None if they do."""
        code = CAUSES[cause.code]
        if code.peril in self.excluded:
            return Cited(self.excluded[code.peril], "it is excluded")
        if code.peril not in self.insured:
            return Cited(code.exclusion, "it is not among the insured causes")
        if code.peril is Peril.PRICE and not covers_revenue:
            return Cited(self.insured[code.peril], "only revenue protection insures it")
        if cause.avoidable:
            clause = code.exclusion
            if clause == "BP 12":
                clause = self.insured[code.peril]
            return Cited(clause, "it was avoidable, or did not arise from a natural cause")
        return None

    def insuring_clause(self, code: CauseCode) -> str:
        """The Crop Provisions insure the water supply. Equipment comes under BP 12(d)."""
        if code.peril is Peril.IRRIGATION and code.exclusion != "BP 12":
            return code.exclusion
        if code.peril:
            return self.insured.get(code.peril, code.exclusion)
        return code.exclusion

    def on_line(self, cause: Cause, line: Line, case: object) -> Cited | None:
        """Why a cause that the crop insures is uninsured on this line."""
        for ruled_out in line.uninsured_causes:
            if ruled_out.code == cause.code:
                return Cited(ruled_out.clause, ruled_out.text)
        if line.prevented and isinstance(line, PlantingLine):
            return outside_prevented_period(cause, line, getattr(case, "continuous", None))
        return self.outside_period(cause, line)

    def outside_period(self, cause: Cause, line: Line) -> Cited | None:
        if not cause.date or line.prevented or CAUSES[cause.code].peril is Peril.PRICE:
            return None
        last = cause.until or cause.date
        if line.insured_from and last < line.insured_from and not cause.continuing:
            return Cited(self.section, f"it came before insurance began, {day(line.insured_from)}")
        if line.insured_until and cause.date > line.insured_until:
            return Cited(self.section, f"it came after insurance ended, {day(line.insured_until)}")
        return None


def prevented_cover_begins(line: PlantingLine, continuous: YesNo | None) -> date | None:
    """BP 17(a)(1). A policy is taken to be continuous until it is known not to be."""
    if continuous is YesNo.NO or not line.sales_closing:
        return line.sales_closing
    return line.last_sales_closing or line.sales_closing - relativedelta(years=1)


def outside_prevented_period(
    cause: Cause, line: PlantingLine, continuous: YesNo | None
) -> Cited | None:
    """Why a cause came too early or too late to be insured. It is judged by its first day."""
    begins = prevented_cover_begins(line, continuous)
    if cause.date and begins and cause.date < begins:
        if continuous is YesNo.NO:
            text = f"it came before sales closing, {day(begins)}, and the policy is new"
            return Cited("BP 17(a)(1)(i)", text)
        return Cited("BP 17(a)(1)(ii)", f"it came before last year's sales closing, {day(begins)}")
    if cause.date and line.planting_ends and cause.date > line.planting_ends:
        text = f"it came after the last day for planting, {day(line.planting_ends)}"
        return Cited("BP 17(a)(1)", text)
    return None


def lettered(*perils: Peril, section: str) -> dict[Peril, str]:
    """The clause of each peril, where a section lists them as (a), (b) and so on."""
    return {peril: f"{section}({chr(ord('a') + place)})" for place, peril in enumerate(perils)}


def numbered(*perils: Peril, section: str) -> dict[Peril, str]:
    """The clause of each peril, where a section lists them as (1), (2) and so on."""
    return {peril: f"{section}({place})" for place, peril in enumerate(perils, start=1)}
