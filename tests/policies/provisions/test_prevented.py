"""BP 17. Canola is guaranteed 1,000 lb at $0.20, so a prevented acre is paid $120."""

from decimal import Decimal

import pytest

from policies.provisions import deadlines, settle
from policies.provisions.basic.history import BAR_CLAUSES

from .builders import cited, faulty_fields, lot, unit, values_of

TERMS = {"prevented_percent": "0.6"}
PERIOD = {"sales_closing": "2026-03-15", "planting_ends": "2026-06-25"}


def prevented(acres, *, planted=0, line=(), terms=(), **keys):
    return unit(
        "canola",
        line={"prevented": True, "acres": acres, **dict(line)},
        others=[{"acres": planted}] if planted else [],
        terms={**TERMS, **dict(terms)},
        **{"coverage_level": "0.5", "claim": "prevented", "eligible_acres": 10000, **keys},
    )


def paid(*args, **keys):
    return settle(prevented(*args, **keys)).prevented_payment


def history(*years, **more):
    rows = [
        {"crop_year": 2022 + place, **(year if isinstance(year, dict) else {"acres": year})}
        for place, year in enumerate(years)
    ]
    return {"eligible_acres": None, "uninsured_acres": 0, "history": {"years": rows, **more}}


def lenders(*crops):
    return [{"crop": name, "acres": acres, "payment_per_acre": rate} for name, acres, rate in crops]


@pytest.mark.parametrize(
    ("best_year", "payment"),
    [
        (420, 104 * 120),  # 420 × 1.2 − 400
        ({"acres": 420, "second_cropped": 60}, 56 * 120),  # 380 × 1.2 − 400
    ],
)
def test_eligible_acres_are_the_best_year_raised_for_added_land_less_all_planted(
    best_year, payment
):
    keys = history(300, best_year, 380, 350, cropland_before=1000, cropland_now=1200)
    assert paid(150, planted=350, **keys | {"uninsured_acres": 50}) == payment


def test_less_cropland_does_not_lower_the_base_but_caps_it():
    assert paid(150, **history(120, 0, 0, 0, cropland_before=1000, cropland_now=500)) == 120 * 120
    assert paid(150, **history(120, 0, 0, 0, cropland_before=1000, cropland_now=90)) == 90 * 120


def test_added_irrigation_raises_only_the_irrigated_acres():
    keys = history(
        {"acres": 100, "irrigated": 40}, 0, 0, 0, irrigated_before=200, irrigated_now=300
    )
    assert paid(150, **keys) == (60 + 40 * Decimal("1.5")) * 120


def test_with_no_history_the_intended_acreage_report_serves():
    keys = {"eligible_acres": None, "uninsured_acres": 0, "history": {"intended_acres": 80}}
    assert paid(150, **keys) == 80 * 120


def test_a_history_with_a_year_missing_is_asked_for_only_if_the_acres_fall_short():
    assert settle(prevented(100, **history(100))).open_questions == []
    (question,) = settle(prevented(101, **history(100))).open_questions
    assert "lacks 2023, 2024, 2025" in question


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        (history(100) | {"eligible_acres": 5}, "eligible_acres"),
        (history(100) | {"uninsured_acres": None}, "uninsured_acres"),
        (history(100) | {"crop_year": 2027}, "history.years"),
        (history(100, intended_acres=5), "history.intended_acres"),
        (history(100, cropland_now=5), "history.cropland_before"),
        (history({"acres": 5, "second_cropped": 6}), "history.years[0]"),
        ({"lenders": lenders(("Wheat", 1, 1), ("wheat", 2, 2))}, "lenders"),
    ],
)
def test_a_history_that_cannot_be_is_refused(keys, field):
    assert faulty_fields(prevented(100, **keys)) == [field]


def test_the_policys_own_example_of_borrowed_acres():
    others = lenders(("potatoes", 50, 100), ("grain sorghum", 90, 30))
    forty_dollars = {"prevented_percent": "0.2"}
    sheet = settle(prevented(200, terms=forty_dollars, eligible_acres=100, lenders=others))
    assert values_of(sheet, "BP 17(h)(2)") == [2700, 400]
    assert sheet.prevented_payment == 7100


@pytest.mark.parametrize(("wheat", "payment"), [(100, 22800), (90, 23400)])
def test_the_nearest_payment_lends_first_and_the_higher_on_a_tie(wheat, payment):
    others = lenders(("wheat", 60, wheat), ("soybeans", 80, 150))
    assert paid(200, eligible_acres=100, lenders=others) == payment
    assert paid(200, eligible_acres=100, lenders=others[::-1]) == payment


def test_an_acre_is_lent_once_across_units():
    keys = {"eligible_acres": 0, "lenders": lenders(("wheat", 100, 100))}
    first = paid(100, prevented_acres_elsewhere=200, **keys)
    second = paid(200, prevented_acres_elsewhere=100, **keys)
    assert (first, second) == (Decimal("33.3") * 100, Decimal("66.6") * 100)


@pytest.mark.parametrize("bar", BAR_CLAUSES)
def test_each_bar_takes_out_its_acres_under_its_own_clause(bar):
    sheet = settle(prevented(100, line={"bars": {bar: 30}}))
    assert sheet.prevented_payment == 8400
    assert 70 in values_of(sheet, BAR_CLAUSES[bar])


def test_the_twenty_acres_are_counted_after_the_bars():
    assert paid(100, planted=500, line={"bars": {"unavailable": 85}}) == 0
    assert paid(100, planted=500, line={"bars": {"unavailable": 80}}) == 20 * 120


def test_a_bar_comes_off_the_land_as_it_was_determined():
    assert paid(130, line={"reported_acres": 100, "bars": {"unavailable": 30}}) == 100 * 120


def test_the_acres_fall_away_step_by_step():
    keys = {"eligible_acres": 50, "lenders": lenders(("wheat", 10, 100))}
    sheet = settle(prevented(90, line={"reported_acres": 100, "bars": {"fallow": 20}}, **keys))
    assert [each.acres for each in sheet.acres_left] == [100, 90, 90, 70, 70, 50, 60]


@pytest.mark.parametrize(
    ("began", "continuous", "payment"),
    [
        ("2026-01-10", "no", 0),
        ("2026-01-10", "yes", 12000),
        ("2026-03-15", "no", 12000),
        ("2025-03-15", "yes", 12000),
        ("2025-03-14", "yes", 0),
        ("2026-06-25", "yes", 12000),
        ("2026-06-26", "yes", 0),
    ],
)
def test_the_cause_must_come_while_prevented_planting_is_insured(began, continuous, payment):
    rain = [{"code": "31", "percent": 100, "date": began}]
    assert paid(100, line=PERIOD, causes=rain, continuous=continuous) == payment


def test_drought_needs_its_proof_unless_another_cause_prevented_planting_too():
    drought = {"code": "11", "percent": 50}
    flood = {"code": "51", "percent": 50}
    assert paid(100, line={"unproved": True}, causes=[{**drought, "percent": 100}]) == 0
    assert paid(100, line={"unproved": True}, causes=[drought, flood]) == 12000


def test_canola_2011_has_the_countys_percentage_from_2017():
    unstated = {"terms": {"prevented_percent": None}}
    assert paid(100, crop_year=2016, **unstated) == 12000
    assert faulty_fields(prevented(100, crop_year=2017, **unstated)) == [
        "types.main.prevented_percent"
    ]


def test_planting_left_unfinished_by_an_insured_cause_has_the_prevented_percentage():
    line = {"planting_unfinished": True, "planted": "2026-05-10"}
    sheet = settle(unit("canola", lot(50000), line=line, terms=TERMS))
    assert sheet.indemnity == (1500 * Decimal("0.6") * 100 - 50000) * Decimal("0.2")
    assert "BP 16(d)" in cited(sheet)


@pytest.mark.parametrize(("decided", "due"), [("06-20", "06-23"), ("08-04", "06-28")])
def test_the_decision_not_to_plant_counts_no_later_than_the_end_of_late_planting(decided, due):
    events = {"prevented_decided": f"2026-{decided}", "late_planting_ended": "2026-06-25"}
    case = {"crop": "canola", "plan": "YP", "crop_year": 2026, "time_zone": "America/Chicago"}
    (notice,) = deadlines({**case, "events": events}).deadlines
    assert f"{notice.due:%m-%d}" == due
