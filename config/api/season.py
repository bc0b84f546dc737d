"""What happened to a unit's fields: events, parts, findings, causes of loss and consents."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from appraisals import consents, events, findings
from appraisals.models import Action, CauseOfLoss, Consent, Finding
from policies.formats.facts import facts_asked
from policies.models import AcreageLine, CropType, FieldEvent, FieldPart, Unit
from policies.office.access import Request, unit_to_read, unit_to_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.causes import CAUSES
from policies.provisions.basic.facts import Day, Source
from policies.provisions.basic.story import EventKind

from .access import IdempotencyKey, once, require, writing
from .paging import Page, Paging, page
from .schemas import Amount, ClockTime, Id, In, answers, nested

router = Router(tags=["Events, findings, causes and consents"])
FINDINGS: Any = Field(
    {}, description="The crop's findings on a line, such as stage or second_crop."
)


class EventIn(In):
    kind: EventKind
    on: Day
    line_id: Id | None = Field(None, description="Null for the harvest of the whole unit.")
    part_id: Id | None = None
    cutting: int | None = Field(None, ge=1, le=15)


class EventOut(Schema):
    id: int
    kind: str
    on: date
    at: ClockTime | None
    line_id: int | None
    part_id: int | None
    cutting: int | None


class PartIn(In):
    line_id: Id
    acres: Amount
    name: str = Field("", max_length=30)
    facts: dict[str, Any] = FINDINGS


class PartOut(Schema):
    id: int
    line_id: int
    name: str
    acres: Decimal
    facts: dict[str, Any]


class FindingIn(In):
    acres: Amount | None = Field(None, description="Null for as reported.")
    share: Decimal | None = Field(None, gt=0, le=1, decimal_places=4)
    replanted_type: str = Field("", max_length=3, description="RMA's code of the other type.")
    facts: dict[str, Any] = FINDINGS


class FindingOut(Schema):
    line_id: int
    acres: Decimal | None
    share: Decimal | None
    replanted_type: str | None = Field(None, alias="replanted_type.code")
    facts: dict[str, Any]


class CauseIn(In):
    id: Id | None = Field(None, description="That of the cause which this one restates.")
    code: str = Field(max_length=2, examples=["21"])
    percent: int | None = Field(None, ge=0, le=100)
    occurred_on: Day | None = None
    ended_on: Day | None = None
    avoidable: bool = False
    claim: ClaimKind = ClaimKind.INDEMNITY
    line_ids: list[Id] = Field([], max_length=1000, description="Empty for every field.")


class CausesIn(In):
    causes: Annotated[list[CauseIn], Field(min_length=1, max_length=40)]


class CauseOut(Schema):
    id: int
    code: str
    percent: int | None
    occurred_on: date | None
    ended_on: date | None
    discovered_on: date | None
    avoidable: bool
    claim: str = Field(alias="claim_kind")
    line_ids: list[int]

    @staticmethod
    def resolve_line_ids(cause: CauseOfLoss) -> list[int]:
        return sorted(line.pk for line in cause.lines.all())


class ConsentIn(In):
    line_id: Id
    action: Action
    given_on: Day
    practical_to_replant: bool
    conditions: str = Field("", max_length=2000)


class ConsentOut(Schema):
    id: int
    line_id: int
    action: str
    given_on: date
    conditions: str


def line_of(unit: Unit, line_id: int) -> AcreageLine:
    line = unit.lines.filter(pk=line_id).first()
    if not line:
        raise ValidationError({"line_id": "The unit has no such line."})
    return line


def part_of(line: AcreageLine | None, part_id: int | None) -> FieldPart | None:
    if not part_id:
        return None
    part = line.parts.filter(pk=part_id).first() if line else None
    if not part:
        raise ValidationError({"part_id": "The line has no such part."})
    return part


def _findings(unit: Unit, sent: dict[str, Any], *, of_a_part: bool = False) -> dict[str, Any]:
    model = unit.policy.provisions.line
    asked = facts_asked(model, Source.FINDING)
    known = [fact.name for fact in asked if not (of_a_part and fact.is_group)]
    if sent.keys() - set(known):
        raise ValidationError({"facts": f"This crop's keys are: {', '.join(known)}."})
    facts = nested("facts", model, sent, id="A", type="A", acres=1)
    groups = [fact for fact in asked if fact.is_group and fact.name in facts]
    for group in groups:
        inner = [fact.name for fact in facts_asked(group.type, Source.FINDING)]
        if facts[group.name].keys() - set(inner):
            raise ValidationError({f"facts.{group.name}": f"Its keys are: {', '.join(inner)}."})
    return facts


@router.get("/units/{unit_id}/events", response=answers(200, Page[EventOut]))
def list_events(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    return page(unit_to_read(request, unit_id).field_events.all(), paging, "unit__updated_at")


@router.post("/units/{unit_id}/events", response=answers(201, EventOut))
def record_event(request: Request, unit_id: Id, sent: EventIn, key: IdempotencyKey = None) -> Any:
    """One that can happen only once takes the place of an earlier record of it."""

    def record() -> int:
        line = line_of(unit, sent.line_id) if sent.line_id else None
        event = FieldEvent(
            unit=unit,
            line=line,
            part=part_of(line, sent.part_id),
            kind=sent.kind.value,
            on=sent.on,
            cutting=sent.cutting,
        )
        return events.record_event(event, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, get_object_or_404(FieldEvent, pk=once(request, key, record)))


@router.delete("/units/{unit_id}/events/{event_id}", response=answers(204, None))
def remove_event(request: Request, unit_id: Id, event_id: Id) -> Any:
    with writing(request):
        event = get_object_or_404(unit_to_work(request, unit_id).field_events, pk=event_id)
        events.remove_event(event, by=request.user)
    return Status(204, None)


@router.get("/units/{unit_id}/parts", response=answers(200, Page[PartOut]))
def list_parts(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    parts = FieldPart.objects.filter(line__unit=unit_to_read(request, unit_id))
    return page(parts, paging, "line__unit__updated_at")


@router.post("/units/{unit_id}/parts", response=answers(201, PartOut))
def divide_field(request: Request, unit_id: Id, sent: PartIn, key: IdempotencyKey = None) -> Any:
    def divide() -> int:
        facts = _findings(unit, sent.facts, of_a_part=True)
        part = FieldPart(
            line=line_of(unit, sent.line_id), name=sent.name, acres=sent.acres, facts=facts
        )
        return events.save_part(part, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, get_object_or_404(FieldPart, pk=once(request, key, divide)))


@router.get("/units/{unit_id}/findings", response=answers(200, Page[FindingOut]))
def list_findings(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    rows = Finding.objects.filter(line__unit=unit_to_read(request, unit_id))
    return page(rows.select_related("replanted_type"), paging, "line__unit__updated_at")


@router.put("/units/{unit_id}/findings/{line_id}", response=answers(200, FindingOut))
def set_finding(request: Request, unit_id: Id, line_id: Id, sent: FindingIn) -> Any:
    """Replaces the findings on a line. Record its replanting as an event first."""
    with writing(request):
        unit = unit_to_work(request, unit_id)
        line = get_object_or_404(unit.lines, pk=line_id)
        finding = Finding.objects.filter(line=line).first() or Finding()
        finding.line = line
        finding.acres = sent.acres
        finding.share = sent.share
        finding.facts = _findings(unit, sent.facts)
        finding.replanted_type = None
        if sent.replanted_type:
            types = CropType.objects.filter(crop=unit.policy.crop, code=sent.replanted_type)
            finding.replanted_type = types.first()
            if not finding.replanted_type:
                raise ValidationError({"replanted_type": "The crop has no type of that code."})
        findings.save_finding(finding, by=request.user)
    return finding


@router.get("/units/{unit_id}/causes", response=answers(200, list[CauseOut]))
def list_causes(request: Request, unit_id: Id) -> Any:
    require(request)
    return unit_to_read(request, unit_id).causes.order_by("pk").prefetch_related("lines")


def _cause(unit: Unit, sent: CauseIn) -> CauseOfLoss:
    cause = unit.causes.filter(pk=sent.id).first() if sent.id else CauseOfLoss()
    if not cause:
        raise ValidationError({"id": f"The unit has no cause {sent.id}."})
    if sent.code not in CAUSES:
        raise ValidationError({"code": f"{sent.code} is not a cause of loss code."})
    if sent.claim not in unit.policy.provisions.rules.claim_kinds:
        raise ValidationError({"claim": "This crop has no such claim."})
    for name in ("code", "percent", "occurred_on", "ended_on", "avoidable"):
        setattr(cause, name, getattr(sent, name))
    cause.prevented_planting = sent.claim is ClaimKind.PREVENTED
    cause.led_to_replanting = sent.claim is ClaimKind.REPLANT
    return cause


@router.put("/units/{unit_id}/causes", response=answers(200, list[CauseOut]))
def set_causes(request: Request, unit_id: Id, sent: CausesIn) -> Any:
    """Replaces all of the unit's causes."""
    with writing(request):
        unit = unit_to_work(request, unit_id)
        fields = {
            place: [line_of(unit, pk) for pk in each.line_ids]
            for place, each in enumerate(sent.causes)
        }
        causes = [_cause(unit, each) for each in sent.causes]
        findings.set_causes(unit, causes, by=request.user, fields=fields)
        return list(list_causes(request, unit_id))


@router.get("/units/{unit_id}/consents", response=answers(200, Page[ConsentOut]))
def list_consents(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    rows = Consent.objects.filter(line__unit=unit_to_read(request, unit_id)).defer("letter")
    return page(rows, paging, "line__unit__updated_at")


@router.post("/units/{unit_id}/consents", response=answers(201, ConsentOut))
def give_consent(request: Request, unit_id: Id, sent: ConsentIn, key: IdempotencyKey = None) -> Any:
    def give() -> int:
        if sent.action not in dict(consents.actions_for(unit.policy.provisions)):
            raise ValidationError({"action": "This crop needs no such consent."})
        consent = Consent(
            line=line_of(unit, sent.line_id),
            action=sent.action.value,
            given_on=sent.given_on,
            conditions=sent.conditions,
        )
        practical = sent.practical_to_replant
        return consents.give_consent(consent, practical_to_replant=practical, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, Consent.objects.get(pk=once(request, key, give)))
