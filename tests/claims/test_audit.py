import csv
import hashlib
import io
import zipfile
from zoneinfo import ZoneInfo

import pgtrigger
import pytest
from django.core import mail
from django.core.management import CommandError, call_command
from django.db import InternalError, ProgrammingError, transaction
from django.urls import reverse
from openpyxl import load_workbook

from appraisals.evidence import add_evidence
from appraisals.models import ProductionRecord
from claims.deadlines import mailing
from claims.models import Approval, Payment, Review, Settlement
from policies.formats.uploads import Upload
from policies.models import Policyholder
from tests.office import pdf_words, words

AWKWARD = "=1+1 <b>O'Neil & Søn</b> #[x]"
A_PDF = Upload(b"%PDF-1.4 made up %%EOF", ".pdf")


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Approval, {"pdf": b"other"}),
        (Settlement, {"amount_due": 1}),
        (Review, {"reason": "other"}),
        (Payment, {"amount": 1}),
        (ProductionRecord, {"quantity": 1}),
    ],
)
def test_the_database_refuses_to_change_or_delete_what_is_frozen(office, model, change):
    office.approve(office.submitted())
    rows = model.objects.all()
    for tamper in (lambda: rows.update(**change), lambda: rows._raw_delete("default")):
        with (
            pytest.raises((InternalError, ProgrammingError), match="pgtrigger"),
            transaction.atomic(),
        ):
            tamper()


def test_an_approved_report_keeps_its_figures_and_names(office):
    claim = office.approve(office.submitted(30000))
    supervisor = office.client(office.supervisor)
    pdf = supervisor.get(reverse("report-pdf", args=[claim.pk, 1])).content
    office.terms("cabbage", price="9")
    Policyholder.objects.update(name="Renamed")
    assert supervisor.get(reverse("report-pdf", args=[claim.pk, 1])).content == pdf
    page = words(supervisor.get(reverse("report", args=[claim.pk, 1])))
    assert "Amount due $50,000.00 Insured Test Farm 1" in page


def test_verification_passes_and_then_reports_each_kind_of_difference(office, capsys):
    unit = office.submitted(30000)
    evidence = add_evidence(unit, A_PDF, by=office.adjuster)
    office.approve(unit)
    call_command("verify_settlements")
    assert "1 settlement and 1 file checked: no differences" in capsys.readouterr().out

    case = Settlement.objects.get().case
    case["production"][0]["quantity"] = "31000"
    with pgtrigger.ignore("claims.Settlement:frozen", "claims.Approval:frozen"):
        Settlement.objects.update(case=case)
        Approval.objects.update(pdf=b"other")
    with evidence.file.open("wb") as file:
        file.write(b"other")
    with pytest.raises(CommandError):
        call_command("verify_settlements")
    said = capsys.readouterr().out
    assert "indemnity was approved as 50000.00, and is now 45000.00" in said
    assert said.count("does not match its checksum") == 2


def test_the_auditors_zip_holds_the_whole_file_with_its_checksums(office):
    unit = office.submitted()
    supervisor = office.client(office.supervisor)
    evidence = add_evidence(unit, A_PDF, by=office.adjuster)
    supervisor.post(reverse("claim-approve", args=[unit.claims.get().pk]), {"version": 1})
    archive = zipfile.ZipFile(
        io.BytesIO(supervisor.get(reverse("claim-file", args=[unit.claims.get().pk])).getvalue())
    )
    sums = dict(line.split("  ")[::-1] for line in archive.read("SHA256SUMS").decode().splitlines())
    assert sums.keys() == set(archive.namelist()) - {"SHA256SUMS"}
    assert all(hashlib.sha256(archive.read(name)).hexdigest() == sums[name] for name in sums)
    assert sums["version-1/report.pdf"] == Approval.objects.get().sha256
    assert archive.read(f"evidence/{evidence.pk}.pdf") == A_PDF.content
    assert "version-1/case.json" in sums
    assert (
        "Supervisor,Changed claim,state: Submitted → Approved"
        in archive.read("history.csv").decode()
    )


def test_an_awkward_name_stays_text_everywhere(office):
    unit = office.submitted(policy=office.policy(name=AWKWARD))
    claim = office.approve(unit)
    supervisor = office.client(office.supervisor)
    pages = ["/", "/claims/", "/policies/", "/payments/", "/deadlines/", unit.get_absolute_url()]
    for address in [*pages, reverse("report", args=[claim.pk, 1]), reverse("sign", args=[unit.pk])]:
        page = supervisor.get(address)
        assert AWKWARD in words(page)
        assert "<b>" not in page.text
    assert AWKWARD in words(supervisor.get("/policies/", {"q": AWKWARD}))
    assert AWKWARD in pdf_words(bytes(Approval.objects.get().pdf))
    mailing.send_waiting()
    assert AWKWARD in mail.outbox[0].body

    cell = load_workbook(
        io.BytesIO(supervisor.get("/payments/", {"export": "xlsx"}).getvalue())
    ).active["A2"]
    assert (cell.value, cell.data_type) == (AWKWARD, "s")
    text = supervisor.get("/payments/", {"export": "csv"}).getvalue().decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[1][0] == f"'{AWKWARD}"


def test_a_letter_that_the_font_lacks_is_named_and_not_left_as_a_box(office):
    office.approve(office.submitted(policy=office.policy(name="Nguyễn \u0378")))
    assert "Nguyễn [U+0378]" in pdf_words(bytes(Approval.objects.get().pdf))


def test_every_bar_of_the_charts_leads_to_its_rows(office):
    office.approve(office.submitted(30000))
    office.approve(office.submitted(38000))
    office.submitted()
    supervisor = office.client(office.supervisor)
    charts = {
        chart["title"]: chart["bars"]
        for chart in supervisor.get(reverse("dashboard")).context["charts"]
    }
    assert [(bar["label"], bar["value"]) for bar in charts["Approved by cause"]] == [
        ("Hail", "$60,000.00")
    ]
    for bar in (bar for bars in charts.values() for bar in bars):
        rows = supervisor.get(bar["url"]).context["table"].page.object_list
        assert len(rows) == (2 if bar["value"].startswith("$") else int(bar["value"])), bar


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_exported_time_says_its_zone(office, kind):
    opened = office.submitted().claims.get().opened_at.astimezone(ZoneInfo("America/Chicago"))
    content = office.client(office.supervisor).get("/claims/", {"export": kind}).getvalue()
    if kind == "csv":
        assert f"{opened:%Y-%m-%d %H:%M:%S}-05:00" in content.decode()
        return
    (cell,) = (
        each
        for each in load_workbook(io.BytesIO(content)).active[2]
        if each.is_date and each.value.hour
    )
    assert (cell.value.hour, cell.number_format) == (opened.hour, 'yyyy-mm-dd hh:mm "CDT"')
