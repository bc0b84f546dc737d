"""Correcting a notice or discarding a draft changes only what it bears on."""

from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from tests.office import pdf_words, words
from tests.pages import filled, send


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


def url(route, notice):
    return reverse(route, args=[notice.filing])


@pytest.mark.parametrize("change", [{"remarks": "A typo."}, {"occurred_on": "2026-08-01"}])
def test_an_avoidable_cause_stays_uninsured(office, adjuster, change):
    unit = office.unit()
    notice = office.notice(unit, causes={"91": 100})
    office.harvest(unit, 20000)
    assert office.due(unit) == 100_000
    send(adjuster, reverse("causes", args=[unit.pk]), avoidable0="on")
    send(adjuster, url("notice-edit", notice), **change)
    assert office.due(unit) == 0


def test_apportioned_causes_keep_their_parts(office, adjuster):
    unit = office.unit()
    notice = office.notice(unit)
    send(adjuster, reverse("causes", args=[unit.pk]), percent0="70", code1="11")
    send(adjuster, url("notice-edit", notice), remarks="A typo.")
    assert dict(unit.causes.values_list("code", "percent")) == {"21": 70, "11": 30}


def test_a_withdrawn_claim_stays_withdrawn(office, adjuster):
    unit = office.unit()
    notice = office.notice(unit)
    send(adjuster, reverse("claim-withdraw", args=[unit.claims.get().pk]), reason="It recovered.")
    send(adjuster, url("notice-edit", notice), remarks="A typo.")
    assert unit.claims.get().state == "withdrawn"


def test_a_discarded_draft_takes_its_dates_with_it(office, adjuster):
    unit = office.unit("forage")
    office.season(unit, harvest_start=date(2026, 9, 20))
    for kind, name in (("grazing", "grazing_start"), ("pre_harvest", "harvest_start")):
        draft = office.notice(unit, kind, stated={name: date(2026, 8, 20)}, received_at=None)
        send(adjuster, url("notice-discard", draft))
    unit.refresh_from_db()
    assert unit.season == {"harvest_start": "2026-09-20"}
    assert office.deadlines(unit)["grazing_notice"].state == "void"


def test_a_discarded_draft_leaves_a_date_that_was_changed_since(office, adjuster):
    unit = office.unit("forage")
    grazing = {"grazing_start": date(2026, 8, 20)}
    draft = office.notice(unit, "grazing", stated=grazing, received_at=None)
    office.season(unit, grazing_start=date(2026, 9, 1))
    send(adjuster, url("notice-discard", draft))
    unit.refresh_from_db()
    assert unit.season == {"grazing_start": "2026-09-01"}


def test_a_receipt_keeps_the_date_that_was_given(office, adjuster):
    unit = office.unit("forage")
    notice = office.notice(unit, "grazing", stated={"grazing_start": date(2026, 8, 20)})
    office.season(unit, grazing_start=date(2026, 9, 1))
    send(adjuster, url("notice-edit", notice), remarks="A typo.")
    unit.refresh_from_db()
    assert unit.season == {"grazing_start": "2026-09-01"}
    assert "Aug 20, 2026" in pdf_words(adjuster.get(url("notice-pdf", notice)).content)


def test_a_mistyped_confirmation_can_be_put_right(office, adjuster):
    unit = office.unit()
    called = datetime(2026, 7, 1, 16, tzinfo=UTC)
    notice = office.notice(unit, discovered=called.date(), received_at=called, method="telephone")
    send(adjuster, url("notice-confirm", notice))
    assert office.deadlines(unit)["written_confirmation"].state == "late"
    assert "Correct the confirmation" in words(adjuster.get(notice.get_absolute_url()))
    send(adjuster, url("notice-confirm", notice), at="2026-07-10T09:00")
    assert office.deadlines(unit)["written_confirmation"].state == "met"
    assert filled(adjuster.get(url("notice-confirm", notice)))["at"] == "2026-07-10T09:00"


def test_an_unconfirmed_notice_of_prevented_planting_is_about_the_prevented_fields(
    office, adjuster
):
    unit = office.unit("canola", {}, {"prevented": True})
    called = datetime(2026, 6, 1, 16, tzinfo=UTC)
    office.notice(unit, "prevented", received_at=called, method="telephone")
    deadline = office.deadlines(unit)["written_confirmation"]
    page = adjuster.get(reverse("late-finding", args=[deadline.pk]))
    assert filled(page)["lines"] == [str(office.field(unit, "B").pk)]
    assert "loses its coverage" in words(page)


def test_a_discarded_draft_leaves_the_date_of_a_filed_notice(office, adjuster):
    unit = office.unit("forage")
    grazing = {"grazing_start": date(2026, 8, 6)}
    draft = office.notice(unit, "grazing", stated=grazing, received_at=None)
    office.notice(unit, "grazing", stated=grazing)
    send(adjuster, url("notice-discard", draft))
    assert office.deadlines(unit)["grazing_notice"].state == "late"
