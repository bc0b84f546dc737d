"""Late and prevented planting, which only canola and ELS cotton have."""

from decimal import Decimal

import pytest

from .builders import faulty_fields, settled, unit

PREVENTED = {"prevented": True}
# The last crop year in which the 2011 edition's own 60% held.
OF_2016 = {"edition": 2011, "crop_year": 2016}


@pytest.mark.parametrize(
    ("crop", "planted", "terms", "was_prevented", "guarantee"),
    [
        ("canola", "2026-05-31", {}, False, 30_000),
        ("canola", "2026-06-01", {}, False, 29_700),
        ("canola", "2026-06-25", {}, True, 22_500),
        ("canola", "2026-06-26", {}, False, 0),
        ("canola", "2026-06-26", {"prevented_percent": "0.55"}, True, 16_500),
        ("canola", "2026-06-05", {"late_planting_rate": "0.03"}, False, 25_500),
        ("canola", "2026-06-01", {"late_planting_days": 0}, False, 0),
        ("els_cotton", "2026-06-01", {}, False, 0),
        ("els_cotton", "2026-06-01", {"prevented_percent": "0.50"}, True, 45_000),
        ("els_cotton", "2026-06-01", {"late_planting_days": 15}, False, 89_160),  # 742.5 is 743 lb
    ],
)
def test_late_planting(crop, planted, terms, was_prevented, guarantee):
    line = {"planted": planted, "planting_was_prevented": was_prevented}
    assert settled(crop, line=line, terms=terms).guarantee == guarantee


@pytest.mark.parametrize(("planted", "words"), [("06-01", "1 day late"), ("06-02", "2 days late")])
def test_days_late_are_in_plain_words(planted, words):
    sheet = settled("canola", line={"planted": f"2026-{planted}"})
    assert any(words in step.text for step in sheet.steps)


@pytest.mark.parametrize(
    ("crop", "keys", "payment"),
    [
        ("canola", OF_2016, 18_000),
        ("canola", {**OF_2016, "prevented_buy_up": "0.05"}, 19_500),
        ("canola", {**OF_2016, "catastrophic": True}, 6_600),
        ("canola", {**OF_2016, "plan": "RP", "terms": {"harvest_price": "0.3"}}, 18_000),
        ("canola", {"terms": {"prevented_percent": "0.55"}, "share": "0.5"}, 8_250),
        ("els_cotton", {"edition": 2012}, 45_000),
        ("els_cotton", {"edition": 2012, "prevented_buy_up": "0.10"}, 54_000),
    ],
)
def test_prevented_planting_payment(crop, keys, payment):
    sheet = settled(crop, line=PREVENTED, **keys)
    assert (sheet.prevented_payment, sheet.guarantee) == (payment, 0)


@pytest.mark.parametrize("crop", ["canola", "els_cotton"])
def test_later_editions_need_the_countys_percentage(crop):
    assert faulty_fields(unit(crop, line=PREVENTED)) == ["types.main.prevented_percent"]


def paid(line=(), **keys):
    """2011 canola, at $180 an acre."""
    terms = {"prevented_percent": "0.6", **keys.pop("terms", {})}
    line = PREVENTED | dict(line)
    return settled("canola", line=line, terms=terms, **{"edition": 2011, **keys}).prevented_payment


@pytest.mark.parametrize(
    ("prevented", "planted", "payment"),
    [("10", "40", 1_800), ("9.9", "40", 0), ("20", "500", 3_600), ("19.9", "500", 0)],
)
def test_twenty_acres_or_twenty_percent_must_be_prevented(prevented, planted, payment):
    assert paid({"acres": prevented}, others=[{"acres": planted}]) == payment


@pytest.mark.parametrize(
    ("keys", "acres"),
    [
        ({"eligible_acres": 200}, 100),
        ({"eligible_acres": 160}, 60),
        ({"eligible_acres": 160, "planted_acres_elsewhere": 70}, 0),
        ({"eligible_acres": 160, "prevented_acres_elsewhere": 50}, 40),
    ],
)
def test_eligible_acres_less_those_planted_cap_the_payment(keys, acres):
    assert paid(others=[{}], **keys) == acres * 180


@pytest.mark.parametrize(
    ("line", "payment"),
    [
        ({"reported_acres": 90}, 16_200),
        ({"second_crop": "not_insured"}, 6_300),
        ({"second_crop": "double_cropped"}, 18_000),
        ({"second_crop": "planted_early"}, 0),
        ({"floor": "uninsured_cause"}, 0),
        ({"breach": {"clause": "BP 14(b)(5)(i)", "text": "notice was late"}}, 0),
    ],
)
def test_what_lowers_a_prevented_planting_payment(line, payment):
    assert paid(line) == payment


def test_the_payment_per_acre_is_rounded_before_the_acres():
    # 1,500 lb × 0.2001 × 55% = 165.0825
    assert paid(terms={"price": "0.2001", "prevented_percent": "0.55"}) == Decimal("16508.00")


@pytest.mark.parametrize(
    ("edition", "period", "payment"),
    [(2025, "fall", 9_000), (2025, "spring", 18_000), (2011, "fall", 18_000)],
)
def test_the_later_canola_edition_pays_fall_acreage_on_the_spring_yield(edition, period, payment):
    terms = {
        "period": period,
        "prevented_percent": "0.6",
        "spring_final_planting_date": "2026-05-31",
    }
    assert paid({"spring_approved_yield": 1000}, terms=terms, edition=edition) == payment
