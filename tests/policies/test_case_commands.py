"""`manage.py settle` and `manage.py deadlines`."""

import json
import os
import subprocess
import sys
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import call_command

from .provisions.builders import lot, unit

CASES = Path(__file__).parent / "provisions/cases"
CABBAGE = CASES / "settle" / "published-cabbage-2011.json"
FORAGE = CASES / "deadlines" / "forage-all-four.json"


def run(*arguments):
    out = StringIO()
    err = StringIO()
    status = 0
    try:
        call_command(*map(str, arguments), stdout=out, stderr=err)
    except SystemExit as stop:
        status = stop.code
    return status, out.getvalue(), err.getvalue()


@pytest.fixture
def written(tmp_path):
    def write(case, name="case.json"):
        path = tmp_path / name
        path.write_text(case if isinstance(case, str) else json.dumps(case))
        return path

    return write


def test_settle_prints_a_worksheet():
    status, out, err = run("settle", CABBAGE)
    assert (status, err) == (0, "")
    assert "(2011 edition)" in out
    assert "[13(c)(6)]" in out
    assert "$138,000.00 − $62,100.00 = $75,900.00" in out
    assert out.split("Indemnity")[-1].split()[0] == "$75,900.00"


def test_the_worksheet_shows_what_is_held_offset_and_unanswered(written):
    case = unit("canola", line={"second_crop": "pending"}, premium_owed=500)
    words = " ".join(run("settle", written(case))[1].split())
    assert "Held for second crop $19,500.00 Net payment $10,000.00" in words
    assert "Still to establish: Field A has no production record" in words


def test_settle_prints_json_with_money_to_the_cent(written):
    status, out, _ = run("settle", CABBAGE, written(unit("forage", lot(300))), "--json")
    first, second = map(json.loads, out.splitlines())
    assert (status, first["indemnity"], second["indemnity"]) == (0, "75900.00", "0.00")
    assert all({"clause", "text", "value"} <= step.keys() for step in first["steps"])


def test_deadlines_prints_each_duty():
    status, out, _ = run("deadlines", FORAGE)
    assert status == 0
    assert "Notice of damage [BP 14(b)(1)]\n    Due May 4, 2012, 7:00 am MDT." in out
    assert "Timely until Jul 5, 2012, 11:59 pm MDT" in out


def test_deadlines_says_when_there_are_none(written):
    case = {"crop": "forage", "crop_year": 2026, "time_zone": "America/Denver"}
    assert "no deadline" in run("deadlines", written(case))[1]


def test_deadlines_prints_json_with_the_countys_offset():
    result = json.loads(run("deadlines", FORAGE, "--json")[1])
    assert (result["edition"], result["deadlines"][0]["due"]) == (2001, "2012-05-04T07:00:00-06:00")


def test_bad_files_keep_their_line_and_the_others_still_run(written, tmp_path):
    bad = {
        written(unit("forage", share="1.2"), "share.json"): "share: ",
        written("{", "cut.json"): "This is not valid JSON",
        written("[]", "list.json"): "A case is a JSON object",
        tmp_path / "absent.json": "No such file",
        tmp_path: "Is a directory",
    }
    status, out, _ = run("settle", *bad, CABBAGE, "--json")
    *errors, good = map(json.loads, out.splitlines())
    assert (status, good["indemnity"]) == (1, "75900.00")
    for error, (path, words) in zip(errors, bad.items(), strict=True):
        assert error["error"].startswith(f"{path}: {words}")


def test_without_json_an_error_goes_to_standard_error():
    status, out, err = run("deadlines", CABBAGE, FORAGE)
    assert status == 1
    assert f"{CABBAGE}: time_zone: is required" in err
    assert CABBAGE.name not in out
    assert "Notice of grazing" in out


def test_the_command_exits_with_1_and_starts_no_database(tmp_path):
    folder = tmp_path / "data"
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
    }
    done = subprocess.run(
        [
            sys.executable,
            Path(__file__).parents[2] / "manage.py",
            "settle",
            CABBAGE,
            FORAGE,
            "--json",
        ],
        env={**environment, "WINDROW_DATA": str(folder)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, len(done.stdout.splitlines())) == (1, 2)
    assert not list(folder.rglob("PG_VERSION"))
