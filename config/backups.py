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

from .demo import office_is_in_use
from .embedded.postgres import binaries
from .schema import migrate_if_needed

FORMAT = 1
DUMP = "database.dump"
FILES = "files/"


class BackupError(RuntimeError):
    pass


def _tool(name: str) -> str:
    """The machine's own client if it is as new as the server, or else the embedded one."""
    server = connection.pg_version // 10000  # type: ignore[attr-defined]
    for path in (f"/usr/lib/postgresql/{server}/bin/{name}", shutil.which(name)):
        if path and Path(path).exists():
            words = subprocess.run(
                [path, "--version"], capture_output=True, text=True
            ).stdout.split()
            if words[2:] and words[2].split(".")[0] == str(server):
                return path
    return str(binaries() / name)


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
    given |= {
        f"PG{key.upper()}": database["OPTIONS"].get(key)
        for key in ("host", "sslmode", "sslrootcert")
        if key in database["OPTIONS"]
    }
    return {**os.environ, **{variable: str(value) for variable, value in given.items() if value}}


def _run(tool: str, *arguments: str | Path) -> None:
    result = subprocess.run(
        [_tool(tool), *arguments], env=_environment(), capture_output=True, text=True
    )
    if result.returncode:
        raise BackupError(f"{tool} failed: {result.stderr.strip()}")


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
    unfinished, kept, lost = target.with_name(f"{target.name}.part"), 0, []
    unfinished.touch(mode=0o600)
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(unfinished, "w") as archive:
        with transaction.atomic(), connection.cursor() as cursor:
            # The dump and the list of files must be of one moment.
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            cursor.execute("SELECT pg_export_snapshot()")
            dump = Path(folder) / DUMP
            _run("pg_dump", "--format=custom", f"--snapshot={cursor.fetchone()[0]}", "--file", dump)
            names = set(_stored_names())
        archive.writestr("backup.json", json.dumps({"format": FORMAT}))
        archive.write(dump, DUMP)
        for name in sorted(names):
            if default_storage.exists(name):
                with default_storage.open(name) as source, archive.open(FILES + name, "w") as copy:
                    shutil.copyfileobj(source, copy)
                kept += 1
            else:
                lost.append(name)
    unfinished.replace(target)
    return kept, lost


def restore(source: Path) -> int:
    """Only into an office with nothing in it. The database is replaced in one transaction."""
    if "policies_user" in connection.introspection.table_names():
        migrate_if_needed()
        if office_is_in_use():
            raise BackupError(
                "This office is not empty. Restore into a new database or data folder."
            )
    try:
        archive = zipfile.ZipFile(source)
        damaged, about = archive.testzip(), json.loads(archive.read("backup.json"))
    except (zipfile.BadZipFile, KeyError, ValueError):
        raise BackupError(f"{source} is not a whole Windrow backup.") from None
    if damaged or about.get("format") != FORMAT:
        raise BackupError(f"{source} is damaged, or was made by a later Windrow.")
    with archive, tempfile.TemporaryDirectory() as folder:
        members = [name for name in archive.namelist() if name.startswith(FILES)]
        for member in members:
            default_storage.delete(name := member.removeprefix(FILES))
            with archive.open(member) as content:
                default_storage.save(name, File(content))
        script = Path(folder) / "restore.sql"
        _run(
            "pg_restore", "--no-owner", "--no-acl", "--file", script, archive.extract(DUMP, folder)
        )
        clear = "DROP SCHEMA public CASCADE; CREATE SCHEMA public"
        options = ("--no-psqlrc", "--quiet", "--single-transaction", "--set=ON_ERROR_STOP=1")
        _run("psql", *options, "--command", clear, "--file", script)
    connection.close()
    migrate_if_needed()
    return len(members)
