"""A unit's records as the events of a deadline case, and the deadlines that the rules give."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property

from claims.dossier import Dossiers
from claims.models import Claim, Notice
from policies import provisions
from policies.book.acreage import reporting_date
from policies.models import Unit
from policies.provisions.basic import duties, season
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import LASTING
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.duties import NoticeKind
from policies.provisions.basic.field import Field, answer_key
from policies.provisions.basic.questions.about_fields import soonest_end

Events = Mapping[str, object]

# A supervisor's two findings on a claim that was signed after its day.
IN_TIME = "in_time"
FORFEITED = "forfeited"


def _holding_the_period(fields: Sequence[Field]) -> list[Field]:
    """The insured planted acreage, or what comes nearest to being that."""
    insured = [field for field in fields if not field.standing.bars] or list(fields)
    return [field for field in insured if field.is_planted] or insured


def last_end(fields: Sequence[Field]) -> date | None:
    """The last day on which insurance ends on any of the acreage, if that is known."""
    ends = [field.standing.ends for field in _holding_the_period(fields)]
    return max((end.date for end in ends if end), default=None)


def timeliness_key(claim: Claim, due: date) -> str:
    return answer_key("timely", f"claim{claim.pk}", f"{due}-{claim.signed_on}")


class UnitDates:
    def __init__(self, dossiers: Dossiers, unit: Unit) -> None:
        self.dossiers = dossiers
        self.unit = unit
        self.file = dossiers.file(unit)
        self.clock = Clock(unit.policy.county.zone, dossiers.closing_days)
        self.lines = self.file.lines[unit.pk]
        self.fields = [piece.field for piece in dossiers.pieces_on(unit)]
        self.ended = last_end(self.fields_of(self.file.settled_together(unit)))
        notices = dossiers.notices[unit.pk]
        damage = [notice for notice in notices if notice.kind == NoticeKind.DAMAGE]
        discoveries = [notice.discovered for notice in damage if notice.discovered]
        self.discoveries = sorted(discoveries, key=self.clock.instant)
        self.is_prevented = any(line.prevented for line in self.lines) or any(
            notice.kind == NoticeKind.PREVENTED for notice in notices
        )

    def fields_of(self, units: list[Unit]) -> list[Field]:
        return [piece.field for unit in units for piece in self.dossiers.pieces_on(unit)]

    def deadlines(self, events: Events, **more: object) -> list[duties.Deadline]:
        case = {
            **self.file.header(),
            "time_zone": self.unit.policy.county.time_zone,
            "office_closed": self.dossiers.closing_days,
            "immediate_hours": self.dossiers.office.immediate_hours,
            "events": {name: value for name, value in events.items() if value is not None},
            **more,
        }
        return provisions.deadlines(case).deadlines

    def named(self, events: Events, **more: object) -> dict[str, duties.Deadline]:
        return {each.duty.name: each for each in self.deadlines(events, **more)}

    # The county and the season

    def terms_of(self, units: list[Unit]) -> list[dict[str, object]]:
        terms = [self.file.terms(line) for unit in units for line in self.file.lines[unit.pk]]
        return [{**each.values, **each.for_case} for each in terms]

    @cached_property
    def season(self) -> dict[str, object]:
        dates = season.season_dates(self.unit.season, self.fields)
        if self.cuttings:
            dates["harvest_start"] = self.cuttings[0]
            dates["later_harvests"] = self.cuttings[1:]
        return dates

    @cached_property
    def cuttings(self) -> list[date]:
        if not self.file.crop.harvest_key:
            return []
        damaged = None
        if self.discoveries:
            damaged = self.clock.day_of(self.discoveries[0])
        plan = season.planned(self.unit.season, "harvest_start")
        return season.cuttings(plan, self.fields, damaged=damaged)

    def of_the_unit(self, *, discovered: date | None, claims: bool) -> list[duties.Deadline]:
        calendar_ends = [field.standing.calendar_end for field in self.fields]
        prevented, late_period = self._prevented()
        events = {
            **self.file.crop.duties.county_events(self.terms_of([self.unit])),
            **self.season,
            **prevented,
            "damage_discovered": discovered,
            "intends_to_claim": claims,
            "calendar_end": max((end.date for end in calendar_ends if end), default=None),
            "insurance_ended": self.ended,
            "acreage_reporting_date": self.file.latest_date(self.unit, "acreage_reporting_date"),
            "acreage_report_due": reporting_date(self.file, self.unit),
        }
        return self.deadlines(events, look_ahead=True, **late_period)

    def of_a_field(self, field: Field, duty: str) -> duties.Deadline | None:
        """A duty as it would be for this field alone."""
        return self.named(season.season_dates({}, [field])).get(duty)

    def of_the_damage(self, notice: Notice) -> Events:
        """A cause that lasts can harm what grows after it, so only one of a day has an end."""
        occurred = notice.occurred_on
        if not occurred or not notice.causes or LASTING & set(notice.causes):
            return {}
        return self.file.crop.duties.damage_events(_holding_the_period(self.fields), occurred)

    def _prevented(self) -> tuple[Events, Events]:
        """The events that say when planting was given up, and the case's late planting period."""
        lines = [line for line in self.lines if line.prevented] or self.lines
        if not self.is_prevented or not lines:
            return {"prevented_decided": None}, {}
        late_days = self.file.terms(lines[0]).late_period
        finals = [self.file.insurability(line).prevented_final_date() for line in lines]
        final = max(filter(None, finals), default=None)
        if late_days and "prevented_decided" in self.unit.season:
            ended = final + timedelta(days=late_days) if final else None
            return {"late_planting_ended": ended}, {"late_planting_days": late_days}
        return {"prevented_final_date": final, "prevented_decided": None}, {}

    # The signed claim

    def claim_events(self, claim: Claim) -> dict[str, object]:
        units = self.dossiers.units_of(claim)
        return {
            **self.file.crop.duties.county_events(self.terms_of(units)),
            **self._further_time(claim, units),
            "insurance_ended": last_end(self.fields_of(units)),
            "claim_extended_to": claim.extended_to,
            "assigned": bool(claim.signed_by) or None,
        }

    def _further_time(self, claim: Claim, units: list[Unit]) -> Events:
        is_indemnity = claim.kind == ClaimKind.INDEMNITY
        if is_indemnity:
            return self.file.crop.duties.claim_events(self.fields_of(units))
        return {}

    def _of_its_signer(self, events: Events, **more: object) -> duties.Deadline | None:
        rules = self.named(events, **more)
        if later := rules.get(duties.ASSIGNEE_CLAIM.name):
            return later.amended(title=duties.CLAIM.title, party=duties.CLAIM.party)
        return rules.get(duties.CLAIM.name)

    def assignees_deadline(self, claim: Claim) -> duties.Deadline | None:
        assigned = copy.copy(claim)
        assigned.signed_by = "an assignee"
        assigned.signed_on = None
        rule = self.claim_deadline(assigned)
        if not rule:
            return None
        return replace(rule, duty=duties.ASSIGNEE_CLAIM)

    def stated_claim_deadline(self, claim: Claim, **changes: object) -> duties.Deadline | None:
        """The deadline by recorded facts alone. Only this one can make a claim late."""
        return self._of_its_signer({**self.claim_events(claim), **changes})

    def claim_deadline(self, claim: Claim) -> duties.Deadline | None:
        """The soonest that it could be, until the claim has been signed later than that."""
        fields = _holding_the_period(self.fields_of(self.dossiers.units_of(claim)))
        events = self.claim_events(claim)
        events["insurance_may_have_ended"] = soonest_end(fields, dated_only=True)
        soonest = self._of_its_signer(events, soonest=True)
        if not soonest or not claim.signed_on or claim.signed_on <= soonest.due.date():
            return soonest
        firm = self.stated_claim_deadline(claim)
        if not firm:
            # The harvest price is still awaited, so the 60 days have yet to start.
            return replace(soonest, latest=self.clock.instant(claim.signed_on))
        # One that was paid before events were kept was in time by what was then on file.
        stands = claim.is_settled and claim.approved and not claim.outcome
        finding = self.dossiers.answer(claim.unit, timeliness_key(claim, firm.due.date()))
        if stands or finding == IN_TIME:
            return replace(firm, latest=max(firm.latest, self.clock.instant(claim.signed_on)))
        return firm
