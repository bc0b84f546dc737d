"""Production's settings, /health and the logs."""

import json
import logging
import secrets
import socket
from datetime import timedelta

import pytest
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from claims.models import Sweep
from claims.upkeep.sweep import sweep
from config.logs import JsonFormatter
from policies.models import Role

from .waiting import until

PRODUCTION = {"WINDROW_ENV": "production", "SECRET_KEY": secrets.token_urlsafe(50)}
HTTPS = {"X-Forwarded-Proto": "https", "Host": "claims.example.com"}


def test_the_deployment_check_is_clean(fresh):
    check = ("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues" in fresh.manage(*check, **PRODUCTION, EMAIL_URL="smtp://127.0.0.1:25")
    assert "EMAIL_URL names no mail server" in fresh.manage(*check, **PRODUCTION, status=1)


@pytest.mark.parametrize(
    ("setting", "refusal"),
    [
        ({"SECRET_KEY": ""}, "production needs SECRET_KEY"),
        ({"SECRET_KEY": "secret"}, "production needs SECRET_KEY"),
        ({"WINDROW_DEMO": "1"}, "the demo cannot run in production"),
        ({"EMAIL_URL": "smtp://me:a/b@127.0.0.1:25"}, "EMAIL_URL cannot be read"),
        ({"WINDROW_ENV": "prod"}, "WINDROW_ENV must be"),
        ({"DATABASE_URL": "sqlite:///windrow.db"}, "DATABASE_URL must name a PostgreSQL"),
    ],
)
def test_production_refuses_to_start_unsafely(fresh, setting, refusal):
    said = fresh.manage("up", status=1, **PRODUCTION | setting)
    assert said.startswith(f"Windrow cannot start: {refusal}")
    assert not fresh.data.exists()


@pytest.mark.slow
def test_production_migrates_only_when_told_to(fresh):
    assert "Run `migrate` first" in fresh.manage("verify_settlements", status=1, **PRODUCTION)


@pytest.mark.slow
def test_behind_a_proxy_and_what_it_logs(site, staffed, settings):
    settings.SECRET_KEY = PRODUCTION["SECRET_KEY"]
    policy = staffed.unit(policy=staffed.policy(name="Zebulon Quince")).policy
    # Plain logs would quote the farm, so production takes no notice of that setting.
    web = site.web(**PRODUCTION, WINDROW_URL="https://claims.example.com", LOG_FORMAT="plain")
    browser = site.browser(staffed.client(staffed.adjuster))
    assert browser.get("/", allow_redirects=False).headers["Location"].startswith("https://")
    assert browser.get("/health", allow_redirects=False).json()["database"] == "ok"

    def get(url, **headers):
        return browser.get(url, headers=HTTPS | headers, allow_redirects=False)

    found = get("/policies/?q=Quince")
    assert "Zebulon Quince" in found.text
    assert "max-age" in found.headers["Strict-Transport-Security"]
    assert get("/calendar/quince.ics").status_code == 404
    assert get("/", Host="quince.example.com").status_code == 400
    with socket.create_connection(("127.0.0.1", site.port)) as mistaken:
        mistaken.sendall(b"Zebulon Quince\r\n\r\n")
        assert b"400" in mistaken.recv(100)
    site.ask("ALTER TABLE policies_unit RENAME TO gone")
    assert get(reverse("notice-new", args=[policy.pk]) + "?quince").status_code == 500
    site.crash_database()
    health = browser.get("/health")
    assert (health.status_code, health.json()["database"]) == (503, "unreachable")

    until(lambda: 503 in [each.get("status") for each in web.records], "the last record")
    assert len(web.records) == len(web.output.splitlines())
    assert "quince" not in web.output.lower()
    failure = next(each for each in web.records if "ProgrammingError" in each.get("error", ""))
    assert failure["error"] == "ProgrammingError 42P01"
    assert failure["message"].startswith("Internal Server Error")
    assert failure["route"] == "policies/<int:pk>/notices/new/"
    assert (failure["ids"], failure["user"]) == ({"pk": policy.pk}, staffed.adjuster.pk)
    assert any("claims/views/notices.py" in frame for frame in failure["trace"])


def test_health_tells_when_the_sweep_has_not_run(office, clock, client, settings, tmp_path):
    def health():
        response = client.get("/health")
        return response.status_code, response.json()["sweep"]

    settings.CELERY_BROKER_TRANSPORT_OPTIONS = {"data_folder_out": tmp_path}
    assert health() == (503, "has not run")
    sweep()
    clock.shift(timedelta(minutes=5))
    assert health() == (200, "ok")
    Sweep.objects.update(failed_at=timezone.now())
    assert health() == (503, "has failing rows")
    clock.shift(timedelta(seconds=1))
    assert health() == (503, "has not run")
    sweep()
    assert health() == (503, "has failing rows")
    clock.shift(timedelta(minutes=10))
    sweep()
    assert health() == (200, "ok")


def logged(logger, message, *arguments, error=None):
    raised = error and (type(error), error, error.__traceback__)
    record = logging.LogRecord(logger, logging.ERROR, "", 0, message, arguments, raised)
    return json.loads(JsonFormatter().format(record))


@pytest.mark.parametrize(
    ("record", "shown"),
    [
        (("axes", "%s failed %d times", "Quince", 5), "… failed 5 times"),
        (("ninja", ValueError("Quince")), "ValueError"),
        (("other", "Gave up: %s", OSError(28, "Quince")), "Gave up: OSError ENOSPC"),
        (("other", "%(name)s is %(age)d", {"name": "Quince", "age": "?"}), "%(name)s is %(age)d"),
        (
            ("celery.app.trace", "Task %(name)s: %(exc)s", {"name": "send_mail", "exc": "Quince"}),
            "Task send_mail: …",
        ),
        (
            ("celery.beat", "Cannot connect to %s", "redis://cache"),
            "Cannot connect to redis://cache",
        ),
    ],
)
def test_another_library_is_logged_without_its_text(record, shown):
    assert logged(*record)["message"] == shown


def test_a_database_error_names_its_constraint_and_not_its_row(office):
    office.user("quince", Role.ADJUSTER)
    with pytest.raises(IntegrityError, match="quince") as raised, transaction.atomic():
        office.user("quince", Role.ADJUSTER)
    record = logged("windrow", "it failed", error=raised.value)
    assert record["error"].startswith("IntegrityError 23505 ")
    assert "quince" not in json.dumps(record)
