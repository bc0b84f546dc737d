"""Which deadlines a unit should have, and which of them its records have met."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from claims.dossier import Dossiers
from claims.models import Claim, Notice
from policies import provisions
from policies.book.acreage import reporting_date
from policies.formats.facts import given
from policies.models import Unit
from policies.provisions.basic import duties
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.clock import Clock
from policies.provisions.basic.duties import NoticeKind

LOSS_NOTICES = (NoticeKind.DAMAGE, NoticeKind.PREVENTED, NoticeKind.REVENUE)
NO_INSPECTION = (NoticeKind.REVENUE, NoticeKind.DISCONTINUED)


@dataclass
class Expected:
    key: str
    rule: duties.Deadline
    binding: bool = True
    # Not binding, but it follows from a plan on file, so it is worth one reminder.
    planned: bool = False
    met_at: datetime | None = None
    notice: Notice | None = None


class UnitSchedule:
    def __init__(self, dossiers: Dossiers, unit: Unit) -> None:
        self.dossiers, self.unit, self.file = dossiers, unit, dossiers.file(unit)
        self.clock = Clock(unit.policy.county.zone, dossiers.closing_days)
        self.lines = self.file.lines[unit.pk]
        self.notices = dossiers.notices[unit.pk]
        self.claims = dossiers.claims_covering(unit)
        self.inspected = [each.inspected_on for each in dossiers.records.inspections[unit.pk]]
        self.damage = [each for each in self.notices if each.kind == NoticeKind.DAMAGE]
        reported = any(each.kind in LOSS_NOTICES and each.intends_to_claim for each in self.notices)
        live = [claim for claim in self.claims if claim.state != Claim.State.WITHDRAWN]
        self.prevented = any(line.prevented for line in self.lines) or any(
            each.kind == NoticeKind.PREVENTED for each in self.notices
        )
        self.has_loss = bool(live) or (not self.claims and (reported or self.prevented))
        self.indemnity = next((each for each in live if each.kind == ClaimKind.INDEMNITY), None)
        self.ended = self.insurance_ended(self.file.settled_together(unit))

    def expected(self) -> list[Expected]:
        found = list(self._of_the_unit())
        counted_in_hours = {
            kind for e in found if e.rule.duty.in_hours for kind in e.rule.duty.met_by
        }
        for notice in self.notices:
            found += self._of_a_notice(notice, may_be_oral=notice.kind in counted_in_hours)
        for claim in self.dossiers.claims[self.unit.pk]:
            found += self._of_a_claim(claim)
        return found

    def _deadlines(self, events: dict[str, Any], **more: Any) -> dict[str, duties.Deadline]:
        case = {
            **self.file.header(),
            "time_zone": self.unit.policy.county.time_zone,
            "office_closed": self.dossiers.closing_days,
            "immediate_hours": self.dossiers.office.immediate_hours,
            "events": {name: value for name, value in events.items() if value is not None},
            **more,
        }
        return {each.duty.name: each for each in provisions.deadlines(case).deadlines}

    def insurance_ended(self, units: list[Unit]) -> date | None:
        """The last day on which insurance ends on any of the acreage, if that is known."""
        lines = [line for unit in units for line in self.file.lines[unit.pk]]
        insured = [line for line in lines if not self.file.standing(line).bars] or lines
        planted = [line for line in insured if not line.prevented] or insured
        return max((end.date for e in planted if (end := self.file.standing(e).ends)), default=None)

    def _price_released(self) -> str | None:
        terms = [self.file.terms(line) for line in self.lines]
        dates = [each.values.get("harvest_price_released") for each in terms]
        return max(filter(None, dates), default=None)

    def _price_fell(self) -> bool:
        prices = [self.file.terms(line).values for line in self.lines]
        return any(
            Decimal(each["harvest_price"]) < Decimal(each["price"])
            for each in prices
            if "harvest_price" in each and "price" in each
        )

    def _prevented_events(self) -> tuple[dict[str, Any], dict[str, Any]]:
        lines = [line for line in self.lines if line.prevented] or self.lines
        if not self.prevented or not lines:
            return {"prevented_decided": None}, {}
        finals = [self.file.insurability(line).prevented_final_date() for line in lines]
        late_days = self.file.terms(lines[0]).late_period
        if late_days and "prevented_decided" in self.unit.season:
            return {}, {"late_planting_days": late_days}
        final = max(filter(None, finals), default=None)
        return {"prevented_final_date": final, "prevented_decided": None}, {}

    def _of_the_unit(self) -> Iterator[Expected]:
        ends = [end.date for line in self.lines if (end := self.file.standing(line).calendar_end)]
        discovered = [each.discovered for each in self.damage if each.discovered]
        prevented, late_period = self._prevented_events()
        stalks = any(self.file.terms(line).values.get("stalks_required") for line in self.lines)
        events = {
            "stalks_required": stalks,
            **self.unit.season,
            **prevented,
            "damage_discovered": min(discovered, key=self.clock.instant, default=None),
            "intends_to_claim": bool(self.indemnity),
            "calendar_end": max(ends, default=None),
            "insurance_ended": self.ended,
            "harvest_price_released": self._price_released(),
            "acreage_reporting_date": self.file.latest_date(self.unit, "acreage_reporting_date"),
            "acreage_report_due": reporting_date(self.file, self.unit),
        }
        found = self._deadlines(events, look_ahead=True, **late_period)
        if len(discovered) > 1:  # later damage may be near harvest though the first was not
            events["damage_discovered"] = max(discovered, key=self.clock.instant)
            again = self._deadlines(events, look_ahead=True, **late_period)
            found |= {name: rule for name, rule in again.items() if rule.duty.until_inspected}
        for name, rule in found.items():
            if rule.duty.met_by and name != "damage_notice":
                yield self._notice_owed(rule)
            elif name == "acreage_report":
                received = self.unit.acreage_reported_on
                yield Expected(name, rule, False, planned=True, met_at=self._start_of(received))
            elif rule.duty.until_inspected:
                yield Expected(
                    name,
                    rule,
                    False,
                    met_at=self._inspected_since(events["damage_discovered"], rule),
                )
            elif rule.duty.party is duties.Party.NOBODY:
                yield Expected(name, rule, False)

    def _notice_owed(self, rule: duties.Deadline) -> Expected:
        given_notices = [each for each in self.notices if each.kind in rule.duty.met_by]
        effective = [(when, e) for e in given_notices if (when := _effective(e, rule.duty))]
        met_at, notice = min(effective, key=lambda pair: pair[0], default=(None, None))
        claim = self.indemnity
        # A duty that would fall due only after the claim was made has nothing left to protect.
        overtaken = claim and claim.signed_on and claim.signed_on <= rule.due.date() and not met_at
        is_revenue = NoticeKind.REVENUE in rule.duty.met_by
        binding = self.has_loss and not overtaken and bool(rule.duty.penalty)
        return Expected(
            rule.duty.name,
            rule,
            binding=binding and (bool(self.indemnity) or not is_revenue),
            planned=not overtaken and (not is_revenue or self._price_fell()),
            met_at=met_at,
            notice=notice or next(iter(given_notices), None),
        )

    def _of_a_notice(self, notice: Notice, *, may_be_oral: bool) -> Iterator[Expected]:
        is_damage, received = notice.kind == NoticeKind.DAMAGE, notice.received_at
        office = self.dossiers.office
        found = self._deadlines(
            {
                "damage_discovered": notice.discovered if is_damage else None,
                "harvest_start": self.unit.season.get("harvest_start"),
                "insurance_ended": self.ended,
                "notice_received": received,
                "oral_notice": received if notice.is_oral and (is_damage or may_be_oral) else None,
            },
            first_contact_hours=office.first_contact_hours,
            inspection_days=office.inspection_days,
        )
        if notice.kind == NoticeKind.PREVENTED and "written_confirmation" in found:
            told = duties.PREVENTED_NOTICE
            found["written_confirmation"] = found["written_confirmation"].amended(
                penalty=told.penalty, penalty_clause=told.penalty_clause
            )
        met = {"damage_notice": received, "written_confirmation": notice.confirmed_at}
        if received and "inspection" in found:
            inspected = self._inspected_since(received, found["inspection"]) or self._worked(
                received
            )
            if notice.kind not in NO_INSPECTION:
                met["inspection"] = inspected
            if notice.kind in LOSS_NOTICES:
                met["first_contact"] = notice.contacted_at or inspected
        dropped = bool(self.claims) and not self.has_loss
        for name, met_at in met.items():
            if name in found and (met_at or not dropped or name == "damage_notice"):
                yield Expected(f"{name}:{notice.pk}", found[name], met_at=met_at, notice=notice)

    def _worked(self, since: datetime) -> datetime | None:
        """A claim signed after a notice shows that the notice was acted on."""
        signed = [each.signed_on for each in self.claims if each.signed_on]
        later = [when for when in signed if when >= self.clock.day_of(since)]
        return max(self._start_of(min(later)) or since, since) if later else None

    def _inspected_since(self, moment: date, rule: duties.Deadline) -> datetime | None:
        first = self.clock.day_of(moment)
        inspected = self._start_of(min((e for e in self.inspected if e >= first), default=None))
        return inspected and max(inspected, min(self.clock.instant(moment), rule.due))

    def _start_of(self, day: date | None) -> datetime | None:
        return day and datetime.combine(day, datetime.min.time(), self.clock.zone)  # type: ignore[return-value]

    def claim_deadline(self, claim: Claim, extended_to: date | None) -> duties.Deadline | None:
        events = {
            "insurance_ended": self.insurance_ended(self.dossiers.units_of(claim)),
            "harvest_price_released": self._price_released(),
            "claim_extended_to": extended_to,
        }
        return self._deadlines(events).get("claim")

    def _of_a_claim(self, claim: Claim) -> Iterator[Expected]:
        if claim.state == Claim.State.WITHDRAWN:
            return
        if claim in self.claims and (rule := self.claim_deadline(claim, claim.extended_to)):
            if claim.kind != ClaimKind.INDEMNITY:
                rule = rule.amended(
                    title=f"{rule.duty.title} for {claim.get_kind_display().lower()}"
                )
            yield Expected(f"claim:{claim.pk}", rule, met_at=self._start_of(claim.signed_on))
        for payment in self.dossiers.payments[claim.pk]:
            if payment.amount > 0:
                agreed = given({"agreement": payment.agreed_on, "award": payment.award_on})
                rule = self._deadlines(agreed)["payment"]
                yield Expected(
                    f"payment:{payment.pk}", rule, met_at=self._start_of(payment.paid_on)
                )


def _effective(notice: Notice, duty: duties.Duty) -> datetime | None:
    """When a notice counts from: one that must be written counts only once it is (BP 33(a))."""
    counts_at_once = duty.by_word_of_mouth or not notice.is_oral
    return notice.received_at if counts_at_once or not notice.received_at else notice.confirmed_at
