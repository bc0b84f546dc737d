"""Ways of moving the money that lie to one side of the claim's own records."""

from datetime import date

import pytest
from django.urls import reverse

from policies.book import underwriting
from policies.models import Unit
from tests.desk import Desk
from tests.office import words
from tests.pages import refusal, send

WHY = {"clause": "BP 9(a)", "reason": "It is native sod.", "evidence": "FSA's map"}
NOT_YOURS = "another supervisor must decide"
DAY = 86400


@pytest.fixture
def empty_unit(office, clock):
    def make(**elected):
        policy = office.policy("canola", **elected)
        unit = underwriting.save_unit(Unit(policy=policy, number="1", adjuster=office.adjuster))
        row = office.terms("canola")
        field = {"field": "A", "acres": "100", "approved_yield": "2000"}
        return Desk(office, unit, clock), {
            **field,
            "type": row.type_id,
            "practice": row.practice_id,
        }

    return make


def test_a_notices_cause_changed_to_an_insured_one(farm):
    desk = farm("canola")
    desk.notice("Act of a person")
    desk.ticket(40000)
    form = reverse("notice-edit", args=[desk.unit.notices.get().filing])
    send(desk.supervisor, form, cause="Hail")
    ((_, what, effect),) = desk.changes()
    assert what.endswith("→ Hail 100%")
    assert effect == "Raised the amount by $12,000.00."
    desk.submit()
    assert NOT_YOURS in desk.not_approved(note="It was hail.")


def test_a_commingled_load_struck_out_on_another_unit(hailed, farm):
    other = farm("canola", policy=hailed.unit.policy)
    other.ticket(20000, commingled_with=[hailed.unit.pk])
    form = reverse("production-strike", args=[other.unit.pk, other.unit.production.get().pk])
    send(other.supervisor, form, reason="Not theirs")
    hailed.submit()
    assert NOT_YOURS in hailed.not_approved(note="Fine")


def test_the_denial_of_another_unit_overturned(hailed, farm):
    late = farm("canola", policy=hailed.unit.policy, acreage_reported_on=date(2026, 8, 5))
    for answer in ("False", "True"):
        send(late.supervisor, late.unit_url("late-report"), is_accepted=[answer], reason="Why")
    hailed.submit()
    assert NOT_YOURS in hailed.not_approved(note="Fine")


def test_a_change_after_the_price_fell_and_before_the_notice(farm, office):
    desk = farm("canola", plan="RP")
    desk.ticket(160000)
    office.terms("canola", harvest_price="0.10", harvest_price_released="2026-08-05")
    desk.on("08-07").revise(client=desk.supervisor, approved_yield="3000", ground="no_loss")
    desk.on("08-08")
    office.notice(desk.unit, "revenue")
    assert desk.changes()[-1][2] == "Raised the amount by $10,000.00."


def test_a_change_after_the_final_planting_date_and_before_the_notice(farm, office, clock):
    clock.shift(-80 * DAY)
    policy = office.policy("canola", elections={"eligible_acres": "500"})
    desk = farm("canola", {"prevented": True}, policy=policy, acreage_reported_on=None).on("06-01")
    form = reverse("policy-edit", args=[policy.pk])
    send(desk.supervisor, form, coverage_level="75%", corrects_an_error="on")
    desk.on("06-02")
    form = reverse("notice-new", args=[policy.pk])
    send(desk.client, form, kind="prevented", method="writing", cause="Excess")
    desk.find(second_crop="none")
    assert desk.changes("prevented")[0][2] == "Raised the amount by $6,000.00."


def test_to_date_a_cause_later_hides_no_change(farm):
    desk = farm("canola").on("08-07")
    desk.revise(client=desk.supervisor, approved_yield="2400", ground="no_loss")
    desk.on("08-09").notice()
    desk.ticket(40000)
    for day in ("2026-08-06", "2026-08-09"):
        desk.send("causes", occurred_on0=day)
    desk.submit()
    assert NOT_YOURS in desk.not_approved(note="Fine")


def test_a_false_ground_is_taken_back_only_by_going_all_the_way(farm):
    desk = farm("canola").on("08-07")
    for claimed in ("2400", "2600"):
        desk.revise(approved_yield=claimed, ground="no_loss")
    desk.on("08-08").notice(discovered_on="2026-08-06")
    desk.ticket(40000)
    desk.revise(approved_yield="2400", ground="taken_back")
    desk.submit()
    assert "Take the revision back" in desk.not_approved(note="Fine")


@pytest.mark.parametrize(
    ("route", "typed", "said"),
    [
        ("line-edit", {"ground": "transposed", "approved_yield": "3700"}, "other digits"),
        ("line-edit", {"ground": "taken_back", "approved_yield": "3700"}, "never had those"),
        ("line-remove", {"ground": "taken_back"}, "no earlier revision"),
        ("line-remove", {"ground": "measured"}, "neither adds nor removes"),
    ],
)
def test_grounds_that_the_file_does_not_bear_out(farm, route, typed, said):
    desk = farm("canola", {}, {})
    desk.notice()
    assert said in refusal(desk.client, desk.line_url(route), **typed)["ground"]


def test_figures_that_changed_places_are_put_back_one_field_at_a_time(farm):
    desk = farm("canola", {"acres": 100}, {"acres": 175})
    desk.notice()
    desk.revise("A", acres="175", ground="transposed")
    desk.revise("B", acres="100", ground="transposed")
    assert [line.acres for line in desk.unit.lines.order_by("pk")] == [175, 100]


@pytest.mark.parametrize(
    ("acres", "effect"), [("150", "Raised the amount by $10,000.00."), ("80", "Moved nothing.")]
)
def test_acres_revised_on_a_field_that_is_then_appraised(farm, acres, effect):
    """Unrevised, the appraised acres would count, and the lower acres be guaranteed."""
    desk = farm("canola")
    desk.notice()
    desk.revise(acres=acres, ground="our_error")
    desk.appraise(400)
    assert desk.changes()[0][2] == effect


# Ordinary claims


def test_an_acreage_report_that_follows_the_notice_in_time_needs_no_note(empty_unit, office, clock):
    clock.shift(-80 * DAY)
    desk, field = empty_unit(elections={"eligible_acres": "500"})
    desk.on("06-02")
    office.notice(desk.unit, "prevented", causes={"31": 100}, occurred_on=date(2026, 5, 1))
    desk.on("07-01").send("line-new", prevented="on", **field)
    desk.find(second_crop="none")
    desk.answer("bars", "none", kind="prevented")
    assert desk.settle("prevented") == 12_000


def test_mays_signature_is_nothing_to_augusts_claim(farm):
    desk = farm("canola", at_75=True).on("05-20")
    desk.notice("Freeze", intention="replant")
    desk.appraise(100, inspection="replanting")
    desk.consent("replant")
    desk.on("05-25").event("replanted", "05-25")
    send(desk.client, desk.unit_url("sign"), on_paper="on")
    desk.settle("replant")
    desk.on("08-05").notice()
    desk.ticket(40000)
    assert desk.settle() == 22_000


def test_a_unit_that_was_never_reported_and_is_accepted_pays_as_determined(empty_unit):
    desk, field = empty_unit()
    found = {"planted_on": "2026-05-10", "whose": ["insured"], "reason": "FSA's map"}
    desk.send("line-unreported", **field, **found)
    desk.notice()
    desk.ticket(40000)
    desk.answer("late_report", "accept", "FSA agrees", client=desk.supervisor)
    assert desk.due() == 12_000


def test_loads_pooled_with_a_field_that_is_not_insured_are_pointed_out(farm):
    desk = farm("canola", {}, {})
    desk.notice()
    desk.ticket(80000, "Several")
    desk.send("adjustment-new", kind=["uninsurable"], line="B", **WHY)
    assert "Field B is not insured, but the loads" in desk.checks("Explain")


def test_acres_come_off_a_divided_field_as_a_whole(farm):
    desk = farm("canola")
    desk.notice()
    send(desk.client, desk.line_url("part-new"), name="north", acres="80")
    desk.ticket(40000, "A:")
    desk.send("adjustment-new", kind=["acres"], way="off", acres="30", line="A:", **WHY)
    assert desk.due() == 6000


def test_an_adjustment_that_was_struck_out_is_shown_with_the_reason(hailed):
    hailed.send("adjustment-new", kind=["amount"], way="off", amount="5000", **WHY)
    hailed.send("adjustment-strike", hailed.unit.adjustments.get().pk, reason="It was tame hay.")
    hailed.submit()
    assert "It was tame hay." in words(hailed.review_page())
    assert "It was tame hay." in hailed.report()
