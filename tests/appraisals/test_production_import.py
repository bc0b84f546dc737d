from decimal import Decimal

import pytest
from django.urls import reverse

from appraisals import entries
from appraisals.models import ProductionRecord
from appraisals.production_import import ProductionImporter
from policies.imports.base import SourceFile
from policies.models import AcreageLine, CropType, Role, Unit
from tests.pages import send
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
    source = SourceFile(saved(tmp_path, TICKETS), "tickets.csv")
    faults = ProductionImporter([source], by=office.adjuster).run().faults
    assert [(fault.line, fault.column) for fault in faults] == [(5, "unit_number")]


def standing(**where):
    return ProductionRecord.objects.filter(struck_at=None, **where)


def test_a_file_sent_again_leaves_the_adjusters_corrections(office):
    load_samples("production")
    adjuster = office.client(office.adjuster)
    first, second = standing(reference__in=["000101", "000102"]).order_by("reference")
    address = reverse("production-new", args=[first.unit_id], query={"replaces": first.pk})
    send(adjuster, address, reason="Misread.", quantity="7000", grade="below")
    entries.strike(second, by=office.adjuster, reason="Another farm's.")
    assert "as an adjuster has struck them out: 2" in load_samples("production")[0]
    (kept,) = standing(unit=first.unit)
    assert (kept.quantity, kept.facts) == (7000, {"grade": "below"})


def test_an_empty_cell_leaves_a_tickets_stored_value(tmp_path):
    heading = "policy,year,unit,ticket,quantity"
    for content in (
        f"{heading},moisture\n10004,2025,1,7,12,40\n",
        f"{heading}\n10004,2025,1,7,13\n",
    ):
        run("import_data", "production", saved(tmp_path, content))
    assert list(standing().values_list("quantity", "facts")) == [(13, {"moisture": "40"})]


def test_an_import_can_take_back_its_own_correction(tmp_path):
    for content in (TICKETS, TICKETS.replace("7250.5", "7205.5"), TICKETS):
        run("import_data", "production", saved(tmp_path, content))
    assert standing(reference="000101").get().quantity == Decimal("7250.5")


def test_a_load_without_a_number_can_be_corrected_or_struck_out(office, clock, tmp_path):
    loads = "policy,year,unit,quantity,acceptable\n10004,2025,1,12,yes\n10004,2025,1,12,{}\n"
    for answer in ("yes", "no"):
        run("import_data", "production", path := saved(tmp_path, loads.format(answer)))
    assert sorted(standing().values_list("acceptable", flat=True)) == [False, True]
    clock.shift(60)
    entries.strike(standing(acceptable=True).get(), by=office.adjuster, reason="Twice.")
    run("import_data", "production", path)
    assert standing().count() == 1


def test_revising_a_fields_type_does_not_double_its_tickets():
    load_samples("production")
    red = CropType.objects.get(crop="cabbage", code="992")
    AcreageLine.objects.filter(unit__policy__crop="cabbage").update(type=red)
    assert load_samples("production")[0].startswith("unchanged records: 6")
