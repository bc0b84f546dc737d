"""Facts that are tables, and what else a sheet can say of a unit."""

import csv
import io

import pytest

from policies.formats import cells
from policies.models import AcreageLine, CountyTerms, Policy, Unit

from .files import refusal, rows_in, run, saved

pytestmark = pytest.mark.django_db
PLACE = {
    "crop_year": "2025",
    "state": "ND",
    "county": "Cavalier",
    "crop": "canola",
    "type": "Spring Oleic Canola",
    "practice": "Non-Irrigated",
}
FIELD = {
    **PLACE,
    "policyholder": "A farm",
    "policy_number": "1",
    "plan": "YP",
    "coverage_level": "0.5",
    "unit_number": "1",
    "field": "A",
    "acres": "100",
    "approved_yield": "2000",
}


@pytest.fixture
def sheet(tmp_path):
    def save(*rows):
        text = io.StringIO()
        writer = csv.DictWriter(text, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
        return saved(tmp_path, text.getvalue())

    return save


@pytest.mark.parametrize(
    "rows",
    [[["a", "b"], ["c"]], [["Oats, hulless", "1"]], [['a "b"; c', "", "d"]], [["two\nlines"]]],
)
def test_a_table_reads_back_as_it_was_written(rows):
    assert cells.split(cells.join(rows)) == rows


def test_a_book_takes_a_history_other_crops_bars_and_a_landlord(sheet, tmp_path):
    facts = {
        "history__years": "2023, 380; 2024, 420, 60",
        "lenders": '"Oats, hulless", 90, $131.50',
        "bars__fallow": "12.5",
        "landlord": "B. Olsen",
    }
    run("import_data", "book", sheet({**FIELD, **facts, "prevented": "yes"}))
    elections = Policy.objects.get().elections
    assert elections["history"]["years"] == [
        {"crop_year": 2023, "acres": "380"},
        {"crop_year": 2024, "acres": "420", "second_cropped": "60"},
    ]
    assert elections["lenders"] == [
        {"crop": "Oats, hulless", "acres": "90", "payment_per_acre": "131.5"}
    ]
    assert AcreageLine.objects.get().answers == {"bars": {"fallow": "12.5"}}
    assert Unit.objects.get().landlord == "B. Olsen"
    again = run("import_data", "book", saved(tmp_path, run("export_data", "book"), "again.csv"))
    assert all(line.startswith("unchanged") for line in again.splitlines()[:-1])


@pytest.mark.parametrize(
    ("years", "why"),
    [
        ("2024, 1,200", "could be one number or two"),
        ("2024,1,000", "could be one number or two"),
        ("2024", "lacks “Acres certified or insured”"),
        ("2024, 10; 2024, 20", "gives a crop year twice"),
        ("2019, 10", "The last four crop years are 2021 to 2024"),
    ],
)
def test_a_history_that_is_unclear_is_refused(sheet, years, why):
    assert why in refusal("import_data", "book", sheet({**FIELD, "history__years": years}))


def test_the_prevented_type_cannot_be_changed_by_an_import(sheet):
    prevented = {**FIELD, "prevented": "yes"}
    run("import_data", "book", sheet(prevented))
    dearer = sheet({**prevented, "type": "Spring High Erucic Rapeseed"})
    assert "BP 6(d)(2)(iii)" in refusal("import_data", "book", dearer)


def test_nor_by_way_of_unmarking_the_field(sheet):
    dearer = {**FIELD, "type": "Spring High Erucic Rapeseed"}
    for row in ({**FIELD, "prevented": "yes"}, {**FIELD, "prevented": "no"}, dearer):
        run("import_data", "book", sheet(row))
    marked_again = sheet({**dearer, "prevented": "yes"})
    assert "BP 6(d)(2)(iii)" in refusal("import_data", "book", marked_again)


def test_a_later_row_keeps_the_tables_that_it_does_not_give(sheet):
    tables = {"history__years": "2024, 420", "conditions": "rotation, no"}
    run("import_data", "book", sheet({**FIELD, **tables}))
    run("import_data", "book", sheet({**FIELD, "uninsured_acres": "10", "section": "12"}))
    (row,) = rows_in(run("export_data", "book"))
    assert {name: row[name] for name in tables} == tables
    assert (row["uninsured_acres"], row["section"]) == ("10", "12")


@pytest.mark.parametrize(
    ("second", "why"),
    [({"acres": "1"}, "two parcels of 20 acres"), ({"unit_number": "2"}, "there can be only one")],
)
def test_an_enterprise_unit_that_does_not_qualify_is_refused(sheet, second, why):
    first = {**FIELD, "structure": "enterprise", "farm": "10"}
    other = {**first, "farm": "11", "field": "B"}
    assert why in refusal("import_data", "book", sheet(first, {**other, **second}))
    run("import_data", "book", sheet(first, other))
    assert AcreageLine.objects.count() == 2


def test_county_terms_take_steps_and_conditions(sheet):
    terms = {
        "late_planting_steps": "5, 1%; 10, 2%",
        "conditions": 'rotation, "Was canola, or mustard, here last year?", yes, uninsurable, Why',
    }
    run("import_data", "county-dates", sheet({**PLACE, **terms}))
    values = CountyTerms.objects.get().values
    assert values["late_planting_steps"] == [
        {"days": 5, "percent": "1"},
        {"days": 10, "percent": "2"},
    ]
    assert values["conditions"][0]["question"] == "Was canola, or mustard, here last year?"
    (exported,) = rows_in(run("export_data", "county-dates"))
    assert exported["conditions"] == terms["conditions"]
