"""Uploaded imports. The job's row is the queue, so a crash or an empty broker loses none."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import InterfaceError, OperationalError, connection, connections, transaction
from django.utils import timezone

from policies.formats.rows import UnreadableError, check_size
from policies.formats.uploads import store
from policies.models import ImportFile, ImportJob, User

from . import KINDS
from .base import Fault, Outcome, Source, Watcher

log = logging.getLogger("windrow.imports")
State = ImportJob.State
JOB_LOCK = 0x4A4F42
FILES_KEPT = timedelta(days=30)


@transaction.atomic
def start(*, kind: str, files: list[UploadedFile], by: User) -> ImportJob:
    job = ImportJob.objects.create(kind=kind, started_by=by)
    for file in files:
        try:
            check_size(file.size or 0)
        except UnreadableError as error:
            raise ValidationError({"files": f"{file.name}: {error}"}) from None
        kept = ImportFile(job=job, name=file.name or "upload")
        store(kept.file, file, "")
        kept.save()
    return job


def check_again(job: ImportJob, *, matches: dict[str, str]) -> None:
    if job.state not in (State.READY, State.REFUSED):
        raise ValidationError("This import has already been started.")
    job.matches, job.state, job.percent = {**job.matches, **matches}, State.CHECKING, 0
    job.save()


def confirm(job: ImportJob, *, overwrite_edits: bool) -> None:
    if job.state != State.READY:
        raise ValidationError("This import is not waiting to be confirmed.")
    job.overwrite_edits, job.state, job.percent = overwrite_edits, State.IMPORTING, 0
    job.save()


def run_waiting() -> None:
    """One worker at a time takes the jobs. Its lock goes when its transaction does."""
    waiting = ImportJob.objects.filter(state__in=[State.CHECKING, State.IMPORTING]).order_by("pk")
    while waiting.exists():
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [JOB_LOCK])
            if not cursor.fetchone()[0] or not (job := waiting.first()):
                return
            _run(job)


def _run(job: ImportJob) -> None:
    dry_run = job.state == State.CHECKING
    try:
        with _local_copies(job) as sources, _progress_of(job) as watcher:
            importer = KINDS[job.kind](
                sources,
                by=job.started_by,
                matches=job.matches,
                overwrite_edits=job.overwrite_edits,
                watcher=watcher,
            )
            outcome = importer.run(dry_run=dry_run)
    except (OperationalError, InterfaceError):
        raise  # the database went away or was busy, so the job waits for the next round
    except Exception:
        log.exception("import %s failed", job.pk)
        cause = "The server could not finish it, and nothing was changed. Its log has the details."
        outcome = Outcome(faults=[Fault("", 0, "", cause)], fault_count=1)
    job.state = State.REFUSED if outcome.fault_count else State.READY if dry_run else State.DONE
    job.outcome, job.percent = outcome.as_json(), 100
    job.save()


@contextmanager
def _local_copies(job: ImportJob) -> Iterator[list[Source]]:
    with ExitStack() as stack:
        sources = []
        for kept in job.files.order_by("pk"):
            try:
                path = Path(kept.file.path)
            except NotImplementedError:  # it is in S3
                path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "upload"
                with kept.file.open("rb") as remote, path.open("wb") as local:
                    shutil.copyfileobj(remote, local)
            sources.append(Source(path, kept.name))
        yield sources


@contextmanager
def _progress_of(job: ImportJob) -> Iterator[Watcher]:
    """Progress goes over a connection of its own, because the import's is in a transaction."""
    last = time.monotonic()

    def report(part: float) -> None:
        nonlocal last
        if time.monotonic() - last >= 0.5:
            last = time.monotonic()
            with beside.cursor() as cursor:
                cursor.execute(
                    "UPDATE policies_importjob SET percent = %s WHERE id = %s",
                    [min(int(part * 100), 99), job.pk],
                )

    with closing(connections.create_connection("default")) as beside:
        yield Watcher(progress=report)


def clear_old_files() -> None:
    old = ImportJob.objects.filter(started_at__lt=timezone.now() - FILES_KEPT)
    old.filter(state=State.READY).update(state=State.REFUSED)
    for kept in ImportFile.objects.filter(job__in=old).exclude(file=""):
        kept.file.delete()
