"""What was found on some policies' units, loaded in a fixed number of queries."""

from collections.abc import Iterable
from decimal import Decimal

from policies.book.records import PolicyFile, grouped
from policies.models import AcreageLine

from .models import (
    Adjustment,
    Answer,
    Appraisal,
    CauseOfLoss,
    Consent,
    DamagedField,
    Finding,
    Inspection,
    ProductionRecord,
)


class FieldRecords:
    """Lists by unit id, but for findings and consents, which go by line id.

    `damaged_fields` goes by cause id.
    """

    def __init__(self, files: Iterable[PolicyFile], *, with_struck: bool = False) -> None:
        files = list(files)
        units = [unit.pk for file in files for unit in file.units]
        self._files = {unit.pk: file for file in files for unit in file.units}
        lines = {line.pk: line for file in files for line in file.all_lines}
        parts = {e.pk: e for file in files for line in file.all_lines for e in file.parts[line.pk]}
        standing = {} if with_struck else {"struck_at": None}

        findings = Finding.objects.filter(line__in=list(lines)).select_related("replanted_type")
        self.findings = {finding.line_id: finding for finding in findings}
        consents = Consent.objects.filter(line__in=list(lines)).defer("letter").order_by("pk")
        self.consents = grouped(consents, "line_id")
        self.causes = grouped(CauseOfLoss.objects.filter(unit__in=units).order_by("pk"), "unit_id")
        named = DamagedField.objects.filter(line__in=list(lines)).order_by("line")
        self.damaged_fields = grouped(named, "cause_id")
        answers = Answer.objects.filter(unit__in=units).select_related("given_by").order_by("pk")
        self.answers = grouped(answers, "unit_id")
        inspections = Inspection.objects.filter(unit__in=units).order_by("inspected_on", "pk")
        self.inspections = grouped(inspections, "unit_id")

        adjustments = Adjustment.objects.filter(unit__in=units, **standing).order_by("pk")
        for adjustment in adjustments:
            adjustment.line = lines[adjustment.line_id] if adjustment.line_id else None
            adjustment.part = parts[adjustment.part_id] if adjustment.part_id else None
        self.adjustments = grouped(adjustments, "unit_id")

        by_id = {inspection.pk: inspection for inspection in inspections}
        appraisals = list(Appraisal.objects.filter(unit__in=units, **standing))
        for appraisal in appraisals:
            appraisal.line, appraisal.inspection = (
                lines[appraisal.line_id],
                by_id[appraisal.inspection_id],
            )
            appraisal.part = parts[appraisal.part_id] if appraisal.part_id else None
        appraisals.sort(key=lambda each: (each.inspection.inspected_on, each.pk))
        self.appraisals = grouped(appraisals, "unit_id")

        production = ProductionRecord.objects.filter(unit__in=units, **standing).order_by("pk")
        for record in production:
            record.line = line = lines[record.line_id] if record.line_id else None
            record.part = parts[record.part_id] if record.part_id else None
            if line:  # its type may have been revised since
                record.type, record.practice = line.type, line.practice
        self.production = grouped(production, "unit_id")

    def file_of(self, line: AcreageLine) -> PolicyFile:
        return self._files[line.unit_id]

    def determined_acres(self, line: AcreageLine) -> Decimal:
        finding = self.findings.get(line.pk)
        acres: Decimal = finding.acres if finding and finding.acres is not None else line.acres
        return acres

    def reported_acres(self, line: AcreageLine) -> Decimal:
        """As the insured is held to them."""
        return self.determined_acres(line) if line.is_taken_as_determined else line.reported_acres

    def determined_share(self, line: AcreageLine) -> Decimal:
        finding = self.findings.get(line.pk)
        share: Decimal = finding.share if finding and finding.share else line.share
        return share
