"""Weather records on a claim."""

import hashlib
import io
import zipfile
from datetime import date

import pytest
from django.core.management import call_command
from django.urls import reverse

from claims import lifecycle
from claims.models import Approval
from policies.book import underwriting
from tests.office import pdf_words, words
from tests.pages import filled, refusal, send
from tests.weather import ORLEANS, alert, alerts, daily, drought, report

HAIL = daily(hail=[report(says="<b>Golf balls</b> #let x = 1")])
PREVENTED = {"kind": "prevented"}
WET = (100, 0, 0, 0, 0, 0)
DRY = (0, 40, 60, 0, 0, 0)
DRIER = (0, 0, 25.5, 74.5, 0, 0)
CREDIT = "National Drought Mitigation Center at the University of Nebraska-Lincoln, USDA, NOAA and"


def offered(client, claim):
    page = client.get(reverse("claim-weather", args=[claim.pk]))
    return {exhibit["words"]: exhibit["key"] for exhibit, _ in page.context["rows"]}


def attach_all(client, claim, **typed):
    keys = list(offered(client, claim).values())
    return send(client, reverse("claim-weather", args=[claim.pk]), records=keys, **typed)


@pytest.fixture
def hailed(office, mapped):
    unit = mapped()
    office.notice(unit, occurred_on=date(2026, 8, 4))
    office.harvest(unit, 30000)
    return unit.claims.get()


def test_a_claim_lists_the_records_near_its_fields_in_the_period_of_its_cause(office, hailed, load):
    beyond = [report(size=100, south=-8), report(size=200, south=8, county="Genesee,NY")]
    load(daily(hail=[*beyond, report()], wind=[report(size=70, south=1)]))
    load(daily(hail=[report(size=300)]), "260801_rpts.csv")
    load(alerts(alert("FF.W.0001", begins="08-04T18:00", ends="08-04T21:00")))
    client = office.client(office.adjuster)
    assert list(offered(client, hailed)) == [
        "1.75-inch hail was reported 3 miles from field A",
        "1-inch hail was reported 8 miles from field A",
        "70 mph wind was reported less than a mile from field A",
        "A flash flood warning covered Orleans County, NY, until Aug 4, 2026, 9:00 pm EDT",
    ]
    for address in (hailed.get_absolute_url(), reverse("claim-weather", args=[hailed.pk])):
        assert words(client.get(address)).count("reported 3 miles from field A") == 1


def test_with_no_record_a_claim_is_paid_all_the_same_and_nobody_is_warned(office, hailed):
    office.submit(hailed.unit)
    page = office.client(office.supervisor).get(hailed.get_absolute_url())
    assert "That does not count against the claim" in words(page)
    assert not [check for check in page.context["checks"] if "weather" in check.text.lower()]
    assert office.approve(hailed.unit).approved == 50_000
    assert "Weather" not in pdf_words(Approval.objects.get().pdf)


def test_what_is_attached_is_frozen_with_its_source_and_checksum(office, hailed, load):
    weeks = {"first": date(2026, 7, 21), "fips": ORLEANS}
    load(HAIL)
    load(drought(DRY, DRIER, **weeks), "drought.csv")
    client = office.client(office.adjuster)
    attach_all(client, hailed)
    office.submit(hailed.unit)
    load(drought(WET, WET, **weeks), "corrected.csv")
    address = reverse("claim-weather", args=[hailed.pk])
    assert refusal(client, address, records=[])
    assert office.approve(hailed.unit).approved == 50_000

    lifecycle.reopen(hailed, reason="A ticket was missed")
    send(client, address, records=[])
    assert not hailed.weather.exists()
    checksum = hashlib.sha256(HAIL.encode()).hexdigest()
    page = words(client.get(reverse("report", args=[hailed.pk, 1])))
    for text in (page, pdf_words(Approval.objects.get().pdf)):
        assert "1.75-inch hail was reported 3 miles from field A" in text
        assert "<b>Golf balls</b> #let x = 1" in text
        assert "on Jul 28, 2026, 74.5% was D2 severe" in text
        assert "NOAA's Storm Prediction Center. From 260804_rpts_filtered.csv" in text
        assert checksum in text.replace("\u200b", "").replace(" ", "")
        assert CREDIT in text
    archive = client.get(reverse("claim-file", args=[hailed.pk])).getvalue()
    assert (
        zipfile.ZipFile(io.BytesIO(archive)).read(f"version-1/weather/{checksum}") == HAIL.encode()
    )
    call_command("verify_settlements")


def test_a_record_that_changed_while_it_was_read_is_not_attached_unseen(office, hailed, load):
    weeks = {"first": date(2026, 7, 21), "fips": ORLEANS}
    load(drought(DRY, **weeks))
    client = office.client(office.adjuster)
    address = reverse("claim-weather", args=[hailed.pk])
    form = filled(client.get(address), records=list(offered(client, hailed).values()))
    load(drought(DRY, WET, **weeks))
    assert "The records have changed" in words(client.post(address, form))
    assert not hailed.weather.exists()


def test_what_was_attached_stays_when_units_are_combined(office, mapped, load):
    optional = {"structure": "optional", "divided_by": "land"}
    lead = mapped(**optional)
    other = mapped(policy=lead.policy, **optional)
    for unit in (lead, other):
        office.notice(unit, occurred_on=date(2026, 8, 4))
        office.harvest(unit, 30000)
    load(HAIL)
    attach_all(office.client(office.adjuster), other.claims.get())
    underwriting.combine_units(lead=lead, others=[other])
    (exhibit,) = office.submit(lead).weather
    assert exhibit["words"].startswith("1.75-inch hail")


class TestAsTheProofOfADrought:
    @pytest.fixture
    def parched(self, farm, office):
        def make(began="2026-04-20", **line):
            policy = office.policy("canola", elections={"eligible_acres": "1000"})
            desk = farm("canola", {"prevented": True, **line}, policy=policy)
            desk.on("06-01").notice("Drought", **PREVENTED, occurred_on=began)
            desk.find(second_crop="none")
            desk.answer("bars", "none", **PREVENTED)
            return desk

        return make

    def test_it_answers_the_question_until_it_is_taken_off(self, parched, load):
        desk = parched()
        load(drought(WET, *[DRY] * 6, DRIER))
        claim = desk.claim(**PREVENTED)
        line = desk.unit.lines.get()
        attach_all(desk.client, claim)
        assert "proof" in desk.questions(**PREVENTED)
        attach_all(desk.client, claim, proves=[line.pk])
        assert "proof" not in desk.questions(**PREVENTED)

        address = desk.url("claim-weather", **PREVENTED)
        assert "proves" in refusal(desk.client, address, records=[])
        send(desk.client, address, records=[], proves=[])
        assert "proof" in desk.questions(**PREVENTED)

        attach_all(desk.client, claim, proves=[line.pk])
        assert desk.settle(**PREVENTED) == 100 * 120
        assert (
            "the proof is the attached record of Apr 7, 2026 to May 26, 2026. Some of Cavalier "
            "County, ND was in drought on 7 of 8 weekly maps" in desk.report(**PREVENTED)
        )

    def test_a_map_that_shows_no_dryness_at_planting_proves_nothing_either_way(self, parched, load):
        desk = parched()
        load(drought(DRY, *[WET] * 7))
        keys = list(offered(desk.client, desk.claim(**PREVENTED)).values())
        address = desk.url("claim-weather", **PREVENTED)
        line = desk.unit.lines.get()
        errors = refusal(desk.client, address, records=keys, proves=[line.pk])
        assert "does not count against the claim" in errors["proves"]
        assert desk.due(**PREVENTED) == 100 * 120

    def test_a_drought_that_began_over_a_year_before_is_charted_up_to_planting(self, parched, load):
        desk = parched(began="2025-05-01")
        load(drought(*[DRY] * 60, first=date(2025, 4, 8)))
        attach_all(desk.client, desk.claim(**PREVENTED), proves=[desk.unit.lines.get().pk])
        assert "Apr 8, 2025 to May 26, 2026" in desk.unit.lines.get().answers["proof"]

    def test_it_is_not_offered_for_irrigated_land(self, parched, office, load):
        desk = parched(row=office.terms("canola", practice_code="002"))
        load(drought(*[DRY] * 8))
        page = desk.client.get(desk.url("claim-weather", **PREVENTED))
        assert "was in drought" in words(page)
        assert "proves" not in page.context["form"].fields
