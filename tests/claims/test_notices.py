from datetime import UTC, date, datetime, timedelta

import pytest
from django.urls import reverse

from claims.models import Claim, Notice, Reminder
from policies.models import ClosingDay, Role
from policies.office.settings import add_entry
from tests.office import pdf_words, words
from tests.pages import attempt, filled, here, refusal, send

HAIL = {"cause": "21", "discovered_on": "2026-08-04", "discovered_time": "09:30"}


@pytest.fixture
def unit(office):
    return office.unit(adjuster=None)


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


def form_of(unit):
    return reverse("notice-new", args=[unit.policy_id])


def test_filing_opens_the_claim_assigns_the_unit_and_lists_the_duties(office, adjuster, unit):
    page = send(adjuster, form_of(unit), **HAIL)
    unit.refresh_from_db()
    assert (unit.adjuster, unit.claims.get().kind) == (office.adjuster, "indemnity")
    assert "Timely under §12(b): notice of damage was due Aug 7, 2026, 9:30 am EDT" in words(page)
    receipt = pdf_words(adjuster.get(f"{here(page)}receipt.pdf").content)
    assert "Written confirmation Aug 20, 2026" in receipt  # 15 days after the call of August 5
    assert "Signed claim Dec 14, 2026" in receipt  # 60 days after October 15
    assert "written consent" in receipt


@pytest.mark.parametrize(("time", "verdict"), [("12:00", "Timely"), ("11:59", "Late")])
def test_the_72nd_hour_is_timely_and_a_later_notice_is_still_filed(adjuster, unit, time, verdict):
    page = send(
        adjuster, form_of(unit), cause="21", discovered_on="2026-08-02", discovered_time=time
    )
    assert f"{verdict} under §12(b)" in words(page)
    assert Notice.objects.get().received_at == datetime(2026, 8, 5, 16, tzinfo=UTC)


def test_receipt_and_not_typing_decides_timeliness(adjuster, unit):
    page = send(
        adjuster, form_of(unit), cause="21", discovered_on="7/20/26", received_at="2026-07-22T08:00"
    )
    assert "Timely under" in words(page)


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"discovered_on": "2026-08-06"}, "discovered_on", "future"),
        ({"discovered_on": "2026-08-05", "discovered_time": "13:00"}, "discovered_time", "future"),
        ({"received_at": "2026-08-05T12:10"}, "received_at", "future"),
        ({"received_at": "2026-08-04T09:29"}, "received_at", "before the discovery"),
        ({"occurred_on": "2026-08-05"}, "occurred_on", "after it was discovered"),
        ({"discovered_on": ""}, "discovered_on", "needed"),
        ({"cause": ""}, "cause", "Choose the cause"),
        ({"acres": "-4"}, "acres", "negative"),
        ({"second_cause": "11"}, "second_percent", "how much"),
    ],
)
def test_an_impossible_notice_is_an_error_beside_its_field(adjuster, unit, typed, field, cause):
    assert cause in refusal(adjuster, form_of(unit), **{**HAIL, **typed})[field]
    assert not Notice.objects.exists()


def test_one_filing_covers_several_units(office, adjuster, unit):
    second = office.unit(policy=unit.policy)
    third = office.unit(policy=unit.policy)
    send(
        adjuster,
        form_of(unit),
        units=[unit.pk, third.pk],
        second_cause="61",
        second_percent="30",
        **HAIL,
    )
    assert {claim.unit for claim in Claim.objects.all()} == {unit, third}
    assert not second.notices.exists()
    assert dict(third.causes.values_list("code", "percent")) == {"21": 70, "61": 30}


def test_a_double_click_files_once(adjuster, unit):
    data = filled(adjuster.get(form_of(unit)), **HAIL)
    first = adjuster.post(form_of(unit), data)
    second = adjuster.post(form_of(unit), data)
    assert first.url == second.url
    assert Notice.objects.count() == 1


def test_a_likely_duplicate_is_filed_only_once_it_is_called_separate(adjuster, unit):
    send(adjuster, form_of(unit), **HAIL)
    warned = attempt(adjuster, form_of(unit), **HAIL)
    assert "already has a notice of this kind, for damage discovered Aug 4, 2026" in words(warned)
    assert adjuster.post(form_of(unit), filled(warned, is_separate="on")).status_code == 302
    assert Notice.objects.count() == 2


def test_the_preview_shows_the_deadline_and_stores_nothing(adjuster, unit):
    typed = filled(adjuster.get(form_of(unit)), harvest_start="2026-08-19", **HAIL)
    preview = words(adjuster.get(reverse("notice-preview", args=[unit.policy_id]), typed))
    assert "Late under §12(c)(1): immediate notice of damage is due Aug 5, 2026, 9:30 am" in preview
    unit.refresh_from_db()
    assert (Notice.objects.count(), unit.season) == (0, {})


def test_a_draft_starts_the_clock_and_can_be_completed(office, adjuster, unit):
    page = send(adjuster, form_of(unit), draft="1", **{**HAIL, "cause": ""})
    assert office.deadlines(unit)["damage_notice"].state == "open"
    assert not Claim.objects.exists()
    assert "Drafts to complete" in words(adjuster.get("/"))
    send(adjuster, f"{here(page)}edit/", cause="21")
    assert office.deadlines(unit)["damage_notice"].state == "met"
    assert Claim.objects.count() == 1


def test_discarding_a_draft_ends_its_deadline(office, adjuster, unit):
    page = send(adjuster, form_of(unit), draft="1", **HAIL)
    send(adjuster, f"{here(page)}discard/")
    deadline = office.deadlines(unit)["damage_notice"]
    assert (deadline.state, deadline.needs_attention, deadline.next_action_at) == (
        "void",
        False,
        None,
    )


def test_correcting_a_mistyped_discovery_makes_the_notice_timely(office, adjuster, unit):
    page = send(adjuster, form_of(unit), cause="21", discovered_on="2026-07-04")
    assert "Timely under" in words(send(adjuster, f"{here(page)}edit/", discovered_on="2026-08-04"))
    assert list(unit.causes.values_list("discovered_on", "percent")) == [(date(2026, 8, 4), 100)]
    history = words(adjuster.get(reverse("unit-history", args=[unit.pk])))
    assert "discovered on: Jul 4, 2026 → Aug 4, 2026" in history


def test_an_oral_notice_is_confirmed_in_writing(office, adjuster, unit):
    page = send(adjuster, form_of(unit), **HAIL)
    assert office.deadlines(unit)["written_confirmation"].state == "open"
    send(adjuster, f"{here(page)}confirm/")
    assert office.deadlines(unit)["written_confirmation"].state == "met"


def test_a_notice_counted_in_days_is_not_given_until_it_is_written(office, adjuster):
    unit = office.unit("forage")
    page = send(adjuster, form_of(unit), kind="grazing", grazing_start="2026-08-20")
    assert "counts only once it is in writing" in words(page)
    assert office.deadlines(unit)["grazing_notice"].state == "open"
    send(adjuster, f"{here(page)}confirm/")
    assert office.deadlines(unit)["grazing_notice"].state == "met"


@pytest.mark.parametrize(
    ("crop", "typed", "verdict"),
    [
        (
            "cabbage",
            {
                "kind": "direct_marketing",
                "direct_sale_start": "2026-09-10",
                "harvest_start": "2026-09-01",
            },
            "Timely under §12(c)(2)",
        ),
        (
            "cabbage",
            {"kind": "no_harvest", "harvest_should_start": "2026-08-19"},
            "Late under §12(c)(3)",
        ),
        ("cabbage", {"kind": "other_use", "harvest_start": "2026-08-20"}, "Timely under §12(c)(3)"),
        ("cabbage", {"kind": "replant"}, "sets no deadline"),
        ("cabbage", {"kind": "consent"}, "sets no deadline"),
        (
            "sweet_corn",
            {"kind": "discontinued", "harvest_discontinued": "2026-08-03T18:00"},
            "Timely under §13(a)",
        ),
        ("canola", {"kind": "prevented", "cause": "31"}, "Late under BP 14(b)(3)"),
        (
            "canola",
            {
                "kind": "prevented",
                "cause": "31",
                "prevented_decided": "2026-06-20T10:00",
                "received_at": "2026-06-23T10:00",
            },
            "Timely under BP 14(b)(3)",
        ),
        (
            "forage",
            {"kind": "no_harvest", "harvest_should_start": "2026-08-02"},
            "Timely under §9(a)",
        ),
        ("forage", {"kind": "grazing", "grazing_start": "2026-08-09"}, "Late under §9(d)"),
        ("forage", {"kind": "pre_harvest", "harvest_start": "2026-08-20"}, "Timely under §9(c)"),
        ("els_cotton", {"kind": "replant_upland"}, "sets no deadline"),
    ],
)
def test_each_kind_of_notice_is_judged_under_its_clause(office, adjuster, crop, typed, verdict):
    unit = office.unit(crop)
    office.notice(unit, discovered=date(2026, 6, 1), received_at=datetime(2026, 6, 2, tzinfo=UTC))
    assert verdict in words(send(adjuster, form_of(unit), method="writing", **typed))


def test_only_revenue_plans_have_a_notice_of_revenue_loss(office, adjuster):
    office.terms("canola", harvest_price="0.15", harvest_price_released="2026-08-01")
    assert "Revenue loss" not in adjuster.get(form_of(office.unit("canola"))).text
    unit = office.unit(policy=office.policy("canola", plan="RP"))
    page = send(adjuster, form_of(unit), kind="revenue", method="writing")
    assert "Timely under BP 14(b)(2): notice of revenue loss was due Sep 15, 2026" in words(page)
    office.harvest(unit, 100_000)
    assert office.due(unit) == 5000  # 100,000 lb x ($0.20 - $0.15)


def test_a_closing_day_moves_the_last_timely_moment(office, adjuster, unit):
    send(adjuster, form_of(unit), cause="21", discovered_on="2026-08-01")
    assert office.deadlines(unit)["damage_notice"].state == "late"
    add_entry(ClosingDay(date=date(2026, 8, 4), reason="Flooded"))
    assert office.deadlines(unit)["damage_notice"].state == "met"


def test_anyone_may_take_a_notice_and_the_units_adjuster_is_told(office):
    unit = office.unit()
    other = office.client(office.user("other", Role.ADJUSTER))
    assert "Timely" in words(send(other, form_of(unit), **HAIL))
    assert Reminder.objects.get().user == office.adjuster
    assert other.get(unit.get_absolute_url()).status_code == 403


def test_a_second_loss_may_be_apportioned(office, adjuster, clock):
    unit = office.unit()
    office.notice(unit)
    clock.shift(timedelta(days=10))
    office.notice(unit, causes={"11": 100})
    office.harvest(unit, 100)
    assert office.due(unit) == 199_500
    url = reverse("causes", args=[unit.pk])
    assert "add up to 130%" in refusal(adjuster, url, percent1="30")["__all__"]
    send(adjuster, url, percent0="70", percent1="30")
    assert [each["percent"] for each in office.reckoning(unit).case["causes"]] == [70, 30]
