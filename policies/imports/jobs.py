"""Uploaded imports. The job's row is the queue, so a crash or an empty broker loses none."""

import logging
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import timedelta
from functools import partial
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import InterfaceError, OperationalError, connections, transaction
from django.utils import timezone

from policies.formats.rows import UnreadableError, check_size
from policies.formats.uploads import store
from policies.models import ImportFile, ImportJob, ImportLayout, Unit, User
from policies.models.attribution import attributed
from policies.models.locks import alone

from . import KINDS, consequences, undoing
from .base import Fault, Importer, Outcome, SourceFile, Watcher

log = logging.getLogger("windrow.imports")
State = ImportJob.State
RUNNING = (State.CHECKING, State.IMPORTING, State.UNDOING)
JOB_LOCK = 0x4A4F42
UNFINISHED = "The server could not finish it, and nothing was changed. Its log has the details."
MOST_TRIES = 4
GIVEN_UP = (
    f"It was tried {MOST_TRIES} times, and each time the database or the worker failed. Nothing "
    "was changed. The server's log has the details."
)
FILES_KEPT = timedelta(days=30)


@transaction.atomic
def start(*, kind: str, files: list[UploadedFile], by: User, unit: Unit | None = None) -> ImportJob:
    job = ImportJob.objects.create(kind=kind, started_by=by, unit=unit)
    for file in files:
        try:
            check_size(file.size or 0)
        except UnreadableError as error:
            raise ValidationError({"files": f"{file.name}: {error}"}) from None
        kept = ImportFile(job=job, name=file.name or "upload")
        store(kept.file, file, "")
        kept.save()
    return job


def check_again(
    job: ImportJob, *, matches: dict[str, str], answers: dict[str, str] | None = None
) -> None:
    if job.state not in (State.READY, State.REFUSED):
        raise ValidationError("This import has already been started.")
    job.matches |= matches
    job.answers |= answers or {}
    job.state = State.CHECKING
    job.percent = 0
    job.save()


def confirm(job: ImportJob, *, overwrite_edits: bool) -> None:
    if job.state != State.READY:
        raise ValidationError("This import is not waiting to be confirmed.")
    job.overwrite_edits = overwrite_edits
    job.state = State.IMPORTING
    job.percent = 0
    job.save()


def cancel(job: ImportJob) -> None:
    if not job.can_be_cancelled:
        raise ValidationError("This import has ended, so it cannot be cancelled.")
    job.state = State.CANCELLED
    job.save()


def start_undoing(job: ImportJob) -> None:
    if not job.can_be_undone:
        raise ValidationError("This import cannot be undone.")
    job.state = State.UNDOING
    job.percent = 0
    job.why_not_undone = ""
    job.save()


class _CancelledError(Exception):
    pass


def run_waiting() -> None:
    """One worker at a time takes the jobs."""
    waiting = ImportJob.objects.filter(state__in=RUNNING).order_by("pk")
    if not waiting.exists():
        return
    with alone(JOB_LOCK) as is_alone:
        if not is_alone:
            return
        while job := waiting.first():
            _try(job)


def _try(job: ImportJob) -> None:
    """The try is counted before it is made, since it may take the worker down with it."""
    unchanged = ImportJob.objects.filter(pk=job.pk, state=job.state)
    if job.tries < MOST_TRIES:
        unchanged.update(tries=job.tries + 1)
        job.tries = 0  # as it is stored if this one ends
        with suppress(_CancelledError), transaction.atomic():
            if job.state == State.UNDOING:
                _undo(job)
            else:
                _run(job)
    elif job.state == State.UNDOING:
        unchanged.update(state=State.DONE, tries=0, why_not_undone=GIVEN_UP)
    else:
        outcome = Outcome(faults=[Fault("", 0, "", GIVEN_UP)], fault_count=1)
        unchanged.update(state=State.REFUSED, tries=0, outcome=outcome.as_json())


def _run(job: ImportJob) -> None:
    dry_run = job.state == State.CHECKING
    try:
        with transaction.atomic(), _local_copies(job) as sources, _progress_of(job) as watcher:
            importer = _importer_of(job, sources, watcher)
            if dry_run:
                outcome = _rehearse(importer)
            else:
                outcome = _carry_out(job, importer)
    except (OperationalError, InterfaceError, _CancelledError):
        raise  # if the database went away or was busy, the job waits for the next round
    except Exception:
        log.exception("import %s failed", job.pk)
        outcome = Outcome(faults=[Fault("", 0, "", UNFINISHED)], fault_count=1)
    if ImportJob.objects.select_for_update(no_key=True).get(pk=job.pk).state != job.state:
        raise _CancelledError
    if outcome.fault_count:
        job.state = State.REFUSED
    elif dry_run:
        job.state = State.READY
    else:
        job.state = State.DONE
    job.outcome = outcome.as_json()
    job.percent = 100
    job.save()


def _importer_of(job: ImportJob, sources: list[SourceFile], watcher: Watcher) -> Importer:
    def recall(fingerprint: str) -> dict[str, str]:
        layout = ImportLayout.objects.filter(kind=job.kind, fingerprint=fingerprint).first()
        if layout:
            return layout.matches
        return {}

    return KINDS[job.kind](
        sources,
        by=job.started_by,
        matches=job.matches,
        overwrite_edits=job.overwrite_edits,
        watcher=watcher,
        answers=job.answers,
        unit=job.unit,
        recall=recall,
    )


def _rehearse(importer: Importer) -> Outcome:
    """Really import, so that the consequences can be read, and then take it all back."""
    began = timezone.now()
    before = transaction.savepoint()
    take_back = partial(transaction.savepoint_rollback, before)
    outcome = importer.run()
    if not outcome.fault_count:
        consequences.foresee(importer, began, take_back)
    take_back()
    return outcome


def _carry_out(job: ImportJob, importer: Importer) -> Outcome:
    job.imported_at = timezone.now()
    job.history_from = undoing.history_so_far(type(importer))
    with attributed(job.started_by, **{undoing.TAG: f"#{job.pk}"}):
        outcome = importer.run()
    if not outcome.fault_count:
        _remember_layouts(job, outcome)
    return outcome


def _remember_layouts(job: ImportJob, outcome: Outcome) -> None:
    chosen = {each["heading"]: each["column"] for each in outcome.columns if each["is_chosen"]}
    for fingerprint, headings in outcome.layouts.items():
        if matches := {name: chosen[name] for name in headings if name in chosen}:
            ImportLayout.objects.update_or_create(
                {"matches": matches}, kind=job.kind, fingerprint=fingerprint
            )


def _undo(job: ImportJob) -> None:
    job.state = State.DONE
    try:
        with transaction.atomic():
            undoing.undo(job)
    except (OperationalError, InterfaceError):
        raise
    except ValidationError as error:
        job.why_not_undone = " ".join(error.messages)[:500]
    except Exception:
        log.exception("import %s could not be undone", job.pk)
        job.why_not_undone = UNFINISHED
    else:
        job.state = State.UNDONE
    job.percent = 100
    job.save()


@contextmanager
def _local_copies(job: ImportJob) -> Iterator[list[SourceFile]]:
    with ExitStack() as stack:
        sources = []
        for kept in job.files.order_by("pk"):
            try:
                path = Path(kept.file.path)
            except NotImplementedError:  # it is in S3
                path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "upload"
                with kept.file.open("rb") as remote, path.open("wb") as local:
                    shutil.copyfileobj(remote, local)
            sources.append(SourceFile(path, kept.name))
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
                    "UPDATE policies_importjob SET percent = %s WHERE id = %s RETURNING state",
                    [min(int(part * 100), 99), job.pk],
                )
                if cursor.fetchone() == (State.CANCELLED,):
                    raise _CancelledError

    with closing(connections.create_connection("default")) as beside:
        yield Watcher(progress=report)


def clear_old_files() -> None:
    old = ImportJob.objects.filter(started_at__lt=timezone.now() - FILES_KEPT)
    old.filter(state=State.READY).update(state=State.REFUSED)
    for kept in ImportFile.objects.filter(job__in=old).exclude(file=""):
        kept.file.delete()
