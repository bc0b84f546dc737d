from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django.db import transaction

from config import demo
from policies.models import Policy, Unit

from .files import KINDS, load_samples, rows_in, run, saved

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("crop", "due"),
    [
        ("cabbage", (60 * 400 * Decimal("0.75") - 10_000) * Decimal("12.5")),
        ("sweet_corn", 20 * 2400 * Decimal("0.65") - 2000 * (Decimal("10.5") - Decimal("3.5"))),
        ("canola", (1250 * 1800 * Decimal("0.7") - 1_000_000) * Decimal("0.21") / 2),
        ("forage", (80 * 4 * Decimal("0.75") - 150) * 150),
        ("els_cotton", (100 * 1400 * Decimal("0.7") - 60_000) * Decimal("1.5")),
    ],
)
def test_the_samples_give_units_that_settle(office, crop, due):
    load_samples()
    unit = Unit.objects.get(policy__crop=crop)
    received = datetime(2025, 8, 12, 16, tzinfo=UTC)
    office.notice(unit, discovered=date(2025, 8, 11), received_at=received)
    assert office.due(unit) == due


def test_a_second_run_changes_nothing():
    load_samples()
    counts = [line for said in load_samples() for line in said.splitlines()[:-1]]
    assert len(counts) == 6
    assert all(line.startswith("unchanged") for line in counts)


@pytest.mark.parametrize("as_excel", [False, True])
@pytest.mark.parametrize("fill", [load_samples, demo.load])
def test_an_export_imports_into_an_empty_office_as_the_same_rows(fill, as_excel, tmp_path, clock):
    with transaction.atomic():
        fill()
        first = {kind: run("export_data", kind) for kind in KINDS}
        for kind in KINDS:
            path = saved(tmp_path, first[kind], kind)
            if as_excel:
                run("export_data", kind, "--excel", path)
        transaction.set_rollback(True)
    assert not Policy.objects.exists()
    for kind in KINDS:
        run("import_data", kind, tmp_path / kind)
        assert len(rows_in(first[kind])) >= 5
        assert rows_in(run("export_data", kind)) == rows_in(first[kind])
