from decimal import Decimal

import pytest

from .builders import cited, faulty_fields, lot, settled, unit, values_of

PROCESSING = {"processing": True}
DAMAGED = {"kind": "sold", "damaged": True, "price_received": "3.333"}
REPLANT = {"appraised_per_acre": "100", "cost_per_acre": "500"}


@pytest.mark.parametrize(
    ("keys", "cwt"),
    [
        ({"grade": "us_commercial"}, 1000),
        ({"grade": "below"}, 0),
        ({"grade": "below", "kind": "appraised"}, 0),
        ({"grade": "below", "uninsured_damage": True}, 1000),
        ({"kind": "unmarketable"}, 0),
        ({"kind": "unmarketable", "grade": "us_1"}, 1000),
        ({"kind": "sold", "price_received": "2"}, 1000),
        ({"kind": "sold", "grade": "below", "price_received": "2"}, 200),
        (DAMAGED, 333),
        ({**DAMAGED, "price_received": "12"}, 1000),
        ({**DAMAGED, "immature": True}, 1000),
        ({**DAMAGED, "graded_on": "2026-09-01", "stored_or_delivered_on": "2026-09-01"}, 333),
        ({**DAMAGED, "graded_on": "2026-09-02", "stored_or_delivered_on": "2026-09-01"}, 1000),
    ],
)
def test_what_a_thousand_hundredweight_count_for(keys, cwt):
    assert settled("cabbage", lot(1000, **keys)).production_value == cwt * 10


def test_number_two_is_marketable_only_for_processing():
    graded = lot(1000, grade="us_2")
    assert settled("cabbage", graded, terms=PROCESSING).production_value == 10_000
    assert faulty_fields(unit("cabbage", graded)) == ["production[0].grade"]


@pytest.mark.parametrize(("planted", "guarantee"), [("2026-05-31", 150_000), ("2026-06-01", 0)])
def test_late_planting_is_never_insured(planted, guarantee):
    line = {"planted": planted, "planting_was_prevented": True}
    assert settled("cabbage", line=line).guarantee == guarantee


@pytest.mark.parametrize(
    ("contracts", "acres"),
    [
        ({"production": 30_000}, 60),
        ({"production": 37_500}, 75),
        ({"acres": 50}, 50),
        ({"acres": 80}, 75),
        ({"acres": 20, "production": 10_000}, 40),
        ({"acres": 50, "acres_elsewhere": 50}, 30),
    ],
)
def test_processor_contracts_cap_the_acres(contracts, acres):
    line = {"acres": 75, "approved_yield": 500}
    sheet = settled("cabbage", terms=PROCESSING, line=line, contracts=contracts)
    assert sheet.guarantee == acres * 375 * 10


def test_contracts_do_not_cap_fresh_cabbage():
    assert settled("cabbage", contracts={"acres": 10}).guarantee == 150_000


@pytest.mark.parametrize(("elsewhere", "indemnity"), [("14999.9", 100_000), ("15000", 0)])
def test_a_contract_filled_across_units_stops_payment(elsewhere, indemnity):
    contracts = {"production": 20_000, "produced_elsewhere": elsewhere}
    sheet = settled("cabbage", lot(5000), terms=PROCESSING, contracts=contracts)
    assert (sheet.indemnity, "13(a)(2)" in cited(sheet)) == (indemnity, True)


@pytest.mark.parametrize("cwt", [10_000, 31_000])
def test_a_filled_contract_pays_nothing_on_fields_with_different_shares(cwt):
    keys = {"terms": {"contract_filled": True}, "others": [{"share": "0.5"}]}
    assert settled("cabbage", lot(cwt, line="B"), **keys).indemnity == 0


@pytest.mark.parametrize(
    ("replant", "payment"),
    [
        ({}, 15_000),  # 30 cwt × $10 × 50 acres
        ({"cost_per_acre": "250.005"}, Decimal("12500.50")),
        ({"appraised_per_acre": "269.9"}, 15_000),
        ({"replanted_on": "2026-05-31"}, 15_000),
    ],
)
def test_replanting_payment(replant, payment):
    assert settled("cabbage", line={"replant": REPLANT | replant}).replant_payment == payment


@pytest.mark.parametrize(
    ("replant", "clause"),
    [
        ({"appraised_per_acre": "270"}, "11(a)"),
        ({"replanted_on": "2026-06-01"}, "11(b)"),
        ({"already_paid": True}, "11(e)"),
        ({"without_consent": True}, "BP 13(a)"),
        ({"not_practical": True}, "BP 13(d)"),
    ],
)
def test_what_bars_a_replanting_payment(replant, clause):
    sheet = settled("cabbage", line={"replant": REPLANT | replant})
    assert (sheet.replant_payment, clause in dict(sheet.notes)) == (0, True)


@pytest.mark.parametrize(("planted", "payment"), [("2026-03-31", 0), ("2026-04-01", 15_000)])
def test_no_replanting_payment_on_cabbage_planted_too_early(planted, payment):
    line = {"planted": planted, "replant": REPLANT}
    terms = {"earliest_planting_date": "2026-04-01"}
    assert settled("cabbage", line=line, terms=terms).replant_payment == payment


def test_processing_cabbage_is_replanted_at_the_fresh_price():
    # 30 cwt × ($15 × 80%) × half a share = $180 an acre
    keys = {"terms": {"replant_price": "15"}, "price_percent": "0.8", "share": "0.5"}
    assert settled("cabbage", line={"replant": REPLANT}, **keys).replant_payment == 9_000


@pytest.mark.parametrize(
    ("replanted", "other", "payment"),
    [("10", "40", 3_000), ("9.9", "40", 0), ("20", "500", 6_000), ("19.9", "500", 0)],
)
def test_twenty_acres_or_twenty_percent_must_be_replanted(replanted, other, payment):
    line = {"acres": replanted, "replant": REPLANT}
    assert settled("cabbage", line=line, others=[{"acres": other}]).replant_payment == payment


def test_replanted_acres_that_do_not_qualify_count_toward_the_minimum():
    sound = {"acres": 15, "replant": REPLANT | {"appraised_per_acre": 290}}
    line = {"acres": 5, "replant": REPLANT}
    assert settled("cabbage", line=line, others=[sound, {"acres": 500}]).replant_payment == 1_500


def test_replanting_is_paid_on_the_lower_of_reported_and_determined_acres():
    line = {"reported_acres": 40, "replant": REPLANT}
    assert settled("cabbage", line=line).replant_payment == 12_000


def test_no_replanting_payment_under_cat_or_for_an_uninsured_cause():
    line = {"replant": REPLANT}
    assert settled("cabbage", line=line, catastrophic=True).replant_payment == 0
    assert settled("cabbage", line={**line, "floor": "uninsured_cause"}).replant_payment == 0
    assert settled("cabbage", line={**line, "floor": "abandoned"}).replant_payment == 15_000


def test_an_uninsurable_practice_lowers_liability_but_not_premium():
    line = {"replant": REPLANT | {"uninsurable_practice": True}}
    sheet = settled("cabbage", line=line, terms={"premium_rate": "0.1"}, claim="indemnity")
    assert values_of(sheet, "11(d)") == [135_000]
    assert (sheet.liability, sheet.amount_due, sheet.premium) == (135_000, 135_000, 15_000)


# $300 an acre. The least that is paid for is 20% of the field's 50 acres.
@pytest.mark.parametrize(("acres", "payment"), [("10", 3_000), ("9.9", 0), ("60", 15_000)])
def test_replanting_part_of_a_field(acres, payment):
    line = {"replant": REPLANT | {"acres": acres}}
    assert settled("cabbage", line=line).replant_payment == payment
