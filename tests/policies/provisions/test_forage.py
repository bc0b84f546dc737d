from decimal import Decimal

import pytest

from .builders import cited, lot, settled


@pytest.mark.parametrize(
    ("keys", "tons"),
    [
        ({"moisture": "12.9"}, "100"),
        ({"moisture": "13"}, "100"),
        ({"moisture": "14"}, "98.9"),  # 100 × 86 ÷ 87 = 98.85
        ({"moisture": "56.5", "kind": "appraised"}, "50"),
        ({"moisture": "56.5", "kind": "uninsured"}, "100"),
        ({"kind": "undamaged"}, "100"),
    ],
)
def test_forage_counts_as_air_dry(keys, tons):
    assert settled("forage", lot(100, **keys)).production_value == Decimal(tons) * 100


def test_other_plants_count_as_forage():
    sheet = settled("forage", lot(100), lot(20, other_plants=True))
    assert (sheet.indemnity, "10(e)" in cited(sheet)) == (18_000, True)


def test_every_cutting_counts_and_must_be_accounted_for():
    lots = [lot(100, cutting=1), lot(30, "appraised", cutting=3)]
    terms = {"cuttings": 4}
    assert "cutting 2, 4" in settled("forage", *lots, terms=terms).open_questions[0]
    sheet = settled("forage", *lots, lot(50, cutting=2), lot(0, cutting=4), terms=terms)
    assert (sheet.indemnity, sheet.open_questions) == (12_000, [])


@pytest.mark.parametrize(("edition", "says_so"), [(2001, False), (2023, True)])
def test_grazing_without_notice_gives_the_floor(edition, says_so):
    line = {"breach": {"clause": "9(d)", "text": "it was grazed without notice"}}
    sheet = settled("forage", line=line, edition=edition)
    assert (sheet.guarantee, sheet.indemnity) == (30_000, 0)
    assert any("grazed" in reading for reading in sheet.readings) == says_so


@pytest.mark.parametrize("crop", ["forage", "els_cotton"])
def test_replanting_is_not_paid_for(crop):
    line = {"replant": {"appraised_per_acre": 0, "cost_per_acre": 100}}
    assert settled(crop, line=line).replant_payment == 0
