from decimal import Decimal

import pytest

from policies.provisions import settle

from .builders import cited, faulty_fields, lot, settled, unit

# Made-up discounts.
TABLE = [
    {"deficiency": name, "low": low, "high": high, "discount": discount}
    for name, low, high, discount in [
        ("sample_grade", 0, 0, "0.05"),
        ("musty", 0, 0, "0.04"),
        ("kernel_damage", "20.01", "21", "0.30"),
        ("kernel_damage", "21.01", "22", "0.40"),
        ("aflatoxin", "20.1", "50", "0.10"),
    ]
]
SOUND_CLAIM = {
    "net_price": "0.10",
    "local_market_price": "0.20",
    "sampled_by": "third_party",
    "grader": "state",
    "approved_laboratory": True,
}
KERNELS = {"sample_grade": True, "kernel_damage": "21"}
REPLANT = {"appraised_per_acre": 100}


@pytest.mark.parametrize(
    ("plan", "harvest_price", "indemnity"),
    [
        ("YP", "0.15", 30_000 - 20_000),
        ("RP", "0.15", 30_000 - 15_000),
        ("RP", "0.25", 37_500 - 25_000),
        ("RP", "0.45", 60_000 - 40_000),
        ("RP-HPE", "0.15", 30_000 - 15_000),
        ("RP-HPE", "0.25", 30_000 - 25_000),
    ],
)
def test_plans(plan, harvest_price, indemnity):
    sheet = settled("canola", lot(100_000), plan=plan, terms={"harvest_price": harvest_price})
    assert (sheet.indemnity, sheet.preliminary) == (indemnity, False)


@pytest.mark.parametrize(
    ("plan", "terms", "preliminary", "payable"),
    [
        ("RP", {}, True, True),
        ("RP-HPE", {}, True, False),
        ("RP-HPE", {"rapeseed": True}, False, True),
    ],
)
def test_before_the_harvest_price(plan, terms, preliminary, payable):
    sheet = settled("canola", lot(100_000), plan=plan, terms=terms)
    assert (sheet.indemnity, sheet.preliminary, sheet.payable) == (10_000, preliminary, payable)


def test_a_revenue_floor_is_rounded_up():
    # $30,000 ÷ 0.27 is 111,111.1 lb, which counts as 111,112.
    keys = {"plan": "RP-HPE", "terms": {"harvest_price": "0.27"}, "line": {"floor": "abandoned"}}
    assert settled("canola", **keys).production_value == Decimal("30000.24")


def weighed(keys, **terms):
    return settled("canola", lot(10_000, **keys), terms={"quality_table": TABLE, **terms})


@pytest.mark.parametrize(
    ("keys", "pounds"),
    [
        ({"moisture": "8.59"}, 10_000),
        ({"moisture": "8.6"}, 9_988),
        ({"moisture": "11.09"}, 9_700),
        ({"moisture": "100"}, 0),
        ({"moisture": "11", "quality_discounts": ["0.1", "0.2"]}, 6_790),
        ({"quality_discounts": ["0.7", "0.6"]}, 0),
        ({"moisture": "11", "kind": "appraised", "swathed": True}, 9_700),
        ({"moisture": "11", "kind": "appraised", "immature": True}, 10_000),
        ({"moisture": "11", "kind": "uninsured"}, 10_000),
        ({"moisture": "11", "other_plants": True}, 10_000),
    ],
)
def test_moisture_then_quality(keys, pounds):
    assert weighed(keys).production_value == pounds * Decimal("0.20")


def test_swathed_canola_cannot_be_a_harvest():
    assert faulty_fields(unit("canola", lot(1, swathed=True))) == ["production[0].swathed"]


def test_rapeseed_is_adjusted_for_moisture_only():
    sheet = weighed({"moisture": "11", "quality_discounts": ["0.5"]}, rapeseed=True)
    assert sheet.production_value == 1_940


@pytest.mark.parametrize(
    ("grading", "pounds"),
    [
        (KERNELS, 6_500),
        ({**KERNELS, "kernel_damage": "21.005"}, 5_500),
        ({**KERNELS, "musty": True, "aflatoxin": 30}, 5_100),
        ({"aflatoxin": 20}, 10_000),
        ({"aflatoxin": 30, "grader": "other"}, 9_000),
        ({**KERNELS, "aflatoxin": 30, "approved_laboratory": False}, 6_500),
        ({**KERNELS, "kernel_damage": "30", "discounts_elsewhere": "0.75"}, 2_000),
        ({"discounts_elsewhere": "0.25"}, 7_500),
    ],
)
def test_discounts_come_from_the_countys_table(grading, pounds):
    assert weighed({"grading": SOUND_CLAIM | grading}).production_value == pounds * Decimal("0.20")


@pytest.mark.parametrize(
    ("grading", "clause"),
    [
        ({"kernel_damage": "21"}, "12(d)(2)"),
        ({"sample_grade": True}, "12(d)(2)"),
        ({**KERNELS, "uninsured_damage": True}, "12(d)(3)(i)"),
        ({**KERNELS, "net_price": "0.20"}, "12(d)(3)(ii)"),
        ({**KERNELS, "sampled_by": "other"}, "12(d)(3)(iii)"),
        ({**KERNELS, "grader": "other"}, "12(d)(3)(iv)"),
        ({**KERNELS, "grader": "other", "discounts_elsewhere": "0.5"}, "12(d)(3)(iv)"),
        ({"aflatoxin": 30, "approved_laboratory": False}, "12(d)(3)(v)"),
        ({"discounts_elsewhere": "0.5", "approved_laboratory": False}, "12(d)(3)(v)"),
    ],
)
def test_each_condition_of_quality_adjustment(grading, clause):
    sheet = weighed({"grading": SOUND_CLAIM | grading})
    assert (sheet.production_value, list(dict(sheet.notes))) == (2_000, [clause])


def test_a_reading_beyond_the_table_is_an_error():
    graded = lot(1, grading=SOUND_CLAIM | {"aflatoxin": 51})
    case = unit("canola", graded, terms={"quality_table": TABLE})
    assert faulty_fields(case) == ["types.main.quality_table"]


@pytest.mark.parametrize(
    ("line", "terms", "payment"),
    [
        ({}, {}, 3_500),  # 175 lb × 0.20 × 100 acres
        ({"approved_yield": "1004"}, {}, 3_012),  # 20% of 753 lb is 150.6 lb
        ({}, {"replant_pounds": 100}, 2_000),
        ({}, {"replant_percent": "0.1"}, 3_000),
        ({"replant": {"appraised_per_acre": 1349, "cost_per_acre": 1}}, {}, 3_500),
        ({"replant": {"appraised_per_acre": 1350}}, {}, 0),
        ({"replant": REPLANT | {"too_thin": True}}, {}, 0),
        ({"planted": "2026-03-31"}, {"earliest_planting_date": "2026-04-01"}, 0),
    ],
)
def test_replanting_is_paid_at_the_projected_price(line, terms, payment):
    terms = {"harvest_price": "0.30", **terms}
    sheet = settled("canola", plan="RP", line={"replant": REPLANT, **line}, terms=terms)
    assert sheet.replant_payment == payment


def test_an_uninsurable_practice_lowers_the_liability():
    sheet = settled("canola", line={"replant": REPLANT | {"uninsurable_practice": True}})
    assert (sheet.indemnity, "10(c)" in cited(sheet)) == (26_500, True)


def resown(was, now, edition=2025, **replant):
    """The new type guarantees 750 lb an acre at $0.30."""
    return unit(
        "canola",
        edition=edition,
        terms={"period": was},
        other_types={"new": {"period": now, "price": "0.30"}},
        line={"replant": {**REPLANT, "to_type": "new", "approved_yield": 1000, **replant}},
    )


@pytest.mark.parametrize(
    ("case", "guarantee", "payment", "clause"),
    [
        (resown("fall", "spring", fall_not_practical=True), 30_000, 3_500, "7(c)(1)"),
        (resown("fall", "spring", replanted_on="2026-05-31"), 22_500, 4_500, "7(c)(2)"),
        (resown("fall", "spring", replanted_on="2026-06-10"), 20_250, 4_050, "13"),
        (resown("spring", "spring", replanted_on="2026-06-10"), 22_500, 4_500, "10(d)"),
        (resown("spring", "spring", reduced_rate=True), 22_500, 3_500, "10(d)(2)(ii)"),
        (resown("spring", "spring", 2011, reduced_rate=True), 22_500, 4_500, "10(d)"),
    ],
)
def test_replanting_to_another_type(case, guarantee, payment, clause):
    sheet = settle(case)
    assert (sheet.guarantee, sheet.replant_payment) == (guarantee, payment)
    assert clause in cited(sheet)


def test_a_spring_type_cannot_be_replanted_to_a_fall_type():
    assert faulty_fields(resown("spring", "fall")) == ["lines[0].replant.to_type"]


def test_part_of_a_field_cannot_become_another_type():
    replant = {"acres": 40, "to_type": "other", "approved_yield": 1800, "appraised_per_acre": 0}
    case = unit("canola", line={"replant": replant}, other_types={"other": {}})
    assert faulty_fields(case) == ["lines[0].replant.acres"]
