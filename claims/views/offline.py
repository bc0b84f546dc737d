"""What a device needs to work with no signal."""

from django.conf import settings
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.urls import reverse

from claims.models import Claim, Deadline
from policies.office.access import FIELD_STAFF, Request, allow, public

MOST_UNITS_KEPT = 40
UNIT_FORMS = ("appraisal-new", "production-new", "evidence-new", "event-new")


@public
def service_worker(request: HttpRequest) -> HttpResponse:
    """Served from the root, because a worker can control only the pages below it."""
    script = (settings.SITE_FOLDER / "static/windrow/service-worker.js").read_bytes()
    return HttpResponse(script, "text/javascript")


@public
def outbox(request: HttpRequest) -> HttpResponse:
    """Holds no data of its own: the device fills it in. It also stands in for a page not kept."""
    return render(request, "claims/outbox.html")


@allow(*FIELD_STAFF)
def pages_to_keep(request: Request) -> HttpResponse:
    """The user's units, those with work to do first."""
    get_token(request)
    in_hand = Exists(Claim.objects.filter(unit=OuterRef("pk"), state__in=Claim.BEING_WORKED))
    due = Exists(Deadline.objects.filter(unit=OuterRef("pk"), needs_attention=True))
    units = request.user.units.select_related("policy__policyholder").order_by(
        ~due, ~in_hand, "-pk"
    )
    kept = [
        {
            "name": f"{unit.policy.policyholder}, {unit.policy} unit {unit.number}",
            "changed": unit.updated_at,
            "pages": [
                unit.get_absolute_url(),
                reverse("notice-new", args=[unit.policy_id]),
                *(reverse(name, args=[unit.pk]) for name in UNIT_FORMS),
            ],
        }
        for unit in units[:MOST_UNITS_KEPT]
    ]
    return JsonResponse({"user": request.user.pk, "units": kept})
