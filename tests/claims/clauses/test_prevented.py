"""Prevented planting through the pages. An acre of the office's canola is paid $120."""

from datetime import date

import pytest
from django.urls import reverse

from policies.models import AcreageRevision
from tests.office import words
from tests.pages import refusal, rows, send

KIND = {"kind": "prevented"}
PREVENTED = {"prevented": True}


@pytest.fixture
def wet(farm, office):
    """With a timely notice of rain, and no second crop."""

    def make(*lines, policy=None, cause="Excess moisture", began="2026-05-01", **elected):
        elected.setdefault("elections", {"eligible_acres": "1000"})
        desk = farm(
            "canola", *lines or [PREVENTED], policy=policy or office.policy("canola", **elected)
        )
        desk.on("06-01").notice(cause, **KIND, occurred_on=began)
        for line in desk.unit.lines.filter(prevented=True):
            desk.find(line.field, second_crop="none")
        return desk

    return make


def of_field(desk, field="A", **typed):
    line = desk.office.field(desk.unit, field).pk
    return {f"line{line}-{name}": value for name, value in typed.items()}


def falling(page):
    return [step["acres"] for step in page.context["steps"]]


def test_the_page_takes_the_history_the_bars_and_other_crops_and_shows_what_is_left(wet):
    desk = wet({**PREVENTED, "acres": 180}, {"acres": 350}, elections={})
    assert "eligible for prevented planting are missing" in desk.refused(**KIND)
    page = desk.send(
        "prevented",
        **of_field(desk, bars__unavailable="30", rest="on"),
        **rows("history__years", acres=["300", "420", "380", "350"]),
        history__cropland_before="1,000",
        history__cropland_now="1,200",
        uninsured_acres="50",
        **rows("lenders", {"crop": "Wheat, spring", "acres": "20", "payment_per_acre": "$100"}),
    )
    assert falling(page) == [180, 180, 180, 150, 150, 104, 124]
    assert "$14,480.00" in words(page)
    assert desk.questions(**KIND) == []
    assert desk.settle(**KIND, note="The history came in.") == 12480 + 2000
    report = desk.report(**KIND)
    for printed in ("BP 17(f)(8)", "420 × 1,200 ÷ 1,000", "borrowed from Wheat, spring"):
        assert printed in report


def test_editing_the_policy_or_the_field_keeps_what_the_page_took(wet):
    desk = wet(elections={})
    years = rows("history__years", acres=["80"] * 4)
    desk.send(
        "prevented", **of_field(desk, bars__fallow="30", rest="on"), **years, uninsured_acres="0"
    )
    send(desk.client, reverse("policy-edit", args=[desk.unit.policy_id]), premium_owed="0")
    desk.revise(tract="7")
    assert desk.due(**KIND) == 70 * 120
    assert "bars" not in AcreageRevision.objects.get(change__contains="tract").change


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ({"eligible_acres": "90"}, "Say where the figure comes from"),
        (rows("history__years", acres=["80"]), "Give these acres, or 0"),
        (
            rows("history__years", acres=["80"]) | {"uninsured_acres": "0"},
            "Give either the history",
        ),
        (rows("lenders", {"crop": "Wheat", "acres": "20"}), "lacks “Its payment"),
    ],
)
def test_the_page_refuses_what_is_incomplete(wet, typed, said):
    desk = wet()
    assert said in " ".join(refusal(desk.client, desk.unit_url("prevented"), **typed).values())


def test_bars_cannot_take_more_than_the_field_has(wet):
    desk = wet()
    typed = of_field(desk, bars__fallow="60", bars__no_inputs="41")
    (error,) = refusal(desk.client, desk.unit_url("prevented"), **typed).values()
    assert "more than the field's 100 acres" in error


def test_a_bar_left_blank_stops_the_claim_until_it_is_answered(wet):
    desk = wet()
    desk.send("prevented", **of_field(desk, bars__unavailable="30"))
    assert desk.questions(**KIND) == ["bars"]
    assert len(desk.question("bars", **KIND).unknown.points) == 10
    desk.answer("bars", "none", **KIND)
    assert desk.settle(**KIND) == 8400


def test_the_reviewer_is_told_of_the_bars_that_take_acres_and_not_of_each_zero(wet):
    desk = wet()
    desk.send("prevented", **of_field(desk, bars__fallow="30", rest="on"))
    _, what, effect = desk.changes(**KIND)[-1]
    assert what.endswith("bars, fallow: 30; bars that do not apply: 10")
    assert effect == "Lowered the amount by $3,600.00."


def test_acres_that_fall_short_ask_for_other_crops(wet):
    desk = wet(elections={"eligible_acres": "60"})
    desk.answer("bars", "none", **KIND)
    assert desk.question("lenders", **KIND).reach == [7200, 12000]
    desk.answer("lenders", "none", **KIND)
    assert desk.settle(**KIND) == 7200


def test_another_units_barred_acres_use_none_of_the_eligible_ones(wet):
    first = wet(elections={"eligible_acres": "120"}).on("07-01")
    second = wet(policy=first.unit.policy)
    assert first.due(**KIND) == second.due(**KIND) == 60 * 120
    second.send("prevented", **of_field(second, bars__unavailable="80", rest="on"))
    assert (first.due(**KIND), second.due(**KIND)) == (100 * 120, 20 * 120)


def test_land_that_fails_the_rotation_is_not_paid_for(wet):
    desk = wet({**PREVENTED, "answers": {"rotation_not_met": True}})
    desk.shows(0, "7(a) and BP 17(a)(1)", **KIND)


@pytest.mark.parametrize(
    ("accepted", "due", "is_asked"),
    [(date(2026, 3, 1), 0, True), (date(2025, 3, 1), 12000, False), (None, 12000, True)],
)
def test_a_cause_before_sales_closing_needs_a_continuous_policy(wet, accepted, due, is_asked):
    desk = wet(began="2026-01-10", application_accepted_on=accepted)
    assert desk.due(**KIND) == due
    assert ("continuous" in desk.questions(**KIND)) is is_asked


@pytest.mark.parametrize(("answer", "due"), [("yes", 12000), ("no", 0)])
def test_the_answer_outranks_the_day_of_the_application(wet, answer, due):
    desk = wet(began="2026-01-10", application_accepted_on=date(2026, 3, 1))
    desk.answer("continuous", answer, **KIND)
    assert desk.due(**KIND) == due
    assert {"continuous", "outside_period"}.isdisjoint(desk.questions(**KIND))


def test_a_cause_with_no_date_is_asked_for_one(wet):
    desk = wet(began="")
    desk.answer("cause_date", "day", "2025-02-01", **KIND)
    assert desk.due(**KIND) == 0
    assert "outside_period" in desk.questions(**KIND)


def test_drought_needs_its_proof_which_the_report_prints(wet):
    desk = wet(cause="Drought")
    assert desk.question("proof", **KIND).amounts == {"none": 0}
    desk.answer("proof", "proved", "the Langdon station's record", **KIND)
    desk.answer("bars", "none", **KIND)
    assert desk.settle(**KIND) == 12000
    assert "the Langdon station's record" in desk.report(**KIND)


def test_a_second_crop_on_part_of_a_prevented_field(wet):
    desk = wet().on("07-10")
    desk.event("second_crop", "07-05", acres="40")
    desk.answer("second_crop", "not_insured", **KIND)
    assert desk.due(**KIND) == 60 * 120 + 40 * 42
    desk.send("prevented", **of_field(desk, bars__fallow="70", rest="on"))
    assert desk.due(**KIND) == 30 * 42


def test_a_second_crop_dated_within_late_planting_is_asked_about(wet):
    desk = wet().on("07-10")
    desk.event("second_crop", "06-25")
    desk.find(second_crop="pending")
    assert desk.question("planted_early", **KIND).amounts["planted_early"] == 0


def test_a_decision_dated_after_late_planting_is_late(farm):
    desk = farm("canola", PREVENTED).on("08-04")
    desk.notice("Excess moisture", **KIND, prevented_decided="2026-08-04T09:00")
    assert desk.deadline("prevented_notice") == ("06-28", "Met late")


@pytest.mark.parametrize("ground", ["", "our_error"])
def test_the_prevented_type_cannot_be_revised(farm, office, ground):
    desk = farm("canola", PREVENTED).on("06-01")
    dearer = office.terms("canola", "288", price="0.3").type.pk
    errors = refusal(desk.client, desk.line_url("line-edit"), type=dearer, ground=ground)
    assert "BP 6(d)(2)(iii)" in errors["type"]


@pytest.mark.parametrize(("ground", "is_allowed"), [("in_time", False), ("our_error", True)])
def test_nor_by_removing_the_field_unless_the_slip_was_ours(farm, office, ground, is_allowed):
    desk = farm("canola", PREVENTED).on("06-01")
    dearer = office.terms("canola", "288", price="0.3")
    send(desk.client, desk.line_url("line-remove"), ground=ground)
    typed = {"field": "A", "acres": "100", "approved_yield": "2000", "prevented": "on"}
    typed |= {"type": dearer.type.pk, "practice": dearer.practice.pk}
    if is_allowed:
        desk.send("line-new", **typed)
        assert office.field(desk.unit).type == dearer.type
    else:
        assert "type" in refusal(desk.client, desk.unit_url("line-new"), **typed)


def test_a_claim_that_a_later_amendment_may_reach_says_so_and_a_buy_up_is_explained(wet):
    desk = wet(elections={"eligible_acres": "100", "prevented_buy_up": "0.05"})
    desk.answer("bars", "none", **KIND)
    assert "A later amendment may apply" in words(desk.review_page(**KIND))
    desk.submit(**KIND)
    assert "90 FR 54523" in desk.checks("Explain", **KIND)
    assert not desk.is_approvable(**KIND)
    assert "A later amendment may apply" in desk.report(**KIND)


def test_a_claim_whose_contract_changed_before_the_amendment_does_not(farm):
    desk = farm("forage").on("06-01")
    desk.notice()
    assert "later amendment" not in words(desk.review_page())


@pytest.mark.parametrize(("cause", "asked"), [("Excess moisture", "bars"), ("Drought", "proof")])
def test_fields_that_could_each_fill_the_eligible_acres_are_still_asked_about(wet, cause, asked):
    desk = wet(PREVENTED, PREVENTED, cause=cause, elections={"eligible_acres": "100"})
    assert asked in desk.questions(**KIND)


def test_barred_acres_use_none_of_the_double_cropping_records(wet):
    years = [{"crop_year": y, "acres": "100", "double_cropped": "70"} for y in (2024, 2025)]
    records = dict.fromkeys(("recognized", "customary", "both_insurable"), "yes") | {"years": years}
    desk = wet(elections={"eligible_acres": "1000", "double_cropping": records})
    desk.find(second_crop="double_cropped")
    desk.send("prevented", **of_field(desk, bars__unavailable="30", rest="on"))
    assert desk.due(**KIND) == 70 * 120
