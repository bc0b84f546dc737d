"""A tenant with 67% at 75% coverage and a landlord with 33% at 50%, on 100 acres of canola."""

from decimal import Decimal

import pytest
from django.core.management import call_command
from django.urls import reverse

from claims.models import Approval
from policies.models import Role
from tests.office import pdf_words, words
from tests.pages import refusal, send

LAND = {"farm": "12", "tract": "7"}
# With 40,000 lb: 110,000 lb x $0.20 x 67%, and 60,000 lb x $0.20 x 33%.
OWED = (14_740, 3960)


@pytest.fixture
def parties(farm):
    def make(landlords="0.33", fields=1):
        shares = [{**LAND, "share": Decimal(share)} for share in ("0.67", landlords)]
        return farm("canola", *[shares[0]] * fields, at_75=True), farm(
            "canola", *[shares[1]] * fields
        )

    return make


@pytest.fixture
def linked(parties):
    tenant, landlord = parties()
    tenant.send("companion-link")
    return tenant, landlord


def ticket(desk, quantity, **typed):
    return desk.ticket(quantity, "12-7-A", **typed)


def dues(desks):
    return tuple(desk.due() for desk in desks)


def test_one_notice_and_ticket_settle_both_on_their_own_terms(linked):
    tenant, landlord = linked
    tenant.notice(remarks="Test Farm 1 called.")
    ticket(landlord, 40000, reference="88", buyer="CHS")
    assert landlord.deadline("damage_notice")[1] == "Met"
    assert tuple(desk.settle() for desk in linked) == OWED
    theirs = [("Test Farm 2", "T-0002", "33%"), ("Test Farm 1", "T-0001", "67%")]
    for approval, others in zip(Approval.objects.order_by("pk"), theirs, strict=True):
        printed = pdf_words(bytes(approval.pdf))
        assert not [each for each in others if each in printed]
    receipt = landlord.client.get(landlord.unit.notices.get().get_absolute_url())
    assert "Test Farm 1" not in words(receipt)


def test_one_inspection_and_appraisal_serve_both(linked):
    tenant, landlord = linked
    landlord.notice()
    tenant.appraise(400, "12-7-A")
    assert dues(linked) == OWED
    assert landlord.deadline("inspection")[1] == "Met"
    inspection = landlord.unit.inspections.get()
    landlord.send("inspection", inspection.pk, narrative="Shattered pods.")
    assert tenant.unit.inspections.get().narrative == "Shattered pods."


def test_a_ticket_replaced_on_either_side_is_replaced_on_both(linked):
    tenant, landlord = linked
    tenant.notice()
    ticket(tenant, 50000, reference="88")
    form = f"{landlord.unit_url('production-new')}?replaces={landlord.unit.production.get().pk}"
    send(landlord.client, form, quantity="40000", reason="Misread")
    assert dues(linked) == OWED
    again = refusal(tenant.client, tenant.unit_url("production-new"), quantity="1", reference="88")
    assert "already on file" in again["reference"]


def test_an_imported_ticket_serves_both(linked, tmp_path):
    linked[0].notice()
    sheet = tmp_path / "tickets.csv"
    for quantity in (50000, 40000):
        sheet.write_text(f"policy,crop year,unit,ticket,quantity\nT-0001,2026,1,88,{quantity}\n")
        call_command("import_data", "production", sheet)
    assert dues(linked) == OWED


def test_what_happened_to_the_land_holds_for_both(linked):
    tenant, landlord = linked
    tenant.notice()
    ticket(tenant, 40000)
    tenant.find(acres="90")
    assert dues(linked) == (12_730, 3300)
    tenant.find(acres="")
    tenant.event("torn_out", "08-05", "12-7-A", acres="10")
    assert dues(linked) == (12_730, 3300)  # those 10 acres count at their guarantee
    landlord.send("event-remove", landlord.unit.field_events.get().pk)
    assert not tenant.unit.field_events.exists()
    part = landlord.office.field(landlord.unit).parts.get()
    landlord.send("part-remove", part.line_id, part.pk)
    assert dues(linked) == OWED


def test_consent_is_given_to_each_in_a_letter_of_their_own(linked):
    tenant, landlord = linked
    tenant.appraise(0, "12-7-A")
    tenant.consent("destroy")
    letter = str(landlord.office.field(landlord.unit).consents.get().letter)
    assert ("T-0002" in letter, "T-0001" in letter) == (True, False)


def test_a_corrected_notice_is_corrected_on_both(linked):
    tenant, landlord = linked
    tenant.notice()
    form = reverse("notice-edit", args=[landlord.unit.notices.get().filing])
    send(landlord.client, form, discovered_on="2026-07-20", cause="Drought")
    assert tenant.deadline("damage_notice")[1] == "Met late"
    assert [cause.code for cause in tenant.unit.causes.all()] == ["11"]


def test_linking_later_brings_what_is_on_file_and_counts_nothing_twice(parties):
    both = tenant, landlord = parties()
    for desk in both:
        desk.notice()
        ticket(desk, 30000, reference="88")
    ticket(tenant, 10000, reference="89")
    landlord.send("companion-link")
    assert dues(both) == OWED
    assert [desk.unit.notices.count() for desk in both] == [1, 1]


def test_two_different_sets_of_tickets_are_not_added_up_by_a_link(parties):
    tenant, landlord = parties()
    ticket(tenant, 40000)
    ticket(landlord, 13200)
    said = refusal(tenant.client, tenant.unit_url("companion-link"))["__all__"]
    assert "would add up" in said
    assert tenant.office.field(tenant.unit).shared_land is None


def test_pooled_production_is_copied_only_where_the_fields_are_the_same(parties):
    both = tenant, landlord = parties(fields=2)
    second = f"line{tenant.office.field(tenant.unit, 'B').pk}"
    tenant.send("companion-link", **{second: ""})
    tenant.notice()
    tenant.ticket(80000, "Several")
    assert "mixed with other land" in landlord.checks("Explain")
    tenant.send("companion-link")
    assert dues(both) == (2 * OWED[0], 2 * OWED[1])


def test_an_uninsured_cause_on_one_is_pointed_out_on_the_other(linked):
    tenant, landlord = linked
    tenant.notice()
    tenant.send("causes", percent0="60", code1="U2", percent1="40")
    assert "has an uninsured cause that this claim lacks" in landlord.checks("Explain")


def test_unlinking_loses_nothing_and_review_asks_about_the_copies(linked):
    tenant, landlord = linked
    tenant.notice()
    ticket(tenant, 30000, reference="88")
    ticket(tenant, 10000, reference="89")
    form = f"{landlord.unit_url('production-new')}?replaces={landlord.unit.production.first().pk}"
    send(landlord.client, form, quantity="30000", reference="88A", reason="Misread")
    send(tenant.client, tenant.line_url("companion-unlink"))
    assert dues(linked) == OWED
    assert "no longer the same as this unit's" in landlord.checks("Explain")


def test_a_copy_struck_out_while_unlinked_does_not_take_the_original_with_it(linked):
    tenant, landlord = linked
    tenant.notice()
    ticket(tenant, 40000)
    send(tenant.client, tenant.line_url("companion-unlink"))
    landlord.send("production-strike", landlord.unit.production.get().pk, reason="Not ours")
    landlord.send("companion-link")
    assert dues(linked) == OWED


def test_whoever_worked_on_one_has_worked_on_both(linked):
    tenant, landlord = linked
    tenant.notice()
    send(tenant.supervisor, tenant.unit_url("production-new"), quantity="40000")
    landlord.submit()
    assert "You worked on this unit" in landlord.not_approved()


def test_a_ticket_on_one_makes_the_others_submission_stale(linked):
    tenant, landlord = linked
    tenant.notice()
    ticket(tenant, 40000)
    landlord.submit()
    ticket(tenant, 5000)
    assert "A fact changed" in landlord.not_approved()


def test_shares_that_fit_are_ordinary_with_no_link(parties):
    both = parties()
    for desk in both:
        desk.notice()
        ticket(desk, 40000, reference="88", buyer="CHS")
    assert tuple(desk.settle() for desk in both) == OWED


def test_shares_over_100_percent_are_stopped_until_the_true_one_is_determined(parties):
    tenant, landlord = parties(landlords="1")
    said = refusal(tenant.client, tenant.unit_url("companion-link"))["__all__"]
    assert "come to 167%" in said
    for desk in (tenant, landlord):
        desk.notice()
        ticket(desk, 40000)
        desk.submit()
        assert "the shares come to 167%" in desk.not_approved(note="It is fine.")
    landlord.find(share="33%")
    assert tenant.is_approvable()


def test_a_policy_with_no_farm_numbers_is_found_by_name_and_must_be_ones_own(farm, office):
    half = {"share": Decimal("0.5")}
    tenant = farm("canola", half)
    landlord = farm("canola", half, adjuster=office.user("other", Role.ADJUSTER))
    assert "Find it by name" in words(tenant.client.get(tenant.unit_url("companion-link")))
    form = f"{tenant.unit_url('companion-link')}?q=farm"
    choice = {f"line{office.field(tenant.unit).pk}": "Test Farm 2"}
    assert "not one of yours" in refusal(tenant.client, form, **choice)["__all__"]
    send(tenant.supervisor, form, **choice)
    assert office.field(landlord.unit).shared_land


def test_the_reviewer_is_shown_the_cause_and_who_else_has_the_land(linked):
    tenant, _ = linked
    tenant.notice()
    ticket(tenant, 40000)
    tenant.submit()
    page = words(tenant.review_page())
    assert "Cause of loss Hail" in page
    assert "Test Farm 2 reports 33% of 100 acres" in page
