"""Made-up weather files, with the traps that the real ones have."""

import json
from datetime import UTC, date, datetime
from decimal import Decimal
from itertools import permutations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from claims.models import DroughtWeek, StormReport, StormWarning, WeatherFile
from policies.imports import jobs
from tests.land import square
from tests.office import words
from tests.pages import send
from tests.policies.imports.files import refusal, rows_in, run, saved
from tests.weather import ORLEANS, alert, alerts, daily, drought, report

pytestmark = pytest.mark.django_db

YEARLY = "om,yr,mo,dy,date,time,tz,st,stf,stn,mag,slat,slon,sg,f1"
NIGHT = {"begins": "08-04T22:00", "ends": "08-05T08:00"}


def exported(*columns):
    return [tuple(row[name] for name in columns) for row in rows_in(run("export_data", "weather"))]


def test_a_daily_file_runs_from_noon_to_noon_and_names_each_section_by_its_second_column(load):
    load(
        daily(
            tornado=[report("1200", "UNK"), report("1300", "EF2")],
            wind=[report("2359", "UNK"), report("0000", 65, county="LOZ042,NY")],
            hail=[report("524", 175, county="ORLEANS,NY"), report("1159", 88)],
        )
    )
    assert exported("kind", "occurred_at", "size", "state", "county", "fips") == [
        ("tornado", "2026-08-04T12:00:00Z", "", "NY", "Orleans", ORLEANS),
        ("tornado", "2026-08-04T13:00:00Z", "2", "NY", "Orleans", ORLEANS),
        ("wind", "2026-08-04T23:59:00Z", "", "NY", "Orleans", ORLEANS),
        ("wind", "2026-08-05T00:00:00Z", "65", "NY", "Orleans", ORLEANS),
        ("hail", "2026-08-05T05:24:00Z", "1.75", "NY", "Orleans", ORLEANS),
        ("hail", "2026-08-05T11:59:00Z", "0.88", "NY", "Orleans", ORLEANS),
    ]


def test_loading_again_adds_only_the_late_reports_and_keeps_two_that_are_alike(load):
    twins = [report(says="A spotter"), report(says="A farmer")]
    load(daily(hail=twins))
    before = run("export_data", "weather")
    assert "already on file: 2" in load(daily(hail=twins))
    assert run("export_data", "weather") == before
    assert WeatherFile.objects.count() == 1
    assert "added: 1" in load(daily(hail=[report("2100"), *twins]))
    assert StormReport.objects.count() == 3


def test_the_yearly_file_is_in_central_standard_time_and_repeats_no_daily_report(load):
    rows = [
        "1,2016,07,09,2016-07-09,16:25:00,3,ND,38,0,1.00,48.7712,-98.4634,0,19",
        "2,2016,12,31,12/31/2016,7:30:00 PM,3,ND,38,0,2.75,48.7,-98.4,0,0",
        "3,2016,07,09,2016-07-09,16:25:00,3,ND,38,0,1.00,0,0,0,19",
    ]
    load(daily(hail=["2225,100,Langdon,Cavalier,ND,48.77,-98.46,"]), "160709_rpts_hail.csv")
    said = load("\n".join([YEARLY, *rows]), "2016_hail.csv")
    assert "left out: reports with no position: 1" in said
    assert exported("occurred_at", "size", "county") == [
        ("2016-07-09T22:25:00Z", "1", "Cavalier"),
        ("2017-01-01T01:30:00Z", "2.75", "Cavalier"),
    ]


def test_the_yearly_wind_is_in_knots(load):
    load(f"{YEARLY},mt\n1,2016,7,9,,16:25:00,3,ND,38,0,52,48.7,-98.4,0,19,EG", "a.csv")
    assert exported("kind", "size", "size_unit") == [("wind", "60", "mph")]


@pytest.mark.parametrize(
    ("content", "answer", "asked"),
    [
        (daily(hail=[report()]), "day=8/4/2026", "Which day is it of?"),
        (f"{YEARLY}\n1,2026,8,4,,16:15:00,3,NY,36,0,1.75,43.2,-78.2,0,73", "kind=hail", "lists"),
    ],
)
def test_what_only_a_files_name_says_is_asked_and_never_guessed(tmp_path, content, answer, asked):
    path = saved(tmp_path, content, "today.csv")
    assert asked in refusal("import_weather", path)
    run("import_weather", path, "--answer", answer)
    assert exported("kind", "occurred_at") == [("hail", "2026-08-04T22:15:00Z")]


def test_remarks_may_have_commas_and_open_quotes_and_stay_text(load):
    said = ['"Golf ball, or larger', "Trees down, lines down", "=1+1"]
    load(daily(hail=[report(f"221{place}", says=each) for place, each in enumerate(said)]))
    assert exported("remarks") == [("Golf ball, or larger",), (said[1],), ("'=1+1",)]


def test_an_export_loads_into_another_office_as_it_was(load):
    load(daily(hail=[report(says="=1+1"), report(says="=1+1")], wind=[report(size="UNK")]))
    written = run("export_data", "weather")
    assert "already on file: 3" in load(written, "mine.csv")
    StormReport.objects.all().delete()
    load(written, "mine.csv")
    assert run("export_data", "weather") == written


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<!DOCTYPE html><html>404</html>", "It is a web page"),
        ("", "It is empty"),
        ("a,b\n1,2", "It is not a file of"),
        ('{"title": "Unexpected Problem", "status": 500}', "It is not a file of"),
        ('{"features": [', "damaged or cut off"),
        ("[" * 100_000, "damaged or cut off"),
        (daily(hail=[report("2460")]), "line 4: “2460” is not a time of day"),
        (daily(hail=[report(size="1.75")]), "cannot be inches of hail"),
        (daily(hail=["2215,175,Albion,Orleans,NY,43.2,78.2,"]), "not in or near the United"),
        (daily(hail=["2215,175,Albion,Orleans,NY,,-78.2,"]), "lacks its latitude"),
        (daily(hail=["2215,175,Albion,Orleans,NY,43.2"]), "ends before its “lon”"),
        (drought((0, 50, 10, 0, 0, 0)), "do not add up to 100"),
        (drought((100, 0, 0, 0, 0, 0), first=date(2026, 4, 9)), "not a Tuesday"),
        (alerts(alert(begins="now", ends="08-05T08:00")), "is not a time with its zone"),
        (alerts({"properties": {"name": "A field"}}), "Alert 1: its properties.id is missing"),
    ],
    ids=lambda each: each[:24],
)
def test_a_bad_file_is_refused_with_its_cause_and_takes_the_good_ones_with_it(
    tmp_path, content, cause
):
    good = saved(tmp_path, daily(hail=[report()]), "260803_rpts.csv")
    assert cause in refusal("import_weather", good, saved(tmp_path, content, "260804_rpts.csv"))
    assert not StormReport.objects.exists()


def test_a_quiet_day_has_only_headings(load):
    assert "holds no record" in load(daily())


def test_only_real_warnings_of_the_five_hazards_are_kept(load):
    said = load(
        alerts(
            alert("SV.W.0001", **NIGHT, maxHailSize="Up to .75", maxWindGust="60 MPH"),
            alert("SV.W.0002", **NIGHT, maxHailSize="0.00", maxWindGust="70 MPH"),
            alert("TO.W.0003", **NIGHT, maxHailSize="1.00"),
            alert("FF.W.0004", **NIGHT),
            alert("FZ.W.0005", **NIGHT),
            alert("FZ.A.0006", **NIGHT),
            alert("XH.W.0007", **NIGHT),
            alert("TO.W.0008", **NIGHT, status="Test"),
        )
    )
    assert list(StormWarning.objects.order_by("pk").values_list("kind", "size")) == [
        ("hail", Decimal("0.75")),
        ("wind", 70),
        ("tornado", None),
        ("flood", None),
        ("freeze", None),
    ]
    assert "left out: test messages: 1" in said


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_the_messages_of_one_warning_come_to_the_same_in_any_order(load, order):
    storm = {"code": "SV.W.0050", "ends": "08-04T19:00"}
    messages = [
        alert(**storm, begins="08-04T18:00", ring=square(9000), maxHailSize="1.00"),
        alert(**storm, action="CON", begins="08-04T18:20", ring=square(90), maxHailSize="2.00"),
        alert(**storm, action="CAN", begins="08-04T18:40", ring=square(90)),
    ]
    for place in (*order, *order):
        load(json.dumps(messages[place]))
    warning = StormWarning.objects.get()
    assert warning.occurred_at == datetime(2026, 8, 4, 22, tzinfo=UTC)
    assert warning.ends_at == datetime(2026, 8, 4, 22, 40, tzinfo=UTC)
    assert warning.size == 2
    widest = max(point[0] for point in warning.geometry["coordinates"][0][0])
    assert widest == pytest.approx(square(9000)[2][0], abs=1e-4)


def test_a_county_whose_warning_was_cancelled_before_it_began_was_never_under_it(load):
    issued = alert(**NIGHT, sent="08-04T10:00", counties=[ORLEANS, "36037"])
    load(alerts(issued, alert(action="CAN", **NIGHT, sent="08-04T15:00")))
    assert StormWarning.objects.get().counties == ["36037"]


def test_a_county_stays_under_a_warning_while_one_of_its_zones_does(load):
    def message(action, sent, counties, *zones):
        made = alert(action=action, sent=sent, counties=counties, **NIGHT)
        made["properties"]["geocode"]["UGC"] = zones
        return made

    load(
        alerts(
            message("NEW", "08-04T04:00", ["36029", ORLEANS], "NYZ002", "NYZ010", "NYZ085"),
            message("CON", "08-04T15:00", ["36029"], "NYZ085"),
            message("CAN", "08-04T15:01", ["36029", ORLEANS], "NYZ002", "NYZ010"),
        )
    )
    assert StormWarning.objects.get().counties == ["36029"]


def test_an_event_number_starts_anew_in_january(load):
    load(alerts(alert(begins="01-05T22:00", ends="01-06T08:00")))
    load(alerts(alert(begins="12-28T22:00", ends="12-29T08:00")).replace("2026-", "2025-"))
    spans = StormWarning.objects.order_by("occurred_at").values_list("occurred_at", "ends_at")
    assert [(begins.day, ends.day) for begins, ends in spans] == [(29, 29), (6, 6)]


@pytest.mark.parametrize(
    "content",
    [
        drought((10, 20, 30, 40, 0, 0), fips="6031"),
        drought((10, 90, 70, 40, 0, 0), fips="06031", kind=1),
        drought((10, 90, 70, 40, 0, 0), fips="06031", kind=""),
        '[{"mapDate": "2026-04-07T00:00:00", "fips": "06031", "none": 10.0, "d0": 20, "d1": 30, '
        '"d2": 40.00, "d3": 0, "d4": 0, "statisticFormatID": 2}]',
    ],
)
def test_drought_is_the_same_in_each_format(load, content):
    load(content)
    assert "already on file: 1" in load(content)
    week = DroughtWeek.objects.get()
    assert (week.fips, week.map_date) == ("06031", date(2026, 4, 7))
    assert week.shares == [20, 30, 40, 0, 0]


def test_files_are_uploaded_previewed_and_confirmed(office):
    client = office.client(office.administrator)
    files = [
        SimpleUploadedFile("260804_rpts.csv", daily(hail=[report()]).encode()),
        SimpleUploadedFile("drought.csv", drought((100, 0, 0, 0, 0, 0)).encode()),
    ]
    page = client.post(reverse("import-new", args=["weather"]), {"files": files}).url
    jobs.run_waiting()
    assert "Storm reports added: 1 Weeks of drought added: 1" in words(client.get(page))
    assert not StormReport.objects.exists()
    send(client, page)
    jobs.run_waiting()
    assert StormReport.objects.get().file.name == "260804_rpts.csv"
