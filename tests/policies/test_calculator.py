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


@pytest.mark.parametrize("crop", CROPS)
def test_a_missing_price_is_an_error_beside_its_field(staff, crop):
    typed = {"lines0-acres": "10", "production0-quantity": "0"}
    if CROPS[crop].insures_a_yield:
        typed["lines0-approved_yield"] = "5"
    page = attempt(staff, reverse("calculate", args=[crop]), **typed)
    assert set(page.context["calculator"].types["Type 1"].errors) <= {"price", "reference_amount"}
    assert "is missing for Type 1" in words(page)


def test_a_bad_case_file_names_its_field(staff):
    assert "crop: must be one of" in words(
        attempt(staff, reverse("calculator"), case='{"crop": "kale"}')
    )
