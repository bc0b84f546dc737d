"""What a developer relies on: the version, the lock, the test template and `make dev`."""

import re
import shutil
import sys
import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from config.embedded.services import SOURCE_PACKAGES
from tests.database import template_key

from .installation import ROOT
from .waiting import until

VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]


@pytest.mark.parametrize("arguments", ["--version", "version", "backup --version"])
def test_the_version_is_windrows_own(fresh, arguments):
    assert fresh.manage(*arguments.split()) == f"Windrow {VERSION}\n"
    assert not fresh.data.exists()


@pytest.mark.parametrize("address", ["/sign-in/", "/nothing/"])
def test_every_pages_footer_has_the_version(office, client, address):
    assert f">Windrow {VERSION}</footer>" in client.get(address).text


def listed(name):
    lines = (line.partition("#")[0].strip() for line in (ROOT / name).read_text().splitlines())
    return [Requirement(line) for line in lines if line and not line.startswith("-")]


def with_all_that_they_use(requirements):
    found = {}
    while requirements:
        wanted = requirements.pop()
        if str(wanted) in found:
            continue
        found[str(wanted)] = wanted
        environments = [{"extra": extra} for extra in ("", *wanted.extras)]
        for each in map(Requirement, requires(wanted.name) or ()):
            if not each.marker or any(map(each.marker.evaluate, environments)):
                requirements.append(each)
    return list(found.values())


@pytest.mark.parametrize("name", ["requirements", "requirements-s3"])
def test_the_lock_pins_every_package_that_is_used_and_no_other(name):
    pins = {}
    for each in listed(f"{name}.txt"):
        pins[canonicalize_name(each.name)] = re.fullmatch("==(.+)", str(each.specifier))[1]
    used = with_all_that_they_use(listed(f"{name}.in"))
    assert set(pins) == {canonicalize_name(each.name) for each in used}
    assert [each for each in used if pins[canonicalize_name(each.name)] not in each.specifier] == []


def test_a_new_or_edited_migration_needs_a_new_template(tmp_path):
    (tmp_path / "claims/migrations").mkdir(parents=True)
    keys = [template_key(tmp_path)]
    for content in ("one", "two"):
        (tmp_path / "claims/migrations/0009_more.py").write_text(content)
        keys.append(template_key(tmp_path))
    (tmp_path / "claims/review.py").write_text("no migration")
    assert len(set(keys)) == 3
    assert template_key(tmp_path) == keys[-1]


def replace_in(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


@pytest.mark.slow
def test_edits_show_while_it_runs_and_the_log_is_for_a_person(stopped):
    checkout = stopped.folder / "checkout"
    for folder in (*SOURCE_PACKAGES, "templates", "static"):
        shutil.copytree(ROOT / folder, checkout / folder)
    for file in ("manage.py", "pyproject.toml"):
        shutil.copy(ROOT / file, checkout)
    stopped.env |= {"DEBUG": "1", "LOG_FORMAT": "plain", "LOG_LEVEL": "INFO"}
    stopped.env["PYTHONPATH"] = str(checkout)
    command = (sys.executable, checkout / "manage.py", "up", "--reload")
    launcher = stopped.await_up(stopped.start(*command))
    browser = stopped.browser()
    assert "Skip to the content" in browser.get("/setup/?first").text
    until(lambda: re.search(r"\d:\d\d 200 GET /setup/\?first \d+ ms", launcher.output), "the log")

    replace_in(checkout / "templates/base.html", "Skip to the content", "Edited")
    assert "Edited" in browser.get("/setup/").text

    until(lambda: "Watching the code" in launcher.output, "the watcher")
    replace_in(checkout / "config/health.py", '"unsent_mail"', '"edited"')
    replace_in(checkout / "claims/tasks.py", "sweep.sweep()", "raise ValueError('Edited task')")
    until(lambda: "ValueError: Edited task" in launcher.output, "the worker's traceback")
    assert "edited" in browser.get("/health").json()
    assert launcher.press_ctrl_c() == 0
    assert stopped.processes() == []
