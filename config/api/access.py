"""Tokens, their rate limit and their user's rights, and doing a write once."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Case, F, When
from django.http import HttpRequest
from django.utils import timezone
from ninja import Header
from ninja.errors import HttpError
from ninja.security import HttpBearer

from policies.models import ApiToken, Role, User
from policies.models.attribution import attributed
from policies.office.access import FIELD_STAFF, Request
from policies.office.staff import digest, may_sign_in
from policies.web.idempotency import earlier_answer, keep_answer

from .schemas import read_json

IdempotencyKey = Annotated[
    str | None,
    Header(alias="Idempotency-Key", description="A repeat with this key stores nothing new."),
]


class TokenAuth(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        tokens = ApiToken.objects.filter(digest=digest(token), revoked_at=None)
        minute = timezone.now().replace(second=0, microsecond=0)
        count = Case(When(minute=minute, then=F("requests_in_minute") + 1), default=1)
        tokens.update(requests_in_minute=count, minute=minute)
        current = tokens.select_related("user").first()
        if not current or not may_sign_in(current.user):
            return None
        if current.requests_in_minute > settings.API_REQUESTS_PER_MINUTE:
            raise HttpError(
                429, f"The limit is {settings.API_REQUESTS_PER_MINUTE} requests a minute."
            )
        request.user = current.user
        return current.user


def require(request: Request, *roles: Role) -> None:
    if request.user.role not in (roles or FIELD_STAFF):
        raise PermissionDenied(f"This is not for {request.user.role}s.")


@contextmanager
def writing(request: Request, *roles: Role) -> Iterator[None]:
    require(request, *roles)
    with transaction.atomic(), attributed(request.user, via="the API"):
        yield


def once(request: Request, key: str | None, work: Callable[[], Any]) -> Any:
    """Run `work`, which returns ids, unless this key has already done so."""
    if not key:
        return work()
    sent = digest(json.dumps([request.path, read_json(request.body)], sort_keys=True, default=str))
    if earlier := earlier_answer(request.user, f"api:{key}"):
        if earlier["request"] != sent:
            raise HttpError(409, "This Idempotency-Key was used for a different request.")
        return earlier["made"]
    made = work()
    keep_answer(request.user, f"api:{key}", {"request": sent, "made": made})
    return made
