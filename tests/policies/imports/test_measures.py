"""A figure in a file's own unit is converted, asked about or refused. It is never taken as is."""

import pytest

from policies.imports import KINDS
from policies.imports.vocabulary import Vocabulary

from .shapes import (
    CABBAGE,
    CANOLA,
    COTTON,
    FORAGE,
    SWEET_CORN,
    Importing,
    Page,
    Styled,
    as_csv,
    as_xls,
    as_xlsx,
    field,
    load,
    table,
)


@pytest.mark.parametrize(
    ("policy", "cells", "meant"),
    [
        (CABBAGE, {"Net Weight (lbs)": "48,000"}, "480"),
        (CABBAGE, {"Quantity (tons)": 362.5}, "7250"),
        (CABBAGE, {"Net Lbs": 48000}, "480"),
        (CABBAGE, {"Quantity in lbs": 48000}, "480"),
        (CABBAGE, {"Net #": 48000}, "480"),
        (CANOLA, {"Weight": 52000, "Gross ($)": 10920, "Net $": 10700}, "52000"),
        (CABBAGE, {"Weight (#)": 48000}, "480"),
        (COTTON, {"Net Wt": 495, "Color": 2, "Leaf": 3, "Mic": 4.1}, "495"),
        (CABBAGE, {"Quantity": "48000#"}, "480"),
        (CABBAGE, {"Quantity": "24 tons"}, "480"),
        (CABBAGE, {"Qty": 24, "U/M": "TN"}, "480"),
        (CANOLA, {"Net Wt. kg": "45,359.237"}, "100000"),
        (CANOLA, {"Metric Tons": "4.5359237"}, "10000"),
        (CANOLA, {"CWT": 520}, "52000"),
        (FORAGE, {"Pounds": 25000}, "12.5"),
        (COTTON, {"Bale Wt": 495}, "495"),
        (CANOLA, {"Quantity (gross)": 80000, "Tare": 28000, "Net": 52000}, "52000"),
        (FORAGE, {"Gross lbs": 80000, "Tare lbs": 28000}, "26"),
    ],
)
def test_an_exact_unit_is_converted(tickets, policy, cells, meant):
    assert tickets.reads("quantity", load(policy, **cells)) == [meant]


def test_a_conversion_is_shown(tickets):
    said = tickets.stores(load(CABBAGE, **{"Net Weight (lbs)": "48,000"}))
    assert "“Net Weight (lbs)” is converted from lb to cwt, so 48,000 is 480." in said


@pytest.mark.parametrize(
    "content",
    [
        load(**{"Quantity (bu)": "1,040"}),
        load(Quantity=1040, UOM="BU"),
        load(Quantity="1,040 bu."),
        as_xlsx(Page(table(load(Quantity=Styled(1040, '#,##0 "bu"'))))),
        as_xls(Page(table(load(Quantity=Styled(1040, '#,##0\\ "bu"'))))),
        [[*load(), "Net"], [""] * 5 + ["(bushels)"], [*load().values(), 1040]],
        [[""] * 5 + ["Bushels"], [*load(), "Net"], [*load().values(), 1040]],
    ],
    ids=["heading", "column", "cell", "format", "old format", "row below", "row above"],
)
def test_bushels_are_asked_about(tickets, content):
    assert "--answer bushel-canola=50" in tickets.refuses(content)
    assert tickets.reads("quantity", content, "bushel-canola=50") == ["52000"]


def test_bales_and_containers_are_asked_about_with_nothing_offered(tickets):
    bales = load(COTTON, **{"Quantity (bales)": 125})
    assert (
        "how many pounds are in a bale? Settle it with --answer bale-els_cotton=VALUE"
        in tickets.refuses(bales)
    )
    assert tickets.reads("quantity", bales, "bale=480") == ["60000"]
    corn = load(SWEET_CORN, Lbs=8400, Kind="harvested")
    assert "in a container?" in tickets.refuses(corn)
    assert tickets.reads("quantity", corn, "container=42") == ["200"]


@pytest.mark.parametrize(
    ("content", "answer", "meant"),
    [
        (load(CABBAGE, **{"Net Weight": 48000}), "lb", "480"),
        (load(FORAGE, Weight=480), "lb", "0.24"),
        ("All weights in tons\n" + as_csv(table(load(CABBAGE, Quantity=24))), "tons", "480"),
        (as_xlsx(Page(table(load(Quantity=520)), "Hundredweight")), "cwt", "52000"),
    ],
    ids=["more than the field", "more than a load", "title", "sheet's name"],
)
def test_a_figure_with_no_unit_is_asked_about_on_a_sign_of_one(tickets, content, answer, meant):
    assert "--answer unit-of-quantity=" in tickets.refuses(content)
    assert tickets.reads("quantity", content, f"unit-of-quantity={answer}") == [meant]


def test_a_price_beside_converted_weights_is_asked_about(tickets):
    sale = load(CABBAGE, Tons=24, Kind="sold", Damaged="yes", Price="$100")
    assert '--answer "unit-of-price=per ton"' in tickets.refuses(sale)
    assert tickets.reads("price_received", sale, "unit-of-price=per ton") == ["5"]


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ({"Quantity (lb/ac)": 900}, "cannot be in lb per acre"),
        ({"Weight": 52000, "Net": "$10,700.00"}, "is money, and not a weight"),
        ({"Net Lbs": "26 tons"}, "is not in its heading's unit"),
        ({"Net Lbs": 26, "UOM": "tons"}, "It says ton"),
        ({"Quantity": 26, "UOM": "stone"}, "not a unit that Windrow knows"),
        ({"Quantity (000 lbs)": 52}, "The file has no such column"),
        ({"Quantity (gross)": 80000}, "The file has no such column"),
        ({"Quantity": 52000, "Dockage (lbs)": 50}, "Is this dockage?"),
        ({"No. of Bales": 12, "Bale Weight": 500}, "Is this quantity?"),
        ({"Weight": 56060, "Net Bu": 1121.2}, "Two columns hold quantity"),
    ],
)
def test_a_unit_that_cannot_be_read_is_refused(tickets, cells, why):
    assert why in tickets.refuses(load(**cells))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Price ($/cwt)", "$21.00"), ("Price per ton", 420), ("Price", "21¢"), ("Price", "$21/cwt")],
)
def test_a_countys_price_is_converted(db, tmp_path, heading, cell):
    place = {name: field()[name] for name in ("Crop Year", "State", "County", "Crop")}
    row = {**place, "Type": "286", "Practice": "003", heading: cell}
    assert Importing("county-dates", tmp_path).reads("price", row) == ["0.21"]


def test_yields_and_areas_are_converted(book):
    metric = field(Acres=None, APH=None, **{"Area (ha)": "40.468564224", "APH (kg/ha)": 1120.85})
    assert book.reads("acres", metric) + book.reads("approved_yield", metric) == ["100", "1000"]
    bushels = field(APH=None, **{"APH (bu/ac)": 36})
    assert "bushel-canola=50" in book.refuses(bushels)
    assert book.reads("approved_yield", bushels, "bushel=50") == ["1800"]
    assert "unit-of-approved_yield" in book.refuses(field(Acres=None, Hectares=40))


@pytest.mark.parametrize("cell", ["12.5%", 12.5, Styled(0.125, "0.0%"), Styled(12.5, '0.0"%"')])
def test_moisture_is_a_percentage(tickets, cell):
    sheet = as_xlsx(Page(table(load(Quantity=52000, **{"Moist %": cell}))))
    assert tickets.reads("moisture", sheet) == ["12.5"]


def test_moisture_as_a_fraction_is_asked_about(tickets):
    row = load(Quantity=52000, Moisture=0.125)
    assert "--answer moisture=fraction|percent" in tickets.refuses(row)
    assert tickets.reads("moisture", row, "moisture=fraction") == ["12.5"]


def test_a_percent_sign_that_is_only_printed_does_not_multiply(book):
    sheet = as_xlsx(Page(table(field(**{"Coverage Level": Styled(70, '0"%"')}))))
    assert book.reads("coverage_level", sheet) == ["0.7"]


def test_a_rate_under_a_percent_heading_is_a_percentage(db, tmp_path):
    place = {name: field()[name] for name in ("Crop Year", "State", "County", "Crop")}
    row = {**place, "Type": "286", "Practice": "003", "Premium Rate (%)": 0.5}
    assert Importing("county-dates", tmp_path).reads("premium_rate", row) == ["0.005"]


@pytest.mark.parametrize("third", ["1/3", "0.333333", 1 / 3])
def test_a_third_is_rounded_with_a_note(book, third):
    assert "share is rounded to 0.3333." in book.stores(as_xlsx(Page(table(field(Share=third)))))


def test_a_formulas_many_places_are_rounded_with_a_note(tickets):
    assert "quantity is rounded to 50629.42." in tickets.stores(load(Quantity=50629.4175715696))


def test_a_heading_with_a_number_in_its_unit_is_not_in_pounds(tickets):
    bags = load(CABBAGE, **{"50 lb Bags": 480})
    match = "--match=50 lb Bags=quantity"
    assert tickets.reads("quantity", bags, match, "bag=50") == ["240"]
    thousands = load(**{"Net (000 lbs)": 52}), "--match=Net (000 lbs)=quantity"
    assert "cannot be in 000 lb" in tickets.refuses(*thousands)


@pytest.mark.parametrize("shown", ['0" 50# bags"', '#,##0 "gaylords"'])
def test_a_formats_unknown_unit_is_not_dropped(tickets, shown):
    sheet = as_xlsx(Page(table(load(CABBAGE, Quantity=Styled(480, shown)))))
    assert "line 2, Quantity: “480 " in tickets.refuses(sheet)


@pytest.mark.parametrize("split", ["50/50", "40/60", "1/1"])
def test_a_split_between_two_parties_is_no_fraction(book, split):
    assert "is not a number" in book.refuses(field(Share=split))


@pytest.mark.parametrize(("answer", "kept"), [("off", ""), ("included", "2")])
def test_dockage_beside_a_net_weight_is_asked_about(tickets, answer, kept):
    row = load(Net=50960, Dockage=2)
    assert "--answer dockage=off|included" in tickets.refuses(row)
    assert tickets.reads("dockage", row, f"dockage={answer}") == [kept]


def test_the_areas_of_a_planting_history_are_converted(book):
    row = field(**{"history__intended_acres (ha)": "40.468564224"})
    assert book.reads("history__intended_acres", row) == ["100"]


def test_a_price_for_each_crate_is_not_taken_for_the_sum_received(tickets):
    row = load(SWEET_CORN, Kind="direct", Quantity=200, **{"Amount received ($/crate)": 12})
    assert "amount_received" in tickets.refuses(row)


@pytest.mark.parametrize("heading", ["container_pounds (lb/crate)", "container_ears (per crate)"])
def test_what_a_container_holds_may_be_said_to_be_for_each_crate(heading):
    meaning = Vocabulary(KINDS["county-dates"].columns()).meaning(heading)
    assert meaning.column.name == heading.split()[0]
