"""What a county's terms can say, and the terms that a policy has of its own."""

from decimal import Decimal

import pytest

from policies.provisions import settle

from .builders import cited, faulty_fields, lot, settled, unit

STEPS = {"late_planting_steps": [{"days": 5, "percent": 1}, {"days": 10, "percent": 2}]}


@pytest.mark.parametrize(
    ("planted", "indemnity"),
    [("06-03", 19100), ("06-10", 15500), ("06-15", 12500), ("06-16", 0)],
)
def test_late_planting_in_steps(planted, indemnity):
    sheet = settled("canola", lot(50000), line={"planted": f"2026-{planted}"}, terms=STEPS)
    assert sheet.indemnity == indemnity


def test_steps_that_end_before_the_period_does_are_not_guessed_at():
    case = unit("canola", line={"planted": "2026-06-20"}, terms={**STEPS, "late_planting_days": 25})
    assert faulty_fields(case) == ["types.main.late_planting_steps"]


def sweet_corn(terms, **sale):
    sold = lot(2000, "sold", gross_price=12, **sale)
    terms = {"reference_amount": 2400, "allowable_cost": "3.45", **terms}
    return unit("sweet_corn", sold, line={"acres": 20}, terms=terms)


@pytest.mark.parametrize(("cooling", "indemnity"), [("2", 20900), ("0.5", 19900)])
def test_cooling_costs_are_capped(cooling, indemnity):
    case = sweet_corn({"extra_charges_limit": 1}, extra_charges=cooling)
    assert settle(case).indemnity == indemnity


@pytest.mark.parametrize(("actual", "allowed"), [("3", "3"), ("5", "3.45")])
def test_the_allowable_cost_can_be_the_actual_one_up_to_a_limit(actual, allowed):
    case = sweet_corn({"allowable_is_a_limit": True}, actual_cost=actual)
    assert settle(case).indemnity == 36000 - 2000 * (12 - Decimal(allowed))
    assert faulty_fields(sweet_corn({"allowable_is_a_limit": True})) == [
        "production[0].actual_cost"
    ]


@pytest.mark.parametrize(("planted", "payment"), [("04-16", 0), ("04-17", 50 * 120)])
def test_no_replanting_payment_if_first_planted_45_days_before_the_final_date(planted, payment):
    line = {"planted": f"2026-{planted}", "replant": {"stand_percent": 40, "cost_per_acre": 200}}
    sheet = settled("sweet_corn", line=line, terms={"replant_cutoff_days": 45})
    assert sheet.replant_payment == payment


@pytest.mark.parametrize(
    ("before", "elsewhere", "per_acre"),
    [
        (40, 0, 300),  # 50 acres are just 125% of 40
        (20, 0, 150),  # 25 ÷ 50
        (40, 50, 150),  # 50 ÷ 100
        (0, 0, 30),  # a new grower's 5 ÷ 50
    ],
)
def test_an_increase_in_cabbage_acres_cuts_the_guarantee(before, elsewhere, per_acre):
    terms = {"acreage_limit": "1.25", "acreage_allowance": 5}
    keys = {"most_recent_acres": before, "planted_acres_elsewhere": elsewhere}
    assert settled("cabbage", lot(0), terms=terms, **keys).indemnity == 50 * per_acre * 10


def test_an_increase_of_five_acres_and_processing_cabbage_are_not_limited():
    terms = {"acreage_limit": "1.25", "acreage_allowance": 5}
    small = settled("cabbage", lot(0), line={"acres": 9}, terms=terms, most_recent_acres=4)
    assert small.indemnity == 9 * 3000
    processing = settled("cabbage", lot(0), terms={**terms, "processing": True})
    assert processing.indemnity == 150000
    assert faulty_fields(unit("cabbage", terms=terms)) == ["most_recent_acres"]


def test_price_b_is_apart_from_the_loan_rate_that_upland_cotton_is_counted_by():
    lots = lot(10000, price_a="0.68"), lot(10000, upland=True)
    assert settled("els_cotton", *lots).counted == {"main": 10000 + 6500}
    assert settled("els_cotton", *lots, terms={"price_b": 1}).counted == {"main": 8000 + 6500}


def test_dockage_comes_off_before_moisture():
    assert settled("canola", lot(10000, dockage=5, moisture="9.5")).counted == {"main": 9386}


def test_a_cause_that_the_county_rules_out_on_a_field_is_uninsured_there():
    ruled_out = [{"code": "81", "clause": "Special Provisions", "text": "it follows broccoli"}]
    keys = {"causes": [{"code": "81", "percent": 100}], "others": [{}]}
    sheet = settled(
        "cabbage", lot(0), lot(0, line="B"), line={"uninsured_causes": ruled_out}, **keys
    )
    assert sheet.indemnity == 150000


def test_a_written_agreement_sets_a_price_where_the_county_has_none():
    sheet = settled("forage", lot(100), terms={"price": None, "agreed_price": 90})
    assert (sheet.indemnity, sheet.doubts) == (200 * 90, [])
    assert "BP 18(c)" in cited(sheet)


def test_an_agreed_price_that_is_not_the_countys_must_be_explained():
    (doubt,) = settled("forage", lot(100), terms={"agreed_price": 90}).doubts
    assert doubt.clause == "BP 18(c)(1)"


@pytest.mark.parametrize(
    ("crop", "guarantee", "liability"), [("forage", 2, 20000), ("sweet_corn", 900, 45000)]
)
def test_a_written_agreement_sets_a_guarantee(crop, guarantee, liability):
    assert settled(crop, line={"agreed_guarantee": guarantee}).liability == liability


def test_under_cat_neither_an_agreement_nor_a_contract_sets_anything():
    keys = {"line": {"agreed_guarantee": 9}, "catastrophic": True}
    for own in ({"agreed_price": 500}, {"contract_price": 500}):
        assert settled("forage", terms=own, **keys).liability == 200 * 55


@pytest.mark.parametrize(("contract", "price"), [("0.25", "0.25"), ("0.40", "0.30")])
def test_a_contracts_price_counts_up_to_the_countys_highest(contract, price):
    terms = {"contract_price": contract, "most_contract_price": "0.30"}
    assert settled("canola", lot(50000), terms=terms).indemnity == 100000 * Decimal(price)


def test_a_contracts_price_is_not_used_where_it_is_not_offered_or_not_known():
    assert faulty_fields(unit("canola", terms={"contract_price": 1})) == [
        "types.main.most_contract_price"
    ]
    terms = {"contract_price": 1, "most_contract_price": 1}
    assert faulty_fields(unit("canola", terms=terms, plan="RP")) == ["types.main.contract_price"]


def test_irrigated_acreage_can_have_its_own_coverage_level():
    offered = {"separate_levels": True}
    keys = {
        "others": [{"type": "wet"}],
        "other_types": {"wet": {**offered, "irrigated": True}},
        "irrigated_coverage_level": "0.6",
    }
    assert settled("forage", terms=offered, **keys).liability == 30000 + 24000
    assert faulty_fields(unit("forage", **keys)) == ["types.main.separate_levels"]
