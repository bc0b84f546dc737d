from django.db import models
from django.urls import reverse

from .book import Unit
from .columns import json_column
from .staff import User


class ImportJob(models.Model):
    class State(models.TextChoices):
        CHECKING = "checking", "Checking"
        READY = "ready", "Checked, not yet imported"
        IMPORTING = "importing", "Importing"
        DONE = "done", "Imported"
        REFUSED = "refused", "Not imported"
        CANCELLED = "cancelled", "Cancelled"
        UNDOING = "undoing", "Undoing"
        UNDONE = "undone", "Undone"

    kind = models.CharField(max_length=20)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    percent = models.PositiveSmallIntegerField(default=0)
    # How often a worker has started on its present step.
    tries = models.PositiveSmallIntegerField(default=0)
    # The user's own matching of the file's headings to columns.
    matches = json_column()
    # To the questions that the file raised, by their keys.
    answers = json_column()
    # For a sheet that was uploaded on a unit's page.
    unit = models.ForeignKey(Unit, models.SET_NULL, null=True, blank=True, related_name="+")
    overwrite_edits = models.BooleanField(default=False)
    outcome = json_column()
    started_by = models.ForeignKey(User, models.PROTECT, db_index=False)
    started_at = models.DateTimeField(auto_now_add=True)
    imported_at = models.DateTimeField(null=True, blank=True)
    # By model, the last id in its history before the import wrote any.
    history_from = json_column()
    why_not_undone = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state"])]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.IMPORTING, self.State.UNDOING)

    @property
    def is_waiting(self) -> bool:
        return self.state in (self.State.READY, self.State.REFUSED)

    @property
    def can_be_cancelled(self) -> bool:
        return self.is_waiting or self.state in (self.State.CHECKING, self.State.IMPORTING)

    @property
    def can_be_undone(self) -> bool:
        return self.state == self.State.DONE and bool(self.history_from)


class ImportFile(models.Model):
    job = models.ForeignKey(ImportJob, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to="imports/", max_length=200)

    def __str__(self) -> str:
        return self.name


class ImportLayout(models.Model):
    """How someone matched a sheet's columns, for the next sheet with the same headings."""

    kind = models.CharField(max_length=20)
    fingerprint = models.CharField(max_length=64)
    matches = json_column()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "fingerprint"], name="one_layout")]

    def __str__(self) -> str:
        return ", ".join(self.matches)
