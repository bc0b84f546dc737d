import csv
import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from openpyxl import Workbook

from policies.formats import rows
from policies.imports import sheets
from policies.models import AcreageLine, AcreageRevision, CountyTerms, Policy, Policyholder, Unit

from .files import load_samples, refusal, rows_in, run, sample, saved

pytestmark = pytest.mark.django_db
BOOK = sample("book")


def rewritten(separator=",", change=lambda row: row):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(change, csv.reader(io.StringIO(BOOK))))
    return text.getvalue()


def workbook():
    book = Workbook()
    file = io.BytesIO()
    book.active.append(["Our book"])
    typed = {"2025-05-14": date(2025, 5, 14), "1250": 1250, "0.70": Decimal("0.7"), "2025": 2025}
    for row in csv.reader(io.StringIO(BOOK)):
        book.active.append([typed.get(cell, cell) for cell in row])
    book.save(file)
    return file.getvalue()


FORMS = {
    "clean": BOOK,
    "marked": BOOK.encode("utf-8-sig"),
    "utf-16 with tabs": rewritten("\t").encode("utf-16"),
    "windows-1252": BOOK.encode("cp1252"),
    "pipes, in another order": rewritten("|", lambda row: row[::-1]),
    "decimal commas": rewritten(";").replace(";0.", ";0,").replace(".5;", ",5;"),
    "a title and empty rows": "Our book\n\n" + BOOK.replace("\n", "\n,,\n"),
    "headings as words": BOOK.replace("coverage_level", "COVERAGE LEVEL (%)"),
    "percents": BOOK.replace("0.70", "70%").replace(",0.5,", ",50,"),
    "thousands": BOOK.replace("1250", '"1,250.00"'),
    "US dates": BOOK.replace("2025-05-14", "5/14/25"),
    "places": BOOK.replace("St. Lawrence County", "saint lawrence").replace(
        ",ND,", ",North Dakota,"
    ),
    "excel": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_book_reads_the_same_however_it_was_saved(form, tmp_path):
    run("import_data", "book", saved(tmp_path, FORMS[form]))
    line = AcreageLine.objects.get(unit__policy__number="0010003")
    assert (line.acres, line.share, line.planted_on) == (1250, Decimal("0.5"), date(2025, 5, 14))
    assert line.unit.policy.coverage_level == Decimal("0.7")
    assert Policy.objects.get(crop="cabbage").policyholder.name == "Muñoz Farms (made up)"
    assert Policy.objects.get(crop="forage").county.key == "stlawrence"
    assert AcreageLine.objects.count() == 6


def test_a_dry_run_prints_the_rows_and_stores_nothing(tmp_path):
    rows = rows_in(run("import_data", "book", saved(tmp_path, BOOK), "--dry-run"))
    assert [row["acres"] for row in rows] == ["40.5", "19.5", "20", "1250", "80", "100"]
    assert not Policyholder.objects.exists()


def test_every_bad_row_is_named_and_nothing_is_stored(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "CHUNK_ROWS", 2)
    bad = BOOK.replace(",1250,", ",lots,").replace(",Kings,", ",Kigns,").replace("0.65", "0.66")
    faults = refusal("import_data", "book", saved(tmp_path, bad))
    assert "line 4, coverage_level: Levels run from 50% to 85%" in faults
    assert "line 5, acres: “lots” is not a number." in faults
    assert "line 7, county: California has no county named “Kigns”. Did you mean Kings" in faults
    assert not Policyholder.objects.exists()


@pytest.mark.parametrize(
    ("content", "fault"),
    [
        ("", "It is empty"),
        (BOOK.replace("Muñoz", "Мудо").replace("é", "e").encode("cp1251"), "Save it as CSV UTF-8"),
        (BOOK.replace(",1400", ',"1400') + BOOK, "line 7: A quotation mark here is never closed"),
        (BOOK.replace("0412", "#REF!"), "line 2, farm: “#REF!” is a formula's error"),
        (BOOK.replace(",1250,", ",1,250,"), "line 5: It has more cells"),
        (BOOK.replace(",share,", ",shares,"), "shares: Is this share?"),
        (BOOK.replace(",B,", ",A,"), "line 3, field: Field 0412-A of Unit 0001 is on an earlier"),
        (BOOK.replace("0.75", "0.8", 1), "line 3, coverage_level: An earlier row gives 0.8"),
        (
            BOOK.replace("2025-06-16", "16/6/2025").replace("2025-07-02", "2/7/2025"),
            "line 3, planted_on: “2/7/2025” could mean Feb 7, 2025 or Jul 2, 2025",
        ),
        (workbook()[:900], "damaged"),
    ],
    ids=lambda value: value[:30] if len(value) < 80 else "",
)
def test_a_refusal_names_its_cause(content, fault, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "CHUNK_ROWS", 1)
    assert fault in refusal("import_data", "book", saved(tmp_path, content))


def test_a_heading_can_be_matched_to_a_column(tmp_path):
    path = saved(tmp_path, BOOK.replace(",share,", ",Interest,"))
    run("import_data", "book", path, "--match", "Interest=share")
    assert AcreageLine.objects.get(acres=1250).share == Decimal("0.5")


def test_a_spreadsheet_s_changes_to_numbers_and_names_make_no_duplicates(tmp_path):
    load_samples("book")
    stripped = BOOK.replace(",00100", ",100").replace(",0001,", ",1,").replace("O'H", "O’H")
    assert "unchanged fields: 6" in run("import_data", "book", saved(tmp_path, stripped))
    assert (Policyholder.objects.count(), Policy.objects.count(), Unit.objects.count()) == (5, 5, 5)


def test_a_change_is_a_revision_and_marks_only_its_own_unit(tmp_path):
    load_samples("book")
    Unit.objects.update(changed=False)
    changed = BOOK.replace(",1250,", ",1200,").replace("5 Example", "6 Example")
    run("import_data", "book", saved(tmp_path, changed))
    assert AcreageRevision.objects.get().change == "acres from 1250 to 1200"
    marked = Unit.objects.filter(changed=True).values_list("policy__crop", flat=True)
    assert set(marked) == {"canola", "els_cotton"}


def test_a_bad_change_to_a_stored_row_is_a_fault_and_not_a_crash(tmp_path):
    load_samples("book")
    faults = refusal("import_data", "book", saved(tmp_path, BOOK.replace("0.65", "0.95")))
    assert "line 4, coverage_level" in faults


@pytest.mark.parametrize("limit", ["LARGEST_FILE", "MOST_ROWS", "LARGEST_UNPACKED"])
def test_a_file_past_a_limit_is_refused(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, limit, 5)
    path = saved(tmp_path, BOOK)
    if limit == "LARGEST_UNPACKED":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("book.csv", BOOK)
    assert "limit" in refusal("import_data", "book", path)


def test_a_type_that_is_new_is_pointed_out(tmp_path):
    path = saved(tmp_path, sample("county-dates").replace("Alfalfa", "Alfafa"))
    assert "“Alfafa” is added as a new crop type" in run("import_data", "county-dates", path)


def test_a_units_share_is_revised_on_all_its_rows_or_none(tmp_path):
    load_samples("county-dates", "book")
    half = BOOK.replace("40.5,1,", "40.5,0.5,")
    assert "line 3, share" in refusal("import_data", "book", saved(tmp_path, half))
    run("import_data", "book", saved(tmp_path, half.replace("19.5,1,", "19.5,0.5,")))
    lines = AcreageLine.objects.filter(unit__policy__crop="cabbage")
    assert [line.share for line in lines] == [Decimal("0.5")] * 2
    assert AcreageRevision.objects.count() == 2


def test_prices_alone_do_not_confirm_dates_copied_from_last_year(tmp_path):
    load_samples("county-dates")
    CountyTerms.objects.update(confirmed=False)
    prices = "crop_year,state,county,crop,type,practice,price\n2025,NY,Orleans,cabbage,991,212,13\n"
    run("import_data", "county-dates", saved(tmp_path, prices))
    assert not CountyTerms.objects.get(values__price="13").confirmed
    load_samples("county-dates")
    assert not CountyTerms.objects.filter(confirmed=False).exists()
