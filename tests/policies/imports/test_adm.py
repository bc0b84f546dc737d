import zipfile
from datetime import date

import pytest
from django.db import transaction

from policies.models import CountyTerms
from policies.terms import county_terms
from policies.terms.counties import find_county

from .files import ROOT, refusal, rows_in, run, saved

pytestmark = pytest.mark.django_db
RMA = ROOT.parent / "shared/rma"
needs_rma = pytest.mark.skipif(not RMA.is_dir(), reason="RMA's files are not here")

KEY = (
    "Record Type Code|Record Category Code|Commodity Year|Commodity Code|Insurance Plan Code|"
    "State Code|County Code|Type Code|Practice Code"
)
DATES = f"""{KEY}|Final Planting Date|End Of Insurance Date|Deleted Date
A00200|01|2026|0072|90|36|073|991|212|20260710|20261120|
A00200|01|2026|0041|01|36|073|016|003|20260610|20261210|
"""
PRICES = f"{KEY}|Established Price\nA00810|01|2026|0072|90|36|073|991|212|12.5000\n"
COUNTIES = "Record Type Code|State Code|County Code|County Name\nA00440|36|073|Orleans\n"


@pytest.fixture
def adm(tmp_path):
    def load(*contents, options=()):
        paths = [saved(tmp_path, each, f"{place}.txt") for place, each in enumerate(contents)]
        return run("import_adm", *paths, *options)

    return load


def check_the_made_up_row():
    row = CountyTerms.objects.get()
    assert (str(row.county), row.values) == ("Orleans County, NY", {"price": "12.5"})
    assert (row.final_planting_date, row.withdrawn) == (date(2026, 7, 10), False)


@pytest.mark.parametrize("files", [(DATES, PRICES, COUNTIES), (COUNTIES, PRICES, DATES)])
def test_files_load_in_any_order_of_runs(adm, files):
    for content in files:
        adm(content)
    check_the_made_up_row()


def test_a_zip_loads_and_a_second_run_changes_nothing(tmp_path):
    members = {"A00200_Date": DATES, "A00810_Price": PRICES, "A00440_County": COUNTIES}
    with zipfile.ZipFile(path := tmp_path / "2026_ADM_YTD.zip", "w") as archive:
        for name, content in {**members, "A01010_BaseRate": "other"}.items():
            archive.writestr(f"2026_{name}_YTD.txt", content.replace("\n", "\r\n"))
    assert "rows of other crops skipped: 1" in run("import_adm", path)
    assert "unchanged county terms: 1" in run("import_adm", path)
    check_the_made_up_row()


@pytest.mark.parametrize("written", ["20260710.0", "2.0260710E+07", "2.026071E+07", "7/10/2026"])
def test_a_file_that_has_been_through_a_spreadsheet_loads(adm, written):
    adm(DATES.replace("20260710", written).replace("|0072|", "|72|"), PRICES, COUNTIES)
    check_the_made_up_row()


@pytest.mark.parametrize(("modified", "governs"), [("20260715", 15), ("", 10)])
def test_a_modified_date_governs(adm, modified, governs):
    dates = DATES.replace("Deleted Date", "Modified Final Planting Date")
    adm(dates.replace("20261120|", f"20261120|{modified}"))
    assert CountyTerms.objects.get().final_planting_date == date(2026, 7, governs)


@pytest.mark.parametrize("names", [("East Polk", "Polk"), ("Polk", "East Polk")])
def test_a_county_that_rma_renames_keeps_its_rows(adm, names):
    for name in names:
        adm(COUNTIES.replace("36|073|Orleans", f"27|119|{name}"), DATES.replace("36|073", "27|119"))
    assert (
        CountyTerms.objects.get().county == find_county("Polk, MN") == find_county("East Polk, MN")
    )


@pytest.mark.parametrize("name", ["Todd, NE", "Modoc, OR", "Cleburne, GA"])
def test_a_zip_code_across_a_state_line_makes_no_county(name):
    with pytest.raises(ValueError, match="has no county named"):
        find_county(name)


def test_a_deleted_row_is_withdrawn(adm):
    adm(DATES)
    assert "withdrawn county terms: 1" in adm(DATES.replace("20261120|", "20261120|20260201"))
    assert CountyTerms.objects.get().withdrawn


def test_an_administrator_s_edit_is_kept_and_reported(adm):
    adm(DATES, COUNTIES)
    row = CountyTerms.objects.get()
    row.final_planting_date = date(2026, 7, 15)
    county_terms.save_terms([row])
    revised = DATES.replace("20260710", "20260712")
    assert "stays 2026-07-15, as an administrator set it. RMA has 2026-07-12" in adm(revised)
    assert CountyTerms.objects.get().final_planting_date == date(2026, 7, 15)
    adm(revised, options=["--overwrite-edits"])
    assert CountyTerms.objects.get().final_planting_date == date(2026, 7, 12)


def test_one_bad_row_refuses_all_the_files(tmp_path):
    bad = saved(tmp_path, DATES.replace("20260710", "20261310"), "dates.txt")
    faults = refusal("import_adm", saved(tmp_path, PRICES), bad)
    assert "dates.txt, line 2, Final Planting Date: “20261310” is not a date" in faults
    assert not CountyTerms.objects.exists()


@needs_rma
def test_the_2025_layouts_load(adm):
    layout = rows_in((RMA / "adm_2025_fields.csv").read_text(encoding="utf-8"))

    def widened(content):
        values = dict(zip(*(e.split("|") for e in content.lower().splitlines()[:2]), strict=True))
        names = [e["name"] for e in layout if e["record"].lower() == values["record type code"]]
        return "|".join(names) + "\n" + "|".join(values.get(name.lower(), "") for name in names)

    adm(widened(DATES), widened(PRICES), COUNTIES)
    check_the_made_up_row()


@needs_rma
def test_rma_s_own_files_load_and_make_the_round_trip(tmp_path):
    with transaction.atomic():
        said = run("import_adm", *RMA.glob("2011_A00200_*"))
        assert "Date rows kept: 16,878\nDate rows of another plan skipped: 131" in said
        assert "unchanged county terms: 16,878" in run("import_adm", *RMA.glob("20??_A*.txt"))
        exported = run("export_data", "county-dates")
        transaction.set_rollback(True)
    rows = rows_in(exported)
    assert len(rows) == 16_878
    assert {
        (row["final_planting_date"], row["end_of_insurance_date"])
        for row in rows
        if (row["state"], row["county"], row["crop"]) == ("NY", "Orleans County", "cabbage")
        and row["practice"].startswith("Summer")
    } == {("2011-07-20", "2011-11-25")}
    assert {
        row["acreage_reporting_date"]
        for row in rows
        if (row["state"], row["county"], row["crop"]) == ("ND", "Cavalier County", "canola")
    } == {"2011-07-15"}  # modified from June 30
    run("import_data", "county-dates", saved(tmp_path, exported))
    assert (
        set(run("export_data", "county-dates").splitlines()) ^ set(exported.splitlines()) == set()
    )
