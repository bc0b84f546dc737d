import re
from decimal import Decimal

import pytest
from django.urls import reverse

from appraisals.models import ProductionRecord
from tests.office import words
from tests.pages import filled, refusal, send


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


@pytest.mark.parametrize(
    ("crop", "structure", "inputs", "quantity"),
    [
        # 2,544.7 cubic feet x 0.8036 bushels x 50 lb
        ("canola", "round_bin", {"diameter": 18, "depth": 10, "test_weight": 50}, "102246"),
        # 20 x 10 x (4 + 3/3) - 100 = 900 cubic feet
        (
            "canola",
            "rectangular_bin",
            {"length": 20, "width": 10, "depth": 4, "peak": 3, "deduction": 100, "test_weight": 50},
            "36162",
        ),
        ("forage", "bales", {"count": 120, "weight": 1250}, "75"),
        ("forage", "stack", {"length": 40, "width": 20, "depth": 10, "density": 5}, "20"),
        (
            "forage",
            "bunker",
            {"length": 100, "top": 30, "bottom": 20, "depth": 8, "density": 40},
            "400",
        ),
        # pi x 25 x 100 = 7,854.0 cubic feet x 40 lb
        ("forage", "bag", {"diameter": 10, "length": 100, "density": 40}, "157.1"),
        ("els_cotton", "bales", {"count": 20, "weight": 495}, "9900"),
    ],
)
def test_stored_production_is_measured(office, adjuster, crop, structure, inputs, quantity):
    typed = {f"input_{name}": value for name, value in inputs.items()}
    send(
        adjuster,
        reverse("production-new", args=[office.unit(crop).pk]),
        structure=structure,
        **typed,
    )
    record = ProductionRecord.objects.get()
    assert (record.quantity, record.evidence) == (Decimal(quantity), "measured")


def test_deductions_cannot_exceed_the_bin(office, adjuster):
    typed = {"input_diameter": 2, "input_depth": 2, "input_test_weight": 50, "input_deduction": 99}
    form = reverse("production-new", args=[office.unit("canola").pk])
    assert "input_deduction" in refusal(adjuster, form, structure="round_bin", **typed)


def test_a_sale_without_its_price_and_a_ticket_entered_twice_are_refused(office, adjuster):
    form = reverse("production-new", args=[office.unit("sweet_corn").pk])
    assert "gross_price" in refusal(adjuster, form, quantity="10")
    send(adjuster, form, quantity="10", gross_price="5", reference="7")
    assert (
        "already on file"
        in refusal(adjuster, form, quantity="10", gross_price="5", reference="7")["reference"]
    )


def test_many_rows_go_in_together_or_not_at_all(office, adjuster):
    form = reverse("production-many", args=[office.unit("canola").pk])
    rows = {
        "row0-quantity": "1,000",
        "row0-moisture": "9",
        "row0-dated": "8/1/26",
        "row3-reference": "2",
    }
    assert list(refusal(adjuster, form, **rows)) == ["row3-quantity"]
    assert not ProductionRecord.objects.exists()
    send(adjuster, form, **rows, **{"row3-quantity": "500"})
    found = ProductionRecord.objects.order_by("pk").values_list("quantity", "facts")
    assert list(found) == [(1000, {"moisture": "9"}), (500, {})]


def test_an_unsent_entry_of_many_rows_is_taken_under_the_released_names(office, adjuster):
    unit = office.unit("canola")
    typed = {"line": unit.lines.get().pk, "kind": "harvested", "evidence": "scale_ticket"}
    typed |= {"row0-quantity": "700", "row11-quantity": "300", "row11-moisture": "9"}
    assert adjuster.post(reverse("production-many", args=[unit.pk]), typed).status_code == 302
    found = ProductionRecord.objects.order_by("pk").values_list("quantity", "facts")
    assert list(found) == [(700, {}), (300, {"moisture": "9"})]


def test_production_from_several_fields_names_only_their_type(office, adjuster):
    unit = office.unit("cabbage", {}, {})
    office.notice(unit)
    send(
        adjuster, reverse("production-new", args=[unit.pk]), line="Several fields", quantity="70000"
    )
    assert office.due(unit) == 50000


def test_a_struck_record_stays_on_file_and_stops_counting(office, adjuster):
    unit = office.unit()
    office.notice(unit)
    office.harvest(unit, 30000)
    wrong = office.harvest(unit, 5000)
    page = send(
        adjuster, reverse("production-strike", args=[unit.pk, wrong.pk]), reason="Another farm's."
    )
    assert "Another farm's." in words(page)
    assert office.due(unit) == 50000


@pytest.mark.parametrize(
    ("facts", "is_open"), [({}, False), ({"upland": True}, True), ({"roller_ginned": False}, True)]
)
def test_a_replacement_shows_what_was_unusual_about_the_record(office, facts, is_open):
    unit = office.unit("els_cotton")
    record = office.harvest(unit, 100, facts=facts)
    address = reverse("production-new", args=[unit.pk], query={"replaces": record.pk})
    page = office.client(office.adjuster).get(address).content.decode()
    assert bool(re.search(r"<details[^>]* open[^>]*>\s*<summary>Condition", page)) == is_open


def test_the_next_record_starts_with_the_buyer_but_not_the_quantity(office):
    form = reverse("production-new", args=[office.unit().pk])
    typed = {"quantity": "100", "buyer": "A & B", "another": "1"}
    following = filled(send(office.client(office.adjuster), form, **typed))
    assert (following["buyer"], following["quantity"]) == ("A & B", "")
