from datetime import datetime

from django.db import models
from django.urls import reverse
from django.utils import timezone

from appraisals.models import by_staff
from policies.models import AcreageLine, Unit, User
from policies.models.columns import json_column, measured, tracked
from policies.provisions.basic.duties import Party, Penalty

from .notices import Notice


class Deadline(models.Model):
    class State(models.TextChoices):
        OPEN = "open"
        NEAR = "near"
        MISSED = "missed"
        MET = "met"
        LATE = "late", "Met late"
        OVERTAKEN = "overtaken"
        VOID = "void", "No longer applies"

    PENDING = (State.OPEN, State.NEAR)

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="deadlines", db_index=False)
    # The duty's name, and the id of the notice, claim or payment that it is for, if any.
    key = models.CharField(max_length=60)
    title = models.CharField(max_length=80)
    clause = models.CharField(max_length=40)
    text = models.TextField()
    party = models.CharField("whose duty", max_length=10, choices=Party.options())
    penalty = models.CharField(max_length=15, choices=Penalty.options(), blank=True)
    penalty_clause = models.CharField(max_length=40, blank=True)
    # The kind of notice that meets it, if one does.
    notice_kind = models.CharField(max_length=20, blank=True)
    due = models.DateTimeField()
    latest = models.DateTimeField("timely until")
    notice = models.ForeignKey(
        Notice, models.SET_NULL, null=True, blank=True, related_name="deadlines"
    )
    # Only a binding deadline can be missed. On a unit with no loss, the rest pass quietly.
    binding = models.BooleanField()
    # Hours before `due` at which to remind, longest first.
    leads = json_column(list)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    met_at = models.DateTimeField(null=True, blank=True)
    # Counts the times it has moved, so that each new date gets its own reminders.
    revision = models.PositiveSmallIntegerField(default=0)
    set_at = models.DateTimeField()
    next_action_at = models.DateTimeField(null=True, blank=True)
    updated_at = models.DateTimeField(default=timezone.now)
    needs_attention = models.BooleanField(default=False)
    # Copied from the unit, so that a person's list is one scan of an index.
    adjuster = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["unit", "key"], name="one_deadline_per_key")]
        indexes = [
            models.Index(
                fields=["next_action_at"],
                condition=models.Q(next_action_at__isnull=False),
                name="deadlines_to_sweep",
            ),
            models.Index(
                fields=["adjuster", "due"],
                condition=models.Q(needs_attention=True),
                name="deadlines_to_work",
            ),
            models.Index(
                fields=["adjuster", "binding", "due"], include=["state"], name="deadlines_by_date"
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def duty(self) -> str:
        return self.key.partition(":")[0]

    @property
    def is_pending(self) -> bool:
        return self.state in self.PENDING

    def has_passed(self, now: datetime) -> bool:
        return now.replace(microsecond=0) > self.latest

    def is_breached(self, now: datetime) -> bool:
        """Late or missed by the clock, whether or not the sweep has said so yet."""
        overdue = self.is_pending and self.has_passed(now)
        return self.binding and (overdue or self.state in (self.State.MISSED, self.State.LATE))

    @property
    def status(self) -> tuple[str, str]:
        """A tone and a word, by the clock."""
        now = timezone.now()
        if self.state == self.State.MET:
            return "good", "Met"
        if self.state in (self.State.VOID, self.State.OVERTAKEN):
            return "quiet", self.get_state_display()
        if self.state == self.State.LATE:
            tone = "bad" if self.binding else "quiet"
            return tone, "Met late"
        if self.is_breached(now) or self.state == self.State.MISSED:
            return "bad", "Missed"
        if self.has_passed(now):
            return "quiet", "Passed"
        if self.leads and (self.due - now).total_seconds() <= self.leads[0] * 3600:
            return "warn", "Near"
        if self.binding:
            return "busy", "Open"
        return "quiet", "Ahead"


@tracked(indexed="deadline")
class LateFinding(models.Model):
    """Whether a loss can still be adjusted after a late or missing notice (BP 14(b)(5))."""

    deadline = models.OneToOneField(Deadline, models.PROTECT, related_name="finding")
    can_adjust = models.BooleanField()
    reason = models.TextField(max_length=2000)
    # The acreage lines that bear the consequence: their ids as given, and as references.
    lines = json_column(list)
    fields = models.ManyToManyField(AcreageLine, through="PenalizedField", related_name="+")
    undamaged = measured("damaged production to count as undamaged", null=True, blank=True)
    made_by = by_staff()
    made_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        verdict = "can still" if self.can_adjust else "cannot"
        return f"The loss {verdict} be adjusted accurately: {self.reason}"


class PenalizedField(models.Model):
    """Keeps a field on the acreage report for as long as a finding rests on it."""

    finding = models.ForeignKey(LateFinding, models.CASCADE, related_name="+", db_index=False)
    line = models.ForeignKey(AcreageLine, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["finding", "line"], name="one_penalized_field")
        ]

    def __str__(self) -> str:
        return str(self.line)


class Event(models.Model):
    """Something that happened to a deadline, dated when it fell due and not when it was noticed."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="timeline")
    key = models.CharField(max_length=100, unique=True)
    kind = models.CharField(max_length=10)
    text = models.TextField()
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.text


class Mail(models.Model):
    """One message, made of all the reminders that were waiting for an address."""

    to = models.EmailField()
    subject = models.CharField(max_length=200)
    body = models.TextField()
    message_id = models.CharField(max_length=200, unique=True)
    attempts = models.PositiveIntegerField(default=0)
    next_attempt_at = models.DateTimeField(null=True)
    queued_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(null=True)
    # The server will never take it at this address, so it is not tried again.
    refused_at = models.DateTimeField(null=True)
    # Why the last attempt failed.
    problem = models.CharField(max_length=200, blank=True)

    class Meta:
        indexes = [
            models.Index(
                fields=["next_attempt_at"], condition=models.Q(sent_at=None), name="unsent"
            )
        ]

    def __str__(self) -> str:
        return self.subject


class Reminder(models.Model):
    """A message in the app for a user, by mail to an address, or both."""

    key = models.CharField(max_length=120, unique=True)
    # A message about no one unit links to its `page`, or else to the office's settings.
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="+", db_index=False)
    page = models.CharField(max_length=200, blank=True)
    user = models.ForeignKey(
        User, models.CASCADE, null=True, related_name="reminders", db_index=False
    )
    email = models.EmailField(blank=True)
    subject = models.CharField(max_length=200)
    text = models.TextField()
    is_urgent = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True, blank=True)
    mail = models.ForeignKey(Mail, models.PROTECT, null=True, blank=True, db_index=False)

    class Meta:
        indexes = [
            models.Index(fields=["user", "-id"], name="reminders_of_a_user"),
            models.Index(fields=["user"], condition=models.Q(read_at=None), name="unread"),
            models.Index(
                fields=["email"],
                condition=models.Q(mail=None) & ~models.Q(email=""),
                name="to_mail",
            ),
            models.Index(fields=["mail"], condition=~models.Q(mail=None), name="reminders_of_mail"),
        ]

    def __str__(self) -> str:
        return self.subject

    def get_absolute_url(self) -> str:
        if self.unit_id:
            return reverse("unit", args=[self.unit_id])
        return self.page or reverse("office")


class Sweep(models.Model):
    """When the sweep last finished, and last met a row it could not handle. There is one row."""

    finished_at = models.DateTimeField()
    failed_at = models.DateTimeField(null=True)
    # The checksum of the rules by which claims were last worked out.
    rules = models.CharField(max_length=64, blank=True)

    def __str__(self) -> str:
        return f"Sweep of {self.finished_at}"


class CalendarFeed(models.Model):
    user = models.OneToOneField(User, models.CASCADE, related_name="calendar_feed")
    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return f"Calendar of {self.user}"
