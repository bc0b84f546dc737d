"""Which deadlines a unit should have, and which of them its records have met."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from claims.dossier import Dossiers
from claims.models import Claim, Letter, Notice, Return
from policies.formats.facts import given
from policies.models import Unit
from policies.provisions.basic import duties
from policies.provisions.basic.case import ClaimKind, Plan
from policies.provisions.basic.debts import FREE_OF_INTEREST
from policies.provisions.basic.duties import Duty, NoticeKind, Party
from policies.provisions.basic.season import ONE_CUTTING, planned
from policies.provisions.wording import day

from .dates import UnitDates, last_end

LOSS_NOTICES = (NoticeKind.DAMAGE, NoticeKind.PREVENTED, NoticeKind.REVENUE)
NO_INSPECTION = (NoticeKind.REVENUE, NoticeKind.DISCONTINUED)
# A harvest put off for longer than this after the day that a notice gave is another cutting.
NOTICE_HOLDS_FOR = timedelta(days=21)
ON_RETURN = {
    Return.DEFERRED: ("Deferred claim", "Take the claim up again."),
    Return.SO_FAR: ("Look again at the crop", "There was no loss so far, and cover went on."),
    Return.HELD: ("Money held for a second crop", "Find out whether the second crop had a loss."),
    Return.NEW_NOTICE: ("New notice on a settled claim", "Correct the claim, or say why not."),
}


@dataclass
class Expected:
    key: str
    rule: duties.Deadline
    binding: bool = True
    # Not binding, but it follows from a plan on file, so it is worth one reminder.
    planned: bool = False
    met_at: datetime | None = None
    notice: Notice | None = None
    # Never done, but the claim has been signed without it.
    overtaken: bool = False


class UnitSchedule:
    def __init__(self, dossiers: Dossiers, unit: Unit) -> None:
        self.dossiers = dossiers
        self.unit = unit
        self.dates = UnitDates(dossiers, unit)
        self.clock = self.dates.clock
        self.ended = self.dates.ended
        self.notices = dossiers.notices[unit.pk]
        self.claims = dossiers.claims_covering(unit)
        live = [claim for claim in self.claims if not _was_never_made(claim)]
        self.indemnity = next((each for each in live if each.kind == ClaimKind.INDEMNITY), None)
        reported = any(each.kind in LOSS_NOTICES and each.intends_to_claim for each in self.notices)
        awaits_a_claim = not self.claims and (reported or self.dates.is_prevented)
        self.has_loss = bool(live) or awaits_a_claim

    def expected(self) -> list[Expected]:
        found = list(self._of_the_unit())
        urgent_duties = [each.rule.duty for each in found if each.rule.duty.in_hours]
        in_hours = {kind for duty in urgent_duties for kind in duty.met_by}
        for notice in self.notices:
            found += self._of_a_notice(notice, may_be_oral=notice.kind in in_hours)
        for claim in self.dossiers.claims[self.unit.pk]:
            if not _was_never_made(claim):
                found += [*self._signed_claim(claim), *self._return(claim), *self._payments(claim)]
            found += self._of_letters(claim)
        return found

    def insurance_ended(self, units: list[Unit]) -> date | None:
        return last_end(self.dates.fields_of(units))

    def claim_deadline(self, claim: Claim, extended_to: date | None) -> duties.Deadline | None:
        return self.dates.stated_claim_deadline(claim, claim_extended_to=extended_to)

    # The unit's own duties and dates

    def _rules_of_the_unit(self) -> dict[str, duties.Deadline]:
        discoveries = self.dates.discoveries
        claims = bool(self.indemnity)
        rules: dict[str, duties.Deadline] = {}
        first = discoveries[0] if discoveries else None
        for rule in self.dates.of_the_unit(discovered=first, claims=claims):
            key = rule.duty.name
            if key in rules:  # a duty that comes again with each cutting
                key += f":{rule.harvest}"
            rules[key] = rule
        if len(discoveries) > 1:  # later damage may be near harvest though the first was not
            again = self.dates.of_the_unit(discovered=discoveries[-1], claims=claims)
            rules |= {rule.duty.name: rule for rule in again if rule.duty.until_inspected}
        if discoveries and not claims:  # damage that is not claimed leaves a revenue loss to report
            again = self.dates.of_the_unit(discovered=None, claims=claims)
            rules |= {rule.duty.name: rule for rule in again if rule.duty is duties.REVENUE_NOTICE}
        return rules

    def _of_the_unit(self) -> Iterator[Expected]:
        rules = self._rules_of_the_unit()
        for key, rule in rules.items():
            duty = rule.duty
            if NoticeKind.DAMAGE in duty.met_by:
                continue  # each notice of damage has its own
            if duty.met_by:
                yield self._notice_owed(key, rule)
            elif duty is duties.ACREAGE_REPORT:
                received = self._start_of(self.unit.acreage_reported_on)
                yield Expected(key, rule, binding=False, planned=True, met_at=received)
            elif duty.until_inspected:
                inspected = self._inspected_since(self.dates.discoveries[-1], rule)
                yield Expected(key, rule, binding=False, met_at=inspected)
            elif duty.party is Party.NOBODY or (
                duty is duties.CLAIM and not self.indemnity and self._price_fell()
            ):
                yield Expected(key, rule, binding=False)

    def _price_fell(self) -> bool:
        is_insured = Plan(self.unit.policy.plan).covers_revenue
        return is_insured and duties.price_fell(self.dates.terms_of([self.unit]))

    def _notice_owed(self, key: str, rule: duties.Deadline) -> Expected:
        duty = rule.duty
        claim = self.indemnity
        notices = [
            each for each in self.notices if each.kind in duty.met_by and self._is_about(each, rule)
        ]
        met_at, notice = _first_to_count(notices, duty)
        # A duty that would fall due only after the claim was made has nothing left to protect.
        is_moot = claim and claim.signed_on and claim.signed_on <= rule.due.date() and not met_at
        still_matters = not is_moot or bool(claim and _awaits_the_harvest(claim))
        is_revenue = duty is duties.REVENUE_NOTICE
        has_loss = bool(claim) if is_revenue else self.has_loss
        return Expected(
            key,
            rule,
            binding=has_loss and not is_moot and bool(duty.penalty),
            planned=still_matters and (not is_revenue or self._price_fell()),
            met_at=met_at,
            notice=notice,
        )

    def _is_about(self, notice: Notice, rule: duties.Deadline) -> bool:
        """Where each cutting needs a notice, whether this one was for the rule's."""
        if not rule.harvest:
            return True
        if notice.kind == NoticeKind.NO_HARVEST:
            due = planned(notice.stated, "harvest_should_start")
            return not due or abs(due - rule.harvest) <= ONE_CUTTING
        cuttings = self.dates.cuttings
        if expected := planned(notice.stated, "harvest_start"):
            nearest = min(cuttings, key=lambda start: abs(start - expected))
            return nearest == rule.harvest and rule.harvest - expected <= NOTICE_HOLDS_FOR
        if notice.received_at:
            given_on = self.clock.day_of(notice.received_at)
        else:
            given_on = date.max
        return rule.harvest == next((each for each in cuttings if each >= given_on), cuttings[-1])

    # What follows from each notice

    def _rules_of_a_notice(self, notice: Notice, may_be_oral: bool) -> dict[str, duties.Deadline]:
        is_damage = notice.kind == NoticeKind.DAMAGE
        office = self.dossiers.office
        is_oral = notice.is_oral and (is_damage or may_be_oral)
        events: dict[str, object] = {
            "harvest_start": self.dates.season.get("harvest_start"),
            "insurance_ended": self.ended,
            "notice_received": notice.received_at,
        }
        if is_damage:
            events["damage_discovered"] = notice.discovered
            events.update(self.dates.of_the_damage(notice))
        if is_oral:
            events["oral_notice"] = notice.received_at
        rules = self.dates.named(
            events,
            first_contact_hours=office.first_contact_hours,
            inspection_days=office.inspection_days,
        )
        if notice.kind == NoticeKind.PREVENTED and "written_confirmation" in rules:
            told = duties.PREVENTED_NOTICE
            rules["written_confirmation"] = rules["written_confirmation"].amended(
                penalty=told.penalty, penalty_clause=told.penalty_clause
            )
        return rules

    def _of_a_notice(self, notice: Notice, *, may_be_oral: bool) -> Iterator[Expected]:
        rules = self._rules_of_a_notice(notice, may_be_oral)
        received = notice.received_at
        met = {"damage_notice": received, "written_confirmation": notice.confirmed_at}
        if received and "inspection" in rules:
            inspected = self._inspected_since(received, rules["inspection"])
            if notice.kind not in NO_INSPECTION:
                met["inspection"] = inspected
            if notice.kind in LOSS_NOTICES:
                met["first_contact"] = notice.contacted_at or inspected
        is_dropped = bool(self.claims) and not self.has_loss
        for name, met_at in met.items():
            if name in rules and (met_at or not is_dropped or name == "damage_notice"):
                rule = rules[name]
                overtaken = rule.duty.party is Party.OFFICE and self._signed_since(received)
                key = f"{name}:{notice.pk}"
                yield Expected(key, rule, met_at=met_at, notice=notice, overtaken=overtaken)

    def _signed_since(self, moment: datetime | None) -> bool:
        signed = [claim.signed_on for claim in self.claims if claim.signed_on]
        return bool(moment and signed and max(signed) >= self.clock.day_of(moment))

    def _inspected_since(self, moment: date, rule: duties.Deadline) -> datetime | None:
        days = [each.inspected_on for each in self.dossiers.records.inspections[self.unit.pk]]
        first = min((when for when in days if when >= self.clock.day_of(moment)), default=None)
        inspected = self._start_of(first)
        if not inspected:
            return None
        # An inspection has only a day, so it is put at `moment` if that day began earlier.
        return max(inspected, min(self.clock.instant(moment), rule.due))

    def _start_of(self, when: date | None) -> datetime | None:
        if not when:
            return None
        return datetime.combine(when, datetime.min.time(), self.clock.zone)

    # What follows from each claim

    def _signed_claim(self, claim: Claim) -> Iterator[Expected]:
        if claim not in self.claims:
            return
        rule = self.dates.claim_deadline(claim)
        if not rule:
            return
        if claim.kind != ClaimKind.INDEMNITY:
            title = f"{rule.duty.title} for {claim.get_kind_display().lower()}"
            rule = rule.amended(title=title)
        signed = None if _awaits_the_harvest(claim) else self._start_of(claim.signed_on)
        yield Expected(f"claim:{claim.pk}", rule, met_at=signed)
        is_in_time = signed and signed <= rule.latest
        if not is_in_time and not claim.signed_by:
            yield from self._assignees_claim(claim)

    def _assignees_claim(self, claim: Claim) -> Iterator[Expected]:
        if not self.dossiers.assignees(self.unit, self.unit.policy.county.today()):
            return
        if rule := self.dates.assignees_deadline(claim):
            yield Expected(f"assignee_claim:{claim.pk}", rule, binding=False, planned=True)

    def _of_letters(self, claim: Claim) -> Iterator[Expected]:
        """These are the insured's to use or not, so they are reminded of and never missed."""

        def ahead(duty: Duty, letter: Letter, last: date, met_on: date | None = None) -> Expected:
            due = self.clock.instant(last)
            text = f"From the {str(letter).lower()} of {day(letter.dated)}."
            rule = duties.Deadline(duty, due, due, text)
            met_at = self._start_of(met_on)
            key = f"{duty.name}:{letter.pk}"
            return Expected(key, rule, binding=False, planned=True, met_at=met_at)

        letters = self.dossiers.letters.get(claim.pk, [])
        for letter in letters:
            yield ahead(
                duties.ARBITRATION, letter, letter.arbitration_by, letter.arbitration_begun_on
            )
            if letter.subject == Letter.Subject.OVERPAYMENT and claim.balance < 0:
                yield ahead(duties.REPAYMENT, letter, letter.dated + FREE_OF_INTEREST)

    def _return(self, claim: Claim) -> Iterator[Expected]:
        if claim.returns_on:
            title, text = ON_RETURN[Return(claim.returns_because)]
            duty = Duty("return", title, "Office target", Party.OFFICE, moves=False)
            due = self.clock.instant(claim.returns_on)
            yield Expected(f"return:{claim.pk}", duties.Deadline(duty, due, due, text))

    def _payments(self, claim: Claim) -> Iterator[Expected]:
        for payment in self.dossiers.payments[claim.pk]:
            if payment.amount > 0:
                agreed = given({"agreement": payment.agreed_on, "award": payment.award_on})
                rule = self.dates.named(agreed)["payment"]
                paid = self._start_of(payment.paid_on)
                yield Expected(f"payment:{payment.pk}", rule, met_at=paid)


def _was_never_made(claim: Claim) -> bool:
    is_denied_unsigned = claim.state == Claim.State.DENIED and not claim.signed_on
    return claim.state == Claim.State.WITHDRAWN or is_denied_unsigned


def _awaits_the_harvest(claim: Claim) -> bool:
    """A later loss needs a claim of its own, until the adjuster says that there is none."""
    return claim.is_no_loss_so_far and claim.returns_on is not None


def _first_to_count(notices: list[Notice], duty: Duty) -> tuple[datetime | None, Notice | None]:
    """When a duty was met, and by which notice. If none counts yet, it is the first on file."""
    counting = []
    for notice in notices:
        if when := _effective(notice, duty):
            counting.append((when, notice))
    if counting:
        return min(counting, key=lambda pair: pair[0])
    return None, next(iter(notices), None)


def _effective(notice: Notice, duty: Duty) -> datetime | None:
    """When a notice counts from: one that must be written counts only once it is (BP 33(a))."""
    counts_at_once = duty.by_word_of_mouth or not notice.is_oral
    if counts_at_once or not notice.received_at:
        return notice.received_at
    return notice.confirmed_at
