"""Stored files: a folder that fails, S3-compatible storage, and backups."""

import errno
import os
import sys
import tempfile
from pathlib import Path

import boto3
import psycopg
import pytest
from botocore.config import Config
from django.core.files.base import ContentFile
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from appraisals.evidence import add_evidence
from appraisals.models import Evidence
from config.embedded.postgres import SUPERUSER, EmbeddedPostgres, binaries
from policies.formats.uploads import Upload
from tests.database import migrated_data
from tests.office import words
from tests.pages import refusal, send
from tests.pictures import photograph
from tests.programs import needs

from .servers import answers, free_port

VERIFIED = "1 settlement and 1 file checked: no differences."
GUARDS = """
    SELECT tgname FROM pg_trigger WHERE NOT tgisinternal
    UNION SELECT indexname FROM pg_indexes WHERE schemaname = 'public'
    UNION SELECT conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace
"""


def contents(site):
    """Every row of every table, and every trigger, index and constraint."""
    tables = site.ask("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    tables.remove("policies_backup")  # a backup is noted only once it has been made
    rows = {table: sorted(site.ask(f"SELECT whole::text FROM {table} whole")) for table in tables}
    return rows, sorted(site.ask(GUARDS))


def upload_page(office):
    return office.client(office.adjuster), reverse("evidence-new", args=[office.unit().pk])


def chosen():
    return SimpleUploadedFile("field.png", photograph())


def test_a_folder_that_cannot_be_written_gives_a_clear_error(office, settings, tmp_path, caplog):
    settings.MEDIA_ROOT = tmp_path / "uploads"
    settings.MEDIA_ROOT.touch()  # permissions would not stop root
    client, url = upload_page(office)
    assert "upload storage cannot be written" in str(refusal(client, url, uploads=chosen()))
    assert not Evidence.objects.exists()
    assert "an upload could not be stored" in caplog.messages

    settings.MEDIA_ROOT.unlink()
    send(client, url, uploads=chosen())
    assert Evidence.objects.get().file.read() == photograph()


def test_a_full_disk_gives_a_clear_error_and_keeps_no_half_file(
    office, settings, tmp_path, monkeypatch
):
    def fill_up(file):
        yield b"half"
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(ContentFile, "chunks", fill_up)
    assert "upload storage is full" in str(refusal(*upload_page(office), uploads=chosen()))
    assert not Evidence.objects.exists()
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


@pytest.fixture
def settled(staffed):
    unit = staffed.submitted()
    staffed.approve(unit)
    return unit


@pytest.fixture
def backup(site, staffed, settled):
    add_evidence(settled, Upload(photograph(), ".png"), by=staffed.adjuster)
    assert "2 files" in site.manage("backup", "office.zip")
    return site.folder / "office.zip"


@pytest.mark.slow
def test_a_backup_restores_into_an_empty_office_and_nowhere_else(site, backup, fresh):
    assert backup.stat().st_mode & 0o077 == 0
    assert "not empty" in site.manage("restore", backup, status=1)
    (cut := fresh.folder / "cut.zip").write_bytes(backup.read_bytes()[:-100])
    assert "not a whole Windrow backup" in fresh.manage("restore", cut, status=1)

    assert VERIFIED in fresh.manage("restore", backup)
    with fresh.database.running("windrow"):
        assert contents(fresh) == contents(site)
        for name in Evidence.objects.values_list("file", "thumbnail").get():
            copy, original = (each.data / "office/uploads" / name for each in (fresh, site))
            assert copy.read_bytes() == original.read_bytes()


@pytest.mark.slow
def test_a_lost_or_changed_file_is_reported(site, backup, new_site):
    evidence = Evidence.objects.get()
    Path(evidence.thumbnail.path).unlink()
    Path(evidence.file.path).write_bytes(b"something else")
    assert evidence.thumbnail.name in site.manage("backup", backup, status=1)
    empty = new_site()
    empty.copy_data(migrated_data())
    assert "does not match its checksum" in empty.manage("restore", backup, status=1)


@pytest.fixture
def ordinary_server(monkeypatch):
    """The machine's own PostgreSQL programs, on a new cluster, and a user who is no superuser."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = Path(needs(str(found[0]) if found else "initdb")).resolve().parent
    binaries()  # for root, this makes the folder that holds the socket
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o711)  # these programs must be able to walk down to the cluster
        server = EmbeddedPostgres(Path(folder))
        with monkeypatch.context() as patch:
            patch.setattr("config.embedded.postgres.binaries", lambda: programs)
            server.start()
        try:
            address = {"host": str(server.socket_folder), "port": 5432, "dbname": "postgres"}
            with psycopg.connect(**address, user=SUPERUSER, autocommit=True) as own:
                own.execute("CREATE ROLE clerk LOGIN")
                own.execute("CREATE DATABASE claims OWNER clerk")
            yield f"postgres://clerk@/claims?host={server.socket_folder}"
        finally:
            server.stop()


@pytest.mark.slow
def test_a_backup_moves_to_an_ordinary_server_and_back(site, backup, ordinary_server, new_site):
    there = new_site()
    back = new_site()
    there.env["DATABASE_URL"] = ordinary_server
    assert VERIFIED in there.manage("restore", backup)
    there.manage("backup", "again.zip")
    assert VERIFIED in back.manage("restore", there.folder / "again.zip")
    with back.database.running("windrow"):
        assert contents(back) == contents(site)


@pytest.fixture
def s3(site):
    port = free_port()
    server = site.start(sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port))
    server.await_condition(lambda: answers(port), "the S3 server")
    endpoint = f"http://127.0.0.1:{port}"
    key = "made-up"
    site.env |= {"S3_ENDPOINT_URL": endpoint, "S3_ACCESS_KEY": key, "S3_SECRET_KEY": key}
    session = boto3.Session(key, key, region_name="us-east-1")
    return server, session.resource("s3", endpoint_url=endpoint, config=Config(proxies={}))


@pytest.mark.slow
def test_s3_is_sent_no_checksum_unasked_and_a_large_file_is_read_through_the_disk(site, s3):
    s3[1].create_bucket(Bucket="first")
    script = """
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage as storage
sent = set()
note = lambda request, **_: sent.update(name.lower() for name in request.headers)
storage.connection.meta.client.meta.events.register("before-send.s3", note)
storage.save("small", ContentFile(b"x"))
storage.save("large", ContentFile(bytes(9 * 1024**2)))
print([storage.open(name).file._rolled for name in ("small", "large")], sorted(sent))
"""
    said = site.manage("shell", "-v0", "-c", f"exec({script!r}, {{}})", S3_BUCKET="first")
    assert said.startswith("[False, True]")
    assert "authorization" in said
    assert "checksum" not in said


@pytest.mark.slow
def test_uploads_can_live_in_s3(site, staffed, settled, s3, fresh):
    server, storage = s3
    first, second = (storage.create_bucket(Bucket=name) for name in ("first", "second"))
    site.env["S3_BUCKET"] = "first"
    site.web()
    browser = site.browser(staffed.client(staffed.adjuster))
    url = reverse("evidence-new", args=[settled.pk])
    browser.send_form(url, files={"uploads": ("field.png", photograph())})
    evidence = Evidence.objects.get()
    assert first.Object(evidence.file.name).get()["Body"].read() == photograph()
    assert not (site.data / "office/uploads").exists()
    download = reverse("evidence", args=[settled.pk, evidence.pk])
    assert browser.get(download).content == photograph()

    site.manage("backup", "office.zip")
    fresh.env |= {name: value for name, value in site.env.items() if name.startswith("S3_")}
    assert VERIFIED in fresh.manage("restore", site.folder / "office.zip", S3_BUCKET="second")
    assert [e.key for e in second.objects.all()] == [e.key for e in first.objects.all()]

    first.Object(evidence.file.name).delete()
    assert browser.get(download).status_code == 404
    server.crash()
    refused = browser.send_form(url, files={"uploads": ("b.pdf", b"%PDF-1.4 %%EOF")})
    assert "upload storage cannot be written" in words(refused)
