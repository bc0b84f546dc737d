"""Elections, a line's answers, units, agreements and county terms, through the API."""

from datetime import date
from decimal import Decimal

import pytest

from tests.desk import Desk

from .test_api import Api, fields_at_fault

HISTORY = {
    "years": [
        {"crop_year": year, "acres": acres}
        for year, acres in zip(range(2022, 2026), (30, 60, 50, 40), strict=True)
    ]
}
SAVOY = {
    "name": "savoy",
    "question": "Is it Savoy?",
    "applies_if": "yes",
    "effect": "uninsurable",
    "words": "Savoy is not insurable here",
}


@pytest.fixture
def api(office):
    return Api(office.adjuster)


@pytest.fixture
def wet(office):
    """100 acres of canola, prevented. Each is worth $120."""
    unit = office.unit("canola", {"prevented": True})
    received = unit.policy.county.now().replace(month=6, day=1)
    office.notice(unit, "prevented", received_at=received, occurred_on=date(2026, 5, 1))
    return unit


def answers_of(office, unit):
    return f"units/{unit.pk}/lines/{office.field(unit).pk}/answers"


def test_history_lenders_and_bars_decide_a_prevented_claim(office, api, wet):
    route = f"policies/{wet.policy_id}/elections"
    sent = {"history": HISTORY, "uninsured_acres": 0}
    assert api.patch(route, {"elections": sent}).status_code == 200
    assert office.due(wet, "prevented") == 60 * 120
    wheat = {"crop": "Wheat", "acres": 100, "payment_per_acre": 100}
    api.patch(route, {"elections": {"lenders": [wheat]}})
    assert office.due(wet, "prevented") == 60 * 120 + 40 * 100
    bars = api.patch(answers_of(office, wet), {"answers": {"bars": {"unavailable": 30}}})
    assert bars.status_code == 200
    assert office.due(wet, "prevented") == 60 * 120 + 10 * 100
    api.patch(route, {"elections": {"lenders": None}})
    assert office.due(wet, "prevented") == 60 * 120


@pytest.mark.parametrize(
    ("elections", "field"),
    [
        ({"planted_acres_elsewhere": 0}, "elections"),
        ({"history": {"years": [{"crop_year": 2025}]}}, "elections.history.years"),
        (
            {"double_cropping": {"claimed_elsewhere": 5}},
            "elections.double_cropping.claimed_elsewhere",
        ),
        ({"prevented_buy_up": "0.05"}, "corrects_an_error"),
    ],
)
def test_elections_that_are_refused(api, wet, elections, field):
    sent = api.patch(f"policies/{wet.policy_id}/elections", {"elections": elections})
    assert fields_at_fault(sent) == [field]


def test_bars_on_more_acres_than_the_field_has_stop_the_claim(office, api, wet):
    api.patch(answers_of(office, wet), {"answers": {"bars": {"fallow": 101}}})
    assert "has 100 acres, and 101 are barred" in Desk(office, wet).checks("Needed", "prevented")


def test_a_late_change_to_what_was_reported_needs_its_ground(office, api):
    unit = office.unit("canola")
    office.notice(unit)
    office.harvest(unit, 40000)
    office.terms("canola", acreage_reporting_date="2026-07-15")
    sent = {"answers": {"interplanted": True}}
    assert fields_at_fault(api.patch(answers_of(office, unit), sent)) == ["ground"]
    assert office.due(unit) == 12000
    api.patch(answers_of(office, unit), {**sent, "ground": "our_error"})
    assert office.due(unit) == 0


def test_one_landlord_makes_one_cat_unit(office, api):
    cat = office.policy("canola", catastrophic=True)
    lost, good = (office.unit("canola", {"share": Decimal("0.5")}, policy=cat) for _ in range(2))
    office.notice(lost)
    office.harvest(lost, 0)
    office.harvest(good, 200000)
    assert office.due(lost) == 5500
    for unit in (lost, good):
        assert api.put(f"units/{unit.pk}/landlord", {"landlord": "B. Olsen"}).status_code == 200
    assert office.due(lost) == 0


def test_optional_units_are_combined_and_parted(office, api):
    policy = office.policy("canola")
    lead, other = (office.unit(policy=policy, structure="optional") for _ in range(2))
    office.notice(lead)
    office.harvest(lead, 40000)
    office.harvest(other, 140000)
    api.put(f"units/{lead.pk}/combined", {"unit_ids": [other.pk], "not_complying": True})
    Desk(office, lead).shows(4000, "BP 34(e)")
    api.put(f"units/{lead.pk}/combined", {"unit_ids": []})
    assert office.due(lead) == 12000


def test_an_agreement_lifts_what_it_names_and_is_filed_once(office, api):
    covered = {"answers": {"interplanted": True, "written_agreement": True}}
    route = f"policies/{(policy := office.policy('canola')).pk}/agreements"
    agreement = {"number": "W1", "terms": "Sod", "approved_on": "2026-03-01"}
    assert fields_at_fault(api.post(route, {**agreement, "lifts": {"x": True}})) == ["lifts"]
    lifts = {"in_sod": True, "interplanted": False}
    for _ in range(2):
        assert api.post(route, {**agreement, "lifts": lifts}, key="W1").status_code == 201
    assert [each["lifts"] for each in api.get(route).json()] == [lifts]
    unit = office.unit("canola", covered, policy=policy)
    office.notice(unit)
    office.harvest(unit, 0)
    assert office.due(unit) == 0


def test_an_administrator_writes_a_condition_and_an_adjuster_answers_it(office, api):
    unit = office.unit("cabbage")
    office.notice(unit)
    office.harvest(unit, 30000)
    (row,) = api.get(f"policies/{unit.policy_id}/county-terms").json()
    route = f"county-terms/{row['id']}"
    sent = {"values": {"conditions": [SAVOY], "price": "6"}}
    assert api.patch(route, sent).status_code == 403
    assert Api(office.administrator).patch(route, sent).status_code == 200
    assert office.due(unit) == 60000
    answer = {"conditions": [{"name": "savoy", "answer": "yes"}]}
    assert api.patch(answers_of(office, unit), {"answers": answer}).status_code == 200
    assert office.due(unit) == 0


@pytest.mark.parametrize(
    "values",
    [
        {"price": "-1"},
        {"late_planting_rate": "0.01"},
        {"conditions": [{**SAVOY, "effect": "other_terms", "detail": "price = 9"}]},
    ],
)
def test_county_values_that_are_refused(office, values):
    row = office.terms("cabbage")
    assert (
        Api(office.administrator).patch(f"county-terms/{row.pk}", {"values": values}).status_code
        == 422
    )
