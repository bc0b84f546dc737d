"""The right unit (CAT 3, BP 34). The office's canola is guaranteed 100,000 lb a field."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from claims.upkeep import cat_units
from claims.upkeep.refresh import current_dossier, refresh_changed, refresh_policy
from policies.book import underwriting
from policies.models import Unit, WrittenAgreement
from tests.office import words
from tests.pages import refusal, send

HALF = {"share": Decimal("0.5")}


def groups(policy):
    file = current_dossier(policy.pk).files[policy.pk]
    return [
        [e.number for e in file.settled_together(unit)]
        for unit in file.units
        if not unit.combined_with_id
    ]


@pytest.fixture
def cat(office):
    return office.policy("canola", catastrophic=True)


def test_two_cat_units_at_a_full_share_are_one(farm, cat):
    lost = farm("canola", policy=cat).on("08-20")
    sound = farm("canola", policy=cat)
    lost.notice()
    lost.appraise(0)
    assert "Field A of unit 2 has no production" in lost.refused()
    sound.on("08-20").ticket(200000)
    lost.shows(0, "CAT 3", "Units 1, 2 are one unit under CAT")


def test_own_land_three_share_leases_and_two_cash_leases_make_four_units(office, cat):
    for _ in range(3):
        office.unit("canola", policy=cat)
    for landlord in ("Aas", "Berg", "Carlson"):
        office.unit("canola", HALF, policy=cat, landlord=landlord)
    assert groups(cat) == [["1", "2", "3"], ["4"], ["5"], ["6"]]


def test_leased_units_with_no_landlord_named_are_asked_about(farm, cat):
    first = farm("canola", HALF, policy=cat).on("08-20")
    second = farm("canola", HALF, policy=cat)
    first.notice()
    first.ticket(20000)
    assert "landlord" in first.questions()
    for desk, name in ((first, "Berg Farms"), (second.on("08-20"), "BERG farms.")):
        desk.send("unit-edit", landlord=name)
    assert groups(cat) == [["1", "2"]]
    second.send("unit-edit", landlord="Aas")
    assert groups(cat) == [["1"], ["2"]]
    assert "landlord" not in first.questions()


def test_nobody_is_the_author_of_what_cat_combines(office, cat):
    office.unit("canola", policy=cat)
    second = office.unit("canola", policy=cat)
    office.client(office.supervisor).get(second.get_absolute_url())
    change = Unit.pgh_event_model.objects.get(pgh_obj=second, combined_because="cat")
    assert "user" not in change.pgh_context


def test_under_cat_the_twenty_acres_are_of_the_whole_unit(farm, office):
    cat = office.policy("canola", catastrophic=True, elections={"eligible_acres": "1000"})
    desk = farm("canola", {"prevented": True, "acres": 10}, policy=cat).on("06-01")
    desk.notice("Excess moisture", kind="prevented")
    assert desk.due("prevented") == 10 * 66
    office.unit("canola", policy=cat, acreage_reported_on=None)
    assert desk.due("prevented") == 0


def test_under_cat_planting_periods_share_a_unit(office):
    spring = office.terms("cabbage", practice_code="046")
    cat = office.unit(policy=office.policy("cabbage", catastrophic=True))
    assert office.line(cat, spring, field="B").pk
    with pytest.raises(ValidationError, match="Each planting period"):
        office.line(office.unit(), spring, field="B")


def agree(policy, **fields):
    paper = WrittenAgreement(
        policy=policy, number="W", terms="T", approved_on=date(2026, 3, 1), **fields
    )
    underwriting.save_paper(paper, copy=None)


def interplanted(farm, policy):
    answers = {"interplanted": True, "written_agreement": True}
    desk = farm("canola", {"answers": answers}, policy=policy).on("08-20")
    desk.notice()
    desk.appraise(0)
    return desk


def test_under_cat_a_written_agreement_lifts_nothing(farm, cat):
    agree(cat, lifts={"interplanted": True})
    desk = interplanted(farm, cat)
    assert desk.due() == 0
    assert "CAT 11(a)" in words(desk.client.get(cat.get_absolute_url()))


@pytest.mark.parametrize(("named", "due"), [("interplanted", 20000), ("in_sod", 0)])
def test_an_agreement_lifts_only_the_bars_that_it_names(farm, office, named, due):
    desk = interplanted(farm, office.policy("canola"))
    address = reverse("agreements-new", args=[desk.unit.policy_id])
    send(desk.client, address, number="W", approved_on="2026-03-01", terms="T", names=[named])
    assert desk.due() == due
    assert "agreement_names" not in desk.questions()


@pytest.mark.parametrize(("answer", "due"), [("yes", 20000), ("no", 0)])
def test_an_agreement_that_does_not_say_is_asked_about_once(farm, office, answer, due):
    policy = office.policy("canola")
    agree(policy)
    desk = interplanted(farm, policy)
    desk.answer("agreement_names", answer)
    assert desk.due() == due
    assert {"agreement_names", "written_agreement"}.isdisjoint(desk.questions())


def test_a_policy_has_one_enterprise_unit_for_a_practice(office):
    first = office.unit("canola", structure="enterprise")
    with pytest.raises(ValidationError, match="Unit 1 is the policy's enterprise unit"):
        office.unit("canola", policy=first.policy, structure="enterprise")
    irrigated = {"row": office.terms("canola", practice_code="002")}
    assert office.unit(
        "canola", irrigated, policy=first.policy, structure="enterprise"
    ).lines.exists()


LOPSIDED = ({"farm": "1"}, {"farm": "2", "acres": 1})


def test_a_unit_of_a_hundred_acres_and_one_cannot_be_made_an_enterprise_unit(farm):
    desk = farm("canola", *LOPSIDED)
    errors = refusal(desk.client, desk.unit_url("unit-edit"), structure="enterprise")
    assert "two parcels of 20 acres" in errors["structure"]


def test_nor_is_its_claim_taken_if_its_fields_were_entered_afterwards(farm):
    desk = farm("canola", *LOPSIDED, structure="enterprise").on("08-20")
    desk.notice()
    assert "BP 34(a)(2)" in desk.refused()


@pytest.fixture
def paid_apart(farm, office):
    def make(*harvests):
        policy = office.policy("canola")
        desks = []
        for pounds in harvests:
            desks.append(desk := farm("canola", policy=policy, structure="optional").on("08-20"))
            desk.notice()
            desk.event("harvested", "08-20")
            desk.ticket(pounds)
            desk.settle()
        return [desk.on("09-01") for desk in desks]

    return make


def correct(desk):
    send(desk.client, desk.url("claim-reopen"), reason="They are in one section.")
    return desk.settle(note="They do not qualify.")


@pytest.mark.parametrize("from_the_page_of", [0, 1])
def test_optional_units_that_do_not_comply_are_combined_after_payment(paid_apart, from_the_page_of):
    desks = paid_apart(40000, 140000)
    other = desks[1 - from_the_page_of].unit.pk
    desks[from_the_page_of].send("combine", units=[other], because="not_complying")
    assert (desks[0].due(), desks[1].due()) == (-8000, 0)
    assert correct(desks[0]) == 4000
    assert "BP 34(e)" in desks[0].report()


def test_where_both_were_paid_one_claim_is_corrected_to_nothing_first(paid_apart):
    first, second, third = paid_apart(40000, 90000, 150000)
    first.send("combine", units=[second.unit.pk, third.unit.pk], because="not_complying")
    send(first.client, first.url("claim-reopen"), reason="They are in one section.")
    assert f"Correct claim {second.claim().pk} to nothing first" in first.refused()
    assert correct(second) == 0
    assert first.settle(note="They do not qualify.") == 4000
    assert not second.claim().problem


def test_optional_units_in_one_section_must_be_explained(farm, office):
    section = {"answers": {"section": "12-161N-58W"}}
    desk = farm("canola", section, structure="optional").on("08-20")
    office.unit("canola", section, policy=desk.unit.policy, structure="optional")
    desk.notice()
    assert "unit 2 has land in the same section" in desk.checks("Explain")


def test_cat_acres_too_few_to_be_paid_use_no_eligible_acres(farm, office):
    cat = office.policy("canola", catastrophic=True, elections={"eligible_acres": "600"})
    own = farm("canola", {"prevented": True}, policy=cat).on("06-01")
    leased = farm(
        "canola",
        {**HALF, "acres": 500},
        {**HALF, "prevented": True, "acres": 15},
        policy=cat,
        landlord="Aas",
        acreage_reported_on=None,
    ).on("06-01")
    for desk in (own, leased):
        desk.notice("Excess moisture", kind="prevented", occurred_on="2026-05-01")
    assert leased.due(kind="prevented") == 0
    assert own.due(kind="prevented") == 100 * 66


def test_an_enterprise_units_parcels_are_of_planted_acres(farm):
    desk = farm(
        "canola", {"farm": "1"}, {"farm": "2", "acres": 1}, {"farm": "2", "prevented": True}
    )
    errors = refusal(desk.client, desk.unit_url("unit-edit"), structure="enterprise")
    assert "two parcels of 20 acres" in errors["structure"]


def test_acreage_that_is_left_out_of_an_enterprise_unit_must_be_explained(farm):
    desk = farm("canola", {"farm": "1"}, {"farm": "2"}, structure="enterprise").on("08-20")
    desk.notice()
    assert "enterprise" not in desk.checks("Explain")
    farm("canola", {"farm": "3"}, policy=desk.unit.policy)
    assert "Unit 2 is settled apart from enterprise unit 1" in desk.checks("Explain")


def test_cat_units_that_were_each_paid_apart_are_left_so(farm, office, monkeypatch):
    cat = office.policy("canola", catastrophic=True)
    desks = []
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(cat_units, "regroup", lambda dossiers: [])
        for pounds in (0, 50000):
            desks.append(desk := farm("canola", policy=cat).on("08-20"))
            desk.notice()
            desk.event("harvested", "08-20")
            desk.ticket(pounds)
            desk.settle()
    refresh_policy(cat.pk, "The rules changed")
    assert [(each.claim().approved, each.claim().estimate) for each in desks] == [
        (11000, 0),
        (5500, 0),
    ]


def test_cat_units_stay_marked_until_a_worker_can_regroup_them(office, cat, monkeypatch):
    first = office.unit("canola", policy=cat)
    second = office.unit("canola", policy=cat)
    cat.units.update(combined_with=None, combined_because="", changed=True)
    with monkeypatch.context() as another_worker_holds_one:
        another_worker_holds_one.setattr(cat_units, "regroup", lambda dossiers: [])
        refresh_changed()
    assert cat.units.filter(changed=True).count() == 2
    refresh_changed()
    second.refresh_from_db()
    assert second.combined_with == first
    assert not cat.units.filter(changed=True).exists()
