"""Linking a unit's fields to the same fields on a landlord's or a tenant's policy."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from claims import companions
from claims.forms.companions import LinkForm
from policies.book.underwriting import search
from policies.models import AcreageLine, Policy, Unit
from policies.office.access import FIELD_STAFF, Request, allow, unit_to_work
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted

MOST_OFFERED = 200


def _offered(unit: Unit, lines: list[AcreageLine], wanted: str) -> list[AcreageLine]:
    """The fields of the policy that was searched for, or else those on the same farms."""
    policy = unit.policy
    others = Policy.objects.filter(
        crop=policy.crop, crop_year=policy.crop_year, county=policy.county_id
    ).exclude(policyholder=policy.policyholder_id)
    same_farm = Q(farm__in={line.farm for line in lines if line.farm}, unit__policy__in=others)
    if wanted:
        found = Q(unit__policy__in=search(others, wanted))
    else:
        found = same_farm
    rows = AcreageLine.objects.filter(found).select_related(
        "unit__policy__policyholder", "unit__adjuster"
    )
    return list(rows.order_by("unit__policy", "unit__number", "pk")[:MOST_OFFERED])


@allow(*FIELD_STAFF)
def link(request: Request, pk: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    lines = list(unit.lines.order_by("pk"))
    wanted = request.GET.get("q", "").strip()
    offered = _offered(unit, lines, wanted)
    linkable = lines if offered else []
    return form_page(
        request,
        LinkForm(linkable, offered, **posted(request)),
        lambda form: companions.link(form.pairs(), by=request.user),
        title="Link a companion policy",
        lead="For a landlord and a tenant who each insure a share of one field. One notice, "
        "inspection, appraisal and ticket then serves both, and each is settled on its own terms.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#acreage",
        button="Link",
        done="The policies are linked. What either had on file is now on both.",
        template="claims/link.html",
        wanted=wanted,
    )


@allow(*FIELD_STAFF)
def unlink(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_work(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: companions.unlink(line, by=request.user),
        title=f"Unlink field {line.label}",
        lead="Both policies keep all that they have on file. If it was not the same land, "
        "strike out the appraisals and tickets that were copied.",
        subject=unit,
        back=f"{unit.get_absolute_url()}#acreage",
        button="Unlink",
    )
