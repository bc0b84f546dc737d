"""Fetching from a stand-in on loopback that misbehaves as services do."""

import time
from datetime import date, timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from claims.models import DroughtWeek, Feed, Reminder, StormReport, StormWarning, WeatherSettings
from claims.weather import downloads, fetching, rounds
from tests.office import words
from tests.pages import refusal, send
from tests.weather import ORLEANS, WeatherService, alert, alerts, daily, drought, report

HAIL = daily(hail=[report()])
NIGHT = {"begins": "08-04T22:00", "ends": "08-05T08:00"}


@pytest.fixture
def service(office):
    office.unit()
    service = WeatherService()
    yield service
    service.stop()


def fetch():
    for feed in fetching.take_those_due():
        fetching.fetch(feed)


def status(office):
    return words(office.client(office.administrator).get(reverse("weather")))


def test_nothing_is_called_until_an_administrator_turns_it_on(office, service):
    assert not WeatherSettings.current().is_fetching
    client = office.client(office.administrator)
    page = reverse("weather-edit")
    addresses = service.addresses("reports")
    send(client, page, **addresses)
    fetch()
    assert service.asked == []
    assert "Fetching is off" in status(office)

    assert "contact" in refusal(client, page, is_fetching="on")
    send(client, page, is_fetching="on", contact="office@example.com")
    service.answers["/260804.csv"] = HAIL
    fetch()
    assert [each.route for each in service.asked] == [f"/26080{day}.csv" for day in (5, 4, 3, 2)]
    assert "office@example.com" in service.asked[0].headers["User-Agent"]
    assert StormReport.objects.get().file.name == f"{service.url}/260804.csv"
    assert "Answering Last answered Aug 5, 2026, 11:00 am CDT" in status(office)


@pytest.mark.parametrize(
    "address", ["file:///etc/{day}", "http://example.com/{day}", "https://example.com/today.csv"]
)
def test_an_address_is_https_and_names_the_day(office, address):
    client = office.client(office.administrator)
    assert "reports_address" in refusal(client, reverse("weather-edit"), reports_address=address)


def test_reports_that_arrive_late_are_found_at_the_next_turn(service, clock):
    service.turn_on("reports")
    service.answers["/260802.csv"] = HAIL
    fetch()
    service.answers["/260802.csv"] = daily(hail=[report(), report("2300")])
    fetch()
    assert StormReport.objects.count() == 1
    clock.shift(timedelta(minutes=10))
    fetch()
    assert StormReport.objects.count() == 2


def drip(request):
    request.reply("Time,Size", Content_Length=10**6)
    while not request.server.stopping.is_set():
        request.wfile.write(b" ")
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("answer", "problem"),
    [
        (lambda request: request.reply("Oops", 503), "status 503"),
        ("<html>Please sign in to the guest network</html>", "It is a web page"),
        ("", "It is empty"),
        (alerts(), "another kind of record"),
        (lambda request: request.reply(HAIL, Content_Length=len(HAIL) + 9), "cut off"),
        (lambda request: request.wfile.write(b"nonsense\r\n"), "garbled"),
        (HAIL + "\n" * 3000, "over the limit"),
        (lambda request: request.server.stay_silent(request), "It was silent"),
        (drip, "was not finished"),
        (lambda request: request.reply("", 302, Location=request.path), "status 302"),
        (None, "status 404. Check the address"),
    ],
    ids=lambda each: each[:12] if isinstance(each, str) else "",
)
def test_a_service_in_trouble_is_shown_and_loses_nothing(
    office, service, clock, monkeypatch, answer, problem
):
    service.turn_on("reports")
    service.answers["/260804.csv"] = answer
    with monkeypatch.context() as patch:
        patch.setattr(downloads, "LARGEST_ANSWER", 2000)
        if "silent" in problem or "finished" in problem:
            patch.setattr(
                downloads, "SILENCE_SECONDS" if "silent" in problem else "ANSWER_SECONDS", 1
            )
        fetch()
    assert "Failing" in status(office)
    assert problem in status(office)
    assert not StormReport.objects.exists()

    service.answers["/260804.csv"] = HAIL
    clock.shift(timedelta(minutes=1))
    fetch()
    assert StormReport.objects.count() == 1
    assert "Failing" not in status(office)


def test_the_pauses_double_and_after_six_hours_the_administrator_is_told_once(service, clock):
    service.turn_on("warnings")
    service.stop()
    pauses = []
    for _ in range(13):
        fetch()
        due = Feed.objects.get(kind="warnings").next_try_at
        pauses.append((due - timezone.now()) / timedelta(minutes=1))
        clock.move_to(due)
    assert pauses == [1, 2, 4, 8, 16, 32, *[60] * 7]
    told = Reminder.objects.get(key__startswith="weather")
    assert told.email == "administrator@example.com"
    assert "It could not be reached" in told.text


def test_a_service_that_asks_us_to_wait_is_left_alone(service):
    service.turn_on("reports")
    service.answers["/260805.csv"] = lambda request: request.reply("", 429, Retry_After=900)
    fetch()
    assert len(service.asked) == 1
    assert Feed.objects.get(kind="reports").next_try_at == timezone.now() + timedelta(minutes=15)


def test_the_days_of_a_long_outage_are_read_afterwards(service, clock):
    service.turn_on("reports")
    service.answers["/260805.csv"] = daily()
    fetch()
    clock.shift(timedelta(days=20))
    service.answers = {f"/2608{day:02}.csv": HAIL for day in range(2, 26) if day != 9}
    service.answers["/260812.csv"] = lambda request: request.reply("", 500)
    fetch()
    service.answers["/260812.csv"] = HAIL
    clock.shift(timedelta(minutes=1))
    fetch()
    days = StormReport.objects.order_by("occurred_at").values_list("occurred_at__day", flat=True)
    assert list(days) == [day for day in range(2, 26) if day != 9]


def test_one_bad_row_does_not_keep_out_the_rest(office, service):
    service.turn_on("reports")
    service.answers["/260804.csv"] = daily(hail=[report("9999"), report()])
    fetch()
    assert StormReport.objects.count() == 1
    assert "Partly read 1 record could not be read. “9999” is not a time" in status(office)


def test_every_page_of_alerts_is_read_and_a_failed_one_is_asked_for_again(service, clock):
    service.turn_on("warnings")
    service.answers = {
        "/alerts": alerts(alert("FZ.W.0001", **NIGHT), next_page=f"{service.url}/2"),
        "/3": alerts(next_page=f"{service.url}/4"),
    }
    fetch()
    assert service.asked[0].query == {"area": "NY", "status": "actual", "limit": "500"}
    assert StormWarning.objects.count() == 1

    service.answers["/2"] = alerts(alert("FZ.W.0002", **NIGHT), next_page=f"{service.url}/3")
    for minutes in (1, 10):
        service.asked.clear()
        clock.shift(timedelta(minutes=minutes))
        fetch()
        assert [each.route for each in service.asked] == ["/alerts", "/2", "/3"]
        assert StormWarning.objects.count() == 2
    assert service.asked[0].query["start"] == "2026-08-05T10:01:00Z"


def test_a_round_that_runs_out_of_time_is_taken_up_where_it_stopped(office, service, monkeypatch):
    monkeypatch.setattr(rounds, "ROUND_SECONDS", -1)
    service.turn_on("warnings")
    service.answers = {
        "/alerts": alerts(alert("FZ.W.0001", **NIGHT), next_page=f"{service.url}/2"),
        "/2": alerts(alert("FZ.W.0002", **NIGHT)),
    }
    fetch()
    assert "the rest is still being fetched" in status(office)
    fetch()
    assert [each.route for each in service.asked] == ["/alerts", "/2"]
    assert "Answering" in status(office)


def test_a_state_that_is_new_to_the_book_is_asked_for_the_whole_week(office, service, clock):
    service.turn_on("warnings")
    service.answers["/alerts"] = alerts()
    fetch()
    office.unit("canola")
    clock.shift(timedelta(minutes=10))
    fetch()
    assert service.asked[-1].query == {"area": "ND,NY", "status": "actual", "limit": "500"}


def test_pages_without_end_are_given_up(office, service, monkeypatch):
    def endless(request):
        following = f"{service.url}/alerts?cursor={len(service.asked)}"
        request.reply(alerts(alert(**NIGHT), next_page=following))

    monkeypatch.setattr(rounds, "MOST_PAGES", 5)
    service.turn_on("warnings")
    service.answers["/alerts"] = endless
    fetch()
    assert len(service.asked) == 5
    assert "more than the limit of 5 pages" in status(office)


@pytest.mark.parametrize("way", ["page", "redirect"])
def test_an_answer_cannot_send_windrow_to_another_server(office, service, way):
    other = WeatherService()
    elsewhere = f"{other.url}/alerts"
    service.turn_on("warnings")
    service.answers["/alerts"] = {
        "page": alerts(alert(**NIGHT), next_page=elsewhere),
        "redirect": lambda request: request.reply("", 302, Location=elsewhere),
    }[way]
    fetch()
    other.stop()
    assert other.asked == []
    assert "It pointed to another server" in status(office)


def test_a_redirect_within_the_server_is_followed(service):
    service.turn_on("warnings")
    service.answers["/alerts"] = lambda request: request.reply("Moved", 301, Location="/new")
    service.answers["/new"] = alerts(alert(**NIGHT))
    fetch()
    assert StormWarning.objects.count() == 1


def test_drought_is_asked_for_from_the_first_week_that_is_missing(service, clock):
    service.turn_on("drought")
    # From the first Tuesday of 2024 to July 28, 2026.
    weeks = [(100, 0, 0, 0, 0, 0)] * 135
    service.answers["/drought"] = drought(*weeks, first=date(2024, 1, 2), fips=ORLEANS)
    fetch()
    clock.shift(timedelta(hours=12))
    fetch()
    assert DroughtWeek.objects.count() == 135
    asked = [(each.query["aoi"], each.query["startdate"]) for each in service.asked]
    assert asked == [(ORLEANS, "1/2/2024"), (ORLEANS, "8/4/2026")]


def test_one_worker_fetches_at_a_time_and_another_takes_over_if_it_dies(service, clock):
    service.turn_on("reports")
    assert len(fetching.take_those_due()) == 1
    assert fetching.take_those_due() == []
    clock.shift(timedelta(minutes=10))
    assert len(fetching.take_those_due()) == 1
