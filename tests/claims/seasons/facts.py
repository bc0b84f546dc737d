"""The facts of a made-up season, and a policy on which they are entered through the services."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from appraisals import consents, events, production
from appraisals.models import Consent, Finding, ProductionRecord
from claims import answers, lifecycle
from claims.settling.cases import reckon
from claims.settling.checks import Checks, Weight
from claims.upkeep.refresh import current_dossier
from policies.book.records import load_file
from policies.models import FieldEvent, FieldPart, Unit
from policies.provisions.basic.questions.unknowns import Typed, Who

REPORTED = date(2026, 5, 30)
STOPS = (Weight.STOPS_SUBMISSION, Weight.STOPS_APPROVAL)


@dataclass(frozen=True)
class Fact:
    """`what` names the method of `Farm` that enters it. Only the `optional` values may be blank."""

    what: str
    unit: int
    field: str
    on: date
    values: dict = field(default_factory=dict)
    optional: dict = field(default_factory=dict)

    def without(self, name):
        return replace(self, optional={k: v for k, v in self.optional.items() if k != name})


class Farm:
    """Optional units of fields A and B, each of 100 acres."""

    def __init__(self, office, crop, plan, units, planted=None):
        self.office = office
        self.policy = office.policy(crop, **({"plan": plan} if plan else {}))
        lines = [{"planted_on": None} if planted == name else {} for name in "AB"]
        self.units = [
            office.unit(
                crop, *lines, policy=self.policy, structure="optional", acreage_reported_on=REPORTED
            )
            for _ in range(units)
        ]

    def unit(self, place):
        return Unit.objects.get(pk=self.units[place].pk)

    def tries(self, work, *arguments, **options):
        """Whether it was accepted. A refusal is an answer too, and must leave nothing behind."""
        with suppress(ValidationError), transaction.atomic():
            work(*arguments, **options)
            return True
        return False

    def enter(self, fact):
        unit = self.unit(fact.unit)
        values = {**fact.values, **fact.optional}
        return self.tries(getattr(self, fact.what), unit, fact.field, fact.on, **values)

    def enter_all(self, facts):
        """One that must wait for another, as consent does for its appraisal, is tried again."""
        refused = [fact for fact in facts if not self.enter(fact)]
        return [fact for fact in refused if not self.enter(fact)]

    # Each kind of fact

    def notice(self, unit, _, on, cause, occurred_on=None):
        received = datetime.combine(on, time(10), unit.policy.county.zone)
        self.office.notice(
            unit, discovered=on, received_at=received, causes={cause: 100}, occurred_on=occurred_on
        )

    def event(self, unit, name, on, kind, acres=None):
        line = self.office.field(unit, name)
        part = acres and events.save_part(
            FieldPart(line=line, acres=acres), by=self.office.adjuster
        )
        event = FieldEvent(unit=unit, line=line, part=part, kind=kind, on=on)
        events.record_event(event, by=self.office.adjuster)

    def appraisal(self, unit, name, on, per_acre, inspection, kind, relation=""):
        of_it_all = {"acres": Decimal(100), "kind": kind, "relation": relation}
        self.office.appraise(unit, per_acre, name, inspection, on, **of_it_all)

    def ticket(self, unit, name, _, quantity, pooled=False, dated=None, cutting=None):
        line, is_corn = self.office.field(unit, name), self.policy.crop == "sweet_corn"
        facts = {"gross_price": "9"} if is_corn else {"cutting": cutting} if cutting else {}
        record = ProductionRecord(
            unit=unit,
            line=None if pooled else line,
            type=line.type,
            practice=line.practice,
            kind="sold" if is_corn else "harvested",
            quantity=Decimal(quantity),
            dated=dated,
            facts=facts,
        )
        production.record_production(load_file(unit.policy_id), record, by=self.office.adjuster)

    def consent(self, unit, name, on):
        consent = Consent(line=self.office.field(unit, name), action="other_use", given_on=on)
        consents.give_consent(consent, practical_to_replant=False, by=self.office.adjuster)

    def finding(self, unit, name, _, **facts):
        stored = Finding.objects.filter(line__unit=unit, line__field=name).first()
        self.office.find(unit, name, facts={**(stored.facts if stored else {}), **facts})

    # Claims

    def reckon(self, place):
        """A unit's indemnity claim, its reckoning and what stops it; or three Nones."""
        dossiers, now = current_dossier(self.policy.pk), timezone.now()
        claims = [
            each for each in dossiers.claims[self.units[place].pk] if each.kind == "indemnity"
        ]
        if not claims:
            return None, None, None
        reckoning = reckon(dossiers, claims[0], now)
        checks = Checks(dossiers, claims[0], reckoning, now).all()
        return claims[0], reckoning, [check.text for check in checks if check.weight in STOPS]

    def answer(self, claim, question, option):
        unknown = question.unknown
        typed = {
            Typed.DAY: unknown.suggested_day or self.policy.county.today(),
            Typed.NUMBER: Decimal(9),
            Typed.TEXT: "It could be seen.",
            None: None,
        }[option.typed]
        by = self.office.supervisor if unknown.who is Who.SUPERVISOR else self.office.adjuster
        reply = {question.key: answers.Reply(option.value, typed)}
        return self.tries(answers.answer, claim, reply, by=by)

    def sign_today(self, place):
        claim, _, _ = self.reckon(place)
        if claim:
            claim.signed_on = self.policy.county.today()
            lifecycle.set_claim_dates(claim)

    def deadlines(self, place):
        rows = current_dossier(self.policy.pk).deadlines[self.units[place].pk]
        return sorted((row.duty, row.due, row.status[1]) for row in rows if row.state != "void")
