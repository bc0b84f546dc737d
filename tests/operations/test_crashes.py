"""A process dies in the middle of a write: nothing acknowledged is lost, nothing is half done."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from uuid import UUID

import pytest
import requests
from django.urls import reverse
from kombu import Connection

from appraisals.models import Evidence, ProductionRecord
from claims.models import Approval, Claim, Deadline, Notice, Payment, Review, Sweep
from policies.models import AcreageLine, FieldEvent, ImportJob, Policy, Policyholder, Receipt, Unit
from tests.office import words
from tests.pictures import photograph

from .waiting import PATIENCE, until

pytestmark = pytest.mark.slow

HAIL = {"cause": "Hail", "discovered_on": "8/4/2026"}
BOOK = "\n".join(
    [
        "policyholder,policy_number,crop_year,state,county,crop,coverage_level,unit_number,field,"
        "type,practice,acres,share,planted_on,approved_yield",
        *(
            f"Farm {n},B-{n},2026,NY,Orleans,cabbage,50%,1,A,991,212,100,100%,2026-05-10,800"
            for n in range(5)
        ),
    ]
)


def counts(*models):
    return [model.objects.count() for model in models]


def send_and_crash(site, web, browser, url, form, *, before_writing, victim, **options):
    """Afterwards the victim is running again. Returns the web server."""

    def send():
        with suppress(requests.ConnectionError):
            return browser.post(url, form, allow_redirects=False, **options).status_code

    with ThreadPoolExecutor() as pool, site.barrier(before_writing) as await_writer:
        answer = pool.submit(send)
        await_writer()
        if victim == "web":
            web.crash()
        else:
            site.crash_database()
        assert answer.result() == (None if victim == "web" else 500)
    if victim == "web":
        return site.web()
    site.database.restart()
    return web


@pytest.mark.parametrize("victim", ["web", "database"])
def test_filing(site, staffed, victim):
    first, second = (reverse("notice-new", args=[staffed.unit().policy_id]) for _ in range(2))
    web = site.web()
    browser = site.browser(staffed.client(staffed.adjuster))
    assert "Timely" in words(browser.send_form(first, **HAIL))
    acknowledged = counts(Notice, Claim, Deadline)

    form = browser.fill(second, **HAIL)
    send_and_crash(site, web, browser, second, form, before_writing=Deadline, victim=victim)
    assert counts(Notice, Claim, Deadline) == acknowledged
    assert acknowledged[:2] == [1, 1]

    for _ in range(2):
        assert "Timely" in words(browser.post(second, form))
    assert counts(Notice, Claim) == [2, 2]
    assert all(notice.deadlines.exists() for notice in Notice.objects.all())


@pytest.mark.parametrize("victim", ["web", "database"])
def test_approving(site, staffed, victim):
    claims = [staffed.submitted().claims.get() for _ in range(2)]
    first, second = (reverse("claim-approve", args=[claim.pk]) for claim in claims)
    web = site.web()
    browser = site.browser(staffed.client(staffed.supervisor))
    browser.send_form(first)

    form = browser.fill(second)
    send_and_crash(site, web, browser, second, form, before_writing=Payment, victim=victim)
    assert counts(Review, Approval, Payment) == [1, 1, 1]
    assert [claim.state for claim in Claim.objects.order_by("pk")] == ["approved", "submitted"]

    for _ in range(2):
        browser.post(second, form)
    assert counts(Review, Approval, Payment) == [2, 2, 2]
    assert [claim.approved for claim in Claim.objects.all()] == [50000, 50000]


def from_a_phone(entry):
    return {"X-Windrow-Outbox": "background", "X-Windrow-Entry": str(UUID(int=entry))}


@pytest.mark.parametrize("victim", ["web", "database"])
def test_field_work_from_a_phone(site, staffed, victim):
    """Each is stopped at its last write, and sent again as the phone would."""
    unit = staffed.unit()
    web = site.web()
    browser = site.browser(staffed.client(staffed.adjuster))
    entries = [
        (FieldEvent, "event-new", {"kind": "harvested", "on": "2026-08-04"}),
        (ProductionRecord, "production-new", {"quantity": "30000"}),
    ]
    for number, (model, route, typed) in enumerate(entries):
        url = reverse(route, args=[unit.pk])
        headers = from_a_phone(number)
        form = browser.fill(url, line="A", **typed)
        web = send_and_crash(
            site, web, browser, url, form, before_writing=Receipt, victim=victim, headers=headers
        )
        assert counts(FieldEvent, ProductionRecord) == [number, 0]
        for _ in range(2):
            assert "location" in browser.post(url, form, headers=headers).json()
        assert model.objects.count() == 1


@pytest.mark.parametrize("victim", ["web", "database"])
def test_a_photograph_in_pieces(site, staffed, victim):
    unit = staffed.unit()
    content = photograph()
    web = site.web()
    browser = site.browser(staffed.client(staffed.adjuster))
    url = reverse("evidence-piece", args=[unit.pk])
    token = browser.fill(reverse("evidence-new", args=[unit.pk]))["csrfmiddlewaretoken"]
    about = {"csrfmiddlewaretoken": token, "token": "t", "name": "a.png", "size": len(content)}
    first = browser.post(url, {**about, "offset": 0}, files={"piece": content[:50]})
    assert first.json() == {"received": 50}

    form = {**about, "offset": 50}
    rest = {"piece": content[50:]}
    send_and_crash(
        site, web, browser, url, form, before_writing=Evidence, victim=victim, files=rest
    )
    assert not Evidence.objects.exists()
    for _ in range(2):
        assert browser.post(url, form, files=rest).json() == {"received": len(content)}
    assert Evidence.objects.get().file.read() == content


@pytest.mark.parametrize("victim", ["worker", "redis"])
def test_an_events_deadlines_are_worked_out_after_an_outage(site, staffed, redis, victim):
    unit = staffed.unit()
    staffed.notice(unit)
    due = Deadline.objects.filter(key__startswith="claim:").values_list("due", flat=True)
    before = due.get()
    site.beat()
    worker = site.worker()
    browser = site.browser(staffed.client(staffed.adjuster))
    site.web()
    until(Sweep.objects.exclude(finished_at=None).exists, "the worker")
    (worker.crash if victim == "worker" else redis.stop)()
    url = reverse("event-new", args=[unit.pk])
    form = browser.fill(url, line="A", kind="harvested", on="2026-08-04")
    assert "location" in browser.post(url, form, headers=from_a_phone(1)).json()
    (site.worker if victim == "worker" else redis.start)()
    # The harvest ends insurance, and the time for a claim runs from that.
    until(lambda: due.get() < before, "the claim's deadline to move")
    assert FieldEvent.objects.count() == 1


@pytest.mark.parametrize("victim", ["worker", "database"])
def test_importing(site, staffed, redis, victim):
    def await_job(state):
        until(ImportJob.objects.exclude(state__in=["checking", "importing"]).exists, "the import")
        job = ImportJob.objects.get()
        assert job.state == state, job.outcome
        return job

    staffed.terms("cabbage")
    site.beat()
    worker = site.worker()
    browser = site.browser(staffed.client(staffed.administrator))
    site.web()
    browser.send_form(reverse("import-new", args=["book"]), files={"files": ("book.csv", BOOK)})
    previewed = await_job("ready")

    with site.barrier(AcreageLine) as await_writer:
        browser.send_form(reverse("import", args=[previewed.pk]))
        await_writer()
        (worker.crash if victim == "worker" else site.crash_database)()
    if victim == "worker":
        assert counts(Policyholder, Policy, Unit, AcreageLine) == [0] * 4
        site.worker()
    else:
        site.database.restart()

    # Nothing was left from the first try, or the second would count it as unchanged.
    assert await_job("done").outcome["counts"] == previewed.outcome["counts"]
    assert counts(Policyholder, Policy, Unit, AcreageLine) == [5] * 4


def test_with_redis_down_notices_are_filed_and_the_work_catches_up(
    site, staffed, redis, mail_server
):
    def health():
        response = browser.get("/health")
        return response.status_code, response.json()["broker"]

    first, second = (reverse("notice-new", args=[staffed.unit().policy_id]) for _ in range(2))
    site.beat()
    site.worker()
    site.web()
    browser = site.browser(staffed.client(staffed.supervisor))
    browser.send_form(first, **HAIL)
    until(lambda: mail_server.messages and health() == (200, "ok"), "the worker")

    redis.stop()
    assert "Timely" in words(browser.send_form(second, **HAIL))
    assert browser.get("/").status_code == 200
    assert health() == (503, "unreachable")

    redis.start()
    number = Policy.objects.latest("pk").number
    until(lambda: any(number in e.get_content() for e in mail_server.messages), "the message")
    assert health() == (200, "ok")


def test_a_task_acknowledged_as_redis_goes_down_does_not_stall_its_worker(site, redis):
    """A worker that cannot free its one slot asks for no more, and never sees the outage end."""
    asked = "import json; print(json.dumps(settings.CELERY_BROKER_TRANSPORT_OPTIONS))"
    said = site.manage("shell", "-v0", "-c", f"from django.conf import settings; {asked}")
    broker = Connection(redis.url, transport_options=json.loads(said))
    queue = broker.SimpleQueue("tasks")
    queue.consumer.qos(prefetch_count=1)
    queue.put("a task")
    task = queue.get(timeout=PATIENCE)
    assert not queue.channel.qos.can_consume()
    redis.stop()
    with suppress(*broker.connection_errors):  # as Celery does
        task.ack()
    is_free = queue.channel.qos.can_consume()
    redis.start()
    broker.release()
    assert is_free
