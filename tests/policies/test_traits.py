"""What a type or a practice is: guessed once from its name, shown, and open to correction."""

import pytest
from django.urls import reverse

from policies.models import CropType, Practice
from policies.models.terms import describe
from policies.provisions import CROPS
from tests.office import words
from tests.pages import filled, here, send


@pytest.mark.parametrize(
    ("crop", "holder", "name", "traits"),
    [
        ("els_cotton", "practice", "Nonirrigated", []),
        ("els_cotton", "practice", "Non Irr.", []),
        ("els_cotton", "practice", "NON_IRRIGATED", []),
        ("els_cotton", "practice", "Unirrigated", []),
        ("els_cotton", "practice", "Not irrigated", []),
        ("els_cotton", "practice", "Organic(Certified) Irr.", ["irrigated"]),
        ("canola", "practice", "Summer Fallow", []),
        ("canola", "type", "Rape seed, fall-seeded", ["fall", "rapeseed"]),
        ("cabbage", "practice", "Irrigated, Early Spring", ["early_spring", "irrigated"]),
        ("cabbage", "type", "Green (Kraut)", ["processing"]),
        ("cabbage", "type", "Fresh, not for processing", ["fresh"]),
    ],
)
def test_the_guess(crop, holder, name, traits):
    assert CROPS[crop].guess_traits(holder, name) == traits


def skip_row_claim(office, practice_name):
    practice = Practice.objects.create(crop="els_cotton", code="900", name=practice_name)
    row = office.terms("els_cotton", practice_code="900")
    unit = office.unit("els_cotton", {"row": row, "answers": {"skip_row_factor": "1.3"}})
    office.notice(unit)
    office.harvest(unit, 30000)
    return practice, unit


def test_nonirrigated_cotton_gets_its_skip_row_factor(office):
    _, unit = skip_row_claim(office, "Nonirrigated")
    assert office.due(unit) == 72_000  # (100 acres x 780 lb - 30,000) x $1.50


def test_an_administrator_corrects_a_guess_and_a_new_name_does_not_undo_it(office):
    practice, unit = skip_row_claim(office, "Rain-fed, was irrigated")
    adjuster = office.client(office.adjuster)
    assert "Taken as: irrigated" in words(adjuster.get(unit.get_absolute_url()))
    assert office.due(unit) == 45_000

    address = reverse("practices-edit", args=[practice.pk])
    page = send(office.client(office.administrator), address, irrigated=False)
    assert "Rain-fed, was irrigated practice 900 Nothing special" in words(page)
    practice.refresh_from_db()
    practice.name = "Irrigated once"
    practice.save()
    assert office.due(unit) == 72_000


def test_a_new_type_shows_its_guess_at_once(office):
    administrator = office.client(office.administrator)
    page = send(administrator, reverse("types-new"), crop="cabbage", name="Savoy (Proc)")
    assert "a guess from its name" in words(page)
    assert filled(administrator.get(here(page)))["processing"] == ["on"]


def test_a_practice_whose_name_starts_with_no_keeps_terms_of_its_own(office):
    alfalfa = CropType.objects.get(crop="forage", code="551")
    unspecified = Practice.objects.get(crop="forage", code="997")
    assert describe(alfalfa, unspecified) == "Alfalfa"
    assert describe(alfalfa, Practice(crop="forage", name="No Till")) == "Alfalfa, No Till"
