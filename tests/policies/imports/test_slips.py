"""An import takes a figure that might be true, and says that it may be a slip."""

import pytest

from policies.models import AcreageLine

from .files import load_samples, rows_in, run, sample, saved

pytestmark = pytest.mark.usefixtures("office")


def with_cell(kind, column, value):
    """The sample, with one cell changed in the first row that fills it."""
    rows = rows_in(sample(kind))
    place = next(place for place, row in enumerate(rows) if row[column])
    rows[place][column] = value
    lines = [rows[0].keys(), *(row.values() for row in rows)]
    return place + 2, "\n".join(",".join(f'"{cell}"' for cell in line) for line in lines)


def test_of_the_samples_only_the_field_of_1250_acres_is_questioned():
    assert "".join(load_samples()).count("Check line") == 1


@pytest.mark.parametrize(
    ("kind", "column", "value", "said"),
    [
        ("county-dates", "price", "1250", "is $1,250.00"),
        ("book", "approved_yield", "42000", "approved yield of 42,000"),
        ("book", "acres", "3200", "more than a square mile"),
        ("production", "quantity", "9000000", "far more production"),
        ("production", "moisture", "1.2", "as 1.2"),
        ("production", "date", "2024-08-01", "is dated Aug 1, 2024"),
    ],
)
def test_a_slip_is_named_with_its_line(tmp_path, kind, column, value, said):
    load_samples("county-dates", "book")
    line, content = with_cell(kind, column, value)
    output = run("import_data", kind, saved(tmp_path, content))
    assert f"Check line {line}. " in output
    assert said in output


def test_a_field_that_was_never_reported_stays_so_through_an_export(tmp_path):
    load_samples("county-dates", "book")
    AcreageLine.objects.filter(pk=AcreageLine.objects.earliest("pk").pk).update(unreported=True)
    exported = run("export_data", "book")
    AcreageLine.objects.update(unreported=False)
    run("import_data", "book", saved(tmp_path, exported))
    assert AcreageLine.objects.filter(unreported=True).count() == 1
