"""A storm's page, and the calls that are made from it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from claims.forms.weather import CallForm, ShareForm
from claims.models import Exposure, Storm, StormCall, WeatherFile, WeatherSettings
from claims.weather import call_lists, calls, places, sharing, wording
from claims.weather.storms import Sighting, sightings_of
from policies.formats.geometry import as_geojson
from policies.formats.spreadsheets import download
from policies.models import Role, User
from policies.models.locks import lock_policy
from policies.office.access import FIELD_STAFF, Request, allow
from policies.provisions.basic.numbers import total
from policies.provisions.wording import plural, shown_time
from policies.web.forms import ConfirmForm
from policies.web.maps import allowing_tiles, map_settings
from policies.web.pages import form_page, posted

from .review import workloads

PAGE_SIZE = 50
MOST_DOTS = 2000


def _storm(pk: int) -> Storm:
    storm = get_object_or_404(Storm, pk=pk)
    return storm.merged_into or storm


def _exposures(user: User, storm: Storm, **narrowed: int) -> list[Any]:
    own = call_lists.exposures_of(user).filter(storm=storm, **narrowed)
    return list(calls.named(own).order_by("unit__number", "pk"))


@allow(*FIELD_STAFF)
def storms(request: Request) -> HttpResponse:
    page = Paginator(call_lists.tallies(request.user), PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"page": page, "storms": call_lists.titled(page)}
    return render(request, "claims/storms.html", context)


@allow(*FIELD_STAFF)
def storm_page(request: Request, pk: int) -> HttpResponseBase:
    storm = _storm(pk)
    user = request.user
    if storm.pk != pk:
        return redirect(storm)
    exposures = _exposures(user, storm)
    if request.GET.get("export") == "csv":
        return download(_as_rows(exposures), f"storm-{pk}", "csv")

    page = Paginator(call_lists.call_list(exposures), PAGE_SIZE).get_page(request.GET.get("page"))
    call_lists.add_what_was_tried(list(page))
    sightings = sightings_of(storm)
    kinds = {each.kind for each in exposures} or {each.record.kind for each in sightings}
    began = min((each.first_at for each in exposures), default=storm.began_at)
    whose = "your" if user.is_adjuster else "your team's"
    headline = None
    if exposures:
        headline = call_lists.headline(exposures, whose=whose)
    by_adjuster = _by_adjuster(exposures) if user.is_supervisor else []
    context = {
        "storm": storm,
        "title": call_lists.title(kinds, began),
        "headline": headline,
        "page": page,
        "totals": _totals(exposures),
        "by_adjuster": by_adjuster,
        "states": call_lists.STATES,
        "miles": WeatherSettings.current().miles,
        "publishers": _publishers(storm),
        "is_all_drawn": len(exposures) <= MOST_DOTS,
        "map": {**map_settings(request.office), **_drawn(sightings, exposures)},
    }
    if user.is_supervisor and sharing.to_share(storm, user).exists():
        context["share_form"] = ShareForm(workloads(user))
    return allowing_tiles(render(request, "claims/storm.html", context), request.office)


def _totals(exposures: list[Any]) -> dict[str, Any]:
    states = Counter(map(call_lists.state_of, exposures))
    return {
        "units": len(exposures),
        "acres": total(each.acres for each in exposures),
        "liability": total(each.liability for each in exposures if each.liability),
        "unpriced": len([each for each in exposures if each.liability is None]),
        "unreached": states[call_lists.NOT_REACHED],
        "states": [(*state, states[state]) for state in call_lists.STATES],
    }


def _by_adjuster(exposures: list[Any]) -> list[tuple[str, dict[str, Any]]]:
    groups = defaultdict(list)
    for each in exposures:
        groups[each.unit.adjuster].append(each)
    rows = [(str(adjuster or "No adjuster"), _totals(own)) for adjuster, own in groups.items()]
    return sorted(rows, key=lambda row: (-row[1]["unreached"], row[0]))


def _publishers(storm: Storm) -> list[str]:
    ids = set(storm.stormreports.values_list("file", flat=True).distinct())
    for messages in storm.stormwarnings.values_list("messages", flat=True):
        ids.update(each["file"] for each in messages.values())
    return sorted(set(WeatherFile.objects.filter(pk__in=ids).values_list("publisher", flat=True)))


def _drawn(sightings: list[Sighting], exposures: list[Any]) -> dict[str, Any]:
    """The units that have not been reached are the last to be left off a crowded map."""
    by_urgency = sorted(
        exposures, key=lambda each: call_lists.STATES.index(call_lists.state_of(each))
    )
    counties = {each.unit.policy.county for each in exposures}
    areas = filter(None, (places.area_of(places.fips_of(county)) for county in counties))
    return {
        "counties": [{"name": each.name, "geometry": as_geojson(each.shape)} for each in areas],
        "records": [_record(each) for each in sightings if each.shape or not each.warning],
        "units": list(filter(None, map(_dot, reversed(by_urgency[:MOST_DOTS])))),
    }


def _record(sighting: Sighting) -> dict[str, Any]:
    what = wording.weather(sighting.record.kind, sighting.record.size, sighting.warning)
    name = f"{wording.sentence_case(what)}, {shown_time(timezone.localtime(sighting.at))}"
    if sighting.shape:
        return {"name": name, "geometry": as_geojson(sighting.shape)}
    assert sighting.bounds
    longitude, latitude = sighting.bounds[:2]
    return {"name": name, "at": [latitude, longitude], "letter": sighting.record.kind[0].upper()}


def _dot(exposure: Any) -> dict[str, Any] | None:
    point = sharing.point_of(exposure)
    if not point:
        return None
    tone, words = call_lists.state_of(exposure)
    unit = exposure.unit
    name = f"{unit.policy.policyholder}, unit {unit.number}: {words.lower()}"
    if exposure.latitude is None:
        name += ". It has no boundary, and is drawn in the middle of its county"
    return {"at": point, "tone": tone, "name": name}


def _as_rows(exposures: list[Any]) -> Iterator[list[Any]]:
    about = ["Policyholder", "Phone", "Policy", "County", "Unit", "Fields", "Acres", "Liability"]
    yield [*about, "Weather", "When", "Adjuster", "State"]
    for call in call_lists.call_list(exposures):
        policy = call.policy
        for each in call.exposures:
            yield [
                policy.policyholder.name,
                policy.policyholder.phone,
                policy.number,
                str(policy.county),
                each.unit.number,
                ", ".join(each.fields),
                each.acres,
                each.liability,
                wording.briefly(each),
                each.occurred_at.astimezone(policy.county.zone),
                str(each.unit.adjuster or ""),
                call.state[1],
            ]


def _of_a_policy(request: Request, storm: Storm, policy_id: int) -> list[Exposure]:
    if request.method == "POST":
        lock_policy(policy_id)
    exposures = _exposures(request.user, storm, unit__policy=policy_id)
    if not exposures:
        raise Http404("None of your units of this policy is near the storm.")
    return exposures


@allow(*FIELD_STAFF)
def record_call(request: Request, pk: int, policy_id: int) -> HttpResponse:
    storm = _storm(pk)
    exposures = _of_a_policy(request, storm, policy_id)
    policy = exposures[0].unit.policy

    def save(form: CallForm) -> None:
        units = [each.unit for each in exposures if each.unit_id in form.cleaned_data["units"]]
        result = StormCall.Result(form.cleaned_data["result"])
        calls.record_call(units, result, by=request.user)
        form.reply["done"] = f"{policy.policyholder}: {result.label.lower()}."

    back = reverse("home") if "from-today" in request.GET else storm
    return form_page(
        request,
        CallForm(exposures, **posted(request)),
        save,
        title="Record a call after the storm",
        lead="It is no notice, and the insured may still give one.",
        subject=policy,
        back=back,
    )


@allow(*FIELD_STAFF)
def take_back_call(request: Request, pk: int, policy_id: int) -> HttpResponse:
    storm = _storm(pk)
    exposures = _of_a_policy(request, storm, policy_id)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: calls.take_back_calls(exposures),
        title="Take back “called, no damage”",
        lead="The policyholder goes back on the list to call.",
        subject=exposures[0].unit.policy,
        back=storm,
        button="Take it back",
    )


@allow(Role.SUPERVISOR)
def share(request: Request, pk: int) -> HttpResponse:
    storm = _storm(pk)

    def save(form: ShareForm) -> None:
        shared = sharing.share(storm, form.chosen(), by=request.user)
        for adjuster, count in shared.policyholders.items():
            form.tell(f"{adjuster} has {plural(count, 'policyholder')} to call.")
        if shared.left:
            left = plural(shared.left, "policyholder")
            form.tell(f"{left} could not be given out, because of conflicts of interest.")

    return form_page(
        request,
        ShareForm(workloads(request.user), **posted(request)),
        save,
        title="Share the calls",
        lead="The units that have not been reached are reassigned, neighbors together.",
        back=storm,
        button="Share the calls",
    )
