"""What comes after the harvest, or after the settlement, and whether it disturbs the claim."""

import pytest

from appraisals.models import Appraisal
from claims.upkeep.refresh import refresh_policy
from policies.models import FieldEvent
from tests.office import words
from tests.pages import send

pytestmark = pytest.mark.slow


def standing_of(desk, kind="indemnity"):
    refresh_policy(desk.unit.policy_id, "A test")
    claim = desk.claim(kind)
    return claim.estimate, claim.problem


@pytest.fixture
def harvested(farm):
    desk = farm("canola")
    desk.notice(occurred_on="2026-08-05")
    desk.ticket(40000)
    desk.event("harvested", "08-05")
    return desk


@pytest.mark.parametrize("is_settled", [False, True])
def test_tillage_after_the_harvest_needs_no_consent(harvested, is_settled):
    if is_settled:
        harvested.settle()
    harvested.on("08-25").event("other_use", "08-24")
    assert harvested.questions() == []
    assert standing_of(harvested) == (0 if is_settled else 12_000, "")


@pytest.mark.parametrize(
    ("last_cutting", "grazed"), [("A", "09-15"), ("Every", "09-15"), (None, "10-20")]
)
def test_grazing_after_insurance_has_ended_brings_no_floor(farm, last_cutting, grazed):
    desk = farm("forage", {"acres": 50}, {"acres": 50}).on("08-10")
    desk.notice("Drought")
    desk.on("10-25").ticket(100, "Several")
    if last_cutting:
        desk.event("harvested", "08-20", last_cutting)
    desk.event("grazed", grazed)
    assert desk.due() == (300 - 100) * 100
    assert "grazing_notice" not in desk.office.deadlines(desk.unit)


@pytest.mark.parametrize(("answer", "due"), [("yes", 0), ("no", 45_000)])
def test_cotton_tilled_soon_after_harvest_is_asked_about_its_stalks(office, farm, answer, due):
    office.terms("els_cotton", stalks_required=True)
    desk = farm("els_cotton")
    desk.notice()
    desk.on("10-20").ticket(30000)
    desk.event("harvested", "10-10")
    desk.event("torn_out", "10-15")
    desk.answer("stalks", answer)
    assert desk.due() == due


def test_wind_on_the_stubble_leaves_the_settlement_alone(harvested):
    harvested.settle()
    harvested.on("08-20").notice("Wind", occurred_on="2026-08-19")
    assert standing_of(harvested) == (0, "")


def test_an_undated_cause_does_not_fall_into_doubt_as_days_pass(farm):
    desk = farm("canola")
    desk.notice()
    desk.send("causes", percent0="60", code1="Wind")
    desk.ticket(40000)
    desk.settle()
    assert standing_of(desk.on("08-10")) == (0, "")


def test_augusts_dates_are_not_asked_of_mays_replanting(farm):
    desk = farm("canola", at_75=True).on("05-20")
    desk.notice("Freeze", intention="replant")
    desk.appraise(100, inspection="replanting")
    desk.consent("replant")
    desk.on("05-25").event("replanted", "05-25")
    desk.settle("replant")
    desk.on("08-20").event("harvested", "08-10")
    desk.send("season", harvest_completed="2026-08-12")
    assert standing_of(desk, "replant") == (0, "")


def test_no_overpayment_is_shown_on_an_assumption(farm):
    desk = farm("cabbage", at_75=True).on("07-10")
    desk.notice()
    desk.appraise(60, kind="uninsured")
    desk.on("09-01").appraise(30, kind="uninsured", relation="later_look")
    desk.ticket(10000)
    assert desk.settle() == 85_000
    Appraisal.objects.update(relation="")  # as format 1 has them
    desk.unit.claims.update(outcome="")
    estimate, problem = standing_of(desk)
    assert estimate is None
    assert "What is the second?" in problem


def test_an_event_from_the_upgrade_does_not_make_a_paid_claim_late(farm):
    desk = farm("cabbage", at_75=True).on("07-01")
    desk.notice(occurred_on="2026-07-01")
    desk.appraise(200)
    desk.consent("destroy")
    desk.find(second_crop="none")
    desk.on("09-10").event("standing", "07-20")
    desk.settle()
    desk.unit.claims.update(outcome="")
    FieldEvent.objects.update(kind="torn_out", on="2026-07-02")
    assert standing_of(desk) == (0, "")
    assert desk.deadline("claim") == ("08-31", "Met")


class TestNoLossSoFar:
    @pytest.fixture
    def desk(self, farm):
        desk = farm("canola").on("07-01")
        desk.notice(occurred_on="2026-07-01")
        desk.appraise(1200, inspection="preliminary")
        assert desk.settle() == 0
        desk.on("08-05").event("harvested", "08-03")
        return desk

    def test_the_claim_deadline_stays_live(self, desk):
        assert desk.deadline("claim") == ("10-02", "Open")
        assert "Signed claim" in words(desk.on("09-28").client.get("/"))

    def test_until_the_adjuster_says_that_there_was_no_loss(self, desk):
        send(desk.client, desk.url("claim-stop-waiting"), reason="A full crop.")
        assert desk.deadline("claim") == ("10-02", "Met")


class TestCombinedUnits:
    @pytest.fixture
    def units(self, farm):
        lead = farm("cabbage", structure="optional")
        return lead, farm("cabbage", policy=lead.unit.policy, structure="optional")

    def test_a_notice_given_while_combined_has_a_claim_once_they_are_parted(self, units):
        lead, other = units
        other.on("07-01").notice()
        send(other.client, other.url("claim-withdraw"), reason="It recovered.")
        lead.on("08-05").send("combine", units=[other.unit.pk])
        other.on("08-06").notice("Wind")
        lead.on("08-07").send("combine", units=[])
        assert other.claim().is_being_worked
        assert other.deadline("claim")[1] == "Open"

    def test_a_live_claim_reopens_the_one_with_no_loss_so_far_that_takes_it_in(self, units):
        lead, other = units
        lead.notice()
        lead.appraise(500, inspection="preliminary")
        lead.settle()
        other.notice("Wind")
        lead.send("combine", units=[other.unit.pk])
        assert lead.claim().is_being_worked
        other.appraise(500, inspection="preliminary")
        assert lead.settle() == 0
        assert lead.claim().is_no_loss_so_far

    def test_each_units_own_storm_is_kept(self, units):
        lead, other = units
        lead.notice(occurred_on="2026-08-04")
        other.notice(occurred_on="2026-07-30")
        other.event("harvested", "08-01")
        lead.ticket(30000)
        other.ticket(30000)
        lead.send("combine", units=[other.unit.pk])
        assert lead.settle() == 20_000 * 5
        causes = lead.claim().settlements.get().case["causes"]
        assert [cause["date"] for cause in causes] == ["2026-08-04", "2026-07-30"]


def test_a_released_crop_that_is_harvested_after_payment_is_asked_about_first(farm):
    desk = farm("cabbage", at_75=True).on("07-10")
    desk.notice()
    desk.appraise(100)
    desk.consent("other_use")
    desk.find(second_crop="none")
    assert desk.settle() == 100_000
    desk.on("09-05").ticket(20000, dated="2026-09-04")
    assert standing_of(desk)[0] is None
    desk.answer("harvested_later", "after_period")
    assert standing_of(desk) == (-50_000, "")
