"""The sweep and the outbox through real workers, with things going wrong around them."""

from datetime import timedelta

import pytest

from claims.models import Deadline, Event, Mail, Reminder, Sweep
from claims.upkeep import sweep
from policies.models import User

from .installation import MANAGE
from .waiting import until

pytestmark = pytest.mark.slow

DAY = timedelta(days=1)
STAFF = ["adjuster@example.com", "supervisor@example.com"]


def start_clocks(office, count=3):
    """A draft starts the 72 hours for notice of damage, and nobody completes it."""
    units = [office.unit() for _ in range(count)]
    drafts = [office.notice(unit, received_at=None) for unit in units]
    return [draft.deadlines.get(binding=True) for draft in drafts]


def states(deadlines):
    return {each.state for each in Deadline.objects.filter(pk__in=[e.pk for e in deadlines])}


def await_state(deadlines, state):
    until(lambda: states(deadlines) == {state}, f"the deadlines to be {state}")


def await_more_sweeps():
    """So that anything which would be done twice has had its chance."""
    for _ in range(2):
        last = until(Sweep.objects.first, "a sweep").finished_at
        until(Sweep.objects.filter(finished_at__gt=last).exists, "another sweep")


def await_empty_outbox():
    waiting = Reminder.objects.filter(mail__sent_at=None).exclude(email="")
    until(lambda: not waiting.exists(), "the mail to be sent")


def assert_missed_once(deadlines):
    await_state(deadlines, "missed")
    await_more_sweeps()
    for deadline in deadlines:
        events = Event.objects.filter(unit=deadline.unit_id, text__startswith=deadline.title)
        assert list(events.order_by("at").values_list("kind", "at")) == [
            ("near", deadline.due - DAY),
            ("missed", deadline.latest),
        ]
        told = Reminder.objects.filter(unit=deadline.unit_id, subject=f"Missed: {deadline.title}")
        assert sorted(told.values_list("email", flat=True)) == STAFF


def assert_all_arrived(mail_server, repeated=()):
    await_empty_outbox()
    assert mail_server.ids == sorted(
        [*Mail.objects.values_list("message_id", flat=True), *repeated]
    )
    for reminder in Reminder.objects.exclude(email=""):
        own = [each.get_content() for each in mail_server.messages if each["To"] == reminder.email]
        assert any(reminder.text in body for body in own)


@pytest.fixture
def overdue(site, staffed):
    """Deadlines that came near and then passed while Windrow was down, three days ago."""
    deadlines = start_clocks(staffed)
    site.set_clock(deadlines[0].latest + 3 * DAY)
    return deadlines


@pytest.mark.parametrize("transport", ["redis", "embedded"])
def test_a_deadline_becomes_near_and_after_three_days_down_missed(
    site, staffed, mail_server, transport, request
):
    redis = request.getfixturevalue("redis") if transport == "redis" else None
    deadlines = start_clocks(staffed)
    site.set_clock(deadlines[0].due - DAY / 2)
    launcher = site.up()
    await_state(deadlines, "near")
    assert_all_arrived(mail_server)
    assert [message["To"] for message in mail_server.messages] == STAFF[:1]
    assert (site.data / "office/queue").exists() == (not redis)
    launcher.press_ctrl_c()

    site.set_clock(deadlines[0].latest + 3 * DAY)
    site.up()
    assert_missed_once(deadlines)
    assert_all_arrived(mail_server)
    assert site.browser().get("/health").json()["status"] == "ok"


def test_a_worker_killed_in_mid_sweep_leaves_nothing_half_done(site, overdue, redis, mail_server):
    with site.barrier(Reminder) as await_writer:
        site.beat()
        worker = site.worker()
        await_writer()
        worker.crash()
    assert states(overdue) == {"open"}
    assert not Event.objects.filter(kind__in=["near", "missed"]).exists()

    site.worker()
    assert_missed_once(overdue)
    assert_all_arrived(mail_server)


def test_emptying_redis_loses_nothing(site, overdue, redis, mail_server):
    beat = site.beat()
    until(lambda: redis.client.llen("celery") >= 5, "beat to queue its tasks")
    redis.client.flushall()
    with site.barrier(Reminder) as await_writer:
        site.worker()
        await_writer()
        redis.client.flushall()
    assert_missed_once(overdue)
    assert_all_arrived(mail_server)
    assert beat.poll() is None


def test_two_sweeps_at_once_share_the_rows(site, overdue, redis, mail_server):
    # A batch of one, so that each sweep is stopped while it holds a row.
    script = "from claims.upkeep import sweep; sweep.BATCH = 1; print('swept', sweep.sweep())"
    with site.barrier(Event) as await_writers:
        site.beat()
        by_hand = [site.start(*MANAGE, "shell", "-v0", "-c", script) for _ in range(2)]
        await_writers(2)
        site.worker(concurrency=2)
        await_writers(3)
    for each in by_hand:
        assert each.finish() == 0
        assert int(each.output.split()[-1]) >= 1
    assert_missed_once(overdue)
    assert_all_arrived(mail_server)


def test_mail_waits_for_its_server_and_repeats_only_after_a_crash(
    site, overdue, redis, mail_server
):
    mail_server.stop()
    site.beat()
    worker = site.worker()
    assert_missed_once(overdue)
    until(Mail.objects.filter(attempts__gte=2).exists, "a second attempt")
    assert not Mail.objects.exclude(sent_at=None).exists()
    assert "ConnectionRefusedError ECONNREFUSED" in {each.get("error") for each in worker.records}

    mail_server.withholds_answer = True
    mail_server.start()
    taken = until(lambda: mail_server.ids, "the server to take a message")
    worker.crash()
    mail_server.withholds_answer = False
    site.worker()
    assert_all_arrived(mail_server, repeated=taken)


def test_a_refused_address_holds_back_no_other_and_a_rude_goodbye_repeats_nothing(
    site, overdue, redis, mail_server
):
    mail_server.unknown = {STAFF[0]}
    mail_server.fails_at_goodbye = True
    site.beat()
    worker = site.worker()
    until(Mail.objects.filter(to=STAFF[0], refused_at__isnull=False).exists, "the refusal")
    until(Mail.objects.filter(to=STAFF[1]).exclude(sent_at=None).exists, "the other message")
    assert "SMTPRecipientsRefused" in worker.output
    assert "example.com" not in worker.output

    User.objects.filter(email=STAFF[0]).update(email="corrected@example.com")
    assert_all_arrived(mail_server)


def test_one_broken_row_does_not_block_the_others(site, overdue, redis, mail_server):
    broken, *whole = overdue
    Deadline.objects.filter(pk=broken.pk).update(leads=["not a number"])
    beat = site.beat()
    worker = site.worker()
    assert_missed_once(whole)
    assert_all_arrived(mail_server)
    assert states([broken]) == {"open"}
    assert f"sweeping deadline {broken.pk} failed" in [e["message"] for e in worker.records]

    beat.crash()
    worker.crash()
    Deadline.objects.filter(pk=broken.pk).update(leads=broken.leads)
    site.set_clock(Deadline.objects.get(pk=broken.pk).next_action_at + sweep.RETRY_AFTER)
    site.beat()
    site.worker()
    assert_missed_once(overdue)
