"""The storm watch through a real worker, beat and web server, with a stand-in for the services."""

import html
import re
from datetime import timedelta

import pytest
from django.urls import reverse

from claims.models import Exposure, Feed, Reminder, StormReport
from policies.models import Policyholder
from tests.conftest import NOW
from tests.land import give_boundary, square
from tests.office import words
from tests.weather import WeatherService, daily, report

from .test_sweep import await_more_sweeps, await_state, start_clocks
from .waiting import until

pytestmark = pytest.mark.slow


@pytest.fixture
def service():
    service = WeatherService()
    service.answers["/260804.csv"] = daily(hail=[report()])
    yield service
    service.stop()


def test_from_a_served_report_to_a_timely_notice(site, staffed, redis, mail_server, service):
    unit = staffed.unit()
    give_boundary(staffed.field(unit), square(100))
    Policyholder.objects.update(email="farm@example.com", wants_reminders=True)
    site.beat()
    site.worker()
    site.web()
    await_more_sweeps()
    assert service.asked == []

    site.browser(staffed.client(staffed.administrator)).send_form(
        reverse("weather-edit"),
        is_fetching="on",
        contact="office@example.com",
        **service.addresses("reports"),
    )
    until(lambda: len(mail_server.messages) == 2, "the messages")
    assert {each["To"] for each in mail_server.messages} == {
        "adjuster@example.com",
        "farm@example.com",
    }

    browser = site.browser(staffed.client(staffed.adjuster))
    today = browser.get("/")
    assert "1.75-inch hail was reported 3 miles from one of your units yesterday" in words(today)
    address = html.unescape(re.search(r'href="([^"]+)">File a notice', today.text)[1])
    assert "Timely" in words(browser.send_form(address, discovered_on="8/5/2026"))
    assert staffed.deadlines(unit)["damage_notice"].state == "met"
    assert "Storm watch" not in words(browser.get("/"))


def test_silent_services_do_not_keep_a_worker_of_one_slot_from_the_sweep(
    site, staffed, redis, service
):
    held = []

    def stay_silent(request):
        held.append(request)
        request.connection.recv(1)  # until Windrow gives up
        held.remove(request)

    deadlines = start_clocks(staffed, 1)
    service.answers = dict.fromkeys(["/260815.csv", "/alerts", "/drought"], stay_silent)
    service.turn_on("reports", "warnings", "drought")
    site.set_clock(NOW + timedelta(days=10))
    site.beat()
    site.worker(1)
    # Were each fetch to take the slot, no two could be waiting at once.
    until(lambda: len(held) == 3, "all three services to be asked")
    await_state(deadlines, "missed")
    await_more_sweeps()


@pytest.mark.parametrize("table", [StormReport, Reminder], ids=["storing", "telling"])
@pytest.mark.parametrize("victim", ["worker", "database"])
def test_a_crash_loses_no_report_and_repeats_no_message(
    site, staffed, redis, service, victim, table
):
    staffed.unit()
    site.beat()
    worker = site.worker()
    await_more_sweeps()
    with site.barrier(table) as await_writer:
        service.turn_on("reports")
        await_writer()
        (worker.crash if victim == "worker" else site.crash_database)()
    if victim == "worker":
        site.worker()
    else:
        site.database.restart()
    Feed.objects.update(busy_until=None, next_try_at=NOW)  # as ten minutes would

    until(Exposure.objects.exists, "the unit to be found")
    await_more_sweeps()
    assert StormReport.objects.count() == 1
    assert Reminder.objects.filter(key__startswith="storm").count() == 1
