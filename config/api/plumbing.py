"""Tokens, their rate limit, paging, and doing a write once."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar

import pghistory
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Case, F, QuerySet, When
from django.http import HttpRequest
from django.utils import timezone
from ninja import Field, Header, Schema
from ninja.errors import HttpError
from ninja.security import HttpBearer
from pydantic import AfterValidator, AwareDatetime, ConfigDict

from policies.access import FIELD_STAFF, Request
from policies.models import ApiToken, Role, User
from policies.provisions.basic.facts import within_range
from policies.receipts import earlier_answer, keep_answer
from policies.staff import digest, may_sign_in

ItemT = TypeVar("ItemT")
LARGEST_ID = 2**62


def storable(text: str) -> str:
    if "\x00" in text or any("\ud800" <= character <= "\udfff" for character in text):
        raise ValueError("holds a character that cannot be stored")
    return text


def text(longest: int, shortest: int = 0) -> Any:
    return Annotated[str, Field(min_length=shortest, max_length=longest), AfterValidator(storable)]


Id = Annotated[int, Field(ge=1, le=LARGEST_ID)]
Time = Annotated[AwareDatetime, AfterValidator(within_range)]
Amount = Annotated[Decimal, Field(ge=0, lt=10**7, decimal_places=2, allow_inf_nan=False)]
Reading = Annotated[Decimal, Field(ge=0, lt=10**6, decimal_places=4, allow_inf_nan=False)]
IdempotencyKey = Annotated[
    str | None,
    Header(alias="Idempotency-Key", description="A repeat with this key gets the first answer."),
]


class In(Schema):
    model_config = ConfigDict(extra="forbid")


class Problem(Schema):
    field: str
    message: str


class Problems(Schema):
    errors: list[Problem]


def answers(status: int, schema: Any) -> dict[Any, Any]:
    return {status: schema, frozenset({400, 401, 403, 404, 409, 422, 429}): Problems}


class TokenAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        tokens = ApiToken.objects.filter(digest=digest(token), revoked_at=None)
        minute = timezone.now().replace(second=0, microsecond=0)
        count = Case(When(minute=minute, then=F("requests_in_minute") + 1), default=1)
        tokens.update(requests_in_minute=count, minute=minute)
        found = tokens.select_related("user").first()
        if not found or not may_sign_in(found.user):
            return None
        if found.requests_in_minute > settings.API_REQUESTS_PER_MINUTE:
            raise HttpError(
                429, f"The limit is {settings.API_REQUESTS_PER_MINUTE} requests a minute."
            )
        request.user = found.user
        return found.user


def require(request: Request, *roles: Role) -> None:
    if request.user.role not in (roles or FIELD_STAFF):
        raise PermissionDenied(f"This is not for {request.user.role}s.")


@contextmanager
def writing(request: Request, *roles: Role) -> Iterator[None]:
    require(request, *roles)
    with transaction.atomic(), pghistory.context(user=request.user.pk, via="the API"):
        yield


def once(request: Request, key: str | None, work: Callable[[], Any]) -> Any:
    """Run `work`, which returns ids, unless this key has already done so."""
    if not key:
        return work()
    sent = digest(json.dumps([request.path, json.loads(request.body)], sort_keys=True))
    if earlier := earlier_answer(request.user, f"api:{key}"):
        if earlier["request"] != sent:
            raise HttpError(409, "This Idempotency-Key was used for a different request.")
        return earlier["made"]
    made = work()
    keep_answer(request.user, f"api:{key}", {"request": sent, "made": made})
    return made


class Paging(Schema):
    after: int = Field(0, ge=0, le=LARGEST_ID, description="The `next` of the page before.")
    limit: int = Field(100, ge=1, le=500)
    changed_since: Time | None = None


class Page(Schema, Generic[ItemT]):
    items: list[ItemT]
    next: int | None
    as_of: datetime


def page(rows: QuerySet[Any], paging: Paging, changed_at: str) -> dict[str, Any]:
    as_of = timezone.now()
    if paging.changed_since:
        changed = rows.model.objects.filter(**{f"{changed_at}__gte": paging.changed_since})
        rows = rows.filter(pk__in=changed.values("pk"))
    items = list(rows.filter(pk__gt=paging.after).order_by("pk")[: paging.limit + 1])
    more = len(items) > paging.limit
    return {"items": items[: paging.limit], "next": items[-2].pk if more else None, "as_of": as_of}
