"""A bad case gets an error that names the field."""

import json

import pytest

from policies.provisions import CaseError, check_elections, deadlines, read_case, settle

from .builders import faulty_fields, lot, settled, unit

BAD_CASES = [
    ("lines[0].acres", unit("cabbage", line={"acres": "-1"})),
    ("lines[0].acres", unit("cabbage", line={"acres": "NaN"})),
    ("lines[0].acres", unit("cabbage", line={"acres": "1e400"})),
    ("lines[0].acres", unit("cabbage", line={"acres": True})),
    ("share", unit("cabbage", share="1.2")),
    ("share", unit("cabbage", share=0)),
    ("crop_year", {**unit("cabbage"), "crop_year": read_case("1e999999999")}),
    ("coverage_level", unit("cabbage", coverage_level="0.86")),
    ("coverage_level", unit("cabbage", coverage_level=None)),
    ("catastrophic", unit("cabbage", catastrophic="no")),
    ("lines[0].acers", unit("cabbage", line={"acers": 1})),
    ("types.main.price", unit("cabbage", terms={"price": None})),
    ("types.main.minimum_value", unit("sweet_corn", lot(1), terms={"minimum_value": None})),
    ("lines[0].approved_yield", unit("forage", line={"approved_yield": None})),
    ("lines[0].approved_yield", unit("sweet_corn", line={"approved_yield": 1})),
    ("lines[0].stage", unit("cabbage", line={"stage": "1"})),
    ("types.main.harvest_price", unit("forage", terms={"harvest_price": 1})),
    ("production[0].moisture", unit("cabbage", lot(1, moisture=10))),
    ("production[0].kind", unit("canola", lot(1, "sold"))),
    ("production[0].quantity", unit("canola", lot(None))),
    ("production[0].line", unit("canola", lot(1, line="Z"))),
    ("production[0].line", unit("canola", lot(1, line=None))),
    ("production[0].line", unit("canola", lot(1), line={"prevented": True})),
    (
        "production[0].type",
        unit("forage", lot(1, line=None, type="main"), line={"floor": "abandoned"}),
    ),
    ("production[0].price_received", unit("cabbage", lot(1, "sold", damaged=True))),
    ("production[0].gross_price", unit("sweet_corn", lot(1, "sold"))),
    ("production[0].gross_price", unit("sweet_corn", lot(1, gross_price=5))),
    (
        "lines[0].replant.cost_per_acre",
        unit("cabbage", line={"replant": {"appraised_per_acre": 1}}),
    ),
    ("lines[0].planted", unit("canola", line={"planted": "2026-02-30"})),
    ("lines[0].prevented", unit("cabbage", line={"prevented": True})),
    ("lines[0].second_crop", unit("canola", line={"second_crop": "planted_early"})),
    ("lines[0].type", unit("canola", line={"type": "other"})),
    ("lines[1].id", unit("canola", others=[{"id": "A"}])),
    ("lines", unit("canola", lines=[])),
    ("crop", {**unit("canola"), "crop": "wheat"}),
    ("crop_year", unit("els_cotton", crop_year=2011)),
    ("edition", unit("canola", edition=2012)),
    ("plan", unit("canola", plan=None)),
    ("plan", unit("forage", plan="RP")),
    ("catastrophic", unit("canola", plan="RP", catastrophic=True)),
    ("price_percent", unit("canola", plan="RP-HPE", price_percent="0.9")),
    ("prevented_buy_up", unit("canola", catastrophic=True, prevented_buy_up="0.05")),
    ("minimum_value_option", unit("sweet_corn", catastrophic=True, minimum_value_option=True)),
    ("minimum_value_option", unit("cabbage", minimum_value_option=True)),
    ("claim", unit("forage", claim="replant")),
    ("causes", unit("forage", causes=[{"code": "21", "percent": 90}])),
    ("causes[0].code", unit("forage", causes=[{"code": "00", "percent": 100}])),
    (
        "types.main.quality_table[0]",
        unit(
            "canola",
            terms={
                "quality_table": [{"deficiency": "aflatoxin", "low": 9, "high": 1, "discount": 0}]
            },
        ),
    ),
]


@pytest.mark.parametrize(("field", "case"), BAD_CASES, ids=[field for field, _ in BAD_CASES])
def test_bad_settlement_case(field, case):
    assert faulty_fields(case) == [field]


@pytest.mark.parametrize(
    ("field", "keys"),
    [
        ("time_zone", {"time_zone": "Mars/Olympus"}),
        ("time_zone", {"time_zone": "America"}),
        ("time_zone", {"time_zone": ""}),
        ("office_closed[0]", {"office_closed": ["Friday"]}),
        ("events.damage_found", {"events": {"damage_found": "2026-08-03"}}),
        ("events.damage_discovered", {"events": {"damage_discovered": "2026-08-03T25:00"}}),
        ("events.harvest_start", {"events": {"harvest_start": "2026-08-03T09:00"}}),
        ("events.insurance_ended", {"events": {"insurance_ended": "9999-12-31"}}),
        ("events.prevented_final_date", {"events": {"prevented_decided": "2012-06-01"}}),
    ],
)
def test_bad_deadline_case(field, keys):
    case = {"crop": "els_cotton", "crop_year": 2012, "time_zone": "America/Phoenix", **keys}
    assert faulty_fields(case, deadlines) == [field]


def test_a_misspelt_key_gets_a_suggestion():
    with pytest.raises(CaseError, match="did you mean reported_acres"):
        settled("cabbage", line={"reportd_acres": 1})


def test_a_missing_value_says_who_can_supply_it():
    with pytest.raises(CaseError, match=r"per ton.* is missing for main\. An administrator"):
        settled("forage", terms={"price": None})


def test_elections_are_checked_without_acreage():
    elections = {"crop": "canola", "crop_year": 2026, "catastrophic": True}
    check_elections({**elections, "plan": "YP"})
    assert faulty_fields({**elections, "plan": "RP"}, check_elections) == ["catastrophic"]


@pytest.mark.parametrize("content", [b"", b"{", b"\xff\xfe\xfd", b"[" * 100_000], ids=range(4))
def test_content_that_is_not_json(content):
    with pytest.raises(CaseError, match="not valid JSON"):
        read_case(content)


def test_a_key_given_twice():
    assert faulty_fields('{"share": 1, "share": 0.5}', read_case) == ["share"]


def with_number(literal):
    return read_case(json.dumps(unit("forage", lot("?"))).replace('"?"', literal))


@pytest.mark.parametrize("literal", ["NaN", "Infinity", "-Infinity"])
def test_json_constants_are_not_quantities(literal):
    assert faulty_fields(with_number(literal)) == ["production[0].quantity"]


def test_json_numbers_never_pass_through_float():
    # As a float this is 1e11 + 0.00005, which would round up to the next cent.
    sheet = settle(with_number("100000000000.000049999999"))
    assert str(sheet.production_value) == "10000000000000.00"


@pytest.mark.parametrize("literal", ["-0.0", "0E-99999"])
def test_an_odd_zero_prints_as_zero(literal):
    shown = [step.as_json()["shown"] for step in settle(with_number(literal)).steps]
    assert {"0 tons", "0.0 tons"} & set(shown)
    assert max(map(len, shown)) < 20
    assert not any("-" in each for each in shown)
