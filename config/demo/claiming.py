"""The steps of a claim. Each goes through the real services, and is dated by the clock."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from appraisals import consents, events, evidence, inspections, production, signatures
from appraisals.models import Appraisal, Consent, Inspection, ProductionRecord, Signature
from claims import answers, lifecycle, notices, review
from claims.accounts import payments
from claims.models import Claim, Notice
from claims.settling.cases import reckon
from claims.upkeep.refresh import current_dossier
from policies.book.records import PolicyFile, load_file
from policies.formats.facts import given
from policies.formats.photographs import on_earth
from policies.formats.uploads import Upload
from policies.models import AcreageLine, FieldEvent, FieldPart

from . import land, pictures, seasons
from .farm import Farm, days
from .playing import Story

ACRES_TO_A_SAMPLE = 40
FEWEST_SAMPLES = 4
LASTING = (seasons.DROUGHT, seasons.IRRIGATION_FAILED)
FOUND_BEFORE_CALLING = timedelta(hours=2)


class FarmWithALoss(Farm):
    claim_kind = "indemnity"

    @property
    def claim(self) -> Claim:
        return self.unit.claims.get(kind=self.claim_kind)

    def _file(self) -> PolicyFile:
        return load_file(self.policy.pk)

    def line(self, field: str) -> AcreageLine:
        return next(line for line in self._file().lines[self.unit.pk] if line.field == field)

    def give_notice(self, cause: str = "", found: datetime | None = None, **fields: Any) -> None:
        """Of damage that was found early this morning, unless it is said when."""
        now = self.county.now()
        found = found or now.replace(minute=0, second=0, microsecond=0) - FOUND_BEFORE_CALLING
        values = {
            "kind": "damage",
            "method": Notice.Method.WRITING,
            "given_by": self.name,
            "discovered_on": found.date(),
            "discovered_time": found.time(),
            "received_at": now,
            "contacted_at": now,
            "causes": {cause or self.season.cropping.usual_cause: 100},
        }
        if cause not in LASTING:
            values["occurred_on"] = found.date() - days(1)
        notice = Notice(**values | fields)
        dates = {}
        if notice.kind == "damage" and self.season.is_annual:
            dates = given({"harvest_start": self.season.harvest - days(2)})
        notices.file_notice(notice, units=[self.unit], stated=dates, by=self.worker)

    def tell_of(self, kind: str, **dates: date) -> None:
        """A notice of something other than damage, if the crop has such a notice."""
        if kind not in notices.kinds_for(self.policy):
            return
        notice = Notice(
            kind=kind,
            method=Notice.Method.WRITING,
            given_by=self.name,
            received_at=self.county.now(),
            contacted_at=self.county.now(),
        )
        notices.file_notice(notice, units=[self.unit], stated=given(dates), by=self.worker)

    def inspect(self, seen: str, standing: float | None = None) -> None:
        """With `standing`, the part of the crop that looks sound, a photograph is taken."""
        inspection = Inspection(
            unit=self.unit,
            kind=Inspection.Kind.PRELIMINARY,
            inspected_on=self.county.today(),
            narrative=seen,
        )
        inspections.save_inspection(inspection, determined={}, by=self.worker)
        if standing:
            self.photograph("1", standing)

    def photograph(self, field: str, standing: float) -> None:
        ((latitude, longitude, _),) = land.sample_pins(self.line(field), 1)
        picture = pictures.field_picture(self.terms.crop, standing, self.chance)
        evidence.add_evidence(
            self.unit,
            Upload(picture, ".jpg"),
            by=self.worker,
            caption=f"Field {field}, down the rows (made up)",
            taken_at=timezone.now(),
            position=on_earth(Decimal(latitude), Decimal(longitude)),
        )

    def appraise(self, field: str, part_of_a_crop: float) -> None:
        """Samples that come to about this part of a good year's crop."""
        mean = float(self.figures.good_sample) * part_of_a_crop
        count = FEWEST_SAMPLES + int(self.line(field).acres) // ACRES_TO_A_SAMPLE
        samples = [round(mean * self.chance.uniform(0.88, 1.12)) for _ in range(count)]
        self.sample(field, self.figures.method, samples, "final", **self.figures.sample_inputs)

    def sample(self, field: str, method: str, samples: list[int], kind: str, **inputs: str) -> None:
        line = self.line(field)
        appraisal = Appraisal(
            line=line,
            kind="appraised",
            method=method,
            samples=[str(sample) for sample in samples],
            pins=land.sample_pins(line, len(samples)),
            inputs=inputs,
        )
        inspections.record_appraisal(
            self._file(), appraisal, kind=kind, inspected_on=self.county.today(), by=self.worker
        )

    def consent(self, field: str, action: str) -> None:
        consent = Consent(line=self.line(field), action=action, given_on=self.county.today())
        consents.give_consent(consent, practical_to_replant=action == "replant", by=self.worker)

    def ticket(
        self, field: str, quantity: int, kind: str = "", on: date | None = None, **facts: Any
    ) -> None:
        record = ProductionRecord(
            unit=self.unit,
            line=self.line(field),
            kind=kind or self.figures.ticket_kind,
            quantity=Decimal(quantity),
            reference=f"T-{next(self.office.ticket_numbers)}",
            buyer=self.figures.buyer,
            dated=on or self.season.harvest,
            facts=facts,
        )
        production.record_production(self._file(), record, by=self.worker)

    def part_of_a_crop(self, field: str, part: float) -> int:
        """So much of what the field gives in a good year."""
        return round(float(self.line(field).acres * self.figures.good_yield) * part)

    def harvest(self, field: str, part_of_a_crop: float, days_picked: int = 2) -> None:
        """Enter the buyer's ticket for each day, and that the field's harvest was finished."""
        for days_left in reversed(range(days_picked)):
            part = part_of_a_crop / days_picked * self.chance.uniform(0.95, 1.05)
            facts = {name: self.chance.choice(each) for name, each in self.figures.readings.items()}
            day = self.season.harvest - days(days_left)
            self.ticket(field, self.part_of_a_crop(field, part), on=day, **facts)
        self.happened(field, "harvested", on=self.season.harvest)
        self.answer_as_usual()

    def answer_as_usual(self) -> None:
        for name, value in self.figures.replies.items():
            self.answer(name, value)

    def happened(self, field: str, kind: str, acres: int = 0, **fields: Any) -> None:
        """With `acres`, it happened to a part of the field, which the adjuster walks around."""
        line = self.line(field)
        part = None
        if acres:
            part = events.save_part(FieldPart(line=line, acres=Decimal(acres)), by=self.worker)
            land.walk_a_part(part, by=self.worker)
        fields.setdefault("on", self.county.today())
        event = FieldEvent(unit=self.unit, line=line, part=part, kind=kind, **fields)
        events.record_event(event, by=self.worker)

    def answer(self, name: str, value: str) -> None:
        """Give one answer to each of the claim's questions of this name."""
        dossiers = current_dossier(self.policy.pk)
        claim = dossiers.claim(self.claim)
        replies = {
            question.key: answers.Reply(value, None)
            for question in reckon(dossiers, claim, timezone.now()).questions
            if question.unknown.name == name
        }
        if replies:
            answers.answer(claim, replies, by=self.worker)

    def sign_and_submit(self) -> None:
        inspection = Inspection(
            unit=self.unit, inspected_on=self.county.today(), insured_agrees=True
        )
        inspections.save_inspection(inspection, determined={}, by=self.worker)
        signature = Signature(
            unit=self.unit, signer=self.name, strokes=pictures.signature(self.name)
        )
        shown = signatures.digest_on_file(self.unit)
        signatures.sign(self._file(), signature, shown=shown, by=self.worker)
        lifecycle.submit(self.claim, signed_on=self.county.today(), by=self.worker)

    def approve(self, note: str = "") -> None:
        claim = self.claim
        version = claim.settlements.count()
        review.approve(claim, version=version, by=self.office.supervisor, note=note)

    def pay(self) -> None:
        payments.record_payment(
            self.claim.payments.latest("pk"),
            paid_on=self.county.today(),
            reference=f"DEMO-{next(self.office.check_numbers)}",
            by=self.office.supervisor,
        )

    def suffer(self, before_harvest: int = 24, cause: str = "") -> Story:
        """A loss is reported in time, and the adjuster comes to see it."""
        reported = self.season.harvest - days(before_harvest)
        yield self.call(reported)
        self.give_notice(cause)
        yield self.visit(reported + days(self.chance.randint(3, 6)))
        self.inspect("Damage across the field. The insured means to harvest what there is.", 0.55)

    def finish_harvest(self) -> Story:
        """Sweet corn's grower must say so within 72 hours."""
        yield self.call(self.season.harvest + days(1))
        self.tell_of("discontinued", harvest_discontinued=self.season.harvest)

    def settle(self) -> Story:
        """From a complete file to the check, at the pace of an ordinary week."""
        self.sign_and_submit()
        yield self.desk(self.county.today() + days(self.chance.randint(3, 9)))
        self.approve()
        if self.claim.balance > 0:
            yield self.desk(self.county.today() + days(self.chance.randint(3, 12)))
            self.pay()
