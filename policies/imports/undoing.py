"""Taking an import back, from what the history has of it, while nothing rests on it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Max, Min, ProtectedError, Q, QuerySet

from policies.models import ImportJob, ImportLayout
from policies.models.attribution import attributed
from policies.models.locks import lock_policies, mark_changed

from . import KINDS, consequences
from .base import Importer, Written, wait_for_other_imports

BATCH = 2000
# The key under which the history has the job's id.
TAG = "import_job"


def _history(model: type[models.Model]) -> QuerySet[Any]:
    events: QuerySet[Any] = model.pgh_event_model.objects.all()  # type: ignore[attr-defined]
    return events


def history_so_far(importer: type[Importer]) -> dict[str, int]:
    return {
        model._meta.label: _history(model).aggregate(last=Max("pgh_id"))["last"] or 0
        for model in importer.writes
    }


def undo(job: ImportJob) -> None:
    """Raises ValidationError with what rests on it. The caller's transaction takes that back."""
    importer = KINDS[job.kind]
    (claims,) = consequences.registered
    assert job.imported_at
    wait_for_other_imports()
    with attributed(job.started_by, via="import", reason=f"{job} was undone"):
        for model in importer.writes:
            for batch in _batches(job, model):
                records = model._default_manager.filter(pk__in=[each.pk for each in batch])
                units = importer.units_resting_on(records)
                lock_policies(set(units.values_list("policy", flat=True)))
                if reliance := claims.relied_on_since(units, job.imported_at):
                    raise ValidationError(reliance)
                mark_changed(units, "An import was undone")
                _take_back(job, importer, model, batch)
    _check_later_imports(job)
    if job.matches:
        layouts = list(job.outcome.get("layouts", ()))
        ImportLayout.objects.filter(kind=job.kind, fingerprint__in=layouts).delete()


def _check_later_imports(job: ImportJob) -> None:
    """A later import that found a record already there rests on it, but left no history."""
    is_later = Q(imported_at__gt=job.imported_at) | Q(imported_at=job.imported_at, pk__gt=job.pk)
    for other in ImportJob.objects.filter(is_later, kind=job.kind, state=ImportJob.State.DONE):
        may_overlap = not (job.unit_id and other.unit_id) or job.unit_id == other.unit_id
        counts = [what for what, _ in other.outcome.get("counts", ())]
        if may_overlap and any(what.startswith("unchanged") for what in counts):
            raise ValidationError(f"{other} came later, and may give the same rows. Undo it first.")


class Touched(NamedTuple):
    pk: int
    # The ids of the first and the last event that the import left.
    first: int
    last: int


def _batches(job: ImportJob, model: type[models.Model]) -> Iterator[list[Touched]]:
    own = _history(model).filter(
        pgh_id__gt=job.history_from[model._meta.label], **{f"pgh_context__{TAG}": f"#{job.pk}"}
    )
    spans = own.values_list("pgh_obj_id").annotate(Min("pgh_id"), Max("pgh_id"))
    touched = (Touched(*each) for each in list(spans.order_by("-pgh_obj_id")))
    while batch := list(islice(touched, BATCH)):
        yield batch


def _take_back(
    job: ImportJob, importer: type[Importer], model: type[models.Model], batch: list[Touched]
) -> None:
    ids = [each.pk for each in batch]
    records = model._default_manager.in_bulk(ids)
    events: dict[int, list[Any]] = {pk: [] for pk in ids}
    for event in _history(model).filter(pgh_obj_id__in=ids).order_by("pgh_id"):
        events[event.pgh_obj_id].append(event)
    written = []
    for pk, first, last in batch:
        earlier = [each for each in events[pk] if each.pgh_id < first]
        left, *later = [event for event in events[pk] if event.pgh_id >= last]
        if pk not in records or _was_changed(left, later):
            name = records.get(pk) or f"A {model._meta.verbose_name}"
            raise ValidationError(f"{name} has been changed or removed since.")
        before = _changes(earlier[-1], left) if earlier else None
        written.append(Written(records[pk], before))
    try:
        importer.take_back(written, by=job.started_by)
    except ProtectedError as error:
        holder = next(iter(error.protected_objects))
        raise ValidationError(f"A later record rests on it: {holder._meta.verbose_name}.") from None


def _was_changed(left: Any, later: list[Any]) -> bool:
    """A change that was itself taken back, as by undoing a later import, is none."""
    by_someone = [each for each in later if {"user", "via"} & (each.pgh_context or {}).keys()]
    return bool(by_someone and _changes(left, later[-1]))


def _changes(before: Any, after: Any) -> dict[str, Any]:
    """The earlier values of the columns that differ."""
    names = [
        column.attname
        for column in before._meta.concrete_fields
        if not column.name.startswith("pgh_")
    ]
    return {
        name: getattr(before, name)
        for name in names
        if getattr(before, name) != getattr(after, name)
    }
