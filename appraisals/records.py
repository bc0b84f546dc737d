"""What was found on some policies' units, loaded in a fixed number of queries."""

from collections.abc import Iterable
from decimal import Decimal

from django.db.models import QuerySet

from policies.book.records import PolicyFile, grouped
from policies.models import AcreageLine, FieldPart
from policies.models.compiled import Batch

from .models import (
    Adjustment,
    Answer,
    Appraisal,
    CauseOfLoss,
    Consent,
    DamagedField,
    Evidence,
    Finding,
    Inspection,
    ProductionRecord,
)


def planted_like(
    lines: Iterable[AcreageLine], like: AcreageLine | ProductionRecord
) -> list[AcreageLine]:
    """Those of the fields that were planted to the same type and practice."""
    grown = (like.type_id, like.practice_id)
    return [
        line for line in lines if (line.type_id, line.practice_id) == grown and not line.prevented
    ]


class FieldRecords:
    """Lists by unit id, but for findings and consents, which go by line id.

    `damaged_fields` goes by cause id.
    """

    def __init__(self, files: Iterable[PolicyFile], *, with_struck: bool = False) -> None:
        files = list(files)
        units = [unit.pk for file in files for unit in file.units]
        self._files = {unit.pk: file for file in files for unit in file.units}
        lines = {line.pk: line for file in files for line in file.all_lines}
        parts: dict[int, FieldPart] = {}
        for file in files:
            for line in file.all_lines:
                parts |= {part.pk: part for part in file.parts[line.pk]}
        appraisals_on = _all_appraisals if with_struck else _appraisals
        production_on = _all_production if with_struck else _production

        # Appraisals are read before their inspections, so that each has its own.
        with Batch() as batch:
            findings = batch.rows(_findings, lines)
            consents = batch.rows(_consents, lines)
            damaged_fields = batch.rows(_damaged_fields, lines)
            causes = batch.rows(_causes, units)
            answers = batch.rows(_answers, units)
            adjustments = batch.rows(_adjustments, units)
            appraisals = batch.rows(appraisals_on, units)
            inspections = batch.rows(_inspections, units)
            production = batch.rows(production_on, units)
        self.findings = {finding.line_id: finding for finding in findings}
        self.consents = grouped(consents, "line_id")
        self.damaged_fields = grouped(damaged_fields, "cause_id")
        self.causes = grouped(causes, "unit_id")
        self.answers = grouped(answers, "unit_id")
        self.inspections = grouped(inspections, "unit_id")

        # Each record is given the line and part that are in memory, to save a query for each.
        for adjustment in adjustments:
            adjustment.line = lines[adjustment.line_id] if adjustment.line_id else None
            adjustment.part = parts[adjustment.part_id] if adjustment.part_id else None
        standing = [each for each in adjustments if with_struck or not each.struck_at]
        self.adjustments = grouped(standing, "unit_id")
        self.struck_adjustments = [each for each in adjustments if each.struck_at]

        inspections_by_id = {inspection.pk: inspection for inspection in inspections}
        for appraisal in appraisals:
            appraisal.line = lines[appraisal.line_id]
            appraisal.inspection = inspections_by_id[appraisal.inspection_id]
            appraisal.part = parts[appraisal.part_id] if appraisal.part_id else None
        appraisals.sort(key=lambda each: (each.inspection.inspected_on, each.pk))
        self.appraisals = grouped(appraisals, "unit_id")

        for record in production:
            record.part = parts[record.part_id] if record.part_id else None
            if record.line_id:
                line = lines[record.line_id]
                record.line = line
                record.type = line.type  # which may have been revised since
                record.practice = line.practice
        self.production = grouped(production, "unit_id")

    def file_of(self, line: AcreageLine) -> PolicyFile:
        return self._files[line.unit_id]

    def determined_acres(self, line: AcreageLine) -> Decimal:
        finding = self.findings.get(line.pk)
        acres: Decimal = line.acres
        if finding and finding.acres is not None:
            acres = finding.acres
        return acres

    def reported_acres(self, line: AcreageLine) -> Decimal:
        """The acres that count as reported: those determined, if the insured is not at fault."""
        if line.is_taken_as_determined:
            return self.determined_acres(line)
        return line.reported_acres

    def determined_share(self, line: AcreageLine) -> Decimal:
        finding = self.findings.get(line.pk)
        share: Decimal = line.share
        if finding and finding.share:
            share = finding.share
        return share


def _findings(lines: list[int]) -> QuerySet[Finding]:
    return Finding.objects.filter(line__in=lines).select_related("replanted_type")


def _consents(lines: list[int]) -> QuerySet[Consent]:
    return Consent.objects.filter(line__in=lines).defer("letter").order_by("pk")


def _damaged_fields(lines: list[int]) -> QuerySet[DamagedField]:
    return DamagedField.objects.filter(line__in=lines).order_by("line")


def _causes(units: list[int]) -> QuerySet[CauseOfLoss]:
    return CauseOfLoss.objects.filter(unit__in=units).order_by("pk")


def _answers(units: list[int]) -> QuerySet[Answer]:
    return Answer.objects.filter(unit__in=units).select_related("given_by").order_by("pk")


def _adjustments(units: list[int]) -> QuerySet[Adjustment]:
    return Adjustment.objects.filter(unit__in=units).order_by("pk")


def _inspections(units: list[int]) -> QuerySet[Inspection]:
    return Inspection.objects.filter(unit__in=units).order_by("inspected_on", "pk")


def _all_appraisals(units: list[int]) -> QuerySet[Appraisal]:
    return Appraisal.objects.filter(unit__in=units)


def _appraisals(units: list[int]) -> QuerySet[Appraisal]:
    return _all_appraisals(units).filter(struck_at=None)


def _all_production(units: list[int]) -> QuerySet[ProductionRecord]:
    return ProductionRecord.objects.filter(unit__in=units).order_by("pk")


def _production(units: list[int]) -> QuerySet[ProductionRecord]:
    return _all_production(units).filter(struck_at=None)


def evidence_on(unit_id: int) -> QuerySet[Evidence]:
    return Evidence.objects.filter(unit=unit_id).order_by("pk")
