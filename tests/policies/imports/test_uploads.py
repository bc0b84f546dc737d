import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.urls import reverse

from claims.upkeep.refresh import refresh_changed
from policies.imports import jobs
from policies.models import AcreageLine, ImportJob, Policy, Unit, WrittenAgreement
from tests.office import words
from tests.pages import here, send

from .files import load_samples, rows_in, run, sample


@pytest.fixture
def client(office):
    return office.client(office.administrator)


def upload(client, content):
    file = SimpleUploadedFile("book.csv", content.encode())
    return client.post("/imports/book/new/", {"files": file}).url


def once_worked(client, address):
    jobs.run_waiting()
    return words(client.get(address))


def test_an_upload_is_matched_previewed_and_then_imported(client):
    address = upload(client, sample("book").replace(",acres,", ",Area,"))
    assert "Checking: 0%" in words(client.get(address))
    assert "“Area” holds" in once_worked(client, address)
    client.post(address, {"match0": "acres"})
    preview = once_worked(client, address)
    assert "New fields: 6" in preview
    assert "Muñoz Farms" in preview
    assert not Policy.objects.exists()
    client.post(address)
    assert "Imported" in once_worked(client, address)
    assert AcreageLine.objects.get(unit__policy__crop="canola").acres == 1250


def test_a_refused_upload_lists_its_faults_and_cannot_be_confirmed(client):
    address = upload(client, sample("book").replace(",1250,", ",lots,"))
    assert "book.csv 5 acres “lots” is not a number." in once_worked(client, address)
    client.post(address)
    assert "Not imported" in once_worked(client, address)
    assert not Policy.objects.exists()


def test_a_template_has_the_headings_of_the_export(client):
    load_samples("book")
    template, export = (
        client.get(f"/imports/book/{what}/").getvalue().decode("utf-8-sig")
        for what in ("template", "export")
    )
    assert export.startswith(template)
    assert set(rows_in(sample("book"))[0]) < set(template.strip().split(","))
    assert len(rows_in(export)) == 6


# From a unit's page

LOADS = "Ticket\tDate\tNet Lbs\n1\t8/4/2026\t2,000,000\n2\t8/4/2026\t1,000,000\n"


class Sheet:
    """An adjuster's upload for one cabbage field, which is guaranteed 40,000 cwt at $5."""

    def __init__(self, office, unit, rows):
        self.client = office.client(office.adjuster)
        address = reverse("production-upload", args=[unit.pk])
        self.address = here(send(self.client, address, rows=rows))
        self.job = ImportJob.objects.latest("pk")

    def page(self):
        return once_worked(self.client, self.address)

    def choose(self, **typed):
        jobs.run_waiting()
        send(self.client, self.address, **typed)
        return self.page()

    def act(self, route):
        send(self.client, reverse(route, args=[self.job.pk]))
        return self.page()


@pytest.fixture
def unit(office):
    unit = office.unit("cabbage")
    office.notice(unit)
    return unit


def test_pasted_rows_show_their_consequences_and_are_imported(office, unit):
    office.harvest(unit, 1000)
    sheet = Sheet(office, unit, LOADS)
    preview = sheet.page()
    assert "20000 cwt" in preview
    assert "30,000 cwt $155,000.00 $200,000.00" in preview
    assert "$195,000.00 $45,000.00 −$150,000.00" in preview
    assert office.due(unit) == 195000
    assert "Imported" in sheet.choose()
    assert office.due(unit) == 45000


def test_questions_are_answered_on_the_page(office, unit):
    sheet = Sheet(office, unit, "Ticket\tCrates\n1\t600\n")
    assert "how many pounds are in a crate?" in sheet.page()
    assert "--answer" not in sheet.page()
    assert "300 cwt" in sheet.choose(answer0="50")
    assert "240 cwt" in sheet.choose(answer0="40")
    sheet.choose()
    assert unit.production.get().quantity == 240


def test_rows_with_no_headings_are_matched_and_none_is_lost(office, unit):
    sheet = Sheet(office, unit, "7\t480\n8\t460\n")
    assert "“Column 2” holds" in sheet.page()
    assert "480 · 460" in sheet.page()
    assert "New records: 2" in sheet.choose(match0="reference", match1="quantity")


def test_a_layout_is_taught_once(office, unit):
    first = Sheet(office, unit, "Slip\tHauled (cwt)\n1\t480\n")
    first.choose(match0="reference", match1="quantity")
    first.choose()
    second = Sheet(office, unit, "Slip\tHauled (cwt)\n2\t460\n")
    assert "New records: 1" in second.page()
    second.choose()
    assert sorted(unit.production.values_list("reference", "quantity")) == [("1", 480), ("2", 460)]


def test_a_files_words_stay_words_on_the_page(office, unit):
    sheet = Sheet(office, unit, "Quantity\t<b>x</b>\tStatus\n5\t<i>y</i>\t<u>z</u>\n")
    jobs.run_waiting()
    page = sheet.client.get(sheet.address).content.decode()
    assert "&lt;i&gt;y" in page
    assert not re.search("<[biu]>[xyz]", page)


def test_a_row_of_another_unit_is_refused(office, unit):
    other = office.unit(policy=unit.policy)
    assert "for another unit" in Sheet(office, unit, f"Unit,Quantity\n{other.number},5\n").page()


@pytest.mark.parametrize("is_checked", [False, True])
def test_an_import_is_cancelled(office, unit, is_checked):
    sheet = Sheet(office, unit, LOADS)
    if is_checked:
        jobs.run_waiting()
        send(sheet.client, sheet.address)
    assert "Cancelled" in sheet.act("import-cancel")
    assert not unit.production.exists()


def test_one_that_is_cancelled_as_it_runs_stores_nothing(office, unit, monkeypatch):
    sheet = Sheet(office, unit, LOADS)
    jobs.run_waiting()
    send(sheet.client, sheet.address)
    running = ImportJob.objects.get()
    ImportJob.objects.update(state="cancelled")
    with pytest.raises(jobs._CancelledError), transaction.atomic():
        jobs._run(running)
    assert not unit.production.exists()


def test_tickets_are_undone_and_those_that_they_replaced_stand_again(office, unit):
    office.harvest(unit, 1000, reference="1")
    sheet = Sheet(office, unit, LOADS)
    sheet.choose()
    assert office.due(unit) == 50000
    assert "Undone" in sheet.act("import-undo")
    assert office.due(unit) == 195000
    Sheet(office, unit, LOADS).choose()
    assert office.due(unit) == 50000


def test_nor_once_a_claim_has_been_submitted_on_them(office, unit):
    sheet = Sheet(office, unit, "Ticket,Quantity\n1,30000\n")
    sheet.choose()
    office.submit(unit)
    assert f"It was not undone. {unit.claims.get()} has been submitted" in sheet.act("import-undo")
    assert office.due(unit) == 50000


def imported(client, content, kind="book"):
    file = SimpleUploadedFile("file.csv", content.encode())
    address = client.post(f"/imports/{kind}/new/", {"files": file}).url
    jobs.run_waiting()
    client.post(address)
    assert "Undo the import" in once_worked(client, address)
    refresh_changed()

    def undo():
        client.post(f"{address}undo/")
        return once_worked(client, address)

    return undo


@pytest.mark.parametrize(
    ("kind", "old", "new"), [("book", ",1250,", ",1200,"), ("county-dates", "12.50", "13")]
)
def test_imports_are_undone_in_turn(client, kind, old, new):
    if kind == "book":
        load_samples("county-dates")
    empty = run("export_data", kind)
    undo_first = imported(client, sample(kind), kind)
    first = run("export_data", kind)
    undo_second = imported(client, sample(kind).replace(old, new), kind)
    assert "has been changed or removed since" in undo_first()
    assert "Undone" in undo_second()
    assert run("export_data", kind) == first
    assert "Undone" in undo_first()
    assert run("export_data", kind) == empty


@pytest.mark.parametrize("later", ["notice", "paper"])
def test_a_book_that_a_later_record_rests_on_is_not_undone(client, office, later):
    undo = imported(client, sample("book"))
    unit = Unit.objects.get(policy__crop="canola")
    if later == "notice":
        office.notice(unit, discovered=date(2025, 8, 11))
    else:
        WrittenAgreement.objects.create(policy=unit.policy, approved_on=date(2025, 3, 1))
    assert "A later record rests on it" in undo()
    assert AcreageLine.objects.count() == 6


def test_a_bare_total_with_a_count_of_tickets(office, unit):
    sheet = Sheet(
        office, unit, "Ticket\tNet Lbs\n501\t48,000\n502\t46,000\n503\t45,000\n3 loads\t139,000\n"
    )
    assert "Line 5 equals the sum of the rows above it. Is it a total?" in sheet.page()


def test_a_second_equal_load_is_no_total(office, unit):
    sheet = Sheet(office, unit, "Date\tNet Lbs\n8/4/2026\t48,000\n\t48,000\n")
    assert "Is it a total?" in sheet.page()


def test_next_days_load_1_does_not_replace_the_first(office, unit):
    Sheet(office, unit, "Load #\tDate\tNet Lbs\n1\t8/3/2026\t48,000\n").choose()
    second = Sheet(office, unit, "Load #\tDate\tNet Lbs\n1\t8/4/2026\t40,000\n")
    second.choose()
    assert 480 in unit.production.filter(struck_at=None).values_list("quantity", flat=True)


def test_undo_keeps_a_load_that_a_later_import_also_gave(office, unit):
    first = Sheet(office, unit, "Ticket\tNet Lbs\n1\t48,000\n")
    first.choose()
    Sheet(office, unit, "Ticket\tNet Lbs\n1\t48,000\n2\t40,000\n").choose()
    first.act("import-undo")
    assert unit.production.filter(struck_at=None).count() == 2


def test_undo_forgets_the_layout_that_it_taught(office, unit):
    rows = "Slip\tLoaded\tHauled\n1\t780\t480\n"
    wrong = Sheet(office, unit, rows)
    wrong.choose(match0="reference", match1="quantity")
    wrong.choose()
    assert "Undone" in wrong.act("import-undo")
    assert "780 cwt" not in Sheet(office, unit, rows).page()


def test_a_pasted_first_row_with_a_known_word_is_not_lost(office, unit):
    sheet = Sheet(office, unit, "7\tElevator\t480\n8\tElevator\t460\n9\tElevator\t440\n")
    sheet.choose(match0="reference", match2="quantity")
    sheet.choose()
    assert sorted(unit.production.values_list("quantity", flat=True)) == [440, 460, 480]


def test_one_pasted_column_with_thousands(office, unit):
    assert "New records: 2" in Sheet(office, unit, "Net Lbs\n48,000\n46,000\n").page()


def test_an_answer_of_50_lbs(office, unit):
    assert "300 cwt" in Sheet(office, unit, "Ticket\tCrates\n1\t600\n").choose(answer0="50 lbs")


def test_a_huge_answer_is_no_crash(office, unit):
    page = Sheet(office, unit, "Ticket\tCrates\n1\t600\n").choose(answer0="1e99")
    assert "Give the pounds in a crate" in page
