"""A unit's field records as the tables of a document."""

from collections import defaultdict
from collections.abc import Iterable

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
from .models import Adjustment, Appraisal, ProductionRecord
from .records import FieldRecords


def details(file: PolicyFile, entry: Appraisal | ProductionRecord) -> str:
    return file.crop.worded("; ".join(in_words(file.crop.lot, entry.facts)))


def how_appraised(file: PolicyFile, appraisal: Appraisal) -> str:
    if not (method := method_of(file.crop, appraisal.method)):
        return f"Source: {appraisal.source}"
    samples = ", ".join(appraisal.samples)
    few = f" Fewer samples: {appraisal.why_few_samples}" if appraisal.why_few_samples else ""
    return f"{method.sample_label}: {samples}. {appraisal.arithmetic}{few}"


def acreage(file: PolicyFile, records: FieldRecords, units: list[Unit]) -> Block | None:
    rows = []
    for line in (line for unit in units for line in file.lines[unit.pk]):
        planted = day(line.planted_on) if line.planted_on else ""
        rows.append(
            [
                line_id(line, several=len(units) > 1),
                line.type_name,
                "Prevented" if line.prevented else planted,
                trimmed(line.reported_acres),
                trimmed(records.determined_acres(line)),
                percent(records.determined_share(line)),
                "" if line.approved_yield is None else trimmed(line.approved_yield),
            ]
        )
        rows += [
            [
                f"{rows[-1][0]} ({part.name})",
                "Part of the field",
                "",
                "",
                trimmed(part.acres),
                "",
                "",
            ]
            for part in file.parts[line.pk]
        ]
    planted = file.crop.insurability.planted_label
    measure = file.crop.measure.symbol
    head = ["Field", "Type and practice", planted, "Reported acres", "Determined acres", "Share"]
    if file.crop.insures_a_yield:
        head.append(f"Approved yield ({measure})")
    return documents.table("Acreage", head, [row[: len(head)] for row in rows], numbers=range(3, 7))


def conditions(file: PolicyFile, units: list[Unit]) -> Block | None:
    """The county's own, as they were answered."""
    rows = []
    for line in (line for unit in units for line in file.lines[unit.pk]):
        insurability = file.insurability(line)
        answers = {each.name: each.answer for each in insurability.answers.conditions}
        for each in insurability.county.conditions:
            if answer := answers.get(each.name):
                applies = answer is each.applies_if
                effect = f"{each.effect.label}: {each.cited.text}" if applies else "None"
                rows.append(
                    [line_id(line, several=len(units) > 1), each.question, answer.label, effect]
                )
    head = ["Field", "Question", "Answer", "Effect"]
    return documents.table("The county's conditions (Special Provisions)", head, rows)


def misreported(file: PolicyFile, line: AcreageLine) -> str:
    """What was found to differ from the report, in words."""
    grown = line.determined
    symbol = file.crop.measure.symbol
    found = ["It was never reported."] if line.unreported else []
    if (grown.type, grown.practice) != (line.type, line.practice):
        found.append(f"It is {file.terms(line).name}, not {line.type_name}.")
    if grown.approved_yield is not None and grown.approved_yield != line.approved_yield:
        reported = trimmed(line.approved_yield)
        found.append(f"Its yield is {trimmed(grown.approved_yield)} {symbol}, not {reported}.")
    if grown.planted_on and grown.planted_on != line.planted_on:
        instead = f", not {day(line.planted_on)}" if line.planted_on else ""
        planted = file.crop.insurability.planted_label.lower()
        found.append(f"It was {planted} on {day(grown.planted_on)}{instead}.")
    return " ".join(found) or ("Its acres or its share." if line.misreported else "")


def misreports(file: PolicyFile, units: list[Unit]) -> Block | None:
    rows = [
        [
            line_id(line, several=len(units) > 1),
            misreported(file, line),
            (line.misreported or Misreport()).get_whose_display(),
            line.misreported and line.misreported.reason,
        ]
        for unit in units
        for line in file.lines[unit.pk]
        if line.misreported or line.unreported
    ]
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
    rows = [
        [
            day(each.on),
            event_place(file, each) + (f" ({unit})" if len(units) > 1 else ""),
            event_words(file, each),
        ]
        for unit in units
        for each in file.events[unit.pk]
    ]
    return documents.table("What happened", ["Date", "Where", "Event"], rows)


def appraisals(file: PolicyFile, records: FieldRecords, units: list[Unit]) -> Block | None:
    rows = [
        [
            f"{line_id(each.line, several=len(units) > 1)} {each.subfield}".strip(),
            f"{each.inspection.get_kind_display()}, {day(each.inspection.inspected_on)}",
            " ".join(
                filter(
                    None,
                    [
                        f"{file.crop.rules.lot_kinds[each.kind]}.",
                        how_appraised(file, each),
                        details(file, each),
                    ],
                )
            ),
            trimmed(each.acres),
            trimmed(each.per_acre),
        ]
        for unit in units
        for each in records.appraisals[unit.pk]
        if not each.struck_at
    ]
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
    own = {unit.pk for unit in units}
    listed = [
        (each.origin + (f" ({unit})" if len(units) > 1 or unit.pk not in own else ""), each)
        for unit in file.units
        for each in records.production[unit.pk]
        if not each.struck_at and own.intersection([unit.pk, *each.commingled_with])
    ]
    groups = defaultdict(list)
    for origin, each in listed:
        is_grouped = may_group and len(listed) > MOST_LISTED
        groups[origin, _likeness(each) if is_grouped else each.pk].append(each)
    rows = [
        [
            origin,
            file.crop.rules.lot_kinds[group[0].kind],
            _evidence_of_many(group) if group[1:] else _evidence(file, group[0]),
            trimmed(total(each.quantity for each in group)),
        ]
        for (origin, _), group in groups.items()
    ]
    head = ["From", "Kind", "Record", f"Quantity ({file.crop.measure.symbol})"]
    return documents.table("Production records", head, rows, numbers=(3,))


def _likeness(record: ProductionRecord) -> object:
    return record.kind, record.evidence, record.buyer, record.acceptable, *record.commingled_with


def _evidence_of_many(group: list[ProductionRecord]) -> str:
    first = group[0]
    dates = [each.dated for each in group if each.dated]
    period = " to ".join(map(day, dict.fromkeys([min(dates), max(dates)]))) if dates else ""
    count = f"{len(group):,} records"
    about = ", ".join(filter(None, [count, first.get_evidence_display(), first.buyer, period]))
    return ". ".join([about, *_warnings(first)])


def _warnings(record: ProductionRecord) -> list[str]:
    remarks = [
        "" if record.acceptable else "Not acceptable",
        "Commingled" if record.commingled_with else "",
    ]
    return list(filter(None, remarks))


def production_list(file: PolicyFile, records: Iterable[ProductionRecord]) -> list[list[object]]:
    """Every record, with its headings, for a spreadsheet."""
    quantity = f"Quantity ({file.crop.measure.symbol})"
    rows: list[list[object]] = [["Record", "From", "Kind", "Number", "Dated", quantity, "About"]]
    for each in records:
        kind = file.crop.rules.lot_kinds[each.kind]
        about = [each.reference, each.dated, each.quantity, _evidence(file, each)]
        rows.append([f"production-{each.pk}", each.origin, kind, *about])
    return rows


def _evidence(file: PolicyFile, record: ProductionRecord) -> str:
    named = f"{record.get_evidence_display()} {record.reference}".strip()
    about = ", ".join(
        filter(None, [named, record.buyer, day(record.dated) if record.dated else ""])
    )
    remarks = [about, *_warnings(record), details(file, record), record.arithmetic]
    return ". ".join(filter(None, remarks))


def inspections(records: FieldRecords, units: list[Unit]) -> Block | None:
    agreement = {True: "The insured agrees.", False: "The insured does not agree.", None: ""}
    rows = [
        [
            f"{each.get_kind_display()}, {day(each.inspected_on)}",
            each.inspector,
            " ".join(
                filter(
                    None,
                    [
                        each.growth_stage and f"Stage: {each.growth_stage}.",
                        each.uninsured_causes and f"Uninsured causes: {each.uninsured_causes}.",
                        each.narrative,
                        agreement[each.insured_agrees],
                    ],
                )
            ),
        ]
        for unit in units
        for each in records.inspections[unit.pk]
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
