"""A claim's open questions, and what else finishes it or sets it aside."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.utils import timezone
from ninja import Field, Router, Schema

from claims import answers as answering
from claims import lifecycle
from claims.models import Claim
from claims.settling.cases import reckon
from claims.settling.questions import Question
from claims.upkeep.refresh import current_dossier
from claims.views.claims import find_claim
from policies.office.access import Request
from policies.provisions.basic.facts import Day

from .access import require, writing
from .claims import ClaimOut
from .schemas import Amount, Id, In, answers

router = Router(tags=["Questions"])


class OptionOut(Schema):
    value: str
    label: str
    needs: str | None = Field(description="What goes with it: `day`, `number` or `text`.")
    amount_due: Decimal | None


class QuestionOut(Schema):
    key: str
    name: str
    text: str
    points: list[str] = Field(description="What it asks about, where that is a list.")
    clause: str
    stake: str
    assumes: str
    who: str
    stops: str | None = Field(description="`submission`, `approval`, or null if it can wait.")
    options: list[OptionOut]
    suggested: str | None
    suggested_day: date | None
    elsewhere: list[str] = Field(description="The other records in which the answer may belong.")


class AnswerIn(In):
    key: str = Field(max_length=200)
    value: str = Field(max_length=60)
    day: Day | None = None
    number: Amount | None = None
    text: str = Field("", max_length=2000)


class DeferIn(In):
    returns_on: Day
    reason: str = Field("", max_length=1000)


def _what_it_stops(question: Question) -> str | None:
    if question.can_wait:
        return None
    if question.stops_submission:
        return "submission"
    return "approval"


def _described(question: Question) -> dict[str, Any]:
    unknown = question.unknown
    return {
        **{name: getattr(unknown, name) for name in ("key", "name", "text", "clause", "assumes")},
        "points": list(unknown.points),
        "stake": question.stake,
        "who": unknown.who,
        "stops": _what_it_stops(question),
        "options": [
            {
                "value": option.value,
                "label": option.label,
                "needs": option.typed,
                "amount_due": question.amounts.get(option.value),
            }
            for option in unknown.options
        ],
        "suggested": unknown.suggested or None,
        "suggested_day": unknown.suggested_day,
        "elsewhere": list(unknown.errands),
    }


@router.get("/claims/{claim_id}/questions", response=answers(200, list[QuestionOut]))
def list_questions(request: Request, claim_id: Id) -> Any:
    require(request)
    found = find_claim(request, claim_id)
    dossiers = current_dossier(found.unit.policy_id)
    reckoning = reckon(dossiers, dossiers.claim(found), timezone.now())
    return [_described(question) for question in reckoning.questions]


@router.post("/claims/{claim_id}/answers", response=answers(200, list[QuestionOut]))
def answer_question(request: Request, claim_id: Id, sent: AnswerIn) -> Any:
    """Gives the questions that are open afterwards."""
    typed: date | Decimal | str = sent.text
    if sent.day is not None:
        typed = sent.day
    elif sent.number is not None:
        typed = sent.number
    with writing(request):
        claim = find_claim(request, claim_id, to_work=True)
        answering.answer(claim, {sent.key: answering.Reply(sent.value, typed)}, by=request.user)
        return list_questions(request, claim_id)


@router.post("/claims/{claim_id}/defer", response=answers(200, ClaimOut))
def defer_claim(request: Request, claim_id: Id, sent: DeferIn) -> Any:
    with writing(request):
        lifecycle.defer(find_claim(request, claim_id, to_work=True), **sent.model_dump())
    return Claim.objects.get(pk=claim_id)
