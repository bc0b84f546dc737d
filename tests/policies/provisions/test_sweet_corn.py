from decimal import Decimal

import pytest

from .builders import cited, lot, settled


def sale(quantity, gross, **keys):
    return lot(quantity, "sold", gross_price=gross, **keys)


@pytest.mark.parametrize(
    ("lots", "value"),
    [
        ([sale(1000, "9", extra_charges="0.50")], 5_500),
        ([sale(1000, "5")], 4_000),
        ([sale(2000, "11"), sale(1000, "1")], 15_990),  # 16,000 ÷ 3,000 is 5.33
        ([sale(1000, "9"), lot(1000, "direct", amount_received=20_000)], 26_000),
        ([lot(1000, "direct", amount_received=3_000)], 4_000),
        ([lot(0, "direct", amount_received=300)], 300),
        ([lot(1000)], 4_000),
        ([lot(1000, grade="below")], 0),
        ([lot(1000, "appraised", grade="below", uninsured_damage=True)], 4_000),
        ([lot(1000, "unmarketable")], 0),
        ([lot(1000, "unmarketable", grade="us_1")], 4_000),
    ],
)
def test_value_of_production(lots, value):
    assert settled("sweet_corn", *lots).production_value == value


def test_commingled_direct_sales_divide_their_receipts():
    shared = {"unit": "1", "liabilities": {"1": 60_000, "2": 30_000}}
    direct = lot(900, "direct", amount_received=9_000, commingled=shared)
    assert settled("sweet_corn", direct).production_value == 6_000


@pytest.mark.parametrize(("gross", "value"), [("5", 2_000 + 400), ("4", 1_500 + 400)])
def test_minimum_value_option_lowers_only_sold_corn(gross, value):
    keys = {"minimum_value_option": True, "terms": {"option_amount": "1.50"}}
    sheet = settled("sweet_corn", sale(1000, gross), lot(100), **keys)
    assert sheet.production_value == value
    assert {"16(b)(1)", "16(b)(2)"} <= cited(sheet)


@pytest.mark.parametrize(("year", "value"), [(2022, "455"), (2023, "454.50")])
def test_only_the_older_edition_drops_the_cents(year, value):
    sheet = settled("sweet_corn", sale(101, "7.50"), crop_year=year)
    assert sheet.production_value == Decimal(value)


def test_stage_one_stays_at_65_percent_though_the_field_is_harvested():
    assert settled("sweet_corn", lot(1000), line={"stage": "1"}).indemnity == 48_750 - 4_000


def test_an_unharvested_field_needs_its_stage():
    assert "stage" in settled("sweet_corn", lot(0, "appraised")).open_questions[0]
    assert not settled("sweet_corn", lot(0, "appraised"), line={"stage": "1"}).open_questions


@pytest.mark.parametrize(("containers", "counted"), [(1000, 25_000), (12_000, 26_400)])
def test_cat_reduces_a_fields_own_production_but_not_its_floor(containers, counted):
    keys = {"catastrophic": True, "terms": {"cat_amount": "500"}, "line": {"floor": "no_records"}}
    assert settled("sweet_corn", lot(containers), **keys).production_value == counted


@pytest.mark.parametrize(("best", "guarantee"), [(149, 50_000), (150, 75_000)])
def test_insurance_is_limited_for_lack_of_history(best, guarantee):
    terms = {"history_minimum": 150, "history_limit": 1000}
    assert settled("sweet_corn", terms=terms, best_recent_yield=best).guarantee == guarantee


def test_premium_is_on_the_final_stage():
    # $1,500 × 0.08 × 50 acres × half a share × 1.1
    terms = {"premium_rate": "0.08", "premium_factor": "1.1"}
    assert settled("sweet_corn", terms=terms, line={"stage": "1"}, share="0.5").premium == 3_300


@pytest.mark.parametrize(
    ("stand", "damaged", "period", "guarantee", "clause"),
    [
        ("74.9", "2026-05-31", "spring", 0, "9(a)"),
        ("75", "2026-05-31", "spring", 75_000, "9(a)"),
        ("10", "2026-06-01", "spring", 75_000, "9(a)"),
        ("10", "2026-06-01", "winter", 75_000, "9(b)(2)"),
    ],
)
def test_duty_and_election_to_replant(stand, damaged, period, guarantee, clause):
    line = {"not_replanted": True, "stand_percent": stand, "damaged_on": damaged}
    sheet = settled("sweet_corn", line=line, terms={"period": period})
    assert (sheet.guarantee, list(dict(sheet.notes))) == (guarantee, [clause])


@pytest.mark.parametrize(
    ("replant", "payment"),
    [
        ({}, 3_000),  # $120 × half a share × 50 acres
        ({"cost_per_acre": 45}, 2_250),
        ({"stand_percent": 75}, 0),
        ({"already_paid": True}, 0),
    ],
)
def test_replanting_payment(replant, payment):
    line = {"replant": {"stand_percent": "74.9", "cost_per_acre": 200, **replant}}
    assert settled("sweet_corn", line=line, share="0.5").replant_payment == payment


@pytest.mark.parametrize(("planted", "guarantee"), [("2026-05-31", 75_000), ("2026-06-01", 0)])
def test_late_planting_is_never_insured(planted, guarantee):
    assert settled("sweet_corn", line={"planted": planted}).guarantee == guarantee
