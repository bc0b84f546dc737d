"""The server's side of a visit made with no signal."""

from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from appraisals.models import Evidence, Finding
from claims import carrying
from claims.models import Reminder, UnmatchedNotice
from claims.upkeep.sweep import sweep
from policies.models import FilePiece, Role, Unit
from policies.tasks import clear_expired
from policies.templatetags.windrow import dialled
from tests.appraisals.test_evidence import photograph
from tests.office import words
from tests.pages import filled, here, refusal, send

BY_ITSELF = {"X-Windrow-Outbox": "background"}


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


@pytest.fixture
def unit(office):
    return office.unit()


def findings_page(office, unit):
    return reverse("finding", args=[unit.pk, office.field(unit).pk])


def test_findings_made_on_an_old_page_leave_a_later_event_alone(office, adjuster, unit):
    address = findings_page(office, unit)
    typed = filled(adjuster.get(address), acres="95")
    send(adjuster, reverse("event-new", args=[unit.pk]), kind="Harvest finished", on="2026-08-04")
    answer = adjuster.post(address, typed, headers=BY_ITSELF).json()
    assert "Harvest" in answer["notes"][0]
    assert (Finding.objects.get().acres, unit.field_events.get().on) == (95, date(2026, 8, 4))


def test_an_inspection_from_an_old_page_keeps_its_day_and_later_acres(
    office, clock, adjuster, unit
):
    address = reverse("inspection-new", args=[unit.pk])
    typed = filled(adjuster.get(address), narrative="Hail.")
    clock.shift(timedelta(days=2))
    office.find(unit, acres=95)
    adjuster.post(address, typed, headers=BY_ITSELF)
    assert Finding.objects.get().acres == 95
    assert unit.inspections.get().inspected_on == date(2026, 8, 5)


def test_a_conflict_shows_both_and_a_second_save_replaces(office, adjuster, unit):
    address = findings_page(office, unit)
    typed = filled(adjuster.get(address), acres="95")
    office.find(unit, acres=90, share="0.5")
    page = adjuster.post(address, typed)
    assert "You entered 95. On file now: 90." in words(page)
    assert Finding.objects.get().acres == 90
    adjuster.post(address, filled(page))
    assert Finding.objects.values_list("acres", "share").get() == (95, 0.5)


def test_notes_after_an_appraisal_are_of_the_same_inspection(office, adjuster, unit):
    appraisal = office.appraise(unit, 10)
    send(adjuster, reverse("inspection-new", args=[unit.pk]), narrative="Hail.")
    assert unit.inspections.values_list("pk", "narrative").get() == (
        appraisal.inspection_id,
        "Hail.",
    )


def test_a_call_is_first_contact_only_for_notices_that_came_before_it(
    office, clock, adjuster, unit
):
    address = reverse("log-call", args=[unit.pk])
    assert "No notice has been filed" in refusal(adjuster, address)["__all__"]
    first = office.notice(unit)
    clock.shift(timedelta(hours=5))
    second = office.notice(unit)
    assert "Log the call" in words(adjuster.get("/"))
    send(adjuster, address, at="2026-08-05T13:00")
    contacts = dict(unit.notices.values_list("pk", "contacted_at"))
    assert contacts == {first.pk: datetime(2026, 8, 5, 17, tzinfo=UTC), second.pk: None}
    assert "it stands" in words(send(adjuster, address, at="2026-08-05T14:00"))


@pytest.mark.parametrize(
    ("phone", "number"),
    [
        ("(585) 555-0101", "5855550101"),
        ("+1 585.555.0101 ext. 12", "+15855550101,12"),
        ("585-555-0101 / 585-555-0102", "5855550101"),
        ("585-555-0101 585-555-0102", "5855550101"),
        ("cell 1-585-555-0101", "15855550101"),
        ("555-0101", "5550101"),
        ("ask at the elevator", ""),
    ],
)
def test_the_number_to_tap_is_the_first_in_the_text(phone, number):
    assert dialled(phone) == number


def test_today_and_the_unit_have_the_number_to_tap(office, adjuster, unit):
    holder = unit.policy.policyholder
    holder.phone = "(585) 555-0101"
    holder.save()
    office.notice(unit)
    for address in ("/", unit.get_absolute_url()):
        assert b'href="tel:5855550101"' in adjuster.get(address).content


def take(client, **typed):
    told = {"insured": "Test Farm", "place": "Cabbage", "cause": "Hail"}
    return send(client, reverse("unmatched-new"), **told, discovered_on="2026-08-04", **typed)


def test_an_unmatched_notice_is_on_the_devices_clock_and_is_filed_once(office, adjuster, unit):
    page = take(adjuster, received_at="2026-08-05T08:30", zone="America/Los_Angeles")
    assert "T-0001" in words(page)
    address = reverse("notice-new", args=[unit.policy_id])
    address += f"?unmatched={UnmatchedNotice.objects.get().pk}"
    send(adjuster, address)
    assert unit.notices.get().received_at == datetime(2026, 8, 5, 15, 30, tzinfo=UTC)
    assert "already been filed" in refusal(adjuster, address, is_separate="on")["__all__"]
    assert unit.notices.count() == 1
    assert "Test Farm Cabbage" not in words(adjuster.get("/"))


def test_an_unmatched_notice_is_reminded_of_each_day_until_it_is_closed(office, clock, adjuster):
    address = here(take(adjuster))
    assert "Test Farm Cabbage" in words(office.client(office.supervisor).get("/"))
    told = []
    for hours in (11, 1, 0.5, 24):
        clock.shift(timedelta(hours=hours))
        sweep()
        told.append(Reminder.objects.filter(page=address).count())
    assert told == [0, 2, 2, 4]
    send(adjuster, f"{address}close/", reason="Another company's")
    clock.shift(timedelta(days=1))
    sweep()
    assert Reminder.objects.count() == 4


def test_chosen_units_come_first_and_go_when_they_are_anothers(office, monkeypatch):
    monkeypatch.setattr(carrying, "PICKED_BY_WINDROW", 1)
    quiet, busy, newest = (office.unit() for _ in range(3))
    office.notice(busy)
    assert carrying.carried_units(office.adjuster) == [busy]
    carrying.choose(office.adjuster, quiet, is_carried=True)
    carrying.choose(office.adjuster, busy, is_carried=False)
    assert carrying.carried_units(office.adjuster) == [quiet, newest]
    Unit.objects.filter(pk=quiet.pk).update(adjuster=office.user("other", Role.ADJUSTER))
    assert carrying.carried_units(office.adjuster) == [newest]


def piece(client, unit, content, start, end, **more):
    about = {"token": "t", "name": "a.jpg", "size": len(content), "offset": start, **more}
    about["piece"] = SimpleUploadedFile("blob", content[start:end])
    return client.post(reverse("evidence-piece", args=[unit.pk]), about).json()


def test_pieces_are_taken_in_order_once_and_become_evidence_only_when_whole(adjuster, unit):
    content = photograph()
    assert piece(adjuster, unit, content, 0, 100) == {"received": 100}
    assert piece(adjuster, unit, content, 0, 100) == {"received": 100}
    assert piece(adjuster, unit, content, 200, 300) == {"received": 100}
    assert not Evidence.objects.exists()
    for _ in range(2):
        assert piece(adjuster, unit, content, 100, None) == {"received": len(content)}
    assert Evidence.objects.get().file.read() == content
    assert not FilePiece.objects.exists()


def test_a_file_over_the_limit_is_refused_at_its_first_piece(adjuster, unit):
    answer = piece(adjuster, unit, b"x", 0, 1, size=30 * 2**20)
    assert answer == {"refusal": "a.jpg is 30.0 MB. The limit is 20 MB."}


def test_pieces_that_are_never_finished_are_cleared(clock, adjuster, unit):
    piece(adjuster, unit, photograph(), 0, 100)
    for days, left in ((29, 1), (2, 0)):
        clock.shift(timedelta(days=days))
        clear_expired()
        assert FilePiece.objects.count() == left


def test_a_signature_is_dated_when_it_was_given(adjuster, unit):
    address = reverse("sign", args=[unit.pk])
    typed = filled(adjuster.get(address), on_paper="on")
    adjuster.post(address, typed, headers={**BY_ITSELF, "X-Windrow-Age": str(3 * 86400)})
    assert unit.signatures.get().signed_at == timezone.now() - timedelta(days=3)


def test_an_entry_that_release_1_sent_whole_is_known_without_its_files(adjuster, unit):
    address = reverse("evidence-new", args=[unit.pk])
    picture = photograph()
    typed = {"once": "abc", "caption": "Hail"}
    whole = {**typed, "uploads": SimpleUploadedFile("hail.jpg", picture)}
    adjuster.post(address, whole, headers=BY_ITSELF)
    again = adjuster.post(address, {**typed, "files_follow": len(picture)}, headers=BY_ITSELF)
    assert "files" not in again.json()
    assert Evidence.objects.count() == 1
