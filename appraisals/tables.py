"""A unit's field records as the tables of a document."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from policies.book.records import PolicyFile, line_id
from policies.formats.facts import in_words
from policies.models import AcreageLine, FieldEvent, Misreport, Office, Unit
from policies.provisions.basic.numbers import total
from policies.provisions.basic.story import EventKind
from policies.provisions.wording import clause, day, percent, trimmed
from policies.web import documents
from policies.web.documents import Block
from policies.web.like_lots import MOST_LISTED

from .inspections import method_of
from .models import Adjustment, Appraisal, Inspection, ProductionRecord
from .records import FieldRecords


def _joined(separator: str, *texts: str) -> str:
    """Without those that are blank."""
    return separator.join(text for text in texts if text)


def _lines_of(file: PolicyFile, units: list[Unit]) -> list[AcreageLine]:
    return [line for unit in units for line in file.lines[unit.pk]]


def details(file: PolicyFile, entry: Appraisal | ProductionRecord) -> str:
    return file.crop.worded("; ".join(in_words(file.crop.lot, entry.facts)))


def how_appraised(file: PolicyFile, appraisal: Appraisal) -> str:
    method = method_of(file.crop, appraisal.method)
    if not method:
        return f"Source: {appraisal.source}"
    samples = ", ".join(appraisal.samples)
    words = f"{method.sample_label}: {samples}. {appraisal.arithmetic}"
    if appraisal.why_few_samples:
        words += f" Fewer samples: {appraisal.why_few_samples}"
    return words


def _planting(line: AcreageLine) -> str:
    if line.prevented:
        return "Prevented"
    if line.planted_on:
        return day(line.planted_on)
    return ""


def acreage(file: PolicyFile, records: FieldRecords, units: list[Unit]) -> Block | None:
    rows = []
    for line in _lines_of(file, units):
        name = line_id(line, several=len(units) > 1)
        approved = "" if line.approved_yield is None else trimmed(line.approved_yield)
        rows.append(
            [
                name,
                line.type_name,
                _planting(line),
                trimmed(line.reported_acres),
                trimmed(records.determined_acres(line)),
                percent(records.determined_share(line)),
                approved,
            ]
        )
        for part in file.parts[line.pk]:
            acres = trimmed(part.acres)
            rows.append([f"{name} ({part.name})", "Part of the field", "", "", acres, "", ""])
    planted = file.crop.insurability.planted_label
    measure = file.crop.measure.symbol
    head = ["Field", "Type and practice", planted, "Reported acres", "Determined acres", "Share"]
    if file.crop.insures_a_yield:
        head.append(f"Approved yield ({measure})")
    return documents.table("Acreage", head, [row[: len(head)] for row in rows], numbers=range(3, 7))


def conditions(file: PolicyFile, units: list[Unit]) -> Block | None:
    """The county's own conditions, as they were answered for each field."""
    rows = []
    for line in _lines_of(file, units):
        insurability = file.insurability(line)
        answers = {each.name: each.answer for each in insurability.answers.conditions}
        name = line_id(line, several=len(units) > 1)
        for condition in insurability.county.conditions:
            answer = answers.get(condition.name)
            if not answer:
                continue
            effect = "None"
            if answer is condition.applies_if:
                effect = f"{condition.effect.label}: {condition.cited.text}"
            rows.append([name, condition.question, answer.label, effect])
    head = ["Field", "Question", "Answer", "Effect"]
    return documents.table("The county's conditions (Special Provisions)", head, rows)


def misreported(file: PolicyFile, line: AcreageLine) -> str:
    """What was found to differ from the report, in words."""
    grown = line.determined
    symbol = file.crop.measure.symbol
    sentences = []
    if line.unreported:
        sentences.append("It was never reported.")
    if (grown.type, grown.practice) != (line.type, line.practice):
        sentences.append(f"It is {file.terms(line).name}, not {line.type_name}.")
    if grown.approved_yield is not None and grown.approved_yield != line.approved_yield:
        reported = trimmed(line.approved_yield)
        sentences.append(f"Its yield is {trimmed(grown.approved_yield)} {symbol}, not {reported}.")
    if grown.planted_on and grown.planted_on != line.planted_on:
        instead = f", not {day(line.planted_on)}" if line.planted_on else ""
        planted = file.crop.insurability.planted_label.lower()
        sentences.append(f"It was {planted} on {day(grown.planted_on)}{instead}.")
    if line.misreported and not sentences:
        return "Its acres or its share."
    return " ".join(sentences)


def misreports(file: PolicyFile, units: list[Unit]) -> Block | None:
    rows = []
    for line in _lines_of(file, units):
        if line.misreported or line.unreported:
            misreport = line.misreported or Misreport()
            name = line_id(line, several=len(units) > 1)
            whose = misreport.get_whose_display()
            rows.append([name, misreported(file, line), whose, misreport.reason])
    head = ["Field", "What was determined", "Whose error", "What shows it"]
    return documents.table("What was misreported", head, rows)


def adjustments(made: Iterable[Adjustment]) -> Block | None:
    rows = [
        [each, clause(each.clause), each.reason, each.evidence_in_words, each.entered_by]
        for each in made
    ]
    head = ["Adjustment", "Clause", "Reason", "Evidence", "By"]
    return documents.table("Reasons for the adjustments", head, rows)


def event_words(file: PolicyFile, event: FieldEvent) -> str:
    kind = EventKind(event.kind)
    words = file.crop.event_labels.get(kind, kind.label)
    if event.cutting:
        return f"{words}, cutting {event.cutting}"
    return words


def event_place(file: PolicyFile, event: FieldEvent) -> str:
    if not event.line_id:
        return "The whole unit"
    line = next(each for each in file.lines[event.unit_id] if each.pk == event.line_id)
    part = next((each for each in file.parts[line.pk] if each.pk == event.part_id), None)
    if part:
        return f"{part} ({trimmed(part.acres)} acres)"
    return str(line)


def events(file: PolicyFile, units: list[Unit]) -> Block | None:
    rows = []
    for unit in units:
        for event in file.events[unit.pk]:
            place = event_place(file, event)
            if len(units) > 1:
                place += f" ({unit})"
            rows.append([day(event.on), place, event_words(file, event)])
    return documents.table("What happened", ["Date", "Where", "Event"], rows)


def _visit(inspection: Inspection) -> str:
    return f"{inspection.get_kind_display()}, {day(inspection.inspected_on)}"


def _appraisal_row(file: PolicyFile, appraisal: Appraisal, *, several: bool) -> list[str]:
    kind = file.crop.rules.lot_kinds[appraisal.kind]
    return [
        f"{line_id(appraisal.line, several=several)} {appraisal.subfield}".strip(),
        _visit(appraisal.inspection),
        _joined(" ", f"{kind}.", how_appraised(file, appraisal), details(file, appraisal)),
        trimmed(appraisal.acres),
        trimmed(appraisal.per_acre),
    ]


def appraisals(file: PolicyFile, records: FieldRecords, units: list[Unit]) -> Block | None:
    rows = []
    for unit in units:
        for appraisal in records.appraisals[unit.pk]:
            if not appraisal.struck_at:
                rows.append(_appraisal_row(file, appraisal, several=len(units) > 1))
    head = [
        "Field",
        "Inspection",
        "How it was appraised",
        "Acres",
        f"Per acre ({file.crop.measure.symbol})",
    ]
    return documents.table("Appraisal worksheet", head, rows, numbers=(3, 4))


def production(
    file: PolicyFile, records: FieldRecords, units: list[Unit], *, may_group: bool = True
) -> Block | None:
    """A row for each record or, if there are a great many, for each group of like ones."""
    listed = list(_production_with_origins(file, records, units))
    is_grouped = may_group and len(listed) > MOST_LISTED
    groups = defaultdict(list)
    for origin, record in listed:
        likeness = _likeness(record) if is_grouped else record.pk
        groups[origin, likeness].append(record)
    rows = []
    for (origin, _), group in groups.items():
        kind = file.crop.rules.lot_kinds[group[0].kind]
        if len(group) > 1:
            evidence = _evidence_of_many(group)
        else:
            evidence = _evidence(file, group[0])
        rows.append([origin, kind, evidence, trimmed(total(record.quantity for record in group))])
    head = ["From", "Kind", "Record", f"Quantity ({file.crop.measure.symbol})"]
    return documents.table("Production records", head, rows, numbers=(3,))


def _production_with_origins(
    file: PolicyFile, records: FieldRecords, units: list[Unit]
) -> Iterator[tuple[str, ProductionRecord]]:
    """The units' own standing records, and other units' that are commingled with theirs."""
    own = {unit.pk for unit in units}
    for unit in file.units:
        for record in records.production[unit.pk]:
            if record.struck_at or not own.intersection([unit.pk, *record.commingled_with]):
                continue
            origin = record.origin
            if len(units) > 1 or unit.pk not in own:
                origin += f" ({unit})"
            yield origin, record


def _likeness(record: ProductionRecord) -> object:
    return record.kind, record.evidence, record.buyer, record.acceptable, *record.commingled_with


def _evidence_of_many(group: list[ProductionRecord]) -> str:
    first = group[0]
    dates = [each.dated for each in group if each.dated]
    period = ""
    if dates:
        period = day(min(dates))
        if max(dates) != min(dates):
            period += f" to {day(max(dates))}"
    count = f"{len(group):,} records"
    about = _joined(", ", count, first.get_evidence_display(), first.buyer, period)
    return _joined(". ", about, *_warnings(first))


def _warnings(record: ProductionRecord) -> list[str]:
    warnings = []
    if not record.acceptable:
        warnings.append("Not acceptable")
    if record.commingled_with:
        warnings.append("Commingled")
    return warnings


def production_list(file: PolicyFile, records: Iterable[ProductionRecord]) -> list[list[object]]:
    """Every record, with its headings, for a spreadsheet."""
    quantity = f"Quantity ({file.crop.measure.symbol})"
    rows: list[list[object]] = [["Record", "From", "Kind", "Number", "Dated", quantity, "About"]]
    for record in records:
        kind = file.crop.rules.lot_kinds[record.kind]
        about = [record.reference, record.dated, record.quantity, _evidence(file, record)]
        rows.append([f"production-{record.pk}", record.origin, kind, *about])
    return rows


def _evidence(file: PolicyFile, record: ProductionRecord) -> str:
    named = f"{record.get_evidence_display()} {record.reference}".strip()
    dated = day(record.dated) if record.dated else ""
    about = _joined(", ", named, record.buyer, dated)
    return _joined(". ", about, *_warnings(record), details(file, record), record.arithmetic)


def _what_was_seen(inspection: Inspection) -> str:
    sentences = []
    if inspection.growth_stage:
        sentences.append(f"Stage: {inspection.growth_stage}.")
    if inspection.uninsured_causes:
        sentences.append(f"Uninsured causes: {inspection.uninsured_causes}.")
    agreement = {True: "The insured agrees.", False: "The insured does not agree.", None: ""}
    return _joined(" ", *sentences, inspection.narrative, agreement[inspection.insured_agrees])


def inspections(records: FieldRecords, units: list[Unit]) -> Block | None:
    rows = [
        [_visit(inspection), inspection.inspector, _what_was_seen(inspection)]
        for unit in units
        for inspection in records.inspections[unit.pk]
    ]
    return documents.table("Inspections", ["Inspection", "By", "What was seen"], rows)


def appraisal_worksheet(file: PolicyFile, records: FieldRecords, unit: Unit) -> documents.Document:
    return documents.document(
        "Appraisal worksheet",
        f"Policy {file.policy.number}, unit {unit.number}",
        Office.current(),
        documents.facts("", documents.about_unit(unit)),
        acreage(file, records, [unit]),
        inspections(records, [unit]),
        appraisals(file, records, [unit]),
        documents.text(
            "", ["Appraisals use plain geometry and the factors shown, not RMA's charts."]
        ),
        documents.signatures(("Insured", "", []), ("Adjuster", "", [])),
    )
