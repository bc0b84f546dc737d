"""Companions whose land, loads or notices are not quite the same. Each has half of the crop."""

from decimal import Decimal

import pytest
from django.core.management import call_command

from tests.pages import refusal, send

HALF = {"share": Decimal("0.5")}
LAND = {"farm": "12", "tract": "7", **HALF}
FIELD = "12-7-A"
WHY = {"clause": "BP 9(a)", "reason": "It is native sod.", "evidence": "FSA's map"}


@pytest.fixture
def parties(farm):
    return farm("canola", LAND), farm("canola", LAND)


@pytest.fixture
def linked(parties):
    parties[0].send("companion-link")
    return parties


def test_the_acres_replanted_are_the_same_for_both_and_the_cost_is_each_ones_own(farm):
    tenant, landlord = (farm("canola", LAND, at_75=True) for _ in range(2))
    tenant.on("05-20").send("companion-link")
    tenant.notice("Freeze", intention="replant")
    tenant.appraise(100, FIELD, inspection="replanting")
    tenant.consent("replant")
    tenant.on("05-25").event("replanted", "05-25", FIELD)
    landlord.sign_in()
    tenant.find(replant__acres="30", replant__already_paid="on")
    assert landlord.settle("replant") == 525  # 30 acres x 175 lb x $0.20 x 50%


def test_the_landlords_part_of_a_pool_is_not_added_to_the_pool(farm):
    tenant = farm("canola", LAND, HALF)
    landlord = farm("canola", LAND)
    tenant.send("companion-link")
    tenant.notice()
    tenant.ticket(80000, "Several")
    landlord.ticket(40000, FIELD)
    assert (tenant.due(), landlord.due()) == (12_000, 6000)
    assert "not copied here" in tenant.checks("Explain")


def test_a_pool_entered_after_a_copied_load_is_pointed_out(farm):
    tenant = farm("canola", LAND, HALF)
    landlord = farm("canola", LAND)
    tenant.send("companion-link")
    tenant.notice()
    landlord.ticket(40000, FIELD)
    tenant.ticket(80000, "Several")
    assert "See that none counts twice" in tenant.checks("Explain")


@pytest.mark.parametrize("is_combined_first", [True, False])
def test_a_pool_of_combined_units_is_not_taken_as_the_landlords(farm, is_combined_first):
    tenant = farm("canola", LAND, LAND, structure="optional")
    other = farm("canola", HALF, structure="optional", policy=tenant.unit.policy)
    landlord = farm("canola", LAND, LAND)
    tenant.send("companion-link")
    tenant.notice()
    steps = [
        lambda: tenant.send("combine", units=[other.unit.pk]),
        lambda: tenant.ticket(120000, "Several"),
    ]
    for step in steps if is_combined_first else reversed(steps):
        step()
    expected = "not copied here" if is_combined_first else "no longer the same"
    assert expected in landlord.checks("Explain")


def test_a_load_commingled_from_the_tenants_other_unit_is_pointed_out(farm, linked):
    tenant, landlord = linked
    other = farm("canola", policy=tenant.unit.policy)
    tenant.notice()
    tenant.ticket(20000, FIELD)
    other.ticket(60000, commingled_with=[tenant.unit.pk])
    assert "1 production record not copied here" in landlord.checks("Explain")


def test_a_ticket_imported_under_both_policies_counts_once(linked, tmp_path):
    linked[0].notice()
    sheet = tmp_path / "tickets.csv"
    rows = [f"T-000{number},2026,1,88,40000" for number in (1, 2)]
    sheet.write_text("\n".join(["policy,crop year,unit,ticket,quantity", *rows]))
    call_command("import_data", "production", sheet)
    assert [desk.due() for desk in linked] == [6000, 6000]


def test_a_part_stays_while_a_companion_has_a_ruling_on_it(linked):
    tenant, landlord = linked
    send(landlord.client, landlord.line_url("part-new"), name="sod", acres="20")
    landlord.send("adjustment-new", kind=["uninsurable"], line=f"{FIELD}, sod", **WHY)
    part = tenant.office.field(tenant.unit).parts.get()
    form = f"{tenant.line_url('part-new').removesuffix('new/')}{part.pk}/remove/"
    assert "has a ruling on" in refusal(tenant.client, form)["__all__"]


def test_consent_given_before_the_link_holds_for_both(parties):
    tenant, landlord = parties
    tenant.notice()
    tenant.appraise(100, FIELD)
    tenant.consent("destroy")
    tenant.event("torn_out", "08-05", FIELD)
    tenant.send("companion-link")
    assert landlord.due() == 9000  # 90,000 lb x $0.20 x 50%


def test_ones_late_notice_does_not_spoil_the_others_timely_one(parties):
    tenant, landlord = parties
    landlord.notice()
    tenant.on("08-20").notice(discovered_on="2026-08-05")
    landlord.sign_in()
    landlord.ticket(40000, FIELD)
    tenant.send("companion-link")
    assert landlord.settle() == 6000


def test_a_notice_of_prevented_planting_is_nothing_to_the_landlord_of_a_planted_field(farm, office):
    policy = office.policy("canola", elections={"eligible_acres": "500"})
    tenant = farm("canola", LAND, {"prevented": True, **HALF}, policy=policy)
    landlord = farm("canola", LAND)
    tenant.send("companion-link")
    office.notice(tenant.unit, "prevented")
    assert not landlord.unit.claims.exists()


def test_one_landlords_inspection_does_not_reach_another_landlord(farm):
    tenant = farm("canola", LAND, LAND)
    first = farm("canola", LAND)
    second = farm("canola", {**LAND, "field": "B"})
    for landlord in (first, second):
        landlord.send("companion-link")
    first.send("inspection-new", narrative="Test Farm 2's field was hailed flat.")
    tenant.ticket(40000, FIELD)
    assert (tenant.unit.inspections.count(), second.unit.inspections.count()) == (1, 0)


def test_a_planting_date_found_on_one_is_pointed_out_on_the_other(linked):
    tenant, landlord = linked
    tenant.notice()
    found = {"planted_on": "2026-06-10", "whose": ["insured"], "reason": "The seed invoice"}
    send(tenant.client, tenant.line_url("misreport"), **found)
    assert "another type, practice or planting date" in landlord.checks("Explain")


def test_removing_a_linked_field_ends_the_link(linked):
    tenant, landlord = linked
    send(landlord.client, landlord.line_url("line-remove"), ground="our_error")
    assert tenant.office.field(tenant.unit).shared_land is None


def test_a_former_tenant_found_not_insurable_no_longer_blocks_the_owner(farm):
    owner, former = (farm("canola", {**LAND, "share": Decimal(1)}) for _ in range(2))
    owner.notice()
    owner.ticket(40000, FIELD)
    former.send("adjustment-new", kind=["uninsurable"], **WHY)
    assert owner.settle() == 12_000
