"""NOAA's and the Drought Monitor's own files, where they are at hand."""

import re
from collections import Counter
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from claims.models import DroughtWeek, Exposure, Reminder, StormWarning
from tests.policies.imports.files import rows_in, run

from .test_watch import canola_of_2016

REAL = Path(__file__).parents[4] / "shared/weather"
pytestmark = [
    pytest.mark.django_db,
    pytest.mark.skipif(not REAL.is_dir(), reason="the files are not in ../shared/weather"),
]


def reports(pattern):
    for _ in range(2):
        run("import_weather", *sorted(REAL.glob(pattern)))
    return rows_in(run("export_data", "weather"))


def test_a_day_of_many_tornadoes():
    rows = reports("240426_*")
    assert Counter(row["kind"] for row in rows) == {"hail": 79, "wind": 43, "tornado": 149}
    hail = [row for row in rows if row["kind"] == "hail"]
    assert sum(row["occurred_at"].startswith("2024-04-27") for row in hail) == 10


def test_an_older_day_in_capitals():
    states = [row["state"] for row in reports("180615_*") if row["kind"] == "hail"]
    assert len(states) == 20
    assert states.count("WI") == 3


def test_a_day_saved_again_by_a_spreadsheet():
    assert [row["occurred_at"] for row in reports("241111_*")] == ["2024-11-12T05:24:00Z"] * 2


def test_replaying_2016_finds_cavalier_countys_fields_on_july_9(office):
    units = canola_of_2016(office)
    rows = reports("spc_2016_hail.csv")
    assert len(rows) == 9404
    assert sum(row["state"] == "ND" for row in rows) == 406
    found = {(each.unit, each.occurred_at.date()) for each in Exposure.objects.all()}
    assert found == {
        (units["near"], date(2016, 7, 9)),
        (units["unmapped"], date(2016, 7, 9)),
        (units["unmapped"], date(2016, 9, 4)),
        (units["harvested in August"], date(2016, 7, 9)),
    }
    assert not Reminder.objects.filter(key__startswith="storm").exists()


def test_alerts(load):
    run(
        "import_weather",
        REAL / "nws_alert_montana_hail_2023.json",
        REAL / "nws_alerts_zone_2019.json",
    )
    warning = StormWarning.objects.get()
    assert (warning.size, warning.counties) == (Decimal("1.5"), ["30083", "30085", "30091"])

    relative = (REAL / "nws_alerts_relative_times.json").read_text()
    load(re.sub(r'"date:now[^"]*"', '"2026-07-15T20:00:00Z"', relative), "alerts.json")
    # Of its 27 alerts 13 are warnings of these hazards, and two of those are one event.
    assert StormWarning.objects.count() == 1 + 12


def test_drought():
    run("import_weather", *REAL.glob("usdm_*"))
    monroe = DroughtWeek.objects.get(fips="36055", map_date=date(2016, 9, 6))
    assert monroe.shares == [0, 0, Decimal("64.29"), Decimal("35.71"), 0]
    assert DroughtWeek.objects.get(fips="17019").shares[2] == Decimal("68.43")
