from datetime import UTC, date, datetime, timedelta

import pytest
from django.core import mail
from django.urls import reverse
from django.utils import timezone
from icalendar import Calendar

from claims import lifecycle
from claims.deadlines import mailing
from claims.models import Deadline, Event, Reminder
from claims.upkeep.refresh import refresh_changed
from claims.upkeep.sweep import has_failing_rows, sweep
from policies.models import Policyholder, Unit
from tests.office import words
from tests.pages import attempt, refusal, send


def walk(clock, unit, until):
    """Sweep at every moment at which there is anything to do, and list what was sent."""
    refresh_changed()
    last = Reminder.objects.order_by("pk").last()
    end = datetime.fromisoformat(f"{until}T00:00Z")
    while row := Deadline.objects.filter(next_action_at__lt=end).order_by("next_action_at").first():
        clock.move_to(max(row.next_action_at, timezone.now()))
        sweep()
    clock.move_to(end)
    sent = Reminder.objects.filter(pk__gt=last.pk if last else 0).order_by("created_at", "key")
    return [
        f"{each.created_at.astimezone(unit.policy.county.zone):%b %d} {each.user.username}: "
        + (each.subject.split(": ")[-1] if each.subject.startswith("Due") else each.subject)
        for each in sent
    ]


def to_adjuster(title, *days):
    return [f"{day} adjuster: {title}" for day in days]


def missed(title, day):
    return [f"{day} {name}: Missed: {title}" for name in ("supervisor", "adjuster")]


def reported_and_inspected(office, crop, **options):
    """Hail on August 5, reported and inspected that day. Insurance ends on October 15."""
    unit = office.unit(crop)
    office.notice(unit, **options)
    office.appraise(unit, 1)
    return unit


# The claim is due on December 14, 60 days after October 15, and is missed as that day ends.
CLAIM = to_adjuster("Signed claim", "Dec 07", "Dec 11", "Dec 13") + missed("Signed claim", "Dec 15")


def test_a_cabbage_season(office, clock):
    unit = reported_and_inspected(office, "cabbage", method="telephone")
    office.season(unit, harvest_should_start=date(2026, 9, 25))
    assert walk(clock, unit, "2027-03-01") == [
        *to_adjuster("Written confirmation", "Aug 13", "Aug 17", "Aug 19"),
        *missed("Written confirmation", "Aug 21"),
        *to_adjuster("Notice of no harvest or another use", "Sep 03", "Sep 07", "Sep 09"),
        *missed("Notice of no harvest or another use", "Sep 11"),
        *CLAIM,
    ]


def test_a_sweet_corn_season(office, clock):
    unit = reported_and_inspected(office, "sweet_corn")
    # 72 hours after October 15 is Sunday the 18th, so it is timely through Monday.
    assert walk(clock, unit, "2027-03-01") == [
        *to_adjuster("Notice at the end of insurance", "Oct 17"),
        *missed("Notice at the end of insurance", "Oct 20"),
        *CLAIM,
    ]


def test_a_canola_season_through_payment(office, clock):
    unit = reported_and_inspected(office, "canola")
    office.submit(unit)
    office.approve(unit)
    assert walk(clock, unit, "2027-03-01") == [
        *(f"{day} supervisor: Payment" for day in ("Aug 28", "Sep 01", "Sep 03")),
        *missed("Payment", "Sep 05"),
        "Sep 05 administrator: Enter the interest rate from Jul 1, 2026",
    ]


def test_a_forage_season(office, clock):
    unit = reported_and_inspected(office, "forage", stated={"harvest_start": date(2026, 9, 3)})
    assert walk(clock, unit, "2026-08-18") == to_adjuster(
        "Notice before harvest", "Aug 12", "Aug 16"
    )
    office.notice(unit, "pre_harvest")
    office.appraise(unit, 1)
    assert walk(clock, unit, "2027-03-01") == CLAIM


def test_a_cotton_season_in_which_the_office_does_nothing(office, clock):
    unit = office.unit("els_cotton")
    office.notice(unit)
    assert walk(clock, unit, "2027-03-01") == [
        *to_adjuster("First contact", "Aug 06"),
        *missed("First contact", "Aug 07"),
        *to_adjuster("Inspection", "Aug 08", "Aug 12", "Aug 14"),
        *missed("Inspection", "Aug 16"),
        *CLAIM,
    ]


@pytest.mark.parametrize("crop", ["cabbage", "sweet_corn", "canola", "forage", "els_cotton"])
def test_a_unit_with_no_loss_misses_nothing_and_troubles_nobody(office, clock, crop):
    unit = office.unit(crop)
    office.season(unit, harvest_start=date(2026, 9, 20))
    assert office.deadlines(unit)["insurance_ends"].status == ("quiet", "Ahead")
    assert walk(clock, unit, "2027-06-01") == []
    assert {each.status[1] for each in office.deadlines(unit).values()} == {"Met", "Passed"}


def test_a_plan_gets_one_reminder_and_binds_only_once_there_is_a_loss(office, clock):
    unit = office.unit("forage")
    office.season(unit, grazing_start=date(2026, 8, 25))
    assert walk(clock, unit, "2026-09-01") == to_adjuster("Notice of grazing", "Aug 13")
    assert office.deadlines(unit)["grazing_notice"].status[1] == "Passed"
    office.notice(unit)
    assert office.deadlines(unit)["grazing_notice"].status[1] == "Missed"


def test_the_sweep_marks_near_and_then_missed_and_the_adjuster_sees_it(office, clock):
    unit = office.unit()
    adjuster = office.client(office.adjuster)
    office.notice(unit, discovered=datetime.fromisoformat("2026-08-04T09:00"), received_at=None)
    for moment, state in [
        ("2026-08-06T08:59:59", "open"),
        ("2026-08-06T09:00:00", "near"),
        ("2026-08-07T09:00:00", "near"),
        ("2026-08-07T09:00:01", "missed"),
    ]:
        clock.move_to(datetime.fromisoformat(f"{moment}-04:00").astimezone(UTC))
        sweep()
        assert office.deadlines(unit)["damage_notice"].state == state
        assert state.title() in words(adjuster.get("/"))
    assert "Notice of damage" in words(office.client(office.supervisor).get("/"))


def test_pages_are_right_while_the_worker_is_down_and_say_that_it_is(office, clock):
    unit = office.unit()
    adjuster = office.client(office.adjuster)
    office.notice(unit, discovered=date(2026, 8, 4), received_at=None)
    sweep()
    assert "Reminders are not going out" not in adjuster.get("/").text
    clock.shift(timedelta(days=3))
    page = adjuster.get("/")
    assert "Missed" in words(page)
    assert "deadlines were last checked 3\xa0days ago" in page.text


def test_after_an_outage_each_change_is_dated_when_it_fell_due(office, clock):
    unit = office.unit()
    office.notice(unit, discovered=datetime.fromisoformat("2026-08-04T09:00"), received_at=None)
    clock.shift(timedelta(days=6))
    sweep()
    sweep()
    assert list(Event.objects.order_by("at").values_list("kind", "at")) == [
        ("near", datetime(2026, 8, 6, 13, tzinfo=UTC)),
        ("missed", datetime(2026, 8, 7, 13, tzinfo=UTC)),
    ]
    assert set(Reminder.objects.values_list("subject", flat=True)) == {"Missed: Notice of damage"}


def test_a_changed_harvest_date_moves_the_deadline_and_the_timeline_says_why(office, clock):
    unit = reported_and_inspected(office, "forage", stated={"harvest_start": date(2026, 8, 25)})
    assert walk(clock, unit, "2026-08-06") == to_adjuster("Notice before harvest", "Aug 05")
    page = send(
        office.client(office.adjuster), reverse("season", args=[unit.pk]), harvest_start="9/9/2026"
    )
    assert (
        "Notice before harvest moved from Aug 10, 2026, 11:59 pm CDT to Aug 25, 2026, 11:59 pm "
        "CDT. "
        "The season's dates were changed."
    ) in words(page)
    assert walk(clock, unit, "2026-08-20") == to_adjuster("Notice before harvest", "Aug 18")


def test_reminders_follow_the_offices_settings(office, clock):
    unit = reported_and_inspected(office, "canola")
    send(office.client(office.administrator), reverse("office-edit"), reminder_days="30, 2")
    assert walk(clock, unit, "2026-12-14") == to_adjuster("Signed claim", "Nov 14", "Dec 12")


def test_many_reminders_are_one_message_and_the_insured_gets_only_their_own(office, clock):
    units = [office.unit() for _ in range(3)]
    Policyholder.objects.update(email="farm@example.com")
    Policyholder.objects.filter(policies__units=units[0]).update(wants_reminders=True)
    for unit in units:
        office.notice(unit, method="telephone")
    clock.shift(timedelta(days=9))
    sweep()
    mailing.send_waiting()
    sent = {message.to[0]: message.body for message in mail.outbox}
    assert len(mail.outbox) == 2
    assert sent["adjuster@example.com"].count("Written confirmation") == 3
    assert sent["adjuster@example.com"].count("Inspection") == 3
    assert sent["farm@example.com"].count("Written confirmation") == 1
    assert "Inspection" not in sent["farm@example.com"]


def test_samples_stay_until_they_are_inspected(office):
    unit = office.unit()
    office.notice(unit, stated={"harvest_start": date(2026, 8, 15)})
    office.season(unit, harvest_completed=date(2026, 8, 30))
    samples = office.deadlines(unit)["samples_kept"]
    assert (samples.clause, samples.due) == ("12(e)", datetime(2026, 9, 15, 3, 59, 59, tzinfo=UTC))
    office.appraise(unit, 10)
    assert office.deadlines(unit)["samples_kept"].state == "met"


def test_withdrawing_a_claim_silences_the_unit(office, clock):
    unit = office.unit()
    office.notice(unit, method="telephone")
    lifecycle.withdraw(unit.claims.get(), reason="It recovered.")
    assert walk(clock, unit, "2027-03-01") == []
    assert not Deadline.objects.filter(needs_attention=True).exists()


@pytest.mark.parametrize("early", ["A", "B"])
def test_the_claims_60_days_run_from_the_last_field_to_end(office, early):
    unit = office.unit("cabbage", {}, {})
    office.notice(unit, discovered=date(2026, 8, 2))
    office.find(unit, early, ending="harvested", ended_on=date(2026, 8, 3))
    # BP 14(e)(3)(i). The other field is insured until October 15.
    assert office.deadlines(unit)["claim"].due == datetime(2026, 12, 15, 4, 59, 59, tzinfo=UTC)

    office.find(unit, "AB".replace(early, ""), ending="harvested", ended_on=date(2026, 8, 5))
    assert office.deadlines(unit)["claim"].due == datetime(2026, 10, 5, 3, 59, 59, tzinfo=UTC)


def test_a_late_claim_pays_nothing_unless_it_was_extended(office, clock):
    unit = reported_and_inspected(office, "cabbage")
    clock.move_to(datetime(2026, 12, 15, 17, tzinfo=UTC))
    adjuster = office.client(office.adjuster)
    claim = unit.claims.get()
    submit, dates = (reverse(name, args=[claim.pk]) for name in ("claim-submit", "claim-dates"))
    assert "due by Dec 14, 2026" in refusal(adjuster, submit)["accepts_lateness"]
    assert "BP 14(e)(2)" in words(send(adjuster, submit, accepts_lateness="on"))
    assert claim.settlements.get().amount_due == 0

    send(adjuster, reverse("claim-recall", args=[claim.pk]))
    extension = {
        "extension": "farm_stored",
        "extension_asked_on": "2026-12-14",
        "extended_to": "2027-04-13",
    }
    assert "extension_asked_on" in refusal(
        adjuster, dates, **{**extension, "extension_asked_on": "2026-12-15"}
    )
    assert (
        "180 days"
        in refusal(adjuster, dates, **{**extension, "extended_to": "2027-04-14"})["extended_to"]
    )
    send(adjuster, dates, **extension)
    assert office.due(unit) == 199_500  # $200,000 less 100 cwt x $5


def test_a_unit_that_cannot_be_refreshed_blocks_no_other_and_fails_the_health_check(
    office, django_capture_on_commit_callbacks
):
    sweep()
    broken = office.unit()
    sound = office.unit()
    Unit.objects.filter(pk=broken.pk).update(season={"harvest_start": "soon"})
    assert not has_failing_rows()
    with django_capture_on_commit_callbacks(execute=True):
        assert refresh_changed() == 1
    assert has_failing_rows()
    assert list(Unit.objects.filter(changed=True)) == [broken]
    assert sound.deadlines.exists()


def test_the_calendar_feed_is_private_and_revocable(office, client):
    unit = office.unit()
    adjuster = office.client(office.adjuster)
    office.notice(unit, discovered=datetime.fromisoformat("2026-08-04T09:00"), received_at=None)
    address = attempt(adjuster, reverse("feed-settings"), create="1").context["address"]
    events = {
        str(e["summary"]): e for e in Calendar.from_ical(client.get(address).content).walk("VEVENT")
    }
    assert events["Notice of damage: Test Farm 1"].end == datetime(2026, 8, 7, 13, tzinfo=UTC)
    assert client.get(address.replace(".ics", "x.ics")).status_code == 404
    attempt(adjuster, reverse("feed-settings"))
    assert client.get(address).status_code == 404


def test_late_planting_puts_off_the_acreage_report(office):
    office.terms("canola", final_planting_date="2026-06-20")
    unit = office.unit("canola", {"planted_on": date(2026, 6, 22)}, acreage_reported_on=None)
    # Five days after the 25 of the late planting period.
    assert office.deadlines(unit)["acreage_report"].due.astimezone(
        unit.policy.county.zone
    ).date() == date(2026, 7, 20)
