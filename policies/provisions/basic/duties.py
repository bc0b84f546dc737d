"""Who must do what: the kinds of notice, and the Basic Provisions' duties (BP 6, 14, 33 and 38)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta

from .facts import Choice

# BP 14(e)(1)(ii), from the end of insurance.
LONGEST_STORAGE_EXTENSION = timedelta(days=180)


class NoticeKind(Choice):
    DAMAGE = "damage", "Damage or loss of production"
    PREVENTED = "prevented", "Prevented planting"
    REVENUE = "revenue", "Revenue loss"
    DISCONTINUED = "discontinued", "Harvest discontinued or ended"
    NO_HARVEST = "no_harvest", "Acreage will not be harvested"
    DIRECT_MARKETING = "direct_marketing", "Direct marketing"
    OTHER_USE = "other_use", "Harvest for another use"
    PRE_HARVEST = "pre_harvest", "Before harvest of a damaged crop"
    GRAZING = "grazing", "Grazing"
    REPLANT = "replant", "Intent to replant"
    REPLANT_UPLAND = "replant_upland", "Intent to replant to upland cotton"
    CONSENT = "consent", "Request for consent"


# The season's date without which a notice of this kind says nothing.
ESSENTIAL_DATES = {
    NoticeKind.DIRECT_MARKETING: "direct_sale_start",
    NoticeKind.NO_HARVEST: "harvest_should_start",
    NoticeKind.OTHER_USE: "harvest_start",
    NoticeKind.PRE_HARVEST: "harvest_start",
    NoticeKind.GRAZING: "grazing_start",
}


class Party(Choice):
    INSURED = "insured", "The insured"
    OFFICE = "office", "The office"
    NOBODY = "nobody", "A date to know"


class Penalty(Choice):
    """What follows a late notice. All but `ALWAYS_FLOOR` wait on a person's finding."""

    FLOOR = "floor", "the acreage counts at no less than its guarantee"
    UNDAMAGED = "undamaged", "the damaged production counts as undamaged"
    NO_COVERAGE = "no_coverage", "the prevented acreage loses its coverage"
    ALWAYS_FLOOR = "always_floor", "the grazed acreage counts at no less than its guarantee"


@dataclass(frozen=True)
class Duty:
    name: str
    title: str
    clause: str
    party: Party = Party.INSURED
    # Whether it is still timely on the next business day, if it falls due on another (BP 33(a)).
    moves: bool = True
    in_hours: bool = False
    by_word_of_mouth: bool = False
    met_by: tuple[NoticeKind, ...] = ()
    penalty: Penalty | None = None
    penalty_clause: str = ""
    until_inspected: bool = False


@dataclass(frozen=True)
class Deadline:
    duty: Duty
    due: datetime
    # The last moment that is timely, which is after `due` if the office is shut then.
    latest: datetime
    text: str
    # For a duty that is owed before each of several harvests, the start of its own.
    harvest: date | None = None

    def amended(self, **duty: Any) -> "Deadline":
        return replace(self, duty=replace(self.duty, **duty))

    def as_json(self) -> dict[str, Any]:
        return {
            "duty": self.duty.name,
            "clause": self.duty.clause,
            "due": self.due.isoformat(),
            "latest": self.latest.isoformat(),
            "text": self.text,
            "title": self.duty.title,
            "party": self.duty.party.value,
        }


def notice(
    name: str,
    title: str,
    clause: str,
    *met_by: NoticeKind,
    in_hours: bool = False,
    moves: bool = True,
    penalty: Penalty = Penalty.FLOOR,
    penalty_clause: str = "BP 14(b)(5)",
) -> Duty:
    """A notice that the insured owes. Only those counted in hours may be oral (BP 33(a))."""
    return Duty(
        name,
        title,
        clause,
        party=Party.INSURED,
        moves=moves,
        in_hours=in_hours,
        by_word_of_mouth=in_hours,
        met_by=met_by,
        penalty=penalty,
        penalty_clause=penalty_clause,
    )


def milestone(name: str, title: str, clause: str) -> Duty:
    """A date to know, by which nobody has to do anything."""
    return Duty(name, title, clause, Party.NOBODY, moves=False)


DAMAGE_NOTICE = notice(
    "damage_notice", "Notice of damage", "BP 14(b)(1)", NoticeKind.DAMAGE, in_hours=True
)
WRITTEN_CONFIRMATION = notice("written_confirmation", "Written confirmation", "BP 14(b)(4)")
REVENUE_NOTICE = notice(
    "revenue_notice", "Notice of revenue loss", "BP 14(b)(2)", NoticeKind.REVENUE
)
PREVENTED_NOTICE = notice(
    "prevented_notice",
    "Notice of prevented planting",
    "BP 14(b)(3)",
    NoticeKind.PREVENTED,
    in_hours=True,
    penalty=Penalty.NO_COVERAGE,
    penalty_clause="BP 14(b)(5)(i)",
)
MARKETING_CERTIFICATION = Duty(
    "marketing_certification",
    "Direct-marketing notice and certification",
    "BP 38(b)(1)",
    by_word_of_mouth=True,
    met_by=(NoticeKind.DIRECT_MARKETING,),
)
LAST_DAMAGE_NOTICE = Duty(
    "last_damage_notice", "Last day to report damage", "BP 14(b)(1)", Party.NOBODY
)
ACREAGE_REPORT = Duty("acreage_report", "Acreage report", "BP 6(a)")
CLAIM = Duty("claim", "Signed claim", "BP 14(e)(3)", moves=False)
ASSIGNEE_CLAIM = Duty(
    "assignee_claim", "An assignee's claim", "BP 29(d)(2)(i)", Party.NOBODY, moves=False
)
ARBITRATION = Duty("arbitration", "Last day to begin arbitration", "BP 20(b)(1)", moves=False)
REPAYMENT = Duty("repayment", "Repayment free of interest", "BP 24(b)", moves=False)
PAYMENT = Duty("payment", "Payment", "BP 14(f)", Party.OFFICE, moves=False)
FIRST_CONTACT = Duty(
    "first_contact", "First contact", "Office target", Party.OFFICE, moves=False, in_hours=True
)
INSPECTION = Duty("inspection", "Inspection", "Office target", Party.OFFICE, moves=False)


def arbitration_by(decided_on: date) -> date:
    """Within a year of the denial or the determination (BP 20(b)(1))."""
    return decided_on + relativedelta(years=1)


def price_fell(terms: Sequence[Mapping[str, Any]]) -> bool:
    """Whether any of a unit's types has a harvest price under its projected price."""
    return any(
        Decimal(each["harvest_price"]) < Decimal(each["price"])
        for each in terms
        if "harvest_price" in each and "price" in each
    )
