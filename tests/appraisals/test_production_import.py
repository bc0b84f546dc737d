from decimal import Decimal

import pytest

from appraisals.models import ProductionRecord
from appraisals.production_import import ProductionImporter
from policies.imports.base import Source
from policies.models import Role, Unit
from tests.policies.imports.files import load_samples, refusal, run, sample, saved

TICKETS = sample("production")


@pytest.fixture(autouse=True)
def _book(office):
    load_samples("county-dates", "book")


def test_a_corrected_ticket_strikes_out_the_first(tmp_path):
    load_samples("production")
    run("import_data", "production", saved(tmp_path, TICKETS.replace("7250.5", "7205.5")))
    tickets = ProductionRecord.objects.filter(reference="000101").order_by("pk")
    assert [(each.quantity, bool(each.struck_at)) for each in tickets] == [
        (Decimal("7250.5"), True),
        (Decimal("7205.5"), False),
    ]


def test_like_loads_without_ticket_numbers_each_count_once(tmp_path):
    path = saved(tmp_path, "policy,year,unit,quantity\n" + "10004,2025,1,12\n" * 2)
    assert "new records: 2" in run("import_data", "production", path)
    assert "unchanged records: 2" in run("import_data", "production", path)


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("0010004", "0010009", "line 6, policy_number: No policy 0010009"),
        ("B,harvested,000102", "A,harvested,101", "line 3, reference: 101 is on an earlier row"),
        ("B,harvested", ",harvested", "line 3, field: Name one planted field"),
        ("2025-10-28", "2026-10-28", "line 7, date: That date is in the future"),
        ("150,,,", "150,,3,", "line 6, gross_price: It does not apply"),
    ],
)
def test_a_bad_ticket_refuses_the_file(old, new, fault, tmp_path):
    assert fault in refusal("import_data", "production", saved(tmp_path, TICKETS.replace(old, new)))
    assert not ProductionRecord.objects.exists()


def test_an_adjuster_cannot_import_to_another_s_unit(office, tmp_path):
    Unit.objects.filter(policy__crop="canola").update(adjuster=office.user("other", Role.ADJUSTER))
    source = Source(saved(tmp_path, TICKETS), "tickets.csv")
    faults = ProductionImporter([source], by=office.adjuster).run().faults
    assert [(fault.line, fault.column) for fault in faults] == [(5, "unit_number")]
