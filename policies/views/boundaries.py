"""Choosing a field's boundary among the shapes that were imported."""

import math
from typing import Any

from django import forms
from django.core.exceptions import BadRequest
from django.db.models import F, Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from policies.book import boundaries
from policies.models import Boundary, Outline
from policies.models.boundaries import reaches_into
from policies.office.access import EVERYONE, Request, allow, unit_to_edit
from policies.office.staff import note_work
from policies.web.forms import Form
from policies.web.maps import allowing_tiles, map_settings
from policies.web.pages import form_page, posted

MOST_IN_VIEW = 150
MOST_JOINED = 50


class ChoiceForm(Form):
    """The shapes that were ticked. The map's script draws the boxes, so the field is hidden."""

    outlines = forms.ModelMultipleChoiceField(
        Outline.objects.all(), required=False, widget=forms.MultipleHiddenInput
    )

    def clean_outlines(self) -> list[Outline]:
        chosen = list(self.cleaned_data["outlines"].order_by("pk"))
        if len(chosen) > MOST_JOINED:
            raise forms.ValidationError(f"Choose up to {MOST_JOINED} shapes.")
        return chosen


def _for_the_map(outline: Outline) -> dict[str, Any]:
    about = {"id": outline.pk, "name": str(outline), "source": outline.source}
    return {**about, "acres": outline.acres, "geometry": outline.geometry}


@allow(*EVERYONE)
def choose_boundary(request: Request, pk: int, line_id: int) -> HttpResponse:
    unit = unit_to_edit(request, pk)
    line = get_object_or_404(unit.lines, pk=line_id)
    of_the_policy = Boundary.objects.filter(line__unit__policy=unit.policy_id)
    known = {each.line: each.outline for each in of_the_policy.select_related("line", "outline")}
    own = known.pop(line, None)

    def save(form: ChoiceForm) -> None:
        chosen = form.cleaned_data["outlines"]
        if chosen == [own]:
            return
        outline = boundaries.joined(chosen) if chosen else None
        boundaries.set_boundary(line, outline, Boundary.Basis.CHOSEN)
        note_work(unit=unit, by=request.user)

    # An administrator cannot open a unit's pages.
    subject: Any = unit.policy
    back: Any = unit.policy
    if not request.user.is_administrator:
        subject = unit
        back = reverse("unit-map", args=[pk])
    already_chosen = []
    if own:
        already_chosen.append(_for_the_map(own))
    page = form_page(
        request,
        ChoiceForm(**posted(request)),
        save,
        title=f"The boundary of field {line.label}",
        subject=subject,
        back=back,
        done="The boundary is saved.",
        template="policies/boundary.html",
        line=line,
        map={
            **map_settings(request.office, unit.policy.county),
            "areas": [
                {"style": "field", "name": other.label, "geometry": outline.geometry}
                for other, outline in known.items()
            ],
            "chosen": already_chosen,
        },
    )
    return allowing_tiles(page, request.office)


@allow(*EVERYONE)
def outlines_in_view(request: Request) -> HttpResponse:
    """The imported shapes in the map's view. Of too many, those nearest its middle."""
    try:
        west, south, east, north = map(float, request.GET.get("view", "0,0,0,0").split(","))
    except ValueError:
        raise BadRequest from None
    if not all(math.isfinite(side) and abs(side) < 1000 for side in (west, south, east, north)):
        raise BadRequest
    in_view = Outline.objects.filter(reaches_into((west, south, east, north)), is_from_a_file=True)
    for word in request.GET.get("q", "").replace("-", " ").replace("\x00", "").split()[:5]:
        named = Q(farm__iexact=word) | Q(tract__iexact=word) | Q(field__icontains=word)
        in_view = in_view.filter(named | Q(source__icontains=word))
    across = F("west") + F("east") - (west + east)
    up = F("south") + F("north") - (south + north)
    nearest = in_view.defer("attributes").order_by(across * across + up * up, "pk")
    shown = list(nearest[: MOST_IN_VIEW + 1])
    outlines = [_for_the_map(outline) for outline in shown[:MOST_IN_VIEW]]
    return JsonResponse({"outlines": outlines, "more": len(shown) > MOST_IN_VIEW})
