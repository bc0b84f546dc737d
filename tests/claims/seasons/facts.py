"""The facts of a made-up season, and a policy on which they are entered through the services."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time
from decimal import Decimal
from pathlib import Path

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from appraisals import consents, events, production
from appraisals.models import Consent, Finding, ProductionRecord
from claims import answers, lifecycle
from claims.settling.cases import reckon
from claims.settling.checks import Checks, Weight
from claims.upkeep.refresh import current_dossier
from policies.book import acreage, determining, underwriting
from policies.book.records import load_file
from policies.imports.base import SourceFile
from policies.imports.book import BookImporter
from policies.models import FieldEvent, FieldPart, Misreport, Unit
from policies.models.attribution import attributed
from policies.provisions.basic.questions.unknowns import Typed, Who
from tests.office import CROPS

REPORTED = date(2026, 5, 30)
HIGHER_YIELD = Decimal("1.25")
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
        line = self.office.field(unit, name)
        is_corn = self.policy.crop == "sweet_corn"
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

    # Changes to what was insured

    def other_yield(self, line):
        """Up by a quarter, or back down."""
        usual = CROPS[self.policy.crop][3]
        if not usual:
            raise ValidationError("It has no yield.")
        return usual * HIGHER_YIELD if line.approved_yield == usual else Decimal(usual)

    def revise_yield(self, unit, by):
        line = self.office.field(unit)
        line.approved_yield = self.other_yield(line)
        acreage.save_line(line, by=by, ground="our_error")

    def import_yield(self, unit, by):
        line = self.office.field(unit)
        policy = unit.policy
        row = {
            "policyholder": policy.policyholder.name,
            "policy_number": policy.number,
            "crop_year": policy.crop_year,
            "state": policy.county.state,
            "county": policy.county.name,
            "crop": policy.crop,
            "unit_number": unit.number,
            "field": line.field,
            "type": line.type.code,
            "practice": line.practice.code,
            "acres": line.acres,
            "approved_yield": self.other_yield(line),
        }
        with tempfile.TemporaryDirectory() as folder:
            sheet = Path(folder) / "book.csv"
            sheet.write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
            assert not BookImporter([SourceFile(sheet, sheet.name)], by=by).run().faults

    def find_yield(self, unit, by):
        line = self.office.field(unit, "B")
        if line.misreported:
            determining.remove_misreport(line.misreported, by=by)
        else:
            found = Misreport(
                line=line, approved_yield=self.other_yield(line) / 2, reason="Records"
            )
            determining.save_misreport(found, by=by)

    def rename(self, unit, by):
        holder = unit.policy.policyholder
        holder.name += " Jr"
        with attributed(by):
            underwriting.save_policyholder(holder)

    def assign(self, unit, by):
        unit.policy.assignee = "" if unit.policy.assignee else "A Bank"
        with attributed(by):
            underwriting.save_policy(unit.policy)

    def combine(self, _, by):
        with attributed(by):
            underwriting.combine_units(lead=self.unit(0), others=[self.unit(1)])

    def part(self, _, by):
        with attributed(by):
            underwriting.combine_units(lead=self.unit(0), others=[])

    # Claims

    def payee(self):
        policy = self.unit(0).policy
        return policy.policyholder.name, policy.assignee

    def worth(self, place):
        """Whether the unit has a claim, what that comes to, and who would be paid."""
        claim, reckoning, _ = self.reckon(place)
        sheet = claim and reckoning.sheet
        return bool(claim), sheet and sheet.amount_due, self.payee()

    def reckon(self, place):
        """A unit's indemnity claim, its reckoning and what stops it; or three Nones."""
        dossiers = current_dossier(self.policy.pk)
        now = timezone.now()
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
