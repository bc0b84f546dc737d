"""An import or a PDF in a process of its own, to see its memory. It prints its seconds."""

import csv
import io
import json
import sys
import time
from contextlib import suppress
from pathlib import Path

import django
import psutil
from django.core.management import call_command


def measure(site, way, path):
    """Seconds, leaving out Python's start, and the most megabytes held."""
    process = site.start(sys.executable, "-m", __name__, way, path)
    most = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            most = max(most, psutil.Process(process.pid).memory_info().rss)
        time.sleep(0.05)
    assert process.returncode == 0, process.output
    return float(process.output.split()[-1]), most / 1e6


def read_only(path):
    with path.open(newline="", encoding="cp1252") as file:
        for _ in csv.reader(file, delimiter="|"):
            pass


def with_import_export(path):
    """Its defaults, and the hook that its manual gives for making related rows."""
    from import_export.resources import ModelResource
    from tablib import Dataset

    from policies.models import AcreageLine, CountyTerms, Policy, Policyholder, Unit

    terms = CountyTerms.objects.filter(crop="canola").earliest("pk")

    class Lines(ModelResource):
        class Meta:
            model = AcreageLine

        def before_import_row(self, row, **options):
            holder, _ = Policyholder.objects.get_or_create(name=row["policyholder"])
            policy, _ = Policy.objects.get_or_create(
                number=row["policy_number"],
                policyholder=holder,
                county=terms.county,
                **{name: row[name] for name in ("crop", "crop_year", "plan", "coverage_level")},
            )
            unit, _ = Unit.objects.get_or_create(policy=policy, number=row["unit_number"])
            row |= {"unit": unit.pk, "type": terms.type_id, "practice": terms.practice_id}

    result = Lines().import_data(Dataset().load(path.read_text(), "csv"), raise_errors=True)
    assert result.totals["new"] == result.total_rows


def set_report(path):
    from policies.web.documents import render_pdf

    render_pdf(json.loads(path.read_text()))


WAYS = {
    "report": set_report,
    "csv.reader": read_only,
    "adm": lambda path: call_command("import_adm", path, stdout=io.StringIO()),
    "book": lambda path: call_command("import_data", "book", path, stdout=io.StringIO()),
    "django-import-export": with_import_export,
}

if __name__ == "__main__":
    django.setup()
    start = time.perf_counter()
    WAYS[sys.argv[1]](Path(sys.argv[2]))
    print(time.perf_counter() - start)
