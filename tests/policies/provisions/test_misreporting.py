"""BP 6(f) and (g). Canola's field is insured for 150,000 lb at $0.20, and makes 40,000."""

import pytest

from .builders import cited, faulty_fields, lot, settled, unit

HARVEST = lot("40000")


@pytest.mark.parametrize(
    ("line", "indemnity", "clause"),
    [
        ({"approved_yield": "1600", "reported": {"approved_yield": "2000"}}, 16_000, "(ii)"),
        ({"approved_yield": "2400", "reported": {"approved_yield": "2000"}}, 22_000, "(i)"),
        ({"planted": "2026-06-20", "reported": {"planted": "2026-05-10"}}, 16_000, "(ii)"),
        ({"planted": "2026-05-10", "reported": {"planted": "2026-06-20"}}, 16_000, "(i)"),
        # Reported as too late to be insured at all.
        ({"planted": "2026-05-10", "reported": {"planted": "2026-07-01"}}, 0, "(i)"),
    ],
)
def test_the_lower_liability_holds(line, indemnity, clause):
    sheet = settled("canola", HARVEST, line=line)
    assert sheet.indemnity == indemnity
    assert f"BP 6(g)(1){clause}" in cited(sheet)


@pytest.mark.parametrize(
    ("acres", "approved", "guarantee"),
    [
        ("120", "1600", 28_800),  # as determined, and not the 100 reported acres at 1,600
        ("130", "1600", 30_000),
        ("90", "2400", 30_000),  # as reported, and not the 90 determined acres at 2,000
        ("80", "2400", 28_800),
    ],
)
def test_acres_and_yield_are_compared_as_one_liability(acres, approved, guarantee):
    line = {
        "acres": acres,
        "reported_acres": "100",
        "approved_yield": approved,
        "reported": {"approved_yield": "2000"},
    }
    assert settled("canola", HARVEST, line=line).guarantee == guarantee


def test_a_field_that_was_never_reported_is_set_against_a_yield_that_was_too_high():
    high = {"approved_yield": "1600", "reported": {"approved_yield": "2000"}}
    found = {"acres": "20", "reported_acres": "0"}
    sheet = settled("canola", HARVEST, lot("10000", line="B"), line=high, others=[found])
    assert sheet.indemnity == 20_000  # (120,000 + 30,000 - 50,000) lb x $0.20


@pytest.mark.parametrize(("price", "indemnity"), [("0.25", 22_000), ("0.16", 16_000)])
def test_a_misreported_type(price, indemnity):
    """Reported as the other type. At $0.16 its 150,000 lb were $24,000, or 120,000 lb of this."""
    line = {"reported": {"type": "other"}}
    other = {"other": {"price": price}}
    assert settled("canola", HARVEST, line=line, other_types=other).indemnity == indemnity


def test_an_abandoned_field_counts_at_the_guarantee_that_it_is_held_to():
    held = {"approved_yield": "2400", "reported": {"approved_yield": "2000"}, "floor": "abandoned"}
    assert settled("canola", lot("40000", line="B"), line=held, others=[{}]).indemnity == 22_000


def test_sweet_corn_reported_under_a_cheaper_practice():
    sheet = settled(
        "sweet_corn",
        lot("0", "appraised"),
        line={"stage": "final", "reported": {"type": "other"}},
        other_types={"other": {"reference_amount": "1600"}},
    )
    assert sheet.indemnity == 60_000  # 50 acres x $1,600 x 75%


@pytest.mark.parametrize(("determined", "payment"), [("1600", 14_400), ("2400", 18_000)])
def test_prevented_acreage_is_paid_on_the_lower_yield(determined, payment):
    line = {"prevented": True, "approved_yield": determined, "reported": {"approved_yield": "2000"}}
    sheet = settled("canola", line=line, terms={"prevented_percent": "0.6"}, eligible_acres="100")
    assert sheet.prevented_payment == payment


def allocation(**keys):
    to = {"unit": "1", "liabilities": {"1": "20000", "2": "10000"}}
    return [{"unit": "3", "share": "0.5", "to": to, **keys}]


def test_a_denied_units_production_is_shared_by_liability():
    sheet = settled("canola", HARVEST, coverage_level="0.5", allocated=allocation(quantity="60000"))
    assert (sheet.production_value, sheet.indemnity) == (12_000, 8000)


def test_sweet_corn_is_allocated_by_value():
    line = {"stage": "final"}
    sheet = settled(
        "sweet_corn", lot("0", "appraised"), line=line, allocated=allocation(value="30000")
    )
    assert sheet.indemnity == 65_000


def test_allocated_production_does_not_stand_in_for_the_units_own():
    assert settled("canola", allocated=allocation(quantity="60000")).open_questions


def test_allocated_production_leaves_prevented_planting_alone():
    sheet = settled(
        "canola",
        line={"prevented": True},
        terms={"prevented_percent": "0.6"},
        eligible_acres="100",
        allocated=allocation(quantity="60000"),
    )
    assert sheet.amount_due == 18_000


@pytest.mark.parametrize(
    ("crop", "changes", "field"),
    [
        ("canola", {"line": {"reported": {"type": "other"}}}, "lines[0].reported.type"),
        (
            "sweet_corn",
            {"line": {"reported": {"approved_yield": "1"}}},
            "lines[0].reported.approved_yield",
        ),
        ("canola", {"allocated": allocation()}, "allocated[0].quantity"),
        ("sweet_corn", {"allocated": allocation(quantity="1")}, "allocated"),
    ],
)
def test_keys_that_cannot_go_together(crop, changes, field):
    assert faulty_fields(unit(crop, **changes)) == [field]
