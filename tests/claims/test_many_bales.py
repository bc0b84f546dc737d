"""A gin's list: 400 bales of 480 lb from 400 acres, of which 80 bales fetch 51 cents.

The guarantee is 400 x 600 lb x $1.50 = $360,000. Price B is 80 cents, so a poor bale counts as
480 x 0.51 / (85% x 0.80) = 360 lb. Production is 320 x 480 + 80 x 360 = 182,400 lb, or $273,600.
"""

import csv
import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from claims.models import Approval
from claims.settling.verifying import _agrees_with_itself, verify_approval
from policies.provisions import settle
from policies.web import documents
from tests.desk import Desk
from tests.large import add_bales
from tests.office import pdf_words, words
from tests.policies.provisions import builders


@pytest.fixture
def desk(office):
    unit = office.unit("els_cotton", {"acres": 400})
    office.notice(unit)
    add_bales(unit, 400, dated=date(2026, 8, 5))
    return Desk(office, unit)


def test_the_report_groups_like_bales_and_the_claims_file_lists_each(desk):
    assert desk.settle() == 86_400
    approval = Approval.objects.get()
    for report in (desk.report(), pdf_words(bytes(approval.pdf))):
        assert "400 records" in report
        assert "28,800" in report
        assert "B00123" not in report
    assert not list(verify_approval(approval))

    archive = zipfile.ZipFile(io.BytesIO(desk.client.get(desk.url("claim-file")).getvalue()))
    listed = archive.read("version-1/production.csv").decode("utf-8-sig")
    bales = list(csv.DictReader(io.StringIO(listed)))
    assert [bale["Number"] for bale in bales] == [f"B{number:05}" for number in range(400)]
    assert sum(Decimal(bale["Quantity (lb)"]) for bale in bales) == 192_000
    assert "B00123" in archive.read("version-1/steps.csv").decode()


def test_a_grouped_report_that_differs_from_its_worksheet_is_found_out(desk):
    desk.settle()
    approval = Approval.objects.get()
    steps = [block for block in approval.report["blocks"] if block["kind"] == "steps"]
    steps[-1]["rows"][-1]["value"] = "1"
    assert not _agrees_with_itself(approval)


def test_the_units_page_shows_a_page_of_bales_and_finds_any_by_number(desk):
    page = desk.unit.get_absolute_url()
    first = words(desk.client.get(page))
    assert "400 records not struck out, of 192,000 lb in all" in first
    assert "B00149" in first
    assert "B00150" not in first
    assert "B00399" in words(desk.client.get(page, {"page": 3}))
    found = words(desk.client.get(page, {"number": "b00377"}))
    assert "B00377" in found
    assert "B00149" not in found


def test_pages_are_no_longer_for_more_bales(desk):
    pages = [desk.unit.get_absolute_url(), desk.claim().get_absolute_url()]
    pages += [desk.url("claim-finish"), desk.unit_url("sign"), desk.unit_url("unit-history")]
    before = [len(desk.client.get(page).content) for page in pages]
    add_bales(desk.unit, 400, dated=date(2026, 8, 5))
    after = [len(desk.client.get(page).content) for page in pages]
    assert max(after) < 300_000
    assert all(new < old + 8000 for old, new in zip(before, after, strict=True))


@pytest.mark.parametrize("harm", ["a group's total", "a step left out", "a step added"])
def test_harm_to_any_row_of_a_grouped_report_is_found_out(desk, harm):
    desk.settle()
    approval = Approval.objects.get()
    steps = [block["rows"] for block in approval.report["blocks"] if block["kind"] == "steps"]
    if harm == "a step left out":
        del steps[-1][0]
    elif harm == "a step added":
        steps[-1].append({**steps[-1][-1], "number": 9999})
    else:
        group = next(row for rows in steps for row in rows if row["value"] == "28800")
        group["value"] = "28801"
    assert not _agrees_with_itself(approval)


def test_a_link_to_a_bale_opens_the_page_that_has_it(desk):
    bale = desk.unit.production.get(reference="B00377")
    page = desk.client.get(desk.unit.get_absolute_url(), {"record": f"production-{bale.pk}"})
    assert f'id="production-{bale.pk}"' in page.content.decode()


def test_grouped_sales_have_a_total_of_their_values_but_not_of_their_prices():
    """150 sales of 10 containers, each at $12 less an allowable cost of $4, come to $12,000."""
    sales = [
        builders.lot("10", "sold", gross_price="12", record=f"production-{n}", ref=f"T{n}")
        for n in range(150)
    ]
    case = builders.unit("sweet_corn", *sales, terms={"allowable_cost": "4", "minimum_value": "2"})
    blocks = documents.worksheet(settle(case).as_json(), case)
    rows = [row for block in blocks if block and block["kind"] == "steps" for row in block["rows"]]
    groups = [row["shown"] for row in rows if row["record"] == "production"]
    assert groups[-2:] == ["$8.00 each", "$12,000.00"]
