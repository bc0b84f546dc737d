from django.db import models
from django.urls import reverse

from .columns import document
from .staff import User


class ImportJob(models.Model):
    class State(models.TextChoices):
        CHECKING = "checking", "Checking"
        READY = "ready", "Checked, not yet imported"
        IMPORTING = "importing", "Importing"
        DONE = "done", "Imported"
        REFUSED = "refused", "Not imported"

    kind = models.CharField(max_length=20)
    state = models.CharField(max_length=10, choices=State, default=State.CHECKING)
    percent = models.PositiveSmallIntegerField(default=0)
    # The user's own matching of the file's headings to columns.
    matches = document()
    overwrite_edits = models.BooleanField(default=False)
    outcome = document()
    started_by = models.ForeignKey(User, models.PROTECT, db_index=False)
    started_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["state"])]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def is_running(self) -> bool:
        return self.state in (self.State.CHECKING, self.State.IMPORTING)


class ImportFile(models.Model):
    job = models.ForeignKey(ImportJob, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    file = models.FileField(upload_to="imports/", max_length=200)

    def __str__(self) -> str:
        return self.name
