"""Claims, their review and their reports."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.http import Http404, HttpResponse
from django.utils import timezone
from ninja import Field, Query, Router, Schema

from claims import lifecycle, review
from claims.models import Approval, Claim, Outcome, Settlement
from claims.settling.cases import reckon
from claims.settling.checks import Checks
from claims.upkeep.refresh import current_dossier
from claims.views.claims import find_claim, pdf_of
from claims.visibility import catch_up, claims_of
from policies.models import Role
from policies.office.access import Request
from policies.provisions.basic.facts import Count, Day

from .access import require, writing
from .paging import Page, Paging, page
from .schemas import Id, In, answers

router = Router(tags=["Claims and reports"])

PDF = {"responses": {200: {"description": "OK", "content": {"application/pdf": {}}}}}


class ClaimOut(Schema):
    id: int
    unit_id: int
    kind: str
    state: str
    opened_at: datetime
    signed_on: date | None
    estimate: Decimal | None
    approved: Decimal
    paid: Decimal
    balance: Decimal = Field(description="What we still owe. Negative if the insured owes.")
    signed_by: str = Field(description="The assignee who signed instead, if any.")
    is_stale: bool
    next_step: str
    outcome: str
    returns_on: date | None
    returns_because: str
    updated_at: datetime


class ChangeOut(Schema):
    when: str
    who: str
    what: str
    ground: str
    moved: Decimal | None
    effect: str
    needs_explaining: bool


class ClaimDetail(Schema):
    claim: ClaimOut
    version: int | None
    case: dict[str, Any]
    worksheet: dict[str, Any] | None
    checks: list[str]
    changes: list[ChangeOut] = Field(description="What changed since the loss.")


class ReportOut(Schema):
    version: int
    approved: bool
    amount_due: Decimal
    case: dict[str, Any]
    worksheet: dict[str, Any]
    report: dict[str, Any]


class SubmitIn(In):
    signed_on: Day
    remarks: str = Field("", max_length=3000)
    accepts_lateness: bool = False
    outcome: Outcome | None = Field(None, description="If null, what the records suggest.")
    returns_on: Day | None = None
    signed_by: str | None = Field(None, max_length=200, description="An assignee who signed.")


class ApproveIn(In):
    version: Count
    agreed_on: Day | None = None
    note: str = Field("", max_length=1000)


class ReturnIn(In):
    version: Count
    reason: str = Field(min_length=1, max_length=3000)


@router.get("/claims", response=answers(200, Page[ClaimOut]))
def list_claims(
    request: Request,
    paging: Query[Paging],
    state: Claim.State | None = None,
    unit_id: Id | None = None,
) -> Any:
    require(request)
    catch_up(request.user)
    claims = claims_of(request.user)
    if state:
        claims = claims.filter(state=state)
    if unit_id:
        claims = claims.filter(unit=unit_id)
    return page(claims, paging, "updated_at")


@router.get("/claims/{claim_id}", response=answers(200, ClaimDetail))
def get_claim(request: Request, claim_id: Id) -> Any:
    """Its case and worksheet as the records stand now, and the number of its last submission."""
    require(request)
    found = find_claim(request, claim_id)
    now = timezone.now()
    dossiers = current_dossier(found.unit.policy_id)
    claim = dossiers.claim(found)
    reckoning = reckon(dossiers, claim, now)
    checking = Checks(dossiers, claim, reckoning, now)
    worksheet = reckoning.sheet.as_json() if reckoning.sheet else None
    return {
        "claim": claim,
        "version": claim.settlements.count() or None,
        "case": reckoning.case,
        "worksheet": worksheet,
        "checks": [check.text for check in checking.all()],
        "changes": checking.changes,
    }


@router.post("/claims/{claim_id}/submit", response=answers(200, ClaimOut))
def submit_claim(request: Request, claim_id: Id, sent: SubmitIn) -> Any:
    with writing(request):
        lifecycle.submit(
            find_claim(request, claim_id, to_work=True), by=request.user, **sent.model_dump()
        )
    return Claim.objects.get(pk=claim_id)


@router.post("/claims/{claim_id}/approve", response=answers(200, ClaimOut))
def approve_claim(request: Request, claim_id: Id, sent: ApproveIn) -> Any:
    with writing(request, Role.SUPERVISOR):
        review.approve(find_claim(request, claim_id), by=request.user, **sent.model_dump())
    return Claim.objects.get(pk=claim_id)


@router.post("/claims/{claim_id}/return", response=answers(200, ClaimOut))
def return_claim(request: Request, claim_id: Id, sent: ReturnIn) -> Any:
    with writing(request, Role.SUPERVISOR):
        review.send_back(find_claim(request, claim_id), by=request.user, **sent.model_dump())
    return Claim.objects.get(pk=claim_id)


def _settlement(
    request: Request, claim_id: int, version: int | None
) -> tuple[Settlement, Approval | None]:
    require(request)
    settlements = find_claim(request, claim_id).settlements.order_by("version")
    if version:
        settlements = settlements.filter(version=version)
    settlement = settlements.last()
    if not settlement:
        raise Http404
    return settlement, Approval.objects.filter(settlement=settlement).first()


@router.get("/claims/{claim_id}/report", response=answers(200, ReportOut))
def get_report(request: Request, claim_id: Id, version: Count | None = None) -> Any:
    """The last submission, unless `version` names another."""
    settlement, approval = _settlement(request, claim_id, version)
    return {
        **vars(settlement),
        "approved": bool(approval),
        "report": (approval or settlement).report,
    }


@router.get("/claims/{claim_id}/report.pdf", response=answers(200, None), openapi_extra=PDF)
def get_report_pdf(request: Request, claim_id: Id, version: Count | None = None) -> HttpResponse:
    return pdf_of(*_settlement(request, claim_id, version))
