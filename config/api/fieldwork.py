"""Appraisals and production records."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from appraisals import entries, inspections, production, slips
from appraisals.models import Appraisal, Inspection, ProductionRecord
from policies.book.records import PolicyFile, load_file
from policies.formats.facts import facts_asked
from policies.models import AcreageLine, Unit
from policies.office.access import Request, unit_to_read, unit_to_work
from policies.provisions.basic.facts import Day, Source
from policies.provisions.basic.story import Relation

from .access import IdempotencyKey, once, require, writing
from .paging import Page, Paging, page
from .schemas import Amount, Id, In, Reading, answers, nested
from .season import part_of

router = Router(tags=["Appraisals and production"])


class EntryIn(In):
    line_id: Id
    part_id: Id | None = None
    facts: dict[str, Any] = Field({}, description="The crop's keys of a lot, such as moisture.")


class AppraisalIn(EntryIn):
    inspection: Inspection.Kind = Inspection.Kind.FINAL
    inspected_on: Day
    kind: str = Field("appraised", max_length=20)
    relation: Relation | None = None
    subfield: str = Field("", max_length=30)
    acres: Amount | None = None
    method: str = Field("", max_length=20, description="Blank for a figure worked out elsewhere.")
    samples: list[Reading] = Field([], max_length=500)
    inputs: dict[str, Reading] = {}
    per_acre: Amount | None = None
    source: str = Field("", max_length=200)
    why_few_samples: str = Field("", max_length=300)


class ProductionIn(EntryIn):
    kind: str = Field(min_length=1, max_length=20)
    quantity: Amount
    reference: str = Field("", max_length=60)
    buyer: str = Field("", max_length=150)
    dated: Day | None = None
    evidence: ProductionRecord.Proof = ProductionRecord.Proof.SCALE_TICKET
    acceptable: bool = True


class StrikeIn(In):
    reason: str = Field(min_length=1, max_length=1000)


class EntryOut(Schema):
    id: int
    line_id: int | None
    part_id: int | None
    kind: str
    facts: dict[str, Any]
    arithmetic: str
    entered_at: datetime
    struck_at: datetime | None
    slips: list[str] = Field([], description="On recording it: what looks like a slip in typing.")


class AppraisalOut(EntryOut):
    inspection: str = Field(alias="inspection.kind")
    inspected_on: date = Field(alias="inspection.inspected_on")
    relation: str
    subfield: str
    acres: Decimal
    method: str
    samples: list[Decimal]
    per_acre: Decimal
    source: str


class ProductionOut(EntryOut):
    quantity: Decimal
    reference: str
    buyer: str
    dated: date | None
    evidence: str
    acceptable: bool


def _line_and_facts(
    file: PolicyFile, unit: Unit, sent: EntryIn
) -> tuple[AcreageLine, dict[str, Any]]:
    line = next((line for line in file.lines[unit.pk] if line.pk == sent.line_id), None)
    if not line:
        raise ValidationError({"line_id": "The unit has no such line."})
    known = [fact.name for fact in facts_asked(file.crop.lot, Source.LOT)]
    if sent.facts.keys() - set(known):
        raise ValidationError({"facts": f"This crop's keys are: {', '.join(known)}."})
    return line, nested("facts", file.crop.lot, sent.facts, kind="harvested")


def _with_slips(entry: Any) -> Any:
    entry.slips = slips.about(entry.unit, entry)
    return entry


@router.get("/units/{unit_id}/appraisals", response=answers(200, Page[AppraisalOut]))
def list_appraisals(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    rows = unit_to_read(request, unit_id).appraisals.select_related("inspection")
    return page(rows, paging, "unit__updated_at")


@router.post("/units/{unit_id}/appraisals", response=answers(201, AppraisalOut))
def record_appraisal(
    request: Request, unit_id: Id, sent: AppraisalIn, key: IdempotencyKey = None
) -> Any:
    def record() -> int:
        file = load_file(unit.policy_id)
        line, facts = _line_and_facts(file, unit, sent)
        values = sent.model_dump(
            exclude={"line_id", "part_id", "facts", "inspection", "inspected_on"}
        )
        values["relation"] = sent.relation or ""
        appraisal = Appraisal(line=line, part=part_of(line, sent.part_id), facts=facts, **values)
        return inspections.record_appraisal(
            file,
            appraisal,
            kind=sent.inspection.value,
            inspected_on=sent.inspected_on,
            by=request.user,
        ).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, _with_slips(Appraisal.objects.get(pk=once(request, key, record))))


@router.get("/units/{unit_id}/production", response=answers(200, Page[ProductionOut]))
def list_production(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    return page(unit_to_read(request, unit_id).production.all(), paging, "unit__updated_at")


@router.post("/units/{unit_id}/production", response=answers(201, ProductionOut))
def record_production(
    request: Request, unit_id: Id, sent: ProductionIn, key: IdempotencyKey = None
) -> Any:
    def record() -> int:
        file = load_file(unit.policy_id)
        line, facts = _line_and_facts(file, unit, sent)
        values = sent.model_dump(exclude={"line_id", "part_id", "facts"})
        part = part_of(line, sent.part_id)
        made = ProductionRecord(unit=unit, line=line, part=part, facts=facts, **values)
        return production.record_production(file, made, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, _with_slips(ProductionRecord.objects.get(pk=once(request, key, record))))


def strike_entry(request: Request, unit_id: int, records: str, entry_id: int, reason: str) -> Any:
    with writing(request):
        entry = get_object_or_404(getattr(unit_to_work(request, unit_id), records), pk=entry_id)
        entries.strike(entry, by=request.user, reason=reason)
    return entry


@router.post("/units/{unit_id}/appraisals/{entry_id}/strike", response=answers(200, AppraisalOut))
def strike_appraisal(request: Request, unit_id: Id, entry_id: Id, sent: StrikeIn) -> Any:
    return strike_entry(request, unit_id, "appraisals", entry_id, sent.reason)


@router.post("/units/{unit_id}/production/{entry_id}/strike", response=answers(200, ProductionOut))
def strike_production(request: Request, unit_id: Id, entry_id: Id, sent: StrikeIn) -> Any:
    return strike_entry(request, unit_id, "production", entry_id, sent.reason)
