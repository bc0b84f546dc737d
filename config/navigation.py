"""What surrounds every page: the menu, the count of reminders, and the sweep's banner."""

from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from claims.models import Reminder
from claims.upkeep import sweep
from config import demo
from policies.models import Role
from policies.models.compiled import Batch

MOST_COUNTED = 99
MENUS = {
    Role.ADJUSTER: (
        {"home": "Today", "policies": "Policies", "claims": "Claims", "deadlines": "Deadlines"},
        {
            "units": "My units",
            "storms": "Storms",
            "letters": "Letters",
            "terms-list": "County terms",
            "calculator": "Calculator",
            "imports": "Import and export",
            "outbox": "On this device",
        },
    ),
    Role.SUPERVISOR: (
        {
            "home": "Desk",
            "claims": "Claims",
            "deadlines": "Deadlines",
            "payments": "Payments",
            "claims-map": "Map",
            "dashboard": "Charts",
            "policies": "Policies",
        },
        {
            "units": "Units",
            "storms": "Storms",
            "letters": "Letters",
            "adjustments": "Reasoned adjustments",
            "terms-list": "County terms",
            "calculator": "Calculator",
            "imports": "Import and export",
            "outbox": "On this device",
        },
    ),
    Role.ADMINISTRATOR: (
        {
            "home": "Home",
            "terms-list": "County terms",
            "policies": "Policies",
            "imports": "Import and export",
            "staff": "Staff",
            "office": "Office",
            "services": "Services",
        },
        {"weather": "Weather", "calculator": "Calculator"},
    ),
}


@cache
def _menus(role: str) -> list[list[tuple[str, str]]]:
    return [[(reverse(name), words) for name, words in menu.items()] for menu in MENUS[Role(role)]]


def _about_the_demo() -> dict[str, Any]:
    if not settings.DEMO:
        return {"is_demo": False}
    return {"is_demo": True, "demo_roles": demo.ROLES, "demo_password": demo.PASSWORD}


def page_frame(request: HttpRequest) -> dict[str, Any]:
    user: Any = request.user
    if not user.is_authenticated:
        return _about_the_demo()
    menu, more = _menus(user.role)
    return {
        **_about_the_demo(),
        "menu": menu,
        "more_menu": more,
        "news": SimpleLazyObject(lambda: _news(user.pk)),
    }


def _unread(user_id: int) -> QuerySet[Reminder, Any]:
    unread = Reminder.objects.filter(user=user_id, read_at=None)
    return unread.order_by().values_list("pk")[:MOST_COUNTED]


def _news(user_id: int) -> dict[str, Any]:
    with Batch() as batch:
        unread = batch.rows(_unread, user_id)
        finished = batch.rows(sweep.last_sweep)
    is_overdue, last = sweep.judged(finished)
    return {"unread": len(unread), "sweep_is_overdue": is_overdue, "last_sweep": last}
