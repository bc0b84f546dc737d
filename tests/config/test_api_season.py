"""Another program takes an awkward claim all the way."""

import pytest

from tests.config.test_api import Api, fields_at_fault, hail


@pytest.fixture
def api(office):
    return Api(office.adjuster)


@pytest.fixture
def unit(office, api):
    unit = office.unit("canola", {}, {"planted_on": None})
    assert api.post("notices", hail(unit, method="telephone")).status_code == 201
    return unit


def made(response, status=201):
    assert response.status_code == status, response.json()
    return response.json()


def test_from_a_notice_through_its_questions_to_an_approval(office, api, unit):
    first, second = (line["id"] for line in api.get(f"units/{unit.pk}").json()["lines"])
    at = f"units/{unit.pk}"
    claim = f"claims/{unit.claims.get().pk}"
    notice = unit.notices.get().pk
    made(api.post(f"notices/{notice}/confirm", {"at": "2026-08-05T11:30:00-04:00"}), 200)

    (cause,) = api.get(f"{at}/causes").json()
    assert (cause["occurred_on"], cause["discovered_on"]) == (None, "2026-08-04")
    restated = {"id": cause["id"], "code": "21", "occurred_on": "2026-08-03"}
    causes = made(
        api.put(f"{at}/causes", {"causes": [{**restated, "line_ids": [first, second]}]}), 200
    )
    assert (causes[0]["line_ids"], causes[0]["percent"]) == ([first, second], 100)

    part = made(api.post(f"{at}/parts", {"line_id": first, "acres": "40", "name": "north"}))
    on_the_part = {"line_id": first, "part_id": part["id"]}
    appraisal = {"inspected_on": "2026-08-05", "per_acre": "100", "source": "Counted"}
    assert made(api.post(f"{at}/appraisals", {**on_the_part, **appraisal}))["acres"] == "40.00"
    consent = {"action": "destroy", "given_on": "2026-08-05", "practical_to_replant": False}
    made(api.post(f"{at}/consents", {"line_id": first, **consent}))
    made(api.post(f"{at}/events", {**on_the_part, "kind": "torn_out", "on": "2026-08-05"}))
    made(api.post(f"{at}/events", {"kind": "harvested", "on": "2026-08-05"}))
    made(api.put(f"{at}/findings/{second}", {"acres": "90"}), 200)
    for line in (first, second):
        made(
            api.post(f"{at}/production", {"line_id": line, "kind": "harvested", "quantity": 43000})
        )

    assert api.post(f"{claim}/submit", {"signed_on": "2026-08-05"}).status_code == 422
    planted, second_crop = api.get(f"{claim}/questions").json()
    assert (planted["name"], planted["stops"]) == ("planted", "submission")
    # (190,000 - 4,000 - 86,000) lb x $0.20, of which the part's 36,000 lb would be paid at 35%.
    amounts = {each["value"]: each["amount_due"] for each in second_crop["options"]}
    assert (amounts["none"], amounts["pending"]) == ("20000.00", "15320.00")
    answer = {"key": planted["key"], "value": "day"}
    assert fields_at_fault(api.post(f"{claim}/answers", answer)) == [planted["key"]]
    made(api.post(f"{claim}/answers", {**answer, "day": "2026-05-10"}), 200)
    assert (
        made(api.post(f"{claim}/answers", {"key": second_crop["key"], "value": "none"}), 200) == []
    )

    made(api.post(f"{claim}/submit", {"signed_on": "2026-08-05", "outcome": "final"}), 200)
    approved = made(Api(office.supervisor).post(f"{claim}/approve", {"version": 1}), 200)
    assert (approved["approved"], approved["outcome"]) == ("20000.00", "final")
    for records, count in {"events": 2, "parts": 1, "findings": 1, "consents": 1}.items():
        assert len(api.get(f"{at}/{records}").json()["items"]) == count
    assert api.get(at).json()["season"] == {"harvest_completed": "2026-08-05"}


def test_an_event_is_removed_and_a_claim_is_deferred(api, unit):
    event = made(api.post(f"units/{unit.pk}/events", {"kind": "harvested", "on": "2026-08-05"}))
    assert api.client.delete(f"/api/v1/units/{unit.pk}/events/{event['id']}").status_code == 204
    assert api.get(f"units/{unit.pk}").json()["season"] == {}
    until = {"returns_on": "2026-09-01", "reason": "For the harvest"}
    deferred = made(api.post(f"claims/{unit.claims.get().pk}/defer", until), 200)
    assert (deferred["returns_on"], deferred["returns_because"]) == ("2026-09-01", "deferred")


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"kind": "grazed", "on": "2026-08-01"}, "kind"),
        ({"kind": "abandoned", "on": "2026-08-01"}, "line_id"),
        ({"kind": "harvested", "on": "2026-08-01", "part_id": 1}, "part_id"),
        ({"kind": "harvested", "on": "2026-08-01", "line_id": 10**9}, "line_id"),
    ],
)
def test_a_bad_event_names_its_field(api, unit, body, field):
    assert fields_at_fault(api.post(f"units/{unit.pk}/events", body)) == [field]


def test_findings_take_only_what_an_adjuster_finds(api, unit):
    address = f"units/{unit.pk}/findings/{unit.lines.first().pk}"
    assert fields_at_fault(api.put(address, {"facts": {"approved_yield": "9000"}})) == ["facts"]
    assert fields_at_fault(api.put(address, {"facts": {"floor": "none"}})) == ["facts.floor"]


def test_another_adjuster_can_neither_read_nor_write_them(office, unit):
    other = Api(office.user("other", "adjuster"))
    claim = unit.claims.get().pk
    for records in ("events", "parts", "findings", "causes", "consents"):
        assert other.get(f"units/{unit.pk}/{records}").status_code == 403
    assert other.get(f"claims/{claim}/questions").status_code == 403
    assert other.post(f"claims/{claim}/answers", {"key": "k", "value": "v"}).status_code == 403
    assert other.put(f"units/{unit.pk}/causes", {"causes": [{"code": "21"}]}).status_code == 403
