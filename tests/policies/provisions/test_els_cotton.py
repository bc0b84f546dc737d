from decimal import Decimal

import pytest

from .builders import cited, lot, settled, values_of

SKIP_ROW = {"skip_row_factor": "1.2"}


@pytest.mark.parametrize(
    ("line", "terms", "guarantee"),
    [
        (SKIP_ROW, {}, 108_000),
        (SKIP_ROW, {"irrigated": True}, 90_000),
        (SKIP_ROW | {"skips_planted": True}, {}, 90_000),
        (SKIP_ROW | {"pattern_not_fsa": True}, {}, 90_000),
        (SKIP_ROW | {"part_in_rows": "0.6667"}, {}, 72_036),  # 66.7 acres × 900 lb × 1.20
    ],
)
def test_skip_row(line, terms, guarantee):
    assert settled("els_cotton", line=line, terms=terms).guarantee == guarantee


def test_prevented_planting_ignores_the_skip_row_factor():
    line = SKIP_ROW | {"prevented": True}
    assert settled("els_cotton", line=line, edition=2012).prevented_payment == 45_000


@pytest.mark.parametrize(
    ("keys", "pounds"),
    [
        ({"price_a": "0.68"}, 10_000),  # 85% of 0.80
        ({"price_a": "0.6799"}, 9_999),
        ({"price_a": "0.50"}, 7_353),
        ({"price_a": "0.50", "kind": "appraised"}, 7_353),
        ({"price_a": "0.50", "roller_ginned": False}, 10_000),
        ({"price_a": "0.50", "immature": True}, 10_000),
        ({"price_a": "0.50", "uninsured_damage": True}, 10_000),
        ({"upland": True, "price_a": "0.10", "roller_ginned": False}, 6_500),
        ({"upland": True, "immature": True}, 10_000),
        ({"from_ground": True}, 10_000),
    ],
)
def test_what_ten_thousand_pounds_count_for(keys, pounds):
    assert settled("els_cotton", lot(10_000, **keys)).production_value == pounds * Decimal("1.20")


def test_the_county_can_set_the_trigger():
    sheet = settled("els_cotton", lot(1000, price_a="0.30"), terms={"quality_trigger": "0.75"})
    assert sheet.production_value == 600


def test_each_bale_has_its_own_price_and_pounds_are_subtracted_first():
    bales = [lot(500, price_a=price) for price in ("0.34", "0.51", "0.75")]
    sheet = settled("els_cotton", *bales)
    assert values_of(sheet, "10(b)(2)") == [75_000 - 250 - 375 - 500]
    assert sheet.indemnity == 88_650


@pytest.mark.parametrize(
    ("keys", "floored"),
    [
        ({"edition": 2012}, True),
        ({}, False),
        ({"stalks_required": True}, True),
        ({"terms": {"stalks_required": True}}, True),
    ],
)
def test_destroyed_stalks_give_the_floor_where_they_had_to_stay(keys, floored):
    sheet = settled("els_cotton", line={"stalks_destroyed": True}, **keys)
    assert sheet.indemnity == (0 if floored else 90_000)
    assert ("10(c)(1)(i)(E)" in cited(sheet)) == floored
