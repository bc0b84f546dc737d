"""A policyholder's account, what is posted to it, and letters."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from ninja import Field, Query, Router, Schema, Status

from claims.accounts import debts, payments, posting, statements
from claims.accounts.entries import Account
from claims.accounts.plans import Order, Plan
from claims.models import Claim, Entry
from claims.views.accounts import find_account
from claims.views.claims import claim_on_account, find_claim
from claims.views.letters import find_letter
from policies.models import Role
from policies.office.access import Request
from policies.provisions.basic.facts import Day
from policies.web import documents

from .access import IdempotencyKey, once, require, writing
from .claims import PDF
from .paging import Page, Paging, page
from .schemas import Id, In, answers

router = Router(tags=["Accounts and letters"])

Money = Annotated[Decimal, Field(gt=0, lt=10**12, decimal_places=2, allow_inf_nan=False)]
Part = Annotated[Decimal, Field(ge=0, le=1, decimal_places=4, allow_inf_nan=False)]
Reference = Annotated[str, Field(min_length=1, max_length=60)]


class OwingOut(Schema):
    claim_id: int | None
    policy_id: int
    why: str
    by_us: Decimal
    to_us: Decimal


class AccountOut(Schema):
    balance: Decimal = Field(description="The sum of its entries. Positive if we owe.")
    net: Decimal = Field(description="That, less premium owed and debts' interest to today.")
    owing: list[OwingOut]


class LedgerEntryOut(Schema):
    id: int
    posting_id: int
    claim_id: int
    act: str = Field(alias="posting.act")
    on: date = Field(alias="posting.on")
    item: str
    amount: Decimal
    text: str
    payee: str = Field(alias="posting.payee")
    reference: str = Field(alias="posting.reference")
    remark: str = Field(alias="posting.remark")
    reverses: int | None = Field(alias="posting.reverses_id")
    made_at: datetime = Field(alias="posting.made_at")


class CheckOut(Schema):
    payee: str = Field(alias="posting.payee")
    transfer_id: int | None = Field(alias="posting.transfer_id")
    amount: Decimal = Field(alias="cash")


class PaymentPlanOut(Schema):
    balance: Decimal
    offset: Decimal
    interest: Decimal
    checks: list[CheckOut]
    warnings: list[str]
    problems: dict[str, str]
    digest: str


class PaymentIn(In):
    paid_on: Day
    reference: str = Field("", max_length=60, description="Of the insured's check.")
    transfer_references: dict[Id, Reference] = Field({}, description="By the transfer's id.")
    insured_caused_delay: bool = False
    premiums: dict[Id, bool] = Field({}, description="By policy, whether its premium is offset.")
    transferred: dict[Id, Part] = Field({}, description="For a transfer that is in doubt.")
    digest: str = Field("", max_length=60, description="To refuse any plan but the one seen.")


class RepaymentIn(In):
    paid_on: Day
    reference: Reference
    amount: Money | None = Field(None, description="If null, all that was owed on that day.")
    transfer_id: Id | None = Field(None, description="If it came from a transferee.")


class ReversalIn(In):
    reason: str = Field(min_length=1, max_length=1000)


class LetterOut(Schema):
    id: int
    claim_id: int
    subject: str
    dated: date
    clause: str
    reason: str
    arbitration_by: date
    arbitration_begun_on: date | None
    is_to_post: bool


def _entries_of(posting_ids: list[int]) -> list[Entry]:
    return list(
        Entry.objects.filter(posting__in=posting_ids).select_related("posting").order_by("pk")
    )


@router.get("/policyholders/{policyholder_id}/account", response=answers(200, AccountOut))
def get_account(request: Request, policyholder_id: Id) -> Any:
    require(request, Role.SUPERVISOR)
    account = find_account(request, policyholder_id)
    items = list(statements.owing(account, timezone.localdate()))
    owing = []
    for item in items:
        claim_id = item.subject.pk if isinstance(item.subject, Claim) else None
        owing.append({**item._asdict(), "claim_id": claim_id, "policy_id": item.policy.pk})
    return {"balance": account.balance(), "net": statements.net_of(items), "owing": owing}


@router.get("/policyholders/{policyholder_id}/entries", response=answers(200, Page[LedgerEntryOut]))
def list_entries(request: Request, policyholder_id: Id, paging: Query[Paging]) -> Any:
    require(request, Role.SUPERVISOR)
    rows = Entry.objects.filter(posting__policyholder=find_account(request, policyholder_id).holder)
    return page(rows.select_related("posting"), paging, "posting__made_at")


@router.get("/claims/{claim_id}/payable", response=answers(200, PaymentPlanOut))
def get_payable(request: Request, claim_id: Id, paid_on: Day | None = None) -> Any:
    """What a payment would be, today or on that day. Nothing is stored."""
    require(request, Role.SUPERVISOR)
    claim = find_claim(request, claim_id)
    return Plan(Account.of(claim), claim, Order(paid_on or claim.unit.policy.county.today()))


@router.post("/claims/{claim_id}/payments", response=answers(201, list[LedgerEntryOut]))
def pay_claim(request: Request, claim_id: Id, sent: PaymentIn, key: IdempotencyKey = None) -> Any:
    def pay() -> list[int]:
        order = Order(sent.paid_on, sent.insured_caused_delay, sent.premiums, sent.transferred)
        references: dict[int | None, str] = {None: sent.reference}
        references.update(sent.transfer_references.items())
        plan = payments.pay(claim, order, references=references, by=request.user, shown=sent.digest)
        return [each.posting.pk for each in plan.vouchers]

    with writing(request, Role.SUPERVISOR):
        claim = claim_on_account(request, claim_id)
        return Status(201, _entries_of(once(request, key, pay)))


@router.post("/claims/{claim_id}/repayments", response=answers(201, list[LedgerEntryOut]))
def repay(request: Request, claim_id: Id, sent: RepaymentIn, key: IdempotencyKey = None) -> Any:
    def record() -> int:
        return debts.record_repayment(claim, by=request.user, **sent.model_dump()).pk

    with writing(request, Role.SUPERVISOR):
        claim = claim_on_account(request, claim_id)
        return Status(201, _entries_of([once(request, key, record)]))


@router.post(
    "/claims/{claim_id}/postings/{posting_id}/reverse", response=answers(201, list[LedgerEntryOut])
)
def reverse_posting(request: Request, claim_id: Id, posting_id: Id, sent: ReversalIn) -> Any:
    with writing(request, Role.SUPERVISOR):
        wrong = get_object_or_404(claim_on_account(request, claim_id).postings, pk=posting_id)
        made = posting.reverse(wrong, reason=sent.reason, by=request.user)
        return Status(201, _entries_of([made.pk]))


@router.get("/claims/{claim_id}/letters", response=answers(200, Page[LetterOut]))
def list_letters(request: Request, claim_id: Id, paging: Query[Paging]) -> Any:
    require(request)
    letters = find_claim(request, claim_id).letters.defer("content")
    return page(letters, paging, "claim__unit__updated_at")


@router.get(
    "/claims/{claim_id}/letters/{letter_id}/letter.pdf",
    response=answers(200, None),
    openapi_extra=PDF,
)
def get_letter_pdf(request: Request, claim_id: Id, letter_id: Id) -> HttpResponse:
    require(request)
    letter = find_letter(request, claim_id, letter_id)
    return documents.pdf_response(documents.render_pdf(letter.content), str(letter))
