"""A blank that can move money is asked. One that cannot is not."""

from datetime import date

import pytest
from django.urls import reverse

from policies.book import underwriting
from policies.models import ProcessorContract, WrittenAgreement
from tests.office import words
from tests.pages import attempt, filled, questioned, refusal, send

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("crop", "quantity", "sale"),
    [
        ("cabbage", 10000, {}),
        ("canola", 40000, {}),
        ("forage", 100, {}),
        ("els_cotton", 20000, {}),
        ("sweet_corn", 8000, {"gross_price": "9"}),
    ],
)
def test_a_plain_claim_is_asked_nothing_and_is_submitted_from_its_finish_page(
    office, farm, crop, quantity, sale
):
    office.terms("sweet_corn", allowable_cost="3")
    desk = farm(crop)
    desk.notice()
    desk.ticket(quantity, **sale)
    assert desk.questions() == []
    page = desk.client.get(desk.url("claim-finish"))
    assert f'action="{desk.url("claim-submit")}"' in page.text
    assert "Amount due" in words(page)
    desk.submit()
    assert desk.is_approvable()


@pytest.mark.parametrize(("planted", "due"), [("2026-05-10", 12_000), ("2026-06-10", 10_000)])
def test_the_planting_date(farm, planted, due):
    desk = farm("canola", {"planted_on": None})
    desk.notice()
    desk.ticket(40000)
    assert "When was field A planted?" in desk.refused()
    desk.answer("planted", "day", planted)
    assert desk.settle() == due  # ten days late takes 10% off 100,000 lb
    assert desk.unit.revisions.get().ground == "answered"


def test_a_planting_date_is_not_asked_where_nothing_is_due_either_way(farm):
    desk = farm("canola", {"planted_on": None})
    desk.notice()
    desk.ticket(120000)
    assert desk.questions() == []


def test_blanks_that_matter_only_together_are_asked(farm):
    desk = farm("canola", {"planted_on": None}, {"planted_on": None}, {})
    desk.notice()
    for field, pounds in {"A": 170000, "B": 170000, "C": 40000}.items():
        desk.ticket(pounds, field)
    # Either surplus of 70,000 lb covers C's 60,000. With both fields left out, $12,000 is due.
    assert desk.questions() == ["planted", "planted"]


@pytest.mark.parametrize(
    ("seeded", "stand", "due"),
    [("2024-05-10", "9", 20_000), ("2024-05-10", "4", 0), ("2019-05-10", "9", 0)],
)
def test_forages_seeding_date_and_stand(office, farm, seeded, stand, due):
    office.terms("forage", adequate_stand="6", oldest_stand=5)
    desk = farm("forage", {"planted_on": None})
    desk.notice()
    desk.ticket(100)
    assert desk.questions() == ["stand", "planted"]
    both = {
        f"{desk.question('stand').key}-typed": stand,
        f"{desk.question('planted').key}-typed": seeded,
    }
    send(desk.client, desk.url("claim-finish"), **both)
    assert (desk.questions(), desk.due()) == ([], due)


@pytest.mark.parametrize("first", [{"cutting": "1"}, {"dated": "2026-06-08"}])
def test_one_cutting_in_june_is_not_the_year(farm, first):
    desk = farm("forage").on("06-10")
    desk.notice("Drought")
    desk.ticket(50, **first)
    assert "Is cutting over for the year on field A?" in desk.refused()
    desk.answer("end", "harvested", "2026-06-09")
    assert desk.settle() == 25_000


def flooded_sweet_corn(office, farm):
    office.terms("sweet_corn", allowable_cost="0")
    desk = farm("sweet_corn", {"acres": 50}, {"acres": 50}).on("05-20")
    desk.notice("Flood", occurred_on="2026-05-20")
    return desk.on("07-15")


def test_sweet_corns_stage_when_its_sales_are_pooled(office, farm):
    desk = flooded_sweet_corn(office, farm)
    desk.ticket(10000, "Several", gross_price="6")
    assert desk.questions() == ["stage", "stage"]
    assert desk.question("stage").amounts == {"1": 39_000, "final": 60_000}
    desk.send("causes", lines0=[office.field(desk.unit).pk])
    desk.answer("stage", "1")
    assert desk.settle() == 39_000


def test_sweet_corns_stage_when_it_was_damaged_young_and_still_harvested(office, farm):
    desk = flooded_sweet_corn(office, farm)
    desk.ticket(1000, gross_price="6")
    desk.appraise(0, "B")
    assert desk.questions() == ["stage", "stage"]
    assert desk.question("stage", field="A").unknown.suggested == "final"


def test_sweet_corns_allowable_cost(office, farm):
    desk = farm("sweet_corn")
    desk.notice()
    desk.ticket(10000, gross_price="10")
    assert "An administrator enters it in the county terms" in desk.refused()
    administrator = office.client(office.administrator)
    assert "Allowable cost" in words(administrator.get(reverse("terms-missing")))
    terms = reverse("terms-edit", args=[office.terms("sweet_corn").pk])
    for cost, due in (("0", 20_000), ("4.15", 61_500)):  # $120,000 - 10,000 x ($10 - cost)
        page = attempt(administrator, terms, allowable_cost=cost)
        if page.status_code == 200:  # it shows which claims would move
            administrator.post(terms, filled(page, accept="1"))
        assert (desk.questions(), desk.due()) == ([], due)


def test_no_allowable_cost_is_asked_where_the_minimum_value_counts_anyway(farm):
    desk = farm("sweet_corn")
    desk.notice()
    desk.ticket(10000, gross_price="3.50")
    assert desk.questions() == []


@pytest.mark.parametrize(("stand", "due"), [("adequate", 12_000), ("inadequate", 0)])
def test_the_result_of_canolas_stand_inspection(farm, stand, due):
    answers = {"coverage_requested_on": "2026-03-01", "stand_inspected_on": "2026-04-20"}
    desk = farm("canola", {"planted_on": date(2025, 9, 10), "answers": answers})
    desk.notice()
    desk.ticket(40000)
    assert desk.questions() == ["spring_stand"]
    desk.answer("spring_stand", stand)
    assert (desk.questions(), desk.due()) == ([], due)


def test_a_blank_request_for_coverage_is_not_a_no(farm):
    desk = farm("canola", {"planted_on": date(2025, 9, 10)})
    desk.notice()
    desk.ticket(40000)
    desk.answer("coverage_requested", "day", "2026-03-01")
    desk.answer("spring_stand", "not_inspected")
    assert desk.settle(note="I have seen the request.") == 12_000


def test_the_other_units_production_under_a_contract(office, farm):
    kraut = {"row": office.terms("cabbage", "993", price="2"), "approved_yield": 500, "acres": 30}
    desk = farm("cabbage", kraut)
    other = farm("cabbage", kraut, policy=desk.unit.policy)
    day = date(2026, 3, 1)
    contract = ProcessorContract(
        policy=desk.unit.policy,
        processor="P",
        production=30000,
        price=2,
        signed_on=day,
        received_on=day,
    )
    underwriting.save_paper(contract, copy=None)
    desk.notice()
    desk.ticket(5000)
    assert "Is all that came from field A of unit 2 on file?" in desk.refused()
    questioned(other.client, other.unit_url("production-new"), quantity="25000")
    assert (desk.questions(), desk.due()) == ([], 0)


def test_consent_to_replant_asks_whether_it_was_replanted(farm):
    desk = farm("canola").on("05-20")
    desk.notice("Freeze")
    desk.appraise(100, inspection="replanting")
    desk.consent("replant")
    desk.appraise(100)
    desk.answer("replanted", "no")
    desk.shows("0", "practical to replant and was not")


def test_production_pooled_beside_a_floor_is_questioned(farm):
    desk = farm("canola", {}, {})
    desk.notice()
    desk.find(floor="uninsured_cause")
    desk.ticket(60000, "Several")
    assert desk.questions() == ["pooled"]


def test_an_answer_can_be_taken_back_and_is_asked_again_when_its_facts_change(farm):
    desk = farm("canola")
    desk.notice("Drought")
    desk.appraise(100)
    desk.event("abandoned", "08-01")
    assert "Questions answered" in words(desk.answer("no_consent", "confirmed"))
    assert desk.questions() == []
    address = reverse("answer-take-back", args=[desk.claim().pk, desk.unit.answers.get().pk])
    send(desk.client, address)
    desk.answer("no_consent", "confirmed")
    desk.event("abandoned", "08-02")
    assert desk.questions() == ["no_consent"]


def test_a_suggestion_is_never_saved_unless_it_is_chosen(farm):
    desk = farm("canola")
    desk.notice()
    desk.ticket(40000, dated="2026-08-05")
    assert "Choose an answer" in refusal(desk.client, desk.url("claim-finish"))["__all__"]
    desk.answer("end", "harvested")
    assert desk.unit.field_events.get().on == date(2026, 8, 5)


@pytest.mark.parametrize(("answer", "due"), [("yes", 4_000), ("no", 0)])
def test_a_field_planted_too_late_is_asked_whether_it_was_prevented(farm, answer, due):
    desk = farm("canola", {"planted_on": date(2026, 7, 1)})
    desk.notice()
    desk.ticket(40000)
    desk.answer("planting_was_prevented", answer)
    assert (desk.questions(), desk.due()) == ([], due)  # (100,000 x 60% - 40,000) lb x $0.20


def test_a_barred_field_is_asked_whether_the_written_agreement_covers_it(farm):
    desk = farm("canola", {"answers": {"in_sod": True}})
    desk.notice()
    desk.ticket(40000)
    assert desk.questions() == []
    day = date(2026, 3, 1)
    agreement = WrittenAgreement(policy=desk.unit.policy, number="1", terms="Sod", approved_on=day)
    underwriting.save_paper(agreement, copy=None)
    desk.answer("written_agreement", "yes")
    assert desk.settle(note="I have seen the agreement.") == 12_000


def test_skip_row_cotton_is_asked_its_factor(office, farm):
    dry = office.terms("els_cotton", practice_code="003")
    desk = farm("els_cotton", {"row": dry, "answers": {"part_in_rows": "0.5"}})
    desk.notice()
    desk.ticket(9000)
    desk.answer("skip_row_factor", "number", "1.3")
    # (50 acres x 780 lb - 9,000) x $1.50
    assert desk.settle(note="The factor is FSA's.") == 45_000


@pytest.mark.parametrize(("answer", "due"), [("none", 12_000), ("not_insured", 4_200)])
def test_prevented_acreage_is_asked_about_a_second_crop(office, farm, answer, due):
    policy = office.policy("canola", elections={"eligible_acres": "100"})
    desk = farm("canola", {"prevented": True}, policy=policy).on("06-01")
    desk.notice("Excess moisture", kind="prevented", occurred_on="2026-05-01")
    desk.answer("bars", "none", kind="prevented")
    desk.answer("second_crop", answer, kind="prevented")
    assert desk.settle("prevented") == due  # 100 acres x $120, and 35% of that


def test_a_field_was_not_planted_after_its_harvest(farm):
    desk = farm("canola", {"planted_on": None})
    desk.notice()
    desk.ticket(40000)
    desk.event("harvested", "08-01")
    key = desk.question("planted").key
    said = refusal(
        desk.client, desk.url("claim-finish"), **{key: "day", f"{key}-typed": "2026-08-04"}
    )
    assert "after “Harvest finished”" in " ".join(said.values())
