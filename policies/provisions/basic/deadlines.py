"""By when each duty must be met, worked out from the events of a deadline case."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from ..wording import day, plural
from .case import Plan
from .clock import Clock
from .duties import (
    ACREAGE_REPORT,
    ASSIGNEE_CLAIM,
    CLAIM,
    DAMAGE_NOTICE,
    FIRST_CONTACT,
    INSPECTION,
    LAST_DAMAGE_NOTICE,
    MARKETING_CERTIFICATION,
    PAYMENT,
    PREVENTED_NOTICE,
    REVENUE_NOTICE,
    WRITTEN_CONFIRMATION,
    Deadline,
    Duty,
    NoticeKind,
    milestone,
)
from .errors import CaseError
from .events import DeadlineCase
from .field import Field
from .story import EventKind
from .worksheet import Cited

NEAR_HARVEST_DAYS = 15


class Duties:
    """The deadlines of one case. A crop adds its own in `crop_deadlines`."""

    # The notices that a crop knows, and the season dates that each one states.
    notices: ClassVar[dict[NoticeKind, tuple[str, ...]]] = {
        NoticeKind.DAMAGE: ("harvest_start",),
        NoticeKind.DIRECT_MARKETING: (
            "direct_sale_start",
            "harvest_start",
            "direct_marketing_decided",
        ),
        NoticeKind.CONSENT: (),
    }
    further_season_dates: ClassVar[tuple[str, ...]] = ("harvest_completed",)
    end_of_insurance_clause: ClassVar[str]
    samples: ClassVar[Cited | None] = None
    consent_clause: ClassVar[str] = "BP 14(d)"
    consent_to_sell_or_store: ClassVar[bool] = False
    sale_clause: ClassVar[str] = "BP 14(d)(3)"
    # For a duty whose penalty needs no finding, the event that marks the acreage which bears it.
    penalized_events: ClassVar[dict[str, EventKind]] = {}

    def __init__(self, case: DeadlineCase, edition: int, plan: Plan, *, is_later: bool) -> None:
        self.case = case
        self.events = case.events
        self.edition = edition
        self.is_later_edition = is_later
        self.plan = plan
        self.clock = Clock(ZoneInfo(case.time_zone), case.office_closed)

    @classmethod
    def season_dates(cls) -> tuple[str, ...]:
        of_notices = [name for names in cls.notices.values() for name in names]
        return tuple(dict.fromkeys([*of_notices, *cls.further_season_dates]))

    @classmethod
    def county_events(cls, terms: Sequence[Mapping[str, Any]]) -> dict[str, object]:
        """What the county's values for a unit's types add to the events of a deadline case."""
        released = [each.get("harvest_price_released") for each in terms]
        return {"harvest_price_released": max(filter(None, released), default=None)}

    @classmethod
    def claim_events(cls, fields: Sequence[Field]) -> dict[str, object]:
        """What a claim's fields add to the events from which its own deadline follows."""
        return {}

    @classmethod
    def damage_events(cls, fields: Sequence[Field], occurred: date) -> dict[str, object]:
        """What a unit's fields add to the events of a notice of damage done on one day."""
        return {}

    def moved_claim(self, plain: Deadline) -> Deadline:
        """The claim's deadline, where the county's terms give more time."""
        return plain

    def all(self) -> list[Deadline]:
        deadlines = [
            *self.damage_notice(),
            *self._written_confirmation(),
            *self._revenue_notice(),
            *self.crop_deadlines(),
            *self._claim(),
            *self._payment(),
            *self._office_targets(),
        ]
        if self.case.look_ahead:
            deadlines += [*self._reports(), *self.dates_to_know()]
        return sorted(deadlines, key=lambda deadline: deadline.due.timestamp())

    def deadline(self, duty: Duty, due: datetime, text: str) -> Deadline:
        latest = self.clock.last_timely(due) if duty.moves else due
        return Deadline(duty, due, latest, text)

    def days_before(self, duty: Duty, days: int, event: str, when: date) -> Deadline:
        text = f"At least {days} days before {event}, {day(when)}."
        return self.deadline(duty, self.clock.days_before(when, days), text)

    def days_after(self, duty: Duty, days: int, event: str, when: date) -> Deadline:
        text = f"Within {plural(days, 'day')} after {event}, {day(self.clock.day_of(when))}."
        return self.deadline(duty, self.clock.days_after(when, days), text)

    def hours_after(self, duty: Duty, hours: int, event: str, when: date) -> Deadline:
        text = f"Within {plural(hours, 'hour')} after {event}, {self.clock.shown(when)}."
        return self.deadline(duty, self.clock.hours_after(when, hours), text)

    def crop_deadlines(self) -> Iterator[Deadline]:
        yield from ()

    def damage_notice(self) -> Iterator[Deadline]:
        discovered = self.events.damage_discovered
        if not discovered:
            return
        limits = [self.hours_after(DAMAGE_NOTICE, 72, "the damage was discovered", discovered)]
        if ended := self.events.insurance_ended:
            limits.append(self.days_after(DAMAGE_NOTICE, 15, "insurance ended", ended))
        yield min(limits, key=lambda deadline: deadline.due.timestamp())

    def direct_marketing(self, duty: Duty, *, from_harvest: bool) -> Iterator[Deadline]:
        sale = self.events.direct_sale_start
        harvest = self.events.harvest_start
        if sale and from_harvest and harvest:
            yield self.days_before(duty, 15, "harvest starts", harvest)
        elif sale:
            yield self.days_before(duty, 15, "the first direct sale", sale)

    def prevented_notice(self, *, has_late_period: bool) -> Iterator[Deadline]:
        final = self.events.prevented_final_date
        decided = self.events.prevented_decided
        if final:
            yield self.hours_after(PREVENTED_NOTICE, 72, "the final planting date", final)
        elif decided and has_late_period:
            # Nobody can go on meaning to plant once the late planting period is over.
            ended = self.events.late_planting_ended
            if ended and self.clock.day_of(decided) > ended:
                yield self.hours_after(PREVENTED_NOTICE, 72, "late planting ended", ended)
            else:
                event = "late planting proved impossible"
                yield self.hours_after(PREVENTED_NOTICE, 72, event, decided)
        elif decided:
            raise CaseError(
                "events.prevented_final_date",
                "With no late planting period, the notice runs from the final planting date.",
            )

    def days_to_harvest(self) -> int | None:
        """Calendar days from the discovery of damage to harvest, where both are known."""
        discovered = self.events.damage_discovered
        harvest = self.events.harvest_start
        if discovered and harvest:
            return (harvest - self.clock.day_of(discovered)).days
        return None

    def samples_on_fifteenth_day(self) -> bool:
        """BP 14(c)(1)(i) says "less than" 15 days. Some Crop Provisions say "within"."""
        return False

    def samples_required(self) -> bool:
        days = self.days_to_harvest()
        if days == NEAR_HARVEST_DAYS:
            return self.samples_on_fifteenth_day()
        return days is not None and days < NEAR_HARVEST_DAYS

    def left_standing(self, duty: Duty, what: str) -> Iterator[Deadline]:
        """Samples and stalks stay until we inspect, or until 15 days after harvest."""
        completed = self.events.harvest_completed
        end = completed or self.events.insurance_ended or self.events.calendar_end
        if not end:
            return
        text = f"{what} until we inspect, or until 15 days after harvest is completed"
        if completed:
            text += f", {day(end)}."
        else:
            text += f" (shown from the end of insurance, {day(end)})."
        deadline = self.deadline(duty, self.clock.days_after(end, 15), text)
        yield deadline.amended(until_inspected=True)

    def dates_to_know(self) -> Iterator[Deadline]:
        events = self.events
        if events.calendar_end:
            duty = milestone("insurance_ends", "End of insurance", self.end_of_insurance_clause)
            text = "Damage after this day is not insured."
            yield self.deadline(duty, self.clock.instant(events.calendar_end), text)
        if not events.damage_discovered:
            yield from self.last_chance_to_report()
        if self.samples and self.samples_required():
            duty = milestone("samples_kept", "Samples stay until", self.samples.clause)
            yield from self.left_standing(duty, self.samples.text)
        elif self.samples and events.harvest_start:
            duty = milestone("harvest_near", "15 days before harvest", self.samples.clause)
            when = "on or after" if self.samples_on_fifteenth_day() else "after"
            text = f"If damage is found {when} this day, {self.near_harvest_advice()}"
            yield self.deadline(duty, self.clock.days_before(events.harvest_start, 15), text)

    def near_harvest_advice(self) -> str:
        return "samples of the unharvested crop must be left for inspection."

    def last_chance_to_report(self) -> Iterator[Deadline]:
        ended = self.events.insurance_ended or self.events.calendar_end
        if ended:
            yield self.days_after(LAST_DAMAGE_NOTICE, 15, "insurance ends", ended)

    def _written_confirmation(self) -> Iterator[Deadline]:
        if oral := self.events.oral_notice:
            yield self.days_after(WRITTEN_CONFIRMATION, 15, "the oral notice", oral)

    def _revenue_notice(self) -> Iterator[Deadline]:
        released = self.events.harvest_price_released
        if self.plan.covers_revenue and released and not self.events.damage_discovered:
            yield self.days_after(REVENUE_NOTICE, 45, "the harvest price was released", released)

    def _plain_claim(self) -> Deadline | None:
        """The claim's 60 days, before any extension. None until they have begun to run.

        A case that asks for the `soonest` deadline gets one even then, from the first day on
        which they can have begun.
        """
        events = self.events
        released = None
        awaits_price = False
        if self.plan.covers_revenue:
            released = events.harvest_price_released
            awaits_price = not released and not events.price_is_fixed
        supposed = None
        if self.case.soonest:
            supposed = events.insurance_may_have_ended
        ended = supposed or events.insurance_ended
        if not ended or (awaits_price and not self.case.soonest):
            return None

        if released and released > ended:
            plain = self.days_after(CLAIM, 60, "the harvest price was released", released)
        elif supposed:
            text = (
                f"The soonest that it could be: 60 days after {day(ended)}, when insurance may "
                "have ended. Record the day that it did."
            )
            plain = self.deadline(CLAIM, self.clock.days_after(ended, 60), text)
        else:
            plain = self.days_after(CLAIM, 60, "the end of insurance", ended)
        if awaits_price:
            later = " It will be later if the harvest price is released after that day."
            return replace(plain, text=plain.text + later)
        return plain

    def _claim(self) -> Iterator[Deadline]:
        events = self.events
        plain = self._plain_claim()
        if not plain:
            return
        claim = self.moved_claim(plain)
        extended = events.claim_extended_to
        if extended and extended > claim.due.date():
            text = f"Extended from {day(claim.due)} under BP 14(e)(1)."
            claim = self.deadline(CLAIM, self.clock.instant(extended), text)
        yield claim
        if events.assigned:
            yield self.days_after(ASSIGNEE_CLAIM, 30, "the insured's time ends", claim.due.date())

    def _payment(self) -> Iterator[Deadline]:
        agreed = self.events.agreement
        award = self.events.award
        if agreed and award and award > agreed:
            yield self.days_after(PAYMENT, 30, "the award, investigation or judgment", award)
        elif agreed:
            yield self.days_after(PAYMENT, 30, "the amount was agreed", agreed)

    def _office_targets(self) -> Iterator[Deadline]:
        received = self.events.notice_received
        if received and self.case.first_contact_hours:
            yield self.hours_after(FIRST_CONTACT, self.case.first_contact_hours, "notice", received)
        if received and self.case.inspection_days:
            yield self.days_after(INSPECTION, self.case.inspection_days, "notice", received)

    def _reports(self) -> Iterator[Deadline]:
        events = self.events
        reporting = events.acreage_reporting_date
        later = events.acreage_report_due
        if later and later != reporting:
            text = "Later than the county's date, because of when it was planted (BP 6(a)(3))."
            yield self.deadline(ACREAGE_REPORT, self.clock.instant(later), text)
        elif reporting:
            text = "By the county's acreage reporting date."
            yield self.deadline(ACREAGE_REPORT, self.clock.instant(reporting), text)
        if not (self.is_later_edition and events.direct_sale_start):
            return
        decided = events.direct_marketing_decided
        if reporting and not (decided and decided > reporting):
            text = "By the acreage reporting date, because direct sales are planned."
            yield self.deadline(MARKETING_CERTIFICATION, self.clock.instant(reporting), text)
        else:
            yield from self.direct_marketing(MARKETING_CERTIFICATION, from_harvest=True)
