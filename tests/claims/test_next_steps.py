"""What Today tells an adjuster to do next, and what it leaves out."""

from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from claims import agenda, notices, review
from claims.upkeep import next_steps
from claims.upkeep.refresh import current_dossier
from policies import provisions
from tests.office import words


def claim_of(unit, kind="indemnity"):
    claims = current_dossier(unit.policy_id).claims[unit.pk]
    return next(each for each in claims if each.kind == kind)


def sign(client, unit):
    page = reverse("sign", args=[unit.pk])
    shown = client.get(page).context["digest"]
    return client.post(page, {"signer": "The insured", "on_paper": "on", "shown": shown})


def test_a_growing_crop_is_called_about_inspected_and_then_left_to_its_harvest(office):
    unit = office.unit()
    office.notice(unit)
    client = office.client(office.adjuster)
    assert claim_of(unit).next_step == next_steps.CALL

    notices.record_first_contact(unit, timezone.now())
    assert claim_of(unit).next_step == next_steps.INSPECT

    visit = {"kind": "preliminary", "inspected_on": "2026-08-05"}
    client.post(reverse("inspection-new", args=[unit.pk]), visit)
    assert claim_of(unit).next_step == next_steps.AWAIT_HARVEST
    assert reverse("production-new", args=[unit.pk]) in client.get("/").text

    office.harvest(unit, 30000)
    assert claim_of(unit).next_step == next_steps.READY


@pytest.mark.parametrize(
    ("event", "advice"),
    [
        (None, "Record its harvest, or appraise it if it will not be harvested."),
        ("harvested", "It was harvested, so record what it gave."),
        ("destroyed", "If nothing was left, record an appraisal of 0."),
    ],
)
def test_an_appraisal_of_nothing_is_advised_only_where_the_crop_is_gone(office, event, advice):
    unit = office.unit()
    office.notice(unit)
    client = office.client(office.adjuster)
    line = office.field(unit).pk
    if event:
        happened = {"kind": event, "line": line, "on": "2026-08-05"}
        client.post(reverse("event-new", args=[unit.pk]), happened)
    page = client.get(reverse("claim-finish", args=[claim_of(unit).pk]))
    assert f"Field A has no production record and no appraisal. {advice}" in words(page)
    assert f"{reverse('production-new', args=[unit.pk])}?line={line}" in page.text


def test_a_replanting_goes_by_appraisal_consent_and_findings(office):
    unit = office.unit("sweet_corn")
    office.notice(unit, intention="replant")
    notices.record_first_contact(unit, timezone.now())
    assert claim_of(unit, "replant").next_step == next_steps.APPRAISE_STAND

    office.appraise(unit, 20, inspection="replanting")
    assert claim_of(unit, "replant").next_step == next_steps.GIVE_CONSENT

    consent = {"line": office.field(unit).pk, "action": "replant", "given_on": "2026-08-05"}
    office.client(office.adjuster).post(reverse("consent-new", args=[unit.pk]), consent)
    assert claim_of(unit, "replant").next_step == next_steps.AWAIT_REPLANTING
    assert claim_of(unit).next_step == next_steps.AWAIT_HARVEST


def test_the_stage_of_corn_torn_out_unappraised_is_asked_in_place(office):
    unit = office.unit("sweet_corn")
    office.notice(unit)
    happened = {"kind": "torn_out", "line": office.field(unit).pk, "on": "2026-08-05"}
    client = office.client(office.adjuster)
    client.post(reverse("event-new", args=[unit.pk]), happened)
    page = words(client.get(reverse("claim-finish", args=[claim_of(unit).pk])))
    assert "What stage had field A reached" in page
    assert "Missing from the file" not in page


def test_a_returned_claim_says_why_wherever_it_is_worked(office):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000)
    claim = office.submit(unit).claim
    review.send_back(claim, version=1, by=office.supervisor, reason="A load is missing.")
    client = office.client(office.adjuster)
    for page in ("/", unit.get_absolute_url(), reverse("claim-finish", args=[claim.pk])):
        assert "Returned: A load is missing." in words(client.get(page))


def test_the_signature_leads_to_submission_and_dates_the_claim(office, clock):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000)
    finish = reverse("claim-finish", args=[claim_of(unit).pk])
    client = office.client(office.adjuster)
    assert sign(client, unit).url == finish

    clock.move_to("2026-08-07T16:00Z")
    form = office.client(office.adjuster).get(finish).context["submit_form"]
    assert form["signed_on"].value() == date(2026, 8, 5)
    apart = reverse("claim-submit", args=[unit.claims.get().pk])
    form = office.client(office.adjuster).get(apart).context["form"]
    assert form["signed_on"].value() == date(2026, 8, 5)


def test_a_signature_from_before_the_notice_does_not_date_the_claim(office, clock):
    unit = office.unit()
    office.harvest(unit, 30000)
    sign(office.client(office.adjuster), unit)
    clock.move_to("2026-08-06T16:00Z")
    office.notice(unit)
    clock.move_to("2026-08-07T16:00Z")
    finish = reverse("claim-finish", args=[claim_of(unit).pk])
    form = office.client(office.adjuster).get(finish).context["submit_form"]
    assert form["signed_on"].value() == date(2026, 8, 7)


def test_today_leaves_out_payments_and_ends_of_insurance(office, clock):
    paid = office.unit()
    office.notice(paid)
    office.harvest(paid, 30000)
    office.submit(paid)
    office.approve(paid)
    quiet = office.unit()
    ends = next(
        each
        for each in current_dossier(quiet.policy_id).deadlines[quiet.pk]
        if each.duty == "insurance_ends"
    )
    assert paid.deadlines.filter(key__startswith="payment", needs_attention=True).exists()
    for moment in (timezone.now(), ends.due - agenda.SOON):
        clock.move_to(moment)
        lists = agenda.lists_for(office.adjuster)
        titles = {str(row) for each in lists.values() for row in each["rows"]}
        assert not titles & {"Payment", "End of insurance"}


@pytest.mark.parametrize(
    ("event", "title"),
    [
        ("harvest_discontinued", "Notice that harvest has ended"),
        ("harvest_should_start", "Notice of unharvested acreage"),
        ("calendar_end", "Notice at the end of insurance"),
    ],
)
def test_sweet_corns_72_hours_are_named_for_what_started_them(event, title):
    case = {
        "crop": "sweet_corn",
        "crop_year": 2026,
        "time_zone": "America/New_York",
        "events": {"intends_to_claim": True, event: "2026-08-10"},
    }
    duties = {each.duty.name: each for each in provisions.deadlines(case).deadlines}
    notice = duties["harvest_end_notice"]
    assert (notice.duty.title, notice.due.date()) == (title, date(2026, 8, 13))
