"""Which appraisal or harvest counts. Forage is worth $100 a ton."""

import pytest

from .builders import cited, faulty_fields, lot, settled, unit

FIRST = lot(100, "appraised")
AGAIN = lot(70, "appraised", appraisal="reappraisal")
SAMPLES = lot(60, "appraised", appraisal="samples")
HARVEST = lot(40)


def tons_counted(*lots, **line):
    return settled("forage", *lots, line=line).production_value / 100


@pytest.mark.parametrize(
    ("potential", "lots", "tons"),
    [
        (None, [FIRST, HARVEST], 140),
        (None, [FIRST, AGAIN], 70),
        (None, [FIRST, SAMPLES], 60),
        ("agreed", [FIRST], 100),
        ("agreed", [FIRST, AGAIN, SAMPLES], 70),
        ("samples_kept", [FIRST, SAMPLES], 60),
        ("samples_kept", [FIRST, HARVEST], 40),
        ("samples_lost", [FIRST, SAMPLES], 100),
        ("care_continued", [FIRST, AGAIN], 70),
        ("care_continued", [FIRST, AGAIN, HARVEST], 40),
        ("care_stopped", [FIRST, AGAIN], 100),
    ],
)
def test_each_path_counts_its_own_figure(potential, lots, tons):
    assert tons_counted(*lots, potential=potential) == tons


@pytest.mark.parametrize(
    ("potential", "only"),
    [
        ("agreed", HARVEST),
        ("samples_kept", FIRST),
        ("care_continued", FIRST),
        ("samples_lost", AGAIN),
    ],
)
def test_a_path_without_its_figure_is_an_error(potential, only):
    case = unit("forage", only, line={"potential": potential})
    assert faulty_fields(case) == ["lines[0].potential"]


@pytest.mark.parametrize("potential", [None, "care_continued"])
def test_a_reappraisal_replaces_only_its_own_subfield(potential):
    lots = [{**FIRST, "subfield": "N"}, {**FIRST, "subfield": "S"}, {**AGAIN, "subfield": "N"}]
    assert tons_counted(*lots, potential=potential) == 170


def test_one_cuttings_harvest_does_not_replace_anothers_appraisal():
    lots = [{**HARVEST, "cutting": 1}, {**FIRST, "cutting": 2}, {**AGAIN, "cutting": 2}]
    assert tons_counted(*lots, potential="care_continued") == 110


@pytest.mark.parametrize(
    ("outcome", "harvested", "tons", "clause"),
    [
        ("after_period", 120, 120, "BP 15(b)(2)"),
        ("after_period", 40, 100, "BP 15(b)(3)(i)"),
        ("after_period_sound", 40, 40, "BP 15(b)(3)(i)"),
        ("in_period", 40, 40, "BP 15(b)(3)(ii)"),
        ("appraisal_required", 40, 100, "BP 15(b)(3)(ii)"),
    ],
)
def test_harvest_after_an_appraisal(outcome, harvested, tons, clause):
    sheet = settled("forage", FIRST, lot(harvested), line={"later_harvest": outcome})
    assert (sheet.production_value, clause in cited(sheet)) == (tons * 100, True)


@pytest.mark.parametrize(("cutting", "tons"), [(1, 140), (None, 40)])
def test_a_later_harvest_replaces_the_cuttings_that_it_covers(cutting, tons):
    lots = [{**FIRST, "cutting": 1}, {**FIRST, "cutting": 2}, {**HARVEST, "cutting": cutting}]
    assert tons_counted(*lots, later_harvest="in_period") == tons


def test_a_later_harvest_needs_its_record():
    case = unit("forage", FIRST, line={"later_harvest": "in_period"})
    assert faulty_fields(case) == ["lines[0].later_harvest"]


def test_a_later_harvest_with_no_acceptable_records_pays_nothing():
    assert settled("forage", FIRST, line={"later_harvest": "no_records"}).indemnity == 0


def test_an_appraisal_per_acre_is_multiplied_out():
    assert tons_counted(lot(None, "appraised", per_acre="1.25", acres="40")) == 50


def part(acres, subfield, kind="appraised", **keys):
    return {"line": "A", "kind": kind, "acres": acres, "per_acre": 1, "subfield": subfield, **keys}


@pytest.mark.parametrize(
    ("lots", "question"),
    [
        ([part(10, "north")], "40 acres with no production record"),
        ([part(50, "", "uninsured")], "50 acres with no production record"),
        ([part(50, ""), part(25, "north")], "50 acres, but appraisals of 75 count"),
        ([part(25, "north"), part(25, "south")], None),
        ([part(10, "north"), part(40, "south", "unmarketable")], None),
        ([part(50, ""), part(50, "", appraisal="reappraisal")], None),
        ([part(10, "north"), lot(100)], None),
    ],
)
def test_every_acre_is_accounted_for_once(lots, question):
    asked = settled("cabbage", *lots).open_questions
    assert [question in each for each in asked] == ([True] if question else [])


def test_each_cutting_is_accounted_for_on_its_own():
    lots = [lot(100, cutting=1), part(100, "", cutting=2), part(60, "", cutting=3)]
    (asked,) = settled("forage", *lots).open_questions
    assert "40 acres with no production record" in asked
