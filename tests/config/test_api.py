import json
from datetime import timedelta
from decimal import Decimal

import pytest
from django.test import Client
from django.utils import timezone

from claims.models import Notice
from config.api.calculations import DEADLINES, SETTLEMENT
from policies.models import ApiToken, Role
from policies.office.staff import issue_token
from tests.office import pdf_words


class Api:
    def __init__(self, user):
        token = issue_token(user=user, name="A test")
        self.client = Client(headers={"Authorization": f"Bearer {token}"})

    def get(self, route, **query):
        return self.client.get(f"/api/v1/{route}", query)

    def post(self, route, body, key=""):
        headers = {"Idempotency-Key": key} if key else {}
        return self.client.post(f"/api/v1/{route}", body, "application/json", headers=headers)

    def put(self, route, body):
        return self.client.put(f"/api/v1/{route}", body, "application/json")

    def patch(self, route, body):
        return self.client.patch(f"/api/v1/{route}", body, "application/json")

    def delete(self, route):
        return self.client.delete(f"/api/v1/{route}")


@pytest.fixture
def api(office):
    return Api(office.adjuster)


def hail(unit, **changes):
    return {
        "units": [unit.pk],
        "kind": "damage",
        "given_by": "The insured",
        "method": "writing",
        "received_at": "2026-08-05T11:00:00-04:00",
        "discovered_on": "2026-08-04",
        "causes": {"21": 100},
        **changes,
    }


def fields_at_fault(response):
    assert response.status_code == 422
    return [error["field"] for error in response.json()["errors"]]


def test_a_claim_goes_from_notice_to_approved_report(office, api):
    unit = office.unit("cabbage", {}, {})
    supervisor = Api(office.supervisor)
    first, second = (line["id"] for line in api.get(f"units/{unit.pk}").json()["lines"])
    assert api.post("notices", hail(unit)).status_code == 201
    records = {
        "production": {"line_id": first, "kind": "harvested", "quantity": 60000},
        "appraisals": {
            "line_id": second,
            "inspected_on": "2026-08-05",
            "per_acre": "100",
            "source": "A test",
        },
    }
    for name, record in records.items():
        route = f"units/{unit.pk}/{name}"
        wrong = api.post(route, record).json()["id"]
        assert api.post(f"{route}/{wrong}/strike", {"reason": "A slip"}).json()["struck_at"]
        assert (
            api.post(route, record, "k" + name).json() == api.post(route, record, "k" + name).json()
        )
        assert len(api.get(route).json()["items"]) == 2

    claim = f"claims/{api.get('claims', unit_id=unit.pk).json()['items'][0]['id']}"
    signed = {"signed_on": "2026-08-05"}
    assert api.get(f"{claim}/report").status_code == 404
    assert api.post(f"{claim}/submit", signed).status_code == 200
    assert supervisor.post(f"{claim}/return", {"version": 1, "reason": "Why?"}).status_code == 200
    api.post(f"{claim}/submit", signed)
    assert api.get(claim).json()["version"] == 2
    assert api.post(f"{claim}/approve", {"version": 2}).status_code == 403
    assert supervisor.post(f"{claim}/approve", {"version": 2}).status_code == 200
    report = api.get(f"{claim}/report").json()
    assert report["approved"]
    assert Decimal(report["amount_due"]) == (200 * 400 - 60_000 - 100 * 100) * 5
    assert "$50,000" in pdf_words(api.get(f"{claim}/report.pdf").getvalue())


def test_a_key_files_a_notice_once(office, api):
    unit = office.unit()
    first, again = (api.post("notices", hail(unit), "one") for _ in range(2))
    assert first.json() == again.json()
    assert api.post("notices", hail(unit, given_by="Another"), "one").status_code == 409
    assert Notice.objects.count() == 1


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"discovered_on": "2026-09-01"}, "discovered_on"),
        ({"given_by": "a\x00"}, "given_by"),
        ({"causes": {"21": 101}}, "causes.21"),
        ({"units": [999_999]}, "units"),
        ({"season": {"harvest_start": "soon"}}, "season.harvest_start"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_an_error_names_its_field(office, api, changes, field):
    assert fields_at_fault(api.post("notices", hail(office.unit(), **changes))) == [field]


def test_a_json_number_keeps_every_digit(office, api):
    unit = office.unit("canola")
    record = {"line_id": office.field(unit).pk, "kind": "harvested", "quantity": "Q"}
    body = json.dumps(record | {"facts": {"moisture": 10.1}})
    route = f"units/{unit.pk}/production"
    # As a float this would be 0.1, and pass.
    too_fine = body.replace('"Q"', "0.1000000000000000000001")
    assert fields_at_fault(api.post(route, too_fine)) == ["quantity"]
    assert api.post(route, body.replace('"Q"', "1e999999999")).status_code == 400
    assert api.post(route, body.replace('"Q"', "0.1")).json()["facts"] == {"moisture": "10.1"}


def test_a_token_has_only_its_user_s_rights(office):
    unit = office.submitted()
    other = Api(office.user("other", Role.ADJUSTER))
    administrator = Api(office.administrator)
    claim = f"claims/{unit.claims.get().pk}"
    for route in (claim, f"{claim}/report", f"{claim}/report.pdf", f"units/{unit.pk}/production"):
        assert other.get(route).status_code == administrator.get(route).status_code == 403
    for route in ("claims", "notices", "deadlines"):
        assert Api(office.supervisor).get(route).json()["items"]
        assert other.get(route).json()["items"] == []
    assert administrator.post("notices", hail(unit)).status_code == 403


def test_lists_are_paged_and_give_changes_since_a_time(office, api, clock):
    units = [office.unit() for _ in range(3)]
    clock.shift(timedelta(minutes=1))
    first = api.get("units", limit=2).json()
    last = api.get("units", limit=2, after=first["next"]).json()
    assert [each["id"] for each in first["items"] + last["items"]] == [unit.pk for unit in units]
    assert last["next"] is None
    office.harvest(units[1], 10)
    changed = api.get("units", changed_since=first["as_of"]).json()["items"]
    assert [each["id"] for each in changed] == [units[1].pk]


def test_a_token_is_rate_limited_and_can_be_revoked(api, settings, clock):
    settings.API_REQUESTS_PER_MINUTE = 2
    clock.shift(timedelta(seconds=45))
    answers = [api.get("policies") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert answers[-1]["Retry-After"] == "15"
    clock.shift(timedelta(seconds=15))
    assert api.get("policies").status_code == 200
    ApiToken.objects.update(revoked_at=timezone.now())
    assert api.get("policies").status_code == 401


def test_the_documented_cases_work(api):
    due = api.post("settle", SETTLEMENT).json()["amount_due"]
    assert Decimal(due) == (40 * 4 * Decimal("0.75") - 70) * 150
    assert "2026-06-05T09:30" in api.post("deadlines/calculate", DEADLINES).text
    assert fields_at_fault(api.post("settle", SETTLEMENT | {"share": 2})) == ["share"]
