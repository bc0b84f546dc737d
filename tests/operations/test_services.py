"""Windrow against the real servers that it is run with: SMTP, PgBouncer, and Redis over TLS."""

import os
import re
import subprocess
import tempfile
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from django.urls import reverse

from claims import lifecycle
from claims.deadlines.mailing import send_waiting
from claims.models import Letter, Mail, Reminder, Sweep
from claims.upkeep.sweep import sweep
from config import addresses
from config.embedded.postgres import SUPERUSER
from policies.imports import jobs
from policies.imports.book import BookImporter
from policies.models import ImportJob, Policyholder
from tests.office import words
from tests.pages import send
from tests.programs import needs

from .servers import MailServer, answers, free_port
from .test_crashes import BOOK, HAIL
from .waiting import until

ADJUSTER = "adjuster@example.com"
SUPERVISOR = "supervisor@example.com"
ADMINISTRATOR = "administrator@example.com"


@pytest.fixture
def smtp(settings):
    server = MailServer()
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST = "127.0.0.1"
    settings.EMAIL_PORT = server.port
    yield server
    server.stop()


def services(office):
    return words(office.client(office.administrator).get(reverse("services")))


def deliver(clock):
    """Long enough for any retry, and for the messages about a failure."""
    for _ in range(3):
        send_waiting()
        clock.shift(timedelta(minutes=15))


def reached(smtp):
    return sorted(each["To"] for each in smtp.messages)


def remind_the_adjuster(office):
    office.notice(office.unit(), by=office.supervisor)


class TestMail:
    def test_a_550_is_tried_once_told_of_and_sent_when_corrected(self, office, smtp, clock):
        smtp.unknown = {ADJUSTER}
        remind_the_adjuster(office)
        deliver(clock)
        assert Mail.objects.get(to=ADJUSTER).attempts == 1
        assert reached(smtp) == [ADMINISTRATOR, SUPERVISOR]
        assert "“New notice: " in smtp.messages[0].get_content()
        assert "was refused" in words(office.client(office.adjuster).get(reverse("reminders")))
        assert "The mail server refused the address (550)" in services(office)
        health = office.client(office.adjuster).get("/health").json()
        assert (health["unsent_mail"], health["refused_mail"]) == (0, 1)

        page = reverse("staff-edit", args=[office.adjuster.pk])
        send(office.client(office.administrator), page, email="right@example.com")
        deliver(clock)
        assert reached(smtp) == [ADMINISTRATOR, "right@example.com", SUPERVISOR]
        assert "New notice" in smtp.messages[-1]["Subject"]
        assert "Refused 0" in services(office)

    def test_when_every_address_is_bad_the_telling_comes_to_an_end(self, office, smtp, clock):
        smtp.unknown = {ADJUSTER, SUPERVISOR, ADMINISTRATOR}
        remind_the_adjuster(office)
        deliver(clock)
        assert Mail.objects.count() == 3

        smtp.unknown = set()
        client = office.client(office.administrator)
        send(client, reverse("mail-give-up", args=[Mail.objects.get(to=SUPERVISOR).pk]))
        send(client, reverse("mail-again"))
        deliver(clock)
        assert reached(smtp) == [ADJUSTER, ADMINISTRATOR]

    def test_a_corrected_address_gets_nothing_of_another_who_shared_it(self, office, smtp, clock):
        smtp.unknown = {"agent@example.com"}
        for name in ("Ames Farm", "Boone Farm"):
            office.notice(office.unit(policy=office.policy(name=name)), received_at=None)
        Policyholder.objects.update(email="agent@example.com", wants_reminders=True)
        clock.shift(timedelta(hours=60))
        sweep()
        deliver(clock)
        assert Reminder.objects.filter(user=office.adjuster, key__startswith="undelivered").exists()

        Policyholder.objects.filter(name="Ames Farm").update(email="ames@example.com")
        deliver(clock)
        (body,) = (e.get_content() for e in smtp.messages if e["To"] == "ames@example.com")
        assert "Ames Farm" in body
        assert "Boone Farm" not in body

    def test_a_refused_letter_is_to_be_posted_until_it_gets_through(self, office, smtp, clock):
        unit = office.unit()
        office.notice(unit)
        Policyholder.objects.update(email="wrong@example.com", wants_reminders=True)
        smtp.unknown = {"wrong@example.com"}
        lifecycle.withdraw(unit.claims.get(), reason="The crop grew out of it.")
        deliver(clock)
        assert "1 letter to post" in words(office.client(office.supervisor).get("/"))

        Policyholder.objects.update(email="right@example.com")
        deliver(clock)
        letter = Letter.objects.get()
        assert (letter.delivery, letter.is_to_post) == ("Emailed to right@example.com", False)

    def test_after_an_hour_with_the_server_down_people_are_told_in_the_application(
        self, office, smtp, clock
    ):
        smtp.stop()
        remind_the_adjuster(office)
        deliver(clock)
        sweep()
        told = Reminder.objects.filter(subject="Mail is not going out")
        assert not told.exists()
        deliver(clock)
        sweep()
        sweep()
        assert {each.user for each in told} == {office.administrator, office.supervisor}
        assert "Failing The mail server could not be reached" in services(office)
        smtp.start()
        deliver(clock)
        assert reached(smtp) == [ADJUSTER]


def test_production_with_no_mail_server_says_so(office, settings, client):
    settings.PRODUCTION = True
    health = client.get("/health")
    assert (health.status_code, health.json()["mail"]) == (503, "has no server")
    assert "EMAIL_URL names no mail server" in services(office)


@pytest.mark.parametrize("password", ["se/cret", "se#cret", "12/cret", "s@e/cret", "se?cret"])
@pytest.mark.parametrize(
    ("read", "scheme"), [(addresses.mail_settings, "smtp+tls"), (addresses.broker_address, "redis")]
)
def test_a_password_that_breaks_its_address_is_explained_and_not_quoted(read, scheme, password):
    with pytest.raises(ImproperlyConfigured, match="/ is written %2F") as raised:
        read(f"{scheme}://user:{password}@example.com:587")
    assert "cret" not in str(raised.value)


def test_an_escaped_password_is_read():
    found = addresses.mail_settings("smtp+tls://a%40b.com:se%2Fc%23ret@example.com:587")
    assert (found["EMAIL_HOST_USER"], found["EMAIL_HOST_PASSWORD"]) == ("a@b.com", "se/c#ret")


def test_an_import_that_always_meets_a_database_error_gives_way(office, monkeypatch):
    def load(importer, real=BookImporter.load):
        if importer.file_name == "cursed.csv":
            raise OperationalError
        real(importer)

    office.terms("cabbage")
    monkeypatch.setattr(BookImporter, "load", load)
    files = [SimpleUploadedFile(name, BOOK.encode()) for name in ("cursed.csv", "good.csv")]
    cursed, _ = (jobs.start(kind="book", files=[e], by=office.administrator) for e in files)
    for _ in range(4):
        with pytest.raises(OperationalError):
            jobs.run_waiting()
    assert "try 4 Cancel" in services(office)
    jobs.run_waiting()
    assert list(ImportJob.objects.order_by("pk").values_list("state", flat=True)) == [
        "refused",
        "ready",
    ]
    page = office.client(office.administrator).get(cursed.get_absolute_url())
    assert "It was tried 4 times" in words(page)


def test_an_administrator_can_cancel_anyones_import(office):
    files = [SimpleUploadedFile("loads.csv", b"ticket,pounds")]
    job = jobs.start(kind="production", files=files, by=office.adjuster)
    send(office.client(office.administrator), reverse("import-stop", args=[job.pk]))
    assert ImportJob.objects.get().state == "cancelled"


@pytest.mark.slow
def test_the_page_shows_the_last_backup(site, staffed):
    assert "Last backup ▲ None recorded" in services(staffed)
    site.manage("backup", "office.zip")
    assert re.search(r"Recent Made Aug 5, 2026.* File office.zip, \d", services(staffed))


@pytest.fixture
def pgbouncer(site):
    """In session mode, with its defaults."""
    program = needs("pgbouncer", "/usr/sbin/pgbouncer")
    port = free_port()
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        settings = Path(name) / "pgbouncer.ini"
        settings.write_text(
            f"[databases]\nwindrow = host='{site.database.socket_folder}' user={SUPERUSER}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = session\n"
        )
        server = site.start(program, *(["-u", "nobody"] if os.geteuid() == 0 else []), settings)
        server.await_condition(lambda: answers(port), "PgBouncer")
        yield f"postgres://{SUPERUSER}@127.0.0.1:{port}/windrow"


@pytest.mark.slow
def test_through_pgbouncer(site, staffed, redis, pgbouncer):
    unit = staffed.unit()
    site.env["DATABASE_URL"] = pgbouncer
    site.beat()
    site.worker()
    site.web()
    browser = site.browser(staffed.client(staffed.adjuster))
    assert "Timely" in words(
        browser.send_form(reverse("notice-new", args=[unit.policy_id]), **HAIL)
    )
    until(lambda: browser.get("/health").ok, "the sweep")
    asked = "c = connection.cursor(); c.execute('SHOW pgtrigger.ignore'); print(*c.fetchone())"
    assert site.manage("shell", "-v0", "-c", f"from django.db import connection; {asked}") == "{}\n"


@pytest.fixture
def guarded_redis(site, tmp_path):
    """It answers only over TLS, with a certificate of its own for 127.0.0.1, and on a socket."""
    certificate = tmp_path / "certificate.pem"
    key = tmp_path / "key.pem"
    port = free_port()
    making = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test"
    making += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        [needs("openssl"), *making.split(), "-keyout", key, "-out", certificate],
        check=True,
        capture_output=True,
    )
    with tempfile.TemporaryDirectory() as name:
        options = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
        options += f" --tls-cert-file {certificate} --tls-key-file {key} --unixsocket {name}/socket"
        server = site.start(needs("redis-server"), *options.split(), "--save", "")
        server.await_condition(lambda: answers(port), "Redis")
        yield {"port": port, "certificate": certificate, "socket": f"{name}/socket"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "address",
    [
        "rediss://127.0.0.1:{port}/0?ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs={certificate}",
        "unix://{socket}?db=1",
    ],
    ids=["tls", "socket"],
)
def test_workers_and_the_health_check_read_a_redis_address_alike(site, guarded_redis, address):
    site.env["REDIS_URL"] = address.format(**guarded_redis)
    site.beat()
    site.worker()
    site.web()
    until(Sweep.objects.exists, "a sweep")
    assert site.browser().get("/health").json()["broker"] == "ok"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("address", "state"),
    [
        ("rediss://127.0.0.1:{port}/0", "unreachable"),
        ("rediss://localhost:{port}/0?ssl_ca_certs={certificate}", "unreachable"),
        ("rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}", "ok"),
        ("rediss://127.0.0.1:{port}/0?ssl_cert_reqs=none", "ok"),
        ("redis+socket://{socket}", "ok"),
    ],
    ids=["unknown certificate", "another name", "trusted", "unchecked", "socket"],
)
def test_redis_is_verified_unless_its_address_says_not(
    guarded_redis, client, settings, address, state
):
    settings.CELERY_BROKER_URL = addresses.broker_address(address.format(**guarded_redis))
    assert client.get("/health").json()["broker"] == state
