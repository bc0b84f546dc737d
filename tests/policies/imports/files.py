"""Short ways to run the import and export commands."""

import csv
import io
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

ROOT = Path(__file__).parents[3]
KINDS = ("county-dates", "book", "production")


def sample(kind):
    return (ROOT / f"docs/samples/{kind}.csv").read_text(encoding="utf-8")


def run(*arguments):
    output = io.StringIO()
    call_command(*map(str, arguments), stdout=output, stderr=io.StringIO())
    return output.getvalue()


def refusal(*arguments):
    faults = io.StringIO()
    with pytest.raises(CommandError, match="Nothing was imported"):
        call_command(*map(str, arguments), stdout=io.StringIO(), stderr=faults)
    return faults.getvalue()


def load_samples(*kinds):
    return [run("import_data", kind, ROOT / f"docs/samples/{kind}.csv") for kind in kinds or KINDS]


def saved(folder, content, name="file.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def rows_in(text):
    return list(csv.DictReader(io.StringIO(text)))
