"""`manage.py up` and the other commands, run as a person runs them."""

import json
import os
import re
import signal
import socket
import sys

import pytest
from django.urls import reverse

from config import demo
from policies.models import Office, User
from tests.conftest import NOW
from tests.office import PASSWORD, pdf_words, words

from .installation import MANAGE, ROOT, is_postgres
from .servers import answers, free_port
from .waiting import until

pytestmark = pytest.mark.slow

CASES = ROOT / "tests/policies/provisions/cases"
COUNT_COUNTIES = "from policies.models import County; print(County.objects.count())"


def create_first_administrator(site):
    browser = site.browser()
    assert browser.get("/").url.endswith("/setup/")
    typed = {"office": "Elm Creek Claims", "name": "Ada Ives", "email": "ada@example.com"}
    home = browser.send_form("/setup/", username="ada", new_password=PASSWORD, **typed)
    assert "Ada Ives" in home.text
    return browser


def test_the_demo_serves_pages_static_files_and_pdfs(fresh):
    """CI also runs this on an installed `windrow`, which it names in WINDROW_COMMAND."""
    del fresh.env["PYTHONPATH"], fresh.env["WINDROW_SWEEP_SECONDS"]
    command = [os.environ["WINDROW_COMMAND"]] if "WINDROW_COMMAND" in os.environ else MANAGE
    launcher = fresh.await_up(fresh.start(*command, "up", "--demo"))
    sign_ins = dict(re.findall(r"(\w+) +password: (\S+)", launcher.output))
    assert len(sign_ins) == 3
    assert all(fresh.browser().sign_in(*each) for each in sign_ins.items())

    browser = fresh.browser()
    browser.sign_in("supervisor", sign_ins["supervisor"])
    files = re.findall(r'"(/static/[^"]+)"', browser.get("/").text)
    assert len(files) > 3
    for path in [*files, "/static/fonts/SourceSansPro-Regular.ttf", "/service-worker.js"]:
        assert browser.get(path).status_code == 200, path
    claims = re.findall(r'"(/claims/\d+/)', browser.get("/claims/").text)
    reports = (browser.get(f"{claim}versions/1/report.pdf") for claim in claims)
    assert "7 CFR 457" in pdf_words(next(each for each in reports if each.ok).content)
    until(lambda: browser.get("/health").ok, "good health")

    said = launcher.output
    assert launcher.press_ctrl_c() == 0
    assert fresh.processes() == []
    assert launcher.output == said
    assert said.partition("\n\nWindrow is")[0] == "Preparing the database…\nMaking the demo office…"
    assert said.endswith("Ctrl-C stops everything.\n")

    assert "demo office" not in fresh.await_up(fresh.start(*command, "up", "--demo")).output
    assert re.findall(r'"(/claims/\d+/)', browser.get("/claims/").text) == claims


def test_an_empty_office_keeps_its_data_through_every_kind_of_stop(stopped):
    launcher = stopped.up()
    assert f"http://127.0.0.1:{stopped.port}/setup/" in launcher.output
    browser = create_first_administrator(stopped)
    assert stopped.browser().get("/setup/").status_code == 404
    assert not stopped.browser().sign_in("administrator", demo.PASSWORD)

    launcher.kill()
    until(lambda: all(map(is_postgres, stopped.processes())), "its children to stop")
    launcher = stopped.up()
    assert "Ada Ives" in browser.get("/").text
    assert "/setup/" not in launcher.output

    stopped.crash()
    launcher = stopped.up()
    assert "Ada Ives" in browser.get("/").text

    launcher.send_signal(signal.SIGHUP)
    assert launcher.finish() == 0
    assert stopped.processes() == []


def test_the_launcher_starts_again_whatever_dies(stopped):
    launcher = stopped.up()
    browser = create_first_administrator(stopped)
    launcher.send_signal(signal.SIGSTOP)  # so that nothing is restarted only to be killed again
    stopped.crash(lambda process: process.pid != launcher.pid)
    launcher.send_signal(signal.SIGCONT)
    until(lambda: launcher.output.count("Starting it again") == 4, "four restarts")
    assert "Ada Ives" in browser.get("/").text
    swept = browser.get("/health").json()["last_sweep"]
    until(lambda: browser.get("/health").json()["last_sweep"] != swept, "another sweep")
    assert launcher.press_ctrl_c() == 0
    assert stopped.processes() == []


def test_a_first_start_that_is_cut_short_is_made_good_by_commands_run_at_once(fresh):
    fresh.data.mkdir()
    with fresh.database.running("windrow"), fresh.connect() as rival:
        rival.execute("CREATE TABLE auth_group ()")  # uncommitted, so a migration waits for it
        launcher = fresh.start(*MANAGE, "up")
        is_held = "SELECT 1 FROM pg_locks WHERE NOT granted"
        launcher.await_condition(lambda: fresh.ask(is_held), "the migrations")
        assert launcher.press_ctrl_c() == 0
        rival.rollback()
        assert fresh.ask("SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == []
    assert launcher.output == "Preparing the database…\n"

    commands = [fresh.start(*MANAGE, "shell", "-v0", "-c", COUNT_COUNTIES) for _ in range(3)]
    for command in commands:
        assert command.finish() == 0
        assert int(command.output) > 3000
    assert fresh.processes() == []


def test_a_port_that_cannot_be_had_is_named(stopped):
    with socket.create_server(("127.0.0.1", stopped.port)):
        assert f"Port {stopped.port} is already in use" in stopped.manage("up", status=1)
    assert "must be a number" in stopped.manage("up", status=1, PORT="eighty")
    assert stopped.processes() == []


def test_it_uses_the_database_that_it_is_given(site, staffed, fresh):
    url = f"postgres://windrow@/windrow?host={site.database.socket_folder}"
    refusal = fresh.manage("up", "--demo", status=1, DATABASE_URL=url)
    assert "holds a real office" in refusal
    assert User.objects.count() == 3

    User.objects.filter(username="adjuster").update(is_demo=True)
    fresh.env |= {"DATABASE_URL": url, "SECRET_KEY": site.env["SECRET_KEY"]}
    fresh.set_clock(NOW)
    staffed.unit()
    launcher = fresh.up()
    assert "T-0001" in words(fresh.browser(staffed.client(staffed.supervisor)).get("/policies/"))
    as_demo_user = fresh.browser(staffed.client(staffed.adjuster)).get("/")
    assert reverse("sign-in") in as_demo_user.url
    assert not fresh.database.cluster.exists()
    launcher.press_ctrl_c()

    Office.objects.update(is_demo=True)
    assert "holds the demo" in fresh.manage("up", status=1)


def test_a_database_that_is_away_is_told_without_a_traceback(fresh):
    said = fresh.manage("up", status=1, DATABASE_URL=f"postgres://127.0.0.1:{free_port()}/windrow")
    assert said.startswith("The database cannot be used: ")
    assert not answers(fresh.port)


@pytest.mark.parametrize("command", ["settle", "deadlines"])
def test_case_files_need_no_database_and_no_folder(fresh, command):
    fresh.data.write_text("A file, where the folder should be.")
    case = min((CASES / command).glob("*.json"))
    away = f"postgres://127.0.0.1:{free_port()}/windrow"
    for database in ("", away):
        assert json.loads(fresh.manage(command, "--json", case, DATABASE_URL=database))["edition"]


def test_a_worksheet_prints_under_an_ascii_locale(fresh):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "×" in fresh.manage("settle", min((CASES / "settle").glob("*.json")), **locale)


def test_a_data_folder_that_cannot_be_written_is_named(fresh):
    fresh.data.write_text("A file, where the folder should be.")
    said = fresh.manage("up", status=1)
    assert said.startswith(f"Windrow cannot start: {fresh.data} cannot be written")


def test_gunicorn_alone_will_not_make_up_a_secret_key(fresh):
    attempt = fresh.start(sys.executable, "-c", "import config.wsgi")
    assert attempt.finish() == 1
    assert "Set SECRET_KEY" in attempt.output
