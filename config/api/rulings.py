"""What was misreported, reasoned adjustments, and links to companion policies."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from appraisals import adjustments
from appraisals.models import Adjustment
from claims import companions
from policies.book import determining
from policies.models import AcreageLine, CropType, Misreport, Practice, Unit
from policies.office.access import Request, unit_to_read, unit_to_work
from policies.provisions.basic.case import ClaimKind
from policies.provisions.basic.facts import Day

from .access import IdempotencyKey, once, require, writing
from .book import LineOut
from .fieldwork import StrikeIn, strike_entry
from .paging import Page, Paging, page
from .schemas import Amount, Id, In, answers
from .season import line_of, part_of

router = Router(tags=["Misreporting, adjustments and companions"])

Signed = Annotated[Decimal, Field(gt=-(10**9), lt=10**9, decimal_places=2, allow_inf_nan=False)]
CODE: Any = Field("", max_length=3, description="RMA's code.")


class WhoseIn(In):
    whose: Misreport.Whose
    reason: str = Field(min_length=1, max_length=2000)


class MisreportIn(WhoseIn):
    """What is left out is as it was reported."""

    approved_yield: Amount | None = None
    type: str = CODE
    practice: str = CODE
    planted_on: Day | None = None


class MisreportOut(Schema):
    line_id: int
    approved_yield: Decimal | None
    type: str | None = Field(None, alias="type.code")
    practice: str | None = Field(None, alias="practice.code")
    planted_on: date | None
    whose: str
    reason: str


class UnreportedIn(MisreportIn):
    """A field as it was found. Its type and practice are needed."""

    field: str = Field(min_length=1, max_length=30)
    farm: str = Field("", max_length=20)
    tract: str = Field("", max_length=20)
    acres: Amount
    share: Decimal = Field(gt=0, le=1, decimal_places=4)


class AdjustmentIn(In):
    kind: Literal["amount", "acres", "uninsurable"]
    claim: ClaimKind | None = Field(None, description="Null for acreage that is not insurable.")
    line_id: Id | None = None
    part_id: Id | None = None
    amount: Signed | None = Field(None, description="Negative to take off.")
    acres: Signed | None = Field(None, description="Negative to take off.")
    clause: str = Field(min_length=1, max_length=80)
    reason: str = Field(min_length=1, max_length=1000)
    evidence: str = Field(min_length=1, max_length=300)


class AdjustmentOut(Schema):
    id: int
    kind: str
    claim: str = Field(alias="claim_kind")
    line_id: int | None
    part_id: int | None
    amount: Decimal | None
    acres: Decimal | None
    clause: str
    reason: str
    evidence: str
    entered_at: datetime
    struck_at: datetime | None


class LinkIn(In):
    line_id: Id = Field(description="The same field on the other policy.")


def _kinds(unit: Unit, sent: MisreportIn) -> dict[str, Any]:
    """The type and the practice whose codes were sent. Each is None if its code is blank."""
    kinds: dict[str, Any] = {"type": None, "practice": None}
    for name, model in (("type", CropType), ("practice", Practice)):
        if code := getattr(sent, name):
            kinds[name] = model.objects.filter(crop=unit.policy.crop, code=code).first()
            if not kinds[name]:
                raise ValidationError({name: f"The crop has no {name} of that code."})
    return kinds


@router.get("/units/{unit_id}/misreports", response=answers(200, Page[MisreportOut]))
def list_misreports(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    rows = Misreport.objects.filter(line__unit=unit_to_read(request, unit_id))
    return page(rows.select_related("type", "practice"), paging, "line__unit__updated_at")


@router.put("/units/{unit_id}/misreports/{line_id}", response=answers(200, MisreportOut))
def set_misreport(request: Request, unit_id: Id, line_id: Id, sent: MisreportIn) -> Any:
    with writing(request):
        unit = unit_to_work(request, unit_id)
        line = get_object_or_404(unit.lines, pk=line_id)
        misreport = line.misreported or Misreport(line=line)
        for name, value in {**sent.model_dump(), **_kinds(unit, sent)}.items():
            setattr(misreport, name, value)
        return determining.save_misreport(misreport, by=request.user)


@router.delete("/units/{unit_id}/misreports/{line_id}", response=answers(204, None))
def remove_misreport(request: Request, unit_id: Id, line_id: Id) -> Any:
    with writing(request):
        unit = unit_to_work(request, unit_id)
        misreport = get_object_or_404(Misreport, line=line_id, line__unit=unit)
        determining.remove_misreport(misreport, by=request.user)
    return Status(204, None)


@router.post("/units/{unit_id}/unreported-fields", response=answers(201, LineOut))
def add_unreported_field(
    request: Request, unit_id: Id, sent: UnreportedIn, key: IdempotencyKey = None
) -> Any:
    def add() -> int:
        kinds = _kinds(unit, sent)
        lacking = [name for name, kind in kinds.items() if not kind]
        if lacking:
            raise ValidationError(dict.fromkeys(lacking, "This is needed."))
        line = AcreageLine(unit=unit, **{**sent.model_dump(exclude={"whose", "reason"}), **kinds})
        why = {"whose": sent.whose.value, "reason": sent.reason}
        return determining.add_unreported(line, by=request.user, **why).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, get_object_or_404(AcreageLine, pk=once(request, key, add)))


@router.get("/units/{unit_id}/adjustments", response=answers(200, Page[AdjustmentOut]))
def list_adjustments(request: Request, unit_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    return page(unit_to_read(request, unit_id).adjustments.all(), paging, "unit__updated_at")


@router.post("/units/{unit_id}/adjustments", response=answers(201, AdjustmentOut))
def make_adjustment(
    request: Request, unit_id: Id, sent: AdjustmentIn, key: IdempotencyKey = None
) -> Any:
    def make() -> int:
        line = line_of(unit, sent.line_id) if sent.line_id else None
        adjustment = Adjustment(
            unit=unit,
            line=line,
            part=part_of(line, sent.part_id),
            claim_kind=sent.claim or "",
            **sent.model_dump(exclude={"claim", "line_id", "part_id"}),
        )
        return adjustments.record_adjustment(adjustment, by=request.user).pk

    with writing(request):
        unit = unit_to_work(request, unit_id)
        return Status(201, Adjustment.objects.get(pk=once(request, key, make)))


@router.post("/units/{unit_id}/adjustments/{entry_id}/strike", response=answers(200, AdjustmentOut))
def strike_adjustment(request: Request, unit_id: Id, entry_id: Id, sent: StrikeIn) -> Any:
    return strike_entry(request, unit_id, "adjustments", entry_id, sent.reason)


@router.put("/units/{unit_id}/companions/{line_id}", response=answers(200, LineOut))
def link_companion(request: Request, unit_id: Id, line_id: Id, sent: LinkIn) -> Any:
    with writing(request):
        line = get_object_or_404(unit_to_work(request, unit_id).lines, pk=line_id)
        other = AcreageLine.objects.filter(pk=sent.line_id).first()
        if not other:
            raise ValidationError({"line_id": "There is no such line."})
        if not line.shared_land_id or line.shared_land_id != other.shared_land_id:
            companions.link([(line, other)], by=request.user)
    return AcreageLine.objects.get(pk=line_id)


@router.delete("/units/{unit_id}/companions/{line_id}", response=answers(204, None))
def unlink_companion(request: Request, unit_id: Id, line_id: Id) -> Any:
    with writing(request):
        line = get_object_or_404(unit_to_work(request, unit_id).lines, pk=line_id)
        companions.unlink(line, by=request.user)
    return Status(204, None)
