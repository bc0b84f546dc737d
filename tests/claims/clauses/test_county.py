"""Special Provisions, from the administrator's form to the report."""

from datetime import date

import pytest
from django.urls import reverse

from policies.book.records import load_file
from policies.models import County, CountyTerms
from policies.terms import county_terms
from tests.config.test_api import Api
from tests.office import words
from tests.pages import attempt, filled, refusal, send

SAVOY = {
    "name": "Savoy",
    "question": "Is it Savoy, or Chinese cabbage?",
    "words": "Savoy and Chinese cabbage are not insurable here",
    "effect": "uninsurable",
}


@pytest.fixture
def administer(office):
    """Send one of the administrator's forms for a crop's terms, accepting what it moves."""

    def sending(crop, route, *args, **typed):
        client = office.client(office.administrator)
        address = reverse(route, args=[office.terms(crop).pk, *args])
        response = client.post(address, {**filled(client.get(address), **typed), "accept": "1"})
        assert response.status_code == 302, words(response)
        return client.get(response.url)

    return sending


def lost(farm, crop="cabbage", *lines, cause="Hail", made=30000):
    desk = farm(crop, *lines).on("08-20")
    desk.notice(cause)
    desk.event("harvested", "08-20")
    desk.ticket(made)
    return desk


@pytest.mark.parametrize(("answer", "due"), [("yes", 0), ("no", 50000)])
def test_a_countys_own_condition_is_asked_and_printed(farm, administer, answer, due):
    desk = lost(farm)
    assert SAVOY["question"] in words(administer("cabbage", "condition-new", **SAVOY))
    assert desk.question("county_savoy").amounts == {"yes": 0, "no": 50000}
    desk.answer("county_savoy", answer)
    assert desk.due() == due
    desk.submit()
    assert f"{SAVOY['question']} {answer.title()}" in desk.report()
    assert (SAVOY["words"] in desk.report()) is (answer == "yes")


def test_the_history_of_a_countys_terms_names_each_condition_once(administer):
    administer("cabbage", "condition-new", **SAVOY)
    seeded = {**SAVOY, "name": "Seeded", "question": "Was it direct seeded?"}
    history = words(administer("cabbage", "condition-new", **seeded)).partition(
        "Changed county terms"
    )[2]
    assert history.count(SAVOY["question"]) == 1
    assert history.count(seeded["question"]) == 1


def test_it_can_be_answered_and_changed_on_the_acreage_report(farm, administer):
    administer("cabbage", "condition-new", **SAVOY)
    desk = lost(farm)
    desk.revise(condition_savoy="yes")
    assert desk.due() == 0
    desk.revise(condition_savoy="no")
    assert desk.changes()[-1][2] == "Raised the amount by $50,000.00."


def test_a_condition_that_cannot_move_the_amount_is_not_asked(farm, administer):
    disease = {**SAVOY, "effect": "cause_uninsured", "causes": ["81"]}
    administer("cabbage", "condition-new", **disease)
    assert "county_savoy" not in lost(farm).questions()
    diseased = lost(farm, cause="Plant disease")
    diseased.answer("county_savoy", "yes")
    assert diseased.due() == 0


def test_a_condition_gives_a_map_area_its_own_final_planting_date(farm, administer, office):
    area = {**SAVOY, "name": "area", "effect": "other_terms", "final_planting_date": "2026-05-05"}
    administer("canola", "condition-new", **area)
    desk = lost(farm, "canola", made=50000)
    desk.answer("county_area", "yes")
    assert desk.due() == (95000 - 50000) // 5
    county_terms.copy_forward(CountyTerms.objects.all())
    (copied,) = CountyTerms.objects.get(crop_year=2027).values["conditions"]
    assert copied["detail"] == "final_planting_date = 2027-05-05"


def test_a_condition_that_needs_an_adjustment_points_to_one(farm, administer):
    administer("cabbage", "condition-new", **SAVOY | {"effect": "adjustment"})
    desk = lost(farm)
    desk.answer("county_savoy", "yes")
    assert "unhandled_county_savoy" in desk.questions()
    assert "Make a reasoned adjustment" in words(desk.client.get(desk.url("claim-finish")))


def test_a_written_agreement_can_lift_a_condition_that_says_so(farm, administer):
    administer("cabbage", "condition-new", **SAVOY | {"effect": "unless_agreed"})
    desk = lost(farm)
    desk.answer("county_savoy", "yes")
    address = reverse("agreements-new", args=[desk.unit.policy_id])
    send(desk.client, address, number="W", approved_on="2026-03-01", terms="T", names=["savoy"])
    desk.answer("written_agreement", "yes")
    assert desk.due() == 50000


def test_a_condition_is_kept_through_an_edit_of_the_terms_and_can_be_removed(farm, administer):
    administer("cabbage", "condition-new", **SAVOY)
    desk = lost(farm)
    desk.answer("county_savoy", "yes")
    administer("cabbage", "terms-edit", price="6")
    assert desk.due() == 0
    administer("cabbage", "condition-remove", "savoy")
    assert desk.due() == 60000


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"effect": "cause_uninsured"}, "causes"),
        ({"effect": "other_terms"}, "effect"),
        ({"effect": "other_terms", "final_planting_date": "2031-05-01"}, "__all__"),
        ({"name": "2"}, "name"),
    ],
)
def test_a_condition_with_a_part_missing_is_refused(office, typed, field):
    address = reverse("condition-new", args=[office.terms("cabbage").pk])
    assert field in refusal(office.client(office.administrator), address, **SAVOY | typed)


@pytest.mark.parametrize(
    ("seeded", "stand", "is_insured"), [(2025, 7, False), (2023, 5, True), (2020, 4, False)]
)
def test_a_forage_stand_is_judged_by_its_year(office, administer, seeded, stand, is_insured):
    administer("forage", "terms-edit", adequate_stands="9, 6, 4.5")
    unit = office.unit(
        "forage", {"planted_on": date(seeded, 5, 10), "answers": {"stand": str(stand)}}
    )
    assert (not load_file(unit.policy_id).standing(office.field(unit)).bars) is is_insured


def test_low_ground_has_its_own_stands_and_age_limit(farm, administer):
    administer("forage", "terms-edit", adequate_stands="8, 5.3, 4", oldest_stand="6")
    low = {
        "name": "low",
        "effect": "other_terms",
        "adequate_stands": "12, 8, 5",
        "oldest_stand": "3",
    }
    administer("forage", "condition-new", **SAVOY | low)
    desk = lost(farm, "forage", {"answers": {"stand": "6"}}, made=100)
    assert desk.due() == 20000
    desk.answer("county_low", "yes")
    desk.shows(0, "requires 8 at its age")


def test_an_overage_stand_that_the_county_insures_as_another_type_is_asked_about(farm, administer):
    administer("forage", "terms-edit", oldest_stand="1", overage_type="Grass Alfalfa Mixture")
    assert (
        "Grass Alfalfa Mixture" in lost(farm, "forage", made=100).question("overage").unknown.text
    )


def test_a_county_draws_its_own_line_for_fall_seeding_and_attaches_new_stands_later(
    office, administer
):
    unit = office.unit("forage", {"planted_on": date(2025, 7, 20)})
    assert load_file(unit.policy_id).standing(office.field(unit)).bars
    own = {"fall_seeding_date": "2026-08-01", "new_stand_attachment_date": "2026-05-01"}
    administer("forage", "terms-edit", **own)
    standing = load_file(unit.policy_id).standing(office.field(unit))
    assert (standing.bars, standing.begins.date) == ([], date(2026, 5, 1))


def test_late_planting_steps_are_typed_as_a_table(farm, administer):
    steps = {"0-days": "5", "0-percent": "1%", "1-days": "10", "1-percent": "2"}
    administer("canola", "terms-edit", **{f"late_planting_steps-{k}": v for k, v in steps.items()})
    desk = farm("canola", {"planted_on": date(2026, 6, 10)}, at_75=True).on("08-20")
    desk.notice()
    desk.ticket(50000)
    desk.shows(15500, "1% a day for 5 days, then 2% a day for 5 days")


def test_the_quality_statement_counts_a_sale_and_moves_the_claims_deadline(
    farm, administer, office
):
    chart = [{"deficiency": "kernel_damage", "low": "20.01", "high": "25", "discount": "0.6"}]
    office.terms("canola", quality_table=chart)
    administer(
        "canola", "terms-edit", off_chart_discount="0.5", days_to_sell="60", further_days="30"
    )
    desk = lost(farm, "canola", made=30000)
    assert desk.deadline("claim")[0] == "10-19"
    grading = {
        "sample_grade": "on",
        "kernel_damage": "30",
        "disposal": "unsold",
        "grader": "federal",
    }
    grading |= {"net_price": "0.05", "local_market_price": "0.2", "sampled_by": "insurer"}
    desk.ticket(10000, **{f"grading__{name}": value for name, value in grading.items()})
    desk.shows(13000, "Special Provisions, quality B")
    assert desk.deadline("claim")[0] == "01-13"  # October 15, and 60 and 30 days


def test_a_statement_with_its_days_missing_is_refused(office):
    address = reverse("terms-edit", args=[office.terms("canola").pk])
    page = attempt(office.client(office.administrator), address, off_chart_discount="0.5")
    assert set(page.context["form"].errors) == {"days_to_sell", "further_days"}


@pytest.fixture
def statement(office):
    chart = [{"deficiency": "kernel_damage", "low": "20.01", "high": "25", "discount": "0.6"}]
    office.terms(
        "canola", quality_table=chart, off_chart_discount="0.5", days_to_sell=60, further_days=30
    )


def graded(desk, **found):
    usual = {"sample_grade": "on", "kernel_damage": "30", "disposal": "unsold", "grader": "federal"}
    usual |= {"net_price": "0.05", "local_market_price": "0.2", "sampled_by": "insurer"}
    desk.ticket(10000, **{f"grading__{name}": v for name, v in {**usual, **found}.items()})


@pytest.mark.parametrize("found", [{"sampled_by": "other"}, {"grader": "other"}])
def test_seed_that_does_not_qualify_does_not_move_the_claims_deadline(farm, statement, found):
    desk = lost(farm, "canola", made=30000)
    graded(desk, **found)
    assert desk.due() == 12000  # the lot is not adjusted
    assert desk.deadline("claim")[0] == "10-19"


def test_a_reduction_in_value_is_never_added_to_another_discount(farm, statement):
    desk = lost(farm, "canola", made=30000)
    graded(desk, disposal="sold", disposed_on="2026-08-20", discounts_elsewhere="0.1")
    assert desk.due() == 13500


@pytest.mark.parametrize("through", ["form", "API"])
def test_a_countys_usual_figure_overrules_its_states(farm, office, administer, through):
    row = office.terms("canola")
    state_wide = CountyTerms.objects.get(pk=row.pk)
    state_wide.pk = None
    state_wide.values = {"late_planting_rate": "0.02"}
    state_wide.county, _ = County.objects.get_or_create(
        state="ND", code=county_terms.ALL_COUNTIES, defaults={"name": "All counties"}
    )
    state_wide.save()
    desk = farm("canola", {"planted_on": date(2026, 6, 10)}).on("08-20")
    desk.notice()
    desk.ticket(50000)
    assert desk.due() == (80000 - 50000) // 5
    if through == "form":
        administer("canola", "terms-edit", late_planting_rate="0.01")
    else:
        values = {"values": {"late_planting_rate": "0.01"}}
        Api(office.administrator).patch(f"county-terms/{row.pk}", values)
    assert desk.due() == (90000 - 50000) // 5
