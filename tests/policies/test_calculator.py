import json

import pytest
from django.urls import reverse

from policies.provisions import CROPS
from tests.office import words
from tests.pages import attempt, filled


@pytest.fixture
def staff(office):
    return office.client(office.administrator)


def test_the_cabbage_example_with_a_second_type_field_and_lot(staff):
    form = reverse("calculate", args=["cabbage"])
    first = {
        "types0-price": "5",
        "lines0-acres": "50",
        "lines0-approved_yield": "800",
        "production0-quantity": "9000",
    }
    page = attempt(staff, form, add="types", **first, **{"case-coverage_level": "50"})
    for more in ("lines", "production"):
        page = staff.post(form, filled(page, add=more))
    second = {name.replace("0-", "1-"): value for name, value in first.items()}
    data = filled(
        page, **{**second, "types1-price": "1.90", "lines1-type": "Type 2", "production1-line": "B"}
    )
    assert "Indemnity $75,900.00" in words(staff.post(form, data))
    case = staff.post(form, {**data, "download": "1"}).json()
    assert "Indemnity $75,900.00" in words(
        attempt(staff, reverse("calculator"), case=json.dumps(case))
    )


RELEASED_POST = {
    "case-crop_year": "2026",
    "case-plan": "APH",
    "case-coverage_level": "50",
    "case-share": "100",
    "types0-price": "5",
    "lines0-type": "Type 1",
    "lines0-acres": "50",
    "lines0-approved_yield": "800",
    "production0-line": "A",
    "production0-kind": "harvested",
    "production0-quantity": "9000",
}
SECOND_FIELD = {"lines1-type": "Type 1", "lines1-acres": "10", "lines1-approved_yield": "800"}


@pytest.mark.parametrize(
    ("more", "indemnity"),
    [
        # (50 acres × 400 cwt − 9,000 cwt) × $5. A list with no count has one row.
        ({}, "$55,000.00"),
        ({"lines": "many"}, "$55,000.00"),
        ({"lines": "0"}, "$55,000.00"),
        # (60 acres × 400 cwt − 9,000 cwt) × $5
        ({"types": "1", "lines": "2", "production": "1", **SECOND_FIELD}, "$75,000.00"),
    ],
)
def test_a_program_posts_the_released_names(staff, more, indemnity):
    page = staff.post(reverse("calculate", args=["cabbage"]), {**RELEASED_POST, **more})
    assert f"Indemnity {indemnity}" in words(page)


def test_a_blank_row_is_asked_for(staff):
    page = staff.post(reverse("calculate", args=["cabbage"]), {**RELEASED_POST, "lines": "2"})
    assert "acres" in page.context["calculator"].lines[1].errors


@pytest.mark.parametrize(
    ("pressed", "counts"),
    [
        ({"add": "lines"}, ["1", "2", "1"]),
        ({"add": "lines", "lines": "20"}, ["1", "20", "1"]),
        ({"remove": "lines"}, ["1", "1", "1"]),
        ({"remove": "production"}, ["1", "1", "0"]),
    ],
)
def test_adding_or_removing_a_row_keeps_what_was_typed(staff, pressed, counts):
    page = staff.post(reverse("calculate", args=["cabbage"]), {**RELEASED_POST, **pressed})
    shown = filled(page)
    assert [shown[name] for name in ("types", "lines", "production")] == counts
    assert shown["lines0-acres"] == "50"
    assert "This field is required" not in words(page)


def test_a_box_that_was_unticked_stays_so_when_a_row_is_added(staff):
    form = reverse("calculate", args=["els_cotton"])
    shown = filled(attempt(staff, form, add="production", **{"production0-roller_ginned": False}))
    assert "production0-roller_ginned" not in shown
    assert "production1-roller_ginned" in shown


@pytest.mark.parametrize("crop", CROPS)
def test_a_missing_price_is_an_error_beside_its_field(staff, crop):
    typed = {"lines0-acres": "10", "production0-quantity": "0"}
    if CROPS[crop].insures_a_yield:
        typed["lines0-approved_yield"] = "5"
    page = attempt(staff, reverse("calculate", args=[crop]), **typed)
    assert set(page.context["calculator"].types[0].errors) <= {"price", "reference_amount"}
    assert "is missing for Type 1" in words(page)


def test_a_bad_case_file_names_its_field(staff):
    assert "crop: must be one of" in words(
        attempt(staff, reverse("calculator"), case='{"crop": "kale"}')
    )
