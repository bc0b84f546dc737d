"""What was found on some policies' units, loaded in a fixed number of queries."""

from collections.abc import Iterable
from decimal import Decimal

from policies.book.records import PolicyFile, grouped
from policies.models import AcreageLine

from .models import Appraisal, CauseOfLoss, Consent, Finding, Inspection, ProductionRecord


class FieldRecords:
    """Lists by unit id, but for findings and consents, which go by line id."""

    def __init__(self, files: Iterable[PolicyFile], *, with_struck: bool = False) -> None:
        files = list(files)
        units = [unit.pk for file in files for unit in file.units]
        lines = {line.pk: line for file in files for line in file.all_lines}
        standing = {} if with_struck else {"struck_at": None}

        findings = Finding.objects.filter(line__in=list(lines)).select_related("replanted_type")
        self.findings = {finding.line_id: finding for finding in findings}
        consents = Consent.objects.filter(line__in=list(lines)).defer("letter").order_by("pk")
        self.consents = grouped(consents, "line_id")
        self.causes = grouped(CauseOfLoss.objects.filter(unit__in=units).order_by("pk"), "unit_id")
        inspections = Inspection.objects.filter(unit__in=units).order_by("inspected_on", "pk")
        self.inspections = grouped(inspections, "unit_id")

        by_id = {inspection.pk: inspection for inspection in inspections}
        appraisals = list(Appraisal.objects.filter(unit__in=units, **standing))
        for appraisal in appraisals:
            appraisal.line, appraisal.inspection = (
                lines[appraisal.line_id],
                by_id[appraisal.inspection_id],
            )
        appraisals.sort(key=lambda each: (each.inspection.inspected_on, each.pk))
        self.appraisals = grouped(appraisals, "unit_id")

        production = ProductionRecord.objects.filter(unit__in=units, **standing).order_by("pk")
        for record in production:
            record.line = line = lines[record.line_id] if record.line_id else None
            if line:  # its type may have been revised since
                record.type, record.practice = line.type, line.practice
        self.production = grouped(production, "unit_id")

    def determined_acres(self, line: AcreageLine) -> Decimal:
        finding = self.findings.get(line.pk)
        acres: Decimal = finding.acres if finding and finding.acres is not None else line.acres
        return acres
