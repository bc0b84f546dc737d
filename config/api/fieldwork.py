from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from appraisals import entries, inspections, production
from appraisals.models import Appraisal, Inspection, ProductionRecord
from policies.access import Request, unit_to_read, unit_to_work
from policies.facts import as_json, checked, facts_asked
from policies.files import PolicyFile, load_file
from policies.models import AcreageLine, Unit
from policies.provisions.basic.facts import Day, Source

from .plumbing import (
    Amount,
    Id,
    IdempotencyKey,
    In,
    Page,
    Paging,
    Reading,
    answers,
    once,
    page,
    require,
    text,
    writing,
)

router = Router(tags=["Appraisals and production"])


class EntryIn(In):
    line_id: Id
    facts: dict[str, Any] = Field({}, description="The crop's keys of a lot, such as moisture.")


class AppraisalIn(EntryIn):
    inspection: Inspection.Kind = Inspection.Kind.FINAL
    inspected_on: Day
    kind: text(20) = "appraised"  # type: ignore[valid-type]
    subfield: text(30) = ""  # type: ignore[valid-type]
    acres: Amount | None = None
    method: text(20) = Field("", description="Blank for a figure worked out elsewhere.")  # type: ignore[valid-type]
    samples: list[Reading] = []
    inputs: dict[str, Reading] = {}
    per_acre: Amount | None = None
    source: text(200) = ""  # type: ignore[valid-type]
    why_few_samples: text(300) = ""  # type: ignore[valid-type]


class ProductionIn(EntryIn):
    kind: text(20)  # type: ignore[valid-type]
    quantity: Amount
    reference: text(60) = ""  # type: ignore[valid-type]
    buyer: text(150) = ""  # type: ignore[valid-type]
    dated: Day | None = None
    evidence: ProductionRecord.Proof = ProductionRecord.Proof.SCALE_TICKET
    acceptable: bool = True


class StrikeIn(In):
    reason: text(1000, 1)  # type: ignore[valid-type]


class EntryOut(Schema):
    id: int
    line_id: int | None
    kind: str
    facts: dict[str, Any]
    arithmetic: str
    entered_at: datetime
    struck_at: datetime | None


class AppraisalOut(EntryOut):
    inspection: str = Field(alias="inspection.kind")
    inspected_on: date = Field(alias="inspection.inspected_on")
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
    if not (line := next((e for e in file.lines[unit.pk] if e.pk == sent.line_id), None)):
        raise ValidationError({"line_id": "The unit has no such line."})
    known = [fact.name for fact in facts_asked(file.crop.lot, Source.LOT)]
    if sent.facts.keys() - set(known):
        raise ValidationError({"facts": f"This crop's keys are: {', '.join(known)}."})
    checked(file.crop.lot, {"kind": "harvested", **sent.facts})
    return line, as_json(
        file.crop.lot(kind="harvested", **sent.facts).model_dump(
            exclude_defaults=True, exclude={"kind"}
        )
    )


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
        values = sent.model_dump(exclude={"line_id", "facts", "inspection", "inspected_on"})
        appraisal = Appraisal(line=line, facts=facts, **values)
        when = {"kind": sent.inspection.value, "inspected_on": sent.inspected_on}
        return inspections.record_appraisal(file, appraisal, by=request.user, **when).pk  # type: ignore[arg-type]

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, Appraisal.objects.get(pk=once(request, key, record)))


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
        values = sent.model_dump(exclude={"line_id", "facts"})
        made = ProductionRecord(unit=unit, line=line, facts=facts, **values)
        return production.record_production(file, made, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, ProductionRecord.objects.get(pk=once(request, key, record)))


def _strike(request: Request, unit_id: int, records: str, entry_id: int, reason: str) -> Any:
    with writing(request):
        entry = get_object_or_404(getattr(unit_to_work(request, unit_id), records), pk=entry_id)
        entries.strike(entry, by=request.user, reason=reason)
    return entry


@router.post("/units/{unit_id}/appraisals/{entry_id}/strike", response=answers(200, AppraisalOut))
def strike_appraisal(request: Request, unit_id: Id, entry_id: Id, sent: StrikeIn) -> Any:
    return _strike(request, unit_id, "appraisals", entry_id, sent.reason)


@router.post("/units/{unit_id}/production/{entry_id}/strike", response=answers(200, ProductionOut))
def strike_production(request: Request, unit_id: Id, entry_id: Id, sent: StrikeIn) -> Any:
    return _strike(request, unit_id, "production", entry_id, sent.reason)
