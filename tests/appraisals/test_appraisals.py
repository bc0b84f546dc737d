from decimal import Decimal

import pytest
from django.urls import reverse

from appraisals.models import Appraisal
from policies.models import Office
from tests.office import pdf_words, words
from tests.pages import filled, refusal, send


def form_of(unit):
    return reverse("appraisal-new", args=[unit.pk])


@pytest.fixture
def adjuster(office):
    return office.client(office.adjuster)


@pytest.fixture
def unit(office):
    return office.unit("cabbage", {"acres": 10})


# Ten acres each, insured for a tenth of the amounts in tests/office.py.
@pytest.mark.parametrize(
    ("crop", "typed", "per_acre", "due"),
    [
        (
            "cabbage",
            {"method": "heads", "samples": "18 20 22", "input_head_weight": "3.5"},
            "70",
            "16500",
        ),
        ("cabbage", {"method": "weight", "samples": "95, 100, 108"}, "101", "14950"),
        (
            "cabbage",
            {"method": "stand", "samples": "30 40 50", "input_original": "160"},
            "200",
            "10000",
        ),
        (
            "sweet_corn",
            {"method": "ears", "samples": "44 48 52", "input_ears": "48"},
            "100",
            "8000",
        ),
        (
            "sweet_corn",
            {"method": "weight", "samples": "20 21 22", "input_pounds": "42"},
            "50",
            "10000",
        ),
        # 4 plants x 50 pods x 20 seeds x 0.001 g = 4 g a square foot, x 96.03
        (
            "canola",
            {
                "method": "pods",
                "samples": "3 4 5",
                "input_pods": "50",
                "input_seeds": "20",
                "input_thousand_seeds": "1",
            },
            "384",
            "1232",
        ),
        ("canola", {"method": "seed", "samples": "8 9 10", "input_area": "9"}, "96", "1808"),
        # 13.6 tons at 56.5% moisture are 6.8 tons air-dry
        (
            "forage",
            {"method": "clipping", "samples": "3 4 5", "input_area": "4", "moisture": "56.5"},
            "1.36",
            "2320",
        ),
        (
            "forage",
            {
                "method": "stems",
                "samples": "18 20 22",
                "input_adequate": "40",
                "input_potential": "2",
            },
            "1",
            "2000",
        ),
        (
            "els_cotton",
            {
                "method": "bolls",
                "samples": "11.8 11.9 12",
                "input_row_inches": "40",
                "input_boll_weight": "4.0",
                "input_turnout": "35%",
            },
            "480",
            "1800",
        ),
    ],
)
def test_each_method_feeds_the_settlement(office, adjuster, crop, typed, per_acre, due):
    unit = office.unit(crop, {"acres": 10})
    office.notice(unit)
    send(adjuster, form_of(unit), **typed)
    assert Appraisal.objects.get().per_acre == Decimal(per_acre)
    assert office.due(unit) == Decimal(due)


def test_the_form_suggests_samples_and_row_length_and_previews_the_arithmetic(office, adjuster):
    unit = office.unit("cabbage", {"acres": Decimal("50.1")})
    page = adjuster.get(form_of(unit))
    assert "50.1 acres: 5 samples" in words(page)
    assert "174.2 at 30 inches" in words(page)
    typed = filled(page, method="weight", samples="100 100 400")
    preview = words(adjuster.get(reverse("appraisal-preview", args=[unit.pk]), typed))
    assert "= 200.0 cwt per acre" in preview
    assert "Sample 3 (400) is far from" in preview


def test_too_few_samples_need_a_reason_that_the_reviewer_sees(office, adjuster, unit):
    office.notice(unit)
    Office.objects.update(least_samples=4)
    typed = {"method": "weight", "samples": "90 90 90"}
    assert "call for 4 samples" in refusal(adjuster, form_of(unit), **typed)["why_few_samples"]
    assert not unit.inspections.exists()
    send(adjuster, form_of(unit), why_few_samples="Half is under water.", **typed)
    page = words(adjuster.get(unit.claims.get().get_absolute_url()))
    assert "3 of 4 samples: Half is under water." in page
    assert "samples are the same" in page


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"method": "heads", "samples": "1 2 3"}, "input_head_weight"),
        ({"method": "weight"}, "samples"),
        ({"method": "weight", "samples": "1 two 3"}, "samples"),
        ({"method": "weight", "samples": "100,110,120"}, "samples"),
        ({"method": "weight", "samples": "1 2 3", "acres": "10.1"}, "acres"),
        ({"method": "weight", "samples": "1 2 3", "inspected_on": "2026-08-06"}, "inspected_on"),
        ({"method": "elsewhere", "per_acre": "5"}, "source"),
    ],
)
def test_a_bad_appraisal_is_an_error_beside_its_field(adjuster, unit, typed, field):
    assert list(refusal(adjuster, form_of(unit), **typed)) == [field]


def test_subfields_add_up_and_cannot_exceed_the_field(office, adjuster, unit):
    office.notice(unit)
    office.appraise(unit, 100, subfield="North", acres=4)
    office.appraise(unit, 200, subfield="South")
    assert office.due(unit) == 12000  # (4,000 - 400 - 1,200) cwt x $5
    typed = {"method": "elsewhere", "per_acre": "1", "source": "A guess"}
    assert "0 acres left" in refusal(adjuster, form_of(unit), subfield="East", **typed)["acres"]


def test_an_inspection_determines_acres_and_is_on_the_worksheet_and_the_report(
    office, adjuster, unit
):
    office.notice(unit)
    seen = {
        "growth_stage": "Heading",
        "narrative": "Hail split the heads.",
        "insured_agrees": "false",
    }
    send(
        adjuster,
        reverse("inspection-new", args=[unit.pk]),
        **seen,
        **{f"acres{office.field(unit).pk}": "8"},
    )
    send(adjuster, form_of(unit), method="weight", samples="90 100 110")
    assert (unit.inspections.count(), office.due(unit)) == (1, 12000)  # 8 acres x (400 - 100) x $5
    office.submit(unit)
    for address in (
        reverse("appraisal-worksheet", args=[unit.pk]),
        reverse("report-pdf", args=[unit.claims.get().pk, 1]),
    ):
        pdf = pdf_words(adjuster.get(address).content)
        assert "Hail split the heads. The insured does not agree." in pdf
        assert "90, 100, 110" in pdf


def test_a_wrong_appraisal_is_struck_out_and_replaced(office, adjuster, unit):
    office.notice(unit)
    wrong = office.appraise(unit, 10)
    page = send(
        adjuster, f"{form_of(unit)}?replaces={wrong.pk}", per_acre="100", reason="A zero was lost."
    )
    assert "A zero was lost." in words(page)
    assert (Appraisal.objects.count(), office.due(unit)) == (2, 15000)
