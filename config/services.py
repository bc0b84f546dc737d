"""The administrator's one page about mail, workers, imports, weather sources and backups."""

from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db.models import Max, Min
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from claims.deadlines import undelivered
from claims.models import Mail, WeatherSettings
from claims.upkeep.sweep import has_failing_rows, overdue_since
from claims.weather import fetching
from policies.imports import KINDS, jobs
from policies.models import Backup, ImportJob, Role, Unit
from policies.office.access import Request, allow
from policies.web.forms import ConfirmForm
from policies.web.pages import editable, form_page, posted

from .checks import has_a_mail_server
from .health import OK, broker_state

MOST_LISTED = 20
BACKUP_IS_OLD_AFTER = timedelta(days=2)
Status = tuple[str, str]
WORKING = ("good", "Working")


@allow(Role.ADMINISTRATOR)
def services(request: Request) -> HttpResponse:
    wanted = WeatherSettings.current()
    context = {
        "mail": _mail(),
        "workers": _workers(),
        "imports": _imports(),
        "feeds": [(feed, fetching.status_of(feed, wanted)) for feed in fetching.feeds()],
        "backup": _backup(),
    }
    return render(request, "services.html", context)


def _mail() -> dict[str, Any]:
    waiting = undelivered.waiting()
    failing = waiting.exclude(problem="").order_by("queued_at").first()
    refused = undelivered.refused().defer("body").order_by("-refused_at")
    status: Status = WORKING
    if settings.PRODUCTION and not has_a_mail_server():
        status = "bad", "No server"
    elif not has_a_mail_server():
        status = "warn", "No server"
    elif failing:
        status = "bad", "Failing"
    elif refused.exists():
        status = "warn", "Some refused"
    problem = failing.problem if failing else None
    return {
        "status": status,
        "has_a_server": has_a_mail_server(),
        "problem": problem,
        "last_sent": Mail.objects.aggregate(at=Max("sent_at"))["at"],
        "waiting": waiting.count(),
        "oldest": waiting.aggregate(at=Min("queued_at"))["at"],
        "refused": refused[:MOST_LISTED],
        "refused_count": refused.count(),
    }


def _workers() -> dict[str, Any]:
    is_overdue, last = overdue_since()
    is_reachable = broker_state() == OK
    status: Status = WORKING
    if not is_reachable:
        status = "bad", "The queue is unreachable"
    elif is_overdue:
        status = "bad", "Not running"
    elif has_failing_rows():
        status = "bad", "Some work is failing"
    return {"status": status, "last": last, "changed": Unit.objects.filter(changed=True).count()}


def _imports() -> dict[str, Any]:
    named = ImportJob.objects.select_related("started_by").defer("outcome")
    running = list(named.filter(state__in=jobs.RUNNING).order_by("pk")[:MOST_LISTED])
    latest = named.exclude(state__in=jobs.RUNNING)[:3]
    status: Status = "quiet", "None running"
    if any(job.tries > 1 for job in running):
        status = "warn", "Trying again"
    elif running:
        status = "busy", "Running"
    return {"status": status, "jobs": [(job, KINDS[job.kind].title) for job in (*running, *latest)]}


def _backup() -> dict[str, Any]:
    last = Backup.objects.order_by("made_at").last()
    status: Status = "good", "Recent"
    if not last:
        status = "warn", "None recorded"
    elif last.files_lost:
        status = "bad", "Files are missing"
    elif timezone.now() - last.made_at > BACKUP_IS_OLD_AFTER:
        status = "warn", "Over two days old"
    return {"status": status, "last": last}


@allow(Role.ADMINISTRATOR)
def send_again(request: Request) -> HttpResponse:
    def save(form: ConfirmForm) -> None:
        undelivered.try_again(Mail.objects.filter(sent_at=None))

    return form_page(
        request,
        ConfirmForm(**posted(request)),
        save,
        title="Send the waiting and refused mail again",
        lead="For when the fault was the mail server's. A corrected address needs no such step.",
        back="services",
        button="Send it again",
        done="It will be tried again within a minute.",
    )


@allow(Role.ADMINISTRATOR)
def give_up(request: Request, pk: int) -> HttpResponse:
    mail = editable(request, undelivered.refused(), pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: undelivered.give_up(mail),
        title=f"Give up the message to {mail.to}",
        lead="It is then not sent, even if the address is corrected.",
        back="services",
        button="Give it up",
    )


@allow(Role.ADMINISTRATOR)
def cancel_import(request: Request, pk: int) -> HttpResponse:
    """Imports run one at a time, so anyone's can be in the way of the rest."""
    job = editable(request, ImportJob.objects.all(), pk)
    return form_page(
        request,
        ConfirmForm(**posted(request)),
        lambda form: jobs.cancel(job),
        title=f"Cancel the import that {job.started_by} started",
        lead="Nothing from the file is stored.",
        back="services",
        button="Cancel it",
    )
