"""The administrator's page of weather sources, and a claim's page of weather records."""

from typing import Any

from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import render

from claims.forms.weather import AttachForm, WeatherSettingsForm
from claims.models import DroughtWeek, Feed, StormReport, StormWarning, WeatherSettings
from claims.settling.exhibits import WHAT_RECORDS_PROVE, attached_to, drought_chart
from claims.upkeep.refresh import current_dossier
from claims.weather import attaching, fetching, watch
from policies.models import Role
from policies.office.access import FIELD_STAFF, Request, allow, may_work
from policies.web.forms import ConfirmForm
from policies.web.pages import form_page, posted

from .claims import find_claim


def _on_file(kind: str) -> dict[str, Any]:
    if kind == Feed.Kind.DROUGHT:
        return DroughtWeek.objects.aggregate(count=Count("pk"), latest=Max("map_date"))
    model = StormReport if kind == Feed.Kind.REPORTS else StormWarning
    return model.objects.aggregate(count=Count("pk"), latest=Max("occurred_at"))


@allow(Role.ADMINISTRATOR)
def sources(request: Request) -> HttpResponse:
    wanted = WeatherSettings.current()
    rows = [
        {
            "feed": feed,
            "address": wanted.address_of(feed),
            "status": fetching.status_of(feed, wanted),
            **_on_file(feed.kind),
        }
        for feed in fetching.feeds()
    ]
    return render(request, "claims/weather_sources.html", {"rows": rows, "settings": wanted})


@allow(Role.ADMINISTRATOR)
def edit_settings(request: Request) -> HttpResponse:
    return form_page(
        request,
        WeatherSettingsForm(instance=WeatherSettings.current(), **posted(request)),
        lambda form: watch.save_settings(form.instance),
        title="Weather settings",
        back="weather",
        done="The settings are saved.",
        edits=True,
    )


@allow(Role.ADMINISTRATOR)
def fetch_now(request: Request) -> HttpResponse:
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: fetching.fetch_soon(),
        title="Fetch weather records now",
        back="weather",
        button="Fetch now",
        done="A worker will fetch from each source that is on. Reload this page in a minute.",
    )


@allow(*FIELD_STAFF)
def claim_weather(request: Request, pk: int) -> HttpResponse:
    found = find_claim(request, pk, to_work=request.method == "POST")
    dossiers = current_dossier(found.unit.policy_id)
    claim = dossiers.claim(found)
    nearby = attaching.nearby_of(dossiers, claim)
    attached = attached_to(dossiers, claim)
    exhibits = list(attaching.offered(attached, nearby).values())
    provable = attaching.provable(nearby, claim)
    initial = {
        "records": [each["key"] for each in attached],
        "proves": [
            line.pk
            for line in provable
            if any(attaching.is_proved_by(line, each) for each in attached)
        ],
    }

    def save(form: AttachForm) -> None:
        proves = form.cleaned_data.get("proves", [])
        attaching.attach(claim, form.cleaned_data["records"], proves=proves, by=request.user)

    rows = []
    for exhibit in exhibits:
        chart = drought_chart(exhibit) if "weeks" in exhibit else None
        rows.append((exhibit, chart))
    return form_page(
        request,
        AttachForm(exhibits, provable, initial=initial, **posted(request)),
        save,
        title="Weather records",
        lead=WHAT_RECORDS_PROVE,
        subject=claim,
        back=claim,
        done="The claim has the records that you ticked.",
        template="claims/claim_weather.html",
        edits=True,
        claim=claim,
        nearby=nearby,
        rows=rows,
        may_attach=claim.is_being_worked and may_work(request.user, found.unit),
    )
