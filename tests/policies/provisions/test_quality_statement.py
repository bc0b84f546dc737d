"""Canola under a county's quality statement. The lot is 10,000 lb, and the factors are made up."""

import pytest

from policies.provisions import deadlines, settle

from .builders import faulty_fields, lot, unit

CHARTS = [
    ("sample_grade", 0, 0, "0.05"),
    ("kernel_damage", "20.01", 25, "0.6"),
    ("vomitoxin", "0.1", 5, 0),
    ("vomitoxin", "5.1", 10, "0.4"),
    ("aflatoxin", "0.1", 20, 0),
    ("aflatoxin", "20.1", 300, "0.2"),
]
STATEMENT = {
    "quality_table": [
        dict(zip(("deficiency", "low", "high", "discount"), e, strict=True)) for e in CHARTS
    ],
    "off_chart_discount": "0.5",
    "days_to_sell": 60,
    "further_days": 30,
    "end_of_insurance_date": "2026-10-31",
}
TESTED = {
    "net_price": "0.05",
    "local_market_price": "0.20",
    "sampled_by": "insurer",
    "grader": "federal",
    "approved_laboratory": True,
}
ON_THE_CHART = {"sample_grade": True, "kernel_damage": 22}
BEYOND = {"sample_grade": True, "kernel_damage": 30}
SOLD = {"disposal": "sold", "disposed_on": "2026-12-30"}
UNSOLD = {"disposal": "unsold"}
FROM_THE_FIELD = {"farm_stored": "no"}
FROM_THE_BIN = {"farm_stored": "yes"}


def case(grading):
    return unit("canola", lot(10000, grading={**TESTED, **grading}), terms=STATEMENT)


@pytest.mark.parametrize(
    ("grading", "pounds"),
    [
        (BEYOND | SOLD, 2500),
        (BEYOND | UNSOLD, 5000),
        (BEYOND | SOLD | {"reduction_in_value": "0.12"}, 4000),
        (BEYOND | SOLD | {"disposed_on": "2026-12-31"}, 5000),
        (BEYOND | SOLD | {"disposed_on": "2027-02-04", "harvested_late_on": "2027-01-05"}, 2500),
        (BEYOND | {"disposal": "sold_otherwise"}, 5000),
        (BEYOND | UNSOLD | {"sampled_on": "2026-12-31"}, 10000),
        # The charts, and never the sale as well.
        (ON_THE_CHART | SOLD, 3500),
        (ON_THE_CHART | SOLD | {"vomitoxin": 3}, 3500),
        # Harmful substances within the charts
        ({"vomitoxin": 7} | SOLD | FROM_THE_BIN, 2500),
        ({"vomitoxin": 7} | UNSOLD, 6000),
        ({"vomitoxin": 7} | BEYOND | UNSOLD, 1000),
        ({"aflatoxin": 50} | SOLD | FROM_THE_FIELD, 2500),
        ({"aflatoxin": 50} | SOLD | FROM_THE_BIN, 8000),
        ({"aflatoxin": 50} | ON_THE_CHART | UNSOLD, 1500),
        ({"aflatoxin": 50, "sampled_in_storage": True} | UNSOLD, 10000),
        ({"vomitoxin": 7, "sampled_in_storage": True} | UNSOLD, 6000),
        ({"other_substance": "harmful"} | UNSOLD, 5000),
        # Over the most that is allowed, no other discount is added.
        ({"aflatoxin": 400} | ON_THE_CHART | {"disposal": "used"}, 5000),
        ({"aflatoxin": 400} | SOLD | FROM_THE_FIELD | {"disposed_on": "2027-03-01"}, 2500),
        ({"aflatoxin": 400} | SOLD | FROM_THE_BIN, 5000),
        ({"vomitoxin": 11, "disposal": "destroyed"}, 0),
        ({"vomitoxin": 11, "disposal": "destroyed_otherwise"} | ON_THE_CHART, 3500),
        # No market value
        (ON_THE_CHART | {"no_market_value": True, "disposal": "destroyed"}, 0),
        (BEYOND | UNSOLD | {"no_market_value": True, "vomitoxin": 7}, 5000),
    ],
)
def test_what_a_lot_counts_for(grading, pounds):
    assert settle(case(grading)).counted == {"main": pounds}


@pytest.mark.parametrize(
    ("grading", "blank"),
    [
        (BEYOND, "disposal"),
        (BEYOND | {"disposal": "sold"}, "disposed_on"),
        ({"aflatoxin": 50} | SOLD, "farm_stored"),
    ],
)
def test_a_blank_that_decides_the_discount_is_asked_for(grading, blank):
    assert faulty_fields(case(grading)) == [f"production[0].grading.{blank}"]


def test_a_claim_waits_for_seed_over_the_most_to_be_disposed_of():
    (question,) = settle(case({"aflatoxin": 400} | UNSOLD)).open_questions
    assert "sold, fed, used or destroyed" in question


def test_damage_on_the_chart_that_is_not_marked_sample_grade_is_not_passed_over():
    (doubt,) = settle(case({"kernel_damage": 22})).doubts
    assert "not marked as U.S. Sample grade" in doubt.text


@pytest.mark.parametrize(
    ("events", "due"),
    [
        ({"damaged_seed_sold": "2026-09-01"}, "2026-10-19"),
        ({"damaged_seed_sold": "2026-11-20"}, "2026-12-30"),
        ({"damaged_seed_sold": "2027-01-04"}, "2027-01-29"),
        ({"damaged_seed_unsold": True}, "2027-01-29"),
        ({"harmful_seed_disposed": "2027-03-01"}, "2027-03-31"),
    ],
)
def test_its_sixty_and_thirty_days_move_the_claims_deadline(events, due):
    days = {"insurance_ended": "2026-08-20", "last_day_to_sell": "2026-12-30", "further_days": 30}
    header = {"crop": "canola", "plan": "YP", "crop_year": 2026, "time_zone": "America/Chicago"}
    (claim,) = deadlines({**header, "events": days | events}).deadlines
    assert claim.due.date().isoformat() == due
