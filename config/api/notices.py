"""Notices of loss, and deadlines."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from ninja import Field, Query, Router, Schema, Status

from claims import notices
from claims.models import Deadline, Notice
from claims.visibility import catch_up, deadlines_of
from policies.models import Unit
from policies.office.access import Request, unit_to_work, worked_by_team
from policies.provisions.basic.duties import NoticeKind
from policies.provisions.basic.events import Events
from policies.provisions.basic.facts import Day

from .access import IdempotencyKey, once, require, writing
from .paging import Page, Paging, page
from .schemas import Amount, ClockTime, Id, In, Time, answers, nested

router = Router(tags=["Notices and deadlines"])


class NoticeIn(In):
    units: list[Id] = Field(min_length=1, max_length=200)
    kind: NoticeKind
    given_by: str = Field(min_length=1, max_length=200)
    method: Notice.Method
    received_at: Time | None = Field(description="Null saves a draft.")
    discovered_on: Day | None = None
    discovered_time: ClockTime | None = Field(None, description="On the county's clock.")
    occurred_on: Day | None = None
    causes: dict[str, Annotated[int, Field(ge=1, le=100)]] = Field({}, examples=[{"21": 100}])
    acres: Amount | None = None
    intention: Notice.Intention | None = None
    intends_to_claim: bool = True
    remarks: str = Field("", max_length=2000)
    season: dict[str, Any] = Field(
        {}, description="Season dates that it gives, such as harvest_start."
    )
    is_separate: bool = Field(False, description="True to file it although it looks like another.")


class ConfirmIn(In):
    at: Time


class DeadlineOut(Schema):
    id: int
    unit_id: int
    duty: str
    title: str
    clause: str
    text: str
    party: str
    due: datetime
    latest: datetime
    binding: bool
    state: str
    met_at: datetime | None


class NoticeOut(Schema):
    id: int
    filing: UUID
    unit_id: int
    kind: str
    given_by: str
    method: str
    received_at: datetime | None
    confirmed_at: datetime | None
    discovered_on: date | None
    discovered_time: ClockTime | None
    occurred_on: date | None
    causes: dict[str, int]
    acres: Decimal | None
    deadlines: list[DeadlineOut]


def _file(request: Request, sent: NoticeIn) -> list[int]:
    units = list(Unit.objects.filter(pk__in=sent.units).select_related("policy__county"))
    if len(units) < len(set(sent.units)):
        raise ValidationError({"units": "One of these units does not exist."})
    if sent.discovered_time and sent.discovered_time.tzinfo:
        raise ValidationError(
            {"discovered_time": "Give the time on the county's clock, with no offset."}
        )
    date_names = units[0].policy.provisions.duties.notices.get(sent.kind, ())
    if sent.season.keys() - set(date_names):
        allowed = ", ".join(date_names) or "none"
        raise ValidationError({"season": f"This notice can give: {allowed}."})
    values = sent.model_dump(exclude={"units", "season", "is_separate"})
    values |= {"kind": sent.kind.value, "intention": sent.intention or ""}
    season = nested("season", Events, sent.season)
    filed = notices.file_notice(
        Notice(**values), units=units, stated=season, by=request.user, is_separate=sent.is_separate
    )
    return [notice.pk for notice in filed]


@router.post("/notices", response=answers(201, list[NoticeOut]))
def file_notice(request: Request, notice: NoticeIn, key: IdempotencyKey = None) -> Any:
    """Files one notice for each unit. A late notice is accepted; its deadline's state is `late`."""
    with writing(request):
        ids = once(request, key, lambda: _file(request, notice))
    filed = Notice.objects.filter(pk__in=ids).order_by("pk").prefetch_related("deadlines")
    return Status(201, filed)


@router.post("/notices/{notice_id}/confirm", response=answers(200, NoticeOut))
def confirm_notice(request: Request, notice_id: Id, sent: ConfirmIn) -> Any:
    """Records when an oral notice was confirmed in writing, on every unit of its filing."""
    with writing(request):
        notice = get_object_or_404(Notice, pk=notice_id)
        unit_to_work(request, notice.unit_id)
        notices.record_follow_up([notice], "confirmed_at", sent.at)
    return Notice.objects.get(pk=notice_id)


@router.get("/notices", response=answers(200, Page[NoticeOut]))
def list_notices(request: Request, paging: Query[Paging]) -> Any:
    require(request)
    rows = Notice.objects.filter(worked_by_team(request.user, "unit__adjuster"))
    return page(rows.prefetch_related("deadlines"), paging, "unit__updated_at")


@router.get("/deadlines", response=answers(200, Page[DeadlineOut]))
def list_deadlines(
    request: Request,
    paging: Query[Paging],
    state: Deadline.State | None = None,
    unit_id: Id | None = None,
) -> Any:
    require(request)
    catch_up(request.user)
    deadlines = deadlines_of(request.user)
    if state:
        deadlines = deadlines.filter(state=state)
    if unit_id:
        deadlines = deadlines.filter(unit=unit_id)
    return page(deadlines, paging, "updated_at")
