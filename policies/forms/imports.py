"""Sending a file, and settling what it leaves in doubt."""

from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.utils.html import escape

from policies.imports import KINDS
from policies.imports.base import Importer, Question
from policies.imports.layouts import IGNORE
from policies.models import ImportJob
from policies.provisions.wording import plural
from policies.web.fields import BLANK, FilesField
from policies.web.forms import Form, Section, ShutSection

MOST_COLUMNS_OFFERED = 150
LONGEST_PASTE = 1_000_000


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


class FileOrRowsForm(UploadForm):
    def __init__(self, importer: type[Importer], **options: Any) -> None:
        super().__init__(importer, **options)
        self.fields["files"].required = False
        self.fields["rows"] = forms.CharField(
            label="Or paste rows from a spreadsheet",
            help_text="With their headings, if they have any.",
            required=False,
            strip=False,
            max_length=LONGEST_PASTE,
            widget=forms.Textarea({"rows": 8, "wrap": "off"}),
        )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors and bool(data["files"]) == bool(data["rows"].strip()):
            raise forms.ValidationError("Either choose a file, or paste rows.")
        return data

    def uploads(self) -> list[UploadedFile]:
        if self.cleaned_data["files"]:
            return self.cleaned_data["files"]
        return [SimpleUploadedFile("Pasted rows", self.cleaned_data["rows"].encode())]


class DecisionForm(Form):
    """Its fields are `answerN` for each question, and `matchN` for each of the file's columns."""

    def __init__(self, job: ImportJob, **options: Any) -> None:
        super().__init__(**options)
        outcome = job.outcome if job.is_waiting else {}
        self.questions = [Question(**each) for each in outcome.get("questions", [])]
        for place, question in enumerate(self.questions):
            self.fields[f"answer{place}"] = _answer_field(question)

        unknown = outcome.get("unknown_headings", [])
        # A check that an earlier release made has only the headings that it did not know.
        columns = outcome.get("columns") or [_unknown(heading) for heading in unknown]
        unknown_first = sorted(columns, key=lambda column: column["heading"] not in unknown)
        self.columns = unknown_first[:MOST_COLUMNS_OFFERED]
        names = sorted(KINDS[job.kind].readable_columns())
        for place, column in enumerate(self.columns):
            self.fields[f"match{place}"] = _match_field(column, names)

        if kept := outcome.get("edits_kept"):
            self.fields["overwrite_edits"] = forms.BooleanField(
                label=f"Replace the {plural(kept, 'edit')} listed above with RMA's values",
                required=False,
            )

    @property
    def asks(self) -> bool:
        is_unanswered = any(not question.answer for question in self.questions)
        return is_unanswered or any(column["is_in_doubt"] for column in self.columns)

    def new_matches(self) -> dict[str, str]:
        matches = {}
        for place, column in enumerate(self.columns):
            chosen = self.cleaned_data[f"match{place}"]
            if chosen and (chosen != column["column"] or column["is_in_doubt"]):
                matches[column["heading"]] = chosen
        return matches

    def new_answers(self) -> dict[str, str]:
        answers = {}
        for place, question in enumerate(self.questions):
            answer = self.cleaned_data[f"answer{place}"]
            if answer and answer != question.answer:
                answers[question.key] = answer
        return answers

    def sections(self) -> list[Section]:
        in_doubt = []
        left_out = []
        read = []
        for place, column in enumerate(self.columns):
            if column["is_in_doubt"]:
                in_doubt.append(f"match{place}")
            elif column["column"] == IGNORE:
                left_out.append(f"match{place}")
            else:
                read.append(f"match{place}")
        note = "What you choose is remembered for the next sheet with these headings."
        return [
            Section("Questions", *(f"answer{place}" for place in range(len(self.questions)))),
            Section("Columns in doubt", *in_doubt, note=note),
            Section("Columns that are left out", *left_out),
            ShutSection("Columns that are read", *read, folded=True),
            Section("", "overwrite_edits"),
        ]


def _unknown(heading: str) -> dict[str, Any]:
    return {"heading": heading, "column": IGNORE, "samples": [], "is_in_doubt": False}


def _answer_field(question: Question) -> forms.Field:
    shared: dict[str, Any] = {"label": question.text, "required": False, "initial": question.answer}
    if question.choices:
        choices = list(question.choices.items())
        return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **shared)
    hint = f"Such as {question.suggested}." if question.suggested else ""
    return forms.CharField(max_length=100, help_text=hint, **shared)


def _match_field(column: dict[str, Any], names: list[str]) -> forms.Field:
    choices = [(IGNORE, "Leave it out"), *((name, _in_words(name)) for name in names)]
    initial = column["column"]
    if column["is_in_doubt"]:
        choices.insert(0, ("", BLANK))
        initial = ""
    return forms.ChoiceField(
        label=f"“{column['heading']}” holds",
        help_text=" · ".join(map(escape, column["samples"])),
        choices=choices,
        initial=initial,
        required=False,
    )


def _in_words(name: str) -> str:
    if name == "uom":
        return "unit of measure"
    return name.replace("__", ": ").replace("_", " ")
