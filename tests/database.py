"""The migrations run once, into a template. Every worker and every test site copies that."""

import fcntl
import hashlib
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from django.db import connection

from config import environment
from config.embedded.postgres import EmbeddedPostgres
from config.schema import migrate_if_needed
from policies.provisions import CROPS

from .operations.installation import ROOT, Site

CACHE = ROOT / ".cache/test-database"
# The lock covers other packages' migrations. The rest seed a new database.
INGREDIENTS = ("*/migrations/*.py", "requirements.txt", "policies/apps.py", "policies/terms/*.py")
TEMPLATE_LOCK = 0x54455354


def template_key(root=ROOT):
    digest = hashlib.sha256()
    for pattern in INGREDIENTS:
        for file in sorted(root.glob(pattern)):
            digest.update(bytes(file.relative_to(root)) + file.read_bytes())
    digest.update(repr([(key, crop.types, crop.practices) for key, crop in CROPS.items()]).encode())
    return digest.hexdigest()[:12]


@cache
def migrated_data():
    """The data folder of an empty office. It is kept until the migrations change."""
    template = CACHE / template_key()
    CACHE.parent.mkdir(exist_ok=True)
    with CACHE.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not template.exists():
            shutil.rmtree(CACHE, ignore_errors=True)
            CACHE.mkdir()
            _migrate_into(template)
    return template


def _migrate_into(template):
    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        site = Site(Path(folder))
        try:
            site.manage("migrate", "--verbosity", "0")
            site.data.rename(template)
        finally:
            site.remove()


@contextmanager
def embedded_template():
    """Runs a PostgreSQL of this process's own, and gives the name of its migrated database."""
    server = EmbeddedPostgres(environment.data_folder())
    subprocess.run(["cp", "-a", migrated_data() / "postgres", server.cluster], check=True)
    with (server.cluster / "postgresql.auto.conf").open("a") as settings:
        settings.write("fsync = off\n")  # no test kills this one
    with server.running():
        yield "windrow"


def server_template():
    """The name of a migrated database on DATABASE_URL's server. It is kept for the next run."""
    template = f"test_{connection.settings_dict['NAME']}_{template_key()}"
    with connection._nodb_cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [TEMPLATE_LOCK])
        cursor.execute("SELECT FROM pg_database WHERE datname = %s", [template])
        if cursor.rowcount == 0:
            with copy_of("template1", f"{template}_new"):
                migrate_if_needed()
                cursor.execute(f'CREATE DATABASE "{template}" TEMPLATE "{template}_new"')
    return template


@contextmanager
def copy_of(template, name):
    """Makes a new database the default one, and drops it afterwards."""
    usual = connection.settings_dict["NAME"]
    drop = f'DROP DATABASE IF EXISTS "{name}" WITH (FORCE)'
    with connection._nodb_cursor() as cursor:
        cursor.execute(drop)
        cursor.execute(f'CREATE DATABASE "{name}" TEMPLATE "{template}"')
    connection.close()
    connection.settings_dict["NAME"] = name
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual
        with connection._nodb_cursor() as cursor:
            cursor.execute(drop)
