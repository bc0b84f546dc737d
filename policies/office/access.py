"""Who may open what. A view with no stated rule is refused to everyone."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers, patch_cache_control

from policies.models import Conflict, Office, Policy, Role, Unit, User, compiled
from policies.models.attribution import attributed
from policies.models.locks import lock_policy

ViewT = TypeVar("ViewT", bound=Callable[..., Any])

FIELD_STAFF = (Role.ADJUSTER, Role.SUPERVISOR)
EVERYONE = tuple(Role)
PUBLIC = "public"
# Set by the script that sends entries kept on a device. It needs a status, not a sign-in page.
OUTBOX_HEADER = "X-Windrow-Outbox"


class Request(HttpRequest):
    user: User
    office: Office


def allow(*roles: Role, before_code: bool = False) -> Callable[[ViewT], ViewT]:
    """`before_code` admits someone who has given a password but not yet a one-time code."""

    def state_rule(view: Any) -> Any:
        view.access = frozenset(roles)
        view.before_code = before_code
        return view

    return state_rule


def public(view: ViewT) -> ViewT:
    """For a view that needs no sign-in, or that checks a token of its own."""
    view.access = PUBLIC  # type: ignore[attr-defined]
    return view


def shows_a_secret(view: ViewT) -> ViewT:
    """Its page is never compressed, here or by a proxy."""
    view.shows_a_secret = True  # type: ignore[attr-defined]
    return view


class AccessMiddleware:
    """Applies each view's rule, and runs a signed-in change as one transaction in its name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        match = request.resolver_match
        if match and getattr(match.func, "shows_a_secret", False):
            patch_cache_control(response, no_transform=True)
        return response

    def process_view(
        self, request: Request, view: Any, args: Any, kwargs: Any
    ) -> HttpResponseBase | None:
        rule: Any = getattr(view, "access", frozenset())
        if rule == PUBLIC:
            return None
        if request.user.is_authenticated:
            request.office = Office.current()
        else:
            request.office = Office()
        if step := self._missing_step(request, view):
            if OUTBOX_HEADER in request.headers:
                return HttpResponse(status=401)
            return step
        if request.headers.get("X-Windrow-User", str(request.user.pk)) != str(request.user.pk):
            return HttpResponse(status=401)  # a kept entry is sent only in its author's name
        if request.user.role not in rule:
            raise PermissionDenied(f"This page is not for {request.user.role}s.")
        if request.method in ("GET", "HEAD"):
            return None
        with transaction.atomic(), attributed(request.user, via="page"):
            response: HttpResponseBase = view(request, *args, **kwargs)
            return response

    def _missing_step(self, request: Request, view: Any) -> HttpResponse | None:
        user = request.user
        if not user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        if getattr(view, "before_code", False) or user.is_verified():  # type: ignore[attr-defined]
            return None
        if user.uses_codes:
            return redirect_to_login(request.get_full_path(), "one-time-code")
        if not request.office.require_one_time_codes:
            return None
        return redirect("one-time-setup")


def oversees(user: User, adjuster: User | None) -> bool:
    return user.is_supervisor and (
        adjuster is None or adjuster == user or adjuster.supervisor_id in (None, user.pk)
    )


def has_conflict(user: User, policy: Policy) -> bool:
    return bool(compiled.rows(_conflicts, user, policy.policyholder_id))


def _conflicts(user_id: int, holder_id: int) -> QuerySet[Conflict, int]:
    declared = Conflict.objects.filter(user=user_id, policyholder=holder_id)
    return declared.values_list("pk", flat=True)


def may_work(user: User, unit: Unit) -> bool:
    """An adjuster's own units and those that nobody has; a supervisor's team's."""
    if user.is_adjuster and unit.adjuster_id is None:
        return not has_conflict(user, unit.policy)
    return (user.is_adjuster and unit.adjuster_id == user.pk) or oversees(user, unit.adjuster)


def workable(user: User, units: Iterable[Unit]) -> set[Unit]:
    """Those of one policy's units that the user may work. It is asked once for each adjuster."""
    verdicts: dict[int | None, bool] = {}
    allowed = set()
    for unit in units:
        if unit.adjuster_id not in verdicts:
            verdicts[unit.adjuster_id] = may_work(user, unit)
        if verdicts[unit.adjuster_id]:
            allowed.add(unit)
    return allowed


def team_of(user: User) -> list[int]:
    """The ids of those whose work a user sees."""
    if user.is_supervisor:
        return user.supervised_ids
    if user.is_adjuster:
        return [user.pk]
    return []


def worked_by_team(user: User, adjuster: str = "adjuster") -> Q:
    if user.is_supervisor:
        return supervised(team_of(user), adjuster)
    return Q(**{f"{adjuster}__in": team_of(user)})


def supervised(team: list[int], adjuster: str = "adjuster") -> Q:
    """The work of a supervisor's team, and whatever has no adjuster."""
    return Q(**{f"{adjuster}__in": team}) | Q(**{adjuster: None})


def find_unit(request: HttpRequest, unit_id: int) -> Unit:
    """A unit, locked with its policy if the request may change it."""
    if request.method not in ("GET", "HEAD"):
        lock_policy(compiled.one_or_404(_policy_of_unit, unit_id))
    return compiled.one_or_404(_named_unit, unit_id)


def _policy_of_unit(pk: int) -> QuerySet[Unit, int]:
    return Unit.objects.filter(pk=pk).values_list("policy", flat=True)


def _named_unit(pk: int) -> QuerySet[Unit]:
    named = Unit.objects.select_related("policy__county", "policy__policyholder", "adjuster")
    return named.filter(pk=pk)


class NotTheirUnitError(PermissionDenied):
    def __init__(self, unit: Unit) -> None:
        super().__init__(f"This unit is assigned to {unit.adjuster}.")
        self.unit = unit


def refusal(unit: Unit) -> PermissionDenied:
    if unit.adjuster is None:
        return PermissionDenied("You have declared a conflict of interest with this policyholder.")
    return NotTheirUnitError(unit)


def unit_to_work(request: Request, unit_id: int) -> Unit:
    unit = find_unit(request, unit_id)
    if not may_work(request.user, unit):
        raise refusal(unit)
    return unit


def may_read(user: User, unit: Unit) -> bool:
    """Those who may work a unit, and any supervisor once it has gone outside its team."""
    return may_work(user, unit) or (user.is_supervisor and unit.open_to_all_supervisors)


def unit_to_read(request: Request, unit_id: int) -> Unit:
    unit = find_unit(request, unit_id)
    if not may_read(request.user, unit):
        raise refusal(unit)
    return unit


def may_edit(user: User, unit: Unit) -> bool:
    return user.is_administrator or may_work(user, unit)


def policy_to_edit(request: Request, pk: int) -> Policy:
    """A policy's terms bear on all its claims, so it is closed to those who work none of them."""
    if request.method == "POST":
        lock_policy(pk)
    policy = get_object_or_404(Policy.objects.select_related("county", "policyholder"), pk=pk)
    units = list(policy.units.select_related("adjuster"))
    if units and not (request.user.is_administrator or workable(request.user, units)):
        raise refusal(units[0])
    return policy


def unit_to_edit(request: Request, pk: int) -> Unit:
    unit = find_unit(request, pk)
    if not may_edit(request.user, unit):
        raise refusal(unit)
    return unit
