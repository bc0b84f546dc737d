"""BP 15(h) and (i). The unit is 300 acres of forage, each $100 short."""

from decimal import Decimal

import pytest

from policies.provisions import settle

from .builders import cited, faulty_fields, lot, unit, values_of

RECORDS = {
    "recognized": "yes",
    "customary": "yes",
    "both_insurable": "yes",
    "years": [
        {"crop_year": 2024, "acres": 100, "double_cropped": 50},
        {"crop_year": 2025, "acres": 100, "double_cropped": 70},
    ],
}


def case(second_crop="double_cropped", **changes):
    line = {"acres": 300, "second_crop": second_crop}
    return unit("forage", lot(600), line=line, double_cropping={**RECORDS, **changes})


def test_the_policys_own_example_gives_sixty_percent_with_added_land():
    sheet = settle(case(added_land=True))
    assert values_of(sheet, "BP 15(i)(3)") == [60]
    assert (sheet.indemnity, sheet.withheld) == (22200, 7800)


def test_without_added_land_it_is_the_most_acres_in_a_year():
    sheet = settle(case())
    assert (sheet.indemnity, sheet.withheld) == (15050, 14950)


def test_nothing_is_held_once_the_second_crop_has_had_a_loss():
    sheet = settle(case("double_cropped_loss"))
    assert (sheet.indemnity, sheet.withheld) == (15050, 0)


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"recognized": "no"}, "BP 15(h)(1)"),
        ({"customary": "no"}, "BP 15(h)(2)"),
        ({"both_insurable": "no"}, "BP 15(h)(3)"),
        ({"years": RECORDS["years"][:1]}, "BP 15(h)(5)"),
    ],
)
def test_a_condition_that_fails_leaves_thirty_five_percent(changes, clause):
    sheet = settle(case(**changes))
    assert sheet.indemnity == 10500
    assert clause in cited(sheet)


def test_a_blank_condition_is_not_taken_either_way():
    assert faulty_fields(case(customary=None)) == ["double_cropping.customary"]


def test_other_producers_records_add_their_own_acres():
    assert settle(case(others_acres=30)).indemnity == 100 * 100 + 200 * 35


def test_the_limit_is_shared_with_the_policys_other_units():
    assert settle(case(claimed_elsewhere=400)).indemnity == 30 * 100 + 270 * 35


def test_prevented_acres_beyond_the_limit_get_thirty_five_percent():
    line = {"prevented": True, "second_crop": "double_cropped"}
    terms = {"prevented_percent": "0.6"}
    keys = {"eligible_acres": 100, "double_cropping": RECORDS}
    sheet = settle(unit("canola", line=line, terms=terms, **keys))
    assert sheet.prevented_payment == 70 * 180 + 30 * 180 * Decimal("0.35")
