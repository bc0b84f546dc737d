"""Uploading a file, seeing what was understood, and confirming it."""

from itertools import chain
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from policies.formats.spreadsheets import download
from policies.imports import KINDS, jobs
from policies.imports.base import Importer
from policies.imports.sheets import IGNORE
from policies.models import ImportJob
from policies.office.access import EVERYONE, Request, allow
from policies.provisions.wording import plural
from policies.web.fields import FilesField
from policies.web.forms import Form
from policies.web.pages import editable, form_page, posted


class UploadForm(Form):
    def __init__(self, importer: type[Importer], **options: Any) -> None:
        super().__init__(**options)
        self.takes_several = importer.takes_several_files
        self.fields["files"] = FilesField(
            label="File", help_text="Nothing is stored until you have seen a preview."
        )
        self.fields["files"].widget.attrs["multiple"] = self.takes_several

    def clean_files(self) -> Any:
        if len(self.cleaned_data["files"]) > 1 and not self.takes_several:
            raise forms.ValidationError("Choose one file at a time.")
        return self.cleaned_data["files"]


class DecisionForm(Form):
    def __init__(self, job: ImportJob, **options: Any) -> None:
        super().__init__(**options)
        self.headings = job.outcome.get("unknown_headings", [])[:100] if job.state != "done" else []
        columns = [(name, name.replace("_", " ")) for name in job.outcome.get("free_columns", [])]
        for place, heading in enumerate(self.headings):
            self.fields[f"match{place}"] = forms.ChoiceField(
                label=f"“{heading}” holds",
                choices=[(IGNORE, "Leave it out"), *columns],
                required=False,
            )
        if kept := job.outcome.get("edits_kept"):
            self.fields["overwrite_edits"] = forms.BooleanField(
                label=f"Replace the {plural(kept, 'edit')} listed above with RMA's values",
                required=False,
            )

    def matches(self) -> dict[str, str]:
        chosen = [self.cleaned_data[f"match{place}"] for place in range(len(self.headings))]
        return {
            heading: name or IGNORE for heading, name in zip(self.headings, chosen, strict=True)
        }


def _importer(request: Request, kind: str, *, with_columns: bool = False) -> type[Importer]:
    if kind not in KINDS or (with_columns and not KINDS[kind].headings()):
        raise Http404
    if request.user.role not in KINDS[kind].roles:
        raise PermissionDenied(f"This kind of file is not for {request.user.role}s.")
    return KINDS[kind]


@allow(*EVERYONE)
def imports(request: Request) -> HttpResponse:
    kinds = [kind for kind in KINDS.values() if request.user.role in kind.roles]
    recent = ImportJob.objects.filter(started_by=request.user).prefetch_related("files")
    context = {
        "kinds": [
            {
                "kind": k.kind,
                "title": k.title,
                "about": k.description,
                "has_columns": bool(k.headings()),
            }
            for k in kinds
        ],
        "jobs": recent.defer("outcome")[:20],
    }
    return render(request, "policies/imports.html", context)


@allow(*EVERYONE)
def upload(request: Request, kind: str) -> HttpResponse:
    importer = _importer(request, kind)
    return form_page(
        request,
        UploadForm(importer, **posted(request)),
        lambda form: jobs.start(kind=kind, files=form.cleaned_data["files"], by=request.user),
        title=f"Import: {importer.title}",
        lead=importer.description,
        back="imports",
        button="Upload and check",
    )


@allow(*EVERYONE)
def job_page(request: Request, pk: int) -> HttpResponse:
    job = editable(request, ImportJob.objects.filter(started_by=request.user), pk)

    def save(form: DecisionForm) -> ImportJob:
        matches = form.matches()
        if job.state == job.State.REFUSED or set(matches.values()) - {IGNORE}:
            jobs.check_again(job, matches=matches)
        else:
            jobs.confirm(job, overwrite_edits=form.cleaned_data.get("overwrite_edits", False))
        return job

    preview = job.outcome.get("preview") or [[]]
    used = [place for place in range(len(preview[0])) if any(row[place] for row in preview[1:])]
    return form_page(
        request,
        DecisionForm(job, **posted(request)),
        save,
        title=_importer(request, job.kind).title,
        back="imports",
        template="policies/import.html",
        job=job,
        preview=[[row[place] for place in used] for row in preview] if used else [],
    )


def _format(request: Request) -> str:
    return "xlsx" if request.GET.get("export") == "xlsx" else "csv"


@allow(*EVERYONE)
def template(request: Request, kind: str) -> HttpResponseBase:
    headings = _importer(request, kind, with_columns=True).headings()
    return download([headings], f"{kind}-template", _format(request))


@allow(*EVERYONE)
def export(request: Request, kind: str) -> HttpResponseBase:
    importer = _importer(request, kind, with_columns=True)
    rows = chain([importer.headings()], importer.export(request.user))
    return download(rows, kind, _format(request))
