"""A whole office in one zip: a dump of the database, and every file that it names."""

import json
import os
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.apps import apps
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection, models, transaction

from policies.models import Backup

from .demo import office_is_in_use
from .embedded.postgres import binaries
from .schema import migrate_if_needed

FORMAT = 1
DUMP = "database.dump"
FILES = "files/"


class BackupError(RuntimeError):
    pass


def _clients() -> Iterator[Path]:
    """Folders of PostgreSQL's programs: the machine's own for this server, then the embedded."""
    server = connection.pg_version // 10000  # type: ignore[attr-defined]
    for path in (f"/usr/lib/postgresql/{server}/bin/pg_dump", shutil.which("pg_dump")):
        if path and Path(path).exists():
            said = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
            if f"(PostgreSQL) {server}." in said:
                yield Path(path).parent
    yield binaries()


def _reader_of(dump: str) -> Path:
    """The folder of programs that can read the dump. Those older than its makers cannot."""
    for folder in _clients():
        listing = subprocess.run([folder / "pg_restore", "--list", dump], capture_output=True)
        if listing.returncode == 0:
            return folder
    raise BackupError("Its database is damaged, or needs a newer PostgreSQL.")


def _environment() -> dict[str, str]:
    database: dict[str, Any] = connection.settings_dict
    names = {
        "PGHOST": "HOST",
        "PGPORT": "PORT",
        "PGUSER": "USER",
        "PGPASSWORD": "PASSWORD",
        "PGDATABASE": "NAME",
    }
    given = {variable: database[key] for variable, key in names.items()}
    for key in ("host", "port", "user", "sslmode", "sslrootcert", "sslcert", "sslkey"):
        if key in database["OPTIONS"]:
            given[f"PG{key.upper()}"] = database["OPTIONS"][key]
    return {**os.environ, **{variable: str(value) for variable, value in given.items() if value}}


def _run(program: Path, *arguments: str | Path) -> None:
    result = subprocess.run(
        [program, *arguments], env=_environment(), capture_output=True, text=True
    )
    if result.returncode:
        raise BackupError(f"{program.name} failed: {result.stderr.strip()}")


def _stored_names() -> Iterator[str]:
    for model in apps.get_models():
        if hasattr(model, "pgh_tracked_model") or model._meta.model_name == "importfile":
            continue
        for field in model._meta.concrete_fields:
            if isinstance(field, models.FileField):
                rows = model._default_manager.exclude(**{field.name: ""})
                yield from rows.values_list(field.name, flat=True).iterator()


def back_up(target: Path) -> tuple[int, list[str]]:
    """Returns the count of files kept, and the names of any that storage has lost."""
    if not os.access(target.parent, os.W_OK):
        raise BackupError(f"{target.parent} is not a folder that you can write to.")
    # Beside the target, which has the room, and which gets its name only when it is whole.
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".windrow-") as folder:
        dump = Path(folder) / DUMP
        unfinished = Path(folder) / "backup.zip"
        lost = []
        names = _dump(dump)
        unfinished.touch(mode=0o600)
        with zipfile.ZipFile(unfinished, "w") as archive:
            archive.writestr("backup.json", json.dumps({"format": FORMAT}))
            archive.write(dump, DUMP)
            for name in names:
                try:
                    source = default_storage.open(name)
                except FileNotFoundError:
                    lost.append(name)
                    continue
                with source, archive.open(FILES + name, "w") as copy:
                    shutil.copyfileobj(source, copy)
        with unfinished.open("rb") as written:
            os.fsync(written.fileno())
        unfinished.replace(target)
    Backup.objects.create(name=target.name, size=target.stat().st_size, files_lost=len(lost))
    return len(names) - len(lost), lost


@transaction.atomic
def _dump(file: Path) -> list[str]:
    """Returns the names of the stored files, as of the same moment."""
    with connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        cursor.execute("SELECT pg_export_snapshot()")
        snapshot = f"--snapshot={cursor.fetchone()[0]}"
    _run(next(_clients()) / "pg_dump", "--format=custom", snapshot, "--file", file)
    return sorted(set(_stored_names()))


def restore(source: Path) -> int:
    """Only into an office with nothing in it. The database is replaced in one transaction."""
    with _whole_archive(source) as archive, tempfile.TemporaryDirectory() as folder:
        _require_empty_office()
        dump = archive.extract(DUMP, folder)
        script = Path(folder) / "restore.sql"
        programs = _reader_of(dump)
        _run(programs / "pg_restore", "--no-owner", "--no-acl", "--file", script, dump)
        members = [name for name in archive.namelist() if name.startswith(FILES)]
        for member in members:
            name = member.removeprefix(FILES)
            default_storage.delete(name)
            with archive.open(member) as content:
                default_storage.save(name, File(content))
        clear = "DROP SCHEMA public CASCADE; CREATE SCHEMA public"
        options = ("--no-psqlrc", "--quiet", "--single-transaction", "--set=ON_ERROR_STOP=1")
        _run(programs / "psql", *options, "-c", clear, "--file", script, "-c", "ANALYZE")
    connection.close()
    migrate_if_needed()
    return len(members)


def _require_empty_office() -> None:
    tables = connection.introspection.table_names()
    if "policies_user" in tables:
        migrate_if_needed()
    # Tables without Windrow's among them are some other application's.
    if tables and ("policies_user" not in tables or office_is_in_use()):
        raise BackupError(
            "This database is not empty. Restore into a new one or a new data folder."
        )


def _whole_archive(source: Path) -> zipfile.ZipFile:
    try:
        with zipfile.ZipFile(source) as archive:
            damaged = archive.testzip()
            about = json.loads(archive.read("backup.json"))
            archive.getinfo(DUMP)
    except (zipfile.BadZipFile, KeyError, ValueError):
        raise BackupError(f"{source} is not a whole Windrow backup.") from None
    if damaged or about != {"format": FORMAT}:
        raise BackupError(f"{source} is damaged, or was made by a later Windrow.")
    return zipfile.ZipFile(source)
