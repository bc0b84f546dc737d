"""The keys of a deadline case."""

from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, Field

from .case import Header
from .facts import Count, Day, Facts, Flag, Moment, Source, fact, flag


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError("must be an IANA time zone, such as America/Chicago") from None
    return name


class Events(Facts):
    damage_discovered: Moment | None = None
    oral_notice: Moment | None = None
    notice_received: Moment | None = None
    intends_to_claim: Flag = False

    harvest_start: Day | None = fact("Harvest starts (actual or expected)", Source.SEASON)
    harvest_completed: Day | None = fact("Harvest completed", Source.SEASON)
    harvest_discontinued: Moment | None = fact("Harvest discontinued", Source.SEASON)
    harvest_should_start: Day | None = fact(
        "Harvest would normally start",
        Source.SEASON,
        help="Only if some acreage will not be harvested.",
    )
    other_use: Flag = flag("To be harvested for a use other than the one reported", Source.SEASON)
    direct_sale_start: Day | None = fact("First direct-market sale", Source.SEASON)
    direct_marketing_decided: Day | None = fact(
        "Decided to sell direct",
        Source.SEASON,
        help="Only if plans changed after the acreage reporting date.",
    )
    records_prove_sale: Flag = flag("Records verify the direct sales", Source.SEASON)
    grazing_start: Day | None = fact("Grazing starts", Source.SEASON)
    prevented_decided: Moment | None = fact(
        "Found that late planting was impossible",
        Source.SEASON,
        help="Leave blank if the insured did not mean to plant late.",
    )
    stalks_required: Flag = flag("We require the stalks to be left", Source.SEASON)

    later_harvests: list[Day] = []
    cuttings_skipped: list[Day] = []
    cutting_removed: Day | None = None
    prevented_final_date: Day | None = None
    late_planting_ended: Day | None = None
    last_day_to_sell: Day | None = None
    further_days: Count | None = None
    damaged_seed_unsold: Flag = False
    damaged_seed_sold: Day | None = None
    harmful_seed_disposed: Day | None = None
    harvested_late: Day | None = None
    acreage_reporting_date: Day | None = None
    acreage_report_due: Day | None = None
    calendar_end: Day | None = None
    insurance_ended: Day | None = None
    insurance_may_have_ended: Day | None = None
    harvest_price_released: Day | None = None
    price_is_fixed: Flag = False
    claim_extended_to: Day | None = None
    assigned: Flag = False
    agreement: Day | None = None
    award: Day | None = None


Hours = Annotated[Count, Field(ge=1)]


class DeadlineCase(Header):
    time_zone: Annotated[str, AfterValidator(_known_zone)]
    office_closed: frozenset[Day] = frozenset()
    immediate_hours: Hours = 24
    first_contact_hours: Hours | None = None
    inspection_days: Count | None = None
    late_planting_days: Count | None = None
    look_ahead: Flag = False
    soonest: Flag = False
    events: Events = Events()
