"""Another program records what was misreported, adjusts a claim and links a companion."""

from decimal import Decimal

import pytest

from tests.config.test_api import Api, fields_at_fault
from tests.config.test_api_season import made

WHY = {"clause": "BP 15(c)", "reason": "Hail was excluded.", "evidence": "The exclusion form"}


@pytest.fixture
def api(office):
    return Api(office.adjuster)


@pytest.fixture
def unit(office):
    """Half of a field that is owed $12,000."""
    unit = office.unit("canola", {"share": Decimal("0.5")})
    office.notice(unit)
    office.harvest(unit, 40000)
    return unit


def test_a_finding_is_listed_as_a_change_with_its_dollars(office, api, unit):
    address = f"units/{unit.pk}/misreports/{office.field(unit).pk}"
    found = {"whose": "insured", "reason": "Records", "approved_yield": "1600"}
    assert fields_at_fault(api.put(address, {**found, "type": "991"})) == ["type"]
    made(api.put(address, found), 200)
    (change,) = api.get(f"claims/{unit.claims.get().pk}").json()["changes"]
    assert (change["who"], change["moved"]) == ("Adjuster, by the API", "-2000.00")
    assert api.get(f"units/{unit.pk}/misreports").json()["items"][0]["approved_yield"] == "1600.00"
    assert api.delete(address).status_code == 204
    assert office.due(unit) == 6000


def test_a_field_that_was_never_reported(office, api, unit):
    field = {"field": "B", "acres": "20", "share": "0.5", "approved_yield": "2000"}
    found = {**field, "type": "286", "practice": "003", "whose": "insured", "reason": "Seen"}
    line = made(api.post(f"units/{unit.pk}/unreported-fields", found))
    office.harvest(unit, 15000, "B")
    assert (line["unreported"], office.due(unit)) == (True, 4500)


def test_an_adjustment_is_made_and_struck_out(office, api, unit):
    address = f"units/{unit.pk}/adjustments"
    dollars = {"kind": "amount", "amount": "-1500", **WHY}
    assert fields_at_fault(api.post(address, dollars)) == ["claim"]
    adjustment = made(api.post(address, {**dollars, "claim": "indemnity"}))
    assert office.due(unit) == 4500
    made(api.post(f"{address}/{adjustment['id']}/strike", {"reason": "Wrong"}), 200)
    assert office.due(unit) == 6000


def test_a_companion_is_linked_and_unlinked(office, api, unit):
    other = office.unit("canola", {"share": Decimal("0.25")})
    address = f"units/{unit.pk}/companions/{office.field(unit).pk}"
    for _ in range(2):
        assert made(api.put(address, {"line_id": office.field(other).pk}), 200)["shared_land_id"]
    assert office.due(other) == 3000
    assert api.delete(address).status_code == 204
    assert office.field(other).shared_land is None


def test_a_likely_slip_is_stored_and_pointed_out(office, api, unit):
    ticket = {"line_id": office.field(unit).pk, "kind": "harvested", "quantity": "400000"}
    (slip,) = made(api.post(f"units/{unit.pk}/production", ticket))["slips"]
    assert "far more production" in slip
