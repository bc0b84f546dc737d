"""docs/readings.md marks with † the readings that a worksheet can print, and no others."""

import re
from pathlib import Path

from policies import provisions

PAGE = (Path(__file__).parents[3] / "docs" / "readings.md").read_text(encoding="utf-8")
# By the name of its sentence in the rules, the point under which the page states a reading.
POINTS = {
    "AIR_DRY": "Forage 10(d)",
    "ALL_TYPES_COUNT": "Cabbage's limit on added acres",
    "APPRAISED_UNINSURED": "Partly uninsured damage",
    "AS_ITS_OWN": "Allocated production, BP 6(f)",
    "AVERAGE_WITHOUT_DIRECT": "Sweet corn, average net value",
    "BY_ACRES": "Replanted though not practical, BP 1",
    "BY_ITS_FIRST_DAY": "The cause of prevented planting, BP 17(a)(1)",
    "CAPPED_IN_PROPORTION": "Cabbage 8(c)",
    "DISCOUNTS_ADD": "Canola discounts",
    "DOCKAGE_FIRST": "Canola dockage",
    "FACTOR_AT_MOST_ONE": "Cabbage 13(e)",
    "FILLED_BY_TYPE": "Cabbage 13(a)(2)",
    "FILLED_IN_PART": "Cabbage 13(a)(2), with contracts of two kinds",
    "FLOOR_NOT_REDUCED": "Sweet corn under CAT",
    "FLOOR_ROUNDS_UP": "Canola floor under RP and RP-HPE",
    "FROM_THE_CALENDAR_DATE": "Canola's days to sample and to sell",
    "FULL_TENTHS": "Canola moisture",
    "GRAZED_LATER": "Forage 2023, 6(a)(2)",
    "LOSS_BY_FIELD": "Different shares, or a second crop on part of a unit",
    "LOWER_ACRES": "Acres for replanting and prevented planting",
    "MINIMUM_AFTER_BARS": "The 20 acres or 20%, BP 17(f)(1)",
    "NO_PENALTY_OF_ITS_OWN": "Forage 9(a), sweet corn 13(a)",
    "REDUCED_LIABILITY": "Cabbage 11(d), canola 10(c)",
    "REDUCTION_FROM_PRICES": "Canola's reduction in value",
    "REPLANTED_IN_PERIOD": "Cabbage 11(b)",
    "ROUNDING": "Rounding",
    "SHARED_ELIGIBILITY": "Too few eligible acres, BP 17(e), (h)",
    "SHARED_LIMIT": "Double cropping, BP 15(i)",
    "TRUE_PRICE": "A type reported too cheaply",
    "WHOLE_DOLLARS": "sweet corn 2008, value of production",
    "WHOLE_UNIT_UNPAID": "BP 15(b)(1)",
}


def test_every_reading_that_the_rules_rely_on_has_a_point():
    files = Path(provisions.__file__).parent.rglob("*.py")
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    relied_on = set(re.findall(r"\.rely_on\(\s*([^)]+?)\s*\)", source))
    # A penalty that a crop borrows comes to `rely_on` in a variable.
    relied_on.remove("reading")
    for table in re.findall(r"borrowed_penalties=\{(.+?)\}", source, re.DOTALL):
        relied_on.update(re.findall(r": (\w+)", table))
    assert relied_on == set(POINTS)


def test_the_page_marks_those_points_and_no_others():
    marked = re.findall(r"^(?:\||##) ([^|\n]+) †", PAGE, re.MULTILINE)
    assert sorted(marked) == sorted(POINTS.values())
