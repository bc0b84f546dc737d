"""What is settled across the units of a policy, and what stays with each."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from policies.book import underwriting
from policies.models import ProcessorContract
from policies.models.locks import mark_policy_changed


@pytest.fixture
def pair(office):
    lead = office.unit(structure="optional")
    return lead, office.unit(policy=lead.policy, structure="optional")


def replant(office, unit):
    office.terms("cabbage", replant_cwt="30")
    office.notice(unit, "replant")
    facts = {"replant": {"appraised_per_acre": "0", "cost_per_acre": "200"}}
    office.find(unit, replanted_on=date(2026, 5, 25), facts=facts)


def test_combining_units_does_not_pay_their_replanting_again(office, pair):
    for unit in pair:
        replant(office, unit)
        office.submit(unit, "replant")
        assert office.approve(unit, "replant", note="Agreed.").approved == 15_000  # 100 x 30 x $5
    underwriting.combine_units(lead=pair[0], others=[pair[1]])
    assert [office.due(unit, "replant") for unit in pair] == [0, 0]


def test_a_combined_unit_has_its_own_replanting_claim(office, pair):
    lead, other = pair
    underwriting.combine_units(lead=lead, others=[other])
    replant(office, other)
    assert (office.due(other, "replant"), lead.claims.count()) == (15_000, 0)


def test_only_the_unit_that_carries_the_indemnity_owes_a_signed_claim(office, pair):
    for unit in pair:
        office.notice(unit)
    underwriting.combine_units(lead=pair[0], others=[pair[1]])
    assert [office.deadlines(unit)["claim"].state for unit in pair] == ["open", "void"]


def test_a_combined_units_own_cause_is_not_passed_over(office, pair):
    for unit, code in zip(pair, ("21", "U2"), strict=True):
        office.notice(unit, causes={code: 100})
        office.harvest(unit, 100)
    underwriting.combine_units(lead=pair[0], others=[pair[1]])
    with pytest.raises(ValidationError, match="Unit 2 has a cause that this claim lacks"):
        office.submit(pair[0])


def test_premium_offset_elsewhere_does_not_make_a_replanting_claim_stale(office):
    policy = office.policy(premium_owed=Decimal(1000))
    replanted = office.unit(policy=policy)
    replant(office, replanted)
    office.submit(replanted, "replant")
    office.approve(office.submitted(policy=policy))
    assert office.approve(replanted, "replant", note="Agreed.").approved == 15_000


def test_a_commingled_lot_counts_once_toward_a_contract(office):
    kraut = {"row": office.terms("cabbage", "993", price="2"), "approved_yield": 500}
    unit = office.unit("cabbage", {**kraut, "acres": 40})
    other = office.unit("cabbage", {**kraut, "acres": 20}, policy=unit.policy)
    signed = {"signed_on": date(2026, 3, 1), "received_on": date(2026, 3, 2)}
    contract = ProcessorContract(
        policy=unit.policy, processor="A Kraut Works", production=30000, price=2, **signed
    )
    underwriting.save_paper(contract, copy=None)
    office.notice(unit)
    office.harvest(unit, 9000, commingled_with=[other.pk])  # 6,000 of it are this unit's
    office.harvest(other, 20999)
    assert office.due(unit) == 8000  # (40 x 250 less 6,000) x $2
    office.harvest(other, 1)
    assert office.due(unit) == 0


def test_a_unit_that_had_a_preliminary_payment_is_not_paid_again_with_another(office):
    policy = office.policy("canola", plan="RP")
    lead, other = (office.unit(policy=policy, structure="optional") for _ in range(2))
    for unit in (lead, other):
        office.notice(unit)
        office.harvest(unit, 40000)
    office.submit(other)
    office.approve(other)
    underwriting.combine_units(lead=lead, others=[other])
    with pytest.raises(ValidationError, match="combined with unit 2, and settled there"):
        office.submit(lead)
    # 2 x (100,000 - 40,000) lb at $0.20, less the $12,000 that was paid
    assert (office.reckoning(other).sheet.indemnity, office.due(other)) == (24_000, 12_000)


def test_a_combined_units_replanting_has_its_own_deadline_and_ignores_commingling(office, pair):
    lead, other = pair
    basic = office.unit(policy=lead.policy)
    underwriting.combine_units(lead=lead, others=[other])
    replant(office, other)
    office.harvest(other, 100, commingled_with=[basic.pk])
    office.find(other, ending="harvested", ended_on=date(2026, 8, 1))
    assert office.due(other, "replant") == 15_000
    assert "Aug 1, 2026" in office.deadlines(other)["claim"].text


def test_units_paid_as_one_and_then_parted_are_not_paid_again(office, pair):
    lead, other = pair
    underwriting.combine_units(lead=lead, others=[other])
    for unit, harvested in zip(pair, (50000, 10000), strict=True):
        office.notice(unit)
        office.harvest(unit, harvested)
    office.submit(lead)
    assert office.approve(lead).approved == 100_000  # (80,000 - 60,000) cwt x $5
    with pytest.raises(ValidationError, match="they stay combined"):
        underwriting.combine_units(lead=lead, others=[])
    lead.combined.update(combined_with=None)  # as the first release let it be done
    mark_policy_changed(lead.policy_id, "Parted")
    assert office.due(lead) == -100_000
    with pytest.raises(ValidationError, match="has been paid with unit 1"):
        office.submit(other)
