"""What a device needs to work with no signal."""

import copy
import re
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import redirect, render
from django.templatetags.static import static
from django.urls import resolve, reverse
from django.utils import timezone
from django.utils.http import urlencode

from claims import carrying
from policies.book.underwriting import search
from policies.models import Policy, RefusedEntry, Unit
from policies.office.access import (
    FIELD_STAFF,
    Request,
    allow,
    may_work,
    oversees,
    public,
    unit_to_work,
)
from policies.web.forms import ConfirmForm
from policies.web.maps import allowing_tiles
from policies.web.outbox import answer_to_entry
from policies.web.pages import form_page, posted

UNIT_FORMS = (
    "appraisal-new",
    "production-new",
    "evidence-new",
    "event-new",
    "production-many",
    "inspection-new",
    "consent-new",
    "sign",
    "log-call",
    "season",
    "unit-map",
    "measurement-new",
)
COMMON_PAGES = ("home", "outbox", "unmatched-new")
MOST_OFFERED = 50
STORED_ALL_THE_SAME = (
    "It had reached the office before you discarded it, and is on file. "
    "If it is wrong, correct it or strike it out."
)
# Only the style sheet names these.
FONTS = ("windrow/fonts/regular.woff2", "windrow/fonts/semibold.woff2")
STATIC_FILE = re.compile(rf'(?:href|src)="({re.escape(settings.STATIC_URL)}[^"]+)"')


@public
def service_worker(request: HttpRequest) -> HttpResponse:
    """Served from the root, because a worker can control only the pages below it."""
    script = (settings.SITE_FOLDER / "static/windrow/service-worker.js").read_bytes()
    return HttpResponse(script, "text/javascript")


@public
def outbox(request: HttpRequest) -> HttpResponse:
    """Holds no data of its own: the device fills it in. It also stands in for a page not kept."""
    return render(request, "claims/outbox.html")


def _usual_pages(unit: Unit) -> list[str]:
    return [
        unit.get_absolute_url(),
        reverse("notice-new", args=[unit.policy_id]),
        *(reverse(name, args=[unit.pk]) for name in UNIT_FORMS),
    ]


@allow(*FIELD_STAFF)
def pages_to_keep(request: Request) -> HttpResponse:
    """A kept unit is fetched again when it, the day or the release has changed."""
    get_token(request)
    kept = [
        {
            "id": unit.pk,
            "name": f"{unit.policy.policyholder}, {unit.policy} unit {unit.number}",
            "changed": unit.updated_at,
            "pages": _usual_pages(unit),
            "bundle": reverse("offline-unit", args=[unit.pk]),
        }
        for unit in carrying.carried_units(request.user)
    ]
    listing = {
        "user": request.user.pk,
        "release": settings.RELEASE,
        "today": timezone.localdate(),
        "bundle": reverse("offline-common"),
        "units": kept,
    }
    return JsonResponse(listing)


def _bundle(request: Request, paths: list[str]) -> HttpResponse:
    """Pages that are alike compress well together, and cost a weak link one round trip.

    Each of their views is open to all field staff, and checks the unit itself.
    """
    pages = {}
    for path in paths:
        inner = copy.copy(request)
        inner.path = inner.path_info = path
        match = resolve(path)
        inner.resolver_match = match
        inner.is_to_be_kept = True  # type: ignore[attr-defined]
        pages[path] = match.func(inner, **match.kwargs).content.decode()
    files = {file for page in pages.values() for file in STATIC_FILE.findall(page)}
    files |= {static(font) for font in FONTS}
    # The pages are kept with this answer's content policy.
    return allowing_tiles(JsonResponse({"pages": pages, "files": sorted(files)}), request.office)


@allow(*FIELD_STAFF)
def common_pages(request: Request) -> HttpResponse:
    return _bundle(request, [reverse(name) for name in COMMON_PAGES])


@allow(*FIELD_STAFF)
def unit_pages(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    paths = _usual_pages(unit)
    paths += [reverse("finding", args=[pk, line.pk]) for line in unit.lines.all()]
    paths += [reverse("inspection", args=[pk, each.pk]) for each in unit.inspections.all()]
    for notice in unit.notices.exclude(received_at=None):
        if not notice.contacted_at:
            paths.append(reverse("notice-contact", args=[notice.filing]))
        if notice.is_oral and not notice.confirmed_at:
            paths.append(reverse("notice-confirm", args=[notice.filing]))
    return _bundle(request, paths)


@allow(*FIELD_STAFF)
def choose_units(request: Request) -> HttpResponse:
    text = request.GET.get("q", "")
    wanted = request.POST.get("carry") or request.POST.get("leave", "")
    if wanted.isdecimal():
        unit = unit_to_work(request, int(wanted))
        try:
            carrying.choose(request.user, unit, is_carried="carry" in request.POST)
        except ValidationError as error:
            messages.error(request, error.message)
        return redirect(f"{request.path}?{urlencode({'q': text})}")
    carried = carrying.carried_units(request.user)
    others = Unit.objects.select_related("policy__policyholder", "adjuster").order_by("-pk")
    if text:
        others = others.filter(policy__in=search(Policy.objects.all(), text))
    else:
        others = others.filter(adjuster=request.user)
    others = others.exclude(pk__in=[unit.pk for unit in carried])
    context: dict[str, Any] = {
        "text": text,
        "carried": carried,
        "others": [unit for unit in others[:MOST_OFFERED] if may_work(request.user, unit)],
        "picked": carrying.PICKED_BY_WINDROW,
    }
    return render(request, "claims/carry.html", context)


@allow(*FIELD_STAFF)
def drop_refused(request: Request, entry: str) -> HttpResponse:
    """A phone calls this when its entry is discarded, whether or not the office knew of it."""
    refused = (
        RefusedEntry.objects.filter(entry=entry, dropped_by=None).select_related("user").first()
    )
    if refused and refused.user != request.user and not oversees(request.user, refused.user):
        raise PermissionDenied(f"That is for {refused.user} or their supervisor to say.")

    def save(form: ConfirmForm) -> str | None:
        if refused:
            refused.dropped_by = request.user
            refused.save(update_fields=["dropped_by"])
        if stored := answer_to_entry(request.user, entry):
            form.tell(STORED_ALL_THE_SAME)
            return str(stored["location"])
        return None

    lead = "The office is no longer waiting for it."
    if refused:
        lead = f"{refused}. {refused.typed}."
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        save,
        title="Stop waiting for this entry",
        lead=lead,
        back=refused or "home",
        button="It is not coming",
    )
