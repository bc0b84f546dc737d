"""Canola's field is insured for $300 an acre. With 40,000 lb it is owed $22,000."""

from decimal import Decimal

import pytest

from .builders import faulty_fields, lot, settled, unit

WHY = {"clause": "BP 15(c)", "reason": "Hail was excluded."}


def adjusted(*adjustments, harvest="40000", claim="indemnity", **keys):
    listed = [{**WHY, **each} for each in adjustments]
    lots = [lot(harvest)] if harvest else []
    return settled("canola", *lots, claim=claim, adjustments=listed, **keys)


@pytest.mark.parametrize(
    ("adjustments", "due"),
    [
        ([{"amount": "-1500"}], 20_500),
        ([{"amount": "1500"}, {"amount": "-200.50"}], "23299.50"),
        ([{"amount": "9000"}], 30_000),
        ([{"amount": "-25000"}], 0),
        ([{"acres": "-10", "line": "A"}], 19_000),
        ([{"acres": "100", "line": "A"}], 30_000),
    ],
)
def test_it_moves_the_payment_within_the_liability(adjustments, due):
    assert adjusted(*adjustments).amount_due == Decimal(due)


def test_it_is_a_step_of_its_own_under_its_clause():
    (step,) = [e for e in adjusted({"acres": "-10", "line": "A"}).steps if e.clause == "BP 15(c)"]
    assert step.text == "Adjustment of field A: Hail was excluded."
    assert (step.arithmetic, step.value) == ("−10 acres × $300.00", -3000)


def test_acres_and_the_liability_are_at_the_insureds_share():
    assert adjusted({"acres": "-10", "line": "A"}, share="0.5").amount_due == 9500
    assert adjusted({"amount": "9000"}, share="0.5").amount_due == 15_000


def test_added_acres_must_first_use_up_production_above_the_guarantee():
    assert adjusted({"acres": "10", "line": "A"}, harvest="160000").amount_due == 1000


def test_what_is_held_for_a_second_crop_counts_toward_the_liability():
    sheet = adjusted({"amount": "20000"}, line={"second_crop": "pending"})
    assert (sheet.amount_due, sheet.withheld) == (15_700, 14_300)


def test_a_late_claim_pays_nothing_whatever_is_added():
    assert adjusted({"amount": "1000"}, claim_late=True).amount_due == 0


@pytest.mark.parametrize(
    ("adjustment", "due"), [({"acres": "-30", "line": "A"}, 12_600), ({"amount": "5"}, 18_000)]
)
def test_prevented_planting_at_180_dollars_an_acre(adjustment, due):
    prevented = {"line": {"prevented": True}, "terms": {"prevented_percent": "0.6"}}
    sheet = adjusted(adjustment, harvest="", claim="prevented", eligible_acres="100", **prevented)
    assert sheet.amount_due == due


def test_replanting_at_35_dollars_an_acre():
    line = {"replant": {"appraised_per_acre": "0"}}
    sheet = adjusted({"acres": "-10", "line": "A"}, harvest="", claim="replant", line=line)
    assert sheet.amount_due == 3150


@pytest.mark.parametrize(
    ("keys", "claim", "field"),
    [
        ({"amount": "1"}, None, "claim"),
        ({}, "indemnity", "adjustments[0].amount"),
        ({"amount": "1", "acres": "1", "line": "A"}, "indemnity", "adjustments[0].amount"),
        ({"acres": "1"}, "indemnity", "adjustments[0].line"),
        ({"acres": "-101", "line": "A"}, "indemnity", "adjustments[0].acres"),
        ({"acres": "1", "line": "A"}, "replant", "adjustments[0].line"),
    ],
)
def test_what_cannot_be_worked_out_is_named(keys, claim, field):
    case = unit("canola", lot("1"), claim=claim, adjustments=[{**WHY, **keys}])
    assert faulty_fields(case) == [field]
